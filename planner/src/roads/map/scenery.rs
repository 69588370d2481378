//! What a page draws of a map besides the streets that can be driven: water, closed roads and the names of places.

use std::collections::HashMap;

use freshroute_core::track::Position;

use super::elements::Elements;
use super::tags::Tags;
use crate::model::{Feature, PlaceName, Scenery};

pub fn water(tags: Tags) -> Option<Feature> {
    if tags.is("natural", &["coastline"]) {
        Some(Feature::Coast)
    } else if tags.is("natural", &["water"])
        || tags.is("waterway", &["riverbank", "dock"])
        || tags.is("landuse", &["reservoir"])
    {
        Some(Feature::Lake)
    } else {
        (tags.is("waterway", &["river", "canal"]) && tags.get("tunnel").is_none()).then_some(Feature::River)
    }
}

pub fn place_name(tags: Tags, position: Position) -> Option<PlaceName> {
    let kind = tags.get("place")?;
    let rank = PlaceName::KINDS.iter().position(|&other| other == kind)? as u8;
    Some(PlaceName { name: tags.get("name")?.into(), position, rank })
}

pub fn of(elements: &Elements) -> Scenery {
    let mut lines = Vec::new();
    // A ring that the map has only a part of cannot be filled.
    let mut add = |feature, run: &[u32]| {
        let is_broken = matches!(feature, Feature::Lake | Feature::Island) && run.first() != run.last();
        lines.push((if is_broken { Feature::River } else { feature }, elements.line(run)));
    };
    let coast = elements.ways.iter().filter(|way| way.water == Some(Feature::Coast)).flat_map(|way| &way.runs);
    chains(coast.collect(), false).iter().for_each(|chain| add(Feature::Coast, chain));
    for lake in &elements.lakes {
        for (feature, ids) in [(Feature::Lake, &lake.shores), (Feature::Island, &lake.islands)] {
            let runs = ids.iter().filter_map(|&id| elements.way(id)).flat_map(|way| &elements.ways[way].runs);
            chains(runs.collect(), true).iter().for_each(|chain| add(feature, chain));
        }
    }
    for way in &elements.ways {
        let closed_road = way.road.filter(|road| road.kmh == [None; 2]).map(|road| road.feature);
        if let Some(feature) = way.water.filter(|&water| water != Feature::Coast).or(closed_road) {
            way.runs.iter().for_each(|run| add(feature, run));
        }
    }
    Scenery { lines, names: elements.names.clone() }
}

/// Joins runs of nodes end to end.
fn chains(runs: Vec<&Vec<u32>>, may_reverse: bool) -> Vec<Vec<u32>> {
    let mut by_end = HashMap::<u32, Vec<usize>>::new();
    for (number, run) in runs.iter().enumerate() {
        [run[0], run[run.len() - 1]].into_iter().for_each(|end| by_end.entry(end).or_default().push(number));
    }
    let (mut is_used, mut chains) = (vec![false; runs.len()], Vec::new());
    for first in 0..runs.len() {
        if std::mem::replace(&mut is_used[first], true) {
            continue;
        }
        let mut chain = runs[first].clone();
        // It grows at its end, and then, turned round, at its start.
        for is_turned in [false, true] {
            while let Some(&end) = chain.last().filter(|&&end| end != chain[0]) {
                let fits = |&&next: &&usize| !is_used[next] && (may_reverse || (runs[next][0] == end) != is_turned);
                let Some(&next) = by_end[&end].iter().find(fits) else { break };
                is_used[next] = true;
                match runs[next][0] == end {
                    true => chain.extend(&runs[next][1..]),
                    false => chain.extend(runs[next].iter().rev().skip(1)),
                }
            }
            chain.reverse();
        }
        chains.push(chain);
    }
    chains
}
