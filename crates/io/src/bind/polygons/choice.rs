//! Which polygons `by_region` names.

use super::region_polygons::RegionPolygons;
use super::{built_in, file};
use crate::bind::column_spec::PositionSpec;
use crate::places::Set;
use crate::places::region_sets::{self, TITLES};
use crate::source::parts;
use roundel_core::error::{Error, Result};
use roundel_core::option::{BY_REGION, REGION_KEY};
use roundel_core::text::{quoted, suggestion};
use std::path::Path;
use std::sync::Arc;

/// Those that have polygons.
const SETS: [Set; 4] = [Set::Countries, Set::Provinces, Set::UsStates, Set::UsCounties];

fn set_named(name: &str) -> Option<Set> {
    region_sets::named(name).filter(|set| SETS.contains(set))
}

/// The file that it names, if it names one.
pub fn polygons_file(position: &PositionSpec) -> Option<&Path> {
    position.by_region.as_deref().filter(|name| set_named(name).is_none()).map(Path::new)
}

pub fn polygons_of(position: &PositionSpec) -> Result<Option<Arc<RegionPolygons>>> {
    let Some(name) = &position.by_region else { return Ok(None) };
    let _span = tracing::info_span!("index polygons").entered();
    let (path, key) = (Path::new(name), position.region_key.as_deref());
    let polygons = match set_named(name) {
        Some(_) if key.is_some() => return Err(Error::usage(format!("{REGION_KEY} needs {BY_REGION}=FILE; drop it"))),
        Some(set) => built_in::polygons(set),
        None if !path.exists() && !name.contains(['.', '/']) => {
            let titles = SETS.map(|set| TITLES[set as usize]);
            let (hint, sets, name) = (suggestion(name, titles), titles.join(", "), quoted(&parts::name(path)));
            return Err(Error::usage(format!("{BY_REGION} {name} is no file, nor one of {sets}.{hint}")));
        }
        None => file::polygons(path, key)?,
    };
    Ok(Some(Arc::new(polygons)))
}
