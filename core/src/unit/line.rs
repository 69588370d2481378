//! The unit's end of the protocol: frames become calls, and their results replies.

use super::Unit;
use super::board::Board;
use super::day::Day;
use super::routes::{Route, RouteBytes, read_route};
#[cfg(feature = "tracker")]
use super::tracking;
use crate::problem::Shape;
use crate::problem::tables::Header;
use crate::profile::EVENTS;
use crate::protocol::{Capabilities, Frame, Info, Packet, Refusal, Reply, Request, UNASKED};
use crate::rule::Rules;
use crate::search::Algorithm;

/// Bytes taken from the line in one poll, so that a flood cannot starve the search.
const BYTES_A_POLL: usize = 256;

/// What a unit remembers of the line from one frame to the next.
pub(super) struct Exchange {
    /// The checksum of the last request that changed anything, and how that went. A repeat gets the same answer.
    pub last: Option<(u32, Result<(), Refusal>)>,
    #[cfg(feature = "tracker")]
    pub batch: Option<tracking::Batch>,
}

impl Unit<'_> {
    /// Answers at most one frame. Returns whether any byte had come.
    #[inline(never)]
    pub(super) fn receive(&mut self, board: &mut impl Board) -> bool {
        #[cfg(feature = "tracker")]
        if self.exchange.batch.is_some() {
            return false;
        }
        for count in 0..BYTES_A_POLL {
            let Some(byte) = board.receive() else { return count > 0 };
            match self.deframer.push(byte) {
                Some(Ok(packet)) if !packet.is_reply => {
                    // Here, so that the stack of a step is not added to that of a request.
                    if self.exchange.repeat(&packet).is_none() && ends_a_search(&packet) {
                        self.day.complete_first_plan(board);
                    }
                    self.exchange.answer(&packet, &mut self.day, board);
                }
                Some(Err(refusal)) => send_result(board, UNASKED, Err(refusal)),
                _ => continue,
            }
            break;
        }
        true
    }
}

#[inline(never)]
fn ends_a_search(packet: &Packet) -> bool {
    match packet.request() {
        Err(_) | Ok(Request::Hello | Request::Rules | Request::About | Request::Best) => false,
        #[cfg(feature = "tracker")]
        Ok(Request::Recall(_) | Request::Readings(_)) => false,
        #[cfg(feature = "office")]
        Ok(Request::Status | Request::Stop(_)) => false,
        Ok(_) => true,
    }
}

impl Exchange {
    pub const NONE: Self = Self {
        last: None,
        #[cfg(feature = "tracker")]
        batch: None,
    };

    fn repeat(&self, packet: &Packet) -> Option<Result<(), Refusal>> {
        self.last.filter(|&(checksum, _)| checksum == packet.checksum).map(|(_, result)| result)
    }

    #[inline(never)]
    fn answer(&mut self, packet: &Packet, day: &mut Day, board: &mut impl Board) {
        let (sequence, checksum, repeat) = (packet.sequence, packet.checksum, self.repeat(packet));
        match &packet.request() {
            Ok(Request::Hello) => {
                // A host that starts afresh may reuse the sequence number of the last.
                self.last = None;
                send_info(day, board, sequence);
            }
            Ok(Request::Rules) => send_rules(day.limits, board, sequence),
            Ok(Request::About) => send_about(day, board, sequence),
            Ok(Request::Best) => send_outcome(day, board, sequence),
            #[cfg(feature = "tracker")]
            Ok(Request::Recall(item)) => tracking::send_record(day, board, sequence, *item),
            #[cfg(feature = "tracker")]
            Ok(Request::Readings(bytes)) => match repeat {
                Some(result) => tracking::answer_readings(day, board, sequence, result),
                None => self.batch = Some(tracking::Batch { sequence, checksum, unread: packet.position_of(bytes) }),
            },
            #[cfg(feature = "office")]
            Ok(Request::Manifest(part)) => {
                // What follows it is no repeat of what came before.
                self.last = None;
                day.receive_part(part, board, sequence);
            }
            #[cfg(feature = "office")]
            Ok(Request::Status) => day.send_status(board, sequence),
            #[cfg(feature = "office")]
            Ok(Request::Stop(customer)) => day.send_stop(*customer, board, sequence),
            Ok(Request::Cancel) => {
                day.stop(board);
                send_outcome(day, board, sequence);
            }
            request => {
                let carry_out = || day.carry_out(request.as_ref().map_err(|&refusal| refusal)?, board);
                let result = repeat.unwrap_or_else(carry_out);
                self.last = Some((checksum, result));
                send_result(board, sequence, result);
            }
        }
    }
}

