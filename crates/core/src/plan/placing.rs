//! How large a layer's symbols are, and what happens where they overlap.

use super::spacing::Spacing;
use crate::choices::Classify;
use crate::geo::Camera;
use crate::merge::Rules;
use crate::rect::Rect;
use crate::scale::SizeScale;

#[derive(Clone, Default)]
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

#[derive(Clone, Copy, Debug, PartialEq, Default)]
pub enum Method {
    #[default]
    Merge,
    Blend,
    KMeans {
        groups: usize,
        cell_side: f64,
    },
    Unmerged(Unmerged),
}

/// One symbol for each row, or for each region where the rows are gathered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unmerged {
    /// If not, they are blended where they are.
    pub is_moved: bool,
    /// They stay within the part of the world that this shows, at any zoom.
    pub frame: Option<Camera>,
    /// The view in which they must have room.
    pub fitted: Camera,
    /// The largest in this part of the world gets `max_radius`.
    pub focus: Rect,
    pub has_given_radius: bool,
    /// How graded sizes are found, unless their breaks are given.
    pub classes: Option<(usize, Classify)>,
}

/// How low `max_value` may be fitted.
#[derive(Clone, Copy, Default)]
pub enum FitFloor {
    #[default]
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
