//! The twin of shaders/coverage.wgsl and shaders/marks.wgsl.

use crate::scene::{Mark, Region};
use crate::settings::Shape;
use std::f32::consts::{FRAC_1_SQRT_2, TAU};

fn coverage(offset: [f32; 2], reach: f32, radius: f32, edge: f32) -> f32 {
    if radius >= 0.8 {
        return ((edge * edge - 1.0 / 12.0).max(0.0).sqrt() - reach + 0.5).clamp(0.0, 1.0);
    }
    let half = 0.886_226_9 * radius;
    offset.iter().map(|along| (half + 0.5 - along.abs()).clamp(0.0, (2.0 * half).min(1.0))).product()
}

fn reach(shape: Shape, [x, y]: [f32; 2]) -> f32 {
    const HALF_ROOT_3: f32 = 0.866_025_4;
    match shape {
        Shape::Circle => (x * x + y * y).sqrt(),
        Shape::Square => x.abs().max(y.abs()),
        Shape::Diamond => (x.abs() + y.abs()) * FRAC_1_SQRT_2,
        Shape::Triangle => y.max(HALF_ROOT_3 * x.abs() - 0.5 * y),
        Shape::Hexagon => x.abs().max(0.5 * x.abs() + HALF_ROOT_3 * y.abs()),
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
    for y in area.origin[1]..area.origin[1] + area.size[1] as i32 {
        for x in area.origin[0]..area.origin[0] + area.size[0] as i32 {
            let offset = [x as f32 + 0.5 - mark.center[0] * ratio, y as f32 + 0.5 - mark.center[1] * ratio];
            let reach = reach(shape, offset);
            let outer = coverage(offset, reach, radius, radius * apothem);
            let inner = coverage(offset, reach, inner_radius, inner_radius * apothem).min(outer);
            let slice = wedge_coverage(offset, mark.wedge);
            let color = [0, 1, 2, 3].map(|channel| (fill[channel] * inner + ring[channel] * (outer - inner)) * slice);
            if color[3] > 0.0 {
                visit(
                    (y - region.origin[1]) as usize * region.size[0] as usize + (x - region.origin[0]) as usize,
                    color,
                );
            }
        }
    }
}
