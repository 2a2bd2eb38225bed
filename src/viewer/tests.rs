//! The viewer's logic, driven without a window.

use super::driver::Driver;
use super::state::request::{self, MapRequest, shell_word};
use super::state::{WindowSize, view_cache};
use super::work::{saving, totals};
use crate::gpu::{self, Compositor, Gpu, Target, devices};
use crate::map::{Input, Map};
use crate::settings::Settings;
use crate::spec::Overlap;
use glam::{DVec2, UVec2, dvec2};
use roundel_core::rect::Rect;

const STACK: [[f64; 3]; 4] = [[100.0, 100.0, 1.0], [100.0, 100.0, 100.0], [100.0, 100.0, 10.0], [300.0, 200.0, 20.0]];

#[test]
fn another_aggregate_applies_to_symbols_and_to_a_rectangle() {
    let mut driver = Driver::new(&STACK, Overlap::Merge);
    for (aggregate, of_stack, of_all) in [("max", 100.0, 100.0), ("min", 1.0, 1.0), ("mean", 37.0, 32.75)] {
        driver.change("aggregate", aggregate).unwrap();
        assert_eq!(driver.hover([100.0, 200.0]), Some((of_stack, 3)));
        let map = &driver.explorer.views.shown.as_ref().unwrap().map;
        assert_eq!(totals::total(map, 0, Rect::new(0.0, 0.0, 400.0, 300.0)), (4, of_all));
    }
}

#[test]
fn tiles_arrive_in_the_background_and_coarser_ones_stand_in() {
    let streets = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/data/san-francisco.pmtiles");
    let mut settings = Settings::default();
    [("basemap", streets), ("bbox", "-122.5,37.72,-122.38,37.8")]
        .iter()
        .for_each(|(name, text)| settings.set(name, text).unwrap());
    let request = MapRequest { input: Input::points(&[-122.44], &[37.76]), settings };
    let mut driver = Driver::on(request, Compositor::new(&Gpu::null().unwrap()).uploader());
    let tiles = |driver: &Driver| driver.explorer.views.shown.as_ref()?.draw_data.scene.basemap.as_ref()?.tiles.clone();
    while !tiles(&driver).unwrap().is_complete {
        driver.receive();
        driver.settle();
    }
    let first = tiles(&driver).unwrap();
    let viewport = Rect::new(0.0, 0.0, 400.0, 300.0);
    let store = driver.explorer.open.as_ref().unwrap().data.basemap().cloned().unwrap();
    let camera = roundel_core::geo::Camera::new(first.request.camera.center, 16.0 * first.request.camera.zoom);
    let closer = store.tiles().unwrap().view(roundel_core::ground::TileRequest { camera, ..first.request });
    assert!(
        !closer.is_complete
            && !closer.contents.shapes(roundel_core::ground::Class::MainRoad, camera, viewport, viewport).is_empty()
    );
    assert!(driver.explorer.notices.iter().all(Result::is_ok));
}

#[test]
fn a_copied_command_holds_no_key() {
    let mut settings = Settings::default();
    for basemap in
        ["https://tiles.example/{z}/{x}/{y}.pbf?key=secret", "https://tiles.example/secret0123456789abc/a.pmtiles"]
    {
        settings.set("basemap", basemap).unwrap();
        let command = request::command(&Input::files(["https://user:secret@data.example/a.csv"]), &settings);
        assert!(!command.contains("secret") && command.contains("--basemap=\"${BASEMAP_URL:?"), "{command}");
    }
    settings.set("basemap", "https://tiles.example/a.pmtiles").unwrap();
    assert!(request::command(&Input::world_cities(), &settings).contains("https://tiles.example/a.pmtiles"));
}

#[test]
fn a_zoom_keeps_the_point_under_the_cursor_all_the_way() {
    let (mut driver, viewport, cursor) =
        (Driver::new(&STACK, Overlap::Merge), Rect::new(0.0, 0.0, 400.0, 300.0), dvec2(310.0, 40.0));
    let camera = |driver: &Driver| driver.explorer.open.as_ref().unwrap().navigator.camera;
    let anchor = camera(&driver).world_from_px(viewport, cursor);
    for step in 0..30 {
        let now = driver.now + f64::from(step) * 0.02;
        if step == 0 || step == 4 {
            driver.explorer.zoom(4.0, Some(cursor), now);
        }
        driver.explorer.update(now);
        assert!(DVec2::distance(camera(&driver).px_from_world(viewport, anchor), cursor) < 1e-6);
    }
    assert_eq!(camera(&driver).zoom, 16.0);
}

