//! One quantity's numbers, in the form that was asked for or else in roundel's own.

use super::locale::Locale;
use super::number_format::NumberFormat;
use crate::text::{compact, grouped, rounded};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Numbers {
    pub format: Option<NumberFormat>,
    pub locale: &'static Locale,
}

impl Numbers {
    /// `english` is roundel's own spelling of it.
    pub fn respelled(&self, number: f64, english: &str) -> String {
        self.format.as_ref().map_or_else(|| self.locale.number(english), |format| format.write(number, self.locale))
    }

    pub fn each(&self, numbers: &[f64], english: Vec<String>) -> Vec<String> {
        numbers.iter().zip(english).map(|(number, english)| self.respelled(*number, &english)).collect()
    }

    /// To so many significant digits, as `1.2M`.
    pub fn short(&self, number: f64, digits: usize) -> String {
        self.respelled(rounded(number, digits), &compact(number, digits))
    }

    /// With every digit that is not just the rounding of a sum.
    pub fn in_full(&self, number: f64) -> String {
        self.respelled(number, &grouped(rounded(number, if number.fract() == 0.0 { 17 } else { 10 })))
    }

    /// The name of each class, the lowest first. `labels` are those of the breaks between them.
    pub fn class_names(&self, breaks: &[f64], labels: Vec<String>) -> Vec<String> {
        let labels = self.each(breaks, labels);
        let name = |class: usize| self.locale.class_name(labels.get(class.wrapping_sub(1)), labels.get(class));
        (0..=breaks.len()).map(name).collect()
    }
}
