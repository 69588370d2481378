//! Reading the day.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValue;
use freshroute_planner::{Day, Input, Objective, Reader, Rounding};

use super::one_of;
use crate::terminal;

/// `-` is standard input.
pub fn input(path: &Path) -> Result<Input> {
    Ok(if path == Path::new("-") { Input::from_reader("standard input", std::io::stdin())? } else { path.into() })
}

fn rounding(rounding: Rounding) -> PossibleValue {
    PossibleValue::new(rounding.name()).help(match rounding {
        Rounding::File => "As the file's EDGE_WEIGHT_TYPE says; other formats are exact",
        Rounding::Exact => "Not at all",
        Rounding::Nearest => "To the nearest whole number",
        Rounding::Truncate1 => "Down to one decimal",
        _ => "",
    })
}

fn objective(objective: Objective) -> PossibleValue {
    PossibleValue::new(objective.name()).help(match objective {
        Objective::Latency => "The sum of arrival times, as in the cumulative problem",
        Objective::Distance => "The length or cost of the routes, with hard windows",
        _ => "",
    })
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Reading the instance")]
pub struct Reading {
    /// Fleet size of a benchmark file; of a listed fleet, use the first N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    vehicles: Option<u32>,
    /// How each distance is rounded
    #[arg(long, default_value = "file", value_parser = one_of(Rounding::ALL, rounding))]
    rounding: Rounding,
    /// What a benchmark file's plan is to minimise
    #[arg(long, default_value = "latency", value_parser = one_of(Objective::ALL, objective))]
    objective: Objective,
    /// Road times: a reply from OSRM, OpenRouteService or Valhalla, or a square CSV in minutes
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    /// For a customers CSV or workbook: the rest of the day, as an instance JSON without customers
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
}

impl Reading {
    /// Says the day's warnings at once, so that nobody waits for the plan of a misread day.
    pub fn read(&self, path: &Path) -> Result<Day> {
        let (day, mut reader) = (input(path)?, Reader::new().rounding(self.rounding).objective(self.objective));
        if let Some(count) = self.vehicles {
            reader = reader.vehicles(count as usize);
        }
        if let Some(path) = &self.fleet {
            reader = reader.fleet(input(path)?);
        }
        if let Some(path) = &self.matrix {
            reader = reader.matrix(input(path)?);
        }
        Ok(reader.read(day).inspect(|day| terminal::warn_of(day.warnings()))?)
    }

    /// The instance, and the other files that it is made from.
    pub fn files<'a>(&'a self, instance: &'a Path) -> impl Iterator<Item = &'a Path> {
        [instance].into_iter().chain(self.matrix.as_deref()).chain(self.fleet.as_deref())
    }
}
