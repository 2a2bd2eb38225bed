//! Summing rows as they are read gives the symbols that keeping them gives.

use super::dataset::Dataset;
use super::input::Input;
use super::loader::RowLimits;
use super::view::Map;
use crate::settings::Settings;
use glam::DVec2;
use roundel_core::compose::blend;
use roundel_core::progress::Progress;
use roundel_core::scene::{Item, Speck};
use roundel_core::symbol::Symbol;
use std::sync::Arc;

pub fn towns(count: usize) -> Input {
    let mut rng = fastrand::Rng::with_seed(30);
    let towns: Vec<[f64; 3]> =
        (0..60).map(|_| [rng.f64() * 20.0, 40.0 + rng.f64() * 12.0, rng.f64().powi(3)]).collect();
    let rows: Vec<[f64; 5]> = (0..count)
        .map(|_| {
            let [x, y, spread] = towns[rng.usize(..60)];
            let mut near = |middle: f64| middle + (rng.f64() - rng.f64()) * spread;
            [near(x), near(y), (4.0 * rng.f64()).exp() - 2.0, 1.0 + rng.f64(), f64::from(rng.u8(..4))]
        })
        .collect();
    let column = |index: usize| rows.iter().map(|row| row[index]).collect::<Vec<_>>();
    let kinds: Vec<String> = column(4).iter().map(|kind| format!("kind {kind}")).collect();
    Input::points(&column(0), &column(1))
        .with_numbers("v", &column(2))
        .with_numbers("p", &column(3))
        .with_texts("kind", &kinds)
}

pub fn settings(options: &str) -> Settings {
    let mut settings = Settings::default();
    options
        .split(' ')
        .map(|option| option.split_once('=').unwrap_or((option, "true")))
        .for_each(|(name, text)| settings.set(name, text).unwrap());
    settings
}

#[test]
fn streamed_symbols_equal_those_from_memory() {
    let input = towns(40_000);
    let cases = [
        "value=v",
        "value=v per=p color=p",
        "value=v bbox=5,44,8,46 color=kind pies",
        "value=v bbox=5,44,5.5,44.3 max-value=0.5",
        "facet=kind scaling=graded value=p",
        "overlap=kmeans groups=20 value=v",
        "projection=plane shape-by=kind scaling=flannery",
        "value=v aggregate=mean color=p",
        "value=v aggregate=max color=kind bbox=5,44,8,46",
        "value=v aggregate=min color=p merge-within=kind",
        "value=v aggregate=max overlap=kmeans groups=20",
        "value=v merge-within=kind bbox=5,44,8,46",
        "value=v color=kind shape-by=kind",
        "color=kind facet=kind",
        "value=v color=kind overlap=kmeans groups=20",
    ];
    for options in cases {
        let settings = settings(&format!("size=600x400 {options}"));
        let with = |ordered_rows, kept_rows| {
            Map::streamed(
                &input,
                &input.spec(&settings).unwrap(),
                RowLimits { ordered_rows, kept_rows },
                &Progress::default(),
            )
            .unwrap()
        };
        let (kept, streamed) = (with(u64::MAX, u64::MAX), with(0, 0));
        assert!(streamed.top().index.sets[0].tree.store.cells.is_some() && !kept.symbols().is_empty(), "{options}");
        assert_eq!(streamed.symbols(), kept.symbols(), "{options}");
        assert_eq!(with(0, u64::MAX).symbols(), kept.symbols(), "{options}");
    }
}

#[test]
fn streamed_rows_stay_within_their_insets() {
    let mut rng = fastrand::Rng::with_seed(32);
    let (xs, ys): (Vec<f64>, Vec<f64>) =
        (0..30_000).map(|_| (-180.0 + 120.0 * rng.f64(), 15.0 + 55.0 * rng.f64())).unzip();
    let (input, settings) = (Input::points(&xs, &ys), settings("projection=albers-usa size=120x80"));
    let with = |rows: u64| {
        let limits = RowLimits { ordered_rows: rows, kept_rows: rows };
        Map::streamed(&input, &input.spec(&settings).unwrap(), limits, &Progress::default()).unwrap()
    };
    assert!(with(0).top().index.sets.len() == 4 && with(0).symbols() == with(u64::MAX).symbols());
}

