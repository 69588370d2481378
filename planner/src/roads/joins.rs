//! How each place meets the roads, and the words for those that meet them badly.

use anyhow::{Result, bail};

use super::Table;
use crate::model::{Instance, first_few, short};

/// Farther than this from a road, a place is not served.
pub const FARTHEST_METRES: f64 = 1000.0;
/// Farther than this, it gets a warning.
const FAR_METRES: f64 = 250.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    Road {
        metres: f64,
    },
    /// Its own road is cut off, so it joins one farther away.
    OtherRoad {
        metres: f64,
    },
    CutOff,
    NoRoad,
    OffMap,
    /// A server refuses a leg of this length.
    TooFar,
    /// It has no position, of which its reader has warned.
    Nowhere,
}

impl Join {
    pub fn at(metres: f64) -> Self {
        if metres <= FARTHEST_METRES { Self::Road { metres } } else { Self::NoRoad }
    }

    pub fn metres(self) -> Option<f64> {
        if let Self::Road { metres } | Self::OtherRoad { metres } = self { Some(metres) } else { None }
    }

    /// What is wrong, and the cure.
    fn fault(self) -> Option<(&'static str, &'static str)> {
        const MOVE: &str = "check the coordinates, or move them to where the truck stops";
        Some(match self {
            Self::Road { metres } if metres <= FAR_METRES => return None,
            Self::Nowhere => return None,
            Self::Road { .. } => ("far from the road, and the way from there is not timed", MOVE),
            Self::OtherRoad { .. } => ("on a road that is cut off, so another is used", MOVE),
            Self::CutOff => (
                "cut off from the other places",
                "look for a ferry, a private road, a barrier or a limit on the truck's size, or use a larger map",
            ),
            Self::NoRoad => ("over 1 km from any road on the map that a truck may use", MOVE),
            Self::OffMap => ("off the map", "check that lat and lon are not swapped, or use a larger map"),
            Self::TooFar => (
                "farther from the depot than the server allows",
                "check that lat and lon are not swapped, or raise the server's limit",
            ),
        })
    }
}

/// Closes the legs of the places that are not served, and returns a warning for each kind of fault. A depot must be served.
pub fn review(instance: &Instance, mut joins: Vec<Join>, table: &mut Table) -> Result<Vec<String>> {
    let (size, depots) = (joins.len(), instance.depots.len());
    let unplaced =
        instance.places_in_file_order().zip(&mut joins).filter(|&(place, _)| instance.place(place).is_none());
    unplaced.for_each(|(_, join)| *join = Join::Nowhere);
    let joined: Vec<usize> = (0..size).filter(|&place| joins[place].metres().is_some()).collect();
    let is_linked = |one: usize, other: usize| {
        one != other && table.seconds[one * size + other].is_finite() && table.seconds[other * size + one].is_finite()
    };
    for &place in &joined {
        let others = &joined[..if place < depots { joined.len() } else { joined.partition_point(|&one| one < depots) }];
        let has_partner = others.iter().any(|&other| is_linked(place, other));
        // A depot is blamed only where the customers reach each other.
        let is_alone = || joined.iter().any(|&one| joined.iter().any(|&other| is_linked(one, other)));
        if !has_partner && (place >= depots || is_alone()) {
            joins[place] = Join::CutOff;
        }
    }
    for (cell, (seconds, metres)) in table.seconds.iter_mut().zip(&mut table.metres).enumerate() {
        let (from, to) = (cell / size, cell % size);
        if from == to {
            (*seconds, *metres) = (0.0, 0.0);
        } else if joins[from].metres().and(joins[to].metres()).is_none() {
            (*seconds, *metres) = (f64::INFINITY, f64::INFINITY);
        }
    }
    sentences(instance, &joins)
}

fn sentences(instance: &Instance, joins: &[Join]) -> Result<Vec<String>> {
    let places = instance.places_in_file_order().zip(joins);
    let mut faults: Vec<_> = places.filter_map(|(place, join)| Some((join.fault()?, join.metres(), place))).collect();
    let is_fatal =
        |&&(_, metres, place): &&(_, Option<f64>, usize)| metres.is_none() && instance.depot_at(place).is_some();
    if let Some(&((fault, cure), _, place)) = faults.iter().find(is_fatal) {
        bail!("{} is {fault}; {cure}", instance.place_in_words(place));
    }
    faults.sort_by_key(|&(fault, metres, _)| (metres.is_some(), fault));
    let sentence = |alike: &[((&str, &str), Option<f64>, usize)]| {
        let ((fault, cure), metres, _) = alike[0];
        let names = alike.iter().map(|&(_, metres, place)| {
            let away =
                metres.map_or(String::new(), |metres| format!(" ({} m from where the truck stops)", short(metres, 0)));
            instance.place_in_words(place) + &away
        });
        let (verb, end) = (if alike.len() == 1 { "is" } else { "are" }, ", and cannot be served");
        format!("{} {verb} {fault}{}; {cure}", first_few(names), if metres.is_none() { end } else { "" })
    };
    Ok(faults.chunk_by(|one, next| one.0 == next.0).map(sentence).collect())
}
