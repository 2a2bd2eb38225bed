//! Saves a view as a picture, or some rows as CSV, in the background.

use super::worker::{self, Message, Post};
use crate::export::table::csv_field;
use crate::export::{Output, Rasteriser, png};
use crate::gpu::Gpu;
use crate::map::{Map, MapData, ViewRequest};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_core::rows::Place;
use roundel_core::text::counted;
use roundel_io::table::{ColumnRequest, ReadAs};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The first of `roundel-1.png`, `roundel-2.png`… that does not exist.
fn free_name(stem: &str, ending: &str) -> PathBuf {
    let mut names = (1u64..).map(|number| PathBuf::from(format!("{stem}-{number}.{ending}")));
    names.find(|path| !path.exists()).unwrap_or_default()
}

pub fn start_picture(post: &Post, request: ViewRequest, gpu: Gpu) {
    worker::spawn(post, move || {
        let path = free_name("roundel", "png");
        worker::in_background(|| picture(&request, Rasteriser::on(Some(gpu)), &path))?;
        Ok(Message::Notice(Ok(format!("saved {}", path.display()))))
    });
}

/// `ids` may take long, and so is called on another thread.
pub fn start_rows(post: &Post, data: Arc<MapData>, ids: impl FnOnce() -> Vec<u32> + Send + 'static) {
    worker::spawn(post, move || {
        let (path, ids) = (free_name("roundel-rows", "csv"), ids());
        worker::in_background(|| rows(&data, &ids, &path))?;
        Ok(Message::Notice(Ok(format!("saved {} as {}", counted(ids.len() as u64, "row"), path.display()))))
    });
}

/// Draws the view as `render` would.
pub fn picture(request: &ViewRequest, mut rasteriser: Rasteriser, path: &Path) -> Result<()> {
    let map = Map::of(request.clone());
    Output::create(path)?.write(|out| png::write(map.whole_scene()?, &mut rasteriser, out))
}

/// Reads the input again, to write these rows with all their columns.
pub fn rows(data: &MapData, ids: &[u32], path: &Path) -> Result<()> {
    let (file_set, output) = (data.rows.files(), Output::create(path)?);
    let store = data.index().sets.first().map(|set| &set.tree.store);
    let mut places: Vec<Place> = ids.iter().filter_map(|id| Some(store?.place(*id))).collect();
    places.sort_unstable();
    let requests: Vec<ColumnRequest> =
        (0..file_set.columns.len()).map(|column| ColumnRequest { column, read_as: ReadAs::Text }).collect();
    let joined = |fields: &mut dyn Iterator<Item = &str>| fields.map(csv_field).collect::<Vec<_>>().join(",");
    let found = Mutex::new(Vec::new());
    file_set.scan(&requests, &|_, _| true, &Progress::default(), &|part, batch| {
        let numbered = (0..batch.lines.len()).map(|row| (Place { part, line: batch.lines.get(row) }, row));
        let wanted = numbered.filter(|(place, _)| places.binary_search(place).is_ok());
        let mut lines: Vec<_> = wanted
            .map(|(place, row)| (place, joined(&mut batch.columns.iter().map(|cells| cells.texts.get(row)))))
            .collect();
        found.lock().expect("no holder panics").append(&mut lines);
        Ok(())
    })?;
    let mut found = found.into_inner().expect("no holder panics");
    if found.len() != places.len() {
        return Err(Error::data("it has changed since it was opened; open it again").at(&file_set.name));
    }
    found.sort_unstable();
    let header = joined(&mut file_set.columns.iter().map(String::as_str));
    output.write(|out| {
        [&header]
            .into_iter()
            .chain(found.iter().map(|(_, line)| line))
            .try_for_each(|line| writeln!(out, "{line}"))
            .map_err(Error::write)
    })
}
