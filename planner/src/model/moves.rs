//! How one truck's new route differs from its old one.

use std::collections::HashMap;

use super::{Instance, Situation, TripReport, stops, trips};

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

pub struct Reordering<'a> {
    pub instance: &'a Instance,
    pub old: &'a [usize],
    /// Where the plan that the truck was driving has each stop.
    pub sheets: &'a HashMap<usize, OnSheet>,
    /// Of the new route.
    pub trips: &'a [TripReport<'a>],
}

impl Situation {
    /// Where each stop of the rest of a route stands on its driver's sheets.
    pub fn sheets(&self, route: &[usize]) -> HashMap<usize, OnSheet> {
        let (first, behind) = (self.trip + 1, self.served_on_this_trip().len());
        let sheet = |(stops, trip): (&[usize], usize)| {
            let numbers = if trip == first { behind + 1 } else { 1 }..;
            stops.iter().zip(numbers).map(|(&place, number)| (place, OnSheet { trip, number })).collect::<Vec<_>>()
        };
        trips(route).zip(first..).flat_map(sheet).collect()
    }
}

impl Reordering<'_> {
    fn places(&self) -> impl Iterator<Item = usize> {
        self.trips.iter().flat_map(TripReport::places)
    }

    /// The fewest stops whose moving turns the old order into the new: those outside a longest common subsequence.
    pub fn moves(&self) -> Vec<Move> {
        let old_position = |place| Some(stops(self.old).position(|other| other == place)? + 1);
        let all = self.places().zip(1..).filter_map(|(place, to)| Some(Move { place, from: old_position(place)?, to }));
        let all: Vec<Move> = all.collect();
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
    pub fn transfers(&self) -> Vec<Move> {
        let old_trip = |place| self.sheets.get(&place).map(|planned| planned.trip);
        let mut moves = Vec::new();
        for trip in self.trips {
            let is_here = |place| trip.places().any(|other| other == place);
            let is_renumbered =
                |from| self.places().all(|place| old_trip(place).is_none_or(|old| (old == from) == is_here(place)));
            let all = trip.places().filter_map(|place| Some(Move { place, from: old_trip(place)?, to: trip.number() }));
            moves.extend(all.filter(|stop| stop.from != stop.to && !is_renumbered(stop.from)));
        }
        moves
    }

    /// In the terms of the sheet that the driver holds. A new number would not do, since a stop may move and keep it.
    pub fn move_in_words(&self, place: usize) -> String {
        let Some(trip) = self.trips.iter().find(|trip| trip.places().any(|other| other == place)) else {
            return self.instance.place_label(place);
        };
        let on_sheet = |place| match (self.instance.place_label(place), self.sheets.get(&place)) {
            (label, None) => label,
            (label, Some(OnSheet { number, .. })) if self.trips.len() == 1 => format!("old stop {number}, {label},"),
            (label, Some(OnSheet { trip, number })) => format!("old stop {number} of trip {trip}, {label},"),
        };
        let position = match trip.places().take_while(|&other| other != place).last() {
            Some(before) => format!("after {}", on_sheet(before).trim_end_matches(',')),
            None if trip.is_under_way => "next".into(),
            None => format!("first on trip {}", trip.number()),
        };
        format!("{} comes {position}", on_sheet(place))
    }
}
