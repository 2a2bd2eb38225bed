//! GIF with one palette and no dithering, in which a pixel that does not change is never written again.
//!
//! The palette needs the colours of all frames, so their changes wait in a temporary file.

use super::animation::Animation;
use super::quantize::{Palette, Rgb};
use super::rasteriser::Rasteriser;
use rayon::prelude::*;
use roundel_core::error::{Error, Result};
use roundel_core::scene::Region;
use rustc_hash::FxHashMap;
use std::io::{self, Read, Seek, Write};

/// The last entry of the palette leaves a pixel as it was.
const UNCHANGED: u8 = 255;
/// So many pixels of frames are compressed side by side.
const BATCH_PIXELS: usize = 1 << 23;

fn failed(cause: gif::EncodingError) -> Error {
    Error::write(if let gif::EncodingError::Io(cause) = cause { cause } else { io::Error::other(cause) })
}

pub fn write(animation: &Animation, rasteriser: &mut Rasteriser, out: &mut dyn Write) -> Result<()> {
    let mut waiting = tempfile::tempfile().and_then(|file| zstd::Encoder::new(file, 1)).map_err(Error::write)?;
    let (mut counts, mut regions, mut changes) = (FxHashMap::<Rgb, u64>::default(), Vec::new(), Vec::new());
    animation.each_frame(rasteriser, true, |frame, before| {
        let region = animation.changed(frame, before);
        changes.clear();
        animation.rows(frame, region).for_each(|row| changes.extend(row));
        if let Some(before) = before {
            for (row, old) in changes.chunks_mut(region.size.x as usize).zip(animation.rows(before, region)) {
                row.iter_mut().zip(old).for_each(|(pixel, old)| *pixel = if pixel == old { [0; 4] } else { *pixel });
            }
        }
        for run in changes.chunk_by(|a, b| a == b).filter(|run| run[0][3] > 0) {
            *counts.entry([run[0][0], run[0][1], run[0][2]]).or_default() += run.len() as u64;
        }
        regions.push(region);
        waiting.write_all(changes.as_flattened()).map_err(Error::write)
    })?;
    let rewound = waiting.finish().and_then(|mut file| file.rewind().and_then(|()| zstd::Decoder::new(file)));
    let (mut waiting, palette) = (rewound.map_err(Error::write)?, Palette::new(counts, UNCHANGED.into()));

    let (size, mut colors) = (animation.size, palette.colors.clone());
    colors.resize(256, [0; 3]);
    let mut encoder = gif::Encoder::new(out, size.x as u16, size.y as u16, colors.as_flattened()).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    let numbered: Vec<(usize, Region)> = regions.into_iter().enumerate().collect();
    for batch in numbered.chunks((BATCH_PIXELS / Region::sized(size).pixels()).max(1)) {
        let read = |(index, region): &(usize, Region)| {
            let mut bytes = vec![0; 4 * region.pixels()];
            waiting.read_exact(&mut bytes).map(|()| (*index, *region, bytes))
        };
        let changes = batch.iter().map(read).collect::<io::Result<Vec<_>>>().map_err(Error::write)?;
        let compress = |(index, region, bytes): (usize, Region, Vec<u8>)| {
            compressed(index, animation.fps, region, &bytes, &palette)
        };
        let frames: Vec<gif::Frame> = changes.into_par_iter().map(compress).collect();
        frames.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame)).map_err(failed)?;
    }
    encoder.into_inner().map(drop).map_err(failed)
}

fn compressed(index: usize, fps: f64, region: Region, changes: &[u8], palette: &Palette) -> gif::Frame<'static> {
    let mut indices = Vec::with_capacity(region.pixels());
    for run in changes.as_chunks::<4>().0.chunk_by(|a, b| a == b) {
        let [r, g, b, alpha] = run[0];
        indices.extend(std::iter::repeat_n(if alpha == 0 { UNCHANGED } else { palette.index([r, g, b]) }, run.len()));
    }
    // Delays are whole hundredths of a second, and their roundings must not add up.
    let start = |index: usize| (100.0 * index as f64 / fps).round();
    let mut frame = gif::Frame {
        delay: (start(index + 1) - start(index)) as u16,
        dispose: gif::DisposalMethod::Keep,
        transparent: Some(UNCHANGED),
        left: region.origin.x as u16,
        top: region.origin.y as u16,
        width: region.size.x as u16,
        height: region.size.y as u16,
        buffer: indices.into(),
        ..gif::Frame::default()
    };
    frame.make_lzw_pre_encoded();
    frame
}
