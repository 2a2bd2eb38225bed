//! The stages of a map, one at a time, for benches/stages.rs. Not part of the library's interface.
#![allow(missing_docs)]

use super::flight::dive;
pub use super::synthetic::columns as synthetic_columns;
use crate::error::Result;
use crate::export::Rasteriser;
use crate::geo::Camera;
use crate::map::Input;
use crate::map::data::{LoadOptions, MapData, Surveyed};
use crate::map::scene_builder::SceneBuilder;
use crate::map::style::Style;
use crate::map::symbolizer::Symbolization;
use crate::progress::Progress;
use crate::settings::{Backend, Settings};
use std::sync::Arc;

pub struct Read(Surveyed);

pub struct Ordered {
    data: MapData,
    style: Style,
    cameras: Vec<Camera>,
}

pub fn read(input: &Input, settings: &Settings) -> Result<Read> {
    Surveyed::new(Arc::new(input.open(settings)?), settings, LoadOptions::whole(&Progress::default())).map(Read)
}

impl Read {
    pub fn order(self, settings: &Settings) -> Result<Ordered> {
        let mut data = MapData::new(self.0, false, settings)?;
        data.keep_rows()?;
        let style = Style::new(settings, &data)?;
        Ok(Ordered { cameras: dive(&data, &style), data, style })
    }
}

impl Ordered {
    fn symbolize(&self, level: usize) -> Symbolization {
        Symbolization::of(&self.data, &self.style, self.cameras[level], None)
    }

    /// Fits and merges from cold, and gives the number of symbols.
    pub fn merge(&self, level: usize) -> usize {
        self.symbolize(level).merged.iter().map(|merged| merged.sums.len()).sum()
    }

    /// The adapter's name, and a function that draws the full view and reads it back.
    pub fn drawing(&self) -> Result<(String, impl FnMut() -> Result<Vec<u8>> + use<>)> {
        let scene = SceneBuilder::new(&self.data, &self.style, &self.symbolize(0), 0.0).scene();
        let mut rasteriser = Rasteriser::new(Backend::Gpu)?;
        Ok((rasteriser.adapter().unwrap_or_default(), move || rasteriser.pixels(&scene, scene.region())))
    }
}
