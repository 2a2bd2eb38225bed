//! What version 0.1.0 offered, which every later version must: each public item, flag, output column and JSON
//! key, and the symbols of some seeded tables. Add to this file; never change what it expects.

use crate::support::*;
use roundel::{
    Backend, Basemap, Classify, Color, ColorScale, Corner, Decimal, Error, ErrorKind, Image, Input, Legend, Map,
    Overlap, Projection, Renderer, Scaling, Settings, Shape, Symbol, Theme, wgpu,
};
use serde_json::Value;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

/// Each option with a value that it takes, or with none if it is a flag.
const OPTIONS: &str = "x=lon y=lat value=v per=p times=10 count=n filter=v>1 facet=kind crs=EPSG:4326 delimiter=, \
    encoding=utf-8 decimal=. skip-rows=0 sheet=1 layer=a scaling=graded max-radius=9 max-value=9 min-radius=1 \
    classes=3 classify=jenks breaks=1,2 overlap=kmeans gap=1 groups=5 color=kind palette=viridis color-scale=log \
    color-breaks=1,2 pies shape=square shape-by=kind fill=red negative-fill=blue opacity=0.5 stroke=black \
    stroke-width=1 background=white theme=dark title=a caption=a legend=linear legend-values=1,2 legend-title=a \
    color-title=a x-title=a y-title=a legend-position=top-left label=name labels=3 projection=mercator basemap=none \
    bbox=0,0,1,1 camera=0,0,1,0 log-x log-y zero equal-aspect size=30x20 pixel-ratio=2 bare backend=cpu";

const CHOICES: &str = "scaling=area|flannery|range|graded classify=quantile|equal|jenks overlap=merge|blend|kmeans \
    color-scale=auto|category|sequential|diverging|log|classed shape=circle|square|diamond|triangle|hexagon \
    theme=light|dark legend=nested|linear|none legend-position=bottom-left|bottom-right|top-right|top-left \
    backend=auto|gpu|cpu decimal=.|, projection=auto|equal-earth|mercator|plane|EPSG:3035 basemap=auto|none|a.json";

/// Rows around twelve towns. The generator is written out, so that no crate's update can change the table.
fn seeded_table(rows: usize) -> String {
    let mut state = 11u64;
    let mut next = |below: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % below
    };
    let towns: Vec<(u64, u64)> = (0..12).map(|_| (next(200_000), 400_000 + next(120_000))).collect();
    let mut table = String::from("lon,lat,v,p,n,kind,name\n");
    for row in 0..rows {
        let (x, y) = towns[next(12) as usize];
        let lon = (x + next(9000) + next(9000)) as f64 / 1e4;
        let lat = (y + next(9000) + next(9000)) as f64 / 1e4;
        let value = (next(12) * next(12)) as i64 - 2;
        table += &format!("{lon},{lat},{value},{},{},k{},row {row}\n", 1 + next(50), 1 + next(3), next(3));
    }
    table
}

#[test]
fn every_public_type_keeps_its_traits() {
    fn choice<T: Copy + Debug + Default + Eq + Send + Sync + Unpin + UnwindSafe>(all: &[T]) {
        assert_eq!(all[0], T::default());
        assert!(all[1..].iter().all(|other| *other != all[0]));
    }
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn comparable<T: PartialEq>() {}
    fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    fn parsed<T: Copy + Display + std::str::FromStr<Err = Error>>() {}
    fn error<T: std::error::Error>() {}

    choice(&[Scaling::Area, Scaling::Flannery, Scaling::Range, Scaling::Graded]);
    choice(&[Classify::Quantile, Classify::Equal, Classify::Jenks]);
    choice(&[Overlap::Merge, Overlap::Blend, Overlap::Kmeans]);
    use ColorScale::{Auto, Category, Classed, Diverging, Log, Sequential};
    choice(&[Auto, Category, Sequential, Diverging, Log, Classed]);
    choice(&[Shape::Circle, Shape::Square, Shape::Diamond, Shape::Triangle, Shape::Hexagon]);
    choice(&[Theme::Light, Theme::Dark]);
    choice(&[Legend::Nested, Legend::Linear, Legend::None]);
    choice(&[Corner::BottomLeft, Corner::BottomRight, Corner::TopRight, Corner::TopLeft]);
    choice(&[Backend::Auto, Backend::Gpu, Backend::Cpu]);
    choice(&[Decimal::Point, Decimal::Comma]);
    choice(&[Projection::Auto, Projection::EqualEarth, Projection::Mercator, Projection::Plane, Projection::Epsg(1)]);
    assert!(![Basemap::None, Basemap::File(PathBuf::new())].contains(&Basemap::default()));
    assert_eq!(Basemap::default(), Basemap::Auto);
    let kinds = [ErrorKind::Data, ErrorKind::Device, ErrorKind::Write, ErrorKind::ClosedPipe];
    assert!(!kinds.contains(&ErrorKind::Usage));

    plain::<(Basemap, Color, Error, ErrorKind, Image, Input, Settings, Symbol)>();
    comparable::<(Color, Image, Settings, Symbol)>();
    shared::<(Map, Renderer)>();
    parsed::<Color>();
    error::<Error>();
    let _: fn(&wgpu::Device, &wgpu::Queue) -> Renderer = Renderer::new;
    let _: fn(&mut Renderer, &Map, &wgpu::Texture) -> roundel::Result<()> = Renderer::draw;
}

