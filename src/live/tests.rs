//! A camera that moves over uploaded data gives the picture of a map built afresh, for next to no upload.

use super::prepared_view::PreparedView;
use crate::export::Backend;
use crate::gpu::{self, Compositor, Gpu, Redraw, Target, devices, differing, pixels_of};
use crate::map::{Dataset, Input, Map, RowLimits, settings, towns};
use glam::{DVec2, UVec2, dvec2};
use roundel_core::geo::Camera;
use roundel_core::progress::Progress;
use roundel_core::scene::Mark;
use wgpu::TextureFormat;

/// Points within `spread` of a centre, in three kinds.
fn cloud(center: DVec2, spread: f64) -> Input {
    let mut rng = fastrand::Rng::with_seed(50);
    let mut column = |of: &dyn Fn(f64) -> f64| (0..4000).map(|_| of(rng.f64())).collect::<Vec<_>>();
    let x = column(&|share| center.x + (2.0 * share - 1.0) * spread);
    let y = column(&|share| center.y + (2.0 * share - 1.0) * spread);
    let kinds: Vec<String> = (0..4000).map(|row| format!("k{}", row % 3)).collect();
    Input::points(&x, &y).with_numbers("v", &column(&|share| share.powi(8) + 0.002)).with_texts("kind", &kinds)
}

/// With a margin, and four times closer than the view of all.
fn close_view(input: &Input, options: &str) -> Map {
    let settings = settings(&format!("size=320x200 value=v max-radius=9 max-value=1 {options}"));
    let whole = Dataset::load(input, &settings).unwrap().map(&settings).unwrap();
    whole.with_camera(whole.zoomed(whole.camera(), 4.0, whole.page().layout.viewports[0].center().into())).unwrap()
}

fn drawn(compositor: &mut Compositor, view: &PreparedView, camera: Camera) -> Vec<u8> {
    let target = gpu::texture(compositor.gpu(), "target", view.map.size().into(), TextureFormat::Rgba8Unorm);
    compositor.draw(Redraw::new(&view.draw_data, camera), Target::whole(&target), |_| {});
    pixels_of(compositor.gpu(), &target)
}

fn afresh(input: &Input, map: &Map, camera: Camera) -> Vec<u8> {
    let mut spec = map.spec_at(camera).unwrap();
    spec.backend = Backend::Cpu;
    Map::streamed(input, &spec, RowLimits::default(), &Progress::default()).unwrap().image().unwrap().rgba
}

#[test]
fn a_moved_camera_gives_the_picture_of_a_map_built_there() {
    // Beside the origin, a street in Wellington, and a plane whose pixels are far finer than single precision.
    let places = [
        (DVec2::ZERO, 1.0, "mercator"),
        (dvec2(174.7762, -41.2865), 0.0004, "mercator"),
        (dvec2(2e7, -3e7), 0.02, "plane"),
    ];
    for (center, spread, projection) in places {
        let input = cloud(center, spread);
        for overlap in ["blend", "merge"] {
            let map = || close_view(&input, &format!("bare color=kind projection={projection} overlap={overlap}"));
            let start = map();
            let mut cameras =
                vec![start.camera(), start.camera().panned([131.0, -77.0]), start.camera().panned([-20.3, 9.6])];
            // Merged symbols belong to one zoom.
            let zooms = [0.6, 1.37, 11.0].into_iter().filter(|_| overlap == "blend");
            cameras.extend(zooms.map(|factor| start.zoomed(start.camera(), factor, [200.0, 60.0])));
            let expected: Vec<Vec<u8>> = cameras.iter().map(|camera| afresh(&input, &start, *camera)).collect();
            assert!(differing(&expected[0], &afresh(&input, &start, start.camera().panned([0.25, 0.0]))) > 200);
            for gpu in devices().iter().flat_map(|device| [device.gpu.clone(), device.gpu.as_card()]) {
                let mut compositor = Compositor::new(&gpu);
                let view = compositor.uploader().prepare(map());
                for (index, (camera, expected)) in cameras.iter().zip(&expected).enumerate() {
                    let found = drawn(&mut compositor, &view, *camera);

                    let differing = differing(&found, expected);
                    assert!(
                        differing < 20,
                        "{center} {overlap}, camera {index} on {}: {differing}",
                        gpu.device.adapter_info().backend
                    );
                }
            }
        }
    }
}

#[test]
fn zooming_in_at_the_limit_of_precision_never_zooms_out() {
    let map = Map::new(&cloud(dvec2(2e7, -3e9), 0.02), &settings("size=320x200 projection=plane")).unwrap();
    let zoom_after = |factor| map.zoomed(map.camera(), factor, [160.0, 100.0]).zoom / map.camera().zoom;
    assert_eq!([4.0, 0.5].map(zoom_after), [1.0, 0.5]);
}

