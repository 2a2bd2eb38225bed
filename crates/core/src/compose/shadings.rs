//! The areas and outlines of one frame, and the base map that they lie on.

use crate::areas::{AreaValue, RegionShapes, RegionSums};
use crate::color::Color;
use crate::geo::Projector;
use crate::ground::{Ground, Outlines, TileView};
use crate::index::Index;
use crate::plan::{LayerPlan, Plan};
use crate::scene::{SceneBasemap, Shading};
use crate::select::Window;
use std::sync::Arc;

/// Between regions, in px. It thins where they are many.
const BORDER_WIDTH_PX: f64 = 0.9;
const FEW_REGIONS: f64 = 300.0;

/// All of a layer's rows, selected or not, and its regions.
#[derive(Clone)]
pub struct LayerData {
    pub index: Arc<Index>,
    pub shapes: Option<Arc<RegionShapes>>,
    /// Of a layer of areas.
    pub sums: Option<Arc<RegionSums>>,
}

impl LayerData {
    /// What a region of a layer of areas shows.
    pub fn area_value(&self, plan: &LayerPlan, region: usize, window: Option<Window>) -> Option<AreaValue> {
        self.sums.as_ref()?.value(region, window.filter(|_| self.index.timeline().is_some()), &plan.paint.colors)
    }
}

pub struct ShadingBuilder<'a> {
    pub plan: &'a Plan,
    /// For each of the plan's layers, and for each of its outlines.
    pub layers: Vec<LayerData>,
    pub outlines: &'a [Arc<[Outlines]>],
    pub window: Option<Window>,
}

impl ShadingBuilder<'_> {
    pub fn basemap(&self, source: Arc<dyn Ground>, tiles: Option<Arc<TileView>>) -> SceneBasemap {
        let Plan { page, view, layers, .. } = self.plan;
        SceneBasemap {
            source,
            tiles,
            theme: page.theme,
            raster_opacity: view.raster_opacity,
            shadings: self.shadings(false),
            is_muted: layers.iter().any(|layer| layer.borders.is_some() && !layer.is_areas),
            empty_insets: view.empty_insets.clone(),
            has_insets: view.projector == Projector::AlbersUsa,
        }
    }

    /// Those that lie over the symbols, or else those under them. The lowest comes first.
    pub fn shadings(&self, are_over: bool) -> Vec<Shading> {
        let lowest = self.plan.layers.iter().find(|layer| !layer.is_areas).map_or(usize::MAX, |layer| layer.number);
        let mut all = Vec::new();
        for (layer, data) in self.plan.layers.iter().zip(&self.layers).filter(|(layer, _)| !layer.is_hidden) {
            // The regions that place symbols are part of the ground.
            let number = if layer.is_areas { layer.number } else { 0 };
            all.extend(((number > lowest) == are_over).then(|| Some((number, self.regions(layer, data)?))).flatten());
        }
        for (outline, shapes) in self.plan.outlines.iter().zip(self.outlines) {
            let (fills, stroke, stroke_width) =
                (outline.fill.into_iter().collect(), outline.stroke, outline.stroke_width);
            let shading = Shading { name: "outlines", shapes: shapes.clone(), fills, stroke, stroke_width };
            all.extend(
                (!outline.is_hidden && (outline.number > lowest) == are_over).then_some((outline.number, shading)),
            );
        }
        all.sort_by_key(|(number, _)| *number);
        all.into_iter().map(|(_, shading)| shading).collect()
    }

    fn regions(&self, layer: &LayerPlan, data: &LayerData) -> Option<Shading> {
        let (shapes, borders, theme) = (data.shapes.as_ref()?, layer.borders?, &self.plan.page.theme);
        let thinning = (FEW_REGIONS / shapes.names.len() as f64).sqrt().clamp(0.25, 1.0);
        let of_area = |region| {
            self.area_color(layer, data.area_value(layer, region, self.window)).faded(layer.paint.marks.opacity)
        };
        let of_ground = |is_named: bool| if is_named { theme.land } else { theme.no_data };
        let (name, fills) = match layer.is_areas {
            true => (Shading::AREAS, (0..shapes.names.len()).map(of_area).collect()),
            false => ("regions", shapes.are_named().into_iter().map(of_ground).collect()),
        };
        let stroke = borders.color.unwrap_or(theme.border);
        let stroke_width = borders.width.unwrap_or(BORDER_WIDTH_PX * thinning);
        Some(Shading { name, shapes: shapes.outlines.clone(), fills, stroke, stroke_width })
    }

    fn area_color(&self, layer: &LayerPlan, area: Option<AreaValue>) -> Color {
        let paint = &layer.paint;
        let color = |area: AreaValue| match paint.coloring.color(area.category, layer.shown_number(area)) {
            None if paint.has_color_categories() => Some(paint.other),
            color => color,
        };
        area.and_then(color).unwrap_or(self.plan.page.theme.no_data)
    }
}
