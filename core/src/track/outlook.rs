//! How the goods aboard have kept, by what was measured, and how they will go on.

use super::compartments::PROBES;
use super::records::speed_up;
use super::{PRODUCTS, Tracker};
use crate::problem::Rates;
use crate::problem::tables::Limit;
use crate::problem::view::View;

/// A limited product that is aboard.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    pub lost: f32,
    pub rates: Rates,
    pub max_loss: f32,
}

impl Outlook {
    pub fn is_spoiled(&self, minutes: f32, openings: f32) -> bool {
        self.lost + self.rates.loss(minutes, openings) > self.max_loss
    }

    /// One that spoils no later than any of them. Most stops need no closer look.
    pub fn worst_of(outlooks: &[Self]) -> Self {
        outlooks.iter().fold(Self { max_loss: f32::INFINITY, ..Self::default() }, |worst, one| {
            let (own, other) = (worst.rates, one.rates);
            let rates = Rates::new(own.per_minute.max(other.per_minute), own.per_opening.max(other.per_opening));
            Self { lost: 0.0, rates, max_loss: worst.max_loss.min(one.max_loss - one.lost) }
        })
    }
}

impl Tracker {
    /// The temperature that a compartment can be expected to keep.
    fn holds(&self, compartment: usize) -> Option<f32> {
        self.probes.get(compartment)?.holds(self.now(), self.setup.climate(compartment)?)
    }

    /// By compartment: how many times faster than in the model a middling product now ages. `None` without any reading.
    pub(super) fn paces(&self) -> Option<[f32; PROBES]> {
        let pace = |own| Some(speed_up(self.setup.q10[1], self.holds(own)? - self.setup.climate(own)?.celsius));
        let paces: [_; PROBES] = core::array::from_fn(pace);
        paces.iter().any(Option::is_some).then(|| paces.map(|pace| pace.unwrap_or(1.0)))
    }

    /// The same for a customer's order, by its load in each compartment.
    pub(super) fn pace_of(&self, view: &View, customer: usize, paces: &[f32; PROBES]) -> f32 {
        let Some(loads) = self.stowage(view, customer) else { return paces[0] };
        let weighed = loads.iter().zip(paces).filter_map(|(&load, pace)| Some((load?.max(1) as f32, pace)));
        let (sum, all) = weighed.fold((0.0, 0.0), |(sum, all), (load, pace)| (sum + load * pace, all + load));
        if all > 0.0 { sum / all } else { 1.0 }
    }

    /// By limited product: what it has lost on this trip, and how it will go on at the temperature that the box holds.
    pub(super) fn outlooks(&self, view: &View) -> [Outlook; PRODUCTS] {
        let (now, mut outlooks) = (self.moment(self.now()), [Outlook::default(); PRODUCTS]);
        let (kind, departed) =
            (view.vehicle_type(self.vehicle), self.trip.departed.map_or(now.at, |departed| departed.at));
        let is_divided = self.further_compartments().next().is_some() && view.shape.has_optional_tables();
        let products = (0..view.shape.limited_products.into()).zip(&mut outlooks).zip(&self.setup.products);
        for ((product, outlook), &keeping) in products {
            let compartment = if is_divided { view.door_of(kind, product).min(self.probes.len() - 1) } else { 0 };
            let Limit { per_minute, per_opening, max_loss } = view.limit(kind, product);
            let (model, minutes) = (Rates::new(per_minute, per_opening), now.at.saturating_sub(departed) as f32 / 60.0);
            let lost = self.carried(compartment, &now).unit_loss(minutes, keeping, model, &self.setup);
            let rates = match keeping.zip(self.holds(compartment)) {
                // A box without its cooling gets no warmer for an opening.
                Some((keeping, celsius)) => Rates::new(
                    keeping.rate(celsius) / 60.0,
                    if self.probes[compartment].has_lost_cooling() { 0.0 } else { per_opening },
                ),
                None => model,
            };
            *outlook = Outlook { lost, rates, max_loss };
        }
        outlooks
    }
}
