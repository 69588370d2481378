//! One day in memory. It is always what the store has: a change is written there, and then read back.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use freshroute_planner::{Day, Export, Format, Input, Plan, Playback, Reader, Warning};

use super::incidents::Proposal;
use super::{Office, lock, road};
use crate::failure::{Failure, Result, without_its_file};
use crate::store::{Document, NewVersion, Record, Store, Version};

/// So many forms of a day are kept, so that an undo seldom has to time its legs again.
const KEPT_DOCUMENTS: usize = 4;

pub struct Desk {
    pub id: i64,
    shown: Mutex<Arc<Snapshot>>,
    /// Held for the whole of a change.
    drawer: Mutex<Drawer>,
}

#[derive(Default)]
pub(super) struct Drawer {
    /// By document, the latest last.
    days: Vec<(i64, Noted)>,
    pub proposal: Option<Proposal>,
    /// With the revision of the day that it plays.
    pub playback: Option<(i64, Playback)>,
}

/// A day, with the warnings from the files that it was first read from. It does not give those again.
#[derive(Clone)]
pub struct Noted {
    pub day: Day,
    pub notes: Arc<[String]>,
}

/// A day as it is at one moment.
pub struct Snapshot {
    /// No other has the same.
    pub serial: u64,
    pub revision: i64,
    pub version: Version,
    /// The label of the version after it.
    pub redo: Option<String>,
    pub notes: Arc<[String]>,
    /// As it was decided.
    pub plan: Plan,
    /// The same, brought up to the trucks' last statuses.
    pub standing: Plan,
    pub statuses: Vec<Input>,
    /// Why those are not taken in.
    pub fault: Option<String>,
    /// On a simulated day: its time, and whether every truck is done.
    pub playing: Option<(f64, bool)>,
}

pub(super) fn text_of(result: &impl Export) -> Result<String> {
    String::from_utf8(result.render(Format::Json)?).map_err(Failure::broken)
}

impl Noted {
    pub fn warnings(&self, own: &[Warning]) -> Vec<String> {
        self.notes.iter().cloned().chain(own.iter().map(without_its_file)).collect()
    }

    pub(super) fn document(&self) -> Result<Document> {
        let (day, date) = (&self.day, self.day.keys()["date"].as_str().map(String::from));
        Ok(Document {
            name: day.name().into(),
            date,
            json: text_of(&day.without_roads()?)?,
            notes: self.warnings(day.warnings()),
        })
    }
}

impl Snapshot {
    pub fn noted(&self) -> Noted {
        Noted { day: self.plan.day().clone(), notes: Arc::clone(&self.notes) }
    }

    pub fn is_closed(&self) -> bool {
        self.version.result.is_some()
    }
}

impl NewVersion {
    /// Without a document.
    pub(super) fn of(label: String, plan: &Plan) -> Result<Self> {
        let brief = String::from_utf8(Input::from(plan).to_bytes()?).map_err(Failure::broken)?;
        Ok(Self {
            label,
            document: None,
            plan: brief,
            now: plan.now(),
            calls: serde_json::to_string(&plan.calls())?,
            result: None,
        })
    }
}

impl Version {
    pub(super) fn plan_on(&self, day: &Day) -> Result<Plan> {
        Ok(day.check(Input::bytes("the stored plan", self.plan.clone()))?)
    }
}

impl Drawer {
    pub fn day(&mut self, office: &Office, id: i64, document: i64) -> Result<Noted> {
        let known = self.days.iter().position(|known| known.0 == document).map(|position| self.days.remove(position).1);
        let noted = known.map_or_else(|| read(office, id, document), Ok)?;
        self.keep(document, noted.clone());
        Ok(noted)
    }

    fn keep(&mut self, document: i64, noted: Noted) {
        self.days.push((document, noted));
        self.days.drain(..self.days.len().saturating_sub(KEPT_DOCUMENTS));
    }

    /// The day as the store has it. `new` is that of its version's document, where the caller has just stored that.
    fn snapshot(&mut self, office: &Office, id: i64, new: Option<Noted>) -> Result<Snapshot> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (store, row) = (&office.store, office.store.day(id)?);
        let version = store.version(id, row.head)?.ok_or_else(|| Failure::broken("the store has lost a version"))?;
        new.into_iter().for_each(|noted| self.keep(version.document, noted));
        let Noted { day, notes } = self.day(office, id, version.document)?;
        let plan = version.plan_on(&day)?;
        let played = row.clock.map(|clock| self.playback_at(store, id, &day, clock));
        let (statuses, playing, fault) = match played {
            Some(Ok(trucks)) => (trucks.statuses(), Some((trucks.now(), trucks.is_over())), None),
            Some(Err(fault)) => (Vec::new(), row.clock.map(|clock| (clock, true)), Some(fault.message)),
            None => (
                store
                    .records(id, Record::Status)?
                    .into_iter()
                    .map(|(truck, bytes)| Input::bytes(truck, bytes))
                    .collect(),
                None,
                None,
            ),
        };
        let standing = if version.result.is_some() {
            Ok(plan.clone())
        } else {
            road::standing(&plan, &statuses, playing.map(|(now, _)| now))
        };
        Ok(Snapshot {
            serial: SERIAL.fetch_add(1, Ordering::Relaxed),
            revision: row.revision,
            redo: store.version(id, row.head + 1)?.map(|next| next.label),
            fault: fault.or(standing.as_ref().err().map(|fault| fault.message.clone())),
            standing: standing.unwrap_or_else(|_| plan.clone()),
            version,
            notes,
            plan,
            statuses,
            playing,
        })
    }
}

