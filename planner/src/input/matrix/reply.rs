//! An untouched reply from OSRM, OpenRouteService or Valhalla.

use anyhow::{Context, Result, bail, ensure};

use crate::input::Source;
use crate::input::json::{self, Field, Node, Object};
use crate::input::words::matrix_order;
use crate::model::{Instance, Place, short};

pub struct Reply {
    pub seconds: Vec<f64>,
    pub kilometres: Option<Vec<f64>>,
}

pub fn read(source: &Source, text: &str, instance: &Instance) -> Result<Reply> {
    let node = json::parse(text, &["destinations", "targets", "shapes"])?;
    let root = Field::root(&node, source)
        .object()
        .context("this is not a routing server's reply; give times in minutes as a CSV")?;
    refuse_an_error(&root)?;
    let matrix = |field: &Field| field.matrix(instance.places(), instance.depots.len());
    let (seconds, distances) = match root.get("sources_to_targets") {
        Some(verbose) if !matches!(verbose.node(), Node::Object(_)) => {
            let pairs = valhalla_pairs(&verbose, instance)?;
            let has_distances = pairs.iter().any(|pair| pair.has("distance"));
            (valhalla_cells(&pairs, "time")?, has_distances.then(|| valhalla_cells(&pairs, "distance")))
        }
        concise => {
            let holder = concise.map_or(Ok(root.clone()), |concise| concise.object())?;
            match holder.get("durations") {
                Some(durations) => (matrix(&durations)?, holder.get("distances").as_ref().map(matrix)),
                None if holder.has("distances") => bail!(
                    "the reply has distances only; ask for durations (annotations=duration, or \"metrics\": [\"duration\"])"
                ),
                None => bail!(
                    "the reply has no durations; give one from OSRM's table, OpenRouteService's matrix or Valhalla's sources_to_targets"
                ),
            }
        }
    };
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
    warn_of_other_places(source, &root, instance);
    Ok(Reply { seconds, kilometres })
}

/// OSRM gives metres. OpenRouteService does too, and Valhalla kilometres, unless the reply names another unit.
fn in_kilometres(root: &Object, mut distances: Vec<f64>, seconds: &[f64]) -> Result<Vec<f64>> {
    let query = root.get("metadata").and_then(|metadata| metadata.object().ok()?.get("query")?.object().ok());
    let unit = query.as_ref().unwrap_or(root).optional("units", Field::text)?;
    let usual = if root.has("sources_to_targets") { "km" } else { "m" };
    let in_a_kilometre = match unit.as_deref().unwrap_or(usual).to_lowercase().as_str() {
        "m" | "meters" | "metres" => 1000.0,
        "km" | "kilometers" | "kilometres" => 1.0,
        "mi" | "miles" => 1.0 / 1.609_344,
        other => bail!("{other:?} is not a known unit"),
    };
    let is_whole = distances.iter().zip(seconds).all(|(distance, time)| distance.is_finite() || time.is_infinite());
    ensure!(is_whole, "a leg has a time and no distance");
    distances.iter_mut().for_each(|distance| *distance /= in_a_kilometre);
    Ok(distances)
}

fn refuse_an_error(root: &Object) -> Result<()> {
    let text = |object: &Object, key| object.get(key).and_then(|field| field.text().ok());
    let details = root.get("error").and_then(|error| error.object().ok()).unwrap_or(root.clone());
    let code = text(&details, "code").or(text(root, "error_code")).filter(|code| code != "Ok");
    if code.is_none() && root.get("error").is_none() {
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
fn valhalla_pairs<'a>(list: &Field<'a>, instance: &Instance) -> Result<Vec<Object<'a>>> {
    let mut pairs = Vec::new();
    for item in list.items()? {
        match item.node() {
            Node::Object(_) => pairs.push(item),
            _ => pairs.extend(item.items()?),
        }
    }
    let (found, places) = (pairs.len(), instance.places());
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

/// A reply names the points that it timed. Where one is far from its place, the request had another order.
fn warn_of_other_places(source: &Source, root: &Object, instance: &Instance) {
    const SNAPPED_KM: f64 = 2.0;
    let point = |entry: Field| {
        let entry = entry.object().ok()?;
        if let Some(Node::Numbers(location)) = entry.get("location").as_ref().map(Field::node) {
            return Some(Place::Globe { lat: *location.get(1)?, lon: location[0] });
        }
        Some(Place::Globe { lat: entry.get("lat")?.number().ok()?, lon: entry.get("lon")?.number().ok()? })
    };
    let entries = root.get("sources").and_then(|list| list.items().ok()).into_iter().flatten();
    let distance = |(entry, place)| {
        Some((place, instance.place(place).filter(|own| own.is_on_globe())?.kilometres_to(point(entry)?)))
    };
    if let Some((place, distance)) =
        entries.zip(instance.places_in_file_order()).filter_map(distance).find(|&(_, distance)| distance > SNAPPED_KM)
    {
        let (id, distance) = (instance.place_id(place), short(distance, 1));
        let (position, depots) =
            (instance.file_position(place), if instance.depots.len() > 1 { "depots" } else { "depot" });
        source.warn(format!("its place {position} is {distance} km from {id:?}; check that the request had the {depots} first, then the customers in order"));
    }
}
