//! Turns the paths, folders, patterns and URLs that a user gives into a list of files.

use super::bytes::unreadable;
use super::url;
use roundel_core::error::{Error, Result};
use std::path::{Path, PathBuf};

/// A file, and the `name=value` folders on the way to it.
pub type Found = (PathBuf, Vec<(String, String)>);

/// A path is a pattern only if no file has that very name.
pub fn as_pattern(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| !path.exists() && text.contains(['*', '?', '[']))
}

/// As messages name an input.
pub fn name(path: &Path) -> String {
    match url::of(path) {
        Some(address) => url::name(address),
        None if path.as_os_str() == "-" => "standard input".to_owned(),
        None => path.display().to_string(),
    }
}

pub fn find(paths: &[PathBuf]) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    for path in paths {
        if url::of(path).is_some() {
            found.push((path.clone(), Vec::new()));
            continue;
        }
        let before = found.len();
        let listed = match as_pattern(path).and_then(|pattern| glob::glob(pattern).ok()) {
            Some(mut matches) => {
                matches.try_for_each(|entry| visit(&entry.map_err(|e| unreadable(e.into()))?, 1, &mut found))
            }
            None => visit(path, 0, &mut found),
        };
        listed.map_err(|error| error.at(path.display()))?;
        if found.len() == before {
            return Err(Error::data("no data files there; check the folder or pattern").at(path.display()));
        }
    }
    Ok(found)
}

fn visit(path: &Path, depth: usize, found: &mut Vec<Found>) -> Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_companion = [".crc", ".dbf", ".shx", ".prj", ".cpg", ".md"].iter().any(|ending| name.ends_with(ending));
    // Spark and Hive keep their markers and logs under such names.
    if depth > 0 && (name.starts_with(['.', '_']) && !name.contains('=') || is_companion) {
        return Ok(());
    }
    if !path.is_dir() {
        found.push((path.to_owned(), partition(path)));
        return Ok(());
    }
    if depth > 32 {
        return Err(Error::data("folders are nested more than 32 deep; look for a link that loops"));
    }
    if ["_delta_log", ".hoodie"].iter().any(|log| path.join(log).exists()) {
        return Err(Error::data("a Delta or Hudi table also holds outdated parts; export it as plain Parquet"));
    }
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut entries = entries.map_err(unreadable)?;
    entries.sort();
    entries.iter().try_for_each(|entry| visit(entry, depth + 1, found))
}

fn partition(path: &Path) -> Vec<(String, String)> {
    let folders = path.parent().into_iter().flat_map(Path::iter).filter_map(|folder| folder.to_str()?.split_once('='));
    let value = |text: &str| {
        if ["__HIVE_DEFAULT_PARTITION__", "NULL"].contains(&text) { String::new() } else { unescaped(text) }
    };
    folders.map(|(name, text)| (unescaped(name), value(text))).collect()
}

fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or("").as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
