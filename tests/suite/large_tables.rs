//! The default look of a table of more than 20,000 rows.

use crate::support::*;
use crate::writers::{doubles, parquet};
use arrow_array::RecordBatch;
use parquet::file::properties::WriterProperties;
use roundel::{Dataset, Input, Map, Settings};
use std::f64::consts::{PI, TAU};

/// Longitude, latitude and value. Towns of sizes by Zipf's law, whose density falls off by Clark's, with the largest at
/// 5,50; and a tenth of the rows in the open country.
fn country(count: usize) -> Vec<[f64; 3]> {
    let mut rng = fastrand::Rng::with_seed(60);
    let mut towns = vec![[5.0, 50.0]];
    towns.extend((0..400).map(|_| [12.0 * rng.f64(), 47.0 + 6.0 * rng.f64()]));
    let row = |index: usize| {
        let value = (2.0 * rng.f64()).exp();
        if index.is_multiple_of(10) {
            return [12.0 * rng.f64(), 47.0 + 6.0 * rng.f64(), value];
        }
        let rank = 401f64.powf(rng.f64());
        let ([x, y], angle) = (towns[rank as usize - 1], TAU * rng.f64());
        let away = -((1.0 - rng.f64()) * (1.0 - rng.f64())).ln() * 0.05 / rank.floor().sqrt();
        [x + 1.5 * away * angle.cos(), y + away * angle.sin(), value]
    };
    (0..count).map(row).collect()
}

fn input(rows: &[[f64; 3]]) -> Input {
    let column = |index: usize| rows.iter().map(|row| row[index]).collect::<Vec<_>>();
    Input::points(&column(0), &column(1)).with_numbers("v", &column(2))
}

fn settings(options: &str) -> Settings {
    let mut settings = Settings::default();
    for option in format!("value=v bare=true {options}").split_whitespace() {
        let (name, text) = option.split_once('=').unwrap();
        settings.set(name, text).unwrap();
    }
    settings
}

/// The ink over the true area, and the share of the value in symbols of 1.5 px or more.
fn honesty(map: &Map) -> [f64; 2] {
    let symbols = map.symbols();
    let total: f64 = symbols.iter().map(|symbol| symbol.value).sum();
    let ink: f64 = map.image().unwrap().rgba.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum();
    let readable: f64 = symbols.iter().filter(|symbol| symbol.radius >= 1.5).map(|symbol| symbol.value).sum();
    [ink / (PI * map.max_radius().powi(2) * total / map.max_value()), readable / total]
}

fn look(map: &Map) -> [f64; 3] {
    [map.gap(), map.min_radius(), map.max_radius()]
}

#[test]
fn the_default_picture_has_its_true_ink_in_circles_that_can_be_compared() {
    let mut rng = fastrand::Rng::with_seed(61);
    let country = country(300_000);
    let city: Vec<_> = country.iter().copied().filter(|[x, y, _]| (x - 5.0).hypot(y - 50.0) < 0.4).collect();
    let even: Vec<_> = (0..100_000).map(|_| [16.0 * rng.f64(), 9.0 * rng.f64(), 1.0]).collect();
    let views = ["", "size=800x900", "bbox=3,49,7,51", "bbox=4.4,49.75,5.6,50.25"];
    for (rows, views) in [(&country, &views[..]), (&city, &views[..1]), (&even, &views[..1])] {
        let dataset = Dataset::load(&input(rows), &settings("")).unwrap();
        for view in views {
            let map = dataset.map(&settings(&format!("background=transparent {view}"))).unwrap();
            let [ink, readable] = honesty(&map);
            assert!((0.9..=1.1).contains(&ink) && readable >= 0.65, "{} {view}: {ink} {readable}", rows.len());
            let mut symbols = map.symbols();
            symbols.sort_by(|a, b| (a.px - a.radius).total_cmp(&(b.px - b.radius)));
            for (index, a) in symbols.iter().enumerate() {
                let mut near = symbols[index + 1..].iter().take_while(|b| b.px - b.radius < a.px + a.radius);
                assert!(near.all(|b| (a.px - b.px).hypot(a.py - b.py) >= a.radius + b.radius));
            }
            assert!(symbols.len() > 1000, "{view}: {}", symbols.len());
        }
    }
    let small_look = settings("background=transparent gap=0.8 min-radius=0.6 max-radius=32");
    assert!(honesty(&Map::new(&input(&country), &small_look).unwrap())[0] > 1.1);
}

