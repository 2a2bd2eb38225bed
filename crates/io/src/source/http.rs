//! The HTTP client of downloads and tiles. None of its errors repeats an address, which may hold a key.

use super::bytes::no_scratch;
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, Instant};
use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};

pub type Response = ureq::http::Response<ureq::Body>;

const MAX_REDIRECTS: u32 = 10;
/// A server must answer, and then send `LEAST_BYTES` more, within each such time.
const PATIENCE_SECONDS: f64 = 30.0;
const PATIENCE_VARIABLE: &str = "ROUNDEL_HTTP_TIMEOUT";
const LEAST_BYTES: u64 = 1024;

pub struct Client {
    pub agent: ureq::Agent,
    patience: Duration,
}

/// Browsers show spaces and accents that a request must escape.
pub fn escaped(url: &str) -> String {
    let spell = |byte: u8| {
        if byte.is_ascii_graphic() && !b"\"<>`".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    url.trim().bytes().map(spell).collect()
}

pub fn refusal(status: u16) -> Error {
    let reason = ureq::http::StatusCode::from_u16(status).ok().and_then(|code| code.canonical_reason()).unwrap_or("");
    let fix = match status {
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
        #[allow(
            deprecated,
            reason = "it lacks post-quantum key exchange, but the other provider takes minutes to build"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls =
            TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(RootCerts::PlatformVerifier);
        let host = uri.host().unwrap_or("").trim_matches(['[', ']']);
        let is_local = host == "localhost" || host.parse().is_ok_and(|address: std::net::IpAddr| address.is_loopback());
        let config = ureq::Agent::config_builder()
            .user_agent(concat!("roundel/", env!("CARGO_PKG_VERSION"), " (proportional symbol maps)"))
            .accept_encoding("gzip, zstd")
            .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
            .tls_config(tls.build())
            .max_redirects(MAX_REDIRECTS)
            .http_status_as_error(false)
            .timeout_resolve(Some(patience))
            .timeout_connect(Some(patience))
            .timeout_recv_response(Some(patience))
            .timeout_per_read(Some(patience));
        Ok(Self { agent: config.build().new_agent(), patience })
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
