//! The command line: one file for each command.

mod board;
mod check;
mod convert;
mod experiment;
mod generate;
mod init;
mod manifest;
mod relay;
mod replan;
mod simulate;
mod solve;
mod track;
mod tradeoff;
mod unit;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use freshroute_planner::{Error, ErrorKind};

use crate::options::Usage;
use crate::terminal::{self, Status};

const AFTER_HELP: &str = "\
Examples:
  freshroute board
  freshroute init day.xlsx
  freshroute solve day.xlsx -o plan.html
  freshroute solve customers.csv --fleet fleet.json
  freshroute solve day.json --time 10 -o plan.json
  freshroute check day.json plan.json

Exit status: 0 done; 1 bad input or I/O; 2 wrong usage; 3 the plan was written but has breaches.";

/// Plans refrigerated and dry trucks at the least cost, counting the freshness that food loses
#[derive(Debug, Parser)]
#[command(name = "freshroute", version, after_help = AFTER_HELP, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Board(board::Board),
    Init(init::Init),
    Solve(solve::Solve),
    Check(check::Check),
    Tradeoff(tradeoff::Tradeoff),
    Replan(Box<replan::Replan>),
    Track(track::Track),
    Manifest(manifest::Manifest),
    Unit(unit::Unit),
    Relay(relay::Relay),
    Simulate(simulate::Simulate),
    Convert(convert::Convert),
    Generate(generate::Generate),
    Experiment(experiment::Experiment),
    /// Print a script that completes commands in a shell
    #[command(after_help = "Examples:\n  source <(freshroute completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

pub fn run() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// Returns the exit status. The first argument is the program's name.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let started = Instant::now();
    terminal::FLAGS.get_or_init(|| flags);
    let result = match Cli::parse_from(arguments).command {
        Command::Board(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::Completions { shell } => completions(shell),
        Command::Solve(command) => command.run(started),
        Command::Check(command) => command.run(),
        Command::Tradeoff(command) => command.run(started),
        Command::Replan(command) => command.run(started),
        Command::Track(command) => command.run(),
        Command::Manifest(command) => command.run(),
        Command::Unit(command) => command.run(),
        Command::Relay(command) => command.run(),
        Command::Simulate(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Experiment(command) => command.run(),
    };
    result.unwrap_or_else(|error| complain(&error)) as u8
}

fn flags() -> Vec<String> {
    let arguments = |command: &clap::Command| {
        Vec::from_iter(command.get_arguments().filter_map(|one| Some(one.get_long()?.to_owned())))
    };
    Cli::command().get_subcommands().flat_map(arguments).collect()
}

fn complain(error: &anyhow::Error) -> Status {
    let cause = error.downcast_ref::<Error>();
    terminal::warn_of(cause.map_or(&[], Error::warnings));
    terminal::say("error", &format!("{error:#}"));
    let is_usage = error.is::<Usage>() || cause.is_some_and(|cause| cause.kind() == ErrorKind::Usage);
    if is_usage { Status::WrongUsage } else { Status::Failed }
}

fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "freshroute", &mut script);
    terminal::print(&script).map(|()| Status::Done)
}
