//! The window and its surface: one redraw of the map with egui over it.

use crate::gpu::{Compositor, Gpu, Redraw, Target};
use roundel_core::color::Color;
use roundel_core::error::{Error, Result};
use std::sync::Arc;
use wgpu::CurrentSurfaceTexture as Current;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

pub struct Screen {
    pub window: Arc<Window>,
    pub compositor: Compositor,
    pub egui: egui_winit::State,
    egui_renderer: egui_wgpu::Renderer,
    instance: wgpu::Instance,
    /// `None` after it was lost.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
}

impl Screen {
    pub fn new(event_loop: &ActiveEventLoop, title: &str, [width, height]: [u32; 2]) -> Result<Self> {
        let attributes =
            Window::default_attributes().with_title(title).with_inner_size(winit::dpi::LogicalSize::new(width, height));
        let window = Arc::new(event_loop.create_window(attributes).map_err(without_window)?);
        let connect = |backends| {
            let display = Box::new(event_loop.owned_display_handle());
            let instance = Gpu::instance(backends, wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
            let surface = instance.create_surface(window.clone()).ok()?;
            Some((Gpu::adapter(&instance, Some(&surface)).ok()?, instance, surface))
        };
        let no_adapter = || without_window(format!("there is no graphics adapter ({})", Gpu::DRIVER_HINT));
        let (adapter, instance, surface) = Gpu::backends().into_iter().find_map(connect).ok_or_else(no_adapter)?;
        let gpu = Gpu::open(&adapter, |limits| limits)?;
        let mut config = surface.get_default_config(&adapter, 1, 1).ok_or_else(no_adapter)?;
        // Colours are blended as they are encoded, as in the PNG and in SVG viewers.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let offered = surface.get_capabilities(&adapter);
        config.format = offered.formats.into_iter().find(|format| plain.contains(format)).unwrap_or(config.format);
        config.usage |= offered.usages & wgpu::TextureUsages::COPY_DST;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let egui = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            None,
        );
        egui.egui_ctx().options_mut(|options| options.zoom_with_keyboard = false);
        super::overlays::use_map_font(egui.egui_ctx());
        let egui_renderer = egui_wgpu::Renderer::new(&gpu.device, config.format, egui_wgpu::RendererOptions::default());
        Ok(Self {
            window,
            compositor: Compositor::new(&gpu),
            egui,
            egui_renderer,
            instance,
            surface: Some(surface),
            config,
            is_configured: false,
        })
    }

    /// In output pixels; `None` while the window is minimised or has no area.
    pub fn size(&self) -> Option<[u32; 2]> {
        let (size, longest) =
            (self.window.inner_size(), self.compositor.gpu().device.limits().max_texture_dimension_2d);
        Some([size.width.min(longest), size.height.min(longest)])
            .filter(|size| !size.contains(&0) && self.window.is_minimized() != Some(true))
    }

    /// The next texture to draw to. If there is none for now, another redraw is asked for where one may help.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let Some(size) = self.size() else { return Ok(None) };
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.instance.create_surface(self.window.clone()).map_err(without_window)?,
        };
        if !std::mem::replace(&mut self.is_configured, true) || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.compositor.gpu().configure(&surface, &self.config);
        }
        let current = surface.get_current_texture();
        self.is_configured = !matches!(current, Current::Outdated | Current::Lost | Current::Suboptimal(_));
        self.surface = Some(surface).filter(|_| !matches!(current, Current::Lost));
        match current {
            Current::Success(texture) | Current::Suboptimal(texture) => return Ok(Some(texture)),
            Current::Outdated | Current::Lost | Current::Timeout => self.window.request_redraw(),
            Current::Occluded | Current::Validation => {}
        }
        self.compositor.gpu().check().map(|()| None)
    }

    pub fn draw(&mut self, redraw: Option<Redraw>, background: Color, mut output: egui::FullOutput) -> Result<()> {
        let gpu = self.compositor.gpu().clone();
        let (device, queue) = (&gpu.device, gpu.queue());
        self.egui.handle_platform_output(&self.window, output.platform_output);
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.egui_renderer.update_texture(device, queue, id, delta));
        }
        let freed: Vec<_> = output.textures_delta.free.drain().collect();
        if let Some(current) = self.acquire()? {
            let shapes = self.egui.egui_ctx().tessellate(output.shapes, output.pixels_per_point);
            let screen = egui_wgpu::ScreenDescriptor {
                size_in_pixels: [self.config.width, self.config.height],
                pixels_per_point: output.pixels_per_point,
            };
            let mut encoder = gpu.encoder("controls");
            let uploads = self.egui_renderer.update_buffers(device, queue, &mut encoder, &shapes, &screen);
            gpu.submit(uploads.into_iter().chain([encoder.finish()]));
            let controls = |pass: &mut wgpu::RenderPass<'static>| self.egui_renderer.render(pass, &shapes, &screen);
            match redraw {
                Some(redraw) => self.compositor.draw(redraw, Target::whole(&current.texture), controls),
                None => self.compositor.draw_blank(background, &current.texture, controls),
            }
            self.window.pre_present_notify();
            queue.present(current);
        }
        freed.iter().for_each(|id| self.egui_renderer.free_texture(id));
        self.compositor.gpu().check()
    }
}

pub fn without_window(cause: impl std::fmt::Display) -> Error {
    Error::device(format!("{cause}; `roundel render -o map.png` draws the same map without a window"))
}
