use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use freshroute_planner::Solver;

use crate::options::{Brokering, Connecting, Usage, in_short_help};
use crate::terminal::{self, Status};

const EXAMPLES: &str = "\
Examples:
  freshroute relay --vehicle T1 --port /dev/ttyUSB0 --broker mqtts://T1@broker.example.com/north";

/// Stand in for a truck's modem: pass manifests from a broker to a unit, and its statuses back, until Ctrl-C
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, mut_args = in_short_help)]
pub struct Relay {
    /// The truck that the unit is in
    #[arg(long, visible_alias = "truck", value_name = "ID")]
    vehicle: String,
    /// Publish the status this often. A delivery, a new order of stops and a new manifest are published at once
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    /// Hand over the manifest that the broker has, publish the status, and end
    #[arg(long, conflicts_with = "every")]
    once: bool,
    #[command(flatten)]
    brokering: Brokering,
    #[command(flatten)]
    connecting: Connecting,
}

impl Relay {
    pub fn run(self) -> Result<Status> {
        let broker =
            self.brokering.broker()?.ok_or_else(|| Usage("there is no default broker; give --broker URL".into()))?;
        let solver = self.connecting.set(Solver::new()).monitor(Arc::new(terminal::ProgressBar::start()));
        let relay = freshroute_planner::Relay::new(broker, &self.vehicle).every(Duration::from_secs(self.every.into()));
        solver.relay(&if self.once { relay.once() } else { relay }, |news| terminal::say(&self.vehicle, news))?;
        Ok(Status::Done)
    }
}
