//! CSV that is safe to open in a spreadsheet.

use anyhow::Result;

use crate::model::{Report, clock, short};
use crate::terminal::plain;

/// A user's text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn text(cell: &str) -> String {
    let apostrophe = if cell.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{apostrophe}{}", plain(cell))
}

pub fn write(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(headings)?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}

/// A row for each stop, and one for each unassigned customer.
pub fn plan(report: &Report) -> Result<Vec<u8>> {
    const HEADINGS: [&str; 15] = [
        "vehicle",
        "stop",
        "customer",
        "name",
        "arrives",
        "starts",
        "leaves",
        "earliest",
        "latest",
        "load",
        "order",
        "loss",
        "late_minutes",
        "spoiled",
        "note",
    ];
    let instance = report.instance;
    let who = |place| [text(instance.place_id(place)), text(instance.customer(place).name.as_deref().unwrap_or(""))];
    let goods = |place| [short(instance.load(instance.customer(place)), 9), text(&instance.order_in_words(place))];
    let mut rows = Vec::new();
    for route in &report.routes {
        for (number, stop) in (1..).zip(&route.stops) {
            let times = [Some(stop.arrives), Some(stop.starts), Some(stop.leaves), stop.earliest, stop.latest]
                .map(|time| time.map(clock::show).unwrap_or_default());
            let figures = [
                stop.loss().to_string(),
                stop.late_minutes.to_string(),
                u8::from(stop.is_spoiled()).to_string(),
                stop.remarks(),
            ];
            let truck = [text(&instance.vehicles[route.vehicle()].id), u32::to_string(&number)];
            rows.push([&truck[..], &who(stop.place), &times, &goods(stop.place), &figures].concat());
        }
    }
    for left in &report.unassigned {
        let (blank, note) = (vec![String::new(); 5], [text(&format!("unassigned: {}", left.reason))]);
        rows.push([&blank[..2], &who(left.place), &blank, &goods(left.place), &blank[..3], &note].concat());
    }
    write(&HEADINGS, rows)
}
