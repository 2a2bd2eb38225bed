//! A map as pixels, and as files.

use super::loader::Loader;
use super::request::ViewRequest;
use super::view::Map;
use super::web::{self, WebPage};
use crate::export::{
    Animation, Backend, Destination, Format, Rasteriser, apng, gif, mp4, pdf, png, svg, table, vector,
};
use crate::spec::Basemap;
use roundel_core::compose::SceneBuilder;
use roundel_core::error::{Error, Result};
use roundel_core::option::{TIME, WINDOW};
use roundel_core::progress::Progress;
use roundel_core::spelling::Spelling;
use roundel_core::text::counted;
use same_file::Handle;
use std::io::Write;
use std::path::Path;

/// A picture in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Four bytes of sRGB for each pixel, row by row from the top, not multiplied by alpha.
    pub rgba: Vec<u8>,
}

impl Map {
    /// Draws the picture, with wgpu if there is an adapter.
    pub fn image(&self) -> Result<Image> {
        self.image_by(&mut Rasteriser::new(self.backend())?)
    }

    pub(crate) fn backend(&self) -> Backend {
        self.data().spec.backend
    }

    pub(crate) fn image_by(&self, rasteriser: &mut Rasteriser) -> Result<Image> {
        let ([width, height], scene) = (self.size(), self.whole_scene()?);
        Ok(Image { width, height, rgba: rasteriser.pixels(scene, scene.region())? })
    }

