//! `--fit bulk`, and the note that offers it.

use crate::support::*;
use std::f64::consts::TAU;

/// Normally distributed about a place.
fn cloud(count: usize, [x, y]: [f64; 2], deviation: f64) -> String {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    let mut normal = || deviation * (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
    (0..count).map(|_| format!("{:.6},{:.6}\n", (x + normal() + 540.0) % 360.0 - 180.0, y + normal())).collect()
}

#[test]
fn the_bulk_is_drawn_as_if_the_strays_were_not_there() {
    let city = [-122.4, 37.8];
    let scattered: String = (0..40).map(|index| format!("{},{}\n", index * 4 - 60, index - 20)).collect();
    for (bulk, strays, options, named) in [
        (cloud(300, city, 0.02), "0,0\n".to_owned(), "", "1 row lies far from all the rest, at 0,0 (line 2)"),
        (cloud(12, city, 0.02), "122.4,37.8\n".to_owned(), "", "at 122.4,37.8 (line 2)"),
        (cloud(300, city, 0.02), "0,0\n".repeat(200), "", "200 rows lie far"),
        (cloud(5000, city, 0.02), scattered, "", "40 rows lie far from all the rest, as at -60,-20 (lines 2, 3, 4, …)"),
        (cloud(500, [180.0, -17.0], 0.5), "0,0\n20,50\n".to_owned(), "", "2 rows lie far"),
        (cloud(60_000, city, 0.02), "-122.4,-37.8\n".to_owned(), "", "1 row lies far"),
        (cloud(300, [5.0, 5.0], 1.0), "5,9999\n".to_owned(), "--projection plane", "at 5,9999"),
        (cloud(300, [5.0, 5.0], 0.5), "0.0001,5\n".to_owned(), "--log-x", "at 0.0001,5"),
    ] {
        let folder = Folder::with(format!("lon,lat\n{strays}{bulk}"));
        folder.write("clean.csv", format!("lon,lat\n{bulk}"));
        folder.run(&format!("symbols a.csv {options}")).ok().says(&[named, "--fit bulk frames"]);
        let clean = folder.run(&format!("symbols clean.csv {options}")).ok();
        assert!(!clean.stderr.contains("far from"), "{}", clean.stderr);
        let counted = format!("without {} row", strays.lines().count());
        let fitted = folder.run(&format!("symbols a.csv --fit bulk {options}")).ok().says(&[&counted]);
        assert!(fitted.stdout == clean.stdout, "{named}");
    }
}

#[test]
fn neither_the_edge_of_a_cloud_nor_a_second_town_is_stray() {
    let two_towns = cloud(900, [2.0, 48.0], 0.1) + &cloud(100, [13.0, 52.0], 0.1);
    for rows in [30, 1000, 40_000].map(|count| cloud(count, [2.0, 48.0], 1.0)).into_iter().chain([two_towns]) {
        let folder = Folder::with(format!("lon,lat\n{rows}"));
        let bulk = folder.run("symbols a.csv --fit bulk").ok().says(&["no row lies far"]);
        assert!(bulk.stdout == folder.run("symbols a.csv").stdout);
    }
}

#[test]
fn a_stray_that_costs_the_map_little_or_lies_outside_a_given_view_is_not_named() {
    let rows: String = (0..100).map(|index| format!("{},{}\n", index % 10, index / 10 + 1)).collect();
    let folder = Folder::with(format!("lon,lat\n{rows}5,20\n"));
    assert!(!folder.run("symbols a.csv").ok().stderr.contains("far from"));
    folder
        .run("symbols a.csv --fit bulk")
        .ok()
        .says(&["without 1 row that lies far from all the rest, at 5,20 (line 102)"]);
    folder.write("a.csv", format!("lon,lat\n{rows}5,70\n"));
    assert!(!folder.run("symbols a.csv --bbox 0,0,9,80").ok().stderr.contains("far from"));
    folder.run("symbols a.csv --bbox 0,0,9,9 --fit bulk").fails(2, &["both set the view"]);
}
