//! A longitude or latitude whose minutes, seconds or hemisphere stand in columns of their own.

use crate::columns::FileSet;
use crate::parse::Cell;
use crate::parse::headings::{AnglePart, angle_part, bare_part, may_name_hemisphere};
use crate::parse::kind::{TYPICAL, number_in};
use crate::parse::number::plain_forms;
use crate::table::ColumnData;

/// The columns beside the degrees, or their slots.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SplitAngle {
    pub minutes: Option<usize>,
    pub seconds: Option<usize>,
    pub hemisphere: Option<usize>,
}

/// The sign that a hemisphere gives. O is west in Romance languages and east in German, so it gives none.
fn sign(text: &str, axis: usize) -> Option<f64> {
    const WORDS: [[&str; 2]; 2] = [
        ["e east est este ost l leste 東 东", "w west ouest oeste ovest 西"],
        ["n north nord norte 北", "s south sud süd sur sul 南"],
    ];
    let text = plain_forms(text).to_lowercase();
    WORDS[axis].iter().position(|words| words.split(' ').any(|word| word == text)).map(|side| [1.0, -1.0][side])
}

impl SplitAngle {
    /// Goes by the headings, and then by the contents, so that the `lat_min` of a bounding box is not taken.
    pub fn find(files: &FileSet, degrees: usize, axis: usize) -> Self {
        let Some((named_part @ (AnglePart::Degrees | AnglePart::Unnamed), rest)) =
            angle_part(&files.columns[degrees], axis)
        else {
            return Self::default();
        };
        let are = |column: usize, share: f64, test: fn(f64) -> bool| {
            files.mostly(column, share, |cell| number_in(cell).is_some_and(test))
        };
        let is_whole = |column: usize| are(column, 0.95, |number| number.fract() == 0.0);
        let others = || (0..files.columns.len()).filter(move |column| *column != degrees);
        let part = |wanted: AnglePart, offset: usize| {
            let is_named = |column: usize| {
                let name = &files.columns[column];
                // After a plain `lat`, `min` is more likely a minimum.
                let follows = column == degrees + offset && (named_part == AnglePart::Degrees || !name.is_ascii());
                angle_part(name, axis) == Some((wanted, rest.clone())) || follows && bare_part(name) == Some(wanted)
            };
            others().find(|column| is_named(*column) && are(*column, TYPICAL, |number| number.abs() <= 60.0))
        };
        let is_of_box = |column: &usize| {
            let name = files.columns[*column].to_lowercase();
            name.contains("min") && files.columns.iter().any(|other| other.to_lowercase() == name.replace("min", "max"))
        };
        let minutes =
            is_whole(degrees).then(|| part(AnglePart::Minutes, 1)).flatten().filter(|column| !is_of_box(column));
        let is_side = |cell: &Cell| sign(&cell.text(), axis).is_some() || axis == 0 && cell.text().trim() == "O";
        let sides = others().filter(|column| may_name_hemisphere(&files.columns[*column], axis));
        let has_sign = || files.sample[degrees].iter().any(|cell| number_in(cell).is_none());
        Self {
            minutes,
            seconds: minutes.filter(|minutes| is_whole(*minutes)).and_then(|_| part(AnglePart::Seconds, 2)),
            hemisphere: sides
                .filter(|column| files.mostly(*column, TYPICAL, is_side) && !has_sign())
                .min_by_key(|column| (column.abs_diff(degrees + 2), *column < degrees)),
        }
    }

    pub fn columns(self) -> impl Iterator<Item = usize> {
        [self.minutes, self.seconds, self.hemisphere].into_iter().flatten()
    }

    /// Adds the parts, which are in these slots, to the degrees in slot `axis`.
    pub fn join(self, columns: &mut [ColumnData], axis: usize) {
        if self == Self::default() {
            return;
        }
        let mut angles = std::mem::take(&mut columns[axis].numbers);
        for (row, angle) in angles.iter_mut().enumerate().filter(|(_, angle)| angle.is_finite()) {
            let part = |slot: Option<usize>| slot.map_or(0.0, |slot| columns[slot].numbers[row]);
            // Missing minutes leave a place unknown by 100 km, and missing seconds by less than 2.
            let (minutes, seconds) =
                (part(self.minutes), Some(part(self.seconds)).filter(|seconds| !seconds.is_nan()).unwrap_or(0.0));
            let is_negative = [*angle, minutes, seconds].iter().any(|part| part.is_sign_negative());
            let side = self.hemisphere.map(|slot| columns[slot].texts.get(row));
            let sign = if is_negative { Some(-1.0) } else { side.map_or(Some(1.0), |text| sign(text, axis)) };
            let is_sound = minutes.abs() <= 60.0 && seconds.abs() <= 60.0 && (minutes == 0.0 || angle.fract() == 0.0);
            *angle = match sign {
                _ if minutes.is_nan() => f64::NAN,
                Some(sign) if is_sound => sign * (angle.abs() + minutes.abs() / 60.0 + seconds.abs() / 3600.0),
                _ => f64::INFINITY,
            };
        }
        columns[axis].numbers = angles;
    }
}
