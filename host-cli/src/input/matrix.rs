//! Road times: an untouched reply from OSRM, OpenRouteService or Valhalla, or a square CSV in minutes.

use anyhow::{Context, Result, anyhow, bail, ensure};
use freshroute_core::MAX_MINUTES;

use super::json::{self, Field, Node, Object};
use super::sheet::numbers::{self, Reading};
use super::sheet::{column_name, delimited};
use super::{Source, is_json};
use crate::model::{Instance, Place, TimeUnit, Travel, short};

pub fn read(source: &Source, instance: &Instance) -> Result<Travel> {
    let text = source.text()?;
    ensure!(
        !text.trim_start().starts_with('<'),
        "this is a web page, not a matrix; check the server's address and the request"
    );
    if is_json(&text) {
        Ok(Travel::Matrix { unit: TimeUnit::Seconds, cells: reply(source, &text, instance)? })
    } else {
        Ok(Travel::Matrix { unit: TimeUnit::Minutes, cells: table(&text, instance)? })
    }
}

fn reply(source: &Source, text: &str, instance: &Instance) -> Result<Vec<f64>> {
    let node = json::parse(text, &["distances", "metadata", "destinations", "targets", "shapes"])?;
    let root = Field::root(&node, source)
        .object()
        .context("this is not a routing server's reply; give times in minutes as a CSV")?;
    refuse_an_error(&root)?;
    let places = instance.places();
    let cells = match root.get("sources_to_targets") {
        Some(verbose) if !matches!(verbose.node(), Node::Object(_)) => valhalla_cells(&verbose, places)?,
        concise => {
            let holder = concise.map_or(Ok(root.clone()), |concise| concise.object())?;
            match holder.get("durations") {
                Some(durations) => durations.matrix(places)?,
                None if holder.has("distances") => bail!(
                    "the reply has distances only; ask for durations (annotations=duration, or \"metrics\": [\"duration\"])"
                ),
                None => bail!(
                    "the reply has no durations; give one from OSRM's table, OpenRouteService's matrix or Valhalla's sources_to_targets"
                ),
            }
        }
    };
    if let Some(count) =
        root.get("fallback_speed_cells").and_then(|list| Some(list.items().ok()?.len())).filter(|&count| count > 0)
    {
        source.warn(format!("the server found no road for {count} legs, and estimated them as straight lines"));
    }
    warn_of_other_places(source, &root, instance);
    Ok(cells)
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

/// Valhalla's verbose shape: an object for each pair, in rows or in one list.
fn valhalla_cells(list: &Field, places: usize) -> Result<Vec<f64>> {
    let mut pairs = Vec::new();
    for item in list.items()? {
        match item.node() {
            Node::Object(_) => pairs.push(item),
            _ => pairs.extend(item.items()?),
        }
    }
    let (found, customers) = (pairs.len(), places - 1);
    ensure!(
        found == places * places,
        list.error(format!(
            "has {found} pairs; it needs {places} x {places}: the depot, then the {customers} customers"
        ))
    );
    let mut cells = vec![f64::NAN; found];
    for pair in pairs {
        let pair = pair.object()?;
        let index = |key| anyhow::Ok(pair.require(key)?.whole(customers as u32)? as usize);
        ensure!(pair.has("time"), pair.error("has no \"time\"; give a reply with times, not distances only"));
        let time = pair.optional("time", Field::minutes)?.unwrap_or(f64::INFINITY);
        let before = std::mem::replace(&mut cells[index("from_index")? * places + index("to_index")?], time);
        ensure!(before.is_nan(), pair.error("this pair is repeated; give the reply untouched"));
    }
    Ok(cells)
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
        entries.zip(0..instance.places()).filter_map(distance).find(|&(_, distance)| distance > SNAPPED_KM)
    {
        let (id, distance) = (instance.place_id(place), short(distance, 1));
        source.warn(format!("its place {place} is {distance} km from {id:?}; check that the request had the depot first, then the customers in order"));
    }
}

/// A square of minutes, bare or with the ids along its top and left.
fn table(text: &str, instance: &Instance) -> Result<Vec<f64>> {
    let places = instance.places();
    let last_line = text.rsplit(['\r', '\n']).find(|line| !line.trim().is_empty()).unwrap_or("");
    let delimiter = delimited::declared(text)
        .or(b"\t;|,".iter().copied().find(|&mark| last_line.contains(char::from(mark))))
        .unwrap_or(b',');
    let wrong_size = |found: String| {
        anyhow!("{found}; the matrix needs {places} rows and columns: the depot, then the {} customers", places - 1)
    };
    let (mut cells, mut top, mut left, mut marks) = (Vec::new(), None::<Vec<String>>, Vec::new(), Vec::new());
    let mut rows = 0;
    delimited::for_each_row(text, delimiter, |number, row| {
        let row = &row[..row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)];
        let is_title = rows == 0 && places > 1 && row.len() == 1 && numbers::read(row[0]).is_none();
        if row.is_empty() || is_title {
            return Ok(true);
        }
        let is_time = |cell: &&str| {
            numbers::read(cell).is_some() && !instance.customers.iter().any(|customer| customer.id == *cell)
        };
        let is_word =
            |cell: &&str| !cell.is_empty() && !cell.eq_ignore_ascii_case("null") && numbers::read(cell).is_none();
        if rows == 0
            && top.is_none()
            && (row.len() == places + 1 && (row[0].is_empty() || row[1..].iter().any(is_word))
                || row.len() == places && is_word(&row[0]) && !row[1..].iter().all(is_time))
        {
            top = Some(row[row.len() - places..].iter().map(|&label| label.into()).collect());
            return Ok(true);
        }
        let labelled = usize::from(row.len() == places + 1 && (top.is_some() || is_word(&row[0])) || !left.is_empty());
        // A spreadsheet may leave the diagonal empty, and with it the last cell.
        if rows == places
            || (row.len() - labelled != places && (rows + 1, row.len() - labelled + 1) != (places, places))
        {
            return Err(wrong_size(if rows == places {
                format!("row {number} is one too many")
            } else {
                format!("row {number} has {} cells", row.len())
            }));
        }
        left.extend(row[..labelled].iter().map(|&label| label.to_owned()));
        for column in 0..places {
            let cell = row.get(labelled + column).copied().unwrap_or("");
            let time = minutes(cell, column == rows, &mut marks);
            cells.push(time.with_context(|| format!("row {number}, column {}", column_name(labelled + column)))?);
        }
        rows += 1;
        Ok(true)
    })?;
    ensure!(rows == places, wrong_size(format!("there are {rows} rows")));
    let columns = top
        .as_deref()
        .or(Some(&left[..]).filter(|left| !left.is_empty()))
        .map(|labels| positions(labels, instance))
        .transpose()?;
    let Some(columns) = columns else { return Ok(cells) };
    let rows = if left.is_empty() { columns.clone() } else { positions(&left, instance)? };
    Ok(rows
        .iter()
        .flat_map(|row| columns.iter().map(move |column| row * places + column))
        .map(|cell| cells[cell])
        .collect())
}

