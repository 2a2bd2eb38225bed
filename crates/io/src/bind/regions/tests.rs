//! Random tables of the built-in places, whose true places are known.

use super::choice::find_regions;
use super::placed_keys::{Outcome, Remark};
use crate::bind::column_spec::ColumnSpec;
use crate::columns::{FileSet, InputTable};
use crate::places::region_sets::{SETS, built_in, name_of};
use crate::places::{Place, Set};
use crate::table::{Column, Hints, Opening};
use roundel_core::geo::metres_between;
use roundel_core::progress::Progress;
use roundel_core::spelling::Spelling;

/// Two towns of one name that are this near count as one.
const SAME_M: f64 = 15_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Name,
    /// `DE-BY`.
    Code,
    /// `BY`.
    BareCode,
}

fn key(set: Set, place: &Place, form: Form) -> String {
    let path = Vec::from_iter(place.area.0.split_terminator('/'));
    match (set, form) {
        (Set::UsCounties, _) => place.name.rsplit_once(',').unwrap().0.to_owned(),
        (Set::Provinces, Form::Code) => format!("{}-{}", path[0], path[path.len() - 1]),
        (Set::Provinces | Set::UsStates, Form::BareCode) => path[path.len() - 1].to_owned(),
        _ => place.name.to_string(),
    }
}

/// From one country and level, or from anywhere.
fn subset(set: Set, rng: &mut fastrand::Rng) -> Vec<&'static Place> {
    let is_listed = |place: &&Place| place.position.is_some() && (set != Set::Provinces || place.area.depth() > 1);
    let all = Vec::from_iter(built_in(set).places.iter().filter(is_listed));
    let (first, depth) =
        (all[rng.usize(..all.len())], if matches!(set, Set::Towns | Set::UsCounties) { rng.usize(..3) } else { 1 });
    let is_beside = |place: &&Place| {
        let is_of_level = set != Set::Provinces || place.area.depth() == first.area.depth();
        set == Set::Countries || is_of_level && place.area.lies_in(first.area.at_depth(depth))
    };
    let count = rng.usize(3..30);
    rng.choose_multiple(all.into_iter().filter(is_beside), count)
}

/// How many of the places were placed, or `None` if the table was refused. Adds those that lie elsewhere to `wrong`.
fn check(
    set: Set,
    places: &[&Place],
    form: Form,
    heading: &str,
    has_second: bool,
    wrong: &mut Vec<String>,
) -> Option<usize> {
    let keys = Vec::from_iter(places.iter().map(|place| key(set, place, form)));
    let mut columns = vec![(heading.to_owned(), Column::Texts(keys.clone().into()))];
    let mut spec = ColumnSpec::default();
    if has_second {
        let (name, depth) = if set == Set::UsCounties { ("state", 2) } else { ("country", 1) };
        let areas = places.iter().map(|place| name_of(place.area.at_depth(depth)).to_owned());
        columns.push((name.to_owned(), Column::Texts(areas.collect())));
        spec.position.region = Some(format!("{name},{heading}"));
    }
    let table = InputTable::streamed(FileSet::in_memory(columns, &Opening::default(), &Hints::default()).unwrap());
    let context = format!("{set:?} under {heading:?}, {has_second}: {keys:?}");
    let regions = match find_regions(&table, &spec, &Progress::default()) {
        Ok(found) => found?,
        Err(refusal) => {
            assert!(Spelling::Command.spell(&refusal.to_string()).contains(" --"), "{refusal}: {context}");
            return None;
        }
    };
    let mut placed = 0;
    for (index, found) in (0..).zip(&regions.keys) {
        let Outcome::Placed(_, remark) = found.outcome else { continue };
        let meant = places.iter().zip(&keys).filter(|(_, key)| *key == regions.name(index)).map(|(place, _)| place);
        let is_right = |meant: &&Place| {
            let found = regions.place(index).unwrap();
            let is_same_area = set <= Set::Provinces && found.area.may_lie_in(meant.area) && found.area.depth() > 0;
            let is_the_largest = remark == Some(Remark::Largest) && found.size >= 5.0 * meant.size;
            is_same_area || is_the_largest || metres_between(found.position.unwrap(), meant.position.unwrap()) <= SAME_M
        };
        if !meant.into_iter().any(is_right) {
            wrong.push(format!("{:?} is at {:?}; {context}", regions.name(index), regions.place(index)));
        }
        placed += 1;
    }
    Some(placed)
}

#[test]
fn a_random_subset_of_any_set_is_placed_rightly_or_refused() {
    let rounds = std::env::var("ROUNDEL_TEST_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    let (mut rng, mut wrong) = (fastrand::Rng::with_seed(24), Vec::new());
    for (set, own_heading) in SETS.into_iter().zip(["country", "state", "province", "county", "city", "zip"]) {
        let (mut all, mut placed) = (0, 0);
        for _ in 0..rounds {
            let (places, form) =
                (subset(set, &mut rng), [Form::Name, Form::Name, Form::Code, Form::BareCode][rng.usize(..4)]);
            let has_second = set > Set::UsStates && rng.bool();
            // Nothing tells bare numbers or letters from those of countries or states, but their heading.
            let needs_heading = set == Set::UsZips || form == Form::BareCode && !has_second;
            let heading = if needs_heading || rng.bool() { own_heading } else { "k" };
            all += places.len();
            placed += check(set, &places, form, heading, has_second, &mut wrong).unwrap_or(0);
        }
        assert!(10 * placed > 7 * all, "only {placed} of {all} in {set:?}");
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