#[test]
fn strips_and_tiles_give_the_pixels_of_a_whole_redraw() {
    let input = cloud(dvec2(5.0, 52.0), 6.0);
    let cases = [
        "overlap=blend label=kind labels=9 pixel-ratio=2",
        "projection=plane title=Chart",
        "facet=kind size=600x400 theme=dark",
    ];
    for device in devices().iter() {
        for options in cases {
            let mut compositors = [true, false].map(|has_strips| Compositor::with_strips(&device.gpu, has_strips));
            let views =
                compositors.each_ref().map(|compositor| compositor.uploader().prepare(close_view(&input, options)));
            let mut camera = views[0].map.camera();
            for step in [[0.0, 0.0], [7.0, -3.0], [-150.0, 0.0], [40.0, 170.0], [330.0, -250.0], [0.0, 0.0]] {
                camera = camera.panned(step);
                let [in_strips, whole] = [0, 1].map(|way| drawn(&mut compositors[way], &views[way], camera));
                assert_eq!(differing(&in_strips, &whole), 0, "{options} after {step:?}");
            }
        }
    }
}

#[test]
fn base_map_grid_and_axes_follow_the_camera() {
    let input = cloud(dvec2(5.0, 52.0), 6.0);
    for device in devices().iter() {
        for options in ["projection=mercator", "projection=plane"] {
            let mut compositor = Compositor::new(&device.gpu.as_card());
            let map = close_view(&input, &format!("opacity=0 legend=none theme=dark {options}"));
            // The wider view's tiles stand in where the closer one's end.
            let wider =
                compositor.uploader().prepare(map.with_camera(map.zoomed(map.camera(), 0.25, [160.0, 100.0])).unwrap());
            let view = compositor.uploader().prepare(map);
            let (map, first) = (&view.map, view.map.camera());
            let far_out = map.zoomed(first, 0.15, [160.0, 100.0]);
            let wrong = |compositor: &mut Compositor, camera| {
                let (found, expected) = (drawn(compositor, &view, camera), afresh(&input, map, camera));
                found.iter().zip(&expected).filter(|(a, b)| a.abs_diff(**b) > 12).count() as f64 / found.len() as f64
            };
            assert!(wrong(&mut compositor, first.panned([-90.0, 45.0])) < 0.004, "{options}");
            assert!(wrong(&mut compositor, map.zoomed(first, 1.3, [50.0, 50.0])) < 0.03, "{options}");
            assert!(wrong(&mut compositor, far_out) < 0.04, "{options}");
            drop(wider);
            assert!(options.ends_with("plane") || wrong(&mut compositor, far_out) > 0.15);
        }
    }
}

#[test]
fn a_pan_or_a_glide_uploads_no_instances_and_no_base_map() {
    let (input, gpu) = (towns(60_000), Gpu::null().unwrap());
    let mut compositor = Compositor::new(&gpu);
    let target = gpu::texture(&gpu, "target", UVec2::new(3840, 2160), TextureFormat::Bgra8Unorm);
    for options in ["overlap=blend color=kind", "label=kind labels=40 title=Title", "projection=plane"] {
        let map = close_view(&input, &format!("size=3840x2160 max-value=50 {options}"));
        let view = compositor.uploader().prepare(map);
        let first = view.map.camera();
        let pans = (0..21).map(|step| first.panned([9.0 * f64::from(step), 4.0]));
        let glides = (0..21).map(|step| view.map.zoomed(first, 0.8 + 0.03 * f64::from(step), [900.0, 700.0]));
        for cameras in [pans.collect::<Vec<_>>(), glides.collect()] {
            let upload = |camera: &Camera| {
                let before = gpu.uploaded_to_buffers_and_textures();
                compositor.draw(Redraw::new(&view.draw_data, *camera), Target::whole(&target), |_| {});
                let after = gpu.uploaded_to_buffers_and_textures();
                (after[0] - before[0], after[1] - before[1])
            };
            let (buffers, textures): (Vec<u64>, Vec<u64>) = cameras.iter().map(upload).unzip();
            let marks = view.draw_data.scene.panels[0].marks().len();
            assert!(marks * size_of::<Mark>() > 16_000, "{options}: {marks}");
            assert!(buffers.iter().all(|bytes| (1..16_000).contains(bytes)), "{options}: {buffers:?}");
            // New ticks or a new scale bar are lettered now and then. Any tile of the base map is larger.
            assert!(textures.iter().all(|bytes| *bytes < 4 * 256 * 256), "{options}: {textures:?}");
            assert!(textures.iter().filter(|bytes| **bytes > 0).count() <= 2, "{options}: {textures:?}");
        }
    }
    gpu.finish().unwrap();
}

#[test]
fn a_view_paints_only_the_tiles_that_the_one_before_lacks() {
    let gpu = Gpu::null().unwrap();
    let uploader = Compositor::new(&gpu).uploader().clone();
    let first = uploader.prepare(close_view(&cloud(dvec2(5.0, 52.0), 6.0), "size=1200x800 legend=none"));
    let before = gpu.uploaded_bytes();
    let second = uploader.prepare(first.map.with_camera(first.map.camera().panned([100.0, 0.0])).unwrap());
    assert!(second.draw_data.bytes() > 2_000_000 && gpu.uploaded_bytes() - before < second.draw_data.bytes() / 3);
}
