use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

use super::options::{Reading, Writing};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  freshroute convert CMT1.vrp --format json
  freshroute convert day.json -o day.postcard
  freshroute convert annex4.json -o annex4.lp";

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Json,
    Postcard,
    Lp,
}

/// Write an instance in another format
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    /// The day; - is standard input
    instance: PathBuf,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<Format>,
}

impl Convert {
    pub fn run(self) -> Result<ExitCode> {
        let (format, destination) = self.writing.open(self.reading.files(&self.instance))?;
        let instance = self.reading.read(&self.instance)?;
        destination.write(&match format {
            Format::Json => output::instance::json(&instance)?,
            Format::Lp => output::lp::model(&instance).with_context(|| self.instance.display().to_string())?,
            Format::Postcard => output::instance::postcard(&instance)?,
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
