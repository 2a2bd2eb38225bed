//! The stages of a map, one at a time, for benches/stages.rs. Not part of the library's interface.
#![allow(missing_docs)]

use super::flight::dive;
pub use super::synthetic::columns as synthetic_columns;
use crate::export::{Backend, Rasteriser};
use crate::map::{Ground, Input, Loaded, Loader, Map, MapData, OpenInput, ViewRequest};
use crate::settings::{Role, Settings};
use roundel_core::error::Result;
use roundel_core::geo::Camera;
use roundel_core::merge::settled_tiles;
use roundel_core::place::Selector;
use roundel_core::progress::Progress;
use roundel_io::load::{LoadOptions, PendingRows};
use std::sync::LazyLock;

pub struct Read {
    rows: PendingRows<'static>,
    ground: Ground,
}

pub struct Ordered {
    first: ViewRequest,
    cameras: Vec<Camera>,
}

pub fn read(input: &Input, settings: &Settings) -> Result<Read> {
    static PROGRESS: LazyLock<Progress> = LazyLock::new(Progress::default);
    let (spec, progress) = (&input.spec(settings)?, &*PROGRESS);
    let input = &OpenInput::new(&input.sources(), spec, false, progress)?;
    let (mut rows, ground) = Loader { input, spec, progress }.first_pass(vec![LoadOptions::whole(progress)], &[])?;
    Ok(Read { rows: rows.remove(0), ground })
}

impl Read {
    pub fn order(self, settings: &Settings) -> Result<Ordered> {
        let spec = settings.spec(false, Role::ALONE)?;
        let data = MapData::new(spec.clone(), Loaded::new(&spec, vec![self.rows.ordered()?], self.ground))?;
        Ok(Ordered { cameras: dive(&data), first: ViewRequest::first(data) })
    }
}

impl Ordered {
    fn map(&self, level: usize) -> Map {
        let request = ViewRequest { camera: self.cameras[level], ..self.first.clone() };
        Map::placed(request, &mut Selector::default(), &|| false)
    }

    /// Fits and merges from cold, and gives the number of symbols.
    pub fn merge(&self, level: usize) -> usize {
        self.map(level).top().merged.iter().map(|merged| merged.sums.len()).sum()
    }

    /// A function that settles the tiles of the full view by the grid or by the R-tree, and counts their symbols.
    pub fn tiles(&self) -> impl Fn(bool) -> usize + use<> {
        let map = self.map(0);
        move |uses_grid| {
            let frame = map.page().layout.viewports[0];
            let view = map.camera().world_under(frame, frame);
            let sets = map.top().index.sets.iter();
            sets.flat_map(|set| settled_tiles(&set.tree, &map.top().rules, view, uses_grid))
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
