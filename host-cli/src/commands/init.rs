use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use freshroute_planner::{OutputFile, printable};

use crate::terminal::{self, Status};

const FILES: [(&str, &str); 2] = [
    ("customers.csv", include_str!("../../starter/customers.csv")),
    ("fleet.json", include_str!("../../starter/fleet.json")),
];

const EXAMPLES: &str = "\
Examples:
  freshroute init
  freshroute solve customers.csv --fleet fleet.json";

/// Write a small fleet file and customers CSV to start from
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Init {
    /// Where to write them [default: here]
    folder: Option<PathBuf>,
}

impl Init {
    pub fn run(self) -> Result<Status> {
        let folder = self.folder.unwrap_or_default();
        let paths = FILES.map(|(name, _)| folder.join(name));
        for path in &paths {
            ensure!(
                path.symlink_metadata().is_err(),
                "{} exists already and is left as it is; name another folder",
                path.display()
            );
        }
        std::fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}; name another folder", folder.display()))?;
        paths
            .iter()
            .zip(FILES)
            .try_for_each(|(path, (_, content))| OutputFile::new(path)?.write(content.as_bytes()))?;
        let [customers, fleet] = paths.map(|path| shell_word(&printable(&path.to_string_lossy())));
        let message = format!(
            "Wrote {customers} and {fleet}. Their loss rates and costs are illustrative; put in your own. To plan the day:\n\n  freshroute solve {customers} --fleet {fleet}\n"
        );
        terminal::print(message.as_bytes())?;
        Ok(Status::Done)
    }
}

/// A path as it can be pasted into a shell.
fn shell_word(path: &str) -> String {
    let path = if path.starts_with('-') { format!("./{path}") } else { path.into() };
    if path.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        path
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
