//! A column of codes and a column of names that stand for the same places.

use super::census::Census;
use super::placed_keys::{Outcome, Remark};
use super::reading::Reading;
use crate::parse::number::is_missing;
use crate::places::{Candidate, Match, Set, keys};
use roundel_core::text::nearest_name;
use rustc_hash::FxHashSet;

/// With this share of its names known, a column's other names are not merely in another language.
const WELL_KNOWN: f64 = 0.8;

pub struct Partners<'a> {
    pub codes: &'a Reading,
    pub names: &'a Reading,
    census: &'a Census,
    /// The forms of the names whose codes match nothing either, such as `District 0`.
    foreign_forms: FxHashSet<String>,
}

impl<'a> Partners<'a> {
    /// Of the other readings, the one that agrees with this in most rows.
    pub fn find(census: &'a Census, chosen: &'a Reading, others: impl Iterator<Item = &'a Reading>) -> Option<Self> {
        let holds_codes = |reading: &Reading| census.column(reading.column).holds_codes();
        let may_pair = |other: &&Reading| other.set() == chosen.set() && holds_codes(other) != holds_codes(chosen);
        let pair = |other: &'a Reading| {
            let (codes, names) = if holds_codes(chosen) { (chosen, other) } else { (other, chosen) };
            let partners = Self { codes, names, census, foreign_forms: FxHashSet::default() };
            let is_tried =
                |entry: &usize| [codes, names].iter().all(|it| !it.key(census, *entry).lookup.candidates.is_empty());
            let agreed = (0..census.len()).filter(|entry| partners.agreed(*entry).is_some()).count();
            let is_paired = agreed > 0 && 2 * agreed >= (0..census.len()).filter(is_tried).count();
            // A file's column of states has every feature that its column of counties has.
            let are_alike = chosen.set() != Set::File
                || 2 * names.matched_keys.min(codes.matched_keys) >= names.matched_keys.max(codes.matched_keys);
            (is_paired && are_alike).then_some((agreed, partners))
        };
        let (_, mut partners) =
            others.filter(may_pair).filter_map(pair).min_by_key(|(agreed, _)| std::cmp::Reverse(*agreed))?;
        let is_lost = |entry: &usize| {
            [partners.codes, partners.names].iter().all(|it| it.matches.found[*entry] == Match::Nothing)
        };
        let forms = (0..census.len()).filter(is_lost).filter_map(|entry| numbered_form(partners.name(entry)));
        partners.foreign_forms = forms.collect();
        Some(partners)
    }

    fn name(&self, entry: usize) -> &str {
        self.census.column(self.names.column).get(entry)
    }

    /// A place that both may mean.
    fn agreed(&self, entry: usize) -> Option<Outcome> {
        let [of_code, of_name] = [self.codes, self.names].map(|it| it.key(self.census, entry).lookup);
        // Whether BRN is ISO's or the IOC's has been settled by its column.
        let settled = Vec::from_iter(self.codes.matches.found[entry].candidate());
        let of_code =
            if self.codes.set() == Set::Countries && !settled.is_empty() { &settled } else { &of_code.candidates };
        let chosen = [self.codes, self.names].into_iter().filter_map(|it| it.matches.found[entry].candidate());
        let position = |place: u32| self.names.gazetteer.places[place as usize].position;
        let common = |place: u32| {
            let is_there = |candidate: &&Candidate| position(candidate.place) == position(place);
            let name = of_code.iter().find(is_there).and(of_name.candidates.iter().find(is_there))?;
            Some(Candidate { place, kind: name.kind })
        };
        let found = chosen.chain(of_name.candidates.iter().copied()).find_map(|candidate| common(candidate.place))?;
        Some(if self.names.gazetteer.place(&found).position.is_some() {
            Outcome::Placed(found, None)
        } else {
            Outcome::Group
        })
    }

    pub fn outcome(&self, entry: usize) -> Outcome {
        let [by_code, by_name] = [self.codes, self.names].map(|it| Outcome::of(it, self.census, entry));
        match (self.agreed(entry), by_code, by_name) {
            (Some(agreed), ..) => agreed,
            (_, Outcome::Placed(..), Outcome::Placed(place, _)) => Outcome::Placed(place, Some(Remark::AgainstCode)),
            (_, Outcome::Placed(..), Outcome::Group) => Outcome::Group,
            (_, Outcome::Placed(place, _), _) if self.is_unlike(entry, &self.names.gazetteer.place(&place).name) => {
                let is_foreign = numbered_form(self.name(entry)).is_some_and(|form| self.foreign_forms.contains(&form));
                if is_foreign { Outcome::NotOfItsCode } else { Outcome::Placed(place, Some(Remark::AgainstName)) }
            }
            (_, Outcome::Placed(..) | Outcome::Group, Outcome::Blank | Outcome::Several | Outcome::Unknown) => by_code,
            (_, _, Outcome::Blank) => by_code,
            _ => by_name,
        }
    }

    /// Whether the row's name, which matches nothing, is no misspelling or other form of that place's.
    fn is_unlike(&self, entry: usize, known: &str) -> bool {
        let name = self.name(entry);
        let words = |text: &str| {
            Vec::from_iter(text.split([' ', ',', '-']).map(keys::normalised).filter(|word| word.len() > 3))
        };
        let shares_a_word = || words(name).iter().any(|word| words(known).contains(word));
        self.names.share() >= WELL_KNOWN
            && !is_missing(name)
            && nearest_name(name, [known]).is_none()
            && !shares_a_word()
    }
}

/// With one 0 for its number, if it has one.
fn numbered_form(name: &str) -> Option<String> {
    let mut form = Vec::from_iter(name.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }));
    form.dedup();
    form.contains(&'0').then(|| form.into_iter().collect())
}
