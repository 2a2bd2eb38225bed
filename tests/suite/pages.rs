//! What a web page holds and refuses. python/tests has the tests that open one.

use crate::server::{serve_requests, whole};
use crate::support::*;
use crate::tile_servers::ranged;
use base64::Engine;
use roundel::{Input, Map, Settings};
use std::io::Read;

/// Its text, and then that of its package.
fn contents(page: &[u8]) -> String {
    let (text, mut package) = (String::from_utf8(page.to_vec()).unwrap(), Vec::new());
    let encoded = text.rsplit(r#"<script type="text/plain">"#).next().unwrap().split('<').next().unwrap();
    let deflated = base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
    flate2::read::GzDecoder::new(&deflated[..]).read_to_end(&mut package).unwrap();
    text + &String::from_utf8_lossy(&package)
}

fn scattered(rows: usize) -> Folder {
    let mut rng = fastrand::Rng::with_seed(27);
    let row = |_| format!("{:.6},{:.6},{}\n", 9.0 * rng.f64(), 44.0 + 6.0 * rng.f64(), rng.u8(1..));
    Folder::with(format!("lon,lat,v\n{}", (0..rows).map(row).collect::<String>()))
}

#[test]
fn it_holds_only_the_columns_that_it_shows_and_says_which() {
    let folder = Folder::new();
    let rows = "2,48,5,Alphaville,secret-one,keep-it,Note one\n9,50,1,Betatown,secret-two,keep-it,Note two\n9,41,1,Gammaby,secret,drop,x";
    folder.write("hush/hush.csv", format!("lon,lat,v,name,phone_number,status,remark\n{rows}"));
    let options = "--value v --label name --filter status=keep-it --tooltip {remark}";
    let ran = folder.run(&format!("render hush/hush.csv {options} -o a.html")).ok();
    ran.says(&[r#"the page gives away, for 2 rows: position, "v", "name", "remark""#]);
    let page = contents(&folder.read("a.html"));
    assert!(["Alphaville", "Note two"].iter().all(|shown| page.contains(shown)));
    for hidden in ["secret-", "phone_number", "keep-it", "Gammaby", "hush.csv", folder.path("").to_str().unwrap()] {
        assert!(!page.contains(hidden), "{hidden}");
    }
    assert!(page.contains(r#"alt="A map of v, 6 in all. The largest symbols: Alphaville, 5; Betatown, 1.""#));
}

#[test]
fn it_holds_no_key_of_a_url() {
    let (folder, tiles) = (Folder::new(), include_bytes!("../../docs/data/san-francisco.pmtiles"));
    let rows = b"lon,lat\n-122.42,37.77\n-122.41,37.78";
    let server = serve_requests(move |request, stream| {
        if request.path().contains("pmtiles") { ranged(request, stream, tiles, "a") } else { whole(stream, "", rows) }
    });
    let [table, map] = ["a.csv", "a.pmtiles"].map(|name| format!("{server}/{name}?key=open-sesame"));
    folder.run(&format!("render {table} --basemap {map} --size 400x300 -o a.html")).ok();
    let page = contents(&folder.read("a.html"));
    assert!(page.contains("OpenStreetMap") && !page.contains("open-sesame") && !page.contains("127.0.0.1"));
}

#[test]
fn the_states_take_under_one_and_a_half_megabytes() {
    let folder = Folder::with(include_bytes!("../../docs/data/us-states.csv"));
    folder.run("render a.csv --region code --value population --label code --labels 20 -o a.html").ok();
    assert!(folder.read("a.html").len() < 1_500_000);
}

#[test]
fn what_it_cannot_do_is_refused_by_name() {
    let folder = scattered(150_000);
    for (options, code, words) in [
        ("--matrix lon,lat,v", 2, "cannot show a --matrix"),
        ("--brush v=1..9", 2, "has no --brush"),
        ("--size 9000x100", 2, "smaller --size"),
        ("--page-size 1", 1, "before any row"),
        ("--page-size 1.6 --bare --overlap blend --size 200x100", 1, "--overlap blend draws each"),
    ] {
        folder.run(&format!("render a.csv {options} -o a.html")).fails(code, &[words]);
        assert!(!folder.path("a.html").exists());
    }
}

#[test]
fn the_library_writes_the_commands_page_from_all_the_rows() {
    let (folder, mut settings) = (scattered(300), Settings::default());
    folder.run("render a.csv --bbox 1,45,2,46 --size 400x300 -o a.html").ok();
    [("bbox", "1,45,2,46"), ("size", "400x300")].iter().for_each(|(name, text)| settings.set(name, text).unwrap());
    let map = Map::new(&Input::files([folder.path("a.csv")]), &settings).unwrap();
    assert_eq!(map.save_page(folder.path("b.html")).unwrap(), ["the page gives away, for 300 rows: position"]);
    map.save(folder.path("c.html")).unwrap();
    assert!(folder.read("a.html") == folder.read("b.html") && folder.read("a.html") == folder.read("c.html"));
}
