//! What SVG and PDF share: the limit on symbols, and a mark as outlines to fill and stroke.

use glam::{DVec2, UVec2, dvec2};
use roundel_core::choices::Shape;
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::option::{BBOX, GAP, OVERLAP};
use roundel_core::scene::{Layer, Mark, Panel, Raster, Region, Scene, Speck, Tag};
use roundel_core::text::counted;
use std::f64::consts::TAU;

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

pub enum Outline {
    Circle {
        center: DVec2,
        radius: f64,
    },
    Polygon(Vec<DVec2>),
    /// From one angle to another, clockwise from the top. A filled one is a slice.
    Arc {
        center: DVec2,
        radius: f64,
        angles: [f64; 2],
    },
}

pub struct Stroked {
    pub outline: Outline,
    pub fill: Option<Color>,
    pub stroke: Option<(Color, f64)>,
}

pub fn on_circle(center: DVec2, radius: f64, angle: f64) -> DVec2 {
    center + radius * dvec2(angle.sin(), -angle.cos())
}

/// One element where that looks right, else a fill and a ring that do not overlap. `can_fade` says that the
/// format can give an element's fill and stroke one opacity together.
pub fn parts(mark: &Mark, can_fade: bool) -> Vec<Stroked> {
    let (center, shape, width) = (mark.center.as_dvec2(), mark.shape(), f64::from(mark.ring_width));
    let inset = |by: f64| {
        let radius = (f64::from(mark.radius) - by / shape.apothem()).max(0.0);
        match shape {
            Shape::Circle if mark.wedge == Mark::WHOLE => Outline::Circle { center, radius },
            Shape::Circle => Outline::Arc { center, radius, angles: mark.wedge.map(|turn| TAU * f64::from(turn)) },
            _ => Outline::Polygon(shape.corners(center, radius)),
        }
    };
    let (fill, stroke) = (Some(mark.fill.color()), Some((mark.ring.color(), width)));
    let is_one =
        mark.wedge == Mark::WHOLE && (mark.ring.alpha == 1.0 || can_fade && mark.ring.alpha == mark.fill.alpha);
    if width == 0.0 {
        vec![Stroked { outline: inset(0.0), fill, stroke: None }]
    } else if is_one {
        vec![Stroked { outline: inset(width / 2.0), fill, stroke }]
    } else {
        let under = if mark.ring.alpha == 1.0 { width / 2.0 } else { width };
        vec![
            Stroked { outline: inset(under), fill, stroke: None },
            Stroked { outline: inset(width / 2.0), fill: None, stroke },
        ]
    }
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
