//! The same table in the many ways that text is saved.

use crate::formats::{OPTIONS, expected};
use crate::support::*;
use crate::writers::{csv, each};

fn table(header: &str, row: impl Fn(&str, f64, f64, f64) -> String) -> String {
    format!("{header}\n{}\n", each(row, "\n"))
}

fn sexagesimal(degrees: f64, letters: [char; 2]) -> String {
    let seconds = (degrees.abs() * 3600.0) as u32;
    format!("{}°{}'{}\"{}", seconds / 3600, seconds / 60 % 60, seconds % 60, letters[usize::from(degrees < 0.0)])
}

#[test]
fn every_way_of_saving_gives_the_same_symbols() {
    let plain = csv();
    let texts = [
        format!("\u{feff}{plain}"),
        plain.replace(',', ";").replace('.', ",").replace("12000", "12.000"),
        plain.replace(',', "\t"),
        plain.replace(',', "|"),
        plain.replace(',', " , "),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replace('\n', "\n\n"),
        plain.replace('\n', ",,\n") + ",,,,,\n",
        plain.trim_end().to_owned(),
        format!("Some places\nSource: made up, 2020\n\n{plain}"),
        format!("Some places,,,\n,,,\n{plain}"),
        format!("sep=:\n{}", plain.replace(',', ":")),
        format!("{plain}gone,1,2,NA\ngone,1,2,\ngone,,,5\ngone,1,2,#N/A\n"),
        plain.replace("1234.5", "\"$1,234.50\"").replace("12000", "1.2E+4").replace(",7\n", ",7%\n"),
        table("name,note,lon,lat,value", |name, x, y, v| {
            format!("\"{name}\",\"two\nlines, \"\"quoted\"\"\",\"{x}\",\"{y}\",\"{v}\"")
        }),
        table(",name,LATITUDE (deg),Longitude (deg),value", |name, x, y, v| format!("0,{name},{y},{x},{v}")),
        table("name,x,y,pickup_lat,pickup_lng,value", |name, x, y, v| format!("{name},500000,600000,{y},{x},{v}")),
        table("name,Breitengrad,Längengrad,value", |name, x, y, v| format!("{name},{y},{x},{v}")),
        plain.replace("-46.625", "(46.625)").replace("-23.5", "23.5-"),
        table("name,纬度,经度,value", |name, x, y, v| format!("{name},{y},{x},{v}")),
        table("name,the_geom,value", |name, x, y, v| format!("{name},POINT ({x} {y}),{v}")),
        table("name;where;value", |name, x, y, v| format!("{name};{y}, {x};{v}")),
        table("name;lat;lon;value", |name, x, y, v| {
            format!("{name};{};{};{v}", sexagesimal(y, ['N', 'S']), sexagesimal(x, ['E', 'W']))
        }),
    ];
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let encoded = [
        utf16(format!("\u{feff}{plain}"), u16::to_le_bytes),
        utf16(plain.clone(), u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&plain).0.into_owned(),
    ];
    let expected = expected();
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            Folder::with(&bytes).run(&format!("symbols a.csv {OPTIONS}")).ok().stdout,
            expected,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let odd = encoding_rs::MACINTOSH.encode(&format!("a,b,c,d\n{}", plain.replace(',', "~"))).0.into_owned();
    assert_eq!(
        Folder::with(odd)
            .run(&format!("symbols a.csv {OPTIONS} --skip-rows 1 --delimiter '~' --encoding macintosh"))
            .ok()
            .stdout,
        expected
    );
}

#[test]
fn the_whole_column_decides_its_decimal_mark_and_doubt_is_told() {
    let total = |ran: Ran| column(&ran.symbols(), "value").iter().sum::<f64>();
    let folder = Folder::with("lon;lat;v\n1;2;1,234\n");
    assert_eq!(total(folder.run("symbols a.csv --value v").says(&["\"v\" are ambiguous", "--decimal"])), 1234.0);
    assert_eq!(total(folder.run("symbols a.csv --value v --decimal ,")), 1.234);
    let late_proof = Folder::with(format!("lon;lat;v\n{}1;2;0,5\n", "1;2;1,500\n".repeat(10_000)));
    assert_eq!(total(late_proof.run("symbols a.csv --value v")), 15_000.5);
}

#[test]
fn one_stray_byte_does_not_garble_the_rest_of_a_utf8_file() {
    let ran = Folder::with([csv().as_bytes(), b"caf\xe9,1,2,3\n"].concat()).run(&format!("symbols a.csv {OPTIONS}"));
    let stdout = ran.says(&["stray bytes", "(line 6)"]).stdout;
    assert!(stdout.contains("São Paulo") && stdout.contains("café"));
}

#[test]
fn suspect_rows_are_told_with_their_lines() {
    let folder = Folder::with("lon,lat,v\n0,0,1\n0,0,1\n0,0,1\n1,2\n1,2,3,4\n1,2,many\n\"a\nb\",2,1\n500,2,1\n");
    let causes = [
        "3 rows at 0,0",
        "2 rows whose fields do not match the header (lines 5, 6)",
        "not a usable number (line 7)",
        "unreadable (line 8)",
        "not on the globe (line 10)",
    ];
    folder.run("symbols a.csv --value v --x lon --y lat").ok().says(&causes);
    Folder::with("lon,lat,name\n1,2,\"open\n3,4,b\n").run("symbols a.csv").fails(1, &["line 2", "never closed"]);
    assert_eq!(
        Folder::with("2.5,48.5\n3.5,40.5\n")
            .run("symbols a.csv --x column1 --y column2")
            .says(&["no header"])
            .symbols()
            .len(),
        2
    );
}
