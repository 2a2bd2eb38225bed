//! What the rows within an outline add up to.

use crate::map::Map;
use roundel_core::choices::Aggregate;
use roundel_core::index::Sum;
use roundel_core::rect::Rect;

/// The number of rows whose positions lie in an area of the world, and their aggregate or their rate.
pub fn total(map: &Map, facet: usize, area: Rect) -> (u64, f64) {
    let sets = map.top().index.sets.iter().filter(|set| set.facet == facet);
    aggregate(map, sets.map(|set| (set.is_negative, set.tree.total(area).sum)))
}

/// The same of sums from several point sets, each with whether it is negative.
pub fn aggregate(map: &Map, sums: impl Iterator<Item = (bool, Sum)>) -> (u64, f64) {
    let (mut all, mut value) = (Sum::default(), 0.0);
    for (is_negative, sum) in sums {
        value += if is_negative { -sum.weight() } else { sum.weight() };
        all.add(&sum);
    }
    if map.top().plan.aggregate != Aggregate::Sum && all.count > 0 {
        return (all.count, all.value());
    }
    (all.count, value / all.per().unwrap_or(1.0) * map.top().rules.times)
}
