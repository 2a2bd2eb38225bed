//! What stands where on the page: panels, ticks, legends and labels.

use crate::support::*;
use crate::svg::{Svg, Tag};

#[test]
fn panels_follow_their_natural_order_or_the_given_one() {
    let titles = |cells: &[&str], options: &str| {
        let (svg, ran) = Folder::with_column(cells).drawn(&format!("a.csv --facet t {options}"));
        (svg.texts("panel-titles").join("|"), ran)
    };
    assert_eq!(titles(&["March", "August", "January", "April"], "").0, "January|March|April|August");
    assert_eq!(titles(&["Week 10", "Week 2", "Week 1"], "").0, "Week 1|Week 2|Week 10");
    assert_eq!(titles(&["13/01/2026", "25/12/2025"], "").0, "2025-12-25|2026-01-13");
    let levels = ["high", "low", "Korea, South", "middle", "Korea"];
    assert_eq!(titles(&levels, "--facet-order 'low, Middle,Korea, South'").0, "low|middle|Korea, South|Korea|high");
    titles(&levels, "--facet-order low,hihg").1.says(&["--facet-order names \"hihg\"", "Did you mean \"high\""]);
    let folder = Folder::with_column(&levels);
    assert_eq!(
        column(&folder.run("symbols a.csv --value v --facet t --facet-order middle,low").symbols(), "value")[..2],
        [1000.0, 10.0]
    );
    folder.run("symbols a.csv --facet-order low").fails(2, &["needs --facet"]);
}

#[test]
fn years_and_other_whole_numbers_get_whole_ticks() {
    let folder = Folder::with("year,rank,then\n2021,1,2021\n2022,2,2022\n2023,3,2023\n");
    let years = ["2021", "2022", "2023"];
    for size in ["1600x900", "3000x2000", "500x400"] {
        let svg = folder.svg(&format!("a.csv --x year --y rank --projection plane --color then --size {size}"));
        assert_eq!(svg.texts("x-axis")[..3], years);
        assert_eq!(svg.texts("y-axis")[..3], ["1", "2", "3"]);
        assert!(svg.legend().ends_with("then 2021 2022 2023"), "{}", svg.legend());
    }
    let svg = folder.svg("a.csv --x rank --y year --projection plane --color then --color-breaks 2022");
    assert!(svg.texts("y-axis")[..3] == years && svg.legend().ends_with("2022 or more under 2022"));
}

#[test]
fn long_numbers_on_an_axis_are_written_in_full_and_within_the_picture() {
    for (rows, view, label) in [
        ("20000000.00,20000000.00\n20000000.04,20000000.04", "", "20,000,000.02"),
        ("500000,4649770\n500040,4649810", "", "500,020"),
        ("-500000,-500000\n-500040,-500040", "", "−500,020"),
        ("0,0\n30000000,30000000", "--bbox 20000000,20000000,20000000.04,20000000.04", "20,000,000.02"),
    ] {
        let folder = Folder::with(format!("x,y\n{rows}\n"));
        let options = format!("a.csv --projection plane --size 900x500 {view}");
        let labels = folder.svg(&options).texts("x-axis");
        assert!(labels.iter().any(|own| own.starts_with(label)), "{labels:?}");
        assert!(folder.svg(&options).texts("y-axis").iter().all(|own| !own.ends_with(['k', 'M'])));
        let picture = folder.render(&options);
        assert!((0..500).all(|y| [0, 899].iter().all(|x| picture.at(*x, y) == [255; 4])), "{label}");
    }
}

#[test]
fn a_range_ends_at_its_largest_row() {
    for (values, ends) in [
        ([990.0, 1000.0, 1010.0, 1030.0], ["1,030", "990"]),
        ([1000001.0, 1000002.0, 1000004.0, 1000006.0], ["1,000,006", "1,000,001"]),
        ([0.981, 0.982, 0.984, 0.9865], ["0.9865", "0.981"]),
    ] {
        let rows: String = (0..).zip(values).map(|(index, value)| format!("{},10,{value},1\n", 10 * index)).collect();
        let folder = Folder::with(format!("lon,lat,v,one\n{rows}"));
        for options in ["", "--overlap blend", "--per one", "--aggregate mean", "--overlap kmeans"] {
            let options = format!("a.csv --value v --scaling range --max-radius 32 {options}");
            let ran = folder.run(&format!("symbols {options}")).says(&[&format!("--max-value {} ", values[3])]);
            let radii = column(&ran.symbols(), "radius");
            assert_eq!([radii[0], radii[3]], [32.0, 3.0]);
            let legend = folder.svg(&options).texts("legend");
            assert_eq!([&legend[3], &legend[1]], ends);
        }
        folder.run("symbols a.csv --value v --scaling range").says(&[&format!("--max-value {} ", values[3])]);
    }
}

#[test]
fn the_legend_of_blended_rows_shows_no_value_beyond_them_and_explains_their_tones() {
    // Six rows in each pixel of a block, spread evenly.
    let rows = |value: &dyn Fn(u32) -> u32| {
        let row = |index: u32| {
            format!("{},{},{}\n", f64::from(index % 600) / 3.0, f64::from(index / 600) / 2.0, value(index))
        };
        Folder::with(format!("x,y,v\n{}", (0..120_000).map(row).collect::<String>()))
    };
    let options = "a.csv --overlap blend --equal-aspect --bbox -400,-200,400,300 --size 900x600 --min-radius 0";
    let svg = rows(&|_| 1).svg(&format!("{options} --max-radius 20 --max-value 10000 --fill black"));
    assert!(svg.legend().starts_with("rows Each dot is 1 row In one pixel 2 10 50"), "{}", svg.legend());
    // Ten dots of radius 0.2 and opacity 0.6.
    let grey = (255.0 * (-10.0 * std::f64::consts::PI * 0.04 * 0.6f64).exp()).round() as u8;
    assert_eq!(svg.tags("legend", "path")[2].attribute("fill"), format!("#{grey:02x}{grey:02x}{grey:02x}"));

    let varied = rows(&|index| 1 + index % 50).svg(&format!("{options} --value v --max-radius 20 --max-value 5000"));
    assert_eq!(varied.texts("legend")[..3], ["v", "50", "In one pixel"]);
    assert_eq!(Folder::with("lon,lat\n1,1\n5,5\n").svg("a.csv --overlap blend").texts("legend"), ["rows", "1 row"]);
}

