//! What a re-plan changed.

use std::collections::HashMap;

use super::words::late;
use super::{Instance, Remainder, Report, clock, count, figure, money, stops};

/// How a re-plan compares with keeping the order.
pub struct Revision<'a> {
    pub before: Remainder,
    pub cancelled: Vec<usize>,
    /// Each stop's trip in the plan that the truck was driving, from 1.
    pub planned_trips: HashMap<usize, usize>,
    /// What keeping the order comes to.
    pub kept: Report<'a>,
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
        let old_trip = |place| self.planned_trips.get(&place).copied();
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

    /// What moved, was cancelled or is skipped, where anything was.
    pub fn change_sentences(&self, after: &Report) -> impl Iterator<Item = String> {
        let id = |place| after.instance.place_id(place);
        let listed = |moves: Vec<Move>, what: &str| {
            moves.iter().map(|stop| format!("{} ({what} {} to {})", id(stop.place), stop.from, stop.to)).collect()
        };
        let ids = |places: &[usize]| places.iter().map(|&place| id(place).into()).collect::<Vec<String>>();
        let lists = [
            ("Moved", listed(self.moves(after), "stop")),
            ("On another trip", listed(self.transfers(after), "trip")),
            ("Cancelled", ids(&self.cancelled)),
            ("Skipped", ids(&after.skipped)),
        ];
        let lists = lists.into_iter().filter(|(_, stops)| !stops.is_empty());
        lists.map(|(what, stops)| format!("{what}: {}.", stops.join(", ")))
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
        let cost = format!(" Cost {} instead of {}.", money(after.cost()), money(kept.cost()));
        let cost = if after.instance.is_working_day() { &cost } else { "" };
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
