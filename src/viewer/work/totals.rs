//! What the rows within an outline add up to.

use crate::map::Map;
use roundel_core::choices::Aggregate;
use roundel_core::index::Sum;
use roundel_core::merge::Spot;
use roundel_core::rect::Rect;

/// The number of rows whose positions lie in an area of the world, and their aggregate or their rate. A row that
/// was moved lies where it is drawn.
pub fn total(map: &Map, facet: usize, area: Rect) -> (u64, f64) {
    if map.top().fit.is_some() {
        let within = unmerged_symbols(map, facet).filter(|(.., spot)| area.contains(spot.center));
        return aggregate(
            map,
            within.map(|(set, symbol, spot)| (spot.is_negative, map.top().merged[set].sums[symbol])),
        );
    }
    let sets = map.top().index.sets.iter().filter(|set| set.facet == facet);
    aggregate(map, sets.map(|set| (set.is_negative, set.tree.total(area).sum)))
}

/// Those of a panel, each with the index of its point set and its own there.
pub fn unmerged_symbols(map: &Map, facet: usize) -> impl Iterator<Item = (usize, usize, &Spot)> {
    let sets = map.top().merged.iter().enumerate().filter(move |(set, _)| map.top().index.sets[*set].facet == facet);
    sets.flat_map(|(set, merged)| merged.spots.iter().enumerate().map(move |(symbol, spot)| (set, symbol, spot)))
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
