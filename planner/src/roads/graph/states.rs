//! The graph that is searched. A state is a junction, and as much of the way to it as decides the ways on: the arc
//! that led there, and more inside a restriction that spans several streets. Its links are the turns that are allowed.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::streets::{Arc, Streets};
use crate::roads::geometry::heading;

/// Weights choose the route. They are tenths of a second, with surcharges that are no part of its time.
const WEIGHTS_A_SECOND: f32 = 10.0;
/// For entering streets that are not for through traffic.
pub const LOCAL_SURCHARGE: u32 = 30 * 60 * 10;
const U_TURN_SURCHARGE: u32 = 10 * 60 * 10;
const HALF_TURN: u8 = 128;
/// In a coarse graph, arcs keep their own states this many streets from a restriction, so that a way round the block is
/// found.
const STREETS_FROM_A_RESTRICTION: usize = 3;

pub fn weight(seconds: f32) -> u32 {
    (seconds * WEIGHTS_A_SECOND).round() as u32
}

/// For a change of heading.
pub fn turn_seconds(change: u8) -> f32 {
    match f32::from(change.min(change.wrapping_neg())) * 180.0 / f32::from(HALF_TURN) {
        180.0.. => 60.0,
        160.0.. => 20.0,
        degrees => (degrees - 30.0).max(0.0) / 12.0,
    }
}

#[derive(Clone, Copy)]
pub struct Link {
    pub to: u32,
    /// With any surcharge, and without the turn.
    pub weight: u32,
    pub arc: Arc,
    /// The headings at the arc's start and end.
    pub leaves: u8,
    pub arrives: u8,
}

/// Lists of items by a number.
pub struct Lists<T> {
    starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    fn new(lists: usize, mut items: Vec<T>, list_of: impl Fn(T) -> usize) -> Self {
        items.sort_by_cached_key(|&item| list_of(item));
        let mut starts = vec![0; lists + 1];
        items.iter().for_each(|&item| starts[list_of(item) + 1] += 1);
        (0..lists).for_each(|list| starts[list + 1] += starts[list]);
        Self { starts, items }
    }

    #[inline]
    pub fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    pub fn of(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }
}

pub struct Graph {
    /// By state.
    pub links: Lists<Link>,
    /// By link: the state that it leaves.
    pub tails: Vec<u32>,
    /// By arc.
    pub links_along: Lists<u32>,
    /// By arc: the state of a truck that has driven just that one.
    pub state_after: Vec<u32>,
    /// By junction.
    pub arcs_from: Lists<Arc>,
    pub arcs_to: Lists<Arc>,
    /// By change of heading.
    pub turn_weights: [u32; 256],
}

/// Restrictions as runs of arcs that may not be driven.
struct Bans {
    whole: HashSet<Vec<Arc>>,
    /// Their beginnings of two arcs or more, in order.
    begun: Vec<Vec<Arc>>,
}

impl Bans {
    fn new(streets: &Streets, arcs_from: &Lists<Arc>) -> Self {
        let mut whole = HashSet::new();
        let is_kept = |&arc: &Arc| arcs_from.of(streets.tail(arc) as usize).contains(&arc);
        for turn in streets.turns.iter().filter(|turn| turn.arcs.iter().all(is_kept)) {
            if !turn.is_only {
                whole.insert(turn.arcs.clone());
                continue;
            }
            for (step, &allowed) in turn.arcs.iter().enumerate().skip(1) {
                let others = arcs_from.of(streets.tail(allowed) as usize).iter().filter(|&&other| other != allowed);
                whole.extend(others.map(|&other| [&turn.arcs[..step], &[other]].concat()));
            }
        }
        let mut begun: Vec<_> = whole.iter().flat_map(|ban| (2..ban.len()).map(|end| ban[..end].to_vec())).collect();
        begun.sort();
        begun.dedup();
        Self { whole, begun }
    }
}

