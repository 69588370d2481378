//! Writing each truck's day for its unit.

use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::export::Document;
use super::{Day, Export, Plan, attempt};
use crate::diagnostics::{Error, Warning};
use crate::engine::{Briefing, Sensing, milliseconds_now};
use crate::input::{self, Input};
use crate::model::{clock, file_stem};
use crate::output::Format;
use crate::storage::{Batch, OutputFile, make_folder};

/// Whose manifests to write, and for which sensors.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Dispatch {
    vehicles: Vec<String>,
    revision: Option<u64>,
    utc_offset: Option<String>,
    has_door_switch: bool,
}

/// One truck's day, for its unit.
#[derive(Clone)]
pub struct Manifest {
    vehicle: String,
    bytes: Vec<u8>,
    day: Day,
}

/// Those of a plan.
#[derive(Clone, Debug)]
pub struct Manifests {
    all: Vec<Manifest>,
    warnings: Vec<Warning>,
}

impl Dispatch {
    /// For every truck, even one without stops, since it may have had some before.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only for this truck, and any others that are named so.
    pub fn vehicle(mut self, id: impl Into<String>) -> Self {
        self.vehicles.push(id.into());
        self
    }

    /// A later re-plan always gives a later revision. Among plans of one time, this number decides. It is the milliseconds
    /// since 1970 by default.
    pub fn revision(self, number: u64) -> Self {
        Self { revision: Some(number), ..self }
    }

    /// Such as `-05:00`, in place of the day's own.
    pub fn utc_offset(self, offset: impl Into<String>) -> Self {
        Self { utc_offset: Some(offset.into()), ..self }
    }

    /// Says that the trucks have one.
    pub fn door_switch(self) -> Self {
        Self { has_door_switch: true, ..self }
    }
}

impl Plan {
    /// Each truck's day, by the morning's plan or a re-plan.
    ///
    /// ```
    /// use freshroute_planner::{Day, Dispatch};
    ///
    /// let plan = Day::read("../fixtures/monteria-cold.json")?.check("../fixtures/monteria-plan.json")?;
    /// let manifests = plan.manifests(&Dispatch::new().vehicle("T1"))?;
    /// assert!(manifests.all()[0].bytes().len() < 6000);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn manifests(&self, dispatch: &Dispatch) -> Result<Manifests, Error> {
        let (instance, state) = (self.day().instance(), self.state());
        let offset = dispatch.utc_offset.as_deref().map(clock::parse_offset).transpose().map_err(Error::usage)?;
        let (offset, number) = (offset.or(instance.utc_offset), dispatch.revision.unwrap_or_else(milliseconds_now));
        let sensing = Sensing {
            has_door_switch: dispatch.has_door_switch,
            utc_offset: 60 * offset.unwrap_or(0),
            ..Sensing::RECEIVER
        };
        attempt(self.warnings().into(), |warnings| {
            let named = dispatch.vehicles.iter().map(|id| input::vehicle_named(id, instance));
            let vehicles = if dispatch.vehicles.is_empty() {
                state.vehicles().collect()
            } else {
                named.collect::<anyhow::Result<Vec<_>>>()?
            };
            let mut all = Vec::new();
            for vehicle in vehicles {
                let id = &instance.vehicles[vehicle].id;
                ensure!(
                    state.vehicles().contains(&vehicle),
                    "the plan is the re-plan of another truck alone, and says nothing of {id}"
                );
                let briefing = Briefing::new(instance, state, vehicle, sensing)?;
                if all.is_empty() && briefing.setup.date.is_none() {
                    let today = clock::date_of(briefing.date);
                    warnings.push(Warning::new(format!(
                        "the day has no date, so it is sent as today's, {today}; give `date`"
                    )));
                }
                warnings.extend(briefing.warning().map(Warning::new));
                all.push(Manifest { vehicle: id.clone(), bytes: briefing.manifest(number)?, day: self.day().clone() });
            }
            let without = "the day has no utc_offset, so the units take its clock to be UTC; give `utc_offset`";
            warnings.extend(offset.is_none().then(|| Warning::new(without)));
            Ok(Manifests { all, warnings: warnings.clone() })
        })
    }
}

impl Manifests {
    /// In the order of the day's trucks, or as they were named.
    pub fn all(&self) -> &[Manifest] {
        &self.all
    }

    /// The plan's warnings, and then their own.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes each as `ID.manifest`, all together or not at all. The folder is made if it is missing.
    pub fn save_in(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let (folder, mut batch) = (folder.as_ref(), Batch::new());
        make_folder(folder)?;
        for one in &self.all {
            batch.add(&OutputFile::new(folder.join(one.file_name()))?, one, Format::Manifest)?;
        }
        batch.commit()
    }
}

impl Manifest {
    /// Its truck's id.
    pub fn vehicle(&self) -> &str {
        &self.vehicle
    }

    /// A name for its file that is safe on any system, whatever the truck's id.
    pub fn file_name(&self) -> String {
        file_stem(&self.vehicle) + ".manifest"
    }

    /// What the unit is handed.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl From<&Manifest> for Input {
    fn from(manifest: &Manifest) -> Self {
        Self::bytes(format!("the manifest of {}", manifest.vehicle), manifest.bytes.clone())
    }
}

impl Export for Manifest {
    const FORMATS: &'static [Format] = &[Format::Manifest];
}

impl Document for Manifest {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        ensure!(format == Format::Manifest, format.refusal(Self::FORMATS));
        Ok(out.write_all(&self.bytes)?)
    }

    fn day_files(&self) -> &[PathBuf] {
        self.day.day_files()
    }
}

impl fmt::Debug for Manifest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Manifest({:?}, {} bytes)", self.vehicle, self.bytes.len())
    }
}
