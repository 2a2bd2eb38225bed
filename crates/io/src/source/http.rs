//! The HTTP client of downloads and tiles. None of its errors repeats an address, which may hold a key.

use super::bytes::no_scratch;
use super::route::{Response, Route, login_of, server_of};
use super::url;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use std::io::{self, Read};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use ureq::http::Uri;

const MAX_REDIRECTS: u32 = 10;
const KEPT_ROUTES: usize = 16;
/// A server must answer, and then send `LEAST_BYTES` more, within each such time.
const PATIENCE_SECONDS: f64 = 30.0;
const PATIENCE_VARIABLE: &str = "ROUNDEL_HTTP_TIMEOUT";
const LEAST_BYTES: u64 = 1024;

pub struct Client {
    /// To the servers that were asked last.
    routes: Mutex<Vec<Arc<Route>>>,
    patience: Duration,
}

/// Browsers show spaces and accents that a request must escape.
pub fn escaped(url: impl AsRef<[u8]>) -> String {
    let spell = |byte: u8| {
        if byte.is_ascii_graphic() && !b"\"<>`".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    url.as_ref().trim_ascii().iter().copied().map(spell).collect()
}

pub fn refusal(status: u16) -> Error {
    let reason = ureq::http::StatusCode::from_u16(status).ok().and_then(|code| code.canonical_reason()).unwrap_or("");
    let fix = match status {
        407 => "check the proxy's name and password",
        401 | 403 => "if it needs a login, download the file yourself",
        429 | 500.. => "try again later",
        _ => "check the address",
    };
    Error::data(format!("the server answered {status} {reason}; {fix}"))
}

impl Client {
    /// For requests to the server of that URL.
    pub fn new(url: &str) -> Result<Self> {
        let uri: Uri = escaped(url)
            .parse()
            .map_err(|_| Error::data("this is not a well-formed URL; copy it again, and quote it"))?;
        let seconds = std::env::var(PATIENCE_VARIABLE).map_or(Some(PATIENCE_SECONDS), |text| text.parse().ok());
        let patience = seconds.filter(|seconds| (0.01..1e6).contains(seconds)).map(Duration::from_secs_f64);
        let patience =
            patience.ok_or_else(|| Error::usage(format!("{PATIENCE_VARIABLE} takes a number of seconds")))?;
        let client = Self { routes: Mutex::default(), patience };
        client.route(&uri)?;
        Ok(client)
    }

    fn route(&self, uri: &Uri) -> Result<Arc<Route>> {
        let (mut routes, server) = (self.routes.lock().expect("no holder panics"), server_of(uri));
        if let Some(known) = routes.iter().find(|route| route.server == server) {
            return Ok(known.clone());
        }
        let route = Arc::new(Route::to(uri, self.patience)?);
        routes.truncate(KEPT_ROUTES);
        routes.insert(0, route.clone());
        Ok(route)
    }

    /// Follows redirects, each through its own proxy. A password goes only to the server that it was given for.
    pub fn get(&self, url: &str, headers: &[(&'static str, String)]) -> Result<Response, ureq::Error> {
        let (mut url, mut login) = (escaped(url), None);
        for _ in 0..=MAX_REDIRECTS {
            let uri: Uri = url.parse().map_err(|_| ureq::Error::BadUri(String::new()))?;
            let route = self.route(&uri).map_err(|error| ureq::Error::Other(error.to_string().into()))?;
            login = login_of(&uri).map(|own| (route.server.clone(), own)).or(login);
            let own = login.iter().filter(|(server, _)| *server == route.server);
            let headers = headers.iter().cloned().chain(own.map(|(_, login)| ("authorization", login.clone())));
            let response = route.get(&uri, &Vec::from_iter(headers))?;
            let is_redirect = matches!(response.status().as_u16(), 300..=303 | 307 | 308);
            let Some(location) = response.headers().get("location").filter(|_| is_redirect) else {
                return Ok(response);
            };
            url = url::resolved(&url, &escaped(location.as_bytes())).ok_or(ureq::Error::BadUri(String::new()))?;
        }
        Err(ureq::Error::TooManyRedirects)
    }

    /// The body, without any coding that it was sent in.
    pub fn decoded<'a>(&self, response: Response, progress: &'a Progress) -> Result<Box<dyn Read + 'a>> {
        let coding = response.headers().get("content-encoding").map(|header| header.as_bytes().to_ascii_lowercase());
        let body = Watched {
            body: response.into_body().into_reader(),
            progress,
            patience: self.patience,
            since: Instant::now(),
            bytes: 0,
        };
        let decoded: Box<dyn Read> = match coding.as_deref() {
            None | Some(b"" | b"identity" | b"utf-8") => Box::new(body),
            Some(b"gzip" | b"x-gzip") => Box::new(flate2::read::MultiGzDecoder::new(body)),
            Some(b"deflate") => Box::new(flate2::read::ZlibDecoder::new(body)),
            Some(b"zstd") => Box::new(zstd::Decoder::new(body).map_err(no_scratch)?),
            Some(_) => {
                return Err(Error::data("the server packs it in a way that was not asked for; download it yourself"));
            }
        };
        Ok(decoded)
    }

    pub fn is_timeout(cause: &ureq::Error) -> bool {
        matches!(cause, ureq::Error::Timeout(_))
            || matches!(cause, ureq::Error::Io(io_error) if io_error.kind() == io::ErrorKind::TimedOut)
    }

    pub fn failure(&self, cause: ureq::Error) -> Error {
        let timed_out = format!(
            "timed out: next to nothing came in {} s; try again, or allow more with {PATIENCE_VARIABLE}",
            self.patience.as_secs_f64()
        );
        let error = Error::data(match &cause {
            _ if Self::is_timeout(&cause) => timed_out,
            ureq::Error::TooManyRedirects => format!("more than {MAX_REDIRECTS} redirects; check the address"),
            // These would repeat the address, with any key in it.
            ureq::Error::BadUri(_) | ureq::Error::Protocol(_) => {
                "the server's answer is cut off or malformed, or leads to no http address; check the address".to_owned()
            }
            other => format!("cannot download it ({other}); check the address and the network"),
        });
        // Only these are sure not to hold the address.
        if matches!(cause, ureq::Error::Io(_) | ureq::Error::Timeout(_)) { error.caused_by(cause) } else { error }
    }
}

/// Reports progress, and gives up on a trickle.
struct Watched<'a> {
    body: ureq::BodyReader<'static>,
    progress: &'a Progress,
    patience: Duration,
    /// What has come since the last time that enough had.
    since: Instant,
    bytes: u64,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.body.read(buffer)?;
        self.progress.advance(length as u64);
        self.bytes += length as u64;
        if self.bytes >= LEAST_BYTES {
            (self.since, self.bytes) = (Instant::now(), 0);
        } else if length > 0 && self.since.elapsed() > self.patience {
            return Err(io::ErrorKind::TimedOut.into());
        }
        Ok(length)
    }
}
