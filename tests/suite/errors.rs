//! Bad input and bad usage give one clear message, and the command behaves in a pipeline.

use crate::support::*;

const TABLE: &str = "lon,lat,population\n1,2,3\n";

#[test]
fn a_failed_run_names_its_cause_and_leaves_the_old_output() {
    let folder = Folder::with(TABLE);
    folder.write("empty.csv", "");
    folder.write("header.csv", "lon,lat\n");
    folder.write("out.png", "old");
    let cases: [(&str, i32, &[&str]); 9] = [
        ("missing.csv", 1, &["missing.csv", "no such file"]),
        ("a.csv --value populaton", 1, &["Did you mean \"population\"?", "\"lon\", \"lat\""]),
        ("empty.csv", 1, &["empty.csv", "empty"]),
        ("header.csv", 1, &["no rows"]),
        ("a.csv --filter population=4", 1, &["--filter"]),
        ("a.csv --size 100000x100000", 2, &["--size", "32,768"]),
        ("a.csv --size 0x0", 2, &["--size"]),
        ("a.csv --projection EPSG:1", 2, &["EPSG:1"]),
        ("a.csv --color lat --palette viridiss", 2, &["viridis"]),
    ];
    for (arguments, code, words) in cases {
        folder.run(&format!("render {arguments} -o out.png")).fails(code, words);
        assert_eq!(folder.read("out.png"), b"old");
    }
    folder.run("render a.csv -o nowhere/out.png").fails(1, &["nowhere/out.png", "cannot write"]);
    folder.run("render a.csv -o out.jpg").fails(2, &[".png, .svg, .pdf"]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn options_that_contradict_each_other_are_refused() {
    let pairs = [
        ("--breaks 1,2", "--scaling graded"),
        ("--pies", "--color"),
        ("--times 5", "--per"),
        ("--log-x --projection mercator", "plane"),
        ("--bare --title T", "--bare"),
        ("--shape square --shape-by lat", "--shape-by"),
        ("--groups 5", "kmeans"),
        ("--labels 3", "--label"),
    ];
    let folder = Folder::with(TABLE);
    pairs.iter().for_each(|(options, word)| folder.run(&format!("symbols a.csv {options}")).fails(2, &[word]));
}

#[test]
#[cfg(target_os = "linux")]
fn without_an_adapter_the_cpu_draws_and_says_so() {
    let folder = Folder::with(TABLE);
    let run = |arguments: &str| Ran::of(folder.command(arguments).env("WGPU_BACKEND", "metal"));
    run("render a.csv -o cpu.png").ok().says(&["drawing on the CPU", "mesa-vulkan-drivers"]);
    assert!(Picture::open(&folder.path("cpu.png")).differing(&folder.render("a.csv --backend gpu"), 3) == 0.0);
    run("render a.csv --backend gpu -o gpu.png").fails(1, &["no graphics adapter"]);
    Ran::of(folder.command("view a.csv").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY"))
        .fails(1, &["no display", "roundel render"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let ran = Folder::new().shell("{ roundel symbols --overlap blend --max-value 1e7; echo exit $? >&2; } | head -n 1");
    assert_eq!(ran.stdout, "px,py,radius,value,count,x,y\n");
    assert!(!ran.says(&["exit 0"]).stderr.contains("error"));
}

#[test]
fn help_version_completions_and_manual_are_there() {
    let folder = Folder::new();
    let help = Ran::of(folder.command("render --help").env("NO_COLOR", "1").env("CLICOLOR_FORCE", "1")).ok().stdout;
    assert!(help.contains("Overlap:") && help.contains("Examples:") && !help.contains('\u{1b}'));
    assert_eq!(folder.run("--version").ok().stdout, format!("roundel {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.run("completions bash").ok().stdout.contains("equal-earth"));
    assert!(folder.run("man").ok().stdout.contains("max\\-radius"));
}

#[test]
fn bench_reports_its_flight() {
    let report: serde_json::Value =
        serde_json::from_str(&Folder::new().run("bench --generate 2000 --size 240x160 --json").ok().stdout).unwrap();
    assert_eq!(
        (&report["rows"], &report["zoom_ms"]["frames"], &report["pan_ms"]["frames"]),
        (&2000.into(), &16.into(), &150.into())
    );
    assert!(report["adapter"].is_string() && report["load_ms"].is_f64() && report["first_frame_ms"].is_f64());
    assert!(report["zoom_ms"]["p99"].as_f64() >= report["zoom_ms"]["median"].as_f64());
}

#[test]
fn input_past_a_limit_is_refused_within_a_gigabyte() {
    let folder = Folder::new();
    folder.write("long.csv", format!("lon,lat\n1,2\n\"{}", "x\n".repeat(20 << 20)));
    folder.write("wide.csv", "a,".repeat(3_000_000) + "\n1,2\n");
    folder.write("deep.json", format!("[{{\"a\":{}", "[".repeat(1_000_000)));
    folder.write("long.json", format!("[{{\"a\":\"{}", "x".repeat(40 << 20)));
    let mut bomb = crate::writers::zipped(&[("xl/workbook.xml", b"<workbook/>".to_vec())]);
    let directory = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[directory + 24..][..4].copy_from_slice(&0xF000_0000u32.to_le_bytes());
    folder.write("bomb.xlsx", bomb);
    let repeated = r#"<table:table-row table:number-rows-repeated="90000"><table:table-cell table:number-columns-repeated="1000" office:value="1"/>"#;
    folder.write("bomb.ods", crate::writers::zipped(&[("content.xml", repeated.into())]));
    for (name, limit) in [
        ("long.csv", "32 MB"),
        ("wide.csv", "20,000 columns"),
        ("deep.json", "100 deep"),
        ("long.json", "32 MB"),
        ("bomb.xlsx", "2 GB"),
        ("bomb.ods", "20 million cells"),
    ] {
        folder
            .shell(&format!("ulimit -v 1000000; RAYON_NUM_THREADS=2 roundel symbols {name}"))
            .fails(1, &[name, limit]);
    }
}
