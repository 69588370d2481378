//! Plans in the `.sol` form of VRPLIB. Customer `k` is the `k`-th of the instance, and route `r` is its `r`-th vehicle's.

use anyhow::{Context, Result, bail, ensure};

use super::benchmark::lines;

/// The stops of each vehicle that the file gives a route.
pub fn read(text: &str, customers: usize, vehicles: usize) -> Result<Vec<Option<Vec<usize>>>> {
    let (mut routes, mut first_number) = (vec![None; vehicles], None);
    for (line_number, line) in lines(text).filter(|(_, line)| !line.starts_with('#')) {
        let mut read_line = || {
            let Some((_, rest)) = line
                .split_at_checked(5)
                .filter(|(word, rest)| word.eq_ignore_ascii_case("route") && !rest.starts_with(char::is_alphabetic))
            else {
                ensure!(
                    line.starts_with(char::is_alphabetic),
                    "these numbers belong to no route; put each route on one line"
                );
                return Ok(());
            };
            let (number, stops) = rest.split_once(':').context("write a route as `Route #1: 3 7 2`")?;
            let number: usize = number
                .trim_matches(|c: char| c == '#' || c.is_whitespace())
                .parse()
                .ok()
                .context("number the route, as in `Route #1: 3 7 2`")?;
            let index =
                number.checked_sub(*first_number.get_or_insert(number.min(1))).filter(|&index| index < vehicles);
            let index = index.with_context(|| format!("there is no vehicle for route {number} in a fleet of {vehicles}; for a benchmark file, give --vehicles"))?;
            let stop = |word: &str| match word.parse::<usize>() {
                Ok(stop) if (1..=customers).contains(&stop) => Ok(stop),
                _ => bail!("{word:?} is not a customer; they are numbered 1 to {customers}, and the depot is left out"),
            };
            let stops = stops.split_whitespace().take(2 * customers + 2).map(stop).collect::<Result<Vec<_>>>()?;
            ensure!(
                stops.len() <= 2 * customers,
                "route {number} has far more stops than there are customers; correct it"
            );
            ensure!(routes[index].replace(stops).is_none(), "route {number} is repeated; give each its own number");
            Ok(())
        };
        read_line().with_context(|| format!("line {line_number}"))?;
    }
    let is_empty_plan = text.trim_start().starts_with("Cost");
    ensure!(
        first_number.is_some() || is_empty_plan,
        "this is not a plan; give JSON, postcard, or a .sol file with lines such as `Route #1: 3 7 2`"
    );
    Ok(routes)
}
