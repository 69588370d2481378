//! The day that a unit holds, in memory and in storage.

use super::job::Job;
use super::progress::Progress;
use super::store::{Storage, Store};
use crate::memory::Memory;
use crate::problem::Shape;
use crate::problem::survey::Traits;
use crate::problem::tables::{Header, Tables};
use crate::protocol::Outcome;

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
}

impl<'a> Day<'a> {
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
        let restored = self.store.load(storage, self.limits, self.tables.reborrow(), &mut self.progress);
        self.work.saved = restored.is_some();
        self.content = restored.map_or(Content::Nothing, |(header, traits)| Content::Whole(header, traits));
    }

    #[inline(never)]
    pub fn save(&mut self, storage: &mut impl Storage) {
        if let Content::Whole(header, _) = self.content {
            self.work.saved =
                self.store.save(storage, &Tables::cut(header, self.tables.reborrow()), &self.progress).is_ok();
        }
    }

    pub fn is_loaded(&self) -> bool {
        matches!(self.content, Content::Whole(..))
    }

    pub fn is_searching(&self) -> bool {
        self.job.is_some()
    }
}
