//! The promises of merging, checked by brute force.

use super::kmeans::Groups;
use super::merger::Merger;
use super::*;
use crate::choices::Scaling;
use crate::index::{Store, Tree};
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use crate::scale::SizeScale;
use glam::{DVec2, dvec2};
use std::sync::Arc;

/// Position in px, value and per.
pub type Given = (DVec2, f64, f64);

#[derive(Clone, Debug, PartialEq)]
struct Found {
    center: DVec2,
    magnitude: f64,
    count: u64,
    rows: Vec<usize>,
}

pub fn rules(max_value: f64, is_rate: bool) -> Rules {
    let scale = SizeScale {
        scaling: Scaling::Area,
        max_radius: 20.0,
        max_value,
        min_radius: 0.6,
        min_value: 0.0,
        breaks: Vec::new(),
        draws_zero: false,
    };
    Rules { scale, times: 1.0, is_additive: !is_rate, shape_reach: 1.0, gap_px: 0.8, zoom: 1.0 }
}

fn tree(given: &[Given], order: impl Iterator<Item = usize>, rules: &Rules) -> Tree {
    let rows =
        order.map(|id| Row { position: given[id].0, value: given[id].1, id: id as u32, combination: 0 }).collect();
    let per = given.iter().map(|row| row.2).filter(|_| !rules.is_additive).collect();
    Tree::new(rows, Arc::new(Store { extras: Extras { per, ..Extras::default() }, ..Store::default() }))
}

fn listed(merged: &Merged, tree: &Tree) -> Vec<Found> {
    let mut found: Vec<Found> = merged
        .sums
        .iter()
        .map(|sum| Found { center: sum.center(), magnitude: sum.magnitude(), count: sum.count, rows: Vec::new() })
        .collect();
    merged.members(tree, |_| true, |symbol, row| found[symbol].rows.push(row.id as usize));
    found.iter_mut().for_each(|symbol| symbol.rows.sort());
    found.sort_by_key(|symbol| symbol.rows[0]);
    found
}

fn merged(given: &[Given], rules: &Rules) -> Vec<Found> {
    let tree = tree(given, 0..given.len(), rules);
    listed(&Merger::default().merge(&tree, rules, Rect::around(DVec2::ZERO, 1e5), &|| false), &tree)
}

/// The first promise that is broken.
fn broken(given: &[Given], found: &[Found], rules: &Rules) -> Option<&'static str> {
    let radius = |magnitude: f64| {
        if magnitude > 0.0 { (20.0 * (magnitude / rules.scale.max_value).sqrt()).max(0.6) } else { 0.0 }
    };
    let overlap = |a: &Found, b: &Found| {
        a.center.distance(b.center) < radius(a.magnitude) + radius(b.magnitude) + rules.gap_px - 1e-9
    };
    if found.iter().enumerate().any(|(index, a)| found[..index].iter().any(|b| overlap(a, b))) {
        return Some("disjoint");
    }
    let mut all: Vec<usize> = found.iter().flat_map(|symbol| symbol.rows.clone()).collect();
    all.sort();
    let adds_up = |symbol: &Found| {
        let total = |term: &dyn Fn(&Given) -> f64| symbol.rows.iter().map(|row| term(&given[*row])).sum::<f64>();
        let value = total(&|row| row.1);
        let magnitude = if !rules.is_additive { value / total(&|row| row.2) } else { value };
        let is_centred = value == 0.0
            || DVec2::distance(
                dvec2(total(&|row| row.0.x * row.1), total(&|row| row.0.y * row.1)) / value,
                symbol.center,
            ) < 1e-6;
        symbol.count == symbol.rows.len() as u64
            && (magnitude - symbol.magnitude).abs() <= 1e-9 * magnitude
            && is_centred
    };
    if !all.into_iter().eq(0..given.len()) || !found.iter().all(adds_up) {
        return Some("conserved");
    }
    // Any part of a group is centred within its bounds and is no larger than the whole (or its largest rate),
    // so groups that fail this test cannot have touched in any order of merging.
    let could_have_met = |symbol: &Found| {
        let alone = |row: &Given| (Rect::around(row.0, 0.0), if !rules.is_additive { row.1 / row.2 } else { row.1 });
        let mut groups: Vec<(Rect, f64)> = Vec::new();
        for mut group in symbol.rows.iter().map(|row| alone(&given[*row])) {
            while let Some(near) = groups.iter().position(|other| {
                other.0.gap_to(group.0) < radius(other.1).max(0.6) + radius(group.1).max(0.6) + rules.gap_px + 1.0
            }) {
                let other = groups.swap_remove(near);
                group =
                    (group.0.union(other.0), if !rules.is_additive { group.1.max(other.1) } else { group.1 + other.1 });
            }
            groups.push(group);
        }
        groups.len() == 1
    };
    (!found.iter().all(could_have_met)).then_some("needed")
}

