//! How much work a change of settings calls for.

use super::choices::{ColorScale, Scaling};
use super::fields::Settings;
use super::options;

/// How a file is taken apart.
const OPENING: &[&str] = &["delimiter", "encoding", "skip-rows", "sheet", "layer", "unpivot"];
/// Which rows are used, what is known of each, and what lies under them.
const SELECTING: &[&str] = &[
    "x",
    "y",
    "region",
    "regions",
    "region-key",
    "crs",
    "value",
    "per",
    "count",
    "filter",
    "facet",
    "facet-order",
    "matrix",
    "time",
    "step",
    "cumulative",
    "aggregate",
    "merge-within",
    "decimal",
    "date-format",
    "time-zone",
    "color",
    "color-scale",
    "color-breaks",
    "pies",
    "shape-by",
    "label",
    "basemap",
    "bare",
];
/// Where the rows lie in the world.
#[cfg(feature = "viewer")]
const PLACING: &[&str] = &[
    "x",
    "y",
    "region",
    "regions",
    "region-key",
    "crs",
    "projection",
    "fit",
    "log-x",
    "log-y",
    "zero",
    "equal-aspect",
    "matrix",
];

impl Settings {
    fn differing(&self, other: &Self, names: &[&str]) -> impl Iterator<Item = &'static options::Definition> {
        options::all().filter(move |option| names.contains(&option.name) && (option.get)(self) != (option.get)(other))
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn must_reopen(&self, old: &Self) -> bool {
        self.differing(old, OPENING).next().is_some()
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn must_reproject(&self, old: &Self) -> bool {
        self.must_reopen(old) || self.differing(old, PLACING).next().is_some()
    }

    /// Whether the steps of time may be others, so that a window of them no longer holds.
    #[cfg(feature = "viewer")]
    pub(crate) fn must_retime(&self, old: &Self) -> bool {
        let names = ["time", "step", "filter", "time-zone", "date-format", "value", "per", "count"];
        self.must_reopen(old) || self.differing(old, &names).next().is_some()
    }

    /// Whether the rows must be surveyed and ordered again, even in the same projection.
    pub(crate) fn must_reselect(&self, old: &Self) -> bool {
        self.differing(old, SELECTING).next().is_some()
            || self.brushed_columns() != old.brushed_columns()
            || self.has_colors_by_name() != old.has_colors_by_name()
            || self.needs_histograms() && !old.needs_histograms()
    }

    pub(crate) fn needs_histograms(&self) -> bool {
        self.scaling == Scaling::Graded || self.color_scale == ColorScale::Classed
    }
}