#[test]
fn a_zoom_at_a_trackpads_rate_follows_the_hand_and_then_settles() {
    let mut rng = fastrand::Rng::with_seed(41);
    let points: Vec<[f64; 3]> = (0..3000).map(|_| [400.0 * rng.f64(), 300.0 * rng.f64(), 1.0]).collect();
    // Events as they come, and in a burst before each redraw, as a busy window gets them.
    for is_burst in [false, true] {
        let mut driver = Driver::new(&points, Overlap::Merge);
        let mut levels_shown = Vec::new();
        for redraw in 1..=60 {
            for event in 1..=4 {
                let now = driver.now + if is_burst { 0.016 } else { 0.004 * f64::from(event) };
                driver.explorer.zoom(1.01, Some(dvec2(150.0, 150.0)), now);
            }
            driver.now += 0.016;
            driver.explorer.update(driver.now);
            // Each merge takes five redraws.
            if redraw % 5 == 0 {
                driver.receive();
            }
            let navigator = driver.explorer.open.as_ref().unwrap().navigator;
            // No more than a tenth of a second behind.
            assert!(navigator.camera.zoom * 1.01f64.powi(25) > navigator.goal.zoom, "redraw {redraw}");
            levels_shown.push(driver.explorer.views.shown.as_ref().unwrap().map.camera().zoom);
        }
        levels_shown.dedup();
        assert!(levels_shown.len() > 6 && levels_shown.is_sorted(), "{levels_shown:?}");
        driver.settle();
        let camera = driver.explorer.open.as_ref().unwrap().navigator.camera;
        assert!((camera.zoom / 1.01f64.powi(240) - 1.0).abs() < 1e-5);
        assert!(driver.explorer.views.shown.as_ref().unwrap().serves(camera));
    }
}

#[test]
fn a_dense_window_that_is_resized_and_zoomed_stays_within_its_device_memory() {
    let devices = devices();
    let gpu = &devices[0].gpu;
    let allocated = || {
        gpu.submit([]);
        gpu.finish().unwrap();
        gpu.device.generate_allocator_report().expect("Vulkan reports its memory").total_allocated_bytes
    };
    let before = allocated();
    let mut compositor = Compositor::new(gpu);
    let input = Input::points(&[-5.0, 9.0, 20.0], &[40.0, 58.0, 45.0]);
    let mut driver = Driver::on(MapRequest { input, settings: Settings::default() }, compositor.uploader());
    let mut held_at = |px: [u32; 2], zoom: f64| {
        driver.explorer.resize(WindowSize { px, ratio: 2.0 });
        driver.explorer.zoom(zoom, None, driver.now);
        driver.explorer.pointer.pin();
        driver.hover([200.0, 150.0]);
        let target = gpu::texture(gpu, "target", 2 * UVec2::from(px), wgpu::TextureFormat::Bgra8Unorm);
        compositor.draw(driver.explorer.redraw(driver.now + 1.0).unwrap(), Target::whole(&target), |_| {});
        drop(target);
        allocated() - before
    };
    let small = held_at([400, 300], 1.0);
    for step in 0..4 {
        let px = [1100 + 40 * step, 600 + 30 * step];
        // As docs/viewer.md has it: for each pixel of the window, for two views, and for those that are kept.
        let window = 4 * u64::from(px[0] * px[1]);
        let view = 4 * 4 * u64::from((px[0] * 3 / 2 + 768) * (px[1] * 3 / 2 + 768));
        assert!(held_at(px, 1.2) < 40 * window + 2 * view + view_cache::KEPT_DEVICE_BYTES);
    }
    let again = held_at([400, 300], 1.2f64.powi(-4));
    assert!(again < small + (4 << 20), "textures of earlier sizes are kept: {again} after {small}");
}

