//! The twin of shaders/coverage.wgsl and shaders/marks.wgsl.

use roundel_core::choices::Shape;
use roundel_core::scene::{Mark, Region};
use std::f32::consts::{FRAC_1_SQRT_2, TAU};

fn coverage(offset: [f32; 2], [x, y]: [f32; 2], radius: f32, edge: f32, is_square: bool) -> f32 {
    if is_square || radius < 0.8 {
        let half = 0.886_226_9 * radius;
        return offset.iter().map(|along| (half + 0.5 - along.abs()).clamp(0.0, (2.0 * half).min(1.0))).product();
    }
    let depth = (edge * edge - 1.0 / 12.0).max(0.0).sqrt() - (offset[0] * x + offset[1] * y);
    let (long, short) = (x.abs().max(y.abs()).max(0.7), x.abs().min(y.abs()).max(0.001));
    let crossed = 0.5 * (long + short) - depth.abs();
    let in_corner = crossed.clamp(0.0, short);
    let cut_off = in_corner * (2.0 * crossed - in_corner) / (2.0 * long * short);
    if depth > 0.0 { 1.0 - cut_off } else { cut_off }
}

/// Of the nearest part of the outline, for an offset mirrored to the right of the centre. A square needs none.
fn normal(shape: Shape, [x, y]: [f32; 2]) -> [f32; 2] {
    const ROOT_3: f32 = 1.732_050_8;
    let down = if y > 0.0 { 1.0 } else { -1.0 };
    match shape {
        Shape::Square | Shape::Diamond => [FRAC_1_SQRT_2, down * FRAC_1_SQRT_2],
        Shape::Triangle if ROOT_3 * y > x => [0.0, 1.0],
        Shape::Triangle => [ROOT_3 / 2.0, -0.5],
        Shape::Hexagon if x > ROOT_3 * y.abs() => [1.0, 0.0],
        Shape::Hexagon => [0.5, down * ROOT_3 / 2.0],
        _ => [x, y].map(|along| along / (x * x + y * y + 1e-12).sqrt()),
    }
}

fn wedge_coverage([x, y]: [f32; 2], [from, to]: [f32; 2]) -> f32 {
    let within =
        |turn: f32, sign: f32| (sign * ((TAU * turn).cos() * x + (TAU * turn).sin() * y) + 0.5).clamp(0.0, 1.0);
    match to - from {
        span if span >= 1.0 => 1.0,
        span if span > 0.75 => (within(from, 1.0) + within(to, -1.0)).min(1.0),
        span if span > 0.5 => within(from, 1.0).max(within(to, -1.0)),
        span if span >= 0.25 => within(from, 1.0).min(within(to, -1.0)),
        _ => (within(from, 1.0) + within(to, -1.0) - 1.0).max(0.0),
    }
}

/// Visits each pixel of `clip` that the mark inks, with its index in `region` and the premultiplied colour.
pub fn shade(mark: &Mark, ratio: f64, region: Region, clip: Region, visit: &mut dyn FnMut(usize, [f32; 4])) {
    let Some(area) = Region::of(mark.bounds().scaled(ratio).grown(1.0), 1.0).within(clip) else { return };
    let (shape, ratio) = (mark.shape(), ratio as f32);
    let (radius, apothem) = (mark.radius * ratio, shape.apothem() as f32);
    let inner_radius = (radius - mark.ring_width * ratio / apothem).max(0.0);
    let [fill, ring] = [mark.fill, mark.ring].map(|paint| paint.color().premultiplied());
    for y in area.origin.y..area.origin.y + area.size.y as i32 {
        for x in area.origin.x..area.origin.x + area.size.x as i32 {
            let offset = [x as f32 + 0.5 - mark.center.x * ratio, y as f32 + 0.5 - mark.center.y * ratio];
            let mirrored = [offset[0].abs(), offset[1]];
            let normal = normal(shape, mirrored);
            let outer = coverage(mirrored, normal, radius, radius * apothem, shape == Shape::Square);
            let inner =
                coverage(mirrored, normal, inner_radius, inner_radius * apothem, shape == Shape::Square).min(outer);
            let slice = wedge_coverage(offset, mark.wedge);
            let color = [0, 1, 2, 3].map(|channel| (fill[channel] * inner + ring[channel] * (outer - inner)) * slice);
            if color[3] > 0.0 {
                visit((y - region.origin.y) as usize * region.size.x as usize + (x - region.origin.x) as usize, color);
            }
        }
    }
}

pub fn laid(top: [f32; 4], bottom: [f32; 4]) -> [f32; 4] {
    [0, 1, 2, 3].map(|channel| top[channel] + bottom[channel] * (1.0 - top[3]))
}
