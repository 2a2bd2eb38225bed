//! The viewer with a map of layers.

use super::driver::Driver;
use super::state::request::MapRequest;
use crate::gpu::{Compositor, Gpu};
use crate::map::{Input, Map, settings};
use crate::settings::{Settings, map_file};

#[test]
fn the_tooltip_is_of_the_topmost_layer_that_is_on_and_a_saved_file_draws_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let layers = "[[layers]]\nkind = 'areas'\ninput = 'a.csv'\nregion = 'state'\ncolor = 'v'\n\
        [[layers]]\ninput = 'a.csv'\nvalue = 'v'\n[[layers]]\ninput = 'a.csv'\nvalue = 'w'";
    std::fs::write(folder.path().join("a.csv"), "state,lon,lat,v,w\nTexas,-99,31,2,7\nOhio,-83,40,1,3\n").unwrap();
    std::fs::write(folder.path().join("m.toml"), format!("version = 1\n{layers}")).unwrap();
    let (input, settings) = Input::files([folder.path().join("m.toml")]).settled_by(&settings("theme=dark")).unwrap();
    let mut driver = Driver::on(MapRequest { input, settings }, Compositor::new(&Gpu::null().unwrap()).uploader());
    let shown = |driver: &Driver| driver.explorer.views.shown.as_ref().unwrap().map.symbols();
    let texas = shown(&driver).remove(0);
    for (switched, value) in [(9, Some(7.0)), (2, Some(2.0)), (1, None)] {
        driver.explorer.toggle_layer(switched);
        assert_eq!(driver.hover([texas.px, texas.py]).map(|(value, _)| value), value);
    }
    assert_eq!(driver.explorer.pointer.hovered_area.as_deref().unwrap(), ["Texas", "v: 2"]);

    driver.explorer.toggle_layer(1);
    driver.explorer.zoom(1.1, None, driver.now);
    driver.settle();
    let saved = folder.path().join("saved.toml");
    map_file::write(&driver.explorer.document().unwrap(), &saved).unwrap();
    let again = Map::new(&Input::files([saved]), &Settings::default()).unwrap().symbols();
    assert!(again.len() == 2 && again == shown(&driver));
}
