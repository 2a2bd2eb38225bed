//! The map file: what it draws, what writes it, and what it refuses.

use crate::support::*;
use serde_json::Value;
use std::path::{Path, PathBuf};

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn files(pattern: &str) -> Vec<PathBuf> {
    let pattern = format!("{}/{pattern}", glob::Pattern::escape(env!("CARGO_MANIFEST_DIR")));
    glob::glob(&pattern).unwrap().map(Result::unwrap).collect()
}

#[test]
fn every_gallery_command_draws_the_same_as_a_map_file() {
    let folder = Folder::new();
    for path in files("docs/data/*") {
        folder.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    folder.write("kept/maps/a", "");
    let gallery = std::fs::read_to_string(project("docs/gallery.md")).unwrap().replace("\\\n", "");
    for command in gallery.lines().filter_map(|line| line.strip_prefix("roundel render")) {
        let (options, _) = command.rsplit_once(" -o ").unwrap();
        let frame = if options.contains("--time ") && !options.contains("--window") { "--window 2007" } else { "" };
        folder.run(&format!("render {options} -o kept/maps/map.toml")).ok();
        let drawn = folder.svg(&format!("{options} {frame}")).0;
        folder.shell(&format!("cd kept && roundel render maps/map.toml {frame} -o out.svg")).ok();
        assert!(folder.read("kept/out.svg") == drawn.as_bytes(), "{command}");
    }
}

/// With ROUNDEL_UPDATE_GALLERY=1, their pictures replace those in docs/images.
#[test]
fn every_example_draws_its_picture() {
    let folder = Folder::new();
    for name in ["election", "election-phone", "power-plants", "laender"] {
        let (example, kept) = (project(&format!("examples/{name}.toml")), project(&format!("docs/images/{name}.png")));
        let picture = folder.render(&format!("'{}' --strict", example.display()));
        if std::env::var_os("ROUNDEL_UPDATE_GALLERY").is_some() {
            std::fs::write(&kept, folder.read("out.png")).unwrap();
        }
        assert!(picture.differing(&Picture::open(&kept), 24) < 0.002, "{name} is out of date");
    }
}

/// Every later release must open these, and find these symbols. Add files; never change one.
#[test]
fn files_of_version_1_open_whole() {
    let (folder, maps) = (Folder::new(), files("tests/suite/map_files/*.toml"));
    let maps = Vec::from_iter(maps.iter().filter(|path| path.with_extension("expected").exists()));
    assert!(maps.len() >= 2);
    for path in maps {
        let found = folder.run(&format!("symbols '{}'", path.display())).symbols();
        let mut expected = csv::Reader::from_path(path.with_extension("expected")).unwrap();
        let expected = Vec::from_iter(expected.deserialize().map(|row| Symbol(row.unwrap())));
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            assert!(expected.0.iter().all(|(column, text)| found.0[column] == *text), "{found:?}");
        }
        folder.run(&format!("render '{}' -o out.pdf", path.display())).ok();
    }
}

#[test]
fn options_override_the_file_which_overrides_its_style() {
    let folder = Folder::with("lon,lat,v,k\n1,1,4,a\n1,1,1,b\n");
    folder
        .write("look.toml", "version = 1\nfill = 'blue'\npalette = 'red,lime'\nbackground = 'black'\ntitle = 'Style'");
    folder.write(
        "m.toml",
        "version = 1\nstyle = 'look.toml'\ntitle = 'File'\n[[layers]]\ninput = 'a.csv'\noverlap = 'blend'",
    );
    let (plain, merged) = (folder.svg("m.toml"), folder.svg("m.toml --overlap merge --color k --value v --title Mine"));
    assert_eq!((plain.texts("title"), plain.fills("symbols")), (vec!["File".into()], vec!["#0000ff".into(); 2]));
    assert_eq!((merged.texts("title"), merged.fills("symbols")), (vec!["Mine".into()], vec!["#ff0000".into()]));
    assert_eq!(folder.svg("a.csv --style look.toml").texts("title"), ["Style"]);
    folder.run("symbols a.csv --style m.toml").fails(2, &["m.toml, line 4", "has no `layers`"]);
    folder.run("render m.toml -o m.toml").fails(2, &["an input too"]);
}

#[test]
fn a_fault_is_told_with_its_line() {
    let folder = Folder::with("lon,lat,v\n1,1,4\n");
    let layer = "version = 1\n[[layers]]\ninput = 'a.csv'\n";
    for (text, words) in [
        (format!("{layer}valeu = 'v'"), &["line 4", "Did you mean \"value\""][..]),
        (format!("{layer}title = 'a'"), &["line 4", "for the whole map"]),
        (format!("{layer}opacity = 7"), &["line 4", "`opacity` is 7"]),
        (format!("{layer}pies = 'yes'"), &["line 4", "true or false"]),
        (format!("{layer}pies = true"), &["line 2", "`pies` needs `color`"]),
        (format!("{layer}kind = 'area'"), &["line 4", "Did you mean \"areas\""]),
        (format!("{layer}same-scale-as = 'b'"), &["line 2", "\"b\" is no other"]),
        (format!("{layer}value = "), &["line 4", "not TOML"]),
        (format!("{layer}[[annotations]]\ntext = 'a'"), &["line 4", "either `at` or `label`"]),
        (format!("{layer}\nbreaks = {}", "[".repeat(200_000)), &["line 5"]),
        (format!("{layer}\n{}a = 1", "a.".repeat(200_000)), &["line 5"]),
        (format!("{layer}{}", "#\n".repeat(600_000)), &["line 524", "1 MB"]),
        (format!("version = 1\n{}", "[[layers]]\n".repeat(33)), &["line 34", "up to 32 layers"]),
        ("version = 2\nnew = 1".into(), &["line 1", "version 2"]),
        ("version = 1\noutput = 'a.png'".into(), &["line 2", "no key \"output\""]),
        ("title = 'a'".into(), &["`version = 1`"]),
    ] {
        folder.write("m.toml", text);
        folder.run("symbols m.toml").fails(2, words);
    }
}

#[test]
fn no_key_of_a_url_is_written() {
    let folder = Folder::new();
    let urls = "http://me:hunter22@127.0.0.1:9/a.csv --basemap 'http://127.0.0.1:9/{z}/{x}/{y}.png?key=sesame99'";
    folder.run(&format!("render {urls} -o m.toml")).ok().says(&["set ROUNDEL_URL_1 to http://127.0.0.1:9/{z}"]);
    let text = String::from_utf8(folder.read("m.toml")).unwrap();
    assert!(!text.contains("hunter22") && !text.contains("sesame99") && text.contains("$ROUNDEL_URL_2"), "{text}");
    folder.run("symbols m.toml").fails(2, &["set the variable \"ROUNDEL_URL_1\""]);
}

#[test]
fn the_schema_has_every_option() {
    let folder = Folder::new();
    let schema: Value = serde_json::from_str(&folder.run("schema").ok().stdout).unwrap();
    let help = folder.run("symbols --help").ok().stdout;
    let options = help.lines().filter_map(|line| line.trim_start().strip_prefix("--")?.split(' ').next());
    assert!(options.clone().count() > 90 && options.clone().all(|name| schema["properties"][name].is_object()));
}
