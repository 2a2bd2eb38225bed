//! Texts such as `2010-11`, which may be a month, a week or a year that spans two. Only their column can tell.

use super::periods;
use super::spelling::{Precision, Written};
use crate::parse::evidence::{FEW_IN, YearAndNumberEvidence};
use crate::parse::headings::{self, Period};

/// What the number after the year is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum AfterYear {
    #[default]
    Month,
    Week,
    NextYear,
}

#[derive(Clone, Copy)]
pub struct YearAndNumber {
    year: i32,
    number: i32,
}

impl YearAndNumber {
    #[inline]
    pub fn of(text: &str) -> Option<Self> {
        let (year, rest) = text.trim().split_at_checked(4)?;
        let number = rest.strip_prefix(['-', '/', '–']).filter(|number| number.len() == 2)?;
        let whole = |digits: &str| digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
        Some(Self { year: whole(year)?, number: whole(number)? })
    }

    pub fn read(self, meaning: AfterYear) -> Option<Written> {
        match meaning {
            AfterYear::Month => periods::nth(self.year, Precision::Month, self.number),
            AfterYear::Week => periods::nth(self.year, Precision::Week, self.number),
            AfterYear::NextYear => periods::span(self.year, self.number, 2),
        }
    }

    pub fn has_a_reading(self) -> bool {
        [AfterYear::Month, AfterYear::Week, AfterYear::NextYear].into_iter().any(|it| self.read(it).is_some())
    }

    pub fn evidence(self) -> YearAndNumberEvidence {
        let meanings = [AfterYear::Month, AfterYear::Week, AfterYear::NextYear];
        let [months, weeks, spans] = meanings.map(|meaning| u64::from(self.read(meaning).is_some()));
        YearAndNumberEvidence {
            cells: months | weeks | spans,
            months,
            weeks,
            spans,
            thirteenths: u64::from(self.number == 13),
            years: Some([self.year as i16; 2]),
        }
    }
}

impl AfterYear {
    /// `None` if the cells fit no one reading, or if the heading speaks against the only one.
    pub fn of_column(evidence: YearAndNumberEvidence, heading: &str) -> Option<Self> {
        let YearAndNumberEvidence { cells, months, weeks, spans, thirteenths, years } = evidence;
        let fits = |count: u64| (cells - count) * FEW_IN <= cells;
        let has_several_years = years.is_some_and(|[first, last]| first < last);
        // Statistical offices give a year's total as its month 13.
        let may_be_months = fits((months + thirteenths).min(cells));
        match headings::period(heading) {
            _ if cells == 0 => Some(Self::Month),
            Some(Period::Week) if fits(weeks) => Some(Self::Week),
            Some(Period::Month) => may_be_months.then_some(Self::Month),
            Some(Period::Year) if fits(spans) => Some(Self::NextYear),
            _ if spans == cells && (has_several_years || months == 0) => Some(Self::NextYear),
            _ if months == cells || fits(months) && weeks < cells => Some(Self::Month),
            _ if fits(spans) => Some(Self::NextYear),
            _ if may_be_months && has_several_years => fits(months).then_some(Self::Month),
            _ => fits(weeks).then_some(Self::Week),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Month => "months",
            Self::Week => "ISO weeks",
            Self::NextYear => "years that span two",
        }
    }
}
