//! Base maps from archives of vector and raster tiles.

use crate::support::*;
use crate::tile_writers::*;
use crate::writers::gzipped;

/// In the sea, the park, the buildings, on the road, and on open ground.
const SPOTS: &str = "lon,lat,v\n10.04,50.01,5\n9.99,50.01,4\n10.007,49.997,3\n9.99,50,2\n10.0,49.985,1\n";
const UNSEEN: &str = "a.csv --value v --opacity 0 --max-radius 1";

pub fn town() -> Folder {
    let folder = Folder::with(SPOTS);
    folder.write("t.pmtiles", pmtiles(&town_tiles(&OPEN_MAP_TILES)));
    folder
}

fn colors_at_rows(folder: &Folder, options: &str) -> Vec<[u8; 4]> {
    let (symbols, picture) = (folder.run(&format!("symbols {options}")).symbols(), folder.render(options));
    symbols.iter().map(|symbol| picture.at(symbol.number("px") as usize, symbol.number("py") as usize)).collect()
}

#[test]
fn each_schema_and_each_archive_gives_one_picture() {
    let folder = town();
    let expected = folder.render(&format!("{UNSEEN} {VIEW} --basemap t.pmtiles"));
    for (index, schema) in [PROTOMAPS, SHORTBREAD].iter().enumerate() {
        folder.write("other.pmtiles", pmtiles(&town_tiles(schema)));
        write_mbtiles(&folder.path(&format!("{index}.mbtiles")), &town_tiles(schema));
        for file in ["other.pmtiles".to_owned(), format!("{index}.mbtiles")] {
            assert!(folder.render(&format!("{UNSEEN} {VIEW} --basemap {file}")) == expected, "{file}");
        }
    }
    assert!(
        folder.render(&format!("{UNSEEN} {VIEW} --basemap t.pmtiles --backend cpu")).differing(&expected, 8) < 0.001
    );
}

#[test]
fn water_parks_buildings_and_roads_lie_where_they_should_in_any_projection_and_theme() {
    let folder = town();
    for options in ["", "--theme dark", "--projection local", "--projection EPSG:25832"] {
        let view = "--bbox 9.975,49.982,10.045,50.014 --size 2000x1400 --legend none";
        let [sea, park, building, road, ground] =
            colors_at_rows(&folder, &format!("{UNSEEN} {view} --basemap t.pmtiles {options}"))[..]
        else {
            panic!()
        };
        assert!(sea[2] > sea[0] + 8 && park[1] > park[0].max(park[2]), "{options}: {sea:?} {park:?}");
        assert!(building != ground && road[0] > ground[0] + 10, "{options}: {building:?} {road:?} {ground:?}");
    }
}

#[test]
fn tiles_join_without_a_seam_and_stay_sharp_beyond_their_last_zoom() {
    let folder = town();
    let sea =
        folder.render(&format!("{UNSEEN} {VIEW} --basemap t.pmtiles --pixel-ratio 1.37")).cropped([780, 0, 440, 680]);
    assert!(sea.pixels.iter().all(|pixel| *pixel == sea.pixels[0]));
    let shore = folder.render(&format!(
        "{UNSEEN} --bbox 10.0195,50.0,10.0205,50.0004 --size 600x400 --legend none --basemap t.pmtiles"
    ));
    let row: Vec<[u8; 4]> = (0..600).map(|x| shore.at(x, 100)).collect();
    assert!(row[0] != row[599] && row.iter().filter(|pixel| ![row[0], row[599]].contains(pixel)).count() <= 1);
}

#[test]
fn vector_files_hold_the_tiles_as_vectors_with_their_names_and_plain_attribution() {
    let folder = town();
    let options = format!("a.csv --value v {VIEW} --basemap t.pmtiles");
    let svg = folder.svg(&options);
    assert!(svg.tags("base-map", "path").len() >= 4 && !svg.0.contains("<image") && !svg.0.contains("secret"));
    assert_eq!([svg.texts("credit"), svg.texts("place-names")], [["© Testers &amp; friends"], ["Testville"]]);
    assert!(folder.svg(&format!("{options} --place-names 0")).texts("place-names").is_empty());
    assert!(folder.svg("a.csv --basemap t.pmtiles --size 190x120").texts("credit").concat().contains("Testers"));
    assert_alike_in_vector_files(&folder, &options);
    assert!(!folder.shell("pdfimages -list out.pdf").ok().stdout.contains("image"));
}

fn assert_alike_in_vector_files(folder: &Folder, options: &str) {
    let png = folder.render(options);
    ["svg", "pdf"].iter().for_each(|ending| _ = folder.run(&format!("render {options} -o out.{ending}")).ok());
    folder.shell("rsvg-convert out.svg -o svg.png && pdftocairo -r 96 -png -singlefile out.pdf pdf").ok();
    for name in ["svg.png", "pdf.png"] {
        let differing = Picture::open(&folder.path(name)).differing(&png, 12);
        assert!(differing < 0.015, "{name}: {differing}");
    }
}

