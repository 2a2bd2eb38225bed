//! The frames of a map with a time, and their symbols.

use super::request::ViewRequest;
use super::view::Map;
use roundel_core::compose;
use roundel_core::plan::ColumnNames;
use roundel_core::select::Timeline;
use roundel_core::symbol::Symbol;

impl Map {
    /// How many frames it has: one for each step of `time`, and else one.
    pub fn frame_count(&self) -> usize {
        self.data().timeline().filter(|_| self.request.has_frames).map_or(1, Timeline::len)
    }

    /// One frame, as a map of its own with the same view and scales. Frames are counted from 0.
    pub fn frame(&self, index: usize) -> Option<Self> {
        if index >= self.frame_count() {
            return None;
        }
        let mut request = ViewRequest { has_frames: false, ..self.request.clone() }.at_scales(&self.scales());
        if self.request.has_frames {
            request.selection.window = Some([if self.is_cumulative() { 0 } else { index }, index]);
        }
        let mut frame = Self::of(request);
        (frame.tiles, frame.streamed_from) = (self.tiles.clone(), self.streamed_from.clone());
        Some(frame)
    }

    /// The start of its step in ISO form, if it has a time. A map of several frames is drawn as its first.
    pub fn time(&self) -> Option<String> {
        let [first, last] = self.request.selection.window?;
        Some(self.data().timeline()?.name(if self.is_cumulative() { last } else { first }))
    }

    pub(crate) fn is_cumulative(&self) -> bool {
        self.top().plan.placing.is_cumulative
    }

    /// The frame with the most rows, if there are several. Notes are true of that.
    pub(crate) fn fullest_frame(&self) -> Option<Self> {
        let counts = &self.data().timeline().filter(|_| self.frame_count() > 1)?.counts;
        let rows = |step: &usize| if self.is_cumulative() { *step as u64 } else { counts[*step] };
        self.frame((0..counts.len()).max_by_key(rows)?)
    }

    /// The symbols that touch the picture, in drawing order. Those of several frames follow one another.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.each_symbol().collect()
    }

    /// Those that any of its layers of symbols has.
    pub(crate) fn symbol_columns(&self) -> ColumnNames {
        compose::symbol_columns(&self.data().plan, self.data().layer_index)
    }

    /// Of all frames.
    pub(crate) fn each_symbol(&self) -> Box<dyn Iterator<Item = Symbol> + '_> {
        if self.frame_count() == 1 {
            return Box::new(self.frame_symbols());
        }
        let frames = (0..self.frame_count()).filter_map(|index| self.frame(index));
        Box::new(frames.flat_map(|frame| frame.frame_symbols().collect::<Vec<_>>()))
    }

    fn frame_symbols(&self) -> impl Iterator<Item = Symbol> {
        compose::symbols(self.page(), self.members().map(Self::top).collect(), self.data().layer_index, self.time())
    }
}
