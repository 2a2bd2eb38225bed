//! `local`, `albers-usa`, `robinson`, `mollweide` and PROJ strings.

use crate::support::*;
use roundel::{Dataset, Input, Map, Settings};

/// With values that fall, so that the symbols come in this order.
fn places(places: &[[f64; 2]]) -> Folder {
    let row = |(index, [lon, lat]): (usize, &[f64; 2])| format!("{lon},{lat},{}\n", 100 - index);
    Folder::with(format!("lon,lat,v\n{}", places.iter().enumerate().map(row).collect::<String>()))
}

const SMALL: &str = "a.csv --value v --max-radius 2 --legend none";

fn is_land(picture: &Picture, symbol: &Symbol) -> bool {
    let [x, y] = ["px", "py"].map(|name| symbol.number(name) as usize);
    [x - 1, x, x + 1].iter().any(|x| picture.at(*x, y) != [255; 4])
}

#[test]
fn world_maps_have_their_published_proportions() {
    let folder = places(&[[0.0, 0.0], [180.0, 0.0], [0.0, 90.0], [180.0, 45.0]]);
    // The height of the pole and the length of the 45th parallel, over the equator's half.
    for (name, pole, parallel) in
        [("robinson", 0.5072, 0.8962), ("mollweide", 0.5, 0.80591), ("'+proj=sinu +R=1'", 0.5, 0.5f64.sqrt())]
    {
        let symbols =
            folder.run(&format!("symbols {SMALL} --projection {name} --bbox -180,-90,180,90 --size 900x500")).symbols();
        let half = symbols[0].distance(&symbols[1]);
        assert_near(symbols[0].distance(&symbols[2]) / half, pole, 2e-4);
        assert_near((symbols[3].number("px") - symbols[0].number("px")) / half, parallel, 2e-4);
    }
    folder.run("symbols a.csv --projection +proj=nonesuch").fails(2, &["--projection", "not supported"]);
}

#[test]
fn a_local_projection_keeps_areas_and_the_shapes_in_its_middle() {
    for [lon, lat] in [[25.0, 65.0], [179.0, -20.0], [-60.0, -35.0]] {
        let corner =
            |[x, y]: [f64; 2]| [[x, y], [x + 0.5, y], [x, y + 0.5]].map(|[x, y]| [(x + 540.0) % 360.0 - 180.0, y]);
        let all = [corner([lon, lat]), corner([lon - 8.0, lat - 8.0]), corner([lon + 8.0, lat + 8.0])].concat();
        let symbols = places(&all).run(&format!("symbols {SMALL} --projection local")).symbols();
        let step =
            |from: usize, to: usize| ["px", "py"].map(|name| symbols[to].number(name) - symbols[from].number(name));
        let area = |first: usize, lat: f64| {
            let (east, north) = (step(first, first + 1), step(first, first + 2));
            (east[0] * north[1] - east[1] * north[0]) / lat.to_radians().cos()
        };
        assert_near(area(3, lat - 8.0) / area(6, lat + 8.0), 1.0, 0.01);
        assert_near(symbols[0].distance(&symbols[1]) / symbols[0].distance(&symbols[2]), lat.to_radians().cos(), 0.01);
    }
    let polar = places(&[[0.0, -70.0], [120.0, -70.0], [-120.0, -70.0]])
        .run(&format!("symbols {SMALL} --projection local"))
        .symbols();
    assert_near(polar[0].distance(&polar[1]), polar[1].distance(&polar[2]), 1e-6);
}

