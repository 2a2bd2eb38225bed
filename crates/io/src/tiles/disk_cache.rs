//! Servers' replies on disk, within a bound. Any entry that cannot be read or written is simply done without.
//!
//! An address may have a key in it, and so may a TileJSON. So a file is named by a hash of what was asked for, and is
//! sealed with another.

use crate::source::temporary::Temporary;
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use ring::digest::{SHA256, digest};
use ring::rand::SystemRandom;
use serde_json::{Value, json};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::SystemTime;

const DEFAULT_MB: f64 = 256.0;
/// A file takes at least this much of the disk.
const BLOCK_BYTES: u64 = 4096;
const ENDING: &str = "reply";

#[derive(Clone, Default)]
pub struct Entry {
    /// In seconds since 1970. After that the server is asked whether it has changed.
    pub fresh_until: i64,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
    /// The length of the whole, if the body is a range of it.
    pub total: Option<u64>,
    pub status: u16,
    pub body: Vec<u8>,
}

pub struct DiskCache {
    folder: PathBuf,
    max_bytes: u64,
    /// How much more may be written before the folder is measured again.
    room: Mutex<u64>,
}

impl DiskCache {
    /// `None` if it is turned off, or the user has no folder for caches.
    pub fn new() -> Option<Self> {
        let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let usual = || {
            variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")).or(variable("HOME").map(|home| home.join(in_home)))
        };
        let folder = variable("ROUNDEL_CACHE_DIR").or_else(|| Some(usual()?.join("roundel")))?.join("tiles");
        let megabytes = std::env::var("ROUNDEL_CACHE_MB").ok().and_then(|text| text.parse().ok()).unwrap_or(DEFAULT_MB);
        let max_bytes = (megabytes * f64::from(1 << 20)) as u64;
        (max_bytes > 0).then_some(Self { folder, max_bytes, room: Mutex::new(0) })
    }

    fn path(&self, request: &str) -> PathBuf {
        let name: String =
            digest(&SHA256, request.as_bytes()).as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
        self.folder.join(name).with_extension(ENDING)
    }

    /// A file holds a line of JSON and the body.
    pub fn get(&self, request: &str) -> Option<Entry> {
        let path = self.path(request);
        let mut bytes = std::fs::read(&path).ok()?;
        let rest = unsealed(request, &mut bytes)?;
        let (line, body) = rest.split_at(memchr::memchr(b'\n', rest)? + 1);
        let facts: Value = serde_json::from_slice(line).ok()?;
        // What was used last is dropped last.
        std::fs::File::options().append(true).open(&path).and_then(|file| file.set_modified(SystemTime::now())).ok();
        let text = |key: &str| facts[key].as_str().map(str::to_owned);
        Some(Entry {
            fresh_until: facts["fresh_until"].as_i64()?,
            etag: text("etag"),
            last_modified: text("last_modified"),
            total: facts["total"].as_u64(),
            status: facts["status"].as_u64()? as u16,
            body: body.to_vec(),
        })
    }

    pub fn put(&self, request: &str, entry: &Entry) {
        let Entry { fresh_until, etag, last_modified, total, status, body } = entry;
        let facts = json!({
            "fresh_until": fresh_until, "etag": etag, "last_modified": last_modified, "total": total, "status": status,
        });
        let Some(bytes) = sealed(request, [format!("{facts}\n").as_bytes(), body].concat()) else { return };
        let write = || {
            std::fs::create_dir_all(&self.folder)?;
            let (draft, mut file) = Temporary::make_in(&self.folder, |path| std::fs::File::create_new(path))?;
            file.write_all(&bytes)?;
            std::fs::rename(draft.path(), self.path(request))
        };
        write().ok();
        let taken = (bytes.len() as u64).next_multiple_of(BLOCK_BYTES);
        let mut room = self.room.lock().expect("no holder panics");
        *room = room.checked_sub(taken).unwrap_or_else(|| self.trim());
    }

