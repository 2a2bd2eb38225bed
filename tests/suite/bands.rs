//! Axes of categories, and beeswarms.

use crate::apart::assert_apart;
use crate::support::*;
use std::collections::BTreeMap;

const CHART: &str = "a.csv --projection plane --value v";
const DAYS: [&str; 4] = ["Monday", "Tuesday", "Friday", "Sunday"];

fn table(rows: usize) -> Folder {
    let mut rng = fastrand::Rng::with_seed(7);
    let row = |_| format!("{},{},{}\n", DAYS[rng.usize(..4)], rng.u32(..50) + rng.u32(..50), rng.u32(1..200));
    Folder::with(format!("day,score,v\n{}", (0..rows).map(row).collect::<String>()))
}

#[test]
fn a_column_of_text_has_a_band_for_each_value_in_the_order_of_panels() {
    let folder = table(200);
    for (axes, column, px) in [("--x score --y day", "y", "py"), ("--x day --y score", "x", "px")] {
        let in_order = |more: &str| {
            let mut symbols = folder.run(&format!("symbols {CHART} {axes} {more}")).symbols();
            symbols.sort_by(|a, b| a.number(px).total_cmp(&b.number(px)));
            symbols.dedup_by(|a, b| (a.number(px) - b.number(px)).abs() < 1e-6 && a.0[column] == b.0[column]);
            Vec::from_iter(symbols.iter().map(|it| it.0[column].clone()))
        };
        assert_eq!(in_order(""), DAYS);
        assert_eq!(
            in_order("--overlap blend --filter day!=Tuesday --facet-order Sunday"),
            ["Sunday", "Monday", "Friday"]
        );
        let svg = folder.svg(&format!("{CHART} {axes}"));
        assert_eq!(svg.texts(&format!("{column}-axis")), [&DAYS[..], &["day"]].concat());
    }
}

#[test]
fn rows_merge_only_within_their_band() {
    let folder = table(500);
    let totals = |more: &str| {
        let mut totals = BTreeMap::new();
        for symbol in folder.run(&format!("symbols {CHART} --x score --y day {more}")).symbols() {
            *totals.entry(symbol.0["y"].clone()).or_insert(0.0) += symbol.number("value");
        }
        totals
    };
    assert_eq!(totals("--max-radius 400 --max-value 3000"), totals("--overlap blend"));
}

#[test]
fn a_beeswarm_moves_symbols_only_across_their_bands() {
    let folder = table(900);
    for (axes, number, [along, across], bands) in [
        ("--x score --y day", "x", ["px", "py"], 4),
        ("--x day --y score", "y", ["py", "px"], 4),
        ("--x score --y none", "x", ["px", "py"], 1),
    ] {
        let mut symbols = folder.run(&format!("symbols {CHART} {axes} --overlap apart --min-radius 0")).symbols();
        assert_apart(&symbols, [1600.0, 900.0], 0.8);
        symbols.sort_by(|a, b| a.number(number).total_cmp(&b.number(number)));
        let (first, last) = (&symbols[0], &symbols[899]);
        let share =
            |it: &Symbol, name: &str| (it.number(name) - first.number(name)) / (last.number(name) - first.number(name));
        symbols.iter().for_each(|it| assert_near(share(it, along), share(it, number), 1e-9));
        symbols.sort_by(|a, b| a.number(across).total_cmp(&b.number(across)));
        assert_eq!(symbols.chunk_by(|a, b| a.0[&across[1..]] == b.0[&across[1..]]).count(), bands);
    }
}

#[test]
fn two_axes_of_text_make_a_heap_in_each_cell() {
    let rows: String = (0..120).map(|at| format!("{},{},1\n", DAYS[at % 4], ["day", "night", ""][at % 3])).collect();
    let folder = Folder::with(format!("day,shift,v\n{rows}"));
    let symbols = folder.run(&format!("symbols {CHART} --x day --y shift --overlap apart --max-radius 12")).symbols();
    assert_apart(&symbols, [1600.0, 900.0], 0.8);
    for (a, b) in symbols.iter().flat_map(|a| symbols.iter().map(move |b| (a, b))) {
        assert_eq!(a.distance(b) < 150.0, (&a.0["x"], &a.0["y"]) == (&b.0["x"], &b.0["y"]));
    }
}

#[test]
fn what_cannot_be_a_band_is_refused_or_read_as_before() {
    let folder = table(9);
    folder.run(&format!("symbols {CHART} --x score --y day --log-y")).fails(1, &["--y holds no numbers", "--log-y"]);
    folder.run("symbols a.csv --x score --y day").fails(1, &["--projection plane"]);
    folder.run("symbols a.csv --x score --y none").fails(2, &["--projection plane"]);
    folder.run(&format!("symbols {CHART} --x score --y v --facet-order a")).fails(2, &["--facet-order needs --facet"]);
    let names: String = (0..101).map(|at| format!("item {at},{at},1\n")).collect();
    Folder::with(format!("name,x,v\n{names}"))
        .run(&format!("symbols {CHART} --x x --y name"))
        .fails(1, &["\"name\"", "100"]);
    let with_none =
        Folder::with("x,none,v\n1,5,1\n2,7,2\n3,withheld,4\n").run(&format!("symbols {CHART} --x x --y none"));
    assert_eq!(with_none.texts("y"), ["7", "5"]);
}
