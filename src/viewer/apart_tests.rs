//! The viewer with symbols that are moved apart.

use super::driver::Driver;
use super::state::glide;
use super::work::totals;
use crate::live::PreparedView;
use crate::spec::Overlap;
use glam::{DVec2, dvec2};
use roundel_core::rect::Rect;
use std::sync::Arc;

const CROWD: [[f64; 3]; 3] = [[200.0, 150.0, 100.0], [206.0, 150.0, 25.0], [200.0, 143.0, 16.0]];

fn shown(driver: &Driver) -> Arc<PreparedView> {
    driver.explorer.views.shown.clone().unwrap()
}

fn centers(view: &PreparedView) -> Vec<DVec2> {
    view.map.symbols().iter().map(|symbol| dvec2(symbol.px, symbol.py)).collect()
}

#[test]
fn symbols_glide_home_as_the_view_zooms_in() {
    let mut driver = Driver::new(&CROWD, Overlap::Apart);
    let (viewport, mut farthest) = (Rect::new(0.0, 0.0, 400.0, 300.0), Vec::new());
    for _ in 0..3 {
        let old = shown(&driver);
        driver.explorer.zoom(2.0, None, driver.now);
        driver.settle();
        let new = shown(&driver);
        let (camera, [from, to]) = (new.map.camera(), glide(&old, &new, 0));
        for (at, before) in centers(&old).into_iter().enumerate() {
            let start = camera.px_from_px_of(old.map.camera(), viewport).transform_point2(before);
            assert!(from[at].center.as_dvec2().distance(start) < 1e-3 && to[at].center == centers(&new)[at].as_vec2());
        }
        let homes = CROWD.iter().map(|[x, y, _]| camera.px_from_world(viewport, dvec2(*x, *y)));
        farthest.push(homes.zip(centers(&new)).map(|(home, at)| home.distance(at)).fold(0.0, f64::max));
        assert_eq!(new.map.symbols()[0].radius, 30.0);
    }
    assert!(farthest.is_sorted_by(|a, b| a > b) && farthest[2] == 0.0, "{farthest:?}");
}

#[test]
fn a_moved_symbol_is_hovered_pinned_and_lassoed_where_it_is_drawn() {
    let mut driver = Driver::new(&CROWD, Overlap::Apart);
    let (view, viewport) = (shown(&driver), Rect::new(0.0, 0.0, 400.0, 300.0));
    let at = centers(&view)[1];
    assert!(at.distance(dvec2(206.0, 150.0)) > 15.0);
    driver.explorer.pointer.pin();
    assert_eq!(driver.hover(at.to_array()), Some((25.0, 1)));
    assert_eq!(driver.explorer.pointer.pinned.as_ref().unwrap().ids(), [1]);

    let around = view.map.camera().world_under(viewport, Rect::around(at, 5.0));
    assert_eq!(totals::total(&view.map, 0, around), (1, 25.0));
    around.corners().into_iter().for_each(|corner| driver.explorer.pointer.extend_lasso(0, corner));
    driver.settle();
    let lassoed = driver.explorer.pointer.lassoed.clone().unwrap();
    assert_eq!((lassoed.ids(), lassoed.value), (vec![1], 25.0));
}

#[test]
fn a_scale_that_does_not_fit_is_told_once() {
    let mut driver = Driver::new(&CROWD, Overlap::Apart);
    driver.change("max-value", "0.1").unwrap();
    driver.explorer.zoom(2.0, None, driver.now);
    driver.settle();
    let errors = Vec::from_iter(driver.explorer.notices.iter().filter_map(|notice| notice.as_ref().err()));
    assert!(errors.len() == 1 && errors[0].to_string().contains("they fit at --max-value"), "{errors:?}");
}
