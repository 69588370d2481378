//! A whole day, from whichever inputs it comes in.

use std::borrow::Cow;

use anyhow::{Result, anyhow, bail, ensure};
use freshroute_core::{Error, MAGIC, Problem};

use super::benchmark::{Objective, solomon, vrplib};
use super::instance_json::{self, Role};
use super::json::is_json;
use super::matrix::{self, Fit};
use super::orders::{self, Roster, Rules};
use super::sheet::{self, Book};
use super::{Input, Source, fleet_sheets, limits, night, plan, sanity, visits};
use crate::diagnostics::{FileName, Warning};
use crate::engine::Buffers;
use crate::model::{Carrier, Customer, Instance, RoadSettings, Rounding, TimeUnit, Travel};
use crate::roads::{Connection, Roads};

const NEEDS_FLEET: &str = "this is a sheet of customers; add `fleet FILE` with the rest of the day, or put the sheets \"trucks\", \"products\" and \"settings\" beside it (`freshroute init` writes an example)";

/// How to read an instance.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub vehicles: Option<usize>,
    /// `None` for the file's own.
    pub rounding: Option<Rounding>,
    pub matrix: Option<Input>,
    pub matrix_unit: Option<TimeUnit>,
    pub roads: Option<Roads>,
    pub fleet: Option<Input>,
    pub customers: Option<Input>,
    pub skip_empty_orders: bool,
    pub skip_hidden_rows: bool,
    pub date: Option<String>,
    pub margin_minutes: Option<f64>,
    /// An earlier plan, which gives each of its customers a usual vehicle.
    pub rounds: Option<Input>,
    pub objective: Objective,
    /// For a day that is only to be written again.
    pub may_lack_travel: bool,
}

impl Options {
    fn needs_travel(&self) -> bool {
        self.matrix.is_none() && self.roads.is_none() && !self.may_lack_travel
    }
}

/// A day as it was given, and as it is planned.
#[derive(Clone)]
pub struct ReadDay {
    /// Each of its customers is an order.
    given: Instance,
    /// Each is a visit, where that is another thing.
    visits: Option<Instance>,
    /// The last of the warnings are about that.
    warnings_of_visits: usize,
    on_roads: Option<OnRoads>,
}

#[derive(Clone)]
struct OnRoads {
    connection: Connection,
    rounding: Option<Rounding>,
    /// The day's own, if that is a speed.
    travel: Travel,
}

impl ReadDay {
    /// Its warnings are added to `warnings`, also where it fails.
    pub fn read(input: &Input, options: &Options, warnings: &mut Vec<Warning>) -> Result<Self> {
        let ((mut day, travel), mut on_roads) = (input.open()?.read(warnings, |source| parse(source, options))?, None);
        let named = |error: anyhow::Error| {
            if error.is::<FileName>() { error } else { error.context(FileName(input.name().into())) }
        };
        if let Some(roads) = &options.roads {
            let connection = roads.connect(&mut day).map_err(named)?;
            warnings.extend(connection.warnings());
            round(&mut day.travel, options.rounding);
            sanity::check_travel(&day).map_err(named)?;
            if roads.path().is_none() {
                warnings.extend(matrix::doubt(&day, false).map(|doubt| Warning::about(&roads.name(), doubt)));
            }
            on_roads = Some(OnRoads { connection, rounding: options.rounding, travel });
        }
        if let Some(earlier) = &options.rounds {
            plan::take_rounds(earlier, &mut day, warnings)?;
        }
        Self::arranged(day, on_roads, input.name(), warnings).map_err(named)
    }

    /// One that was made here, and is planned as it is.
    pub fn made(given: Instance) -> Self {
        Self { given, visits: None, warnings_of_visits: 0, on_roads: None }
    }

    fn arranged(given: Instance, on_roads: Option<OnRoads>, name: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let earlier = warnings.len();
        let mut warn = |message| warnings.push(Warning::about(name, message));
        sanity::unplaced(&given, &mut warn)?;
        let visits = visits::arrange(&given, &mut warn)?;
        let warned = |day| Instance { warnings: warnings.clone(), ..day };
        Ok(Self {
            given: warned(given),
            visits: visits.map(warned),
            warnings_of_visits: warnings.len() - earlier,
            on_roads,
        })
    }

    pub fn given(&self) -> &Instance {
        &self.given
    }

    pub fn planned(&self) -> &Instance {
        self.visits.as_ref().unwrap_or(&self.given)
    }

