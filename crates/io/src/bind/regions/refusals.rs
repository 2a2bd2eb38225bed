//! Why a table's keys cannot be placed, and the option that settles it.

use super::census::Census;
use super::reading::Reading;
use super::screening::sample_keys;
use crate::columns::FileSet;
use crate::places::region_sets::name_of;
use crate::places::{Area, Gazetteer, Match, Set};
use roundel_core::error::Error;
use roundel_core::option::{REGION, REGION_KEY, REGIONS, WITHIN};
use roundel_core::text::{listed, nearest_name, noted, quoted};
use std::collections::BTreeSet;
use std::sync::Arc;

pub fn no_match<'a>(
    files: &FileSet,
    column: usize,
    gazetteers: &[Arc<Gazetteer>],
    readings: impl Iterator<Item = &'a Reading>,
    within: Option<&str>,
) -> Error {
    let keys = sample_keys(files, column);
    let nearest =
        |key: &String| nearest_name(key, gazetteers.iter().filter_map(|set| set.nearest_name(key, Area::default())));
    let few = readings
        .filter(|reading| reading.column == column && reading.matched_keys > 0)
        .max_by_key(|it| it.matched_keys);
    let hint = match (few, keys.first().and_then(nearest)) {
        (Some(Reading { matched_keys, keys, gazetteer, .. }), _) => {
            format!(" Only {matched_keys} of {keys} are {0}; {REGIONS}={0} draws those.", gazetteer.title)
        }
        (None, Some(name)) => format!(" Did you mean {}?", quoted(name)),
        (None, None) => String::new(),
    };
    let unmatched = gazetteers.iter().filter(|set| few.is_none_or(|few| few.set() != set.set));
    let message = format!(
        "no key in {}, such as {}, matches {}{}; give other regions with {REGIONS}=FILE and {REGION_KEY}.{hint}",
        quoted(&files.columns[column]),
        listed(keys.iter().take(3)),
        Vec::from_iter(unmatched.take(6).map(|set| set.title.as_str())).join(" or "),
        within.map_or(String::new(), |name| format!(" within {}", quoted(name)))
    );
    Error::data(message).at(&files.name)
}

pub fn two_sets(files: &FileSet, first: &Reading, second: &Reading) -> Error {
    let column = quoted(&files.columns[first.column]);
    let [first, second] = [first, second].map(|reading| &reading.gazetteer.title);
    let fix = format!("say which with {REGIONS}={first} or {REGIONS}={second}");
    Error::data(format!("the keys in {column} fit {first} and {second} alike; {fix}")).at(&files.name)
}

/// Of keys that fit, but in several countries, or perhaps only by chance.
pub fn no_country(files: &FileSet, census: &Census, reading: &Reading) -> Error {
    let (column, title) = (quoted(&files.columns[reading.column]), &reading.gazetteer.title);
    let mut countries: Option<BTreeSet<Area>> = None;
    for entry in (0..census.len()).filter(|entry| reading.matches.found[*entry] != Match::Nothing) {
        let candidates = reading.key(census, entry).candidates(&reading.gazetteer).collect::<Vec<_>>();
        let own = BTreeSet::from_iter(candidates.iter().map(|it| reading.gazetteer.place(it).area.country()));
        countries = Some(countries.map_or(own.clone(), |known| &known & &own));
    }
    let names = Vec::from_iter(countries.unwrap_or_default().into_iter().filter(|it| it.depth() == 1).map(name_of));
    let message = match &names[..] {
        _ if reading.set() == Set::Countries => {
            format!("the keys in {column} may be the IOC's codes of countries; if they are, give {REGIONS}=countries")
        }
        [name] if reading.placed_keys > 0 => {
            format!("the keys in {column} may be of {title} in {name}; if they are, give {WITHIN} {}", quoted(name))
        }
        [name] => format!(
            "each key in {column} fits several {title} in {name}; use whole codes, or add a column of states and give \
             {REGION}=STATE,KEY"
        ),
        _ => format!(
            "the keys in {column} fit {title} in several countries{}{}; say which with {WITHIN}=NAME, or add a column of \
             countries",
            if names.is_empty() { "" } else { ": " },
            noted(&names)
        ),
    };
    Error::data(message).at(&files.name)
}
