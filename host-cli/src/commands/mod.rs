//! The command line: one file for each command.

mod check;
mod convert;
mod experiment;
mod generate;
mod init;
mod options;
mod replan;
mod simulate;
mod solve;
mod tradeoff;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::output::{Destination, Outcome, PlanFormat};
use crate::terminal;

const AFTER_HELP: &str = "\
Examples:
  freshroute init
  freshroute solve customers.csv --fleet fleet.json
  freshroute solve day.json --time 10 -o plan.json
  freshroute check day.json plan.json

Exit status: 0 done; 1 bad input or I/O; 2 wrong usage; 3 the plan was written but has breaches.";

/// Plans refrigerated and dry trucks so that food loses the least freshness
#[derive(Debug, Parser)]
#[command(name = "freshroute", version, after_help = AFTER_HELP, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Init(init::Init),
    Solve(solve::Solve),
    Check(check::Check),
    Tradeoff(tradeoff::Tradeoff),
    Replan(replan::Replan),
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

/// Wrong usage that the argument parser cannot see.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

pub fn run() -> ExitCode {
    let started = Instant::now();
    let result = match Cli::parse().command {
        Command::Init(command) => command.run(),
        Command::Completions { shell } => completions(shell),
        Command::Solve(command) => command.run(started),
        Command::Check(command) => command.run(),
        Command::Tradeoff(command) => command.run(started),
        Command::Replan(command) => command.run(started),
        Command::Simulate(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Experiment(command) => command.run(),
    };
    result.unwrap_or_else(|error| {
        terminal::say("error", &format!("{error:#}"));
        ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
    })
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "freshroute", &mut script);
    Destination::StandardOutput.write(&script).map(|()| ExitCode::SUCCESS)
}

/// Writes a plan. Its breaches decide the exit status, and are also said where the output does not show them.
fn deliver(outcome: &Outcome, format: PlanFormat, destination: &Destination) -> Result<ExitCode> {
    destination.write(&format.render(outcome)?)?;
    let report = &outcome.report;
    if report.breaches.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    if format != PlanFormat::Table || !matches!(destination, Destination::StandardOutput) {
        const SHOWN: usize = 20;
        let mut lines = vec!["the plan has breaches".to_owned()];
        lines.extend(
            report.breaches.iter().take(SHOWN).map(|breach| terminal::plain(&breach.sentence(report.instance))),
        );
        lines.extend((report.breaches.len() > SHOWN).then(|| format!("and {} more", report.breaches.len() - SHOWN)));
        terminal::warn(&lines.join("\n"));
    }
    Ok(ExitCode::from(3))
}
