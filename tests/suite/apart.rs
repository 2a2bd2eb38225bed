//! Symbols that are moved apart, against brute force.

use crate::support::*;
use std::collections::BTreeMap;

const APART: &str = "symbols a.csv --x x --y y --value v --overlap apart --min-radius 0";

fn table(rows: &[[f64; 3]]) -> Folder {
    let line = |(name, [x, y, v]): (usize, &[f64; 3])| format!("{x},{y},{v},n{}\n", name % 7);
    Folder::with(format!("x,y,v,name\n{}", rows.iter().enumerate().map(line).collect::<String>()))
}

/// No two are closer than the gap, all lie within the picture, and all have one area for each unit of value.
#[track_caller]
pub fn assert_apart(symbols: &[Symbol], [width, height]: [f64; 2], gap: f64) {
    let discs = Vec::from_iter(symbols.iter().map(|it| ["px", "py", "radius", "value"].map(|name| it.number(name))));
    for (index, [x, y, radius, value]) in discs.iter().copied().enumerate() {
        let margin = x.min(y).min(width - x).min(height - y) - radius;
        assert!(margin > -1e-5, "{:?} is not within the picture", symbols[index]);
        assert!((radius.powi(2) / value.abs() / (discs[0][2].powi(2) / discs[0][3].abs()) - 1.0).abs() < 1e-9);
        for [other_x, other_y, other_radius, _] in &discs[..index] {
            let least = radius + other_radius + gap - 1e-5;
            assert!((x - other_x).powi(2) + (y - other_y).powi(2) > least * least, "{:?} overlaps", symbols[index]);
        }
    }
}

#[test]
fn random_tables_end_apart_whatever_the_order_of_rows_and_the_threads() {
    let mut rng = fastrand::Rng::with_seed(25);
    let giant = Vec::from_iter((0..1500).map(|at| [150.0 + 99.0 * rng.f64(), 99.0, if at == 0 { 5e3 } else { 1.0 }]));
    let lattice = Vec::from_iter((0..900).map(|at| [f64::from(at % 30) * 3.0, f64::from(at / 30) * 3.0, 1.0]));
    let mut tables = vec![giant, lattice, vec![[200.0, 100.0, 1.0]; 10_000]];
    for _ in 0..12 {
        let (count, steps) = (rng.usize(1..400), [2, 10, 1000][rng.usize(..3)]);
        let mut share = || f64::from(rng.u32(..=steps)) / f64::from(steps);
        tables.push((0..count).map(|_| [400.0 * share(), 200.0 * share(), (8.0 * share() - 1.5).powi(3)]).collect());
    }
    for rows in tables {
        let (radius, gap) = ([9, 40, 300][rng.usize(..3)], [0.0, 0.3][rng.usize(..2)]);
        let command = format!("{APART} {CANVAS} --max-radius {radius} --gap {gap} --label name --color name");
        let folder = table(&rows);
        let symbols = folder.run(&command).symbols();
        assert_apart(&symbols, [400.0, 200.0], gap);
        let sorted = |mut rows: Vec<[f64; 3]>| {
            rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
            rows
        };
        let drawn = symbols.iter().map(|it| ["x", "y", "value"].map(|name| it.number(name))).collect();
        let is_same = |(a, b): (&[f64; 3], [f64; 3])| (0..3).all(|at| (a[at] - b[at]).abs() < 1e-9);
        assert!(symbols.len() == rows.len() && sorted(drawn).iter().zip(sorted(rows)).all(is_same));

        let text = String::from_utf8(folder.read("a.csv")).unwrap();
        let mut lines = Vec::from_iter(text.lines());
        rng.shuffle(&mut lines[1..]);
        let again = Ran::of(Folder::with(lines.join("\n")).command(&command).env("RAYON_NUM_THREADS", "1"));
        assert!(again.symbols() == symbols, "{command}");
    }
}

