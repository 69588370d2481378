//! Writing results.

mod destination;
pub mod instance;
mod json;
pub mod lp;
mod maps;
pub mod sheet;
mod simulation;
mod sol;
mod table;

use anyhow::Result;
use clap::ValueEnum;

use crate::engine::SearchSummary;
use crate::model::{Instance, Report, Revision, RouteReport};
pub use destination::Destination;
pub use json::to_bytes as json_bytes;
pub use simulation::SimulationFormat;
pub use table::grid;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum PlanFormat {
    #[value(alias = "txt")]
    Table,
    Json,
    Csv,
    #[value(alias = "htm")]
    Html,
    Geojson,
    Gpx,
    Sol,
    Postcard,
}

/// A checked plan, and where it came from.
pub struct Outcome<'a> {
    pub report: Report<'a>,
    pub search: Option<SearchSummary>,
    /// Where it is a re-plan.
    pub revision: Option<Revision<'a>>,
}

impl Outcome<'_> {
    /// The places that a route passes, from where it starts to the depot. A truck between stops has no first place.
    pub fn waypoints(&self, route: &RouteReport) -> impl Iterator<Item = usize> {
        let is_between_stops = self.revision.as_ref().is_some_and(|revision| revision.situation.minutes_to.is_some());
        (!is_between_stops).then_some(route.outset.place).into_iter().chain(route.places()).chain([0])
    }
}

impl PlanFormat {
    /// Refuses before the search what could not be written after it.
    pub fn require_fit(self, instance: &Instance) -> Result<()> {
        if matches!(self, Self::Geojson | Self::Gpx) { maps::require_degrees(instance) } else { Ok(()) }
    }

    pub fn render(self, outcome: &Outcome) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Table => table::plan(outcome).into_bytes(),
            Self::Csv => sheet::plan(&outcome.report)?,
            Self::Html => crate::pages::plan::render(outcome)?.into_bytes(),
            Self::Geojson => json::to_bytes(&maps::geojson(outcome)?)?,
            Self::Gpx => maps::gpx(outcome)?.into_bytes(),
            Self::Postcard => crate::stored::plan(&outcome.report, &serde_json::to_vec(&json::plan(outcome))?)?,
            Self::Sol => sol::plan(&outcome.report).into_bytes(),
            Self::Json => json::to_bytes(&json::plan(outcome))?,
        })
    }
}
