use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use freshroute_planner::{Dispatch, Format};

use crate::options::{Brokering, Destination, Reading, Usage, input};
use crate::terminal::{self, Status};

const EXAMPLES: &str = "\
Examples:
  freshroute manifest day.xlsx plan.json --vehicle T1 -o T1.manifest
  freshroute manifest day.xlsx rest.json -o manifests/
  freshroute manifest day.xlsx rest.json --broker mqtts://office@broker.example.com/north";

/// Write each truck's day for its unit, or publish it to a broker
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Manifest {
    /// The day
    #[arg(value_name = "DAY")]
    instance: PathBuf,
    /// The morning's plan, or a re-plan
    plan: PathBuf,
    /// The truck; may be repeated [default: all]
    #[arg(long, visible_alias = "truck", value_name = "ID")]
    vehicle: Vec<String>,
    /// A file for one truck's manifest, or a folder for each truck's. End a new folder's name with /
    #[arg(short, long, value_name = "FILE|FOLDER/")]
    output: Option<PathBuf>,
    /// The trucks have door switches
    #[arg(long)]
    door_switch: bool,
    /// The day's clock against UTC, such as -05:00 [default: the day's utc_offset]
    #[arg(long, value_name = "OFFSET", allow_hyphen_values = true)]
    utc_offset: Option<String>,
    /// Orders the manifests of plans of one time [default: the milliseconds since 1970]
    #[arg(long, value_name = "N", hide_short_help = true)]
    revision: Option<u64>,
    #[command(flatten)]
    brokering: Brokering,
    #[command(flatten)]
    reading: Reading,
}

impl Manifest {
    pub fn run(self) -> Result<Status> {
        let broker = self.brokering.broker()?;
        if broker.is_none() && self.output.is_none() {
            return Err(Usage("say where the manifests go, with -o FILE, -o FOLDER/ or --broker URL".into()).into());
        }
        let day = self.reading.read(&self.instance)?;
        let manifests = day.check(input(&self.plan)?)?.manifests(&self.dispatch())?;
        terminal::warn_of(manifests.warnings());
        let is_a_folder = |path: &PathBuf| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        match (&self.output, manifests.all()) {
            (None, _) => {}
            (Some(folder), _) if is_a_folder(folder) => manifests.save_in(folder)?,
            (Some(file), [one]) => {
                let inputs = self.reading.files(&self.instance).chain([&*self.plan]);
                Destination::open(Some(file), inputs)?.write(one, Format::Manifest)?;
            }
            _ => {
                return Err(Usage(
                    "a file holds one truck's manifest; give --vehicle, or a folder as -o FOLDER/".into(),
                )
                .into());
            }
        }
        if let Some(broker) = broker {
            broker.publish(&manifests)?;
            terminal::say("published", &Vec::from_iter(manifests.all().iter().map(|one| one.vehicle())).join(", "));
        }
        Ok(Status::Done)
    }

    fn dispatch(&self) -> Dispatch {
        let dispatch = self.vehicle.iter().fold(Dispatch::new(), Dispatch::vehicle);
        let dispatch = self.revision.into_iter().fold(dispatch, Dispatch::revision);
        let dispatch = self.utc_offset.iter().fold(dispatch, Dispatch::utc_offset);
        if self.door_switch { dispatch.door_switch() } else { dispatch }
    }
}
