//! Ink measured against arithmetic, on Vulkan, on OpenGL and on the CPU twin.

use super::*;
use crate::cpu;
use glam::{DVec2, IVec2, UVec2, dvec2};
use roundel_core::choices::{Shape, Theme};
use roundel_core::color::Color;
use roundel_core::geo::{Camera, Geometry, Projector};
use roundel_core::ground::Ground;
use roundel_core::rect::Rect;
use roundel_core::scene::{Group, Item, Layer, Mark, MarkStyle, Panel, Scene, SceneBasemap, Speck, Text, ThemeColors};
use roundel_io::basemap::BasemapSource;
use std::f64::consts::PI;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};

pub struct TestDevice {
    adapter: wgpu::Adapter,
    pub gpu: Gpu,
    readback: Readback,
}

/// OpenGL contexts do not take kindly to being made and dropped on many threads.
pub fn devices() -> MutexGuard<'static, Vec<TestDevice>> {
    static DEVICES: LazyLock<Mutex<Vec<TestDevice>>> = LazyLock::new(|| {
        let backends = if cfg!(target_os = "linux") {
            vec![wgpu::Backends::VULKAN, wgpu::Backends::GL]
        } else {
            vec![wgpu::Backends::PRIMARY]
        };
        let open = |backends| {
            let adapter = Gpu::headless_adapter(backends).expect("an adapter; scripts/test installs the drivers");
            let gpu = Gpu::open(&adapter, |limits| limits).unwrap();
            TestDevice { adapter, readback: Readback::new(&gpu.as_card()), gpu }
        };
        Mutex::new(backends.into_iter().map(open).collect())
    });
    DEVICES.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

pub fn pixels_of(gpu: &Gpu, texture: &wgpu::Texture) -> Vec<u8> {
    let size = toolkit::size_of_texture(texture);
    let mut pixels = vec![0; 4 * size.element_product() as usize];
    readback::read(gpu, texture, size, pixels.chunks_mut(4 * size.x as usize)).unwrap();
    pixels
}

/// The scene from each back end, the CPU twin last.
fn drawn(scene: &Arc<Scene>) -> Vec<Vec<u8>> {
    let mut devices = devices();
    let by_gpu = devices.iter_mut().map(|device| device.readback.pixels(scene, scene.region()).unwrap());
    by_gpu.chain([cpu::draw(scene, scene.region())]).collect()
}

fn mark(center: DVec2, radius: f64, color: Color, shape: Shape) -> Mark {
    MarkStyle { opacity: 1.0, stroke: None, tint: color, tint_share: 0.0, stroke_width: Some(0.0) }
        .mark(center, radius, color, shape)
}

fn disc(center: DVec2, radius: f64, alpha: f32) -> Mark {
    mark(center, radius, Color::hex(0xffffff).faded(alpha), Shape::Circle)
}

fn bare_scene(side: f64, marks: Vec<Mark>, specks: Vec<Speck>) -> Scene {
    let viewport = Rect::new(0.0, 0.0, side, side);
    Scene {
        size: viewport.size(),
        ratio: 1.0,
        background: Color::hex(0).faded(0.0),
        camera: Camera::new(DVec2::ZERO, 3600.0),
        basemap: None,
        panels: vec![Panel {
            viewport,
            extent: viewport,
            layers: vec![Layer { marks, specks, ..Layer::default() }],
            ..Panel::default()
        }],
        guides: None,
        headings: Vec::new(),
        legend: None,
    }
}

fn scene(side: f64, marks: Vec<Mark>, specks: Vec<Speck>) -> Arc<Scene> {
    Arc::new(bare_scene(side, marks, specks))
}

fn assert_ink(scene: &Arc<Scene>, expected: f64, tolerance: f64) {
    for (backend, pixels) in drawn(scene).iter().enumerate() {
        let ink: f64 = pixels.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum();
        assert!((ink / expected - 1.0).abs() < tolerance, "back end {backend}: ink {ink}, expected {expected}");
    }
}

pub fn differing(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a.abs_diff(**b) > 4).count()
}

