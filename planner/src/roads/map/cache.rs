//! Extracts that are kept on disk for the next day. One that is stale or damaged is never used, and so is made again.

use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::file::MapFile;
use crate::model::{Area, TruckSize};
use crate::storage::OutputFile;

/// Of the extract's layout, and of the rules that make it.
const VERSION: u32 = 3;
const EXTENSION: &str = "freshroute-roads";
/// An extract reaches this much farther, so that tomorrow's places are likely in it too.
const SPARE_KM: f64 = 10.0;
const MOST_FILES: usize = 8;
/// Of a larger map, the length and the time of change stand for the rest.
const CHECKED_BYTES: u64 = 64 << 20;
const LONGEST_LABEL: u64 = 512;

/// What an extract was made from.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Origin {
    version: u32,
    release: String,
    length: u64,
    changed: Option<SystemTime>,
    checksum: u32,
}

/// What an extract has of its area.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Content {
    Roads(TruckSize),
    Addresses,
}

/// A file has this, the extract, and the CRC-32 of both.
#[derive(Serialize, Deserialize)]
struct Label {
    origin: Origin,
    content: Content,
    area: Area,
}

pub struct Cache {
    folder: Option<PathBuf>,
    /// The names of this map's files start with it.
    prefix: String,
    origin: Origin,
    content: Content,
}

impl Cache {
    pub fn new(folder: Option<&Path>, map: &MapFile, content: Content) -> Result<Self> {
        let (mut start, mut hasher) =
            (BufReader::new(File::open(&map.path)?.take(CHECKED_BYTES)), crc32fast::Hasher::new());
        let mut piece = vec![0; 1 << 16];
        while let length @ 1.. = start.read(&mut piece)? {
            hasher.update(&piece[..length]);
        }
        let origin = Origin {
            version: VERSION,
            release: env!("CARGO_PKG_VERSION").into(),
            length: map.length,
            changed: fs::metadata(&map.path)?.modified().ok().filter(|&time| time >= SystemTime::UNIX_EPOCH),
            checksum: hasher.finalize(),
        };
        let folder = folder.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("freshroute")));
        let prefix = format!("{:08x}-", crc32fast::hash(fs::canonicalize(&map.path)?.as_os_str().as_encoded_bytes()));
        Ok(Self { folder, prefix, origin, content })
    }

    /// An extract that covers `area`. If there is none, one is made for a larger area, and is kept.
    pub fn load_or_make<Extract: Serialize + DeserializeOwned>(
        &self,
        area: Area,
        warnings: &mut Vec<String>,
        make: impl FnOnce(Area) -> Result<Extract>,
    ) -> Result<Extract> {
        if let Some(extract) = self.load(area) {
            return Ok(extract);
        }
        let extract = make(area.grown(SPARE_KM))?;
        if let Err(error) = self.save(area.grown(SPARE_KM), &extract) {
            warnings.push(format!(
                "it will be read again next time ({error:#}); give `roads_cache` a folder that can be written to"
            ));
        }
        Ok(extract)
    }

    fn load<Extract: DeserializeOwned>(&self, area: Area) -> Option<Extract> {
        let fits =
            |label: &Label| label.origin == self.origin && label.content == self.content && label.area.covers(area);
        self.files()
            .iter()
            .filter(|path| self.is_own(path) && label_of(path).is_some_and(|label| fits(&label)))
            .find_map(|path| {
                let bytes = fs::read(path).ok()?;
                let (content, checksum) = bytes.split_last_chunk()?;
                let content = (crc32fast::hash(content) == u32::from_le_bytes(*checksum)).then_some(content)?;
                let (_, extract): (Label, Extract) = postcard::from_bytes(content).ok()?;
                // The files that were used longest ago are the first to go.
                let _ = File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
                Some(extract)
            })
    }

    fn save(&self, area: Area, extract: &impl Serialize) -> Result<()> {
        let folder = self.folder.as_ref().context("there is no cache folder")?;
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let label = Label { origin: self.origin.clone(), content: self.content, area };
        let path =
            folder.join(format!("{}{:08x}.{EXTENSION}", self.prefix, crc32fast::hash(&postcard::to_stdvec(&label)?)));
        let mut bytes = postcard::to_stdvec(&(&label, extract))?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        OutputFile::unchecked(path.clone()).write(&bytes)?;
        let is_useful =
            |old: Label| old.origin == self.origin && !(old.content == self.content && area.covers(old.area));
        let others = self.files().into_iter().filter(|other| *other != path);
        let (kept, outdated): (Vec<_>, Vec<_>) =
            others.partition(|old| !self.is_own(old) || label_of(old).is_some_and(is_useful));
        // One that cannot be removed costs only its room.
        outdated.iter().chain(kept.iter().skip(MOST_FILES - 1)).for_each(|old| drop(fs::remove_file(old)));
        Ok(())
    }

    fn is_own(&self, path: &Path) -> bool {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(self.prefix.as_bytes()))
    }

    /// Of all maps, the latest first.
    fn files(&self) -> Vec<PathBuf> {
        let entries = self.folder.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
        let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
        paths.sort_by_cached_key(|path| std::cmp::Reverse(fs::metadata(path).and_then(|file| file.modified()).ok()));
        paths
    }
}

fn label_of(path: &Path) -> Option<Label> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(LONGEST_LABEL).read_to_end(&mut start).ok()?;
    postcard::from_bytes(&start).ok()
}
