//! PNG, drawn in bands and compressed on every core, so that a poster is never held whole. One band is compressed
//! while the next is drawn.
//!
//! Each piece is deflated by itself and ended on a byte boundary, so the pieces join into one stream.

use super::rasteriser::Rasteriser;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use glam::UVec2;
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::scene::Scene;
use std::io::{self, Write};
use std::sync::Arc;

const BANDS: u32 = 4;
/// The base map's smallest tile is this high.
const LEAST_BAND_ROWS: u32 = 256;
const MAX_BAND_ROWS: u32 = 2048;
const MAX_BAND_PIXELS: u32 = 1 << 24;
const MANY_SYMBOLS: usize = 100_000;
const PIECE_BYTES: usize = 1 << 19;

pub fn failed(cause: png::EncodingError) -> Error {
    Error::write(if let png::EncodingError::IoError(cause) = cause { cause } else { io::Error::other(cause) })
}

/// `ratio` gives its size on paper.
pub fn header(
    size: UVec2,
    is_opaque: bool,
    ratio: Option<f64>,
    out: &mut dyn Write,
) -> Result<png::Writer<&mut dyn Write>> {
    let mut encoder = png::Encoder::new(out, size.x, size.y);
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let per_metre = ratio.map(|ratio| (96.0 * ratio / 0.0254).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|count| png::PixelDimensions {
        xppu: count,
        yppu: count,
        unit: png::Unit::Meter,
    }));
    encoder.write_header().map_err(failed)
}

pub fn write(scene: &Arc<Scene>, rasteriser: &mut Rasteriser, out: &mut dyn Write) -> Result<()> {
    let (whole, is_opaque) = (scene.region(), scene.background.alpha == 1.0);
    let (mut writer, mut stream) = (header(whole.size, is_opaque, Some(scene.ratio), out)?, ZlibStream::new());
    let mut bands = whole.tiles(whole.size.with_y(band_rows(scene)));
    let mut draw = || bands.next().map(|band| rasteriser.pixels(scene, band)).transpose();
    let mut drawn = draw()?;
    while let Some(pixels) = drawn {
        let (next, data) = rayon::join(&mut draw, || stream.add(&pixels, whole.size.x, is_opaque));
        writer.write_chunk(png::chunk::IDAT, &data?).map_err(failed)?;
        drawn = next?;
    }
    writer.write_chunk(png::chunk::IDAT, &stream.end()).map_err(failed)?;
    writer.finish().map_err(failed)
}

/// Thin bands touch less fresh memory, but each band sifts all the symbols.
fn band_rows(scene: &Scene) -> u32 {
    let size = scene.region().size;
    let layers = scene.panels.iter().flat_map(|panel| &panel.layers);
    let has_many = layers.map(|layer| layer.marks.len() + layer.specks.len()).sum::<usize>() > MANY_SYMBOLS;
    let wanted = if has_many { size.y } else { (size.y / BANDS / LEAST_BAND_ROWS).max(1) * LEAST_BAND_ROWS };
    wanted.min(MAX_BAND_ROWS).min(MAX_BAND_PIXELS / size.x)
}

/// The compressed pixels of one picture, some rows at a time.
pub struct ZlibStream {
    checksum: simd_adler32::Adler32,
    /// Until it is written.
    header: Vec<u8>,
}

impl ZlibStream {
    pub fn new() -> Self {
        Self { checksum: simd_adler32::Adler32::new(), header: vec![0x78, 0x9c] }
    }

    pub fn add(&mut self, rgba: &[u8], width: u32, is_opaque: bool) -> Result<Vec<u8>> {
        let (row_bytes, mut stream) = (4 * width as usize, std::mem::take(&mut self.header));
        let pieces = rgba.par_chunks(PIECE_BYTES.next_multiple_of(row_bytes)).map(|rows| {
            let lines = scanlines(rows, row_bytes, is_opaque);
            let mut deflate = DeflateEncoder::new(Vec::new(), Compression::new(3));
            deflate.write_all(&lines).and_then(|()| deflate.flush())?;
            Ok((lines, std::mem::take(deflate.get_mut())))
        });
        for (lines, deflated) in pieces.collect::<io::Result<Vec<_>>>().map_err(Error::write)? {
            self.checksum.write(&lines);
            stream.extend(deflated);
        }
        Ok(stream)
    }

    /// An empty last block, then the checksum of all that was deflated.
    pub fn end(self) -> Vec<u8> {
        [&[3, 0], &self.checksum.finish().to_be_bytes()[..]].concat()
    }
}

/// Rows with no filter, which suits flat colour best.
fn scanlines(rgba: &[u8], row_bytes: usize, is_opaque: bool) -> Vec<u8> {
    let line_bytes = 1 + if is_opaque { row_bytes / 4 * 3 } else { row_bytes };
    let mut lines = vec![0; rgba.len() / row_bytes * line_bytes];
    for (line, row) in lines.chunks_mut(line_bytes).zip(rgba.chunks(row_bytes)) {
        if is_opaque {
            line[1..]
                .as_chunks_mut::<3>()
                .0
                .iter_mut()
                .zip(row.as_chunks::<4>().0)
                .for_each(|(rgb, [r, g, b, _])| *rgb = [*r, *g, *b]);
        } else {
            line[1..].copy_from_slice(row);
        }
    }
    lines
}
