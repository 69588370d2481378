//! Dijkstra's search from one place, with a bucket for each weight (Dial 1969).
//!
//! There is no hierarchy to prepare or to keep: a day needs one search for each place, and on a grid of streets a
//! hierarchy takes longer to build than all of those.

use freshroute_core::track::Position;

use super::Router;
use super::snap::{Anchor, Spot};
use super::states::{LOCAL_SURCHARGE, Link, plain_link, turn_seconds, weight};
use crate::roads::geometry;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub seconds: f64,
    pub metres: f64,
}

/// A state in the queue, or once settled, how it was reached.
#[derive(Clone, Copy)]
struct Entry {
    state: u32,
    /// The entry before it in its bucket.
    next: u32,
    /// The link that led to it. Numbers past the graph's links are the departures.
    link: u32,
    heading: u8,
}

/// The end of a route: a part of an arc, after a link's turn or else straight from a departure.
#[derive(Clone, Copy)]
struct Ending {
    link: Option<u32>,
    from: f32,
    spot: Spot,
}

/// Its buffers serve one search after another.
pub struct Search<'a> {
    router: &'a Router,
    from: &'a Anchor,
    /// By state.
    weights: Vec<u32>,
    settled_as: Vec<u32>,
    is_awaited: Vec<bool>,
    /// By weight: the last entry.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
    /// By entry, for those on the routes that were asked for.
    totals: Vec<Option<Totals>>,
    unsummed: Vec<u32>,
}

impl<'a> Search<'a> {
    pub fn new(router: &'a Router) -> Self {
        static NOWHERE: Anchor = Anchor { departures: Vec::new(), arrivals: Vec::new(), part: None };
        let states = router.graph.states();
        Self {
            router,
            from: &NOWHERE,
            weights: vec![NONE; states],
            settled_as: vec![NONE; states],
            is_awaited: vec![false; states],
            buckets: Vec::new(),
            entries: Vec::new(),
            totals: Vec::new(),
            unsummed: Vec::new(),
        }
    }

    /// Searches until the routes to all of `targets` are known.
    pub fn run(&mut self, from: &'a Anchor, targets: &[Anchor]) {
        let Router { graph, streets, .. } = self.router;
        let mut awaited = self.start(from, targets);
        for (number, spot) in (graph.tails.len() as u32..).zip(&from.departures) {
            let link = plain_link(streets, spot.arc, graph.state_after[spot.arc.index()]);
            self.reach(&link, number, self.departure_weight(*spot, 1.0));
        }
        let (mut weight, mut taken) = (0, 0);
        while awaited > 0 && taken < self.entries.len() {
            let number = self.buckets[weight as usize];
            let Some(&Entry { state, next, heading, .. }) = self.entries.get(number as usize) else {
                weight += 1;
                continue;
            };
            (self.buckets[weight as usize], taken) = (next, taken + 1);
            if self.weights[state as usize] != weight {
                continue;
            }
            self.settled_as[state as usize] = number;
            awaited -= usize::from(self.is_awaited[state as usize]);
            let range = graph.links.range(state as usize);
            for (number, link) in (range.start as u32..).zip(&graph.links.items[range]) {
                let turn = graph.turn_weights[usize::from(link.leaves.wrapping_sub(heading))];
                self.reach(link, number, weight + turn + link.weight);
            }
        }
        self.totals.resize(self.entries.len(), None);
    }

    /// Clears the last search, and returns how many states are awaited.
    fn start(&mut self, from: &'a Anchor, targets: &[Anchor]) -> usize {
        let Router { graph, snapper, .. } = self.router;
        self.from = from;
        self.weights.fill(NONE);
        self.settled_as.fill(NONE);
        self.is_awaited.fill(false);
        self.buckets.fill(NONE);
        self.entries.clear();
        self.totals.clear();
        let mut awaited = 0;
        for target in targets {
            let links = target.arrivals.iter().flat_map(|spot| graph.links_along.of(spot.arc.index()));
            for state in links.map(|&link| graph.tails[link as usize] as usize) {
                if Some(snapper.part_of_state[state]) == target.part {
                    awaited += usize::from(!std::mem::replace(&mut self.is_awaited[state], true));
                }
            }
        }
        awaited
    }

    #[inline]
    fn reach(&mut self, link: &Link, number: u32, weight: u32) {
        let best = &mut self.weights[link.to as usize];
        if weight < *best {
            *best = weight;
            if weight as usize >= self.buckets.len() {
                self.buckets.resize(weight as usize * 5 / 4 + 1, NONE);
            }
            let next = std::mem::replace(&mut self.buckets[weight as usize], self.entries.len() as u32);
            self.entries.push(Entry { state: link.to, next, link: number, heading: link.arrives });
        }
    }