#[test]
fn picking_finds_what_a_search_of_every_symbol_does() {
    let mut rng = fastrand::Rng::with_seed(42);
    let points: Vec<[f64; 3]> =
        (0..600).map(|_| [400.0 * rng.f64(), 300.0 * rng.f64(), rng.f64().powi(6) + 1e-3]).collect();
    let mut driver = Driver::new(&points, Overlap::Merge);
    let symbols = driver.explorer.views.shown.as_ref().unwrap().map.symbols();
    let mut hits = 0;
    for _ in 0..300 {
        let px = dvec2(400.0 * rng.f64(), 300.0 * rng.f64());
        let miss = |symbol: &&roundel_core::symbol::Symbol| {
            (px.distance(dvec2(symbol.px, symbol.py)) - symbol.radius).max(0.0)
        };
        let near = symbols.iter().filter(|symbol| px.distance(dvec2(symbol.px, symbol.py)) <= symbol.radius.max(4.0));
        let expected = near.min_by(|a, b| miss(a).total_cmp(&miss(b))).map(|symbol| (symbol.value, symbol.count));
        assert_eq!(driver.hover(px.into()), expected);
        hits += usize::from(expected.is_some());
    }
    assert!((50..280).contains(&hits), "{hits}");
}

#[test]
fn each_of_three_blended_circles_at_one_place_can_be_picked() {
    let mut driver = Driver::new(&STACK, Overlap::Blend);
    let picked = [0.0, 6.0, 20.0, 40.0].map(|away| driver.hover([100.0 + away, 200.0]).map(|(value, _)| value));
    assert_eq!(picked, [Some(1.0), Some(10.0), Some(100.0), None]);
}

#[test]
fn a_pinned_symbol_lists_and_saves_its_rows() {
    let mut driver = Driver::new(&STACK, Overlap::Merge);
    driver.explorer.pointer.pin();
    assert_eq!(driver.hover([110.0, 200.0]), Some((111.0, 3)));
    let pinned = driver.explorer.pointer.pinned.clone().unwrap();
    assert_eq!(pinned.rows.iter().map(|row| pinned.describe(row).1).collect::<Vec<_>>(), ["100", "10", "1"]);
    let folder = tempfile::tempdir().unwrap();
    saving::rows(pinned.map.data(), &pinned.ids(), &folder.path().join("rows.csv")).unwrap();
    assert_eq!(
        std::fs::read_to_string(folder.path().join("rows.csv")).unwrap(),
        "x,y,v\n100,100,1\n100,100,100\n100,100,10\n"
    );
    assert_eq!(totals::total(&pinned.map, 0, Rect::new(200.0, 0.0, 400.0, 300.0)), (1, 20.0));
}

#[test]
fn a_zoom_splits_and_refits_unless_the_scale_is_locked() {
    let mut driver = Driver::new(&[[195.0, 150.0, 50.0], [205.0, 150.0, 50.0]], Overlap::Merge);
    let shown = |driver: &Driver| {
        driver.explorer.views.shown.as_ref().map(|view| (view.symbol_count(), view.map.max_value())).unwrap()
    };
    assert_eq!(shown(&driver), (1, 100.0));
    driver.explorer.zoom(16.0, None, driver.now);
    assert_eq!(shown(&driver), (1, 100.0), "the last result stays until the next is ready");
    driver.settle();
    assert!(matches!(shown(&driver), (2, 50.0..60.0)));
    let locked = shown(&driver).1;
    driver.explorer.toggle_lock();
    driver.explorer.zoom(1.0 / 16.0, None, driver.now);
    driver.settle();
    assert_eq!(shown(&driver), (1, locked));
}

