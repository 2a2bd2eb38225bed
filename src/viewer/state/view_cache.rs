//! Decides which view to show and which to prepare next, and keeps a few for later.

use crate::gpu::Uploader;
use crate::live::PreparedView;
use crate::map::{MARGIN_PX, ViewRequest};
use crate::viewer::work::Requests;
use crate::viewer::work::tile_loader::{self, TileLoader};
use crate::viewer::work::worker::{Post, prepare_views};
use glam::DVec2;
use roundel_core::geo::Camera;
use roundel_core::rect::Rect;
use std::sync::Arc;

const KEPT_VIEWS: usize = 6;
/// What the views before the newest may hold together: instances, which bound their memory here, and device bytes.
const KEPT_INSTANCES: usize = 400_000;
pub const KEPT_DEVICE_BYTES: u64 = 128 << 20;
/// Beside a view with more symbols, others take too long to be prepared on a guess.
const PREFETCH_BELOW_SYMBOLS: usize = 200_000;
/// Views that cover the window to within this share of it cover it alike.
const COVERAGE_STEP: f64 = 0.02;

pub struct ViewCache {
    worker: Requests<ViewRequest>,
    tile_loader: TileLoader,
    pub shown: Option<Arc<PreparedView>>,
    /// The newest last.
    kept: Vec<Arc<PreparedView>>,
    pending: Option<Pending>,
    /// The view whose neighbouring levels were last asked for, and how many of them.
    prefetched_for: Option<Camera>,
    prefetched: usize,
    pub merge_ms: f64,
}

struct Pending {
    ticket: u64,
    request: ViewRequest,
}

impl ViewCache {
    pub fn new(post: Post, uploader: Uploader) -> Self {
        Self {
            tile_loader: TileLoader::new(post.clone()),
            worker: prepare_views(post, uploader),
            shown: None,
            kept: Vec::new(),
            pending: None,
            prefetched_for: None,
            prefetched: 0,
            merge_ms: 0.0,
        }
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.pending.is_none()
    }

    pub fn receive(&mut self, ticket: u64, view: Arc<PreparedView>, merge_ms: f64) {
        self.pending.take_if(|pending| pending.ticket == ticket);
        self.merge_ms = merge_ms;
        if self.kept.last().is_some_and(|last| !last.map.request.is_like(&view.map.request)) {
            self.kept.clear();
            self.prefetched_for = None;
        }
        self.kept.retain(|kept| zoom(kept) != zoom(&view));
        while self.is_full() {
            self.kept.remove(0);
        }
        self.kept.push(view);
    }

    fn is_full(&self) -> bool {
        let layers = self.kept.iter().flat_map(|view| &view.draw_data.scene.panels).flat_map(|panel| &panel.layers);
        let instances: usize = layers.map(|layer| layer.marks.len() + layer.specks.len()).sum();
        let bytes: u64 = self.kept.iter().map(|view| view.draw_data.bytes()).sum();
        self.kept.len() >= KEPT_VIEWS || instances > KEPT_INSTANCES || bytes > KEPT_DEVICE_BYTES
    }

    /// The views of the wanted look and scale, the newest first.
    fn alike(&self, wanted: &ViewRequest) -> impl Iterator<Item = &Arc<PreparedView>> {
        self.kept.iter().rev().chain(&self.shown).filter(|view| {
            view.map.request.is_like(wanted) && wanted.max_value.is_none_or(|value| value == view.map.max_value())
        })
    }

    /// The view of the wanted zoom, wherever it is centred.
    fn at_zoom(&self, wanted: &ViewRequest) -> Option<&Arc<PreparedView>> {
        self.alike(wanted).find(|view| zoom(view) == wanted.camera.zoom)
    }

