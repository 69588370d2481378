use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use freshroute_board::Settings;

use crate::options::{Brokering, Reading};
use crate::terminal::{self, Status};

const EXAMPLES: &str = "\
Examples:
  freshroute board
  freshroute board day.xlsx --roads region.osm.pbf
  freshroute board export.csv --fleet fleet.xlsx --customers list.csv --roads region.osm.pbf
  freshroute board --broker mqtts://office@broker.example.com/north";

/// Plan, change and follow the day in a browser
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Board {
    /// The day to open. Without one, the board offers a sample, an upload and the days that it has
    #[arg(value_name = "DAY")]
    instance: Option<PathBuf>,
    /// The port to listen on, which only this machine can reach; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    /// The file that keeps the days and every change [default: freshroute/board.sqlite in your data folder]
    #[arg(long, value_name = "FILE")]
    store: Option<PathBuf>,
    #[command(flatten)]
    brokering: Brokering,
    #[command(flatten)]
    reading: Reading,
}

impl Board {
    pub fn run(self) -> Result<Status> {
        terminal::listen_for_interrupts();
        let settings = Settings { broker: self.brokering.broker()?, ..self.reading.for_the_board()? };
        let board = freshroute_board::Board::open(self.store, self.port, settings)?;
        let address = board.address(self.instance.map(|path| self.reading.read(&path)).transpose()?)?;
        terminal::print(format!("{address}\n").as_bytes())?;
        terminal::say(
            "board",
            "open that address in a browser on this machine. Each change is saved, and Ctrl-C ends the board.",
        );
        if !self.no_open
            && let Err(error) = open::that_detached(&address)
        {
            terminal::warn(&format!("no browser could be opened ({error})"));
        }
        board.serve().map(|()| Status::Done)
    }
}
