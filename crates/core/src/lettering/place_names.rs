//! Quiet names of towns. They give way to symbols, labels and each other, and are left out where they cannot.

use super::labels::{Index, around, avoided, entry, meeting};
use crate::rect::Rect;
use crate::scene::{Group, Item, Layout, Mark, Panel, Text, ThemeColors};
use glam::DVec2;
use rstar::RTree;

/// The least space between two names, in layout units, where their number is not given.
const SPARSE: f64 = 42.0;
const CLOSE: f64 = 5.0;
/// A town this near a greater one is not named in its stead, where the number of names is not given.
const SUBURB: f64 = 55.0;
const DOT_RADIUS: f64 = 1.5;
/// A town within a larger symbol is not named at its edge, which is too far from the town.
const LARGEST_HOST: f64 = 24.0;

pub struct Candidate<'a> {
    pub name: &'a str,
    pub px: DVec2,
    pub has_dot: bool,
}

pub struct PlaceNames<'a> {
    pub panel: &'a Panel,
    pub taken: &'a [Rect],
    pub layout: &'a Layout,
    pub theme: &'a ThemeColors,
    pub is_sparse: bool,
}

impl PlaceNames<'_> {
    /// Up to `count` of the candidates, the first of which are the most important.
    pub fn group(&self, candidates: &[Candidate], count: usize) -> Group {
        let Self { panel, layout, theme, .. } = *self;
        let unit = layout.unit;
        let labels = || panel.labels.iter().flat_map(|group| &group.items);
        let taken = self.taken.iter().copied().chain(labels().map(Item::bounds));
        let taken: Index<()> = RTree::bulk_load(taken.map(|rect| entry(rect, ())).collect());
        let (symbols, space) = (avoided(panel), unit * if self.is_sparse { SPARSE } else { CLOSE });
        let (mut items, mut written) = (Vec::new(), Vec::<(&str, Rect)>::new());
        for (rank, Candidate { name, px, has_dot }) in candidates.iter().enumerate() {
            let is_labelled =
                |item: &Item| matches!(item, Item::Text(text) if text.text.split(" +").next() == Some(name));
            let is_near = |greater: &Candidate| greater.px.distance(*px) < SUBURB * unit;
            let is_suburb = || self.is_sparse && *has_dot && candidates[..rank].iter().any(is_near);
            if written.len() == count {
                break;
            } else if is_suburb() || written.iter().any(|(other, _)| other == name) || labels().any(is_labelled) {
                continue;
            }
            let is_free = |bounds: Rect| {
                let hides = |mark: &Mark| bounds.distance_to(mark.center.as_dvec2()) < mark.reach_px() + 1.0;
                panel.viewport.covers(bounds.grown(2.0 * unit))
                    && written.iter().all(|(_, other)| other.gap_to(bounds) >= space)
                    && meeting(&taken, bounds.grown(2.0 * unit)).next().is_none()
                    && !meeting(&symbols, bounds.grown(1.0)).any(hides)
            };
            let text = Text { halo: Some(theme.land.faded(0.8)), ..layout.text(name, 11.0, theme.place_text) }
                .fitted(160.0 * unit);
            let dot = theme.dot(*px, DOT_RADIUS * unit);
            let holds = |mark: &&Mark| mark.center.as_dvec2().distance(*px) < mark.reach_px() + DOT_RADIUS * unit;
            let host = meeting(&symbols, dot.bounds()).filter(holds).max_by(|a, b| a.radius.total_cmp(&b.radius));
            if host.is_some_and(|host| host.reach_px() > LARGEST_HOST * unit) {
                continue;
            }
            let centred = (!has_dot).then(|| text.clone().placed(*px, 0.5));
            let Some(text) = centred
                .into_iter()
                .chain(around(host.unwrap_or(&dot), &text, unit))
                .find(|text| is_free(text.bounds()))
            else {
                continue;
            };
            written.push((name, text.bounds()));
            items.extend((*has_dot && host.is_none()).then_some(Item::Mark(dot)));
            items.push(Item::Text(text));
        }
        Group { name: "place names", items }
    }
}
