//! Asking a unit about itself.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use freshroute_core::office::Label;

use super::export::Document;
use super::{Export, Solver, attempt};
use crate::device::About;
use crate::diagnostics::{Error, FileName, Warning};
use crate::input::Input;
use crate::model::unreadable;
use crate::output::{self, Format};

/// A unit's firmware, why it last started, the day that it holds and the stops that it has served. [`Format::Status`] is
/// what it tells the office.
#[derive(Clone, Debug)]
pub struct UnitReport(About, Vec<Warning>);

/// What to do to a unit before it is asked.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct UnitOrders {
    ends_the_day: bool,
    manifest: Option<Input>,
}

impl UnitOrders {
    /// Nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// It first forgets its drive and its records, so that it takes the manifest of any truck and date. If none is sent,
    /// one that was waiting for its date becomes its day.
    pub fn end_day(self) -> Self {
        Self { ends_the_day: true, ..self }
    }

    /// It is handed a manifest.
    pub fn send(self, manifest: impl Into<Input>) -> Self {
        Self { manifest: Some(manifest.into()), ..self }
    }
}

impl Solver {
    /// Asks its [device](Self::device), and changes nothing there.
    pub fn unit_report(&self) -> Result<UnitReport, Error> {
        self.instruct_unit(&UnitOrders::new())
    }

    /// The same after carrying out some orders.
    pub fn instruct_unit(&self, orders: &UnitOrders) -> Result<UnitReport, Error> {
        attempt(Vec::new(), |warnings| {
            let read = |input: &Input| {
                let bytes = input.open()?.read(&mut Vec::new(), |source| {
                    Label::of_manifest(&source.bytes).map_err(|error| unreadable(error, "manifest"))?;
                    Ok(source.bytes.clone())
                });
                bytes.map(|bytes| (input.name().to_owned(), bytes))
            };
            let manifest = orders.manifest.as_ref().map(read).transpose()?;
            self.on_device(|unit| {
                let mut unit = unit.ok_or_else(no_unit)?;
                if orders.ends_the_day {
                    if manifest.is_some() { unit.clear() } else { unit.end_day() }?;
                }
                if let Some((name, bytes)) = &manifest {
                    let verdict = unit.send(bytes)?.context(FileName(name.clone()))?;
                    warnings.extend(output::unit::surprise(verdict).map(|text| Warning::about(name, text)));
                }
                warnings.extend(unit.warning());
                Ok(UnitReport(unit.about()?, warnings.clone()))
            })
        })
    }
}

pub(super) fn no_unit() -> Error {
    Error::usage("there is no unit to ask; give `port` or `device`")
}

impl UnitReport {
    /// What the orders have led to that their sender may not expect.
    pub fn warnings(&self) -> &[Warning] {
        &self.1
    }

    /// The id of its day. This library gives the time of sending, in seconds since 1970.
    pub fn day_id(&self) -> Option<u32> {
        self.0.day_id
    }
}

impl Export for UnitReport {
    const FORMATS: &'static [Format] = output::unit::FORMATS;
}

impl Document for UnitReport {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        Ok(out.write_all(&output::unit::render(&self.0, format)?)?)
    }

    fn day_files(&self) -> &[PathBuf] {
        &[]
    }
}
