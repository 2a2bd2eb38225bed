//! Decides which spread to show and which to order next, and keeps a few for later.

use super::worker::{Post, Worker};
use crate::geo::Camera;
use crate::live::{PreparedView, SLACK_PX, ViewRequest};
use std::sync::Arc;

const KEPT_VIEWS: usize = 6;
const KEPT_SYMBOLS: usize = 400_000;

pub struct ViewCache {
    worker: Worker,
    pub shown: Option<Arc<PreparedView>>,
    /// The newest last.
    kept: Vec<Arc<PreparedView>>,
    pending: Option<(u64, ViewRequest)>,
    /// The view whose neighbouring levels were last ordered, and how many of them.
    prepared: (Option<Camera>, usize),
    pub merge_ms: f64,
}

impl ViewCache {
    pub fn new(post: Post) -> Self {
        Self {
            worker: Worker::new(post),
            shown: None,
            kept: Vec::new(),
            pending: None,
            prepared: (None, 0),
            merge_ms: 0.0,
        }
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.pending.is_none()
    }

    pub fn receive(&mut self, ticket: u64, view: Arc<PreparedView>, merge_ms: f64) {
        self.pending.take_if(|(awaited, _)| *awaited == ticket);
        self.merge_ms = merge_ms;
        self.kept.retain(|kept| Arc::ptr_eq(&kept.style, &view.style) && kept.camera().zoom != view.camera().zoom);
        while self.kept.len() >= KEPT_VIEWS
            || self.kept.iter().map(|kept| kept.symbol_count()).sum::<usize>() > KEPT_SYMBOLS
        {
            self.kept.remove(0);
        }
        self.kept.push(view);
    }

    /// The spread that is of the wanted style, zoom and scale, wherever it is centred.
    fn alike(&self, wanted: &ViewRequest) -> Option<&Arc<PreparedView>> {
        self.kept.iter().rev().chain(&self.shown).find(|view| {
            Arc::ptr_eq(&view.style, &wanted.style)
                && view.camera().zoom == wanted.camera.zoom
                && wanted.max_value.is_none_or(|value| value == view.max_value())
        })
    }

    /// Shows the best spread for the wanted view, unless `must_hold`, and orders what is lacking: the view
    /// itself, then the ground around it, then the `neighbors`. Gives the spread that it took down, if any.
    pub fn update(
        &mut self,
        wanted: ViewRequest,
        must_hold: bool,
        neighbors: [Camera; 2],
    ) -> Option<Arc<PreparedView>> {
        let is_panning = self
            .shown
            .as_ref()
            .is_some_and(|shown| Arc::ptr_eq(&shown.style, &wanted.style) && shown.camera().zoom == wanted.camera.zoom);
        // A spread of another place had its V fitted there, so it serves only to carry a pan on.
        let best = self
            .alike(&wanted)
            .filter(|view| is_panning || view.room_px(wanted.camera) >= 0.0 || self.is_fresh(view))
            .cloned();
        let order = match &best {
            None => Some(wanted.clone()),
            Some(view) if view.room_px(wanted.camera) < if view.is_heavy() { 0.0 } else { SLACK_PX / 2.0 } => {
                Some(ViewRequest { max_value: Some(view.max_value()), slack_px: SLACK_PX, ..wanted.clone() })
            }
            Some(view) if self.pending.is_none() && !view.is_heavy() => self.next_neighbor(&wanted, neighbors),
            Some(_) => None,
        };
        // Cancelling for every step of a drag would never let one finish.
        let is_under_way = |order: &ViewRequest| {
            self.pending.as_ref().is_some_and(|(_, pending)| {
                Arc::ptr_eq(&pending.style, &order.style) && pending.camera.zoom == order.camera.zoom
            })
        };
        if let Some(order) = order.filter(|order| !is_under_way(order)) {
            self.pending = Some((self.worker.order(order.clone()), order));
        }
        // A closer view does not cover the wider one that is still on screen.
        let must_stay = |shown: &Arc<PreparedView>, best: &Arc<PreparedView>| {
            Arc::ptr_eq(shown, best) || must_hold && shown.camera().zoom < best.camera().zoom
        };
        let best = best.filter(|best| self.shown.as_ref().is_none_or(|shown| !must_stay(shown, best)))?;
        self.shown.replace(best)
    }

    /// Whether the spread was made for a view that has only been dragged since.
    fn is_fresh(&self, view: &Arc<PreparedView>) -> bool {
        view.slack_px == 0.0 && self.kept.last().is_some_and(|last| Arc::ptr_eq(last, view))
    }

    fn next_neighbor(&mut self, wanted: &ViewRequest, neighbors: [Camera; 2]) -> Option<ViewRequest> {
        if self.prepared.0.replace(wanted.camera) != Some(wanted.camera) {
            self.prepared.1 = 0;
        }
        while let Some(&camera) = neighbors.get(self.prepared.1) {
            self.prepared.1 += 1;
            let order = ViewRequest { camera, slack_px: SLACK_PX, ..wanted.clone() };
            if self.alike(&order).is_none_or(|view| view.room_px(camera) < SLACK_PX / 2.0)
                && camera.zoom != wanted.camera.zoom
            {
                return Some(order);
            }
        }
        None
    }
}
