//! Writing any result.

use std::path::Path;

use crate::diagnostics::{Error, ErrorKind};
use crate::output::Format;
use crate::storage::OutputFile;

/// A result that can be written: a day, a plan, a trade-off or a simulation.
///
/// ```
/// use freshroute_planner::{Day, Export, Format};
///
/// let plan = Day::read("../fixtures/monteria.json")?.check("../fixtures/monteria-plan.json")?;
/// assert!(plan.render(Format::Csv)?.starts_with(b"vehicle,stop,customer"));
/// assert!(plan.render(Format::Lp).is_err());
/// # Ok::<(), freshroute_planner::Error>(())
/// ```
pub trait Export: Document {
    /// The formats that it has. The first is for a file without an extension.
    const FORMATS: &'static [Format];

    /// Its bytes in a format.
    fn render(&self, format: Format) -> Result<Vec<u8>, Error> {
        self.bytes(format).map_err(|error| Error::gathered(error, ErrorKind::Input))
    }

    /// Writes it in the format that the file's extension names.
    fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_as(&path, Format::of_file(path.as_ref(), Self::FORMATS)?)
    }

    /// Writes it. The file is replaced only once it is complete, and never if the day was read from it.
    fn save_as(&self, path: impl AsRef<Path>, format: Format) -> Result<(), Error> {
        OutputFile::new(path)?.apart_from(self.day_files())?.write(&self.render(format)?)
    }
}

/// Seals [`Export`], so that it can grow.
pub trait Document {
    #[doc(hidden)]
    fn bytes(&self, format: Format) -> anyhow::Result<Vec<u8>>;

    #[doc(hidden)]
    fn day_files(&self) -> &[std::path::PathBuf];
}
