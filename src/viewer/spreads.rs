//! Decides which spread to show and which to order next, and keeps a few for later.

use super::worker::{Post, Spreader};
use crate::geo::Camera;
use crate::live::{Order, SLACK_PX, Spread};
use std::sync::Arc;

const KEPT_SPREADS: usize = 6;
const KEPT_SYMBOLS: usize = 400_000;

pub struct Spreads {
    spreader: Spreader,
    pub shown: Option<Arc<Spread>>,
    /// The newest last.
    kept: Vec<Arc<Spread>>,
    pending: Option<(u64, Order)>,
    /// The view whose neighbouring levels were last ordered, and how many of them.
    prepared: (Option<Camera>, usize),
    pub merge_ms: f64,
}

impl Spreads {
    pub fn new(post: Post) -> Self {
        Self {
            spreader: Spreader::new(post),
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

    pub fn receive(&mut self, ticket: u64, spread: Arc<Spread>, merge_ms: f64) {
        self.pending.take_if(|(awaited, _)| *awaited == ticket);
        self.merge_ms = merge_ms;
        self.kept.retain(|kept| Arc::ptr_eq(&kept.style, &spread.style) && kept.camera().zoom != spread.camera().zoom);
        while self.kept.len() >= KEPT_SPREADS
            || self.kept.iter().map(|kept| kept.symbol_count()).sum::<usize>() > KEPT_SYMBOLS
        {
            self.kept.remove(0);
        }
        self.kept.push(spread);
    }

    /// The spread that is of the wanted style, zoom and scale, wherever it is centred.
    fn alike(&self, wanted: &Order) -> Option<&Arc<Spread>> {
        self.kept.iter().rev().chain(&self.shown).find(|spread| {
            Arc::ptr_eq(&spread.style, &wanted.style)
                && spread.camera().zoom == wanted.camera.zoom
                && wanted.max_value.is_none_or(|value| value == spread.max_value())
        })
    }

    /// Shows the best spread for the wanted view, unless `must_hold`, and orders what is lacking: the view
    /// itself, then the ground around it, then the `neighbors`. Gives the spread that it took down, if any.
    pub fn update(&mut self, wanted: Order, must_hold: bool, neighbors: [Camera; 2]) -> Option<Arc<Spread>> {
        let is_panning = self
            .shown
            .as_ref()
            .is_some_and(|shown| Arc::ptr_eq(&shown.style, &wanted.style) && shown.camera().zoom == wanted.camera.zoom);
        // A spread of another place had its V fitted there, so it serves only to carry a pan on.
        let best = self
            .alike(&wanted)
            .filter(|spread| is_panning || spread.room_px(wanted.camera) >= 0.0 || self.is_fresh(spread))
            .cloned();
        let order = match &best {
            None => Some(wanted.clone()),
            Some(spread) if spread.room_px(wanted.camera) < if spread.is_heavy() { 0.0 } else { SLACK_PX / 2.0 } => {
                Some(Order { max_value: Some(spread.max_value()), slack_px: SLACK_PX, ..wanted.clone() })
            }
            Some(spread) if self.pending.is_none() && !spread.is_heavy() => self.next_neighbor(&wanted, neighbors),
            Some(_) => None,
        };
        // Cancelling for every step of a drag would never let one finish.
        let is_under_way = |order: &Order| {
            self.pending.as_ref().is_some_and(|(_, pending)| {
                Arc::ptr_eq(&pending.style, &order.style) && pending.camera.zoom == order.camera.zoom
            })
        };
        if let Some(order) = order.filter(|order| !is_under_way(order)) {
            self.pending = Some((self.spreader.order(order.clone()), order));
        }
        // A closer view does not cover the wider one that is still on screen.
        let must_stay = |shown: &Arc<Spread>, best: &Arc<Spread>| {
            Arc::ptr_eq(shown, best) || must_hold && shown.camera().zoom < best.camera().zoom
        };
        let best = best.filter(|best| self.shown.as_ref().is_none_or(|shown| !must_stay(shown, best)))?;
        self.shown.replace(best)
    }

    /// Whether the spread was made for a view that has only been dragged since.
    fn is_fresh(&self, spread: &Arc<Spread>) -> bool {
        spread.slack_px == 0.0 && self.kept.last().is_some_and(|last| Arc::ptr_eq(last, spread))
    }

    fn next_neighbor(&mut self, wanted: &Order, neighbors: [Camera; 2]) -> Option<Order> {
        if self.prepared.0.replace(wanted.camera) != Some(wanted.camera) {
            self.prepared.1 = 0;
        }
        while let Some(&camera) = neighbors.get(self.prepared.1) {
            self.prepared.1 += 1;
            let order = Order { camera, slack_px: SLACK_PX, ..wanted.clone() };
            if self.alike(&order).is_none_or(|spread| spread.room_px(camera) < SLACK_PX / 2.0)
                && camera.zoom != wanted.camera.zoom
            {
                return Some(order);
            }
        }
        None
    }
}
