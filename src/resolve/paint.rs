//! The colours and shapes of a layer.

use crate::spec::{ColorScale, LayerSpec, Overlap, PaintSpec, Spec, has_colors_by_name};
use roundel_core::choices::{Shape, Theme};
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use roundel_core::option::{COLOR, COLOR_SCALE, PALETTE};
use roundel_core::plan::Paint;
use roundel_core::scale::ticks::Domain;
use roundel_core::scale::{Backdrop, Categories, Coloring, Palette, RAMP_STEPS, Ramp, classes, colors_by_name};
use roundel_core::scene::{MarkStyle, ThemeColors};
use roundel_core::stats::TableStats;
use roundel_core::text::quoted;
use roundel_io::load::BoundTable;

/// Numbers diverge only if the shorter side of zero is more than this share of the longer.
const NEGLIGIBLE_SIDE: f64 = 0.1;
/// How far the colours of areas under symbols are moved towards the paper.
const SOFTENING: f32 = 0.45;
/// Its middle is straw, since grey is the land, and the rows without a number.
const DIVERGING: [u32; 5] = [0x1b5899, 0x5b9fcc, 0xdcc06a, 0xe0794f, 0xa81529];

/// Adds what the user should hear of the palette to `notes`.
pub fn paint_of(
    map: &Spec,
    layer: &LayerSpec,
    table: &BoundTable,
    colors_of_page: &ThemeColors,
    notes: &mut Vec<String>,
) -> Result<Paint> {
    let (spec, binding, backdrop) = (&layer.paint, &table.binding, colors_of_page.backdrop());
    let mut colors = table.categories(|names| &names.color);
    let coloring = match (binding.categories.color, spec.palette.as_deref()) {
        (Some(_), Some(palette)) if has_colors_by_name(palette) => by_name(layer, palette, &mut colors, notes)?,
        (Some(_), palette) => match of_categories(palette, &colors, backdrop)? {
            Coloring::Categories(colors) => {
                Coloring::Categories(softened(map, layer, Palette(colors), colors_of_page).0)
            }
            other => other,
        },
        (None, _) if binding.color_value.is_some() => of_numbers(map, layer, &table.stats, colors_of_page)?,
        // Until the regions are summed, this gives a legend of about the right size.
        (None, _) if layer.is_areas => of_numbers(
            map,
            layer,
            &TableStats::of_color_values((1..=12).map(|it| 1234.0 * f64::from(it))),
            colors_of_page,
        )?,
        (None, _) => Coloring::Plain,
    };
    let shares_colors = layer.columns.shape == layer.columns.color && binding.categories.color.is_some();
    Ok(Paint {
        coloring,
        shapes: if shares_colors { colors.clone() } else { table.categories(|names| &names.shape) },
        colors,
        shape: if layer.is_areas { Some(Shape::Square) } else { spec.shape },
        fill: spec.fill.unwrap_or(usual_fill(map, layer, colors_of_page)),
        pale: table
            .combination_names
            .iter()
            .take_while(|_| binding.highlight.is_some())
            .map(|it| !it.pale.is_empty())
            .collect(),
        paleness: colors_of_page.land.over(colors_of_page.paper),
        negative_fill: spec.negative_fill.unwrap_or(colors_of_page.negative_fill),
        other: colors_of_page.other,
        marks: mark_style(layer, colors_of_page),
        has_pies: spec.has_pies,
    })
}

/// Each plain layer of symbols has a colour of its own.
fn usual_fill(map: &Spec, layer: &LayerSpec, theme: &ThemeColors) -> Color {
    const FURTHER: [u32; 5] = [0x0f8f8a, 0x7a54b0, 0xe69f00, 0x56b4e9, 0xcc79a7];
    let is_plain = |other: &&LayerSpec| !other.is_areas && other.columns.color.is_none() && other.paint.fill.is_none();
    let rank = map.layers.iter().filter(is_plain).filter(|other| other.number < layer.number).count();
    rank.checked_sub(1).map_or(theme.fill, |rank| Color::hex(FURTHER[rank % FURTHER.len()]))
}

/// Areas that lie under symbols stay behind them, unless their colours are given.
fn softened(map: &Spec, layer: &LayerSpec, palette: Palette, theme: &ThemeColors) -> Palette {
    let is_under_symbols = layer.is_areas && map.layers.iter().any(|other| !other.is_areas);
    let share = if is_under_symbols && layer.paint.palette.is_none() { SOFTENING } else { 0.0 };
    Palette(palette.0.into_iter().map(|color| color.mixed(theme.paper, share)).collect())
}

