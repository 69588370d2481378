//! Writing the result.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValue;
use freshroute_planner::{Export, Format, OutputFile, Plan, printable};

use super::one_of;
use crate::terminal::{self, Status};

fn format(format: Format) -> PossibleValue {
    PossibleValue::new(format.names()[0]).aliases(&format.names()[1..])
}

/// For a result of type `T`.
#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub struct Writing<T: Export> {
    /// The form of the result [default: by the extension after -o, else the first]
    #[arg(long, ignore_case = true, value_parser = one_of(T::FORMATS, format))]
    format: Option<Format>,
    /// Write to FILE, which is replaced only once the result is complete
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(skip)]
    of: PhantomData<T>,
}

pub enum Destination {
    StandardOutput,
    File(OutputFile),
}

pub struct Output {
    pub format: Format,
    destination: Destination,
}

impl<T: Export> Writing<T> {
    pub fn open<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Output> {
        let path = self.output.as_deref();
        let format = self.format.map_or_else(|| Format::of_file(path.unwrap_or(Path::new("")), T::FORMATS), Ok)?;
        Ok(Output { format, destination: Destination::open(path, inputs)? })
    }
}

impl Destination {
    /// Fails now, rather than after a long search, where the file cannot be written or is one of `inputs`.
    pub fn open<'a>(path: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Self::StandardOutput) };
        Ok(Self::File(OutputFile::new(path)?.apart_from(inputs)?))
    }

    pub fn write(&self, result: &impl Export, format: Format) -> Result<()> {
        let bytes = result.render(format)?;
        match self {
            Self::StandardOutput => terminal::print(&bytes),
            Self::File(file) => Ok(file.write(&bytes)?),
        }
    }
}

impl Output {
    pub fn write(&self, result: &impl Export) -> Result<()> {
        self.destination.write(result, self.format)
    }

    /// Writes a plan. Its breaches decide the exit status, and are also said where the output does not show them.
    pub fn deliver(&self, plan: &Plan) -> Result<Status> {
        terminal::warn_of(plan.warnings());
        self.write(plan)?;
        let breaches = plan.breaches();
        if breaches.is_empty() {
            return Ok(Status::Done);
        }
        if self.format != Format::Table || !matches!(self.destination, Destination::StandardOutput) {
            const SHOWN: usize = 20;
            let mut lines = vec!["the plan has breaches".to_owned()];
            lines.extend(breaches.iter().take(SHOWN).map(|breach| printable(breach)));
            lines.extend((breaches.len() > SHOWN).then(|| format!("and {} more", breaches.len() - SHOWN)));
            terminal::warn(&lines.join("\n"));
        }
        Ok(Status::Breaches)
    }
}
