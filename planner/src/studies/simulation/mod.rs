//! Driving a plan through many days of trouble, under each of several policies.

mod connected;
mod dispatcher;
pub mod output;
mod page;
mod planner;
mod precision;
mod replay;
mod risk;
mod sensors;
mod shift;
mod summary;
mod world;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, ensure};
use rayon::iter::{IndexedParallelIterator, IntoParallelRefMutIterator, ParallelIterator};
use rayon::slice::ParallelSliceMut;

use crate::device::Session;
use crate::diagnostics::{Error, ErrorKind};
use crate::engine::{Buffers, MIN_GAIN_PERCENT, Monitor, Progress, Stage};
use crate::model::{Instance, Report, Scenario, Trouble};
pub use connected::{Heard, Script, play};
use planner::{Planner, Truck};
use replay::Replay;
use risk::Risks;
use sensors::Recognition;
pub use sensors::{Streets, first_day_files as sensor_files};
use shift::Driven;
pub use summary::Summary;
use summary::{Figures, MEASURES};
use world::World;

/// Days that one task drives, so that compiling a truck's stops is shared among them.
const DAYS_A_TASK: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    Keep,
    Replan,
    Fleet,
    Sensors,
    /// Units and an office that exchange manifests and statuses.
    Loop,
    /// The same, where no unit re-plans by itself.
    Office,
    /// The loop, where each truck is out of reach for a time.
    Outage,
}

/// Something for each [`Policy`], in order.
type ByPolicy<T> = [T; 7];

impl Policy {
    /// In JSON and CSV.
    fn key(self) -> &'static str {
        ["keep", "replan", "fleet", "sensors", "loop", "office", "outage"][self as usize]
    }

    /// In a heading.
    fn name(self) -> &'static str {
        ["Keep", "Replan", "Fleet", "Sensors", "Loop", "Office", "Outage"][self as usize]
    }

    fn in_words(self) -> &'static str {
        [
            "keep the order",
            "re-plan on each truck",
            "re-plan the fleet",
            "follow the sensors",
            "connect units and office",
            "re-plan in the office alone",
            "connect them, with an outage",
        ][self as usize]
    }

    /// Whether one truck may take over from another.
    fn is_of_the_fleet(self) -> bool {
        !matches!(self, Self::Keep | Self::Replan | Self::Sensors)
    }
}

pub struct Simulation<'a> {
    pub plan: &'a Report<'a>,
    pub scenario: &'a Scenario,
    pub days: usize,
    pub seed: u64,
    /// Of each truck's re-plan; by default, by the length of the route.
    pub iterations: Option<u64>,
    pub min_gain_percent: f32,
    /// In order, from [`Policy::Keep`] and [`Policy::Replan`].
    pub policies: Vec<Policy>,
    /// Whether [`sensor_files`] will be asked for.
    pub writes_sensors: bool,
    pub streets: Streets,
    pub monitor: Arc<dyn Monitor>,
}

/// What the days came to.
pub struct Results {
    /// Those that were tried.
    policies: Vec<Policy>,
    /// At least one.
    days: Vec<Totals>,
    /// Of the trackers, where they were followed.
    recognition: Option<Recognition>,
    risks: Risks,
    /// Where there is only one day.
    replay: Option<Replay>,
    /// Whether the policies may differ in how many stops they serve.
    may_leave_out: bool,
}

/// One day, added up over the trucks.
#[derive(Clone, Copy, Default)]
struct Totals {
    figures: ByPolicy<Figures>,
    has_cooling_failure: bool,
    recognition: Recognition,
}

/// What all threads note down.
struct Records {
    risks: Risks,
    replay: Option<Mutex<Replay>>,
    shifts: usize,
    shifts_done: AtomicUsize,
}

impl Records {
    /// `vehicle` is `None` for the orders that no truck took.
    fn note(&self, vehicle: Option<usize>, policy: Policy, driven: Driven, totals: &mut Totals) {
        self.risks.note(vehicle, policy, &driven.figures, &driven.failed);
        totals.figures[policy as usize] += driven.figures;
        if let Some(replay) = &self.replay {
            replay.lock().unwrap_or_else(PoisonError::into_inner).add(policy, driven.log);
        }
    }

    fn count(&self, shifts: usize, monitor: &dyn Monitor) -> Result<()> {
        ensure!(
            !monitor.should_stop(),
            Error::new(ErrorKind::Interrupted, "interrupted; for a quicker answer, use fewer `days`")
        );
        let share = (self.shifts_done.fetch_add(shifts, Ordering::Relaxed) + shifts) as f64 / self.shifts as f64;
        monitor.progress(&Progress { share, stage: Stage::Driving });
        Ok(())
    }
}

impl<'a> Simulation<'a> {
    /// For a caller that drives one day itself, under no policy, and that nobody watches.
    fn by_hand(plan: &'a Report<'a>, scenario: &'a Scenario, seed: u64) -> Self {
        Self {
            plan,
            scenario,
            days: 1,
            seed,
            iterations: None,
            min_gain_percent: MIN_GAIN_PERCENT,
            policies: Vec::new(),
            writes_sensors: false,
            streets: Streets::default(),
            monitor: Arc::new(AtomicBool::new(false)),
        }
    }