#[test]
fn every_option_sets_its_field() {
    let mut by_name = Settings::default();
    for option in OPTIONS.split_whitespace() {
        let (name, text) = option.split_once('=').unwrap_or((option, "true"));
        by_name.set(name, text).unwrap();
    }
    let text = |text: &str| Some(text.to_owned());
    let color = |css: &str| Some(css.parse::<Color>().unwrap());
    let mut s = Settings::default();
    (s.x, s.y, s.value, s.per, s.count) = (text("lon"), text("lat"), text("v"), text("p"), text("n"));
    (s.times, s.filter, s.facet, s.crs) = (Some(10f64), vec!["v>1".to_owned()], text("kind"), text("EPSG:4326"));
    (s.delimiter, s.encoding, s.decimal, s.skip_rows) = (Some(','), text("utf-8"), Some(Decimal::Point), Some(0usize));
    (s.sheet, s.layer, s.scaling, s.classes) = (text("1"), text("a"), Scaling::Graded, Some(3usize));
    (s.max_radius, s.max_value, s.min_radius, s.gap) = (Some(9f64), Some(9f64), Some(1f64), Some(1f64));
    (s.classify, s.breaks, s.overlap, s.groups) =
        (Some(Classify::Jenks), vec![1f64, 2.0], Overlap::Kmeans, Some(5usize));
    (s.color, s.palette, s.color_scale) = (text("kind"), text("viridis"), ColorScale::Log);
    (s.color_breaks, s.pies, s.shape, s.shape_by) = (vec![1f64, 2.0], true, Some(Shape::Square), text("kind"));
    (s.fill, s.negative_fill, s.stroke, s.background) = (color("red"), color("blue"), color("black"), color("white"));
    (s.opacity, s.stroke_width, s.theme, s.legend) = (Some(0.5f64), Some(1f64), Theme::Dark, Legend::Linear);
    [s.title, s.caption, s.legend_title, s.color_title, s.x_title, s.y_title] = ["a"; 6].map(text);
    (s.legend_values, s.legend_position) = (vec![1f64, 2.0], Some(Corner::TopLeft));
    (s.label, s.labels, s.projection, s.basemap) = (text("name"), Some(3usize), Projection::Mercator, Basemap::None);
    (s.bbox, s.camera) = (Some([0f64, 0.0, 1.0, 1.0]), Some([0f64, 0.0, 1.0, 0.0]));
    [s.log_x, s.log_y, s.zero, s.equal_aspect, s.bare] = [true; 5];
    (s.size, s.pixel_ratio, s.backend) = (Some([30u32, 20]), Some(2f64), Backend::Cpu);
    assert_eq!(by_name, s);

    for (name, choices) in CHOICES.split_whitespace().filter_map(|option| option.split_once('=')) {
        choices.split('|').for_each(|choice| by_name.set(name, choice).unwrap());
    }
}

#[test]
fn every_function_of_a_map_works() {
    let folder = Folder::with(seeded_table(50));
    let slices = Input::points(&[1.0, 9.0], &[1.0, 5.0]).with_numbers("v", &[4.0, 1.0]).with_texts("name", &["a", "b"]);
    let mut settings = Settings::default();
    (settings.size, settings.max_radius, settings.max_value) = (Some([120, 80]), Some(8.0), Some(4.0));
    (settings.value, settings.label) = (Some("v".into()), Some("name".into()));
    let map: Map = Map::new(&slices, &settings).unwrap();
    let Symbol { px, py, radius, value, count, x, y, per, color, shape, facet, label, .. } = map.symbols().remove(0);
    let (numbers, count, per): ([f64; 6], u64, Option<f64>) = ([px, py, radius, value, x, y], count, per);
    assert_eq!((&numbers[2..], count, per), (&[8.0, 4.0, 1.0, 1.0][..], 1, None));
    assert_eq!([color, shape, facet, label], [None, None, None, Some("a".to_owned())]);
    assert_eq!((map.max_value(), map.max_radius(), map.size()), (4f64, 8f64, [120u32, 80]));
    assert_eq!((map.notes(), Symbol::default().count), (Vec::<String>::new(), 0));
    let Image { width, height, rgba, .. } = map.image().unwrap();
    assert_eq!((width, height, rgba.len()), (120u32, 80u32, 4 * 120 * 80));
    for ending in ["png", "svg", "pdf", "csv", "geojson"] {
        map.save(folder.path(&format!("map.{ending}"))).unwrap();
        assert!(folder.read(&format!("map.{ending}")).len() > 50);
    }
    assert_eq!(map.save("map.doc").unwrap_err().kind(), ErrorKind::Usage);
    assert!(!Map::new(&Input::files([folder.path("a.csv")]), &settings).unwrap().symbols().is_empty());
    assert!(!Map::new(&Input::world_cities(), &Settings::default()).unwrap().symbols().is_empty());
}

