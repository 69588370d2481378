//! The sections of a VRPLIB file that have a row for each vehicle.

use anyhow::{Context, Result, bail, ensure};

use super::parts::{Parts, VEHICLE_SECTIONS, node_index};
use super::{Site, Truck, amount, cost, whole};
use crate::diagnostics::Line;
use crate::input::limits;

struct Reader<'a> {
    parts: &'a Parts<'a>,
    trucks: Vec<Truck>,
}

/// `None` where the file has no such section. `sites` are in the file's order, and `depots` are positions among them.
pub fn read(parts: &Parts, sites: &mut [Site], depots: &[usize], capacity: f64) -> Result<Option<Vec<Truck>>> {
    let Some(most_rows) = VEHICLE_SECTIONS.iter().filter_map(|name| parts.section(name)).map(<[_]>::len).max() else {
        ensure!(depots.len() == 1, "there are several depots, and no VEHICLES_DEPOT_SECTION; add it");
        return Ok(None);
    };
    let count = parts.value("VEHICLES", whole)?.unwrap_or(most_rows);
    limits::at_most(count, limits::VEHICLES, "vehicles")?;
    let mut reader = Reader { parts, trucks: vec![Truck::new(capacity); count] };
    let size = sites.len();
    let (first, mut barred) = (parts.first_node(), Vec::new());
    let depot = |word: &str| {
        let node = node_index(word, first, size)?;
        depots
            .iter()
            .position(|&depot| depot == node)
            .with_context(|| format!("node {word} is not in DEPOT_SECTION; add it there"))
    };
    reader.each("CAPACITY", |truck, word| amount(word).map(|capacity| truck.capacity = capacity))?;
    reader.each("VEHICLES_FIXED_COST", |truck, word| cost(word).map(|cost| truck.fixed_cost = cost))?;
    reader.each("VEHICLES_UNIT_DISTANCE_COST", |truck, word| cost(word).map(|cost| truck.distance_cost = cost))?;
    reader.each("VEHICLES_DEPOT", |truck, word| depot(word).map(|depot| truck.depot = depot))?;
    reader.some("VEHICLES_RELOAD_DEPOT", |_, truck, words| {
        truck.reloads = !words.is_empty();
        words.iter().try_for_each(|word| {
            ensure!(depot(word)? == truck.depot, "a vehicle reloads only at its own depot; remove node {word}");
            Ok(())
        })
    })?;
    reader.some("VEHICLES_ALLOWED_CLIENTS", |vehicle, _, words| {
        let mut is_allowed = vec![false; size];
        words.iter().try_for_each(|word| node_index(word, first, size).map(|node| is_allowed[node] = true))?;
        barred.extend((0..size).filter(|&node| !is_allowed[node]).map(|node| (vehicle, node)));
        Ok(())
    })?;
    barred.sort_unstable();
    barred.into_iter().for_each(|(vehicle, node)| sites[node].barred.push(vehicle));
    Ok(Some(reader.trucks))
}

impl Reader<'_> {
    /// Hands `take` each row's vehicle and the words after its number. Returns the first vehicle that has no row.
    fn some(
        &mut self,
        name: &str,
        mut take: impl FnMut(usize, &mut Truck, &[&str]) -> Result<()>,
    ) -> Result<Option<usize>> {
        let Some(rows) = self.parts.section(name) else { return Ok(None) };
        let count = self.trucks.len();
        let mut seen = vec![false; count];
        for &(line, row) in rows {
            let mut read = || {
                let words: Vec<&str> = row.split_whitespace().collect();
                let vehicle = whole(words[0])?.checked_sub(1).filter(|&vehicle| vehicle < count);
                let vehicle = vehicle.with_context(|| {
                    format!("there is no vehicle {} among {count}; correct it or VEHICLES", words[0])
                })?;
                ensure!(!std::mem::replace(&mut seen[vehicle], true), "vehicle {} is repeated; keep one", words[0]);
                take(vehicle, &mut self.trucks[vehicle], &words[1..])
            };
            read().with_context(|| format!("{name}_SECTION")).context(Line::OfText(line))?;
        }
        Ok(seen.iter().position(|seen| !seen))
    }

    /// For a section that gives every vehicle one number.
    fn each(&mut self, name: &str, take: impl Fn(&mut Truck, &str) -> Result<()>) -> Result<()> {
        let missing = self.some(name, |_, truck, words| match words {
            [word] => take(truck, word),
            _ => bail!("a row needs a vehicle's number and 1 more; correct it"),
        })?;
        missing.map_or(Ok(()), |vehicle| bail!("{name}_SECTION has no row for vehicle {}; add it", vehicle + 1))
    }
}
