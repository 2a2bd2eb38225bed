//! The one place where a scene is put together: panels, legend, labels and guides.

use super::blend::{Detail, SUMMED_ROWS};
use super::bubble::Bubble;
use super::data::MapData;
use super::panel::PanelMaker;
use super::style::Style;
use super::symbolizer::Symbolization;
use crate::geo::Projector;
use crate::rect::Rect;
use crate::scene::labels::{self, Label};
use crate::scene::legend::LegendBuilder;
use crate::scene::{Axis, BasemapLayer, Group, Guides, Item, Layer, Scene, Seen, bounds_of};
use crate::settings::{Aggregate, ColorScale, Legend, Overlap};
use crate::text::{grouped, shortened};
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub struct SceneBuilder<'a> {
    pub data: &'a MapData,
    pub style: &'a Style,
    pub symbolization: &'a Symbolization,
    pub slack_px: f64,
}

impl<'a> SceneBuilder<'a> {
    pub fn panel(self, facet: usize) -> PanelMaker<'a> {
        let Self { data, style, symbolization, slack_px } = self;
        PanelMaker { data, style, symbolization, facet, slack_px }
    }

    /// With the bubbles of each panel, in drawing order.
    pub fn build(self) -> (Scene, Vec<Vec<Bubble>>) {
        let Self { data, style, .. } = self;
        let (camera, facets) = (self.symbolization.camera, 0..style.layout.frames.len());
        let row_count = || facets.clone().map(|facet| self.panel(facet).row_count()).sum::<usize>();
        let is_summed = style.settings.overlap == Overlap::Blend && row_count() > SUMMED_ROWS;
        let detail = if is_summed { Detail::Sums } else { Detail::Specks };
        let (panels, ()) = rayon::join(
            || facets.into_par_iter().map(|facet| self.panel(facet).panel(detail)).collect::<Vec<_>>(),
            || data.basemap.iter().for_each(|basemap| basemap.prepare(camera)),
        );
        let seen = panels.iter().fold(Seen::default(), |all, panel| all.union(panel.seen));
        let (layers, bubbles): (Vec<Layer>, Vec<_>) =
            panels.into_iter().map(|panel| (panel.layer, panel.bubbles)).unzip();
        let legend = self.legend(&layers, seen);
        let mut scene = Scene {
            size: style.layout.size,
            ratio: style.settings.ratio(),
            background: style.theme.background,
            camera,
            basemap: data.basemap.clone().map(|source| BasemapLayer::new(source, &style.theme)),
            layers,
            guides: style.layout.has_text.then(|| self.guides()),
            headings: style.layout.headings.clone(),
            legend,
        };
        if let Some(count) = style.settings.labels.filter(|count| *count > 0) {
            let captions = scene.captions(camera);
            let captions = captions.iter().flat_map(|group| &group.items).map(Item::bounds);
            let taken: Vec<Rect> = captions.chain(scene.legend.iter().map(|legend| bounds_of(&legend.items))).collect();
            for (layer, bubbles) in scene.layers.iter_mut().zip(&bubbles) {
                layer.labels = Some(self.labels(layer, bubbles, count, &taken));
            }
        }
        (scene, bubbles)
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

    fn legend(self, layers: &[Layer], seen: Seen) -> Option<Group> {
        let (style, survey) = (self.style, self.data.survey());
        let is_off_log_scale = style.settings.color_scale == ColorScale::Log && survey.color_values.least <= 0.0;
        let builder = LegendBuilder {
            settings: &style.settings,
            theme: &style.theme,
            layout: &style.layout,
            scale: &self.symbolization.rules.scale,
            seen,
            greatest_row: survey.magnitudes.greatest * self.symbolization.rules.times,
            title: &style.quantity(seen.has_merged),
            has_negative: if style.settings.aggregate == Aggregate::Sum {
                survey.has_negative
            } else {
                seen.has_negative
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

    fn guides(self) -> Guides {
        let Self { data, style, .. } = self;
        let axis = |axis: usize, given: &Option<String>, unnamed: &str| {
            let column = data.binding().is_pair.then(|| &data.files().columns[data.binding().requests[axis].column]);
            let title = given.as_ref().or(column).map_or(unnamed, String::as_str).to_owned();
            Axis { title, is_whole: style.has_whole_positions[axis] }
        };
        let settings = &style.settings;
        Guides {
            layout: style.layout.clone(),
            theme: style.theme,
            projector: data.projector().clone(),
            axes: settings.is_plane().then(|| [axis(0, &settings.x_title, "x"), axis(1, &settings.y_title, "y")]),
            data_credit: data.summary.is_sample.then_some("Cities: GeoNames (CC BY 4.0)"),
        }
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
