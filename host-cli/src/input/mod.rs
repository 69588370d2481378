//! Reading users' files. Formats are told apart by content.

pub mod benchmark;
mod instance_json;
pub mod json;
pub mod limits;
pub mod plan;
mod sanity;
pub mod situation;
mod source;
mod words;

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use freshroute_core::{Error, MAGIC, Problem};

use crate::heap::Heap;
use crate::model::{Instance, Rounding, Travel};
use benchmark::{solomon, vrplib};
pub use source::Source;

/// What the command line says about reading an instance.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub vehicles: Option<usize>,
    /// `None` for the file's own.
    pub rounding: Option<Rounding>,
}

pub fn read_instance(path: &Path, options: &Options) -> Result<Instance> {
    Source::open(path)?.read(|source| {
        let instance = parse_instance(source, options)?;
        sanity::check(&instance, source)?;
        Ok(instance)
    })
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

fn parse_instance(source: &Source, options: &Options) -> Result<Instance> {
    if source.bytes.starts_with(&MAGIC) {
        return adjust(instance_json::read(source, postcard_json(&source.bytes)?, false, None)?, options);
    }
    let text = source.text()?;
    if is_json(&text) {
        adjust(instance_json::read(source, &text, false, None)?, options)
    } else if vrplib::looks_like(&text) {
        vrplib::read(source, &text, options.rounding)?.into_instance(options.vehicles)
    } else if solomon::looks_like(&text) {
        solomon::read(&text, options.rounding)?.into_instance(options.vehicles)
    } else {
        bail!("this is not an instance in JSON, postcard, VRPLIB or Solomon form")
    }
}

/// Has the core check its own part of a postcard file, and returns the JSON that follows.
fn postcard_json(bytes: &[u8]) -> Result<&str> {
    let explain = |error| match error {
        Error::UnknownVersion(version) => {
            anyhow!("postcard version {version} is later than this release reads; upgrade freshroute")
        }
        error => anyhow!("{error}; write the postcard file again from its source"),
    };
    let (shape, mut heap) = (Problem::stored_shape(bytes).map_err(explain)?, Heap::default());
    let (_, host_part) = Problem::decode(bytes, heap.lend(shape.footprint())).map_err(explain)?;
    crate::stored::json_in(host_part)
}

/// Applies the options to an instance that lists its own vehicles.
fn adjust(mut instance: Instance, options: &Options) -> Result<Instance> {
    if let Some(wanted) = options.vehicles {
        let listed = instance.vehicles.len();
        ensure!(
            wanted <= listed,
            "--vehicles is {wanted}, and the fleet lists only {listed}; add vehicles to the file"
        );
        instance.vehicles.truncate(wanted);
    }
    match (options.rounding, &mut instance.travel) {
        (Some(wanted), Travel::Speed { rounding, .. }) => *rounding = wanted,
        (Some(wanted), Travel::Matrix { cells, .. }) => cells.iter_mut().for_each(|cell| *cell = wanted.apply(*cell)),
        (None, _) => {}
    }
    Ok(instance)
}
