//! The merged symbols of a view in an R-tree for each panel, made when they are first searched.

use crate::map::Map;
use roundel_core::compose::Bubble;
use roundel_core::rect::Rect;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::sync::OnceLock;

type Tree = RTree<GeomWithData<Rectangle<[f64; 2]>, u32>>;

pub struct SymbolIndex {
    /// In drawing order. Empty for blended rows, which their own tree finds.
    panels: Vec<Vec<Bubble>>,
    /// World units for each px of radius.
    reach_per_px: f64,
    trees: OnceLock<Vec<Tree>>,
}

impl SymbolIndex {
    pub fn new(map: &Map, mut panels: Vec<Vec<Bubble>>) -> Self {
        if map.top().plan.is_blended() {
            panels.fill(Vec::new());
        }
        let rules = &map.top().rules;
        Self { panels, reach_per_px: rules.shape_reach / rules.zoom, trees: OnceLock::new() }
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

    /// The symbols of a panel whose bounds meet an area of the world.
    pub fn meeting(&self, facet: usize, area: Rect) -> impl Iterator<Item = &Bubble> {
        let found = self.build()[facet].locate_in_envelope_intersecting(area.envelope());
        found.map(move |entry| &self.panels[facet][entry.data as usize])
    }
}
