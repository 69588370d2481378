//! The day that a unit holds, in memory and in storage.

use super::board::Board;
use super::job::Job;
#[cfg(feature = "office")]
use super::office::{Inbox, Roll, Waiting};
use super::progress::Progress;
use super::routes::{RouteBytes, append};
use super::store::{Storage, Store};
#[cfg(feature = "tracker")]
use super::tracking::Backlog;
use crate::memory::Memory;
use crate::problem::Shape;
use crate::problem::survey::Traits;
use crate::problem::tables::{Header, Tables};
use crate::problem::view::View;
use crate::protocol::{About, Outcome, Refusal, Update};
#[cfg(feature = "tracker")]
use crate::track::{Concern, Tracker};

/// What keeps notes beside the progress, borrowed apart from the day's other fields.
#[cfg(feature = "office")]
macro_rules! notes {
    ($day:ident) => {
        &mut (&mut $day.tracker, &mut $day.roll)
    };
}
#[cfg(all(feature = "tracker", not(feature = "office")))]
macro_rules! notes {
    ($day:ident) => {
        &mut $day.tracker
    };
}
#[cfg(not(feature = "tracker"))]
macro_rules! notes {
    ($day:ident) => {
        &mut ()
    };
}

/// So that the answer fits a frame.
const MOST_VERSION_BYTES: usize = 64;

pub(super) type Change<'a> = dyn FnMut(&View, &mut Progress) -> Result<(), Refusal> + 'a;

/// What the tables hold.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Nothing,
    /// A new day, with so many of its records where it comes as those. There is room for one matrix only, so the old day is gone from memory.
    Uploading(Header, u32),
    Whole(Header, Traits),
}

pub(super) struct Day<'a> {
    pub limits: Shape,
    pub tables: Memory<'a>,
    pub workspace: Memory<'a>,
    pub content: Content,
    pub progress: Progress,
    pub job: Option<Job>,
    /// Of the running or the last search, without the routes.
    pub work: Outcome<'static>,
    pub store: Store,
    #[cfg(feature = "tracker")]
    pub tracker: Tracker,
    /// Where the running search is the tracker's.
    #[cfg(feature = "tracker")]
    pub concern: Option<Concern>,
    #[cfg(feature = "tracker")]
    pub backlog: Backlog,
    #[cfg(feature = "office")]
    pub roll: Roll,
    #[cfg(feature = "office")]
    pub inbox: Inbox,
    #[cfg(feature = "office")]
    pub waiting: Option<Waiting>,
}

impl<'a> Day<'a> {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            limits: Shape::new(0, 0, 0, 0),
            tables: Memory::none(),
            workspace: Memory::none(),
            content: Content::Nothing,
            progress: Progress::new(),
            job: None,
            work: Outcome::NONE,
            store: Store::new(),
            #[cfg(feature = "tracker")]
            tracker: Tracker::new(),
            #[cfg(feature = "tracker")]
            concern: None,
            #[cfg(feature = "tracker")]
            backlog: Backlog::new(),
            #[cfg(feature = "office")]
            roll: Roll::new(),
            #[cfg(feature = "office")]
            inbox: Inbox::EMPTY,
            #[cfg(feature = "office")]
            waiting: None,
        }
    }

    pub fn start(&mut self, limits: Shape, tables: Memory<'a>, workspace: Memory<'a>, storage: &mut impl Storage) {
        (self.limits, self.tables, self.workspace) = (limits, tables, workspace);
        (self.job, self.work, self.store) = (None, Outcome::NONE, Store::new());
        #[cfg(feature = "tracker")]
        self.concern.take();
        #[cfg(feature = "tracker")]
        self.backlog.clear();
        #[cfg(feature = "office")]
        self.inbox.give_way();
        self.progress.clear();
        self.restore(storage);
    }

    /// Where nothing is stored, the plan stays, though its day is gone.
    #[inline(never)]
    pub fn restore(&mut self, storage: &mut impl Storage) {
        let restored = self.store.load(storage, self.limits, self.tables.reborrow(), &mut self.progress, notes!(self));
        self.work.saved = restored.is_some();
        self.content = restored.map_or(Content::Nothing, |(header, traits)| Content::Whole(header, traits));
        #[cfg(feature = "office")]
        self.look_for_a_waiting_manifest(storage);
        #[cfg(feature = "tracker")]
        self.inform_tracker();
    }

    #[inline(never)]
    pub fn save(&mut self, storage: &mut impl Storage) {
        #[cfg(feature = "tracker")]
        self.inform_tracker();
        self.write(storage, true);
    }

    /// Without `has_new_progress`, only the notes need writing.
    #[inline(never)]
    pub fn write(&mut self, storage: &mut impl Storage, has_new_progress: bool) {
        if let Content::Whole(header, _) = self.content {
            let tables = Tables::cut(header, self.tables.reborrow());
            self.work.saved = self.store.save(storage, &tables, &self.progress, has_new_progress, notes!(self));
        }
        #[cfg(feature = "office")]
        self.waiting.take_if(|_| !self.store.may_have_parked);
    }

    /// Does `change` to the progress, after which no search has seen the plan.
    #[inline(never)]
    pub fn change(&mut self, change: &mut Change) -> Result<(), Refusal> {
        let Content::Whole(header, traits) = self.content else { return Err(Refusal::NoDay) };
        change(&View::new(&Tables::cut(header, self.tables.reborrow()), traits), &mut self.progress)?;
        (self.work.score, self.work.unchanged) = (None, None);
        Ok(())
    }

    pub fn note(&mut self, now: f32, update: &Update, more_follows: bool) -> Result<(), Refusal> {
        self.change(&mut |view, progress| progress.report(view, now, update, more_follows))
    }

    pub fn about<'s>(&self, board: &impl Board, served: &'s mut RouteBytes) -> About<'s> {
        let (has_day, version) = (self.is_loaded(), board.firmware_version());
        let situation = self.progress.journey.as_ref().filter(|_| has_day).map(|journey| journey.situation());
        append(served, situation.map_or(&[][..], |situation| situation.served).iter().map(|&stop| stop as u8));
        About {
            firmware: (0..=MOST_VERSION_BYTES).rev().find_map(|len| version.get(..len)).unwrap_or_default(),
            reset_cause: board.reset_cause(),
            has_day,
            day_id: self.store.day_id.filter(|_| has_day),
            vehicle: situation.map(|situation| situation.vehicle),
            now: situation.map(|situation| situation.now),
            served,
            saved: self.work.saved && has_day,
            bad_slots: self.store.bad_slots(),
            events: situation.map_or(0, |situation| situation.events.len() as u8),
        }
    }

    pub fn is_loaded(&self) -> bool {
        matches!(self.content, Content::Whole(..))
    }

    pub fn is_searching(&self) -> bool {
        self.job.is_some()
    }
}
