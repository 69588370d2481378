//! An untouched reply from OSRM, OpenRouteService, Valhalla or GraphHopper.

use anyhow::{Result, bail, ensure};

use super::{Fit, Times};
use crate::input::Source;
use crate::input::json::{self, Field, Node, Object};
use crate::input::words::matrix_order;
use crate::model::{Instance, KILOMETRES_A_MILE, LEAST_FROM_A_SERVER, Place, TimeUnit, count, short};

const AS_A_TABLE: &str = "write its times as a CSV, with a row for each leg under from,to,seconds";

pub fn read(source: &Source, text: &str, fit: &Fit, instance: &Instance) -> Result<Times> {
    let node = json::parse(text, &["destinations", "targets", "shapes"])?;
    let root = refuse_other_services(&Field::root(&node, source))?;
    // GraphHopper's batch requests.
    let root = root.optional("solution", Field::object)?.unwrap_or(root);
    refuse_an_error(&root)?;
    let matrix = |field: &Field| fit.square_from(field, LEAST_FROM_A_SERVER);
    let (mut seconds, distances) = match root.get("sources_to_targets") {
        Some(verbose) if !matches!(verbose.node(), Node::Object(_)) => {
            let pairs = valhalla_pairs(&verbose, fit, instance)?;
            let cells = |key| valhalla_cells(&pairs, key).map(|cells| fit.trim(cells));
            let has_distances = pairs.iter().any(|pair| pair.has("distance"));
            (cells("time")?, has_distances.then(|| cells("distance")))
        }
        concise => {
            let holder = concise.map_or(Ok(root.clone()), |concise| concise.object())?;
            match holder.get("durations").or(holder.get("times")) {
                Some(durations) => (matrix(&durations)?, holder.get("distances").as_ref().map(matrix)),
                None if holder.has("distances") => bail!(
                    "the reply has distances only; ask for durations (annotations=duration, \"metrics\": [\"duration\"], or \"out_arrays\": [\"times\"])"
                ),
                None => bail!(
                    "the reply has no durations; give one from OSRM's table, OpenRouteService's or GraphHopper's matrix, or Valhalla's sources_to_targets"
                ),
            }
        }
    };
    let below_zero = seconds.iter_mut().filter(|time| **time < 0.0).map(|time| *time = 0.0).count();
    if below_zero > 0 {
        source.warn(format!("a time just below zero counts as 0, for {}", count(below_zero, "leg")));
    }
    // Only a cost_per_km needs them, and that is refused where there are none.
    let kilometres = distances.and_then(|distances| {
        let kilometres = distances.and_then(|distances| in_kilometres(&root, distances, &seconds));
        kilometres.inspect_err(|error| source.warn(format!("its distances are ignored ({error})"))).ok()
    });
    if let Some(count) =
        root.get("fallback_speed_cells").and_then(|list| Some(list.items().ok()?.len())).filter(|&count| count > 0)
    {
        source.warn(format!("the server found no road for {count} legs, and estimated them as straight lines"));
    }
    warn_of_other_places(source, &root, fit, instance);
    Ok(Times { unit: TimeUnit::Seconds, times: seconds, kilometres })
}

fn refuse_other_services<'a>(root: &Field<'a>) -> Result<Object<'a>> {
    let first = root.items().ok().and_then(|mut items| items.next()?.object().ok());
    match (root.object(), first) {
        (Ok(root), _) if root.has("origin_addresses") => {
            bail!("this is a reply of Google's Distance Matrix, which is not read; {AS_A_TABLE}")
        }
        (Ok(root), _) => Ok(root),
        (_, Some(first)) if ["originIndex", "destinationIndex", "condition"].iter().any(|key| first.has(key)) => {
            bail!("this is a reply of Google Routes, which is not read; {AS_A_TABLE}")
        }
        _ => bail!("this is not a routing server's reply; give the times as a CSV, in minutes"),
    }
}

/// OSRM and GraphHopper give metres. OpenRouteService does too, and Valhalla kilometres, unless the reply names another unit.
fn in_kilometres(root: &Object, mut distances: Vec<f64>, seconds: &[f64]) -> Result<Vec<f64>> {
    let query = root.get("metadata").and_then(|metadata| metadata.object().ok()?.get("query")?.object().ok());
    let unit = query.as_ref().unwrap_or(root).optional("units", Field::text)?;
    let usual = if root.has("sources_to_targets") { "km" } else { "m" };
    let in_a_kilometre = match unit.as_deref().unwrap_or(usual).to_lowercase().as_str() {
        "m" | "meters" | "metres" => 1000.0,
        "km" | "kilometers" | "kilometres" => 1.0,
        "mi" | "miles" => 1.0 / KILOMETRES_A_MILE,
        other => bail!("{other:?} is not a known unit"),
    };
    let is_whole = distances.iter().zip(seconds).all(|(distance, time)| distance.is_finite() || time.is_infinite());
    ensure!(is_whole, "a leg has a time and no distance");
    distances.iter_mut().for_each(|distance| *distance = distance.max(0.0) / in_a_kilometre);
    Ok(distances)
}

