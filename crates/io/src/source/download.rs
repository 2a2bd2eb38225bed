//! An http or https URL as an input. It is copied to a temporary file, because a map takes more than one pass.

use super::bytes::{Source, no_scratch, scratch_folder};
use super::http::{Client, escaped, refusal};
use roundel_core::error::{Error, Result};
use roundel_core::progress::Progress;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

const MAX_GB: u64 = 16;

/// A shapefile comes with its companions.
pub fn fetch(url: &str, progress: &Progress) -> Result<Source> {
    let url = escaped(url.split('#').next().unwrap_or(url));
    let client = Client::new(&url)?;
    let (address, query) = url.split_at(url.find('?').unwrap_or(url.len()));
    let ending = Path::new(address).extension().unwrap_or_default().to_string_lossy();
    // Only a shapefile's ending is kept, since a server may answer with any format under any name.
    let is_shapefile = ending.eq_ignore_ascii_case("shp");
    let source = Source::temporary(scratch_folder()?, if is_shapefile { "table.shp" } else { "table" });
    client.save(&url, &source.path, progress)?.map_err(refusal)?;
    for companion in ["dbf", "prj", "cpg"].into_iter().filter(|_| is_shapefile) {
        let spelled = if ending == "SHP" { companion.to_uppercase() } else { companion.to_owned() };
        let url = format!("{}{spelled}{query}", &address[..address.len() - ending.len()]);
        let outcome = client.save(&url, &source.path.with_extension(companion), progress);
        // Cloud storage answers 403 for a file that is not there.
        let outcome = outcome.and_then(|found| {
            found.or_else(|status| if [403, 404].contains(&status) { Ok(()) } else { Err(refusal(status)) })
        });
        outcome.map_err(|error| error.at(format!("its .{companion}")))?;
    }
    Ok(source)
}

impl Client {
    /// The inner error is the status of a refusal.
    fn save(&self, url: &str, path: &Path, progress: &Progress) -> Result<std::result::Result<(), u16>> {
        let response = self.get(url, &[]).map_err(|cause| self.failure(cause))?;
        // A part of the file, which 206 announces, would pass for the whole.
        if !matches!(response.status().as_u16(), 200 | 203) {
            return Ok(Err(response.status().as_u16()));
        }
        let declared = response.body().content_length();
        if declared.is_some_and(|bytes| bytes > MAX_GB << 30) {
            return Err(too_large());
        }
        progress.start(declared.unwrap_or(Progress::UNKNOWN));
        self.copy(self.decoded(response, progress)?, File::create(path).map_err(no_scratch)?, progress).map(Ok)
    }

    fn copy(&self, mut body: Box<dyn Read + '_>, mut file: File, progress: &Progress) -> Result<()> {
        let (mut buffer, mut total) = (vec![0; 1 << 16], 0);
        loop {
            progress.check()?;
            let length = body.read(&mut buffer).map_err(|cause| match ureq::Error::from(cause) {
                ureq::Error::Io(cause) if cause.kind() != io::ErrorKind::TimedOut => {
                    let bytes = roundel_core::text::counted(total, "byte");
                    Error::data(format!("the download was cut off after {bytes} ({cause}); try again")).caused_by(cause)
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
}

fn too_large() -> Error {
    Error::data(format!("it is larger than {MAX_GB} GB; download it yourself"))
}
