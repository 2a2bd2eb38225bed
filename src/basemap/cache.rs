//! Finds the base map that the settings ask for, and keeps it for a dataset's next map.

use super::source::BasemapSource;
use crate::bind::regions_file;
use crate::columns::read_shapes;
use crate::error::Result;
use crate::geo::{Geometry, Projector};
use crate::option::BASEMAP;
use crate::settings::{Basemap, Settings};
use crate::tiles::Address;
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
        // The regions that place the rows are the outlines that a reader needs.
        let regions = regions_file(settings).filter(|_| settings.basemap == Basemap::Auto);
        let setting = regions.map_or(settings.basemap.clone(), |path| Basemap::File(path.to_owned()));
        let lock = || self.0.lock().expect("no holder panics");
        let kept = lock().clone().filter(|kept| kept.setting == setting);
        let tiles = Address::of(&setting);
        let shapes = match (kept, &setting) {
            (Some(kept), _) if kept.projector == *projector => return Ok(Some(kept.source)),
            (Some(kept), _) => kept.shapes,
            (None, Basemap::File(path)) if tiles.is_none() => Some(Arc::new(read_shapes(path, BASEMAP)?)),
            (None, _) => None,
        };
        let source = Arc::new(match tiles {
            Some(address) => BasemapSource::of_tiles(projector.clone(), address)?,
            None => BasemapSource::new(projector.clone(), shapes.as_deref()),
        });
        *lock() = Some(Kept { setting, shapes, projector: projector.clone(), source: source.clone() });
        Ok(Some(source))
    }
}

/// Whether the base map is a file of the user's own outlines.
pub fn has_shape_file(settings: &Settings) -> bool {
    match &settings.basemap {
        Basemap::File(_) => Address::of(&settings.basemap).is_none(),
        other => *other == Basemap::Auto && regions_file(settings).is_some() && !settings.bare,
    }
}

pub fn has_raster_tiles(settings: &Settings) -> bool {
    !settings.bare && Address::of(&settings.basemap).is_some_and(|address| address.is_raster())
}
