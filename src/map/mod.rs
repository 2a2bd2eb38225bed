//! The way from an input and settings to a picture, and the library's face.
//!
//! `data` reads, `framing` and `style` resolve the settings, `symbolizer` fits and merges, and `scene_builder` dresses
//! the result as a scene. `single_view` runs them for one picture; the viewer runs them again and again.

mod blend;
pub(crate) mod bubble;
pub(crate) mod data;
pub(crate) mod framing;
mod input;
pub(crate) mod panel;
mod renderer;
pub(crate) mod scene_builder;
pub(crate) mod single_view;
pub(crate) mod style;
pub(crate) mod symbolizer;
#[cfg(test)]
mod tests;

pub use input::Input;
pub use renderer::Renderer;

use crate::error::Result;
use crate::export::{self, Format, Output, Rasteriser};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::symbol::Symbol;
use panel::PanelMaker;
use single_view::{SingleView, Thresholds};
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// One view of some points, read, scaled and merged. Making one needs no GPU.
pub struct Map {
    data: data::MapData,
    style: style::Style,
    symbolization: symbolizer::Symbolization,
    scene: OnceLock<Scene>,
}

/// A picture in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Four bytes of sRGB for each pixel, row by row from the top, not multiplied by alpha.
    pub rgba: Vec<u8>,
}

impl Map {
    /// Reads the input, and works out the symbols that the settings ask for.
    pub fn new(input: &Input, settings: &Settings) -> Result<Self> {
        Self::reporting(input, settings, &Progress::default(), Thresholds::default())
    }

    pub(crate) fn reporting(
        input: &Input,
        settings: &Settings,
        progress: &Progress,
        thresholds: Thresholds,
    ) -> Result<Self> {
        let settings = &input.completed(settings);
        settings.check()?;
        let file_set = Arc::new(input.open(settings)?);
        let view = SingleView { file_set, is_sample: input.is_sample(), settings, progress, thresholds };
        // On a thread of the pool, so that the many short parallel steps need not each wake another.
        let (data, style, symbolization) = rayon::scope(|_| view.make())?;
        Ok(Self { data, style, symbolization, scene: OnceLock::new() })
    }

    /// The symbols that touch the picture, in drawing order.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.each_symbol().collect()
    }

    pub(crate) fn each_symbol(&self) -> impl Iterator<Item = Symbol> {
        (0..self.style.layout.frames.len()).flat_map(move |facet| {
            let maker = PanelMaker {
                data: &self.data,
                style: &self.style,
                symbolization: &self.symbolization,
                facet,
                slack_px: 0.0,
            };
            maker
                .all_bubbles()
                .into_iter()
                .map(move |bubble| bubble.symbol(maker.px(bubble.center), &self.data, &self.style))
        })
    }

    /// The value drawn at [`max_radius`](Self::max_radius). Given as a setting, it makes the same picture.
    pub fn max_value(&self) -> f64 {
        self.symbolization.rules.scale.max_value
    }

    /// The radius of [`max_value`](Self::max_value), before the pixel ratio.
    pub fn max_radius(&self) -> f64 {
        self.symbolization.rules.scale.max_radius
    }

    /// The picture's width and height in output pixels.
    pub fn size(&self) -> [u32; 2] {
        self.style.settings.output_px()
    }

    /// Sentences for the user about what was guessed, skipped or doubted in reading.
    pub fn notes(&self) -> Vec<String> {
        self.data.notes()
    }

    /// Draws the picture, with wgpu if there is an adapter.
    pub fn image(&self) -> Result<Image> {
        let ([width, height], scene) = (self.size(), self.scene());
        Ok(Image { width, height, rgba: Rasteriser::new(self.style.settings.backend)?.pixels(scene, scene.region())? })
    }

    /// Writes the picture as .png, .svg or .pdf, or the symbols as .csv or .geojson. An existing file is
    /// replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Format::of(path.as_ref(), &[Format::PICTURES, Format::TABLES].concat())?;
        Output::create(path.as_ref())?
            .write(|out| self.write(format, || Rasteriser::new(self.style.settings.backend), out))
    }

    pub(crate) fn write(
        &self,
        format: Format,
        rasteriser: impl FnOnce() -> Result<Rasteriser>,
        out: &mut dyn std::io::Write,
    ) -> Result<()> {
        match format {
            Format::Png => export::png::write(self.scene(), &mut rasteriser()?, out),
            Format::Svg => export::svg::write(self.scene(), out),
            Format::Pdf => export::pdf::write(self.scene(), out),
            Format::Csv => export::table::write_csv(&self.style.settings, self.each_symbol(), out),
            Format::GeoJson => export::table::write_geojson(&self.style.settings, self.each_symbol(), out),
        }
    }

    pub(crate) fn scene(&self) -> &Scene {
        self.scene
            .get_or_init(|| scene_builder::SceneBuilder::new(&self.data, &self.style, &self.symbolization, 0.0).scene())
    }
}

impl std::fmt::Debug for Map {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Map")
            .field("rows", &self.data.survey().rows)
            .field("max_value", &self.max_value())
            .finish_non_exhaustive()
    }
}
