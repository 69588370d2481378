//! Spreadsheets in, and back in again.

mod articles;
mod csv;
mod exports;
mod fleet;
mod guide;
mod headings;
mod orders;
mod plans;
mod workbooks;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use serde_json::{Value, json};

use crate::support::*;

/// The small day's, with a second product.
fn fleet() -> Value {
    let mut fleet = with(
        small_day(),
        &[
            ("/customers", json!(null)),
            ("/products", json!([{"id": "milk", "service_minutes": 0.5}, {"id": "plátano", "service_minutes": 0.5}])),
        ],
    );
    for kind in fleet["vehicle_types"].as_array_mut().unwrap() {
        ["loss_per_hour", "loss_per_opening"].iter().for_each(|key| kind[key]["plátano"] = json!(0.01));
    }
    fleet
}

fn read(bytes: impl AsRef<[u8]>) -> Ran {
    read_with(&[], "", bytes)
}

fn read_with(fleet_changes: &[(&str, Value)], options: &str, bytes: impl AsRef<[u8]>) -> Ran {
    let desk = Desk::new();
    desk.put_json("fleet.json", &with(fleet(), fleet_changes)).put("orders", bytes);
    desk.run(&format!("convert orders --fleet fleet.json {options}"))
}

/// One key of every customer.
#[track_caller]
fn each(ran: &Ran, key: &str) -> Value {
    list(&ran.json()["customers"]).iter().map(|customer| customer[key].clone()).collect()
}

#[track_caller]
fn quietly(ran: Ran) -> Ran {
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""));
    ran
}

/// Rows with bars between their cells. What reads as a number is written as one.
fn write_rows(sheet: &mut Worksheet, rows: &str) {
    for (row, line) in (0..).zip(rows.lines()) {
        for (column, text) in (0..).zip(line.split('|')).filter(|(_, text)| !text.is_empty()) {
            match text.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, text),
            }
            .unwrap();
        }
    }
}

/// Named sheets, of which `change` gets the first.
fn workbook(sheets: &[(&str, &str)], change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets.iter().for_each(|(name, rows)| write_rows(workbook.add_worksheet().set_name(*name).unwrap(), rows));
    change(workbook.worksheet_from_index(0).unwrap());
    workbook.save_to_buffer().unwrap()
}