    pub fn remove(&self, request: &str) {
        std::fs::remove_file(self.path(request)).ok();
    }

    /// Drops the oldest entries until a tenth of the bound is free, and gives the room that is left.
    fn trim(&self) -> u64 {
        let entry = |entry: std::fs::DirEntry| {
            let metadata =
                entry.metadata().ok().filter(|_| entry.path().extension().is_some_and(|ending| ending == ENDING))?;
            Some((metadata.modified().ok()?, metadata.len().next_multiple_of(BLOCK_BYTES), entry.path()))
        };
        let mut entries: Vec<_> = self.folder.read_dir().into_iter().flatten().flatten().filter_map(entry).collect();
        entries.sort();
        let mut total: u64 = entries.iter().map(|(_, bytes, _)| bytes).sum();
        for (_, bytes, path) in entries {
            if total <= self.max_bytes / 10 * 9 {
                break;
            }
            // Another run may have dropped it since the folder was listed.
            let is_gone = match std::fs::remove_file(path) {
                Ok(()) => true,
                Err(error) => error.kind() == ErrorKind::NotFound,
            };
            if is_gone {
                total -= bytes;
            }
        }
        self.max_bytes.saturating_sub(total)
    }
}

fn key(request: &str) -> Option<LessSafeKey> {
    let hash = digest(&SHA256, format!("key of {request}").as_bytes());
    UnboundKey::new(&CHACHA20_POLY1305, hash.as_ref()).ok().map(LessSafeKey::new)
}

/// With its nonce in front.
fn sealed(request: &str, mut bytes: Vec<u8>) -> Option<Vec<u8>> {
    let nonce: [u8; NONCE_LEN] = ring::rand::generate(&SystemRandom::new()).ok()?.expose();
    key(request)?.seal_in_place_append_tag(Nonce::assume_unique_for_key(nonce), Aad::empty(), &mut bytes).ok()?;
    Some([&nonce[..], &bytes].concat())
}

/// `None` if it is damaged.
fn unsealed<'a>(request: &str, bytes: &'a mut [u8]) -> Option<&'a [u8]> {
    let (nonce, rest) = bytes.split_first_chunk_mut()?;
    Some(key(request)?.open_in_place(Nonce::assume_unique_for_key(*nonce), Aad::empty(), rest).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    const BLOCKS: usize = 40;

    /// How many entries of one block are left after eight threads have written through these many caches of one folder.
    fn left_after_writing_at_once(caches: usize) -> usize {
        let folder = tempfile::tempdir().unwrap();
        let cache = |_| DiskCache {
            folder: folder.path().to_owned(),
            max_bytes: BLOCKS as u64 * BLOCK_BYTES,
            room: Default::default(),
        };
        let earlier = cache(0);
        (0..BLOCKS * 3).for_each(|tile| std::fs::write(earlier.path(&format!("old {tile}")), "a reply").unwrap());

        let caches: Vec<DiskCache> = (0..caches).map(cache).collect();
        let start = std::sync::Barrier::new(8);
        std::thread::scope(|scope| {
            for thread in 0..8 {
                let (cache, start) = (&caches[thread % caches.len()], &start);
                scope.spawn(move || {
                    start.wait();
                    cache.put(&format!("new {thread}"), &Entry::default());
                });
            }
        });
        folder.path().read_dir().unwrap().count()
    }

    #[test]
    fn threads_that_write_at_once_keep_the_cache_full_and_within_its_bound() {
        for _ in 0..20 {
            let left = left_after_writing_at_once(1);
            assert!((BLOCKS * 9 / 10..=BLOCKS).contains(&left), "{left}");
        }
    }

    #[test]
    fn runs_that_trim_one_folder_at_once_do_not_empty_it() {
        for _ in 0..20 {
            let left = left_after_writing_at_once(8);
            assert!((BLOCKS / 2..=BLOCKS + 8).contains(&left), "{left}");
        }
    }
}
