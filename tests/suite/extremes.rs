//! No finite coordinate or value makes a command hang or panic.

use crate::support::*;

#[test]
fn a_far_row_does_not_delay_a_view_of_the_near_one() {
    for far in ["1e19,1e19", "-1e19,3", "1e99,-1e40", "1e308,1e308"] {
        let folder = Folder::with(format!("x,y\n1,1\n{far}\n"));
        let symbols = folder.shell("timeout 60 roundel symbols a.csv --projection plane --bbox 0,0,10,10").symbols();
        assert_eq!(column(&symbols, "x"), [1.0]);
    }
}

fn number(rng: &mut fastrand::Rng) -> f64 {
    let magnitude = match rng.u8(..8) {
        0 => [0.0, f64::MAX, 1e308, 5e-324, f64::MIN_POSITIVE, 1e100, 1e-100, 90.0, 180.0, 360.0][rng.usize(..10)],
        1 => rng.f64() * 10f64.powi(rng.i32(-320..309)),
        2 | 3 => rng.f64() * 10f64.powi(rng.i32(-100..101)),
        4 => rng.f64() * 10f64.powi(rng.i32(10..24)),
        _ => rng.f64() * 80.0,
    };
    if rng.u8(..4) == 0 { -magnitude } else { magnitude }
}

fn table(rng: &mut fastrand::Rng) -> String {
    let mut last = [0.0; 4];
    let mut row = |rng: &mut fastrand::Rng| {
        // Some numbers are the same as the one above, or the next double.
        last = last.map(|above: f64| [above, above.next_up().min(f64::MAX), number(rng), number(rng)][rng.usize(..4)]);
        last.map(|own| format!("{own:e}")).join(",") + "\n"
    };
    let rows: String = (0..rng.usize(1..8)).map(|_| row(rng)).collect();
    format!("x,y,v,w\n{}{rows}", if rng.bool() { "1,1,1,1\n" } else { "" })
}

fn options(rng: &mut fastrand::Rng) -> String {
    let mut ends = || {
        let (a, b) = (number(rng), number(rng));
        (a.min(b), a.max(b))
    };
    let ((west, east), (south, north)) = (ends(), ends());
    let (bbox, max_value) =
        (format!("--bbox={west:e},{south:e},{east:e},{north:e}"), format!("--max-value {:e}", number(rng).abs()));
    let choices: [&[&str]; 6] = [
        &[
            "--projection plane",
            "--projection plane",
            "--log-x --log-y",
            "--equal-aspect",
            "--zero",
            "",
            "--crs EPSG:27700",
            "--projection EPSG:3035",
        ],
        &["", "", "--bbox 0,0,10,10", &bbox],
        &["", "", "--overlap blend", "--overlap kmeans --groups 2"],
        &[
            "",
            "",
            "--scaling flannery",
            "--scaling range",
            "--scaling graded --classify jenks",
            "--scaling graded --classify equal",
        ],
        &[
            "",
            "",
            "--per w",
            "--color w",
            "--color w --color-scale log",
            "--color w --color-scale classed",
            "--label w --labels 3",
        ],
        &["", "", "", &max_value],
    ];
    choices.map(|choice| choice[rng.usize(..choice.len())]).join(" ")
}

#[test]
fn any_finite_numbers_give_symbols_or_a_refusal() {
    let rounds = std::env::var("ROUNDEL_TEST_ROUNDS").map_or(12, |text| text.parse().unwrap());
    let (mut rng, mut drawn) = (fastrand::Rng::with_seed(308), 0);
    let commands = ["symbols", "symbols", "render -o a.svg", "render -o a.png --backend cpu", "render -o a.pdf"];
    for round in 0..20 * rounds {
        let (table, options) = (table(&mut rng), options(&mut rng));
        let command = match round % 20 {
            0 => "render -o a.png --backend gpu",
            1 => "inspect",
            other => commands[other % commands.len()],
        };
        let ran = Folder::with(&table)
            .shell(&format!("timeout 60 roundel {command} a.csv --x x --y y --value v --size 200x120 {options}"));
        let is_sound = !ran.stderr.contains("a fault in") && !ran.stdout.contains("NaN") && !ran.stdout.contains("inf");
        assert!(
            matches!(ran.code, Some(0..=2)) && is_sound,
            "{command} {options}\n{table}{:?} {}{}",
            ran.code,
            ran.stdout,
            ran.stderr
        );
        drawn += usize::from(ran.code == Some(0));
    }
    assert!(drawn > 10 * rounds, "only {drawn} were not refused");
}
