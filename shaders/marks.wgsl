// One quad for each symbol, cut to its shape by a distance field.

const TAU: f32 = 6.2831853;

struct Mark {
    @location(0) center_radius_ring: vec4f,
    @location(1) fill_rgb: vec4f,
    @location(2) fill_alpha: f32,
    @location(3) ring_rgb: vec4f,
    @location(4) ring_alpha: f32,
    @location(5) wedge: vec2f,
    @location(6) shape: u32,
    @location(7) destination: vec2f,
}

struct Quad {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) center_radius_ring: vec4f,
    @location(1) @interpolate(flat, either) fill: vec4f,
    @location(2) @interpolate(flat, either) ring: vec4f,
    @location(3) @interpolate(flat, either) wedge_shape_apothem: vec4f,
}

// Without it every mark is a whole circle, and the rest compiles away.
override IS_SHAPED: bool;

@vertex
fn corner(@builtin(vertex_index) index: u32, mark: Mark) -> Quad {
    // In radii, for circle, square, diamond, triangle and hexagon of equal area.
    var apothems = array(1.0, 0.88622693, 0.88622693, 0.77756015, 0.95231281);
    let center = mark.center_radius_ring.xy + (mark.destination - mark.center_radius_ring.xy) * view.progress;
    let scaled = vec4f(center * view.scale + view.offset, mark.center_radius_ring.zw * view.ratio);
    let reach = select(scaled.z + 0.55, 1.56 * scaled.z + 1.0, mark.shape != 0u);
    let side = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0;
    let px = clamp(scaled.xy + side * reach, view.clip_min, view.clip_max);
    return Quad(
        vec4f((px / view.size * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0),
        scaled,
        vec4f(mark.fill_rgb.rgb, 1.0) * mark.fill_alpha * view.opacity,
        vec4f(mark.ring_rgb.rgb, 1.0) * mark.ring_alpha * view.opacity,
        vec4f(mark.wedge, f32(mark.shape), apothems[mark.shape]),
    );
}

// The normal of the nearest side, for an offset mirrored to the right of the centre. A square needs none.
fn polygon_normal(offset: vec2f, shape: f32) -> vec2f {
    let down = select(-1.0, 1.0, offset.y > 0.0);
    let diamond = vec2f(1.0, down) * 0.70710678;
    let triangle = select(vec2f(0.8660254, -0.5), vec2f(0.0, 1.0), 1.7320508 * offset.y > offset.x);
    let hexagon = select(vec2f(0.5, 0.8660254 * down), vec2f(1.0, 0.0), offset.x > 1.7320508 * abs(offset.y));
    return select(diamond, select(triangle, hexagon, shape > 3.5), shape > 2.5);
}

fn wedge_coverage(offset: vec2f, wedge: vec2f) -> f32 {
    let sides = cos(TAU * wedge) * offset.x + sin(TAU * wedge) * offset.y;
    let within = saturate(vec2f(sides.x, -sides.y) + 0.5);
    let span = wedge.y - wedge.x;
    let narrow = select(min(within.x, within.y), saturate(within.x + within.y - 1.0), span < 0.25);
    let wide = select(max(within.x, within.y), saturate(within.x + within.y), span > 0.75);
    return select(select(narrow, wide, span > 0.5), 1.0, span >= 1.0);
}

@fragment
fn shade(quad: Quad) -> @location(0) vec4f {
    let offset = quad.position.xy - quad.center_radius_ring.xy;
    let mirrored = vec2f(abs(offset.x), offset.y);
    var normal = circle_normal(mirrored);
    var apothem = 1.0;
    var slice = 1.0;
    if IS_SHAPED {
        normal = select(normal, polygon_normal(mirrored, quad.wedge_shape_apothem.z), quad.wedge_shape_apothem.z > 0.5);
        apothem = quad.wedge_shape_apothem.w;
        slice = wedge_coverage(offset, quad.wedge_shape_apothem.xy);
    }
    let is_square = IS_SHAPED && quad.wedge_shape_apothem.z == 1.0;
    let radius = quad.center_radius_ring.z;
    let inner_radius = max(radius - quad.center_radius_ring.w / apothem, 0.0);
    let outer = coverage(mirrored, normal, radius, radius * apothem, is_square);
    let inner = min(coverage(mirrored, normal, inner_radius, inner_radius * apothem, is_square), outer);
    return (quad.fill * inner + quad.ring * (outer - inner)) * slice;
}
