//! The promises of merging for means and extremes, checked by brute force.

use super::kmeans::Groups;
use super::merger::Merger;
use super::tests::{Given, awkward_sets, clustered, rules};
use super::*;
use crate::choices::Aggregate;
use crate::index::{Store, Sum, Tree};
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use glam::{DVec2, dvec2};
use std::sync::Arc;

const AGGREGATES: [Aggregate; 3] = [Aggregate::Mean, Aggregate::Max, Aggregate::Min];
const MAX_VALUE: f64 = 400.0;

#[derive(Debug, PartialEq)]
struct Found {
    center: DVec2,
    value: f64,
    count: u64,
    rows: Vec<usize>,
}

/// With both signs, zeros, many ties, and a whole number of originals in place of `per`.
fn signed(given: Vec<Given>) -> Vec<Given> {
    given.into_iter().map(|(position, value, per)| (position, value.round().min(900.0) - 3.0, per.floor())).collect()
}

fn signed_rules() -> Rules {
    let mut rules = rules(MAX_VALUE, true);
    rules.scale.draws_zero = true;
    rules
}

fn tree(given: &[Given], order: impl Iterator<Item = usize>, aggregate: Aggregate) -> Tree {
    let row = |id: usize| Row { position: given[id].0, value: given[id].1, id: id as u32, combination: 0 };
    let extras = Extras { count: given.iter().map(|row| row.2).collect(), aggregate, ..Extras::default() };
    Tree::new(order.map(row).collect(), Arc::new(Store { extras, ..Store::default() }))
}

fn listed(merged: &Merged, tree: &Tree) -> Vec<Found> {
    let found = |sum: &Sum| Found { center: sum.center(), value: sum.value(), count: sum.count, rows: Vec::new() };
    let mut found: Vec<Found> = merged.sums.iter().map(found).collect();
    merged.members(tree, |_| true, |symbol, row| found[symbol].rows.push(row.id as usize));
    found.iter_mut().for_each(|symbol| symbol.rows.sort());
    found.sort_by_key(|symbol| symbol.rows[0]);
    found
}

fn whole(tree: &Tree) -> Merged {
    Merger::default().merge(tree, &signed_rules(), Rect::around(DVec2::ZERO, 1e5), &|| false)
}

fn radius(value: f64) -> f64 {
    (20.0 * (value.abs() / MAX_VALUE).sqrt()).max(0.6)
}

fn assert_disjoint_and_conserved(given: &[Given], found: &[Found], aggregate: Aggregate) {
    for (index, symbol) in found.iter().enumerate() {
        for other in &found[..index] {
            assert!(symbol.center.distance(other.center) > radius(symbol.value) + radius(other.value) + 0.8 - 1e-9);
        }
        let rows = || symbol.rows.iter().map(|row| given[*row]);
        let count: f64 = rows().map(|row| row.2).sum();
        assert_eq!(symbol.count as f64, count);
        if aggregate == Aggregate::Mean {
            assert!((symbol.value - rows().map(|row| row.1 * row.2).sum::<f64>() / count).abs() < 1e-9);
            assert!(symbol.center.distance(rows().map(|row| row.0 * row.2).sum::<DVec2>() / count) < 1e-9);
        } else {
            let extreme = rows().map(|row| row.1).reduce(if aggregate == Aggregate::Max { f64::max } else { f64::min });
            assert_eq!(Some(symbol.value), extreme);
            assert!(rows().any(|row| row.0 == symbol.center && row.1 == symbol.value));
        }
    }
    let mut all: Vec<usize> = found.iter().flat_map(|symbol| symbol.rows.clone()).collect();
    all.sort();
    assert!(all.into_iter().eq(0..given.len()));
}

/// Any part of a group is centred within its bounds, and is no larger than its largest row.
fn could_have_met(given: &[Given], rows: &[usize]) -> bool {
    let mut groups: Vec<(Rect, f64)> = Vec::new();
    for row in rows {
        let (mut bounds, mut reach) = (Rect::around(given[*row].0, 0.0), radius(given[*row].1));
        while let Some(near) = groups.iter().position(|other| other.0.gap_to(bounds) < other.1 + reach + 1.8) {
            let other = groups.swap_remove(near);
            (bounds, reach) = (bounds.union(other.0), reach.max(other.1));
        }
        groups.push((bounds, reach));
    }
    groups.len() == 1
}

#[test]
fn each_aggregate_is_disjoint_conserved_needed_and_repeatable() {
    for given in (20..23).map(|seed| clustered(seed, 1500, 900.0)).chain(awkward_sets()).map(signed) {
        for aggregate in AGGREGATES {
            let forward = tree(&given, 0..given.len(), aggregate);
            let found = listed(&whole(&forward), &forward);
            assert_disjoint_and_conserved(&given, &found, aggregate);
            assert!(found.iter().all(|symbol| could_have_met(&given, &symbol.rows)));
            let backward = tree(&given, (0..given.len()).rev(), aggregate);
            assert_eq!(listed(&whole(&backward), &backward), found);
        }
    }
}

#[test]
fn kmeans_groups_show_each_aggregate() {
    let given = signed(clustered(24, 2000, 900.0));
    for aggregate in AGGREGATES {
        let tree = tree(&given, 0..given.len(), aggregate);
        let found = listed(&Groups::new(&tree, Groups::cell_side(tree.bounds()), 12).merged(&signed_rules()), &tree);
        assert!((10..=12).contains(&found.len()));
        assert_disjoint_and_conserved(&given, &found, aggregate);
    }
}

#[test]
fn a_view_of_each_aggregate_shows_its_part_of_the_whole() {
    let (given, rules) = (signed(clustered(25, 40_000, 4000.0)), signed_rules());
    let mut rng = fastrand::Rng::with_seed(26);
    for aggregate in AGGREGATES {
        let tree = tree(&given, 0..given.len(), aggregate);
        let whole = whole(&tree);
        for _ in 0..8 {
            let view = Rect::around((dvec2(rng.f64(), rng.f64()) - 0.5) * 3000.0, 200.0);
            let in_view = |merged: &Merged| {
                let seen = merged.sums.iter().filter(|sum| rules.touches(sum, view));
                let mut seen: Vec<_> = seen.map(|sum| (sum.center().to_array(), sum.value(), sum.count)).collect();
                seen.sort_by(|a, b| a.partial_cmp(b).unwrap());
                seen
            };
            let part = Merger::default().merge(&tree, &rules, view, &|| false);
            assert!(part.sums.len() < whole.sums.len());
            assert_eq!(in_view(&part), in_view(&whole), "{aggregate:?} in {view:?}");
        }
    }
}
