//! When to re-plan, and when a new order is worth the driver's attention.

use super::forecast::Threat;
use super::{Advice, PRODUCTS, Reason, Road, Tracker};
use crate::problem::tables::{Limit, Tables};
use crate::problem::view::View;
use crate::problem::{CLOSED, DEPOT, MAX_RATE};
use crate::replan::Event;

const FORECAST_SECONDS: u32 = 30;
/// Between two re-plans.
const REPLAN_SECONDS: u32 = 180;
/// Lateness is a threat from this much, and again each time that it has grown by the next.
const SLIGHT_MINUTES: f32 = 1.0;
const GROWTH_MINUTES: f32 = 4.0;
/// A new order must save this much lateness, and the next on one leg the next.
const WORTH_MINUTES: f32 = 2.0;
const WORTH_AGAIN_MINUTES: f32 = 15.0;
/// Or the next on one leg keeps so many stops from spoiling. For one, each minute's wait would bring another order.
const WORTH_AGAIN_STOPS: u8 = 2;
/// Where the cooling has changed, it may instead save this share of the cost.
const WORTH_SHARE: f32 = 0.02;
/// A stop that is so near stays the next.
const ABOUT_TO_REACH_MINUTES: f32 = 3.0;

/// What has been looked into, and advised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Adviser {
    pub last: Option<Advice>,
    /// A change in the cooling that no re-plan has seen.
    pub cause: Option<Reason>,
    /// Where it has advised on this leg: the stop that the driver was going to.
    pub was_next: Option<u16>,
    /// The last stop was that one, so the driver has passed over none by going there.
    pub came_too_late: bool,
    /// The least since the last re-plan.
    known: Threat,
    next_forecast: u32,
}

impl Adviser {
    pub const fn new() -> Self {
        let known = Threat { stops: 0, spoiled: 0, late_minutes: 0.0, worst_minutes: 0.0 };
        Self { last: None, cause: None, was_next: None, came_too_late: false, known, next_forecast: 0 }
    }
}

/// A re-plan that the tracker has asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Concern {
    reason: Reason,
    before: Threat,
    /// The stop that must stay the next.
    locked: Option<u16>,
    /// The vehicle type's own rates, while the tables have the measured ones.
    model: Option<[[f32; 3]; PRODUCTS]>,
}

impl Tracker {
    /// Looks ahead, if it is time to.
    pub fn concern(&mut self, road: &Road) -> Option<Concern> {
        let (now, next) = (self.now(), self.ahead.next()?);
        if self.trip.departed.is_none()
            || now < self.advice.next_forecast
            || self.ahead.stops.len() < 2
            || self.may_be_asleep()
        {
            return None;
        }
        let (threat, adviser) = (self.forecast(road, &mut |_, _| {}), &mut self.advice);
        let known = &mut adviser.known;
        let growth = if known.late_minutes < SLIGHT_MINUTES { WORTH_MINUTES } else { GROWTH_MINUTES };
        let spoils = (threat.spoiled > known.spoiled).then_some(Reason::Spoilage);
        let is_late = (threat.late_minutes >= known.late_minutes + growth).then_some(Reason::Late);
        (known.spoiled, known.late_minutes) =
            (known.spoiled.min(threat.spoiled), known.late_minutes.min(threat.late_minutes));
        adviser.next_forecast = now + FORECAST_SECONDS;
        let reason = adviser.cause.take().or(spoils).or(is_late)?;
        adviser.next_forecast = now + REPLAN_SECONDS;
        let is_about_to_reach =
            next != DEPOT && self.visit.is_none() && self.minutes_to(road, next.into()) <= ABOUT_TO_REACH_MINUTES;
        Some(Concern { reason, before: threat, locked: is_about_to_reach.then_some(next), model: None })
    }

    /// From the truck to a place, for the re-plan.
    pub fn minutes_for(&self, road: &Road, concern: &Concern, to: usize) -> f32 {
        if concern.locked.is_some_and(|next| usize::from(next) != to) { CLOSED } else { self.minutes_to(road, to) }
    }

