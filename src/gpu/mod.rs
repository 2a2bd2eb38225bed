//! A scene to a texture, by wgpu. The window, the PNG, the tests and the benchmarks all take the same two steps.
//!
//! 1. An [`Uploader`] turns a scene into [`DrawData`], once and on any thread: instances, base map tiles, sprites.
//! 2. A [`Compositor`] draws that for any camera. It sends only uniforms and a few quads, and never waits.
//!
//! Marks are blended into a floating-point texture and specks are added up in a buffer. `composite` lays both
//! over the base map, and `sprites` adds the lettering. Each of those passes has a shader of its name.
//!
//! The base map is textures and not meshes, since meshes need multisampling, which a software adapter is slow at.

mod arena;
mod composite;
mod compositor;
mod context;
mod draw_data;
mod hidden;
mod instances;
mod lettering;
mod marks;
mod panels;
mod quad;
mod readback;
mod specks;
mod sprites;
#[cfg(feature = "cli")]
mod stopwatch;
mod strips;
#[cfg(test)]
mod tests;
mod tiles;
mod toolkit;
mod view;

pub use compositor::{Compositor, Target};
pub use context::Gpu;
pub use draw_data::{DrawData, Redraw, Uploader};
#[cfg(feature = "viewer")]
pub use draw_data::{Moment, MovingMarks};
pub use readback::Readback;
#[cfg(feature = "cli")]
pub use stopwatch::Stopwatch;
#[cfg(test)]
pub use tests::{devices, differing, pixels_of};
#[cfg(any(feature = "cli", test))]
pub use toolkit::texture;
