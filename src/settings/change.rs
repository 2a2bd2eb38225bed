//! How much work a change of settings calls for.

use super::{ColorScale, Scaling, Settings, options};

/// How a file is taken apart.
const OPENING: &[&str] = &["delimiter", "encoding", "skip-rows", "sheet", "layer"];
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
];

impl Settings {
    fn differing(&self, other: &Self, names: &[&str]) -> impl Iterator<Item = &'static options::Spec> {
        options::all().filter(move |option| names.contains(&option.name) && (option.get)(self) != (option.get)(other))
    }

    /// An option of opening that these settings give, and give otherwise than those that a file was opened with.
    pub(crate) fn contradicted_opening(&self, opened: &Self) -> Option<&'static str> {
        self.differing(opened, OPENING).find(|option| !(option.get)(self).is_empty()).map(|option| option.name)
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn must_reopen(&self, old: &Self) -> bool {
        self.differing(old, OPENING).next().is_some()
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn must_reproject(&self, old: &Self) -> bool {
        self.must_reopen(old) || self.differing(old, PLACING).next().is_some()
    }

    /// Whether the rows must be surveyed and ordered again, even in the same projection.
    pub(crate) fn must_reselect(&self, old: &Self) -> bool {
        self.differing(old, SELECTING).next().is_some()
            || self.has_colors_by_name() != old.has_colors_by_name()
            || self.needs_histograms() && !old.needs_histograms()
    }

    pub(crate) fn needs_histograms(&self) -> bool {
        self.scaling == Scaling::Graded || self.color_scale == ColorScale::Classed
    }
}
