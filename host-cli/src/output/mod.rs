//! Writing results.

mod destination;
pub mod instance;
mod json;
pub mod lp;
mod maps;
pub mod sheet;
pub mod simulation;
mod sol;
mod table;
pub mod tradeoff;

use anyhow::Result;
use clap::ValueEnum;

use crate::engine::SearchSummary;
use crate::model::{Instance, Report, Revision, TripReport};
pub use destination::Destination;
pub use json::{bare_routes, to_bytes as json_bytes};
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

/// For a comparison of plans or of policies.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum StudyFormat {
    #[value(alias = "txt")]
    Table,
    Json,
    Csv,
    #[value(alias = "htm")]
    Html,
}

/// A checked plan, and where it came from.
pub struct Outcome<'a> {
    pub report: Report<'a>,
    pub search: Option<SearchSummary>,
    /// Where it is a re-plan.
    pub revision: Option<Revision<'a>>,
    /// What the readers of its inputs ignored or guessed.
    pub warnings: Vec<String>,
}

impl<'a> Outcome<'a> {
    pub fn new(report: Report<'a>) -> Self {
        Self { warnings: report.instance.warnings.clone(), report, search: None, revision: None }
    }

    /// The places that a trip passes, from where it starts to where it ends. A truck between stops has no first place.
    pub fn waypoints(&self, trip: &TripReport) -> impl Iterator<Item = usize> {
        let is_between_stops =
            |revision: &Revision| trip.is_under_way && revision.before.situation.minutes_to.is_some();
        let start = (!self.revision.as_ref().is_some_and(is_between_stops)).then_some(trip.outset.place);
        let end = trip.way_back.as_ref().map(|_| self.report.instance.home(trip.vehicle()));
        start.into_iter().chain(trip.places()).chain(end)
    }
}

impl PlanFormat {
    pub fn for_a_study(self) -> Option<StudyFormat> {
        match self {
            Self::Table => Some(StudyFormat::Table),
            Self::Json => Some(StudyFormat::Json),
            Self::Csv => Some(StudyFormat::Csv),
            Self::Html => Some(StudyFormat::Html),
            _ => None,
        }
    }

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
