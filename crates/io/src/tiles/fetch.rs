//! HTTP requests for tiles: retried with back-off, and kept on disk for as long as the server allows.

use super::disk_cache::{DiskCache, Entry};
use super::provider::{is_page, too_large};
use crate::source::{Client, Response, refusal};
use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use std::io::Read;
use std::ops::Range;
use std::time::Duration;

/// The waits between tries.
const BACK_OFF_MS: [u64; 3] = [250, 750, 2000];
/// A server that asks for a longer wait is not tried again.
const LONGEST_WAIT_SECONDS: u64 = 15;
/// How long a reply is fresh if its headers do not say.
const DEFAULT_LIFE_SECONDS: i64 = 24 * 3600;

pub struct Request<'a> {
    pub url: &'a str,
    pub range: Option<Range<u64>>,
    /// Tells apart replies of the same address in the cache.
    pub version: &'a str,
    pub max_bytes: u64,
}

pub struct Fetcher {
    client: Client,
    cache: Option<DiskCache>,
}

struct Failure {
    error: Error,
    /// The least wait before another try, if one may help.
    retry_after: Option<Duration>,
    /// Whether the server is down, or cannot be reached.
    is_outage: bool,
}

impl Failure {
    fn lasting(error: Error) -> Self {
        Self { error, retry_after: None, is_outage: false }
    }

    fn passing(error: Error) -> Self {
        Self { error, retry_after: Some(Duration::ZERO), is_outage: true }
    }
}

impl Request<'_> {
    fn cache_key(&self) -> String {
        format!("{} {:?} {}", self.url, self.range, self.version)
    }
}

fn header<'a>(response: &'a Response, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

fn date(response: &Response, name: &str) -> Option<i64> {
    Some(DateTimeParser::new().parse_timestamp(header(response, name)?).ok()?.as_second())
}

/// For how many more seconds a reply is fresh. `None` if it may not be stored.
fn life(response: &Response) -> Option<i64> {
    let controls = response.headers().get_all("cache-control").iter().filter_map(|header| header.to_str().ok());
    let control = controls.collect::<Vec<_>>().join(",").to_ascii_lowercase();
    let directive = |name: &str| control.split(',').find_map(|part| part.trim().strip_prefix(name));
    let life = if directive("no-store").is_some() {
        return None;
    } else if directive("no-cache").is_some() {
        0
    } else if let Some(seconds) = directive("max-age=") {
        seconds.trim_matches('"').parse().unwrap_or(0)
    } else if header(response, "expires").is_some() {
        let now = date(response, "date").unwrap_or(Timestamp::now().as_second());
        date(response, "expires").map_or(0, |expires| expires - now)
    } else {
        DEFAULT_LIFE_SECONDS
    };
    Some(life.saturating_sub(header(response, "age").and_then(|age| age.parse().ok()).unwrap_or(0)))
}

impl Fetcher {
    pub fn new(url: &str) -> Result<Self> {
        Ok(Self { client: Client::new(url)?, cache: DiskCache::new() })
    }

    /// The status is 200, 206, or one of those that say there is nothing, with no body. A stale copy serves while
    /// the server does not.
    pub fn get(&self, request: &Request) -> Result<Entry> {
        let cache = self.cache.as_ref().map(|cache| (cache, request.cache_key()));
        let kept = cache.as_ref().and_then(|(cache, key)| cache.get(key));
        if let Some(fresh) = kept.as_ref().filter(|kept| kept.fresh_until > Timestamp::now().as_second()) {
            return Ok(fresh.clone());
        }
        let mut waits = BACK_OFF_MS.map(Duration::from_millis).into_iter();
        let (entry, may_store) = loop {
            match self.ask(request, kept.as_ref()) {
                Ok(reply) => break reply,
                Err(Failure { is_outage: true, .. }) if let Some(stale) = &kept => return Ok(stale.clone()),
                Err(Failure { error, retry_after, .. }) => {
                    let (asked, back_off) = retry_after.zip(waits.next()).ok_or(error)?;
                    std::thread::sleep(asked.max(back_off));
                }
            }
        };
        match cache {
            Some((cache, key)) if may_store && !is_page(&entry.body) => cache.put(&key, &entry),
            Some((cache, key)) => cache.remove(&key),
            None => {}
        }
        Ok(entry)
    }

