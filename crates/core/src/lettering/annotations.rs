//! Sets an annotation where it hides the least, and draws its leader.

use super::labels::{Index, avoided, covering_cost, crosses, meeting};
use crate::rect::Rect;
use crate::scene::{Item, Layout, Mark, PAGE_MARGIN, Panel, Text, ThemeColors, bounds_of};
use glam::{DVec2, dvec2};

/// In layout units, as are the lengths that follow.
const SIZE: f64 = 13.5;
/// A text is wrapped at the first of these that finds a good place.
const WIDTHS: [f64; 3] = [190.0, 130.0, 280.0];
const GRID_STEP: f64 = 7.0;
const LEAST_LEADER: f64 = 16.0;
const PADDING: f64 = 4.0;
const MARGIN: f64 = 14.0;
const LINE_STEP_EMS: f64 = 1.25;
/// In square px of hidden ink: for each unit of the leader, and for each symbol that it crosses.
const LENGTH_COST: f64 = 1.5;
const CROSSING_COST: f64 = 6.0;

pub struct Annotator<'a> {
    layout: &'a Layout,
    theme: &'a ThemeColors,
    viewport: Rect,
    symbols: Index<Mark>,
    /// What text must stay clear of, with the annotations so far.
    pub taken: Vec<Rect>,
    pub items: Vec<Item>,
}

/// What an annotation points at.
#[derive(Clone, Copy)]
pub struct Aim {
    pub px: DVec2,
    /// The leader stops this far short of it.
    pub radius: f64,
}

impl<'a> Annotator<'a> {
    pub fn new(layout: &'a Layout, theme: &'a ThemeColors, panel: &Panel, taken: Vec<Rect>) -> Self {
        Self { layout, theme, viewport: panel.viewport, symbols: avoided(panel), taken, items: Vec::new() }
    }

    /// A place, or the edge of the symbol that is centred on it.
    pub fn aim_at(&self, px: DVec2) -> Aim {
        let is_centred = |mark: &&Mark| mark.center.as_dvec2().distance(px) < 0.3 * mark.reach_px();
        let centred = meeting(&self.symbols, Rect::around(px, 0.0)).filter(is_centred);
        let largest = centred.max_by(|a, b| a.reach_px().total_cmp(&b.reach_px()));
        largest.map_or(Aim { px, radius: 0.0 }, |mark| Aim { px: mark.center.as_dvec2(), radius: mark.reach_px() })
    }

    /// Says whether it found room.
    pub fn add(&mut self, text: &str, aim: Aim, offset: Option<DVec2>) -> bool {
        let placed = match offset {
            Some(offset) => Some(self.at_offset(text, aim, offset)),
            None => self.cheapest(text, aim),
        };
        let Some((lines, place)) = placed else { return false };
        let is_left = place.max.x < aim.px.x - aim.radius;
        let set = |(index, line): (usize, Text)| {
            let middle = place.min.y + LINE_STEP_EMS * line.size * (index as f64 + 0.5);
            Item::Text(line.placed(dvec2(if is_left { place.max.x } else { place.min.x }, middle), f64::from(is_left)))
        };
        let texts = Vec::from_iter(lines.into_iter().enumerate().map(set));
        let ([start, end], unit) = (self.leader(aim, place), self.layout.unit);
        if (end - aim.px).length() > aim.radius {
            self.items.push(Item::line(vec![start, end], self.theme.paper.faded(0.6), 2.6 * unit));
            self.items.push(Item::line(vec![start, end], self.theme.text, unit));
            let steps = (start.distance(end) / (PADDING * unit)).ceil().clamp(1.0, 500.0) as u32;
            let along = (1..=steps).map(|step| start.lerp(end, f64::from(step) / f64::from(steps)));
            self.taken.extend(along.map(|point| Rect::around(point, unit)));
        }
        self.taken.push(bounds_of(&texts).grown(PADDING * unit));
        self.items.extend(texts);
        true
    }

    /// Where a free place is sought: in the panel, and no nearer to the picture's sides than the title.
    fn room(&self) -> Rect {
        let Layout { size, unit, .. } = *self.layout;
        let page = Rect::new(PAGE_MARGIN * unit, 0.0, size.x - PAGE_MARGIN * unit, size.y);
        self.viewport.grown(-MARGIN * unit).intersection(page)
    }

