//! The stages of a map, one at a time, for benches/stages.rs. Not part of the library's interface.
#![allow(missing_docs)]

use super::flight::dive;
pub use super::synthetic::columns as synthetic_columns;
use crate::basemap::BasemapCache;
use crate::columns::InputTable;
use crate::error::Result;
use crate::export::Rasteriser;
use crate::geo::Camera;
use crate::load::{LoadOptions, RowCache, Surveyed};
use crate::map::{Input, Map, MapData, Summary};
use crate::merge::settled_tiles;
use crate::place::{Selector, ViewRequest};
use crate::plan::style::Style;
use crate::progress::Progress;
use crate::settings::{Backend, Settings};
use std::sync::Arc;

pub struct Read {
    surveyed: Surveyed,
    rows: RowCache,
}

pub struct Ordered {
    first: ViewRequest,
    cameras: Vec<Camera>,
}

pub fn read(input: &Input, settings: &Settings) -> Result<Read> {
    let table = Arc::new(InputTable::streamed(input.open(settings, &Progress::default())?));
    let (surveyed, rows) = Surveyed::new(table, settings, LoadOptions::whole(&Progress::default()))?;
    Ok(Read { surveyed, rows })
}

impl Read {
    pub fn order(self, settings: &Settings) -> Result<Ordered> {
        let summary = Arc::new(Summary::new(self.surveyed, false, settings)?);
        let progress = Progress::default();
        let points = self.rows.whole(
            &summary.surveyed.reader(LoadOptions::whole(&progress)),
            &summary.projector,
            &summary.partition,
        )?;
        let basemap = settings
            .basemap_choice()
            .map(|choice| BasemapCache::default().source(&choice, &summary.projector))
            .transpose()?;
        let style = Style::new(settings, &summary)?;
        let data = MapData::new(summary, points, basemap)?;
        Ok(Ordered { cameras: dive(&data, &style), first: ViewRequest::first(Arc::new(data), Arc::new(style)) })
    }
}

impl Ordered {
    fn map(&self, level: usize) -> Map {
        let request = ViewRequest { camera: self.cameras[level], ..self.first.clone() };
        Map::symbolized(request, &mut Selector::default(), &|| false)
    }

    /// Fits and merges from cold, and gives the number of symbols.
    pub fn merge(&self, level: usize) -> usize {
        self.map(level).symbolization.merged.iter().map(|merged| merged.sums.len()).sum()
    }

    /// A function that settles the tiles of the full view by the grid or by the R-tree, and counts their symbols.
    pub fn tiles(&self) -> impl Fn(bool) -> usize + use<> {
        let map = self.map(0);
        move |uses_grid| {
            let frame = map.style.layout.frames[0];
            let view = map.camera().world_under(frame, frame);
            let sets = map.data.points.sets.iter();
            sets.flat_map(|set| settled_tiles(&set.tree, &map.symbolization.rules, view, uses_grid))
                .map(|sums| sums.len())
                .sum()
        }
    }

    /// The adapter's name, and a function that draws the full view and reads it back.
    pub fn drawing(&self) -> Result<(String, impl FnMut() -> Result<Vec<u8>> + use<>)> {
        let scene = self.map(0).whole_scene()?.clone();
        let mut rasteriser = Rasteriser::new(Backend::Gpu)?;
        Ok((rasteriser.adapter().unwrap_or_default(), move || rasteriser.pixels(&scene, scene.region())))
    }
}