    /// Has the tables say what was measured: the own type's limits what the goods have lost in these `minutes`, and the
    /// spare type how they will go on. Returns the event that makes a re-plan change from the one to the other.
    pub fn write_forecast(&self, tables: &mut Tables, concern: &mut Concern, now: f32, minutes: f32) -> Option<Event> {
        let view = View::new(tables, Default::default());
        let (spare, paces) = (self.setup.forecast_type.filter(|_| minutes > 0.0)?, self.paces()?);
        let (own, outlooks, rows) = (view.vehicle_type(self.vehicle), self.outlooks(&view), view.stride());
        // Orders have one rate each, so they all follow a middling product.
        for place in 0..rows {
            let faster = self.pace_of(&View::new(tables, Default::default()), place, &paces);
            let [per_minute, per_opening] = tables.rates[own * rows + place];
            tables.rates[usize::from(spare) * rows + place] = [(faster * per_minute).min(MAX_RATE), per_opening];
        }
        let (count, model) =
            (usize::from(tables.header.shape.limited_products), concern.model.insert([[0.0; 3]; PRODUCTS]));
        for (product, (outlook, model)) in outlooks.into_iter().zip(model).enumerate().take(count) {
            let limit = |per_minute: f32, per_opening| {
                Limit { per_minute: per_minute.min(MAX_RATE), per_opening, max_loss: outlook.max_loss }.into()
            };
            *model = core::mem::replace(&mut tables.limits[own * count + product], limit(outlook.lost / minutes, 0.0));
            tables.limits[usize::from(spare) * count + product] =
                limit(outlook.rates.per_minute, outlook.rates.per_opening);
        }
        Some(Event::CoolingLost { as_type: spare, since: now })
    }

    pub fn restore_model(&self, tables: &mut Tables, concern: &Concern) {
        let (own, count) =
            (usize::from(tables.kinds[self.vehicle][0]), usize::from(tables.header.shape.limited_products));
        let limits = tables.limits[own * count..][..count].iter_mut();
        limits.zip(concern.model.iter().flatten()).for_each(|(limit, model)| *limit = *model);
    }

    /// Whether to advise the order that [`Self::ahead`] now has. It saves this `share` of the cost, and has these `old`
    /// stops before it.
    pub fn advises(&mut self, road: &Road, concern: &Concern, old: &[u8], share: f32) -> bool {
        let (before, after) = (concern.before, self.forecast(road, &mut |_, _| {}));
        let (is_again, saved) = (self.advice.was_next.is_some(), before.late_minutes - after.late_minutes);
        let is_about_cooling = matches!(concern.reason, Reason::CoolingLost | Reason::CoolingRestored);
        let is_worth_it = match (after.stops.cmp(&before.stops), after.spoiled.cmp(&before.spoiled)) {
            (core::cmp::Ordering::Less, _) => before.worst_minutes > road.working.day().max_late + WORTH_MINUTES,
            (core::cmp::Ordering::Greater, _) => !is_again,
            (_, core::cmp::Ordering::Equal) if is_again => saved >= WORTH_AGAIN_MINUTES,
            (_, core::cmp::Ordering::Equal) => {
                saved >= WORTH_MINUTES || (is_about_cooling && saved >= 0.0 && share >= WORTH_SHARE)
            }
            (_, _) if is_again && !is_about_cooling => after.spoiled + WORTH_AGAIN_STOPS <= before.spoiled,
            (_, order) => order.is_lt(),
        };
        let advises =
            is_worth_it && self.ahead.stops != old && concern.locked.is_none_or(|next| self.ahead.next() == Some(next));
        self.advice.known = if advises { after } else { before };
        if advises {
            let number = self.advice.last.map_or(1, |last| last.number.saturating_add(1));
            self.advice.last = Some(Advice { number, at: self.now(), reason: concern.reason });
            self.advice.was_next.get_or_insert(old.first().map_or(DEPOT, |&next| next.into()));
            self.unsaved.has_state = true;
        }
        advises
    }
}
