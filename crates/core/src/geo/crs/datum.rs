//! From a datum's own longitudes and latitudes to WGS 84, by the shift that PROJ would choose for each place.

use crate::rect::Rect;
use glam::{DVec2, dvec2};
use proj4rs::Proj;
use serde::{Deserialize, Serialize};

/// A shift that is known no better than this is worth a note, even if there is no better one.
const DOUBTFUL_M: f64 = 5.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shift {
    /// In degrees. East is past 180 if the area crosses the antimeridian.
    pub area: Rect,
    pub accuracy_m: f64,
    /// As `+towgs84` takes them. `None` for a shift that needs a grid file.
    pub helmert: Option<String>,
}

#[derive(Debug)]
struct Choice {
    shift: Shift,
    /// The datum's longitudes and latitudes under this shift.
    geographic: Option<Proj>,
}

#[derive(Debug)]
pub struct Datum {
    /// The best first.
    choices: Vec<Choice>,
    widest: Proj,
}

impl Datum {
    pub fn shifts(&self) -> Vec<Shift> {
        self.choices.iter().map(|choice| choice.shift.clone()).collect()
    }

    /// `None` if every shift needs a grid.
    pub fn new(shifts: Vec<Shift>, semi_major_m: f64, semi_minor_m: f64) -> Option<Self> {
        let geographic = |helmert: &String| {
            let definition = format!("+proj=longlat +a={semi_major_m} +b={semi_minor_m} +towgs84={helmert}");
            Proj::from_proj_string(&definition).ok()
        };
        let choice = |shift: Shift| Choice { geographic: shift.helmert.as_ref().and_then(geographic), shift };
        let choices: Vec<Choice> = shifts.into_iter().map(choice).collect();
        let widest = least_by(&choices, |shift| -shift.area.width() * shift.area.height())?.clone();
        Some(Self { choices, widest })
    }

    /// The system to shift a place from, and how many metres off that may leave it: zero where PROJ could do no
    /// better and does well, and infinite where no shift is meant to be used.
    pub fn shift_at(&self, degrees: DVec2) -> (&Proj, f64) {
        let mut has_better = false;
        for Choice { shift, geographic } in self.choices.iter().filter(|choice| gap(&choice.shift, degrees) == 0.0) {
            match geographic {
                Some(proj) if has_better || shift.accuracy_m > DOUBTFUL_M => return (proj, shift.accuracy_m),
                Some(proj) => return (proj, 0.0),
                None => has_better = true,
            }
        }
        (least_by(&self.choices, |shift| gap(shift, degrees)).unwrap_or(&self.widest), f64::INFINITY)
    }

    /// The shift with the widest area, for where a step from one to another would show.
    pub fn widest_shift(&self) -> &Proj {
        &self.widest
    }
}

/// Of the shifts that need no grid.
fn least_by(choices: &[Choice], measure: impl Fn(&Shift) -> f64) -> Option<&Proj> {
    let usable = choices.iter().filter_map(|choice| Some((measure(&choice.shift), choice.geographic.as_ref()?)));
    usable.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, proj)| proj)
}

/// How many degrees a place lies outside a shift's area.
fn gap(shift: &Shift, degrees: DVec2) -> f64 {
    let lon = crate::geo::longitude::wrapped(degrees.x, shift.area.center().x);
    shift.area.distance_to(dvec2(lon, degrees.y))
}
