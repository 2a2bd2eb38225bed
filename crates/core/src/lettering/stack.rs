//! Items laid one under another, and such stacks laid side by side.

use crate::scene::{Item, Switch, Text, bounds_of};
use glam::{DVec2, dvec2};

/// It starts at the origin.
#[derive(Clone, Default)]
pub struct Stack {
    pub items: Vec<Item>,
    height: f64,
}

impl Stack {
    pub fn push(&mut self, space: f64, items: Vec<Item>) {
        let bounds = bounds_of(&items);
        if !bounds.is_empty() {
            let top = if self.items.is_empty() { 0.0 } else { self.height + space };
            self.height = top + bounds.height();
            self.items.extend(moved(items, dvec2(-bounds.min.x.min(0.0), top - bounds.min.y)));
        }
    }

    pub fn texts(&mut self) -> impl DoubleEndedIterator<Item = &mut Text> {
        self.items.iter_mut().filter_map(|item| if let Item::Text(text) = item { Some(text) } else { None })
    }

    /// Gives them to its last texts, in order.
    pub fn switch_last(&mut self, switches: impl DoubleEndedIterator<Item = Option<Switch>>) {
        self.texts().rev().zip(switches.rev()).for_each(|(text, switch)| text.switch = switch);
    }

    pub fn size(&self) -> DVec2 {
        dvec2(bounds_of(&self.items).max.x.max(0.0), self.height)
    }

    /// Side by side with their tops in line, and in further rows where the width ends. `space` is across and down.
    pub fn flowed(stacks: Vec<Self>, width: f64, space: DVec2) -> Self {
        let (mut all, mut row, mut left) = (Self::default(), Vec::new(), 0.0);
        for stack in stacks.into_iter().filter(|stack| !stack.items.is_empty()) {
            let own_width = stack.size().x;
            if left + own_width > width {
                all.push(space.y, std::mem::take(&mut row));
                left = 0.0;
            }
            row.extend(moved(stack.items, dvec2(left, 0.0)));
            left += own_width + space.x;
        }
        all.push(space.y, row);
        all
    }
}

pub fn moved(mut items: Vec<Item>, by: DVec2) -> Vec<Item> {
    items.iter_mut().for_each(|item| item.reposition(|point| point + by));
    items
}