    /// Asks for what is lacking: the wanted view, then its margin, then the `neighbors`. Shows what best suits
    /// `camera`, which is on its way to the wanted one. Gives the view that it took down, if any.
    pub fn update(&mut self, wanted: ViewRequest, camera: Camera, neighbors: [Camera; 2]) -> Option<Arc<PreparedView>> {
        let is_gliding = camera != wanted.camera;
        let is_panning = self
            .shown
            .as_ref()
            .is_some_and(|shown| shown.map.request.is_like(&wanted) && zoom(shown) == wanted.camera.zoom);
        // A view of another place had its `max_value` fitted there, so it serves only to carry a pan on.
        let exact = self
            .at_zoom(&wanted)
            .filter(|view| is_panning || view.serves(wanted.camera) || self.is_fresh(view))
            .cloned();
        let request = match &exact {
            None => {
                // Another window or brush keeps the scale, as a pan does.
                let is_alike = |shown: &&Arc<PreparedView>| {
                    zoom(shown) == wanted.camera.zoom && shown.map.request.shares_scale_with(&wanted)
                };
                let kept = self.shown.as_ref().filter(is_alike).map(|shown| shown.map.scales());
                let kept = wanted.clone().at_scales(&kept.unwrap_or_default());
                Some(ViewRequest { max_value: wanted.max_value.or(kept.max_value), ..kept })
            }
            Some(view) if view.room_px(wanted.camera) < MARGIN_PX / 2.0 || tile_loader::has_more_for(view) => {
                Some(ViewRequest { margin_px: MARGIN_PX, ..wanted.clone() }.at_scales(&view.map.scales()))
            }
            Some(view) if self.pending.is_none() && view.symbol_count() < PREFETCH_BELOW_SYMBOLS => {
                self.next_neighbor(&wanted, neighbors)
            }
            Some(_) => None,
        };
        if let Some(request) = request.filter(|request| !self.must_wait(request, is_gliding)) {
            self.pending = Some(Pending { ticket: self.worker.send(request.clone()), request });
        }

        if let Some(view) = &exact {
            self.tile_loader.complete(view);
        }
        let best = match exact {
            Some(exact) if !is_gliding || is_panning => exact,
            _ => self.stand_in(&wanted, exact.as_ref(), camera)?.clone(),
        };
        let is_shown = self.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, &best));
        if is_shown { None } else { self.shown.replace(best) }
    }

    /// Cancelling for every step of a drag or a zoom would never let a view finish.
    fn must_wait(&self, request: &ViewRequest, is_gliding: bool) -> bool {
        let Some(Pending { request: pending, .. }) = &self.pending else { return false };
        let is_level_on_the_way = is_gliding && pending.margin_px == 0.0;
        pending.is_like(request) && (pending.camera.zoom == request.camera.zoom || is_level_on_the_way)
    }

    /// Of the views that cover the most of the window, the one nearest to the wanted zoom.
    fn stand_in<'a>(
        &'a self,
        wanted: &'a ViewRequest,
        exact: Option<&'a Arc<PreparedView>>,
        camera: Camera,
    ) -> Option<&'a Arc<PreparedView>> {
        let viewport = wanted.data.plan.page.viewport();
        let misfit = |view: &PreparedView| {
            let extent = view.draw_data.scene.panels[0].extent;
            let window_from_view = camera.px_from_px_of(view.map.camera(), viewport);
            let covered = Rect::bounding([extent.min, extent.max].map(|px| window_from_view.transform_point2(px)))
                .intersection(viewport);
            let share = (covered.size().max(DVec2::ZERO) / viewport.size()).element_product();
            (((1.0 - share) / COVERAGE_STEP).round(), (zoom(view) / wanted.camera.zoom).ln().abs())
        };
        let others = self.alike(wanted).filter(|view| zoom(view) != wanted.camera.zoom);
        let candidates = exact.into_iter().chain(others);
        candidates.min_by(|a, b| misfit(a).partial_cmp(&misfit(b)).unwrap_or(std::cmp::Ordering::Equal))
    }

    /// Whether the view was made for a camera that has only been dragged since.
    fn is_fresh(&self, view: &Arc<PreparedView>) -> bool {
        view.map.request.margin_px == 0.0 && self.kept.last().is_some_and(|last| Arc::ptr_eq(last, view))
    }

    fn next_neighbor(&mut self, wanted: &ViewRequest, neighbors: [Camera; 2]) -> Option<ViewRequest> {
        if self.prefetched_for.replace(wanted.camera) != Some(wanted.camera) {
            self.prefetched = 0;
        }
        while let Some(&camera) = neighbors.get(self.prefetched) {
            self.prefetched += 1;
            let request = ViewRequest { camera, margin_px: MARGIN_PX, ..wanted.clone() };
            let is_lacking = self.at_zoom(&request).is_none_or(|view| view.room_px(camera) < MARGIN_PX / 2.0);
            if is_lacking && camera.zoom != wanted.camera.zoom {
                return Some(request);
            }
        }
        None
    }
}

fn zoom(view: &PreparedView) -> f64 {
    view.map.camera().zoom
}