#[test]
fn a_given_scale_that_cannot_fit_is_refused_with_one_that_can() {
    let folder = table(&[[200.0, 100.0, 1.0]; 200]);
    for (scale, option) in
        [("--max-radius 30 --max-value 1", "--max-value"), ("--scaling graded --max-radius 30", "--max-radius")]
    {
        let refused = folder.run(&format!("{APART} {CANVAS} {scale}"));
        let fitting = refused.stderr.split("they fit at ").nth(1).unwrap().trim().to_owned();
        refused.fails(1, &["no room"]);
        let kept = &scale[..scale.rfind(option).unwrap()];
        let symbols = folder.run(&format!("{APART} {CANVAS} {kept} {fitting}")).symbols();
        assert_apart(&symbols, [400.0, 200.0], 0.8);
        // 200 discs of this radius cover half the picture.
        assert!(symbols.len() == 200 && symbols[0].number("radius") > 7.0, "{:?}", symbols[0]);
    }
    folder.run(&format!("{APART} {CANVAS} --gap 40")).fails(1, &["however small", "--size", "--gap"]);
}

#[test]
fn more_than_fifty_thousand_are_refused_but_not_so_many_in_all_frames() {
    let rows: String = (0..50_001).map(|at| format!("{},{},{}\n", at % 250, at / 250, 2000 + at % 10)).collect();
    let folder = Folder::with(format!("x,y,year\n{rows}"));
    let command = "symbols a.csv --projection plane --overlap apart --max-radius 1";
    for more in ["", "--time year --cumulative"] {
        folder.run(&format!("{command} {more}")).fails(1, &["50,000", "--overlap merge", "--by-region"]);
    }
    assert_eq!(folder.run(&format!("{command} --time year --window 2001")).symbols().len(), 5000);
}

#[test]
fn a_pan_moves_nothing_else() {
    let mut rng = fastrand::Rng::with_seed(2);
    let folder = table(&Vec::from_iter((0..300).map(|at| [900.0 * rng.f64(), 60.0 * rng.f64(), 1.0 + f64::from(at)])));
    let seen_from = |west: f64| {
        let view = format!("--projection plane --bare --size 400x200 --bbox {west},-70,{},130", west + 400.0);
        let symbols = folder.run(&format!("{APART} {view} --max-radius 12 --max-value 300")).symbols();
        BTreeMap::from_iter(symbols.iter().map(|it| (it.0["value"].clone(), [it.number("px") + west, it.number("py")])))
    };
    let (first, second) = (seen_from(100.0), seen_from(237.0));
    let shared = Vec::from_iter(first.iter().filter_map(|(value, at)| Some((at, second.get(value)?))));
    assert!(shared.len() > 60 && shared.iter().all(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-6));
}

const NEIGHBOURS: &str = "country,v,kind\nIndia,900,a\nIndia,500,b\nNepal,30,a\nBhutan,1,a\nChina,1400,b\nBrazil,200,a\n\
    Peru,40,a\nPeru,-45,b\nChile,7,a\nChile,-7,b\n";

#[test]
fn each_region_gets_one_symbol_by_the_aggregate() {
    let folder = Folder::with(NEIGHBOURS);
    let values = |more: &str| {
        let symbols = folder.run(&format!("symbols a.csv --value v --overlap apart --label country {more}")).symbols();
        BTreeMap::from_iter(symbols.iter().map(|it| (it.0["label"].clone(), (it.number("value"), it.number("count")))))
    };
    let (sums, means) = (values(""), values("--aggregate mean"));
    assert_eq!([sums["India"], sums["Nepal"], sums["Peru"]], [(1400.0, 2.0), (30.0, 1.0), (-5.0, 2.0)]);
    assert_eq!([means["India"], means["Chile"]], [(700.0, 2.0), (0.0, 2.0)]);
    assert_eq!([sums.len(), means.len()], [6, 7]);
    // With no label, only the regions' sums are kept of the rows.
    let [with, without] = ["--label country", ""]
        .map(|more| folder.run(&format!("symbols a.csv --value v --overlap apart --color kind {more}")).symbols());
    let is_same =
        |(a, b): (&Symbol, &Symbol)| a.distance(b) < 1e-3 && ["value", "color"].iter().all(|it| a.0[*it] == b.0[*it]);
    assert!(with.len() == without.len() && with.iter().zip(&without).all(is_same));
}

