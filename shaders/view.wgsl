// The camera, as the passes that draw symbols see it. `View` in src/gpu/view.rs is its twin.

struct View {
    // An instance at `center` lies at `center * scale + offset` in the region's output pixels.
    offset: vec2f,
    scale: f32,
    // Output pixels for each px of radius. Zooming does not change it.
    ratio: f32,
    // In output pixels: the size of the texture drawn to, and the panel within the region.
    size: vec2f,
    clip_min: vec2f,
    clip_max: vec2f,
    // How much of the way to its other place a moving mark has come, and how strongly it shows.
    progress: f32,
    opacity: f32,
    // The specks to add up, and the pixels in a row of their sums.
    first: u32,
    count: u32,
    stride: u32,
}

@group(0) @binding(0) var<uniform> view: View;
