//! Colours by name, blanks, and ramps that stay clear of the land.

use crate::support::*;

/// Far apart, with values that fall so that the symbols are drawn in this order.
fn table(cells: &[&str]) -> Folder {
    let row = |(index, cell): (usize, &&str)| format!("{},10,{},\"{cell}\"\n", 5 * index + 1, 100 - index);
    Folder::with(format!("lon,lat,v,c\n{}", cells.iter().enumerate().map(row).collect::<String>()))
}

const GREY: &str = "#9c9fa3";
const COLORED: &str = "a.csv --value v --color c --max-radius 6";

#[test]
fn a_named_colour_stays_with_its_name_whatever_is_filtered() {
    let folder = table(&["Korea, South", ">=5", "B", "C"]);
    let options = format!("{COLORED} --palette 'b=rgb(0, 0, 255), Korea, South=red,>=5=lime'");
    let svg = folder.svg(&options);
    assert_eq!(svg.fills("symbols"), ["#ff0000", "#00ff00", "#0000ff", GREY]);
    assert!(svg.legend().ends_with("B Korea, South &gt;=5 other"), "{}", svg.legend());
    let (filtered, ran) = folder.drawn(&format!("{options} --filter c=B"));
    assert!(filtered.fills("symbols") == ["#0000ff"] && !ran.stderr.contains("--palette"));
    assert_eq!(
        table(&["2", "1.50"]).svg(&format!("{COLORED} --palette 1.5=red,2.0=blue")).fills("symbols"),
        ["#0000ff", "#ff0000"]
    );
}

#[test]
fn a_slip_in_colours_by_name_is_told() {
    let folder = table(&["Labour", "Green"]);
    let run = |palette: &str| folder.run(&format!("symbols {COLORED} --palette {palette}"));
    run("Labor=red,Green=green").ok().says(&["names \"Labor\", which no row has", "Did you mean \"Labour\""]);
    run("Labour=rde,Green=green").fails(2, &["\"Labour=rde,Green=green\"", "A=red"]);
    run("Labour=red,blue").fails(2, &["\"blue\""]);
    run("Green=red,Green=blue").fails(2, &["two colours"]);
    run("Green=red --color-scale log").fails(2, &["for categories"]);
}

#[test]
fn a_blank_category_is_grey_and_last() {
    let folder = table(&["", "", "a", "b"]);
    let svg = folder.svg(COLORED);
    assert_eq!(svg.fills("symbols"), [GREY, GREY, "#0072b2", "#e69f00"]);
    assert!(svg.legend().ends_with("c a b (blank)"));
    assert!(folder.svg(&format!("{COLORED} --palette red")).legend().ends_with("c a other, or blank"));
    assert!(folder.svg("a.csv --value v --shape-by c").legend().ends_with("c a b (blank)"));
    assert_eq!(folder.svg("a.csv --value v --facet c").texts("panel-titles"), ["a", "b", "(blank)"]);
}

#[test]
fn a_ramp_diverges_only_if_both_sides_matter() {
    for (cells, is_diverging) in
        [(["-1", "5", "8", "600"], false), (["1", "-5", "-8", "-600"], false), (["-200", "5", "8", "600"], true)]
    {
        let folder = table(&cells);
        let scale = if is_diverging { "diverging" } else { "sequential" };
        assert!(folder.svg(COLORED).0 == folder.svg(&format!("{COLORED} --color-scale {scale}")).0, "{cells:?}");
    }
}

#[test]
fn no_symbol_of_a_ramp_has_the_colour_of_the_land_or_the_paper() {
    let cells: Vec<String> = (-15..=15).map(|number| number.to_string()).collect();
    let folder = table(&cells.iter().map(String::as_str).collect::<Vec<_>>());
    let channels = |css: &str| u32::from_str_radix(&css[1..], 16).unwrap().to_be_bytes();
    for theme in ["light", "dark"] {
        for options in [
            "",
            "--color-scale sequential",
            "--palette blues",
            "--palette greys --color-scale classed",
            "--palette rdbu",
            "--palette magma-reversed",
            "--palette purples --color-scale category --filter c>9",
        ] {
            let svg = folder.svg(&format!("{COLORED} --theme {theme} {options}"));
            let paper = svg.0.split("<rect id=\"background\"").nth(1).unwrap().split("fill=\"").nth(1).unwrap();
            for ground in [&paper[..7], svg.tags("base-map", "path")[0].attribute("fill")].map(channels) {
                let distance = |fill: &String| (1..4).map(|at| channels(fill)[at].abs_diff(ground[at])).max().unwrap();
                assert!(svg.fills("symbols").iter().map(distance).min().unwrap() >= 36, "{theme} {options}");
            }
        }
    }
}