fn mark_style(layer: &LayerSpec, theme: &ThemeColors) -> MarkStyle {
    if layer.is_areas {
        let opacity = layer.paint.opacity.unwrap_or(1.0) as f32;
        return MarkStyle { opacity, stroke: None, tint: theme.text, tint_share: 0.0, stroke_width: Some(0.0) };
    }
    let (opacity, tint, tint_share) = match (layer.overlap, &layer.columns.group) {
        (Overlap::Blend, _) => (0.6, theme.paper, 0.9),
        // Symbols of different groups overlap.
        (Overlap::Merge | Overlap::Kmeans, Some(_)) => (0.8, theme.text, 0.3),
        _ => (1.0, theme.text, 0.3),
    };
    let PaintSpec { stroke, stroke_width, .. } = layer.paint;
    MarkStyle { opacity: layer.paint.opacity.unwrap_or(opacity) as f32, stroke, tint, tint_share, stroke_width }
}

/// A blank gets no colour of its own.
fn of_categories(palette: Option<&str>, categories: &Categories, backdrop: Backdrop) -> Result<Coloring> {
    let count = categories.names.iter().filter(|name| !name.is_empty()).count();
    let mut colors =
        palette.map_or(Ok(Palette::for_categories(backdrop)), |it| Palette::parse(it, count.min(12), backdrop))?.0;
    colors.truncate(count);
    Ok(Coloring::Categories(colors))
}

/// Puts the categories that the palette names first, in its order. The rest are "other".
fn by_name(layer: &LayerSpec, palette: &str, categories: &mut Categories, notes: &mut Vec<String>) -> Result<Coloring> {
    let (mut named, mut colors, mut absent) = (Vec::new(), Vec::new(), Vec::new());
    for (name, color) in colors_by_name(palette)? {
        match categories.find(name) {
            Some(index) if named.contains(&index) => {
                return Err(Error::usage(format!("{PALETTE} gives {} two colours; drop one", quoted(name))));
            }
            Some(index) => {
                named.push(index);
                colors.push(color);
            }
            None => absent.push(name),
        }
    }
    // A filter is meant to leave some out.
    if layer.columns.rows.filters.is_empty() || named.is_empty() {
        notes.extend(categories.absence(PALETTE, &absent));
    }
    *categories = categories.led_by(&named);
    Ok(Coloring::Categories(colors))
}

pub fn of_numbers(map: &Spec, layer: &LayerSpec, stats: &TableStats, colors: &ThemeColors) -> Result<Coloring> {
    let (paint, theme) = (&layer.paint, map.page.theme);
    // Areas cover the land, and need only differ from the paper.
    let backdrop =
        if layer.is_areas { Backdrop { land: colors.paper, ..colors.backdrop() } } else { colors.backdrop() };
    let (least, greatest) = (stats.color_values.least, stats.color_values.greatest);
    let is_log = paint.color_scale == ColorScale::Log;
    if least > greatest || is_log && greatest <= 0.0 {
        return Err(Error::data(format!("the {COLOR} column has no usable number; try {COLOR_SCALE}=category")));
    }
    let is_classed = paint.color_scale == ColorScale::Classed || !paint.color_breaks.is_empty();
    let has_two_sides = (-least).min(greatest) > NEGLIGIBLE_SIDE * (-least).max(greatest);
    let is_diverging = paint.color_scale == ColorScale::Diverging
        || paint.color_scale == ColorScale::Auto && has_two_sides && !is_classed;
    let named = |name: &str| Palette::parse(name, RAMP_STEPS, backdrop);
    // Each default stops short of the end that is faint on the land.
    let palette = match (&paint.palette, theme) {
        (Some(name), _) => named(name)?,
        (None, _) if is_diverging => {
            backdrop.legible(Palette(DIVERGING.map(Color::hex).to_vec()).resampled(RAMP_STEPS))
        }
        (None, Theme::Light) if layer.is_areas => named("blues")?,
        (None, Theme::Dark) => Palette(named("viridis")?.0.split_off(7)),
        (None, _) => Palette(named("viridis-reversed")?.0.split_off(2)),
    };
    let palette = softened(map, layer, palette, colors);
    if is_classed {
        let found = || classes::breaks(&stats.color_histogram, 1.0, layer.class_count, layer.classify);
        let breaks = if paint.color_breaks.is_empty() { found() } else { paint.color_breaks.clone() };
        let colors = (0..=breaks.len()).map(|class| palette.at(class as f64 / breaks.len().max(1) as f64)).collect();
        return Ok(Coloring::Classed { breaks, colors });
    }
    let farthest = least.abs().max(greatest.abs());
    let (least, greatest) = if is_diverging {
        (-farthest, farthest)
    } else if is_log {
        (stats.positive_color_values.least, greatest)
    } else {
        (least, greatest)
    };
    Ok(Coloring::Ramp(Ramp {
        palette,
        domain: Domain { least, greatest, is_log, is_whole: !stats.has_fractional_color },
    }))
}
