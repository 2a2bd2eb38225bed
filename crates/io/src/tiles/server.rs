//! Tiles from a server: by a template, by a TileJSON, or as ranges of a PMTiles archive.

use super::disk_cache::Entry;
use super::fetch::{Fetcher, Request};
use super::id::TileId;
use super::pmtiles::{self, PmTiles, Ranges};
use super::provider::{Description, MAX_TILE_BYTES, Provider, RASTER_FORMATS, is_page, unpacked};
use crate::source::{refusal, url};
use roundel_core::error::{Error, Result};
use serde_json::Value;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

/// Of an archive whose server ignores ranges.
const MAX_WHOLE_BYTES: u64 = 64 << 20;
/// What `{r}` becomes for a picture with two pixels for each that is seen.
const DENSE: &str = "@2x";

pub fn open(address: &str) -> Result<Box<dyn Provider>> {
    if address.contains("{z}") {
        return Ok(Box::new(Template::new(address.to_owned(), Description::default(), false)?));
    }
    let fetcher = Fetcher::new(address)?;
    if url::ending(address) != "pmtiles" {
        // Its first bytes tell what it is.
        let request = |range, max_bytes| Request { url: address, range, version: "", max_bytes };
        let (start, whole) = (request(Some(0..1 << 16), MAX_WHOLE_BYTES), request(None, MAX_TILE_BYTES));
        let mut reply = fetcher.get(&start)?;
        if !reply.body.starts_with(pmtiles::MAGIC) {
            if reply.status == 206 && reply.body.len() == 1 << 16 {
                reply = fetcher.get(&whole)?;
            }
            let is_there = matches!(reply.status, 200 | 206);
            let opened = if is_there { of_tilejson(address, &reply.body) } else { Err(refusal(reply.status)) };
            return opened.inspect_err(|_| [start, whole].iter().for_each(|request| fetcher.forget(request)));
        }
    }
    let has_changed = Arc::<AtomicBool>::default();
    match open_archive(fetcher, address, has_changed.clone()) {
        // Its head was that of the archive before.
        Err(_) if has_changed.load(Relaxed) => open_archive(Fetcher::new(address)?, address, Arc::default()),
        opened => opened,
    }
}

fn open_archive(fetcher: Fetcher, address: &str, has_changed: Arc<AtomicBool>) -> Result<Box<dyn Provider>> {
    let (url, version, whole) = (address.to_owned(), OnceLock::new(), OnceLock::new());
    Ok(Box::new(PmTiles::open(Box::new(RemoteArchive { fetcher, url, version, whole, has_changed }))?))
}

fn of_tilejson(address: &str, body: &[u8]) -> Result<Box<dyn Provider>> {
    let body = unpacked(body, MAX_TILE_BYTES)?;
    let json: Value = serde_json::from_slice(&body).unwrap_or_default();
    let Some(template) = json["tiles"][0]
        .as_str()
        .and_then(|template| url::resolved(address, template))
        .filter(|template| template.contains("{z}"))
    else {
        let what = if is_page(&body) { "an HTML page" } else { "something else" };
        return Err(Error::data(format!(
            "expected PMTiles or a TileJSON that lists http tiles, and got {what}; give one of those, or a {{z}}/{{x}}/{{y}} template"
        )));
    };
    let bounds: Vec<f64> = json["bounds"].as_array().into_iter().flatten().filter_map(Value::as_f64).collect();
    let description = Description {
        attribution: json["attribution"].as_str().map(|text| url::without_keys_of(&template, text)),
        ..Description::with_ranges(json["minzoom"].as_f64(), json["maxzoom"].as_f64(), &bounds)
    };
    Ok(Box::new(Template::new(template, description, json["scheme"] == "tms")?))
}

struct Template {
    fetcher: Fetcher,
    url: String,
    is_flipped: bool,
    description: Description,
}

impl Template {
    fn new(url: String, mut description: Description, is_flipped: bool) -> Result<Self> {
        if !url.contains("{x}") || !url.contains("{y}") && !url.contains("{-y}") {
            return Err(Error::data("a template needs {z}, {x} and {y}"));
        }
        let url = url.replace("{s}", "a").replace("{ratio}", "{r}");
        description.is_raster = RASTER_FORMATS.contains(&url::ending(&url).as_str());
        (description.is_dense, description.offers_dense_tiles) = (url.contains(DENSE), url.contains("{r}"));
        Ok(Self { fetcher: Fetcher::new(&url.replace(['{', '}'], ""))?, url, is_flipped, description })
    }

