//! Moves discs apart, as little as it can. Knows nothing but px.
//!
//! 1. Discs that share a home fan out, and deep crowds are thinned (`layout`, `spread`).
//! 2. Neighbours push each other off against the pull of their homes, until none overlap (`relax`).
//!
//! The frames of an animation instead keep the sides of one such layout (`sides`).
//!
//! Discs that may move only one way are placed one by one instead (`swarm`).

mod disc;
mod layout;
mod pairs;
mod relax;
mod sides;
mod spread;
mod swarm;
#[cfg(test)]
mod tests;

pub use disc::Disc;
pub use layout::{Model, layout, layout_like};
pub use swarm::swarm;