    /// With the size that they take.
    fn lines(&self, text: &str, width: f64) -> (Vec<Text>, DVec2) {
        let (layout, theme) = (self.layout, self.theme);
        let width = (width * layout.unit).min(self.room().width());
        let styled = |words: &str| Text { halo: Some(theme.paper.faded(0.9)), ..layout.text(words, SIZE, theme.text) };
        let lines = Vec::from_iter(text.lines().flat_map(|words| styled(words).wrapped(width)));
        let height = LINE_STEP_EMS * SIZE * layout.unit * lines.len() as f64;
        let size = dvec2(lines.iter().map(Text::width).fold(0.0, f64::max), height);
        (lines, size)
    }

    /// The text runs away from its target, and stays within the picture.
    fn at_offset(&self, text: &str, aim: Aim, offset: DVec2) -> (Vec<Text>, Rect) {
        let (lines, size) = self.lines(text, WIDTHS[0]);
        let share = match offset.x {
            0.0 => dvec2(0.5, f64::from(offset.y < 0.0)),
            across => dvec2(f64::from(across < 0.0), 0.5),
        };
        let room = self.viewport.grown(-PADDING * self.layout.unit);
        (lines, Rect::sized((aim.px + offset - share * size).min(room.max - size).max(room.min), size))
    }

    fn cheapest(&self, text: &str, aim: Aim) -> Option<(Vec<Text>, Rect)> {
        let (unit, mut best) = (self.layout.unit, None::<(f64, Vec<Text>, Rect)>);
        let (room, step) = (self.room(), GRID_STEP * unit);
        for (rank, width) in WIDTHS.into_iter().enumerate() {
            let (lines, size) = self.lines(text, width);
            let [columns, rows] = (((room.size() - size) / step).floor() + 1.0).as_uvec2().to_array();
            let corner = |cell: u32| room.min + step * dvec2((cell % columns).into(), (cell / columns).into());
            let mut places = Vec::from_iter((0..columns * rows).map(|cell| Rect::sized(corner(cell), size)));
            places.retain(|place| place.distance_to(aim.px) - aim.radius >= LEAST_LEADER * unit);
            places.sort_by(|a, b| a.distance_to(aim.px).total_cmp(&b.distance_to(aim.px)));
            for place in places {
                let least = LENGTH_COST * place.distance_to(aim.px) / unit + 30.0 * rank as f64;
                let limit = best.as_ref().map_or(f64::INFINITY, |(cost, ..)| *cost) - least;
                if limit <= 0.0 {
                    break;
                } else if let Some(cost) = self.cost(aim, place, limit) {
                    best = Some((least + cost, lines.clone(), place));
                }
            }
        }
        best.map(|(_, lines, place)| (lines, place))
    }

    /// `None` if the place is not free, or costs as much as the limit.
    fn cost(&self, aim: Aim, place: Rect, limit: f64) -> Option<f64> {
        let (padded, leader) = (place.grown(PADDING * self.layout.unit), self.leader(aim, place));
        let is_crossed = |rect: &Rect| !rect.grown(aim.radius + 2.0).contains(aim.px) && crosses(leader, *rect);
        if self.taken.iter().any(|rect| rect.meets(padded) || is_crossed(rect)) {
            return None;
        }
        let covered = meeting(&self.symbols, padded).map(|mark| covering_cost(mark, padded));
        let near_leader = meeting(&self.symbols, Rect::bounding(leader));
        let crossed = near_leader.filter(|mark| crosses(leader, mark.bounds())).map(|_| CROSSING_COST);
        covered.chain(crossed).try_fold(0.0, |total, cost| Some(total + cost).filter(|total| *total < limit))
    }

    /// From the target's edge to the nearest side of the text.
    fn leader(&self, aim: Aim, place: Rect) -> [DVec2; 2] {
        let (padded, inset) = (place.grown(PADDING * self.layout.unit), (0.6 * SIZE * self.layout.unit));
        let inner = place.grown(-inset.min(place.size().min_element() / 2.01));
        let mut end = aim.px.clamp(inner.min, inner.max);
        let gaps = (padded.min - aim.px).max(aim.px - padded.max);
        let axis = usize::from(gaps.y > gaps.x);
        end[axis] = aim.px[axis].clamp(padded.min[axis], padded.max[axis]);
        [aim.px.move_towards(end, aim.radius), end]
    }
}
