//! Finds the polygon that holds a point, exactly.
//!
//! A quadtree is cut until each square meets few edges. Whether a point is inside depends on how many edges lie to its
//! right. For all the edges that miss a square, that is settled when the tree is built, so most points test none.

mod builder;
mod edges;
mod index;
mod leaf;
#[cfg(test)]
mod tests;

pub use builder::Polygon;
pub use index::PolygonIndex;
