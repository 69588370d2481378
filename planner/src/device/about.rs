//! What a unit says of itself.

use anyhow::{Context, Result};
use freshroute_core::protocol::{Refusal, Reply, Request, ResetCause};

use super::Session;

/// [`freshroute_core::protocol::About`], owned.
#[derive(Clone, Debug)]
pub struct About {
    pub firmware: String,
    pub reset_cause: ResetCause,
    pub has_day: bool,
    pub day_id: Option<u32>,
    /// The clock time of the last report, during a drive.
    pub now: Option<f32>,
    pub served: Vec<u8>,
    pub saved: bool,
    pub bad_slots: u8,
    /// `None` where it follows no manifest.
    pub status: Option<Vec<u8>>,
}

impl Session {
    pub fn about(&mut self) -> Result<About> {
        let about = self.link.ask(&Request::About, |reply| match reply {
            Reply::About(about) => Some(Some(About {
                firmware: about.firmware.into(),
                reset_cause: about.reset_cause,
                has_day: about.has_day,
                day_id: about.day_id,
                now: about.now,
                served: about.served.into(),
                saved: about.saved,
                bad_slots: about.bad_slots,
                status: None,
            })),
            Reply::Refused(Refusal::UnknownVersion(_) | Refusal::UnknownMessage) => Some(None),
            _ => None,
        })?;
        let about =
            about.context("the unit answers, but its firmware is too old to say more; give it that of this release")?;
        Ok(About { status: self.status()?.bytes().unwrap_or_default(), ..about })
    }
}
