//! The regions of a user's own file of polygons.

use crate::bind::column_spec::PositionSpec;
use crate::columns::{Features, read_features};
use crate::places::region_sets::{self, TITLES};
use crate::places::{Area, Gazetteer, KeyKind, Place, Set};
use crate::source::parts;
use roundel_core::error::{Error, Result};
use roundel_core::option::{REGION_KEY, REGIONS};
use roundel_core::text::{listed, quoted, suggestion};
use std::path::Path;
use std::sync::Arc;

/// The polygon file that `regions` names, if it names one.
pub fn regions_file(position: &PositionSpec) -> Option<&Path> {
    position.regions.as_deref().filter(|name| region_sets::named(name).is_none()).map(Path::new)
}

/// One for each column of the file that may be its key. In each, the places are the file's features, in order.
pub fn gazetteers(path: &Path, key: Option<&str>) -> Result<Vec<Arc<Gazetteer>>> {
    let name = parts::name(path);
    if !path.exists() && !name.contains(['.', '/']) {
        let (hint, sets) = (suggestion(&name, TITLES), TITLES.join(", "));
        return Err(Error::usage(format!("{REGIONS} {} is no file, nor one of {sets}.{hint}", quoted(&name))));
    }
    let Features { columns, rows } = read_features(path, REGIONS)?;
    let is_wanted = |column: &usize| key.is_none_or(|key| columns[*column].eq_ignore_ascii_case(key));
    let wanted: Vec<usize> = (0..columns.len()).filter(is_wanted).collect();
    if wanted.is_empty() {
        let lack = key.map_or("to match".to_owned(), |key| format!("{} for {REGION_KEY}", quoted(key)));
        return Err(Error::data(format!("{name}: there is no column {lack}. The columns are {}", listed(&columns))));
    }
    let anchored = rows.iter().filter_map(|(shape, texts)| Some((shape.anchor()?, shape.largest_area(), texts)));
    let features = Vec::from_iter(anchored);
    let gazetteer = |column: usize| {
        let text = |feature: usize| features[feature].2.get(column).map_or("", String::as_str);
        let place = |feature: usize| {
            let (anchor, size, _) = features[feature];
            Place { name: text(feature).to_owned().into(), area: Area::default(), position: Some(anchor), size }
        };
        let (title, places) = (format!("{} of {name}", quoted(&columns[column])), (0..features.len()).map(place));
        Arc::new(Gazetteer::new(Set::File, title, places.collect(), |_, place, add| add(&place.name, KeyKind::Name)))
    };
    Ok(wanted.into_iter().map(gazetteer).collect())
}
