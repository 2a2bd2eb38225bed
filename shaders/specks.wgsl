// Tiny symbols are not quads: a compute pass adds their ink to each pixel, and composite.wgsl lays it down.
//
// What is added is optical depth, -ln(1 - alpha). Depths add where alphas would be blended, so integer atomics
// give the same opacity in any order. A pixel's colour is the mean of its specks', weighted by depth.

// Far past opaque, and far short of overflow: for a pixel, and for what one speck adds to it.
const SATURATED: u32 = 0x10000000u;
const MAX_DEPTH: f32 = 256.0;
// Keeps the loop over pixels short when the camera has zoomed far in.
const MAX_SPREAD: f32 = 2.5;

struct Speck {
    x: f32,
    y: f32,
    radius: f32,
    rgb: u32,
    alpha: f32,
    count: f32,
    spread: f32,
}

@group(1) @binding(0) var<storage, read_write> sums: array<atomic<u32>>;
@group(2) @binding(0) var<storage, read> specks: array<Speck>;

@compute @workgroup_size(256)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= view.count {
        return;
    }
    let speck = specks[view.first + id.x];
    let center = vec2f(speck.x, speck.y) * view.scale + view.offset;
    // A speck that stands for several spreads the same ink over the ground that they cover.
    let own_radius = speck.radius * view.ratio;
    let spread = min(speck.spread * view.scale, MAX_SPREAD);
    let squared_radius = own_radius * own_radius + spread * spread;
    let radius = sqrt(squared_radius);
    let opacity = speck.alpha * own_radius * own_radius / max(squared_radius, 1e-30);
    let reach = select(radius, HALF_ROOT_PI * radius, radius < SMALL_RADIUS) + 0.5;
    let first = vec2i(clamp(ceil(center - reach - 0.5), view.clip_min, view.clip_max));
    let last = vec2i(clamp(floor(center + reach - 0.5), view.clip_min - 1.0, view.clip_max - 1.0));
    // Rounding by chance keeps the sum of ink that is fainter than one unit.
    let chance = f32(((bitcast<u32>(speck.x) ^ (bitcast<u32>(speck.y) * 0x85EBCA6Bu)) * 0x9E3779B1u) >> 16u) / 65536.0;
    let rgb = unpack4x8unorm(speck.rgb).rgb;
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            let offset = vec2f(f32(x), f32(y)) + 0.5 - center;
            let alpha = min(opacity * coverage(offset, circle_normal(offset), radius, radius, false), 0.9995);
            let depth_of_one = select(-log(1.0 - alpha), alpha, alpha < 0.002);
            let depth = floor(min(depth_of_one * speck.count, MAX_DEPTH) * UNITS_PER_DEPTH + chance);
            let at = depth_slot(vec2u(vec2i(x, y)), view.stride);
            if depth > 0.0 && atomicLoad(&sums[at]) < SATURATED {
                atomicAdd(&sums[at], u32(depth));
                if IS_COLORED {
                    let tinted = vec3u(depth * rgb + chance);
                    atomicAdd(&sums[at + 1u], tinted.r);
                    atomicAdd(&sums[at + 2u], tinted.g);
                    atomicAdd(&sums[at + 3u], tinted.b);
                }
            }
        }
    }
}

// One invocation for each pixel.
@compute @workgroup_size(256)
fn clear(@builtin(global_invocation_id) id: vec3u) {
    if id.x < view.stride {
        let at = depth_slot(id.xy, view.stride);
        for (var channel = 0u; channel < select(1u, 4u, IS_COLORED); channel++) {
            atomicStore(&sums[at + channel], 0u);
        }
    }
}
