//! The text of a window of time and of a brush.

/// The two ends of `FROM..TO`, either of which may be blank. A single value is both.
pub fn ends(range: &str) -> [&str; 2] {
    let (from, to) = range.split_once("..").unwrap_or((range, range));
    [from.trim(), to.trim()]
}

/// `COL=FROM..TO`, or a column alone, which keeps every row.
pub struct Brush<'a> {
    pub column: &'a str,
    pub ends: [&'a str; 2],
}

impl<'a> Brush<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (column, range) = text.rsplit_once('=').unwrap_or((text, ""));
        Self { column: column.trim(), ends: ends(range) }
    }
}
