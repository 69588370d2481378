//! Handing a unit a manifest, and reading its status.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use freshroute_core::office::{Label, Stop, Verdict};
use freshroute_core::protocol::{PART_SIZE, Part, Refusal, Reply, Request};
use freshroute_core::{Error, Field};

use super::Session;
use super::link::explain;
use crate::model::{TruckStatus, unreadable};

/// So many parts are under way before the first is answered.
const PARTS_AHEAD: usize = 8;
/// How often a unit may forget the parts that it had, as it does when it restarts.
const RESTARTS: usize = 5;
/// A unit writes no status during a search, and none of its own takes this long.
const LONGEST_SEARCH: Duration = Duration::from_secs(30);
const NO_OFFICE: &str = "the unit's firmware knows no manifests; give it the build \"truck\" of this release";

/// What a unit answers when it is asked for its status.
pub enum Standing {
    Status(Vec<u8>),
    /// It follows no manifest.
    Nothing,
    /// Its firmware has none.
    Unable,
}

impl Standing {
    pub fn bytes(self) -> Result<Option<Vec<u8>>> {
        match self {
            Self::Status(bytes) => Ok(Some(bytes)),
            Self::Nothing => Ok(None),
            Self::Unable => bail!(NO_OFFICE),
        }
    }

    /// Of the manifest that the unit follows.
    pub fn label(&self) -> Option<Label> {
        let Self::Status(bytes) = self else { return None };
        TruckStatus::head_of(bytes).ok().map(|head| head.label)
    }
}

impl Session {
    /// Like [`Self::offer`], and ends a day that came from no manifest.
    pub fn send(&mut self, manifest: &[u8]) -> Result<Result<Verdict>> {
        if self.status()?.bytes()?.is_none() {
            self.end_day()?;
        }
        self.offer(manifest)
    }

    /// The outer error is the line's, and the inner one the unit's refusal.
    pub fn offer(&mut self, manifest: &[u8]) -> Result<Result<Verdict>> {
        let label = match Label::of_manifest(manifest) {
            Ok(label) => label,
            Err(error) => return Ok(Err(unreadable(error, "manifest"))),
        };
        let (id, total) = (manifest.last_chunk().map_or(0, |&end| u32::from_le_bytes(end)), manifest.len());
        let read = |reply: Reply| match reply {
            Reply::Received(count) => Some(Ok(count as usize)),
            Reply::Verdict(verdict) => Some(Err(Ok(verdict))),
            Reply::Refused(refusal) => Some(Err(Err(refusal))),
            _ => None,
        };
        let (mut received, mut sent, mut restarts, mut patience) = (0, 0, 0, self.link.begin());
        let verdict = loop {
            while sent < total.min(received + PARTS_AHEAD * PART_SIZE) {
                let bytes = &manifest[sent..total.min(sent + PART_SIZE)];
                self.link.send(&Request::Manifest(Part { id, total: total as u32, offset: sent as u32, bytes }))?;
                sent += bytes.len();
            }
            match self.link.hear(&mut patience, &read)? {
                Some(Err(verdict)) => break verdict,
                Some(Ok(count)) if count > received => (received, patience) = (count, self.link.patience()),
                Some(Ok(count)) if count < received && restarts < RESTARTS => {
                    (received, sent, restarts) = (count, count, restarts + 1)
                }
                Some(Ok(_)) => {}
                None => sent = received,
            }
        };
        Ok(match verdict {
            Ok(verdict) => Ok(verdict),
            Err(Refusal::OtherTruck) => {
                let own = self.status()?.label().map_or(String::new(), |own| own.name.as_str().into());
                Err(anyhow!(
                    "it is for {}, and the unit follows the day of {own}; if it has changed trucks, `end_day` first",
                    label.name.as_str()
                ))
            }
            Err(Refusal::CannotWait) => Err(anyhow!(
                "it is for a later date, and the unit has no storage to keep it in; send it on that date, after `end_day`"
            )),
            Err(Refusal::UnknownMessage | Refusal::UnknownVersion(_)) => Err(anyhow!(NO_OFFICE)),
            Err(Refusal::Input(Error::TooMany { field: Field::Travel, needed, limit })) => Err(anyhow!(
                "it has {needed} bytes, and the unit's line takes up to {limit}; give the truck fewer stops"
            )),
            Err(refusal) => Err(explain(refusal)),
        })
    }

    pub fn status(&mut self) -> Result<Standing> {
        let (gathered, began) = (RefCell::new((0, Vec::new())), Instant::now());
        let read = |reply: Reply| match reply {
            Reply::Status(part) => {
                let (id, bytes) = &mut *gathered.borrow_mut();
                if part.offset == 0 && part.id != *id {
                    (*id, *bytes) = (part.id, Vec::new());
                }
                bytes.extend(if (part.id, part.offset as usize) == (*id, bytes.len()) { part.bytes } else { &[] });
                (part.id == *id && bytes.len() == part.total as usize).then(|| Some(Standing::Status(bytes.clone())))
            }
            Reply::Refused(Refusal::NoDay) => Some(Some(Standing::Nothing)),
            Reply::Refused(Refusal::UnknownMessage | Refusal::UnknownVersion(_)) => Some(Some(Standing::Unable)),
            Reply::Refused(Refusal::OutOfOrder) => Some(None),
            _ => None,
        };
        while began.elapsed() < LONGEST_SEARCH && !self.link.monitor.should_stop() {
            match self.link.ask(&Request::Status, read)? {
                Some(standing) => return Ok(standing),
                None => self.link.wait_for_news(Duration::from_millis(200))?,
            }
        }
        bail!("the unit is busy with a search; ask again later")
    }

    /// The customers of the manifest that it follows, from 1.
    pub(super) fn stops(&mut self) -> Result<Vec<Stop>> {
        let read = |reply: Reply| if let Reply::Stop(stop) = reply { Some(stop) } else { None };
        (1..=u8::MAX).map_while(|customer| self.link.ask(&Request::Stop(customer), read).transpose()).collect()
    }

    /// Has it forget its drive and its records. A manifest that was waiting becomes its day.
    pub fn end_day(&mut self) -> Result<()> {
        self.note_what_is_erased()?;
        self.link.ask(&Request::EndDrive, |reply| {
            matches!(reply, Reply::Done | Reply::Refused(Refusal::NoDay)).then_some(())
        })
    }

    /// The same, and it forgets a manifest that was waiting too, so that it takes any truck's.
    pub fn clear(&mut self) -> Result<()> {
        self.end_day()?;
        if self.status()?.label().is_some() { self.end_day() } else { Ok(()) }
    }
}
