//! A tree gives what a list of its rows gives, by brute force.

use super::sorted_rows::Fields;
use super::tree::PIECE_ROWS;
use super::{Square, Store, Sum, Tree};
use crate::geo::Projector;
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use crate::select::Mask;
use glam::{DVec2, dvec2};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Enough to be dealt into buckets, and for a crowded bucket to be dealt again.
const MANY: u32 = 600_000;

fn rows(count: u32, mut position: impl FnMut(&mut fastrand::Rng, u32) -> DVec2) -> Vec<Row> {
    let mut rng = fastrand::Rng::with_seed(22);
    let row =
        |id| Row { position: position(&mut rng, id), value: f64::from(rng.u16(1..)), id, combination: rng.u32(..5) };
    (0..count).map(row).collect()
}

fn near(rng: &mut fastrand::Rng, center: DVec2, spread: f64) -> DVec2 {
    center + dvec2(rng.f64() - rng.f64(), rng.f64() - rng.f64()) * spread
}

fn listed(tree: &Tree) -> Vec<Row> {
    let mut found = Vec::new();
    tree.reader(Fields::ALL).read(&tree.root().span, |batch| found.extend(batch.rows));
    found.sort_unstable_by_key(|row: &Row| row.id);
    found
}

fn assert_holds(tree: &Tree, rows: &[Row]) {
    let bits = |row: &Row| (row.position.to_array().map(f64::to_bits), row.value, row.id, row.combination);
    assert!(listed(tree).iter().map(bits).eq(rows.iter().map(bits)) && tree.len() == rows.len());

    let mut rng = fastrand::Rng::with_seed(23);
    for _ in 0..4 {
        let [a, b] = [(); 2].map(|()| rows[rng.usize(..rows.len())].position);
        let area = Rect::bounding([a, b]);
        let side = super::power_of_two_below(area.size().max_element().max(1e-9) / 50.0);
        let cell = |position| Square::holding(position, side).min.to_array().map(|ordinate| (ordinate + 0.0).to_bits());
        let (mut expected, mut found) = (BTreeMap::<_, [f64; 5]>::new(), BTreeMap::new());
        let (mut sums, mut counter) = (BTreeMap::<_, Sum>::new(), tree.counter());
        for row in rows.iter().filter(|row| area.contains(row.position)) {
            expected.entry(cell(row.position)).or_default()[row.combination as usize] += row.value;
        }
        tree.nodes(area, side, |node| {
            tree.add(sums.entry(cell(node.position())).or_default(), &node);
            let weights: &mut [f64; 5] = found.entry(cell(node.position())).or_default();
            counter.add(&node.span());
            counter.take(|combination, tally| weights[combination as usize] += tally.weight);
        });
        assert!(found == expected);
        assert!(sums.values().map(Sum::weight).eq(expected.values().map(|weights| weights.iter().sum::<f64>())));
    }
}

#[test]
fn rows_of_any_spread_come_back_exactly_with_the_sums_of_their_cells() {
    let spreads: [fn(&mut fastrand::Rng, u32) -> DVec2; 4] = [
        // A stray that the sample meets, and one that it misses.
        |rng, id| {
            [(0, 1e19), (20_001, -1e12)]
                .iter()
                .find(|(at, _)| *at == id)
                .map_or(near(rng, DVec2::ZERO, 3.0), |(_, far)| dvec2(*far, 1.0))
        },
        // A dense city in a wide land.
        |rng, id| near(rng, dvec2(0.3, 0.2), if id % 8 == 0 { 50.0 } else { 1e-6 }),
        // Nearly all at one place.
        |rng, id| near(rng, dvec2(7.0, -2.0), if id % 50_000 == 9000 { 1.0 } else { 0.0 }),
        // Sorted from west to east.
        |rng, id| dvec2(f64::from(id), rng.f64()),
    ];
    for position in spreads {
        for count in [1, 200, MANY] {
            let rows = rows(count, position);
            assert_holds(&Tree::new(rows.clone(), Arc::default()), &rows);
        }
    }
}

