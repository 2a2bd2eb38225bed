//! A map in a winit program that owns its window and its wgpu device: `cargo run --example embed`.

use roundel::{Input, Map, Renderer, Settings, wgpu};
use std::error::Error;
use std::sync::Arc;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

struct Graphics {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    adapter: wgpu::Adapter,
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: Renderer,
    map: Option<Map>,
}

impl Graphics {
    fn new(event_loop: &ActiveEventLoop) -> Result<Self, Box<dyn Error>> {
        let window = Arc::new(event_loop.create_window(Window::default_attributes().with_title("embedded map"))?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone())?;
        let options = wgpu::RequestAdapterOptions { compatible_surface: Some(&surface), ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        Ok(Self { renderer: Renderer::new(&device, &queue), window, surface, adapter, device, queue, map: None })
    }

    fn draw(&mut self) -> Result<(), Box<dyn Error>> {
        let size: [u32; 2] = self.window.inner_size().into();
        if size.contains(&0) {
            return Ok(());
        }
        let map = match self.map.take().filter(|map| map.size() == size) {
            Some(map) => map,
            None => {
                let config =
                    self.surface.get_default_config(&self.adapter, size[0], size[1]).ok_or("no surface format")?;
                self.surface.configure(&self.device, &config);
                let mut settings = Settings::default();
                settings.size = Some(size);
                Map::new(&Input::world_cities(), &settings)?
            }
        };
        if let wgpu::CurrentSurfaceTexture::Success(frame) | wgpu::CurrentSurfaceTexture::Suboptimal(frame) =
            self.surface.get_current_texture()
        {
            self.renderer.draw(&map, &frame.texture)?;
            self.queue.present(frame);
            self.map = Some(map);
        }
        Ok(())
    }
}

struct App(Option<Graphics>);

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.0 = Some(Graphics::new(event_loop).expect("a window and an adapter"));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.0) {
            (WindowEvent::RedrawRequested, Some(graphics)) => graphics.draw().expect("a frame"),
            (WindowEvent::CloseRequested, _) => event_loop.exit(),
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    Ok(EventLoop::new()?.run_app(&mut App(None))?)
}
