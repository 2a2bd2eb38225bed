//! The files and URLs that a map file names.

use roundel_core::error::{Error, Result};
use roundel_core::text::quoted;
use roundel_io::places::region_sets;
use roundel_io::source::url;
use roundel_io::typefaces::is_font_file;
use std::path::{Path, PathBuf};

/// A map file reads no other variable, so one from a stranger cannot make a secret of ours part of its URL.
pub const VARIABLE_PREFIX: &str = "$ROUNDEL_URL_";

pub fn is_map_file(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
}

/// Whether that option's text is a path or a URL.
pub fn names_file(option: &str, text: &str) -> bool {
    match option {
        "input" | "style" => true,
        "basemap" => !["auto", "none", "streets"].contains(&text),
        "regions" | "by-region" => region_sets::named(text).is_none(),
        "font" => is_font_file(text),
        _ => false,
    }
}

/// What a map file in that folder means by a path.
pub fn resolved(text: &str, folder: &Path) -> Result<PathBuf> {
    if text.starts_with(VARIABLE_PREFIX) {
        let address = std::env::var_os(&text[1..]).map(PathBuf::from).filter(|address| url::of(address).is_some());
        return address
            .ok_or_else(|| Error::usage(format!("set the variable {} to the URL, with its key", quoted(&text[1..]))));
    } else if text == "-" || text.is_empty() {
        return Err(Error::usage(format!("{} is no path; name a file", quoted(text))));
    }
    Ok(if url::of(text.as_ref()).is_some() { text.into() } else { folder.join(text) })
}
