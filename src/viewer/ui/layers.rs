//! The switches of a map's layers.

use super::overlays::display_text;
use crate::viewer::state::Explorer;
use egui::Context;

pub fn show(context: &Context, explorer: &mut Explorer) {
    let layering = explorer.open.as_ref().map(|open| open.request.input.layering());
    let Some(layering) = layering.filter(|layering| layering.document.layers.len() > 1) else { return };
    let area = egui::Area::new(egui::Id::unique("layers")).anchor(egui::Align2::RIGHT_TOP, [-110.0, 10.0]);
    area.order(egui::Order::Middle).fade_in(false).show(context, |ui| {
        egui::Frame::popup(ui.style()).show(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for (index, layer) in layering.document.layers.iter().enumerate().rev() {
                let name = display_text(context, layer.name.as_deref().unwrap_or(layer.kind.name()));
                if ui.checkbox(&mut !layer.is_hidden, format!("{}: {name}", index + 1)).changed() {
                    explorer.toggle_layer(index);
                }
            }
        });
    });
}
