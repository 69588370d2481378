//! What a re-plan changed.

use std::collections::HashMap;

use super::words::late;
use super::{Event, Instance, Remainder, Report, WarmSpell, clock, count, duration, figure, money, stops};

/// How a re-plan compares with keeping the order.
pub struct Revision<'a> {
    pub before: Remainder,
    pub cancelled: Vec<usize>,
    /// Where the plan that the truck was driving has each stop.
    pub planned: HashMap<usize, OnSheet>,
    /// What keeping the order comes to.
    pub kept: Report<'a>,
}

/// A stop's trip, and its number on the driver's sheet of that trip. Both count from 1.
#[derive(Clone, Copy, Debug)]
pub struct OnSheet {
    pub trip: usize,
    pub number: usize,
}

/// A stop that a re-plan moved, with its old and new position among the remaining stops, or its trips, from 1.
pub struct Move {
    pub place: usize,
    pub from: usize,
    pub to: usize,
}

impl<'a> Revision<'a> {
    /// `None` where the old order can no longer be driven.
    pub fn unchanged(&self) -> Option<&Report<'a>> {
        Some(&self.kept).filter(|kept| self.before.route.is_empty() || kept.trips.iter().all(|trip| trip.is_drivable()))
    }

    /// The fewest stops whose moving turns the old order into the new: those outside a longest common subsequence.
    pub fn moves(&self, after: &Report) -> Vec<Move> {
        let old_position =
            |place| stops(&self.before.route).position(|other| other == place).map_or(0, |index| index + 1);
        let all: Vec<Move> =
            after.places().zip(1..).map(|(place, to)| Move { place, from: old_position(place), to }).collect();
        // For each stop, the longest rising run of old positions that ends there.
        let mut runs: Vec<usize> = Vec::new();
        for stop in &all {
            let longest_before =
                all.iter().zip(&runs).filter(|(earlier, _)| earlier.from < stop.from).map(|(_, &run)| run).max();
            runs.push(longest_before.unwrap_or(0) + 1);
        }
        let (mut wanted, mut moves) = (runs.iter().copied().max().unwrap_or(0), Vec::new());
        for (stop, run) in all.into_iter().zip(runs).rev() {
            if run == wanted {
                wanted -= 1;
            } else {
                moves.insert(0, stop);
            }
        }
        moves
    }

    /// The stops that now go on another trip than in the plan. A trip that only has a new number is the same trip.
    pub fn transfers(&self, after: &Report) -> Vec<Move> {
        let old_trip = |place| self.planned.get(&place).map(|planned| planned.trip);
        let mut moves = Vec::new();
        for trip in &after.trips {
            let is_here = |place| trip.places().any(|other| other == place);
            let is_renumbered =
                |from| after.places().all(|place| old_trip(place).is_none_or(|old| (old == from) == is_here(place)));
            let all = trip.places().filter_map(|place| Some(Move { place, from: old_trip(place)?, to: trip.number() }));
            moves.extend(all.filter(|stop| stop.from != stop.to && !is_renumbered(stop.from)));
        }
        moves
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
        let (instance, situation) = (after.instance, &self.before.situation);
        let labels = |places: &[usize]| places.iter().map(|&place| instance.place_label(place)).collect::<Vec<_>>();
        let ended = |spell: &WarmSpell| {
            format!("the cooling was off from {} to {}", clock::show(spell.since), clock::show(spell.until))
        };
        let events = situation.events.iter().filter(|event| !matches!(event, Event::Cancel { .. }));
        let events = situation.warm_spells.iter().map(ended).chain(events.map(|event| event.in_words(instance)));
        let transfer =
            |stop: Move| format!("{}, from trip {} to trip {}", instance.place_label(stop.place), stop.from, stop.to);
        let listed = |what: &str, entries: Vec<String>| {
            (!entries.is_empty()).then(|| format!("{what}: {}.", entries.join("; ")))
        };
        let mut sentences = Vec::from_iter(listed("Events", events.collect()));
        sentences
            .extend(self.moves(after).iter().map(|stop| format!("Moved: {}.", self.move_in_words(after, stop.place))));
        sentences.extend(listed("On another trip", self.transfers(after).into_iter().map(transfer).collect()));
        sentences.extend(listed("Cancelled", labels(&self.cancelled)));
        sentences.extend(listed("Skipped", labels(&after.skipped)));
        sentences
    }

    /// In the terms of the sheet that the driver holds. A new number would not do, since a stop may move and keep it.
    fn move_in_words(&self, after: &Report, place: usize) -> String {
        let Some(trip) = after.trips.iter().find(|trip| trip.places().any(|other| other == place)) else {
            return after.instance.place_label(place);
        };
        let on_sheet = |place| match (after.instance.place_label(place), self.planned.get(&place)) {
            (label, None) => label,
            (label, Some(OnSheet { number, .. })) if after.trips.len() == 1 => format!("old stop {number}, {label},"),
            (label, Some(OnSheet { trip, number })) => format!("old stop {number} of trip {trip}, {label},"),
        };
        let position = match trip.places().take_while(|&other| other != place).last() {
            Some(before) => format!("after {}", on_sheet(before).trim_end_matches(',')),
            None if trip.is_under_way => "next".into(),
            None => format!("first on trip {}", trip.number()),
        };
        format!("{} comes {position}", on_sheet(place))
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
            format!("{} {verb} {what}: {}.", count(places.len(), noun), first_few(after.instance, places))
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

/// "cafe, hotel, school, market, kiosk and 11 more"
fn first_few(instance: &Instance, places: &[usize]) -> String {
    const SHOWN: usize = 5;
    let ids = places.iter().take(SHOWN).map(|&place| instance.place_id(place)).collect::<Vec<_>>().join(", ");
    if places.len() > SHOWN { format!("{ids} and {} more", places.len() - SHOWN) } else { ids }
}
