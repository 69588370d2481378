//! The dispatch board: a server on this machine, and the page that it serves.
//!
//! This library exists for the `freshroute` command, and has no API of its own to rely on. It plans nothing itself: every
//! figure comes from the public API of `freshroute-planner`.

#![forbid(unsafe_code)]

mod failure;
mod http;
mod office;
mod store;
mod view;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use freshroute_planner::Day;

use http::Guard;
use office::Office;
#[doc(hidden)]
pub use office::Settings;
use store::Store;

#[doc(hidden)]
pub struct Board {
    office: Arc<Office>,
    listener: TcpListener,
    guard: Guard,
}

impl Board {
    /// With the port 0, it takes any that is free. The default store is in the user's data folder.
    pub fn open(store: Option<PathBuf>, port: u16, settings: Settings) -> Result<Self> {
        let usual = || Some(dirs::data_dir()?.join("freshroute").join("board.sqlite"));
        let path = store.or_else(usual).context("there is no data folder for the board's store; give --store FILE")?;
        let store = Store::open(&path).with_context(|| path.display().to_string())?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot listen on port {port}; give another --port, or 0 for any"))?;
        let guard = Guard::new(listener.local_addr()?.port())?;
        Ok(Self { office: Arc::new(Office::new(store, settings)), listener, guard })
    }

    /// Where the page is. With a `day`, the page opens that; one that the store has already keeps its changes.
    pub fn address(&self, day: Option<Day>) -> Result<String> {
        let id = day.map(|day| self.office.adopt(day)).transpose()?;
        Ok(self.guard.address() + &id.map_or(String::new(), |id| format!("#day={id}")))
    }

    /// Until the program ends. That may be at any moment, since each change is stored before it is shown.
    pub fn serve(self) -> Result<()> {
        self.office.listen_to_the_broker();
        http::serve(self.listener, self.guard, self.office)
    }
}
