//! Writing results.

mod destination;
pub mod instance;
mod json;
pub mod lp;
pub mod sheet;
mod sol;
mod table;

use anyhow::Result;
use clap::ValueEnum;

use crate::engine::SearchSummary;
use crate::model::{Report, Revision};
pub use destination::Destination;
pub use json::to_bytes as json_bytes;
pub use table::grid;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum PlanFormat {
    #[value(alias = "txt")]
    Table,
    Json,
    Sol,
}

/// A checked plan, and where it came from.
pub struct Outcome<'a> {
    pub report: Report<'a>,
    pub search: Option<SearchSummary>,
    /// Where it is a re-plan.
    pub revision: Option<Revision<'a>>,
}

impl PlanFormat {
    pub fn render(self, outcome: &Outcome) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Table => table::plan(outcome).into_bytes(),
            Self::Sol => sol::plan(&outcome.report).into_bytes(),
            Self::Json => json::to_bytes(&json::plan(outcome))?,
        })
    }
}
