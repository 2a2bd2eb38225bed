//! Writes names at symbols, largest first: never on each other, and clear of other symbols where they can be.
//!
//! Each place has a cost, in square px of hidden ink. A name goes to the cheapest: within its symbol, beside it, or
//! farther off at the end of a leader line.

use crate::color::Color;
use crate::geo::clip;
use crate::rect::Rect;
use crate::scene::{Group, Item, Layout, Mark, Panel, Text, ThemeColors};
use glam::{DVec2, dvec2};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::f64::consts::TAU;

/// At most this many of the largest symbols are avoided, and none that is mere dust.
const AVOIDED: usize = 50_000;
const DUST_RADIUS_PX: f32 = 0.55;
/// Covering any part of a symbol of this radius or more costs `COVERING_COST` for each px of it, besides the ink.
const READABLE_RADIUS_PX: f64 = 2.0;
const COVERING_COST: f64 = 20.0;
/// A name this near another symbol, of at least half its own one's radius, may be taken for that one's.
const MISTAKEN_WITHIN_PX: f64 = 6.0;
const MISTAKEN_COST: f64 = 40.0;
/// Of a leader: for having one, for each px of it, and for each symbol or other leader that it crosses.
const LEADER_COST: f64 = 25.0;
const LENGTH_COST: f64 = 1.0;
const CROSSING_COST: f64 = 10.0;
/// In layout units.
const LEADER_LENGTHS: [f64; 7] = [9.0, 16.0, 25.0, 36.0, 50.0, 68.0, 90.0];
const LEADER_DIRECTIONS: u32 = 24;
/// How far across and up a label at a corner stands, as a share of the way to one at a side.
const SLANT: f64 = 0.72;

pub struct Label {
    pub mark: Mark,
    pub name: String,
    pub is_pie: bool,
}

type Leader = [DVec2; 2];
pub(super) type Index<T> = RTree<GeomWithData<Rectangle<[f64; 2]>, T>>;

pub(super) fn entry<T>(bounds: Rect, data: T) -> GeomWithData<Rectangle<[f64; 2]>, T> {
    GeomWithData::new(Rectangle::from_aabb(bounds.envelope()), data)
}

pub(super) fn meeting<T>(index: &Index<T>, area: Rect) -> impl Iterator<Item = &T> {
    index.locate_in_envelope_intersecting(area.envelope()).map(|entry| &entry.data)
}

/// The symbols that text should stay clear of.
pub(super) fn avoided(panel: &Panel) -> Index<Mark> {
    let specks = panel.specks().iter().take(if panel.specks().len() <= AVOIDED { AVOIDED } else { 0 });
    let marks = panel.marks();
    let symbols = marks.iter().copied().chain(specks.map(|speck| speck.member()));
    let avoided = symbols.filter(|mark| mark.radius > DUST_RADIUS_PX && mark.wedge[0] == 0.0).take(AVOIDED);
    RTree::bulk_load(avoided.map(|mark| entry(mark.bounds(), mark)).collect())
}

struct Place {
    text: Text,
    leader: Option<Leader>,
    cost: f64,
}

/// What is in the panel so far.
struct Placer<'a> {
    viewport: Rect,
    layout: &'a Layout,
    unit: f64,
    theme: &'a ThemeColors,
    symbols: Index<Mark>,
    taken: Index<Rect>,
    leaders: Index<Leader>,
}

