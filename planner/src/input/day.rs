//! A whole day, from whichever inputs it comes in.

use anyhow::{Result, anyhow, bail, ensure};
use freshroute_core::{Error, MAGIC, Problem};

use super::benchmark::{Objective, solomon, vrplib};
use super::instance_json::{self, Role};
use super::json::is_json;
use super::matrix::{self, Fit};
use super::orders::{self, Roster, Rules};
use super::sheet::{self, Book};
use super::{Input, Source, fleet_sheets, night, sanity};
use crate::engine::Buffers;
use crate::model::{Carrier, Instance, RoadSettings, Rounding, TimeUnit, Travel};
use crate::roads::Roads;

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

/// With the speed that roads take the place of.
pub(super) fn parse(source: &Source, options: &Options) -> Result<(Instance, Travel)> {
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

impl Input {
    /// Whether it has trucks and customers both, and so is read without a fleet file.
    pub fn is_a_whole_day(&self) -> bool {
        let is_whole = |source: Source| {
            if sheet::is_workbook(&source.bytes) {
                return Ok(fleet_sheets::is_in(&Book::open(&source, |_| 0)?));
            }
            let is_text_of_a_day = |text: &str| is_json(text) || vrplib::looks_like(text) || solomon::looks_like(text);
            anyhow::Ok(source.bytes.starts_with(&MAGIC) || is_text_of_a_day(&source.text()?))
        };
        self.open().and_then(is_whole).unwrap_or(false)
    }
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

pub(super) fn round(travel: &mut Travel, wanted: Option<Rounding>) {
    match (wanted, travel) {
        (Some(wanted), Travel::Speed { rounding, .. }) => *rounding = wanted,
        (Some(wanted), Travel::Matrix { cells, .. }) => cells.iter_mut().for_each(|cell| *cell = wanted.apply(*cell)),
        (None, _) => {}
    }
}
