//! Labels, numbers, highlights, type and sizes for print, and lettering that stays off the symbols.

use crate::support::*;
use crate::svg::{Svg, Tag};

const TOWNS: &str = "lon,lat,v,name,kind\n1,41,2500000,Big,a\n9,49,1234.5,<i>{v}&\"x\",b\n5,45,1,Tiny,b\n";

#[test]
fn labels_are_chosen_by_name_and_filled_from_a_template() {
    let folder = Folder::with(TOWNS);
    for overlap in ["merge", "blend", "apart"] {
        let labels =
            |options: &str| folder.svg(&format!("a.csv --value v --overlap {overlap} {options}")).texts("labels");
        assert_eq!(labels("--label name --label-only Tiny"), ["Tiny"]);
        let mut texts = labels(
            "--labels 2 --label-text '{name} ({kind}): {value} {{{v:.1s}}}' --number-format '$,.0f' --locale de",
        );
        texts.sort();
        assert_eq!(texts, ["&lt;i&gt;{v}&amp;&quot;x&quot; (b): $1.235 {1k}", "Big (a): $2.500.000 {3M}"]);
    }
    folder.drawn("a.csv --label name --label-only 'Big|Tinny'").1.says(&["names \"Tinny\"", "Did you mean \"Tiny\""]);
    folder.run("symbols a.csv --tooltip {nmae}").fails(1, &["--tooltip", "\"nmae\""]);
    folder.run("symbols a.csv --tooltip {name").fails(2, &["a brace holds no column"]);
    let svg = folder.svg("a.csv --value v --label name --color kind");
    let attributes =
        ["class", "data-name", "data-value"].map(|name| svg.tags("symbols", "circle")[1].attribute(name).to_owned());
    assert_eq!(attributes, ["category-b", "&lt;i&gt;{v}&amp;&quot;x&quot;", "1234.5"]);
}

#[test]
fn a_highlight_keeps_every_symbol_and_shows_its_true_share() {
    let folder = Folder::with("x,y,v,kind\n100,100,3,a\n100,100,1,b\n300,100,2,a\n");
    let options = format!("a.csv --value v --max-radius 40 --max-value 4 --fill black --stroke-width 0 {CANVAS}");
    let highlighted = format!("{options} --highlight kind=b");
    assert_eq!(
        folder.run(&format!("symbols {highlighted}")).symbols(),
        folder.run(&format!("symbols {options}")).symbols()
    );
    for overlap in ["merge", "blend --opacity 1"] {
        let picture = folder.render(&format!("{highlighted} --overlap {overlap}"));
        let strong = |at| picture.total(at, 50.0, |pixel| f64::from(pixel[0] < 80 && pixel[3] > 127));
        assert_near(strong([100.0, 100.0]), std::f64::consts::PI * 400.0, 25.0);
        assert_eq!(strong([300.0, 100.0]), 0.0);
    }
    folder.drawn("a.csv --projection plane --highlight kind=c").1.says(&["no row passes --highlight"]);
}

#[test]
fn the_legend_names_both_signs_in_the_users_words() {
    let folder = Folder::with("lon,lat,v\n1,1,2000000\n9,9,-5\n");
    assert!(folder.svg("a.csv --value v").legend().contains("Positive Negative"));
    let legend = folder.svg("a.csv --value v --sign-labels Plus,Minus --legend-note Notiz --locale de").legend();
    assert!(legend.ends_with("2\u{A0}Mio. Plus Minus Notiz"), "{legend}");
}

