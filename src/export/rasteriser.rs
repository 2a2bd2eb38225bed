//! Chooses between wgpu and its CPU twin.

use super::backend::Backend;
use crate::cpu;
use crate::gpu::{Gpu, Readback};
use roundel_core::error::Result;
use roundel_core::scene::{Region, Scene};
use std::sync::Arc;

pub struct Rasteriser(Option<Readback>);

impl Rasteriser {
    pub fn new(backend: Backend) -> Result<Self> {
        let gpu = match backend {
            Backend::Cpu => None,
            Backend::Gpu => Some(Gpu::headless()?),
            Backend::Auto => Gpu::headless().ok(),
            Backend::Null => return Err(Backend::null_refusal()),
        };
        Ok(Self::on(gpu))
    }

    pub fn on(gpu: Option<Gpu>) -> Self {
        Self(gpu.map(|gpu| Readback::new(&gpu)))
    }

    /// `None` for the CPU twin.
    #[cfg(feature = "cli")]
    pub fn adapter(&self) -> Option<String> {
        self.0.as_ref().map(|readback| readback.gpu().name())
    }

    /// The region as RGBA with straight alpha.
    pub fn pixels(&mut self, scene: &Arc<Scene>, region: Region) -> Result<Vec<u8>> {
        let _span = tracing::info_span!("rasterise").entered();
        self.0.as_mut().map_or_else(|| Ok(cpu::draw(scene, region)), |readback| readback.pixels(scene, region))
    }
}
