//! What is taken from the branches' sums is what the rows give.

use super::dataset::Dataset;
use super::input::Input;
use super::tests::{settings, towns};
use super::view::Map;
use roundel_core::compose::blend;
use std::collections::BTreeMap;

#[test]
fn colours_shapes_and_pies_are_those_of_each_symbols_rows() {
    let input = towns(120_000);
    for options in [
        "color=kind pies",
        "color=kind pies bbox=5,44,8,46 brush=p=1.2..1.5",
        "color=kind pies max-value=1000000000 gap=30",
        "shape-by=kind",
        "color=kind pies overlap=kmeans groups=9",
        "color=kind pies merge-within=kind",
    ] {
        let map = Map::new(&input, &settings(&format!("value=v size=500x300 {options}"))).unwrap();
        let (layer, mut weights) = (map.top(), BTreeMap::<_, [f64; 4]>::new());
        for (set, merged) in layer.merged.iter().enumerate() {
            merged.members(
                &layer.index.sets[set].tree,
                |_| true,
                |symbol, row| {
                    let categories = layer.plan.paint.categories(row.combination);
                    weights.entry((set, symbol)).or_default()[categories.color + categories.shape] += row.value.abs();
                },
            );
        }
        let bubbles = map.layer_builder(0).all_bubbles();
        assert!(bubbles.iter().any(|bubble| bubble.count > 100), "{options}");
        for bubble in bubbles {
            let weights = weights[&(bubble.set, bubble.source)];
            let total: f64 = weights.iter().sum();
            assert!((total / bubble.value.abs() - 1.0).abs() < 1e-9, "{options}");
            let leading = weights[bubble.categories.color + bubble.categories.shape];
            assert!(weights.iter().all(|weight| *weight <= leading * (1.0 + 1e-6)), "{options}");
            let filled = weights.iter().filter(|weight| **weight > 0.0).count();
            assert_eq!(bubble.slices.len(), if layer.plan.paint.has_pies { filled } else { 0 }, "{options}");
            for (category, share) in bubble.slices {
                assert!((f64::from(share) - weights[category] / total).abs() < 1e-6, "{options}");
            }
        }
    }
}

#[test]
fn a_dataset_keeps_the_order_of_its_rows_for_another_colour_shape_or_label() {
    let input = towns(30_000);
    let dataset = Dataset::load(&input, &settings("value=v")).unwrap();
    let first = dataset.map(&settings("value=v")).unwrap();
    let shares_rows = |options: &str| {
        let settings = settings(&format!("size=500x300 {options}"));
        let map = dataset.map(&settings).unwrap();
        assert_eq!(map.symbols(), Map::new(&input, &settings).unwrap().symbols(), "{options}");
        map.data().index().sets[0].tree.shares_rows_with(&first.data().index().sets[0].tree)
    };
    for shown in ["color=kind", "color=p", "shape-by=kind color=v", "label=kind", "brush=p=1..1.5", "basemap=none"] {
        assert!(shares_rows(&format!("value=v {shown}")), "{shown}");
    }
    assert!(!shares_rows("value=v facet=kind") && !shares_rows("value=p"));
}

#[test]
fn more_than_256_categories_can_be_attached() {
    let numbers = Vec::from_iter((0..600).map(f64::from));
    let names = Vec::from_iter(numbers.iter().map(|number| format!("name {number}")));
    let input = Input::points(&numbers, &numbers).with_texts("name", &names);
    let dataset = Dataset::load(&input, &settings("projection=plane")).unwrap();
    let symbols = dataset.map(&settings("projection=plane overlap=blend color=name")).unwrap().symbols();
    assert!(symbols.len() == 600 && symbols.iter().all(|symbol| symbol.color == Some(format!("name {}", symbol.x))));
}

#[test]
fn larger_specks_of_one_colour_give_the_picture_of_marks() {
    let options = "overlap=blend bare size=600x400 value=p max-radius=5.5 stroke-width=0 opacity=0.05";
    let map = Map::new(&towns(blend::MANY_ROWS * 11 / 10), &settings(options)).unwrap();
    let (specks, marks) = (map.whole_scene().unwrap(), map.layer_builder(0).build(blend::Detail::Bubbles).layer);
    assert!(specks.panels[0].layers[0].specks.len() > blend::MANY_ROWS / 2 && marks.specks.is_empty());
    let mut exact = map.scene_builder().build().scene;
    exact.panels[0].layers = vec![marks];
    let [found, exact] = [&**specks, &exact].map(|scene| crate::cpu::draw(scene, scene.region()));
    let worst = found.iter().zip(&exact).map(|(a, b)| a.abs_diff(*b)).max();
    assert!(worst < Some(4), "{worst:?}");
}

#[test]
fn branches_that_stand_for_their_rows_give_the_ink_of_all_within_two_percent() {
    let input = towns(blend::SUMMED_ROWS * 11 / 10);
    for options in [
        "value=v",
        "value=p stroke-width=0 max-radius=6 opacity=0.002",
        "value=v color=kind min-radius=0.1 max-value=1000000 opacity=0.2",
        "value=p min-radius=0 max-radius=1 max-value=400",
        "value=p min-radius=0 max-radius=1 max-value=400 color=kind",
        "value=v min-radius=0.1 max-radius=1 max-value=3000 bbox=3,43,15,49",
    ] {
        let map = Map::new(&input, &settings(&format!("overlap=blend bare size=300x200 {options}"))).unwrap();
        let (summed, each) = (map.whole_scene().unwrap(), map.layer_builder(0).build(blend::Detail::Specks).layer);
        assert_eq!(summed.panels[0].layers[0].speck_count(), each.specks.len(), "{options}");
        let mut exact = map.scene_builder().build().scene;
        exact.panels[0].layers = vec![each];
        let [summed, exact] = [&**summed, &exact].map(|scene| {
            let pixels = crate::cpu::draw(scene, scene.region());
            [0, 1, 2]
                .map(|channel| pixels.iter().skip(channel).step_by(4).map(|level| f64::from(255 - level)).sum::<f64>())
        });
        for (summed, exact) in summed.into_iter().zip(exact) {
            assert!((summed / exact - 1.0).abs() < 0.02, "{options}: {}", summed / exact);
        }
    }
}
