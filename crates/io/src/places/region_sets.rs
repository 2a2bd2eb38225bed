//! The built-in sets of places, as scripts/place_keys.py describes their lists.

use super::area::Area;
use super::gazetteer::{Gazetteer, KeyKind, Keys, Place, Set};
use super::towns::{self, unpacked};
use glam::dvec2;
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
    let set = built_in(if area.depth() == 1 { Set::Countries } else { Set::Provinces });
    set.places.iter().find(|place| place.area == area).map_or(area.0, |place| &place.name)
}

fn read(set: Set) -> Gazetteer {
    static TEXTS: [OnceLock<String>; 6] = [const { OnceLock::new() }; 6];
    let lines = TEXTS[set as usize].get_or_init(|| unpacked(LISTS[set as usize])).lines();
    let (places, keys): (Vec<Place>, Vec<&str>) = match set {
        Set::Towns => lines.zip(towns::listed()).filter_map(town).unzip(),
        _ => lines.filter_map(region).unzip(),
    };
    let names = Vec::from_iter(places.iter().filter(|_| set >= Set::Towns).map(|place| place.name.clone()));
    let keys_of = |place: usize| -> Keys {
        let listed = keys[place].split_terminator('|').map(marked);
        names.get(place).map(|name| (&**name, KeyKind::Name)).into_iter().chain(listed).collect()
    };
    Gazetteer::new(set, TITLES[set as usize].to_owned(), places, keys_of)
}

fn region(line: &'static str) -> Option<(Place, &'static str)> {
    let mut fields = line.split('\t');
    let (name, area) = (fields.next()?.into(), Area(fields.next()?));
    let position = fields.next()?.parse().ok().zip(fields.next()?.parse().ok()).map(|(lon, lat)| dvec2(lon, lat));
    Some((Place { name, area, position, size: 0.0 }, fields.next()?))
}

fn town((line, town): (&'static str, towns::Town)) -> Option<(Place, &'static str)> {
    let (area, rest) = line.split_once('\t')?;
    let (corrected, keys) = rest.split_once('\t')?;
    let (name, position) = (town.name.into(), Some(town.position));
    Some((Place { name, area: Area(area), position, size: corrected.parse().unwrap_or(town.people).into() }, keys))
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