#[test]
fn land_lies_where_it_should_in_the_new_projections() {
    // Brazil and the Sahara, and three places in the Atlantic.
    let folder = places(&[[-50.0, -10.0], [0.0, 22.0], [-30.0, 20.0], [-40.0, 35.0], [-20.0, -20.0]]);
    let globes = ["+lon_0=-25 +lat_0=10", "+lon_0=-65 +lat_0=-10", "+lon_0=-30 +lat_0=45"]
        .map(|origin| format!("'+proj=ortho {origin}'"));
    let wide = "'+proj=laea +lon_0=-50 +lat_0=25' --bbox -180,-60,180,80";
    for projection in ["robinson", "mollweide", "local", wide, &globes[0], &globes[1], &globes[2]] {
        let options = format!("{SMALL} --size 700x500 --opacity 0 --projection {projection}");
        let (symbols, picture) = (folder.run(&format!("symbols {options}")).symbols(), folder.render(&options));
        let found: Vec<bool> = symbols.iter().map(|symbol| is_land(&picture, symbol)).collect();
        assert_eq!(found, [true, true, false, false, false], "{projection}");
    }
}

#[test]
fn albers_usa_has_insets_and_reports_what_lies_outside() {
    // Kansas, Fairbanks, the island of Hawaii, Puerto Rico; Attu, Kauai, St Croix, Key West, Brownsville; Guam, London.
    let given = [
        [-98.0, 38.5],
        [-147.7, 64.8],
        [-155.5, 19.6],
        [-66.5, 18.2],
        [172.9, 52.9],
        [-159.5, 22.1],
        [-64.7, 17.7],
        [-81.8, 24.55],
        [-97.5, 25.9],
        [144.8, 13.5],
        [0.0, 51.5],
    ];
    let (folder, options) = (places(&given), format!("{SMALL} --projection albers-usa --opacity 0"));
    let symbols = folder.run(&format!("symbols {options}")).says(&["skipped 2 rows outside the 50 states"]).symbols();
    assert_eq!(symbols.len(), 9);
    for (symbol, [lon, lat]) in symbols.iter().zip(given) {
        assert_near((symbol.number("x") - lon).hypot(symbol.number("y") - lat), 0.0, 1e-6);
    }
    let picture = folder.render(&options);
    assert!(symbols[..4].iter().all(|symbol| is_land(&picture, symbol)));
    assert!(symbols[1..4].iter().all(|inset| inset.number("py") > symbols[0].number("py") + 200.0));
    // Symbols this large would all touch.
    let giants = folder.run("symbols a.csv --projection albers-usa --max-radius 3000 --max-value 1").symbols();
    assert_eq!(column(&giants, "count"), [3.0, 2.0, 2.0, 2.0]);
}

#[test]
fn a_map_that_is_moved_keeps_its_projection() {
    let input = Input::points(&[-100.0, -90.0, -80.0], &[35.0, 45.0, 30.0]);
    for projection in ["local", "albers-usa", "robinson", "mollweide", "+proj=ortho +lon_0=-90 +lat_0=30"] {
        let mut settings = Settings::default();
        settings.set("projection", projection).unwrap();
        let maps =
            [Map::new(&input, &settings).unwrap(), Dataset::load(&input, &settings).unwrap().map(&settings).unwrap()];
        for map in maps {
            let moved = map.with_camera(map.camera().panned([3.0, 0.0])).unwrap();
            assert_eq!(moved.symbols().len(), 3);
            for (before, after) in map.symbols().iter().zip(moved.symbols()) {
                assert_near((after.px - 3.0 - before.px).hypot(after.py - before.py), 0.0, 1e-6);
            }
        }
    }
}

#[test]
fn a_large_table_is_placed_within_a_millimetre_of_a_small_one() {
    let rows = "lon,lat,v\n-9.1,38.7,1\n24.9,60.2,2\n151.2,-33.9,3\n-170.0,-52.0,4\n";
    // Rows with no value draw nothing, and make the table large.
    let tables = [rows.to_owned(), rows.to_owned() + &"10.0000000,50.0000000,0\n".repeat(200_000)];
    let [small, large] = tables.map(|table| {
        Folder::with(table).run("symbols a.csv --value v --projection EPSG:3035 --overlap blend --bare").symbols()
    });
    assert!(small.len() >= 3 && small.len() == large.len());
    // A pixel is more than 10 km here.
    assert!(small.iter().zip(&large).all(|(a, b)| a.distance(b) < 1e-6));
}
