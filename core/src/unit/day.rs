//! The day that a unit holds, in memory and in storage.

use super::job::Job;
use super::progress::Progress;
use super::store::{Storage, Store};
use crate::memory::Memory;
use crate::problem::Shape;
use crate::problem::survey::Traits;
use crate::problem::tables::{Header, Tables};
use crate::protocol::Outcome;
#[cfg(feature = "tracker")]
use crate::track::{Question, Tracker};

/// What keeps notes beside the progress, borrowed apart from the day's other fields.
#[cfg(feature = "tracker")]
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

/// What the tables hold.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Nothing,
    /// This many records of a new day. There is room for one matrix only, so the old day is gone from memory.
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
    pub question: Option<Question>,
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
            question: None,
        }
    }

    pub fn start(&mut self, limits: Shape, tables: Memory<'a>, workspace: Memory<'a>, storage: &mut impl Storage) {
        (self.limits, self.tables, self.workspace) = (limits, tables, workspace);
        (self.job, self.work) = (None, Outcome::NONE);
        self.progress.clear();
        self.restore(storage);
    }

    /// Where nothing is stored, the plan stays, though its day is gone.
    #[inline(never)]
    pub fn restore(&mut self, storage: &mut impl Storage) {
        let restored = self.store.load(storage, self.limits, self.tables.reborrow(), &mut self.progress, notes!(self));
        self.work.saved = restored.is_some();
        self.content = restored.map_or(Content::Nothing, |(header, traits)| Content::Whole(header, traits));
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
            self.work.saved = self.store.save(storage, &tables, &self.progress, has_new_progress, notes!(self)).is_ok();
        }
    }

    pub fn is_loaded(&self) -> bool {
        matches!(self.content, Content::Whole(..))
    }

    pub fn is_searching(&self) -> bool {
        self.job.is_some()
    }
}
