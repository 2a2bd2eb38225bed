//! GIF, APNG and MP4, decoded by ffmpeg and compared with the numbered stills.

use crate::support::*;
use std::process::Stdio;

/// The circle at the left never changes, and 2002 is empty.
const TABLE: &str = "year,x,y,v,kind\n2000,60,100,50,a\n2001,60,100,50,a\n2003,60,100,50,a\n\
    2000,200,60,20,b\n2001,260,100,90,b\n2003,330,150,40,c\n";
const MAP: &str = "a.csv --value v --color kind --time year --projection plane --size 401x301 --max-radius 40 --fps 4";

fn decoded(folder: &Folder, name: &str) -> Vec<Picture> {
    let line =
        format!("mkdir of-{name} && ffmpeg -v error -i {name} -vsync passthrough -pix_fmt rgba of-{name}/%d.png");
    folder.shell(&line).ok();
    numbered(folder, &format!("of-{name}"))
}

fn numbered(folder: &Folder, name: &str) -> Vec<Picture> {
    let paths = (1..).map(|number| folder.path(&format!("{name}/{number}.png")));
    paths.take_while(|path| path.exists()).map(|path| Picture::open(&path)).collect()
}

/// When each frame starts, in seconds.
fn starts(folder: &Folder, name: &str) -> Vec<f64> {
    let printed = folder.shell(&format!("ffprobe -v error -show_entries frame=pts_time -of json {name}")).ok().stdout;
    let frames = serde_json::from_str::<serde_json::Value>(&printed).unwrap()["frames"].take();
    frames.as_array().unwrap().iter().map(|frame| frame["pts_time"].as_str().unwrap().parse().unwrap()).collect()
}

#[test]
fn every_animation_has_the_pictures_of_the_stills() {
    let folder = Folder::with(TABLE);
    folder.run(&format!("render {MAP} -o stills/%d.png")).ok();
    let stills = numbered(&folder, "stills");
    assert!(stills.len() == 4 && stills.windows(2).all(|pair| pair[0].differing(&pair[1], 40) > 0.01));
    for (name, threshold, share) in [("a.apng", 0, 0.0), ("a.gif", 12, 0.0), ("a.mp4", 40, 0.005)] {
        folder.run(&format!("render {MAP} -o {name}")).ok();
        let frames = decoded(&folder, name);
        assert_eq!((frames.len(), starts(&folder, name)), (4, vec![0.0, 0.25, 0.5, 0.75]), "{name}");
        for (frame, still) in frames.iter().zip(&stills) {
            assert!(frame.cropped([0, 0, 401, 301]).differing(still, threshold) <= share, "{name}");
        }
    }
}

#[test]
fn a_gif_has_one_palette_and_does_not_flicker() {
    let mut rng = fastrand::Rng::with_seed(7);
    let row = |index: usize| format!("{},{},{},{}\n", 2000 + index % 4, rng.f64(), rng.f64(), rng.f64());
    let folder = Folder::with(format!("year,x,y,v\n{}", (0..400).map(row).collect::<String>()));
    let map = "render a.csv --value v --color v --time year --projection plane --overlap blend --size 400x300";
    ["stills/%d.png", "a.gif"].iter().for_each(|name| _ = folder.run(&format!("{map} -o {name}")).ok());
    let mut decoder = gif::DecodeOptions::new().read_info(std::io::Cursor::new(folder.read("a.gif"))).unwrap();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        assert!(frame.palette.is_none());
    }
    let (stills, frames) = (numbered(&folder, "stills"), decoded(&folder, "a.gif"));
    let mut shown_as = std::collections::HashMap::new();
    for (still, frame) in stills.iter().zip(&frames) {
        assert!(still.differing(frame, 32) < 0.001);
        assert!(still.pixels.iter().zip(&frame.pixels).all(|(a, b)| shown_as.entry(*a).or_insert(*b) == b));
    }
    assert!(frames.len() == 4 && shown_as.len() > 5000);
}

#[test]
fn an_apng_keeps_its_transparency_and_a_gif_is_laid_on_paper() {
    let (folder, map) = (Folder::with(TABLE), format!("render a.csv --value v --time year {CANVAS}"));
    for (name, empty) in [("a.apng", [0; 4]), ("a.gif", [255; 4])] {
        folder.run(&format!("{map} -o {name}")).ok();
        let frames = decoded(&folder, name);
        assert!(frames[1].at(60, 100) != empty && frames[2].pixels.iter().all(|pixel| *pixel == empty), "{name}");
    }
}

#[test]
fn a_missing_or_failing_ffmpeg_is_named() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::with(TABLE);
    let run = || Ran::of(folder.command(&format!("render {MAP} -o a.mp4")).env("PATH", folder.path("bin")));
    run().fails(1, &["needs ffmpeg", ".gif"]);
    folder.write("bin/ffmpeg", "#!/bin/sh\necho no encoder >&2\nexit 1\n");
    std::fs::set_permissions(folder.path("bin/ffmpeg"), std::fs::Permissions::from_mode(0o755)).unwrap();
    run().fails(1, &["ffmpeg failed: no encoder"]);
    assert!(!folder.path("a.mp4").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_run_leaves_the_old_file_and_no_other() {
    let rows: String =
        (0..4000).map(|index| format!("{},{},{}\n", 1_600_000_000 + 3600 * index, index % 60, index % 47)).collect();
    let folder = Folder::with(format!("time,x,y\n{rows}"));
    for name in ["a.gif", "a.apng", "a.mp4"] {
        folder.write(name, "old");
        let mut command = folder.command(&format!("render a.csv --time time --projection plane -o {name}"));
        let mut child = command.env("TMPDIR", folder.path("")).stderr(Stdio::null()).spawn().unwrap();
        let written = || {
            let counts = std::fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap();
            counts.lines().find_map(|line| line.strip_prefix("wchar: ")).unwrap().parse::<u64>().unwrap()
        };
        // Until it is well into its frames.
        assert!((0..6000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            written() > 100_000
        }));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.read(name), b"old");
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 4);
}
