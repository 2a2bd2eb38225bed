//! `roundel render` and `roundel symbols`, which differ only in the formats that they write.

use super::arguments::Arguments;
use super::terminal::{self, say};
use crate::error::{Error, Result};
use crate::export::{Format, Output, Rasteriser};
use crate::gpu::Gpu;
use crate::map::Map;
use crate::scene::{Item, Scene, type_setting};
use crate::settings::{Backend, Scaling};

fn warn_of_missing_letters(scene: &Scene) {
    let over = scene.over();
    let mut items = over.iter().flat_map(|group| &group.items);
    let lacking = |item: &Item| {
        if let Item::Text(text) = item { type_setting::lacking(&text.text).first().copied() } else { None }
    };
    if let Some(letter) = items.find_map(lacking) {
        say(format!("no font here has {letter:?}, so it is drawn as a box; install one for its script, such as Noto"));
    }
}

pub fn run(request: &Arguments, formats: &[(&str, Format)]) -> Result<()> {
    let settings = &request.settings;
    if settings.backend == Backend::Null {
        return Err(Error::usage(Backend::NULL_IS_FOR_BENCH));
    }
    let path = request.output.as_deref().filter(|path| formats != Format::TABLES || path.as_os_str() != "-");
    let format = path.map_or(Ok(Format::Csv), |path| Format::of(path, formats))?;
    let output = path.map(Output::create).transpose()?;
    request.announce_sample();
    let backend = settings.backend;
    std::thread::scope(|scope| {
        // The device starts while the rows are read.
        let starting = (format == Format::Png).then(|| scope.spawn(move || Rasteriser::new(backend)));
        let map =
            terminal::with_progress(|progress| Map::reporting(&request.input, settings, progress, Default::default()))?;
        map.notes().iter().for_each(say);
        if settings.max_value.is_none() && settings.scaling != Scaling::Graded {
            say(format!(
                "fitted the scale to the view: --max-value {} at --max-radius {}",
                map.max_value(),
                map.max_radius()
            ));
        }
        if matches!(format, Format::Png | Format::Pdf) {
            warn_of_missing_letters(map.scene());
        }
        let rasteriser = || {
            let started = starting
                .and_then(|thread| thread.join().ok())
                .unwrap_or_else(|| Err(Error::device("the graphics driver crashed; try --backend cpu")))?;
            if started.adapter().is_none() && backend == Backend::Auto {
                say(format!("no graphics adapter, so drawing on the CPU; for wgpu, {}", Gpu::DRIVER_HINT));
            }
            Ok(started)
        };
        let written = match output {
            Some(output) => output.write(|out| map.write(format, rasteriser, out)),
            None => terminal::print(|out| map.write(format, rasteriser, out)),
        };
        // The process is about to end, and freeing millions of rows one branch at a time is slow.
        std::mem::forget(map);
        written
    })
}
