//! A customer's proof of the cold chain.

use std::collections::BTreeMap;

use freshroute_planner::{Export, Format, Input, Plan, Recording, Solver};

use super::desk::Sitting;
use super::{Desk, Office, road};
use crate::failure::{Failure, Kind, Result};
use crate::store::Record;

const SIMULATED: &str =
    "<main>\n<p class=\"alarm\"><b>Simulated. No real truck took these readings, so this proves nothing.</b></p>";

impl Desk {
    /// Keeps the file of a truck's temperature logger, if it can be read.
    pub fn take_logger(&self, office: &Office, vehicle: &str, file: &Input) -> Result<()> {
        let plan = self.begin(office).as_far_as_is_known()?;
        Solver::new().track(plan.day(), &plan, &Recording::new(vehicle).temperatures(file.clone()))?;
        office.store.set_records(self.id, Record::Logger, &BTreeMap::from([(vehicle.into(), file.to_bytes()?)]))
    }

    /// As a page.
    pub fn certificate(&self, office: &Office, vehicle: &str, customer: &str) -> Result<String> {
        let mut sitting = self.begin(office);
        let (plan, playing) = (sitting.as_far_as_is_known()?, sitting.shown.playing);
        let readings = match playing {
            Some((now, _)) => {
                sitting.drawer.playback_at(&office.store, self.id, plan.day(), now)?.temperatures(vehicle)?
            }
            None => {
                let lacking = || {
                    Failure::new(
                        Kind::Missing,
                        format!("A certificate is made from a logger's readings. Choose the file of {vehicle}."),
                    )
                };
                Input::bytes(
                    "the logger's file",
                    office.store.records(self.id, Record::Logger)?.remove(vehicle).ok_or_else(lacking)?,
                )
            }
        };
        drop(sitting);
        let tracked = Solver::new().track(plan.day(), &plan, &Recording::new(vehicle).temperatures(readings))?;
        let page = String::from_utf8_lossy(&tracked.certificate(customer)?.render(Format::Html)?).into_owned();
        Ok(if playing.is_some() { page.replacen("<main>", SIMULATED, 1) } else { page })
    }
}

impl Sitting<'_> {
    /// Closing a day presumes that the rest went as planned, and a certificate must not build on that.
    fn as_far_as_is_known(&mut self) -> Result<Plan> {
        let before =
            self.office.store.version(self.desk.id, self.shown.version.number - 1)?.filter(|_| self.shown.is_closed());
        let Some(before) = before else { return Ok(self.shown.standing.clone()) };
        road::standing(&before.plan_on(self.shown.plan.day())?, &self.shown.statuses, None)
    }
}
