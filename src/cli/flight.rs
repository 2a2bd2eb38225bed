//! The benchmark's flight: a dive to street level over the densest data, with pans and glides at several depths.

use crate::gpu::{self, Compositor, Gpu, Stopwatch, Target};
use crate::live::PreparedView;
use crate::map::{MARGIN_PX, MapData, ViewRequest};
use glam::{DVec2, dvec2};
use roundel_core::error::Result;
use roundel_core::geo::Camera;
use roundel_core::index::Square;
use roundel_core::parallel::on_the_pool;
use roundel_core::place::Selector;
use roundel_core::plan::greatest_zoom;
use std::sync::Arc;
use std::time::Instant;

/// The full view and sixteen doublings.
pub const LEVELS: u32 = 17;
const PANNED_LEVELS: [u32; 5] = [1, 4, 7, 10, 13];
const GLIDED_LEVELS: [u32; 6] = [0, 3, 6, 9, 12, 15];
/// The zooms of a glide, in eighths of a doubling: nearly to the next level, and halfway to the one before.
const GLIDE_STEPS: [i32; 11] = [1, 2, 3, 4, 5, 6, 7, -1, -2, -3, -4];
/// A brush is moved by these shares of its column's range.
const BRUSH_SHIFTS: [f64; 5] = [0.01, 0.02, 0.03, 0.04, 0.0];
const PAN_REDRAWS: u32 = 30;
const PAN_STEP_PX: DVec2 = dvec2(-16.0, 6.0);

#[derive(Clone, Copy)]
pub struct Timing {
    /// From the move until the adapter has finished.
    pub total_ms: f64,
    /// Merging, laying out and queueing the upload, before any drawing.
    pub prepare_ms: f64,
    pub gpu_ms: Option<f64>,
    pub symbols: usize,
    pub upload_bytes: u64,
}

#[derive(Default)]
pub struct Timings {
    /// The place that it dives to, in degrees or a chart's units.
    pub target: Option<DVec2>,
    /// The first is the full view.
    pub levels: Vec<Timing>,
    pub pans: Vec<Timing>,
    pub glides: Vec<Timing>,
    /// If there is a brush to move.
    pub brushes: Vec<Timing>,
}

pub struct Flight {
    /// Its camera is the first.
    request: ViewRequest,
    selector: Selector,
    compositor: Compositor,
    stopwatch: Option<Stopwatch>,
    target: wgpu::Texture,
    view: Option<PreparedView>,
}

pub fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

/// The camera at each level, over the place with the most rows.
pub fn dive(data: &MapData) -> Vec<Camera> {
    let full = data.plan.view.first;
    let tree = data.index().sets.iter().map(|set| &set.tree).max_by_key(|tree| tree.sum().count);
    let densest = tree.map_or(full.center, |tree| {
        // Several squares are followed, so that a wide sparse land cannot outweigh a dense city.
        let mut squares = Square::roots(tree.bounds(), 1.0 / full.zoom).to_vec();
        while squares[0].side * full.zoom > 0.01 {
            squares = squares.iter().flat_map(|square| square.quarters()).collect();
            squares.sort_by_cached_key(|square| std::cmp::Reverse(tree.total(square.rect()).sum.count));
            squares.truncate(16);
        }
        Some(tree.total(squares[0].rect()).sum.center()).filter(|center| center.x.is_finite()).unwrap_or(full.center)
    });
    let at_level = |level: u32| Camera::new(densest, (full.zoom * f64::from(1 << level)).min(greatest_zoom(densest)));
    [full].into_iter().chain((1..LEVELS).map(at_level)).collect()
}

impl Flight {
    pub fn new(data: Arc<MapData>, gpu: &Gpu) -> Self {
        Self {
            target: gpu::texture(gpu, "target", data.plan.page.output_px().into(), wgpu::TextureFormat::Rgba8Unorm),
            stopwatch: Stopwatch::new(gpu),
            compositor: Compositor::new(gpu),
            selector: Selector::default(),
            view: None,
            request: ViewRequest::first(data),
        }
    }

