//! The frames of a map with a time, and the files that a map is written to.

use super::view::Map;
use crate::error::{Error, Result};
use crate::export::{Animation, Destination, Format, Rasteriser, apng, gif, mp4, pdf, png, svg, table};
use crate::option::{TIME, WINDOW};
use crate::place::{Selector, ViewRequest};
use crate::progress::Progress;
use crate::symbol::Symbol;
use crate::text::counted;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

impl Map {
    /// How many frames it has: one for each step of `time`, and else one.
    pub fn frame_count(&self) -> usize {
        self.whole.timeline().filter(|_| self.style.settings.window.is_none()).map_or(1, |timeline| timeline.len())
    }

    /// One frame, as a map of its own with the same view and scales. Frames are counted from 0.
    pub fn frame(&self, index: usize) -> Option<Self> {
        let mut style = self.style.clone();
        if let Some(timeline) =
            self.whole.timeline().filter(|_| index < self.frame_count() && style.settings.window.is_none())
        {
            style = Arc::new(style.at_step(timeline, index));
        }
        let (data, camera, max_value) = (self.whole.clone(), self.camera(), Some(self.max_value()));
        let request = ViewRequest { data, style, camera, max_value, margin_px: self.margin_px };
        let make = || rayon::scope(|_| Self::symbolized(request, &mut Selector::default(), &|| false));
        (index < self.frame_count()).then(|| Self {
            tiles: self.tiles.clone(),
            streamed_from: self.streamed_from.clone(),
            ..make()
        })
    }

    /// The start of its step in ISO form, if it has a time. A map of several frames is drawn as its first.
    pub fn time(&self) -> Option<String> {
        let [first, last] = self.style.selection.window?;
        Some(self.whole.timeline()?.name(if self.style.settings.cumulative { last } else { first }))
    }

    /// The frame with the most rows, if there are several. Notes are true of that.
    pub(crate) fn fullest_frame(&self) -> Option<Self> {
        let counts = &self.whole.timeline().filter(|_| self.frame_count() > 1)?.counts;
        let rows = |step: &usize| if self.style.settings.cumulative { *step as u64 } else { counts[*step] };
        self.frame((0..counts.len()).max_by_key(rows)?)
    }

    /// Of all frames.
    pub(crate) fn each_symbol(&self) -> Box<dyn Iterator<Item = Symbol> + '_> {
        if self.frame_count() == 1 {
            return Box::new(self.frame_symbols());
        }
        let frames = (0..self.frame_count()).filter_map(|index| self.frame(index));
        Box::new(frames.flat_map(|frame| frame.frame_symbols().collect::<Vec<_>>()))
    }

    /// Writes the picture as .png, .svg or .pdf, or the symbols as .csv or .geojson. An existing file is
    /// replaced only once the new one is whole.
    ///
    /// Frames are written as .gif, .apng or .mp4, which needs ffmpeg, or as pictures that are numbered from 1 by a
    /// name such as `frames/%04d.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (destination, settings) = (self.destination(path.as_ref())?, &self.style.settings);
        let is_raster = destination.format.is_raster();
        let mut rasteriser = if is_raster { Rasteriser::new(settings.backend)? } else { Rasteriser::on(None) };
        self.write_to(destination, &mut rasteriser, &Progress::default())
    }

    /// For a picture or for symbols. Fails if the map does not fit there.
    pub(crate) fn destination(&self, path: &Path) -> Result<Destination> {
        let destination = Destination::open(path, &[Format::PICTURES, Format::TABLES].concat(), &self.style.settings)?;
        self.check_fits(&destination).map(|()| destination)
    }

    /// The map must [fit](Self::check_fits) there.
    pub(crate) fn write_to(
        &self,
        destination: Destination,
        rasteriser: &mut Rasteriser,
        progress: &Progress,
    ) -> Result<()> {
        let format = destination.format;
        let Some(pattern) = destination.pattern() else {
            return destination.write(|out| self.write(format, rasteriser, progress, out));
        };
        self.load_tiles()?;
        progress.start(self.frame_count() as u64);
        for (number, frame) in (1..).zip((0..self.frame_count()).filter_map(|index| self.frame(index))) {
            pattern.output(number)?.write(|out| frame.write(format, rasteriser, progress, out))?;
            progress.advance(1);
        }
        Ok(())
    }

    /// Fails if several frames are to go into one picture.
    pub(crate) fn check_fits(&self, destination: &Destination) -> Result<()> {
        let is_still = matches!(destination.format, Format::Png | Format::Svg | Format::Pdf);
        if is_still && destination.pattern().is_none() && self.frame_count() > 1 {
            return Err(Error::usage(format!(
                "{TIME} makes {}, and that file holds one; write .gif, .apng, .mp4 or frames/%04d.png, or choose one with {WINDOW}",
                counted(self.frame_count() as u64, "frame")
            )));
        }
        Ok(())
    }

    pub(crate) fn write(
        &self,
        format: Format,
        rasteriser: &mut Rasteriser,
        progress: &Progress,
        out: &mut dyn Write,
    ) -> Result<()> {
        let (settings, count) = (&self.style.settings, self.frame_count());
        let fps = self.whole.timeline().map_or(1.0, |timeline| timeline.fps(settings.fps));
        let scene = |index: usize| self.frame(index).expect("a frame that it has").whole_scene().cloned();
        let animation = || {
            self.load_tiles()?;
            let backdrop = (self.style.theme.background.alpha < 1.0).then_some(self.style.theme.paper);
            Animation::new(self.size(), count, fps, backdrop, &scene, progress)
        };
        let out = &mut progress.guarding(out);
        let written = match format {
            Format::Png => png::write(self.whole_scene()?, rasteriser, out),
            Format::Svg => svg::write(self.whole_scene()?, out),
            Format::Pdf => pdf::write(self.whole_scene()?, out),
            Format::Gif => gif::write(&animation()?, rasteriser, out),
            Format::Apng => apng::write(&animation()?, rasteriser, out),
            Format::Mp4 => mp4::write(&animation()?, rasteriser, out),
            Format::Csv => table::write_csv(settings, self.each_symbol(), out),
            Format::GeoJson => table::write_geojson(settings, self.each_symbol(), out),
        };
        progress.check().and(written)
    }
}
