//! A telematics unit as a state machine: it holds the day, steps searches, and keeps both through a loss of power.
//!
//! Code on the same chip drives it by plain calls, and a host by the [protocol](crate::protocol). Porting it means
//! implementing [`Board`]: a clock, storage, and for a host a byte stream.

mod board;
mod calls;
mod changes;
mod day;
mod job;
mod journey;
mod line;
mod new_day;
#[cfg(feature = "office")]
mod office;
mod progress;
mod routes;
mod searching;
mod store;
#[cfg(feature = "tracker")]
mod tracking;

pub use board::Board;
pub use store::{NoStorage, Storage, StorageFault};

use crate::memory::{Footprint, Memory};
use crate::problem::Shape;
use crate::profile::{EVENTS, WORKING_UNIT};
use crate::protocol::{Deframer, UNASKED};
use crate::replan::run::lns_replan_footprint;
use crate::search::run::lns_footprint;
use day::Day;
use line::{Exchange, send_info, send_outcome};

/// A unit. It is meant for a `static`: [`Unit::start`] it once, and then [`Unit::poll`] it for ever.
pub struct Unit<'a> {
    deframer: Deframer,
    exchange: Exchange,
    day: Day<'a>,
}

impl Default for Unit<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Unit<'a> {
    /// A unit that has no memory yet.
    #[inline(always)]
    pub const fn new() -> Self {
        Self { deframer: Deframer::new(), exchange: Exchange::NONE, day: Day::new() }
    }

    /// The workspace in which `lns` solves and re-plans any day within `limits`.
    pub const fn footprint(limits: Shape) -> Footprint {
        lns_footprint(limits).max(lns_replan_footprint(limits, EVENTS))
    }

    /// Takes its memory, restores the saved day if there is one, and announces itself.
    ///
    /// `limits` is the profile that the memory is sized for; the protocol holds no more than [`WORKING_UNIT`].
    #[inline(never)]
    pub fn start(&mut self, mut limits: Shape, tables: Memory<'a>, workspace: Memory<'a>, board: &mut impl Board) {
        limits.customers = limits.customers.min(WORKING_UNIT.customers);
        limits.vehicles = limits.vehicles.min(WORKING_UNIT.vehicles);
        limits.depots = limits.depots.min(WORKING_UNIT.depots);
        self.exchange = Exchange::NONE;
        self.day.start(limits, tables, workspace, board.storage());
        send_info(&self.day, board, UNASKED);
    }

    /// Answers at most one frame, and does one step of the search or takes one reading. Returns `false` where
    /// there was nothing to do, so that the caller can sleep until the next byte.
    pub fn poll(&mut self, board: &mut impl Board) -> bool {
        let received = self.receive(board);
        let searching = self.day.is_searching();
        if searching && self.day.step(board) {
            send_outcome(&mut self.day, board, UNASKED);
        }
        #[cfg(feature = "tracker")]
        if searching {
            self.keep_the_host_waiting(board);
        } else if self.take_readings(board) {
            return true;
        }
        received || searching
    }
}