#[test]
fn raster_tiles_are_warped_to_the_projection() {
    let folder = Folder::with("lon,lat,v\n-3,3,4\n3,3,3\n-170,-60,2\n170,-60,1\n");
    let ids = (0..2).flat_map(|zoom| (0..1 << (2 * zoom)).map(move |at| [zoom, at % 2, at / 2]));
    folder.write("r.pmtiles", pmtiles(&ids.map(|id| (id, raster_tile(id))).collect::<Vec<_>>()));
    for projection in ["mercator", "equal-earth", "robinson"] {
        let options = format!(
            "{UNSEEN} --basemap r.pmtiles --raster-opacity 1 --bbox -180,-80,180,80 --size 800x600 --legend none --projection {projection}"
        );
        assert_eq!(
            colors_at_rows(&folder, &options),
            [[255, 0, 0, 255], [255, 255, 0, 255], [0, 0, 255, 255], [0, 255, 255, 255]]
        );
        if projection == "equal-earth" {
            assert_eq!(folder.render(&options).at(5, 110), [255; 4]);
            assert_alike_in_vector_files(&folder, &options);
        }
    }
    let muted = colors_at_rows(&folder, &format!("{UNSEEN} --basemap r.pmtiles --legend none"));
    assert!(muted[2][0] > 150 && muted[2][2] > muted[2][0] + 40, "{muted:?}");
}

#[test]
fn a_tile_that_is_left_out_is_empty_ground() {
    let folder = town();
    let ground = colors_at_rows(&folder, &format!("{UNSEEN} {VIEW} --basemap t.pmtiles"))[4];
    let elsewhere = "a.csv --bbox 20,20,20.1,20.1 --basemap t.pmtiles";
    assert_eq!(folder.render(elsewhere).at(800, 100), ground);
    folder.drawn(elsewhere).1.says(&["has no tiles in this view"]);
}

#[test]
fn damaged_and_oversized_archives_and_tiles_are_refused() {
    let (folder, sound) = (town(), pmtiles(&town_tiles(&OPEN_MAP_TILES)));
    let everywhere = |tile: &[u8]| archive(&directory(&[[0, 1 << 40, tile.len() as u64, 0]]), &[], tile, 0);
    let circle = directory(&[[0, 0, 5, 0]]);
    let mut huge_picture = Vec::new();
    png::Encoder::new(&mut huge_picture, 60_000, 60_000).write_header().unwrap();
    let cases = [
        (sound[..60].to_vec(), "ends too early"),
        (sound[..sound.len() * 9 / 10].to_vec(), "ends too early"),
        (b"name,lon,lat".to_vec(), "no PMTiles archive"),
        ([b"PMTiles\x02", &sound[8..]].concat(), "version 3"),
        (archive(&varint(1 << 50), &[], &[], 0), "a directory is garbled"),
        (archive(&circle, &circle, &[], 0), "in a circle"),
        (archive(&directory(&[[0, 1, 1 << 40, 0]]), &[], &[], 0), "larger than the limit of 16 MB"),
        (everywhere(&zstd::encode_all(&vec![0; 17 << 20][..], 1).unwrap()), "tile 0/0/0: it is larger than the limit"),
        (everywhere(&gzipped(&vector_tile([0; 3], &PROTOMAPS))[..90]), "tile 0/0/0: it is damaged"),
        (everywhere(&vector_tile([0; 3], &PROTOMAPS)[..90]), "tile 0/0/0: it is damaged"),
        (everywhere(&raster_tile([0; 3])[..200]), "its picture is damaged"),
        (everywhere(&huge_picture), "at most 2,048 pixels"),
        (
            everywhere(&vector_tile([0; 3], &[("wards", "a", "b"); 5])),
            "not of the Protomaps, OpenMapTiles or Shortbread",
        ),
    ];
    for (bytes, cause) in cases {
        folder.write("bad.pmtiles", bytes);
        folder
            .run(&format!("render a.csv {VIEW} --basemap bad.pmtiles -o bad.svg"))
            .fails(1, &["--basemap bad.pmtiles", cause]);
        assert!(!folder.path("bad.svg").exists());
    }
    folder.write("bad.mbtiles", "name,lon,lat".repeat(100));
    folder.run("render a.csv --basemap bad.mbtiles -o bad.svg").fails(1, &["bad.mbtiles", "is not MBTiles"]);
    let endless = "CREATE TABLE metadata (name, value); CREATE VIEW tiles AS WITH RECURSIVE n(i) AS \
        (SELECT 0 UNION ALL SELECT i + 1 FROM n) SELECT i zoom_level, 0 tile_column, 0 tile_row, x'00' tile_data FROM n";
    rusqlite::Connection::open(folder.path("endless.mbtiles")).unwrap().execute_batch(endless).unwrap();
    folder.run("render a.csv --basemap endless.mbtiles -o bad.svg").fails(1, &["endless.mbtiles", "damaged"]);
}

#[test]
fn a_glide_uploads_no_more_with_tiles() {
    let folder = town();
    let [without, with] = ["", "--basemap t.pmtiles"].map(|basemap| {
        let printed = folder.run(&format!("bench a.csv --backend null --json --size 640x400 {basemap}")).ok().stdout;
        serde_json::from_str::<serde_json::Value>(&printed).unwrap()["glide_upload_bytes"]["median"].as_f64().unwrap()
    });
    assert!(with <= without, "{with} {without}");
}

#[test]
fn the_sea_goes_on_beyond_the_bounds_of_an_extract() {
    let (folder, mut extract) = (town(), pmtiles(&town_tiles(&OPEN_MAP_TILES)));
    let options = format!("{UNSEEN} {VIEW} --basemap t.pmtiles");
    let sea = colors_at_rows(&folder, &options)[0];
    // Tiles of zoom 8 and more all have an edge at 9.84375°.
    for east in [9.98, 9.84] {
        let bounds = [east - 0.01, 49.99, east, 50.0].map(|degrees: f64| ((degrees * 1e7) as i32).to_le_bytes());
        extract[102..118].copy_from_slice(bounds.as_flattened());
        folder.write("t.pmtiles", &extract);
        assert_eq!(colors_at_rows(&folder, &options)[0], sea, "{east}");
    }
}
