//! PMTiles archives of version 3, from anything that gives ranges of bytes. The `pmtiles` crate needs an async runtime.

use super::id::TileId;
use super::picture::avif_refusal;
use super::protobuf::Cursor;
use super::provider::{Description, MAX_TILE_BYTES, Provider, is_page, too_large, unpacked, without_brotli};
use roundel_core::error::{Error, Result};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex};

pub const MAGIC: &[u8] = b"PMTiles";
const HEADER_BYTES: usize = 127;
/// The header and the root directory lie within this many bytes.
pub const HEAD_BYTES: u64 = 16_384;
const MAX_DEPTH: usize = 4;
const KEPT_DIRECTORIES: usize = 16;
const MAX_ENTRIES: u64 = 1 << 20;
/// Where the header says how directories and tiles are packed, and what the tiles are.
const DIRECTORY_PACKING: usize = 97;
const TILE_PACKING: usize = 98;
const TILE_TYPE: usize = 99;
const BROTLI: u8 = 3;
const AVIF: u8 = 5;
const MAPLIBRE_TILE: u8 = 6;

pub trait Ranges: Send + Sync {
    /// Fewer bytes where the archive ends early.
    fn read(&self, range: Range<u64>) -> Result<Vec<u8>>;
    /// Drops any copy of a range that has proved to be damaged.
    fn forget(&self, _: Range<u64>) {}
    /// Whether the archive has proved to be another than at first.
    fn has_changed(&self) -> bool {
        false
    }
}

impl Ranges for Mutex<File> {
    fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let (mut file, mut bytes) = (self.lock().expect("no holder panics"), Vec::new());
        let read = file
            .seek(SeekFrom::Start(range.start))
            .and_then(|_| (&*file).take(range.end - range.start).read_to_end(&mut bytes));
        read.map_err(|cause| Error::data(format!("cannot read it: {cause}")).caused_by(cause))?;
        Ok(bytes)
    }
}

#[derive(Clone, Copy, Default)]
struct Entry {
    first_tile: u64,
    /// How many tiles in a row are alike. Zero marks a further directory.
    run: u64,
    offset: u64,
    length: u64,
}

type Directory = Arc<[Entry]>;

pub struct PmTiles {
    bytes: Box<dyn Ranges>,
    description: Description,
    root: Directory,
    directory_packing: u8,
    tile_packing: u8,
    leaves_offset: u64,
    tiles_offset: u64,
    leaves: Mutex<FxHashMap<u64, Directory>>,
}

fn damaged(cause: &str) -> Error {
    Error::data(format!("the archive is damaged: {cause}; download or make it again"))
}

fn span(base: u64, offset: u64, length: u64) -> Result<Range<u64>> {
    if length > MAX_TILE_BYTES {
        return Err(too_large(MAX_TILE_BYTES));
    }
    let start = base
        .checked_add(offset)
        .filter(|start| *start < 1 << 60)
        .ok_or_else(|| damaged("an offset is out of range"))?;
    Ok(start..start + length)
}

fn exactly(bytes: &dyn Ranges, range: Range<u64>) -> Result<Vec<u8>> {
    let read = if range.is_empty() { Vec::new() } else { bytes.read(range.clone())? };
    if read.len() as u64 == range.end - range.start { Ok(read) } else { Err(damaged("it ends too early")) }
}

fn unpacked_by(packing: u8, bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if packing == BROTLI { without_brotli(bytes, MAX_TILE_BYTES) } else { unpacked(bytes, MAX_TILE_BYTES) }
}

fn directory(packing: u8, packed: &[u8]) -> Result<Directory> {
    let bytes = unpacked_by(packing, packed).map_err(|error| error.at("its directory"))?;
    entries(&bytes).map(Arc::from).ok_or_else(|| damaged("a directory is garbled"))
}

fn entries(bytes: &[u8]) -> Option<Vec<Entry>> {
    let mut cursor = Cursor(bytes);
    let count = cursor.varint().filter(|count| *count <= MAX_ENTRIES.min(bytes.len() as u64 / 4))?;
    let (mut entries, mut tile, mut end) = (vec![Entry::default(); count as usize], 0u64, None);
    for entry in &mut entries {
        tile = tile.checked_add(cursor.varint()?)?;
        entry.first_tile = tile;
    }
    entries.iter_mut().try_for_each(|entry| cursor.varint().map(|run| entry.run = run))?;
    entries
        .iter_mut()
        .try_for_each(|entry| cursor.varint().filter(|length| *length > 0).map(|length| entry.length = length))?;
    for entry in &mut entries {
        // Zero says that it follows the one before.
        entry.offset = cursor.varint()?.checked_sub(1).or(end)?;
        end = entry.offset.checked_add(entry.length);
    }
    cursor.is_empty().then_some(entries)
}

