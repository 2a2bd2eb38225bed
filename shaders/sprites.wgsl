// Lettering, ruled lines and finished pictures: a texture times a colour, with antialiased edges.

// PNG wants colours that are not multiplied by alpha.
override IS_STRAIGHT: bool;
// An sRGB target encodes what it is given, so it must be given light.
override IS_SRGB: bool;

@fragment
fn sprite(pixel: Corner) -> @location(0) vec4f {
    let covered = min(pixel.position.xy + 0.5, pixel.place.zw) - max(pixel.position.xy - 0.5, pixel.place.xy);
    var color = textureLoad(source, vec2i(texel_at(pixel)), 0) * pixel.color * covered.x * covered.y;
    if IS_STRAIGHT || IS_SRGB {
        var rgb = color.rgb / max(color.a, 1e-6);
        if IS_SRGB {
            rgb = select(pow((rgb + 0.055) / 1.055, vec3f(2.4)), rgb / 12.92, rgb < vec3f(0.04045));
        }
        color = vec4f(rgb * select(color.a, 1.0, IS_STRAIGHT), color.a);
    }
    return color;
}
