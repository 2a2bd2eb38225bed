//! Dates and clock times in the spellings that exports have.
//!
//! jiff reads a known format. This finds the fields of an unknown one, and leaves the calendar to jiff.

use crate::parse::number::plain_forms;
use jiff::civil::{Date, DateTime, Time};
use roundel_core::calendar_names::{month, weekday};

/// How much of the calendar a text names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    Year,
    /// A fiscal or school year, which is taken for the first of its two.
    YearSpan,
    HalfYear,
    Quarter,
    Month,
    Week,
    Day,
    Instant,
    /// A time of day without a date.
    ClockOnly,
}

impl Precision {
    /// Its length, if that is whole months.
    pub fn months(self) -> Option<i8> {
        match self {
            Self::Year | Self::YearSpan => Some(12),
            Self::HalfYear => Some(6),
            Self::Quarter => Some(3),
            Self::Month => Some(1),
            Self::Week | Self::Day | Self::Instant | Self::ClockOnly => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offset {
    Unstated,
    Seconds(i32),
    /// An abbreviation that means several, as IST does.
    Unknown,
}

/// The two readings are equal unless the spelling leaves the order open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    pub day_first: Option<DateTime>,
    pub month_first: Option<DateTime>,
    pub precision: Precision,
    pub offset: Offset,
    pub has_short_year: bool,
}

/// Words that may stand between the fields.
const FILLERS: &str = "st nd rd th er º of de del at à a las às um om alle kl klo t m г r uhr 年 月 日 년 월 일";
/// Those that have one meaning, with their hours.
const ZONES: [(&str, i32); 20] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("ut", 0),
    ("wet", 0),
    ("west", 1),
    ("cet", 1),
    ("mez", 1),
    ("cest", 2),
    ("mesz", 2),
    ("eet", 2),
    ("eest", 3),
    ("jst", 9),
    ("edt", -4),
    ("est", -5),
    ("cdt", -5),
    ("mdt", -6),
    ("mst", -7),
    ("pdt", -7),
    ("pst", -8),
];
const MAX_TEXT_BYTES: usize = 100;

#[derive(Clone, Copy, Debug)]
enum Field {
    Number { value: i32, digits: usize },
    Month(i8),
}

#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    /// Goes on only if the step finds something.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        step(&mut ahead).inspect(|_| *self = ahead)
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|c| !test(c)).unwrap_or(self.0.len()));
        taken
    }

    fn spaces(&mut self) -> &mut Self {
        self.0 = self.0.trim_start();
        self
    }

    fn mark(&mut self, marks: &[char]) -> Option<char> {
        let found = self.0.chars().next().filter(|c| marks.contains(c))?;
        self.0 = &self.0[found.len_utf8()..];
        Some(found)
    }

    fn digits(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Option<&'a str> {
        self.attempt(|cursor| {
            Some(cursor.take_while(|c| c.is_ascii_digit())).filter(|run| lengths.contains(&run.len()))
        })
    }

    fn number(&mut self, lengths: std::ops::RangeInclusive<usize>) -> Option<i32> {
        self.digits(lengths)?.parse().ok()
    }

    fn word<T>(&mut self, meaning: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        self.attempt(|cursor| meaning(Some(cursor.take_while(char::is_alphabetic)).filter(|word| !word.is_empty())?))
    }

    fn fillers(&mut self) {
        let is_filler = |word: &str| FILLERS.split(' ').any(|filler| filler == word).then_some(());
        while !self.take_while(|c| c.is_whitespace() || c == ',').is_empty() || self.word(is_filler).is_some() {}
    }
}

pub fn parse(text: &str) -> Option<Written> {
    if text.len() > MAX_TEXT_BYTES || !text.contains(|c: char| c.is_numeric()) {
        return None;
    }
    let mut text = plain_forms(text);
    if let Some(written) = iso(&text) {
        return Some(written);
    }
    text = text.to_lowercase().into();
    let mut cursor = Cursor(&text);
    if let Some(written) = cursor.attempt(clock_only) {
        return Some(written);
    }
    // The French and Spanish for Tuesday begin as March does.
    let after_weekday = |cursor: &mut Cursor| {
        let is_weekday = |word: &str| weekday(word).is_some() || word == "feira";
        cursor.word(|word| is_weekday(word).then_some(()))?;
        cursor.attempt(|cursor| cursor.mark(&['-']).and_then(|_| cursor.word(|word| is_weekday(word).then_some(()))));
        cursor.mark(&['.']);
        date_and_clock(cursor)
    };
    cursor.attempt(date_and_clock).or_else(|| cursor.attempt(after_weekday))
}

