//! URLs as inputs, from a server on loopback.

use crate::formats::{OPTIONS, expected};
use crate::server::{respond, serve, whole};
use crate::support::*;
use crate::writers::{csv, gzipped, sealed_formats};
use std::io::Write;
use std::time::Duration;

#[test]
fn every_format_is_read_from_a_url() {
    let (folder, expected) = (Folder::new(), expected());
    let (formats, root) = (sealed_formats(&folder.path("")), folder.path(""));
    formats.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    let address = serve(move |path, stream| match std::fs::read(root.join(path[1..].split('?').next().unwrap())) {
        Ok(bytes) => whole(stream, "", &bytes),
        Err(_) => respond(stream, "404 Not Found", "", b""),
    });
    for (name, _) in formats {
        assert_eq!(
            Folder::new().run(&format!("symbols {address}/{name}?raw=1 {OPTIONS}")).ok().stdout,
            expected,
            "{name}"
        );
    }
}

#[test]
fn redirects_compression_and_chunks_are_followed() {
    let address = serve(|path, stream| match path {
        "/moved" => respond(stream, "301 Moved", "Location: /again\r\nContent-Length: 0\r\n", b""),
        "/again" => respond(stream, "307 Temporary", "Location: gzip\r\nContent-Length: 0\r\n", b""),
        "/gzip" => whole(stream, "Content-Encoding: gzip\r\n", &gzipped(csv().as_bytes())),
        "/zstd" => whole(stream, "Content-Encoding: zstd\r\n", &zstd::encode_all(csv().as_bytes(), 3)?),
        "/my%20caf%C3%A9s.csv" => whole(stream, "Content-Type: text/html\r\n", csv().as_bytes()),
        _ => {
            let body = format!("{:x}\r\n{}\r\n0\r\n\r\n", csv().len(), csv());
            respond(stream, "200 OK", "Transfer-Encoding: chunked\r\n", body.as_bytes())
        }
    });
    let expected = expected();
    for path in ["moved", "zstd", "my cafés.csv", "chunks"] {
        assert_eq!(Folder::new().run(&format!("symbols '{address}/{path}' {OPTIONS}")).ok().stdout, expected, "{path}");
    }
}

#[test]
fn a_failed_download_names_its_cause_and_no_key() {
    let address = serve(|path, stream| {
        let (table, packed) = (csv(), gzipped(csv().as_bytes()));
        match path.split('?').next().unwrap() {
            "/short" => respond(stream, "200 OK", "Content-Length: 5000\r\n", table.as_bytes()),
            "/chunks" => respond(
                stream,
                "200 OK",
                "Transfer-Encoding: chunked\r\n",
                format!("{:x}\r\n{table}\r\n", table.len()).as_bytes(),
            ),
            "/gzip" => respond(stream, "200 OK", "Content-Encoding: gzip\r\n", &packed[..packed.len() - 9]),
            "/page.csv" => whole(stream, "", b"\n<!DOCTYPE html>\n<html><body>Sign in, please</body></html>"),
            "/loop" => respond(stream, "302 Found", "Location: /loop\r\nContent-Length: 0\r\n", b""),
            "/file" => respond(stream, "302 Found", "Location: file:///table.csv\r\nContent-Length: 0\r\n", b""),
            "/huge" => respond(stream, "200 OK", "Content-Length: 99000000000\r\n", b""),
            "/busy" => respond(stream, "503 Unavailable", "", b""),
            _ => respond(stream, "404 Not Found", "", b""),
        }
    });
    let cases = [
        ("short", "cut off"),
        ("chunks", "cut off"),
        ("gzip", "cut off"),
        ("page.csv", "HTML page"),
        ("loop", "10 redirects"),
        ("file", "check the address"),
        ("huge", "16 GB"),
        ("busy", "try again later"),
        ("gone", "404 Not Found"),
    ];
    for (path, cause) in cases {
        let ran = Folder::new().run(&format!("symbols {address}/{path}?key=secret"));
        assert!(!ran.stderr.contains("secret"), "{}", ran.stderr);
        ran.fails(1, &[&format!("{address}/{path}"), cause]);
    }
}

#[test]
fn a_server_that_stalls_or_trickles_is_given_up() {
    let address = serve(|path, stream| {
        if path != "/silent" {
            respond(stream, "200 OK", "Content-Length: 5000\r\n", b"lon,lat\n")?;
        }
        for _ in 0..600 {
            std::thread::sleep(Duration::from_millis(100));
            stream.write_all(if path == "/trickle" { b"\n" } else { b"" })?;
        }
        Ok(())
    });
    for path in ["silent", "stalled", "trickle"] {
        Ran::of(Folder::new().command(&format!("symbols {address}/{path}")).env("ROUNDEL_HTTP_TIMEOUT", "0.4"))
            .fails(1, &["timed out", "ROUNDEL_HTTP_TIMEOUT"]);
    }
}
