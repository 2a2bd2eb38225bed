//! The built-in towns, as names for a base map.

use crate::places::towns::{Town, towns};
use glam::DVec2;
use roundel_core::geo::Projector;
use roundel_core::ground::PlaceName;
use roundel_core::rect::Rect;
use std::sync::Mutex;

/// The built-in cities' places in one projection, from the largest down to the last that a view has needed. NaN for
/// one that is not on the map.
#[derive(Default)]
pub struct ProjectedTowns(Mutex<Vec<DVec2>>);

impl ProjectedTowns {
    /// Up to that many of the largest within an area of the world.
    pub fn within(&self, projector: &Projector, area: Rect, count: usize) -> Vec<PlaceName> {
        let mut places = self.0.lock().expect("no holder panics");
        // That map shows no neighbours.
        let is_on_map = |town: &Town| *projector != Projector::AlbersUsa || ["US", "PR"].contains(&town.country);
        let name = |(index, town): (usize, &Town)| {
            if index == places.len() {
                places.push(projector.world_from_data(town.position).filter(|_| is_on_map(town)).unwrap_or(DVec2::NAN));
            }
            let world = Some(places[index]).filter(|world| area.contains(*world))?;
            Some(PlaceName { name: town.name.to_owned(), world, importance: [0, town.people.into()], has_dot: true })
        };
        towns().iter().enumerate().filter_map(name).take(count).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_view_gets_its_largest_towns_whatever_was_asked_before() {
        let (kept, projector) = (ProjectedTowns::default(), Projector::Mercator { meridian: 0.0 });
        let world = |degrees: DVec2| projector.world_from_data(degrees).unwrap();
        for [west, south, east, north] in
            [[60.0, 5.0, 130.0, 45.0], [4.501, 45.501, 5.201, 46.001], [-9.0, 36.0, 20.0, 55.0]]
        {
            let degrees = Rect::new(west, south, east, north);
            let found = kept.within(&projector, Rect::bounding([degrees.min, degrees.max].map(world)), 12);
            let expected = towns().iter().filter(|town| degrees.contains(town.position)).take(12);
            assert!(found.len() == 12 && found.iter().map(|place| &place.name).eq(expected.map(|town| town.name)));
        }
    }
}
