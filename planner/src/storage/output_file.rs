//! Where a result goes.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Batch;
use crate::diagnostics::{Error, ErrorKind};

/// A file that is replaced only once its new content is complete. Open one before a long search, to learn at once
/// whether it can be written; otherwise [`Export::save`](crate::Export::save) does it all.
#[derive(Clone, Debug)]
pub struct OutputFile {
    pub(super) path: PathBuf,
    /// A pipe or a device, which cannot be replaced.
    pub(super) is_stream: bool,
}

impl OutputFile {
    /// Checks that `path` can be written, and leaves it as it is.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, existing) = (path.as_ref(), fs::metadata(&path).ok());
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(Error::new(ErrorKind::Output, format!("{} is a folder; name a file", path.display())));
        }
        if existing.is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self { path: path.into(), is_stream: true });
        }
        // Through a link, the file that it points to is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let file = Self::unchecked(target);
        tempfile::tempfile_in(file.folder()).map_err(|error| cannot_write(path, &error))?;
        if cfg!(windows)
            && let Err(error) = OpenOptions::new().write(true).open(path)
            && is_in_use(&error)
        {
            return Err(cannot_write(path, &error));
        }
        Ok(file)
    }

    pub(crate) fn unchecked(path: PathBuf) -> Self {
        Self { path, is_stream: false }
    }

    /// Refuses to write a result over one of the files that it is made from.
    pub fn apart_from(self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let is_same = |input: &Path| !self.is_stream && fs::canonicalize(input).is_ok_and(|input| input == self.path);
        let Some(input) = inputs.into_iter().find(|input| is_same(input.as_ref())) else { return Ok(self) };
        let message = format!("{} is an input, and would be lost; name another file", input.as_ref().display());
        Err(Error::new(ErrorKind::Output, message))
    }

    /// Gives the file this content.
    pub fn write(&self, bytes: &[u8]) -> Result<(), Error> {
        self.fill(|out| Ok(out.write_all(bytes)?))
    }

    /// Gives it what `content` writes, unless that fails.
    pub(crate) fn fill(&self, content: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> Result<(), Error> {
        let mut batch = Batch::new();
        batch.stage(self, content)?;
        batch.commit()
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }
}

/// Has `content` write to `out`. A fault of `out` goes to `failed`, but for a reader that has gone away, which has seen
/// all that it wanted.
pub fn stream(
    out: impl Write,
    content: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    failed: impl Fn(io::Error) -> Error,
) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match content(&mut out).and_then(|()| Ok(out.flush()?)).map_err(anyhow::Error::downcast::<io::Error>) {
        Err(Ok(cause)) if cause.kind() != io::ErrorKind::BrokenPipe => Err(failed(cause)),
        Err(Err(other)) => Err(Error::gathered(other, ErrorKind::Input)),
        _ => Ok(()),
    }
}

/// Windows lets no one replace a file that Excel has open.
fn is_in_use(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION)
}

pub(super) fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    let cure = match is_in_use(cause) {
        true => "close it in the program that has it open, or name another file",
        false => "check that its folder exists, may be written and has room",
    };
    Error::new(ErrorKind::Output, format!("cannot write {}; {cure}: {cause}", path.display()))
}

/// Makes a folder for results, unless it is there.
pub fn make_folder(folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::new(ErrorKind::Output, format!("cannot make the folder {}: {cause}", folder.display())))
}
