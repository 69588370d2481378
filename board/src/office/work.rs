//! The one slow job that may run at a time, which the page follows and can stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use freshroute_planner::{Monitor, Plan, Progress};

use super::{Office, lock};
use crate::failure::{Failure, Result};

pub struct Work {
    pub label: &'static str,
    /// That which is searched. Stopping a search keeps what it has found.
    pub day: Option<i64>,
    progress: Mutex<Option<Progress>>,
    is_stopped: AtomicBool,
    /// The best plan so far, and how many there have been.
    draft: Mutex<Option<(Plan, u64)>>,
}

impl Work {
    pub fn progress(&self) -> Option<Progress> {
        *lock(&self.progress)
    }

    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    pub fn draft(&self) -> Option<(Plan, u64)> {
        lock(&self.draft).clone()
    }

    pub(super) fn show(&self, plan: Plan) {
        let mut draft = lock(&self.draft);
        *draft = Some((plan, draft.as_ref().map_or(1, |(_, count)| count + 1)));
    }
}

impl Monitor for Work {
    fn progress(&self, progress: &Progress) {
        *lock(&self.progress) = Some(*progress);
    }

    fn should_stop(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }
}

/// Ends the job however it ends.
struct Running<'a>(&'a Office);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        *lock(&self.0.work) = None;
    }
}

impl Office {
    pub fn work(&self) -> Option<Arc<Work>> {
        lock(&self.work).clone()
    }

    /// For a day that is being searched.
    pub(super) fn refuse_if_busy(&self, day: i64) -> Result<()> {
        self.work().filter(|work| work.day == Some(day)).map_or(Ok(()), |work| Err(busy(&work)))
    }

    /// A search is of a day. Any other job is the reading of one.
    pub(super) fn run<T>(
        &self,
        label: &'static str,
        searched: Option<i64>,
        job: impl FnOnce(&Arc<Work>) -> Result<T>,
    ) -> Result<T> {
        let (progress, is_stopped, draft) = Default::default();
        let work = Arc::new(Work { label, day: searched, progress, is_stopped, draft });
        match &mut *lock(&self.work) {
            Some(other) => return Err(busy(other)),
            none => *none = Some(Arc::clone(&work)),
        }
        let _running = Running(self);
        job(&work)
    }
}

fn busy(work: &Work) -> Failure {
    Failure::refused(format!("The board is busy: {}. Wait for that, or press Stop.", work.label.to_lowercase()))
}
