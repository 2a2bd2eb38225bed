//! Writes names into a scene: annotations first, then labels, and then the names of places in what room is left.

use super::bubble::Bubble;
use super::named_symbols::named_symbols;
use crate::geo::Camera;
use crate::ground::PlaceName;
use crate::lettering::annotations::{Aim, Annotator};
use crate::lettering::labels::{self, Label};
use crate::lettering::{Candidate, PlaceNames, caption_place, inner_labels};
use crate::place::PlacedLayer;
use crate::plan::{PlaceNameCount, Plan, Target};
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
/// Of the symbols that are labelled by name, in one layer and panel.
const MAX_NAMED: usize = 1000;

pub struct NameWriter<'a> {
    pub plan: &'a Plan,
    pub camera: Camera,
    /// Those that have symbols, the topmost first. Each has its bubbles in each panel, in drawing order.
    pub layers: Vec<(&'a PlacedLayer, &'a [Vec<Bubble>])>,
    pub has_dust: bool,
    /// Whether the credit and the scale bar may move off the symbols.
    pub moves_captions: bool,
}

impl NameWriter<'_> {
    /// Gives the indices of the annotations that it has left out.
    pub fn write(&self, scene: &mut Scene) -> Vec<usize> {
        let (page, camera, place_count) = (&self.plan.page, self.camera, self.place_count(scene));
        let names = scene.basemap.as_ref().map(|basemap| self.place_names(basemap, place_count)).unwrap_or_default();
        let are_built_in = names.iter().any(|name| name.has_dot);
        // The credit takes room, so it is there while names are placed.
        self.credit_towns(scene, are_built_in);
        if self.moves_captions {
            caption_place::move_clear(scene);
        }
        let has_labels = self.layers.iter().any(|(layer, _)| layer.plan.labels.are_written());
        let mut left_out = Vec::from_iter(0..self.plan.annotations.len());
        if !has_labels && place_count == 0 && left_out.is_empty() {
            return left_out;
        }
        let captions = scene.captions(camera);
        let captions = captions.iter().chain(&scene.headings).flat_map(|group| &group.items).map(Item::bounds);
        let taken: Vec<Rect> = captions.chain(scene.legend.iter().map(|legend| bounds_of(&legend.items))).collect();
        for (facet, panel) in scene.panels.iter_mut().enumerate() {
            let taken = self.annotate(panel, facet, taken.clone(), &mut left_out);
            panel.labels = has_labels.then(|| self.labels(panel, facet, &taken));
            let px = |name: &PlaceName| camera.px_from_world(panel.viewport, name.world);
            let candidates: Vec<Candidate> =
                names.iter().map(|name| Candidate { name: &name.name, px: px(name), has_dot: name.has_dot }).collect();
            let is_sparse = !self.has_count_of_places();
            let placer = PlaceNames { panel, taken: &taken, layout: &page.layout, theme: &page.theme, is_sparse };
            panel.place_names = (!names.is_empty())
                .then(|| placer.group(&candidates, place_count))
                .filter(|group| !group.items.is_empty());
        }
        let is_written = scene.panels.iter().any(|panel| panel.place_names.is_some());
        self.credit_towns(scene, are_built_in && is_written);
        left_out
    }

    /// Writes those that are `left_out` so far and have their target here, and gives all that is then taken.
    fn annotate(&self, panel: &mut Panel, facet: usize, taken: Vec<Rect>, left_out: &mut Vec<usize>) -> Vec<Rect> {
        let (page, viewport) = (&self.plan.page, panel.viewport);
        if left_out.is_empty() || !page.layout.has_text {
            return taken;
        }
        let mut annotator = Annotator::new(&page.layout, &page.theme, panel, taken);
        // Those that cannot move go first.
        left_out.sort_by_key(|index| self.plan.annotations[*index].offset.is_none());
        left_out.retain(|index| {
            let annotation = &self.plan.annotations[*index];
            let aim = match &annotation.target {
                Target::Place(world) => Some(annotator.aim_at(self.camera.px_from_world(viewport, *world))),
                Target::Name(name) => self.aim_at_name(name, facet),
            };
            let aim = aim.filter(|aim| viewport.contains(aim.px));
            !aim.is_some_and(|aim| annotator.add(&annotation.text, aim, annotation.offset))
        });
        let items = annotator.items;
        panel.annotations = (!items.is_empty()).then_some(Group { name: "annotations", items });
        annotator.taken
    }

    fn aim_at_name(&self, name: &String, facet: usize) -> Option<Aim> {
        let viewport = self.plan.page.layout.viewports[facet];
        let area = self.camera.world_under(viewport, viewport);
        self.layers.iter().filter(|(layer, _)| layer.plan.columns.has_labels()).find_map(|(layer, _)| {
            let bubble = named_symbols(layer, facet, area, std::slice::from_ref(name)).into_iter().next()?;
            let px = self.camera.px_from_world(viewport, bubble.center);
            Some(Aim { px, radius: bubble.radius_px * bubble.mark(px, &layer.plan.paint).shape().apothem() })
        })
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
        let area = self.camera.world_under(viewport, viewport);
        let mut names = match &basemap.tiles {
            _ if count == 0 => Vec::new(),
            Some(tiles) if !tiles.is_raster || !self.has_count_of_places() => tiles.contents.names(),
            _ => basemap.source.towns_within(area, CANDIDATES_PER_NAME * count),
        };
        names.retain(|name| area.contains(name.world));
        names.sort_by_key(|name| std::cmp::Reverse(name.importance));
        names
    }

    fn labels(&self, panel: &Panel, facet: usize, taken: &[Rect]) -> Group {
        let (page, mut taken) = (&self.plan.page, taken.to_vec());
        let (mut inner, mut others) = (Vec::new(), Vec::new());
        for (layer, bubbles) in &self.layers {
            for label in self.labels_of(layer, &bubbles[facet], facet) {
                let within = || inner_labels::lines(&label, panel.viewport, &taken, &page.layout, &page.theme);
                match layer.plan.is_moved().then(within).flatten() {
                    Some(lines) => inner.extend(lines.into_iter().map(Item::Text)),
                    None => others.push(label),
                }
            }
            taken.extend(inner.iter().map(Item::bounds));
        }
        let mut group = labels::place(&others, panel, &taken, &page.layout, &page.theme);
        group.items.append(&mut inner);
        group
    }

    /// Those that were asked for by name, and then those of the largest.
    fn labels_of(&self, layer: &PlacedLayer, bubbles: &[Bubble], facet: usize) -> Vec<Label> {
        let (plan, viewport) = (&layer.plan, self.plan.page.layout.viewports[facet]);
        let px = |bubble: &Bubble| self.camera.px_from_world(viewport, bubble.center);
        let mut named = named_symbols(layer, facet, self.camera.world_under(viewport, viewport), &plan.labels.names);
        named.truncate(MAX_NAMED);
        let largest = bubbles.iter().filter(|it| viewport.distance_to(px(it)) < it.radius_px).take(plan.labels.count);
        let is_new =
            |bubble: &&Bubble| named.iter().all(|other| (other.set, other.source) != (bubble.set, bubble.source));
        let label = |bubble: &Bubble| {
            let is_pie = bubble.slices.len() > 1 || bubble.core_share > 0.0;
            Some(Label { mark: bubble.mark(px(bubble), &plan.paint), name: caption(layer, bubble)?, is_pie })
        };
        named.iter().chain(largest.filter(is_new)).filter_map(label).collect()
    }
}

/// A merged symbol is more than the row that names it, and says so unless a template has the word.
fn caption(layer: &PlacedLayer, bubble: &Bubble) -> Option<String> {
    let plan = &layer.plan;
    if let Some(template) = &plan.labels.text {
        return Some(bubble.filled(template, layer, bubble.label_row)).filter(|text| !text.is_empty());
    }
    let name = shortened(bubble.name(layer).filter(|name| !name.is_empty())?, 28);
    if bubble.count > 1 && plan.columns.count.is_none() && (plan.merges() || bubble.has_other_labels) {
        return Some(format!("{name} +{}", plan.legend.numbers.locale.digits(&grouped((bubble.count - 1) as f64))));
    }
    Some(name)
}
