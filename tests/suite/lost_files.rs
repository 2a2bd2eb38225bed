//! However a run ends, the old output is whole or the new one is, and no temporary file is left.

use crate::server::{serve, whole};
use crate::support::*;
use crate::writers::zipped;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const MAP: &str = "--projection plane --size 160x120 --backend cpu";
const OUTPUTS: [(&str, &str); 8] = [
    ("symbols", "csv"),
    ("symbols", "geojson"),
    ("render", "png"),
    ("render", "svg"),
    ("render", "pdf"),
    ("render --time t", "gif"),
    ("render --time t", "apng"),
    ("render --time t", "mp4"),
];

fn table() -> String {
    let rows = (0..600).map(|row| format!("{},{},{}\n", 2000 + row % 6, row * 7 % 61, row * 11 % 47));
    format!("t,x,y\n{}", rows.collect::<String>())
}

/// With the table as each kind of input, and empty folders `out` and `tmp`.
fn inputs() -> (Folder, [String; 5]) {
    let folder = Folder::with(table());
    let placemark = |row: u32| {
        let time = format!("<Data name=\"t\"><value>{}</value></Data>", 2000 + row % 6);
        format!(
            "<Placemark><ExtendedData>{time}</ExtendedData><Point><coordinates>{row},{}</coordinates></Point></Placemark>",
            row * 7 % 61
        )
    };
    let kml = format!("<kml>{}</kml>", String::from_iter((0..60).map(placemark)));
    folder.write("a.zip", zipped(&[("a.csv", table().into())]));
    folder.write("a.kmz", zipped(&[("doc.kml", kml.into())]));
    ["out", "tmp"].iter().for_each(|name| std::fs::create_dir(folder.path(name)).unwrap());
    let url = serve(|_, stream| whole(stream, "", table().as_bytes())) + "/a.csv";
    (folder, ["a.csv", "-", "a.zip", "a.kmz", &url].map(str::to_owned))
}

fn names(folder: &Folder, name: &str) -> Vec<String> {
    folder.path(name).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

fn signal(name: &str, process: u32) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
}

#[test]
fn a_run_that_is_stopped_at_any_moment_leaves_one_whole_output_and_nothing_else() {
    let (mut rng, mut stopped) = (fastrand::Rng::with_seed(23), 0);
    for (command, ending) in OUTPUTS {
        let (folder, inputs) = inputs();
        let output = format!("out/a.{ending}");
        for input in inputs {
            let start = || {
                let mut run = folder.command(&format!("{command} {input} {MAP} -o {output}"));
                run.env("TMPDIR", folder.path("tmp")).stdin(std::fs::File::open(folder.path("a.csv")).unwrap());
                run.stderr(Stdio::null()).spawn().unwrap()
            };
            let began = Instant::now();
            assert!(start().wait().unwrap().success(), "{input} to {output}");
            let (length, new) = (began.elapsed(), folder.read(&output));
            for name in ["TERM", ["INT", "HUP"][rng.usize(..2)], "KILL"] {
                assert_eq!(names(&folder, "tmp"), [""; 0], "{input} to {output}");
                folder.write(&output, "old");
                let mut run = start();
                std::thread::sleep(length.mul_f64(rng.f64()));
                signal(name, run.id());
                stopped += usize::from(run.wait().unwrap().signal().is_some());
                let found = folder.read(&output);
                assert!(found == b"old" || found == new, "{name}: {input} to {output}");
                assert!(name == "KILL" || names(&folder, "out").len() == 1, "{name}: {input} to {output}");
            }
            folder.shell("find out tmp -mindepth 1 -delete").ok();
        }
    }
    assert!(stopped > 20, "{stopped}");
}

#[test]
fn a_copy_is_private_and_an_ignored_signal_stays_ignored() {
    let (folder, _) = inputs();
    let line = format!("trap '' HUP; exec \"$0\" symbols - {MAP}");
    for (name, ends_by) in [("TERM", Some(15)), ("HUP", None)] {
        let mut run = Command::new("sh");
        run.args(["-c", &line, env!("CARGO_BIN_EXE_roundel")]).env("TMPDIR", folder.path("tmp"));
        let mut run = run.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let mut pipe = run.stdin.take().unwrap();
        pipe.write_all(table().as_bytes()).unwrap();
        let copy = (0..2000).find_map(|_| {
            std::thread::sleep(Duration::from_millis(10));
            names(&folder, "tmp").pop()
        });
        assert_eq!(folder.path("tmp").join(copy.unwrap()).metadata().unwrap().permissions().mode() & 0o077, 0);
        signal(name, run.id());
        let _open = ends_by.map(|_| pipe);
        let status = run.wait().unwrap();
        assert_eq!((status.signal(), status.success(), names(&folder, "tmp").len()), (ends_by, ends_by.is_none(), 0));
    }
}

