//! What every block of a legend is made of: headings, lists of swatches, and notes.

use super::stack::{Stack, moved};
use crate::plan::PagePlan;
use crate::scene::{Item, Text};
use glam::dvec2;

#[derive(Clone, Copy)]
pub struct LegendPen<'a> {
    pub page: &'a PagePlan,
    /// At which text is wrapped.
    pub width: f64,
    /// A longer list goes on in another column.
    pub list_rows: usize,
}

impl LegendPen<'_> {
    pub fn unit(self) -> f64 {
        self.page.layout.unit
    }

    pub fn label(self, text: &str) -> Text {
        self.page.layout.legend_label(text, &self.page.theme)
    }

    pub fn paragraph(self, stack: &mut Stack, space: f64, text: Text, max_lines: usize) {
        let mut lines = text.wrapped(self.width);
        if lines.len() > max_lines {
            let rest = Vec::from_iter(lines.drain(max_lines - 1..).map(|line| line.text)).join(" ");
            lines.push(Text { text: rest, ..text.clone() }.fitted(self.width));
        }
        for (index, line) in lines.into_iter().enumerate() {
            stack.push(if index == 0 { space } else { 0.12 * text.size }, vec![Item::Text(line)]);
        }
    }

    /// A new block.
    pub fn headed(self, text: &str) -> Stack {
        let mut stack = Stack::default();
        self.paragraph(&mut stack, 0.0, self.label(text).bold(), 4);
        stack
    }

    /// Each swatch is centred on the origin.
    pub fn list(self, stack: &mut Stack, entries: Vec<(Item, String)>) {
        let unit = self.unit();
        let rows = entries.len().div_ceil(entries.len().div_ceil(self.list_rows).max(1)).max(1);
        let column = |entries: &[(Item, String)]| {
            let mut column = Stack::default();
            for (swatch, name) in entries {
                let name = self.label(name).fitted(self.width - 19.0 * unit).placed(dvec2(19.0 * unit, 0.0), 0.0);
                let swatch = moved(vec![swatch.clone()], dvec2(7.0 * unit, 0.0));
                column.push(3.0 * unit, [swatch, vec![Item::Text(name)]].concat());
            }
            column
        };
        let columns = Stack::flowed(entries.chunks(rows).map(column).collect(), f64::INFINITY, dvec2(12.0 * unit, 0.0));
        stack.push(6.0 * unit, columns.items);
    }

    pub fn notes(self, stack: &mut Stack, notes: impl IntoIterator<Item = String>) {
        for (index, note) in notes.into_iter().enumerate() {
            let space = if index == 0 { 7.0 } else { 1.5 } * self.unit();
            self.paragraph(stack, space, self.page.layout.text(&note, 11.0, self.page.theme.faint_text), 12);
        }
    }
}
