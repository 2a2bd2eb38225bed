//! One view, composed and dressed: its panels, legend, axes and labels.

use super::bubble::Bubble;
use super::data::MapData;
use super::panel::{Panel, PanelMaker};
use super::style::Style;
use super::symbolizer::Symbolization;
use crate::geo::{Camera, Projector};
use crate::rect::Rect;
use crate::scene::legend::LegendBuilder;
use crate::scene::{Group, Scene, Seen, axes, bounds_of, labels};
use crate::settings::{ColorScale, Legend};
use crate::text::{grouped, shortened};
use glam::DVec2;
use rayon::prelude::*;

/// On a Mercator map of a larger area the scale varies too much for a bar.
const SCALE_BAR_BELOW_METRES_PER_PX: f64 = 600.0;

pub struct SceneBuilder<'a> {
    pub data: &'a MapData,
    pub style: &'a Style,
    pub symbolization: &'a Symbolization,
    pub panels: Vec<Panel>,
}

impl<'a> SceneBuilder<'a> {
    pub fn new(data: &'a MapData, style: &'a Style, symbolization: &'a Symbolization, slack_px: f64) -> Self {
        let panel = |facet| PanelMaker { data, style, symbolization, facet, slack_px }.panel();
        Self { data, style, symbolization, panels: (0..style.layout.frames.len()).into_par_iter().map(panel).collect() }
    }

    pub fn scene(&self) -> Scene {
        let (style, camera, legend) = (self.style, self.symbolization.camera, self.legend());
        let under = self
            .panels
            .iter()
            .flat_map(|panel| self.basemap(panel).into_iter().chain(grid(self.data, style, panel.frame, camera)))
            .collect();
        let labels: Vec<Group> = self.panels.iter().filter_map(|panel| self.labels(panel, legend.as_ref())).collect();
        Scene {
            size: style.layout.size,
            ratio: style.settings.ratio(),
            background: style.theme.background,
            under,
            layers: self.panels.iter().map(|panel| panel.layer.clone()).collect(),
            over: labels.into_iter().chain(lettering(self.data, style, camera)).chain(legend).collect(),
        }
    }

    pub fn basemap(&self, panel: &Panel) -> Option<Group> {
        self.data.basemap.as_ref()?.group(self.symbolization.camera, panel.frame, panel.layer.clip, &self.style.theme)
    }

    pub fn labels(&self, panel: &Panel, legend: Option<&Group>) -> Option<Group> {
        let (style, count) = (self.style, self.style.settings.labels.filter(|count| *count > 0)?);
        let placed = panel
            .bubbles
            .iter()
            .map(|bubble| (self.symbolization.camera.px_from_world(panel.frame, bubble.center), bubble));
        let in_frame = placed.filter(|(px, bubble)| panel.frame.distance_to(*px) < bubble.radius_px).take(count);
        let named: Vec<_> = in_frame
            .filter_map(|(px, bubble)| {
                Some((bubble.mark(px, style), caption(bubble, self.data)?, bubble.slices.len() > 1))
            })
            .collect();
        let taken = legend.map(|legend| bounds_of(&legend.items)).into_iter().collect();
        Some(labels::place(&named, &panel.layer.marks, panel.frame, taken, style.layout.unit, &style.theme))
    }

    pub fn legend(&self) -> Option<Group> {
        let (style, survey) = (self.style, self.data.survey());
        let seen = self.panels.iter().map(|panel| panel.seen).fold(Seen::default(), |all, own| Seen {
            largest: all.largest.max(own.largest),
            has_enlarged: all.has_enlarged || own.has_enlarged,
            has_dust: all.has_dust || own.has_dust,
            has_merged: all.has_merged || own.has_merged,
        });
        let builder = LegendBuilder {
            settings: &style.settings,
            theme: &style.theme,
            layout: &style.layout,
            scale: &self.symbolization.rules.scale,
            seen,
            title: &style.quantity(),
            has_negative: survey.has_negative,
            has_missing_color: survey.has_missing_color
                || style.settings.color_scale == ColorScale::Log && survey.color_values.least <= 0.0,
            coloring: &style.coloring,
            colors: &style.colors,
            shapes: &style.shapes,
        };
        let layers: Vec<_> = self.panels.iter().map(|panel| panel.layer.clone()).collect();
        (style.layout.has_text && style.settings.legend != Legend::None).then(|| builder.group(&layers))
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

pub fn grid(data: &MapData, style: &Style, frame: Rect, camera: Camera) -> Option<Group> {
    (style.settings.is_plane() && style.layout.has_text)
        .then(|| axes::grid(&style.layout, frame, camera, data.projector(), &style.theme))
}

/// Titles, axes, scale bar and credit: all that depends on the camera but not on the symbols.
pub fn lettering(data: &MapData, style: &Style, camera: Camera) -> Vec<Group> {
    let (layout, mut groups) = (&style.layout, style.layout.headings.clone());
    if !layout.has_text {
        return groups;
    }
    if style.settings.is_plane() {
        let (binding, columns) = (data.binding(), &data.files().columns);
        let column =
            |axis: usize| if binding.is_pair { &columns[binding.requests[axis].column] } else { ["x", "y"][axis] };
        let titles = [(&style.settings.x_title, 0), (&style.settings.y_title, 1)]
            .map(|(given, axis)| given.as_deref().unwrap_or(column(axis)).to_owned());
        groups.extend(axes::captions(layout, camera, data.projector(), &titles, &style.theme));
    }
    let latitude = data
        .projector()
        .data_from_world(camera.center)
        .filter(|_| matches!(data.projector(), Projector::Mercator { .. }));
    let metres_per_px = latitude
        .map(|DVec2 { x: _, y: lat }| data.projector().metres_per_unit() * lat.to_radians().cos() / camera.zoom);
    groups.extend(
        metres_per_px
            .filter(|scale| *scale < SCALE_BAR_BELOW_METRES_PER_PX && layout.size.x >= 500.0)
            .map(|scale| layout.scale_bar(scale, &style.theme)),
    );
    let has_land = data.basemap.as_ref().is_some_and(|basemap| basemap.is_built_in() && basemap.strength(camera) > 0.0);
    let sources = [
        data.summary.is_sample.then_some("Cities: GeoNames (CC BY 4.0)"),
        has_land.then_some("Base map: Natural Earth"),
    ];
    let credit = sources.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    groups.extend((!credit.is_empty()).then(|| layout.credit(&credit, &style.theme)));
    groups
}
