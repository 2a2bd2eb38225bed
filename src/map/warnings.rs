//! What a map shows that is allowed, but probably not meant.

use super::view::Map;
use roundel_core::error::{Error, Result};
use roundel_core::option::STRICT;
use roundel_core::place::PlacedLayer;
use roundel_core::spelling::Spelling;
use roundel_io::load::Listing;

impl Map {
    /// Sentences for the user about what is drawn but probably not meant, such as a sum of percentages. With
    /// [`strict`](crate::Settings::strict), a map that would have one is refused.
    pub fn warnings(&self) -> Vec<String> {
        self.unspelled_warnings().iter().map(|warning| Spelling::Command.spell(warning)).collect()
    }

    pub(crate) fn unspelled_warnings(&self) -> Vec<String> {
        self.members().flat_map(|map| map.own_warnings().into_iter().map(|warning| map.data().note(warning))).collect()
    }

    fn own_warnings(&self) -> Vec<String> {
        let table = &self.data().rows.table;
        let of_sums = Vec::from_iter(
            table
                .warning_of_rates(self.data().index().arrangement.is_gathered || self.top().plan.is_areas)
                .into_iter()
                .chain(table.warning_of_times()),
        );
        let are_due = !of_sums.is_empty() && self.fullest_frame().as_ref().unwrap_or(self).merges_rows();
        table.warnings_of_keys(Listing::Few).into_iter().chain(of_sums.into_iter().filter(|_| are_due)).collect()
    }

    /// Why some layer's symbols could not be moved apart.
    pub(crate) fn refusal(&self) -> Option<Error> {
        self.members().find_map(|map| Some(map.top().refusal()?.clone().at(&map.data().rows.files().name)))
    }

    /// Fails if its symbols could not be moved apart, or if it has a warning and its spec allows none.
    pub(crate) fn checked(self) -> Result<Self> {
        if let Some(refusal) = self.refusal() {
            return Err(refusal);
        }
        let warnings = if self.data().spec.is_strict { self.unspelled_warnings() } else { Vec::new() };
        if warnings.is_empty() {
            return Ok(self);
        }
        let message = format!("{}. {STRICT} makes this an error", warnings.join(". Also, "));
        Err(Error::data(message).at(&self.data().rows.files().name))
    }

    /// Whether a symbol in view stands for several rows.
    fn merges_rows(&self) -> bool {
        let data = self.data().layer_rows().data();
        if let Some(sums) = &data.sums {
            let mut areas = (0..sums.len())
                .filter_map(|region| data.area_value(self.data().layer(), region, self.request.selection.window));
            return areas.any(|area| area.count > 1);
        }
        let (PlacedLayer { plan, index, camera, rules, merged, .. }, viewport) = (self.top(), self.page().viewport());
        let view = camera.world_under(viewport, viewport);
        let may_sum = plan.merges() || index.arrangement.is_gathered;
        may_sum && merged.iter().flat_map(|merged| merged.touching(rules, view)).any(|(_, sum)| sum.count > 1)
    }
}
