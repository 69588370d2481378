//! What the dispatcher can do, apart from how it is asked for or shown.

mod calls;
mod certificates;
mod changes;
mod closing;
mod desk;
mod hand_outs;
mod incidents;
mod intake;
mod report;
mod road;
mod work;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use freshroute_planner::{Broker, Input, Reader};

use crate::failure::Result;
use crate::store::Store;
pub use changes::{Change, Move};
pub use closing::DayResult;
pub use desk::{Desk, Snapshot};
pub use incidents::{Choices, Incident};
pub use intake::Source;
pub use report::Range;
pub use work::Work;

/// So many days stay in memory.
const OPEN_DAYS: usize = 4;

/// What the command line gives.
#[derive(Default)]
pub struct Settings {
    /// For new days. It has none of the files below.
    pub reader: Reader,
    pub fleet: Option<Input>,
    pub customers: Option<Input>,
    /// A map's path, or a routing server's address.
    pub roads: Option<PathBuf>,
    pub roads_cache: Option<PathBuf>,
    pub broker: Option<Broker>,
}

pub struct Office {
    pub store: Store,
    pub settings: Settings,
    /// The one that was used last comes last.
    desks: Mutex<Vec<Arc<Desk>>>,
    /// Held while a day is read from the store, so that it is read once.
    opening: Mutex<()>,
    work: Mutex<Option<Arc<Work>>>,
    /// Of the days that have been sent: why their statuses cannot be read.
    broker_faults: Mutex<HashMap<i64, String>>,
}

/// A panic leaves nothing half done, since each change is one transaction and one assignment.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Office {
    pub fn new(store: Store, settings: Settings) -> Self {
        Self {
            store,
            settings,
            desks: Mutex::default(),
            opening: Mutex::default(),
            work: Mutex::default(),
            broker_faults: Mutex::default(),
        }
    }

    /// `None` where the day is not in memory.
    pub fn open_desk(&self, day: i64) -> Option<Arc<Desk>> {
        let mut desks = lock(&self.desks);
        let position = desks.iter().position(|desk| desk.id == day)?;
        desks[position..].rotate_left(1);
        desks.last().cloned()
    }

    pub fn desk(&self, day: i64) -> Result<Arc<Desk>> {
        if let Some(desk) = self.open_desk(day) {
            return Ok(desk);
        }
        let _alone = lock(&self.opening);
        self.open_desk(day).map_or_else(|| Ok(self.keep(Desk::open(self, day, None)?)), Ok)
    }

    fn keep(&self, desk: Desk) -> Arc<Desk> {
        let (mut desks, desk) = (lock(&self.desks), Arc::new(desk));
        // One that is in use stays, or a second desk of its day could be opened.
        let idle = desks.iter().position(|desk| Arc::strong_count(desk) == 1).filter(|_| desks.len() >= OPEN_DAYS);
        idle.into_iter().for_each(|idle| drop(desks.remove(idle)));
        desks.push(Arc::clone(&desk));
        desk
    }

    pub fn delete(&self, day: i64) -> Result<()> {
        self.store.delete_day(day)?;
        lock(&self.desks).retain(|desk| desk.id != day);
        Ok(())
    }
}
