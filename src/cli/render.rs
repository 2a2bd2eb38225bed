//! `roundel render` and `roundel symbols`, which differ only in the formats that they write.

use super::arguments::Arguments;
use super::terminal::{self, say};
use crate::error::{Error, Result};
use crate::export::{Destination, Format, Rasteriser};
use crate::gpu::Gpu;
use crate::map::{Map, notes, radii};
use crate::progress::Progress;
use crate::scene::{Item, Scene, type_setting};
use crate::settings::{Backend, Scaling, Settings};
use crate::text::{counted, printable};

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

fn warn_of_what_is_unseen(settings: &Settings, scene: &Scene) {
    if settings.label.is_some() && settings.labels.is_none() && !settings.bare {
        say("--label only says which column has the names; add --labels 20 to write those of the 20 largest symbols");
    }
    notes::of_basemap(scene).into_iter().for_each(say);
    let hidden = scene.hidden_by_legend();
    if hidden > 0 && settings.legend_position.is_none() {
        let symbols = counted(hidden as u64, "symbol");
        say(format!("the legend hides {symbols}; --legend-position outside gives it a column of its own"));
    }
}

/// The options that would give this scale again, where roundel chose any from the data.
fn chosen_scale(settings: &Settings, map: &Map) -> Option<String> {
    let is_large = radii::is_large_merge(settings, map.data.survey());
    let (radius, spacing) = (map.max_radius(), format!("--gap {} and --min-radius {}", map.gap(), map.min_radius()));
    if settings.max_value.is_none() && settings.scaling != Scaling::Graded {
        let fitted = format!("fitted the scale to the view: --max-value {} at --max-radius {radius}", map.max_value());
        return Some(if is_large { format!("{fitted} with {spacing}") } else { fitted });
    }
    let has_chosen = [settings.max_radius, settings.gap, settings.min_radius].contains(&None);
    (is_large && has_chosen)
        .then(|| format!("for a table of this size, drawing at --max-radius {radius} with {spacing}"))
}

pub fn run(request: &Arguments, formats: &[(&str, Format)]) -> Result<()> {
    let settings = &request.settings;
    if settings.backend == Backend::Null {
        return Err(Error::usage(Backend::NULL_IS_FOR_BENCH));
    }
    let path = request.output.as_deref().filter(|path| formats != Format::TABLES || path.as_os_str() != "-");
    let destination = path.map(|path| Destination::open(path, formats, settings)).transpose()?;
    let format = destination.as_ref().map_or(Format::Csv, |destination| destination.format);
    request.announce_sample();
    let backend = settings.backend;
    std::thread::scope(|scope| {
        // The device starts while the rows are read.
        let starting = format.is_raster().then(|| scope.spawn(move || Rasteriser::new(backend)));
        let map =
            terminal::with_progress(|progress| Map::reporting(&request.input, settings, progress, Default::default()))?;
        destination.iter().try_for_each(|destination| map.check_fits(destination))?;
        map.notes().iter().for_each(say);
        chosen_scale(settings, &map).into_iter().for_each(say);
        if formats == Format::PICTURES {
            warn_of_what_is_unseen(settings, map.whole_scene()?);
        }
        if format.is_raster() || format == Format::Pdf {
            warn_of_missing_letters(map.whole_scene()?);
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
        let pattern = destination.as_ref().and_then(Destination::pattern);
        let written = match destination {
            Some(destination) if map.frame_count() > 1 && formats == Format::PICTURES => {
                terminal::with_progress_of("drawing", |progress| map.write_to(destination, rasteriser, progress))
            }
            Some(destination) => map.write_to(destination, rasteriser, &Progress::default()),
            None => terminal::print(|out| map.write(format, &mut Rasteriser::on(None), &Progress::default(), out)),
        };
        if let Some(next) = pattern.map(|pattern| pattern.path(map.frame_count() + 1)).filter(|next| next.exists()) {
            say(printable(&format!("{} is left from an earlier run, and later frames may be", next.display())));
        }
        // The process is about to end, and freeing millions of rows one branch at a time is slow.
        std::mem::forget(map);
        written
    })
}