/// A name that has no place within the panel's viewport and outside what is `taken` is left out.
pub fn place(labels: &[Label], panel: &Panel, taken: &[Rect], layout: &Layout, theme: &ThemeColors) -> Group {
    let unit = layout.unit;
    let mut placer = Placer {
        viewport: panel.viewport,
        layout,
        unit,
        theme,
        symbols: avoided(panel),
        taken: RTree::bulk_load(taken.iter().map(|rect| entry(*rect, *rect)).collect()),
        leaders: RTree::new(),
    };
    let (mut leaders, mut texts) = (Vec::new(), Vec::new());
    for label in labels {
        let Some(Place { text, leader, .. }) = placer.cheapest(label) else { continue };
        let bounds = text.bounds().grown(text.halo_width() / 2.0);
        placer.taken.insert(entry(bounds, bounds));
        if let Some(leader) = leader {
            placer.leaders.insert(entry(Rect::bounding(leader), leader));
            leaders.push(Item::line(leader.to_vec(), theme.text, 0.7 * unit));
        }
        texts.push(Item::Text(text));
    }
    Group { name: "labels", items: [leaders, texts].concat() }
}

impl Placer<'_> {
    fn cheapest(&self, label: &Label) -> Option<Place> {
        let (mark, theme) = (&label.mark, self.theme);
        let text = Text { halo: Some(theme.paper.faded(0.85)), ..self.layout.legend_label(&label.name, theme) }
            .fitted((400.0 * self.unit).min(0.9 * self.viewport.width()));
        let mut best = inside(label, &text, theme).and_then(|text| self.judged(mark, text, None, true));
        let beside = around(mark, &text, self.unit).map(|text| (text, None));
        let led = LEADER_LENGTHS
            .iter()
            .flat_map(|length| (0..LEADER_DIRECTIONS).map(|turn| at_leader(mark, &text, *length * self.unit, turn)));
        for (text, leader) in beside.into_iter().chain(led) {
            // No later place can cost less than its leader alone.
            if best.as_ref().is_some_and(|best| best.cost <= leader_cost(leader)) {
                break;
            }
            let place = self.judged(mark, text, leader, false);
            if place.as_ref().is_some_and(|place| best.as_ref().is_none_or(|best| place.cost < best.cost)) {
                best = place;
            }
        }
        best
    }

    /// `None` if the place is not free.
    fn judged(&self, mark: &Mark, text: Text, leader: Option<Leader>, is_inside: bool) -> Option<Place> {
        let bounds = text.bounds();
        let is_free = self.viewport.covers(bounds)
            && meeting(&self.taken, bounds).next().is_none()
            && !meeting(&self.leaders, bounds).any(|leader| crosses(*leader, bounds))
            && leader
                .is_none_or(|leader| !meeting(&self.taken, Rect::bounding(leader)).any(|rect| crosses(leader, *rect)));
        if !is_free {
            return None;
        }
        // Larger symbols lie under this one, so a name within it hides nothing more of them.
        let counts = |other: &&Mark| other.center != mark.center && !(is_inside && other.radius > mark.radius);
        let padded = bounds.grown(text.halo_width() / 2.0);
        // In whole numbers, so that the order of the index cannot break a tie.
        let mut cost: f64 =
            meeting(&self.symbols, padded).filter(counts).map(|other| covering_cost(other, padded)).sum();
        let is_rival = |other: &&Mark| {
            let gap = bounds.distance_to(other.center.as_dvec2()) - other.reach_px();
            2.0 * other.radius >= mark.radius && gap < MISTAKEN_WITHIN_PX && !is_inside
        };
        let rivals = meeting(&self.symbols, bounds.grown(MISTAKEN_WITHIN_PX)).filter(counts).filter(is_rival);
        cost += MISTAKEN_COST * rivals.count() as f64;
        if let Some(leader) = leader {
            let area = Rect::bounding(leader);
            let is_crossed = |other: &&Mark| {
                other.reach_px() >= READABLE_RADIUS_PX && distance(leader, other.center.as_dvec2()) < other.reach_px()
            };
            let symbols = meeting(&self.symbols, area).filter(counts).filter(is_crossed);
            let leaders = meeting(&self.leaders, area).filter(|other| intersect(leader, **other));
            cost += symbols.map(|other| CROSSING_COST + other.reach_px().round()).sum::<f64>();
            cost += 8.0 * CROSSING_COST * leaders.count() as f64;
        }
        Some(Place { text, leader, cost: cost + leader_cost(leader) })
    }
}