impl PmTiles {
    pub fn open(bytes: Box<dyn Ranges>) -> Result<Self> {
        let head = bytes.read(0..HEAD_BYTES)?;
        let (description, root) = Self::read_head(&head, &*bytes).inspect_err(|_| bytes.forget(0..HEAD_BYTES))?;
        let [leaves_offset, tiles_offset] = [40, 56].map(|at| number_at(&head, at));
        let (directory_packing, tile_packing) = (head[DIRECTORY_PACKING], head[TILE_PACKING]);
        Ok(Self {
            bytes,
            description,
            root,
            directory_packing,
            tile_packing,
            leaves_offset,
            tiles_offset,
            leaves: Mutex::default(),
        })
    }

    fn read_head(head: &[u8], bytes: &dyn Ranges) -> Result<(Description, Directory)> {
        if !head.starts_with(MAGIC) {
            let what = if is_page(head) { "an HTML page and no PMTiles archive" } else { "no PMTiles archive" };
            return Err(Error::data(format!("this is {what}; check the name or address")));
        } else if head.len() < HEADER_BYTES {
            return Err(damaged("it ends too early"));
        } else if head[7] != 3 {
            return Err(Error::data("roundel reads PMTiles of version 3; use `pmtiles convert`"));
        } else if head[TILE_TYPE] == AVIF {
            return Err(avif_refusal());
        } else if head[TILE_TYPE] == MAPLIBRE_TILE {
            return Err(Error::data("its tiles are MapLibre tiles, which roundel does not read; make them as MVT"));
        }
        let section = |at: usize| {
            let range = span(0, number_at(head, at), number_at(head, at + 8))?;
            let in_head = head.get(range.start as usize..range.end as usize);
            in_head.map_or_else(|| exactly(bytes, range), |slice| Ok(slice.to_vec()))
        };
        let root = directory(head[DIRECTORY_PACKING], &section(8)?)?;
        let metadata = section(24)?;
        let metadata = unpacked_by(head[DIRECTORY_PACKING], &metadata).map_err(|error| error.at("its metadata"))?;
        let metadata: serde_json::Value = match metadata.is_empty() {
            true => Default::default(),
            false => serde_json::from_slice(&metadata).map_err(|_| damaged("its metadata is garbled"))?,
        };
        let degrees = |at: usize| f64::from(number_at(head, at) as i32) / 1e7;
        let description = Description {
            attribution: metadata["attribution"].as_str().map(str::to_owned),
            is_raster: (2..=5).contains(&head[TILE_TYPE]),
            ..Description::with_ranges(
                Some(head[100].into()),
                Some(head[101].into()),
                &[102, 106, 110, 114].map(degrees),
            )
        };
        Ok((description, root))
    }

    /// Where the tile's bytes are, if the archive has it.
    fn locate(&self, id: TileId) -> Result<Option<Range<u64>>> {
        let (wanted, mut entries) = (id.hilbert(), self.root.clone());
        for _ in 0..MAX_DEPTH {
            let Some(&entry) = entries[..entries.partition_point(|entry| entry.first_tile <= wanted)].last() else {
                return Ok(None);
            };
            if entry.run > 0 {
                let is_in_run = wanted - entry.first_tile < entry.run;
                return is_in_run.then(|| span(self.tiles_offset, entry.offset, entry.length)).transpose();
            }
            entries = self.leaf(span(self.leaves_offset, entry.offset, entry.length)?)?;
        }
        Err(damaged("its directories lead in a circle"))
    }

    /// Under the lock, so that neighbouring tiles wait for their one directory and do not each fetch it.
    fn leaf(&self, range: Range<u64>) -> Result<Directory> {
        let mut leaves = self.leaves.lock().expect("no holder panics");
        if let Some(known) = leaves.get(&range.start) {
            return Ok(known.clone());
        }
        let entries = directory(self.directory_packing, &exactly(&*self.bytes, range.clone())?)
            .inspect_err(|_| self.bytes.forget(range.clone()))?;
        if leaves.len() >= KEPT_DIRECTORIES {
            leaves.clear();
        }
        Ok(leaves.entry(range.start).or_insert(entries).clone())
    }
}

/// Of a header that is known to be whole.
fn number_at(head: &[u8], at: usize) -> u64 {
    head[at..].first_chunk().copied().map_or(0, u64::from_le_bytes)
}

impl Provider for PmTiles {
    fn description(&self) -> &Description {
        &self.description
    }

    fn tile(&self, id: TileId) -> Result<Vec<u8>> {
        let bytes = self.locate(id)?.map_or(Ok(Vec::new()), |range| exactly(&*self.bytes, range))?;
        if self.tile_packing != BROTLI {
            return Ok(bytes);
        }
        without_brotli(&bytes, MAX_TILE_BYTES).map(Cow::into_owned).inspect_err(|_| self.forget(id))
    }

    fn has_changed(&self) -> bool {
        self.bytes.has_changed()
    }

    fn forget(&self, id: TileId) {
        self.locate(id).into_iter().flatten().for_each(|range| self.bytes.forget(range));
    }
}
