//! A file's bytes, and the text in them. Every reader gets its input through here.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::json::Node;
use super::limits::FILE_BYTES;
use crate::diagnostics::{FileName, Warning};
use crate::model::Cell;

pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Empty where it is typed.
    pub bytes: Arc<Vec<u8>>,
    pub typed: Option<Typed>,
    warnings: RefCell<Vec<Warning>>,
    kinds: RefCell<HashMap<&'static std::panic::Location<'static>, usize>>,
}

/// Values from a caller's memory, which need no parsing.
#[derive(Clone, Debug)]
pub enum Typed {
    Table(Arc<Vec<Vec<Cell>>>),
    Matrix(Arc<Node>),
}

impl Source {
    pub(super) fn new(name: String, bytes: Arc<Vec<u8>>, typed: Option<Typed>) -> Self {
        Self { name, bytes, typed, warnings: RefCell::default(), kinds: RefCell::default() }
    }

    /// The same input, without its warnings.
    pub fn afresh(&self) -> Self {
        Self::new(self.name.clone(), Arc::clone(&self.bytes), self.typed.clone())
    }

    /// Notes a warning, once however often it comes up. Of those from one place in the code, only the first few are
    /// kept, so that a flood of one kind never hides another.
    #[track_caller]
    pub fn warn(&self, message: String) {
        const MOST_OF_A_KIND: usize = 12;
        let (mut warnings, warning) = (self.warnings.borrow_mut(), Warning::about(&self.name, message));
        let mut kinds = self.kinds.borrow_mut();
        let noted = kinds.entry(std::panic::Location::caller()).or_default();
        if *noted <= MOST_OF_A_KIND && !warnings.contains(&warning) {
            let more = || Warning::about(&self.name, "there are more of the same kind, which are left out");
            warnings.push(if *noted == MOST_OF_A_KIND { more() } else { warning });
            *noted += 1;
        }
    }

    /// Runs a reader, puts the file's name in front of its error, and adds its warnings to `noted`.
    pub fn read<T>(self, noted: &mut Vec<Warning>, reader: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let result = reader(&self);
        noted.extend(self.warnings.take());
        // An error from a file that this one led to, such as its fleet file, has its own name already.
        result.map_err(|error| if error.is::<FileName>() { error } else { error.context(FileName(self.name)) })
    }

    /// Reads a file that goes with this one.
    pub fn read_beside<T>(&self, other: Self, reader: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let mut noted = Vec::new();
        let result = other.read(&mut noted, reader);
        self.pass_on(noted);
        result
    }

    /// Notes warnings that are about another input.
    pub fn pass_on(&self, warnings: Vec<Warning>) {
        self.warnings.borrow_mut().extend(warnings);
    }

    fn encoding(&self) -> (&'static Encoding, usize) {
        Encoding::for_bom(&self.bytes).unwrap_or_else(|| (unmarked_encoding(&self.bytes), 0))
    }

    pub fn is_utf16(&self) -> bool {
        [UTF_16LE, UTF_16BE].contains(&self.encoding().0)
    }

    /// The text, by its byte-order mark; without one UTF-16 by its zero bytes, else UTF-8, else Windows-1252.
    pub fn text(&self) -> Result<Cow<'_, str>> {
        ensure!(self.typed.is_none(), "a table cannot stand here; give a file, or JSON");
        let (encoding, mark) = self.encoding();
        let bytes = &self.bytes[mark..];
        ensure!(
            encoding == UTF_8 || bytes.len() as u64 <= FILE_BYTES / 4,
            "the file is larger than the limit of {} MiB for text in {}; save it as UTF-8",
            FILE_BYTES >> 22,
            encoding.name()
        );
        let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
            bail!("the file is marked as {} but is not valid in it; save it again as UTF-8", encoding.name());
        };
        ensure!(!text.contains('\0'), "this is not a text file, or is in an unknown encoding; save it as UTF-8");
        ensure!(!text.trim().is_empty(), "the file is empty");
        if encoding == WINDOWS_1252 {
            let whole: usize =
                bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
            let broken = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
            let first = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count()) + 1;
            ensure!(
                whole <= broken,
                "the file is mostly UTF-8, but line {first} is not; retype the odd character there"
            );
            let line = text.lines().position(|line| !line.is_ascii()).unwrap_or(0) + 1;
            self.warn(format!(
                "line {line} is not UTF-8, so the file was read as Windows-1252; if names look wrong, save it as UTF-8"
            ));
        }
        Ok(text)
    }
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 + 4 * even => UTF_16LE,
        (even, odd) if even > head.len() / 8 + 4 * odd => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).context("cannot be opened; check the path")?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_limited(file, size)
}

pub(super) fn read_limited(reader: impl Read, size: u64) -> Result<Vec<u8>> {
    let check = |size: u64| {
        ensure!(
            size <= FILE_BYTES,
            "the file is larger than the limit of {} MiB; cut it down to what this day needs",
            FILE_BYTES >> 20
        );
        Ok(())
    };
    check(size)?;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    reader.take(FILE_BYTES + 1).read_to_end(&mut bytes).context("cannot be read; name a file")?;
    check(bytes.len() as u64)?;
    Ok(bytes)
}
