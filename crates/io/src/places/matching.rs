//! Chooses among the places that each key of a column may mean, by what the other keys show.

use super::area::Area;
use super::gazetteer::{Candidate, Gazetteer, KeyKind, Place, Set};
use super::keys::is_code;
use super::local_codes::{self, Level, Reliance};
use super::lookup::{Lookup, look_up};
use super::region_sets::built_in;
use rayon::prelude::*;
use roundel_core::geo::metres_between;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// This many keys that mean one place each show where the others lie.
const LEAST_WITNESSES: usize = 3;
/// With this many, a few may lie elsewhere.
const MANY_WITNESSES: usize = 10;
const MOST: f64 = 0.9;
/// A town with fewer people, in a table of another country's towns, is likely the namesake of one that is not listed.
const LEAST_PEOPLE_ABROAD: f64 = 100_000.0;
/// The largest town of a name is meant if it has this many times the people of the next.
const LARGEST_TIMES: f64 = 5.0;
/// With this many towns that mean one place each, a table shows how large its towns are.
const LEAST_WITNESSES_OF_SIZE: usize = 50;
/// Towns of one name that are nearer than this are one town and its centre.
const ONE_TOWN_M: f64 = 15_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Match {
    Place(Candidate),
    /// One of several, since the other keys lie around it.
    AtHome(Candidate),
    /// One of several, by its size.
    Largest(Candidate),
    /// Of places that have rows of their own.
    Group,
    Several,
    /// A small town, far from all the others.
    Stray,
    Nothing,
}

impl Match {
    pub fn candidate(self) -> Option<Candidate> {
        if let Self::Place(it) | Self::AtHome(it) | Self::Largest(it) = self { Some(it) } else { None }
    }
}

/// A key, and what the rest of its row says of it.
#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub text: &'a str,
    pub lookup: &'a Lookup,
    /// It lies in one of these. If there are none it may lie anywhere.
    pub areas: &'a [Area],
}

pub struct Matches {
    /// One for each key.
    pub found: Vec<Match>,
    /// Where the keys that leave no doubt all lie.
    pub home: Option<Area>,
    pub reliance: Reliance,
}

impl Key<'_> {
    /// Those of its candidates that lie in its areas. A whole code needs no area, and so is held to none.
    pub fn candidates(&self, gazetteer: &Gazetteer) -> impl Iterator<Item = Candidate> {
        let is_within = |candidate: &Candidate| {
            let area = gazetteer.place(candidate).area;
            let is_free = self.areas.is_empty()
                || self.lookup.has_area
                || candidate.kind == KeyKind::Code && gazetteer.set != Set::UsStates;
            is_free || self.areas.iter().any(|around| area.may_lie_in(*around))
        };
        self.lookup.candidates.iter().copied().filter(is_within)
    }
}

/// `level` is what the heading says of a province's level.
pub fn match_keys(gazetteer: &Gazetteer, keys: &[Key], level: Option<Level>) -> Matches {
    let mut lists: Vec<Vec<Candidate>> =
        keys.par_iter().with_min_len(1024).map(|key| key.candidates(gazetteer).collect()).collect();
    let evidence = Evidence::of(gazetteer, &lists);
    let has_area = |index: usize| !keys[index].areas.is_empty() || keys[index].lookup.has_area;
    let texts = Vec::from_iter((0..keys.len()).map(|index| (keys[index].text, has_area(index))));
    let reliance = local_codes::settle(gazetteer, &texts, &mut lists, evidence.home, level);
    let choose = |(index, list): (usize, Vec<Candidate>)| match &list[..] {
        [] if evidence.is_total(&keys[index]) => Match::Group,
        [] => Match::Nothing,
        _ => evidence.choose(list, has_area(index)),
    };
    Matches {
        found: lists.into_par_iter().enumerate().with_min_len(1024).map(choose).collect(),
        home: evidence.home,
        reliance,
    }
}

