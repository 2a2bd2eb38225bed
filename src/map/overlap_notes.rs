//! What the user should hear of symbols that were merged or moved.

use super::view::Map;
use roundel_core::index::{Fields, Span, Tree};
use roundel_core::option::{BBOX, MAX_RADIUS, OVERLAP};
use roundel_core::place::PlacedLayer;
use roundel_core::text::counted;

/// Whether symbols in view hold the rows of several countries, provinces or the like.
pub fn of_joined_regions(map: &Map) -> Option<String> {
    let (PlacedLayer { plan, index, camera, rules, merged, .. }, viewport) = (map.top(), map.page().viewport());
    let view = camera.world_under(viewport, viewport);
    let mut count = 0;
    for (set, merged) in index.sets.iter().zip(merged).filter(|_| plan.is_of_regions && plan.merges()) {
        let spans = merged.spans();
        count +=
            merged.touching(rules, view).filter(|(symbol, _)| has_two_places(&set.tree, spans.of(*symbol))).count();
    }
    (count > 0).then(|| {
        let symbols = counted(count as u64, "symbol");
        format!("neighbouring regions are merged in {symbols}; {OVERLAP}=apart gives each region its own")
    })
}

fn has_two_places(tree: &Tree, spans: &[Span]) -> bool {
    let (mut reader, mut first, mut has_two) = (tree.reader(Fields { position: true, ..Fields::NONE }), None, false);
    spans.iter().any(|span| {
        reader.read(span, |batch| {
            let first = *first.get_or_insert(batch.rows[0].position);
            has_two |= batch.rows.iter().any(|row| row.position != first);
        });
        has_two
    })
}

/// Symbols that belong in the picture, and were pushed out of it.
pub fn of_lost(map: &Map) -> Option<String> {
    let (PlacedLayer { camera, rules, merged, .. }, viewport) = (map.top(), map.page().viewport());
    let view = camera.world_under(viewport, viewport);
    let lost = merged.iter().flat_map(|merged| {
        let spots = merged.spots.iter().enumerate();
        spots.filter(move |(symbol, spot)| view.contains(spot.home) && !merged.touches(*symbol, rules, view))
    });
    let count = lost.count() as u64;
    (count > 0).then(|| {
        format!(
            "moving apart has pushed {} out of the picture; widen {BBOX}, or lower {MAX_RADIUS}",
            counted(count, "symbol")
        )
    })
}
