//! The zip file around an `.xlsx` or `.ods` workbook.

use std::io::{self, BufReader, Cursor, Read, Write};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use quick_xml::events::{BytesStart, Event};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipReadOptions, ZipWriter};

use super::{Bytes, UNREADABLE};
use crate::input::limits;

/// The file, once it is known to unpack within the limit. The sizes that an archive states may be false.
///
/// Some programs write a part's two headers with different time stamps, which calamine refuses. Such a file is packed anew.
pub fn checked(file: &[u8]) -> Result<Bytes> {
    let mut archive = ZipArchive::new(Cursor::new(file)).ok().context(UNREADABLE)?;
    let mut repacked = archive.validate_header_consistency().is_err().then(|| ZipWriter::new(Cursor::new(Vec::new())));
    let mut room = limits::WORKBOOK_BYTES + 1;
    for index in 0..archive.len() {
        let mut unpack = || {
            let part = archive.by_index_with_options(index, ZipReadOptions::new().enforce_header_consistency(false))?;
            let to: &mut dyn Write = match &mut repacked {
                Some(writer) => {
                    writer.start_file(
                        part.name()?,
                        SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
                    )?;
                    writer
                }
                None => &mut io::sink(),
            };
            anyhow::Ok(io::copy(&mut part.take(room), to)?)
        };
        room -= unpack().ok().context(UNREADABLE)?;
        ensure!(
            room > 0,
            "the workbook unpacks to more than the limit of {} MiB; save its one sheet as CSV",
            limits::WORKBOOK_BYTES >> 20
        );
    }
    Ok(Cursor::new(match repacked {
        Some(writer) => writer.finish()?.into_inner().into(),
        None => Arc::from(file),
    }))
}

pub fn has(bytes: &Bytes, name: &str) -> bool {
    ZipArchive::new(bytes.clone()).is_ok_and(|archive| archive.index_for_name(name).is_some())
}

/// Hands `visit` each element of the part whose name ends in `ending`, as it opens.
pub fn for_each_element(bytes: &Bytes, ending: &str, mut visit: impl FnMut(Element) -> Result<()>) -> Result<()> {
    let (mut archive, ending) = (ZipArchive::new(bytes.clone())?, ending.to_lowercase());
    let is_it = |name: &[u8]| String::from_utf8_lossy(name).to_lowercase().replace('\\', "/").ends_with(&ending);
    let index = archive.file_names_raw().position(is_it).context(UNREADABLE)?;
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(archive.by_index(index)?)), Vec::new());
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event_into(&mut buffer).ok().context(UNREADABLE)? {
            Event::Start(tag) | Event::Empty(tag) => visit(Element(tag))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
        buffer.clear();
    }
}

/// Names are without their namespace.
pub struct Element<'a>(BytesStart<'a>);

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub fn text(&self, attribute: &str) -> Option<String> {
        let found = self.0.attributes().flatten().find(|found| found.key.local_name().into_inner() == attribute)?;
        Some(found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()?.into())
    }

    pub fn count(&self, attribute: &str) -> Option<usize> {
        self.text(attribute)?.parse::<u32>().ok().map(|count| count as usize)
    }

    pub fn is(&self, attribute: &str) -> bool {
        self.text(attribute).is_some_and(|value| value == "1" || value == "true")
    }
}
