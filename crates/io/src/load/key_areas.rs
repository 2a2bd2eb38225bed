//! Where the rows of a table lie, if they are placed by keys, as far as that shapes the map.

use super::bound_table::BoundTable;
use crate::places::{Area, Set, province_outlines};
use roundel_core::geo::wrapped;
use roundel_core::rect::Rect;
use std::collections::BTreeSet;

impl BoundTable {
    /// Those of the places that rows are drawn at by their keys.
    fn areas(&self) -> impl Iterator<Item = Area> {
        let drawn = self.log.keys.seen().filter(|key| self.binding.total_keys.binary_search(key).is_err());
        drawn.filter_map(|key| Some(self.binding.regions.as_ref()?.place(key)?.area))
    }

    fn set(&self) -> Option<Set> {
        self.binding.regions.as_ref().map(|regions| regions.gazetteer.set)
    }

    /// Those that the rows are placed by, in order.
    pub fn provinces(&self) -> Vec<Area> {
        BTreeSet::from_iter(self.areas().take_while(|_| self.set() == Some(Set::Provinces))).into_iter().collect()
    }

    /// Makes a map of provinces show all of them, and all of their countries.
    pub fn widen_to_countries(&mut self) {
        let (provinces, stats) = (self.provinces(), &mut self.stats);
        let corners =
            |frame: Rect| frame.corners().into_iter().chain([frame.center()]).map(|at| at.with_x(wrapped(at.x, 0.0)));
        for corner in province_outlines::mainlands(&provinces).into_iter().flat_map(corners) {
            stats.extent.include(corner);
            stats.strays.iter_mut().for_each(|strays| strays.bulk.include(corner));
            stats.world_extent = Rect::EMPTY;
        }
        let parts =
            provinces.iter().filter(|area| area.depth() > 1).filter_map(|area| province_outlines::main_part(*area));
        parts.flat_map(corners).for_each(|corner| stats.extent.include(corner));
    }

    /// Whether the rows are placed by keys that all lie there.
    pub fn is_of_united_states(&self) -> bool {
        let is_within = |area: Area| area.lies_in(Area::UNITED_STATES);
        self.set().is_some_and(|set| set != Set::Countries) && self.areas().all(is_within)
    }

    pub fn is_of_towns(&self) -> bool {
        self.set() == Some(Set::Towns)
    }

    /// Whether each symbol stands for a whole country, province or the like.
    pub fn is_of_regions(&self) -> bool {
        self.set().is_some_and(|set| !matches!(set, Set::Towns | Set::UsZips))
    }
}
