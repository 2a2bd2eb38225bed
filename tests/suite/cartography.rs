//! Scalings, legends, colours, shapes, charts and vector files, measured in pixels where they can be.

use crate::support::*;
use std::f64::consts::PI;

const LADDER: &str = "x,y,v\n100,50,4\n200,50,25\n300,50,100\n";

#[test]
fn each_scaling_follows_its_formula() {
    let radii = |options: &str| {
        column(
            &Folder::with(LADDER).run(&format!("symbols a.csv --value v --max-radius 20 {CANVAS} {options}")).symbols(),
            "radius",
        )
    };
    assert_eq!(radii("--max-value 25"), [40.0, 20.0, 8.0]);
    assert_near(radii("--max-value 100 --scaling flannery")[1], 20.0 * 0.25f64.powf(0.57), 1e-9);
    let range = radii("--max-value 100 --scaling range --min-radius 5");
    assert_eq!([range[0], range[2]], [20.0, 5.0]);
    assert_near(range[1].powi(2), 25.0 + 375.0 * 21.0 / 96.0, 1e-9);
    assert_eq!(radii("--scaling graded --breaks 25"), [20.0, 20.0, 12.5]);
}

/// The centre and outer radius of each circle in a named group of an SVG.
fn circles(svg: &[u8], group: &str) -> Vec<([f64; 2], f64)> {
    let svg = String::from_utf8_lossy(svg);
    let inside = svg.split(&format!("<g id=\"{group}\"")).nth(1).unwrap().split("</g>").next().unwrap();
    let number = |tag: &str, name: &str| {
        tag.split(&format!(" {name}=\"")).nth(1).map_or(0.0, |rest| rest.split('"').next().unwrap().parse().unwrap())
    };
    let tags = inside.lines().filter(|line| line.starts_with("<circle"));
    tags.map(|tag| ([number(tag, "cx"), number(tag, "cy")], number(tag, "r") + number(tag, "stroke-width") / 2.0))
        .collect()
}

#[test]
fn each_legend_circle_has_the_ink_of_a_map_circle_of_its_value() {
    let folder = Folder::with("lon,lat,v\n0,5,4\n10,5,25\n20,5,100\n");
    for scaling in [
        "area --legend-values 4,25,100",
        "flannery --legend-values 4,25,100",
        "range --legend-values 4,25,100",
        "graded --breaks 10,50",
    ] {
        let options = format!(
            "a.csv --value v --size 600x400 --max-radius 25 --basemap none --fill red --stroke-width 0 --scaling {scaling}"
        );
        let [linear, nested] = ["linear", "nested"].map(|form| {
            folder.run(&format!("render {options} --legend {form} -o out.svg")).ok();
            let mut circles = circles(&folder.read("out.svg"), "legend");
            circles.sort_by(|a, b| b.1.total_cmp(&a.1));
            circles
        });
        let (symbols, picture) =
            (folder.run(&format!("symbols {options}")).symbols(), folder.render(&format!("{options} --legend linear")));
        let redness = |center, radius: f64| {
            picture.total(center, radius + 1.5, |pixel| (f64::from(pixel[0]) - f64::from(pixel[1])) / 255.0)
        };
        assert_eq!([symbols.len(), linear.len(), nested.len()], [3; 3]);
        for ((symbol, (center, _)), (_, nested_radius)) in symbols.iter().zip(linear).zip(nested) {
            let radius = symbol.number("radius");
            assert_near(redness(center, radius), redness([symbol.number("px"), symbol.number("py")], radius), 1.0);
            assert_near(redness(center, radius), PI * radius * radius, 1.5);
            assert_near(nested_radius, radius, 0.002);
        }
    }
}

#[test]
fn a_legend_tells_the_unit_the_floor_and_negatives_from_the_emptiest_corner() {
    let folder =
        Folder::with("x,y,deaths,people\n0,0,90,100\n0.2,0.2,-40,100\n10,0,50,100\n0,10,50,100\n5,5,0.0001,100\n");
    folder
        .run("render a.csv --value deaths --per people --times 1000 --projection plane --size 800x500 -o out.svg")
        .ok();
    let svg = String::from_utf8(folder.read("out.svg")).unwrap();
    ["deaths per 1,000 people", "are enlarged", "Negative", "id=\"x-axis\"", "id=\"grid\""]
        .iter()
        .for_each(|text| assert!(svg.contains(text), "{text}"));
    assert!(circles(svg.as_bytes(), "legend").iter().all(|([x, y], _)| *x > 500.0 && *y < 250.0));
}

