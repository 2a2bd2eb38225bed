//! What is packed comes back.

use super::columns::{Dictionary, Floats};
use super::*;
use crate::choices::Aggregate;
use crate::geo::{Path, Projector};
use crate::index::{Arrangement, Index, Store};
use crate::rect::Rect;
use crate::rows::{Extras, Row};
use crate::scale::Categories;
use glam::{DVec2, dvec2};

#[test]
fn numbers_and_texts_come_back_to_the_last_bit() {
    let mut rng = fastrand::Rng::with_seed(27);
    let kinds: [fn(&mut fastrand::Rng) -> f64; 5] = [
        |rng| rng.u32(..).into(),
        |rng| f64::from(rng.i32(-9999..9999)) / 100.0,
        |rng| rng.f32().into(),
        |rng| rng.f64() * 1e200,
        |rng| [0.0, -0.0, f64::NAN, 2.5][rng.usize(..4)],
    ];
    for kind in kinds {
        let numbers = Vec::from_iter((0..500).map(|_| kind(&mut rng)));
        assert_eq!(format!("{:?}", Floats::new(&numbers).unpacked()), format!("{numbers:?}"));
        let texts = Vec::from_iter(numbers.iter().map(|number| format!("{number:.1}é").replace("0.0é", "")));
        assert!(Dictionary::new(texts.iter().map(String::as_str)).unpacked().iter().eq(&texts));
    }
}

fn scattered(aggregate: Aggregate) -> (Vec<Row>, Index) {
    let mut rng = fastrand::Rng::with_seed(28);
    let row = |id| Row {
        position: dvec2(rng.f64(), rng.f64()) * 64.0 - 20.0,
        value: rng.i32(-50..100).into(),
        id,
        combination: 0,
    };
    let rows = Vec::from_iter((0..5000).map(row));
    let one = Categories { names: vec![String::new()], of_combination: vec![0] };
    let projector = Projector::Plane { log: [false; 2], stretch: 1.0 };
    let arrangement = Arrangement {
        projector,
        facets: one.clone(),
        groups: one,
        bands: [None, None],
        is_gathered: false,
        matrix_side: 0,
    };
    let sets = arrangement
        .sets_of_list(&rows, Store { extras: Extras { aggregate, ..Extras::default() }, ..Store::default() });
    (rows, Index::new(arrangement.into(), sets, Default::default()))
}

#[test]
fn a_rounded_row_lies_in_the_middle_of_its_square() {
    let ((rows, index), step) = (scattered(Aggregate::Sum), dvec2(0.25, 1.0 / 1024.0));
    let again = PackedRows::new(RowTable::of(&index).unwrap(), Some(step)).index((*index.arrangement).clone(), None);
    let sorted = |rows: Vec<Row>, place: &dyn Fn(DVec2) -> DVec2| {
        let mut all = Vec::from_iter(rows.iter().map(|row| (place(row.position).to_array(), row.value)));
        all.sort_by(|a, b| a.partial_cmp(b).unwrap());
        all
    };
    let expected = sorted(rows, &|position| ((position / step).floor() + 0.5) * step);
    assert_eq!(sorted(RowTable::of(&again).unwrap().rows, &|position| position), expected);
}

#[test]
fn cells_give_every_coarser_square_what_its_rows_do() {
    for aggregate in [Aggregate::Sum, Aggregate::Mean, Aggregate::Max, Aggregate::Min] {
        let (rows, index) = scattered(aggregate);
        let cells = Cells::new(&index, Some(DVec2::splat(1.0 / 64.0)), 600).unwrap();
        assert_eq!(cells.side, Some(DVec2::splat(4.0)));
        let again = cells.packed(false).index((*index.arrangement).clone(), None);
        let square = Rect::new(-8.0, 8.0, 8.0, 24.0);
        let values = Vec::from_iter(rows.iter().filter(|row| square.contains(row.position)).map(|row| row.value));
        let expected = match aggregate {
            Aggregate::Sum => values.iter().sum(),
            Aggregate::Mean => values.iter().sum::<f64>() / values.len() as f64,
            Aggregate::Max => values.iter().copied().fold(f64::MIN, f64::max),
            Aggregate::Min => values.iter().copied().fold(f64::MAX, f64::min),
        };
        let sums = Vec::from_iter(again.sets.iter().map(|set| (set.tree.total(square).sum, set.is_negative)));
        let found: f64 =
            sums.iter().map(|(sum, is_negative)| if *is_negative { -sum.value() } else { sum.value() }).sum();
        assert!((found - expected).abs() < 1e-9, "{aggregate:?}: {found} for {expected}");
        assert_eq!(sums.iter().map(|(sum, _)| sum.count).sum::<u64>(), values.len() as u64);
    }
}

#[test]
fn a_path_moves_by_less_than_a_quarter_of_a_pixel() {
    let mut rng = fastrand::Rng::with_seed(29);
    let paths = [3, 40, 2].map(|count| Path::new((0..count).map(|_| dvec2(rng.f64(), rng.f64()) - 7.0).collect()));
    let again = PackedPaths::new(paths.iter(), 1e5).unpacked();
    assert!(again.iter().map(|path| path.points.len()).eq([3, 40, 2]));
    let points = |paths: &[Path]| Vec::from_iter(paths.iter().flat_map(|path| path.points.clone()));
    assert!(points(&paths).into_iter().zip(points(&again)).all(|(a, b)| a.distance(b) * 1e5 < 0.25));
}
