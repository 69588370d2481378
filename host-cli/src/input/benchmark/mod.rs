//! Benchmark files, read as the cumulative CVRP: a distance unit is a minute, and every customer loses 1 a minute.

mod metric;
pub mod solomon;
pub mod vrplib;

use anyhow::{Context, Result, anyhow, ensure};
use freshroute_core::{MAX_MINUTES, Weighting};

use super::limits;
use crate::model::{Customer, Instance, Place, Product, Travel, Vehicle, VehicleType};

/// A depot or customer.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub id: String,
    pub place: Option<Place>,
    pub demand: f64,
    pub service: f64,
    pub window: Option<(f64, f64)>,
}

pub struct Benchmark {
    pub name: String,
    /// The depot first.
    pub sites: Vec<Site>,
    pub vehicles: Option<usize>,
    pub capacity: f64,
    pub travel: Travel,
}

impl Benchmark {
    /// `vehicles` overrides the file's fleet size.
    pub fn into_instance(self, vehicles: Option<usize>) -> Result<Instance> {
        let count = vehicles
            .or(self.vehicles)
            .context("the file does not say how many vehicles there are; give --vehicles N")?;
        limits::at_most(count, limits::VEHICLES, "vehicles").context("give a smaller --vehicles")?;
        let (depot, sites) = self.sites.split_first().context("there is no depot; add its row")?;
        let (start, back_by) = depot.window.map_or((0.0, None), |(opens, closes)| (opens, Some(closes)));
        let vehicle = |number: usize| Vehicle {
            id: number.to_string(),
            vehicle_type: 0,
            capacity: self.capacity,
            departs: start,
            back_by,
        };
        let customer = |site: &Site| Customer {
            id: site.id.clone(),
            name: None,
            place: site.place,
            service_minutes: site.service,
            demand: vec![(0, site.demand)],
            earliest: site.window.map(|window| window.0),
            latest: site.window.map(|window| window.1),
        };
        let truck = VehicleType {
            id: "truck".into(),
            refrigerated: false,
            loss_per_hour: vec![Some(60.0)],
            loss_per_opening: vec![Some(0.0)],
        };
        Ok(Instance {
            name: self.name,
            weighting: Weighting::PerStop,
            start,
            driving_weight: 0.0,
            products: vec![Product::new("goods", 1.0)],
            vehicle_types: vec![truck],
            vehicles: (1..=count).map(vehicle).collect(),
            depot: depot.place,
            customers: sites.iter().map(customer).collect(),
            travel: self.travel,
        })
    }
}

/// Numbered lines, whether they end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    (1..)
        .zip(text.split(end).map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\x1a')))
        .filter(|(_, line)| !line.is_empty())
}

fn number(word: &str) -> Result<f64> {
    let number = word.parse::<f64>().ok().filter(|number| number.abs() <= f32::MAX.into());
    number
        .map(|number| number + 0.0)
        .ok_or_else(|| anyhow!("{word:?} is not a number that fits f32; write one such as 12.5"))
}

fn amount(word: &str) -> Result<f64> {
    let number = number(word)?;
    ensure!(number >= 0.0, "{word} is negative, and pickups and negative times cannot be planned; use 0 or more");
    Ok(number)
}

fn minutes(word: &str) -> Result<f64> {
    let minutes = amount(word)?;
    ensure!(
        minutes <= MAX_MINUTES.into(),
        "{word} is more than the limit of {MAX_MINUTES:e} for a time; use a smaller one"
    );
    Ok(minutes)
}

fn whole(word: &str) -> Result<usize> {
    let number = number(word).ok().filter(|number| (0.0..1e15).contains(number) && number.fract() == 0.0);
    number.map(|number| number as usize).ok_or_else(|| anyhow!("{word:?} is not a whole number; write one such as 12"))
}

fn window(opens: &str, closes: &str) -> Result<(f64, f64)> {
    let window = (minutes(opens)?, minutes(closes)?);
    ensure!(window.0 <= window.1, "the window closes at {closes}, before it opens at {opens}; correct one");
    Ok(window)
}
