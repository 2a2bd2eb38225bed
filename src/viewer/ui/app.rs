//! Turns the window's events into calls on the explorer, and redraws when something has changed.

use super::controls::Controls;
use super::dock::Dock;
use super::overlays::Overlays;
use super::window::Screen;
use super::{layers, outlines};
use crate::map::Input;
use crate::settings::Settings;
use crate::viewer::state::request::MapRequest;
use crate::viewer::state::{Explorer, WindowSize, ZOOM_STEP, brushes};
use crate::viewer::work::worker::Message;
use crate::viewer::work::{LassoSelection, saving};
use glam::{DVec2, dvec2};
use roundel_core::choices::Theme;
use roundel_core::error::{Error, Result};
use roundel_core::rect::Rect;
use roundel_core::scene::ThemeColors;
use roundel_io::source::url;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::keyboard::{Key, ModifiersState, NamedKey};

const ARROW_STEP_PX: f64 = 160.0;
const DOUBLE_CLICK_SECONDS: f64 = 0.35;
/// A press that moves no farther than this is a click.
const CLICK_PX: f64 = 4.0;

pub struct App {
    first: Option<MapRequest>,
    proxy: EventLoopProxy<Message>,
    running: Option<Running>,
    failure: Option<Error>,
}

struct Running {
    screen: Screen,
    explorer: Explorer,
    controls: Controls,
    dock: Dock,
    overlays: Overlays,
    started: Instant,
    cursor: DVec2,
    press: Option<Press>,
    last_click: Option<Click>,
    modifiers: ModifiersState,
    dropped: Vec<PathBuf>,
    wake_at: Option<Instant>,
}

struct Press {
    start: DVec2,
    /// Settled once it has moved.
    drag: Option<Drag>,
}

#[derive(Clone, Copy)]
enum Drag {
    Pan,
    Rectangle,
    Lasso,
    Brush,
}

struct Click {
    place: DVec2,
    time: f64,
}

fn title(input: &Input) -> String {
    let map_file = input.layering().document.path.clone();
    let name = map_file.as_ref().or(input.paths().first()).map_or("world cities".into(), |path| match url::of(path) {
        Some(address) => url::name(address).into(),
        None => path.file_name().unwrap_or(path.as_os_str()).to_string_lossy(),
    });
    format!("roundel — {}", roundel_core::text::printable(&name))
}

impl App {
    pub fn new(input: Input, settings: Settings, proxy: EventLoopProxy<Message>) -> Self {
        Self { first: Some(MapRequest { input, settings }), proxy, running: None, failure: None }
    }

    pub fn finish(self) -> Result<()> {
        self.running.iter().for_each(|running| running.overlays.report());
        for saved in saving::finish() {
            writeln!(std::io::stderr(), "roundel: {}", saved?).ok();
        }
        self.failure.map_or(Ok(()), Err)
    }