#[test]
fn shapes_have_equal_ink_and_stay_disjoint() {
    let folder = Folder::with("x,y,kind\n40,100,a\n120,100,b\n200,100,c\n280,100,d\n360,100,e\n");
    let picture = folder.render(&format!("a.csv --shape-by kind --max-radius 20 --max-value 1 {CANVAS}"));
    (0..5).for_each(|index| assert_near(picture.ink([40.0 + 80.0 * f64::from(index), 100.0], 35.0), PI * 400.0, 3.0));
    assert!(picture.cropped([10, 70, 60, 60]).differing(&picture.cropped([90, 70, 60, 60]), 100) > 0.03);
    // Circles of this size would be apart, but the triangles' corners cross.
    let folder = Folder::with("x,y\n100,100\n145,100\n");
    let count = |shape: &str| {
        folder.run(&format!("symbols a.csv --shape {shape} --max-radius 20 --max-value 1 {CANVAS}")).symbols().len()
    };
    assert_eq!([count("circle"), count("triangle")], [2, 1]);
}

#[test]
fn a_merged_symbol_takes_the_heaviest_category_the_weighted_mean_or_a_pie() {
    let folder = Folder::with("x,y,v,kind,n\n200,100,1,b,10\n200,100,1,b,10\n200,100,6,a,2\n");
    let options = format!("a.csv --value v --max-radius 60 --max-value 8 --stroke-width 0 {CANVAS}");
    let color =
        |column: &str| folder.run(&format!("symbols {options} --color {column}")).symbols()[0].0["color"].clone();
    assert_eq!([color("kind"), color("n")], ["a", "4"]);
    let pie = folder.render(&format!("{options} --color kind --pies --palette red,blue"));
    let share = |channel: usize| {
        pie.total([200.0, 100.0], 62.0, |pixel| f64::from(pixel[channel]) * f64::from(pixel[3]) / 65025.0)
            / (PI * 3600.0)
    };
    assert_near(share(0), 0.75, 0.01);
    assert_near(share(2), 0.25, 0.01);
    assert_eq!(folder.render(&format!("{options} --color n --palette black,white")).at(200, 100), [64, 64, 64, 255]);
    assert_eq!(
        folder.render(&format!("{options} --color n --palette red,blue --color-breaks 3")).at(200, 100),
        [0, 0, 255, 255]
    );
}

#[test]
fn facets_share_one_scale_and_filters_apply_before_merging() {
    let folder = Folder::with("x,y,v,year\n1,1,100,2002\n1,1,25,1997\n9,9,25,2002\n0,5,1,2002\n");
    let symbols = folder
        .run("symbols a.csv --value v --facet year --log-x")
        .says(&["1 row at or below zero on a log axis"])
        .symbols();
    assert_eq!(
        (column(&symbols, "facet"), symbols[0].number("radius")),
        (vec![1997.0, 2002.0, 2002.0], symbols[2].number("radius"))
    );
    assert_eq!(
        column(&folder.run("symbols a.csv --value v --filter year=1997 --filter 'v>=25'").symbols(), "value"),
        [25.0]
    );
}

#[test]
fn equal_aspect_keeps_distances_and_zero_brings_in_the_origin() {
    let folder = Folder::with("a,b,v\n10,10,3\n14,10,2\n10,11,1\n");
    let symbols = folder.run("symbols a.csv --value v --equal-aspect").symbols();
    assert_near(symbols[0].distance(&symbols[1]), 4.0 * symbols[0].distance(&symbols[2]), 1e-6);
    assert!(
        folder
            .run("symbols a.csv --value v --zero")
            .symbols()
            .iter()
            .all(|symbol| symbol.number("px") > 1000.0 && symbol.number("py") < 200.0)
    );
}

const RICH: &str = "--bbox -12,35,30,60 --size 640x480 --color country --labels 8 --label name --title Cities";

#[test]
fn a_pixel_ratio_of_two_doubles_everything() {
    let folder = Folder::new();
    let [single, double] = [1, 2].map(|ratio| folder.run(&format!("symbols {RICH} --pixel-ratio {ratio}")).symbols());
    ["px", "py", "radius"].iter().for_each(|name| {
        assert_eq!(column(&single, name).iter().map(|v| v * 2.0).collect::<Vec<_>>(), column(&double, name))
    });
    assert!(folder.render(&format!("{RICH} --pixel-ratio 2")).shrunk(2).differing(&folder.render(RICH), 48) < 0.002);
}

