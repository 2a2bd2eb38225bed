//! How large a layer's symbols are, and what happens where they overlap.

use super::spacing::Spacing;
use crate::merge::Rules;
use crate::scale::SizeScale;

#[derive(Clone)]
pub struct Placing {
    pub method: Method,
    /// At a zoom of 1, and with the largest row's value as `max_value`.
    pub base_rules: Rules,
    /// Where the gap follows the zoom.
    pub spacing: Option<Spacing>,
    /// Without it, `max_value` is fitted to each view.
    pub given_max_value: Option<f64>,
    pub fit_floor: FitFloor,
    /// Whether a window of time always starts at the first step.
    pub is_cumulative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Merge,
    Blend,
    KMeans { groups: usize, cell_side: f64 },
}

/// How low `max_value` may be fitted.
#[derive(Clone, Copy)]
pub enum FitFloor {
    None,
    /// Until the ink would crowd the viewport, and never below this value.
    Readable(f64),
}

impl Placing {
    /// Without `max_value`, it is the largest row's value.
    pub fn rules(&self, zoom: f64, max_value: Option<f64>) -> Rules {
        let base = &self.base_rules;
        let scale = SizeScale { max_value: max_value.unwrap_or(base.scale.max_value), ..base.scale.clone() };
        let gap_px = self.spacing.map_or(base.gap_px, |spacing| spacing.gap_px(zoom));
        Rules { zoom, scale, gap_px, ..base.clone() }
    }
}
