//! Tiles over HTTP, from a server on loopback.

use crate::server::{Request, respond, serve, serve_requests, whole};
use crate::support::*;
use crate::tile_writers::*;
use crate::tiles::town;
use std::net::TcpStream;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const KEY: &str = "s3cretKey0123456789";

/// Of a path that ends in `/z/x/y.pbf`.
fn tile_at(path: &str) -> Vec<u8> {
    let numbers: Vec<u32> =
        path.split(".pbf").next().unwrap().rsplit('/').take(3).map(|own| own.parse().unwrap()).collect();
    vector_tile([numbers[2], numbers[1], numbers[0]], &OPEN_MAP_TILES)
}

fn render(folder: &Folder, basemap: &str) -> Ran {
    let mut command = folder.command(&format!("render a.csv --value v {VIEW} --basemap '{basemap}' -o out.svg"));
    let ran = Ran::of(command.env("ROUNDEL_HTTP_TIMEOUT", "3"));
    assert!(!ran.stderr.contains(KEY), "{}", ran.stderr);
    ran
}

fn template(address: &str, name: &str) -> String {
    format!("{address}/{name}/{KEY}/{{z}}/{{x}}/{{y}}.pbf?key={KEY}")
}

/// The shapes of the base map that was last drawn.
fn shapes(folder: &Folder) -> String {
    let svg = String::from_utf8(folder.read("out.svg")).unwrap();
    assert!(!svg.contains(KEY));
    svg.split("<g id=\"base-map\">").nth(1).unwrap().split("</g>").next().unwrap().to_owned()
}

fn expected() -> String {
    let folder = town();
    render(&folder, "t.pmtiles").ok();
    shapes(&folder)
}

