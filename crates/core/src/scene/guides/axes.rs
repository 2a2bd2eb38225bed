//! The grid, ticks and titles of a chart.

use crate::format::Locale;
use crate::geo::{Camera, Projector};
use crate::rect::Rect;
use crate::scale::ticks::{self, Domain};
use crate::scale::time_ticks;
use crate::scene::item::{Group, Item, Text};
use crate::scene::layout::Layout;
use crate::scene::theme::ThemeColors;
use glam::{DVec2, dvec2};
use serde::{Deserialize, Serialize};

/// A label stays this far within the picture.
const EDGE_PX: f64 = 2.0;
/// A longer one beside the y axis is cut short.
pub const MAX_BAND_CAPTION_EMS: f64 = 16.0;

#[derive(Clone, Serialize, Deserialize)]
pub struct Axis {
    pub title: String,
    /// Whether its column has whole numbers only.
    pub is_whole: bool,
    /// If it has times, whether they have no date.
    pub is_clock_only: Option<bool>,
    /// If it has categories, their captions. Band `n` lies at x = `n`, or at y = `-n`.
    pub bands: Option<Vec<String>>,
}

impl Axis {
    /// About so many, and no more than have room along x or y. Their labels are like `label`.
    pub fn ticks(
        &self,
        domain: Domain,
        wanted: f64,
        along: usize,
        (label, locale): (&Text, &Locale),
        offset: impl Fn(f64) -> f64,
    ) -> Vec<Tick> {
        let respelled =
            |text: &str| if self.is_clock_only.is_some() { locale.dates(text) } else { locale.number(text) };
        let place = |(value, text): &(f64, String)| Tick {
            value: *value,
            offset: offset(*value),
            label: Text { text: respelled(text), ..label.clone() },
        };
        let fits = |ticks: &[(f64, String)]| {
            let room = |text: &Text| if along == 0 { text.width() + text.size } else { 1.8 * text.size };
            let placed: Vec<Tick> = ticks.iter().map(place).collect();
            placed.windows(2).all(|pair| {
                (pair[1].offset - pair[0].offset).abs() >= (room(&pair[0].label) + room(&pair[1].label)) / 2.0
            })
        };
        let labelled = |values: &[f64]| values.iter().copied().zip(ticks::scale_labels(values, 14)).collect::<Vec<_>>();
        let of_times = |is_clock_only| time_ticks::ticks([domain.least, domain.greatest], is_clock_only, wanted, fits);
        let of_numbers = || labelled(&domain.ticks(wanted, |values| fits(&labelled(values))));
        self.is_clock_only.and_then(of_times).unwrap_or_else(of_numbers).iter().map(place).collect()
    }
}

/// The axes of a chart for one camera.
pub struct Axes<'a> {
    pub axes: &'a [Axis; 2],
    pub layout: &'a Layout,
    pub camera: Camera,
    pub projector: &'a Projector,
    pub theme: &'a ThemeColors,
}

pub struct Tick {
    value: f64,
    /// In px from the viewport's corner.
    pub offset: f64,
    pub label: Text,
}

