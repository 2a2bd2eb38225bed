//! Runs the commands of docs/gallery.md. With ROUNDEL_UPDATE_GALLERY=1, their pictures replace those in docs/images.

use crate::support::*;
use std::path::Path;

#[test]
fn every_gallery_command_draws_its_picture() {
    let (docs, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"), Folder::new());
    for entry in std::fs::read_dir(docs.join("data")).unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    let gallery = std::fs::read_to_string(docs.join("gallery.md")).unwrap().replace("\\\n", "");
    let commands: Vec<&str> = gallery.lines().filter(|line| line.starts_with("roundel ")).collect();
    assert!(commands.len() >= 15);
    for command in commands {
        folder.shell(command).ok();
        let name = command.rsplit(' ').next().unwrap();
        assert!(folder.read(name).len() > 1000, "{command}");
        if gallery.contains(&format!("(images/{name})")) {
            if std::env::var_os("ROUNDEL_UPDATE_GALLERY").is_some() {
                std::fs::write(docs.join("images").join(name), folder.read(name)).unwrap();
            }
            let differing =
                Picture::open(&folder.path(name)).differing(&Picture::open(&docs.join("images").join(name)), 24);
            assert!(differing < 0.002, "{name} is out of date");
        }
    }
}
