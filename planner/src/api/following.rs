//! A plan as its day goes on, and as its day is changed. Nothing here searches.

use serde::Serialize;

use super::replan::{after_news, no_news};
use super::{Day, Plan, attempt};
use crate::diagnostics::Error;
use crate::engine::{Checker, Outcome};
use crate::input::{self, Input};
use crate::model::{Changes, Instance, Logbook, State, TruckStatus, clock};
use crate::pages::streets::point;

/// What a truck's last status says of it. Clock times are minutes since midnight.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sighting<'a> {
    /// The truck's id.
    pub vehicle: &'a str,
    /// The time of the status; `None` before the truck's day has begun.
    pub at: Option<f64>,
    /// The longitude and latitude of its last fix.
    pub point: Option<[f64; 2]>,
    /// One for each compartment, or for the whole box.
    pub probes: Vec<Probe<'a>>,
    /// The customers whose deliveries it has recorded.
    pub served: Vec<&'a str>,
    /// The [number](crate::Dispatch::revision) of the manifest that it follows.
    pub revision: u64,
}

/// The temperature in one compartment.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Probe<'a> {
    /// The compartment's id, where the truck has several.
    pub compartment: Option<&'a str>,
    /// Its last reading.
    pub celsius: Option<f64>,
    /// Whether it has been too warm for so long that the unit takes its cooling to have failed.
    pub is_too_warm: bool,
}

impl<'a> Sighting<'a> {
    fn new(day: &'a Instance, status: &TruckStatus) -> Self {
        let compartments = &day.type_of(status.vehicle).compartments;
        let probe = |door: usize| Probe {
            compartment: compartments.get(door).map(|own| own.id.as_str()),
            celsius: status.celsius[door],
            is_too_warm: status.excursions[door].is_some_and(|last| last.to.is_none()),
        };
        Self {
            vehicle: &day.vehicles[status.vehicle].id,
            at: status.head.now.map(clock::minutes),
            point: status.head.last_fix.map(|(_, position)| point(position.into())),
            probes: (0..status.celsius.len()).map(probe).collect(),
            served: status.deliveries.iter().map(|one| day.place_id(one.place)).collect(),
            revision: status.head.label.revision.number,
        }
    }
}

impl Day {
    /// The plan in which every customer is unassigned.
    pub fn empty_plan(&self) -> Result<Plan, Error> {
        Plan::build(self, |instance, _| {
            let morning = State::morning(instance);
            Ok(Outcome::new(Checker::new(instance, &morning).checked(&morning.routes())?))
        })
    }
}

impl Plan {
    /// The same routes on a day that has been changed. New customers are unassigned. In the morning, customers and trucks
    /// that the day no longer has are dropped; a day under way must keep them all.
    pub fn on(&self, day: &Day) -> Result<Self, Error> {
        let known = Vec::from_iter(day.customers());
        if self.now().is_none() && !self.trips().flat_map(|trip| trip.customers).any(|id| known.contains(&id)) {
            return day.empty_plan();
        }
        Self::build(day, |instance, _| {
            let given = input::plan::read_start(&self.into(), instance, &mut Vec::new())?;
            Ok(Outcome::new(given.check(instance)?))
        })
    }

    /// The rest of the day if every truck keeps to its route, after the same news as [`Solver::replan_with`](crate::Solver::replan_with) takes. Its
    /// breaches are what a re-plan would have to mend.
    ///
    /// ```
    /// let day = freshroute_planner::Day::read("../fixtures/monteria.json")?;
    /// let plan = day.check("../fixtures/monteria-plan.json")?;
    /// assert!(plan.as_it_stands(&[], Some("../fixtures/monteria-delay.json".into()))?.late_minutes() > 30.0);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn as_it_stands(&self, statuses: &[Input], situation: Option<Input>) -> Result<Self, Error> {
        Self::build(self.day(), |instance, warnings| {
            let given = input::plan::read_to_replan(&self.into(), instance, warnings)?;
            let (planned, state) =
                after_news(instance, &given, statuses, &situation.unwrap_or_else(no_news), warnings)?;
            let kept = Checker::new(instance, &state).checked(&state.routes())?;
            let report = kept.report.clone();
            Ok(Outcome::changed(Changes::between(&planned, kept), report))
        })
    }

    /// What some statuses say, for each truck its latest. One of another date is passed over.
    pub fn sightings(&self, statuses: &[Input]) -> Result<Vec<Sighting<'_>>, Error> {
        let instance = self.day().instance();
        let statuses =
            attempt(Vec::new(), |warnings| input::statuses::read(statuses, instance, self.state(), warnings))?;
        Ok(statuses.iter().map(|status| Sighting::new(instance, status)).collect())
    }

    /// For each truck, where it is and what it has done by [now](Self::now).
    pub fn logbooks(&self) -> Vec<Logbook<'_>> {
        self.state().logbooks(self.report())
    }
}