    /// As it was given, with the positions that were found, and without the times that its roads gave it.
    pub fn off_its_roads(&self) -> Cow<'_, Instance> {
        self.on_roads.as_ref().map_or(Cow::Borrowed(&self.given), |OnRoads { travel, .. }| {
            Cow::Owned(Instance { travel: travel.clone(), distances: None, network: None, ..self.given.clone() })
        })
    }

    /// With a customer added or changed. `warnings` become the new day's, which is called `name`.
    pub fn with_customer(&self, input: &Input, name: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (old, mut day, mut new_roads) = (&self.given, self.given.clone(), self.on_roads.clone());
        let earlier = &old.warnings[..old.warnings.len() - self.warnings_of_visits];
        let read = input.open()?.read(warnings, |source| {
            let customer = instance_json::read_customer(source, old)?;
            let index = old.customers.iter().position(|other| other.id == customer.id).unwrap_or(old.customers.len());
            day.customers.splice(index..old.customers.len().min(index + 1), [customer]);
            limits::at_most(day.customers.len(), limits::CUSTOMERS, "customers")?;
            night::settle(&mut day, source);
            if let Some(OnRoads { connection, .. }) = &new_roads {
                source.pass_on(connection.roads().locate(&mut day, index..index + 1)?);
            }
            let has_moved = old.customers.get(index).is_none_or(|known| known.place != day.customers[index].place);
            if let Some(OnRoads { connection, rounding, .. }) = new_roads.as_mut().filter(|_| has_moved) {
                *connection = connection.with_place(&mut day, 1 + index)?;
                round(&mut day.travel, *rounding);
            } else if has_moved && day.has_travel() {
                ensure!(
                    matches!(day.travel, Travel::Speed { .. }) && day.distances.is_none(),
                    "the day's legs come from a matrix, which has none for a new position; read the day with `roads`, or with a new matrix"
                );
            }
            let Customer { id, details, .. } = &day.customers[index];
            ensure!(
                index < old.customers.len() || details.address_match.is_some() || !day.is_unplaced(1 + index),
                "customer {id:?} has no place; give it lat and lon, or x and y"
            );
            sanity::check(&day, source)
        });
        let of_the_roads =
            |roads: &Option<OnRoads>| Vec::from_iter(roads.iter().flat_map(|it| it.connection.warnings()));
        let (before, now) = (of_the_roads(&self.on_roads), of_the_roads(&new_roads));
        // The checks of the whole day have said some of these before.
        warnings.retain(|warning| earlier.iter().all(|other| other.message != warning.message));
        warnings
            .splice(..0, earlier.iter().filter(|warning| !before.contains(warning) || now.contains(warning)).cloned());
        warnings.extend(now.iter().filter(|warning| !before.contains(warning)).cloned());
        read.and_then(|()| Self::arranged(day, new_roads, name, warnings))
    }
}

/// With the speed that roads take the place of.
fn parse(source: &Source, options: &Options) -> Result<(Instance, Travel)> {
    let is_sheets = options.fleet.is_some() || source.typed.is_some() || sheet::is_workbook(&source.bytes);
    let (mut instance, roster) =
        if is_sheets { from_sheets(source, options)? } else { (by_content(source, options)?, Roster::default()) };
    instance.margin_minutes = options.margin_minutes.unwrap_or(instance.margin_minutes);
    night::settle(&mut instance, source);
    let fit = Fit::new(&instance, &roster);
    fit.trim_own(&mut instance);
    let speed = if let speed @ Travel::Speed { .. } = &instance.travel { speed.clone() } else { Travel::NONE };
    if let Some(roads) = &options.roads {
        (instance.travel, instance.distances) = (Travel::NONE, None);
        let everyone = 0..instance.customers.len();
        source.pass_on(roads.locate(&mut instance, everyone)?);
    } else if options.needs_travel()
        && matches!(instance.travel, Travel::Speed { .. })
        && instance.road_settings != RoadSettings::default()
    {
        source.warn(
            "traffic_factor and the truck's size count only with `roads`, so these legs are straight lines".into(),
        );
    }
    match &options.matrix {
        Some(input) => {
            source
                .read_beside(input.open()?, |matrix| matrix::read(matrix, options.matrix_unit, &fit, &mut instance))?;
            round(&mut instance.travel, options.rounding);
            sanity::check(&instance, source)?;
        }
        None => {
            sanity::check(&instance, source)?;
            matrix::review(&instance, source);
        }
    }
    Ok((instance, speed))
}

