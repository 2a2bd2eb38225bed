//! Drawing without an adapter: the twin of the shaders, and the painter of base map and lettering for both.

mod coverage;
mod draw;
mod painter;

pub use draw::draw;
pub use painter::paint;
