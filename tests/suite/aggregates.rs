//! What a merged symbol means: `--aggregate` and `--merge-within`, and what the picture says of them.

use crate::support::*;

const QUAKES: &str = "lon,lat,mag\n10,10,1.1\n10,10,2.5\n10.001,10,2.0\n10,10.001,1.9\n40,30,6.5\n";

#[test]
fn the_legend_names_the_aggregate_once_a_symbol_is_merged() {
    let folder = Folder::with(QUAKES);
    for (options, title, values) in [
        ("", "sum of mag", [7.5, 6.5]),
        ("--aggregate max", "max of mag", [6.5, 2.5]),
        ("--aggregate min", "min of mag", [6.5, 1.1]),
        ("--aggregate mean", "mean of mag", [6.5, 1.875]),
        ("--filter mag>2", "mag", [6.5, 2.5]),
        ("--legend-title Energy", "Energy", [7.5, 6.5]),
    ] {
        assert_eq!(folder.svg(&format!("a.csv --value mag {options}")).texts("legend")[0], title);
        assert_eq!(column(&folder.run(&format!("symbols a.csv --value mag {options}")).symbols(), "value"), values);
    }
}

#[test]
fn the_legend_of_values_that_are_much_alike_shows_their_ends() {
    let svg = Folder::with("lon,lat,mag\n1,1,5.5\n9,9,9.1\n9,9,6\n").svg("a.csv --value mag --aggregate max");
    assert_eq!(svg.texts("legend")[..3], ["max of mag", "5.5", "9.1"]);
}

#[test]
fn signs_and_zeros_merge_together_and_an_extreme_takes_all_from_its_row() {
    let folder = Folder::with(
        "x,y,t,kind,n,name,sales\n100,100,-9,a,1,cold,1\n102,100,0,b,2,zero,1\n104,103,3,c,6,warm,6\n\
         104,103,2,b,3,mild,1\n300,100,0,a,1,alone,1\n",
    );
    let rows = |options: &str| {
        let options = format!("--value t --label name --max-radius 20 --max-value 9 {CANVAS} {options}");
        let ran = folder.run(&format!("symbols a.csv {options}")).ok();
        assert!(!ran.stderr.contains("nothing is drawn"));
        let cells = |row: &Symbol| ["value", "count", "x", "y", "color", "label"].map(|name| &*row.0[name]).join(" ");
        ran.symbols().iter().map(cells).collect::<Vec<_>>()
    };
    assert_eq!(rows("--aggregate max --color kind"), ["3 4 104 103 c warm", "0 1 300 100 a alone"]);
    assert_eq!(rows("--aggregate max --color n")[0], "3 4 104 103 6 warm");
    assert_eq!(rows("--aggregate min --color kind")[0], "-9 4 100 100 a cold");
    assert_eq!(rows("--aggregate mean --color kind")[0], "-1 4 102.5 101.5 b cold");
    assert_eq!(rows("--aggregate mean --color n")[0], "-1 4 102.5 101.5 3 cold");
    assert!(rows("--aggregate mean --color kind --count sales")[0].starts_with(&format!("{} 9 ", 11.0 / 9.0)));
    let picture = folder.render(&format!("a.csv --value t --aggregate max --min-radius 2 {CANVAS}"));
    assert_near(picture.ink([300.0, 100.0], 5.0), 4.0 * std::f64::consts::PI, 0.5);
}

#[test]
fn merging_within_a_column_equals_merging_each_of_its_values_alone() {
    let mut rng = fastrand::Rng::with_seed(50);
    let row = |_| format!("{},{},{},k{}\n", 400.0 * rng.f64(), 200.0 * rng.f64(), rng.i32(-5..40), rng.u8(..4));
    let folder = Folder::with(format!("x,y,v,kind\n{}", (0..3000).map(row).collect::<String>()));
    for aggregate in ["sum", "mean", "max", "min"] {
        let common = format!("symbols a.csv --value v --aggregate {aggregate} --max-radius 9 --max-value 400 {CANVAS}");
        let together = folder.run(&format!("{common} --merge-within kind")).symbols();
        let overlaps = |a: &Symbol, b: &Symbol| a.distance(b) < a.number("radius") + b.number("radius");
        assert!(together.iter().any(|a| a.0["group"] != together[0].0["group"] && overlaps(a, &together[0])));
        for kind in ["k0", "k1", "k2", "k3"] {
            let alone = folder.run(&format!("{common} --filter kind={kind}")).symbols();
            let own: Vec<&Symbol> = together.iter().filter(|symbol| symbol.0["group"] == kind).collect();
            assert_eq!(own.len(), alone.len());
            assert!(own.iter().zip(&alone).all(|(own, alone)| alone.0.iter().all(|(name, cell)| own.0[name] == *cell)));
        }
    }
    let legend = folder.svg("a.csv --projection plane --merge-within kind --color kind").legend();
    assert!(legend.contains("of the same kind that touch") && !legend.contains("take the colour"), "{legend}");
}

#[test]
fn a_label_agrees_with_its_symbols_colour_and_shape_and_the_legend_tells_the_rule() {
    let folder =
        Folder::with("name,fuel,mw,lon,lat\nAtom,nuclear,50,5,5\nG1,gas,30,5,5\nG2,gas,30,5,5\nFar,wind,9,9,9\n");
    let drawn = |options: &str| folder.svg(&format!("a.csv --value mw --label name --labels 1 {options}"));
    let svg = drawn("--color fuel --palette red,blue,lime");
    assert_eq!((&*svg.texts("labels")[0], &*svg.fills("symbols")[0]), ("G1 +2", "#ff0000"));
    assert!(
        svg.legend().contains("gas nuclear wind Merged symbols take the colour with the largest total, and a name")
    );
    assert_eq!(drawn("--shape-by fuel").texts("labels"), ["G1 +2"]);
    assert_eq!(drawn("--color fuel --pies").texts("labels"), ["Atom +2"]);
    assert_eq!(drawn("").texts("labels"), ["Atom +2"]);
    let highest = drawn("--color fuel --aggregate max");
    assert!(highest.texts("labels") == ["Atom +2"] && highest.legend().contains("colour of their highest row"));
}

#[test]
fn an_aggregate_that_cannot_apply_is_refused() {
    let folder = Folder::with(QUAKES);
    folder.run("symbols a.csv --aggregate max").fails(2, &["needs --value"]);
    folder.run("symbols a.csv --value mag --per lat --aggregate mean").fails(2, &["--per and --aggregate"]);
    folder.run("symbols a.csv --value mag --aggregate max --overlap blend").fails(2, &["--overlap blend"]);
    folder.run("symbols a.csv --merge-within mag --overlap blend").fails(2, &["--overlap blend"]);
    folder.run("symbols a.csv --merge-within magn").fails(1, &["--merge-within", "Did you mean \"mag\""]);
}
