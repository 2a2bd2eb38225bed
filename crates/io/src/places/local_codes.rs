//! Codes such as `BY` or `11`, which mean nothing alone. The whole column shows which country and system they are of.

use super::area::Area;
use super::gazetteer::{Candidate, Gazetteer, KeyKind, Set};
use super::keys;
use std::collections::{BTreeMap, BTreeSet};

/// Of the IOC's codes, these were once ISO's for other countries.
const FORMER_ISO_CODES: [&str; 2] = ["ANT", "BUR"];
/// A column is of the IOC's codes if one in this many can be nothing else.
const OLYMPIC_ONE_IN: usize = 10;
/// Keys that are this share of a country's codes, and not very few, are not so by chance.
const NEARLY_ALL: f64 = 0.7;
const LEAST_CODES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Upper,
    Lower,
}

/// How far a column's matches rest on such codes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reliance {
    /// Hardly, or the codes leave no doubt.
    None,
    /// The keys may well be something else that fits by chance.
    Letters,
    Numbers,
}

/// A country, and the letter for one of its systems of codes.
type System = (Area, u8);

/// Drops the candidates by codes of other systems than the column's. Each key comes with whether its row has an area.
pub fn settle(
    gazetteer: &Gazetteer,
    keys: &[(&str, bool)],
    lists: &mut [Vec<Candidate>],
    home: Option<Area>,
    level: Option<Level>,
) -> Reliance {
    match gazetteer.set {
        Set::Countries => return settle_olympic(keys, lists),
        Set::Provinces => return settle_provinces(gazetteer, keys, lists, home, level),
        // A county's number needs its state.
        _ => lists.iter_mut().zip(keys).for_each(|(list, (_, has_area))| list.retain(|it| *has_area || !is_local(it))),
    }
    Reliance::None
}

fn is_local(candidate: &Candidate) -> bool {
    matches!(candidate.kind, KeyKind::LocalCode(_))
}

/// BRN is Brunei to ISO, and Bahrain to the IOC.
fn settle_olympic(keys: &[(&str, bool)], lists: &mut [Vec<Candidate>]) -> Reliance {
    let is_former = |key: &str| FORMER_ISO_CODES.iter().any(|code| code.eq_ignore_ascii_case(key.trim()));
    let [mut all, mut olympic, mut unknown]: [BTreeSet<&&str>; 3] = Default::default();
    for ((key, _), list) in keys.iter().zip(&*lists).filter(|((key, _), _)| !key.is_empty()) {
        all.insert(key);
        olympic.extend((!list.is_empty() && list.iter().all(is_local) && !is_former(key)).then_some(key));
        unknown.extend(list.is_empty().then_some(key));
    }
    let is_olympic = !olympic.is_empty() && olympic.len() * OLYMPIC_ONE_IN >= all.len();
    for ((key, _), list) in keys.iter().zip(lists) {
        if list.iter().any(is_local) && (list.len() > 1 || is_former(key)) {
            list.retain(|candidate| is_local(candidate) == is_olympic);
        }
    }
    // Those of airports and of cities are much like them.
    if is_olympic && unknown.len() * OLYMPIC_ONE_IN > all.len() { Reliance::Letters } else { Reliance::None }
}

fn settle_provinces(
    gazetteer: &Gazetteer,
    keys: &[(&str, bool)],
    lists: &mut [Vec<Candidate>],
    home: Option<Area>,
    level: Option<Level>,
) -> Reliance {
    let system_of = |candidate: &Candidate| match candidate.kind {
        KeyKind::LocalCode(letter) => Some((gazetteer.place(candidate).area.country(), letter)),
        _ => None,
    };
    let mut places: BTreeMap<System, BTreeSet<u32>> = BTreeMap::new();
    for candidate in lists.iter().flatten() {
        let system = system_of(candidate).filter(|(country, _)| home.is_none_or(|home| *country == home));
        system.into_iter().for_each(|system| _ = places.entry(system).or_default().insert(candidate.place));
    }
    let coverage = |(country, letter): System| {
        places[&(country, letter)].len() as f64 / gazetteer.count_with_codes(country, letter) as f64
    };
    let distinct = BTreeSet::from_iter(keys.iter().map(|(key, _)| *key).filter(|key| !key.is_empty()));
    let numbers = BTreeSet::from_iter(distinct.iter().filter_map(|key| keys::number(key)));
    // 1 to 26 are Switzerland's cantons, and almost anything else. So are A to K for Lesotho.
    let is_counting = numbers.len() == distinct.len()
        && numbers.last().is_some_and(|last| *last as usize <= numbers.len() + 2)
        || distinct.iter().all(|key| key.len() == 1);
    let is_one_country =
        places.keys().all(|(country, _)| Some(country) == places.keys().next().map(|(first, _)| first));
    let most = places.values().map(BTreeSet::len).max().unwrap_or(0);
    let coverages =
        BTreeMap::from_iter(places.iter().filter(|(_, own)| own.len() == most).map(|(it, _)| (*it, coverage(*it))));
    let is_whole = |system: System| match coverages.get(&system) {
        Some(coverage) if is_one_country => *coverage >= NEARLY_ALL,
        Some(coverage) => *coverage == 1.0 && !is_counting,
        None => false,
    };
    let has_level = |system: System| {
        let is_upper = places[&system].iter().all(|place| gazetteer.places[*place as usize].area.depth() == 2);
        is_one_country && level == Some(if is_upper { Level::Upper } else { Level::Lower })
    };
    let merits = BTreeMap::from_iter(places.iter().map(|(it, own)| (*it, (own.len(), is_whole(*it), has_level(*it)))));
    let best = merits.values().max().copied();
    let mut relying = 0;
    for ((key, has_area), list) in keys.iter().zip(lists.iter_mut()) {
        let merit = |candidate: &Candidate| merits.get(&system_of(candidate)?).copied();
        let wanted = if *has_area { list.iter().filter_map(merit).max() } else { best };
        list.retain(|candidate| !is_local(candidate) || wanted.is_some() && merit(candidate) == wanted);
        if list.iter().any(is_local) && (keys::is_code(key) || list.iter().all(|it| it.kind >= KeyKind::Vague)) {
            list.retain(is_local);
            relying += usize::from(!has_area);
        }
    }
    let is_nearly_all = |(system, coverage): (&System, &f64)| Some(merits[system]) == best && *coverage >= NEARLY_ALL;
    let is_beyond_chance = most >= LEAST_CODES && !is_counting && coverages.iter().any(is_nearly_all);
    match 2 * relying > keys.len() && !is_beyond_chance {
        false => Reliance::None,
        true if numbers.len() == distinct.len() => Reliance::Numbers,
        true => Reliance::Letters,
    }
}