#[test]
fn a_stray_row_leaves_the_others_divided_as_finely() {
    let read_rows = |stray: f64| {
        let position =
            |rng: &mut fastrand::Rng, id| if id == 0 { dvec2(stray, 0.0) } else { near(rng, DVec2::ZERO, 1.0) };
        let (tree, mut count) = (Tree::new(rows(MANY, position), Arc::default()), 0);
        tree.leaves(|bounds, _| bounds.meets(Rect::around(dvec2(0.1, 0.2), 0.01)), |rows| count += rows.len());
        count
    };
    assert!(read_rows(1e19) == read_rows(0.5) && read_rows(0.5) < 2000);
}

#[test]
fn rows_that_are_kept_as_they_were_read_come_back_projected() {
    let mut rows = rows(MANY, |rng, _| (near(rng, dvec2(170.0, 40.0), 30.0) * 1e6).round() / 1e6);
    let projector = Projector::EqualEarth { meridian: 150.0 };
    let tree = Tree::sorted(rows.chunks(PIECE_ROWS).collect(), Some(&projector), Arc::default()).unwrap();
    rows.iter_mut().for_each(|row| row.position = projector.world_from_data(row.position).unwrap());
    assert_holds(&tree, &rows);
}

#[test]
fn a_selection_holds_its_own_rows_and_no_others() {
    let rows = rows(MANY / 2, |rng, _| near(rng, DVec2::ZERO, 1.0));
    let mut tree = Tree::new(rows.clone(), Arc::default());
    let select = |tree: &Tree, every: u32| tree.selected(None, Some(&Mask::of(&rows, |row| row.id % every == 1)));
    let picked = |every: u32| Vec::from_iter(rows.iter().copied().filter(|row| row.id % every == 1));
    for every in [2, 100, MANY] {
        assert_holds(&select(&tree, every).unwrap(), &picked(every));
    }
    assert_holds(&select(&select(&tree, 2).unwrap(), 3).unwrap(), &picked(6));
    assert!(select(&tree, 1).is_none());

    tree.set_steps(&Vec::from_iter(rows.iter().map(|row| (row.id % 3) as u16)));
    assert_holds(&tree.selected(Some([1, 1]), None).unwrap(), &picked(3));
    assert_holds(&tree.selected(Some([1, 1]), Some(&Mask::of(&rows, |row| row.id % 2 == 1))).unwrap(), &picked(6));
}

#[test]
fn very_many_combinations_are_tallied_as_few_are() {
    for (count, kinds) in [(2000, 100_000), (2000, 300), (50_000, 300)] {
        let mut rows = rows(count, |rng, _| near(rng, DVec2::ZERO, 1.0));
        rows.iter_mut().for_each(|row| row.combination = row.id * 7919 % kinds);
        let (tree, mut expected, mut found) =
            (Tree::new(rows.clone(), Arc::default()), BTreeMap::new(), BTreeMap::new());
        rows.iter().for_each(|row| *expected.entry(row.combination).or_insert(0.0) += row.value);
        let mut counter = tree.counter();
        counter.add(&tree.root().span);
        counter.take(|combination, tally| assert!(found.insert(combination, tally.weight).is_none()));
        assert!(found == expected);
    }
}

#[test]
fn other_columns_share_the_rows_and_give_the_sums_of_a_new_tree() {
    let mut rows = rows(5000, |rng, _| near(rng, DVec2::ZERO, 1.0));
    let tree = Tree::new(rows.clone(), Arc::default());
    let color_value = rows.iter().map(|row| row.position.x.signum()).collect();
    let store = Arc::new(Store { extras: Extras { color_value, ..Extras::default() }, ..Store::default() });
    let recolored = tree.with_columns(store.clone(), &|id| id % 3);
    rows.iter_mut().for_each(|row| row.combination = row.id % 3);
    assert_holds(&recolored, &rows);
    assert_eq!(recolored.sum().color_value(), Tree::new(rows, store).sum().color_value());
    assert!(recolored.shares_rows_with(&tree) && recolored.sum().color_value().is_some());
    assert_eq!(recolored.with_columns(Arc::default(), &|_| 0).sum().color_value(), None);
}
