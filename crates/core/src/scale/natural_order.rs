//! Sorts names as a reader would: by the calendar, by the clock, and by the numbers within them.

use crate::calendar_names::{month, weekday};
use std::cmp::Ordering;

/// Words that put an open class before or after the one that starts at the same number.
const BELOW: [&str; 6] = ["<=", "<", "≤", "under ", "below ", "less than "];
const ABOVE: [&str; 6] = [">=", ">", "≥", "over ", "above ", "more than "];

/// Numbers come before text.
#[derive(PartialEq, PartialOrd)]
enum Piece<'a> {
    Number(f64),
    Text(&'a str),
}

/// A name's place in some cycle, after its year if it has one.
type Period = [i64; 2];

/// A blank is last.
pub fn sort(names: &mut [String]) {
    let cycles: [fn(&str) -> Option<Period>; 4] = [of_weekday, of_month, of_quarter, of_hour];
    let fitting = |cycle: &fn(&str) -> Option<Period>| names.iter().filter(|name| cycle(name).is_some()).count();
    // Two letters are as likely the code of a state as a day, unless most of a week is there.
    let least = if names.iter().all(|name| name.chars().count() <= 2) { 5 } else { 2 };
    let cycle =
        cycles.into_iter().max_by_key(fitting).filter(|best| fitting(best) >= least.max(names.len().div_ceil(2)));
    let period = |name: &str| cycle.and_then(|cycle| cycle(name)).unwrap_or([i64::MAX; 2]);
    names.sort_by(|a, b| {
        let [first, second] = [a, b].map(|name| (name.is_empty(), period(name), pieces(name), name));
        first.partial_cmp(&second).unwrap_or(Ordering::Equal)
    });
}

/// One word that `index` knows, and perhaps a year.
fn dated(name: &str, index: impl Fn(&str) -> Option<i8>) -> Option<Period> {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty() && *word != "feira");
    match words.collect::<Vec<_>>()[..] {
        [word] => Some([0, index(word)?.into()]),
        [a, b] => [(a, b), (b, a)].into_iter().find_map(|(word, year)| Some([year.parse().ok()?, index(word)?.into()])),
        _ => None,
    }
}

fn of_weekday(name: &str) -> Option<Period> {
    dated(name, weekday)
}

fn of_month(name: &str) -> Option<Period> {
    dated(name, month)
}

/// Halves, terms and weeks too: `Q1 2024`, `H2-24`, `W07 2024`.
fn of_quarter(name: &str) -> Option<Period> {
    dated(name, |word| word.strip_prefix(['q', 'h', 't', 'w'])?.parse().ok()).filter(|[year, _]| *year > 0)
}

fn of_hour(name: &str) -> Option<Period> {
    let plain = name.to_lowercase().replace(['.', ' '], "");
    let (clock, hours) =
        plain.strip_suffix("am").map(|clock| (clock, 0)).or(plain.strip_suffix("pm").map(|clock| (clock, 12)))?;
    let (hour, minute) = clock.split_once(':').unwrap_or((clock, "0"));
    Some([hour.parse::<i64>().ok()? % 12 + hours, minute.parse().ok()?])
}

fn pieces(name: &str) -> Vec<Piece<'_>> {
    if let Some(number) = name.parse().ok().filter(|number: &f64| number.is_finite()) {
        return vec![Piece::Number(number)];
    }
    let after = |words: [&str; 6]| {
        let starts_with = |word: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let word = words.into_iter().find(|word| starts_with(word))?;
        leading_number(name[word.len()..].trim_start(), true).map(|(number, _)| number)
    };
    if let Some(number) = after(BELOW).map(f64::next_down).or(after(ABOVE).map(f64::next_up)) {
        return vec![Piece::Number(number)];
    }
    let (mut pieces, mut rest) = (Vec::new(), name);
    while !rest.is_empty() {
        let (piece, tail) = match leading_number(rest, pieces.is_empty()) {
            Some((number, tail)) => (Piece::Number(number), tail),
            None => {
                let (text, tail) = rest.split_at(rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len()));
                (Piece::Text(text), tail)
            }
        };
        pieces.push(piece);
        rest = tail;
    }
    pieces
}

/// With any commas between thousands and a fraction, and what follows it. Only the first of a name can be negative:
/// a later dash is a hyphen.
fn leading_number(text: &str, may_be_negative: bool) -> Option<(f64, &str)> {
    let unsigned = text.strip_prefix(['-', '−']).filter(|_| may_be_negative);
    let (sign, text) = unsigned.map_or((1.0, text), |rest| (-1.0, rest));
    let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = Some(digits(0)).filter(|count| *count > 0)?;
    while text[end..].starts_with(',') && digits(end + 1) == 3 {
        end += 4;
    }
    if text[end..].starts_with('.') && digits(end + 1) > 0 {
        end += 1 + digits(end + 1);
    }
    Some((sign * text[..end].replace(',', "").parse::<f64>().ok()?, &text[end..]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_of_each_kind_find_their_order() {
        for ordered in [
            "January|February|March|April|August|December|Total|",
            "janv.|févr.|mars|août|déc.",
            "Nov-25|Dec-25|Jan-26",
            "Mon|Tue|Wed|Fri|Sun",
            "lun|mar|mer",
            "Mo|Di|Mi|Do|Fr|Sa|So",
            "MA|ME|MO|TH",
            "Q3 2024|Q4 2024|Q1 2025",
            "12 AM|9 AM|9:30 am|12 PM|1 p.m.",
            "Week 1|Week 2|Week 10|Week 12",
            "-3|-1.5|2|1e3|n/a",
            "-5 to 0|Under 1|1-4|5-9|10-14|>10",
            "0.25 km|0.5 km|900 km|1,200 km",
            "A-2|A-10|Africa|Asia|apple",
            "2025-12-31|2026-01-02|2026-10-01",
        ] {
            let expected: Vec<String> = ordered.split('|').map(str::to_owned).collect();
            let mut names = expected.clone();
            names.reverse();
            super::sort(&mut names);
            assert_eq!(names, expected);
        }
    }
}
