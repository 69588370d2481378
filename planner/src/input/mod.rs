//! Reading users' files. Formats are told apart by content.

pub mod benchmark;
mod carriers;
mod given;
mod instance_json;
mod json;
pub mod limits;
mod matrix;
pub mod plan;
mod progress;
mod sanity;
pub mod scenario;
mod sheet;
pub mod situation;
pub mod sol;
mod source;
mod times;
mod words;

use anyhow::{Result, anyhow, bail, ensure};
use freshroute_core::{Error, MAGIC, Problem};

use crate::diagnostics::Warning;
use crate::engine::Buffers;
use crate::model::{Carrier, Instance, Rounding, Travel};
use benchmark::{Objective, solomon, vrplib};
pub use given::Input;
use instance_json::Role;
use source::{Source, Typed};

/// How to read an instance.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub vehicles: Option<usize>,
    /// `None` for the file's own.
    pub rounding: Option<Rounding>,
    pub matrix: Option<Input>,
    pub fleet: Option<Input>,
    pub objective: Objective,
}

/// Its warnings are added to `warnings`, also where it fails.
pub fn read_instance(input: &Input, options: &Options, warnings: &mut Vec<Warning>) -> Result<Instance> {
    let instance = input.open()?.read(warnings, |source| parse_instance(source, options))?;
    Ok(Instance { warnings: warnings.clone(), ..instance })
}

fn is_json(text: &str) -> bool {
    // A comment or a code fence in front gets JSON's own error, with its line.
    let text = text.trim_start();
    text.starts_with(['{', '['])
        || (["//", "/*", "```"].iter().any(|mark| text.starts_with(mark)) && text.contains('{'))
}

fn parse_instance(source: &Source, options: &Options) -> Result<Instance> {
    let mut instance = match &options.fleet {
        Some(fleet) => with_fleet(source, fleet, options)?,
        None => by_content(source, options)?,
    };
    if let Some(input) = &options.matrix {
        source.read_beside(input.open()?, |matrix| matrix::read(matrix, &mut instance))?;
        round(&mut instance.travel, options.rounding);
    }
    sanity::check(&instance, source)?;
    Ok(instance)
}

fn by_content(source: &Source, options: &Options) -> Result<Instance> {
    const NEEDS_FLEET: &str =
        "this is a sheet of customers; add --fleet FILE with the rest of the day (`freshroute init` writes an example)";
    let from_json =
        |text: &str| adjust(instance_json::read(source, text, Role::Instance, options.matrix.is_some())?, options);
    if source.bytes.starts_with(&MAGIC) {
        return from_json(postcard_json(&source.bytes)?);
    }
    ensure!(source.typed.is_none() && !sheet::is_workbook(&source.bytes), NEEDS_FLEET);
    let text = source.text()?;
    if is_json(&text) {
        from_json(&text)
    } else if vrplib::looks_like(&text) {
        vrplib::read(source, &text, options.rounding, options.objective)?
            .into_instance(options.vehicles, options.objective)
    } else if solomon::looks_like(&text) {
        solomon::read(&text, options.rounding)?.into_instance(options.vehicles, options.objective)
    } else if sheet::looks_like(&text) {
        bail!(NEEDS_FLEET)
    } else {
        bail!("this is not an instance; give JSON, postcard, VRPLIB, Solomon, or a customers CSV with --fleet")
    }
}

fn with_fleet(source: &Source, fleet: &Input, options: &Options) -> Result<Instance> {
    let is_instance = source.bytes.starts_with(&MAGIC) || source.bytes.trim_ascii_start().starts_with(b"{");
    ensure!(!is_instance, "this is a whole instance; leave out --fleet, which goes with a customers CSV");
    let read = |fleet: &Source| instance_json::read(fleet, &fleet.text()?, Role::Fleet, options.matrix.is_some());
    let mut instance = source.read_beside(fleet.open()?, read)?;
    instance.customers = sheet::read_customers(source, &instance)?;
    adjust(instance, options)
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
        "--objective is for VRPLIB and Solomon files; for least distance here, give the vehicles a cost_per_km and the products a value of 0"
    );
    if let Some(wanted) = options.vehicles {
        let listed = instance.vehicles.len();
        ensure!(
            wanted <= listed,
            "--vehicles is {wanted}, and the fleet lists only {listed}; add vehicles to the file"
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