fn minutes(cell: &str, is_diagonal: bool, marks: &mut Vec<char>) -> Result<f64> {
    let plain = cell
        .parse()
        .ok()
        .filter(|time: &f64| time.is_finite())
        .map(|time| Reading::Certain(time, cell.contains('.').then_some('.')));
    let (time, mark) = match plain.or_else(|| numbers::read(cell)) {
        Some(Reading::Certain(time, mark)) => (time, mark),
        Some(Reading::Either { mark, decimal, .. }) => (decimal, Some(mark)),
        None if cell.eq_ignore_ascii_case("null") => return Ok(f64::INFINITY),
        None if is_diagonal && ["", "-"].contains(&cell) => return Ok(0.0),
        None => bail!("{cell:?} is not a number of minutes; write one, or null for a leg that cannot be driven"),
    };
    marks.extend(mark.filter(|mark| !marks.contains(mark)));
    ensure!(
        marks.len() < 2,
        "{cell} has another decimal mark than the cells before it; use one, and none for thousands"
    );
    ensure!(
        (0.0..=MAX_MINUTES.into()).contains(&time),
        "{cell} is negative or too large; write minutes, or null for a leg that cannot be driven"
    );
    Ok(time + 0.0)
}

/// Where each place of the instance is among the labels. The one label that is no customer's id is the depot.
fn positions(labels: &[String], instance: &Instance) -> Result<Vec<usize>> {
    let (places, mut found) = (instance.places_by_id(), vec![None; instance.places()]);
    for (position, label) in labels.iter().enumerate() {
        if let Some(first) = found[places.get(label.as_str()).copied().unwrap_or(0)].replace(position) {
            bail!(
                "the labels {:?} and {label:?} are not two places of the instance; use \"depot\" and the customers' ids, or no labels",
                labels[first]
            );
        }
    }
    found.into_iter().collect::<Option<_>>().context("some rows have a label and some have none; give all of them one")
}