fn refuse_an_error(root: &Object) -> Result<()> {
    let text = |object: &Object, key| object.get(key).and_then(|field| field.text().ok());
    let details = root.get("error").and_then(|error| error.object().ok()).unwrap_or(root.clone());
    let code = text(&details, "code").or(text(root, "error_code")).filter(|code| code != "Ok");
    // GraphHopper's errors are a bare message.
    let is_bare = root.has("message") && !["times", "durations", "sources_to_targets"].iter().any(|key| root.has(key));
    if code.is_none() && root.get("error").is_none() && !is_bare {
        return Ok(());
    }
    let cure = match code.as_deref() {
        Some("TooBig" | "6004" | "150" | "154") => "raise the server's limit, or send fewer or nearer places",
        Some("NoSegment" | "6010" | "171") => "a place is not near a road; check its coordinates and their order",
        _ => "correct the request, and send it again",
    };
    let said: Vec<String> = code.into_iter().chain(text(&details, "message").or(text(root, "error"))).collect();
    bail!("the server replied with an error ({}); {cure}", said.join(": "))
}

/// Valhalla's verbose shape has an object for each pair, in rows or in one list. This puts them row by row.
fn valhalla_pairs<'a>(list: &Field<'a>, fit: &Fit, instance: &Instance) -> Result<Vec<Object<'a>>> {
    let mut pairs = Vec::new();
    for item in list.items()? {
        match item.node() {
            Node::Object(_) => pairs.push(item),
            _ => pairs.extend(item.items()?),
        }
    }
    let (found, places) = (pairs.len(), fit.size(pairs.len().isqrt()));
    let order = matrix_order(places, instance.depots.len());
    ensure!(found == places * places, list.error(format!("has {found} pairs; it needs {places} x {places}: {order}")));
    let mut cells = vec![None; found];
    for pair in pairs {
        let pair = pair.object()?;
        let index = |key| anyhow::Ok(pair.require(key)?.whole(places as u32 - 1)? as usize);
        ensure!(pair.has("time"), pair.error("has no \"time\"; give a reply with times, not distances only"));
        let cell = &mut cells[index("from_index")? * places + index("to_index")?];
        ensure!(cell.is_none(), pair.error("this pair is repeated; give the reply untouched"));
        *cell = Some(pair);
    }
    Ok(cells.into_iter().flatten().collect())
}

fn valhalla_cells(pairs: &[Object], key: &str) -> Result<Vec<f64>> {
    pairs.iter().map(|pair| Ok(pair.optional(key, Field::minutes)?.unwrap_or(f64::INFINITY))).collect()
}

/// A reply names the points that it timed. Where one is far from its place, or much nearer to another, the request had
/// another order.
fn warn_of_other_places(source: &Source, root: &Object, fit: &Fit, instance: &Instance) {
    const SNAPPED_KM: f64 = 2.0;
    /// Within this, two places share a street, and their times hardly differ.
    const SAME_STREET_KM: f64 = 0.15;
    let point = |entry: &Field| {
        let entry = entry.object().ok()?;
        if let Some(Node::Numbers(location)) = entry.get("location").as_ref().map(Field::node) {
            return Some(Place::Globe { lat: *location.get(1)?, lon: location[0] }.point());
        }
        Some(Place::Globe { lat: entry.get("lat")?.number().ok()?, lon: entry.get("lon")?.number().ok()? }.point())
    };
    // Valhalla may nest them one list deeper.
    let listed = root.get("sources").and_then(|list| list.items().ok()).into_iter().flatten();
    let entries: Vec<Field> = listed.flat_map(|entry| entry.items().map_or(vec![entry], Iterator::collect)).collect();
    let own = |place: usize| instance.place(place).filter(|own| own.is_on_globe()).map(|own| (place, own.point()));
    let places: Vec<_> = instance.places_in_file_order().filter_map(own).collect();
    let positions = fit.positions(fit.size(entries.len()));
    let strays = places.iter().filter_map(|&(place, own)| {
        let position = positions[instance.file_position(place)];
        let timed = point(entries.get(position)?)?;
        let distance = Some(own.kilometres_to(timed)).filter(|&distance| distance > SAME_STREET_KM)?;
        let nearer = places.iter().find(|(_, other)| other.kilometres_to(timed) < (distance / 4.0).min(SAME_STREET_KM));
        (distance > SNAPPED_KM || nearer.is_some()).then_some((position, place, distance, nearer))
    });
    let strays: Vec<_> = strays.collect();
    if let Some(&(position, place, distance, nearer)) = strays.first() {
        let (id, distance, depots) =
            (instance.place_id(place), short(distance, 1), if instance.depots.len() > 1 { "depots" } else { "depot" });
        let at =
            nearer.map_or(String::new(), |&(other, _)| format!(", and much nearer to {:?}", instance.place_id(other)));
        let all = if strays.len() > 1 { format!(" ({} places are off)", strays.len()) } else { String::new() };
        source.warn(format!(
            "its place {position} is {distance} km from {id:?}{at}{all}, so it may have been made for another order; check that the request had the {depots} first, then the customers in order"
        ));
    }
}
