//! The `freshroute` command. `docs/architecture.md` maps its modules.

#![forbid(unsafe_code)]

mod commands;
mod device;
mod dice;
mod engine;
mod experiment;
mod generate;
mod heap;
mod input;
mod interrupt;
mod model;
mod output;
mod pages;
mod progress;
mod statistics;
mod stored;
mod terminal;

fn main() -> std::process::ExitCode {
    commands::run()
}
