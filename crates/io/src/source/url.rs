//! URLs, and naming them without the keys that they may hold.

use std::path::Path;

/// A shorter part of a URL is a version, a format or the like, and no key.
const LEAST_KEY_CHARS: usize = 4;
/// Within a path, only a long run of letters and digits is taken for a key.
const LEAST_PATH_KEY_CHARS: usize = 16;

/// The path, if it is an http or https URL.
pub fn of(path: &Path) -> Option<&str> {
    let has_scheme = |text: &&str| {
        text.split_once("://").is_some_and(|(scheme, _)| ["http", "https"].contains(&&*scheme.to_ascii_lowercase()))
    };
    path.to_str().filter(has_scheme)
}

struct Parts<'a> {
    scheme: &'a str,
    login: &'a str,
    host: &'a str,
    path: &'a str,
    query: &'a str,
}

fn parts(url: &str) -> Parts<'_> {
    let (scheme, rest) = url.split_once("://").unwrap_or(("", url));
    let (address, query) = rest.split_once(['?', '#']).unwrap_or((rest, ""));
    let (authority, path) = address.split_at(address.find('/').unwrap_or(address.len()));
    let (login, host) = authority.rsplit_once('@').unwrap_or(("", authority));
    Parts { scheme, login, host, path, query }
}

/// The scheme and the host.
pub fn server(url: &str) -> String {
    let Parts { scheme, host, .. } = parts(url);
    format!("{scheme}://{host}")
}

/// Without its password, its query and any key in its path.
pub fn name(url: &str) -> String {
    let path = parts(url).path;
    server(url) + &path_keys(path).fold(path.to_owned(), |path, key| path.replace(key, "…"))
}

/// Of the file, in lower case.
pub fn ending(url: &str) -> String {
    Path::new(parts(url).path).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn path_keys(path: &str) -> impl Iterator<Item = &str> {
    let is_key = |word: &&str| {
        word.len() >= LEAST_PATH_KEY_CHARS && word.contains(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase())
    };
    let folders = path.rsplit_once('/').map_or("", |(folders, _)| folders);
    folders.split('/').filter(is_key)
}

/// Whether any part of it may be a key.
pub fn may_hold_key(url: &str) -> bool {
    let Parts { login, path, query, .. } = parts(url);
    !login.is_empty() || !query.is_empty() || path_keys(path).next().is_some()
}

/// The text without whatever may be a key in that URL.
pub fn without_keys_of(url: &str, text: &str) -> String {
    let Parts { login, path, query, .. } = parts(url);
    let values = query.split('&').map(|pair| pair.split_once('=').map_or(pair, |(_, value)| value));
    let keys = values.chain(login.split(':')).chain(path_keys(path)).filter(|key| key.len() >= LEAST_KEY_CHARS);
    keys.fold(text.to_owned(), |text, key| text.replace(key, "…"))
}

/// A reference from the document at `base`, if it leads to an http or https URL.
#[cfg(feature = "http")]
pub fn resolved(base: &str, reference: &str) -> Option<String> {
    let Parts { scheme, login, host, path, .. } = parts(base);
    let server = format!("{scheme}://{login}{}{host}", if login.is_empty() { "" } else { "@" });
    let url = match reference.split('/').next() {
        Some(first) if first.ends_with(':') => reference.to_owned(),
        _ if reference.starts_with("//") => format!("{scheme}:{reference}"),
        _ if reference.starts_with('?') => format!("{server}{path}{reference}"),
        _ => {
            let (own_path, query) = reference.split_at(reference.find(['?', '#']).unwrap_or(reference.len()));
            let folder = path.rsplit_once('/').filter(|_| !own_path.starts_with('/')).map_or("", |(folder, _)| folder);
            let joined = format!("{folder}/{}", own_path.strip_prefix('/').unwrap_or(own_path));
            format!("{server}{}{query}", without_dots(&joined))
        }
    };
    of(Path::new(&url)).map(str::to_owned)
}

/// A path from the root, with its `.` and `..` followed.
#[cfg(feature = "http")]
fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for part in path.split('/').skip(1) {
        match part {
            "." => {}
            ".." => _ = kept.pop(),
            _ => kept.push(part),
        }
    }
    format!("/{}", kept.join("/"))
}
