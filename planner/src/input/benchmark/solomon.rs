//! Solomon's files: a name, the fleet, and a row for the depot and each customer.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};

use super::{Benchmark, Site, amount, lines, minutes, number, whole, window};
use crate::diagnostics::Line;
use crate::input::limits;
use crate::model::{Place, Rounding, Travel};

pub fn looks_like(text: &str) -> bool {
    let is_title = |title: &str| lines(text).take(12).any(|(_, line)| line.eq_ignore_ascii_case(title));
    is_title("VEHICLE") || (is_title("CUSTOMER") && lines(text).take(12).any(|(_, line)| line.contains("XCOORD")))
}

pub fn read(text: &str, rounding: Option<Rounding>) -> Result<Benchmark> {
    let (mut name, mut fleet, mut sites, mut ids) = ("", None, Vec::new(), HashSet::new());
    let mut past_name = false;
    for (line_number, line) in lines(text).filter(|(_, line)| !line.starts_with('#')) {
        let mut read_line = || {
            let words: Vec<&str> = line.split_whitespace().take(10).collect();
            past_name |= line.eq_ignore_ascii_case("VEHICLE") || line.eq_ignore_ascii_case("CUSTOMER");
            match words[..] {
                _ if !past_name => name = if name.is_empty() { line } else { name },
                [word, ..] if word.starts_with(char::is_alphabetic) && (sites.is_empty() || line == "EOF") => {}
                [count, capacity] if fleet.is_none() => fleet = Some((whole(count)?, amount(capacity)?)),
                [id, x, y, demand, ready, due, service] => {
                    limits::at_most(sites.len(), limits::CUSTOMERS, "customers")?;
                    ensure!(ids.insert(whole(id)?), "customer {id} is repeated; give each row its own number");
                    ensure!(
                        !sites.is_empty() || amount(demand)? == 0.0,
                        "the first row has a demand; put the depot's row first"
                    );
                    sites.push(Site {
                        id: whole(id)?.to_string(),
                        place: Some(Place::Plane { x: number(x)?, y: number(y)? }),
                        demand: amount(demand)?,
                        service: minutes(service)?,
                        window: Some(window(ready, due)?),
                        ..Site::default()
                    });
                }
                _ if words.len() == 9 => bail!("rows with pickups cannot be planned; use a file with deliveries only"),
                _ => bail!("a row needs seven numbers: customer, x, y, demand, ready time, due date and service time"),
            }
            Ok(())
        };
        read_line().context(Line::OfText(line_number))?;
    }
    let (vehicles, capacity) = fleet.context("the fleet is missing; add its number and capacity under VEHICLE")?;
    ensure!(
        sites.len() > 1,
        "there are no customers; add their rows under CUSTOMER, or check that the file is not cut off"
    );
    let travel = Travel::Speed { kmh: 60.0, rounding: rounding.unwrap_or(Rounding::Exact) };
    Ok(Benchmark {
        name: name.into(),
        sites,
        depots: 1,
        vehicles: Some(vehicles),
        capacity,
        listed_trucks: None,
        max_duration: None,
        travel,
    })
}
