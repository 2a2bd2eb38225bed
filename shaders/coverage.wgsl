// How much of a pixel a symbol covers. src/cpu/coverage.rs is this file's twin.

// Below this radius a distance ramp is too coarse, and the square of the same area is exact.
const SMALL_RADIUS: f32 = 0.8;
const HALF_ROOT_PI: f32 = 0.88622693;

// `offset` runs from the symbol's centre to the pixel's; `reach` is that offset's length in the shape's own
// measure, which equals `edge` on the outline.
fn coverage(offset: vec2f, reach: f32, radius: f32, edge: f32) -> f32 {
    // A one-pixel ramp adds the ink of a disc of squared radius 1/12, which is taken off first.
    let ramp = saturate(sqrt(max(edge * edge - 1.0 / 12.0, 0.0)) - reach + 0.5);
    let half = HALF_ROOT_PI * radius;
    let overlap = clamp(half + 0.5 - abs(offset), vec2f(0.0), vec2f(min(2.0 * half, 1.0)));
    return select(ramp, overlap.x * overlap.y, radius < SMALL_RADIUS);
}

struct View {
    // In output pixels: the region's corner within the picture, its size, and the clip within the region.
    origin: vec2f,
    size: vec2f,
    clip_min: vec2f,
    clip_max: vec2f,
    ratio: f32,
    count: u32,
}

@group(0) @binding(0) var<uniform> view: View;
