use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use freshroute_planner::{SimulatedDays, Simulation, Solver};

use crate::options::{Connecting, Gain, Reading, Threads, Writing, input, watched};
use crate::terminal::{self, Status};

const EXAMPLES: &str = "\
Examples:
  freshroute simulate day.json
  freshroute simulate day.json --plan plan.json --days 5000 -o days.html
  freshroute simulate day.json --plan plan.json --scenario last-tuesday.json
  freshroute simulate day.json --breakdowns 0.02 --late-orders 0.01 --replan-fleet";

const MORE_EXAMPLES: &str = "\
With sensors, and on a unit:
  freshroute simulate day.json --days 1 --sensors logs
  freshroute simulate day.json --days 3 --device firmware/qemu";

/// Drive a plan through many random days, keeping its order or re-planning after each stop
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, after_long_help = [EXAMPLES, MORE_EXAMPLES].join("\n\n"))]
pub struct Simulate {
    /// The day; - is standard input
    #[arg(value_name = "DAY")]
    instance: PathBuf,
    /// The morning's plan [default: solve the day first]
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    /// How many days [default: up to 1000, until the means are precise; 100 with --connected, or 1 where nothing is random]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    days: Option<u32>,
    /// Seed of the random draws
    #[arg(long, value_name = "N", default_value_t = 1, hide_short_help = true)]
    seed: u64,
    /// Change the amounts of trouble, or replay a list of incidents
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Let nothing go wrong
    #[arg(long, conflicts_with = "scenario", hide_short_help = true)]
    no_trouble: bool,
    /// The chance, from 0 to 1, that a truck breaks down on a day [default: 0]
    #[arg(long, value_name = "CHANCE", value_parser = chance)]
    breakdowns: Option<f64>,
    /// The chance that a customer orders only after its trip has left [default: 0]
    #[arg(long, value_name = "CHANCE", value_parser = chance)]
    late_orders: Option<f64>,
    /// Add a third policy, in which a dispatcher also re-plans the whole fleet
    #[arg(long)]
    replan_fleet: bool,
    /// Add a policy in which each truck does what its tracker advises, from simulated sensors
    #[arg(long, hide_short_help = true)]
    follow_sensors: bool,
    /// Add the whole loop of units and office, and compare it with either alone and with an hour without coverage
    #[arg(long, hide_short_help = true)]
    connected: bool,
    /// Write each truck's positions and temperatures of the first day, for `track`
    #[arg(long, value_name = "FOLDER", hide_short_help = true)]
    sensors: Option<PathBuf>,
    /// Iterations of each truck's re-plan [default: 20 for each stop of the route, or 2 with the working day's rules]
    #[arg(long, value_name = "N", hide_short_help = true)]
    iterations: Option<u64>,
    #[command(flatten)]
    gain: Gain,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<SimulatedDays>,
}

fn chance(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    number.parse::<f64>().map(|number| number / whole).map_err(|_| "write it as 0.05 or 5%")
}

impl Simulate {
    pub fn run(self) -> Result<Status> {
        let inputs = self.reading.files(&self.instance).chain(self.plan.as_deref()).chain(self.scenario.as_deref());
        let output = self.writing.open(inputs)?;
        let (day, simulation) = (self.reading.read(&self.instance)?, self.simulation()?);
        let solver = self.iterations.into_iter().fold(Solver::new().seed(self.seed), Solver::iterations);
        let solver = self.connecting.set(self.threads.set(self.gain.set(solver)));
        let days = watched(solver).simulate(&day, &simulation)?;
        terminal::warn_of(days.warnings());
        output.write(&days)?;
        Ok(Status::Done)
    }

    fn simulation(&self) -> Result<Simulation> {
        let mut simulation = match &self.scenario {
            Some(path) => Simulation::new().scenario(input(path)?),
            None if self.no_trouble => Simulation::new().no_trouble(),
            None => Simulation::new(),
        };
        if let Some(path) = &self.plan {
            simulation = simulation.plan(input(path)?);
        }
        if self.replan_fleet {
            simulation = simulation.replan_fleet();
        }
        if self.follow_sensors {
            simulation = simulation.follow_sensors();
        }
        if self.connected {
            simulation = simulation.connected();
        }
        simulation = self.sensors.iter().fold(simulation, Simulation::sensors);
        simulation = self.breakdowns.into_iter().fold(simulation, Simulation::breakdowns);
        simulation = self.late_orders.into_iter().fold(simulation, Simulation::late_orders);
        Ok(self.days.map(|days| days as usize).into_iter().fold(simulation, Simulation::days))
    }
}
