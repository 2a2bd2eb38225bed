//! The `roundel` command, tested as users run it. One binary, so that it is linked once.

mod aggregates;
#[cfg(unix)]
mod animations;
mod apart;
mod architecture;
mod bands;
mod basemap;
mod bench;
mod by_region;
mod cartography;
mod cases;
mod colors;
mod columns;
mod dataset;
mod errors;
mod extremes;
mod file_quirks;
mod formats;
mod frames;
mod gallery;
mod large_inputs;
mod large_tables;
mod layout;
mod library;
mod like_curl;
#[cfg(target_os = "linux")]
mod lost_files;
mod many_files;
mod matrix;
mod misread;
mod periods;
mod picking;
mod place_names;
mod positions;
mod projections;
mod provinces;
mod regions;
mod release;
mod server;
mod sheet_writers;
mod strays;
mod support;
mod svg;
mod systems;
mod text_forms;
mod tile_quirks;
mod tile_servers;
mod tile_writers;
mod tiles;
mod times;
mod urls;
#[cfg(target_os = "linux")]
mod viewer;
mod warnings;
mod writers;