    pub fn forget(&self, request: &Request) {
        self.cache.iter().for_each(|cache| cache.remove(&request.cache_key()));
    }

    /// With whether the reply may be stored.
    fn ask(&self, request: &Request, kept: Option<&Entry>) -> Result<(Entry, bool), Failure> {
        let response = self.send(request, kept)?;
        let (status, life) = (response.status().as_u16(), life(&response));
        let fresh_until = Timestamp::now().as_second().saturating_add(life.unwrap_or(0));
        let text = |name: &str| header(&response, name).map(str::to_owned);
        let total = text("content-range").and_then(|range| range.rsplit('/').next()?.parse().ok());
        let mut entry = Entry {
            fresh_until,
            etag: text("etag"),
            last_modified: text("last-modified"),
            total,
            status,
            body: Vec::new(),
        };
        match (status, kept) {
            (304, Some(kept)) => entry = Entry { fresh_until, ..kept.clone() },
            (204 | 404 | 416, _) => {}
            (200 | 203, _) => (entry.status, entry.body) = (200, self.body(response, request)?),
            (206, _) => {
                let start = request.range.as_ref().map(|range| format!("bytes {}-", range.start));
                if !start.zip(text("content-range")).is_some_and(|(asked, sent)| sent.starts_with(&asked)) {
                    return Err(Failure::lasting(Error::data(
                        "the server sent other bytes than were asked for; download the archive",
                    )));
                }
                entry.body = self.body(response, request)?;
            }
            (408 | 429 | 500.., _) => {
                let until = || Some((date(&response, "retry-after")? - Timestamp::now().as_second()).max(0) as u64);
                let seconds = text("retry-after").and_then(|header| header.parse().ok()).or_else(until).unwrap_or(0);
                let retry_after = (seconds <= LONGEST_WAIT_SECONDS).then(|| Duration::from_secs(seconds));
                return Err(Failure { error: refusal(status), retry_after, is_outage: true });
            }
            (401 | 403, _) => {
                return Err(Failure::lasting(Error::data(format!(
                    "the server answered {status}, refusing; check the address and its key"
                ))));
            }
            _ => return Err(Failure::lasting(refusal(status))),
        }
        Ok((entry, life.is_some()))
    }

    fn send(&self, request: &Request, kept: Option<&Entry>) -> Result<Response, Failure> {
        let mut headers = Vec::new();
        if let Some(range) = &request.range {
            headers.push(("range", format!("bytes={}-{}", range.start, range.end - 1)));
            headers.push(("accept-encoding", "identity".to_owned()));
        }
        if let Some(etag) = kept.and_then(|kept| kept.etag.clone()) {
            headers.push(("if-none-match", etag));
        } else if let Some(time) = kept.and_then(|kept| kept.last_modified.clone()) {
            headers.push(("if-modified-since", time));
        }
        self.client.get(request.url, &headers).map_err(|cause| {
            let is_passing =
                matches!(&cause, ureq::Error::Protocol(_) | ureq::Error::Io(_)) && !Client::is_timeout(&cause);
            let is_outage = !matches!(cause, ureq::Error::TooManyRedirects | ureq::Error::BadUri(_));
            Failure { error: self.client.failure(cause), retry_after: is_passing.then_some(Duration::ZERO), is_outage }
        })
    }

    fn body(&self, response: Response, request: &Request) -> Result<Vec<u8>, Failure> {
        let too_large = || match request.range {
            Some(_) => Error::data(
                "the server ignores requests for a range, and the archive is too large to fetch whole; download it",
            ),
            None => too_large(request.max_bytes),
        };
        if response.body().content_length().is_some_and(|bytes| bytes > request.max_bytes) {
            return Err(Failure::lasting(too_large()));
        }
        let (progress, mut body) = (Progress::default(), Vec::new());
        let reader = self.client.decoded(response, &progress).map_err(Failure::lasting)?;
        reader.take(request.max_bytes + 1).read_to_end(&mut body).map_err(|cause| match ureq::Error::from(cause) {
            cause if Client::is_timeout(&cause) => Failure::lasting(self.client.failure(cause)),
            _ => Failure::passing(Error::data("the connection was cut off; try again")),
        })?;
        if body.len() as u64 > request.max_bytes { Err(Failure::lasting(too_large())) } else { Ok(body) }
    }
}
