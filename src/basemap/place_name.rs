//! The names of towns that a base map can show.

use crate::geo::Projector;
use crate::input::{Town, towns};
use crate::rect::Rect;
use glam::DVec2;

#[derive(Clone, Debug)]
pub struct PlaceName {
    pub name: String,
    pub world: DVec2,
    /// Its kind, and its size or rank within that. The greatest is written first.
    pub importance: [i64; 2],
    /// A town's place is marked unless its streets show it.
    pub has_dot: bool,
}

impl PlaceName {
    /// Up to that many of the largest built-in cities within an area of the world.
    pub fn built_in(projector: &Projector, area: Rect, count: usize) -> Vec<Self> {
        let name = |town: &Town| {
            let world = projector.world_from_data(town.position).filter(|world| area.contains(*world))?;
            Some(Self { name: town.name.to_owned(), world, importance: [0, town.people.into()], has_dot: true })
        };
        // That map shows no neighbours.
        let is_on_map = |town: &&Town| *projector != Projector::AlbersUsa || ["US", "PR"].contains(&town.country);
        towns().iter().filter(is_on_map).filter_map(name).take(count).collect()
    }
}
