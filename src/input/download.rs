//! An http or https URL as an input. It is copied to a temporary file, because a map takes more than one pass.

use super::source::{Source, no_scratch, scratch_folder};
use crate::error::{Error, Result};
use crate::progress::Progress;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};
use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};

const MAX_GB: u64 = 16;
const MAX_REDIRECTS: u32 = 10;
/// A server must answer, and then send `LEAST_BYTES` more, within each such time.
const PATIENCE_SECONDS: f64 = 30.0;
const PATIENCE_VARIABLE: &str = "ROUNDEL_HTTP_TIMEOUT";
const LEAST_BYTES: u64 = 1024;

struct Client {
    agent: ureq::Agent,
    patience: Duration,
}

/// A shapefile comes with its companions.
pub fn fetch(url: &str, progress: &Progress) -> Result<Source> {
    let url = escaped(url.split('#').next().unwrap_or(url));
    let uri: Uri =
        url.parse().map_err(|_| Error::data("this is not a well-formed URL; copy it again, and quote it"))?;
    let client = Client::new(&uri)?;
    let ending = Path::new(uri.path()).extension().unwrap_or_default().to_string_lossy();
    // Only a shapefile's ending is kept, since a server may answer with any format under any name.
    let is_shapefile = ending.eq_ignore_ascii_case("shp");
    let source = Source::temporary(scratch_folder()?, if is_shapefile { "table.shp" } else { "table" });
    client.save(&url, &source.path, progress)?.map_err(refusal)?;
    for companion in ["dbf", "prj", "cpg"].into_iter().filter(|_| is_shapefile) {
        let (address, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        let own = if ending == "SHP" { companion.to_uppercase() } else { companion.to_owned() };
        let url = format!("{}{own}{query}", &address[..address.len() - ending.len()]);
        let outcome = client.save(&url, &source.path.with_extension(companion), progress);
        // Cloud storage answers 403 for a file that is not there.
        let outcome = outcome.and_then(|found| {
            found.or_else(|status| if [403, 404].contains(&status) { Ok(()) } else { Err(refusal(status)) })
        });
        outcome.map_err(|error| error.at(format!("its .{companion}")))?;
    }
    Ok(source)
}

/// Browsers show spaces and accents that a request must escape.
fn escaped(url: &str) -> String {
    let spell = |byte: u8| {
        if byte.is_ascii_graphic() && !b"\"<>`".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    url.trim().bytes().map(spell).collect()
}

fn refusal(status: u16) -> Error {
    let reason = ureq::http::StatusCode::from_u16(status).ok().and_then(|own| own.canonical_reason()).unwrap_or("");
    let fix = match status {
        401 | 403 => "if it needs a login, download the file yourself",
        429 | 500.. => "try again later",
        _ => "check the address",
    };
    Error::data(format!("the server answered {status} {reason}; {fix}"))
}

impl Client {
    fn new(uri: &Uri) -> Result<Self> {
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
        let is_local = host == "localhost" || host.parse().is_ok_and(|own: std::net::IpAddr| own.is_loopback());
        let config = ureq::Agent::config_builder()
            .user_agent(concat!("roundel/", env!("CARGO_PKG_VERSION")))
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

    /// The inner error is the status of a refusal.
    fn save(&self, url: &str, path: &Path, progress: &Progress) -> Result<std::result::Result<(), u16>> {
        let response = self.agent.get(url).call().map_err(|cause| self.failure(cause))?;
        // A part of the file, which 206 announces, would pass for the whole.
        if !matches!(response.status().as_u16(), 200 | 203) {
            return Ok(Err(response.status().as_u16()));
        }
        let coding = response.headers().get("content-encoding").map(|own| own.as_bytes().to_ascii_lowercase());
        let declared = response.body().content_length();
        if declared.is_some_and(|bytes| bytes > MAX_GB << 30) {
            return Err(too_large());
        }
        progress.start(declared.unwrap_or(Progress::UNKNOWN));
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
        self.copy(decoded, File::create(path).map_err(no_scratch)?, progress).map(Ok)
    }

    fn copy(&self, mut body: Box<dyn Read + '_>, mut file: File, progress: &Progress) -> Result<()> {
        let (mut buffer, mut total) = (vec![0; 1 << 16], 0);
        loop {
            progress.check()?;
            let length = body.read(&mut buffer).map_err(|cause| match ureq::Error::from(cause) {
                ureq::Error::Io(cause) if cause.kind() != io::ErrorKind::TimedOut => {
                    let bytes = crate::text::counted(total, "byte");
                    Error::data(format!("the download was cut off after {bytes} ({cause}); try again"))
                }
                other => self.failure(other),
            })?;
            if length == 0 {
                return Ok(());
            }
            total += length as u64;
            if total > MAX_GB << 30 {
                return Err(too_large());
            }
            file.write_all(&buffer[..length]).map_err(no_scratch)?;
        }
    }

    fn failure(&self, cause: ureq::Error) -> Error {
        let timed_out = format!(
            "timed out: next to nothing came in {} s; try again, or allow more with {PATIENCE_VARIABLE}",
            self.patience.as_secs_f64()
        );
        Error::data(match cause {
            ureq::Error::Timeout(_) => timed_out,
            ureq::Error::Io(cause) if cause.kind() == io::ErrorKind::TimedOut => timed_out,
            ureq::Error::TooManyRedirects => format!("more than {MAX_REDIRECTS} redirects; check the address"),
            // These would repeat the address, with any key in it.
            ureq::Error::BadUri(_) | ureq::Error::Protocol(_) => {
                "the server's answer is cut off or malformed, or leads to no http address; check the address".to_owned()
            }
            other => format!("cannot download it ({other}); check the address and the network"),
        })
    }
}

fn too_large() -> Error {
    Error::data(format!("it is larger than {MAX_GB} GB; download it yourself"))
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