/// Runs a script in which a folder is a disk of that many kB.
fn on_small_disk(folder: &Folder, disk: &str, kilobytes: usize, script: &str) -> Ran {
    folder.write(
        "script",
        format!("mount -t tmpfs -o size={kilobytes}k disk {disk} || exit\nexport TMPDIR=$PWD/tmp\n{script}"),
    );
    folder.shell("unshare --map-root-user --mount sh script").ok()
}

#[test]
fn a_full_disk_leaves_the_old_output_and_nothing_else() {
    for (command, ending) in OUTPUTS {
        let (folder, inputs) = inputs();
        for (disk, input) in ["out", "tmp"].into_iter().flat_map(|disk| inputs.iter().map(move |input| (disk, input))) {
            let script = format!(
                "printf old > out/a.{ending}; cat /dev/zero > {disk}/filler 2> /dev/null
                roundel {command} {input} {MAP} -o out/a.{ending} < a.csv; echo $?
                rm {disk}/filler; find out tmp -mindepth 1; head -c 3 out/a.{ending}; rm out/*"
            );
            let ran = on_small_disk(&folder, disk, 64, &script);
            let needs_the_disk = disk == "out" || input != "a.csv" || ["gif", "mp4"].contains(&ending);
            let expected = format!("{}\nout/a.{ending}\n", u8::from(needs_the_disk));
            let head = ran.stdout.strip_prefix(&expected);
            assert_eq!(head.map(|head| head == "old"), Some(needs_the_disk), "{script}\n{}{}", ran.stdout, ran.stderr);
            assert_eq!(ran.stderr.to_lowercase().contains("space"), needs_the_disk, "{script}\n{}", ran.stderr);
        }
    }
}

#[test]
fn an_output_needs_no_more_room_than_its_size() {
    let (folder, _) = inputs();
    let command = format!("symbols a.csv {MAP} --overlap blend -o out/a.geojson");
    folder.run(&command).ok();
    let size = folder.read("out/a.geojson").len();
    let ran = on_small_disk(&folder, "out", size * 3 / 2 / 1024, &format!("roundel {command} && cat out/a.geojson"));
    assert!(size > 50_000 && ran.stdout.len() == size);
}

#[test]
fn an_input_is_never_written_over() {
    let folder = Folder::with(table());
    folder.write("parts/a.csv", table());
    folder.write("land.geojson", r#"{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9],[0,0]]]}"#);
    folder.shell("ln -s a.csv soft.csv && ln a.csv hard.csv").ok();
    for arguments in [
        "a.csv -o a.csv",
        "a.csv -o parts/../a.csv",
        "a.csv -o soft.csv",
        "soft.csv -o hard.csv",
        "parts -o parts/a.csv",
        "- -o a.csv < a.csv",
        "a.csv --basemap land.geojson -o land.geojson",
    ] {
        folder.shell(&format!("roundel symbols {arguments}")).fails(2, &["is an input too"]);
    }
    assert!(folder.read("a.csv") == table().as_bytes() && folder.read("parts/a.csv") == table().as_bytes());
}

#[test]
fn a_film_is_h264_with_its_colours_named_or_is_refused() {
    let folder = Folder::with(table());
    let render = format!("roundel render a.csv {MAP} --time t -o a.mp4");
    let probe =
        "ffprobe -v error -show_entries stream=codec_name,color_space,color_transfer,color_primaries -of csv a.mp4";
    assert_eq!(
        folder.shell(&format!("{render} && {probe}")).ok().stdout.trim(),
        "stream,h264,bt709,iec61966-2-1,bt709"
    );
    let good = folder.read("a.mp4");
    let lists =
        |encoder: &str| format!("#!/bin/sh\ncase \"$*\" in *-encoders) echo ' V..... {encoder} x'; exit; esac\n");
    for (script, cause) in [
        (lists("mpeg4"), "no H.264 encoder"),
        (lists("libopenh264") + "cat > /dev/null; echo \"$*\" > asked; head -c 900 a.mp4", "ffmpeg failed"),
    ] {
        folder.write("bin/ffmpeg", script);
        folder.shell(&format!("chmod +x bin/ffmpeg; PATH=$PWD/bin:$PATH {render}")).fails(1, &[cause]);
        assert!(folder.read("a.mp4") == good);
    }
    assert!(String::from_utf8(folder.read("asked")).unwrap().contains("-c:v libopenh264 -b:v"));
}
