//! The forms of d3-format: `[[fill]align][sign][symbol][0][width][,][.precision][~][type]`.

use super::locale::Locale;
use crate::error::{Error, Result};
use crate::text::quoted;
use serde::{Deserialize, Serialize};
use std::iter::Peekable;
use std::str::Chars;

const CURRENCIES: &str = "$€£¥₹₩₽₺";
const TYPES: &str = "defgnprs%";
const SI_PREFIXES: [&str; 17] = ["y", "z", "a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E", "Z", "Y"];
const MAX_WIDTH: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NumberFormat {
    fill: char,
    align: char,
    sign: char,
    currency: Option<char>,
    width: usize,
    is_grouped: bool,
    precision: Option<usize>,
    trims_zeros: bool,
    kind: Option<char>,
}

fn whole_number(rest: &mut Peekable<Chars>) -> Option<usize> {
    let digits = String::from_iter(std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)));
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

impl NumberFormat {
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text).ok_or_else(|| {
            let examples = "such as \",.0f\", \"$,.2f\", \".1%\" or \".2s\"";
            Error::usage(format!("{} is not a number format {examples}", quoted(text)))
        })
    }

    fn read(text: &str) -> Option<Self> {
        let (mut rest, is_align) = (text.chars().peekable(), |c: &char| "<>=^".contains(*c));
        let mut fill = text.chars().nth(1).filter(is_align).and_then(|_| rest.next());
        let mut align = rest.next_if(is_align);
        let sign = rest.next_if(|c| "+-( ".contains(*c)).unwrap_or('-');
        let currency = rest.next_if(|c| CURRENCIES.contains(*c));
        if rest.next_if_eq(&'0').is_some() {
            (fill, align) = (Some('0'), Some('='));
        }
        let width = Some(whole_number(&mut rest).unwrap_or(0)).filter(|width| *width <= MAX_WIDTH)?;
        let has_comma = rest.next_if_eq(&',').is_some();
        let precision = if rest.next_if_eq(&'.').is_some() { Some(whole_number(&mut rest)?.min(20)) } else { None };
        let (has_tilde, kind) = (rest.next_if_eq(&'~').is_some(), rest.next_if(|c| TYPES.contains(*c)));
        let (fill, align) = (fill.unwrap_or(' '), align.unwrap_or('>'));
        let (is_grouped, trims_zeros) = (has_comma || kind == Some('n'), has_tilde || kind.is_none());
        let format = Self { fill, align, sign, currency, width, is_grouped, precision, trims_zeros, kind };
        (rest.next().is_none() && !text.is_empty()).then_some(format)
    }

    pub fn write(&self, number: f64, locale: &Locale) -> String {
        let (mut digits, mut suffix) = self.digits_and_suffix(number.abs());
        if self.trims_zeros && digits.contains('.') {
            digits = digits.trim_end_matches('0').trim_end_matches('.').to_owned();
        }
        let is_negative = number < 0.0 && (self.sign == '+' || digits.contains(|c| ('1'..='9').contains(&c)));
        let mut prefix = String::from(match (self.sign, is_negative) {
            ('(', true) => "(",
            (_, true) => "−",
            ('+', false) => "+",
            (' ', false) => " ",
            _ => "",
        });
        prefix.extend(self.currency);
        suffix.extend((is_negative && self.sign == '(').then_some(')'));
        let digits = locale.digits(&if self.is_grouped { with_commas(&digits) } else { digits });
        let length: usize = [&prefix, &digits, &suffix].iter().map(|part| part.chars().count()).sum();
        let (room, padding) = (self.width.saturating_sub(length), |count| self.fill.to_string().repeat(count));
        match self.align {
            '<' => [prefix, digits, suffix, padding(room)].concat(),
            '=' => [prefix, padding(room), digits, suffix].concat(),
            '^' => [padding(room / 2), prefix, digits, suffix, padding(room - room / 2)].concat(),
            _ => [padding(room), prefix, digits, suffix].concat(),
        }
    }

    fn digits_and_suffix(&self, size: f64) -> (String, String) {
        let precision = self.precision.unwrap_or(if self.kind.is_none() { 12 } else { 6 });
        let count = precision.max(1);
        let (digits, exponent) = significant(size, if self.kind == Some('e') { precision + 1 } else { count });
        let in_exponent_form = || (with_point(&digits, 1), format!("e{exponent:+}"));
        match self.kind {
            Some('d') => (fixed(size, 0), String::new()),
            Some('f') => (fixed(size, precision), String::new()),
            Some('%') => (fixed(100.0 * size, precision), "%".to_owned()),
            Some('p') => (with_point(&digits, if size == 0.0 { 1 } else { exponent + 3 }), "%".to_owned()),
            Some('r') => (with_point(&digits, exponent + 1), String::new()),
            Some('s') => {
                let thousands = exponent.div_euclid(3).clamp(-8, 8);
                (with_point(&digits, exponent - 3 * thousands + 1), SI_PREFIXES[(thousands + 8) as usize].to_owned())
            }
            Some('e') => in_exponent_form(),
            _ if exponent < -6 || exponent >= count as i32 => in_exponent_form(),
            _ => (with_point(&digits, exponent + 1), String::new()),
        }
    }
}

