//! The symbol under a pixel, against a search of all symbols.

use roundel::{Input, Map, Settings, Symbol};

#[test]
fn the_symbol_at_a_pixel_is_the_topmost_that_covers_it() {
    let mut rng = fastrand::Rng::with_seed(22);
    for options in ["overlap=merge", "overlap=blend", "pixel-ratio=2 label=name", "facet=country filter=country=IN|CN"]
    {
        let mut settings = Settings::default();
        for option in format!("size=600x400 {options}").split(' ') {
            let (name, text) = option.split_once('=').unwrap();
            settings.set(name, text).unwrap();
        }
        let map = Map::new(&Input::world_cities(), &settings).unwrap();
        let (symbols, [width, height]) = (map.symbols(), map.size().map(f64::from));
        let mut hits = 0;
        for _ in 0..1500 {
            let at = [rng.f64() * width, rng.f64() * height];
            let away = |symbol: &Symbol| (symbol.px - at[0]).hypot(symbol.py - at[1]);
            let found = map.symbol_at(map.camera(), at);
            // A panel hides what runs past its edge.
            let is_shown =
                |symbol: &&Symbol| found.as_ref().map_or(symbol.facet.is_none(), |top| top.facet == symbol.facet);
            match symbols.iter().filter(is_shown).rfind(|symbol| away(symbol) <= symbol.radius) {
                Some(top) => assert_eq!(found.as_ref(), Some(top), "{options}"),
                None => assert!(found.iter().all(|near| away(near) <= 4.0 * width / 600.0), "{options}"),
            }
            hits += usize::from(found.is_some());
        }
        assert!((50..1400).contains(&hits), "{options}: {hits}");
    }
}

#[test]
fn a_panned_camera_finds_the_symbol_where_it_has_moved() {
    let map = Map::new(&Input::world_cities(), &Settings::default()).unwrap();
    let largest = map.symbols().remove(0);
    let found = map.symbol_at(map.camera().panned([-100.0, 50.0]), [largest.px - 100.0, largest.py + 50.0]).unwrap();
    assert_eq!((found.value, found.x, found.y), (largest.value, largest.x, largest.y));
    assert!((found.px - largest.px + 100.0).abs() < 1e-6);
    assert_eq!(map.symbol_at(map.camera(), [f64::NAN, -1.0]), None);
}
