//! A scene to pixels, as the shaders would draw it.

use super::coverage::{self, laid};
use super::painter::paint;
use rayon::prelude::*;
use roundel_core::scene::{Mark, Region, Scene};

const BAND_ROWS: u32 = 64;
/// `MAX_DEPTH` in shaders/specks.wgsl.
const MAX_SPECK_DEPTH: f32 = 256.0;

/// The region as RGBA with straight alpha.
pub fn draw(scene: &Scene, region: Region) -> Vec<u8> {
    let (mut pixels, mut over) = (Vec::new(), Vec::new());
    let under_groups = scene.under();
    paint(&under_groups, Some(scene.background), region, scene.ratio, &mut pixels);
    paint(&scene.over(), None, region, scene.ratio, &mut over);
    let bands: Vec<Region> = region.tiles(region.size.with_y(BAND_ROWS)).collect();
    let band_bytes = 4 * bands[0].pixels();
    pixels.par_chunks_mut(band_bytes).zip(over.par_chunks(band_bytes)).zip(bands).for_each(|((pixels, over), band)| {
        for ((pixel, over), symbols) in
            pixels.as_chunks_mut::<4>().0.iter_mut().zip(over.as_chunks::<4>().0).zip(symbols(scene, band))
        {
            let [under, over] = [*pixel, *over].map(|color| color.map(|channel| f32::from(channel) / 255.0));
            let under = if under_groups.is_empty() { scene.background.premultiplied() } else { under };
            let [r, g, b, alpha] = laid(over, laid(symbols, under));
            *pixel = [r / alpha.max(1e-6), g / alpha.max(1e-6), b / alpha.max(1e-6), alpha]
                .map(|channel| (channel * 255.0 + 0.5) as u8);
        }
    });
    pixels
}

/// The panels' symbols, premultiplied.
fn symbols(scene: &Scene, band: Region) -> Vec<[f32; 4]> {
    let (mut colors, mut depths) = (vec![[0.0; 4]; band.pixels()], vec![[0.0f32; 4]; band.pixels()]);
    for panel in &scene.panels {
        let Some(clip) = Region::of(panel.viewport, scene.ratio).within(band) else { continue };
        let rows = clip.rect().grown(1.0).scaled(1.0 / scene.ratio);
        let is_near =
            |y: f32, radius: f32| (rows.min.y as f32 - 1.6 * radius..=rows.max.y as f32 + 1.6 * radius).contains(&y);
        let shade =
            |mark: &Mark, visit: &mut dyn FnMut(usize, [f32; 4])| coverage::shade(mark, scene.ratio, band, clip, visit);
        for mark in panel.marks().iter().filter(|mark| is_near(mark.center.y, mark.radius)) {
            shade(mark, &mut |pixel, color| colors[pixel] = laid(color, colors[pixel]));
        }
        for speck in panel.specks().iter().filter(|speck| is_near(speck.center.y, speck.radius + speck.spread)) {
            shade(&speck.member(), &mut |pixel, color| {
                let depth = -(-color[3].min(0.9995)).ln_1p() * speck.count;
                let depth_per_alpha = depth.min(MAX_SPECK_DEPTH) / color[3];
                depths[pixel] = [0, 1, 2, 3].map(|channel| depths[pixel][channel] + color[channel] * depth_per_alpha);
            });
        }
    }
    for (color, depth) in colors.iter_mut().zip(depths).filter(|(_, depth)| depth[3] > 0.0) {
        *color = laid(depth.map(|channel| channel / depth[3] * -(-depth[3]).exp_m1()), *color);
    }
    colors
}