    fn fail_on(&mut self, outcome: Result<()>, event_loop: &ActiveEventLoop) {
        if let Err(error) = outcome {
            self.failure = Some(error);
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Message> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some(request) = self.first.take() else { return };
        let (size, proxy) = (request.settings.size.unwrap_or([1280, 800]), self.proxy.clone());
        let opened = Screen::new(event_loop, &title(&request.input), size).map(|screen| Running {
            explorer: Explorer::new(
                request,
                Arc::new(move |message| _ = proxy.send_event(message)),
                screen.compositor.uploader().clone(),
                WindowSize { px: size, ratio: screen.window.scale_factor() },
            ),
            overlays: Overlays::new(screen.compositor.gpu().name()),
            controls: Controls::default(),
            dock: Dock::default(),
            screen,
            started: Instant::now(),
            cursor: DVec2::ZERO,
            press: None,
            last_click: None,
            modifiers: ModifiersState::empty(),
            dropped: Vec::new(),
            wake_at: None,
        });
        let outcome = opened.map(|running| self.running = Some(running));
        self.fail_on(outcome, event_loop);
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, message: Message) {
        let Some(Running { explorer, screen, .. }) = &mut self.running else { return };
        let is_load = matches!(message, Message::Loaded { .. });
        explorer.receive(message);
        screen.window.request_redraw();
        match &explorer.open {
            Some(open) if is_load => screen.window.set_title(&title(&open.request.input)),
            // With nothing to show, the terminal is the better place for the error.
            None if explorer.loading.is_none() => {
                let outcome = explorer.notices.pop().map_or(Ok(()), |notice| notice.map(drop));
                self.fail_on(outcome, event_loop);
            }
            _ => {}
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: winit::window::WindowId, event: WindowEvent) {
        let Some(running) = &mut self.running else { return };
        if event == WindowEvent::RedrawRequested {
            let outcome = running.redraw();
            return self.fail_on(outcome, event_loop);
        }
        let response = running.screen.egui.on_window_event(&running.screen.window, &event);
        if response.repaint || matches!(event, WindowEvent::Occluded(false)) {
            running.screen.window.request_redraw();
        }
        if !running.handle(event, response.consumed) {
            event_loop.exit();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(running) = &mut self.running else { return };
        if !running.dropped.is_empty() {
            running.explorer.open_files(Input::files(running.dropped.drain(..)));
        }
        if running.wake_at.take_if(|at| *at <= Instant::now()).is_some() {
            running.screen.window.request_redraw();
        }
        event_loop.set_control_flow(running.wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}

impl Running {
    fn now(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn is_over_controls(&self) -> bool {
        let at = egui::pos2(self.cursor.x as f32, self.cursor.y as f32);
        self.screen.egui.egui_ctx().layer_id_at(at).is_some_and(|layer| layer.order != egui::Order::Background)
    }

    /// Says whether to go on.
    fn handle(&mut self, event: WindowEvent, is_consumed: bool) -> bool {
        let (now, is_on_map) = (self.now(), !self.is_over_controls());
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => return false,
            WindowEvent::DroppedFile(path) => self.dropped.push(path),
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::CursorLeft { .. } => self.explorer.pointer.cursor = None,
            WindowEvent::CursorMoved { position, .. } => {
                self.move_cursor(dvec2(position.x, position.y) / self.screen.window.scale_factor())
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state: ElementState::Pressed, .. } if is_on_map => {
                self.press = Some(Press { start: self.cursor, drag: None });
                self.explorer.pointer.rectangle = None;
            }
            WindowEvent::MouseInput { button: MouseButton::Left, state: ElementState::Released, .. } => {
                self.release(now)
            }
            WindowEvent::MouseWheel { delta, .. } if is_on_map => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / self.screen.window.scale_factor() / 50.0,
                };
                self.explorer.zoom(ZOOM_STEP.powf(notches), Some(self.cursor), now);
            }
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                self.explorer.zoom(delta.exp(), Some(self.cursor), now)
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() && !is_consumed =>
            {
                return self.key(event.logical_key.as_ref(), now);
            }
            _ => {}
        }
        true
    }

    fn move_cursor(&mut self, to: DVec2) {
        let from = std::mem::replace(&mut self.cursor, to);
        self.explorer.pointer.cursor = Some(to).filter(|_| self.press.is_none() && !self.is_over_controls());
        let (Some(press), Some(open)) = (&mut self.press, &mut self.explorer.open) else { return };
        let (start, is_first) = (press.start, press.drag.is_none());
        if is_first && start.distance(to) <= CLICK_PX {
            return;
        }
        let drag = *press.drag.get_or_insert(if self.modifiers.control_key() || self.modifiers.super_key() {
            Drag::Lasso
        } else if self.modifiers.shift_key() {
            Drag::Rectangle
        } else if open.request.settings.is_matrix() {
            Drag::Brush
        } else {
            Drag::Pan
        });
        let (camera, panel) = (open.navigator.camera, open.data.plan.page.layout.panel_at(start));
        let (facet, viewport) = panel.unwrap_or((0, open.data.plan.page.layout.viewports[0]));
        let (area, pointer) = (camera.world_under(viewport, Rect::bounding([start, to])), &mut self.explorer.pointer);
        match drag {
            Drag::Pan => open.navigator.drag(to - if is_first { start } else { from }),
            Drag::Rectangle => pointer.rectangle = Some((facet, area)),
            Drag::Lasso => {
                if is_first {
                    pointer.clear_outlines();
                    pointer.extend_lasso(facet, camera.world_from_px(viewport, start));
                }
                pointer.extend_lasso(facet, camera.world_from_px(viewport, to));
            }
            Drag::Brush => self
                .explorer
                .edit(|settings, data| brushes::set_in_matrix(settings, data, panel.map(|_| (facet, area)))),
        }
    }

    fn release(&mut self, now: f64) {
        let Some(Press { drag: None, .. }) = self.press.take() else { return };
        let before = self.last_click.replace(Click { place: self.cursor, time: now });
        self.explorer.pointer.cursor = Some(self.cursor);
        self.explorer.pointer.pin();
        if before.is_some_and(|click| {
            now - click.time < DOUBLE_CLICK_SECONDS && click.place.distance(self.cursor) <= CLICK_PX
        }) {
            self.last_click = None;
            self.explorer.zoom(if self.modifiers.shift_key() { 0.5 } else { 2.0 }, Some(self.cursor), now);
        }
    }

    fn key(&mut self, key: Key<&str>, now: f64) -> bool {
        let mut pan = |by: DVec2| {
            if let Some(open) = self.explorer.movable() {
                open.navigator.glide_to(open.navigator.goal.panned(by * ARROW_STEP_PX), now);
            }
        };
        match key {
            Key::Named(NamedKey::ArrowLeft) => pan(dvec2(1.0, 0.0)),
            Key::Named(NamedKey::ArrowRight) => pan(dvec2(-1.0, 0.0)),
            Key::Named(NamedKey::ArrowUp) => pan(dvec2(0.0, 1.0)),
            Key::Named(NamedKey::ArrowDown) => pan(dvec2(0.0, -1.0)),
            Key::Named(NamedKey::Escape) => {
                self.explorer.pointer.pinned = None;
                self.explorer.pointer.clear_outlines();
                // Only with nothing else to close, so that a brush outlasts a notice.
                if !self.overlays.dismiss() {
                    self.explorer.edit(|settings, data| brushes::set_in_matrix(settings, data, None));
                }
            }
            Key::Named(NamedKey::Space) => self.explorer.toggle_play(now),
            Key::Character("," | "[") => self.explorer.step(-1),
            Key::Character("." | "]") => self.explorer.step(1),
            Key::Character("h" | "H") => self.explorer.add_histogram(),
            Key::Character("r" | "R") => self.save_rows(),
            Key::Character("+" | "=") => self.explorer.zoom(2.0, None, now),
            Key::Character("-" | "_") => self.explorer.zoom(0.5, None, now),
            Key::Named(NamedKey::Home) | Key::Character("f" | "F" | "0") => self.explorer.fit_all(now),
            Key::Character("l" | "L") => {
                self.explorer.toggle_lock();
                let notice = if self.explorer.locked_value.is_some() {
                    "the scale is locked"
                } else {
                    "the scale is fitted again at each zoom"
                };
                self.explorer.notices.push(Ok(notice.to_owned()));
            }
            Key::Character("p" | "P") => self.explorer.toggle_projection(),
            Key::Character("o" | "O") => self.controls.is_open ^= true,
            Key::Character("t" | "T") => self.overlays.shows_timings ^= true,
            Key::Character("?") => self.overlays.shows_keys ^= true,
            Key::Character("s" | "S") if self.modifiers.control_key() || self.modifiers.super_key() => {
                self.explorer.document().into_iter().for_each(|it| saving::start_map_file(&self.explorer.post, it))
            }
            Key::Character(digit @ ("1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9")) => {
                self.explorer.toggle_layer(usize::from(digit.as_bytes()[0] - b'1'))
            }
            Key::Character("s" | "S") => self.save_picture(),
            Key::Character("c" | "C") => self.copy_command(),
            Key::Character("q" | "Q") => return false,
            _ => {}
        }
        true
    }

    fn save_picture(&self) {
        let Some((request, _)) = self.explorer.snapshot() else { return };
        saving::start_picture(&self.explorer.post, request, self.screen.compositor.gpu().clone());
    }

    fn save_rows(&mut self) {
        let Explorer { pointer, post, notices, views, .. } = &mut self.explorer;
        // The lasso's card may lag behind the lasso.
        let lasso = pointer.lasso.clone().zip(views.shown.as_ref().map(|view| view.map.clone()));
        match (lasso, pointer.pinned.clone()) {
            (Some((lasso, map)), _) => {
                saving::start_rows(post, map.data().clone(), move || LassoSelection::new(lasso, map).ids())
            }
            (_, Some(pinned)) => saving::start_rows(post, pinned.map.data().clone(), move || pinned.ids()),
            _ => notices.push(Ok("there are no rows to save; Ctrl-drag around some, or click a symbol".to_owned())),
        }
    }

    fn copy_command(&mut self) {
        let Some((_, command)) = self.explorer.snapshot() else { return };
        writeln!(std::io::stdout(), "{command}").ok();
        self.screen.egui.set_clipboard_text(command);
        self.explorer.notices.push(Ok("copied the command for this view".to_owned()));
    }

    fn redraw(&mut self) -> Result<()> {
        let Some(size) = self.screen.size() else { return Ok(()) };
        let (start, now, ratio) = (Instant::now(), self.now(), self.screen.window.scale_factor());
        self.explorer.resize(WindowSize { px: size.map(|side| (f64::from(side) / ratio).ceil() as u32), ratio });
        let is_moving = self.explorer.update(now);
        let settings = self.explorer.request().map(|request| &request.settings);
        let theme = settings
            .map_or(ThemeColors::new(Theme::default(), None), |given| ThemeColors::new(given.theme, given.background));
        let context = self.screen.egui.egui_ctx().clone();
        context.set_theme(if theme.paper.is_dark() { egui::Theme::Dark } else { egui::Theme::Light });
        let output = context.run_ui(self.screen.egui.take_egui_input(&self.screen.window), |ui| {
            self.controls.show(ui.ctx(), &mut self.explorer);
            self.dock.show(ui.ctx(), &mut self.explorer, now);
            if !self.controls.is_open {
                layers::show(ui.ctx(), &mut self.explorer);
            }
            outlines::show(ui.ctx(), &self.explorer);
            self.overlays.show(ui.ctx(), &mut self.explorer, now);
        });
        let delay = output
            .viewport_output
            .get(&egui::ViewportId::ROOT)
            .map_or(Duration::MAX, |viewport| viewport.repaint_delay);
        let delay =
            self.explorer.seconds_to_wait(now).map_or(delay, |seconds| delay.min(Duration::from_secs_f64(seconds)));
        // A progress bar needs few redraws, and loading needs the cores.
        let pace = Duration::from_millis(if self.explorer.loading.is_some() { 80 } else { 0 });
        self.wake_at = start.checked_add(if is_moving { delay.min(pace) } else { delay });
        let update_time = start.elapsed();
        self.screen.draw(self.explorer.redraw(now), theme.paper, output)?;
        self.overlays.record(update_time, start.elapsed(), self.explorer.views.merge_ms);
        Ok(())
    }
}