fn busy_scene() -> Arc<Scene> {
    let mut rng = fastrand::Rng::with_seed(20);
    let style = MarkStyle {
        opacity: 0.6,
        stroke: Some(Color::hex(0)),
        tint: Color::hex(0),
        tint_share: 0.0,
        stroke_width: Some(1.5),
    };
    let mut any = |radius: f64, shape| {
        style.mark(
            dvec2(rng.f64() * 300.0, rng.f64() * 300.0),
            radius * rng.f64(),
            Color::hex(rng.u32(..1 << 24)),
            shape,
        )
    };
    let slice = |index: u16| Mark {
        wedge: [0.1, 0.2 + f32::from(index) / 12.0],
        ..disc(dvec2(30.0 * f64::from(index), 150.0), 14.0, 1.0)
    };
    let marks = (0..4000)
        .map(|index| any(if index < 100 { 30.0 } else { 4.0 }, Shape::ALL[index % 5]))
        .chain((0..10).map(slice))
        .collect();
    let specks = (0..8000).map(|_| any(2.5, Shape::Circle).speck()).collect();
    let headings = vec![Group {
        name: "title",
        items: vec![Item::Text(
            Text::new("Across the seams", 30.0, Color::hex(0x203040)).placed(dvec2(20.0, 64.0), 0.0),
        )],
    }];
    let land = Geometry {
        polygons: vec![vec![Rect::new(-13.95, -10.05, 5.0, 13.0).corners().to_vec()]],
        ..Geometry::default()
    };
    let source: Arc<dyn Ground> = Arc::new(BasemapSource::new(Projector::Mercator { meridian: 0.0 }, Some(&land)));
    let basemap = Some(SceneBasemap {
        source,
        tiles: None,
        raster_opacity: None,
        shadings: Vec::new(),
        is_muted: false,
        empty_insets: Vec::new(),
        has_insets: false,
        theme: ThemeColors::new(Theme::Light, None),
    });
    Arc::new(Scene { background: Color::hex(0xffffff), basemap, headings, ..bare_scene(300.0, marks, specks) })
}

#[test]
fn every_shader_translates_to_msl_hlsl_and_glsl() {
    use naga::back::{glsl, hlsl, msl, pipeline_constants};
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    let sources = [marks::SOURCE, specks::SOURCE, composite::SOURCE, sprites::SOURCE];
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        assert!(sources.iter().any(|source| source.contains(&text)), "no pass has {text}");
    }
    for (source, switches) in sources.into_iter().flat_map(|source| [(source, 0.0), (source, 1.0)]) {
        let whole = naga::front::wgsl::parse_str(source).unwrap();
        let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&whole).unwrap();
        let constants = whole.overrides.iter().map(|(_, switch)| (switch.name.clone().unwrap(), switches)).collect();
        for entry in &whole.entry_points {
            let only = Some((entry.stage, entry.name.as_str()));
            let (module, info) = pipeline_constants::process_overrides(&whole, &info, only, &constants).unwrap();

            let options = msl::Options { lang_version: (2, 0), ..Default::default() };
            let (metal, written) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
            assert!(metal.contains(written.entry_point_names[0].as_ref().unwrap()));

            let mut direct = String::new();
            let written = hlsl::Writer::new(&mut direct, &Default::default(), &Default::default())
                .write(&module, &info, None)
                .unwrap();
            assert!(direct.contains(written.entry_point_names[0].as_ref().unwrap()));

            let mut open = String::new();
            let options = glsl::Options { version: glsl::Version::new_gles(310), ..Default::default() };
            let stage =
                glsl::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone(), multiview: None };
            glsl::Writer::new(&mut open, &module, &info, &options, &stage, Default::default())
                .unwrap()
                .write()
                .unwrap();
            assert!(open.contains("void main()"));
        }
    }
}

#[test]
fn ink_is_within_one_percent_of_the_area_in_every_shape() {
    for (radius, offset) in [(4.0, 0.0), (4.0, 0.5), (5.3, 0.27), (11.0, 0.8), (30.0, 0.1)] {
        for shape in Shape::ALL {
            assert_ink(
                &scene(
                    100.0,
                    vec![mark(dvec2(50.0 + offset, 50.0 + offset / 2.0), radius, Color::hex(0xff), *shape)],
                    Vec::new(),
                ),
                PI * radius * radius,
                0.01,
            );
        }
    }
}