    /// Writes the picture as .png, .svg or .pdf, or the symbols as .csv or .geojson. An existing file is
    /// replaced only once the new one is whole.
    ///
    /// Frames are written as .gif, .apng or .mp4, which needs ffmpeg, or as pictures that are numbered from 1 by a
    /// name such as `frames/%04d.png`.
    ///
    /// A name that ends in .html gets a web page, as from [`save_page`](Self::save_page).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let destination = self.destination(path.as_ref())?;
        let is_raster = destination.format.is_raster();
        let mut rasteriser = if is_raster { Rasteriser::new(self.backend())? } else { Rasteriser::on(None) };
        self.write_to(destination, &mut rasteriser, &Progress::default())
    }

    /// Writes an interactive map as one .html file, and gives the notes that `roundel render` prints of it: which
    /// columns it gives away, and whether it holds sums in place of rows.
    pub fn save_page(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let destination = Destination::open(path.as_ref(), &[("html", Format::Html)], false, self.size())?;
        self.check_fits(&destination)?;
        let page = self.write_page(destination, &mut Rasteriser::new(self.backend())?, &Progress::default())?;
        Ok(page.notes.iter().chain(&page.losses).map(|note| Spelling::Command.spell(note)).collect())
    }

    pub(crate) fn write_page(
        &self,
        destination: Destination,
        rasteriser: &mut Rasteriser,
        progress: &Progress,
    ) -> Result<WebPage> {
        let page = self.web_page(rasteriser, progress)?;
        destination.write(|out| progress.guarding(out).write_all(page.text.as_bytes()).map_err(Error::write))?;
        Ok(page)
    }

    /// Reads its rows again if it may have only some, or only their sums.
    fn web_page(&self, rasteriser: &mut Rasteriser, progress: &Progress) -> Result<WebPage> {
        let spec = &self.data().spec;
        web::check_spec(spec)?;
        let mut sets = self.data().members().flat_map(|data| &data.index().sets);
        let is_partial = spec.view.bbox().is_some() || sets.any(|set| set.tree.store.cells.is_some());
        let Some(input) = self.streamed_from.as_ref().filter(|_| is_partial) else {
            return WebPage::new(self, rasteriser, progress);
        };
        let whole = Loader { input, spec, progress }.whole_map()?;
        let request = ViewRequest { selection: self.request.selection.clone(), camera: self.camera(), ..whole.request };
        WebPage::new(&Self::of(request), rasteriser, progress)
    }

    /// For a picture or for symbols. Fails if the map does not fit there.
    pub(crate) fn destination(&self, path: &Path) -> Result<Destination> {
        let (formats, has_time) = ([Format::PICTURES, Format::TABLES].concat(), self.data().timeline().is_some());
        let destination = Destination::open(path, &formats, has_time, self.size())?;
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

    /// Fails if several frames are to go into one picture, or if an input would be replaced.
    pub(crate) fn check_fits(&self, destination: &Destination) -> Result<()> {
        let is_still = matches!(destination.format, Format::Png | Format::Svg | Format::Pdf);
        if is_still && destination.pattern().is_none() && self.frame_count() > 1 {
            return Err(Error::usage(format!(
                "{TIME} makes {}, and that file holds one; write .gif, .apng, .mp4 or frames/%04d.png, or choose one with {WINDOW}",
                counted(self.frame_count() as u64, "frame")
            )));
        }
        match destination.paths(self.frame_count()).iter().find(|path| self.is_made_from(path)) {
            Some(path) => {
                Err(Error::usage("it is an input too, and would be lost; choose another name").at(path.display()))
            }
            None => Ok(()),
        }
    }

    /// Under any of the file's names.
    fn is_made_from(&self, path: &Path) -> bool {
        let Some(output) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() else { return false };
        let (spec, files) = (&self.data().spec, || self.data().members().map(|data| data.rows.files()));
        let basemap = if let Basemap::File(path) = &spec.basemap { Some(path.as_path()) } else { None };
        let shapes =
            spec.layers.iter().filter_map(|it| it.regions_file()).chain(spec.outlines.iter().map(|it| &*it.path));
        let inputs = files().flat_map(|files| files.paths()).chain(shapes).chain(basemap);
        let mut handles = inputs.filter(|path| path.is_file()).map(Handle::from_path);
        let is_output = |handle: std::io::Result<Handle>| handle.is_ok_and(|input| input == output);
        handles.any(is_output) || files().any(|files| files.reads_standard_input()) && is_output(Handle::stdin())
    }

    pub(crate) fn write(
        &self,
        format: Format,
        rasteriser: &mut Rasteriser,
        progress: &Progress,
        out: &mut dyn Write,
    ) -> Result<()> {
        let _span = tracing::info_span!("write").entered();
        let (data, theme, count) = (self.data(), &self.page().theme, self.frame_count());
        let fps = data.timeline().map_or(1.0, |timeline| timeline.fps(data.spec.time.fps));
        let scene = |index: usize| self.frame(index).expect("a frame that it has").whole_scene().cloned();
        let animation = || {
            self.load_tiles()?;
            let backdrop = (theme.background.alpha < 1.0).then_some(theme.paper);
            Animation::new(self.size(), count, fps, backdrop, &scene, progress)
        };
        let out = &mut progress.guarding(out);
        let written = match format {
            Format::Png => png::write(self.whole_scene()?, rasteriser, out),
            Format::Svg => vector::check_size(self.whole_scene()?).and_then(|()| {
                let tagged = SceneBuilder { has_tags: true, ..self.scene_builder() }.build().scene;
                svg::write(&tagged, self.page(), out)
            }),
            Format::Pdf => pdf::write(self.whole_scene()?, out),
            Format::Gif => gif::write(&animation()?, rasteriser, out),
            Format::Apng => apng::write(&animation()?, rasteriser, out),
            Format::Mp4 => mp4::write(&animation()?, rasteriser, out),
            Format::Html => self
                .web_page(rasteriser, progress)
                .and_then(|page| out.write_all(page.text.as_bytes()).map_err(Error::write)),
            Format::Csv => table::write_csv(&self.symbol_columns(), self.each_symbol(), out),
            Format::GeoJson => table::write_geojson(&self.symbol_columns(), self.each_symbol(), out),
        };
        progress.check().and(written)
    }
}