/// The symbols that the legend's backing touches.
fn under_legend(svg: &Svg) -> usize {
    let backing = svg.tags("legend", "path")[0].attribute("d").replace(['M', 'Z'], "");
    let corners: Vec<f64> = backing.split(' ').map(|number| number.parse().unwrap()).collect();
    let is_under = |circle: &&Tag| {
        let [x, y] = [circle.number("cx"), circle.number("cy")];
        (x - x.clamp(corners[0], corners[4])).hypot(y - y.clamp(corners[1], corners[5])) < circle.number("r")
    };
    svg.tags("symbols", "circle").iter().filter(is_under).count()
}

#[test]
fn a_legend_moves_outside_data_that_fills_every_corner() {
    let rows: String = (0..168).map(|index| format!("{},{},{}\n", index % 24, index / 24, 20 + index % 13)).collect();
    let folder = Folder::with(format!("x,y,v\n{rows}"));
    for options in [
        "--projection plane",
        "--projection plane --size 800x500 --overlap blend --color v",
        "--projection plane --bbox -1,-1,24,7",
        "--size 1200xauto",
    ] {
        let options = format!("a.csv --value v {options}");
        let (svg, ran) = folder.drawn(&options);
        assert_eq!((under_legend(&svg), svg.tags("symbols", "circle").len()), (0, 168), "{options}");
        assert!(!ran.stderr.contains("legend hides"));
        assert!(under_legend(&folder.svg(&format!("{options} --legend-position bottom-left"))) > 0);
    }
    let view = "a.csv --value v --bbox 2,0.5,12,5.5 --size 800x400";
    folder.drawn(view).1.says(&["the legend hides ", "--legend-position outside"]);
    let outside = folder.svg(&format!("{view} --legend-position outside"));
    assert!(outside.0.contains(r#"<rect x="0" y="0" width="640" height="400"/></clipPath>"#));
    assert!(outside.tags("legend", "text").iter().all(|text| text.number("x") > 640.0));
}

#[test]
fn a_height_of_auto_follows_the_data() {
    let size = |table: &str, options: &str| {
        let picture = Folder::with(table).render(&format!("a.csv --size 600xauto --backend cpu {options}"));
        [picture.width, picture.height]
    };
    // Each side has a margin of R and one pixel.
    let bare = "--equal-aspect --bare --max-radius 9";
    assert_eq!(size("x,y\n0,0\n20,10\n", bare), [600, 310]);
    assert_eq!(size("x,y\n0,0\n10,20\n", bare), [600, 1180]);
    assert_eq!(size("x,y\n0,0\n1,2000\n", bare), [600, 2920]);
    assert_eq!(size("x,y\n0,0\n10,20\n", &format!("{bare} --bbox 0,0,30,10 --pixel-ratio 2")), [1200, 400]);
    let places = "lon,lat,k\n0,0,a\n20,10,b\n5,5,c\n9,9,d\n";
    let [plain, titled, faceted] = ["", "--title Places", "--facet k"].map(|options| size(places, options)[1]);
    assert!((300..330).contains(&plain) && (plain + 30..plain + 60).contains(&titled), "{plain} {titled}");
    assert!((250..400).contains(&faceted), "{faceted}");
    let symbols = Folder::with(places).run("symbols a.csv --size 600xauto").symbols();
    assert_eq!(symbols, Folder::with(places).run(&format!("symbols a.csv --size 600x{plain}")).symbols());
    Folder::new().run("symbols --size autox600").fails(2, &["1200xauto"]);
}

#[test]
fn names_that_are_not_written_get_a_note() {
    let folder = Folder::with_column(&["a", "b"]);
    folder.drawn("a.csv --label t").1.says(&["add --labels"]);
    assert!(!folder.drawn("a.csv --label t --labels 0").1.stderr.contains("--labels"));
    assert!(!folder.run("symbols a.csv --label t").ok().stderr.contains("--labels"));
}

#[test]
fn a_page_too_long_for_pdf_readers_has_a_larger_unit() {
    let folder = Folder::with("x,y\n3,1\n");
    for (size, sides, unit) in
        [("19200x400", "14400 300", None), ("20000x400", "7500 150", Some(2)), ("400x32768", "150 12288", Some(2))]
    {
        let options = "--projection plane --bare --bbox 0,0,4,2 --max-radius 190 --max-value 1 --fill black";
        folder.run(&format!("render a.csv {options} --size {size} -o out.pdf")).ok();
        let pdf = String::from_utf8_lossy(&folder.read("out.pdf")).into_owned();
        assert!(pdf.contains(&format!("/MediaBox [0 0 {sides}]")));
        assert_eq!(pdf.split("/UserUnit ").nth(1).map(|rest| rest[..1].parse().unwrap()), unit);
        if size.ends_with("x400") {
            folder.shell("pdftocairo -png -singlefile -scale-to-x 2000 -scale-to-y 40 out.pdf page").ok();
            let page = Picture::open(&folder.path("page.png"));
            assert_eq!([page.at(1500, 20)[0], page.at(1450, 20)[0]], [0, 255]);
        }
    }
}