/// What the keys that mean one place show.
struct Evidence<'a> {
    gazetteer: &'a Gazetteer,
    home: Option<Area>,
    /// The countries that several provinces lie in, unless too many others lie elsewhere.
    countries: Vec<Area>,
    /// The depth that most provinces of a country have.
    depths: FxHashMap<Area, usize>,
    /// The people that 99 in 100 of the towns have at least, if there are enough towns to tell.
    least_people: Option<f64>,
}

impl<'a> Evidence<'a> {
    fn of(gazetteer: &'a Gazetteer, lists: &[Vec<Candidate>]) -> Self {
        let place = |index: &u32| &gazetteer.places[*index as usize];
        let (mut witnesses, mut sole) = (Vec::new(), Vec::new());
        for list in lists.iter().filter(|list| list.iter().any(|it| it.kind < KeyKind::Doubtful)) {
            let first = list[0].place;
            let is_beside = |it: &Candidate| gazetteer.place(it).area.country() == place(&first).area.country();
            if list.len() == 1 || gazetteer.set == Set::Provinces && list.iter().all(is_beside) {
                witnesses.extend(place(&first).position.map(|_| first));
                sole.extend((list.len() == 1 && gazetteer.set == Set::Provinces).then(|| place(&first).area));
            }
        }
        witnesses.sort_unstable();
        witnesses.dedup();
        let by_country = counts(witnesses.iter().map(|index| place(index).area.country()));
        let is_most = |count: usize| witnesses.len() >= MANY_WITNESSES && count as f64 >= MOST * witnesses.len() as f64;
        let main = by_country.iter().find(|(_, count)| is_most(**count)).map(|(country, _)| *country);
        let is_stray = |index: &u32| {
            let is_small = gazetteer.set == Set::Towns && place(index).size < LEAST_PEOPLE_ABROAD;
            is_small && main.is_some_and(|main| !place(index).area.lies_in(main))
        };
        let areas = Vec::from_iter(witnesses.iter().filter(|index| !is_stray(index)).map(|index| place(index).area));
        let deepest = match gazetteer.set {
            Set::Provinces | Set::UsZips => 1,
            Set::UsCounties | Set::Towns => 2,
            _ => 0,
        };
        let around = (1..=deepest).rev().filter_map(|depth| Some(areas.first()?.at_depth(depth)));
        let home =
            around.filter(|_| areas.len() >= LEAST_WITNESSES).find(|home| areas.iter().all(|it| it.lies_in(*home)));
        let mut countries = Vec::from_iter(main);
        if by_country.values().all(|count| *count >= LEAST_WITNESSES) {
            countries = by_country.into_keys().collect();
        }
        let (of_country, of_depth) =
            (counts(sole.iter().map(|area| area.country())), counts(sole.iter().map(|it| (it.country(), it.depth()))));
        let usual = of_depth.into_iter().filter(|((country, _), count)| 3 * count > 2 * of_country[country]);
        let mut people = Vec::from_iter(witnesses.iter().map(|index| place(index).size));
        let least_people = (people.len() >= LEAST_WITNESSES_OF_SIZE)
            .then(|| *people.select_nth_unstable_by(witnesses.len() / 100, f64::total_cmp).1);
        Self { gazetteer, home, countries, depths: usual.map(|(pair, _)| pair).collect(), least_people }
    }

    /// Whether a key that is no town or province is their total, as "Total" or their country's name is.
    fn is_total(&self, key: &Key) -> bool {
        let countries = || built_in(Set::Countries);
        let is_around = |candidate: &Candidate| {
            let (area, mut inner) = (countries().place(candidate).area, key.areas.iter().chain(&self.home));
            area.depth() == 0 || inner.any(|inner| inner.lies_in(area))
        };
        let is_wanted = matches!(self.gazetteer.set, Set::Provinces | Set::Towns) && !is_code(key.text);
        is_wanted && look_up(countries(), key.text).candidates.iter().any(is_around)
    }

