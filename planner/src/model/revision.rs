//! What a re-plan changed.

use std::collections::HashMap;

use super::words::late;
use super::{
    Event, Move, OnSheet, Remainder, Reordering, Report, WarmSpell, clock, count, duration, figure, first_few, money,
    stops,
};

/// How a re-plan compares with keeping the order.
pub struct Revision<'a> {
    pub before: Remainder,
    pub cancelled: Vec<usize>,
    /// Where the plan that the truck was driving has each stop.
    pub planned: HashMap<usize, OnSheet>,
    /// What keeping the order comes to.
    pub kept: Report<'a>,
}

impl<'a> Revision<'a> {
    /// `None` where the old order can no longer be driven.
    pub fn unchanged(&self) -> Option<&Report<'a>> {
        Some(&self.kept).filter(|kept| self.before.route.is_empty() || kept.trips.iter().all(|trip| trip.is_drivable()))
    }

    pub fn reordering<'r>(&'r self, after: &'r Report) -> Reordering<'r> {
        Reordering { instance: after.instance, old: &self.before.route, sheets: &self.planned, trips: &after.trips }
    }

    pub fn is_changed(&self, after: &Report) -> bool {
        after.route(self.before.situation.vehicle) != self.before.route
    }

    pub fn title(&self, after: &Report) -> String {
        let Remainder { situation, route, .. } = &self.before;
        let (truck, now) = (&after.instance.vehicles[situation.vehicle].id, clock::show(situation.now));
        format!("{truck} at {now}: {} served, {} to go", count(situation.served.len(), "stop"), stops(route).count())
    }

    /// What has happened to the truck, what moved, and what was cancelled or is skipped, where anything was.
    pub fn change_sentences(&self, after: &Report) -> Vec<String> {
        let (instance, situation, reordering) = (after.instance, &self.before.situation, self.reordering(after));
        let labels = |places: &[usize]| places.iter().map(|&place| instance.place_label(place)).collect::<Vec<_>>();
        let events = situation.events.iter().filter(|event| !matches!(event, Event::Cancel { .. }));
        let events =
            situation.warm_spells.iter().map(WarmSpell::in_words).chain(events.map(|event| event.in_words(instance)));
        let transfer =
            |stop: Move| format!("{}, from trip {} to trip {}", instance.place_label(stop.place), stop.from, stop.to);
        let listed = |what: &str, entries: Vec<String>| {
            (!entries.is_empty()).then(|| format!("{what}: {}.", entries.join("; ")))
        };
        let mut sentences = Vec::from_iter(listed("Events", events.collect()));
        sentences
            .extend(reordering.moves().iter().map(|stop| format!("Moved: {}.", reordering.move_in_words(stop.place))));
        sentences.extend(listed("On another trip", reordering.transfers().into_iter().map(transfer).collect()));
        sentences.extend(listed("Cancelled", labels(&self.cancelled)));
        sentences.extend(listed("Skipped", labels(&after.skipped)));
        sentences
    }

    /// The stops that keeping the order serves, and `after` does not.
    pub fn given_up(&self, after: &Report) -> Vec<usize> {
        self.kept.places().filter(|&place| after.places().all(|other| other != place)).collect()
    }

    /// What the dispatcher needs to know first. Stops left out lead, since they lower every figure that follows.
    pub fn verdict(&self, after: &Report) -> String {
        self.verdict_in(after, figure, money)
    }

    /// The same, with its own ways of writing a loss and a cost.
    pub fn verdict_in(&self, after: &Report, figure: fn(f64) -> String, money: impl Fn(f64) -> String) -> String {
        let unassigned: Vec<usize> = after.unassigned.iter().map(|left| left.place).collect();
        let left_out = [(&unassigned, "stop", "given up"), (&after.skipped, "optional stop", "skipped")];
        let left_out = left_out.into_iter().filter(|(places, ..)| !places.is_empty()).map(|(places, noun, what)| {
            let verb = if places.len() == 1 { "is" } else { "are" };
            format!(
                "{} {verb} {what}: {}.",
                count(places.len(), noun),
                first_few(places.iter().map(|&place| after.instance.place_id(place)))
            )
        });
        left_out.chain([self.advice(after, figure, money)]).collect::<Vec<_>>().join(" ")
    }

    fn advice(&self, after: &Report, figure: fn(f64) -> String, money: impl Fn(f64) -> String) -> String {
        let Some(kept) = self.unchanged() else {
            return "The old order can no longer be driven.".into();
        };
        if self.before.route.is_empty() {
            return format!("Nothing {}is left to serve.", if self.before.stranded.is_empty() { "" } else { "else " });
        }
        if !self.is_changed(after) {
            let cost =
                after.instance.is_working_day().then(|| format!(" The rest of the day costs {}.", money(after.cost())));
            return format!("Keep the order: no other was found that gains enough.{}", cost.unwrap_or_default());
        }
        let percent = if kept.loss() > 0.0 { 100.0 * (after.loss() / kept.loss() - 1.0) } else { 0.0 };
        let (unlike, percent) = match self.given_up(after).len() {
            0 => (String::new(), format!(" ({percent:+.1}%)")),
            more => {
                (format!(", which serves {} (so lower figures are no saving)", count(more, "more stop")), String::new())
            }
        };
        let both = |show: &dyn Fn(&Report) -> String| format!("{} instead of {}", show(after), show(kept));
        let cost = format!(
            " Driving {}, back at {}. Cost {}.",
            both(&|report| duration(report.driving_minutes())),
            both(&|report| report.returns().map(clock::show).unwrap_or_default()),
            both(&|report| money(report.cost())),
        );
        let cause = kept.hard_breach().map_or(String::new(), |breach| {
            format!(" Keeping it would break a rule ({}).", breach.sentence(after.instance))
        });
        format!(
            "Change the order.{cause} Against keeping it{unlike}: {} min late instead of {}, {} spoiled instead of {}, loss {} instead of {}{percent}.{cost}",
            late(after.late_minutes()),
            late(kept.late_minutes()),
            after.spoiled(),
            kept.spoiled(),
            figure(after.loss()),
            figure(kept.loss()),
        )
    }
}
