//! What a situation says of the cooling, on top of what the last re-plan knew.

use anyhow::Result;

use super::Source;
use super::json::Field;
use crate::model::{Instance, Situation, clock};

pub const RESTORED: &str = "cooling_restored";

pub struct CoolingNews<'a> {
    instance: &'a Instance,
    /// Where the truck stood at the last re-plan.
    earlier: &'a Situation,
    /// Whether the last word of this situation is that the cooling is lost.
    has_said_lost: bool,
}

impl<'a> CoolingNews<'a> {
    /// Starts `situation` with the cooling as it was.
    pub fn carry_over(instance: &'a Instance, earlier: &'a Situation, situation: &mut Situation) -> Self {
        situation.warm_spells.clone_from(&earlier.warm_spells);
        earlier.cooling_lost().into_iter().for_each(|(as_type, since)| situation.lose_cooling(as_type, since));
        Self { instance, earlier, has_said_lost: false }
    }

    /// When a loss began that does not say: a repeated one is the one that is known.
    pub fn usual_since(&self, situation: &Situation) -> f64 {
        let has_not_ended = |since: &f64| situation.warm_spells.iter().all(|spell| spell.until <= *since);
        self.earlier.cooling_lost().map(|(_, since)| since).filter(has_not_ended).unwrap_or(situation.now)
    }

    pub fn lost(&mut self, field: &Field, as_type: usize, since: f64, situation: &mut Situation) -> Result<()> {
        if std::mem::replace(&mut self.has_said_lost, true) {
            return Err(field.error("cooling_lost is given twice; keep one"));
        }
        require_between(field, since, ("the departure", self.instance.vehicles[situation.vehicle].departs), situation)?;
        situation.lose_cooling(as_type, since);
        match situation.warm_spells.iter().find(|spell| spell.as_type != as_type) {
            Some(spell) => {
                let id = &self.instance.vehicle_types[spell.as_type].id;
                Err(field.error(format!("as_type was {id:?} when the cooling was lost before; give the same")))
            }
            None => Ok(()),
        }
    }

    /// `body` is the value of the event's one key.
    pub fn restored(&mut self, body: &Field, situation: &mut Situation) -> Result<()> {
        let given = body.object()?.knowing(&["since"])?.optional("since", Field::clock)?;
        let is_known = |time| situation.warm_spells.iter().any(|spell| spell.until == time);
        let Some((_, lost)) = situation.cooling_lost() else {
            return match situation.warm_spells.is_empty() {
                true => Err(body.error("the cooling is not lost; remove this, or put its cooling_lost before it")),
                false => Ok(()),
            };
        };
        if given.is_some_and(is_known) {
            return Ok(());
        }
        let repeated = self.earlier.warm_spells.iter().find(|spell| spell.since == lost).map(|spell| spell.until);
        let until = given.or(repeated).unwrap_or(situation.now);
        require_between(body, until, ("the loss of cooling", lost), situation)?;
        situation.restore_cooling(until);
        self.has_said_lost = false;
        Ok(())
    }

    /// Warns where a loss goes on that the situation does not mention.
    pub fn finish(self, source: &Source, situation: &Situation) {
        if let Some((_, since)) = situation.cooling_lost().filter(|_| !self.has_said_lost) {
            source.warn(format!(
                "{} has had no cooling since {}, and that goes on; if it works again, add the event {{\"{RESTORED}\": {{}}}}",
                self.instance.vehicles[situation.vehicle].id,
                clock::show(since)
            ));
        }
    }
}

fn require_between(field: &Field, since: f64, (what, first): (&str, f64), situation: &Situation) -> Result<()> {
    if (first..=situation.now).contains(&since) {
        return Ok(());
    }
    let [since, first, now] = [since, first, situation.now].map(clock::exact);
    Err(field.error(format!("since is {since}; give a time from {what} at {first} to now, {now}")))
}