impl Graph {
    /// In a coarse graph, the arcs into an ordinary junction share a state. Its routes are just as legal and are found
    /// several times faster, but may have a turn more than they need.
    pub fn new(streets: &Streets, arcs: Vec<Arc>, is_coarse: bool) -> Self {
        let junctions = streets.junctions as usize;
        let arcs_to = Lists::new(junctions, arcs.clone(), |arc| streets.head(arc) as usize);
        let arcs_from = Lists::new(junctions, arcs, |arc| streets.tail(arc) as usize);
        let bans = Bans::new(streets, &arcs_from);
        let is_exact =
            if is_coarse { special_junctions(streets, &arcs_from, &arcs_to, &bans) } else { vec![true; junctions] };

        // For each state, a way that leads to it.
        let (mut histories, mut state_after) = (Vec::<&[Arc]>::new(), vec![u32::MAX; 2 * streets.streets.len()]);
        for junction in in_order_of_place(streets, &arcs_to) {
            let arriving = arcs_to.of(junction);
            for alike in arriving.chunks(if is_exact[junction] { 1 } else { arriving.len() }) {
                alike.iter().for_each(|arc| state_after[arc.index()] = histories.len() as u32);
                histories.push(&alike[..1]);
            }
        }
        let state_within: HashMap<&[Arc], u32> =
            bans.begun.iter().map(Vec::as_slice).zip(histories.len() as u32..).collect();
        histories.extend(bans.begun.iter().map(Vec::as_slice));
        let is_banned_at: HashSet<u32> = bans.whole.iter().flatten().map(|&arc| streets.head(arc)).collect();

        let (mut links, mut tails) = (Lists { starts: vec![0], items: Vec::new() }, Vec::new());
        for (state, history) in (0..).zip(&histories) {
            let last = history[history.len() - 1];
            let (junction, was_local) = (streets.head(last), streets.of(last).is_local);
            let has_bans = is_banned_at.contains(&junction);
            for &arc in arcs_from.of(junction as usize) {
                let mut link = plain_link(streets, arc, state_after[arc.index()]);
                if has_bans {
                    let run = [history, &[arc][..]].concat();
                    let mut endings = (0..run.len() - 1).map(|start| &run[start..]);
                    if endings.clone().any(|ending| bans.whole.contains(ending)) {
                        continue;
                    }
                    link.to = endings.find_map(|ending| state_within.get(ending).copied()).unwrap_or(link.to);
                }
                link.weight += if streets.of(arc).is_local && !was_local { LOCAL_SURCHARGE } else { 0 };
                links.items.push(link);
                tails.push(state);
            }
            links.starts.push(links.items.len() as u32);
        }
        let all = (0..links.items.len() as u32).collect();
        let links_along = Lists::new(state_after.len(), all, |link: u32| links.items[link as usize].arc.index());
        let turn_weights = std::array::from_fn(|change| {
            weight(turn_seconds(change as u8)) + if change as u8 == HALF_TURN { U_TURN_SURCHARGE } else { 0 }
        });
        Self { links, tails, links_along, state_after, arcs_from, arcs_to, turn_weights }
    }

    pub fn states(&self) -> usize {
        self.links.starts.len() - 1
    }
}

pub fn plain_link(streets: &Streets, arc: Arc, to: u32) -> Link {
    let line = &streets.of(arc).line;
    let (forward, backward) = (heading(line.iter()), heading(line.iter().rev()));
    let (leaves, looks_back) = if arc.is_backward() { (backward, forward) } else { (forward, backward) };
    Link {
        to,
        weight: weight(streets.seconds(arc).unwrap_or(0.0)),
        arc,
        leaves,
        arrives: looks_back.wrapping_add(HALF_TURN),
    }
}

/// Those where the way on depends on the way in.
fn special_junctions(streets: &Streets, arcs_from: &Lists<Arc>, arcs_to: &Lists<Arc>, bans: &Bans) -> Vec<bool> {
    let mut is_special = vec![false; streets.junctions as usize];
    let mut reached: Vec<u32> =
        bans.whole.iter().flat_map(|ban| ban[1..].iter().map(|&arc| streets.tail(arc))).collect();
    for _ in 0..=STREETS_FROM_A_RESTRICTION {
        reached.retain(|&junction| !std::mem::replace(&mut is_special[junction as usize], true));
        reached = reached
            .iter()
            .flat_map(|&junction| arcs_from.of(junction as usize))
            .map(|&arc| streets.head(arc))
            .collect();
    }
    for (junction, is_special) in is_special.iter_mut().enumerate() {
        let is_local = |arc: &Arc| streets.of(*arc).is_local;
        *is_special |= arcs_to.of(junction).windows(2).any(|pair| is_local(&pair[0]) != is_local(&pair[1]));
    }
    is_special
}

/// The junctions that an arc leads to. Neighbours come close together, which keeps a search in the processor's cache.
fn in_order_of_place(streets: &Streets, arcs_to: &Lists<Arc>) -> Vec<usize> {
    let mut junctions: Vec<usize> =
        (0..streets.junctions as usize).filter(|&one| !arcs_to.of(one).is_empty()).collect();
    junctions.sort_by_cached_key(|&junction| {
        let position = streets.of(arcs_to.of(junction)[0]).line[0];
        static_aabb2d_index::hilbert_xy_to_index((position.lon >> 12) as u16, (position.lat >> 12) as u16)
    });
    junctions
}