#[test]
fn the_legend_tells_of_moves_and_far_symbols_have_leaders() {
    let folder = Folder::with(NEIGHBOURS);
    let command = "a.csv --value v --overlap apart --label country --labels 9";
    let svg = folder.svg(command);
    assert!(svg.legend().contains("Symbols are moved apart") && !svg.legend().contains("merged"), "{}", svg.legend());
    assert!(svg.texts("labels").contains(&"India".to_owned()) && svg.0.contains("id=\"leaders\""));
    assert!(!folder.svg(&format!("{command} --leaders none")).0.contains("leaders"));
    let unmoved = folder.svg(&format!("{command} --max-radius 3"));
    assert!(!unmoved.legend().contains("moved") && !unmoved.0.contains("leaders"));
    folder.run("symbols a.csv --leaders none").fails(2, &["--leaders needs --overlap apart"]);
}

#[test]
fn merged_regions_bring_an_offer_and_an_explanation() {
    let (svg, ran) = Folder::with(NEIGHBOURS).drawn("a.csv --value v --label country --labels 9 --max-radius 80");
    assert!(svg.legend().contains("+N") && ran.stderr.contains("--overlap apart"), "{}", ran.stderr);
    let alone = Folder::with("country,v\nPeru,1\nPeru,2\nJapan,4\n").run("symbols a.csv --value v").ok();
    assert!(!alone.stderr.contains("apart"), "{}", alone.stderr);
}

#[test]
fn no_country_jumps_to_the_other_side_of_another_from_year_to_year() {
    let countries = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/data/countries.csv")).unwrap();
    let (mut rng, mut rows) = (fastrand::Rng::with_seed(4), String::from("country,year,v\n"));
    for cells in csv::Reader::from_reader(countries.as_bytes()).records().map(Result::unwrap) {
        let (people, growth) = (cells[4].parse::<f64>().unwrap(), 0.995 + 0.04 * rng.f64());
        rows.extend((0..25).map(|year| format!("\"{}\",{},{}\n", &cells[0], 2000 + year, people * growth.powi(year))));
    }
    let command = "symbols a.csv --value v --time year --overlap apart --label country --min-radius 0 --max-radius 130";
    let symbols = Folder::with(rows).run(command).symbols();
    let frames = Vec::from_iter(symbols.chunk_by(|a, b| a.0["time"] == b.0["time"]));
    let centers = |frame: &[Symbol]| {
        let by_name = BTreeMap::from_iter(frame.iter().map(|it| (&it.0["label"], [it.number("px"), it.number("py")])));
        Vec::from_iter(by_name.into_values().map(glam::DVec2::from))
    };
    assert!(frames.len() == 25 && frames[0].len() > 150);
    for pair in frames.windows(2) {
        assert_apart(pair[1], [1600.0, 900.0], 0.8);
        let moves = Vec::from_iter(centers(pair[0]).into_iter().zip(centers(pair[1])));
        for (index, (from, to)) in moves.iter().enumerate() {
            assert!(from.distance(*to) < 15.0, "from {from} to {to}");
            assert!(moves[..index].iter().all(|(before, after)| (*before - *from).dot(*after - *to) > 0.0));
        }
    }
}

#[test]
fn one_scale_holds_the_largest_symbol_of_any_window() {
    let folder =
        Folder::with("country,year,v\nPeru,2001,10\nPeru,2002,30\nPeru,2004,25\nChile,2003,8\nPeru,2003,-20\n");
    for (more, greatest) in [("--window 2003", 30.0), ("--window 2002..2003", 40.0), ("--cumulative", 45.0)] {
        let command = format!("symbols a.csv --value v --time year --overlap apart --max-radius 20 {more}");
        let first = folder.run(&command).symbols().remove(0);
        assert_near(first.number("radius"), 20.0 * (first.number("value").abs() / greatest).sqrt(), 1e-9);
    }
}
