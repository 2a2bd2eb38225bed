//! What a column's cells show of how they are meant: which mark is decimal, and what the fields of a date are.

use super::decimal::Decimal;

/// One cell in this many may be a typing error.
pub const FEW_IN: u64 = 50;

/// How many cells made sense in only one way, and how many had another meaning in each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Evidence {
    pub point: u64,
    pub comma: u64,
    /// Numbers with a statistical flag or a footnote's mark.
    pub flagged: u64,
    pub day_first: u64,
    pub month_first: u64,
    pub ambiguous: u64,
    /// Dates whose year has two digits.
    pub short_years: u64,
    pub year_and_number: YearAndNumberEvidence,
}

/// Of the cells such as `2010-11`: how many have some reading, and how many have each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct YearAndNumberEvidence {
    pub cells: u64,
    pub months: u64,
    pub weeks: u64,
    pub spans: u64,
    pub thirteenths: u64,
    /// The first and the last.
    pub years: Option<[i16; 2]>,
}

impl YearAndNumberEvidence {
    pub fn add(&mut self, other: Self) {
        self.cells += other.cells;
        self.months += other.months;
        self.weeks += other.weeks;
        self.spans += other.spans;
        self.thirteenths += other.thirteenths;
        self.years = self.years.into_iter().chain(other.years).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl Evidence {
    pub fn add(&mut self, other: Self) {
        self.point += other.point;
        self.comma += other.comma;
        self.flagged += other.flagged;
        self.day_first += other.day_first;
        self.month_first += other.month_first;
        self.ambiguous += other.ambiguous;
        self.short_years += other.short_years;
        self.year_and_number.add(other.year_and_number);
    }

    /// Counts a plain number by whether its point, if it has one, could only be a decimal mark.
    #[inline]
    pub fn count(&mut self, is_proof: Option<bool>) {
        self.point += u64::from(is_proof == Some(true));
        self.ambiguous += u64::from(is_proof == Some(false));
    }

    pub fn decimal(self) -> Option<Decimal> {
        (self.point + self.comma > 0).then_some(if self.comma > self.point { Decimal::Comma } else { Decimal::Point })
    }

    /// `None` if no date shows it, or if more than a few typing errors show the other.
    pub fn date_order(self) -> Option<DateOrder> {
        if self.day_first > FEW_IN * self.month_first {
            Some(DateOrder::DayFirst)
        } else {
            (self.month_first > FEW_IN * self.day_first).then_some(DateOrder::MonthFirst)
        }
    }
}
