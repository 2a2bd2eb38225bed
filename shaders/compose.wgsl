// Lays the symbols between the base map and the lettering, and rounds to 8 bits once.

struct Target {
    background: vec4f,
    // Where the region's corner lies in the target, and the target's size.
    corner: vec2f,
    size: vec2f,
    region_size: vec2f,
    // Of the specks that are still to be laid down: their colour, and the pixels in a row of their totals.
    speck_rgb: u32,
    speck_stride: u32,
}

@group(0) @binding(0) var<uniform> place: Target;
@group(0) @binding(1) var under: texture_2d<f32>;
@group(0) @binding(2) var symbols: texture_2d<f32>;
@group(0) @binding(3) var over: texture_2d<f32>;

override HAS_UNDER: bool;
override HAS_OVER: bool;
// PNG wants colours that are not multiplied by alpha.
override IS_STRAIGHT: bool;
// An sRGB target encodes what it is given, so it must be given light.
override IS_SRGB: bool;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let px = place.corner + vec2f(f32(index & 1u), f32(index >> 1u)) * place.region_size;
    return vec4f((px / place.size * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0);
}

fn laid(top: vec4f, bottom: vec4f) -> vec4f {
    return top + bottom * (1.0 - top.a);
}

fn composed(pixel: vec2i, specks: vec4f) -> vec4f {
    var color = place.background;
    if HAS_UNDER {
        color = textureLoad(under, pixel, 0);
    }
    color = laid(specks, laid(textureLoad(symbols, pixel, 0), color));
    if HAS_OVER {
        color = laid(textureLoad(over, pixel, 0), color);
    }
    if IS_STRAIGHT || IS_SRGB {
        var rgb = color.rgb / max(color.a, 1e-6);
        if IS_SRGB {
            rgb = select(pow((rgb + 0.055) / 1.055, vec3f(2.4)), rgb / 12.92, rgb < vec3f(0.04045));
        }
        color = vec4f(rgb * select(color.a, 1.0, IS_STRAIGHT), color.a);
    }
    return color;
}

@fragment
fn compose(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return composed(vec2i(position.xy - place.corner), vec4f(0.0));
}

@fragment
fn compose_with_specks(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2u(position.xy - place.corner);
    return composed(vec2i(pixel), ink(pixel.y * place.speck_stride + pixel.x, unpack4x8unorm(place.speck_rgb).rgb));
}
