//! What the user has drawn over the map: a rectangle, a lasso, or the brush of a matrix.

use super::histogram::color32;
use super::overlays::{card, headline, pos};
use crate::map::Map;
use crate::viewer::state::Explorer;
use crate::viewer::work::{Lasso, saving, totals};
use egui::{Context, Painter, Stroke};
use glam::{DVec2, dvec2};
use roundel_core::geo::Camera;
use roundel_core::index::matrix;
use roundel_core::rect::Rect;

pub fn show(context: &Context, explorer: &Explorer) {
    let (Some(view), Some(open)) = (&explorer.views.shown, &explorer.open) else { return };
    let (map, camera) = (&*view.map, open.navigator.camera);
    let painter = context.layer_painter(egui::LayerId::background());
    let stroke = Stroke::new(1.5, color32(map.page().theme.text));
    let canvas = Canvas { context, painter, stroke, map, camera };
    if let Some((facet, area)) = explorer.pointer.rectangle
        && let Some(outline) = canvas.rectangle(facet, area)
    {
        let (count, value) = totals::total(map, facet, area);
        let corner = pos(dvec2(outline.max.x + 6.0, outline.min.y));
        card(context, "total", |area| area.fixed_pos(corner), |ui| headline(ui, map, value, count));
    }
    canvas.matrix_brush(&open.asked.brushes);
    explorer.pointer.lasso.iter().for_each(|lasso| canvas.lasso(lasso, explorer));
}

struct Canvas<'a> {
    context: &'a Context,
    painter: Painter,
    stroke: Stroke,
    map: &'a Map,
    camera: Camera,
}

impl Canvas<'_> {
    /// Gives it in px.
    fn rectangle(&self, facet: usize, area: Rect) -> Option<Rect> {
        let viewport = *self.map.page().layout.viewports.get(facet)?;
        let outline = Rect::bounding([area.min, area.max].map(|corner| self.camera.px_from_world(viewport, corner)));
        let outline = Some(outline.intersection(viewport)).filter(|outline| !outline.is_empty())?;
        let (rect, fill) =
            (egui::Rect::from_min_max(pos(outline.min), pos(outline.max)), self.stroke.color.gamma_multiply(0.06));
        self.painter.rect(rect, 0.0, fill, self.stroke, egui::StrokeKind::Middle);
        Some(outline)
    }

    /// In the panel whose x and y are the first two brushed columns.
    fn matrix_brush(&self, brushes: &[(usize, [f64; 2])]) -> Option<Rect> {
        let columns = self.map.top().index.matrix_columns();
        let mut in_matrix = brushes.iter().filter(|(column, _)| *column < columns.len());
        let ((x, across), (y, up)) = (in_matrix.next()?, in_matrix.next()?);
        let corner = |end: usize| {
            let shares = dvec2(columns[*x].domain.share(across[end]), columns[*y].domain.share(up[end]));
            self.map.data().projector().world_from_data(shares.clamp(DVec2::splat(-9.0), DVec2::splat(9.0)))
        };
        let facet = matrix::pairs(columns.len()).iter().position(|pair| *pair == [*x, *y])?;
        self.rectangle(facet, Rect::bounding([corner(0)?, corner(1)?]))
    }

    fn lasso(&self, lasso: &Lasso, explorer: &Explorer) {
        let Some(viewport) = self.map.page().layout.viewports.get(lasso.facet) else { return };
        let points: Vec<DVec2> =
            lasso.points.iter().map(|point| self.camera.px_from_world(*viewport, *point)).collect();
        self.painter.add(egui::Shape::closed_line(points.iter().copied().map(pos).collect(), self.stroke));
        let (Some(lassoed), bounds) = (&explorer.pointer.lassoed, Rect::bounding(points)) else { return };
        let corner = pos(dvec2(bounds.max.x + 6.0, bounds.min.y));
        card(
            self.context,
            "lasso",
            |area| area.fixed_pos(corner).interactable(true),
            |ui| {
                headline(ui, &lassoed.map, lassoed.value, lassoed.count);
                if ui.button("Save as CSV").clicked() {
                    let lassoed = lassoed.clone();
                    saving::start_rows(&explorer.post, lassoed.map.data().clone(), move || lassoed.ids());
                }
            },
        );
    }
}
