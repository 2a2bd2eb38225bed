//! The one place where a scene is put together: panels, legend, labels and guides.

use super::blend::{Detail, MANY_ROWS, SUMMED_ROWS};
use super::bubble::Bubble;
use super::guide_builder;
use super::panel_builder::{Panel, PanelMaker};
use crate::basemap::PlaceName;
use crate::geo::Projector;
use crate::lettering::labels::{self, Label};
use crate::lettering::{Candidate, LegendBuilder, LegendFacts, PlaceNames};
use crate::map::MapData;
use crate::place::{Symbolization, Symbolized};
use crate::plan::style::Style;
use crate::rect::Rect;
use crate::scene::{BasemapLayer, Group, Item, Layer, Scene, Speck, bounds_of};
use crate::settings::{Aggregate, ColorScale, Legend, Overlap};
use crate::text::{grouped, shortened};
use crate::tiles::TileView;
use rayon::prelude::*;
use std::sync::Arc;

const TOWNS_CREDIT: &str = "Towns: GeoNames (CC BY 4.0)";
/// A wider view needs no names to say where it is.
const NAMED_BELOW_METRES: f64 = 12e6;
/// There is one name for each square of this side, in layout units.
const PLACE_NAME_SIDE: f64 = 290.0;
/// A lesser town would be named only because the greater ones found no room.
const CANDIDATES_PER_NAME: usize = 6;

#[derive(Clone, Copy)]
pub struct SceneBuilder<'a> {
    pub data: &'a MapData,
    /// What a matrix shows behind its brushes.
    pub context: Option<&'a Symbolized>,
    pub style: &'a Style,
    pub symbolization: &'a Symbolization,
    pub margin_px: f64,
    /// The base map's tiles, if they have been waited for. Else those at hand are taken.
    pub tiles: Option<&'a Arc<TileView>>,
}

