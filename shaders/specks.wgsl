// Tiny symbols are not quads: a compute pass adds their ink to each pixel, and one pass lays it down.
//
// What is added is optical depth, -ln(1 - alpha). Depths add where alphas would be blended, so integer atomics
// give the same opacity in any order. A pixel's colour is the mean of its specks', weighted by depth.

// Far past opaque, and far short of overflow.
const SATURATED: u32 = 0x10000000u;

struct Speck {
    x: f32,
    y: f32,
    radius: f32,
    rgb: u32,
    alpha: f32,
}

@group(0) @binding(1) var<storage, read> specks: array<Speck>;
// For each pixel its depth; with several colours, then the depth times red, green and blue.
@group(0) @binding(2) var<storage, read_write> sums: array<atomic<u32>>;

override IS_COLORED: bool;

fn slot(pixel: vec2u) -> u32 {
    return (pixel.y * u32(view.size.x) + pixel.x) * select(1u, 4u, IS_COLORED);
}

@compute @workgroup_size(256)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= view.count {
        return;
    }
    let speck = specks[id.x];
    let center = vec2f(speck.x, speck.y) * view.ratio - view.origin;
    let radius = speck.radius * view.ratio;
    let reach = select(radius, HALF_ROOT_PI * radius, radius < SMALL_RADIUS) + 0.5;
    let first = vec2i(max(ceil(center - reach - 0.5), view.clip_min));
    let last = vec2i(min(floor(center + reach - 0.5), view.clip_max - 1.0));
    // Rounding by chance keeps the sum of ink that is fainter than one unit.
    let chance = f32(((bitcast<u32>(speck.x) ^ (bitcast<u32>(speck.y) * 0x85EBCA6Bu)) * 0x9E3779B1u) >> 16u) / 65536.0;
    let rgb = unpack4x8unorm(speck.rgb).rgb;
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            let offset = vec2f(f32(x), f32(y)) + 0.5 - center;
            let alpha = min(speck.alpha * coverage(offset, circle_normal(offset), radius, radius, false), 0.9995);
            let depth = floor(select(-log(1.0 - alpha), alpha, alpha < 0.002) * UNITS_PER_DEPTH + chance);
            let at = slot(vec2u(vec2i(x, y)));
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

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0, 0.0, 1.0);
}

@fragment
fn lay_down(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = slot(vec2u(position.xy));
    let units = f32(totals[at]);
    // With one colour, `count` holds it.
    var rgb = unpack4x8unorm(view.count).rgb;
    if IS_COLORED {
        rgb = saturate(vec3f(vec3u(totals[at + 1u], totals[at + 2u], totals[at + 3u])) / max(units, 1.0));
    }
    return ink(at, rgb);
}