pub fn clustered(seed: u64, count: usize, side: f64) -> Vec<Given> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let towns: Vec<(DVec2, f64)> = (0..count / 100 + 1)
        .map(|_| (dvec2((rng.f64() - 0.5) * side, (rng.f64() - 0.5) * side), 150.0 * rng.f64().powi(2)))
        .collect();
    let row = |_| {
        let (center, spread) = towns[rng.usize(..towns.len())];
        (
            center.map(|v| v + (rng.f64() + rng.f64() - 1.0) * spread),
            (6.0 * rng.f64().powi(3)).exp(),
            1.0 + 9.0 * rng.f64(),
        )
    };
    (0..count).map(row).collect()
}

pub fn awkward_sets() -> Vec<Vec<Given>> {
    let lattice = |step: f64| {
        (0..1600).map(|i| (dvec2(f64::from(i % 40 - 20), f64::from(i / 40 - 20)) * step, 5.0, 2.0)).collect::<Vec<_>>()
    };
    let duplicates = clustered(7, 300, 500.0).repeat(5);
    let giant = [clustered(8, 1500, 900.0), vec![(dvec2(3.0, -2.0), 3e5, 1.0)]].concat();
    let row_of_growing = (0..500).map(|i| (dvec2(f64::from(i) * 1.9, 0.0), f64::from(i + 1), 1.0)).collect();
    let with_zeros = clustered(9, 800, 400.0)
        .into_iter()
        .enumerate()
        .map(|(i, row)| (row.0, row.1 * (i % 3) as f64, row.2))
        .collect();
    vec![lattice(1.0), lattice(2.0), lattice(8.0), duplicates, giant, row_of_growing, with_zeros]
}

#[test]
fn symbols_are_disjoint_conserved_and_needed() {
    for (index, given) in (0..6).map(|seed| clustered(seed, 1500, 900.0)).chain(awkward_sets()).enumerate() {
        for (max_value, is_rate) in [(3.0, false), (300.0, false), (5000.0, false), (1e6, false), (400.0, true)] {
            let given: Vec<Given> = given.iter().copied().filter(|row| is_rate || row.1 > 0.0).collect();
            let rules = rules(max_value, is_rate);
            assert_eq!(broken(&given, &merged(&given, &rules), &rules), None, "set {index} at {max_value}");
        }
    }
}

#[test]
fn the_checker_fails_wrong_results() {
    let (given, rules) = (
        vec![(dvec2(0.0, 0.0), 100.0, 1.0), (dvec2(5.0, 0.0), 100.0, 1.0), (dvec2(200.0, 0.0), 100.0, 1.0)],
        rules(400.0, false),
    );
    let of = |rows: &[usize]| Found {
        center: dvec2(rows.iter().map(|row| given[*row].0[0]).sum::<f64>() / rows.len() as f64, 0.0),
        magnitude: 100.0 * rows.len() as f64,
        count: rows.len() as u64,
        rows: rows.to_vec(),
    };
    assert_eq!(merged(&given, &rules), [of(&[0, 1]), of(&[2])]);
    assert_eq!(broken(&given, &[of(&[0]), of(&[1]), of(&[2])], &rules), Some("disjoint"));
    assert_eq!(broken(&given, &[of(&[0, 1])], &rules), Some("conserved"));
    assert_eq!(broken(&given, &[of(&[0, 1]), Found { magnitude: 99.0, ..of(&[2]) }], &rules), Some("conserved"));
    assert_eq!(broken(&given, &[of(&[0, 1, 2])], &rules), Some("needed"));
}