    /// Up to a share of its arc.
    fn departure_weight(&self, spot: Spot, to: f32) -> u32 {
        let streets = &self.router.streets;
        let surcharge = if streets.of(spot.arc).is_local && spot.share == 0.0 { LOCAL_SURCHARGE } else { 0 };
        surcharge + weight(streets.seconds(spot.arc).unwrap_or(0.0) * (to - spot.share))
    }

    /// `None` where there is no route.
    fn ending(&self, to: &Anchor) -> Option<Ending> {
        let Router { graph, streets, .. } = self.router;
        let endings = to.arrivals.iter().flat_map(|&spot| {
            let behind =
                self.from.departures.iter().filter(move |start| start.arc == spot.arc && start.share <= spot.share);
            let direct = behind.map(move |&start| {
                (self.departure_weight(start, spot.share), Ending { link: None, from: start.share, spot })
            });
            let turning = graph.links_along.of(spot.arc.index()).iter().filter_map(move |&number| {
                let (link, before) = (&graph.links.items[number as usize], self.before(number)?);
                let Entry { state, heading, .. } = self.entries[before as usize];
                let turn = graph.turn_weights[usize::from(link.leaves.wrapping_sub(heading))];
                let undriven = weight(streets.seconds(spot.arc)? * (1.0 - spot.share));
                Some((
                    self.weights[state as usize] + turn + link.weight - undriven,
                    Ending { link: Some(number), from: 0.0, spot },
                ))
            });
            direct.chain(turning)
        });
        endings.min_by_key(|&(weight, _)| weight).map(|(_, ending)| ending)
    }

    /// The settled entry that a link leaves. A departure has none.
    fn before(&self, link: u32) -> Option<u32> {
        Some(self.settled_as[*self.router.graph.tails.get(link as usize)? as usize]).filter(|&entry| entry != NONE)
    }

    /// The part of an arc that led to an entry, as the end of a route.
    fn step_to(&self, entry: u32) -> Ending {
        let (links, number) = (&self.router.graph.links.items, self.entries[entry as usize].link);
        match links.get(number as usize) {
            Some(link) => Ending { link: Some(number), from: 0.0, spot: Spot { arc: link.arc, share: 1.0 } },
            None => {
                let start = self.from.departures[number as usize - links.len()];
                Ending { link: None, from: start.share, spot: Spot { share: 1.0, ..start } }
            }
        }
    }

    /// The route up to the step must be summed already.
    fn summed(&self, Ending { link, from, spot }: Ending) -> Totals {
        let Router { graph, streets, .. } = self.router;
        let (mut totals, share) = (Totals::default(), spot.share - from);
        if let Some((link, before)) =
            link.and_then(|link| Some((&graph.links.items[link as usize], self.before(link)? as usize)))
        {
            totals = self.totals[before].unwrap_or_default();
            totals.seconds += f64::from(turn_seconds(link.leaves.wrapping_sub(self.entries[before].heading)));
        }
        totals.seconds += f64::from(streets.seconds(spot.arc).unwrap_or(0.0) * share);
        totals.metres += f64::from(streets.of(spot.arc).metres * share);
        totals
    }

    pub fn totals(&mut self, to: &Anchor) -> Option<Totals> {
        if to == self.from && to.part.is_some() {
            return Some(Totals::default());
        }
        let ending = self.ending(to)?;
        // Routes from one place share their beginnings, so each entry is summed once.
        let mut entry = ending.link.and_then(|link| self.before(link));
        while let Some(number) = entry.filter(|&number| self.totals[number as usize].is_none()) {
            self.unsummed.push(number);
            entry = self.before(self.entries[number as usize].link);
        }
        while let Some(number) = self.unsummed.pop() {
            self.totals[number as usize] = Some(self.summed(self.step_to(number)));
        }
        Some(self.summed(ending))
    }

    pub fn line(&self, to: &Anchor) -> Vec<Position> {
        let last = self.ending(to).filter(|_| to != self.from);
        let steps: Vec<_> = std::iter::successors(last, |step| Some(self.step_to(self.before(step.link?)?))).collect();
        let part = |&Ending { from, spot, .. }: &Ending| {
            geometry::part(&self.router.streets.line(spot.arc), from.into(), spot.share.into())
        };
        let mut line: Vec<Position> = steps.iter().rev().flat_map(part).collect();
        line.dedup();
        line
    }
}
