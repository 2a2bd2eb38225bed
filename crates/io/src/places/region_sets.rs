//! The built-in sets of places, as scripts/place_keys.py describes their lists.

use super::area::Area;
use super::gazetteer::{AddKey, Gazetteer, KeyKind, Place, Set};
use super::towns::{self, unpacked};
use glam::dvec2;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

const COUNTRIES: &[u8] = include_bytes!("../../assets/countries.tsv.zst");
const US_STATES: &[u8] = include_bytes!("../../assets/us-states.tsv.zst");
const PROVINCES: &[u8] = include_bytes!("../../assets/provinces.tsv.zst");
const US_COUNTIES: &[u8] = include_bytes!("../../assets/us-counties.tsv.zst");
const TOWN_NAMES: &[u8] = include_bytes!("../../assets/town-names.tsv.zst");
const US_ZIPS: &[u8] = include_bytes!("../../assets/us-zips.tsv.zst");

pub const SETS: [Set; 6] = [Set::Countries, Set::UsStates, Set::Provinces, Set::UsCounties, Set::Towns, Set::UsZips];
pub const TITLES: [&str; 6] = ["countries", "us-states", "provinces", "us-counties", "towns", "us-zips"];
const LISTS: [&[u8]; 6] = [COUNTRIES, US_STATES, PROVINCES, US_COUNTIES, TOWN_NAMES, US_ZIPS];

pub fn named(title: &str) -> Option<Set> {
    TITLES.iter().position(|known| known.eq_ignore_ascii_case(title)).map(|index| SETS[index])
}

/// Whether the places of that set lie within countries or states.
pub fn takes_within(title: &str) -> bool {
    named(title).is_some_and(|set| set != Set::Countries)
}

/// It is read when it is first wanted.
pub fn built_in(set: Set) -> &'static Arc<Gazetteer> {
    static READ: [OnceLock<Arc<Gazetteer>>; 6] = [const { OnceLock::new() }; 6];
    let kept = &READ[set as usize];
    kept.get().unwrap_or_else(|| {
        // Outside the lock: a thread that waits for the pool meanwhile may be handed another caller of this.
        let gazetteer = Arc::new(read(set));
        kept.get_or_init(|| gazetteer)
    })
}

/// What messages call a country or a province.
pub fn name_of(area: Area) -> &'static str {
    let text = text(if area.depth() == 1 { Set::Countries } else { Set::Provinces });
    let name_end = text.find(&format!("\t{}\t", area.0));
    name_end.and_then(|end| text[..end].rsplit('\n').next()).unwrap_or(area.0)
}

fn text(set: Set) -> &'static str {
    static TEXTS: [OnceLock<String>; 6] = [const { OnceLock::new() }; 6];
    TEXTS[set as usize].get_or_init(|| unpacked(LISTS[set as usize]))
}

fn read(set: Set) -> Gazetteer {
    let (places, keys): (Vec<Place>, Vec<&str>) = match set {
        Set::Towns => towns(),
        _ => listed(set).unzip(),
    };
    // The names of towns and of ZIP codes are not repeated among their keys.
    let keys_of = |index: usize, place: &Place, add: &mut AddKey| {
        if set >= Set::Towns {
            add(&place.name, KeyKind::Name);
        }
        keys[index].split_terminator(['|']).map(marked).for_each(|(key, kind)| add(key, kind));
    };
    Gazetteer::new(set, TITLES[set as usize].to_owned(), places, keys_of)
}

/// The places of a set other than the towns, each with its keys.
pub fn listed(set: Set) -> impl Iterator<Item = (Place, &'static str)> {
    text(set).lines().filter_map(region)
}

/// Those among a place's keys, the usual one first.
pub fn codes_of(keys: &str) -> impl Iterator<Item = &str> {
    keys.split('|').map(marked).filter(|(_, kind)| *kind == KeyKind::Code).map(|(code, _)| code)
}

fn region(line: &'static str) -> Option<(Place, &'static str)> {
    let mut fields = line.split('\t');
    let (name, area) = (fields.next()?.into(), Area(fields.next()?));
    let position = fields.next()?.parse().ok().zip(fields.next()?.parse().ok()).map(|(lon, lat)| dvec2(lon, lat));
    Some((Place { name, area, position, size: 0.0 }, fields.next()?))
}

fn towns() -> (Vec<Place>, Vec<&'static str>) {
    let further = || {
        // With one copy of each area, matching finds them all in the nearest cache.
        let mut areas = FxHashMap::default();
        let fields = |line: &'static str| {
            let (area, rest) = line.split_once(['\t'])?;
            Some((Area(areas.entry(area).or_insert(area)), rest.split_once(['\t'])?))
        };
        Vec::from_iter(text(Set::Towns).lines().filter_map(fields))
    };
    let (listed, further) = rayon::join(|| Vec::from_iter(towns::listed()), further);
    let place = |(town, (area, (corrected, keys))): (towns::Town, (Area, (&str, &'static str)))| {
        let size = corrected.parse().unwrap_or(town.people).into();
        (Place { name: town.name.into(), area, position: Some(town.position), size }, keys)
    };
    listed.into_iter().zip(further).map(place).unzip()
}

fn marked(key: &str) -> (&str, KeyKind) {
    match key.as_bytes() {
        [b'=', ..] => (&key[1..], KeyKind::Code),
        [b'<', ..] => (&key[1..], KeyKind::Part),
        [b'~', ..] => (&key[1..], KeyKind::OtherName),
        [b'^', ..] => (&key[1..], KeyKind::Doubtful),
        [b'?', ..] => (&key[1..], KeyKind::Vague),
        [b'#', system, ..] => (&key[2..], KeyKind::LocalCode(*system)),
        _ => (key, KeyKind::Name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_towns_names_line_up_with_the_table_of_cities() {
        let (places, listed) = (&built_in(Set::Towns).places, Vec::from_iter(towns::listed()));
        assert!(places.len() == listed.len() && unpacked(TOWN_NAMES).lines().count() == listed.len());
        let countries = built_in(Set::Countries);
        for (place, town) in places.iter().zip(listed) {
            let country = countries.place(&countries.find(town.country)[0]);
            assert!(place.area.lies_in(country.area), "{place:?}");
        }
    }
}
