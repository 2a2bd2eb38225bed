//! `--matrix`, against the rows themselves.

use crate::support::*;

/// Columns `a`, `b` and `c`, and a value.
fn rows() -> Vec<[f64; 4]> {
    let mut rng = fastrand::Rng::with_seed(88);
    let row = |index| [100.0 * rng.f64(), -5.0 + 3.0 * rng.f64(), 10f64.powf(4.0 * rng.f64()), f64::from(index)];
    (1..=200).map(row).collect()
}

fn folder() -> Folder {
    let lines: String = rows().iter().map(|[a, b, c, v]| format!("{a},{b},{c},{v},k{}\n", v % 2.0)).collect();
    Folder::with(format!("a,b,c,v,kind\n{lines}"))
}

const MATRIX: &str = "a.csv --matrix a,b,log(c) --value v --size 900x900";
const PANELS: [(&str, [usize; 2]); 6] =
    [("b/a", [1, 0]), ("c/a", [2, 0]), ("a/b", [0, 1]), ("c/b", [2, 1]), ("a/c", [0, 2]), ("b/c", [1, 2])];

fn of_panel<'a>(symbols: &'a [Symbol], name: &str) -> Vec<&'a Symbol> {
    symbols.iter().filter(|symbol| symbol.0["facet"] == name).collect()
}

#[test]
fn each_panel_has_every_row_on_the_axes_of_its_row_and_column() {
    let (folder, rows) = (folder(), rows());
    let symbols = folder.run(&format!("symbols {MATRIX} --overlap blend")).symbols();
    assert_eq!(symbols.len(), 6 * rows.len());
    let mut places = std::collections::HashMap::new();
    for (name, columns) in PANELS {
        for symbol in of_panel(&symbols, name) {
            let row = symbol.number("value") as usize - 1;
            for (column, (own, px)) in columns.into_iter().zip([("x", "px"), ("y", "py")]) {
                assert_near(symbol.number(own) / rows[row][column], 1.0, 1e-6);
                assert_near(*places.entry((row, column, px)).or_insert(symbol.number(px)), symbol.number(px), 0.01);
            }
        }
    }
    let slope = |row: usize| (places[&(row, 2, "px")] - places[&(0, 2, "px")]) / (rows[row][2] / rows[0][2]).ln();
    (2..20).for_each(|row| assert_near(slope(row) / slope(1), 1.0, 0.02));

    let merged = folder.run(&format!("symbols {MATRIX}")).symbols();
    for own in PANELS.map(|(name, _)| of_panel(&merged, name)) {
        assert_eq!(own.iter().map(|symbol| symbol.number("value")).sum::<f64>(), 20_100.0);
    }
}

#[test]
fn a_brush_highlights_the_same_rows_in_every_panel() {
    let (folder, brushed) = (folder(), format!("{MATRIX} --overlap blend --brush a=20..60 --brush c=..300"));
    let kept = rows().into_iter().filter(|[a, _, c, _]| (20.0..=60.0).contains(a) && *c <= 300.0);
    let kept: Vec<f64> = kept.map(|row| row[3]).rev().collect();
    let symbols = folder.run(&format!("symbols {brushed}")).symbols();
    for (name, _) in PANELS {
        assert_eq!(of_panel(&symbols, name).iter().map(|symbol| symbol.number("value")).collect::<Vec<_>>(), kept);
    }
    let svg = folder.svg(&format!("{brushed} --fill red --legend none"));
    let circles: Vec<&str> = svg.0.lines().filter(|line| line.starts_with("<circle ")).collect();
    let red = circles.iter().filter(|line| line.contains(" fill=\"#ff0000\"")).count();
    assert_eq!((red, circles.len() - red), (6 * kept.len(), 6 * 200));
}

#[test]
fn the_diagonal_names_the_columns_and_there_is_one_legend() {
    let svg = folder().svg(&format!("{MATRIX} --color kind"));
    assert_eq!(svg.texts("histograms"), ["a", "b", "c (log scale)"]);
    assert!(svg.0.matches("<g id=\"legend").count() == 1 && svg.legend().contains("k1"));
}

#[test]
fn a_row_with_a_blank_is_only_missing_from_that_columns_panels() {
    let ran = Folder::with("a,b,c\n1,2,3\n2,,1\n3,1,2\n").run("symbols a.csv --matrix a,b,c --overlap blend");
    let symbols = ran.says(&["\"b\""]).symbols();
    assert_eq!(PANELS.map(|(name, _)| of_panel(&symbols, name).len()), [2, 3, 2, 2, 3, 2]);
}

#[test]
fn what_makes_no_matrix_is_refused_with_a_fix() {
    for (options, code, word) in [
        ("a", 2, "2 to 8"),
        ("a,b,c,v,a,b,c,v,a", 2, "2 to 8"),
        ("a,b,a", 2, "twice"),
        ("a,kind", 1, "--color"),
        ("a,b --facet kind", 2, "drop one"),
        ("a,b --log-x", 2, "log(COL)"),
    ] {
        folder().run(&format!("symbols a.csv --matrix {options}")).fails(code, &[word]);
    }
}