#[test]
fn every_command_takes_every_flag() {
    let folder = Folder::new();
    let options: Vec<String> = OPTIONS.split_whitespace().map(|option| format!("'--{option}'")).collect();
    let own = ["render -o a.png", "symbols --output a.csv", "view", "inspect", "bench --json --generate 5"];
    for command in own {
        // Arguments are all parsed before they are found to contradict each other.
        folder.run(&format!("{command} {}", options.join(" "))).fails(2, &["--log-x is for charts"]);
    }
    for command in ["completions bash", "man", "--help", "--version"] {
        assert!(folder.run(command).ok().stdout.contains("roundel"));
    }
    let manifest = include_str!("../../Cargo.toml");
    for feature in ["cli", "viewer", "parquet", "spreadsheets", "gis"] {
        assert!(manifest.contains(&format!("\n{feature} = [")), "{feature}");
    }
}

#[test]
fn every_column_and_key_is_written() {
    let folder = Folder::with(seeded_table(50));
    let all = "symbols a.csv --value v --per p --color kind --shape-by kind --facet kind --label name";
    let header = "px,py,radius,value,count,x,y,per,color,shape,facet,label";
    assert_eq!(folder.run(all).ok().stdout.lines().next(), Some(header));

    folder.run(&format!("{all} -o a.geojson")).ok();
    let collection: Value = serde_json::from_slice(&folder.read("a.geojson")).unwrap();
    let feature = &collection["features"][0];
    assert!(feature["geometry"]["coordinates"][1].is_f64());
    for key in header.split(',').filter(|key| !["x", "y"].contains(key)) {
        assert!(!feature["properties"][key].is_null(), "{key}");
    }

    let facts = folder.run("inspect a.csv --value v").ok().stdout;
    for name in "input,format,encoding,delimiter,columns,position,system,usable rows,extent,sum".split(',') {
        assert!(facts.lines().any(|line| line.starts_with(name)), "{name}");
    }

    let report: Value =
        serde_json::from_str(&folder.run("bench --generate 500 --size 160x90 --json").ok().stdout).unwrap();
    assert!(report["adapter"].is_string() && report.get("pan_gpu_ms").and(report.get("zoom_gpu_ms")).is_some());
    let numbers = "/rows /size/1 /load_ms /first_frame_ms /pan_ms/median /pan_ms/p99 /pan_ms/frames /zoom_ms/median \
        /zoom_ms/p99 /zoom_ms/frames /levels/16/ms /levels/16/merge_ms /levels/16/symbols";
    for pointer in numbers.split_whitespace() {
        assert!(report.pointer(pointer).is_some_and(Value::is_number), "{pointer}");
    }
}

/// The files in release/ are what version 0.1.0 printed for these commands.
#[test]
fn seeded_tables_give_the_same_symbols() {
    let spelled_out = "--gap 3 --min-radius 1 --max-radius 20 --max-value 200000";
    let cases = [
        ("merged", 2000, "--value v --label name".to_owned()),
        ("rates", 600, "--value v --per p --times 100 --color p --projection EPSG:3035".to_owned()),
        ("facets", 300, "--count n --facet kind --scaling flannery --projection equal-earth".to_owned()),
        ("chart", 40, "--value v --overlap blend --x p --y lat --log-x --color kind --shape-by kind".to_owned()),
        ("kmeans", 2000, "--value p --overlap kmeans --groups 9 --scaling graded --filter kind!=k1".to_owned()),
        ("large", 60_000, format!("--value v --color kind --bbox 0,42,14,50 {spelled_out}")),
    ];
    for (name, rows, options) in cases {
        let found =
            Folder::with(seeded_table(rows)).run(&format!("symbols a.csv --size 300x200 {options}")).ok().stdout;
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/suite/release/{name}.csv"));
        let expected = std::fs::read_to_string(path).unwrap();
        assert_eq!(found.lines().count(), expected.lines().count(), "{name}");
        for (found, expected) in found.split([',', '\n']).zip(expected.split([',', '\n'])) {
            match (found.parse::<f64>(), expected.parse::<f64>()) {
                (Ok(found), Ok(expected)) => assert_near(found, expected, 1e-9 * expected.abs().max(1.0)),
                _ => assert_eq!(found, expected, "{name}"),
            }
        }
    }
}
