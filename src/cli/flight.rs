//! The benchmark's flight: a dive to street level over the densest data, with pans at several depths.

use crate::error::Result;
use crate::geo::Camera;
use crate::gpu::{Gpu, Stopwatch, blit};
use crate::live::{Compositor, Frame, PreparedView, SLACK_PX, ViewRequest};
use crate::map::data::MapData;
use crate::map::framing;
use crate::map::style::Style;
use crate::map::symbolizer::Symbolizer;
use crate::points::Square;
use glam::{DVec2, dvec2};
use std::sync::Arc;
use std::time::Instant;

/// The full view and sixteen doublings.
pub const LEVELS: u32 = 17;
const PANNED_LEVELS: [u32; 5] = [1, 4, 7, 10, 13];
const PAN_FRAMES: u32 = 30;
const PAN_STEP_PX: DVec2 = dvec2(-16.0, 6.0);

#[derive(Clone, Copy)]
pub struct Timing {
    /// From the move until the adapter has finished.
    pub total_ms: f64,
    /// Merging and laying out, before any drawing.
    pub prepare_ms: f64,
    pub gpu_ms: Option<f64>,
    pub symbols: usize,
}

pub struct Flight {
    data: Arc<MapData>,
    style: Arc<Style>,
    symbolizer: Symbolizer,
    compositor: Compositor,
    stopwatch: Option<Stopwatch>,
    target: wgpu::Texture,
    view: Option<Arc<PreparedView>>,
}

pub fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

/// The camera at each level, over the place with the most rows.
pub fn dive(data: &MapData, style: &Style) -> Vec<Camera> {
    let full = style.camera(&data.summary);
    let tree = data.points.sets.iter().map(|set| &set.tree).max_by_key(|tree| tree.sum().count);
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
    let at_level =
        |level: u32| Camera::new(densest, (full.zoom * f64::from(1 << level)).min(framing::greatest_zoom(densest)));
    [full].into_iter().chain((1..LEVELS).map(at_level)).collect()
}

impl Flight {
    pub fn new(data: Arc<MapData>, style: Arc<Style>, gpu: Gpu) -> Self {
        let (target, stopwatch) = (blit::blank_texture(&gpu, style.settings.output_px()), Stopwatch::new(&gpu));
        Self {
            data,
            style,
            symbolizer: Symbolizer::default(),
            compositor: Compositor::new(gpu),
            stopwatch,
            target,
            view: None,
        }
    }

    /// The frames at each level, the first being the full view, and the frames of the pans.
    pub fn fly(&mut self) -> Result<(Vec<Timing>, Vec<Timing>)> {
        let (mut zooms, mut pans) = (Vec::new(), Vec::new());
        for (level, mut camera) in (0..).zip(dive(&self.data, &self.style)) {
            zooms.push(self.frame(camera)?);
            for _ in (0..PAN_FRAMES).filter(|_| PANNED_LEVELS.contains(&level)) {
                camera = camera.panned(PAN_STEP_PX);
                pans.push(self.frame(camera)?);
            }
        }
        Ok((zooms, pans))
    }

    /// Does what the viewer does, but waits for any merge within the frame.
    pub fn frame(&mut self, camera: Camera) -> Result<Timing> {
        let start = Instant::now();
        if self.view.as_ref().is_none_or(|view| view.room_px(camera) < 0.0) {
            let panned = self.view.take().filter(|view| view.camera().zoom == camera.zoom).map(|view| view.max_value());
            let (max_value, slack_px) = (panned.or(self.style.settings.max_value), panned.map_or(0.0, |_| SLACK_PX));
            let order = ViewRequest { data: self.data.clone(), style: self.style.clone(), camera, max_value, slack_px };
            self.view = rayon::scope(|_| PreparedView::new(order, &mut self.symbolizer, &|| false)).map(Arc::new);
        }
        let prepare_ms = milliseconds(start);
        self.stopwatch.iter().for_each(Stopwatch::start);
        if let Some(view) = &self.view {
            self.compositor.show(Frame { view, camera, stand_ins: None }, &self.target, |_| {});
        }
        self.stopwatch.iter().for_each(Stopwatch::stop);
        self.compositor.gpu().finish()?;
        let (total_ms, symbols) = (milliseconds(start), self.view.as_ref().map_or(0, |view| view.symbol_count()));
        Ok(Timing {
            total_ms,
            prepare_ms,
            symbols,
            gpu_ms: self.stopwatch.as_ref().map(Stopwatch::read_ms).transpose()?,
        })
    }
}
