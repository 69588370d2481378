//! Writing days and plans.

mod format;
pub mod instance;
pub mod json;
mod lp;
mod maps;
pub mod sheet;
mod sol;
mod table;

use anyhow::{Result, bail};

use crate::engine::Outcome;
use crate::model::Instance;
pub use format::Format;
pub use table::grid;

pub const DAY_FORMATS: &[Format] = &[Format::Json, Format::Postcard, Format::Lp];
pub const PLAN_FORMATS: &[Format] = &[
    Format::Table,
    Format::Json,
    Format::Csv,
    Format::Html,
    Format::Geojson,
    Format::Gpx,
    Format::Sol,
    Format::Postcard,
];
/// For a comparison of plans or of policies.
pub const STUDY_FORMATS: &[Format] = &[Format::Table, Format::Json, Format::Csv, Format::Html];

pub fn day(instance: &Instance, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Json => instance::json(instance),
        Format::Postcard => instance::postcard(instance),
        Format::Lp => lp::model(instance),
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

pub fn plan(outcome: &Outcome, format: Format) -> Result<Vec<u8>> {
    Ok(match format {
        Format::Table => table::plan(outcome).into_bytes(),
        Format::Csv => sheet::plan(&outcome.report).csv()?,
        Format::Html => crate::pages::plan::render(outcome)?.into_bytes(),
        Format::Geojson => json::to_bytes(&maps::geojson(outcome)?)?,
        Format::Gpx => maps::gpx(outcome)?.into_bytes(),
        Format::Postcard => {
            crate::storage::postcard::plan(&outcome.report, &serde_json::to_vec(&json::plan(outcome))?)?
        }
        Format::Sol => sol::plan(&outcome.report).into_bytes(),
        Format::Json => json::to_bytes(&json::plan(outcome))?,
        other => bail!(other.refusal(PLAN_FORMATS)),
    })
}