    fn choose(&self, mut list: Vec<Candidate>, has_area: bool) -> Match {
        let (gazetteer, count) = (self.gazetteer, list.len());
        let area = |candidate: &Candidate| gazetteer.place(candidate).area;
        let is_at_home = self.home.is_some_and(|home| narrow(&mut list, |it| area(it).lies_in(home)));
        let is_by_home = list.len() < count;
        let is_in_country = match gazetteer.set {
            Set::Provinces => narrow(&mut list, |it| self.countries.contains(&area(it).country())),
            Set::Towns => self.home.is_some_and(|home| narrow(&mut list, |it| area(it).lies_in(home.country()))),
            _ => false,
        };
        let found = match gazetteer.set {
            Set::Towns => self.town(list),
            Set::File => list.into_iter().min_by(|a, b| self.larger_first(a, b)).map_or(Match::Nothing, Match::Place),
            _ => self.region(list, has_area || is_at_home || is_in_country),
        };
        let is_abroad = gazetteer.set == Set::Towns && self.home.is_some() && !has_area && !is_in_country;
        match found.candidate() {
            Some(town) if is_abroad && gazetteer.place(&town).size < LEAST_PEOPLE_ABROAD => Match::Stray,
            Some(place) if is_by_home && found == Match::Place(place) => Match::AtHome(place),
            _ => found,
        }
    }

    fn larger_first(&self, a: &Candidate, b: &Candidate) -> std::cmp::Ordering {
        let (first, second) = (self.gazetteer.place(a), self.gazetteer.place(b));
        let by_kind = if self.gazetteer.set == Set::File { a.kind.cmp(&b.kind) } else { std::cmp::Ordering::Equal };
        by_kind.then(second.size.total_cmp(&first.size))
    }

    fn region(&self, mut list: Vec<Candidate>, is_country_known: bool) -> Match {
        let place = |candidate: &Candidate| self.gazetteer.place(candidate);
        let countries = BTreeSet::from_iter(list.iter().map(|it| place(it).area.country()));
        let is_vague = list.iter().all(|it| it.kind == KeyKind::Vague) && !is_country_known;
        if self.gazetteer.set == Set::Provinces && (countries.len() > 1 || is_vague) {
            return Match::Several;
        }
        narrow(&mut list, |it| self.depths.get(&place(it).area.country()) == Some(&place(it).area.depth()));
        narrow(&mut list, |it| it.kind <= KeyKind::Part);
        // Of a region and its province of the same name, the region.
        list.sort_by_key(|it| place(it).area.depth());
        let first = place(&list[0]);
        let is_part = |other: &Place| {
            self.gazetteer.set == Set::Provinces && other.area != first.area && other.area.lies_in(first.area)
        };
        match first.position {
            position if list.iter().map(place).any(|it| it.position != position && !is_part(it)) => Match::Several,
            Some(_) => Match::Place(list[0]),
            None => Match::Group,
        }
    }

    fn town(&self, mut list: Vec<Candidate>) -> Match {
        let place = |candidate: &Candidate| self.gazetteer.place(candidate);
        list.sort_by(|a, b| self.larger_first(a, b));
        let largest = list[0];
        let is_apart = |other: &&Candidate| {
            let ends = place(other).position.zip(place(&largest).position);
            ends.is_some_and(|(from, to)| metres_between(from, to) > ONE_TOWN_M)
        };
        // Santiago is not Santiago de Cuba, though that is called so too.
        let is_rival = |other: &&Candidate| other.kind == KeyKind::Name || largest.kind != KeyKind::Name;
        let is_outdone = |rival: &Candidate| {
            let (most, people) = (place(&largest).size, place(rival).size);
            let is_out_of_place = self.least_people.is_some_and(|least| most >= least && 2.0 * people < least);
            most >= LARGEST_TIMES * people || is_out_of_place
        };
        match list[1..].iter().filter(is_apart).find(is_rival) {
            None => Match::Place(largest),
            Some(_) if largest.kind == KeyKind::Doubtful => Match::Several,
            Some(next) if is_outdone(next) => Match::Largest(largest),
            Some(_) => Match::Several,
        }
    }
}

/// Keeps those that pass, if any does, and says whether any did.
pub fn narrow<T>(list: &mut Vec<T>, passes: impl Fn(&T) -> bool) -> bool {
    let has_any = list.iter().any(&passes);
    list.retain(|item| !has_any || passes(item));
    has_any
}

fn counts<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> FxHashMap<T, usize> {
    let mut counts = FxHashMap::default();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}