impl<'a> SceneBuilder<'a> {
    pub fn panel(self, facet: usize) -> PanelMaker<'a> {
        let Self { data, style, symbolization, margin_px, .. } = self;
        PanelMaker { data, style, symbolization, facet, margin_px }
    }

    /// With the bubbles of each panel, in drawing order.
    pub fn build(self) -> (Scene, Vec<Vec<Bubble>>) {
        let Self { data, style, .. } = self;
        let camera = self.symbolization.camera;
        let (panels, ()) =
            rayon::join(|| self.panels(), || data.basemap.iter().for_each(|basemap| basemap.prepare(camera)));
        let in_view = || panels.iter().fold(LegendFacts::default(), |all, panel| all.union(panel.facts));
        let facts = if style.selection.is_everything() { in_view() } else { self.facts_in_any_selection() };
        let (mut layers, bubbles): (Vec<Layer>, Vec<_>) =
            panels.into_iter().map(|panel| (panel.layer, panel.bubbles)).unzip();
        if let Some(Symbolized { data, symbolization }) = self.context {
            let behind = SceneBuilder { data, symbolization, style: &style.pale(), ..self }.panels();
            for (layer, Panel { layer: pale, .. }) in layers.iter_mut().zip(behind) {
                // As marks, since specks lie on top of all marks.
                layer.marks.splice(..0, pale.marks.into_iter().chain(pale.specks.iter().map(Speck::mark)));
            }
        }
        let legend = self.legend(&layers, facts);
        let at_hand =
            || Some(Arc::new(data.basemap.as_ref()?.tiles()?.view(style.tile_request(camera, self.margin_px))));
        let tiles = self.tiles.cloned().or_else(at_hand);
        let mut scene = Scene {
            size: style.layout.size,
            ratio: style.settings.ratio(),
            background: style.theme.background,
            camera,
            basemap: data.basemap.clone().map(|source| BasemapLayer {
                source,
                tiles: tiles.clone(),
                theme: style.theme,
            }),
            layers,
            guides: (style.layout.has_text || tiles.is_some()).then(|| guide_builder::guides(data, style)),
            headings: style.layout.headings.clone(),
            legend,
        };
        let (all, is_selection) =
            (&self.context.map_or(data, |context| &context.data).histograms, self.context.is_some());
        scene.headings.extend(
            scene.guides.as_ref().and_then(|guides| guide_builder::histograms(guides, camera, data, all, is_selection)),
        );
        scene.headings.extend(self.date());
        self.write_names(&mut scene, &bubbles, facts);
        (scene, bubbles)
    }

    fn panels(self) -> Vec<Panel> {
        let facets = 0..self.style.layout.frames.len();
        let row_count = || facets.clone().map(|facet| self.panel(facet).row_count()).sum::<usize>();
        let is_summed = self.style.settings.overlap == Overlap::Blend && row_count() > SUMMED_ROWS;
        let detail = if is_summed { Detail::Sums } else { Detail::Specks };
        facets.into_par_iter().map(|facet| self.panel(facet).panel(detail)).collect()
    }

    /// What some frame or brush may show, so that the legend is the same for all.
    fn facts_in_any_selection(self) -> LegendFacts {
        let (survey, rules) = (self.data.survey(), &self.symbolization.rules);
        let is_blended = self.style.settings.overlap == Overlap::Blend;
        let [least, greatest] =
            [survey.magnitudes.least, survey.magnitudes.greatest].map(|magnitude| magnitude * rules.times);
        let can_grow = rules.is_additive && !is_blended;
        LegendFacts {
            largest: if can_grow { rules.scale.max_value } else { rules.scale.max_value.min(greatest) },
            has_enlarged: rules.scale.floor_value().is_some_and(|floor| floor > least),
            has_merged: !is_blended,
            has_negative: survey.has_negative,
            has_dust: is_blended && survey.picture_rows() > MANY_ROWS as u64,
        }
    }

    fn date(self) -> Option<Group> {
        let Style { layout, settings, selection, theme, .. } = self.style;
        let caption = self.data.timeline()?.caption(selection.window.filter(|_| layout.has_text)?);
        Some(layout.date(&caption, settings.legend_position, theme))
    }

    /// Labels first, and then the names of places in what room is left.
    fn write_names(self, scene: &mut Scene, bubbles: &[Vec<Bubble>], facts: LegendFacts) {
        let (style, camera) = (self.style, scene.camera);
        let (label_count, place_count) = (style.settings.labels.unwrap_or(0), self.place_count(scene, facts));
        if label_count + place_count == 0 {
            return;
        }
        let names = scene.basemap.as_ref().map(|basemap| self.place_names(basemap, place_count)).unwrap_or_default();
        let data_credit = scene.guides.as_ref().and_then(|guides| guides.data_credit);
        let credit = |scene: &mut Scene, is_due: bool| {
            scene
                .guides
                .iter_mut()
                .for_each(|guides| guides.data_credit = data_credit.or(is_due.then_some(TOWNS_CREDIT)));
        };
        let are_built_in = names.iter().any(|name| name.has_dot);
        credit(scene, are_built_in);
        let captions = scene.captions(camera);
        let captions = captions.iter().chain(&scene.headings).flat_map(|group| &group.items).map(Item::bounds);
        let taken: Vec<Rect> = captions.chain(scene.legend.iter().map(|legend| bounds_of(&legend.items))).collect();
        for (layer, bubbles) in scene.layers.iter_mut().zip(bubbles) {
            layer.labels = (label_count > 0).then(|| self.labels(layer, bubbles, label_count, &taken));
            let px = |name: &PlaceName| camera.px_from_world(layer.frame, name.world);
            let candidates: Vec<Candidate> =
                names.iter().map(|name| Candidate { name: &name.name, px: px(name), has_dot: name.has_dot }).collect();
            let is_sparse = style.settings.place_names.is_none();
            let placer = PlaceNames { layer, taken: &taken, unit: style.layout.unit, theme: &style.theme, is_sparse };
            layer.place_names = (!names.is_empty())
                .then(|| placer.group(&candidates, place_count))
                .filter(|group| !group.items.is_empty());
        }
        let is_written = scene.layers.iter().any(|layer| layer.place_names.is_some());
        credit(scene, are_built_in && is_written);
    }

    /// Unless they are asked for, only a single map of a region gets any. None lie over a field of dust, nor beside
    /// symbols that stand for whole countries or states, which they would seem to name. Among frames they would
    /// flicker.
    fn place_count(self, scene: &Scene, facts: LegendFacts) -> usize {
        let (layout, Some(basemap)) = (&self.style.layout, &scene.basemap) else { return 0 };
        let is_regional = basemap.source.metres_per_px(scene.camera) * layout.frames[0].width() < NAMED_BELOW_METRES;
        let has_towns = basemap.source.is_built_in() || basemap.tiles.is_some();
        let has_points = self.data.binding().regions.is_none() || basemap.tiles.is_some();
        let is_single = layout.frames.len() == 1 && self.style.settings.time.is_none();
        let is_suited = has_towns && has_points && is_regional && is_single && !facts.has_dust;
        let by_room = layout.frames[0].size().element_product() / (PLACE_NAME_SIDE * layout.unit).powi(2);
        let count = self.style.settings.place_names.unwrap_or(if is_suited { by_room as usize } else { 0 });
        if layout.has_text { count } else { 0 }
    }

    /// Those in the frame, the most important first. Raster tiles have their own in their pixels.
    fn place_names(self, basemap: &BasemapLayer, count: usize) -> Vec<PlaceName> {
        let frame = self.style.layout.frames[0];
        let area = self.symbolization.camera.world_under(frame, frame);
        let mut names = match &basemap.tiles {
            _ if count == 0 => Vec::new(),
            Some(tiles) if !tiles.is_raster || self.style.settings.place_names.is_none() => tiles.names(),
            _ => basemap.source.towns_within(area, CANDIDATES_PER_NAME * count),
        };
        names.retain(|name| area.contains(name.world));
        names.sort_by_key(|name| std::cmp::Reverse(name.importance));
        names
    }

    fn labels(self, layer: &Layer, bubbles: &[Bubble], count: usize, taken: &[Rect]) -> Group {
        let style = self.style;
        let placed =
            bubbles.iter().map(|bubble| (self.symbolization.camera.px_from_world(layer.frame, bubble.center), bubble));
        let in_frame = placed.filter(|(px, bubble)| layer.frame.distance_to(*px) < bubble.radius_px).take(count);
        let label = |(px, bubble): (_, &Bubble)| {
            Some(Label {
                mark: bubble.mark(px, style),
                name: caption(bubble, self.data)?,
                is_pie: bubble.slices.len() > 1,
            })
        };
        let wanted: Vec<Label> = in_frame.filter_map(label).collect();
        labels::place(&wanted, layer, taken, style.layout.unit, &style.theme)
    }

    fn legend(self, layers: &[Layer], facts: LegendFacts) -> Option<Group> {
        let (style, survey) = (self.style, self.data.survey());
        let is_off_log_scale = style.settings.color_scale == ColorScale::Log && survey.color_values.least <= 0.0;
        let builder = LegendBuilder {
            settings: &style.settings,
            theme: &style.theme,
            layout: &style.layout,
            scale: &self.symbolization.rules.scale,
            facts,
            greatest_row: survey.magnitudes.greatest * self.symbolization.rules.times,
            title: &style.quantity(facts.has_merged),
            has_negative: if style.settings.aggregate == Aggregate::Sum {
                survey.has_negative
            } else {
                facts.has_negative
            },
            // All of that map has paper around it, and a backing would only cut into Alaska.
            has_backing: *self.data.projector() != Projector::AlbersUsa
                || self.symbolization.camera != style.whole_view(&self.data.summary),
            has_missing_color: survey.has_missing_color || is_off_log_scale,
            coloring: &style.coloring,
            colors: &style.colors,
            shapes: &style.shapes,
        };
        (style.layout.has_text && style.settings.legend != Legend::None).then(|| builder.group(layers))
    }
}

/// A merged symbol is more than the row that names it, and says so.
fn caption(bubble: &Bubble, data: &MapData) -> Option<String> {
    let name = shortened(bubble.name(data).filter(|name| !name.is_empty())?, 28);
    Some(if bubble.count > 1 && data.binding().count.is_none() {
        format!("{name} +{}", grouped((bubble.count - 1) as f64))
    } else {
        name
    })
}
