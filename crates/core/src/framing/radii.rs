//! The largest and the least radius, where the spec leaves them open.

use super::layer_form::LayerForm;
use crate::choices::{Aggregate, Overlap, Scaling};
use crate::scene::Layout;

/// With more usable rows than this, most merged symbols are small, and the look is chosen for that.
pub const SMALL_TABLE_ROWS: u64 = 20_000;
/// With more rows than this, blending lowers the floor, which would turn dense areas solid.
const MANY_BLENDED_ROWS: u64 = 50_000;
/// With no more than this it raises the floor, since each row is then worth finding.
const FEW_BLENDED_ROWS: u64 = 3000;

#[derive(Clone, Copy)]
pub struct Radii<'a> {
    pub layer: &'a LayerForm,
    /// The most that one picture has. Where they are gathered, it counts their regions.
    pub rows: u64,
}

impl Radii<'_> {
    /// Whether rows merge into symbols whose area is their total.
    pub fn keeps_ink(self) -> bool {
        let is_proportional = matches!(self.layer.size.scaling, Scaling::Area | Scaling::Flannery);
        self.layer.overlap == Overlap::Merge && self.layer.is_additive() && is_proportional
    }

    pub fn is_large_merge(self) -> bool {
        self.keeps_ink() && self.rows > SMALL_TABLE_ROWS
    }

    pub fn max_radius(self, layout: &Layout, has_bands: bool) -> f64 {
        let Self { layer, rows } = self;
        let by_size = 0.027 * (layout.size.x * layout.size.y / (layout.viewports.len() as f64).sqrt()).sqrt();
        let factor = if layer.is_unmerged {
            self.unmerged_factor(has_bands)
        } else if layer.size.scaling == Scaling::Graded {
            0.5
        } else if layer.is_rate {
            // Rates are alike in size, where sums have a few large ones.
            0.75
        } else if layer.aggregate != Aggregate::Sum {
            // So are means and extremes, and only small ones show where many rows lie.
            0.75 * (100.0 / rows as f64).powf(0.2).clamp(0.35, 1.0)
        } else if layer.is_matrix() {
            if self.is_large_merge() { 1.1 } else { 0.7 }
        } else if layer.is_plane {
            1.3
        } else if self.is_large_merge() {
            // Larger symbols leave less dust, but much larger ones join neighbouring cities. A squarer picture has
            // room.
            (1.25 * (layout.size.min_element() / layout.size.max_element()).sqrt()).max(1.0)
        } else {
            1.0
        };
        layer
            .size
            .max_radius
            .unwrap_or((by_size * factor).round().max(3.0).max(2.0 * layer.size.min_radius.unwrap_or(0.0)))
    }

    /// No symbol grows by swallowing others, so they can be bolder. They shrink again if they would crowd the picture.
    fn unmerged_factor(self, has_bands: bool) -> f64 {
        let Self { layer, rows } = self;
        let is_alike = !layer.is_additive() || layer.size.scaling == Scaling::Graded;
        // On a chart with no bands, a move falsifies a number.
        let may_move_far = layer.overlap == Overlap::Apart && (has_bands || !layer.is_plane);
        let for_few = if may_move_far { 2.7 } else { 1.7 };
        for_few * if is_alike { 0.55 } else { 1.0 } * (250.0 / rows as f64).powf(0.25).clamp(0.25, 1.0)
    }

    pub fn min_radius(self, max_radius: f64) -> f64 {
        let Self { layer, rows } = self;
        let is_blended = layer.overlap == Overlap::Blend;
        let chosen = match layer.size.scaling {
            Scaling::Range => (max_radius / 4.0).min(3.0),
            _ if layer.is_unmerged && rows <= FEW_BLENDED_ROWS => 1.2,
            _ if layer.is_unmerged && rows > SMALL_TABLE_ROWS => 0.3,
            _ if is_blended && rows > MANY_BLENDED_ROWS => 0.15,
            _ if is_blended && rows <= FEW_BLENDED_ROWS => 1.2,
            // A matrix is read for its outliers, and for the few rows of a brush.
            _ if self.is_large_merge() && !layer.is_matrix() => 0.2,
            _ => 0.6,
        };
        layer.size.min_radius.unwrap_or(chosen.min(max_radius))
    }
}
