// A textured rectangle, as composite.wgsl and sprites.wgsl draw them. The twins are in src/gpu/quad.rs.

struct Destination {
    size: vec2f,
    // The rest is for composite.wgsl: where the region's corner lies, and how to read the sums of its specks.
    corner: vec2f,
    speck_rgb: u32,
    speck_stride: u32,
    // A grid's point p lies at `p * grid_scale + grid_offset`, and is drawn within the clip.
    grid_offset: vec2f,
    clip_min: vec2f,
    clip_max: vec2f,
    grid_scale: f32,
}

struct Quad {
    // Left, top, right and bottom, in the destination's pixels.
    @location(0) place: vec4f,
    // The pixel at p shows the texel at `p * z + xy`. A quad in a grid's units has -1 - z in place of z.
    @location(1) texels: vec3f,
    @location(2) color: vec4f,
}

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) place: vec4f,
    @location(1) @interpolate(flat, either) texels: vec3f,
    @location(2) @interpolate(flat, either) color: vec4f,
}

@group(0) @binding(0) var<uniform> destination: Destination;
@group(1) @binding(0) var source: texture_2d<f32>;

@vertex
fn corner(@builtin(vertex_index) index: u32, quad: Quad) -> Corner {
    let is_far = vec2<bool>((index & 1u) == 1u, index >= 2u);
    var px = select(floor(quad.place.xy), ceil(quad.place.zw), is_far);
    var texels = quad.texels;
    if texels.z < 0.0 {
        let scale = destination.grid_scale;
        px = clamp(floor(px * scale + destination.grid_offset + 0.5), destination.clip_min, destination.clip_max);
        let texel_step = (-1.0 - texels.z) / scale;
        texels = vec3f(texels.xy - destination.grid_offset * texel_step, texel_step);
    }
    let position = vec4f((px / destination.size * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0);
    return Corner(position, quad.place, texels, quad.color);
}

fn texel_at(pixel: Corner) -> vec2f {
    return pixel.position.xy * pixel.texels.z + pixel.texels.xy;
}