    pub fn fly(&mut self) -> Result<Timings> {
        let mut timings = Timings::default();
        for (level, mut camera) in (0..).zip(dive(&self.request.data)) {
            timings.target = self.request.data.index().data_from_world(0, camera.center);
            timings.levels.push(self.redraw(camera, Self::prepare)?);
            for step in GLIDE_STEPS.into_iter().filter(|_| GLIDED_LEVELS.contains(&level)) {
                // In a glide the viewer draws the level that it has, and another thread merges the next.
                let between = Camera::new(camera.center, camera.zoom * (f64::from(step) / 8.0).exp2());
                timings.glides.push(self.redraw(between, |_, _| Ok(()))?);
            }
            if GLIDED_LEVELS.contains(&level) {
                self.move_brush(camera, &mut timings.brushes)?;
            }
            for _ in (0..PAN_REDRAWS).filter(|_| PANNED_LEVELS.contains(&level)) {
                camera = camera.panned(PAN_STEP_PX);
                timings.pans.push(self.redraw(camera, Self::prepare)?);
            }
        }
        Ok(timings)
    }

    /// Moves the first brush along and back.
    fn move_brush(&mut self, camera: Camera, timings: &mut Vec<Timing>) -> Result<()> {
        let Some(&(column, range)) = self.request.selection.brushes.first() else { return Ok(()) };
        let domain = self.request.data.index().brushes.columns[column].domain;
        for shift in BRUSH_SHIFTS {
            self.request.selection.brushes[0].1 = range.map(|end| end + shift * (domain.greatest - domain.least));
            timings.push(self.redraw(camera, |flight, camera| {
                let max_value = flight.view.as_ref().map(|view| view.map.max_value());
                flight.make(ViewRequest { camera, max_value, ..flight.request.clone() })
            })?);
        }
        Ok(())
    }

    /// Does what the viewer's worker does, unless the present view serves the camera.
    fn prepare(&mut self, camera: Camera) -> Result<()> {
        if self.view.as_ref().is_some_and(|view| view.serves(camera)) {
            return Ok(());
        }
        let mut request = ViewRequest { camera, ..self.request.clone() };
        // The view before a pan stays for now, since the next shares its tiles.
        self.view.take_if(|view| view.map.camera().zoom != camera.zoom);
        if let Some(panned) = &self.view {
            request.max_value = Some(panned.map.max_value());
            request.margin_px = MARGIN_PX;
        }
        self.make(request)
    }

    fn make(&mut self, request: ViewRequest) -> Result<()> {
        if let Some(store) = request.data.basemap().and_then(|basemap| basemap.tiles()) {
            store.load(request.data.plan.page.tile_request(request.camera, request.margin_px))?;
        }
        let (selector, uploader) = (&mut self.selector, self.compositor.uploader());
        self.view = on_the_pool(|| PreparedView::new(request, selector, uploader, &|| false));
        Ok(())
    }

    fn redraw(&mut self, camera: Camera, prepare: fn(&mut Self, Camera) -> Result<()>) -> Result<Timing> {
        let uploaded_before = self.compositor.gpu().uploaded_bytes();
        let start = Instant::now();
        prepare(self, camera)?;
        let prepare_ms = milliseconds(start);
        self.stopwatch.iter().for_each(Stopwatch::start);
        if let Some(view) = &self.view {
            self.compositor.draw(view.redraw(camera), Target::whole(&self.target), |_| {});
        }
        self.stopwatch.iter().for_each(Stopwatch::stop);
        self.compositor.gpu().finish()?;
        Ok(Timing {
            total_ms: milliseconds(start),
            prepare_ms,
            gpu_ms: self.stopwatch.as_ref().map(Stopwatch::read_ms).transpose()?,
            symbols: self.view.as_ref().map_or(0, PreparedView::symbol_count),
            upload_bytes: self.compositor.gpu().uploaded_bytes() - uploaded_before,
        })
    }
}
