//! The benchmark's flight: a dive to street level over the densest data, with pans at several depths.

use crate::error::Result;
use crate::geo::Camera;
use crate::gpu::{Gpu, Stopwatch, blit};
use crate::live::{Order, SLACK_PX, Showing, Spread, Stage};
use crate::map::composer::Composer;
use crate::map::data::Data;
use crate::map::framing;
use crate::map::style::Style;
use crate::points::Square;
use crate::rect::Point;
use std::sync::Arc;
use std::time::Instant;

/// The full view and sixteen doublings.
pub const LEVELS: u32 = 17;
const PANNED_LEVELS: [u32; 5] = [1, 4, 7, 10, 13];
const PAN_FRAMES: u32 = 30;
const PAN_STEP_PX: Point = [-16.0, 6.0];

#[derive(Clone, Copy)]
pub struct Frame {
    /// From the move until the adapter has finished.
    pub total_ms: f64,
    /// Merging and laying out, before any drawing.
    pub prepare_ms: f64,
    pub gpu_ms: Option<f64>,
    pub symbols: usize,
}

pub struct Flight {
    data: Arc<Data>,
    style: Arc<Style>,
    composer: Composer,
    stage: Stage,
    stopwatch: Option<Stopwatch>,
    target: wgpu::Texture,
    spread: Option<Arc<Spread>>,
}

pub fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

/// The camera at each level, over the place with the most rows.
pub fn dive(data: &Data, style: &Style) -> Vec<Camera> {
    let full = style.camera(data);
    let tree = data.points.layers.iter().map(|layer| &layer.tree).max_by_key(|tree| tree.sum().count);
    let densest = tree.map_or(full.center, |tree| {
        // Several squares are followed, so that a wide sparse land cannot outweigh a dense city.
        let mut squares = Square::roots(tree.bounds(), 1.0 / full.zoom).to_vec();
        while squares[0].side * full.zoom > 0.01 {
            squares = squares.iter().flat_map(|square| square.quarters()).collect();
            squares.sort_by_cached_key(|square| std::cmp::Reverse(tree.total(square.rect()).0.count));
            squares.truncate(16);
        }
        Some(tree.total(squares[0].rect()).0.center()).filter(|center| center[0].is_finite()).unwrap_or(full.center)
    });
    let at_level =
        |level: u32| Camera::new(densest, (full.zoom * f64::from(1 << level)).min(framing::greatest_zoom(densest)));
    [full].into_iter().chain((1..LEVELS).map(at_level)).collect()
}

impl Flight {
    pub fn new(data: Arc<Data>, style: Arc<Style>, gpu: Gpu) -> Self {
        let (target, stopwatch) = (blit::blank_texture(&gpu, style.settings.output_px()), Stopwatch::new(&gpu));
        Self { data, style, composer: Composer::default(), stage: Stage::new(gpu), stopwatch, target, spread: None }
    }

    /// The frames at each level, the first being the full view, and the frames of the pans.
    pub fn fly(&mut self) -> Result<(Vec<Frame>, Vec<Frame>)> {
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
    pub fn frame(&mut self, camera: Camera) -> Result<Frame> {
        let start = Instant::now();
        if self.spread.as_ref().is_none_or(|spread| spread.room_px(camera) < 0.0) {
            let panned = self
                .spread
                .take()
                .filter(|spread| spread.camera().zoom == camera.zoom)
                .map(|spread| spread.max_value());
            let (max_value, slack_px) = (panned.or(self.style.settings.max_value), panned.map_or(0.0, |_| SLACK_PX));
            let order = Order { data: self.data.clone(), style: self.style.clone(), camera, max_value, slack_px };
            self.spread = rayon::scope(|_| Spread::new(order, &mut self.composer, &|| false)).map(Arc::new);
        }
        let prepare_ms = milliseconds(start);
        self.stopwatch.iter().for_each(Stopwatch::start);
        if let Some(spread) = &self.spread {
            self.stage.show(Showing { spread, camera, stand_ins: None }, &self.target, |_| {});
        }
        self.stopwatch.iter().for_each(Stopwatch::stop);
        self.stage.gpu().finish()?;
        let (total_ms, symbols) = (milliseconds(start), self.spread.as_ref().map_or(0, |spread| spread.symbol_count()));
        Ok(Frame {
            total_ms,
            prepare_ms,
            symbols,
            gpu_ms: self.stopwatch.as_ref().map(Stopwatch::read_ms).transpose()?,
        })
    }
}