#[test]
fn the_fitted_scale_fills_the_radius_and_can_be_passed_back() {
    let input = towns(20_000);
    for options in [
        "value=v",
        "value=v overlap=blend",
        "value=v per=p",
        "value=v bbox=2,42,12,50",
        "scaling=range value=p",
        "overlap=kmeans",
    ] {
        let fitted = settings(&format!("size=800x500 max-radius=25 {options}"));
        let map = Map::new(&input, &fitted).unwrap();
        let largest = map.symbols()[0].radius;
        assert!((12.5..=25.0).contains(&largest), "{options}: {largest}");
        assert_eq!(
            Map::new(&input, &Settings { max_value: Some(map.max_value()), ..fitted }).unwrap().symbols(),
            map.symbols(),
            "{options}"
        );
    }
}

#[test]
fn no_two_texts_of_a_crowded_picture_touch() {
    let input = towns(3000);
    for options in [
        "legend-values=1,2,3,4,5",
        "legend=linear color=p",
        "projection=plane facet=kind",
        "log-x color=kind scaling=graded",
        "color=p color-scale=log",
    ] {
        let map =
            Map::new(&input, &settings(&format!("size=900x600 value=v label=kind labels=300 title=Title {options}")))
                .unwrap();
        let over = map.whole_scene().unwrap().over();
        let items = over.iter().flat_map(|group| &group.items);
        let texts: Vec<_> = items.filter(|item| matches!(item, Item::Text(_))).collect();
        assert!(texts.len() > 30);
        for (index, text) in texts.iter().enumerate() {
            let touched = texts[..index].iter().find(|other| other.bounds().grown(-0.5).meets(text.bounds()));
            assert!(touched.is_none(), "{options}: {text:?} and {touched:?}");
        }
    }
}

#[test]
fn labels_among_dense_symbols_cover_none_and_get_leaders() {
    let mut rng = fastrand::Rng::with_seed(31);
    let (mut xs, mut ys, mut values) = (Vec::new(), Vec::new(), Vec::new());
    // Six blocks of 5 × 5, too tight for a name between any two.
    for (block, place) in (0..6).flat_map(|block| (0..25).map(move |place| (block, place))) {
        xs.push(f64::from(block % 3 * 20 + place % 5));
        ys.push(f64::from(block / 3 * 16 + place / 5));
        values.push(1.0 + rng.f64());
    }
    let names: Vec<String> = (0..150).map(|row| format!("Town {row}")).collect();
    let input = Input::points(&xs, &ys).with_numbers("v", &values).with_texts("name", &names);
    for overlap in ["merge", "blend"] {
        let view = "equal-aspect bbox=-15,-12,60,32 max-radius=7 legend=none";
        let map =
            Map::new(&input, &settings(&format!("value=v label=name labels=30 overlap={overlap} {view}"))).unwrap();
        let (symbols, items) = (map.symbols(), &map.whole_scene().unwrap().panels[0].labels.as_ref().unwrap().items);
        let (mut written, mut led) = (0, 0);
        for item in items {
            let Item::Text(text) = item else { continue };
            let gap = |symbol: &Symbol| text.bounds().distance_to(DVec2::new(symbol.px, symbol.py)) - symbol.radius;
            assert!(symbols.iter().all(|symbol| gap(symbol) >= 0.0), "{}", text.text);
            let named = symbols.iter().find(|symbol| symbol.label.as_ref() == Some(&text.text)).unwrap();
            let joins = |item: &Item| {
                let Item::Lines { paths, .. } = item else { return false };
                let starts_on_it = paths[0].points[0].distance(DVec2::new(named.px, named.py)) < named.radius + 0.1;
                starts_on_it && text.bounds().distance_to(paths[0].points[1]) < 4.0
            };
            assert!(gap(named) < 6.0 || items.iter().any(joins), "{}", text.text);
            (written, led) = (written + 1, led + usize::from(gap(named) >= 6.0));
        }
        assert!(written == 30 && led >= 5, "{written} {led}");
    }
}

#[test]
fn rows_keep_their_places_and_names_when_others_are_left_out() {
    let count = 100_000;
    let lon = |row: usize| (row % 1000) as f64 / 100.0;
    let lat = |row: usize| [-90.0, f64::NAN].get(row % 777).copied().unwrap_or((row / 1000) as f64 / 10.0);
    let value = |row: usize| (row % 13) as f64;
    let column = |of: &dyn Fn(usize) -> f64| (0..count).map(of).collect::<Vec<_>>();
    let names: Vec<String> = (0..count).map(|row| row.to_string()).collect();
    let input =
        Input::points(&column(&lon), &column(&lat)).with_numbers("v", &column(&value)).with_texts("row", &names);
    let symbols = Map::new(&input, &settings("value=v label=row overlap=blend projection=mercator")).unwrap().symbols();
    let mut found: Vec<usize> = symbols.iter().map(|symbol| symbol.label.as_ref().unwrap().parse().unwrap()).collect();
    for (symbol, row) in symbols.iter().zip(&found) {
        assert!((symbol.x - lon(*row)).abs() + (symbol.y - lat(*row)).abs() < 1e-9 && symbol.value == value(*row));
    }
    found.sort_unstable();
    assert!(found.into_iter().eq((0..count).filter(|row| row % 777 > 1 && row % 13 > 0)));
}

