// The optical depths that specks.wgsl has added up, as colour.

const UNITS_PER_DEPTH: f32 = 16384.0;

@group(0) @binding(4) var<storage, read> totals: array<u32>;

fn ink(at: u32, rgb: vec3f) -> vec4f {
    return vec4f(rgb, 1.0) * (1.0 - exp(-f32(totals[at]) / UNITS_PER_DEPTH));
}
