//! What is said of a page: to a reader who cannot see it, and to its maker.

use crate::map::view::Map;
use roundel_core::choices::Aggregate;
use roundel_core::index::PointSet;
use roundel_core::plan::{LayerPlan, PageKind};
use roundel_core::scene::type_setting::Typeface;
use roundel_core::text::{counted, printable, quoted, rounded, shortened};

const NAMED_SYMBOLS: usize = 3;

/// The one that was given, or else the title, the total and the largest symbols.
pub fn alt(map: &Map) -> String {
    if let Some(given) = map.data().spec.web.alt.as_ref().filter(|alt| !alt.trim().is_empty()) {
        return given.clone();
    }
    let (page, top) = (&map.data().spec.page, map.top());
    let (plan, numbers) = (&top.plan, &top.plan.legend.numbers);
    let headings = [&page.title, &page.subtitle].into_iter().flatten();
    let mut sentences = Vec::from_iter(headings.map(|text| text.trim_end_matches('.').to_owned()));
    let kind = if matches!(map.page().kind, PageKind::Map) { "map" } else { "bubble chart" };
    let shown = if plan.is_areas { &plan.legend.color_title } else { plan.quantity(false) };
    let mut what = format!("A {kind} of {shown}{}", map.time().map_or(String::new(), |time| format!(" from {time}")));
    if plan.aggregate == Aggregate::Sum && plan.columns.per.is_none() && !plan.is_areas {
        let total = top.index.sets.iter().map(|set| signed_total(set, top.index.arrangement.is_gathered)).sum::<f64>();
        what += &format!(", {} in all", numbers.in_full(rounded(total * top.rules.times, 12)));
    }
    sentences.push(what);
    let facets = (0..map.page().layout.viewports.len()).filter(|_| plan.has_symbols());
    let mut bubbles = Vec::from_iter(facets.flat_map(|facet| map.layer_builder(facet).largest_bubbles(NAMED_SYMBOLS)));
    bubbles.sort_by(|a, b| a.drawing_order(b));
    let largest = Vec::from_iter(bubbles.iter().take(NAMED_SYMBOLS).map(|bubble| {
        let others = if bubble.count > 1 && plan.merges() { " and others nearby" } else { "" };
        let name = bubble.name(top).filter(|name| !name.is_empty());
        name.map_or(String::new(), |name| format!("{}{others}, ", shortened(name, 48))) + &numbers.in_full(bubble.value)
    }));
    sentences.extend((!largest.is_empty()).then(|| format!("The largest symbols: {}", largest.join("; "))));
    sentences.join(". ") + "."
}

fn signed_total(set: &PointSet, has_both_signs: bool) -> f64 {
    let mut total = 0.0;
    match has_both_signs {
        true => set.tree.rows_within(set.tree.bounds(), |row| total += row.value),
        false => total = if set.is_negative { -set.tree.sum().value() } else { set.tree.sum().value() },
    }
    total
}

/// `is_summed` says that the page has only sums of the layer's rows.
pub fn given_away(plan: &LayerPlan, rows: u64, is_summed: bool) -> String {
    let names = &plan.columns;
    let roles = [
        &names.value,
        &names.per,
        &names.count,
        &names.color,
        &names.shape,
        &names.facet,
        &names.group,
        &names.time,
        &names.label,
    ];
    let mut columns = vec![if plan.is_of_regions { "region" } else { "position" }.to_owned()];
    for name in roles.into_iter().flatten().chain(&names.cells).map(|name| quoted(name)) {
        columns.extend((!columns.contains(&name)).then_some(name));
    }
    columns.extend(plan.paint.has_highlight().then(|| "whether it is highlighted".to_owned()));
    let rows = if is_summed { format!("sums of {}", counted(rows, "row")) } else { counted(rows, "row") };
    printable(&format!("the page gives away, for {rows}: {}", columns.join(", ")))
}

pub fn of_font(typeface: Typeface) -> Option<String> {
    let family = quoted(typeface.family);
    (typeface != Typeface::default())
        .then(|| format!("the page holds the font {family}; check that its licence allows that"))
}
