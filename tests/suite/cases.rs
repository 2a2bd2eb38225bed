//! Faults that users have met in tools of this kind.

use crate::support::*;
use std::f64::consts::PI;

#[test]
fn twice_the_value_is_twice_the_ink() {
    let rows: String = (0..6).map(|i| format!("{},100,{}\n", 35 + 66 * i, 6.25 * f64::from(1 << i))).collect();
    let picture = Folder::with(format!("x,y,v\n{rows}"))
        .render(&format!("a.csv --value v --max-radius 30 --max-value 200 {CANVAS}"));
    for i in 0..6 {
        let expected = PI * 900.0 / f64::from(32 >> i);
        assert_near(picture.ink([35.0 + 66.0 * f64::from(i), 100.0], 32.0), expected, expected / 100.0);
    }
}

#[test]
fn three_values_at_one_place_merge_into_one_or_all_show() {
    let folder = Folder::with("x,y,v\n200,100,1\n200,100,100\n200,100,10\n");
    let options = format!("a.csv --value v --max-radius 60 {CANVAS}");
    let merged = folder.run(&format!("symbols {options}")).symbols();
    assert_eq!((column(&merged, "value"), column(&merged, "count")), (vec![111.0], vec![3.0]));
    assert_eq!(
        column(&folder.run(&format!("symbols {options} --overlap blend")).symbols(), "value"),
        [100.0, 10.0, 1.0]
    );
    let picture = folder.render(&format!("{options} --overlap blend --opacity 0.5"));
    [(240, 128), (212, 191), (200, 223)]
        .iter()
        .for_each(|(x, alpha)| assert!(picture.at(*x, 100)[3].abs_diff(*alpha) <= 1));
}

#[test]
fn a_merged_rate_is_a_ratio_of_sums() {
    let folder = Folder::with("lon,lat,v,p\n1,1,1,10\n1,1,90,100\n9,9,5,10\n9,9,0,40\n5,5,0,7\n3,3,1,0\n");
    let symbols = folder
        .run("symbols a.csv --value v --per p")
        .says(&["1 row whose --per is not a positive number (line 7)"])
        .symbols();
    assert_eq!((column(&symbols, "value"), column(&symbols, "per")), (vec![91.0 / 110.0, 0.1], vec![110.0, 50.0]));
}

#[test]
fn negatives_keep_their_sign_and_cancel_nothing() {
    let folder = Folder::with("x,y,v\n100,100,30\n100,100,-10\n100,100,-10\n300,100,0\n");
    let options = format!("a.csv --value v --fill red --negative-fill blue --max-radius 40 {CANVAS}");
    assert_eq!(
        column(&folder.run(&format!("symbols {options}")).says(&["1 row whose value is zero"]).symbols(), "value"),
        [30.0, -20.0]
    );
    let picture = folder.render(&options);
    assert_eq!(
        [picture.at(100, 100), picture.at(135, 100), picture.at(300, 100)],
        [[0, 0, 255, 255], [255, 0, 0, 255], [0; 4]]
    );
}

#[test]
fn a_million_rows_at_one_position_are_one_symbol() {
    let symbols = Folder::with(format!("lon,lat\n{}", "2.35,48.85\n".repeat(1_000_000))).run("symbols a.csv").symbols();
    assert_eq!(["count", "x", "y"].map(|name| column(&symbols, name)), [[1e6], [2.35], [48.85]]);
}

#[test]
fn places_a_millionth_of_a_degree_apart_are_round_and_pan_smoothly() {
    let folder = Folder::with("lon,lat\n139.700000,35.7\n139.700001,35.7\n");
    for step in 0..4 {
        let west = 139.699_996 + f64::from(step) * 0.25 * 2e-8;
        let view = format!("--bbox {west},35.699999,{},35.700001 --size 400x200", west + 8e-6);
        let options = format!("a.csv {view} --bare --background transparent --max-radius 10 --max-value 1");
        let (symbols, picture) = (folder.run(&format!("symbols {options}")).symbols(), folder.render(&options));
        for (symbol, px) in symbols.iter().zip([200.0, 250.0].map(|px| px - 0.25 * f64::from(step))) {
            assert_near(symbol.number("px"), px, 0.01);
            assert_near(picture.ink([px, 100.0], 10.6), PI * 100.0, 2.0);
        }
        assert_eq!(symbols.len(), 2);
    }
}

