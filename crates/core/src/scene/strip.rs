//! Room that is added above or below the panels, which keep their size: for the legend, or for credit and scale bar.

use super::layout::Layout;
use crate::choices::Corner;
use crate::rect::Rect;
use glam::dvec2;

impl Layout {
    /// Makes the picture taller, and gives the legend a strip at the `Top` or else at the bottom.
    pub fn add_legend_strip(&mut self, side: Corner, height: f64) {
        self.legend_area = self.add_strip(if side == Corner::Top { self.body.min.y } else { self.body.max.y }, height);
        (self.is_legend_apart, self.is_legend_strip) = (false, true);
    }

    /// Makes the picture taller, and gives the credit and the scale bar a strip right under the panels.
    pub fn add_foot(&mut self, height: f64) {
        self.foot = Some(self.add_strip(self.body.max.y, height));
    }

    pub fn height_without_strips(&self) -> f64 {
        let legend = Some(self.legend_area).filter(|_| self.is_legend_strip);
        self.size.y - legend.iter().chain(&self.foot).map(|strip| strip.height()).sum::<f64>()
    }

    /// All that lies below `top` moves down.
    fn add_strip(&mut self, top: f64, height: f64) -> Rect {
        let down = dvec2(0.0, height);
        let rects = self.viewports.iter_mut().chain(&mut self.cells).chain([&mut self.body, &mut self.legend_area]);
        rects.chain(&mut self.foot).filter(|rect| rect.center().y > top).for_each(|rect| *rect = rect.moved(down));
        let items = self.headings.iter_mut().flat_map(|group| &mut group.items);
        items.filter(|item| item.bounds().center().y > top).for_each(|item| item.reposition(|point| point + down));
        self.size += down;
        Rect::new(0.0, top, self.size.x, top + height)
    }
}
