//! What lies under a point. A view's merged symbols go into an R-tree for each panel when they are first searched.

use super::bubble::Bubble;
use crate::choices::Shape;
use crate::geo::Camera;
use crate::place::PlacedLayer;
use crate::plan::PagePlan;
use crate::rect::Rect;
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::sync::OnceLock;

/// Even the smallest symbol can be hit from this far.
const LEAST_REACH_PX: f64 = 4.0;

type Tree = RTree<GeomWithData<Rectangle<[f64; 2]>, u32>>;

pub struct SymbolIndex {
    /// In drawing order. Empty for blended rows, which their own tree finds.
    panels: Vec<Vec<Bubble>>,
    /// World units for each px of radius.
    reach_per_px: f64,
    trees: OnceLock<Vec<Tree>>,
}

impl SymbolIndex {
    pub fn new(layer: &PlacedLayer, mut panels: Vec<Vec<Bubble>>) -> Self {
        if layer.plan.is_blended() {
            panels.fill(Vec::new());
        }
        Self { panels, reach_per_px: layer.rules.shape_reach / layer.rules.zoom, trees: OnceLock::new() }
    }

    /// In drawing order.
    pub fn of_panel(&self, facet: usize) -> &[Bubble] {
        &self.panels[facet]
    }

    /// Until it is, a search takes too long for the UI thread.
    pub fn is_built(&self) -> bool {
        self.trees.get().is_some()
    }

    pub fn build(&self) -> &[Tree] {
        let entry = |(index, bubble): (u32, &Bubble)| {
            let bounds = Rect::around(bubble.center, bubble.radius_px * self.reach_per_px);
            GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), index)
        };
        let tree = |bubbles: &Vec<Bubble>| RTree::bulk_load((0..).zip(bubbles).map(entry).collect());
        self.trees.get_or_init(|| self.panels.iter().map(tree).collect())
    }

    /// The merged symbols of a panel whose bounds meet an area of the world.
    pub fn meeting(&self, facet: usize, area: Rect) -> impl Iterator<Item = &Bubble> {
        let found = self.build()[facet].locate_in_envelope_intersecting(area.envelope());
        found.map(move |entry| &self.panels[facet][entry.data as usize])
    }

    /// The same among layers, of which the lowest comes first, and with the index of the symbol's.
    pub fn pick_topmost(
        page: &PagePlan,
        layers: &[(&PlacedLayer, &Self)],
        camera: Camera,
        px: DVec2,
    ) -> Option<(usize, Bubble)> {
        let (_, viewport) = page.layout.panel_at(px)?;
        let shown = layers.iter().enumerate().rev().filter(|(_, (layer, _))| layer.plan.has_symbols());
        let found = shown.filter_map(|(at, (layer, index))| Some((at, index.pick(page, layer, camera, px)?)));
        // A tiny symbol on top can be hit from nearby, even over a larger one.
        let miss = |bubble: &Bubble| {
            (camera.px_from_world(viewport, bubble.center).distance(px) - bubble.radius_px.max(2.0)).max(0.0)
        };
        found.min_by(|(_, a), (_, b)| miss(a).total_cmp(&miss(b)))
    }

    /// The topmost symbol that covers the point; failing that, the nearest within reach.
    pub fn pick(&self, page: &PagePlan, layer: &PlacedLayer, camera: Camera, px: DVec2) -> Option<Bubble> {
        let (facet, viewport) = page.layout.panel_at(px)?;
        let (rules, paint, at) = (&layer.rules, &layer.plan.paint, camera.world_from_px(viewport, px));
        let mut best: Option<(f64, Bubble)> = None;
        let mut offer = |bubble: &Bubble| {
            let center = camera.px_from_world(viewport, bubble.center);
            let away = center.distance(px);
            if away > (bubble.radius_px * rules.shape_reach).max(LEAST_REACH_PX) || bubble.radius_px == 0.0 {
                return;
            }
            let miss = (reach(bubble.mark(center, paint).shape(), center, px) - bubble.radius_px).max(0.0);
            let is_better = best
                .as_ref()
                .is_none_or(|(least, top)| miss < *least || miss == *least && top.drawing_order(bubble).is_lt());
            if is_better && (miss == 0.0 || away <= LEAST_REACH_PX) {
                best = Some((miss, bubble.clone()));
            }
        };
        if !layer.plan.is_blended() {
            self.meeting(facet, Rect::around(at, LEAST_REACH_PX / camera.zoom)).for_each(offer);
            return best.map(|(_, bubble)| bubble);
        }
        let is_near = |bounds: Rect, magnitude: f64| {
            bounds.distance_to(at) * camera.zoom <= rules.extent_px(magnitude).max(LEAST_REACH_PX)
        };
        for (index, set) in layer.sets_in(facet) {
            let extras = &set.tree.store.extras;
            set.tree.leaves(is_near, |rows| {
                let near = rows.iter().filter(|row| is_near(Rect::around(row.position, 0.0), extras.magnitude(row)));
                near.for_each(|row| offer(&Bubble::of_row(row, &set.tree, rules, paint, index)));
            });
        }
        best.map(|(_, bubble)| bubble)
    }
}

/// The radius at which the shape's outline would pass through the point.
fn reach(shape: Shape, center: DVec2, px: DVec2) -> f64 {
    let corners = shape.corners(DVec2::ZERO, 1.0);
    let along = |(a, b): (&DVec2, &DVec2)| a.midpoint(*b).dot(px - center) / shape.apothem().powi(2);
    corners.iter().zip(corners.iter().cycle().skip(1)).map(along).reduce(f64::max).unwrap_or(center.distance(px))
}