#[test]
fn row_order_threads_and_earlier_views_change_nothing() {
    for given in [clustered(10, 3000, 900.0)].into_iter().chain(awkward_sets()) {
        let rules = rules(2000.0, false);
        let mut order: Vec<usize> = (0..given.len()).collect();
        fastrand::Rng::with_seed(11).shuffle(&mut order);
        let shuffled = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap().install(|| {
            let (tree, mut merger) = (tree(&given, order.into_iter(), &rules), Merger::default());
            merger.merge(&tree, &Rules { zoom: 3.0, ..rules.clone() }, Rect::around(DVec2::ZERO, 50.0), &|| false);
            merger.merge(&tree, &rules, Rect::around(DVec2::splat(300.0), 50.0), &|| false);
            listed(&merger.merge(&tree, &rules, Rect::around(DVec2::ZERO, 1e5), &|| false), &tree)
        });
        assert_eq!(shuffled, merged(&given, &rules));
    }
}

#[test]
fn a_view_shows_exactly_its_part_of_the_merge_of_everything() {
    let giant_beside = [clustered(13, 40_000, 6000.0), vec![(dvec2(2000.0, 0.0), 1e7, 1.0)]].concat();
    let (mut rng, mut partial_views) = (fastrand::Rng::with_seed(14), 0);
    for (given, max_value, is_rate) in [
        (clustered(12, 60_000, 4000.0), 3000.0, false),
        (clustered(12, 60_000, 4000.0), 400.0, false),
        (giant_beside, 2000.0, false),
        (clustered(15, 30_000, 4000.0), 150.0, true),
    ] {
        let rules = rules(max_value, is_rate);
        let tree = tree(&given, 0..given.len(), &rules);
        let whole = Merger::default().merge(&tree, &rules, Rect::around(DVec2::ZERO, 1e5), &|| false);
        for _ in 0..8 {
            let view = Rect::around(dvec2((rng.f64() - 0.5) * 3000.0, (rng.f64() - 0.5) * 3000.0), 200.0);
            let in_view = |merged: &Merged| {
                let mut seen: Vec<_> = merged
                    .sums
                    .iter()
                    .filter(|sum| rules.touches(sum, view))
                    .map(|sum| (sum.center().to_array(), sum.magnitude(), sum.count))
                    .collect();
                seen.sort_by(|a, b| a.partial_cmp(b).unwrap());
                seen
            };
            let part = Merger::default().merge(&tree, &rules, view, &|| false);
            partial_views += usize::from(part.sums.len() * 2 < whole.sums.len());
            assert_eq!(in_view(&part), in_view(&whole), "{view:?} at {max_value}");
        }
    }
    assert!(partial_views >= 12);
}

#[test]
fn kmeans_groups_are_disjoint_conserved_and_repeatable() {
    let (given, rules) = (clustered(16, 3000, 900.0), rules(20_000.0, false));
    let grouped = |order: Vec<usize>| {
        let tree = tree(&given, order.into_iter(), &rules);
        listed(&Groups::new(&tree, Groups::cell_side(tree.bounds()), 12).merged(&rules), &tree)
    };
    let found = grouped((0..3000).collect());
    assert_eq!((found.len(), broken(&given, &found, &rules)), (12, Some("needed")));
    assert_eq!(found, grouped((0..3000).rev().collect()));
}

#[test]
fn a_tile_has_the_same_symbols_by_the_grid_and_by_the_r_tree() {
    for given in [clustered(17, 20_000, 900.0)].into_iter().chain(awkward_sets()) {
        for max_value in [300.0, 5000.0, 1e6] {
            let rules = rules(max_value, false);
            let tree = tree(&given, 0..given.len(), &rules);
            let [by_grid, by_tree] = [true, false].map(|uses_grid| {
                let sums = settled_tiles(&tree, &rules, Rect::around(DVec2::ZERO, 1e3), uses_grid).concat();
                sums.iter().map(|sum| (sum.center(), sum.magnitude(), sum.count)).collect::<Vec<_>>()
            });
            assert_eq!(by_grid, by_tree);
            assert!(max_value < 1e6 || by_grid.iter().map(|(_, _, count)| count).sum::<u64>() == given.len() as u64);
        }
    }
}
