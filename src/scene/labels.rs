//! Writes names at symbols, largest first, never on each other.

use super::{Group, Item, Mark, Text, ThemeColors};
use crate::rect::Rect;
use glam::{DVec2, dvec2};

/// How many of the largest symbols a label tries to stay clear of.
const AVOIDED: usize = 400;

/// `named` holds each symbol, its name, and whether it is a pie. A name that has no free place within `frame` and outside `taken` is left out.
pub fn place(
    named: &[(Mark, String, bool)],
    marks: &[Mark],
    frame: Rect,
    mut taken: Vec<Rect>,
    unit: f64,
    theme: &ThemeColors,
) -> Group {
    let mut items = Vec::new();
    for (mark, name, is_pie) in named {
        let text = Text { halo: Some(theme.paper.faded(0.85)), ..Text::new(name, 13.0 * unit, theme.text) }
            .fitted(300.0 * unit);
        let (DVec2 { x, y }, radius) = (mark.center.as_dvec2(), f64::from(mark.radius));
        let (side, rise) = (mark.bounds().width() / 2.0 + 3.5 * unit, 0.5 * text.size);
        let slant = 0.72 * side;
        let around = [
            (dvec2(x + side, y), 0.0),
            (dvec2(x - side, y), 1.0),
            (dvec2(x, y - side - rise), 0.5),
            (dvec2(x, y + side + rise), 0.5),
            (dvec2(x + slant, y - slant - rise), 0.0),
            (dvec2(x - slant, y - slant - rise), 1.0),
            (dvec2(x + slant, y + slant + rise), 0.0),
            (dvec2(x - slant, y + slant + rise), 1.0),
        ];
        let covered = |text: &Text| -> f64 {
            let bounds = text.bounds();
            let others = marks.iter().take(AVOIDED).filter(|other| other.center != mark.center);
            let shared = others.map(|other| other.bounds().grown(-0.15 * f64::from(other.radius)).intersection(bounds));
            shared.filter(|shared| !shared.is_empty()).map(|shared| shared.width() * shared.height()).sum()
        };
        let fits_inside = text.width().hypot(text.size) + 4.0 < 2.0 * radius * mark.shape().apothem();
        let inside = fits_inside.then(|| {
            let is_solid = mark.fill.alpha > 0.75 && !is_pie;
            let color =
                crate::color::Color::hex(if mark.fill.color().lightness() < 0.55 { 0xffffff } else { 0x14171b });
            (
                if is_solid {
                    Text { color, halo: Some(mark.fill.color().over(theme.paper)), ..text.clone() }
                } else {
                    text.clone()
                }
                .placed(dvec2(x, y), 0.5),
                -1.0,
            )
        });
        let outside = around
            .into_iter()
            .map(|(at, align)| text.clone().placed(at, align))
            .map(|text| (text.clone(), covered(&text)));
        let is_free = |bounds: Rect| frame.covers(bounds) && !taken.iter().any(|other| other.meets(bounds));
        let free = inside.into_iter().chain(outside).filter(|(text, _)| is_free(text.bounds()));
        if let Some((text, _)) = free.min_by(|a, b| a.1.total_cmp(&b.1)) {
            taken.push(text.bounds().grown(text.halo_width() / 2.0));
            items.push(Item::Text(text));
        }
    }
    Group { name: "labels", items }
}