#[test]
fn the_look_follows_the_zoom_smoothly_and_never_the_pan_or_the_order_of_rows() {
    let mut rows = country(60_000);
    let dataset = Dataset::load(&input(&rows), &settings("")).unwrap();
    let mut map = dataset.map(&settings("")).unwrap();
    rows.reverse();
    assert_eq!(Map::new(&input(&rows), &settings("")).unwrap().symbols(), map.symbols());
    let first = look(&map);
    for _ in 0..12 {
        let closer = map.with_camera(map.zoomed(map.camera(), 2f64.sqrt(), [700.0, 450.0])).unwrap();
        assert!((1.0..1.22).contains(&(closer.gap() / map.gap())) && look(&closer)[1..] == first[1..]);
        map = closer;
    }
    assert!(map.gap() > first[0]);
    for projection in ["auto", "EPSG:3035"] {
        let here = dataset.map(&settings(&format!("projection={projection} bbox=4,49,7,51"))).unwrap();
        let elsewhere = here.with_camera(here.camera().panned([900.0, -400.0])).unwrap();
        assert_eq!(look(&here), look(&elsewhere));
    }
    let [west, east] = ["bbox=0,49,3,51", "bbox=4,49,7,51"].map(|view| dataset.map(&settings(view)).unwrap());
    assert!(look(&west) == look(&east) && west.max_value() != east.max_value());
}

#[test]
fn what_was_chosen_is_printed_and_the_value_alone_gives_the_same_symbols() {
    let table: String = country(20_001).iter().map(|[x, y, v]| format!("{x},{y},{v}\n")).collect();
    let folder = Folder::with(format!("lon,lat,v\n1,50,0.5\n{table}"));
    let fitted = folder.run("symbols a.csv --value v --bbox 3,49,7,51").ok();
    let line = fitted.stderr.lines().find(|line| line.contains("fitted")).unwrap();
    let words: Vec<&str> = line.split(' ').skip_while(|word| !word.starts_with("--")).collect();
    let options: Vec<String> = words.chunks(3).map(|words| words[..2].join(" ")).collect();
    assert_eq!(options.len(), 4, "{line}");
    let alone = folder.run(&format!("symbols a.csv --value v --bbox 3,49,7,51 {}", options[0])).says(&[&options[2]]);
    let spelled_out = folder.run(&format!("symbols a.csv --value v --bbox 3,49,7,51 {}", options.join(" ")));
    assert!(alone.stdout == fitted.stdout && spelled_out.stdout == fitted.stdout);
}

#[test]
fn a_table_is_small_up_to_twenty_thousand_rows_after_its_filters() {
    let mut rows = country(20_001);
    rows[0][2] = 99.0;
    let look_of = |options: &str| look(&Map::new(&input(&rows), &settings(options)).unwrap());
    assert_eq!(look_of("filter=v<99"), [0.8, 0.6, 32.0]);
    assert_eq!(look_of("")[1..], [0.2, 32.0]);
}

#[test]
fn a_note_tells_when_the_floor_adds_more_than_a_tenth_to_the_ink() {
    // True radii of 10 and 1.
    let folder = Folder::with("x,y,v\n100,100,100\n200,100,1\n900,100,1\n");
    for overlap in ["merge", "blend"] {
        let options = format!("symbols a.csv --value v --max-radius 10 --max-value 100 {CANVAS} --overlap {overlap}");
        let ran = folder.run(&format!("{options} --min-radius 5")).ok();
        ran.says(&["--min-radius 5 adds 24% to the ink; lower it, or raise --max-radius"]);
        assert!(!folder.run(&format!("{options} --min-radius 3.3")).ok().stderr.contains("ink"));
    }
}

#[test]
fn row_groups_that_are_not_read_do_not_change_the_look() {
    let near = country(30_000);
    let far = near.iter().take(5000).map(|[x, y, v]| [x + 100.0, *y, *v]);
    let rows: Vec<[f64; 3]> = near.iter().copied().chain(far).collect();
    let folder = Folder::new();
    let write = |rows: &[[f64; 3]], is_damaged: bool| {
        let column = |index: usize| doubles(rows.iter().map(|row| row[index]));
        let records = RecordBatch::try_from_iter([("lon", column(0)), ("lat", column(1)), ("v", column(2))]).unwrap();
        let properties = WriterProperties::builder().set_max_row_group_row_count(Some(5000));
        let mut bytes = parquet(&records, properties.set_dictionary_enabled(false));
        folder.write("a.parquet", &bytes);
        if is_damaged {
            let file = std::fs::File::open(folder.path("a.parquet")).unwrap();
            let metadata = parquet::file::metadata::ParquetMetaDataReader::new().parse_and_finish(&file).unwrap();
            bytes[metadata.row_groups().last().unwrap().column(0).data_page_offset() as usize..][..16].fill(0xff);
            folder.write("a.parquet", bytes);
        }
    };
    // Close in, the far group is not read. Farther out, or beside too few rows, it decides the look.
    for (rows, view, is_damaged) in [
        (&rows[..], "4.5,49.6,5.5,50.2", true),
        (&rows[..], "-5,46,15,54", false),
        (&rows[10_000..], "4.5,49.6,5.5,50.2", false),
    ] {
        write(rows, is_damaged);
        let settings = settings(&format!("bbox={view}"));
        let from_file = Map::new(&Input::files([folder.path("a.parquet")]), &settings).unwrap();
        let whole = Dataset::load(&input(rows), &settings).unwrap().map(&settings).unwrap();
        assert!(from_file.symbols() == whole.symbols(), "{view}");
    }
}
