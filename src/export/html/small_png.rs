//! A picture in few bytes.

use crate::export::png::failed;
use crate::export::quantize::Palette;
use glam::UVec2;
use roundel_core::error::Result;
use rustc_hash::FxHashMap;

/// Of RGBA with straight alpha. An opaque picture gets 256 colours.
pub fn small_png(size: UVec2, pixels: &[[u8; 4]]) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size.x, size.y);
    let mut data = pixels.as_flattened().to_vec();
    encoder.set_color(png::ColorType::Rgba);
    if pixels.iter().all(|pixel| pixel[3] == 255) {
        let (colors, mut counts) = (pixels.iter().map(|[r, g, b, _]| [*r, *g, *b]), FxHashMap::default());
        colors.clone().for_each(|color| *counts.entry(color).or_default() += 1);
        let palette = Palette::new(counts, 256);
        data = colors.map(|color| palette.index(color)).collect();
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette.colors.into_flattened());
        encoder.set_filter(png::Filter::NoFilter);
    }
    let mut writer = encoder.write_header().map_err(failed)?;
    writer.write_image_data(&data).and_then(|()| writer.finish()).map_err(failed)?;
    Ok(file)
}
