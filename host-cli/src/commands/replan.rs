use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use crate::options::{Brokering, Gain, Planning, SituationFlags, Usage, input};
use crate::terminal::Status;

const EXAMPLES: &str = "\
Examples:
  freshroute replan day.xlsx plan.json --truck R1 --now 09:40 --served 4 -o rest.json
  freshroute replan day.xlsx rest.json --truck R2 --now 10:05 --served 7 --breakdown -o rest.html
  freshroute replan day.xlsx plan.json --status T1.status --status T2.status -o rest.json
  freshroute replan day.json plan.json situation.json";

const MORE_EXAMPLES: &str = "\
On a unit:
  freshroute replan day.json plan.json one-truck.json --device firmware/qemu";

/// Plan the rest of the day anew after a delay, a breakdown, a new order or other trouble
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, after_long_help = [EXAMPLES, MORE_EXAMPLES].join("\n\n"))]
pub struct Replan {
    /// The day
    #[arg(value_name = "DAY")]
    instance: PathBuf,
    /// The morning's plan, or the result of the last re-plan
    plan: PathBuf,
    /// Where one truck or the fleet stands, and what has happened
    situation: Option<PathBuf>,
    /// A truck's status, which says how far it has come; may be repeated
    #[arg(long, value_name = "FILE")]
    status: Vec<PathBuf>,
    #[command(flatten)]
    brokering: Brokering,
    #[command(flatten)]
    gain: Gain,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    flags: SituationFlags,
}

impl Replan {
    pub fn run(self, started: Instant) -> Result<Status> {
        if let Some(path) = self.situation.as_ref().filter(|path| path.extension().is_some_and(|end| end == "status")) {
            return Err(Usage(format!("{} is a status; put --status before it", path.display())).into());
        }
        let (plan, situation) = (input(&self.plan)?, self.situation.as_deref().map(input).transpose()?);
        let mut statuses = self.status.iter().map(|path| input(path)).collect::<Result<Vec<_>, _>>()?;
        let (broker, inputs) =
            (self.brokering.broker()?, self.situation.iter().chain(&self.status).map(PathBuf::as_path));
        self.planning.run(started, &self.instance, inputs, |solver, day| {
            if let Some(broker) = broker {
                statuses.extend(broker.statuses(day)?);
            }
            let situation = situation.map_or_else(|| self.flags.input(), Ok)?;
            Ok(self.gain.set(solver).replan_with(day, plan, &statuses, Some(situation))?)
        })
    }
}
