use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use freshroute_planner::{Solver, UnitOrders, UnitReport};

use crate::options::{Connecting, Writing, in_short_help, input, watched};
use crate::terminal::{self, Status};

const EXAMPLES: &str = "\
Examples:
  freshroute unit --port /dev/ttyUSB0
  freshroute unit --port /dev/ttyUSB0 --send T1.manifest
  freshroute unit --port /dev/ttyUSB0 -o T1.status
  freshroute unit --device firmware/qemu --format json";

/// Ask a unit for its firmware, its day or its status, or hand it a manifest
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, mut_args = in_short_help)]
pub struct Unit {
    /// Hand it this manifest first
    #[arg(long, value_name = "FILE")]
    send: Option<PathBuf>,
    /// Before that, have it forget its day and its records, as when it moves to another truck
    #[arg(long)]
    end_day: bool,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    writing: Writing<UnitReport>,
}

impl Unit {
    pub fn run(self) -> Result<Status> {
        let output = self.writing.open(self.send.as_deref())?;
        let orders = self.send.as_deref().map(input).transpose()?.into_iter().fold(UnitOrders::new(), UnitOrders::send);
        let orders = if self.end_day { orders.end_day() } else { orders };
        let report = watched(self.connecting.set(Solver::new())).instruct_unit(&orders)?;
        terminal::warn_of(report.warnings());
        output.write(&report).map(|()| Status::Done)
    }
}