    fn with_request<T>(&self, id: TileId, density: &str, act: impl FnOnce(&Request) -> T) -> T {
        let y = if self.is_flipped { id.flipped_y() } else { id.y };
        let numbers = [("{z}", id.zoom.into()), ("{x}", id.x), ("{y}", y), ("{-y}", id.flipped_y())];
        let url = numbers
            .iter()
            .fold(self.url.replace("{r}", density), |url, (name, number)| url.replace(name, &number.to_string()));
        act(&Request { url: &url, range: None, version: "", max_bytes: MAX_TILE_BYTES })
    }
}

impl Provider for Template {
    fn description(&self) -> &Description {
        &self.description
    }

    fn tile(&self, id: TileId) -> Result<Vec<u8>> {
        self.with_request(id, "", |request| Ok(self.fetcher.get(request)?.body))
    }

    fn dense_tile(&self, id: TileId) -> Result<Vec<u8>> {
        self.with_request(id, DENSE, |request| Ok(self.fetcher.get(request)?.body))
    }

    fn forget(&self, id: TileId) {
        ["", DENSE].iter().for_each(|density| self.with_request(id, density, |request| self.fetcher.forget(request)));
    }
}

struct RemoteArchive {
    fetcher: Fetcher,
    url: String,
    /// Known once its head is read. Cached ranges of another version of the archive would be other tiles.
    version: OnceLock<Version>,
    /// If the server ignores ranges.
    whole: OnceLock<Vec<u8>>,
    has_changed: Arc<AtomicBool>,
}

struct Version {
    etag: Option<String>,
    last_modified: Option<String>,
    total: Option<u64>,
    name: String,
}

impl Version {
    /// A server may give the same tag as weak, and then as strong.
    fn differs_from(&self, reply: &Entry) -> bool {
        match (
            self.etag.as_ref().zip(reply.etag.as_ref()),
            self.last_modified.as_ref().zip(reply.last_modified.as_ref()),
        ) {
            _ if reply.status == 416 || self.total.zip(reply.total).is_some_and(|(first, now)| first != now) => true,
            (Some((first, now)), _) => first.trim_start_matches("W/") != now.trim_start_matches("W/"),
            (None, times) => times.is_some_and(|(first, now)| first != now),
        }
    }
}

impl RemoteArchive {
    fn request(&self, range: Range<u64>) -> Request<'_> {
        let version = self.version.get().filter(|_| range.start > 0).map_or("", |version| &version.name);
        Request { url: &self.url, range: Some(range), version, max_bytes: MAX_WHOLE_BYTES }
    }
}

impl Ranges for RemoteArchive {
    fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let part = |whole: &[u8]| {
            whole[..whole.len().min(range.end as usize)].get(range.start as usize..).unwrap_or(&[]).to_vec()
        };
        if let Some(whole) = self.whole.get() {
            return Ok(part(whole));
        }
        let reply = self.fetcher.get(&self.request(range.clone()))?;
        if matches!(reply.status, 204 | 404) {
            self.forget(range);
            return Err(refusal(reply.status));
        }
        let name =
            || format!("{:?} {:?} {:?}", reply.etag, reply.last_modified, &reply.body[..reply.body.len().min(127)]);
        let version = self.version.get_or_init(|| Version {
            etag: reply.etag.clone(),
            last_modified: reply.last_modified.clone(),
            total: reply.total,
            name: name(),
        });
        if is_page(&reply.body) {
            return Err(Error::data(
                "the server sent an HTML page in place of the archive; check the address and any key",
            ));
        } else if version.differs_from(&reply) {
            self.has_changed.store(true, Relaxed);
            [0..pmtiles::HEAD_BYTES, range].into_iter().for_each(|range| self.forget(range));
            return Err(Error::data("the archive has changed on the server, or is cut short there; try again"));
        }
        Ok(if reply.status == 200 { part(self.whole.get_or_init(|| reply.body)) } else { reply.body })
    }

    fn forget(&self, range: Range<u64>) {
        self.fetcher.forget(&self.request(range));
    }

    fn has_changed(&self) -> bool {
        self.has_changed.load(Relaxed)
    }
}
