//! Opens the window.

use super::ui::{app, without_window};
use crate::export::Backend;
use crate::map::Input;
use crate::settings::Settings;
use roundel_core::error::{Error, Result};
use roundel_io::source::parts::as_pattern;
use winit::event_loop::EventLoop;

pub fn run(input: Input, settings: Settings) -> Result<()> {
    if settings.backend == Backend::Cpu {
        return Err(Error::usage("the viewer needs a graphics adapter; drop --backend cpu, or use `roundel render`"));
    }
    if settings.backend == Backend::Null {
        return Err(Backend::null_refusal());
    }
    if let Some(path) = input.paths().iter().find(|path| {
        path.as_os_str() != "-" && !path.exists() && as_pattern(path).or(roundel_io::source::url::of(path)).is_none()
    }) {
        return Err(Error::data("no such file; check the name and the folder").at(path.display()));
    }
    let event_loop =
        EventLoop::with_user_event().build().map_err(|_| without_window("there is no display to open a window on"))?;
    let mut app = app::App::new(input, settings, event_loop.create_proxy());
    event_loop.run_app(&mut app).map_err(without_window)?;
    app.finish()
}