impl Axes<'_> {
    fn ticks_along(&self, axis: usize) -> Vec<Tick> {
        let Self { layout, camera, projector, theme, .. } = *self;
        let viewport = Rect::sized(DVec2::ZERO, layout.viewports[0].size());
        let world = camera.world_under(viewport, viewport);
        let (Projector::Plane { log, .. }, Some(least), Some(greatest)) =
            (projector, projector.data_from_world(world.min), projector.data_from_world(world.max))
        else {
            return Vec::new();
        };
        let offset = |value: f64| {
            let world = projector.world_from_data(if axis == 0 { dvec2(value, 1.0) } else { dvec2(1.0, value) });
            world.map_or(f64::NAN, |world| camera.px_from_world(viewport, world)[axis])
        };
        if let Some(captions) = &self.axes[axis].bands {
            return self.ticks_of_bands(axis, captions, offset);
        }
        let wanted = (viewport.size()[axis] / ([150.0, 100.0][axis] * layout.unit) + 1.5).clamp(3.0, 12.0);
        let is_whole = self.axes[axis].is_whole;
        let domain = Domain { least: least[axis], greatest: greatest[axis], is_log: log[axis], is_whole };
        let label = layout.text("", 13.0, theme.faint_text);
        let mut ticks = self.axes[axis].ticks(domain, wanted, axis, (&label, layout.locale), offset);
        ticks.retain(|tick| !tick.offset.is_nan());
        ticks
    }

    /// One in the middle of each band that is in view.
    fn ticks_of_bands(&self, axis: usize, captions: &[String], offset: impl Fn(f64) -> f64) -> Vec<Tick> {
        let Self { layout, theme, .. } = *self;
        let (viewport, band_px) = (layout.viewports[0], (offset(1.0) - offset(0.0)).abs());
        let size = (13.0 * layout.unit).min(if axis == 0 { f64::INFINITY } else { 0.85 * band_px });
        let width = if axis == 0 { band_px - 6.0 * layout.unit } else { MAX_BAND_CAPTION_EMS * 13.0 * layout.unit };
        let tick = |(band, caption): (u32, &String)| Tick {
            value: f64::NAN,
            offset: offset([1.0, -1.0][axis] * f64::from(band)),
            label: Text { size, ..layout.text(caption, 1.0, theme.text) }.fitted(width),
        };
        (0..).zip(captions).map(tick).filter(|tick| (0.0..=viewport.size()[axis]).contains(&tick.offset)).collect()
    }

    /// The grid of each viewport, which goes under the symbols.
    pub fn grids(&self) -> Vec<Group> {
        let Self { layout, theme, .. } = *self;
        let ticks = [0, 1].map(|axis| self.ticks_along(axis));
        let grid = |viewport: &Rect| {
            let mut items = Vec::new();
            for (axis, ticks) in ticks.iter().enumerate() {
                for tick in ticks {
                    let (mut start, mut end) = (viewport.min, viewport.max);
                    start[axis] = (viewport.min[axis] + tick.offset).floor().min(viewport.max[axis] - 1.0) + 0.5;
                    end[axis] = start[axis];
                    let color = if tick.value == 0.0 { theme.other } else { theme.grid };
                    items.push(Item::line(vec![start, end], color, layout.unit.max(1.0)));
                }
            }
            Group { name: "grid", items }
        };
        layout.viewports.iter().map(grid).collect()
    }

    /// Labels beside the outer viewports, and the axes' titles.
    pub fn captions(&self) -> [Group; 2] {
        let Self { axes, layout, projector, theme, .. } = *self;
        let (unit, all) =
            (layout.unit, layout.viewports.iter().fold(Rect::EMPTY, |all, viewport| all.union(*viewport)));
        let [xs, ys] = [0, 1].map(|axis| self.ticks_along(axis));
        let (mut below, mut beside, mut taken_to) = (Vec::new(), Vec::new(), [f64::NEG_INFINITY; 2]);
        for (index, viewport) in layout.viewports.iter().enumerate() {
            let baseline = viewport.max.y + 13.0 * unit;
            for Tick { offset, label: text, .. } in
                xs.iter().filter(|_| index + layout.columns >= layout.viewports.len())
            {
                let label = text.clone().placed(dvec2(viewport.min.x + offset, baseline), 0.5);
                let is_cut = label.bounds().min.x < EDGE_PX || label.bounds().max.x > layout.size.x - EDGE_PX;
                if !is_cut && (baseline != taken_to[1] || label.bounds().min.x > taken_to[0] + 4.0) {
                    taken_to = [label.bounds().max.x, baseline];
                    below.push(Item::Text(label));
                }
            }
            let label = |Tick { offset, label: text, .. }: &Tick| {
                // Close in, labels can be longer than the margin that the data called for.
                let right = (viewport.min.x - 7.0 * unit).max(EDGE_PX + text.width());
                let halo = (right > viewport.min.x).then_some(theme.paper);
                Item::Text(Text { halo, ..text.clone() }.placed(dvec2(right, viewport.min.y + offset), 1.0))
            };
            beside.extend(ys.iter().filter(|_| index % layout.columns == 0).map(label));
        }
        let title = |axis: usize| {
            let note = if matches!(projector, Projector::Plane { log, .. } if log[axis]) { " (log scale)" } else { "" };
            let Axis { title, bands, .. } = &axes[axis];
            let text = match (bands, axis) {
                (Some(_), _) => title.clone(),
                (None, 0) => format!("{title}{note} →"),
                (None, _) => format!("↑ {title}{note}"),
            };
            layout.text(&text, 14.0, theme.text).fitted(all.width())
        };
        let left = crate::scene::item::bounds_of(&beside).min.x.min(all.min.x);
        below.push(Item::Text(title(0).placed(dvec2(all.max.x, all.max.y + 35.0 * unit), 1.0)));
        beside.push(Item::Text(
            title(1).placed(dvec2(left, all.min.y - if layout.viewports.len() > 1 { 40.0 } else { 17.0 } * unit), 0.0),
        ));
        for items in [&mut below, &mut beside] {
            items.retain(|item| !matches!(item, Item::Text(text) if text.text.is_empty()));
        }
        [Group { name: "x axis", items: below }, Group { name: "y axis", items: beside }]
    }
}
