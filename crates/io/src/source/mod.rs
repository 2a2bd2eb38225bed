//! Gets at bytes: files, folders, URLs, archives, and their encodings.

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
mod archive;
mod bytes;
mod charset;
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
mod choose;
mod damage;
#[cfg(feature = "http")]
mod download;
mod free_memory;
#[cfg(feature = "http")]
mod http;
pub mod parts;
mod pieces;
#[cfg(feature = "http")]
mod proxy;
#[cfg(feature = "http")]
mod route;
pub mod temporary;
pub mod url;
#[cfg(feature = "http")]
mod whole_urls;

#[cfg(any(feature = "gis", feature = "spreadsheets"))]
pub use archive::Archive;
pub use bytes::{HEAD_BYTES, Source, read_more, unreadable};
pub use charset::Charset;
#[cfg(any(feature = "gis", feature = "spreadsheets"))]
pub use choose::choose;
pub use damage::damaged;
#[cfg(any(feature = "parquet", feature = "spreadsheets", feature = "gis"))]
pub use damage::guarded;
#[cfg(feature = "http")]
pub use download::fetch;
pub use free_memory::free_bytes;
#[cfg(feature = "http")]
pub use http::{Client, refusal};
pub use pieces::Pieces;
#[cfg(feature = "http")]
pub use route::Response;
