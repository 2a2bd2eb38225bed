//! `roundel render` and `roundel symbols`, which differ only in the formats that they write.

use super::arguments::Arguments;
use super::terminal::{self, say};
use crate::export::{Backend, Destination, Format, Rasteriser};
use crate::gpu::Gpu;
use crate::map::{Map, RowLimits, check_spec, picture_notes};
use crate::settings::map_file;
use crate::spec::Spec;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_core::text::printable;
use roundel_io::source::url;
use std::path::Path;

pub fn run(request: &Arguments, formats: &[(&str, Format)]) -> Result<()> {
    let spec = &request.spec()?;
    if let Some(path) = request.output.as_deref().filter(|it| formats == Format::PICTURES && map_file::is_map_file(it))
    {
        return write_map_file(request, spec, path);
    }
    let (backend, has_time) = (spec.backend, spec.lead_layer().has_time());
    if backend == Backend::Null {
        return Err(Backend::null_refusal());
    }
    let path = request.output.as_deref().filter(|path| formats != Format::TABLES || path.as_os_str() != "-");
    let destination = path.map(|path| Destination::open(path, formats, has_time, spec.page.output_px())).transpose()?;
    let format = destination.as_ref().map_or(Format::Csv, |destination| destination.format);
    if format == Format::Html {
        check_spec(spec)?;
    }
    request.announce_sample();

    std::thread::scope(|scope| {
        // The device starts while the rows are read.
        let starting = format.is_raster().then(|| scope.spawn(move || Rasteriser::new(backend)));
        let map = terminal::with_progress(|progress| match format {
            Format::Html => Map::whole(&request.input, spec, progress),
            _ => Map::streamed(&request.input, spec, RowLimits::default(), progress),
        })?;
        destination.iter().try_for_each(|destination| map.check_fits(destination))?;
        map.notes().iter().for_each(say);
        picture_notes::of_scales(&map).into_iter().for_each(say);
        if formats == Format::PICTURES {
            picture_notes::of_unused_labels(&map).iter().filter(|_| format != Format::Html).for_each(say);
            picture_notes::of_what_is_unseen(&map)?.iter().for_each(say);
        }
        if format.is_raster() && format != Format::Html || format == Format::Pdf {
            picture_notes::of_missing_letters(map.whole_scene()?).into_iter().for_each(say);
        }
        let mut rasteriser = Rasteriser::on(None);
        if let Some(thread) = starting {
            let crashed = |_| Err(Error::device("the graphics driver crashed; try --backend cpu"));
            rasteriser = thread.join().unwrap_or_else(crashed)?;
            if rasteriser.adapter().is_none() && backend == Backend::Auto {
                say(format!("no graphics adapter, so drawing on the CPU; for wgpu, {}", Gpu::DRIVER_HINT));
            }
        }
        let rasteriser = &mut rasteriser;
        let pattern = destination.as_ref().and_then(Destination::pattern);
        let written = match destination {
            Some(destination) if format == Format::Html => map
                .write_page(destination, rasteriser, &Progress::default())
                .map(|page| page.notes.iter().chain(&page.losses).for_each(say)),
            Some(destination) if map.frame_count() > 1 && formats == Format::PICTURES => {
                terminal::with_progress_of("drawing", |progress| map.write_to(destination, rasteriser, progress))
            }
            Some(destination) => map.write_to(destination, rasteriser, &Progress::default()),
            None => terminal::print(|out| map.write(format, rasteriser, &Progress::default(), out)),
        };
        if let Some(next) = pattern.map(|pattern| pattern.path(map.frame_count() + 1)).filter(|next| next.exists()) {
            say(printable(&format!("{} is left from an earlier run, and later frames may be", next.display())));
        }
        map.unspelled_warnings().iter().for_each(|warning| say(format!("warning: {warning}")));
        // The process is about to end, and freeing millions of rows one branch at a time is slow.
        std::mem::forget(map);
        written
    })
}

/// Only a map that can be drawn is written, as far as that can be told without the network.
fn write_map_file(request: &Arguments, spec: &Spec, path: &Path) -> Result<()> {
    let is_file = |path: &std::path::PathBuf| url::of(path).is_none() && path.as_os_str() != "-";
    if request.input.sources().iter().flat_map(|source| source.paths()).all(is_file) {
        let mut spec = spec.clone();
        spec.basemap = crate::spec::Basemap::None;
        terminal::with_progress(|progress| Map::streamed(&request.input, &spec, RowLimits::default(), progress))?;
    }
    map_file::write(&request.input.layering().written(&request.settings), path)?.iter().for_each(say);
    Ok(())
}