#[test]
fn after_any_flight_the_view_has_the_symbols_that_render_gives() {
    let mut rng = fastrand::Rng::with_seed(40);
    let points: Vec<[f64; 3]> =
        (0..30_000).map(|_| [400.0 * rng.f64().powi(2), 300.0 * rng.f64(), 1.0 + rng.f64()]).collect();
    let mut driver = Driver::new(&points, Overlap::Merge);
    for _ in 0..5 {
        driver.explorer.zoom(1.7, Some(dvec2(150.0, 150.0)), driver.now);
        driver.settle();
        driver
            .explorer
            .open
            .as_mut()
            .unwrap()
            .navigator
            .drag(dvec2(rng.f64() * 200.0 - 100.0, rng.f64() * 200.0 - 100.0));
        driver.settle();
        let (order, _) = driver.explorer.snapshot().unwrap();
        let rendered = Map::new(&driver.explorer.request().unwrap().input, &driver.explorer.pinned_settings().unwrap())
            .unwrap()
            .symbols();
        let view = driver.explorer.views.shown.as_ref().unwrap();
        let viewport = order.data.plan.page.viewport();
        let mut bubbles: Vec<_> =
            view.symbols.of_layer(&view.map).meeting(0, order.camera.world_under(viewport, viewport)).collect();
        bubbles.sort_by(|a, b| a.drawing_order(b));
        let placed =
            bubbles.iter().map(|bubble| (order.camera.px_from_world(viewport, bubble.center), bubble.radius_px));
        let seen: Vec<_> = placed.filter(|(px, radius)| viewport.distance_to(*px) < *radius).collect();
        assert_eq!(
            seen,
            rendered.iter().map(|symbol| (dvec2(symbol.px, symbol.py), symbol.radius)).collect::<Vec<_>>()
        );
        assert!(!seen.is_empty());
    }
}

#[test]
fn options_apply_live_and_a_bad_file_keeps_the_map() {
    let mut driver = Driver::new(&STACK, Overlap::Merge);
    driver.change("filter", "v<50").unwrap();
    assert_eq!(driver.hover([100.0, 200.0]), Some((11.0, 2)));
    assert!(driver.change("times", "5").is_err());
    driver.explorer.open_files(Input::files(["no such file.csv"]));
    driver.settle();
    assert!(driver.explorer.notices.last().unwrap().as_ref().unwrap_err().to_string().contains("no such file"));
    driver.explorer.resize(WindowSize { px: [400, 300], ratio: 2.0 });
    assert_eq!(driver.hover([100.0, 200.0]), Some((11.0, 2)));
    assert_eq!(driver.explorer.views.shown.as_ref().unwrap().draw_data.scene.ratio, 2.0);
    driver.explorer.open_files(Input::world_cities());
    driver.settle();
    assert!(driver.explorer.views.shown.as_ref().unwrap().map.data().layer_spec().is_sample);
}

#[test]
fn a_new_filter_value_or_colour_reads_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    std::fs::write(&path, "x,y,v,w,kind\n100,100,1,30,a\n100,100,2,40,b\n").unwrap();
    let mut driver = Driver::of(Input::files([&path]), Overlap::Merge);
    driver.change("filter", "w>0").unwrap();
    driver.change("label", "kind").unwrap();
    std::fs::remove_file(&path).unwrap();
    driver.explorer.notices.clear();
    for (name, text, expected) in
        [("value", "w", (70.0, 2)), ("color", "kind", (70.0, 2)), ("filter", "v>1", (40.0, 1))]
    {
        driver.change(name, text).unwrap();
        assert_eq!(driver.hover([100.0, 200.0]), Some(expected));
    }
    assert!(driver.explorer.notices.iter().all(Result::is_ok));
    assert_eq!(driver.explorer.open.as_ref().unwrap().data.layer().paint.colors.names, ["b"]);
}

#[test]
fn a_change_of_projection_keeps_the_place_in_view() {
    let mut driver = Driver::new(&STACK, Overlap::Merge);
    driver.explorer.open_files(Input::world_cities());
    driver.settle();
    driver.explorer.zoom(64.0, Some(dvec2(300.0, 110.0)), driver.now);
    let mut middle = || {
        driver.settle();
        let open = driver.explorer.open.as_ref().unwrap();
        let found = (
            open.data.projector().data_from_world(open.navigator.camera.center).unwrap(),
            open.request.settings.projection,
        );
        driver.explorer.toggle_projection();
        found
    };
    let (before, after) = (middle(), middle());
    assert!(before.0.distance(after.0) < 1e-9 && after.1 == crate::settings::Projection::Mercator);
}

#[test]
#[cfg(unix)]
fn any_text_survives_the_shell_as_text() {
    for text in ["<b>&\"", "=1+1", "it's $(id) `id` !!", "a\u{1b}[2J\nb%s\\"] {
        let word = shell_word(text);
        let echoed = std::process::Command::new("sh").args(["-c", &format!("printf %s {word}")]).output().unwrap();
        assert_eq!(
            (String::from_utf8(echoed.stdout).unwrap().as_str(), word.contains(char::is_control)),
            (text, false)
        );
    }
}