fn read(office: &Office, id: i64, document: i64) -> Result<Noted> {
    let Document { json, notes, .. } = office.store.document(document)?;
    let input = Input::bytes("the day", json);
    let day = match office.store.day(id)?.roads {
        Some(origin) => {
            let roads = office.roads_again(&origin)?;
            office.run("Reading the map", None, |work| {
                Ok(Reader::new().roads(roads.monitor(work.clone())).read(input)?)
            })?
        }
        None => Day::read(input)?,
    };
    let said_again = Vec::from_iter(day.warnings().iter().map(without_its_file));
    Ok(Noted { notes: notes.into_iter().filter(|note| !said_again.contains(note)).collect(), day })
}

impl Desk {
    pub(super) fn open(office: &Office, id: i64, new: Option<Noted>) -> Result<Self> {
        let mut drawer = Drawer::default();
        Ok(Self { id, shown: Mutex::new(Arc::new(drawer.snapshot(office, id, new)?)), drawer: Mutex::new(drawer) })
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&lock(&self.shown))
    }

    /// Waits for any other change to end.
    pub(super) fn begin<'a>(&'a self, office: &'a Office) -> Sitting<'a> {
        let drawer = lock(&self.drawer);
        Sitting { office, desk: self, shown: self.snapshot(), drawer }
    }

    /// The same for a change that a page asks for, which has seen this `revision`.
    pub(super) fn begin_at<'a>(&'a self, office: &'a Office, revision: i64) -> Result<Sitting<'a>> {
        office.refuse_if_busy(self.id)?;
        Some(self.begin(office)).filter(|sitting| sitting.shown.revision == revision).ok_or_else(Store::outdated)
    }
}

/// One change to a day, from its start to its end.
pub(super) struct Sitting<'a> {
    pub office: &'a Office,
    pub desk: &'a Desk,
    pub shown: Arc<Snapshot>,
    pub drawer: MutexGuard<'a, Drawer>,
}

impl Sitting<'_> {
    pub fn require_open(&self) -> Result<()> {
        if self.shown.is_closed() {
            Err(Failure::refused("The day is closed. Reopen it to change it."))
        } else {
            Ok(())
        }
    }

    /// `day` is that of the plan, where it is not the one that is shown.
    pub fn commit(&mut self, version: NewVersion, day: Option<&Day>) -> Result<()> {
        self.require_open()?;
        let noted = day.map(|day| Noted { day: day.clone(), ..self.shown.noted() });
        let version = NewVersion { document: noted.as_ref().map(Noted::document).transpose()?, ..version };
        self.office.store.add_version(self.desk.id, self.shown.revision, &version)?;
        self.show(noted)
    }

    /// -1 is an undo, and 1 a redo.
    pub fn step(&mut self, steps: i64) -> Result<()> {
        let (store, id) = (&self.office.store, self.desk.id);
        let target = store.version(id, self.shown.version.number + steps)?;
        let target = target.ok_or_else(|| {
            Failure::refused(if steps < 0 { "There is nothing to undo." } else { "There is nothing to redo." })
        })?;
        let plan = target.plan_on(&self.drawer.day(self.office, id, target.document)?.day)?;
        let is_past_the_trucks =
            self.shown.playing.is_none() && self.shown.fault.is_none() && plan.sightings(&self.shown.statuses).is_err();
        if is_past_the_trucks {
            return Err(Failure::refused(
                "The trucks follow this plan already, so it cannot be undone. Change it, or report what has happened.",
            ));
        }
        store.step(id, self.shown.revision, steps)?;
        self.show(None)
    }

    /// Reads the day back from the store.
    pub fn show(&mut self, new: Option<Noted>) -> Result<()> {
        self.shown = Arc::new(self.drawer.snapshot(self.office, self.desk.id, new)?);
        *lock(&self.desk.shown) = Arc::clone(&self.shown);
        Ok(())
    }
}