#[test]
fn svg_and_pdf_match_the_png_when_other_programs_draw_them() {
    let folder = Folder::new();
    let fonts = format!(
        "<fontconfig><dir>{}/assets</dir><cachedir>{}</cachedir></fontconfig>",
        env!("CARGO_MANIFEST_DIR"),
        folder.path("").display()
    );
    folder.write("fonts.conf", fonts);
    let pies = "--pies --filter 'country=DE|FR|BE|NL|CH' --max-radius 50";
    for extra in [pies, "--overlap blend --filter 'population>200000' --shape hexagon --theme dark"] {
        let png = folder.render(&format!("{RICH} {extra} --pixel-ratio 3")).shrunk(3);
        ["svg", "pdf"].iter().for_each(|ending| _ = folder.run(&format!("render {RICH} {extra} -o out.{ending}")).ok());
        folder.shell("FONTCONFIG_FILE=$PWD/fonts.conf rsvg-convert -z 3 out.svg -o svg.png && pdftocairo -r 288 -png -singlefile out.pdf pdf").ok();
        for name in ["svg.png", "pdf.png"] {
            let differing = Picture::open(&folder.path(name)).shrunk(3).differing(&png, 40);
            assert!(differing < 0.003, "{name} with {extra}: {differing}");
        }
        assert!(folder.shell("pdftotext out.pdf -").ok().stdout.contains("Cities"));
        assert!(folder.render(&format!("{RICH} {extra} --max-radius 40")).differing(&png, 40) > 0.003);
    }
}

#[test]
fn too_many_symbols_for_a_vector_file_are_refused() {
    let rows: String = (0..250_001).map(|index| format!("{},{}\n", index % 500, index / 500)).collect();
    Folder::with(format!("x,y\n{rows}"))
        .run("render a.csv --projection plane --overlap blend -o out.pdf")
        .fails(1, &["250,001 symbols", "PNG"]);
}

#[test]
fn symbols_written_as_geojson_read_back() {
    let folder = Folder::with("lon,lat,v\n1,2,3\n40,50,6\n");
    folder.run("symbols a.csv --value v -o out.geojson").ok();
    assert_eq!(
        folder.run("symbols out.geojson --value value").ok().stdout,
        folder.run("symbols a.csv --value v").stdout
    );
}

#[test]
fn land_lies_where_it_should_in_every_projection_and_fades_close_up() {
    // Two on land, and two at sea on parallels where land crosses the antimeridian.
    let folder = Folder::with("lon,lat,v\n10,22,4\n100,60,3\n-20,-17,2\n0,68,1\n");
    for view in [
        "--bbox -180,-90,180,90",
        "--bbox 0,-90,360,90",
        "--projection mercator --bbox -180,-80,180,80",
        "--projection EPSG:3035",
    ] {
        let options = format!("a.csv --value v --size 900x600 --max-radius 3 --opacity 0 --legend none {view}");
        let (symbols, picture) = (folder.run(&format!("symbols {options}")).symbols(), folder.render(&options));
        let is_land = symbols
            .iter()
            .map(|symbol| picture.at(symbol.number("px") as usize + 1, symbol.number("py") as usize) != [255; 4]);
        assert_eq!(is_land.collect::<Vec<_>>(), [true, true, false, false], "{view}");
    }
    assert_eq!(folder.render("a.csv --bbox 10.1,22,10.11,22.01").at(800, 100), [255; 4]);
}

#[test]
fn a_base_map_reads_alike_from_geojson_and_topojson() {
    let folder = Folder::with("lon,lat\n-1,-1\n11,11\n");
    folder.write(
        "a.geojson",
        r#"{"type":"Polygon","coordinates":[[[0,0],[10,0],[10,10],[0,10],[0,0]],[[4,4],[6,4],[6,6],[4,6],[4,4]]]}"#,
    );
    let arcs = r#""arcs":[[[0,0],[5,0],[0,5]],[[0,0],[0,5],[5,0]],[[2,2],[1,0],[0,1],[-1,0],[0,-1]]]"#;
    let objects = r#""objects":{"a":{"type":"Polygon","arcs":[[0,-2],[2]]}}"#;
    folder.write(
        "a.topojson",
        format!(r#"{{"type":"Topology","transform":{{"scale":[2,2],"translate":[0,0]}},{objects},{arcs}}}"#),
    );
    let [geojson, topojson] = ["geojson", "topojson"]
        .map(|ending| folder.render(&format!("a.csv --size 300x300 --legend none --basemap a.{ending}")));
    assert!(
        geojson.differing(&topojson, 2) == 0.0 && geojson.at(150, 150) == [255; 4] && geojson.at(90, 150) != [255; 4]
    );
}
