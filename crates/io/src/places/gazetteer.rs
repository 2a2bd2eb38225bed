//! Places by their codes and names. A key matches exactly, as [`keys`](super::keys) compares them, or not at all.

use super::area::Area;
use super::keys::{normalised, romanised, unordered};
use glam::DVec2;
use rayon::prelude::*;
use roundel_core::text::nearest_name;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::borrow::Cow;
use std::hash::BuildHasher;

/// Among more places than this, the nearest name is looked for only among those that begin alike.
const MANY_PLACES: usize = 4000;
const PLACES_AT_ONCE: usize = 1024;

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
    /// With the hash of its key, in order. Keeping the keys too would double the time that the towns take to load.
    entries: Vec<(u64, Candidate)>,
    /// Where the hashes with each value of their first bits begin.
    starts: Vec<u32>,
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
        let mut entries: Vec<_> =
            (0..places.len()).into_par_iter().step_by(PLACES_AT_ONCE).flat_map_iter(of_places).collect();
        entries.par_sort_unstable_by_key(|(hash, _)| *hash);
        let mut starts = vec![0; entries.len().div_ceil(2).next_power_of_two().max(2) + 1];
        let bins = starts.len() - 1;
        entries.iter().for_each(|(hash, _)| starts[bin_of(*hash, bins) + 1] += 1);
        (0..bins).for_each(|bin| starts[bin + 1] += starts[bin]);
        Self { set, title, places, entries, starts }
    }

    /// The places that have this key, each once for each system of codes.
    pub fn find(&self, key: &str) -> Vec<Candidate> {
        let of_form = |form: &fn(&str) -> String| {
            let wanted = hash(&form(key))?;
            let bin = bin_of(wanted, self.starts.len() - 1);
            let near = &self.entries[self.starts[bin] as usize..self.starts[bin + 1] as usize];
            let found =
                Vec::from_iter(near.iter().filter(|(hash, _)| *hash == wanted).map(|(_, candidate)| *candidate));
            (!found.is_empty()).then_some(found)
        };
        let mut found = forms(self.set).iter().find_map(of_form).unwrap_or_default();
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
        self.entries.chunk_by(|a, b| a.0 == b.0).map(|same| same[0].0)
    }

    /// How many places of a country have a local code of that system.
    pub fn count_with_codes(&self, country: Area, system: u8) -> usize {
        let coded = self.entries.iter().map(|(_, it)| it).filter(|it| it.kind == KeyKind::LocalCode(system));
        let places = FxHashSet::from_iter(coded.filter(|it| self.place(it).area.lies_in(country)).map(|it| it.place));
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

/// Their number is a power of two.
fn bin_of(hash: u64, bins: usize) -> usize {
    (hash >> (u64::BITS - bins.ilog2())) as usize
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
