//! Places by their codes and names. A key matches exactly, as [`keys`](super::keys) compares them, or not at all.

use super::area::Area;
use super::keys::{normalised, romanised, unordered};
use glam::DVec2;
use rayon::prelude::*;
use roundel_core::text::nearest_name;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;
use std::hash::BuildHasher;

/// Among more places than this, the nearest name is looked for only among those that begin alike.
const MANY_PLACES: usize = 4000;
const PLACES_AT_ONCE: usize = 1024;
const END: u32 = u32::MAX;

/// Built-in ones are listed from the coarsest to the finest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Set {
    Countries,
    UsStates,
    Provinces,
    UsCounties,
    Towns,
    UsZips,
    File,
}

#[derive(Debug)]
pub struct Place {
    pub name: Cow<'static, str>,
    /// That of a country or province is itself, and any other's is the least one around it.
    pub area: Area,
    /// `None` for a group of places that have rows of their own, as "World" is.
    pub position: Option<DVec2>,
    /// A town's people, or the size of a file's polygon.
    pub size: f64,
}

/// What a key is to its place, from the surest to the least sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeyKind {
    Name,
    Code,
    /// The name of most of it, as "China, mainland" is.
    Part,
    OtherName,
    /// A former name that is another town's usual one.
    Doubtful,
    /// A name such as "North", which says nothing until the country is known.
    Vague,
    /// A code that holds only within a country or a state, or for the IOC, with a letter for its system.
    LocalCode(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    pub place: u32,
    pub kind: KeyKind,
}

pub type AddKey<'a> = dyn FnMut(&str, KeyKind) + 'a;

#[derive(Debug)]
pub struct Gazetteer {
    pub set: Set,
    /// As `regions` gives it.
    pub title: String,
    pub places: Vec<Place>,
    /// The last entry of each key, by its hash. Keeping the keys too would double the time that the towns take to load.
    last: FxHashMap<u64, u32>,
    /// Each with the entry before it.
    entries: Vec<(Candidate, u32)>,
}

impl Gazetteer {
    /// `keys_of` adds the keys of a place, which comes with its index.
    pub fn new(
        set: Set,
        title: String,
        places: Vec<Place>,
        keys_of: impl Fn(usize, &Place, &mut AddKey) + Sync,
    ) -> Self {
        let of_places = |first: usize| {
            let mut hashed = Vec::new();
            for (index, place) in places.iter().enumerate().skip(first).take(PLACES_AT_ONCE) {
                keys_of(index, place, &mut |key, kind| {
                    let mut hashes = forms(set).iter().filter_map(|form| hash(&form(key)));
                    let Some(exact) = hashes.next() else { return };
                    let lesser = if kind == KeyKind::Part { kind } else { kind.max(KeyKind::OtherName) };
                    let all =
                        [(exact, kind)].into_iter().chain(hashes.filter(|it| *it != exact).map(|it| (it, lesser)));
                    hashed.extend(all.map(|(hash, kind)| (hash, Candidate { place: index as u32, kind })));
                });
            }
            hashed
        };
        let hashed: Vec<Vec<_>> = (0..places.len()).into_par_iter().step_by(PLACES_AT_ONCE).map(of_places).collect();
        let count = hashed.iter().map(Vec::len).sum();
        let (mut last, mut entries) =
            (FxHashMap::with_capacity_and_hasher(count, FxBuildHasher), Vec::with_capacity(count));
        for (hash, candidate) in hashed.into_iter().flatten() {
            entries.push((candidate, last.insert(hash, entries.len() as u32).unwrap_or(END)));
        }
        Self { set, title, places, last, entries }
    }

    /// The places that have this key, each once for each system of codes.
    pub fn find(&self, key: &str) -> Vec<Candidate> {
        let last = forms(self.set).iter().find_map(|form| self.last.get(&hash(&form(key))?));
        let entry = |index: &u32| self.entries.get(*index as usize);
        let entries = std::iter::successors(last.and_then(entry), |(_, before)| entry(before));
        let mut found: Vec<Candidate> = entries.map(|(candidate, _)| *candidate).collect();
        found.sort_unstable();
        found.dedup_by(|later, first| later == first || later.place == first.place && first.kind < KeyKind::Vague);
        // GN is Guinea, though it is also how another country's name sounds.
        if self.set == Set::Countries && found.iter().any(|candidate| candidate.kind < KeyKind::OtherName) {
            found.retain(|candidate| candidate.kind != KeyKind::OtherName);
        }
        found
    }

    pub fn place(&self, candidate: &Candidate) -> &Place {
        &self.places[candidate.place as usize]
    }

    /// Those of all its keys.
    pub fn hashes(&self) -> impl Iterator<Item = u64> {
        self.last.keys().copied()
    }

    /// How many places of a country have a local code of that system.
    pub fn count_with_codes(&self, country: Area, system: u8) -> usize {
        let coded = self.entries.iter().filter(|(candidate, _)| candidate.kind == KeyKind::LocalCode(system));
        let mut places =
            Vec::from_iter(coded.filter(|(it, _)| self.place(it).area.lies_in(country)).map(|(it, _)| it.place));
        places.dedup();
        places.len()
    }

    /// The name of a place within an area that is most like a key, if any is close.
    pub fn nearest_name(&self, key: &str, area: Area) -> Option<&str> {
        let initial = |name: &str| name.bytes().next().map(|byte| byte.to_ascii_lowercase());
        let is_alike = |name: &&str| initial(name) == initial(key) && name.len().abs_diff(key.len()) <= 3;
        let places = self.places.iter().filter(|place| place.position.is_some() && self.set != Set::UsZips);
        let names = places.filter(|place| place.area.may_lie_in(area)).map(|place| &*place.name);
        nearest_name(key, names.filter(|name| self.places.len() <= MANY_PLACES || is_alike(name)))
    }
}

/// The forms in which a set's keys are compared, in the order that they are tried.
fn forms(set: Set) -> &'static [fn(&str) -> String] {
    match set {
        Set::Countries => &[normalised, romanised, unordered],
        Set::Provinces => &[normalised, unordered],
        Set::File => &[normalised, romanised],
        _ => &[normalised],
    }
}

/// Of a key that is in one of its forms. `None` if nothing is left of it.
pub fn hash(form: &str) -> Option<u64> {
    (!form.is_empty()).then(|| FxBuildHasher.hash_one(form))
}
