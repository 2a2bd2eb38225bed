//! Finds an adapter, and turns the device's faults into errors instead of panics.

use crate::error::{Error, Result};
use std::sync::{Arc, OnceLock};
use wgpu::TextureFormat;

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// What can be blended into more finely than half floats, if anything.
    pub fine_format: Option<TextureFormat>,
    fault: Arc<OnceLock<String>>,
}

impl Gpu {
    pub const DRIVER_HINT: &str = "install a Vulkan or OpenGL driver (on Debian: apt install mesa-vulkan-drivers)";

    /// A caller's own device, whose faults stay the caller's to handle.
    pub fn borrowed(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let fine_format =
            device.features().contains(wgpu::Features::FLOAT32_BLENDABLE).then_some(TextureFormat::Rgba32Float);
        Self { fine_format, device, queue, fault: Arc::default() }
    }

    /// In the order to try: OpenGL last, since it takes long to start. `WGPU_BACKEND` overrides.
    pub fn backends() -> Vec<wgpu::Backends> {
        wgpu::Backends::from_env().map_or(vec![wgpu::Backends::PRIMARY, wgpu::Backends::GL], |chosen| vec![chosen])
    }

    pub fn headless() -> Result<Self> {
        let adapter = Self::backends().into_iter().find_map(|backends| Self::headless_adapter(backends).ok());
        Self::open(&adapter.ok_or_else(no_adapter)?, |limits| limits)
    }

    pub fn headless_adapter(backends: wgpu::Backends) -> Result<wgpu::Adapter> {
        Self::adapter(&Self::instance(backends, wgpu::InstanceDescriptor::new_without_display_handle_from_env()), None)
    }

    pub fn instance(backends: wgpu::Backends, descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            flags: wgpu::InstanceFlags::empty().with_env(),
            ..descriptor
        })
    }

    pub fn adapter(instance: &wgpu::Instance, compatible_surface: Option<&wgpu::Surface>) -> Result<wgpu::Adapter> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions { power_preference, compatible_surface, ..Default::default() };
        pollster::block_on(instance.request_adapter(&options)).map_err(|_| no_adapter())
    }

    /// `limit` may lower the adapter's limits.
    pub fn open(adapter: &wgpu::Adapter, limit: impl FnOnce(wgpu::Limits) -> wgpu::Limits) -> Result<Self> {
        use wgpu::Features as F;
        let integers = F::TEXTURE_FORMAT_16BIT_NORM | F::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES;
        let required_features = adapter.features()
            & (F::FLOAT32_BLENDABLE | integers | F::TIMESTAMP_QUERY | F::TIMESTAMP_QUERY_INSIDE_ENCODERS);
        let descriptor = wgpu::DeviceDescriptor {
            required_features,
            required_limits: limit(adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(failed)?;
        let mut gpu = Self::borrowed(device, queue);
        // Mesa's OpenGL cannot blend 32-bit floats, but can blend 16-bit integers.
        let own = adapter.get_texture_format_features(TextureFormat::Rgba16Unorm).flags;
        if own.contains(wgpu::TextureFormatFeatureFlags::BLENDABLE) && required_features.contains(integers) {
            gpu.fine_format.get_or_insert(TextureFormat::Rgba16Unorm);
        }
        let (on_error, on_loss) = (gpu.fault.clone(), gpu.fault.clone());
        gpu.device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(error.to_string()))));
        gpu.device
            .set_device_lost_callback(move |_, message| drop(on_loss.set(format!("the device was lost: {message}"))));
        Ok(gpu)
    }

    /// The adapter and its back end, and whether it is software.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn name(&self) -> String {
        let info = self.device.adapter_info();
        let kind = if info.device_type == wgpu::DeviceType::Cpu { ", software" } else { "" };
        format!("{} ({:?}{kind})", info.name, info.backend)
    }

    /// Fails if anything has gone wrong on the device.
    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(failed(fault)))
    }

    /// Waits until all submitted work is done.
    pub fn finish(&self) -> Result<()> {
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
        self.check()
    }
}

fn no_adapter() -> Error {
    Error::device(format!("there is no graphics adapter; {}", Gpu::DRIVER_HINT))
}

pub fn failed(cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Error::device(format!("the graphics adapter failed ({cause}); update its driver, or render with --backend cpu"))
}
