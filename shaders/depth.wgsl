// How optical depth is stored: for each pixel its depth and, with several colours, the depth times red, green and blue.

const UNITS_PER_DEPTH: f32 = 16384.0;

override IS_COLORED: bool;

fn depth_slot(pixel: vec2u, stride: u32) -> u32 {
    return (pixel.y * stride + pixel.x) * select(1u, 4u, IS_COLORED);
}
