// Lays the marks and the specks over a tile of the base map, in one pass.

@group(2) @binding(0) var marks: texture_2d<f32>;
@group(2) @binding(1) var smoothly: sampler;
@group(3) @binding(0) var<storage, read> sums: array<u32>;

// Without it, each quad is only its colour.
override HAS_TILES: bool;
// Whether a tile's texels may fall between the pixels.
override IS_SMOOTH: bool;

fn over(top: vec4f, bottom: vec4f) -> vec4f {
    return top + bottom * (1.0 - top.a);
}

fn marks_on_basemap(pixel: Corner) -> vec4f {
    var basemap = pixel.color;
    if HAS_TILES && IS_SMOOTH {
        basemap *= textureSampleLevel(source, smoothly, texel_at(pixel) / vec2f(textureDimensions(source)), 0.0);
    } else if HAS_TILES {
        basemap *= textureLoad(source, vec2i(texel_at(pixel)), 0);
    }
    return over(textureLoad(marks, vec2i(pixel.position.xy - destination.corner), 0), basemap);
}

@fragment
fn composite(pixel: Corner) -> @location(0) vec4f {
    return marks_on_basemap(pixel);
}

@fragment
fn composite_with_specks(pixel: Corner) -> @location(0) vec4f {
    let at = depth_slot(vec2u(pixel.position.xy - destination.corner), destination.speck_stride);
    let units = f32(sums[at]);
    var rgb = unpack4x8unorm(destination.speck_rgb).rgb;
    if IS_COLORED {
        rgb = saturate(vec3f(vec3u(sums[at + 1u], sums[at + 2u], sums[at + 3u])) / max(units, 1.0));
    }
    return over(vec4f(rgb, 1.0) * (1.0 - exp(-units / UNITS_PER_DEPTH)), marks_on_basemap(pixel));
}
