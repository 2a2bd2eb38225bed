//! Ink measured against arithmetic, on Vulkan, on OpenGL and on the CPU twin.

use super::*;
use crate::color::Color;
use crate::rect::Rect;
use crate::scene::{Item, Layer, MarkStyle, Speck, Text};
use crate::settings::Shape;
use glam::{DVec2, dvec2};
use std::f64::consts::PI;
use std::sync::{Arc, LazyLock, Mutex};

/// OpenGL contexts do not take kindly to being made and dropped on many threads.
static ADAPTERS: LazyLock<Mutex<Vec<(wgpu::Adapter, Readback)>>> = LazyLock::new(|| {
    let backends = if cfg!(target_os = "linux") {
        vec![wgpu::Backends::VULKAN, wgpu::Backends::GL]
    } else {
        vec![wgpu::Backends::PRIMARY]
    };
    let open = |backends| {
        let adapter = Gpu::headless_adapter(backends).expect("an adapter; scripts/test installs the drivers");
        let readback = Readback::new(SceneRenderer::new(Gpu::open(&adapter, |limits| limits).unwrap()));
        (adapter, readback)
    };
    Mutex::new(backends.into_iter().map(open).collect())
});

/// The scene from each back end, the CPU twin last.
fn drawn(scene: &Scene) -> Vec<Vec<u8>> {
    let mut adapters = ADAPTERS.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let by_gpu = adapters.iter_mut().map(|(_, readback)| readback.pixels(scene, scene.region()).unwrap());
    by_gpu.chain([cpu::draw(scene, scene.region())]).collect()
}

fn mark(center: DVec2, radius: f64, color: Color, shape: Shape) -> Mark {
    MarkStyle { opacity: 1.0, stroke: None, tint: color, tint_share: 0.0, stroke_width: Some(0.0) }
        .mark(center, radius, color, shape)
}

fn disc(center: DVec2, radius: f64, alpha: f32) -> Mark {
    mark(center, radius, Color::hex(0xffffff).faded(alpha), Shape::Circle)
}

fn scene(side: f64, marks: Vec<Mark>, specks: Vec<Speck>) -> Scene {
    let layer = Layer { clip: Rect::new(0.0, 0.0, side, side), marks: Arc::new(marks), specks: Arc::new(specks) };
    Scene {
        size: DVec2::splat(side),
        ratio: 1.0,
        background: Color::hex(0).faded(0.0),
        under: Vec::new(),
        layers: vec![layer],
        over: Vec::new(),
    }
}

fn assert_ink(scene: &Scene, expected: f64, tolerance: f64) {
    for (backend, pixels) in drawn(scene).iter().enumerate() {
        let ink: f64 = pixels.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum();
        assert!((ink / expected - 1.0).abs() < tolerance, "back end {backend}: ink {ink}, expected {expected}");
    }
}

fn differing(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a.abs_diff(**b) > 4).count()
}

fn busy_scene() -> Scene {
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
    let over = vec![Group {
        name: "title",
        items: vec![Item::Text(
            Text::new("Across the seams", 30.0, Color::hex(0x203040)).placed(dvec2(20.0, 64.0), 0.0),
        )],
    }];
    let under = vec![Group {
        name: "base map",
        items: vec![Item::rectangle(Rect::new(10.5, 20.0, 200.0, 250.5), Color::hex(0xc0e0c0))],
    }];
    Scene { background: Color::hex(0xffffff), under, over, ..scene(300.0, marks, specks) }
}

#[test]
fn every_shader_is_valid() {
    use wgpu::naga::{front::wgsl, valid};
    let sources = [marks::SOURCE, specks::SOURCE, compose::SOURCE, include_str!("../../shaders/blit.wgsl")];
    for source in sources {
        valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::default())
            .validate(&wgsl::parse_str(source).unwrap())
            .unwrap();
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
    assert!(differing(&cpu::draw(&scene, Region { origin: [1, 0], ..scene.region() }), &pictures[0]) > 10_000);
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
    let scene =
        Scene { background: Color::hex(0xffffff), ..scene(100.0, (0..4000).map(&mut any).collect(), Vec::new()) };
    assert!(
        hidden::among(&scene.layers[0].marks, scene.region(), 1.0).iter().filter(|is_hidden| **is_hidden).count()
            > 2000
    );
    // The CPU twin draws them all.
    let pictures = drawn(&scene);
    assert!(pictures.iter().all(|pixels| differing(pixels, &pictures[pictures.len() - 1]) < 5));
}

#[test]
fn low_limits_give_the_same_picture_in_chunks_and_tiles() {
    let scene = busy_scene();
    let whole = drawn(&scene);
    let adapters = ADAPTERS.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    for ((adapter, _), whole) in adapters.iter().zip(whole) {
        let lowered = |limits| wgpu::Limits {
            max_buffer_size: 1 << 16,
            max_storage_buffer_binding_size: 1 << 16,
            max_compute_workgroups_per_dimension: 1,
            max_texture_dimension_2d: 64,
            ..limits
        };
        // Two devices of one OpenGL adapter would share its context.
        let adapter = Gpu::headless_adapter(adapter.get_info().backend.into()).unwrap();
        let mut readback = Readback::new(SceneRenderer::new(Gpu::open(&adapter, lowered).unwrap()));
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
#[cfg(any(feature = "cli", feature = "viewer"))]
fn a_wrapped_piece_lands_on_the_same_pixels_whether_it_is_copied_or_shaded() {
    let mut adapters = ADAPTERS.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let texel = |x: u8, y: u8| [10 * x, 10 * y, 7, 255];
    let texels: Vec<u8> = (0..6).flat_map(|y| (0..8).flat_map(move |x| texel(x, y))).collect();
    // The piece's last two columns fall off the target.
    let pixel =
        |x: u8, y: u8| if x >= 4 && (1..7).contains(&y) { texel((x - 4 + 5) % 8, (y - 1 + 2) % 6) } else { [255; 4] };
    let expected: Vec<u8> = (0..9).flat_map(|y| (0..10).flat_map(move |x| pixel(x, y))).collect();
    for (_, readback) in adapters.iter_mut() {
        let gpu = readback.renderer.gpu.clone();
        let (texture, target) = (&blit::painted_texture(&gpu, [8, 6], &texels), blit::blank_texture(&gpu, [10, 9]));
        for is_opaque in [true, false] {
            let place = Rect::new(4.0, 1.0, 12.0, 7.0);
            let piece = blit::Piece { texture, place, source_corner: dvec2(5.0, 2.0), source_step: 1.0, is_opaque };
            blit::Blit::new(&gpu).draw(&gpu, &target, Color::hex(0xffffff), &[piece], |_| {});
            let mut pixels = vec![0; expected.len()];
            readback.read(&target, [10, 9], pixels.chunks_mut(40)).unwrap();
            assert_eq!(pixels, expected, "opaque: {is_opaque}");
        }
    }
}

#[test]
fn an_adapter_without_compute_draws_specks_as_quads() {
    let adapters = ADAPTERS.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let gpu = Gpu::open(&adapters[0].0, |_| wgpu::Limits::downlevel_webgl2_defaults()).unwrap();
    let scene = scene(16.0, Vec::new(), vec![disc(DVec2::splat(8.2), 2.0, 1.0).speck()]);
    assert_eq!(
        differing(
            &Readback::new(SceneRenderer::new(gpu)).pixels(&scene, scene.region()).unwrap(),
            &cpu::draw(&scene, scene.region())
        ),
        0
    );
}