fn cached(folder: &Folder) -> Vec<std::path::PathBuf> {
    folder.path("cache/tiles").read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

pub fn ranged(request: &Request, stream: &mut TcpStream, bytes: &[u8], etag: &str) -> std::io::Result<()> {
    let (first, last) = request.header("range").unwrap()["bytes=".len()..].split_once('-').unwrap();
    let (first, last): (usize, usize) = (first.parse().unwrap(), last.parse::<usize>().unwrap().min(bytes.len() - 1));
    let headers = format!(
        "Content-Length: {}\r\nContent-Range: bytes {first}-{last}/{}\r\nETag: {etag}\r\n",
        last + 1 - first,
        bytes.len()
    );
    respond(stream, "206 Partial Content", &headers, &bytes[first..=last])
}

#[test]
fn every_kind_of_address_gives_the_picture_of_the_archive_and_keeps_its_key() {
    let archive = pmtiles(&town_tiles(&OPEN_MAP_TILES));
    let address = serve_requests(move |request, stream| {
        assert!(request.header("user-agent").unwrap().starts_with("roundel/"));
        match request.path().split(['/', '?']).nth(1).unwrap() {
            "t.pmtiles" | "unnamed" => ranged(request, stream, &archive, "\"1\""),
            "whole.pmtiles" => whole(stream, "", &archive),
            "moved.pmtiles" => respond(stream, "302 Found", "Location: /t.pmtiles\r\nContent-Length: 0\r\n", b""),
            "planet" => {
                let tiles = [template("", "tiles")];
                let json = serde_json::json!({"tiles": tiles, "maxzoom": MAX_ZOOM, "attribution": format!("{ATTRIBUTION} {KEY}")});
                whole(stream, "", json.to_string().as_bytes())
            }
            _ => whole(stream, "", &tile_at(request.path())),
        }
    });
    let expected = expected();
    let named = ["t.pmtiles", "unnamed", "whole.pmtiles", "moved.pmtiles", "planet"]
        .map(|name| format!("{address}/{name}?key={KEY}"));
    for basemap in named.into_iter().chain([template(&address, "tiles")]) {
        let folder = town();
        render(&folder, &basemap).ok();
        assert!(shapes(&folder) == expected, "{basemap}");
        assert!(!cached(&folder).is_empty());
        for path in cached(&folder) {
            let text = format!("{path:?}{}", String::from_utf8_lossy(&std::fs::read(&path).unwrap()));
            assert!(!text.contains(KEY) && !text.contains(&address));
        }
    }
    let folder = town();
    let mut streets = folder.command(&format!("render a.csv --value v {VIEW} --basemap streets -o out.svg"));
    Ran::of(streets.env("ROUNDEL_STREETS_URL", format!("{address}/planet"))).ok();
    assert!(shapes(&folder) == expected && String::from_utf8_lossy(&folder.read("out.svg")).contains("© Testers"));
}

#[test]
fn passing_faults_are_retried_over_few_connections() {
    let (seen, open, most) = (Mutex::new(Vec::new()), AtomicUsize::new(0), Arc::new(AtomicUsize::new(0)));
    let most_open = most.clone();
    let address = serve(move |path, stream| {
        most_open.fetch_max(open.fetch_add(1, SeqCst) + 1, SeqCst);
        std::thread::sleep(Duration::from_millis(if path.starts_with("/slow") { 400 } else { 5 }));
        open.fetch_sub(1, SeqCst);
        let is_first = !seen.lock().unwrap().contains(&path.to_owned());
        seen.lock().unwrap().push(path.to_owned());
        match path.split('/').nth(1).filter(|_| is_first) {
            Some("cut") => respond(stream, "200 OK", "Content-Length: 5000\r\n", &tile_at(path)),
            Some("dropped") => Ok(()),
            Some("429") => respond(stream, "429 Too Many", "Retry-After: 1\r\n", b""),
            Some("500") => respond(stream, "500 Error", "", b""),
            Some("moved") => {
                respond(stream, "301 Moved", &format!("Location: /again{path}\r\nContent-Length: 0\r\n"), b"")
            }
            _ => whole(stream, "", &tile_at(path)),
        }
    });
    let expected = expected();
    for fault in ["slow", "cut", "dropped", "429", "500", "moved"] {
        let folder = town();
        render(&folder, &template(&address, fault)).ok();
        assert!(shapes(&folder) == expected, "{fault}");
    }
    assert!((2..=4).contains(&most.load(SeqCst)));
}

#[test]
fn a_tile_that_fails_is_an_error_and_one_that_is_left_out_is_ground() {
    let archive = pmtiles(&town_tiles(&OPEN_MAP_TILES));
    let address = serve_requests(move |request, stream| match request.path().split(['/', '?']).nth(1).unwrap() {
        "204" => respond(stream, "204 No Content", "", b""),
        "403" => respond(stream, "403 Forbidden", "", b""),
        "429" => respond(stream, "429 Too Many", "Retry-After: 3600\r\n", b""),
        "500" => respond(stream, "500 Error", "", b""),
        "cut" => respond(stream, "200 OK", "Content-Length: 5000\r\n", b"\x1a"),
        "page" | "page.pmtiles" => whole(stream, "", format!("<!DOCTYPE html><p>Bad key {KEY}").as_bytes()),
        "garbled" => whole(stream, "", &tile_at(request.path())[..50]),
        "huge" | "huge.pmtiles" => respond(stream, "200 OK", "Content-Length: 9000000000\r\n", b""),
        "changing.pmtiles" => ranged(request, stream, &archive, request.header("range").unwrap()),
        "local.json" => whole(stream, "", br#"{"tiles":["file:///tiles/{z}/{x}/{y}.pbf"]}"#),
        "silent" => {
            std::thread::sleep(Duration::from_secs(10));
            Ok(())
        }
        _ => respond(stream, "404 Not Found", "", b""),
    });
    let of_tiles = [
        ("403", "403"),
        ("429", "429"),
        ("500", "500"),
        ("cut", "cut off"),
        ("page", "HTML page"),
        ("garbled", "damaged"),
        ("huge", "16 MB"),
        ("silent", "timed out"),
    ];
    let of_files = [
        ("page.pmtiles", "HTML page"),
        ("huge.pmtiles", "ignores requests for a range"),
        ("changing.pmtiles", "has changed"),
        ("gone.pmtiles", "404"),
        ("gone.json", "404"),
        ("page", "HTML page"),
        ("local.json", "http tiles"),
    ];
    let of_tiles = of_tiles.map(|(name, cause)| (template(&address, name), cause));
    for (basemap, cause) in
        of_tiles.into_iter().chain(of_files.map(|(name, cause)| (format!("{address}/{name}?key={KEY}"), cause)))
    {
        let folder = town();
        render(&folder, &basemap).fails(1, &[&format!("--basemap {address}: "), cause]);
        assert!(
            !folder.path("out.svg").exists() && (cached(&folder).is_empty() || basemap.contains("changing")),
            "{basemap}"
        );
    }
    for status in ["204", "404"] {
        let folder = town();
        render(&folder, &template(&address, status)).ok().says(&["no tiles in this view"]);
        assert_eq!(shapes(&folder).matches("<path").count(), 1);
    }
}

#[test]
fn the_cache_follows_the_servers_headers_is_bounded_and_mends_itself() {
    // Requests, and those that were answered in full.
    let counts = Arc::new([AtomicUsize::new(0), AtomicUsize::new(0)]);
    let own = counts.clone();
    let address = serve_requests(move |request, stream| {
        own[0].fetch_add(1, SeqCst);
        if request.header("if-none-match") == Some("\"1\"") {
            return respond(stream, "304 Not Modified", "Cache-Control: max-age=0\r\n", b"");
        }
        own[1].fetch_add(1, SeqCst);
        let headers = match request.path().split('/').nth(1).unwrap() {
            "never" => "Cache-Control: no-store",
            "ask" => "Cache-Control: no-cache\r\nETag: \"1\"",
            "aged" => "Cache-Control: max-age=600\r\nAge: 600",
            "expired" => "Expires: Thu, 01 Jan 2015 00:00:00 GMT",
            _ => "Cache-Control: public, max-age=600",
        };
        whole(stream, &format!("{headers}\r\n"), &tile_at(request.path()))
    });
    let expected = expected();
    let requests = |folder: &Folder, name: &str| {
        render(folder, &template(&address, name)).ok();
        assert!(shapes(folder) == expected, "{name}");
        [0, 1].map(|index| counts[index].swap(0, SeqCst))
    };
    let folder = town();
    folder.run(&format!("symbols a.csv --basemap '{}'", template(&address, "fresh"))).ok();
    assert_eq!(counts[0].load(SeqCst), 0);
    let [all, _] = requests(&folder, "fresh");
    assert!(all >= 4);
    for (name, again) in
        [("fresh", [0, 0]), ("never", [all; 2]), ("ask", [all, 0]), ("aged", [all; 2]), ("expired", [all; 2])]
    {
        let folder = town();
        assert_eq!([requests(&folder, name), requests(&folder, name)], [[all; 2], again], "{name}");
        assert_eq!(cached(&folder).is_empty(), name == "never");
    }
    let files = cached(&folder);
    let mut flipped = std::fs::read(&files[0]).unwrap();
    *flipped.last_mut().unwrap() ^= 1;
    [flipped, Vec::new()].iter().zip(&files).for_each(|(bytes, path)| std::fs::write(path, bytes).unwrap());
    assert_eq!([requests(&folder, "fresh"), requests(&folder, "fresh")], [[2, 2], [0, 0]]);

    let mut bounded =
        folder.command(&format!("render a.csv {VIEW} --basemap '{}' -o out.svg", template(&address, "more")));
    Ran::of(bounded.env("ROUNDEL_CACHE_MB", "0.012")).ok();
    assert!((1..=3).contains(&cached(&folder).len()));
    let blocked = town();
    blocked.write("cache", "a file where the folder should be");
    requests(&blocked, "fresh");
}
