//! Times submitted work by the adapter's own clock.

use super::context::{Gpu, failed};
use super::toolkit;
use roundel_core::error::Result;
use wgpu::BufferUsages;

pub struct Stopwatch {
    gpu: Gpu,
    stamps: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl Stopwatch {
    /// `None` if the adapter has no timestamps.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let needed = wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::TIMESTAMP_QUERY_INSIDE_ENCODERS;
        gpu.device.features().contains(needed).then(|| Self {
            gpu: gpu.clone(),
            stamps: gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: Some("timestamps"),
                ty: wgpu::QueryType::Timestamp,
                count: 2,
            }),
            resolved: toolkit::buffer(
                gpu,
                "resolved timestamps",
                16,
                BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
            ),
            readable: toolkit::buffer(gpu, "readable timestamps", 16, BufferUsages::MAP_READ),
        })
    }

    fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.gpu.encoder("timestamp");
        record(&mut encoder);
        self.gpu.submit([encoder.finish()]);
    }

    pub fn start(&self) {
        self.submit(|encoder| encoder.write_timestamp(&self.stamps, 0));
    }

    pub fn stop(&self) {
        self.submit(|encoder| encoder.write_timestamp(&self.stamps, 1));
    }

    pub fn read_ms(&self) -> Result<f64> {
        self.submit(|encoder| {
            encoder.resolve_query_set(&self.stamps, 0..2, &self.resolved, 0);
            encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, 16);
        });
        self.readable.map_async(wgpu::MapMode::Read, .., |_| {});
        self.gpu.finish()?;
        let [start, stop]: [u64; 2] =
            bytemuck::pod_read_unaligned(&self.readable.get_mapped_range(..).map_err(failed)?);
        self.readable.unmap();
        Ok(stop.saturating_sub(start) as f64 * f64::from(self.gpu.queue().get_timestamp_period()) / 1e6)
    }
}