    fn instance(&self) -> &'a Instance {
        self.plan.instance
    }

    /// Runs on the current thread pool. With a `unit`, that re-plans for the second policy. If it `may_end_early`, it does
    /// so once more days would tell little.
    pub fn run(&self, mut unit: Option<Session>, may_end_early: bool) -> Result<Results> {
        let follows_sensors = self.policies.contains(&Policy::Sensors);
        if follows_sensors || self.writes_sensors {
            sensors::require_fit(self)?;
        }
        let (trucks, of_the_fleet) = (self.plan.by_vehicle().count(), self.policies_of_the_fleet().count());
        let records = Records {
            risks: Risks::new(self.instance()),
            replay: (self.days == 1).then(|| Mutex::new(Replay::new(&World::of_the_fleet(self, 0)))),
            shifts: (self.days * trucks * (1 + of_the_fleet)).max(1),
            shifts_done: AtomicUsize::new(0),
        };
        let (mut days, batch) = (Vec::new(), if may_end_early { precision::DAYS_A_BATCH } else { self.days });
        while days.len() < self.days && !precision::is_enough(&days, &self.policies, self.plan) {
            let first = days.len();
            days.resize(self.days.min(first + batch), Totals { figures: self.left_out(), ..Totals::default() });
            self.drive_each_truck(&mut unit, &records, first, &mut days[first..])?;
            self.drive_the_fleet(&records, first, &mut days[first..])?;
        }
        let replay = records.replay.map(|replay| replay.into_inner().unwrap_or_else(PoisonError::into_inner));
        let may_leave_out = self.instance().is_working_day() || self.scenario.strands_orders();
        let mut recognition = Recognition::default();
        days.iter().for_each(|day| recognition += day.recognition);
        let recognition = follows_sensors.then_some(recognition);
        Ok(Results { policies: self.policies.clone(), days, recognition, risks: records.risks, replay, may_leave_out })
    }

    fn policies_of_the_fleet(&self) -> impl Iterator<Item = Policy> {
        self.policies.iter().copied().filter(|policy| policy.is_of_the_fleet())
    }

    /// `first` is the number of the first of these days.
    fn drive_the_fleet(&self, records: &Records, first: usize, days: &mut [Totals]) -> Result<()> {
        let trucks = self.plan.by_vehicle().count();
        for policy in self.policies_of_the_fleet() {
            days.par_iter_mut().enumerate().try_for_each(|(index, totals)| {
                let driven = if policy == Policy::Fleet {
                    dispatcher::drive(self, first + index)?
                } else {
                    connected::drive(self, first + index, policy)?
                };
                for (vehicle, driven) in driven.into_iter().enumerate() {
                    let is_truck = vehicle < self.instance().vehicles.len();
                    records.note(is_truck.then_some(vehicle), policy, driven, totals);
                }
                records.count(trucks, &*self.monitor)
            })?;
        }
        Ok(())
    }

    /// What it comes to that the plan leaves customers out. Only an office takes up one who is a late order.
    fn left_out(&self) -> ByPolicy<Figures> {
        let mut totals = ByPolicy::<Figures>::default();
        for customer in self.plan.left_out().map(|left| left.place) {
            let is_late =
                self.scenario.incidents.iter().any(|incident| incident.trouble == Trouble::LateOrder { customer });
            for &policy in self.policies.iter().filter(|policy| !is_late || !policy.is_of_the_fleet()) {
                totals[policy as usize] += Figures::leaving_out(self.instance().customer(customer));
            }
        }
        totals
    }

    /// The policies in which no truck helps another. It goes truck by truck, so that each day's sums add up in one
    /// order on any number of threads.
    fn drive_each_truck(
        &self,
        unit: &mut Option<Session>,
        records: &Records,
        first: usize,
        days: &mut [Totals],
    ) -> Result<()> {
        for trips in self.plan.by_vehicle() {
            let vehicle = trips[0].vehicle();
            let truck = Truck::with_trips(self, trips);
            let drive = |planner: &mut Planner, first_day: usize, days: &mut [Totals]| {
                for (day, totals) in (first_day..).zip(days) {
                    let world = World::new(self, day, vehicle);
                    planner.set_out()?;
                    for policy in [Policy::Keep, Policy::Replan] {
                        records.note(
                            Some(vehicle),
                            policy,
                            shift::drive(&world, trips, planner, policy == Policy::Replan)?,
                            totals,
                        );
                    }
                    if self.policies.contains(&Policy::Sensors) {
                        let (driven, recognition) = sensors::follow(self, &world, trips, planner)?;
                        records.note(Some(vehicle), Policy::Sensors, driven, totals);
                        totals.recognition += recognition;
                    }
                    totals.has_cooling_failure |= world.has_cooling_failure();
                    records.count(1, &*self.monitor)?;
                }
                anyhow::Ok(())
            };
            match unit {
                Some(unit) => drive(&mut Planner::new(&truck, &mut Buffers::default(), Some(unit))?, first, days)?,
                None => days.par_chunks_mut(DAYS_A_TASK).enumerate().try_for_each(|(task, days)| {
                    drive(&mut Planner::new(&truck, &mut Buffers::default(), None)?, first + task * DAYS_A_TASK, days)
                })?,
            }
        }
        Ok(())
    }
}
