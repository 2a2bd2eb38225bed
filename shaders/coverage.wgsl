// How much of a pixel a symbol covers. src/cpu/coverage.rs is this file's twin.

// Below this radius no part of the outline is straight enough, and the square of the same area is exact.
const SMALL_RADIUS: f32 = 0.8;
const HALF_ROOT_PI: f32 = 0.88622693;

// `offset` runs from the symbol's centre to the pixel's. The nearest part of the outline is taken as straight,
// `edge` from the centre along `normal`, and the share of the square pixel on its inner side is exact.
fn coverage(offset: vec2f, normal: vec2f, radius: f32, edge: f32, is_square: bool) -> f32 {
    // Straightening a closed outline adds the ink of a disc of squared radius 1/12, which is taken off first.
    let depth = sqrt(max(edge * edge - 1.0 / 12.0, 0.0)) - dot(offset, normal);
    let long = max(max(abs(normal.x), abs(normal.y)), 0.7);
    let short = max(min(abs(normal.x), abs(normal.y)), 0.001);
    let crossed = 0.5 * (long + short) - abs(depth);
    let in_corner = clamp(crossed, 0.0, short);
    let cut_off = in_corner * (2.0 * crossed - in_corner) / (2.0 * long * short);
    let ramp = select(cut_off, 1.0 - cut_off, depth > 0.0);
    let half = HALF_ROOT_PI * radius;
    let overlap = clamp(half + 0.5 - abs(offset), vec2f(0.0), vec2f(min(2.0 * half, 1.0)));
    return select(ramp, overlap.x * overlap.y, is_square || radius < SMALL_RADIUS);
}

fn circle_normal(offset: vec2f) -> vec2f {
    return offset * inverseSqrt(dot(offset, offset) + 1e-12);
}
