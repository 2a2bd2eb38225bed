//! Tiles as other writers and servers give them.

use crate::server::{respond, serve, serve_requests, whole};
use crate::support::*;
use crate::tile_writers::*;
use crate::tiles::town;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

fn text(text: &str) -> Vec<u8> {
    field(1, text.as_bytes())
}

fn whole_number(number: u64) -> Vec<u8> {
    [vec![5 << 3], varint(number)].concat()
}

fn float(number: u64) -> Vec<u8> {
    [&[2 << 3 | 5], &(number as f32).to_le_bytes()[..]].concat()
}

fn double(number: u64) -> Vec<u8> {
    [&[3 << 3 | 1], &(number as f64).to_le_bytes()[..]].concat()
}

type Tags = Vec<(&'static str, Vec<u8>)>;

/// With one feature: a point in the tile's middle, or a line across it.
fn layer(name: &str, is_line: bool, tags: Tags) -> Vec<u8> {
    let steps: &[u64] = if is_line { &[9, 0, 4096, 10, 8192, 0] } else { &[9, 4096, 4096] };
    let indices = Vec::from_iter((0..tags.len() as u8).flat_map(|index| [index; 2]));
    let geometry = Vec::from_iter(steps.iter().copied().flat_map(varint));
    let feature = [field(2, &indices), vec![24, 1 + u8::from(is_line)], field(4, &geometry)].concat();
    let pairs = tags.iter().flat_map(|(key, value)| [field(3, key.as_bytes()), field(4, value)].concat());
    field(3, &[vec![120, 2], field(1, name.as_bytes()), field(2, &feature), pairs.collect()].concat())
}

/// Of a town in which every tile has these layers.
fn drawn(layers: &[Vec<u8>]) -> crate::svg::Svg {
    let (folder, tile) = (town(), layers.concat());
    let address = serve(move |_, stream| whole(stream, "", &tile));
    folder.svg(&format!("a.csv {VIEW} --max-radius 1 --basemap {address}/{{z}}/{{x}}/{{y}}.pbf"))
}

/// How many separate lines are drawn of one in each tile.
fn pieces(name: &str, tags: Tags) -> usize {
    let svg = drawn(&[layer(name, true, tags)]);
    svg.tags("base-map", "path").iter().skip(1).map(|path| path.attribute("d").matches('M').count()).sum()
}

#[test]
fn a_border_is_drawn_however_its_level_is_written_and_dashed_if_it_is_disputed() {
    let border = |more: Tags| pieces("boundary", [vec![("admin_level", whole_number(2))], more].concat());
    let settled = border(Vec::new());
    assert!(settled > 0);
    for level in [float(2), double(2), text("2")] {
        assert_eq!(pieces("boundary", vec![("admin_level", level), ("disputed", float(0))]), settled);
    }
    for disputed in [whole_number(1), float(1), text("yes")] {
        assert!(border(vec![("disputed", disputed)]) > 20 * settled);
    }
    assert_eq!(border(vec![("disputed", whole_number(1)), ("claimed_by", text("XX"))]), 0);
}

#[test]
fn a_culvert_is_hidden_and_the_place_with_more_people_is_named_first() {
    let river = |tunnel: &str| pieces("water", vec![("kind", text("river")), ("tunnel", text(tunnel))]);
    assert!(river("no") > 0 && river("culvert") == 0);
    let place = |name: &str, detail: &str, people: Vec<u8>| {
        layer(
            "places",
            false,
            vec![
                ("name", text(name)),
                ("kind", text("locality")),
                ("kind_detail", text(detail)),
                ("population", people),
            ],
        )
    };
    for lesser in [place("Lesser", "locality", whole_number(0)), place("Lesser", "village", whole_number(20))] {
        let names = drawn(&[lesser, place("Greater", "village", float(300))]).texts("place-names");
        assert_eq!(names[0], "Greater");
    }
}

fn picture(side: u32) -> Vec<u8> {
    let mut file = Vec::new();
    png::Encoder::new(&mut file, side, side)
        .write_header()
        .unwrap()
        .write_image_data(&vec![9; (side * side) as usize])
        .unwrap();
    file
}

#[test]
fn tiles_without_an_attribution_get_the_credit_that_they_are_owed() {
    let credit = |name: &str| drawn(&[layer(name, true, Vec::new())]).texts("credit").concat();
    assert_eq!(credit("transportation"), "© OpenMapTiles © OpenStreetMap contributors");
    assert_eq!(credit("roads"), "© OpenStreetMap contributors");
    // The proxy answers for every host.
    let (folder, proxy) = (town(), serve(|_, stream| whole(stream, "", &picture(256))));
    for (host, credit) in
        [("a.tile.openstreetmap.org", "© OpenStreetMap contributors"), ("notosm.org", "Base map: notosm.org")]
    {
        let mut render =
            folder.command(&format!("render a.csv {VIEW} --basemap http://{host}/{{z}}/{{x}}/{{y}}.png -o a.svg"));
        Ran::of(render.env("http_proxy", &proxy).env_remove("no_proxy").env_remove("NO_PROXY")).ok();
        assert!(String::from_utf8(folder.read("a.svg")).unwrap().contains(&format!(">{credit}<")), "{host}");
    }
}

#[test]
fn a_raster_is_drawn_at_its_own_size_whatever_the_pixel_ratio() {
    let last = Arc::new(Mutex::new(String::new()));
    let own = last.clone();
    let address = serve(move |path, stream| {
        *own.lock().unwrap() = path.to_owned();
        let side: u32 = path.split('/').nth(1).unwrap().parse().unwrap();
        whole(stream, "", &picture(if path.contains("@2x") { 2 * side } else { side }))
    });
    let asked = |side: u32, density: &str, ratio: u32| {
        town().render(&format!(
            "a.csv {VIEW} --pixel-ratio {ratio} --basemap {address}/{side}/{{z}}/{{x}}/{{y}}{density}.png"
        ));
        let path = last.lock().unwrap();
        (path.split('/').nth(2).unwrap().parse::<u32>().unwrap(), path.contains("@2x"))
    };
    let (zoom, _) = asked(256, "", 1);
    assert_eq!([asked(256, "", 2), asked(256, "{r}", 1)], [(zoom, false); 2]);
    assert_eq!([asked(256, "{r}", 2), asked(256, "@2x", 1)], [(zoom, true); 2]);
    assert_eq!([asked(512, "", 1), asked(512, "{r}", 2)], [(zoom - 1, false), (zoom - 1, true)]);
}

fn base_map(folder: &Folder, options: &str) -> Vec<String> {
    let svg = folder.svg(&format!("a.csv {options}"));
    svg.tags("base-map", "path").iter().map(|path| path.attribute("d").to_owned()).collect()
}

#[test]
fn an_archive_that_is_replaced_is_read_afresh_in_the_same_run() {
    let mut other = town_tiles(&SHORTBREAD);
    other.retain(|(id, _)| id[0] == MAX_ZOOM);
    let archives = [pmtiles(&town_tiles(&OPEN_MAP_TILES)), pmtiles(&other)];
    let dates = ["Last-Modified: Thu, 01 Jan 2015 00:00:00 GMT", "Last-Modified: Fri, 02 Jan 2015 00:00:00 GMT"];
    for (headers, next) in
        [(["ETag: \"1\"", "ETag: \"2\""], 1), (dates, 1), (["A: b"; 2], 1), (["ETag: W/\"1\"", "ETag: \"1\""], 0)]
    {
        let (folder, is_later, archives) = (town(), Arc::new(AtomicBool::new(false)), archives.clone());
        let own = is_later.clone();
        let address = serve_requests(move |request, stream| {
            let (header, bytes) =
                if own.load(SeqCst) { (headers[1], &archives[next]) } else { (headers[0], &archives[0]) };
            let (first, last) = request.header("range").unwrap()["bytes=".len()..].split_once('-').unwrap();
            let (first, end): (usize, _) =
                (first.parse().unwrap(), bytes.len().min(last.parse::<usize>().unwrap() + 1));
            let Some(part) = bytes.get(first..end) else {
                return respond(stream, "416 Beyond", "Content-Length: 0\r\n", b"");
            };
            let range = format!("Content-Range: bytes {first}-{}/{}", end - 1, bytes.len());
            respond(stream, "206 Part", &format!("{header}\r\n{range}\r\nContent-Length: {}\r\n", part.len()), part)
        });
        base_map(&folder, &format!("--bbox 9,49,11,51 --basemap {address}/t.pmtiles"));
        is_later.store(true, SeqCst);
        let found = base_map(&folder, &format!("{VIEW} --basemap {address}/t.pmtiles"));
        assert!(found == base_map(&folder, &format!("{VIEW} --basemap t.pmtiles")), "{headers:?}");
    }
}

#[test]
fn a_cached_map_is_drawn_while_its_server_is_down() {
    for header in ["Cache-Control: max-age=600\r\n", "Cache-Control: max-age=0\r\n"] {
        let is_down = Arc::new(AtomicBool::new(false));
        let own = is_down.clone();
        let address = serve(move |path, stream| match path {
            _ if own.load(SeqCst) => Ok(()),
            "/planet" => whole(stream, header, br#"{"tiles":["/{z}/{x}/{y}.pbf"]}"#),
            _ => whole(stream, header, &layer("boundary", true, vec![("admin_level", whole_number(2))])),
        });
        let (folder, options) = (town(), format!("{VIEW} --basemap {address}/planet"));
        let expected = base_map(&folder, &options);
        is_down.store(true, SeqCst);
        assert!(expected.len() == 2 && base_map(&folder, &options) == expected);
    }
}

#[test]
fn brotli_is_read_and_avif_is_named() {
    let packed = |id: Id| {
        let mut writer = brotli::CompressorWriter::new(Vec::new(), 4096, 1, 16);
        writer.write_all(&vector_tile(id, &OPEN_MAP_TILES)).unwrap();
        writer.into_inner()
    };
    let (folder, tiles) =
        (town(), Vec::from_iter(town_tiles(&OPEN_MAP_TILES).iter().map(|(id, _)| (*id, packed(*id)))));
    let mut archive = pmtiles(&tiles);
    archive[98] = 3;
    folder.write("b.pmtiles", &archive);
    assert!(
        base_map(&folder, &format!("{VIEW} --basemap b.pmtiles"))
            == base_map(&folder, &format!("{VIEW} --basemap t.pmtiles"))
    );
    archive[99] = 5;
    folder.write("b.pmtiles", &archive);
    let address = serve(|_, stream| whole(stream, "", b"\0\0\0\x1cftypavif\0\0\0\0"));
    for basemap in ["b.pmtiles".to_owned(), format!("{address}/{{z}}/{{x}}/{{y}}.avif")] {
        folder.run(&format!("render a.csv {VIEW} --basemap {basemap} -o a.svg")).fails(1, &["AVIF"]);
    }
}

#[test]
fn a_halo_lies_under_its_letters_without_paint_order() {
    let svg = town().svg(&format!("a.csv {VIEW} --basemap t.pmtiles"));
    let ([halo], [name]) = (&svg.tags("place-names", "use")[..], &svg.tags("place-names", "text")[..]) else {
        panic!()
    };
    assert_eq!(halo.attribute("xlink:href"), format!("#{}", name.attribute("id")));
    assert!(halo.number("stroke-width") > 0.0 && name.attribute("stroke").is_empty() && !svg.0.contains("paint-order"));
    assert!(svg.0.find(halo.attribute("xlink:href")) < svg.0.find(">Testville<"));
}
