//! The built-in base map: lakes, state lines, names of towns and the scale bar.

use crate::support::*;

const MIDWEST: &str = "--bbox -95,38,-80,48 --size 1000x800";

#[test]
fn lakes_are_water_and_states_have_lines() {
    // In Lake Michigan, in Iowa, and on the line between Illinois and Indiana.
    let folder = Folder::with("lon,lat,v\n-87,43.5,3\n-93,42,2\n-87.526,40.5,1\n");
    for view in ["--bbox -125,25,-67,50 --size 1000x600", MIDWEST, "--bbox -94,40,-86,44 --size 1000x700"] {
        let options = format!("a.csv --value v --opacity 0 --max-radius 1 --place-names 0 --legend none {view}");
        let (symbols, picture) = (folder.run(&format!("symbols {options}")).symbols(), folder.render(&options));
        let lightest = |symbol: &Symbol| {
            let [x, y] = ["px", "py"].map(|name| symbol.number(name) as usize);
            (x - 1..=x + 1).map(|x| picture.at(x, y)[2]).max().unwrap()
        };
        let [lake, land, line] = [0, 1, 2].map(|index| lightest(&symbols[index]));
        assert!(lake == 255 && land < 240 && line > land + 3, "{view}: {lake} {land} {line}");
    }
}

#[test]
fn names_of_towns_give_way_to_symbols_and_are_credited() {
    let folder = Folder::with("lon,lat,v,name\n-87.65,41.85,9,Chicago\n-82.9,42.33,4,East\n");
    let svg = folder.svg(&format!("a.csv --value v --max-radius 15 {MIDWEST}"));
    let names = svg.texts("place-names");
    assert!(
        ["Chicago", "Minneapolis"].iter().all(|name| names.contains(&name.to_string())) && names.len() < 20,
        "{names:?}"
    );
    assert!(svg.texts("credit").join(" ").contains("GeoNames"));
    let covered = folder.svg(&format!("a.csv --value v --max-radius 21 {MIDWEST} --label name --labels 1"));
    assert!(!covered.texts("place-names").contains(&"Aurora".to_owned()), "a suburb is named in place of its city");
    let options = format!("a.csv --value v --max-radius 15 --fill red --stroke-width 0 --legend none {MIDWEST}");
    let [with, without] = [200, 0].map(|count| folder.render(&format!("{options} --place-names {count}")));
    let is_symbol = |pixel: &[u8; 4]| pixel[1] < 100;
    assert!(
        with != without
            && with.pixels.iter().zip(&without.pixels).all(|(own, plain)| !is_symbol(plain) || own == plain)
    );
    assert_eq!(folder.svg(&format!("a.csv {MIDWEST} --place-names 3")).texts("place-names").len(), 3);
    let labelled = folder.svg(&format!("a.csv --value v --max-radius 15 {MIDWEST} --label name --labels 1"));
    assert!(!labelled.texts("place-names").contains(&"Chicago".to_owned()));
    let unnamed = folder.svg(&format!("a.csv {MIDWEST} --place-names 0"));
    assert!(unnamed.texts("place-names").is_empty() && !unnamed.0.contains("GeoNames"));
}

#[test]
fn a_scale_bar_is_true_and_stands_only_where_the_scale_is_uniform() {
    // One degree of latitude apart.
    let folder = Folder::with("lon,lat\n10,49.5\n10,50.5\n");
    for projection in ["mercator", "local", "EPSG:3035"] {
        let options = format!("a.csv --bbox 7,48.5,13,51.5 --projection {projection}");
        let (symbols, svg) = (folder.run(&format!("symbols {options}")).symbols(), folder.svg(&options));
        let km: f64 = svg.texts("scale-bar")[0].strip_suffix(" km").unwrap().parse().unwrap();
        let ends: Vec<f64> =
            svg.tags("scale-bar", "path")[0].attribute("d")[1..].split(' ').map(|own| own.parse().unwrap()).collect();
        assert_near((ends[6] - ends[0]) / km * 111.2 / symbols[0].distance(&symbols[1]), 1.0, 0.01);
    }
    for options in ["--bbox -10,35,30,65", "--bbox -180,-60,180,80", "--bbox 7,48.5,13,51.5 --projection equal-earth"] {
        assert!(folder.svg(&format!("a.csv {options}")).texts("scale-bar").is_empty(), "{options}");
    }
}

#[test]
fn a_city_on_the_built_in_map_gets_the_offer_of_streets() {
    let folder = Folder::with("lon,lat\n2.3,48.8\n2.4,48.9\n");
    folder.drawn("a.csv").1.says(&["--basemap streets"]);
    for options in [MIDWEST, "--basemap none"] {
        assert!(!folder.drawn(&format!("a.csv {options}")).1.stderr.contains("streets"));
    }
}
