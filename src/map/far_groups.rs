//! Leaves out the row groups of a file that lie so far from a view that all their value, in one symbol, could not
//! affect it.
//!
//! How far that is depends on the scale, which is known only once the rest is read. So it is guessed, and then checked.

use super::view::Map;
use crate::resolve;
use crate::spec::{LayerSpec, ProjectionSpec, Spec};
use glam::dvec2;
use roundel_core::error::Result;
use roundel_core::framing::{Radii, SMALL_TABLE_ROWS};
use roundel_core::geo::{Projector, wrapped};
use roundel_core::merge::{Rules, reach};
use roundel_core::rect::Rect;
use roundel_core::stats::Extent;
use roundel_io::bind::Binding;
use roundel_io::columns::FileSet;
use roundel_io::table::Span;
use std::sync::{Mutex, MutexGuard};

/// How far from the view a group must lie to be left out, before any scale is known.
const FIRST_GUESS_PX: f64 = 1500.0;
/// The second reading may find a somewhat larger scale than the first.
const SCALE_MARGIN: f64 = 1.5;

pub struct FarGroups {
    binding: Binding,
    projector: Projector,
    /// The world under the viewport, and its zoom.
    view: Rect,
    zoom: f64,
    /// Whether the radii or the gap may depend on how many rows there are, and how widely they lie.
    has_open_look: bool,
    /// Those that the reading before has found.
    rules: Option<Rules>,
    left_out: Mutex<Vec<FarGroup>>,
}

struct FarGroup {
    positions: Rect,
    gap_px: f64,
    /// The most that its values can add up to.
    weight: f64,
}

/// What to do once the other groups are read.
pub enum Outcome {
    Accept,
    /// A group was too near after all. Read again, with the scale that is now known.
    Retry,
    ReadAll,
}

impl FarGroups {
    /// `None` if the map depends on all the rows, wherever they lie.
    pub fn new(files: &FileSet, spec: &Spec, layer: &LayerSpec) -> Result<Option<Self>> {
        let Some(rows) = files.declared_rows() else { return Ok(None) };
        let has_open_look = rows > SMALL_TABLE_ROWS && layer.has_open_look();
        // Statistics do not tell how wide the rows are that pass a filter.
        let lacks_width = has_open_look && layer.gap.is_none() && !layer.columns.rows.filters.is_empty();
        if lacks_width || depends_on_all_rows(spec, layer) {
            return Ok(None);
        }
        let Some(binding) = Binding::of_coordinates(files, &layer.columns)? else { return Ok(None) };
        let (projector, viewport, camera) = resolve::view_without_rows(spec)?;
        let (view, zoom) = (camera.world_under(viewport, viewport), camera.zoom);
        Ok(Some(Self { binding, projector, view, zoom, has_open_look, rules: None, left_out: Mutex::default() }))
    }

    /// Judges a group by its size and its columns' spans, and remembers one that is left out.
    pub fn is_near(&self, rows: u64, span: &dyn Fn(usize) -> Option<Span>) -> bool {
        let Some((positions, weight)) = self.binding.bounds(rows, span) else { return true };
        let reach_px =
            self.rules.as_ref().map_or(FIRST_GUESS_PX, |rules| SCALE_MARGIN * reach::influence_px(rules, weight));
        let gap_px = self.gap_px(positions);
        if gap_px > reach_px {
            self.left_out().push(FarGroup { positions, gap_px, weight });
        }
        gap_px <= reach_px
    }

    pub fn is_empty(&self) -> bool {
        self.left_out().is_empty()
    }

    /// The gap depends on how wide the whole table is, so its extent must hold what was left out.
    pub fn widen(&self, extent: &mut Extent) {
        let left_out = self.left_out();
        for corner in left_out.iter().filter(|group| group.weight > 0.0).flat_map(|group| group.positions.corners()) {
            extent.include(if self.binding.is_plane { corner } else { corner.with_x(wrapped(corner.x, 0.0)) });
        }
    }

    /// Whether the map of the other groups is that of the whole table.
    pub fn judge(&mut self, map: &Map) -> Outcome {
        let (left_out, rules) = (std::mem::take(&mut *self.left_out()), &map.top().rules);
        let is_gap_certain = map.top().plan.placing.spacing.is_none_or(|spacing| spacing.is_close(rules.zoom));
        let is_look_certain = !self.has_open_look || map.data().is_large_merge() && is_gap_certain;
        if !is_look_certain && !left_out.is_empty() {
            Outcome::ReadAll
        } else if left_out.iter().all(|group| group.gap_px > reach::influence_px(rules, group.weight)) {
            Outcome::Accept
        } else if self.rules.replace(rules.clone()).is_none() {
            Outcome::Retry
        } else {
            Outcome::ReadAll
        }
    }

    fn left_out(&self) -> MutexGuard<'_, Vec<FarGroup>> {
        self.left_out.lock().expect("no holder panics")
    }

    /// From the view to the nearest of these positions. Zero if that cannot be told.
    fn gap_px(&self, positions: Rect) -> f64 {
        let mut gap = f64::INFINITY;
        for piece in self.within_domain(positions).into_iter().filter(|piece| !piece.is_empty()) {
            gap = gap.min(self.projector.world_bounds(piece).gap_to(self.view) * self.zoom);
        }
        if gap.is_finite() { gap } else { 0.0 }
    }

    /// In pieces, if they cross the meridian at which the world is cut.
    fn within_domain(&self, positions: Rect) -> Vec<Rect> {
        let Rect { min, max } = self.projector.domain();
        if self.binding.is_plane || min.x <= positions.min.x && positions.max.x <= max.x {
            return vec![positions];
        }
        let one_turn = Rect::new(min.x, -90.0, max.x, 90.0);
        [-360.0, 0.0, 360.0].map(|turn| positions.moved(dvec2(turn, 0.0)).intersection(one_turn)).to_vec()
    }
}

fn depends_on_all_rows(spec: &Spec, layer: &LayerSpec) -> bool {
    let (view, columns) = (&spec.view, &layer.columns);
    let looks_for_names = !layer.label_names.is_empty() || columns.label.is_some() && !spec.annotations.is_empty();
    let has_strip = spec.page.legend_corner.is_some_and(|corner| corner.is_strip());
    if looks_for_names
        || has_strip
        || columns.selects_rows()
        || columns.highlight.is_some()
        || spec.lead_layer().has_panels()
    {
        return true;
    }
    let has_legend_of_all = columns.color.is_some() || columns.shape.is_some() || columns.facet.is_some();
    let has_page_of_all = view.bbox().is_none() || spec.page.has_auto_height || view.is_plane() && !spec.page.is_bare;
    // A box of degrees may reach into an inset without any of its samples doing so.
    let has_insets = view.projection == ProjectionSpec::AlbersUsa;
    let keeps_ink = Radii { layer: &layer.form(), rows: 0 }.keeps_ink();
    has_legend_of_all || has_page_of_all || has_insets || !keeps_ink
}
