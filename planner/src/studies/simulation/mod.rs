//! Driving a plan through many days of trouble, once keeping its order and once re-planning on the way.

pub mod output;
mod page;
mod planner;
mod risk;
mod shift;
mod summary;
mod world;

use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use rayon::iter::{IndexedParallelIterator, ParallelIterator};
use rayon::slice::ParallelSliceMut;

use crate::device::Session;
use crate::diagnostics::{Error, ErrorKind};
use crate::engine::{Buffers, Monitor, Progress, Stage};
use crate::model::{Instance, Report, Scenario};
use planner::{Planner, Truck};
pub use risk::Risks;
use shift::{Driven, Policy};
pub use summary::{Figures, MEASURES, Summary};
use world::World;

/// Days that one task drives, so that compiling a truck's stops is shared among them.
const DAYS_A_TASK: usize = 8;

pub struct Simulation<'a> {
    pub plan: &'a Report<'a>,
    pub scenario: &'a Scenario,
    pub days: usize,
    pub seed: u64,
    /// Of each re-plan; by default, by the length of the route.
    pub iterations: Option<u64>,
    pub min_gain_percent: f32,
    pub monitor: &'a dyn Monitor,
}

impl<'a> Simulation<'a> {
    fn instance(&self) -> &'a Instance {
        self.plan.instance
    }

    /// Runs on the current thread pool, or on `unit`. Each day has its figures for keeping the order, and for re-planning.
    pub fn run(&self, mut unit: Option<Session>) -> Result<(Vec<[Figures; 2]>, Risks)> {
        let mut left_out = Figures::default();
        for place in self.plan.unassigned.iter().map(|left| left.place).chain(self.plan.skipped.iter().copied()) {
            left_out += Figures::leaving_out(self.instance().customer(place));
        }
        let (mut days, done) = (vec![[left_out; 2]; self.days], AtomicUsize::new(0));
        let risks = Risks::new(self.instance());
        let shifts = self.days * self.plan.by_vehicle().count();
        // Truck by truck, so that each day's sums add up in one order on any number of threads.
        for trips in self.plan.by_vehicle() {
            let truck = Truck::new(self, trips);
            let drive = |planner: &mut Planner, first_day: usize, days: &mut [[Figures; 2]]| {
                for (day, totals) in (first_day..).zip(days) {
                    let world = World::new(self, day, trips);
                    planner.set_out()?;
                    for (index, policy) in [Policy::Keep, Policy::Replan].into_iter().enumerate() {
                        let Driven { figures, failed } = shift::drive(&world, trips, planner, policy)?;
                        risks.note(trips[0].vehicle(), index, &figures, &failed);
                        totals[index] += figures;
                    }
                    ensure!(
                        !self.monitor.should_stop(),
                        Error::new(ErrorKind::Interrupted, "interrupted; for a quicker answer, use fewer --days")
                    );
                    let share = (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / shifts as f64;
                    self.monitor.progress(&Progress { share, stage: Stage::Driving });
                }
                Ok(())
            };
            match &mut unit {
                Some(unit) => drive(&mut Planner::new(&truck, &mut Buffers::default(), Some(unit))?, 0, &mut days)?,
                None => days.par_chunks_mut(DAYS_A_TASK).enumerate().try_for_each(|(task, days)| {
                    drive(&mut Planner::new(&truck, &mut Buffers::default(), None)?, task * DAYS_A_TASK, days)
                })?,
            }
        }
        Ok((days, risks))
    }
}
