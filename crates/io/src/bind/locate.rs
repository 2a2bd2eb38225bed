//! Finds the columns that hold the position, by their names and then by their contents.

use super::bands;
use super::column_spec::ColumnSpec;
use super::split_angle::SplitAngle;
use super::swapped_axes::are_swapped;
use crate::columns::FileSet;
use crate::parse::headings::likeness;
use crate::parse::kind::Kind;
use crate::parse::{Cell, position};
use roundel_core::error::{Error, Result};
use roundel_core::option::{BY_REGION, PROJECTION, REGION, X, Y};
use roundel_core::text::{listed, quoted};

pub const NO_ROWS: &str = "there are no rows under the header; check the export";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Located {
    Pair([usize; 2]),
    Single { column: usize, y_first: bool },
}

pub fn degrees_of(cell: &Cell) -> Option<f64> {
    if let Cell::Number(number) = cell { Some(*number) } else { position::degrees(&cell.text()) }
}

/// `is_projected` says that `crs` names a system which is not in degrees.
pub fn locate(file_set: &FileSet, spec: &ColumnSpec, is_projected: bool) -> Result<Located> {
    let single = |column| Located::Single {
        column,
        y_first: !is_projected && !spec.position.is_plane && is_y_first(file_set, column),
    };
    match (&spec.position.x, &spec.position.y) {
        (Some(x), Some(y)) => return pair_named([x, y], file_set, spec),
        (Some(x), None) => {
            let column = file_set.column(x, X)?;
            if matches!(file_set.kind(column), Kind::Number | Kind::Truth | Kind::Time | Kind::Text) {
                return Err(Error::data(format!("column {} does not hold whole positions; give {Y} too", quoted(x)))
                    .at(&file_set.name));
            }
            return Ok(single(column));
        }
        _ => {}
    }
    if let Some(column) = file_set.schema().geometry {
        return Ok(single(column));
    }
    let pair = best_pair(file_set, is_projected || spec.position.is_plane);
    let pair = pair.map(|(columns, is_fitting)| match is_fitting && !is_projected && !spec.position.is_plane {
        true => (longitude_first(file_set, columns), true),
        false => (columns, is_fitting),
    });
    let mut positions: Vec<usize> = Vec::new();
    if !pair.is_some_and(|(_, is_fitting)| is_fitting) {
        positions.extend((0..file_set.columns.len()).filter(|column| file_set.kind(*column) == Kind::Position));
    }
    let taken = spec.names();
    let mut numeric = (0..file_set.columns.len())
        .filter(|i| file_set.kind(*i) == Kind::Number && !taken.contains(&file_set.columns[*i]));
    let first_two = || Some(Located::Pair([numeric.next()?, numeric.next()?]));
    let found = positions.first().copied().map(single).or(pair.map(|(columns, _)| Located::Pair(columns)));
    found.or_else(|| spec.position.is_plane.then(first_two).flatten()).ok_or_else(|| {
        if file_set.sample.iter().all(Vec::is_empty) {
            return Error::data(NO_ROWS).at(&file_set.name);
        }
        let other_way = match spec.position.by_region {
            Some(_) => format!("since {BY_REGION} needs coordinates"),
            None => format!("or a column of regions with {REGION}"),
        };
        let fix = format!("name them with {X} and {Y}, {other_way}. The columns are {}", listed(&file_set.columns));
        Error::data(format!("cannot tell which columns hold the position; {fix}")).at(&file_set.name)
    })
}

/// An axis that is `none` has the other's column, which it does not use.
fn pair_named([x, y]: [&str; 2], file_set: &FileSet, spec: &ColumnSpec) -> Result<Located> {
    Ok(Located::Pair(match bands::are_none(&spec.position, file_set) {
        [false, false] => [file_set.column(x, X)?, file_set.column(y, Y)?],
        [true, true] => return Err(Error::usage(format!("{X} and {Y} cannot both be none; name a column with one"))),
        _ if !spec.position.is_plane => {
            return Err(Error::usage(format!("an axis of none is for charts; use it with {PROJECTION}=plane")));
        }
        [true, false] => [file_set.column(y, Y)?; 2],
        [false, true] => [file_set.column(x, X)?; 2],
    }))
}

/// EPSG:4326 has the latitude first, so some exports call that x.
fn longitude_first(file_set: &FileSet, [x, y]: [usize; 2]) -> [usize; 2] {
    let is_only_x = likeness(&file_set.columns[x], 0).is_some_and(|(score, _)| score == 2);
    let projected = best_pair(file_set, true).filter(|(_, is_projected)| is_only_x && *is_projected);
    if projected.is_some_and(|(projected, _)| are_swapped(file_set, [x, y], projected)) { [y, x] } else { [x, y] }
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
        let named: Vec<_> = named.take(50).collect();
        let lesser: Vec<usize> =
            named.iter().flat_map(|(column, _)| SplitAngle::find(file_set, *column, axis).columns()).collect();
        let judged =
            named.into_iter().filter(|(column, _)| !lesser.contains(column)).filter_map(|(column, (score, rest))| {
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
    pub fn describe(self, file_set: &FileSet, angles: &[SplitAngle; 2]) -> String {
        let name = |column: usize| quoted(&file_set.columns[column]);
        let with_parts = |column: usize, angle: &SplitAngle| {
            [column].into_iter().chain(angle.columns()).map(name).collect::<Vec<_>>().join(" with ")
        };
        match self {
            Self::Pair([x, y]) => format!("x is {}, y is {}", with_parts(x, &angles[0]), with_parts(y, &angles[1])),
            Self::Single { column, y_first }
                if file_set.mostly(column, 0.3, |cell| position::pair(&cell.text(), true).is_some()) =>
            {
                format!("{}, read as {}", name(column), if y_first { "latitude, longitude" } else { "x, y" })
            }
            Self::Single { column, .. } => name(column),
        }
    }
}