#[test]
fn a_small_circle_is_round_and_keeps_its_ink_at_any_offset() {
    for DVec2 { x, y } in Rect::new(8.0, 8.0, 9.0, 9.0).samples(4) {
        let small = disc(dvec2(x, y), 1.5, 1.0);
        for scene in [scene(16.0, vec![small], Vec::new()), scene(16.0, Vec::new(), vec![small.speck()])] {
            assert_ink(&scene, PI * 2.25, 0.03);
            for (index, pixel) in drawn(&scene).iter().flat_map(|pixels| pixels.chunks(4).enumerate()) {
                let away = dvec2((index % 16) as f64 + 0.5, (index / 16) as f64 + 0.5).distance(dvec2(x, y));
                assert!(away < 2.2 || pixel[3] == 0, "ink outside: {pixel:?} at {away}, pixel {index}");
                assert!(away > 0.75 || pixel[3] >= 254, "a hole inside");
            }
        }
    }
}

#[test]
fn faint_coincident_circles_add_up_as_arithmetic_says() {
    for scene in [
        scene(20.0, vec![disc(DVec2::splat(10.0), 8.0, 0.005); 200], Vec::new()),
        scene(20.0, Vec::new(), vec![disc(DVec2::splat(10.5), 2.0, 0.005).speck(); 200]),
    ] {
        for pixels in drawn(&scene) {
            let alpha = f64::from(pixels[4 * (10 * 20 + 10) + 3]) / 255.0;
            assert!((alpha - (1.0 - 0.995f64.powi(200))).abs() < 0.008, "alpha {alpha}");
        }
    }
}

#[test]
fn a_field_of_dust_is_neither_a_block_nor_nothing() {
    let mut rng = fastrand::Rng::with_seed(21);
    for count in [3000, 60_000] {
        let specks = (0..count)
            .map(|_| disc(dvec2(2.0 + 96.0 * rng.f64(), 2.0 + 96.0 * rng.f64()), 0.05, 1.0).speck())
            .collect();
        assert_ink(&scene(100.0, Vec::new(), specks), f64::from(count) * PI * 0.0025, 0.05);
    }
}

#[test]
fn a_white_circle_has_no_grey_rim() {
    for pixels in
        drawn(&scene(40.0, vec![disc(dvec2(20.3, 20.0), 12.0, 1.0)], vec![disc(DVec2::splat(3.0), 1.2, 0.5).speck()]))
    {
        assert!(pixels.chunks(4).any(|pixel| (20..230).contains(&pixel[3])));
        assert!(pixels.chunks(4).all(|pixel| pixel[3] == 0 || pixel[..3] == [255; 3]));
    }
}

#[test]
fn an_outline_lies_inside_the_radius() {
    let style = MarkStyle {
        opacity: 1.0,
        stroke: Some(Color::hex(0)),
        tint: Color::hex(0),
        tint_share: 0.0,
        stroke_width: Some(4.0),
    };
    let hollow = style.mark(DVec2::splat(25.0), 20.0, Color::hex(0).faded(0.0), Shape::Circle);
    assert_ink(&scene(50.0, vec![hollow], Vec::new()), PI * (400.0 - 256.0), 0.01);
}

#[test]
fn the_back_ends_agree_and_would_notice_a_shift() {
    let scene = busy_scene();
    let pictures = drawn(&scene);
    assert!(pictures.iter().all(|pixels| differing(pixels, &pictures[0]) < 200));
    assert!(differing(&cpu::draw(&scene, scene.region().moved(IVec2::X)), &pictures[0]) > 10_000);
}

#[test]
fn leaving_out_hidden_marks_changes_nothing() {
    let mut rng = fastrand::Rng::with_seed(22);
    let mut any = |index: usize| {
        let color = Color::hex(rng.u32(..1 << 24)).faded(0.2 + 0.8 * rng.f32());
        mark(
            dvec2(20.0 + 60.0 * rng.f64() * rng.f64(), 20.0 + 60.0 * rng.f64() * rng.f64()),
            3.0 + 15.0 * rng.f64(),
            color,
            Shape::ALL[index % 5],
        )
    };
    let marks = (0..4000).map(&mut any).collect();
    let scene = Arc::new(Scene { background: Color::hex(0xffffff), ..bare_scene(100.0, marks, Vec::new()) });
    assert!(hidden::visible(&scene.panels[0].marks(), scene.region(), 1.0).unwrap().len() < 2000);
    // The CPU twin draws them all.
    let pictures = drawn(&scene);
    assert!(pictures.iter().all(|pixels| differing(pixels, &pictures[pictures.len() - 1]) < 5));
}

