//! What only a workbook can get wrong.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::Formula;

use super::*;

const ORDERS: &str = "id|x|y|service_minutes|earliest|latest|milk\na|1|2|5|08:30|09:00|1\nb|3|4|5|||2\nc|5|6|5|||3";

fn changed(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    workbook(&[("orders", ORDERS)], change)
}

/// With a number of days in a cell of this format.
fn with_days(row: u32, column: u16, days: f64, format: &str) -> Ran {
    read(changed(|sheet| {
        _ = sheet.write_with_format(row, column, days, &Format::new().set_num_format(format)).unwrap()
    }))
}

/// With some text replaced in every part.
fn rewritten(bytes: Vec<u8>, from: &str, to: &str) -> Vec<u8> {
    let (mut archive, mut writer) =
        (zip::ZipArchive::new(Cursor::new(bytes)).unwrap(), zip::ZipWriter::new(Cursor::new(Vec::new())));
    let mut found = false;
    for index in 0..archive.len() {
        let (mut part, mut text) = (archive.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        found |= text.contains(from);
        writer.start_file(part.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(text.replace(from, to).as_bytes()).unwrap();
    }
    assert!(found, "{from}");
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_formula_without_a_trustworthy_value_is_refused_or_warned_of() {
    let formula =
        |result: &str| changed(|sheet| _ = sheet.write(2, 6, Formula::new("=4*2").set_result(result)).unwrap());
    let pending = " fullCalcOnLoad=\"1\"";
    read(formula("0")).refuses(&["row 3, column G", "formula in G3 was never worked out"]);
    read(rewritten(formula("8"), "<v>8</v>", "<v/>")).refuses(&["formula in G3 was never worked out"]);
    read(formula("8")).exits(0).says(&["from G3 on may be out of date"]);
    read(rewritten(formula("8"), pending, " calcMode=\"manual\"")).exits(0).says(&["calculate manually"]);
    assert_eq!(each(&quietly(read(rewritten(formula("8"), pending, ""))), "demand")[1], json!({"milk": 8.0}));
    read(rewritten(formula("#N/A"), pending, "")).refuses(&["gives #N/A"]);
}

#[test]
fn formulas_filled_down_past_the_data_are_passed_over() {
    let bytes = changed(|sheet| {
        sheet.write(1, 6, Formula::new("=1").set_result("1")).unwrap();
        for row in 4..6000 {
            sheet
                .write(row, 1, Formula::new("=NA()").set_result("#N/A"))
                .unwrap()
                .write(row, 6, Formula::new("=0"))
                .unwrap();
        }
    });
    assert_eq!(each(&quietly(read(rewritten(bytes, " fullCalcOnLoad=\"1\"", ""))), "id"), json!(["a", "b", "c"]));
}

#[test]
fn a_merged_window_is_every_rows_and_a_merged_quantity_is_refused() {
    let merged = |last_row, first, last, text| {
        read(changed(|sheet| _ = sheet.merge_range(1, first, last_row, last, text, &Format::new()).unwrap()))
    };
    assert_eq!(each(&quietly(merged(2, 5, 5, "10:00")), "latest"), json!(["10:00", "10:00", null]));
    merged(3, 6, 6, "7").refuses(&["G2:G4 are merged"]);
    merged(1, 4, 5, "10:00").refuses(&["E2:F2 are merged"]);
}

#[test]
fn hidden_rows_are_named_and_left_out_on_request() {
    let bytes = changed(|sheet| _ = sheet.set_row_hidden(2).unwrap());
    assert_eq!(each(&read(&bytes).says(&["row 3 is hidden", "--skip-hidden-rows"]), "id"), json!(["a", "b", "c"]));
    assert_eq!(
        each(&read_with(&[], "--skip-hidden-rows", bytes).says(&["left out as asked"]), "id"),
        json!(["a", "c"])
    );
}

#[test]
fn times_and_dates_in_the_wrong_cells() {
    const MARCH_2: f64 = 46_083.0;
    with_days(1, 5, 9.0, "h:mm").refuses(&["row 2, column F", "a 9 typed into a time cell"]);
    with_days(1, 5, 930.0, "h:mm").refuses(&["this is a date"]);
    with_days(1, 5, 9.0, "[h]:mm").exits(0).says(&["216:00"]);
    assert_eq!(each(&quietly(with_days(1, 5, 1.0625, "[h]:mm")), "latest")[0], "25:30");
    assert!(holds(&quietly(with_days(1, 5, MARCH_2 + 0.4375, "hh:mm")).json(), &json!({"date": "2026-03-02"})));
    assert_eq!(each(&with_days(1, 5, MARCH_2 + 0.4375, "hh:mm"), "latest")[0], "10:30");
    assert_eq!(each(&quietly(with_days(1, 3, 0.25 / 24.0, "h:mm")), "service_minutes")[0], 15.0);
    with_days(1, 3, 15.0, "h:mm").refuses(&["360:00 hours"]);
    with_days(1, 0, MARCH_2, "d-mmm").refuses(&["turned this id into a date"]);
    with_days(1, 6, MARCH_2, "d-mmm").refuses(&["turned this number into a date"]);
    read(changed(|sheet| _ = sheet.write(1, 6, "1.250").unwrap())).exits(0).says(&["marks thousands"]);
}

#[test]
fn xls_and_ods_are_read_with_their_merged_cells_and_hidden_rows() {
    for name in ["orders.xls", "orders.ods"] {
        let bytes = std::fs::read(fixture(&format!("sheets/{name}"))).unwrap();
        let ran = read(&bytes).says(&["row 5 is hidden"]);
        let customer = |id, milk| json!({"id": id, "latest": "10:30", "service_minutes": 15, "demand": {"milk": milk}});
        assert!(
            holds(&ran.json()["customers"], &json!([customer("007", 8), customer("Peña", 2), customer("c", 3)])),
            "{}",
            ran.stdout
        );
        read(&bytes[..bytes.len() / 2]).refuses(&["not a readable"]);
    }
}

#[test]
fn a_zip_with_two_time_stamps_for_a_part_is_read() {
    let mut bytes = changed(|_| {});
    let headers: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"PK\x03\x04")).collect();
    headers.into_iter().for_each(|at| bytes[at + 10] ^= 1);
    assert_eq!(each(&quietly(read(bytes)), "id"), json!(["a", "b", "c"]));
}

#[test]
fn the_first_sheet_with_a_product_is_read_and_a_web_page_is_named() {
    let bytes = workbook(&[("list", "id|x|y\nz|1|1"), ("today", ORDERS)], |_| {});
    assert_eq!(each(&read(bytes).says(&["\"today\" is read"]), "id"), json!(["a", "b", "c"]));
    read("<html><table><tr><td>id</td></tr></table></html>").refuses(&["web page", "save it as .xlsx"]);
}
