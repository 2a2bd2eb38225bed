//! The countries, US states and US counties that scripts/make_regions.py lists.

use super::gazetteer::{Gazetteer, Match};
use glam::dvec2;
use std::sync::{Arc, LazyLock, OnceLock};

const TABLE_ZST: &[u8] = include_bytes!("../../assets/regions.tsv.zst");

pub const COUNTRIES: &str = "countries";
pub const US_STATES: &str = "us-states";
pub const US_COUNTIES: &str = "us-counties";
pub const SETS: [&str; 3] = [COUNTRIES, US_STATES, US_COUNTIES];

pub fn set(title: &str) -> Option<Arc<Gazetteer>> {
    static READ: [OnceLock<Arc<Gazetteer>>; 3] = [const { OnceLock::new() }; 3];
    let index = SETS.iter().position(|set| set.eq_ignore_ascii_case(title))?;
    Some(READ[index].get_or_init(|| Arc::new(read(SETS[index]))).clone())
}

fn read(title: &str) -> Gazetteer {
    static TABLE: LazyLock<String> = LazyLock::new(|| {
        String::from_utf8(zstd::decode_all(TABLE_ZST).expect("a valid built-in file")).expect("a valid built-in file")
    });
    let (mut gazetteer, mut lesser) = (Gazetteer::new(title), Gazetteer::default());
    for line in TABLE.lines().filter(|line| line.starts_with(title)) {
        let [_, name, lon, lat, keys, lesser_keys] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        let position = lon.parse().ok().zip(lat.parse().ok());
        let found = position.map_or(Match::Group, |(lon, lat)| Match::Region(dvec2(lon, lat)));
        keys.split('|').for_each(|key| gazetteer.add(key, found));
        lesser_keys.split('|').for_each(|key| lesser.add(key, found));
        gazetteer.names.extend(position.map(|_| name.to_owned()));
    }
    gazetteer.fall_back_on(lesser);
    gazetteer
}
