//! A made-up town as vector and raster tiles, and archives of them.
//!
//! The sea lies east of 10.02°. A park, a block of buildings, a main road along 50°, and the town's name lie west of it.

use crate::writers::gzipped;
use std::f64::consts::PI;

pub type Id = [u32; 3];

pub const ATTRIBUTION: &str = r#"<a href="https://maps.example/?key=secret">&copy; Testers</a> &amp; <b>friends</b>"#;
pub const MAX_ZOOM: u32 = 13;
/// It lies across several tiles of the last zoom.
pub const VIEW: &str = "--bbox 9.96,49.98,10.06,50.02 --size 900x560 --legend none";

/// The layer and the properties of the sea, the park, the buildings, the road and the town.
pub type Schema = [(&'static str, &'static str, &'static str); 5];
pub const PROTOMAPS: Schema = [
    ("water", "kind", "ocean"),
    ("landuse", "kind", "park"),
    ("buildings", "kind", "building"),
    ("roads", "kind", "major_road"),
    ("places", "kind", "neighbourhood"),
];
pub const OPEN_MAP_TILES: Schema = [
    ("water", "class", "ocean"),
    ("landcover", "class", "grass"),
    ("building", "a", "b"),
    ("transportation", "class", "primary"),
    ("place", "class", "town"),
];
pub const SHORTBREAD: Schema = [
    ("ocean", "a", "b"),
    ("land", "kind", "park"),
    ("buildings", "a", "b"),
    ("streets", "kind", "secondary"),
    ("place_labels", "kind", "town"),
];

pub fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    [bytes, vec![number as u8]].concat()
}

pub fn field(number: u64, bytes: &[u8]) -> Vec<u8> {
    [&varint(number << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
}

/// In tiles of that zoom.
fn place(zoom: u32, [lon, lat]: [f64; 2]) -> [f64; 2] {
    [(lon + 180.0) / 360.0, (1.0 - (PI / 4.0 + lat.to_radians() / 2.0).tan().ln() / PI) / 2.0]
        .map(|unit| unit * f64::from(1 << zoom))
}

pub fn vector_tile([zoom, x, y]: Id, schema: &Schema) -> Vec<u8> {
    let square = |west, south, east, north| vec![[west, north], [east, north], [east, south], [west, south]];
    let shapes = [
        (3, square(10.02, 49.0, 11.0, 51.0)),
        (3, square(9.97, 50.005, 10.0, 50.015)),
        (3, square(10.005, 49.995, 10.01, 49.998)),
        (2, vec![[9.0, 50.0], [10.015, 50.0]]),
        (1, vec![[9.98, 49.99]]),
    ];
    let layer = |(index, (form, points)): (usize, (u8, Vec<[f64; 2]>))| {
        let (name, key, value) = &schema[index];
        let (mut geometry, mut at) = (Vec::new(), [0, 0]);
        for (index, point) in points.iter().enumerate() {
            geometry.extend(match index {
                0 => varint(9),
                1 => varint((points.len() as u64 - 1) << 3 | 2),
                _ => Vec::new(),
            });
            let [across, down] = place(zoom, *point);
            let next = [across - f64::from(x), down - f64::from(y)].map(|share| (4096.0 * share).round() as i64);
            [next[0] - at[0], next[1] - at[1]]
                .iter()
                .for_each(|step| geometry.extend(varint((step << 1 ^ step >> 63) as u64)));
            at = next;
        }
        geometry.extend((form == 3).then_some(15));
        let feature = [field(2, &[0, 0, 1, 1]), vec![24, form], field(4, &geometry)].concat();
        let keys = [key.as_bytes(), b"name"].map(|key| field(3, key)).concat();
        let values = [value.as_bytes(), b"Testville"].map(|value| field(4, &field(1, value))).concat();
        field(3, &[vec![120, 2], field(1, name.as_bytes()), field(2, &feature), keys, values].concat())
    };
    shapes.into_iter().enumerate().flat_map(layer).collect()
}

/// Red north of the equator and blue south of it, with green east of Greenwich.
pub fn raster_tile([zoom, x, y]: Id) -> Vec<u8> {
    let color = |pixel: u32| {
        let [is_east, is_south] = [x * 256 + pixel % 256, y * 256 + pixel / 256].map(|along| along >= 128 << zoom);
        [!is_south, is_east, is_south].map(|is_on| 255 * u8::from(is_on))
    };
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 256, 256);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header().unwrap().write_image_data(&(0..256 * 256).flat_map(color).collect::<Vec<_>>()).unwrap();
    file
}

/// Those around the town, at each zoom.
pub fn town_tiles(schema: &Schema) -> Vec<(Id, Vec<u8>)> {
    let mut tiles = Vec::new();
    for zoom in 0..=MAX_ZOOM {
        let [[west, north], [east, south]] =
            [[9.9, 50.05], [10.1, 49.95]].map(|corner| place(zoom, corner).map(|at| at as u32));
        for id in (west..=east).flat_map(|x| (north..=south).map(move |y| [zoom, x, y])) {
            tiles.push((id, gzipped(&vector_tile(id, schema))));
        }
    }
    tiles
}

/// By walking the curve back from a number, which is not how roundel does it.
fn hilbert_number([zoom, x, y]: Id) -> u64 {
    let cell = |mut number: u64, zoom: u32| {
        let (mut x, mut y) = (0, 0);
        for side in (0..zoom).map(|level| 1u32 << level) {
            let right = (number / 2 % 2) as u32;
            let down = (number % 2) as u32 ^ right;
            if down == 0 {
                (x, y) = if right == 1 { (side - 1 - y, side - 1 - x) } else { (y, x) };
            }
            (x, y, number) = (x + side * right, y + side * down, number / 4);
        }
        [x, y]
    };
    let child = |parent: u64, level: u32| {
        (4 * parent..4 * parent + 4)
            .find(|number| cell(*number, level) == [x >> (zoom - level), y >> (zoom - level)])
            .unwrap()
    };
    (0..zoom).map(|level| 4u64.pow(level)).sum::<u64>() + (1..=zoom).fold(0, child)
}

/// Each entry is a tile's number, its run, its length and its offset.
pub fn directory(entries: &[[u64; 4]]) -> Vec<u8> {
    let steps = (0..entries.len()).map(|at| entries[at][0] - at.checked_sub(1).map_or(0, |before| entries[before][0]));
    let columns = (1..4).flat_map(|column| entries.iter().map(move |entry| entry[column] + u64::from(column == 3)));
    [entries.len() as u64].into_iter().chain(steps).chain(columns).flat_map(varint).collect()
}

pub fn archive(root: &[u8], leaves: &[u8], data: &[u8], max_zoom: u32) -> Vec<u8> {
    let metadata = serde_json::json!({"attribution": ATTRIBUTION}).to_string();
    // The padding puts the rest beyond what a first request fetches.
    let sections = [root, metadata.as_bytes(), &[0; 20_000], leaves, data];
    let (mut header, mut offset) = (b"PMTiles\x03".to_vec(), 127);
    for (index, section) in sections.iter().enumerate() {
        header.extend([offset, section.len() as u64].into_iter().filter(|_| index != 2).flat_map(u64::to_le_bytes));
        offset += section.len() as u64;
    }
    header.resize(96, 0);
    header.extend([1, 1, 1, 0, 0, max_zoom as u8]);
    header.resize(127, 0);
    [header, sections.concat()].concat()
}

/// With a leaf directory for every five tiles.
pub fn pmtiles(tiles: &[(Id, Vec<u8>)]) -> Vec<u8> {
    let mut numbered: Vec<(u64, &[u8])> = tiles.iter().map(|(id, bytes)| (hilbert_number(*id), &bytes[..])).collect();
    numbered.sort();
    let (mut root, mut leaves, mut data) = (Vec::new(), Vec::new(), Vec::new());
    for some in numbered.chunks(5) {
        let entry = |(number, bytes): &(u64, &[u8])| {
            data.extend(*bytes);
            [*number, 1, bytes.len() as u64, (data.len() - bytes.len()) as u64]
        };
        let leaf = directory(&some.iter().map(entry).collect::<Vec<_>>());
        root.push([some[0].0, 0, leaf.len() as u64, leaves.len() as u64]);
        leaves.extend(leaf);
    }
    archive(&directory(&root), &leaves, &data, tiles.iter().map(|(id, _)| id[0]).max().unwrap())
}

pub fn write_mbtiles(path: &std::path::Path, tiles: &[(Id, Vec<u8>)]) {
    let database = rusqlite::Connection::open(path).unwrap();
    let tables = "BEGIN; CREATE TABLE metadata (name, value); CREATE TABLE stored (z, x, y, data); \
        CREATE VIEW tiles AS SELECT z zoom_level, x tile_column, y tile_row, data tile_data FROM stored";
    database.execute_batch(tables).unwrap();
    database.execute("INSERT INTO metadata VALUES ('attribution', ?)", [ATTRIBUTION]).unwrap();
    for ([zoom, x, y], bytes) in tiles {
        database.execute("INSERT INTO stored VALUES (?, ?, ?, ?)", (zoom, x, (1 << zoom) - 1 - y, bytes)).unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
}