/// The quick way through the commonest spelling: a date, or one with whole seconds.
fn iso(text: &str) -> Option<Written> {
    let bytes = text.as_bytes();
    let has_clock = bytes.len() >= 19 && matches!(bytes[10], b'T' | b' ') && bytes[13] == b':' && bytes[16] == b':';
    if !(bytes.len() == 10 || has_clock) || bytes[4] != b'-' || bytes[7] != b'-' {
        return None;
    }
    let two = |at: usize| {
        let [tens, ones] = [bytes[at].wrapping_sub(b'0'), bytes[at + 1].wrapping_sub(b'0')];
        (tens < 10 && ones < 10).then(|| (tens * 10 + ones) as i8)
    };
    let date = Date::new(i16::from(two(0)?) * 100 + i16::from(two(2)?), two(5)?, two(8)?).ok()?;
    if !has_clock {
        return Some(Written::exactly(date.into(), Precision::Day, Offset::Unstated));
    }
    let mut cursor = Cursor(text.get(19..)?);
    let time = Time::new(two(11)?, two(14)?, two(17)?, cursor.attempt(fraction).unwrap_or(0)).ok()?;
    let offset = if cursor.mark(&['Z']).is_some() { Some(0) } else { cursor.attempt(signed_offset) };
    let offset = offset.map_or(Offset::Unstated, Offset::Seconds);
    cursor.0.is_empty().then(|| Written::exactly(date.to_datetime(time), Precision::Instant, offset))
}

impl Written {
    pub fn exactly(clock: DateTime, precision: Precision, offset: Offset) -> Self {
        Self { day_first: Some(clock), month_first: Some(clock), precision, offset, has_short_year: false }
    }

    pub fn is_ambiguous(&self) -> bool {
        self.day_first.zip(self.month_first).is_some_and(|(a, b)| a != b)
    }
}

fn clock_only(cursor: &mut Cursor) -> Option<Written> {
    let has_colon = cursor.0.contains(':');
    let since_midnight = clock(cursor).filter(|_| has_colon && cursor.0.is_empty())?;
    let clock = DateTime::constant(1970, 1, 1, 0, 0, 0, 0).checked_add(since_midnight).ok()?;
    Some(Written::exactly(clock, Precision::ClockOnly, Offset::Unstated))
}

fn date_and_clock(cursor: &mut Cursor) -> Option<Written> {
    let DateFields { mut fields, marks } = date_fields(cursor);
    cursor.mark(&['.', ':', '_', '日', '일']);
    // Japanese dates name the weekday in brackets.
    cursor.attempt(|cursor| {
        cursor.mark(&['(']).and_then(|_| cursor.word(|_| Some(()))).and_then(|()| cursor.mark(&[')']))
    });
    cursor.fillers();
    // The stop of an abbreviated filler.
    cursor.mark(&['.']);
    cursor.fillers();
    cursor.attempt(|cursor| cursor.mark(&['-']).filter(|_| cursor.0.starts_with(' ')));
    let since_midnight = cursor.spaces().attempt(clock);
    let offset = if since_midnight.is_some() { offset(cursor) } else { Offset::Unstated };
    if let [Field::Month(_), Field::Number { digits: 1..=2, .. }] = fields[..] {
        // As C's ctime has it: Dec 21 15:30:00 2026.
        fields.extend(cursor.spaces().number(4..=4).map(|value| Field::Number { value, digits: 4 }));
    }
    cursor.fillers();
    // Java and JavaScript add the zone's name to its offset.
    let is_named = cursor.0.starts_with(['[', '(']) && matches!(offset, Offset::Seconds(_));
    let mut written = date(&fields, marks).filter(|_| cursor.0.is_empty() || is_named)?;
    if let Some(since_midnight) = since_midnight {
        let later = |day: Option<DateTime>| day?.checked_add(since_midnight).ok();
        (written.day_first, written.month_first) = (later(written.day_first), later(written.month_first));
        written.precision = (written.precision == Precision::Day).then_some(Precision::Instant)?;
    }
    written.day_first.or(written.month_first).map(|_| Written { offset, ..written })
}

struct DateFields {
    fields: Vec<Field>,
    /// What follows the first and the second. A word is a space.
    marks: [char; 2],
}

