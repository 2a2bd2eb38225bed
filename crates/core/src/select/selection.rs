//! Which of a table's rows one picture has: those of a window of time, and within the brushes.

use super::timeline::Window;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub window: Option<Window>,
    /// The index of a brush column, and the least and the greatest of its numbers that are kept.
    pub brushes: Vec<(usize, [f64; 2])>,
}

impl Selection {
    pub fn of_window(window: Option<Window>) -> Self {
        Self { window, brushes: Vec::new() }
    }

    pub fn is_everything(&self) -> bool {
        *self == Self::default()
    }
}
