//! Simulated trucks that drive a plan, for a program that plays the office.

use std::fmt;
use std::sync::mpsc::{Receiver, Sender, channel};

use anyhow::{Context, ensure};

use super::{Plan, attempt};
use crate::diagnostics::Error;
use crate::input::{self, Input};
use crate::studies::simulation::{Heard, Script, play};

const SEED: u64 = 1;

/// A day that is played minute by minute. Each truck has simulated sensors and the real unit's code, and sends statuses.
///
/// Legs and stops take a little more or less time than planned, in the same way each time. Nothing else happens unless a
/// re-plan says so: a breakdown, a delay, a loss of cooling or a failed delivery that it was told of happens to the trucks too.
///
/// ```
/// use freshroute_planner::{Day, Playback};
///
/// let plan = Day::read("../fixtures/monteria-cold.json")?.check("../fixtures/monteria-plan.json")?;
/// let mut trucks = Playback::new(&[plan.clone()])?;
/// trucks.drive_until(7.5 * 60.0)?;
/// assert!(plan.sightings(&trucks.statuses())?.iter().any(|truck| !truck.served.is_empty()));
/// # Ok::<(), freshroute_planner::Error>(())
/// ```
pub struct Playback {
    last: Plan,
    /// The trucks borrow their day, so they live on a thread of their own. It ends when this is dropped.
    asked: Sender<(f64, Option<usize>)>,
    told: Receiver<anyhow::Result<Heard>>,
    heard: Heard,
}

impl Playback {
    /// `plans` are the morning's, and then each re-plan, which goes out at its own time. To add one, begin again with them
    /// all; the day is the same up to then.
    pub fn new(plans: &[Plan]) -> Result<Self, Error> {
        let last = plans.last().ok_or_else(|| Error::usage("there is no plan to play; give the morning's"))?;
        let on_its_day = |plan: &Plan| if plan.day().is(last.day()) { Ok(plan.clone()) } else { plan.on(last.day()) };
        let plans = plans.iter().map(on_its_day).collect::<Result<Vec<_>, _>>()?;
        attempt(Vec::new(), |_| {
            ensure!(plans[0].now().is_none(), "the first plan is a re-plan; give the morning's first");
            let breach = plans[0].report().hard_breach().map(|breach| breach.sentence(last.day().instance()));
            breach.map_or(Ok(()), |breach| anyhow::bail!("the plan cannot be driven ({breach}); mend that first"))
        })?;
        let ((asked, questions), (answers, told)) = (channel(), channel());
        std::thread::spawn(move || {
            let script = Script { morning: plans[0].report(), replans: plans[1..].iter().map(Plan::state).collect() };
            let ask = |heard: Option<Heard>| {
                heard.into_iter().for_each(|heard| drop(answers.send(Ok(heard))));
                questions.recv().ok()
            };
            play(&script, SEED, ask).unwrap_or_else(|error| drop(answers.send(Err(error))));
        });
        let mut playback = Self { last: last.clone(), asked, told, heard: Heard::default() };
        playback.drive_until(last.now().unwrap_or(0.0))?;
        Ok(playback)
    }

    fn ask(&mut self, until: f64, log: Option<usize>) -> Result<(), Error> {
        // A thread that has ended has left its error.
        let _ = self.asked.send((until, log));
        self.heard =
            attempt(Vec::new(), |_| self.told.recv().context("the simulated trucks have stopped after an error")?)?;
        Ok(())
    }

    /// Drives on to this minute of the day's clock. It never goes back.
    pub fn drive_until(&mut self, minutes: f64) -> Result<(), Error> {
        self.ask(super::within("the time", minutes, 0.0, 10_000.0)?, None)
    }

    /// In minutes since midnight. It begins shortly before the first truck leaves, or at the last re-plan.
    pub fn now(&self) -> f64 {
        self.heard.now
    }

    /// Whether no truck has anything left to do.
    pub fn is_over(&self) -> bool {
        !self.heard.is_busy
    }

    /// The last of each truck that has sent one, under the truck's id.
    pub fn statuses(&self) -> Vec<Input> {
        let all = self.last.day().vehicles().zip(&self.heard.statuses);
        all.filter_map(|(id, status)| Some(Input::bytes(id, status.clone()?))).collect()
    }

    /// What a truck's probes and doors have read so far, as a [logger's sheet](crate::Recording::temperatures).
    pub fn temperatures(&mut self, vehicle: &str) -> Result<Input, Error> {
        let number = attempt(Vec::new(), |_| input::vehicle_named(vehicle, self.last.day().instance()))?;
        self.ask(0.0, Some(number))?;
        Ok(Input::bytes("the simulated logger", self.heard.log.take().unwrap_or_default()))
    }
}

impl fmt::Debug for Playback {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Playback(at minute {})", self.now())
    }
}
