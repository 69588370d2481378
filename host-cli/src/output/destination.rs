//! Where a result goes. A file is replaced only once its new content is complete.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

pub enum Destination {
    StandardOutput,
    /// A pipe or a device, which cannot be replaced.
    Stream(PathBuf),
    File(PathBuf),
}

impl Destination {
    /// Fails now, rather than after a long search, where the file cannot be written.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Self::StandardOutput) };
        let existing = fs::metadata(path).ok();
        ensure!(!existing.as_ref().is_some_and(fs::Metadata::is_dir), "{} is a folder; name a file", path.display());
        if existing.is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self::Stream(path.into()));
        }
        // Through a link, the file that it points to is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        sibling(&target).with_context(|| cannot_write(path))?;
        Ok(Self::File(target))
    }

    /// Refuses to write a result over one of the files that it is made from.
    pub fn apart_from<'a>(self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self> {
        if let Self::File(target) = &self {
            for input in inputs {
                let same = fs::canonicalize(input).is_ok_and(|input| input == *target);
                ensure!(!same, "{} is an input, and would be lost; name another file after -o", input.display());
            }
        }
        Ok(self)
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        // A reader that has gone away has seen all that it wanted.
        let stream = |mut out: Box<dyn Write>| match out.write_all(bytes).and_then(|()| out.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            result => result,
        };
        match self {
            Self::StandardOutput => stream(Box::new(io::stdout().lock())).context("cannot write to standard output"),
            Self::Stream(path) => OpenOptions::new()
                .write(true)
                .open(path)
                .and_then(|file| stream(Box::new(file)))
                .with_context(|| cannot_write(path)),
            Self::File(path) => replace(path, bytes).with_context(|| cannot_write(path)),
        }
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}; check that its folder exists, may be written and has room", path.display())
}

/// A temporary file in the same folder, since only there is renaming atomic.
fn sibling(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    tempfile::Builder::new().prefix(".freshroute-").make_in(folder, create)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = sibling(path)?;
    if let Ok(metadata) = fs::metadata(path) {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
