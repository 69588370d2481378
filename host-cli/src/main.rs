//! The `freshroute` command. `docs/architecture.md` maps its modules.

#![forbid(unsafe_code)]

mod commands;
mod engine;
mod heap;
mod input;
mod interrupt;
mod model;
mod output;
mod progress;
mod stored;
mod terminal;

fn main() -> std::process::ExitCode {
    commands::run()
}
