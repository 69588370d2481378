//! Which of a table's labels are the day's places.

use std::collections::HashMap;

use anyhow::{Result, bail};

use crate::input::Source;
use crate::input::words::{first_few, fold, is_listed, slip_for};
use crate::model::Instance;

const DEPOT_WORDS: &str = "depot warehouse dc hub base start home 0 deposito bodega almacen cedi planta origen";

/// Where each place, in the order of a matrix, is among the labels. Other labels are passed over.
pub fn positions(labels: &[String], source: &Source, instance: &Instance) -> Result<Vec<usize>> {
    let (places, mut found) = (instance.places_by_id(), vec![None; instance.places()]);
    let (mut others, mut seen) = (Vec::new(), HashMap::new());
    for (position, label) in labels.iter().enumerate() {
        match places.get(label.as_str()).copied().or_else(|| instance.depot_named(label)) {
            Some(_) if seen.insert(label, position).is_some() => bail!("the label {label:?} is repeated; keep one"),
            Some(place) => found[instance.file_position(place)] = Some(position),
            None => others.push(position),
        }
    }
    let is_only_depot = |place| place == 0 && instance.depots.len() == 1;
    let missing: Vec<&str> = instance
        .places_in_file_order()
        .filter(|&place| found[instance.file_position(place)].is_none() && !is_only_depot(place))
        .map(|place| instance.place_id(place))
        .collect();
    if let Some(id) = missing.first() {
        let others = || others.iter().map(|&position| labels[position].as_str());
        let is_same = |label: &&str| fold(label).trim_start_matches('0') == fold(id).trim_start_matches('0');
        match others()
            .find(is_same)
            .or_else(|| slip_for(id, others()).filter(|_| !id.ends_with(|c: char| c.is_ascii_digit())))
        {
            Some(label) => bail!(
                "the label {label:?} is no place of the day; write {id:?} if you meant that, since case and spelling count"
            ),
            None => {
                let (missing, others) = (
                    first_few(missing.iter().map(|id| format!("{id:?}"))),
                    first_few(others().map(|label| format!("{label:?}"))),
                );
                bail!(
                    "no label is {missing}, and those left over are [{others}]; label the places with the depots' and customers' ids, or use no labels"
                )
            }
        }
    }
    if found[0].is_none() {
        found[0] = Some(depot(labels, &others, source, instance)?);
    }
    Ok(found.into_iter().flatten().collect())
}

/// A day's only depot may have any label. `others` are the positions of those that are nobody's id.
fn depot(labels: &[String], others: &[usize], source: &Source, instance: &Instance) -> Result<usize> {
    let is_its_word = |&position: &usize| {
        let word = fold(&labels[position]);
        is_listed(&word, DEPOT_WORDS) || word == fold(instance.place_name(0))
    };
    let position = match (others.iter().copied().find(is_its_word), others) {
        (Some(position), _) if position == 0 || labels[position] != "0" => return Ok(position),
        (_, [0]) => return Ok(0),
        (Some(position), _) | (_, &[position] | &[position @ 0, ..]) => position,
        _ => bail!("no label is the depot's; label it \"depot\""),
    };
    let counts_rows =
        if labels[position].parse::<u32>().is_ok() { " If the labels only count the rows, remove them." } else { "" };
    source.warn(format!("the label {:?} is taken as the depot, since it is no customer's id; to be sure, label the depot \"depot\".{counts_rows}", labels[position]));
    Ok(position)
}
