//! Finds the base map that the settings ask for, and keeps it for a dataset's next map.

use super::source::BasemapSource;
use crate::error::Result;
use crate::geo::{Geometry, Projector};
use crate::input::read_shapes;
use crate::settings::{Basemap, Settings};
use std::sync::{Arc, Mutex};

#[derive(Default)]
pub struct BasemapCache(Mutex<Option<Kept>>);

#[derive(Clone)]
struct Kept {
    setting: Basemap,
    /// A file's shapes in degrees, so that another projection need not read it again.
    shapes: Option<Arc<Geometry>>,
    projector: Projector,
    source: Arc<BasemapSource>,
}

impl BasemapCache {
    pub fn source(&self, settings: &Settings, projector: &Projector) -> Result<Option<Arc<BasemapSource>>> {
        if settings.bare || settings.is_plane() || settings.basemap == Basemap::None {
            return Ok(None);
        }
        let lock = || self.0.lock().expect("no holder panics");
        let kept = lock().clone().filter(|kept| kept.setting == settings.basemap);
        let shapes = match (kept, &settings.basemap) {
            (Some(kept), _) if kept.projector == *projector => return Ok(Some(kept.source)),
            (Some(kept), _) => kept.shapes,
            (None, Basemap::File(path)) => Some(Arc::new(read_shapes(path, "basemap")?)),
            (None, _) => None,
        };
        let source = Arc::new(BasemapSource::new(projector.clone(), shapes.as_deref()));
        *lock() = Some(Kept {
            setting: settings.basemap.clone(),
            shapes,
            projector: projector.clone(),
            source: source.clone(),
        });
        Ok(Some(source))
    }
}
