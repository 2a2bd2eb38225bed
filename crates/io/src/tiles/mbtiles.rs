//! MBTiles archives, by SQLite.

use super::id::TileId;
use super::provider::{Description, MAX_TILE_BYTES, Provider, RASTER_FORMATS, too_large};
use roundel_core::error::{Error, Result};
use rusqlite::{Connection, OpenFlags, OptionalExtension};
use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Its tables may be views, and a view can compute for ever.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct MbTiles {
    database: Mutex<Connection>,
    description: Description,
}

fn query<T>(database: &Connection, ask: impl FnOnce() -> rusqlite::Result<T>) -> Result<T> {
    let ((finished, waiting), interrupter) = (mpsc::channel::<()>(), database.get_interrupt_handle());
    let answer = std::thread::scope(|scope| {
        scope.spawn(move || {
            (waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout)).then(|| interrupter.interrupt())
        });
        let _finished = finished;
        ask()
    });
    answer.map_err(|cause| {
        Error::data(format!("the archive is damaged or is not MBTiles ({cause}); download or make it again"))
            .caused_by(cause)
    })
}

impl MbTiles {
    pub fn open(path: &Path) -> Result<Self> {
        let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)
            .map_err(|cause| Error::data(format!("cannot read it: {cause}")).caused_by(cause))?;
        let entry = |name: &str| {
            let text = "SELECT substr(value, 1, 10000) FROM metadata WHERE name = ?";
            query(&database, || database.query_row(text, [name], |row| row.get::<_, Option<String>>(0)).optional())
                .map(Option::flatten)
        };
        let zoom = |name: &str, extreme: &str| match entry(name)?.and_then(|text| text.parse().ok()) {
            Some(zoom) => Ok(Some(zoom)),
            None => query(&database, || {
                database.query_row(&format!("SELECT {extreme}(zoom_level) FROM tiles"), [], |row| row.get(0))
            }),
        };
        let bounds = entry("bounds")?.unwrap_or_default();
        let bounds: Vec<f64> = bounds.split(',').filter_map(|number| number.trim().parse().ok()).collect();
        let description = Description {
            attribution: entry("attribution")?,
            is_raster: entry("format")?.is_some_and(|format| RASTER_FORMATS.contains(&format.as_str())),
            ..Description::with_ranges(zoom("minzoom", "min")?, zoom("maxzoom", "max")?, &bounds)
        };
        Ok(Self { database: Mutex::new(database), description })
    }
}

impl Provider for MbTiles {
    fn description(&self) -> &Description {
        &self.description
    }

    fn tile(&self, id: TileId) -> Result<Vec<u8>> {
        let database = self.database.lock().expect("no holder panics");
        let text = "SELECT length(tile_data) > ?4, CASE WHEN length(tile_data) <= ?4 THEN tile_data END FROM tiles \
            WHERE zoom_level = ?1 AND tile_column = ?2 AND tile_row = ?3";
        let place = (id.zoom, id.x, id.flipped_y(), MAX_TILE_BYTES as i64);
        let found: Option<(Option<bool>, Option<Vec<u8>>)> =
            query(&database, || database.query_row(text, place, |row| Ok((row.get(0)?, row.get(1)?))).optional())?;
        match found {
            Some((Some(true), _)) => Err(too_large(MAX_TILE_BYTES)),
            _ => Ok(found.and_then(|(_, bytes)| bytes).unwrap_or_default()),
        }
    }
}