#[test]
fn a_size_on_paper_is_exact_in_every_format() {
    let folder = Folder::with(TOWNS);
    for (size, pixels) in
        [("180x120mm", [2126, 1417]), ("7x2in --dpi 100", [700, 200]), ("72ptx144pt --dpi 50", [50, 100])]
    {
        let picture = folder.render(&format!("a.csv --size {size}"));
        assert_eq!([picture.width, picture.height], pixels);
    }
    assert!(folder.svg("a.csv --size 18x12cm").0.contains(r#"width="180mm" height="120mm""#));
    folder.run("render a.csv --size 7x2in --font 'DejaVu Serif' --title T -o a.pdf").ok();
    let pdf = String::from_utf8_lossy(&folder.read("a.pdf")).into_owned();
    assert!(pdf.contains("/MediaBox [0 0 504 144]") && pdf.contains("DejaVuSerif-Bold"));
    folder.run("symbols a.csv --font a.csv.ttf").fails(1, &["no such font file"]);
    assert_eq!(folder.svg("a.csv --font-size 20").tags("legend", "text")[0].number("font-size"), 20.0);
}

#[test]
fn colours_go_to_the_categories_in_view_and_an_empty_inset_is_not_drawn() {
    let rows: String = (0..20).map(|index| format!("{},40,{},k{index}\n", 2 * index - 120, 100 - index)).collect();
    let folder = Folder::with(format!("lon,lat,v,k\n{rows}"));
    assert!(folder.svg("a.csv --value v --color k --bbox -87,39,-81,41").legend().ends_with("k k17 k18 k19 other"));
    let land =
        |folder: &Folder| folder.svg("a.csv --projection albers-usa").tags("base-map", "path")[0].attribute("d").len();
    assert!(land(&folder) < land(&Folder::with("lon,lat\n-100,40\n-66.3,18.2\n")));
}

type Bounds = [f64; 4];

/// Each text's letters, as a box that is surely within them.
fn texts(svg: &Svg, group: &str) -> Vec<Bounds> {
    let of_text = |tag: &Tag| {
        let (size, x, y) = (tag.number("font-size"), tag.number("x"), tag.number("y"));
        let width = 0.44 * size * tag.text().chars().count() as f64;
        let left = x - width
            * ["", "middle", "end"].iter().position(|it| *it == tag.attribute("text-anchor")).unwrap() as f64
            / 2.0;
        [left, y - 0.7 * size, left + width, y]
    };
    svg.tags(group, "text").iter().map(of_text).collect()
}

#[test]
fn with_an_auto_height_no_lettering_lies_on_other_lettering_and_no_legend_on_a_symbol() {
    let meets = |a: &Bounds, b: &Bounds| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    let mut rng = fastrand::Rng::with_seed(26);
    for (west, span, rows, options) in
        [(4.0, 1.0, 600, "color = 'k'"), (-120.0, 25.0, 12, "overlap = 'blend'"), (4.0, 9.0, 90, "facet = 'f'")]
    {
        let row = |index| {
            format!(
                "{},{},{},k{},f{},Town {index}\n",
                west + span * rng.f64(),
                30.0 + span * 0.5 * rng.f64(),
                rng.i32(-9..99),
                index % 8,
                index % 2
            )
        };
        let folder = Folder::with(format!("lon,lat,v,k,f,name\n{}", (0..rows).map(row).collect::<String>()));
        let layer = format!(
            "input = 'a.csv'\nvalue = 'v'\nlabel = 'name'\nlabels = 9\ncredit = 'A long credit, of several sources'\n{options}"
        );
        folder.write(
            "m.toml",
            format!("version = 1\n{layer}\n[[annotations]]\nlabel = 'Town 3'\ntext = 'A few words on this one'"),
        );
        for width in [320, 375, 600, 1200, 2400] {
            let svg = folder.svg(&format!("m.toml --size {width}xauto --title Towns --caption Source"));
            let backing = svg.tags("legend", "path")[0].attribute("d").replace(['M', 'Z'], "");
            let corners = Vec::from_iter(backing.split(' ').map(|number| number.parse::<f64>().unwrap()));
            let mut boxes = vec![[corners[0], corners[1], corners[4], corners[5]]];
            boxes.extend(["credit", "scale-bar"].iter().flat_map(|group| texts(&svg, group)));
            for circle in ["symbols", "symbols-2"].iter().flat_map(|group| svg.tags(group, "circle")) {
                let [x, y, radius] = ["cx", "cy", "r"].map(|name| circle.number(name));
                let gap = |it: &Bounds| (x - x.clamp(it[0], it[2])).hypot(y - y.clamp(it[1], it[3]));
                assert!(boxes.iter().all(|it| gap(it) >= radius), "{options} at {width}");
            }
            assert!(!texts(&svg, "annotations").is_empty() || !texts(&svg, "annotations-2").is_empty());
            boxes.extend(
                ["labels", "labels-2", "annotations", "title", "caption"].iter().flat_map(|group| texts(&svg, group)),
            );
            for (index, bounds) in boxes.iter().enumerate() {
                assert!(!boxes[..index].iter().any(|other| meets(bounds, other)), "{options} at {width}: {bounds:?}");
            }
        }
    }
}