#[test]
fn the_antimeridian_is_no_edge() {
    let folder = Folder::with("lon,lat\n179.99,0\n-179.99,0\n");
    let apart = folder.run("symbols a.csv --size 400x200").symbols();
    assert_eq!(column(&apart, "x"), [179.99, -179.99]);
    assert_near(column(&apart, "px").iter().sum(), 400.0, 1e-3);
    for projection in ["auto", "equal-earth"] {
        let merged = folder
            .run(&format!("symbols a.csv --size 400x200 --bbox 170,-5,-170,5 --projection {projection}"))
            .symbols();
        assert_eq!((merged.len(), merged[0].number("x").abs()), (1, 180.0));
    }
}

#[test]
fn longitudes_to_360_make_the_same_map() {
    let symbols = |rows: &str| Folder::with(format!("lon,lat\n{rows}")).run("symbols a.csv").ok().stdout;
    assert_eq!(symbols("10,5\n286,40\n139,35\n359.5,51\n200,0\n"), symbols("10,5\n-74,40\n139,35\n-0.5,51\n-160,0\n"));
}

#[test]
fn rows_without_a_place_are_reported_and_the_rest_draw() {
    let ran = Folder::with("lon,lat\n0,-90\n10,50\nnan,nan\n11,51\n").run("symbols a.csv --projection mercator");
    assert_eq!(
        ran.says(&["1 row beyond Mercator's 85°", "(line 2)", "1 row without a position (line 4)"]).symbols().len(),
        2
    );
}

#[test]
fn swapped_and_projected_coordinates_are_errors_with_a_fix() {
    Folder::with("lon,lat\n35.7,139.7\n48.8,2.3\n").run("symbols a.csv").fails(1, &["swapped", "--x"]);
    let folder = Folder::with("x,y\n711385,6167667\n");
    folder.run("symbols a.csv").fails(1, &["711385", "--crs", "--projection plane"]);
    // By PROJ, this UTM position is in Copenhagen.
    assert_near(folder.run("symbols a.csv --crs EPSG:25832").symbols()[0].number("x"), 12.356_218, 1e-6);
}

#[test]
fn any_size_gives_that_picture() {
    let folder = Folder::with("lon,lat\n1,2\n3,4\n");
    for (width, height) in [(1001, 333), (1, 1)] {
        let picture = folder.render(&format!("a.csv --size {width}x{height}"));
        assert_eq!((picture.width, picture.height), (width, height));
    }
}

#[test]
fn a_poster_has_no_seams() {
    let folder = Folder::with("x,y\n10000,5000\n");
    let options = "--projection plane --bare --bbox 0,0,20000,10000 --size 20000x10000 --max-radius 4900 --max-value 1 --fill black --stroke-width 0";
    folder.run(&format!("render a.csv {options} -o out.png")).ok();
    let mut reader = png::Decoder::new(std::io::Cursor::new(folder.read("out.png"))).read_info().unwrap();
    assert_eq!(reader.info().size(), (20_000, 10_000));
    for y in 0..10_000 {
        let half = |radius: f64| (radius * radius - (f64::from(y) + 0.5 - 5000.0).powi(2)).max(0.0).sqrt() as usize;
        let row = reader.next_row().unwrap().unwrap();
        let inside = &row.data()[3 * (10_000 - half(4898.0))..3 * (10_000 + half(4898.0))];
        assert!(inside == vec![0; inside.len()] && row.data()[3 * (10_001 + half(4902.0))] == 255, "row {y}");
    }
}

#[test]
fn a_label_stays_text_everywhere() {
    let folder = Folder::with("lon,lat,name\n0,10,\"<b>&\"\"\"\n10,10,=1+1\n20,10,a\u{1b}[2Jb\n");
    let options = "a.csv --label name --labels 3 --color name";
    let labels: Vec<String> =
        folder.run(&format!("symbols {options}")).symbols().iter().map(|symbol| symbol.0["label"].clone()).collect();
    assert_eq!(labels, ["<b>&\"", "'=1+1", "a\\u{1b}[2Jb"]);
    folder.run(&format!("render {options} -o out.svg")).ok();
    let svg = String::from_utf8(folder.read("out.svg")).unwrap();
    assert!(svg.contains(">&lt;b&gt;&amp;&quot;</text>") && !svg.contains('\u{1b}'));
    folder.shell("rsvg-convert out.svg -o svg.png").ok();
    let printed = [folder.run("inspect a.csv").stdout, folder.run("symbols a.csv --value '\u{1b}[2J'").stderr];
    assert!(printed.iter().all(|text| text.contains("\\u{1b}[2J") && !text.contains('\u{1b}')));
}

#[test]
fn a_symbol_centred_outside_shows_its_part_inside() {
    let picture = Folder::with("x,y\n-20,100\n").render(&format!("a.csv --max-radius 40 --max-value 1 {CANVAS}"));
    assert_near(picture.ink([0.0, 100.0], 50.0), 1600.0 * (PI / 3.0 - 3f64.sqrt() / 4.0), 5.0);
}
