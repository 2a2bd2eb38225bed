//! The legend: the blocks of all layers, one under another, or side by side in a strip.

use super::layer_legend::LayerLegend;
use super::legend_pen::LegendPen;
use super::legend_place;
use super::size_legend::LegendFacts;
use super::stack::{Stack, moved};
use crate::choices::Legend;
use crate::plan::{OutlinePlan, Plan};
use crate::scale::SizeScale;
use crate::scene::{Group, Item, PAGE_MARGIN, Panel, Switch, bounds_of};
use glam::dvec2;
use std::cmp::Reverse;

/// In layout units, as are the widths.
const PADDING: f64 = 10.0;
const COLUMN_WIDTH: f64 = 180.0;
/// A strip tries each of these, and takes what makes it the lowest.
const STRIP_WIDTHS: [f64; 4] = [180.0, 150.0, 260.0, 360.0];
const STRIP_LIST_ROWS: [usize; 7] = [usize::MAX, 6, 5, 4, 3, 2, 1];

pub struct LegendBuilder<'a> {
    pub plan: &'a Plan,
    /// Of each of its layers.
    pub scales: Vec<(SizeScale, LegendFacts)>,
    pub has_backing: bool,
}

impl LegendBuilder<'_> {
    /// Where it was asked for, or where it hides the least ink. `None` if no layer has anything in it.
    pub fn group(&self, panels: &[Panel]) -> Option<Group> {
        let (page, unit) = (&self.plan.page, self.plan.page.layout.unit);
        let stack = if page.layout.is_legend_strip { self.strip() } else { self.column() };
        let bounds = Some(bounds_of(&stack.items)).filter(|bounds| !bounds.is_empty())?.grown(PADDING * unit);
        let place = legend_place::chosen(&page.layout, bounds.size(), page.legend_corner, panels);
        let has_backing = self.has_backing && !page.layout.is_legend_strip;
        let opacity = if has_backing { 0.92 * page.theme.background.alpha } else { 0.0 };
        let backing = Item::rectangle(place, page.theme.paper.faded(opacity));
        Some(Group { name: "legend", items: [vec![backing], moved(stack.items, place.min - bounds.min)].concat() })
    }

    /// What it needs as a strip.
    pub fn strip_height(&self) -> f64 {
        let height = self.strip().size().y;
        if height > 0.0 { (height + 2.0 * PADDING * self.plan.page.layout.unit).ceil() + 2.0 } else { 0.0 }
    }

    fn column(&self) -> Stack {
        let (page, unit) = (&self.plan.page, self.plan.page.layout.unit);
        let width = (COLUMN_WIDTH * unit).min(page.layout.legend_area.width() - 30.0 * unit);
        let mut column = Stack::default();
        for block in self.blocks(LegendPen { page, width, list_rows: usize::MAX }) {
            column.push(14.0 * unit, block.items);
        }
        column
    }

    fn strip(&self) -> Stack {
        let (page, unit) = (&self.plan.page, self.plan.page.layout.unit);
        let room = page.layout.size.x - 2.0 * PAGE_MARGIN * unit;
        let pens = STRIP_WIDTHS.iter().flat_map(|width| {
            STRIP_LIST_ROWS.map(|list_rows| LegendPen { page, width: (width * unit).min(room), list_rows })
        });
        let strips = pens.map(|pen| Stack::flowed(self.blocks(pen), room, dvec2(22.0, 12.0) * unit));
        strips.min_by_key(|strip| (strip.size().x > room, (strip.size().y / unit) as u32)).unwrap_or_default()
    }

    /// Those of the topmost layer first.
    fn blocks(&self, pen: LegendPen) -> Vec<Stack> {
        let layers = self.plan.layers.iter().zip(&self.scales);
        let is_one_of_several = self.plan.layers.len() + self.plan.outlines.len() > 1;
        let legends = Vec::from_iter(layers.map(|(layer, (scale, facts))| LayerLegend {
            pen,
            layer,
            scale,
            facts: *facts,
            is_one_of_several,
        }));
        let is_listed = |it: &&LayerLegend| !it.layer.is_hidden && it.layer.legend.form != Legend::None;
        let mut blocks = Vec::new();
        for legend in legends.iter().filter(is_listed) {
            let shares_scale = |it: &&LayerLegend| it.layer.scale_owner == legend.layer.scale_owner;
            let mut sharers = Vec::from_iter(legends.iter().filter(is_listed).filter(shares_scale).copied());
            let is_topmost = sharers.last().is_some_and(|last| last.layer.number == legend.layer.number);
            let (is_shared, number) = (sharers.len() > 1, legend.layer.number);
            sharers.sort_by_key(|it| it.layer.number != it.layer.scale_owner);
            if is_topmost && !legend.layer.is_areas {
                blocks.push((number, sharers[0].size_block(&sharers[1..])));
            }
            blocks.push((number, legend.color_block(is_shared || legend.layer.is_areas)));
            blocks.push((number, legend.shape_block()));
        }
        blocks
            .extend(self.plan.outlines.iter().filter(|it| !it.is_hidden).map(|it| (it.number, outline_block(pen, it))));
        blocks.sort_by_key(|(number, _)| Reverse(*number));
        blocks.into_iter().map(|(_, block)| block).collect()
    }
}

fn outline_block(pen: LegendPen, outline: &OutlinePlan) -> Stack {
    let (mut stack, half) = (Stack::default(), dvec2(6.5 * pen.unit(), 0.0));
    let line = Item::line(vec![-half, half], outline.stroke, outline.stroke_width.min(half.x));
    pen.list(&mut stack, Vec::from_iter(outline.name.clone().map(|name| (line, name))));
    stack.switch_last([Some(Switch { layer: outline.number, category: None })].into_iter());
    stack
}
