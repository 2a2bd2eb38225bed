//! The slow calls, in a form that another thread can cancel.

use super::calls::in_python;
use super::symbols;
use super::view::{Change, View};
use crate::export::{Backend, Format, Rasteriser};
use crate::map::{Dataset, Image, Input, Map, RowLimits};
use crate::settings::options::Given;
use arrow_array::RecordBatch;
use roundel_core::error::{ErrorKind, Result};
use roundel_core::progress::Progress;
use std::path::Path;
use std::sync::{Arc, Mutex};

/// The last that worked, since a device takes longer to start than most pictures take to draw.
static RASTERISER: Mutex<Option<(Backend, Rasteriser)>> = Mutex::new(None);

#[derive(Default)]
pub struct Job(Progress);

impl Job {
    /// The work fails soon, and writes no more files.
    pub fn cancel(&self) {
        self.0.cancel();
    }

    pub fn map(&self, input: &Input, options: &Given) -> Result<Map> {
        let (input, settings) = input.settled(options)?;
        Map::streamed(&input, &input.spec(&settings)?, RowLimits::default(), &self.0)
    }

    /// Unless the settings say where the rows lie, a map may yet do so, and any fault of the rows is left for it to
    /// tell.
    pub fn dataset(&self, input: &Input, options: &Given) -> Result<Dataset> {
        let input = &input.read()?;
        let (settled, settings) = input.settled(options)?;
        let spec = settled.spec(&settings)?;
        let dataset = Dataset::open(input, &spec, &self.0)?;
        match dataset.loaded(&spec, &self.0) {
            Err(error) if settings.names_position() || error.kind() != ErrorKind::Data => Err(error),
            _ => Ok(dataset),
        }
    }

    pub fn map_of(&self, dataset: &Dataset, options: &Given) -> Result<Map> {
        let (input, settings) = dataset.input().settled(options)?;
        dataset.map_reporting(&input.spec(&settings)?, &self.0)
    }

    /// Gives a web page's notes, and those that tell of a loss.
    pub fn save(&self, map: &Map, path: &Path) -> Result<[Vec<String>; 2]> {
        let destination = map.destination(path)?;
        if destination.format == Format::Html {
            let page = drawing(map, |rasteriser| map.write_page(destination, rasteriser, &self.0))?;
            return Ok([page.notes, page.losses].map(|notes| in_python(&notes)));
        }
        match destination.format.is_raster() {
            true => drawing(map, |rasteriser| map.write_to(destination, rasteriser, &self.0))?,
            false => map.write_to(destination, &mut Rasteriser::on(None), &self.0)?,
        }
        Ok(Default::default())
    }

    pub fn image(&self, map: &Map) -> Result<Image> {
        drawing(map, |rasteriser| map.image_by(rasteriser))
    }

    /// It is animated if the map has several frames.
    pub fn png(&self, map: &Map) -> Result<Vec<u8>> {
        let (format, mut bytes) = (if map.frame_count() > 1 { Format::Apng } else { Format::Png }, Vec::new());
        drawing(map, |rasteriser| map.write(format, rasteriser, &self.0, &mut bytes))?;
        Ok(bytes)
    }

    pub fn symbols(&self, map: &Map) -> Result<RecordBatch> {
        let symbols: Vec<_> = map.each_symbol().take_while(|_| !self.0.is_cancelled()).collect();
        self.0.check().map(|()| symbols::records(map, &symbols))
    }

    /// The map must be one of a dataset.
    pub fn view(&self, map: Arc<Map>) -> Result<View> {
        drawing(&map, |rasteriser| View::new(map.clone(), rasteriser))
    }

    pub fn changed(&self, view: &View, change: Change) -> Result<View> {
        let map = view.changed(change, &|| self.0.is_cancelled())?;
        self.0.check()?;
        self.view(Arc::new(map))
    }
}

fn drawing<T>(map: &Map, draw: impl FnOnce(&mut Rasteriser) -> Result<T>) -> Result<T> {
    let (backend, lock) = (map.backend(), || RASTERISER.lock().expect("no holder panics"));
    let kept = lock().take_if(|(kept_for, _)| *kept_for == backend);
    let mut rasteriser = kept.map_or_else(|| Rasteriser::new(backend), |(_, rasteriser)| Ok(rasteriser))?;
    let drawn = draw(&mut rasteriser)?;
    *lock() = Some((backend, rasteriser));
    Ok(drawn)
}
