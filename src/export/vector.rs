//! What SVG and PDF share: the limit on symbols, their order, and the pixels of raster tiles.

use glam::UVec2;
use roundel_core::error::{Error, Result};
use roundel_core::option::{BBOX, GAP, OVERLAP};
use roundel_core::scene::{Layer, Mark, Panel, Raster, Region, Scene, Speck, Tag};
use roundel_core::text::counted;

pub const MAX_SYMBOLS: usize = 250_000;

pub fn check_size(scene: &Scene) -> Result<()> {
    match scene.panels.iter().map(symbol_count).sum() {
        ..=MAX_SYMBOLS => Ok(()),
        symbols => {
            let fix = format!("use {OVERLAP}=merge, a larger {GAP} or a smaller {BBOX}, or write a PNG");
            Err(Error::data(format!(
                "{} are too many for a vector file, which takes 250,000; {fix}",
                counted(symbols as u64, "symbol")
            )))
        }
    }
}

/// A panel may also have symbols beside its viewport, to pan into.
fn is_in_viewport(mark: &Mark, panel: &Panel) -> bool {
    panel.extent == panel.viewport || mark.bounds().meets(panel.viewport)
}

fn symbol_count(panel: &Panel) -> usize {
    let specks = panel.specks().iter().filter(|speck| is_in_viewport(&speck.member(), panel));
    panel.marks().iter().filter(|mark| is_in_viewport(mark, panel)).count()
        + specks.map(|speck| speck.count as usize).sum::<usize>()
}

/// Those of each table, which a file has a group for.
pub fn layers_of(panel: &Panel) -> impl Iterator<Item = (&Panel, &[Layer])> {
    panel.layers.chunk_by(|a, b| a.number == b.number).map(move |layers| (panel, layers))
}

/// In drawing order, and each with its tag if it has one.
pub fn marks_of<'a>(panel: &'a Panel, layers: &'a [Layer]) -> impl Iterator<Item = (Mark, Option<&'a Tag>)> {
    let tagged = |layer: &'a Layer| {
        let marks = layer.marks.iter().copied().chain(layer.specks.iter().map(Speck::mark));
        marks.enumerate().map(|(index, mark)| (mark, layer.tags.get(index)))
    };
    layers.iter().flat_map(tagged).filter(|(mark, _)| is_in_viewport(mark, panel))
}

/// A raster's size, and its pixels as RGBA with straight alpha. It is no finer than a large sheet needs.
pub fn pixels_of(raster: &Raster, ratio: f64) -> (UVec2, Vec<[u8; 4]>) {
    const MAX_SIDE: f64 = 6000.0;
    let ratio = ratio.min(MAX_SIDE / raster.clip.size().max_element());
    let region = Region::of(raster.clip, ratio);
    let straight = |[r, g, b, alpha]: [u8; 4]| {
        let [r, g, b] = [r, g, b].map(|channel| (255 * u16::from(channel) / u16::from(alpha.max(1))) as u8);
        [r, g, b, alpha]
    };
    (region.size, raster.pixels(region, ratio).into_iter().map(straight).collect())
}