/// An exact half is rounded up, as in JavaScript, and not to the even digit.
fn nudged(size: f64, longer: &str) -> f64 {
    let is_half = longer.split('e').next().is_some_and(|digits| digits.ends_with("5000000000000000000000000"));
    if is_half { size.next_up() } else { size }
}

fn fixed(size: f64, decimals: usize) -> String {
    format!("{:.decimals$}", nudged(size, &format!("{size:.*}", decimals + 25)))
}

/// So many digits, and the power of ten of the first.
fn significant(size: f64, count: usize) -> (String, i32) {
    let text = format!("{:.*e}", count - 1, nudged(size, &format!("{size:.*e}", count + 24)));
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.replace('.', ""), exponent.parse().unwrap_or(0))
}

/// With so many of the digits before the point.
fn with_point(digits: &str, before: i32) -> String {
    match usize::try_from(before) {
        Ok(0) | Err(_) => format!("0.{}{digits}", "0".repeat(before.unsigned_abs() as usize)),
        Ok(before) if before >= digits.len() => format!("{digits:0<before$}"),
        Ok(before) => format!("{}.{}", &digits[..before], &digits[before..]),
    }
}

fn with_commas(digits: &str) -> String {
    let mut grouped = digits.to_owned();
    for at in (1..digits.find('.').unwrap_or(digits.len())).rev().skip(2).step_by(3) {
        grouped.insert(at, ',');
    }
    grouped
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The right sides are what d3-format 3 gives.
    #[test]
    fn numbers_are_written_as_d3_writes_them() {
        for (form, number, written) in [
            ("$,.0f", 1_234_567.5, "$1,234,568"),
            ("$,.2f", -3.5, "−$3.50"),
            ("($.2f", -3.5, "($3.50)"),
            (".0f", 2.5, "3"),
            (".0f", -0.2, "0"),
            (".1%", 0.1234, "12.3%"),
            (".2p", 0.00123, "0.12%"),
            ("+20", 42.0, "                 +42"),
            (".^9", 42.0, "...42...."),
            ("05d", -42.0, "−0042"),
            (".2s", 42e6, "42M"),
            (".3s", 999_600.0, "1.00M"),
            ("~s", 1500.0, "1.5k"),
            (".2s", 0.00042, "420µ"),
            (",.2r", 4223.0, "4,200"),
            (".2e", 12345.0, "1.23e+4"),
            (".2g", 12345.0, "1.2e+4"),
            (".3g", 0.5, "0.500"),
            (",", 123_456.789, "123,456.789"),
            (",d", 999.0, "999"),
        ] {
            assert_eq!(NumberFormat::parse(form).unwrap().write(number, Locale::english()), written, "{form}");
        }
        assert!(["", "%d", ".f", "0.0x", "99999999999999999999999d"].iter().all(|it| NumberFormat::parse(it).is_err()));
    }
}
