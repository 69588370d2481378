//! Reading the day.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValue;
use freshroute_board::Settings;
use freshroute_planner::{Day, Input, Objective, Reader, Roads, Rounding, TimeUnit};

use super::one_of;
use crate::terminal::{self, ProgressBar};

/// `-` is standard input.
pub fn input(path: &Path) -> Result<Input> {
    Ok(if path == Path::new("-") { Input::from_reader("standard input", std::io::stdin())? } else { path.into() })
}

fn optional(path: &Option<PathBuf>) -> Result<Option<Input>> {
    path.as_deref().map(input).transpose()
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
#[command(next_help_heading = "Reading the day")]
pub struct Reading {
    /// Fleet size of a benchmark file; of a listed fleet, use the first N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), hide_short_help = true)]
    vehicles: Option<u32>,
    /// How each distance is rounded
    #[arg(long, default_value = "file", value_parser = one_of(Rounding::ALL, rounding), hide_short_help = true)]
    rounding: Rounding,
    /// What a benchmark file's plan is to minimise
    #[arg(long, default_value = "latency", value_parser = one_of(Objective::ALL, objective), hide_short_help = true)]
    objective: Objective,
    /// Real roads: an OpenStreetMap .osm.pbf file, or the URL of your own OSRM or Valhalla
    #[arg(long, value_name = "FILE|URL", conflicts_with = "matrix")]
    roads: Option<PathBuf>,
    /// Where a map's roads are kept for the next day [default: freshroute in your cache folder]
    #[arg(long, value_name = "FOLDER", requires = "roads", hide_short_help = true)]
    roads_cache: Option<PathBuf>,
    /// Road times: a reply from OSRM, OpenRouteService, Valhalla or GraphHopper, or a CSV or workbook in minutes
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    matrix: Option<PathBuf>,
    /// What the numbers in that CSV or workbook count [default: minutes]
    #[arg(long, value_name = "UNIT", requires = "matrix", value_parser = one_of(TimeUnit::ALL, |unit| unit.name().into()), hide_short_help = true)]
    matrix_unit: Option<TimeUnit>,
    /// For a sheet of orders: the rest of the day, as a workbook or as JSON without customers
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
    /// For a sheet of orders: the standing list of customers, to which they are joined by id
    #[arg(long, value_name = "FILE")]
    customers: Option<PathBuf>,
    /// Pass over a sheet's customers who order nothing
    #[arg(long, hide_short_help = true)]
    skip_empty_orders: bool,
    /// Leave out a workbook's orders that are hidden or filtered out
    #[arg(long, hide_short_help = true)]
    skip_hidden_rows: bool,
    /// The day's date, for the drivers' sheets
    #[arg(long, value_name = "DATE")]
    date: Option<String>,
    /// Aim to be this long before each deadline [default: the day's margin_minutes, or 0]
    #[arg(long, value_name = "MINUTES")]
    margin: Option<f64>,
    /// An earlier plan, such as last Tuesday's, whose trucks are the customers' usual ones
    #[arg(long, value_name = "PLAN", value_hint = clap::ValueHint::FilePath)]
    rounds: Option<PathBuf>,
}

impl Reading {
    /// Says the day's warnings at once, so that nobody waits for the plan of a misread day.
    pub fn read(&self, path: &Path) -> Result<Day> {
        self.read_with(Reader::new(), path)
    }

    /// With all but the fleet, the list of customers and the roads.
    fn with_settings(&self, reader: Reader) -> Result<Reader> {
        let mut reader = reader.rounding(self.rounding).objective(self.objective);
        reader = reader.skip_empty_orders(self.skip_empty_orders).skip_hidden_rows(self.skip_hidden_rows);
        reader = self.matrix_unit.into_iter().fold(reader, Reader::matrix_unit);
        reader = self.date.iter().fold(reader, Reader::date);
        reader = self.margin.into_iter().fold(reader, Reader::margin);
        reader = self.vehicles.into_iter().fold(reader, |reader, count| reader.vehicles(count as usize));
        reader = optional(&self.rounds)?.into_iter().fold(reader, Reader::rounds);
        Ok(optional(&self.matrix)?.into_iter().fold(reader, Reader::matrix))
    }

    /// For the days that are dropped on its page.
    pub fn for_the_board(&self) -> Result<Settings> {
        Ok(Settings {
            reader: self.with_settings(Reader::new())?,
            fleet: self.fleet.as_ref().map(Input::from),
            customers: self.customers.as_ref().map(Input::from),
            roads: self.roads.clone(),
            roads_cache: self.roads_cache.clone(),
            broker: None,
        })
    }

    pub fn read_with(&self, reader: Reader, path: &Path) -> Result<Day> {
        let (day, mut reader) = (input(path)?, self.with_settings(reader)?);
        reader = optional(&self.customers)?.into_iter().fold(reader, Reader::customers);
        reader = optional(&self.fleet)?.into_iter().fold(reader, Reader::fleet);
        if let Some(name) = &self.roads {
            let roads = self.roads_cache.iter().fold(Roads::named(name), Roads::cache);
            reader = reader.roads(roads.monitor(Arc::new(ProgressBar::only())));
        }
        let day = reader.read(day);
        // Clears its progress bar.
        drop(reader);
        Ok(day.inspect(|day| terminal::warn_of(day.warnings()))?)
    }

    /// Once the day is read: the moment from which `--time` counts. A large map must not use up the search's time.
    pub fn clock_start(&self, started: Instant) -> Instant {
        if self.roads.is_some() { Instant::now() } else { started }
    }

    /// The instance, and the other files that it is made from.
    pub fn files<'a>(&'a self, instance: &'a Path) -> impl Iterator<Item = &'a Path> {
        [instance]
            .into_iter()
            .chain(self.matrix.as_deref())
            .chain(self.roads.as_deref())
            .chain(self.fleet.as_deref())
            .chain(self.customers.as_deref())
            .chain(self.rounds.as_deref())
    }
}
