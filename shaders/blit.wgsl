// Copies a texture to a rectangle of the target, wrapping round at the texture's edges.

struct Blit {
    // In the target's pixels.
    corner: vec2f,
    size: vec2f,
    target_size: vec2f,
    // In the texture's: what lies at the corner, the step for each target pixel, and the size.
    source_corner: vec2f,
    source_step: vec2f,
    source_size: vec2f,
}

@group(0) @binding(0) var<uniform> blit: Blit;
@group(0) @binding(1) var source: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let px = blit.corner + vec2f(f32(index & 1u), f32(index >> 1u)) * blit.size;
    return vec4f((px / blit.target_size * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0);
}

@fragment
fn copy(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = blit.source_corner + (position.xy - blit.corner) * blit.source_step;
    return textureLoad(source, vec2i(select(at, at - blit.source_size, at >= blit.source_size)), 0);
}
