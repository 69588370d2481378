//! Options that several commands share.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use freshroute_core::{Algorithm, Budget, Parameter, Settings};

use super::Usage;
use crate::device::{Address, Session};
use crate::engine::{Limit, Request};
use crate::input::{self, benchmark::Objective};
use crate::model::{Instance, Rounding};
use crate::output::Destination;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum RoundingName {
    /// As the file's EDGE_WEIGHT_TYPE says; other formats are exact
    File,
    /// Not at all
    Exact,
    /// To the nearest whole number
    Nearest,
    /// Down to one decimal
    Truncate1,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Reading the instance")]
pub struct Reading {
    /// Fleet size of a benchmark file; of a listed fleet, use the first N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    vehicles: Option<u32>,
    /// How each distance is rounded
    #[arg(long, value_enum, default_value = "file")]
    rounding: RoundingName,
    /// What a benchmark file's plan is to minimise
    #[arg(long, value_enum, default_value = "latency")]
    objective: Objective,
    /// Road times: a reply from OSRM, OpenRouteService or Valhalla, or a square CSV in minutes
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    /// For a customers CSV or workbook: the rest of the day, as an instance JSON without customers
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
}

impl Reading {
    pub fn read(&self, path: &Path) -> Result<Instance> {
        let rounding = match self.rounding {
            RoundingName::File => None,
            RoundingName::Exact => Some(Rounding::Exact),
            RoundingName::Nearest => Some(Rounding::Nearest(1.0)),
            RoundingName::Truncate1 => Some(Rounding::Down(10.0)),
        };
        input::read_instance(
            path,
            &input::Options {
                vehicles: self.vehicles.map(|count| count as usize),
                rounding,
                matrix: self.matrix.clone(),
                fleet: self.fleet.clone(),
                objective: self.objective,
            },
        )
    }

    /// The instance, and the other files that it is made from.
    pub fn files<'a>(&'a self, instance: &'a Path) -> impl Iterator<Item = &'a Path> {
        [instance].into_iter().chain(self.matrix.as_deref()).chain(self.fleet.as_deref())
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub struct Writing<Format: ValueEnum + Clone + Send + Sync + 'static> {
    /// The form of the result [default: by the extension after -o, else the first]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Write to FILE, which is replaced only once the result is complete
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl<Format: ValueEnum + Clone + Send + Sync + 'static> Writing<Format> {
    /// The format, and a destination that is none of `inputs`.
    pub fn open<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(Format, Destination)> {
        let format = match (&self.format, self.output.as_deref().and_then(Path::extension)) {
            (Some(format), _) => format.clone(),
            (None, None) => Format::value_variants()[0].clone(),
            (None, Some(extension)) => Format::from_str(&extension.to_string_lossy(), true).map_err(|_| {
                let names = Format::value_variants()
                    .iter()
                    .filter_map(|format| Some(format.to_possible_value()?.get_name().to_owned()));
                Usage(format!(
                    "the extension {extension:?} names no format; add --format with one of {}",
                    names.collect::<Vec<_>>().join(", ")
                ))
            })?,
        };
        Ok((format, Destination::new(self.output.as_deref())?.apart_from(inputs)?))
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Search")]
pub struct Spending {
    /// Search for this long [default: a number of iterations that suits the size]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "iterations")]
    pub time: Option<Duration>,
    /// Search for this many iterations; the same seed then gives the same plan everywhere
    #[arg(long, value_name = "N")]
    pub iterations: Option<u64>,
    /// Seed of the random draws
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

impl Spending {
    /// `--time` counts from `since`.
    pub fn limit(&self, since: Instant) -> Limit {
        self.time
            .map(|time| Limit::Time(time, since))
            .or(self.iterations.map(Limit::Iterations))
            .unwrap_or(Limit::Automatic)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds, such as 0.5")
}

pub fn percent(text: &str) -> Result<f32, &'static str> {
    text.trim_end_matches('%')
        .parse()
        .ok()
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("give a percentage from 0 to 100")
}

pub fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    let named =
        |name: String| Algorithm::ALL.iter().copied().find(|algorithm| algorithm.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name())).map(named)
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Search")]
pub struct Searching {
    /// The way of searching
    #[arg(long, default_value = "lns", value_parser = algorithm_parser())]
    algorithm: Algorithm,
    #[command(flatten)]
    pub spending: Spending,
    /// Set a parameter of the algorithm; may be repeated
    #[arg(long = "param", value_name = "NAME=VALUE")]
    parameters: Vec<String>,
}

impl Searching {
    pub fn request(&self, since: Instant, threads: usize) -> Result<Request> {
        let parameters =
            self.parameters.iter().map(|text| parameter(self.algorithm, text)).collect::<Result<_, _>>()?;
        Ok(Request {
            algorithm: self.algorithm,
            seed: self.spending.seed,
            limit: self.spending.limit(since),
            parameters,
            threads,
        })
    }
}

/// Reads `NAME=VALUE` for an algorithm.
pub fn parameter(algorithm: Algorithm, text: &str) -> Result<(Parameter, f32), Usage> {
    let (name, value) = text.split_once('=').ok_or_else(|| Usage(format!("--param {text}: write it as NAME=VALUE")))?;
    // N is the thesis's symbol for it.
    let name = if name.trim().eq_ignore_ascii_case("n") { Parameter::Population.name() } else { name.trim() };
    let Some(&parameter) = algorithm.parameters().iter().find(|parameter| parameter.name().eq_ignore_ascii_case(name))
    else {
        let names: Vec<&str> = algorithm.parameters().iter().map(|parameter| parameter.name()).collect();
        return Err(Usage(format!(
            "--param {text}: {} has no parameter {name:?}; it has {}",
            algorithm.name(),
            names.join(", ")
        )));
    };
    let is_valid = |&value: &f32| Settings::new(algorithm, 0, Budget::Iterations(0)).set(parameter, value).is_ok();
    value.trim().parse().ok().filter(is_valid).map(|value| (parameter, value)).ok_or_else(|| {
        let ((least, greatest), kind) =
            (parameter.range(), if parameter.is_whole() { "whole number" } else { "number" });
        Usage(format!("--param {text}: give a {kind} from {least} to {greatest}"))
    })
}

#[derive(Args, Debug)]
pub struct Threads {
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        Ok(rayon::ThreadPoolBuilder::new().num_threads(self.count()).build()?)
    }

    pub fn count(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Searching on a unit")]
pub struct Connecting {
    /// A shell command whose standard input and output are the unit's serial line, such as firmware/qemu
    #[arg(long, value_name = "COMMAND", conflicts_with = "port")]
    device: Option<String>,
    /// The unit's serial port, such as /dev/ttyUSB0
    #[arg(long, value_name = "SERIAL_PORT")]
    port: Option<String>,
    /// The speed of that port
    #[arg(long, value_name = "N", default_value_t = 115_200, requires = "port")]
    baud: u32,
}

impl Connecting {
    /// `None` where the host is to search.
    pub fn open(&self) -> Result<Option<Session>> {
        let port = self.port.clone().map(|path| Address::Port { path, baud: self.baud });
        self.device.clone().map(Address::Command).or(port).as_ref().map(Session::open).transpose()
    }
}
