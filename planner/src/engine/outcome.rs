//! A plan, and how it came about.

use std::time::Instant;

use anyhow::Result;
use serde::Serialize;

use super::Request;
use crate::diagnostics::Warning;
use crate::model::{FleetRevision, Place, Report, Revision, Situation, Start, TripReport};

/// A checked plan, and where it came from.
pub struct Outcome<'a> {
    pub report: Report<'a>,
    pub search: Option<SearchSummary>,
    /// Where it is the re-plan of one truck.
    pub revision: Option<Revision<'a>>,
    /// Where it is the re-plan of the fleet.
    pub fleet: Option<FleetRevision<'a>>,
    /// Where it started from a plan.
    pub start: Option<Start>,
    /// The day's, and then its own.
    pub warnings: Vec<Warning>,
}

impl<'a> Outcome<'a> {
    pub fn new(report: Report<'a>) -> Self {
        Self { warnings: Vec::new(), report, search: None, revision: None, fleet: None, start: None }
    }

    /// The time of the situation, where it is a re-plan.
    pub fn replanned_at(&self) -> Option<f64> {
        let of_the_fleet = self.fleet.as_ref().map(|fleet| fleet.before.now);
        self.revision.as_ref().map(|revision| revision.before.situation.now).or(of_the_fleet)
    }

    /// That of the truck, where a re-plan has found it between two stops of this trip.
    fn between_stops(&self, trip: &TripReport) -> Option<&Situation> {
        let own = self.revision.as_ref().map(|revision| &revision.before.situation);
        let situation = own.or(self.fleet.as_ref().map(|fleet| &fleet.before.trucks[trip.vehicle()].situation));
        situation.filter(|truck| trip.is_under_way && truck.minutes_to.is_some())
    }

    /// The place on the roads that its truck has reported.
    pub fn reported_place(&self, trip: &TripReport) -> Option<Place> {
        self.between_stops(trip)?.at
    }

    /// For each trip, the line of each of its legs.
    pub fn lines<'t>(&self, trips: impl Iterator<Item = &'t TripReport<'t>> + Clone) -> Result<Vec<Vec<Vec<Place>>>> {
        let mut lines = self.report.instance.lines(&self.routes(trips.clone()))?;
        for (trip, legs) in trips.zip(&mut lines) {
            if let Some((from, to)) = self.reported_place(trip).zip(self.waypoints(trip).next()) {
                legs.insert(0, self.report.instance.line_from(from, to)?);
            }
        }
        Ok(lines)
    }

    /// The places that a trip passes, from where it starts to where it ends. A truck between stops has no first place.
    pub fn waypoints(&self, trip: &TripReport) -> impl Iterator<Item = usize> {
        let start = self.between_stops(trip).is_none().then_some(trip.outset.place);
        let end = trip.way_back.as_ref().map(|_| self.report.instance.home(trip.vehicle()));
        start.into_iter().chain(trip.places()).chain(end)
    }

    /// Those of each of these trips.
    pub fn routes<'t>(&self, trips: impl IntoIterator<Item = &'t TripReport<'t>>) -> Vec<Vec<usize>> {
        trips.into_iter().map(|trip| self.waypoints(trip).collect()).collect()
    }
}

/// How a plan was found.
#[derive(Clone, Debug, Serialize)]
pub struct SearchSummary {
    pub algorithm: &'static str,
    pub seed: u64,
    pub iterations: u64,
    /// Where one of the thesis's algorithms has planned a day on the host.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
    pub seconds: f64,
    pub threads: usize,
    pub interrupted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<UnitWork>,
}

/// What a unit reports of its search. In the emulator, a microsecond is 1,000 instructions.
#[derive(Clone, Debug, Serialize)]
pub struct UnitWork {
    pub steps: u32,
    pub microseconds: u64,
    pub longest_step_microseconds: u32,
    pub stack_bytes: u32,
    pub lowered_population: Option<u16>,
    pub saved: bool,
}

impl SearchSummary {
    pub fn new(request: &Request, iterations: u64, began: Instant) -> Self {
        Self {
            algorithm: request.algorithm.name(),
            seed: request.seed,
            iterations,
            evaluations: None,
            seconds: began.elapsed().as_secs_f64(),
            threads: 1,
            interrupted: request.monitor.should_stop(),
            device: None,
        }
    }

    /// Where a unit did not search as the host would.
    pub fn warning(&self) -> Option<Warning> {
        let size = self.device.as_ref()?.lowered_population?;
        Some(Warning::new(format!(
            "the unit has room for a population of {size} only; the host gives its plan with --param population={size}"
        )))
    }

    pub fn sentence(&self) -> String {
        let Self { algorithm, seed, iterations, seconds, .. } = self;
        let ending = if self.interrupted { ", interrupted" } else { "" };
        let on_the_unit = self.device.as_ref().map_or(String::new(), |UnitWork { steps, microseconds, longest_step_microseconds, .. }| {
            format!(" On the unit: {steps} steps in {microseconds} µs of its clock, the longest {longest_step_microseconds} µs.")
        });
        let evaluations = self.evaluations.map_or(String::new(), |count| format!(" Evaluations: {count}."));
        format!(
            "Found by {algorithm}, seed {seed}: {iterations} iterations in {seconds:.2} s{ending}.{evaluations}{on_the_unit}"
        )
    }
}
