//! VRPLIB and TSPLIB files. They are read by keyword, so order, spacing and colons do not matter.

use std::collections::HashMap;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::metric::{self, Coordinates, Metric};
use super::{Benchmark, Site, amount, lines, minutes, number, whole, window};
use crate::input::words::slip_for;
use crate::input::{Source, limits};
use crate::model::{Place, Rounding, TimeUnit, Travel};

const KEYWORDS: &[&str] = &[
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "VEHICLES",
    "DISTANCE",
    "SERVICE_TIME",
    "SCALE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
];
const SECTIONS: &[&str] =
    &["NODE_COORD", "DEMAND", "TIME_WINDOW", "SERVICE_TIME", "DEPOT", "DISPLAY_DATA", "EDGE_WEIGHT"];

pub fn looks_like(text: &str) -> bool {
    let is_keyword = |line: &str| {
        let (key, value) = split_keyword(line);
        section_name(&key).is_some_and(|name| SECTIONS.contains(&name))
            || (["DIMENSION", "EDGE_WEIGHT_TYPE"].contains(&key.as_str()) && !value.contains([',', ';']))
    };
    lines(text).take(100).any(|(_, line)| is_keyword(line))
}

fn split_keyword(line: &str) -> (String, &str) {
    let is_gap = |c: char| c == ':' || c.is_whitespace();
    let (key, value) = line.split_once(is_gap).unwrap_or((line, ""));
    (key.chars().take(64).collect::<String>().to_uppercase(), value.trim_start_matches(is_gap))
}

fn section_name(key: &str) -> Option<&str> {
    key.strip_suffix("_SECTION")
}

/// A file split into keywords and sections, each piece with its line number.
#[derive(Default)]
struct Parts<'a> {
    keywords: HashMap<&'static str, (usize, &'a str)>,
    comments: Vec<&'a str>,
    sections: HashMap<&'static str, Vec<(usize, &'a str)>>,
    weights: Vec<f64>,
}

impl<'a> Parts<'a> {
    fn split(source: &Source, text: &'a str) -> Result<Self> {
        let (mut parts, mut section) = (Self::default(), None);
        for (line_number, line) in lines(text).filter(|(_, line)| !line.starts_with('#')) {
            let at_line = || format!("line {line_number}");
            let mut data = line;
            if line.starts_with(|c: char| c.is_alphabetic()) {
                let (key, value) = split_keyword(line);
                section = parts.open(source, &key, (line_number, value)).with_context(at_line)?;
                data = if section.is_some() { value } else { "" };
            }
            if !data.is_empty() {
                parts.add_data(section, (line_number, data)).with_context(at_line)?;
            }
        }
        Ok(parts)
    }

