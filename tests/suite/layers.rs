//! Several tables in one map, areas, outlines and annotations.

use crate::support::*;
use roundel::{Dataset, Input, Layer, Map, Settings};

fn scattered(seed: u64, rows: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let row =
        |_| format!("{},{},{},{}\n", rng.f64() * 12.0, 44.0 + rng.f64() * 8.0, rng.u32(1..200), rng.u32(2020..2023));
    format!("lon,lat,v,year\n{}", (0..rows).map(row).collect::<String>())
}

fn with_map(folder: &Folder, top: &str, layers: &[&str]) {
    let layers: String = layers.iter().map(|layer| format!("\n[[layers]]\n{}", layer.replace("; ", "\n"))).collect();
    folder.write("m.toml", format!("version = 1\n{}{layers}", top.replace("; ", "\n")));
}

#[test]
fn each_layer_has_the_symbols_that_it_would_have_alone() {
    let (folder, view) = (Folder::with(scattered(1, 3000)), "--bbox 2,45,9,50 --size 700x500");
    folder.write("b.csv", scattered(2, 60));
    let alone = ["a.csv --value v", "b.csv --overlap apart", "b.csv --value v --overlap blend"];
    with_map(
        &folder,
        "",
        &[
            "input = 'a.csv'; value = 'v'",
            "input = 'b.csv'; overlap = 'apart'",
            "input = 'b.csv'; value = 'v'; overlap = 'blend'",
        ],
    );
    let mut together = folder.run(&format!("symbols m.toml {view}")).symbols();
    for (number, options) in (1..).zip(alone) {
        let mut own = Vec::from_iter(together.extract_if(.., |symbol| symbol.0["layer"] == number.to_string()));
        own.iter_mut().for_each(|symbol| _ = symbol.0.remove("layer"));
        assert_eq!(own, folder.run(&format!("symbols {options} {view}")).symbols(), "{options}");
    }
    let svg = folder.svg(&format!("m.toml {view}"));
    assert!(together.is_empty() && ["symbols", "symbols-2", "symbols-3"].iter().all(|id| !svg.fills(id).is_empty()));
}

#[test]
fn a_shared_scale_has_one_area_for_one_value_and_one_legend() {
    let folder = Folder::with("lon,lat,v\n1,1,10\n9,9,40\n");
    folder.write("b.csv", "lon,lat,v\n5,5,1000\n20,2,10\n");
    for overlap in ["merge", "apart"] {
        let second = format!("input = 'b.csv'; name = 'New'; same-scale-as = 'Old'; overlap = '{overlap}'");
        with_map(&folder, "value = 'v'; min-radius = 0", &["input = 'a.csv'; name = 'Old'", &second]);
        let symbols = folder.run("symbols m.toml").symbols();
        let area = |symbol: &Symbol| symbol.number("radius").powi(2) / symbol.number("value");
        symbols.iter().for_each(|symbol| assert_near(area(symbol), area(&symbols[0]), 1e-9));
        let legend = folder.svg("m.toml").legend();
        assert!(symbols.len() == 4 && legend.contains("Old New") && legend.matches("1,000").count() == 1, "{legend}");
    }
}

#[test]
fn layers_share_the_steps_of_time() {
    let folder = Folder::with("lon,lat,year\n1,1,2020\n2,2,2021\n");
    folder.write("b.csv", "lon,lat,year\n3,3,2021\n4,4,2022\n");
    with_map(
        &folder,
        "size = '300x200'",
        &["input = 'a.csv'; time = 'year'", "input = 'b.csv'; time = 'year'", "input = 'a.csv'; filter = 'lon=1'"],
    );
    let frames = folder.run("symbols m.toml").symbols();
    let found =
        Vec::from_iter(frames.iter().map(|it| format!("{}:{}:{}", &it.0["time"][2..4], it.0["layer"], it.0["x"])));
    assert_eq!(found.join(" "), "20:1:1 20:3:1 21:1:2 21:2:3 21:3:1 22:2:4 22:3:1");
    folder.run("render m.toml -o a.gif").ok();
}

