//! Finds the columns that hold the position, by their names and then by their contents.

use super::cell::Cell;
use super::file_set::{FileSet, Kind};
use super::position;
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::text::{listed, quoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Located {
    Pair([usize; 2]),
    Single { column: usize, y_first: bool },
}

const LONGITUDES: [&str; 16] = [
    "longitude",
    "lon",
    "lng",
    "long",
    "longitud",
    "longitudine",
    "langengrad",
    "laengengrad",
    "lange",
    "laenge",
    "lengtegraad",
    "dlugosc",
    "долгота",
    "经度",
    "経度",
    "경도",
];
const LATITUDES: [&str; 13] = [
    "latitude",
    "lat",
    "latitud",
    "latitudine",
    "breitengrad",
    "breite",
    "breedtegraad",
    "szerokosc",
    "широта",
    "纬度",
    "緯度",
    "위도",
    "lattitude",
];
const EASTINGS: [&str; 6] = ["x", "easting", "eastings", "xcoord", "rechtswert", "east"];
const NORTHINGS: [&str; 6] = ["y", "northing", "northings", "ycoord", "hochwert", "north"];

/// The lower-case words of a name, split at punctuation, digits and capitals, without accents.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars() {
        spaced.extend((c.is_uppercase() && last.is_lowercase()).then_some(' '));
        spaced.extend(c.to_lowercase().map(|c| {
            "äaéeèełlóośsćc".chars().skip_while(|from| *from != c).nth(1).filter(|_| !c.is_ascii()).unwrap_or(c)
        }));
        last = c;
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// How surely the name means the axis, from 0 to 4, and what is left of it, by which partners are matched.
fn likeness(name: &str, axis: usize) -> Option<(u8, String)> {
    let (strong, weak, stem) = [(&LONGITUDES[..], EASTINGS, "lon"), (&LATITUDES[..], NORTHINGS, "lat")][axis];
    let words = words(name);
    let whole = words.concat();
    let without = |word: &str| whole.replacen(word, "", 1) + &name.replace(|c: char| !c.is_ascii_digit(), "");
    let among = |known: &[&str]| words.iter().find(|word| known.contains(&word.as_str())).map(|word| without(word));
    let affixes = [strong[0], ["long", "lat"][axis], stem];
    let affixed = || {
        affixes.into_iter().find(|affix| whole.starts_with(affix) || whole.ends_with(affix)).map(|_| (1, String::new()))
    };
    let by_word = among(strong).map(|rest| (3, rest)).or_else(|| among(&weak).map(|rest| (2, rest)));
    by_word.map(|(score, rest)| (score + u8::from(score == 3 && rest.is_empty()), rest)).or_else(affixed)
}

pub fn degrees_of(cell: &Cell) -> Option<f64> {
    if let Cell::Number(number) = cell { Some(*number) } else { position::degrees(&cell.text()) }
}

/// `is_projected` says that `--crs` names a system which is not in degrees.
pub fn locate(file_set: &FileSet, settings: &Settings, is_projected: bool) -> Result<Located> {
    let single = |column| Located::Single {
        column,
        y_first: !is_projected && !settings.is_plane() && is_y_first(file_set, column),
    };
    match (&settings.x, &settings.y) {
        (Some(x), Some(y)) => return Ok(Located::Pair([file_set.column(x, "x")?, file_set.column(y, "y")?])),
        (Some(x), None) => {
            let column = file_set.column(x, "x")?;
            if matches!(file_set.kind(column), Kind::Number | Kind::Text) {
                return Err(Error::data(format!("column {} does not hold whole positions; give --y too", quoted(x)))
                    .at(&file_set.name));
            }
            return Ok(single(column));
        }
        _ => {}
    }
    if let Some(column) = file_set.schema().geometry {
        return Ok(single(column));
    }
    let pair = best_pair(file_set, is_projected || settings.is_plane());
    let mut positions: Vec<usize> = Vec::new();
    if !pair.is_some_and(|(_, is_fitting)| is_fitting) {
        positions.extend((0..file_set.columns.len()).filter(|column| file_set.kind(*column) == Kind::Position));
    }
    let taken = settings.named_columns();
    let mut numeric = (0..file_set.columns.len())
        .filter(|i| file_set.kind(*i) == Kind::Number && !taken.contains(&file_set.columns[*i]));
    let first_two = || Some(Located::Pair([numeric.next()?, numeric.next()?]));
    let found = positions.first().copied().map(single).or(pair.map(|(columns, _)| Located::Pair(columns)));
    found.or_else(|| settings.is_plane().then(first_two).flatten()).ok_or_else(|| {
        let fix = format!("name them with --x and --y. The columns are {}", listed(&file_set.columns));
        Error::data(format!("cannot tell which columns hold the position; {fix}")).at(&file_set.name)
    })
}

/// A column whose name suggests an axis.
struct Candidate {
    column: usize,
    /// As `likeness` gives them.
    score: u8,
    rest_of_name: String,
    in_degrees: bool,
    is_decimal: bool,
}

/// The likeliest x and y, and whether their contents are of the kind wanted.
fn best_pair(file_set: &FileSet, wants_units: bool) -> Option<([usize; 2], bool)> {
    let candidates = |axis: usize| -> Vec<_> {
        let named =
            file_set.columns.iter().enumerate().filter_map(|(column, name)| Some((column, likeness(name, axis)?)));
        let judged = named.take(50).filter_map(|(column, (score, rest))| {
            let is_read = file_set.kind(column) == Kind::Number
                || file_set.mostly(column, 0.5, |cell| degrees_of(cell).is_some());
            let in_degrees =
                file_set.mostly(column, 0.5, |cell| degrees_of(cell).is_some_and(|degrees| degrees.abs() <= 360.0));
            let is_decimal = file_set.kind(column) == Kind::Number;
            (is_read || file_set.kind(column) == Kind::Empty && score > 2).then_some(Candidate {
                column,
                score,
                rest_of_name: rest,
                in_degrees,
                is_decimal,
            })
        });
        judged.collect()
    };
    let (xs, ys) = (candidates(0), candidates(1));
    let pairs = xs
        .iter()
        .flat_map(|x| ys.iter().map(move |y| (x, y)))
        .filter(|(x, y)| x.column != y.column && (x.score == 2) == (y.score == 2));
    let ranked = pairs.map(|(x, y)| {
        let is_fitting = (x.in_degrees && y.in_degrees) != wants_units;
        let columns = [x.column, y.column];
        let merit = (is_fitting, x.rest_of_name == y.rest_of_name, x.is_decimal && y.is_decimal, x.score + y.score);
        ((merit, std::cmp::Reverse(columns)), (columns, is_fitting))
    });
    ranked.max().map(|(_, found)| found)
}

/// Two numbers in a cell are "lat, lon", unless their sizes, the column's name or a JSON array say otherwise.
fn is_y_first(file_set: &FileSet, column: usize) -> bool {
    let pairs: Vec<_> = file_set.sample[column].iter().filter_map(|cell| position::pair(&cell.text(), false)).collect();
    let exceeding = |axis: usize| pairs.iter().filter(|pair| pair[axis].abs() > 90.0).count();
    if exceeding(0) != exceeding(1) {
        return exceeding(0) < exceeding(1);
    }
    let name = file_set.columns[column].to_lowercase();
    match (name.find("lat"), name.find("lon").or(name.find("lng"))) {
        (Some(lat), Some(lon)) => lat < lon,
        _ => !file_set.mostly(column, 0.5, |cell| cell.text().starts_with('[')),
    }
}

impl Located {
    pub fn describe(self, file_set: &FileSet) -> String {
        let name = |column: usize| quoted(&file_set.columns[column]);
        match self {
            Self::Pair([x, y]) => format!("x is {}, y is {}", name(x), name(y)),
            Self::Single { column, y_first }
                if file_set.mostly(column, 0.3, |cell| position::pair(&cell.text(), true).is_some()) =>
            {
                format!("{}, read as {}", name(column), if y_first { "latitude, longitude" } else { "x, y" })
            }
            Self::Single { column, .. } => name(column),
        }
    }
}
