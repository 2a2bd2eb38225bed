//! Periods that name themselves: quarters, halves, ISO weeks, months such as `Jan-26`, and years that span two.

use super::spelling::{Offset, Precision, Written, full_year};
use crate::parse::number::plain_forms;
use jiff::civil::{Date, ISOWeekDate, Weekday};
use roundel_core::calendar_names::month;

const MAX_TEXT_BYTES: usize = 40;
const YEARS: std::ops::Range<i32> = 1000..3000;
const UNITS: [(Precision, &str); 4] = [
    (Precision::Quarter, "q qtr quarter quartal t trim trimestre k kv kvartal kwartaal"),
    (Precision::HalfYear, "h half hj halbjahr s sem semester semestre"),
    (Precision::Week, "w wk week woche semaine semana settimana"),
    (Precision::Month, "m"),
];
/// The ends of ordinals, and the like.
const FILLERS: [&str; 9] = ["st", "nd", "rd", "th", "er", "e", "º", "of", "de"];
/// What may stand before a fiscal, school or academic year.
const SPAN_PREFIXES: [&str; 3] = ["fy", "sy", "ay"];

#[derive(Clone, Copy)]
enum Token<'a> {
    /// With the count of its digits.
    Number(i32, usize),
    Word(&'a str),
}

/// `None` if the text holds a sign that no period has.
fn tokens(mut text: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || "-–/._,'’".contains(c));
        let Some(first) = text.chars().next() else { return Some(tokens) };
        let is_alike = |c: char| if first.is_ascii_digit() { c.is_ascii_digit() } else { c.is_alphabetic() };
        let run;
        (run, text) = text.split_at(text.find(|c| !is_alike(c)).unwrap_or(text.len()));
        if first.is_ascii_digit() {
            tokens.push(Token::Number(run.parse().ok()?, run.len()));
        } else if run.is_empty() {
            return None;
        } else if !FILLERS.contains(&run) {
            tokens.push(Token::Word(run));
        }
    }
}

fn lowered(text: &str) -> Option<String> {
    (text.len() <= MAX_TEXT_BYTES).then(|| plain_forms(text).to_lowercase())
}

pub fn parse(text: &str) -> Option<Written> {
    use Token::{Number, Word};
    let text = lowered(text)?;
    let unit = |word: &str| UNITS.iter().find(|(_, words)| words.split(' ').any(|it| it == word)).map(|unit| unit.0);
    match tokens(&text)?[..] {
        [Number(year, 4), Word(word), Number(number, digits @ 1..=2)]
        | [Word(word), Number(number, digits @ 1..=2), Number(year, 4)]
        | [Number(number, digits @ 1..=2), Word(word), Number(year, 4)]
        | [Number(year, 4), Number(number, digits @ 1..=2), Word(word)]
            if unit(word).is_some() =>
        {
            // The French write a week as S01.
            nth(year, unit(word)?, number).filter(|_| digits == 1 || word != "s")
        }
        // After the year, KW may as well be a Dutch quarter.
        [Word("kw"), Number(week, 1..=2), Number(year, 4)] => nth(year, Precision::Week, week),
        [Number(year, 4), Word("w"), Number(week, 2), Number(day, 1)] => {
            Some(starting(day_of_week(year, week, Weekday::from_monday_one_offset(day as i8).ok()?)?, Precision::Day))
        }
        [Word(word @ ("q" | "h")), Number(number, 1), Number(year, 2)]
        | [Number(number, 1), Word(word @ ("q" | "h")), Number(year, 2)]
        | [Number(year, 2), Word(word @ "q"), Number(number, 1)] => {
            Some(Written { has_short_year: true, ..nth(full_year(year), unit(word)?, number)? })
        }
        [Word(word), Number(year, 2)] => {
            Some(Written { has_short_year: true, ..nth(full_year(year), Precision::Month, month(word)?.into())? })
        }
        [Number(first, 4), Number(second, 4)] if !text.contains(['.', ',']) => span(first, second, 4),
        [Word(prefix), Number(first, 4), Number(second, digits)] if SPAN_PREFIXES.contains(&prefix) => {
            span(first, second, digits)
        }
        _ => None,
    }
}

/// Any spelling of a year that spans two, for a column that is known to hold those.
pub fn year_span(text: &str) -> Option<Written> {
    match tokens(&lowered(text)?)?[..] {
        [Token::Number(first, length), Token::Number(second, digits)]
        | [Token::Word(_), Token::Number(first, length), Token::Number(second, digits)] => {
            span(if length == 2 { full_year(first) } else { first }, second, digits)
        }
        _ => None,
    }
}

/// It begins in the first year, and the second is written with that many digits.
pub(super) fn span(first: i32, second: i32, digits: usize) -> Option<Written> {
    let next = first.checked_add(1)?;
    let follows = (digits, second) == (4, next) || (digits, second) == (2, next % 100);
    nth(first, Precision::YearSpan, 1).filter(|_| follows)
}

/// The period of that number within a year, counted from 1.
pub(super) fn nth(year: i32, precision: Precision, number: i32) -> Option<Written> {
    let start = match precision.months() {
        Some(months) => {
            let first_month = i8::try_from(1 + (number - 1) * i32::from(months)).ok()?;
            Date::new(calendar_year(year)?, first_month, 1).ok()?
        }
        None => day_of_week(year, number, Weekday::Monday)?,
    };
    Some(starting(start, precision))
}

fn calendar_year(year: i32) -> Option<i16> {
    YEARS.contains(&year).then_some(year as i16)
}

fn day_of_week(year: i32, week: i32, day: Weekday) -> Option<Date> {
    Some(ISOWeekDate::new(calendar_year(year)?, week.try_into().ok()?, day).ok()?.date())
}

fn starting(start: Date, precision: Precision) -> Written {
    Written::exactly(start.into(), precision, Offset::Unstated)
}

/// Whether texts such as `Jan-26` follow each other as days or weeks do, and so are no months of years.
pub fn are_days<S: AsRef<str>>(texts: impl Iterator<Item = S>) -> bool {
    const MOST_YEARS_OF_ONE_MONTH: usize = 27;
    let day = |text: S| match tokens(&lowered(text.as_ref())?)?[..] {
        [Token::Word(word), Token::Number(day, 2)] => Some(Date::new(2000, month(word)?, day as i8).ok()),
        _ => None,
    };
    let Some(mut days) = texts.filter_map(day).collect::<Option<Vec<Date>>>() else { return false };
    days.sort_unstable();
    days.dedup();
    let is_near = |pair: &&[Date]| pair[1].day_of_year() - pair[0].day_of_year() <= 7;
    // Years would not run on from the end of one month to the start of the next.
    let crosses_months = days.windows(2).filter(is_near).any(|pair| pair[0].month() != pair[1].month());
    crosses_months && days.windows(2).filter(is_near).count() + 2 >= days.len() && days.len() > 2
        || days.len() > MOST_YEARS_OF_ONE_MONTH && days[0].month() == days[days.len() - 1].month()
}