fn by_content(source: &Source, options: &Options) -> Result<Instance> {
    let from_json =
        |text: &str| adjust(instance_json::read(source, text, Role::Instance, options.needs_travel())?.0, options);
    let text = if source.bytes.starts_with(&MAGIC) { postcard_json(&source.bytes)?.into() } else { source.text()? };
    let mut instance = if is_json(&text) {
        from_json(&text)?
    } else if vrplib::looks_like(&text) {
        vrplib::read(source, &text, options.rounding, options.objective)?
            .into_instance(options.vehicles, options.objective)?
    } else if solomon::looks_like(&text) {
        solomon::read(&text, options.rounding)?.into_instance(options.vehicles, options.objective)?
    } else if orders::known_headings(&sheet::delimited::head(&text, orders::known_headings)) > 0 {
        bail!(NEEDS_FLEET)
    } else {
        bail!(
            "this is not an instance; give JSON, postcard, VRPLIB, Solomon, a workbook, or a customers CSV with `fleet`"
        )
    };
    ensure!(
        options.customers.is_none() && !options.skip_empty_orders && !options.skip_hidden_rows,
        "this is a whole instance; leave out `customers`, `skip_empty_orders` and `skip_hidden_rows`, which are for sheets"
    );
    instance.date = options.date.clone().or(instance.date);
    Ok(instance)
}

fn from_sheets(source: &Source, options: &Options) -> Result<(Instance, Roster)> {
    let is_instance = source.bytes.starts_with(&MAGIC) || source.bytes.trim_ascii_start().starts_with(b"{");
    ensure!(!is_instance, "this is a whole instance; leave out `fleet`, which goes with a customers CSV");
    let mut book = sheet::is_workbook(&source.bytes).then(|| Book::open(source, |_| 0)).transpose()?;
    let own_tabs = book.as_ref().filter(|book| fleet_sheets::is_in(book)).map(fleet_sheets::tabs).unwrap_or_default();
    let (mut instance, mut rules) = match (&options.fleet, &mut book) {
        (Some(fleet), _) => {
            if !own_tabs.is_empty() {
                source.warn("its trucks, products and settings are ignored, since `fleet` is given".into());
            }
            source.read_beside(fleet.open()?, |fleet| read_fleet(fleet, options))?
        }
        (None, Some(book)) if !fleet_sheets::tabs(book).is_empty() => fleet_sheets::read(book, options.needs_travel())?,
        _ => bail!(NEEDS_FLEET),
    };
    rules.skip_empty_orders |= options.skip_empty_orders;
    rules.skip_hidden_rows |= options.skip_hidden_rows;
    instance.date = options.date.clone().or(instance.date);
    let roster =
        orders::read(source, book.map(|book| (book, own_tabs)), options.customers.as_ref(), &rules, &mut instance)?;
    Ok((adjust(instance, options)?, roster))
}

fn read_fleet(source: &Source, options: &Options) -> Result<(Instance, Rules)> {
    if sheet::is_workbook(&source.bytes) {
        return fleet_sheets::read(&mut Book::open(source, |_| 0)?, options.needs_travel());
    }
    instance_json::read(source, &source.text()?, Role::Fleet, options.needs_travel())
}

/// Has the core check its own part of a postcard file, and returns the JSON that follows.
fn postcard_json(bytes: &[u8]) -> Result<&str> {
    let explain = |error| match error {
        Error::UnknownVersion(version) => {
            anyhow!("postcard version {version} is later than this release reads; upgrade freshroute")
        }
        Error::UnknownRule(_) => anyhow!("the file has a rule that this release does not know; upgrade freshroute"),
        error => anyhow!("{error}; write the postcard file again from its source"),
    };
    let (shape, mut buffers) = (Problem::stored_shape(bytes).map_err(explain)?, Buffers::default());
    let (_, host_part) = Problem::decode(bytes, buffers.lend(shape.footprint())).map_err(explain)?;
    crate::storage::postcard::json_in(host_part)
}

/// Applies the options to an instance that lists its own vehicles.
fn adjust(mut instance: Instance, options: &Options) -> Result<Instance> {
    ensure!(
        options.objective == Objective::Latency,
        "`objective` is for VRPLIB and Solomon files; for least distance here, give the vehicles a cost_per_km and the products a value of 0"
    );
    if let Some(wanted) = options.vehicles {
        let listed = instance.vehicles.len();
        ensure!(
            wanted <= listed,
            "`vehicles` is {wanted}, and the fleet lists only {listed}; add vehicles to the file"
        );
        instance.vehicles.truncate(wanted);
        for carriers in instance.customers.iter_mut().filter_map(|customer| customer.carriers.as_mut()) {
            carriers.retain(|carrier| !matches!(*carrier, Carrier::Vehicle(vehicle) if vehicle >= wanted));
        }
    }
    round(&mut instance.travel, options.rounding);
    Ok(instance)
}

fn round(travel: &mut Travel, wanted: Option<Rounding>) {
    match (wanted, travel) {
        (Some(wanted), Travel::Speed { rounding, .. }) => *rounding = wanted,
        (Some(wanted), Travel::Matrix { cells, .. }) => cells.iter_mut().for_each(|cell| *cell = wanted.apply(*cell)),
        (None, _) => {}
    }
}