fn date_fields(cursor: &mut Cursor) -> DateFields {
    let (mut fields, mut marks) = (Vec::with_capacity(3), [' '; 2]);
    // 20261221T153000
    let compact = |cursor: &mut Cursor| cursor.number(8..=8).filter(|_| cursor.0.starts_with(['t', ' ', '_']));
    if let Some(packed) = cursor.attempt(compact) {
        let parts = [(packed / 10_000, 4), (packed / 100 % 100, 2), (packed % 100, 2)];
        return DateFields {
            fields: parts.map(|(value, digits)| Field::Number { value, digits }).to_vec(),
            marks: ['-'; 2],
        };
    }
    while fields.len() < 3 {
        cursor.fillers();
        let is_ctime = matches!(fields[..], [Field::Month(_), _]);
        let number = |cursor: &mut Cursor| {
            let digits =
                cursor.digits(1..=4).filter(|digits| !(is_ctime && digits.len() < 3 && cursor.0.starts_with(':')))?;
            Some(Field::Number { value: digits.parse().ok()?, digits: digits.len() })
        };
        let Some(field) = cursor.attempt(number).or_else(|| cursor.word(month).map(Field::Month)) else { break };
        if let Some(mark) = marks.get_mut(fields.len()) {
            *mark = cursor.mark(&['/', '-', '.', ':', '年', '月', '년', '월']).unwrap_or(' ');
            // Eurostat's months: 2026M12.
            if cursor.0.starts_with("m0") || cursor.0.starts_with("m1") {
                *mark = '-';
            }
        }
        fields.push(field);
    }
    DateFields { fields, marks }
}

/// As POSIX has it, 69 is 1969 and 68 is 2068.
pub fn full_year(two_digits: i32) -> i32 {
    two_digits + if two_digits < 69 { 2000 } else { 1900 }
}

fn date(fields: &[Field], marks: [char; 2]) -> Option<Written> {
    use Field::{Month, Number};
    let day = |year: i32, month: i32, day: i32| {
        Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok().map(DateTime::from)
    };
    let exactly = |year, month, day_of_month, precision| {
        Some(Written::exactly(day(year, month, day_of_month)?, precision, Offset::Unstated))
    };
    let full = |year: i32, digits: usize| match digits {
        2 => Some(full_year(year)),
        _ => (digits == 4).then_some(year),
    };
    let is_even = marks[0] == marks[1] && marks[0] != ' ';
    match *fields {
        [Number { value: y, digits: 4 }, Number { value: m, digits: 1..=2 }, Number { value: d, digits: 1..=2 }]
            if is_even || ['年', '년'].contains(&marks[0]) =>
        {
            exactly(y, m, d, Precision::Day)
        }
        [Number { value: y, digits: 4 }, Month(m), Number { value: d, digits: 1..=2 }] => {
            exactly(y, m.into(), d, Precision::Day)
        }
        [Number { value: d, digits: 1..=2 }, Month(m), Number { value: y, digits }]
        | [Month(m), Number { value: d, digits: 1..=2 }, Number { value: y, digits }] => {
            Some(Written { has_short_year: digits == 2, ..exactly(full(y, digits)?, m.into(), d, Precision::Day)? })
        }
        [
            Number { value: a, digits: first @ 1..=2 },
            Number { value: b, digits: second @ 1..=2 },
            Number { value: y, digits },
        ] => {
            // 1.2.10 is a version.
            let is_date = is_even && marks[0] != ':' && (digits == 4 || marks[0] != '.' || first + second == 4);
            let year = full(y, digits).filter(|_| is_date)?;
            let (day_first, month_first) = (day(year, b, a), day(year, a, b));
            let (precision, offset) = (Precision::Day, Offset::Unstated);
            Some(Written { day_first, month_first, precision, offset, has_short_year: digits == 2 })
        }
        [Number { value: y, digits: 4 }, Number { value: m, digits }]
            if digits == 2 && "-/".contains(marks[0]) || ['年', '년'].contains(&marks[0]) =>
        {
            exactly(y, m, 1, Precision::Month)
        }
        [Number { value: m, digits: 1..=2 }, Number { value: y @ 1800..=2200, .. }] if marks[0] == '/' => {
            exactly(y, m, 1, Precision::Month)
        }
        [Month(m), Number { value: y, digits: 4 }] | [Number { value: y, digits: 4 }, Month(m)] => {
            exactly(y, m.into(), 1, Precision::Month)
        }
        _ => None,
    }
}

