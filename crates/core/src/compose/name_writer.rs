//! Writes names into a scene: labels first, and then the names of places in what room is left.

use super::bubble::Bubble;
use crate::ground::PlaceName;
use crate::lettering::labels::{self, Label};
use crate::lettering::{Candidate, PlaceNames, inner_labels};
use crate::place::PlacedLayer;
use crate::plan::{PlaceNameCount, Plan};
use crate::rect::Rect;
use crate::scene::{Group, Item, Panel, Scene, SceneBasemap, bounds_of};
use crate::text::{grouped, shortened};

const TOWNS_CREDIT: &str = "Towns: GeoNames (CC BY 4.0)";
/// A wider view needs no names to say where it is.
const NAMED_BELOW_METRES: f64 = 12e6;
/// There is one name for each square of this side, in layout units.
const PLACE_NAME_SIDE: f64 = 290.0;
/// A lesser town would be named only because the greater ones found no room.
const CANDIDATES_PER_NAME: usize = 6;

pub struct NameWriter<'a> {
    pub plan: &'a Plan,
    /// The one whose symbols are labelled.
    pub layer: &'a PlacedLayer,
    pub has_dust: bool,
}

impl NameWriter<'_> {
    /// `bubbles` are those of each panel, in drawing order.
    pub fn write(&self, scene: &mut Scene, bubbles: &[Vec<Bubble>]) {
        let (page, camera) = (&self.plan.page, scene.camera);
        let (label_count, place_count) = (self.layer.plan.labels, self.place_count(scene));
        if label_count + place_count == 0 {
            return;
        }
        let names = scene.basemap.as_ref().map(|basemap| self.place_names(basemap, place_count)).unwrap_or_default();
        let are_built_in = names.iter().any(|name| name.has_dot);
        // The credit takes room, so it is there while names are placed.
        self.credit_towns(scene, are_built_in);
        let captions = scene.captions(camera);
        let captions = captions.iter().chain(&scene.headings).flat_map(|group| &group.items).map(Item::bounds);
        let taken: Vec<Rect> = captions.chain(scene.legend.iter().map(|legend| bounds_of(&legend.items))).collect();
        for (panel, bubbles) in scene.panels.iter_mut().zip(bubbles) {
            panel.labels = (label_count > 0).then(|| self.labels(panel, bubbles, &taken));
            let px = |name: &PlaceName| camera.px_from_world(panel.viewport, name.world);
            let candidates: Vec<Candidate> =
                names.iter().map(|name| Candidate { name: &name.name, px: px(name), has_dot: name.has_dot }).collect();
            let is_sparse = !self.has_count_of_places();
            let placer = PlaceNames { panel, taken: &taken, unit: page.layout.unit, theme: &page.theme, is_sparse };
            panel.place_names = (!names.is_empty())
                .then(|| placer.group(&candidates, place_count))
                .filter(|group| !group.items.is_empty());
        }
        let is_written = scene.panels.iter().any(|panel| panel.place_names.is_some());
        self.credit_towns(scene, are_built_in && is_written);
    }

    fn credit_towns(&self, scene: &mut Scene, is_due: bool) {
        if let Some(guides) = &mut scene.guides {
            guides.data_credit = self.plan.page.data_credit.or(is_due.then_some(TOWNS_CREDIT));
        }
    }

    fn has_count_of_places(&self) -> bool {
        matches!(self.plan.view.place_names, PlaceNameCount::AtMost(_))
    }

    /// Unless they are asked for, only a view of a region gets any, and none lie over a field of dust.
    fn place_count(&self, scene: &Scene) -> usize {
        let page = &self.plan.page;
        let Some(basemap) = scene.basemap.as_ref().filter(|_| page.layout.has_text) else { return 0 };
        let has_towns = match self.plan.view.place_names {
            PlaceNameCount::AtMost(count) => return count,
            PlaceNameCount::ByRoom => basemap.tiles.is_some() || basemap.source.is_built_in(),
            PlaceNameCount::ByRoomOnTiles => basemap.tiles.is_some(),
        };
        let is_regional = basemap.source.metres_per_px(scene.camera) * page.viewport().width() < NAMED_BELOW_METRES;
        let by_room = page.viewport().size().element_product() / (PLACE_NAME_SIDE * page.layout.unit).powi(2);
        if has_towns && is_regional && !self.has_dust { by_room as usize } else { 0 }
    }

    /// Those in the viewport, the most important first. Raster tiles have their own in their pixels.
    fn place_names(&self, basemap: &SceneBasemap, count: usize) -> Vec<PlaceName> {
        let viewport = self.plan.page.viewport();
        let area = self.layer.camera.world_under(viewport, viewport);
        let mut names = match &basemap.tiles {
            _ if count == 0 => Vec::new(),
            Some(tiles) if !tiles.is_raster || !self.has_count_of_places() => tiles.contents.names(),
            _ => basemap.source.towns_within(area, CANDIDATES_PER_NAME * count),
        };
        names.retain(|name| area.contains(name.world));
        names.sort_by_key(|name| std::cmp::Reverse(name.importance));
        names
    }

    fn labels(&self, panel: &Panel, bubbles: &[Bubble], taken: &[Rect]) -> Group {
        let (PlacedLayer { plan, camera, .. }, page) = (self.layer, &self.plan.page);
        let placed = bubbles.iter().map(|bubble| (camera.px_from_world(panel.viewport, bubble.center), bubble));
        let in_viewport =
            placed.filter(|(px, bubble)| panel.viewport.distance_to(*px) < bubble.radius_px).take(plan.labels);
        let label = |(px, bubble): (_, &Bubble)| {
            Some(Label {
                mark: bubble.mark(px, &plan.paint),
                name: self.caption(bubble)?,
                is_pie: bubble.slices.len() > 1,
            })
        };
        let (unit, mut inner, mut others) = (page.layout.unit, Vec::new(), Vec::new());
        for label in in_viewport.filter_map(label) {
            match plan
                .is_moved()
                .then(|| inner_labels::lines(&label, panel.viewport, taken, unit, &page.theme))
                .flatten()
            {
                Some(lines) => inner.extend(lines.into_iter().map(Item::Text)),
                None => others.push(label),
            }
        }
        let taken = Vec::from_iter(taken.iter().copied().chain(inner.iter().map(Item::bounds)));
        let mut group = labels::place(&others, panel, &taken, unit, &page.theme);
        group.items.append(&mut inner);
        group
    }

    /// A merged symbol is more than the row that names it, and says so.
    fn caption(&self, bubble: &Bubble) -> Option<String> {
        let name = shortened(bubble.name(self.layer).filter(|name| !name.is_empty())?, 28);
        let plan = &self.layer.plan;
        if bubble.count > 1 && plan.columns.count.is_none() && (plan.merges() || bubble.has_other_labels) {
            return Some(format!("{name} +{}", grouped((bubble.count - 1) as f64)));
        }
        Some(name)
    }
}