impl Day<'_> {
    fn carry_out(&mut self, request: &Request, board: &mut impl Board) -> Result<(), Refusal> {
        let result = match *request {
            Request::Begin { shape, weighting, driving_weight } => {
                self.begin(Header { shape, weighting, driving_weight, rules: Rules::NONE }, board)
            }
            Request::BeginWithRules { mut header } => self.begin(Header::read(2, &mut header)?, board),
            Request::Records { first, bytes } => self.read_records(first, bytes),
            Request::Commit | Request::CommitAs { .. } if !self.has_every_record() => Err(Refusal::OutOfOrder),
            Request::Commit => self.adopt(None, board.storage()),
            Request::CommitAs { id } => self.adopt(Some(id), board.storage()),
            _ => {
                // The host has given up any upload.
                self.abandon(board.storage());
                return self.carry_out_on_the_day(request, board);
            }
        };
        if let Err(Refusal::Input(_)) = result {
            self.abandon(board.storage());
        }
        result
    }

    fn carry_out_on_the_day(&mut self, request: &Request, board: &mut impl Board) -> Result<(), Refusal> {
        match *request {
            Request::Route { vehicle, stops } => self.change_and_save(board, &mut |view, progress| {
                let mut route = Route::new();
                read_route(stops, &mut route)?;
                Ok(progress.receive_route(view, vehicle, &route)?)
            }),
            Request::Solve(ref settings) => self.solve(settings, board),
            Request::Drive { vehicle, ref settings, min_gain_percent } => {
                self.drive(vehicle, settings, min_gain_percent, board)
            }
            Request::EndDrive => self.end_drive(board),
            Request::Report { now, ref update, more_follows } => self.take_news(now, update, more_follows, board),
            #[cfg(feature = "tracker")]
            Request::Place { number, position } => self.set_place(number, position, board),
            #[cfg(feature = "tracker")]
            Request::Track(ref setup) => self.track(setup, board),
            _ => Err(Refusal::UnknownMessage),
        }
    }
}

// Each reply is made in a function of its own, so that it is not on the stack while a request is carried out.

#[inline(never)]
pub(super) fn send_result(board: &mut impl Board, sequence: u8, result: Result<(), Refusal>) {
    send(board, sequence, &result.map_or_else(Reply::Refused, |()| Reply::Done));
}

#[inline(never)]
pub(super) fn send_info(day: &Day, board: &mut impl Board, sequence: u8) {
    let algorithms =
        Algorithm::ALL.iter().filter(|algorithm| algorithm.is_built()).map(|&algorithm| 1 << algorithm as u32).sum();
    let info = Info { limits: day.limits.without_rules(), events: EVENTS as u8, has_day: day.is_loaded(), algorithms };
    send(board, sequence, &Reply::Info(info));
}

#[inline(never)]
fn send_rules(limits: Shape, board: &mut impl Board, sequence: u8) {
    let Shape { depots, windows, breaks, has_distances, .. } = limits;
    let mut rules = Rules::NONE;
    Rules::BUILT.iter().for_each(|rule| rules.note(rule, limits.has_room_for(rule)));
    let has_tracker = cfg!(feature = "tracker");
    send(board, sequence, &Reply::Rules(Capabilities { rules, depots, windows, breaks, has_distances, has_tracker }));
}

#[inline(never)]
pub(super) fn send(board: &mut impl Board, sequence: u8, reply: &Reply) {
    if let Some(frame) = Frame::reply(sequence, reply) {
        board.send(frame.bytes());
    }
}

#[inline(never)]
pub(super) fn send_outcome(day: &mut Day, board: &mut impl Board, sequence: u8) {
    let mut routes = RouteBytes::new();
    let mut outcome = day.outcome(&mut routes);
    if !outcome.searching {
        outcome.stack_bytes = board.stack_bytes();
    }
    send(board, sequence, &Reply::Outcome(outcome));
}

#[inline(never)]
fn send_about(day: &Day, board: &mut impl Board, sequence: u8) {
    let mut served = RouteBytes::new();
    let about = day.about(board, &mut served);
    send(board, sequence, &Reply::About(about));
}
