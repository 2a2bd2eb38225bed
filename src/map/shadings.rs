//! The areas and outlines of one frame, and the base map that they lie on.

use super::data::MapData;
use roundel_core::areas::AreaValue;
use roundel_core::color::Color;
use roundel_core::geo::Projector;
use roundel_core::ground::TileView;
use roundel_core::scene::{SceneBasemap, Shading};
use roundel_core::select::Window;
use std::sync::Arc;

/// Between regions, in px. It thins where they are many.
const BORDER_WIDTH_PX: f64 = 0.9;
const FEW_REGIONS: f64 = 300.0;

impl MapData {
    pub fn scene_basemap(&self, tiles: Option<Arc<TileView>>, window: Option<Window>) -> Option<SceneBasemap> {
        Some(SceneBasemap {
            source: self.basemap()?.clone(),
            tiles,
            theme: self.plan.page.theme,
            raster_opacity: self.plan.view.raster_opacity,
            shadings: self.shadings(window, false),
            is_muted: self.spec.layers.iter().any(|layer| self.spec.draws_regions_of(layer)),
            empty_insets: self.plan.view.empty_insets.clone(),
            has_insets: *self.projector() == Projector::AlbersUsa,
        })
    }

    /// Those that lie over the symbols, or else those under them. The lowest comes first.
    pub fn shadings(&self, window: Option<Window>, are_over: bool) -> Vec<Shading> {
        let lowest = self.plan.layers.iter().find(|layer| !layer.is_areas).map_or(usize::MAX, |layer| layer.number);
        let mut all = Vec::new();
        for data in self.members().filter(|data| !data.layer().is_hidden) {
            // The regions that place symbols are part of the ground.
            let number = if data.layer().is_areas { data.layer().number } else { 0 };
            all.extend(((number > lowest) == are_over).then(|| Some((number, data.regions(window)?))).flatten());
        }
        for (outline, shapes) in self.plan.outlines.iter().zip(&self.loaded.ground.outlines) {
            let (fills, stroke, stroke_width) = (Vec::from_iter(outline.fill), outline.stroke, outline.stroke_width);
            let shading = Shading { name: "outlines", shapes: shapes.clone(), fills, stroke, stroke_width };
            all.extend(
                (!outline.is_hidden && (outline.number > lowest) == are_over).then_some((outline.number, shading)),
            );
        }
        all.sort_by_key(|(number, _)| *number);
        all.into_iter().map(|(_, shading)| shading).collect()
    }

    /// What a region of its layer of areas shows.
    pub fn area_value(&self, region: usize, window: Option<Window>) -> Option<AreaValue> {
        let window = window.filter(|_| self.timeline().is_some());
        self.layer_rows().sums.as_ref()?.value(region, window, &self.layer().paint.colors)
    }

    fn regions(&self, window: Option<Window>) -> Option<Shading> {
        let (shapes, theme, layer) = (self.layer_rows().shapes.as_ref()?, &self.plan.page.theme, self.layer_spec());
        let thinning = (FEW_REGIONS / shapes.names.len() as f64).sqrt().clamp(0.25, 1.0);
        let (stroke, stroke_width) = (theme.border, BORDER_WIDTH_PX * thinning);
        let mut shading =
            Shading { name: "regions", shapes: shapes.outlines.clone(), fills: Vec::new(), stroke, stroke_width };
        if !layer.is_areas {
            shading
                .fills
                .extend(shapes.are_named().iter().map(|is_named| if *is_named { theme.land } else { theme.no_data }));
            return self.spec.draws_regions_of(layer).then_some(shading);
        }
        let fill = |region| self.area_color(self.area_value(region, window)).faded(self.layer().paint.marks.opacity);
        Some(Shading {
            name: "areas",
            fills: (0..shapes.names.len()).map(fill).collect(),
            stroke: layer.paint.stroke.unwrap_or(stroke),
            stroke_width: layer.paint.stroke_width.unwrap_or(stroke_width),
            ..shading
        })
    }

    fn area_color(&self, area: Option<AreaValue>) -> Color {
        let paint = &self.layer().paint;
        let color = |area: AreaValue| match paint.coloring.color(area.category, self.layer_spec().shown_number(area)) {
            None if paint.has_color_categories() => Some(paint.other),
            color => color,
        };
        area.and_then(color).unwrap_or(self.plan.page.theme.no_data)
    }
}
