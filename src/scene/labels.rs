//! Writes names at symbols, largest first, never on each other.

use super::{Group, Item, Mark, Text, ThemeColors};
use crate::color::Color;
use crate::rect::Rect;
use glam::dvec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

/// How many of the largest symbols a label tries to stay clear of.
const AVOIDED: usize = 400;
/// A symbol is avoided as its bounds less this share of its radius, since a circle leaves the corners free.
const CORNER_SHARE: f64 = 0.15;
/// How far across and up a label at a corner stands, as a share of the way to one at a side.
const SLANT: f64 = 0.72;

pub struct Label {
    pub mark: Mark,
    pub name: String,
    pub is_pie: bool,
}

/// A name that has no free place within `frame` and outside `taken` is left out.
pub fn place(
    labels: &[Label],
    marks: &[Mark],
    frame: Rect,
    taken: Option<Rect>,
    unit: f64,
    theme: &ThemeColors,
) -> Group {
    let core = |mark: &Mark| mark.bounds().grown(-CORNER_SHARE * f64::from(mark.radius));
    let entries = marks
        .iter()
        .take(AVOIDED)
        .enumerate()
        .map(|(index, mark)| GeomWithData::new(Rectangle::from_aabb(core(mark).envelope()), index));
    let avoided = RTree::bulk_load(entries.collect());
    let mut taken = RTree::bulk_load(taken.map(|rect| Rectangle::from_aabb(rect.envelope())).into_iter().collect());
    let mut items = Vec::new();
    for label in labels {
        let text = Text { halo: Some(theme.paper.faded(0.85)), ..Text::new(&label.name, 13.0 * unit, theme.text) }
            .fitted(300.0 * unit);
        let covered = |text: &Text| -> f64 {
            let bounds = text.bounds();
            let mut near: Vec<usize> =
                avoided.locate_in_envelope_intersecting(bounds.envelope()).map(|entry| entry.data).collect();
            // In one order, so that equal places tie.
            near.sort_unstable();
            let others = near.into_iter().map(|index| &marks[index]).filter(|other| other.center != label.mark.center);
            others.map(|other| core(other).intersection(bounds).size().element_product()).sum()
        };
        let is_free = |text: &Text| {
            frame.covers(text.bounds())
                && taken.locate_in_envelope_intersecting(text.bounds().envelope()).next().is_none()
        };
        let least_covering = || {
            let free = around(&label.mark, &text, unit).into_iter().filter(is_free).map(|text| (covered(&text), text));
            free.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, text)| text)
        };
        if let Some(text) = inside(label, &text, theme).filter(is_free).or_else(least_covering) {
            taken.insert(Rectangle::from_aabb(text.bounds().grown(text.halo_width() / 2.0).envelope()));
            items.push(Item::Text(text));
        }
    }
    Group { name: "labels", items }
}

/// The text in the middle of its symbol, if it fits there.
fn inside(label: &Label, text: &Text, theme: &ThemeColors) -> Option<Text> {
    let (mark, mut text) = (&label.mark, text.clone());
    let fits = text.width().hypot(text.size) + 4.0 < 2.0 * f64::from(mark.radius) * mark.shape().apothem();
    if mark.fill.alpha > 0.75 && !label.is_pie {
        text.color = Color::hex(if mark.fill.color().lightness() < 0.55 { 0xffffff } else { 0x14171b });
        text.halo = Some(mark.fill.color().over(theme.paper));
    }
    fits.then(|| text.placed(mark.center.as_dvec2(), 0.5))
}

/// The text at each side and corner of the symbol, the best place first.
fn around(mark: &Mark, text: &Text, unit: f64) -> [Text; 8] {
    let side = mark.reach_px() + 3.5 * unit;
    let (slant, rise) = (SLANT * side, 0.5 * text.size);
    let places = [
        (dvec2(side, 0.0), 0.0),
        (dvec2(-side, 0.0), 1.0),
        (dvec2(0.0, -side - rise), 0.5),
        (dvec2(0.0, side + rise), 0.5),
        (dvec2(slant, -slant - rise), 0.0),
        (dvec2(-slant, -slant - rise), 1.0),
        (dvec2(slant, slant + rise), 0.0),
        (dvec2(-slant, slant + rise), 1.0),
    ];
    places.map(|(offset, align)| text.clone().placed(mark.center.as_dvec2() + offset, align))
}
