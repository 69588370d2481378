//! A telematics unit as a state machine: it takes frames, holds the day, steps searches and answers.
//!
//! Porting it means implementing [`Board`]: a byte stream, a clock and storage.

mod board;
mod day;
mod job;
mod journey;
mod progress;
mod requests;
mod routes;
mod searching;
mod store;
#[cfg(feature = "tracker")]
mod tracking;

pub use board::Board;
pub use store::{NoStorage, Storage, StorageFault};

use crate::memory::Memory;
use crate::problem::Shape;
use crate::profile::{EVENTS, WORKING_UNIT};
use crate::protocol::{Capabilities, Deframer, Frame, Info, Refusal, Reply, Request, UNASKED};
use crate::rule::Rules;
use crate::search::Algorithm;
use day::Day;
use routes::RouteBytes;

/// Bytes taken from the line in one poll, so that a flood cannot starve the search.
const BYTES_A_POLL: usize = 256;

/// A unit. It is meant for a `static`: [`Unit::start`] it once, and then [`Unit::poll`] it for ever.
pub struct Unit<'a> {
    deframer: Deframer,
    /// The checksum of the last request that changed anything, and how that went. A repeat gets the same answer.
    last: Option<(u32, Result<(), Refusal>)>,
    #[cfg(feature = "tracker")]
    batch: Option<tracking::Batch>,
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
        Self {
            deframer: Deframer::new(),
            last: None,
            #[cfg(feature = "tracker")]
            batch: None,
            day: Day::new(),
        }
    }

    /// Takes its memory, restores the saved day if there is one, and announces itself.
    ///
    /// `limits` is the profile that the memory is sized for; the protocol holds no more than [`WORKING_UNIT`].
    pub fn start(&mut self, mut limits: Shape, tables: Memory<'a>, workspace: Memory<'a>, board: &mut impl Board) {
        limits.customers = limits.customers.min(WORKING_UNIT.customers);
        limits.vehicles = limits.vehicles.min(WORKING_UNIT.vehicles);
        limits.depots = limits.depots.min(WORKING_UNIT.depots);
        self.last = None;
        #[cfg(feature = "tracker")]
        self.batch.take();
        self.day.start(limits, tables, workspace, board.storage());
        send(board, UNASKED, &Reply::Info(info(&self.day)));
    }

    /// Answers at most one frame, and does one step of the search or takes one reading. Returns `false` where there was nothing to do, so
    /// that the caller can sleep until the next byte.
    pub fn poll(&mut self, board: &mut impl Board) -> bool {
        let received = self.receive(board);
        let searching = self.day.is_searching();
        if searching && self.day.step(board) {
            send_outcome(&mut self.day, board, UNASKED);
        }
        #[cfg(feature = "tracker")]
        if !searching && self.take_readings(board) {
            return true;
        }
        received || searching
    }

    #[inline(never)]
    fn receive(&mut self, board: &mut impl Board) -> bool {
        #[cfg(feature = "tracker")]
        if self.batch.is_some() {
            return false;
        }
        for count in 0..BYTES_A_POLL {
            let Some(byte) = board.receive() else { return count > 0 };
            let packet = match self.deframer.push(byte) {
                Some(Ok(packet)) if !packet.is_reply => packet,
                Some(Err(refusal)) => {
                    send(board, UNASKED, &Reply::Refused(refusal));
                    break;
                }
                _ => continue,
            };
            let repeat = self.last.filter(|&(checksum, _)| checksum == packet.checksum).map(|(_, result)| result);
            match packet.request() {
                Ok(Request::Hello) => {
                    // A host that starts afresh may reuse the sequence number of the last.
                    self.last = None;
                    send(board, packet.sequence, &Reply::Info(info(&self.day)));
                }
                Ok(Request::Rules) => send(board, packet.sequence, &Reply::Rules(capabilities(self.day.limits))),
                Ok(Request::Best) => send_outcome(&mut self.day, board, packet.sequence),
                #[cfg(feature = "tracker")]
                Ok(Request::Recall(item)) => tracking::send_record(&mut self.day, board, packet.sequence, item),
                #[cfg(feature = "tracker")]
                Ok(Request::Readings(bytes)) => match repeat {
                    Some(result) => tracking::answer_readings(&mut self.day, board, packet.sequence, result),
                    None => {
                        let (sequence, checksum, unread) =
                            (packet.sequence, packet.checksum, packet.position_of(bytes));
                        self.batch = Some(tracking::Batch { sequence, checksum, unread });
                    }
                },
                Ok(Request::Cancel) => {
                    self.day.stop(board);
                    send_outcome(&mut self.day, board, packet.sequence);
                }
                request => {
                    let carry_out = || self.day.carry_out(request.as_ref().map_err(|&refusal| refusal)?, board);
                    let result = repeat.unwrap_or_else(carry_out);
                    self.last = Some((packet.checksum, result));
                    send(board, packet.sequence, &result.map_or_else(Reply::Refused, |()| Reply::Done));
                }
            }
            break;
        }
        true
    }
}

fn info(day: &Day) -> Info {
    let algorithms =
        Algorithm::ALL.iter().filter(|algorithm| algorithm.is_built()).map(|&algorithm| 1 << algorithm as u32).sum();
    Info { limits: day.limits.without_rules(), events: EVENTS as u8, has_day: day.is_loaded(), algorithms }
}

fn capabilities(limits: Shape) -> Capabilities {
    let Shape { depots, windows, breaks, has_distances, .. } = limits;
    let rules = if limits.is_working_day() { Rules::BUILT } else { Rules::NONE };
    Capabilities { rules, depots, windows, breaks, has_distances, has_tracker: cfg!(feature = "tracker") }
}

#[inline(never)]
fn send(board: &mut impl Board, sequence: u8, reply: &Reply) {
    if let Some(frame) = Frame::reply(sequence, reply) {
        board.send(frame.bytes());
    }
}

#[inline(never)]
fn send_outcome(day: &mut Day, board: &mut impl Board, sequence: u8) {
    let mut routes = RouteBytes::new();
    let mut outcome = day.outcome(&mut routes);
    if !outcome.searching {
        outcome.stack_bytes = board.stack_bytes();
    }
    send(board, sequence, &Reply::Outcome(outcome));
}