    /// Takes a line that starts with a word, and returns the section that it opens, if any.
    fn open(&mut self, source: &Source, key: &str, value: (usize, &'a str)) -> Result<Option<&'static str>> {
        if let Some(name) = section_name(key) {
            let Some(&name) = SECTIONS.iter().find(|&&known| known == name) else {
                bail!(
                    "{key} cannot be planned: the model has one depot, deliveries only (no pickups) and a single capacity; remove it"
                );
            };
            ensure!(self.sections.insert(name, Vec::new()).is_none(), "{key} is repeated; keep one");
            return Ok(Some(name));
        }
        match KEYWORDS.iter().find(|&&known| known == key) {
            Some(&"COMMENT") => self.comments.extend(Some(value.1).filter(|_| self.comments.len() < 100)),
            Some(&known) => {
                let earlier = self.keywords.insert(known, value);
                ensure!(
                    earlier.is_none_or(|earlier| earlier.1 == value.1),
                    "{key} is repeated with another value; keep one"
                );
            }
            None if key == "EOF" => {}
            None => match slip_for(key, KEYWORDS.iter().copied()) {
                Some(meant) => bail!("unknown keyword {key}; did you mean {meant}?"),
                None => source.warn(format!("unknown keyword {key} is ignored")),
            },
        }
        Ok(None)
    }

    fn add_data(&mut self, section: Option<&'static str>, row: (usize, &'a str)) -> Result<()> {
        match section.context("these numbers are in no section; put a line such as NODE_COORD_SECTION above them")? {
            "EDGE_WEIGHT" => row.1.split_whitespace().try_for_each(|word| {
                limits::at_most(self.weights.len() + 1, limits::MATRIX_CELLS, "edge weights")?;
                minutes(word).map(|weight| self.weights.push(weight))
            }),
            name => {
                let rows = self.sections.entry(name).or_default();
                rows.push(row);
                limits::at_most(rows.len() - 1, limits::CUSTOMERS, "customers")
            }
        }
    }

    fn value<T>(&self, key: &str, read: impl FnOnce(&'a str) -> Result<T>) -> Result<Option<T>> {
        self.keywords
            .get(key)
            .map(|&(line, value)| read(value).with_context(|| format!("line {line}: {key}")))
            .transpose()
    }

    fn word(&self, key: &str) -> Option<String> {
        self.keywords.get(key).map(|(_, value)| value.trim_matches('"').to_uppercase())
    }

    /// The number of the first node: 1, but a few files count from 0.
    fn first_node(&self) -> usize {
        let rows = ["NODE_COORD", "DEMAND"].into_iter().filter_map(|name| self.sections.get(name)).flatten();
        usize::from(!rows.filter_map(|(_, row)| row.split_whitespace().next()).any(|id| id == "0"))
    }

    /// Hands `take` each node's index and the `width` words after its number. Returns whether the section exists.
    fn rows(
        &self,
        name: &str,
        size: usize,
        width: usize,
        mut take: impl FnMut(usize, &[&str]) -> Result<()>,
    ) -> Result<bool> {
        let Some(rows) = self.sections.get(name) else { return Ok(false) };
        let (mut seen, first) = (vec![false; size], self.first_node());
        for &(line, row) in rows {
            let mut read = || {
                let words: Vec<&str> = row.split_whitespace().take(width + 2).collect();
                ensure!(
                    words.len() == width + 1,
                    "a row of {name}_SECTION needs a node's number and {width} more; correct it"
                );
                let node = node_index(words[0], first, size)?;
                ensure!(
                    !std::mem::replace(&mut seen[node], true),
                    "node {} is repeated in {name}_SECTION; keep one",
                    words[0]
                );
                take(node, &words[1..])
            };
            read().with_context(|| format!("line {line}"))?;
        }
        if let Some(node) = seen.iter().position(|seen| !seen) {
            bail!(
                "{name}_SECTION has no row for node {}, and DIMENSION is {size}; add the row or correct DIMENSION",
                node + first
            );
        }
        Ok(true)
    }

    fn depot(&self, size: usize) -> Result<usize> {
        let rows = self.sections.get("DEPOT").into_iter().flatten();
        let mut ids = rows
            .flat_map(|&(line, row)| row.split_whitespace().map(move |id| (line, id)))
            .filter(|&(_, id)| id != "-1");
        match (ids.next(), ids.next()) {
            (None, _) => Ok(0),
            (Some((line, id)), None) => {
                node_index(id, self.first_node(), size).with_context(|| format!("line {line}: DEPOT_SECTION"))
            }
            (_, Some((line, _))) => {
                bail!("line {line}: DEPOT_SECTION names several depots, and the model has one; keep one")
            }
        }
    }

    fn fleet_size(&self) -> Result<Option<usize>> {
        let leading = |text: &str| {
            text.trim_start_matches([' ', ':', '=']).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
        };
        let in_name = self.word("NAME").and_then(|name| leading(name.rsplit_once("-K")?.1));
        let in_comment =
            self.comments.iter().find_map(|comment| leading(comment.to_lowercase().split_once("trucks")?.1));
        Ok(self.value("VEHICLES", whole)?.or(in_name).or(in_comment))
    }
}

fn node_index(id: &str, first: usize, size: usize) -> Result<usize> {
    let index = whole(id)?.checked_sub(first).filter(|&index| index < size);
    index.ok_or_else(|| anyhow!("there is no node {id} with DIMENSION {size}; correct one of them"))
}

/// `rounding` overrides the file's own.
pub fn read(source: &Source, text: &str, rounding: Option<Rounding>) -> Result<Benchmark> {
    let mut parts = Parts::split(source, text)?;
    if let Some(kind) = parts.word("TYPE").filter(|kind| ["PD", "VRPB", "MDVRP"].iter().any(|mark| kind.contains(mark)))
    {
        bail!("TYPE {kind} cannot be planned: the model has no pickups and no several depots; use a delivery instance");
    }
    if parts.keywords.contains_key("DISTANCE") {
        source.warn("DISTANCE is ignored, as in the published results for the cumulative problem".into());
    }
    let size = parts
        .value("DIMENSION", whole)?
        .context("DIMENSION is missing; add the number of nodes, the depot included")?;
    ensure!(size > 0, "DIMENSION is 0; count the depot too");
    limits::at_most(size - 1, limits::CUSTOMERS, "customers").context("DIMENSION")?;

    let (first, service) = (parts.first_node(), parts.value("SERVICE_TIME", minutes)?.unwrap_or(0.0));
    let mut sites: Vec<Site> =
        (0..size).map(|node| Site { id: (node + first).to_string(), service, ..Site::default() }).collect();
    let has_demands =
        parts.rows("DEMAND", size, 1, |node, row| amount(row[0]).map(|demand| sites[node].demand = demand))?;
    parts.rows("SERVICE_TIME", size, 1, |node, row| minutes(row[0]).map(|time| sites[node].service = time))?;
    parts.rows("TIME_WINDOW", size, 2, |node, row| {
        window(row[0], row[1]).map(|window| sites[node].window = Some(window))
    })?;
    let capacity = match parts.value("CAPACITY", amount)? {
        Some(_) if !has_demands => {
            bail!("there is a CAPACITY but no DEMAND_SECTION; add it, or check that the file is not cut off")
        }
        None if has_demands => bail!("CAPACITY is missing; add it"),
        capacity => capacity.unwrap_or(0.0),
    };
    let depot = parts.depot(size)?;
    ensure!(
        sites[depot].demand == 0.0,
        "the depot, node {}, has a demand; name the right node in DEPOT_SECTION",
        depot + first
    );
    let mut travel = travel(&mut parts, &mut sites, rounding)?;
    sites[..=depot].rotate_right(1);
    if let Travel::Matrix { cells, .. } = &mut travel {
        cells[..(depot + 1) * size].rotate_right(size);
        cells.chunks_mut(size).for_each(|row| row[..=depot].rotate_right(1));
    }
    let name = parts.keywords.get("NAME").map_or("", |name| name.1).to_owned();
    Ok(Benchmark { name, sites, vehicles: parts.fleet_size()?, capacity, travel })
}

/// Also gives the sites their places.
fn travel(parts: &mut Parts, sites: &mut [Site], rounding: Option<Rounding>) -> Result<Travel> {
    let size = sites.len();
    let has_weights = parts.sections.contains_key("EDGE_WEIGHT");
    let kind = parts.word("EDGE_WEIGHT_TYPE").or(has_weights.then(|| "EXPLICIT".into()));
    let kind =
        kind.context("EDGE_WEIGHT_TYPE is missing; add EUC_2D for rounded distances or EXACT_2D for exact ones")?;
    let scale = parts.value("SCALE", amount)?.unwrap_or(1.0).max(1.0);
    let metric = (kind != "EXPLICIT").then(|| Metric::named(&kind, scale)).transpose()?;
    ensure!(
        metric.is_none() || !has_weights,
        "there is an EDGE_WEIGHT_SECTION, but EDGE_WEIGHT_TYPE is {kind}; write EXPLICIT, or remove it"
    );

    let mut coordinates: Vec<Coordinates> = vec![[0.0; 3]; size];
    let mut take = |node: usize, row: &[&str]| {
        row.iter()
            .zip(&mut coordinates[node])
            .try_for_each(|(word, value)| number(word).map(|number| *value = number))?;
        let [x, y, _] = coordinates[node];
        let (lat, lon) = (metric::degrees(x), metric::degrees(y));
        let on_globe = kind == "GEO";
        ensure!(
            !on_globe || (lat.abs() <= 90.0 && lon.abs() <= 180.0),
            "GEO needs latitude and then longitude, in degrees.minutes"
        );
        sites[node].place = Some(if on_globe { Place::Globe { lat, lon } } else { Place::Plane { x, y } });
        Ok(())
    };
    let in_space = parts.word("NODE_COORD_TYPE").is_some_and(|kind| kind == "THREED_COORDS");
    let dimensions = metric.as_ref().map_or(2 + usize::from(in_space), |metric| metric.dimensions);
    let has_coordinates = parts.rows("NODE_COORD", size, dimensions, &mut take)?;
    let (mut cells, rounding) = match metric {
        None => {
            parts.rows("DISPLAY_DATA", size, 2, &mut take)?;
            let format = parts
                .word("EDGE_WEIGHT_FORMAT")
                .context("EDGE_WEIGHT_FORMAT is missing; add one such as FULL_MATRIX")?;
            (metric::unfold(&format, size, std::mem::take(&mut parts.weights))?, rounding.unwrap_or(Rounding::Exact))
        }
        Some(_) if !has_coordinates => bail!("NODE_COORD_SECTION is missing; add it"),
        Some(Metric { distance: None, rounding: own, .. }) => {
            return Ok(Travel::Speed { kmh: 60.0, rounding: rounding.unwrap_or(own) });
        }
        Some(Metric { distance: Some(distance), rounding: own, .. }) => {
            let row = |&from: &Coordinates| coordinates.iter().map(move |&to| distance(from, to));
            (coordinates.iter().flat_map(row).collect(), rounding.unwrap_or(own))
        }
    };
    cells.iter_mut().for_each(|cell| *cell = rounding.apply(*cell));
    Ok(Travel::Matrix { unit: TimeUnit::Minutes, cells })
}