#[test]
fn low_limits_give_the_same_picture_in_chunks_and_tiles() {
    let scene = busy_scene();
    let whole = drawn(&scene);
    for (TestDevice { adapter, .. }, whole) in devices().iter().zip(whole) {
        let lowered = |limits| wgpu::Limits {
            max_buffer_size: 1 << 16,
            max_storage_buffer_binding_size: 1 << 16,
            max_compute_workgroups_per_dimension: 1,
            max_texture_dimension_2d: 64,
            ..limits
        };
        // Two devices of one OpenGL adapter would share its context.
        let adapter = Gpu::headless_adapter(adapter.get_info().backend.into()).unwrap();
        let mut readback = Readback::new(&Gpu::open(&adapter, lowered).unwrap());
        assert!(differing(&readback.pixels(&scene, scene.region()).unwrap(), &whole) < 200);
        // No one chunk holds enough of these to reach the alpha of all: 1 - 0.999^3000 = 0.95.
        let piled = self::scene(
            20.0,
            vec![disc(DVec2::splat(5.0), 3.0, 0.001); 3000],
            vec![disc(DVec2::splat(15.5), 2.0, 0.001).speck(); 3000],
        );
        let pixels = readback.pixels(&piled, piled.region()).unwrap();
        assert!(pixels[4 * (15 * 20 + 15) + 3].abs_diff(242) <= 2 && pixels[4 * (5 * 20 + 5) + 3] > 190);
    }
}

#[test]
fn an_adapter_without_compute_draws_specks_as_quads() {
    let devices = devices();
    let gpu = Gpu::open(&devices[0].adapter, |_| wgpu::Limits::downlevel_webgl2_defaults()).unwrap();
    let scene = scene(16.0, Vec::new(), vec![disc(DVec2::splat(8.2), 2.0, 1.0).speck()]);
    let pixels = Readback::new(&gpu).pixels(&scene, scene.region()).unwrap();
    assert_eq!(differing(&pixels, &cpu::draw(&scene, scene.region())), 0);
}

#[test]
fn a_speck_that_stands_for_many_has_the_ink_of_all() {
    for (radius, spread) in [(0.02, 0.0), (0.02, 0.5), (0.6, 0.3), (2.0, 0.5)] {
        let one = disc(dvec2(8.3, 7.9), radius, 0.4 / (40.0 + 4000.0 * radius as f32)).speck();
        let many = scene(16.0, Vec::new(), vec![Speck { count: 1000.0, spread, ..one }]);
        let alphas = |pixels: &Vec<u8>| pixels.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).collect::<Vec<_>>();
        for alphas in drawn(&many).iter().map(alphas) {
            let depth: f64 = alphas.iter().map(|alpha| -(1.0 - alpha).ln()).sum();
            let expected = 1000.0 * f64::from(one.paint.alpha) * PI * radius * radius;
            assert!((depth - expected).abs() < 0.03 * expected + 0.004, "{radius}: {depth} for {expected}");
        }
    }
}

#[test]
#[cfg(feature = "viewer")]
fn a_moving_mark_is_drawn_part_of_the_way_in_place_of_the_one_it_stands_for() {
    let (start, end, other) =
        (disc(dvec2(10.0, 10.0), 5.0, 1.0), disc(dvec2(50.0, 30.0), 5.0, 1.0), disc(dvec2(9.0, 50.0), 4.0, 1.0));
    let expected = scene(64.0, vec![disc(dvec2(20.0, 15.0), 5.0, 1.0), other], Vec::new());
    let at_rest = scene(64.0, vec![end, other], Vec::new());
    for TestDevice { gpu, .. } in devices().iter() {
        let mut compositor = Compositor::new(gpu);
        let (data, target) = (
            compositor.uploader().upload(&at_rest),
            texture(gpu, "target", UVec2::splat(64), wgpu::TextureFormat::Rgba8Unorm),
        );
        let panels = &[compositor.uploader().moving_marks(&[start], &[end], 1)];
        let moment = Some(Moment { panels, progress: 0.25, opacity: 1.0 });
        compositor.draw(
            Redraw { moment, ..Redraw::new(&data, at_rest.camera) },
            Target { is_straight: true, ..Target::whole(&target) },
            |_| {},
        );
        assert_eq!(differing(&pixels_of(gpu, &target), &cpu::draw(&expected, expected.region())), 0);
    }
}
