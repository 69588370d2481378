//! Who a manifest's customers are, and what the unit knows of them beside the tracker.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use crate::format::{Malformed, put, take};
use crate::office::{Handover, Id, Label, Stop};
use crate::problem::view::View;
use crate::unit::routes::CUSTOMERS;
use crate::unit::store::Notes;

/// With a manifest's own, it makes the most stops in a truck's day.
pub(super) const MOST_EARLIER: usize = 96;

// A note's first byte, after those of the tracker.
const LABEL: u8 = 16;
const STOP: u8 = 17;
const EARLIER: u8 = 18;
const STRAY: u8 = 19;

/// A delivery with its trip. The order of the fields is the stored form.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Earlier {
    pub trip: u8,
    pub departed: u32,
    pub handover: Handover,
}

/// A bit for each customer. The order of the fields is the stored form.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Marks {
    /// Their goods were aboard on that trip, whether or not the route still has them.
    pub loaded: u64,
    pub trip: u16,
    pub refused: u64,
}

pub(in crate::unit) struct Roll {
    /// `None` where the day did not come as a manifest.
    pub(super) label: Option<Label>,
    /// By customer, from 1.
    pub(super) stops: Vec<Stop, CUSTOMERS>,
    pub(super) marks: Marks,
    /// The deliveries to customers whom a revision has left out.
    pub(super) earlier: Vec<Earlier, MOST_EARLIER>,
    /// The stops that a revision has left out, though their goods were aboard on the trip of `marks`.
    pub(super) strays: Vec<Id, CUSTOMERS>,
    is_saved: bool,
}

impl Marks {
    pub const NONE: Self = Self { loaded: 0, trip: 0, refused: 0 };
}

impl Roll {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            label: None,
            stops: Vec::new(),
            marks: Marks::NONE,
            earlier: Vec::new(),
            strays: Vec::new(),
            is_saved: true,
        }
    }

    pub fn clear(&mut self) {
        self.is_saved &= self.label.take().is_none();
        self.marks = Marks::NONE;
        self.stops.clear();
        self.earlier.clear();
        self.strays.clear();
    }

    pub(super) fn id(&self, customer: u16) -> Id {
        self.stops.get(usize::from(customer).wrapping_sub(1)).map_or(Id::default(), |stop| stop.id)
    }

    fn read_note(&mut self, bytes: &mut &[u8]) -> Result<(), Malformed> {
        match take(bytes)? {
            LABEL => {
                self.clear();
                (self.label, self.marks) = take(bytes)?;
            }
            STOP => self.stops.push(take(bytes)?).map_err(|_| Malformed)?,
            EARLIER => self.earlier.push(take(bytes)?).map_err(|_| Malformed)?,
            STRAY => self.strays.push(take(bytes)?).map_err(|_| Malformed)?,
            _ => {}
        }
        Ok(())
    }
}

/// A manifest starts a slot, so all that can change within one is that the unit no longer follows it.
impl Notes for Roll {
    fn write(&self, all: bool, buffer: &mut [u8], write: &mut dyn FnMut(&[u8])) {
        if if all { self.label.is_some() } else { !self.is_saved } {
            write(put(&(LABEL, self.label, self.marks), buffer));
            self.stops.iter().for_each(|stop| write(put(&(STOP, stop), buffer)));
            self.earlier.iter().for_each(|earlier| write(put(&(EARLIER, earlier), buffer)));
            self.strays.iter().for_each(|id| write(put(&(STRAY, id), buffer)));
        }
    }

    fn mark_saved(&mut self) {
        self.is_saved = true;
    }

    fn read(&mut self, _: &View, note: Option<&[u8]>) {
        if note.is_none_or(|mut note| self.read_note(&mut note).is_err()) {
            self.clear();
        }
        self.is_saved = true;
    }
}
