use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use freshroute_planner::{Recording, Solver, TrackedDay};

use crate::options::{Connecting, Reading, Writing, input, watched};
use crate::terminal::{self, Status};

const EXAMPLES: &str = "\
Examples:
  freshroute track day.json plan.json --vehicle T1 --positions T1.nmea --temperatures T1.csv -o T1.html
  freshroute track day.json plan.json --vehicle T1 --positions drive.gpx --utc-offset +01:00
  freshroute track day.json plan.json --vehicle T1 --positions T1.nmea --manifest 09:40 T1.manifest -o T1.status";

const MORE_EXAMPLES: &str = "\
On a unit:
  freshroute track day.json plan.json --vehicle T1 --positions T1.nmea --device firmware/qemu
  freshroute track day.json plan.json --vehicle T1 --port /dev/ttyUSB0 --start
  freshroute track day.json plan.json --vehicle T1 --port /dev/ttyUSB0 -o deliveries.csv";

/// Follow a truck's day through its recorded positions, door and temperatures
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, after_long_help = [EXAMPLES, MORE_EXAMPLES].join("\n\n"))]
pub struct Track {
    /// The day
    #[arg(value_name = "DAY")]
    instance: PathBuf,
    /// The morning's plan, or a re-plan
    plan: PathBuf,
    /// The truck
    #[arg(long, visible_alias = "truck", value_name = "ID")]
    vehicle: String,
    /// NMEA 0183, GPX, or a CSV with time, lat and lon
    #[arg(long, value_name = "FILE")]
    positions: Option<PathBuf>,
    /// A logger's CSV with time, celsius or a column for each compartment, and perhaps door
    #[arg(long, value_name = "FILE")]
    temperatures: Option<PathBuf>,
    /// Where a log holds several devices or temperatures: the truck's; may be repeated
    #[arg(long, value_name = "NAME")]
    sensor: Vec<String>,
    /// The day's clock against UTC, such as -05:00 [default: the day's utc_offset]
    #[arg(long, value_name = "OFFSET", allow_hyphen_values = true)]
    utc_offset: Option<String>,
    /// The driver says at this time that a stop is served
    #[arg(long, value_names = ["ID", "TIME"], num_args = 2)]
    served: Vec<String>,
    /// The driver says at this time that it is not
    #[arg(long, value_names = ["ID", "TIME"], num_args = 2)]
    not_served: Vec<String>,
    /// The truck is handed this manifest at this time; may be repeated
    #[arg(long, value_names = ["TIME", "FILE"], num_args = 2)]
    manifest: Vec<String>,
    /// Write this customer's proof of the cold chain instead, as a table or as html
    #[arg(long, value_name = "ID")]
    certificate: Option<String>,
    /// Give a unit its day, which it then follows by its own sensors. Without this or a file, its records are read
    #[arg(long, conflicts_with_all = ["positions", "temperatures"], hide_short_help = true)]
    start: bool,
    /// The truck has a door switch [default: where the temperatures show an opening]
    #[arg(long, hide_short_help = true)]
    door_switch: bool,
    /// Seed of the re-plans
    #[arg(long, value_name = "N", default_value_t = 1, hide_short_help = true)]
    seed: u64,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<TrackedDay>,
}

impl Track {
    pub fn run(self) -> Result<Status> {
        let logs = self
            .positions
            .as_deref()
            .into_iter()
            .chain(self.temperatures.as_deref())
            .chain(self.manifest.iter().skip(1).step_by(2).map(Path::new));
        let output = self.writing.open(self.reading.files(&self.instance).chain([&*self.plan]).chain(logs))?;
        let (day, solver) = (self.reading.read(&self.instance)?, self.connecting.set(Solver::new().seed(self.seed)));
        let driven = watched(solver).track(&day, input(&self.plan)?, &self.recording()?)?;
        terminal::warn_of(driven.warnings());
        match &self.certificate {
            Some(customer) => output.write(&driven.certificate(customer)?)?,
            None => output.write(&driven)?,
        }
        Ok(Status::Done)
    }

    fn recording(&self) -> Result<Recording> {
        let mut recording = self.utc_offset.iter().fold(Recording::new(&self.vehicle), Recording::utc_offset);
        recording = self.positions.as_deref().map(input).transpose()?.into_iter().fold(recording, Recording::positions);
        recording =
            self.temperatures.as_deref().map(input).transpose()?.into_iter().fold(recording, Recording::temperatures);
        recording = self.sensor.iter().fold(recording, Recording::sensor);
        for [time, file] in self.manifest.as_chunks().0 {
            recording = recording.manifest(time, input(Path::new(file))?);
        }
        recording = if self.start { recording.start() } else { recording };
        recording = if self.door_switch { recording.door_switch() } else { recording };
        for (said, is_served) in [(&self.not_served, false), (&self.served, true)] {
            recording = said
                .as_chunks()
                .0
                .iter()
                .fold(recording, |recording, [id, time]| recording.correction(id, time, is_served));
        }
        Ok(recording)
    }
}
