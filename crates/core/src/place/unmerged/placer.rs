//! Places the symbols of one selection of rows, and keeps them for its next view.

use super::fit::Fit;
use super::mover::Mover;
use super::roster::Roster;
use crate::merge::Merged;
use crate::merge::Rules;
use crate::place::request::PlaceRequest;
use crate::plan::Unmerged;
use crate::select::Selection;
use glam::DVec2;
use std::sync::Arc;

#[derive(Default)]
pub struct UnmergedPlacer {
    /// With the fit that it was made for, which is another if the plan is.
    roster: Option<(Arc<Fit>, Roster)>,
    /// A pan changes neither.
    layout: Option<(Rules, Vec<DVec2>)>,
}

impl UnmergedPlacer {
    /// The request has the selected rows. Gives the symbols of each point set, or none if the work went stale.
    pub fn place(
        &mut self,
        request: PlaceRequest,
        how: Unmerged,
        fit: &Arc<Fit>,
        selection: &Selection,
        rules: &Rules,
    ) -> Option<Vec<Merged>> {
        let _span = tracing::info_span!("place", zoom = request.camera.zoom).entered();
        if self.roster.take_if(|(known, _)| !Arc::ptr_eq(known, fit)).is_some() {
            self.layout = None;
        }
        let (_, Roster { merged, entries }) =
            self.roster.get_or_insert_with(|| (fit.clone(), Roster::new(request.index, fit.identities(request))));
        let mut merged = merged.clone();
        if !how.is_moved {
            return Some(merged);
        }
        if self.layout.as_ref().is_none_or(|(known, _)| known != rules) {
            let mover = Mover { request, how, rules, has_walls: true };
            // Not every frame and zoom was tried. One that is a little too full reaches over the edge.
            let move_apart = || {
                let models = fit.models(mover);
                mover
                    .centers(entries, &models)
                    .or_else(|| Mover { has_walls: false, ..mover }.centers(entries, &models))
            };
            let centers = fit.tried(selection, rules).map(<[DVec2]>::to_vec).or_else(move_apart);
            self.layout = centers.filter(|_| !(request.is_stale)()).map(|centers| (rules.clone(), centers));
        }
        for (entry, center) in entries.iter().zip(&self.layout.as_ref()?.1) {
            merged[entry.set].spots[entry.source].center = *center;
        }
        Some(merged)
    }
}
