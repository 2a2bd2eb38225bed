//! The layout of a page, and the camera that fits a view into it.

use super::bounds;
use super::layer_form::LayerForm;
use super::page_spec::PageSpec;
use super::radii::Radii;
use super::view_spec::ViewSpec;
use crate::choices::Overlap;
use crate::geo::{Camera, Projector};
use crate::plan::greatest_zoom;
use crate::scale::{Categories, ticks};
use crate::scene::{Layout, LayoutSpec, MAX_BAND_CAPTION_EMS};
use crate::stats::TableStats;
use crate::text::shortened;
use glam::DVec2;

/// The ranges of a matrix's columns are not yet known when it is laid out.
const MATRIX_TICK_EMS: f64 = 2.8;
/// The width over the height that suits one panel of a chart.
const CHART_PANEL_ASPECT: f64 = 1.4;

/// Of the viewport's shorter side.
const MOVED_PAD_SHARE: f64 = 0.1;

/// All that the layout and the first view depend on.
#[derive(Clone, Copy)]
pub struct Framing<'a> {
    pub page: &'a PageSpec,
    pub view: &'a ViewSpec,
    /// Before a chart is stretched.
    pub flat: &'a Projector,
    /// Whether the base map is an outline of the user's own, which reaches a little past the data.
    pub has_outline_basemap: bool,
    pub layer: &'a LayerForm,
    pub stats: &'a TableStats,
    pub facets: &'a Categories,
    /// Of x and of y.
    pub bands: &'a [Option<Categories>; 2],
    /// The most usable rows that one picture has, or the regions that they are gathered into.
    pub picture_rows: u64,
    /// The largest that any other layer is given.
    pub other_radius: f64,
}

impl Framing<'_> {
    pub fn radii(&self) -> Radii<'_> {
        Radii { layer: self.layer, rows: self.picture_rows }
    }

    /// Unless it is given, it leaves a symbol within its band.
    pub fn max_radius(&self, layout: &Layout) -> f64 {
        let (radii, size) = (self.radii(), layout.viewports[0].size());
        let of_band = |axis: usize| {
            let count = self.bands[axis].as_ref().filter(|_| self.layer.size.max_radius.is_none())?.names.len();
            let least = 2.0 * self.layer.size.min_radius.unwrap_or(1.0);
            Some((0.42 * size[axis] / count as f64 / radii.layer.shape_reach).floor().max(least).max(1.0))
        };
        [of_band(0), of_band(1)].into_iter().flatten().fold(radii.max_radius(layout, self.has_bands()), f64::min)
    }

    pub fn has_bands(&self) -> bool {
        self.bands.iter().any(Option::is_some)
    }

    pub fn layout(&self, projector: &Projector) -> Layout {
        let Self { page, view, layer, stats, facets, .. } = *self;
        if let Some(kept) = &page.layout {
            return kept.clone();
        }
        let (aspect, tick_ems) = if layer.is_matrix() {
            (1.0, Some(MATRIX_TICK_EMS))
        } else if view.is_plane() {
            (CHART_PANEL_ASPECT, Some(self.tick_ems()))
        } else {
            let world = bounds::of_data_in_world(view.fit, stats, projector);
            ((world.width() / world.height()).clamp(0.2, 5.0), None)
        };
        Layout::new(&LayoutSpec {
            size: page.size,
            theme: page.theme_colors(),
            typeface: page.typeface,
            font_size: page.font_size,
            locale: page.locale,
            is_bare: page.is_bare,
            subtitle: page.subtitle.as_deref(),
            title: page.title.as_deref(),
            caption: page.caption.as_deref(),
            has_legend: page.has_legend,
            legend_corner: page.legend_corner,
            has_panels: layer.has_panels,
            panel_titles: (0..facets.names.len()).map(|facet| facets.caption(facet)).collect(),
            matrix_side: layer.matrix_side,
            aspect,
            tick_ems,
        })
    }

    /// By the data where there is any, so that panning does not move the viewport.
    fn tick_ems(&self) -> f64 {
        if let Some(bands) = &self.bands[1] {
            let widths = (0..bands.names.len())
                .map(|band| self.page.typeface.line(&shortened(bands.caption(band), 99), false).width);
            return widths.fold(2.2, f64::max).min(MAX_BAND_CAPTION_EMS);
        }
        let of_rows = bounds::of_fitted_rows(self.view, self.stats);
        let extent = if of_rows.is_empty() { bounds::in_data(self.view, self.stats) } else { of_rows };
        let labels = ticks::labels(&ticks::linear(extent.min.y, extent.max.y, 8.0, |_| true), 14);
        labels.iter().map(|label| self.page.typeface.line(label, false).width).fold(2.2, f64::max)
    }

    /// The part of a viewport that the wanted view fills.
    pub fn room(&self, layout: &Layout) -> DVec2 {
        let Self { page, view, layer, stats, .. } = *self;
        let size = layout.viewports[0].size();
        if view.bbox().is_some() {
            return size;
        }
        let max_value = layer.size.max_value.filter(|_| layer.is_additive() && bounds::left_out(view, stats).is_none());
        let oversize = max_value.map_or(1.0, |value| (stats.magnitudes.greatest / value).sqrt().max(1.0));
        let mut pad = if layer.is_areas { 0.0 } else { self.max_radius(layout) * layer.shape_reach * oversize };
        // Symbols that are moved stay within the picture anyway, and a crowded map needs all its room.
        if layer.overlap == Overlap::Apart && !self.has_bands() {
            pad = (pad / oversize).min(MOVED_PAD_SHARE * size.min_element());
        }
        pad = pad.max(self.other_radius) + if page.is_bare { 1.0 } else { 6.0 * layout.unit };
        if self.has_outline_basemap {
            pad += 0.05 * size.min_element();
        }
        // The outer bands have their own room.
        let pads =
            self.bands.each_ref().map(|bands| if bands.is_some() { 0.0 } else { pad.min(0.4 * size.min_element()) });
        size - 2.0 * DVec2::from(pads)
    }

    /// A chart's y is stretched so that its view fills the viewport.
    pub fn projector(&self) -> Projector {
        let Projector::Plane { log, .. } = *self.flat else { return self.flat.clone() };
        let fitted = || {
            let (world, size) =
                (bounds::in_world(self.view, self.stats, self.flat), self.room(&self.layout(self.flat)));
            let stretch =
                if self.view.is_stretched() { size.y / world.height() / (size.x / world.width()) } else { 1.0 };
            Camera::steadied(stretch.clamp(1e-150, 1e150))
        };
        Projector::Plane { log, stretch: self.view.exact().map_or_else(fitted, |exact| exact.parameter) }
    }

    pub fn camera(&self, projector: &Projector, layout: &Layout) -> Camera {
        let camera = match self.view.exact() {
            Some(exact) => Camera::new(exact.center, exact.zoom),
            None => Camera::fitting(bounds::in_world(self.view, self.stats, projector), self.room(layout)),
        };
        Camera::new(camera.center, camera.zoom.min(greatest_zoom(camera.center)))
    }
}
