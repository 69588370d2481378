//! A plan, and how it came about.

use std::time::Instant;

use anyhow::Result;
use serde::Serialize;

use super::Request;
use crate::diagnostics::Warning;
use crate::model::{Changes, Checked, Place, Report, Situation, State, Style, Summary, TripReport};

/// A checked plan, and where it came from.
pub struct Outcome<'a> {
    pub plan: Checked<'a>,
    /// Where it was made from another plan, and always on a day under way.
    pub changes: Option<Changes<'a>>,
    pub search: Option<SearchSummary>,
    /// Of the day, the routes and the settings, where a re-plan has searched those.
    pub fingerprint: Option<String>,
    /// The day's, and then its own.
    pub warnings: Vec<Warning>,
}

impl<'a> Outcome<'a> {
    pub fn new(plan: Checked<'a>) -> Self {
        let changes = plan.state.now.map(|_| Changes::to(&plan));
        Self { plan, changes, search: None, fingerprint: None, warnings: Vec::new() }
    }

    /// For a morning without locks.
    pub fn of_the_morning(report: Report<'a>) -> Self {
        Self::new(Checked::new(&State::morning(report.instance), report))
    }

    /// Where the earlier plan of `changes` gives way to `report`.
    pub fn changed(changes: Changes<'a>, report: Report<'a>) -> Self {
        let plan = Checked::new(&changes.kept.state, report);
        Self { plan, changes: Some(changes), search: None, fingerprint: None, warnings: Vec::new() }
    }

    pub fn report(&self) -> &Report<'a> {
        &self.plan.report
    }

    pub fn summary(&self, style: Style) -> Summary {
        Summary::new(&self.plan, self.changes.as_ref(), style)
    }

    /// That of the truck, where it is between two stops of this trip.
    fn between_stops(&self, trip: &TripReport) -> Option<&Situation> {
        Some(&self.plan.state.trucks[trip.vehicle()].situation)
            .filter(|truck| trip.is_under_way && truck.minutes_to.is_some())
    }

    /// The place on the roads that its truck has reported.
    pub fn reported_place(&self, trip: &TripReport) -> Option<Place> {
        self.between_stops(trip)?.at
    }

    /// For each trip, the line of each of its legs.
    pub fn lines<'t>(&self, trips: impl Iterator<Item = &'t TripReport<'t>> + Clone) -> Result<Vec<Vec<Vec<Place>>>> {
        let mut lines = self.report().instance.lines(&self.routes(trips.clone()))?;
        for (trip, legs) in trips.zip(&mut lines) {
            if let Some((from, to)) = self.reported_place(trip).zip(self.waypoints(trip).next()) {
                legs.insert(0, self.report().instance.line_from(from, to)?);
            }
        }
        Ok(lines)
    }

    /// The places that a trip passes, from where it starts to where it ends. A truck between stops has no first place.
    pub fn waypoints(&self, trip: &TripReport) -> impl Iterator<Item = usize> {
        let start = self.between_stops(trip).is_none().then_some(trip.outset.place);
        let end = trip.way_back.as_ref().map(|_| self.report().instance.home(trip.vehicle()));
        start.into_iter().chain(trip.places()).chain(end)
    }

    /// Those of each of these trips.
    pub fn routes<'t>(&self, trips: impl IntoIterator<Item = &'t TripReport<'t>>) -> Vec<Vec<usize>> {
        trips.into_iter().map(|trip| self.waypoints(trip).collect()).collect()
    }
}

/// How a plan was found.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct SearchSummary {
    /// The algorithm that searched.
    pub algorithm: &'static str,
    /// The seed of its random draws.
    pub seed: u64,
    /// How many iterations it made.
    pub iterations: u64,
    /// How many plans it scored, where one of the thesis's algorithms has planned a day on the host.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
    /// How long it ran.
    pub seconds: f64,
    /// How many threads searched together.
    pub threads: usize,
    /// Whether it was stopped early, as by Ctrl-C.
    pub interrupted: bool,
    /// Figures from the unit, if one did the search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<UnitWork>,
    /// How many records of deliveries the unit lost with its earlier day.
    #[serde(skip)]
    pub erased_records: usize,
}

/// What a unit reports of its search. In the emulator, a microsecond is 1,000 instructions.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct UnitWork {
    /// How many steps the search took.
    pub steps: u32,
    /// Their time by the unit's clock.
    pub microseconds: u64,
    /// That of the longest.
    pub longest_step_microseconds: u32,
    /// The peak of the unit's stack.
    pub stack_bytes: u32,
    /// The population that it had room for, if that is smaller than the one asked for.
    pub lowered_population: Option<u16>,
    /// Whether it has saved its day.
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
            erased_records: 0,
        }
    }

    /// Where a unit did not search as the host would, or lost records.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> + use<> {
        let lowered = self.device.as_ref().and_then(|unit| unit.lowered_population).map(|size| {
            Warning::new(format!(
                "the unit has room for a population of {size} only; the host gives its plan with `param population={size}`"
            ))
        });
        lowered.into_iter().chain(erased_warning(self.erased_records))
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

/// Where a unit's day was replaced or ended with so many records of deliveries.
pub fn erased_warning(count: usize) -> Option<Warning> {
    (count > 0).then(|| {
        Warning::new(format!(
            "the unit's earlier day is erased, with its records of deliveries ({count}); to change a day and keep those, send a manifest"
        ))
    })
}
