//! Writing days and plans.

mod format;
pub mod instance;
pub mod json;
mod lp;
mod maps;
pub mod sheet;
mod sol;
mod table;
pub mod unit;
mod workbook;

use std::io::Write;

use anyhow::{Result, bail};

use crate::engine::Outcome;
use crate::input::ReadDay;
use crate::model::Instance;
pub use format::Format;
pub use table::{grid, warning_lines};

pub const DAY_FORMATS: &[Format] = &[Format::Json, Format::Postcard, Format::Lp, Format::Xlsx];
pub const PLAN_FORMATS: &[Format] = &[
    Format::Table,
    Format::Json,
    Format::Csv,
    Format::Xlsx,
    Format::Html,
    Format::Geojson,
    Format::Gpx,
    Format::Sol,
    Format::Postcard,
];
/// For a comparison of plans or of policies.
pub const NO_STATUS: &str = "the unit follows no manifest, so it has no status; give it one with `send`";
pub const STUDY_FORMATS: &[Format] = &[Format::Table, Format::Json, Format::Csv, Format::Html];

/// What is read again has the orders as they were given, and what is solved as it is has the visits.
pub fn day(day: &ReadDay, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Json => instance::json(day.given()),
        Format::Postcard => instance::postcard(day),
        Format::Xlsx => workbook::day::write(&day.off_its_roads()),
        Format::Lp => day.planned().require_travel().and_then(|()| lp::model(day.planned())),
        other => bail!(other.refusal(DAY_FORMATS)),
    }
}

/// Refuses before the search a plan that could not be written after it.
pub fn require_fit(instance: &Instance, format: Format) -> Result<()> {
    match format {
        Format::Geojson | Format::Gpx => maps::require_degrees(instance),
        other if !PLAN_FORMATS.contains(&other) => bail!(other.refusal(PLAN_FORMATS)),
        _ => Ok(()),
    }
}

pub fn plan(outcome: &Outcome, format: Format, out: &mut dyn Write) -> Result<()> {
    let bytes = match format {
        Format::Json => return Ok(json::text::write(&json::Plan::new(outcome), out)?),
        Format::Postcard => return crate::storage::postcard::plan(outcome.report(), &json::Plan::new(outcome), out),
        Format::Table => table::plan(outcome).into_bytes(),
        Format::Csv => sheet::plan(outcome).csv()?,
        Format::Xlsx => workbook::plan::write(outcome)?,
        Format::Html => crate::pages::plan::render(outcome)?.into_bytes(),
        Format::Geojson => json::text::to_bytes(&maps::geojson(outcome)?)?,
        Format::Gpx => maps::gpx(outcome)?.into_bytes(),
        Format::Sol => sol::plan(outcome.report()).into_bytes(),
        other => bail!(other.refusal(PLAN_FORMATS)),
    };
    Ok(out.write_all(&bytes)?)
}