#[test]
fn areas_are_filled_by_colour_rate_or_gathered_rows_and_else_have_no_data() {
    let folder = Folder::with("id,v,p,kind\nA,0,10,x\nB,30,10,y\nB,10,30,y\n");
    let square = |(id, x): (&str, u8)| {
        let ring = format!("[[{x},0],[{0},0],[{0},1],[{x},1],[{x},0]]", x + 1);
        format!(
            r#"{{"type":"Feature","properties":{{"id":"{id}"}},"geometry":{{"type":"Polygon","coordinates":[{ring}]}}}}"#
        )
    };
    let features = [("A", 0), ("B", 1), ("C", 2)].map(square).join(",");
    folder.write("w.geojson", format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#));
    folder.write("points.csv", "lon,lat\n0.5,0.5\n1.2,0.2\n1.8,0.8\n");
    let keyed = "input = 'a.csv'; region = 'id'; regions = 'w.geojson'";
    let (red, blue) = ([255, 0, 0, 255], [0, 0, 255, 255]);
    for (layer, fills) in [
        (format!("{keyed}; value = 'v'; color-breaks = [40]"), [red, blue]),
        (format!("{keyed}; value = 'v'; per = 'p'; color-breaks = [1.01]"), [red, red]),
        (format!("{keyed}; color = 'v'; color-breaks = [20]"), [red, blue]),
        (format!("{keyed}; color = 'kind'"), [blue, red]),
        ("input = 'points.csv'; by-region = 'w.geojson'; color-breaks = [2]".into(), [red, blue]),
    ] {
        with_map(
            &folder,
            "bbox = [0, -2, 3, 1]; size = '600x600'",
            &[&format!("kind = 'areas'; palette = 'red,blue'; {layer}")],
        );
        let picture = folder.render("m.toml");
        assert_eq!([100, 300, 500].map(|x| picture.at(x, 100)), [fills[0], fills[1], [208, 208, 209, 255]], "{layer}");
        assert!(
            folder.svg("m.toml").legend().ends_with("No data") && folder.run("symbols m.toml").symbols().is_empty()
        );
    }
    let backdrop = folder.svg("a.csv --regions w.geojson --value p --bbox -10,-5,10,10");
    assert!(backdrop.legend().contains("No data") && backdrop.tags("regions", "path").len() == 4);
    assert!(backdrop.tags("base-map", "path")[0].attribute("d").len() > 1000);
    with_map(&folder, "", &["kind = 'areas'; input = 'points.csv'"]);
    folder.run("symbols m.toml").fails(1, &["no area to fill"]);
}

#[test]
fn an_annotation_has_a_leader_to_its_symbol() {
    let folder = Folder::with("x,y,v,name\n100,100,100,Big\n300,50,1,Small\n");
    let map = |annotation: &str| {
        let top = "projection = 'plane'; size = '600x400'; input = 'a.csv'; value = 'v'; label = 'name'";
        with_map(&folder, &format!("{top}; [[annotations]]; text = 'a <b> & {{c}}'; {annotation}"), &[]);
    };
    for (annotation, symbol) in [("label = 'Small'", 1), ("at = [100, 100]; offset = [60, 25]", 0)] {
        map(annotation);
        let (svg, symbol) = (folder.svg("m.toml"), &folder.run("symbols m.toml").symbols()[symbol]);
        let leader = svg.tags("annotations", "path")[1].attribute("d")[1..].to_owned();
        let ends = Vec::from_iter(leader.split(' ').map(|number| number.parse::<f64>().unwrap()));
        assert_near(
            (ends[0] - symbol.number("px")).hypot(ends[1] - symbol.number("py")),
            symbol.number("radius"),
            0.02,
        );
        assert_eq!(svg.texts("annotations"), ["a &lt;b&gt; &amp; {c}"]);
        if annotation.contains("offset") {
            assert_near(svg.tags("annotations", "text")[0].number("x"), symbol.number("px") + 60.0, 0.01);
        }
    }
    map("label = 'Smal'");
    folder.run("symbols m.toml").fails(2, &["no symbol has the label \"Smal\". Did you mean \"Small\""]);
    map("at = [9000, 0]");
    folder.drawn("m.toml").1.says(&["is left out"]);
}

#[test]
fn an_annotation_keeps_the_margins_of_the_title() {
    let folder = Folder::with("lon,lat\n30,0\n");
    let top = "projection = 'mercator'; size = '600x400'; bbox = [0, -5, 60, 5]; input = 'a.csv'; font-size = 13; \
               title = 'T'; legend = 'none'; basemap = 'none'; background = 'transparent'";
    for inset in [3, 5, 9] {
        let annotation = |lon| format!("; [[annotations]]; text = 'Many words that fill a long line'; at = [{lon}, 0]");
        with_map(&folder, &format!("{top}{}{}", annotation(inset), annotation(60 - inset)), &[]);
        let svg = folder.svg("m.toml");
        assert!(svg.texts("annotations").len() >= 2);
        let margin = svg.tags("title", "text")[0].number("x") as usize;
        let picture = folder.render("m.toml");
        let is_inked = |x: usize| (0..picture.height).any(|y| picture.pixels[y * picture.width + x][3] > 0);
        // A halo reaches a little beyond its letters.
        assert!(!(0..margin - 3).any(|x| is_inked(x) || is_inked(picture.width - 1 - x)), "{inset}");
    }
}

#[test]
fn the_library_picks_the_topmost_layer_and_keeps_every_scale_under_a_pan() {
    let mut own = Settings::default();
    own.value = Some("v".into());
    let table = |v: f64| Input::points(&[0.0, 10.0], &[0.0, 10.0]).with_numbers("v", &[v, 1.0]);
    let input = Input::layers([Layer::symbols(table(4.0), &own), Layer::symbols(table(9.0), &own).named("top")], []);
    let page = Settings::default();
    for map in [Map::new(&input, &page).unwrap(), Dataset::load(&input, &page).unwrap().map(&page).unwrap()] {
        let (lowest, camera) = (map.symbols().remove(0), map.camera());
        assert_eq!(map.symbol_at(camera, [lowest.px, lowest.py]).unwrap().layer.as_deref(), Some("top"));
        let panned = map.with_camera(camera.panned([0.0, 500.0])).unwrap().symbols();
        let radii = |symbols: &[roundel::Symbol]| {
            Vec::from_iter(symbols.iter().filter(|it| it.value == 1.0).map(|it| it.radius))
        };
        assert!(panned.len() == 2 && radii(&panned) == radii(&map.symbols()));
    }
}

#[test]
fn the_legend_keeps_off_shaded_regions() {
    let folder = Folder::with("state,v\nAlaska,1\nMaine,2\nCalifornia,3\n");
    folder.write("m.toml", "version = 1\n[[layers]]\nkind = 'areas'\ninput = 'a.csv'\nvalue = 'v'");
    // Alaska has the bottom left corner, which is the first choice.
    assert!(folder.svg("m.toml --size 1000x600").tags("legend", "text")[0].number("x") > 500.0);
}
