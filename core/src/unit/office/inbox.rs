//! The office's messages on the serial line. A manifest's parts are gathered in the search's workspace, so that the day is
//! left alone until all of it has come.

use crate::error::{Error, Field};
use crate::memory::Memory;
use crate::office::{Source, Verdict};
use crate::protocol::{PART_SIZE, Part, Refusal, Reply};
use crate::unit::board::Board;
use crate::unit::day::Day;
use crate::unit::line::{send, send_result};

/// For so long after a part has come, the tracker starts no search.
const PATIENCE_SECONDS: u32 = 30;

pub(in crate::unit) struct Inbox {
    /// The checksum of the manifest that is coming, or that came last.
    id: u32,
    received: u32,
    /// By the tracker's clock.
    last_part: u32,
    verdict: Option<Result<Verdict, Refusal>>,
}

impl Inbox {
    pub const EMPTY: Self = Self { id: 0, received: 0, last_part: 0, verdict: None };

    pub fn is_filling(&self, now: u32) -> bool {
        self.received > 0 && now.abs_diff(self.last_part) < PATIENCE_SECONDS
    }

    /// The workspace is needed.
    pub fn give_way(&mut self) {
        self.received = 0;
    }
}

impl Source for Memory<'_> {
    fn fill(&mut self, offset: usize, bytes: &mut [u8]) -> bool {
        (offset..).zip(bytes).all(|(offset, byte)| self.change_byte(offset, |own| *byte = *own))
    }
}

impl Day<'_> {
    #[inline(never)]
    pub fn receive_part(&mut self, part: &Part, board: &mut impl Board, sequence: u8) {
        let inbox = &mut self.inbox;
        if inbox.id != part.id || (part.offset == 0 && inbox.verdict.is_some()) {
            *inbox = Inbox { id: part.id, ..Inbox::EMPTY };
        }
        if inbox.verdict.is_none() && part.offset == inbox.received {
            self.inbox.verdict = self.gather(part, board);
        }
        let reply = self.inbox.verdict.map(|verdict| verdict.map_or_else(Reply::Refused, Reply::Verdict));
        send(board, sequence, &reply.unwrap_or(Reply::Received(self.inbox.received)));
    }

    /// Returns what became of the manifest, once that is known.
    fn gather(&mut self, part: &Part, board: &mut impl Board) -> Option<Result<Verdict, Refusal>> {
        self.stop(board);
        let limit = self.workspace.footprint().bytes() as u32;
        if part.total > limit {
            return Some(Err(Error::TooMany { field: Field::Travel, needed: part.total, limit }.into()));
        }
        for (offset, &byte) in (part.offset..part.total).zip(part.bytes) {
            self.workspace.change_byte(offset as usize, |own| *own = byte);
            (self.inbox.received, self.inbox.last_part) = (offset + 1, self.tracker.now());
        }
        (self.inbox.received >= part.total).then(|| {
            let mut gathered = core::mem::replace(&mut self.workspace, Memory::none());
            let verdict = self.take_manifest(part.total as usize, &mut gathered, board);
            (self.workspace, self.inbox.received) = (gathered, 0);
            verdict
        })
    }

    /// All its parts at once, so that they are of one moment.
    #[inline(never)]
    pub fn send_status(&mut self, board: &mut impl Board, sequence: u8) {
        let (mut total, mut id) = (0, 0);
        let measured = self.write_status(&mut |bytes| {
            total += bytes.len() as u32;
            id = bytes.last_chunk().map_or(id, |&checksum| u32::from_le_bytes(checksum));
        });
        if measured.is_err() {
            return send_result(board, sequence, measured);
        }
        let (mut part, mut offset) = (heapless::Vec::<u8, PART_SIZE>::new(), 0);
        let _ = self.write_status(&mut |bytes| {
            for &byte in bytes {
                let _ = part.push(byte);
                if part.is_full() || offset + part.len() as u32 == total {
                    send(board, sequence, &Reply::Status(Part { id, total, offset, bytes: &part }));
                    offset += part.len() as u32;
                    part.clear();
                }
            }
        });
    }

    #[inline(never)]
    pub fn send_stop(&self, customer: u8, board: &mut impl Board, sequence: u8) {
        send(board, sequence, &Reply::Stop(self.stop_of(customer.into())));
    }
}