/// The time since midnight.
fn clock(cursor: &mut Cursor) -> Option<jiff::SignedDuration> {
    let early = cursor.attempt(half_of_day);
    let digits = cursor.spaces().digits(1..=6).filter(|digits| ![3, 5].contains(&digits.len()))?;
    let mut parts = [0; 3];
    if digits.len() > 2 {
        for (part, at) in parts.iter_mut().zip((0..digits.len()).step_by(2)) {
            *part = digits[at..at + 2].parse().ok()?;
        }
    } else {
        parts[0] = digits.parse().ok()?;
        for (part, marks) in
            parts[1..].iter_mut().zip([[':', '.', 'h', '時', '时', '시'], [':', '.', 'm', '分', '分', '분']])
        {
            let Some(number) = cursor.attempt(|cursor| cursor.mark(&marks).and_then(|_| cursor.spaces().number(1..=2)))
            else {
                break;
            };
            *part = number;
        }
    }
    let nanoseconds = cursor.attempt(fraction).unwrap_or(0);
    cursor.mark(&['h', '時', '时', '시', '分', '분', '秒', '초']);
    let [hour, minute, second] = parts;
    let hour = match early.or_else(|| cursor.attempt(half_of_day)) {
        Some(half) => (hour <= 12).then_some(hour % 12 + half)?,
        None => hour,
    };
    // A leap second counts as the second before it.
    let seconds = i64::from(hour * 3600 + minute * 60 + second.min(59));
    (minute < 60 && second <= 60 && seconds <= 86_400).then(|| jiff::SignedDuration::new(seconds, nanoseconds))
}

/// In nanoseconds.
fn fraction(cursor: &mut Cursor) -> Option<i32> {
    cursor.mark(&['.', ','])?;
    let digits = cursor.digits(1..=20)?.bytes().map(|digit| i32::from(digit - b'0'));
    Some(digits.chain([0; 9]).take(9).fold(0, |number, digit| number * 10 + digit))
}

/// The hours that AM or PM adds.
fn half_of_day(cursor: &mut Cursor) -> Option<i32> {
    const MORNING: [&str; 6] = ["am", "a.m.", "a. m.", "午前", "上午", "오전"];
    const AFTERNOON: [&str; 6] = ["pm", "p.m.", "p. m.", "午後", "下午", "오후"];
    let text = cursor.spaces().0;
    let after = |words: [&str; 6]| words.iter().find_map(|word| text.strip_prefix(word));
    let hours;
    (cursor.0, hours) = after(MORNING).map(|rest| (rest, 0)).or_else(|| after(AFTERNOON).map(|rest| (rest, 12)))?;
    Some(hours)
}

fn offset(cursor: &mut Cursor) -> Offset {
    let known = |word: &str| match ZONES.iter().find(|(name, _)| *name == word) {
        Some((_, hours)) => Some(Offset::Seconds(hours * 3600)),
        None => ((3..=4).contains(&word.len()) && word.ends_with('t') || word == "msk").then_some(Offset::Unknown),
    };
    let named = cursor.spaces().word(known);
    let stated = cursor.attempt(|cursor| signed_offset(cursor.spaces())).map(Offset::Seconds);
    // Go and Ruby write the name after the number.
    let after = cursor.attempt(|cursor| cursor.spaces().word(known));
    stated.or(named).or(after).unwrap_or(Offset::Unstated)
}

/// `+05:30`, `-0800` or `+1`, in seconds.
fn signed_offset(cursor: &mut Cursor) -> Option<i32> {
    let sign = if cursor.mark(&['+', '-'])? == '+' { 1 } else { -1 };
    let sixtieths =
        |cursor: &mut Cursor| cursor.attempt(|cursor| cursor.mark(&[':']).and_then(|_| cursor.number(2..=2)));
    let (hours, minutes) = match cursor.number(4..=4) {
        Some(packed) => (packed / 100, packed % 100),
        None => (cursor.number(1..=2)?, sixtieths(cursor).unwrap_or(0)),
    };
    let seconds = sixtieths(cursor).unwrap_or(0);
    (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60 + seconds))
}

/// A whole text such as `+05:30` or `UTC-8`, in seconds.
pub fn fixed_offset(text: &str) -> Option<i32> {
    let mut cursor = Cursor(text.trim_start_matches("UTC").trim_start_matches("GMT"));
    signed_offset(&mut cursor).filter(|_| cursor.0.is_empty())
}
