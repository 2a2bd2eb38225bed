//! The largest and the least radius, where the settings leave them open.

use crate::scene::Layout;
use crate::settings::{Aggregate, Overlap, Scaling, Settings};
use crate::stats::Survey;

/// With more usable rows than this, most merged symbols are small, and the look is chosen for that.
pub const SMALL_TABLE_ROWS: u64 = 20_000;
/// With more rows than this, blending lowers the floor, which would turn dense areas solid.
const MANY_BLENDED_ROWS: u64 = 50_000;
/// With no more than this it raises the floor, since each row is then worth finding.
const FEW_BLENDED_ROWS: u64 = 3000;

/// Whether rows merge into symbols whose area is their total.
pub fn keeps_ink(settings: &Settings) -> bool {
    let is_proportional = matches!(settings.scaling, Scaling::Area | Scaling::Flannery);
    settings.overlap == Overlap::Merge && settings.is_additive() && is_proportional
}

pub fn is_large_merge(settings: &Settings, survey: &Survey) -> bool {
    keeps_ink(settings) && survey.picture_rows() > SMALL_TABLE_ROWS
}

pub fn max_radius(settings: &Settings, survey: &Survey, layout: &Layout) -> f64 {
    let by_size = 0.027 * (layout.size.x * layout.size.y / (layout.frames.len() as f64).sqrt()).sqrt();
    let factor = if settings.scaling == Scaling::Graded {
        0.5
    } else if settings.per.is_some() {
        // Rates are alike in size, where sums have a few large ones.
        0.75
    } else if settings.aggregate != Aggregate::Sum {
        // So are means and extremes, and only small ones show where many rows lie.
        0.75 * (100.0 / survey.picture_rows() as f64).powf(0.2).clamp(0.35, 1.0)
    } else if settings.is_matrix() {
        if is_large_merge(settings, survey) { 1.1 } else { 0.7 }
    } else if settings.is_plane() {
        1.3
    } else if is_large_merge(settings, survey) {
        // Larger symbols leave less dust, but much larger ones join neighbouring cities. A squarer picture has room.
        (1.25 * (layout.size.min_element() / layout.size.max_element()).sqrt()).max(1.0)
    } else {
        1.0
    };
    settings.max_radius.unwrap_or((by_size * factor).round().max(3.0).max(2.0 * settings.min_radius.unwrap_or(0.0)))
}

pub fn min_radius(settings: &Settings, survey: &Survey, max_radius: f64) -> f64 {
    let is_blended = settings.overlap == Overlap::Blend;
    let chosen = match settings.scaling {
        Scaling::Range => (max_radius / 4.0).min(3.0),
        _ if is_blended && survey.picture_rows() > MANY_BLENDED_ROWS => 0.15,
        _ if is_blended && survey.picture_rows() <= FEW_BLENDED_ROWS => 1.2,
        // A matrix is read for its outliers, and for the few rows of a brush.
        _ if is_large_merge(settings, survey) && !settings.is_matrix() => 0.2,
        _ => 0.6,
    };
    settings.min_radius.unwrap_or(chosen.min(max_radius))
}
