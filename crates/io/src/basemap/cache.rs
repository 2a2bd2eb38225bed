//! Opens a base map, and keeps it for a dataset's next map.

use super::choice::BasemapChoice;
use super::source::BasemapSource;
use crate::columns::read_shapes;
use roundel_core::error::Result;
use roundel_core::geo::{Geometry, Projector};
use roundel_core::option::BASEMAP;
use std::sync::{Arc, Mutex};

#[derive(Default)]
pub struct BasemapCache(Mutex<Option<Kept>>);

#[derive(Clone)]
struct Kept {
    choice: BasemapChoice,
    /// A file's shapes in degrees, so that another projection need not read it again.
    shapes: Option<Arc<Geometry>>,
    projector: Projector,
    source: Arc<BasemapSource>,
}

impl BasemapCache {
    pub fn source(&self, choice: &BasemapChoice, projector: &Projector) -> Result<Arc<BasemapSource>> {
        let _span = tracing::info_span!("open base map").entered();
        let lock = || self.0.lock().expect("no holder panics");
        let kept = lock().clone().filter(|kept| kept.choice == *choice);
        let tiles = choice.address();
        let shapes = match (kept, choice) {
            (Some(kept), _) if kept.projector == *projector => return Ok(kept.source),
            (Some(kept), _) => kept.shapes,
            (None, BasemapChoice::Path(path)) if tiles.is_none() => Some(Arc::new(read_shapes(path, BASEMAP)?)),
            (None, BasemapChoice::Blank) => Some(Arc::default()),
            (None, _) => None,
        };
        let source = Arc::new(match (tiles, choice) {
            (Some(address), _) => BasemapSource::of_tiles(projector.clone(), address)?,
            (None, BasemapChoice::Provinces(provinces)) => BasemapSource::of_provinces(projector.clone(), provinces),
            (None, _) => BasemapSource::new(projector.clone(), shapes.as_deref()),
        });
        *lock() = Some(Kept { choice: choice.clone(), shapes, projector: projector.clone(), source: source.clone() });
        Ok(source)
    }
}
