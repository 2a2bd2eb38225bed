//! Finds an adapter, sends everything to its queue, and turns the device's faults into errors instead of panics.

use roundel_core::error::{Error, Result, SourceError};
use roundel_core::option::BACKEND;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock, RwLock};
use wgpu::TextureFormat;

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    /// What can be blended into more finely than half floats, if anything.
    pub fine_format: Option<TextureFormat>,
    is_software: bool,
    fault: Arc<OnceLock<String>>,
    /// To buffers, and to textures.
    uploaded_bytes: Arc<[AtomicU64; 2]>,
    /// Shared by those who submit, and held alone while a surface is configured, which needs an idle queue.
    submitting: Arc<RwLock<()>>,
}

impl Gpu {
    pub const DRIVER_HINT: &str = if cfg!(target_os = "windows") {
        "install the graphics card's driver, with DirectX 12 or Vulkan"
    } else if cfg!(target_os = "macos") {
        "use a Mac or a virtual machine that offers Metal"
    } else {
        "install a Vulkan or OpenGL driver (on Debian: apt install mesa-vulkan-drivers)"
    };

    /// A caller's own device, whose faults stay the caller's to handle.
    pub fn borrowed(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let fine_format =
            device.features().contains(wgpu::Features::FLOAT32_BLENDABLE).then_some(TextureFormat::Rgba32Float);
        let info = device.adapter_info();
        let is_software = info.device_type == wgpu::DeviceType::Cpu && info.backend != wgpu::Backend::Noop;
        Self {
            fine_format,
            is_software,
            device,
            queue,
            fault: Arc::default(),
            uploaded_bytes: Arc::default(),
            submitting: Arc::default(),
        }
    }

    /// In the order to try: OpenGL last, since it takes long to start. `WGPU_BACKEND` overrides.
    pub fn backends() -> Vec<wgpu::Backends> {
        wgpu::Backends::from_env().map_or(vec![wgpu::Backends::PRIMARY, wgpu::Backends::GL], |chosen| vec![chosen])
    }

    pub fn headless() -> Result<Self> {
        let _span = tracing::info_span!("start device").entered();
        let adapter = Self::backends().into_iter().find_map(|backends| Self::headless_adapter(backends).ok());
        Self::open(&adapter.ok_or_else(no_adapter)?, |limits| limits)
    }

    /// A device that validates and draws nothing. It is treated as a card with wgpu's default limits.
    #[cfg(any(feature = "cli", test))]
    pub fn null() -> Result<Self> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.backend_options.noop = wgpu::NoopBackendOptions::enabled();
        descriptor.backend_options.noop.features = Some(wgpu::Features::FLOAT32_BLENDABLE);
        let adapter = Self::adapter(&Self::instance(wgpu::Backends::NOOP, descriptor), None)?;
        Self::open(&adapter, |_| wgpu::Limits::default())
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
            label: Some("roundel"),
            required_features,
            required_limits: limit(adapter.limits()),
            // Views come and go, and a smaller block of memory is sooner empty and given back.
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(failed)?;
        let mut gpu = Self::borrowed(device, queue);
        // Mesa's OpenGL cannot blend 32-bit floats, but can blend 16-bit integers.
        let flags = adapter.get_texture_format_features(TextureFormat::Rgba16Unorm).flags;
        if flags.contains(wgpu::TextureFormatFeatureFlags::BLENDABLE) && required_features.contains(integers) {
            gpu.fine_format.get_or_insert(TextureFormat::Rgba16Unorm);
        }
        let (on_error, on_loss) = (gpu.fault.clone(), gpu.fault.clone());
        gpu.device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(error.to_string()))));
        gpu.device
            .set_device_lost_callback(move |_, message| drop(on_loss.set(format!("the device was lost: {message}"))));
        Ok(gpu)
    }

    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// The adapter and its back end, and whether it is software.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn name(&self) -> String {
        let info = self.device.adapter_info();
        let kind = if self.is_software { ", software" } else { "" };
        format!("{} ({:?}{kind})", info.name, info.backend)
    }

    /// Makes a software adapter take the path of a card.
    #[cfg(test)]
    pub fn as_card(&self) -> Self {
        Self { is_software: false, ..self.clone() }
    }

    pub fn is_software(&self) -> bool {
        self.is_software
    }

    /// For the start of the buffer.
    pub fn write_buffer(&self, buffer: &wgpu::Buffer, bytes: &[u8]) {
        self.uploaded_bytes[0].fetch_add(bytes.len() as u64, Relaxed);
        self.queue.write_buffer(buffer, 0, bytes);
    }

    /// For a whole texture with four bytes to a texel.
    pub fn write_texture(&self, texture: &wgpu::Texture, texels: &[u8]) {
        self.uploaded_bytes[1].fetch_add(texels.len() as u64, Relaxed);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * texture.width()), rows_per_image: None };
        self.queue.write_texture(texture.as_image_copy(), texels, layout, texture.size());
    }

    /// All that has been written to buffers and textures so far.
    #[cfg(any(feature = "cli", test))]
    pub fn uploaded_bytes(&self) -> u64 {
        self.uploaded_bytes.iter().map(|bytes| bytes.load(Relaxed)).sum()
    }

    #[cfg(test)]
    pub fn uploaded_to_buffers_and_textures(&self) -> [u64; 2] {
        self.uploaded_bytes.each_ref().map(|bytes| bytes.load(Relaxed))
    }

    pub fn submit(&self, commands: impl IntoIterator<Item = wgpu::CommandBuffer>) {
        let _submitting = self.submitting.read();
        self.queue.submit(commands);
    }

    #[cfg(feature = "viewer")]
    pub fn configure(&self, surface: &wgpu::Surface, config: &wgpu::SurfaceConfiguration) {
        let _alone = self.submitting.write();
        surface.configure(&self.device, config);
    }

    /// For what is not written or submitted above: presenting, timestamps, and egui's own uploads.
    #[cfg(any(feature = "cli", feature = "viewer"))]
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Fails if anything has gone wrong on the device.
    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(failed(fault.as_str())))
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

pub fn failed(cause: impl Into<SourceError>) -> Error {
    let cause = cause.into();
    let why = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Error::device(format!("the graphics adapter failed ({why}); update its driver, or render with {BACKEND}=cpu"))
        .caused_by(cause)
}