fn leader_cost(leader: Option<Leader>) -> f64 {
    leader.map_or(0.0, |[from, to]| LEADER_COST + (LENGTH_COST * from.distance(to)).round())
}

pub(super) fn covering_cost(symbol: &Mark, bounds: Rect) -> f64 {
    if bounds.distance_to(symbol.center.as_dvec2()) >= symbol.reach_px() {
        return 0.0;
    }
    let ink = symbol.bounds().intersection(bounds).size().element_product().ceil();
    if symbol.reach_px() >= READABLE_RADIUS_PX { ink + (COVERING_COST * symbol.reach_px()).round() } else { ink }
}

pub(super) fn crosses(leader: Leader, rect: Rect) -> bool {
    !clip::line_within(&leader, rect).is_empty()
}

fn distance([from, to]: Leader, point: DVec2) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}

fn intersect(a: Leader, b: Leader) -> bool {
    let divides = |[from, to]: Leader, [start, end]: Leader| {
        (to - from).perp_dot(start - from) * (to - from).perp_dot(end - from) < 0.0
    };
    divides(a, b) && divides(b, a)
}

/// The text at the end of a leader that leaves the symbol in one of the directions.
fn at_leader(mark: &Mark, text: &Text, length: f64, turn: u32) -> (Text, Option<Leader>) {
    let direction = DVec2::from_angle(-TAU * f64::from(turn) / f64::from(LEADER_DIRECTIONS));
    let start = mark.center.as_dvec2() + direction * f64::from(mark.radius) * mark.shape().apothem();
    let end = mark.center.as_dvec2() + direction * (mark.reach_px() + length);
    let (offset, align) = match direction.x {
        across if across.abs() < 0.1 => (dvec2(0.0, 0.7 * direction.y), 0.5),
        across => (dvec2(0.2f64.copysign(across), 0.4 * direction.y), if across > 0.0 { 0.0 } else { 1.0 }),
    };
    (text.clone().placed(end + offset * text.size, align), Some([start, end]))
}

/// The text in the middle of its symbol, if it fits there.
fn inside(label: &Label, text: &Text, theme: &ThemeColors) -> Option<Text> {
    let mark = &label.mark;
    let fits = text.width().hypot(text.size) + 4.0 < 2.0 * f64::from(mark.radius) * mark.shape().apothem();
    fits.then(|| inked(label, text.clone(), theme).placed(mark.center.as_dvec2(), 0.5))
}

/// In the colour that can be read on its symbol.
pub(super) fn inked(Label { mark, is_pie, .. }: &Label, mut text: Text, theme: &ThemeColors) -> Text {
    if mark.fill.alpha > 0.75 && !is_pie {
        text.color = Color::hex(if mark.fill.color().lightness() < 0.55 { 0xffffff } else { 0x14171b });
        text.halo = Some(mark.fill.color().over(theme.paper));
    }
    text
}

/// The text at each side and corner of the symbol, the best place first.
pub(super) fn around(mark: &Mark, text: &Text, unit: f64) -> [Text; 8] {
    let side = mark.reach_px() + 3.5 * unit;
    let (slant, rise) = (SLANT * side, 0.5 * text.size);
    let places = [
        (dvec2(side, 0.0), 0.0),
        (dvec2(-side, 0.0), 1.0),
        (dvec2(0.0, -side - rise), 0.5),
        (dvec2(0.0, side + rise), 0.5),
        (dvec2(slant, -slant - rise), 0.0),
        (dvec2(-slant, -slant - rise), 1.0),
        (dvec2(slant, slant + rise), 0.0),
        (dvec2(-slant, slant + rise), 1.0),
    ];
    places.map(|(offset, align)| text.clone().placed(mark.center.as_dvec2() + offset, align))
}
