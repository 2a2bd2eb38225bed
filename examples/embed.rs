//! A map to drag and zoom, in a winit program that owns its window and its wgpu device:
//! `cargo run --release --example embed [FILE…]`.
//!
//! Every frame draws the view that is on the device, from the camera of the moment. When that view no longer
//! serves the camera, another thread merges and uploads the next.

use roundel::{Camera, Dataset, Input, PreparedView, Renderer, Settings, wgpu};
use std::error::Error;
use std::sync::Arc;
use winit::application::ApplicationHandler;
use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

type Prepared = roundel::Result<PreparedView>;

struct MapWindow {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: Renderer,
    view: Arc<PreparedView>,
    camera: Camera,
    is_preparing: bool,
    cursor: [f64; 2],
    is_dragging: bool,
}

struct App {
    dataset: Dataset,
    proxy: EventLoopProxy<Prepared>,
    open: Option<MapWindow>,
}

fn settings_for(size: [u32; 2]) -> Settings {
    let mut settings = Settings::default();
    settings.size = Some(size);
    settings.projection = roundel::Projection::Mercator;
    settings.legend_position = Some(roundel::Corner::BottomLeft);
    settings
}

impl MapWindow {
    fn new(event_loop: &ActiveEventLoop, dataset: &Dataset) -> Result<Self, Box<dyn Error>> {
        let window = Arc::new(event_loop.create_window(Window::default_attributes().with_title("embedded map"))?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone())?;
        let options = wgpu::RequestAdapterOptions { compatible_surface: Some(&surface), ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let [width, height] = <[u32; 2]>::from(window.inner_size()).map(|side| side.max(1));
        let config = surface.get_default_config(&adapter, width, height).ok_or("no surface format")?;
        surface.configure(&device, &config);

        let renderer = Renderer::new(&device, &queue);
        let map = dataset.map(&settings_for([width, height]))?;
        let camera = map.camera();
        let view = Arc::new(renderer.uploader().prepare(map));
        Ok(Self {
            window,
            surface,
            config,
            device,
            queue,
            renderer,
            view,
            camera,
            is_preparing: false,
            cursor: [0.0; 2],
            is_dragging: false,
        })
    }

    fn handle(&mut self, event: WindowEvent) {
        match event {
            WindowEvent::Resized(size) if size.width > 0 && size.height > 0 => {
                (self.config.width, self.config.height) = size.into();
                self.surface.configure(&self.device, &self.config);
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => self.is_dragging = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let [x, y] = std::mem::replace(&mut self.cursor, position.into());
                if !self.is_dragging {
                    return;
                }
                self.camera = self.camera.panned([position.x - x, position.y - y]);
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 50.0,
                };
                self.camera = self.view.map().zoomed(self.camera, 1.25f64.powf(notches), self.cursor);
            }
            _ => return,
        }
        self.window.request_redraw();
    }

    /// Starts on the next view if one is needed, and none is under way.
    fn prepare(&mut self, dataset: &Dataset, proxy: &EventLoopProxy<Prepared>) {
        let size = [self.config.width, self.config.height];
        let is_resized = self.view.map().size() != size;
        if self.is_preparing || self.view.serves(self.camera) && !is_resized {
            return;
        }
        self.is_preparing = true;
        let (dataset, proxy, uploader) = (dataset.clone(), proxy.clone(), self.renderer.uploader());
        let (view, camera) = (self.view.clone(), self.camera);
        std::thread::spawn(move || {
            let map = match is_resized {
                true => dataset.map(&settings_for(size)).and_then(|map| map.with_camera(camera)),
                false => view.map().with_camera(camera),
            };
            proxy.send_event(map.map(|map| uploader.prepare(map))).ok();
        });
    }

    fn draw(&mut self) -> roundel::Result<()> {
        use wgpu::CurrentSurfaceTexture::{Outdated, Suboptimal, Success};
        match self.surface.get_current_texture() {
            Success(frame) | Suboptimal(frame) => {
                self.renderer.draw_at(&self.view, self.camera, &frame.texture)?;
                self.queue.present(frame);
            }
            Outdated => self.handle(WindowEvent::Resized(self.window.inner_size())),
            _ => {}
        }
        Ok(())
    }
}

impl ApplicationHandler<Prepared> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.open = Some(MapWindow::new(event_loop, &self.dataset).expect("a window and an adapter"));
    }

    fn user_event(&mut self, _: &ActiveEventLoop, prepared: Prepared) {
        let Some(open) = &mut self.open else { return };
        open.view = Arc::new(prepared.expect("a map"));
        open.is_preparing = false;
        open.window.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                open.prepare(&self.dataset, &self.proxy);
                open.draw().expect("a frame");
            }
            other => open.handle(other),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let input = if paths.is_empty() { Input::world_cities() } else { Input::files(paths) };
    let dataset = Dataset::load(&input, &settings_for([800, 600]))?;
    let event_loop = EventLoop::with_user_event().build()?;
    let mut app = App { dataset, proxy: event_loop.create_proxy(), open: None };
    Ok(event_loop.run_app(&mut app)?)
}
