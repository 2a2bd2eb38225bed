//! Instances on the device: in buffers that the adapter can take, and in chunks that are culled by their bounds.

use super::context::Gpu;
use super::toolkit;
use super::view::View;
use glam::Vec2;
use roundel_core::scene::{Mark, Speck};
use std::ops::Range;

pub trait Instance: bytemuck::Pod {
    fn center(&self) -> Vec2;
    /// How far it extends from its centre.
    fn reach_px(&self) -> f32;
}

impl Instance for Mark {
    fn center(&self) -> Vec2 {
        self.center
    }

    fn reach_px(&self) -> f32 {
        self.reach_px() as f32
    }
}

impl Instance for Speck {
    fn center(&self) -> Vec2 {
        self.center
    }

    fn reach_px(&self) -> f32 {
        self.radius
    }
}

/// How finely instances are culled.
#[derive(Clone, Copy)]
pub struct Culling {
    pub chunk_len: u32,
    /// Up to this many unseen instances are drawn all the same, to save a draw call.
    pub max_gap: u32,
}

impl Culling {
    /// A card discards instances faster than the CPU can make draw calls, so it gets one range for each buffer.
    pub const COARSE: Self = Self { chunk_len: 1 << 13, max_gap: u32::MAX };
}

/// The bounds of some neighbours in the list: of their centres, and how far any of them extends.
struct Chunk {
    min: Vec2,
    max: Vec2,
    reach_px: f32,
}

pub struct InstanceBuffer {
    pub buffer: wgpu::Buffer,
    len: u32,
    chunks: Vec<Chunk>,
    culling: Culling,
}

impl InstanceBuffer {
    pub fn upload<T: Instance>(
        gpu: &Gpu,
        label: &str,
        instances: &[T],
        usage: wgpu::BufferUsages,
        culling: Culling,
    ) -> Self {
        let chunk = |run: &[T]| {
            let mut chunk = Chunk { min: Vec2::INFINITY, max: Vec2::NEG_INFINITY, reach_px: 0.0 };
            for instance in run {
                chunk.min = chunk.min.min(instance.center());
                chunk.max = chunk.max.max(instance.center());
                chunk.reach_px = chunk.reach_px.max(instance.reach_px());
            }
            chunk
        };
        let chunks = instances.chunks(culling.chunk_len as usize).map(chunk).collect();
        Self {
            buffer: toolkit::filled_buffer(gpu, label, instances, usage),
            len: instances.len() as u32,
            chunks,
            culling,
        }
    }

    /// The instances to draw for a view, in their order.
    pub fn visible(&self, view: &View) -> Vec<Range<u32>> {
        let Culling { chunk_len, max_gap } = self.culling;
        let mut ranges: Vec<Range<u32>> = Vec::new();
        for (start, chunk) in (0..).step_by(chunk_len as usize).zip(&self.chunks) {
            if !view.may_show(chunk.min, chunk.max, chunk.reach_px) {
                continue;
            }
            let end = self.len.min(start + chunk_len);
            match ranges.last_mut() {
                Some(last) if start - last.end <= max_gap => last.end = end,
                _ => ranges.push(start..end),
            }
        }
        ranges
    }
}