#[test]
fn very_many_blended_rows_are_each_drawn_as_they_would_be_among_few() {
    let input = towns(blend::MANY_ROWS * 3 / 2);
    for options in ["value=v", "value=v color=p", "value=p stroke=black bbox=1,41,19,51 max-value=1.9"] {
        let map = Map::new(&input, &settings(&format!("overlap=blend max-radius=3 {options}"))).unwrap();
        let (paint, layer) = (&map.top().plan.paint, &map.whole_scene().unwrap().panels[0].layers[0]);
        let maker = map.layer_builder(0);
        let bubbles = maker.all_bubbles();
        let sorted = |specks: Vec<Speck>| {
            let mut words: Vec<[u32; 7]> = bytemuck::cast_slice(&specks).to_vec();
            words.sort_unstable();
            words
        };
        let expected = bubbles.iter().map(|bubble| bubble.mark(maker.px(bubble.center), paint).speck()).collect();
        let drawn = layer.marks.iter().map(|mark| mark.speck()).chain(layer.specks.iter().copied()).collect();
        assert!(maker.build(blend::Detail::Specks).bubbles.len() < bubbles.len() * 3 / 4, "{options}");
        assert!(sorted(drawn) == sorted(expected), "{options}");
    }
}

#[test]
fn summed_specks_are_few_and_give_the_picture_of_all() {
    let input = towns(blend::SUMMED_ROWS * 11 / 10);
    for options in
        ["value=p min-radius=0", "value=v color=kind opacity=0.1 max-radius=2", "value=p color=v opacity=0.02"]
    {
        let map = Map::new(&input, &settings(&format!("overlap=blend bare size=300x200 {options}"))).unwrap();
        let (summed, each) = (map.whole_scene().unwrap(), map.layer_builder(0).build(blend::Detail::Specks).layer);
        assert_eq!(summed.panels[0].layers[0].speck_count(), each.specks.len());
        assert!(summed.panels[0].layers[0].specks.len() * 5 < each.specks.len(), "{options}");
        let mut exact = map.scene_builder().build().scene;
        exact.panels[0].layers = vec![each];
        let [summed, exact] = [&**summed, &exact].map(|scene| crate::cpu::draw(scene, scene.region()));
        let ink: f64 = exact.iter().map(|channel| f64::from(255 - channel)).sum();
        let surplus: f64 = summed.iter().zip(&exact).map(|(a, b)| f64::from(*b) - f64::from(*a)).sum();
        let error: f64 = summed.iter().zip(&exact).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
        assert!(surplus.abs() < 0.03 * ink && error < 0.05 * ink, "{options}: {} and {}", surplus / ink, error / ink);
    }
}

#[test]
fn a_dataset_orders_its_rows_again_only_when_their_own_input_changes() {
    let common = "value=v color=kind facet=kind projection=mercator";
    let dataset = Dataset::load(&towns(500), &settings(common)).unwrap();
    let index = |more: &str| dataset.map(&settings(&format!("{common} {more}"))).unwrap().data().index().clone();
    for kept in ["basemap=none", "bare", "palette=viridis", "overlap=blend", "bbox=5,44,8,46"] {
        assert!(Arc::ptr_eq(&index("theme=dark"), &index(kept)), "{kept}");
    }
    for changed in ["value=p", "filter=v>0", "aggregate=max", "projection=equal-earth", "scaling=graded"] {
        assert!(!Arc::ptr_eq(&index("theme=dark"), &index(changed)), "{changed}");
    }
    assert!(Arc::ptr_eq(&index("scaling=graded"), &index("scaling=area")));
}

#[test]
fn the_note_on_the_steps_of_time_follows_the_window() {
    let input = Input::points(&[1.0, 2.0], &[1.0, 2.0]).with_numbers("year", &[2001.0, 2002.0]);
    let dataset = Dataset::load(&input, &settings("time=year")).unwrap();
    let tells_steps = |options| dataset.map(&settings(options)).unwrap().notes().join("").contains("makes 2 frames");
    assert_eq!(["time=year", "time=year window=2002", "time=year"].map(tells_steps), [true, false, true]);
}
