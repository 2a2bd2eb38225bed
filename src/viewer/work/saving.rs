//! Saves a view as a picture or a map file, or some rows as CSV, in the background.

use super::worker::{self, Message, Post};
use crate::export::table::csv_field;
use crate::export::{Output, Rasteriser, png};
use crate::fault;
use crate::gpu::Gpu;
use crate::map::{Map, MapData, ViewRequest};
use crate::settings::{Document, map_file};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use roundel_core::rows::Place;
use roundel_core::text::counted;
use roundel_io::table::{ColumnRequest, ReadAs};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

/// The saves that have begun. Each has its file, and gives what is to be said of it.
static SAVES: Mutex<Vec<(PathBuf, JoinHandle<Result<String>>)>> = Mutex::new(Vec::new());

/// As the first of `roundel-1.png`, `roundel-2.png`… that neither exists nor is being written.
fn start(post: &Post, [stem, ending]: [&str; 2], save: impl FnOnce(&Path) -> Result<String> + Send + 'static) {
    let (mut saves, post) = (SAVES.lock().expect("no holder panics"), post.clone());
    saves.retain(|(_, thread)| !thread.is_finished());
    let mut names = (1u64..).map(|number| PathBuf::from(format!("{stem}-{number}.{ending}")));
    let path = names.find(|path| !path.exists() && saves.iter().all(|(taken, _)| taken != path)).unwrap_or_default();
    let taken = path.clone();
    let thread = std::thread::spawn(move || {
        let outcome = fault::caught(|| worker::in_background(|| save(&path)));
        post(Message::Notice(outcome.as_ref().cloned().map_err(|error| Error::data(error.to_string()))));
        outcome
    });
    saves.push((taken, thread));
}

/// Waits for the saves that are under way, and gives what is to be said of them.
pub fn finish() -> Vec<Result<String>> {
    let mut saves = std::mem::take(&mut *SAVES.lock().expect("no holder panics"));
    saves.retain(|(_, thread)| !thread.is_finished());
    saves.into_iter().filter_map(|(_, thread)| thread.join().ok()).collect()
}

pub fn start_picture(post: &Post, request: ViewRequest, gpu: Gpu) {
    start(post, ["roundel", "png"], move |path| {
        picture(&request, Rasteriser::on(Some(gpu)), path).map(|()| format!("saved {}", path.display()))
    });
}

pub fn start_map_file(post: &Post, document: Document) {
    start(post, ["roundel", "toml"], move |path| {
        let notes = map_file::write(&document, path)?;
        Ok([vec![format!("saved {}", path.display())], notes].concat().join("; "))
    });
}

/// `ids` may take long, and so is called on another thread.
pub fn start_rows(post: &Post, data: Arc<MapData>, ids: impl FnOnce() -> Vec<u32> + Send + 'static) {
    start(post, ["roundel-rows", "csv"], move |path| {
        let ids = ids();
        rows(&data, &ids, path).map(|()| format!("saved {} as {}", counted(ids.len() as u64, "row"), path.display()))
    });
}

/// Draws the view as `render` would.
pub fn picture(request: &ViewRequest, mut rasteriser: Rasteriser, path: &Path) -> Result<()> {
    let map = Map::of(request.clone()).checked()?;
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
