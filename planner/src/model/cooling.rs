//! A truck's cooling: when it was off, and whose goods needed it.

use super::{Event, Report, Situation, TripReport, WarmMinutes};

/// A loss of cooling that has ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WarmSpell {
    pub as_type: usize,
    pub since: f64,
    pub until: f64,
}

impl Situation {
    /// The type at whose rates the goods now age, and since when.
    pub fn cooling_lost(&self) -> Option<(usize, f64)> {
        self.events.iter().find_map(|event| match *event {
            Event::CoolingLost { as_type, since } => Some((as_type, since)),
            _ => None,
        })
    }

    /// Replaces whatever was known of the cooling from `since` on.
    pub fn lose_cooling(&mut self, as_type: usize, since: f64) {
        self.events.retain(|event| !matches!(event, Event::CoolingLost { .. }));
        self.warm_spells.retain(|spell| spell.since < since);
        self.warm_spells.iter_mut().for_each(|spell| spell.until = spell.until.min(since));
        self.events.push(Event::CoolingLost { as_type, since });
    }

    pub fn restore_cooling(&mut self, until: f64) {
        let spell = self.cooling_lost().map(|(as_type, since)| WarmSpell { as_type, since, until });
        self.warm_spells.extend(spell.filter(|spell| spell.since < until));
        self.events.retain(|event| !matches!(event, Event::CoolingLost { .. }));
    }

    /// What the ended spells come to for the goods aboard.
    pub fn warm_minutes(&self) -> Option<WarmMinutes> {
        let (departed, as_type) = (self.departed?, self.warm_spells.last()?.as_type);
        let minutes: f64 =
            self.warm_spells.iter().map(|spell| (spell.until - spell.since.max(departed)).max(0.0)).sum();
        (minutes > 0.0).then_some(WarmMinutes { as_type, minutes })
    }
}

impl TripReport<'_> {
    /// Whether its truck should cool, and does not.
    pub fn has_lost_cooling(&self) -> bool {
        let (types, truck) = (&self.outset.instance.vehicle_types, self.outset.truck());
        types[truck.vehicle_type].refrigerated
            && self.outset.cooling_lost.is_some_and(|lost| !types[lost.as_type].refrigerated)
    }
}

impl Report<'_> {
    /// One for each trip without cooling that has goods which need it.
    pub fn cooling_warnings(&self) -> impl Iterator<Item = String> {
        let instance = self.instance;
        self.trips.iter().filter(|trip| trip.has_lost_cooling()).filter_map(|trip| {
            let cold = trip.places().filter(|&place| instance.needs_refrigeration(instance.customer(place)));
            let (name, who) =
                (trip.name(), cold.map(|place| instance.place_label(place)).collect::<Vec<_>>().join(", "));
            // Goods that are still in the cold room could go on another truck.
            let (verb, cure) = match trip.is_under_way {
                true => ("goes on", "check them before they are handed over"),
                false => ("leaves", "send them on another truck and cancel them here"),
            };
            (!who.is_empty())
                .then(|| format!("{name} {verb} with no cooling, and the goods for {who} need refrigeration; {cure}"))
        })
    }
}
