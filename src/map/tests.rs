//! Summing rows as they are read gives the symbols that keeping them gives.

use super::*;
use crate::scene::Item;

fn towns(count: usize) -> Input {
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

fn settings(options: &str) -> Settings {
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
    ];
    for options in cases {
        let settings = settings(&format!("size=600x400 {options}"));
        let with = |ordered_rows, kept_rows| {
            Map::reporting(&input, &settings, &Progress::default(), Thresholds { ordered_rows, kept_rows }).unwrap()
        };
        let (kept, streamed) = (with(u64::MAX, u64::MAX), with(0, 0));
        assert!(streamed.data.gathered.layers[0].tree.store.cells.is_some() && !kept.symbols().is_empty(), "{options}");
        assert_eq!(streamed.symbols(), kept.symbols(), "{options}");
        assert_eq!(with(0, u64::MAX).symbols(), kept.symbols(), "{options}");
    }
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
        let items = map.scene().over.iter().flat_map(|group| &group.items);
        let texts: Vec<_> = items.filter(|item| matches!(item, Item::Text(_))).collect();
        assert!(texts.len() > 30);
        for (index, text) in texts.iter().enumerate() {
            let touched = texts[..index].iter().find(|other| other.bounds().grown(-0.5).meets(text.bounds()));
            assert!(touched.is_none(), "{options}: {text:?} and {touched:?}");
        }
    }
}
