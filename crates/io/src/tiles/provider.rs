//! What every source of tiles provides.

use super::id::{MAX_ZOOM, TileId};
use roundel_core::error::{Error, Result};
use roundel_core::rect::Rect;
use std::borrow::Cow;
use std::io::Read;

/// Packed or unpacked.
pub const MAX_TILE_BYTES: u64 = 16 << 20;
pub const RASTER_FORMATS: [&str; 4] = ["png", "jpg", "jpeg", "webp"];

#[derive(Clone, Debug, Default)]
pub struct Description {
    pub min_zoom: u8,
    /// `None` if the source does not say.
    pub max_zoom: Option<u8>,
    /// In degrees. No tile outside is asked for.
    pub bounds: Option<Rect>,
    /// As the source has it, with any markup.
    pub attribution: Option<String>,
    /// As far as is known before a tile is seen.
    pub is_raster: bool,
    /// The side that its pictures are made to be seen at, once one has been seen.
    pub raster_side_px: Option<usize>,
    /// Whether its pictures have two pixels for each that is seen, always or when they are asked for so.
    pub is_dense: bool,
    pub offers_dense_tiles: bool,
    /// Once a tile has shown it.
    pub is_of_open_map_tiles: bool,
}

impl Description {
    /// From numbers that a file or a server gives, which may be anything.
    pub fn with_ranges(min_zoom: Option<f64>, max_zoom: Option<f64>, bounds: &[f64]) -> Self {
        let zoom = |zoom: f64| (zoom as u8).min(MAX_ZOOM);
        let min_zoom = min_zoom.map_or(0, zoom);
        let bounds = match *bounds {
            [west, south, east, north] if west < east && south < north => Some(Rect::new(west, south, east, north)),
            _ => None,
        };
        Self { min_zoom, max_zoom: max_zoom.map(|level| zoom(level).max(min_zoom)), bounds, ..Self::default() }
    }
}

pub trait Provider: Send + Sync {
    fn description(&self) -> &Description;
    /// Empty if the source leaves the tile out.
    fn tile(&self, id: TileId) -> Result<Vec<u8>>;
    /// With twice the pixels each way, if it offers that.
    fn dense_tile(&self, id: TileId) -> Result<Vec<u8>> {
        self.tile(id)
    }
    /// Drops any copy of a tile that has proved to be damaged.
    fn forget(&self, _: TileId) {}
    /// Whether it has found that it must be opened again.
    fn has_changed(&self) -> bool {
        false
    }
}

pub fn too_large(limit: u64) -> Error {
    Error::data(format!("it is larger than the limit of {} MB", limit >> 20))
}

fn damaged(cause: std::io::Error) -> Error {
    Error::data(format!("it is damaged ({cause})")).caused_by(cause)
}

/// Undoes gzip or zstd, if the bytes are packed by either.
pub fn unpacked(bytes: &[u8], limit: u64) -> Result<Cow<'_, [u8]>> {
    match bytes {
        [0x1f, 0x8b, ..] => read_whole(flate2::read::GzDecoder::new(bytes), limit),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => read_whole(zstd::Decoder::new(bytes).map_err(damaged)?, limit),
        _ => Ok(bytes.into()),
    }
}

/// Brotli has no mark of its own to be known by.
pub fn without_brotli(bytes: &[u8], limit: u64) -> Result<Cow<'_, [u8]>> {
    if bytes.is_empty() {
        Ok(bytes.into())
    } else {
        read_whole(brotli_decompressor::Decompressor::new(bytes, 1 << 12), limit)
    }
}

fn read_whole(reader: impl Read, limit: u64) -> Result<Cow<'static, [u8]>> {
    let mut whole = Vec::new();
    reader.take(limit + 1).read_to_end(&mut whole).map_err(damaged)?;
    if whole.len() as u64 > limit { Err(too_large(limit)) } else { Ok(whole.into()) }
}

/// Whether the bytes begin as HTML or XML does, as a page of a login or an error would.
pub fn is_page(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let tags: [&[u8]; 6] = [b"<!doctype", b"<html", b"<?xml", b"<head", b"<body", b"<!--"];
    tags.iter().any(|tag| start.get(..tag.len()).is_some_and(|head| head.eq_ignore_ascii_case(tag)))
}
