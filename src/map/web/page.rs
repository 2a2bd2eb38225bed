//! Packs a map into a page of no more than its size.

use super::description;
use super::fitting::RowPacker;
use super::ground::GroundPacker;
use crate::export::Rasteriser;
use crate::export::html::{Document, deflated, small_png};
use crate::map::data::MapData;
use crate::map::view::Map;
use crate::resolve;
use crate::spec::{Scope, Spec};
use roundel_core::areas::RegionShapes;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Projector;
use roundel_core::option::{BRUSH, FILTER, MATRIX, OVERLAP, PAGE_SIZE, SIZE};
use roundel_core::pack::{Package, PackedLayer, PackedRegions, PackedSample};
use roundel_core::progress::Progress;
use roundel_core::text::{counted, grouped, rounded};
use std::sync::Arc;

/// No canvas of a browser is sure to be larger.
const MAX_SIDE_PX: f64 = 8192.0;

pub struct WebPage {
    pub text: String,
    /// What it gives away.
    pub notes: Vec<String>,
    /// Where it holds sums of cells in place of rows.
    pub losses: Vec<String>,
}

/// Fails for what a page cannot do.
pub fn check_spec(spec: &Spec) -> Result<()> {
    let fault = if spec.lead_layer().is_matrix() {
        format!("a web page cannot show a {MATRIX}; write .png, .svg or .pdf, or chart two of its columns")
    } else if spec.layers.iter().any(|layer| !layer.brushes.is_empty()) {
        format!("a web page has no {BRUSH}, which would give away the rows outside it; use {FILTER}")
    } else if spec.page.size.max_element() > MAX_SIDE_PX {
        format!("a web page is at most 8,192 px each way; give a smaller {SIZE}")
    } else {
        return Ok(());
    };
    Err(Error::usage(fault))
}

impl WebPage {
    /// The map must have all its rows.
    pub fn new(map: &Map, rasteriser: &mut Rasteriser, progress: &Progress) -> Result<Self> {
        let _span = tracing::info_span!("pack").entered();
        let (spec, scene) = (&map.data().spec, map.whole_scene()?);
        let pixels = rasteriser.pixels(scene, scene.region())?;
        let document = Document {
            title: spec.page.title.as_deref().filter(|title| !title.trim().is_empty()).unwrap_or("Map"),
            alt: &description::alt(map),
            language: spec.page.locale.tag(),
            paper: map.page().theme.paper,
            size: scene.size.into(),
            still: &small_png(scene.region().size, pixels.as_chunks().0)?,
        };
        let limit = 1e6 * spec.web.megabytes;
        let mut package = without_rows(map, &GroundPacker::new(map, limit), progress)?;
        let rest = document.text(&deflated(&package.bytes())?).len() as f64;
        if rest > limit {
            let needed = megabytes(rest);
            return Err(Error::data(format!(
                "the page takes {needed} MB before any row, for its engine, still, font and base map; raise {PAGE_SIZE}"
            )));
        }
        // Base64 takes four bytes for three.
        let mut packers = Vec::from_iter(map.data().members().map(|data| RowPacker::new(data, 0.75 * (limit - rest))));
        let (mut stale, mut length) = (Vec::from_iter(0..packers.len()), rest);
        loop {
            progress.check()?;
            if !packers.iter().any(RowPacker::is_hopeless) {
                for index in stale.drain(..) {
                    let (layer, packer) = (&mut package.layers[index], &packers[index]);
                    (layer.rows, layer.is_summed, layer.cell_side) =
                        (packer.packed(), packer.cells.is_some(), packer.cell_side());
                }
                let text = document.text(&deflated(&package.bytes())?);
                length = text.len() as f64;
                if length <= limit {
                    return Ok(Self::with_notes(text, map, &packers));
                }
            }
            let mut fullest = Vec::from_iter(0..packers.len());
            fullest.sort_by_key(|index| std::cmp::Reverse(packers[*index].len()));
            if !packers[fullest[0]].coarsen() {
                let data = map.data().members().nth(fullest[0]).unwrap_or(map.data());
                return Err(spec.error_of(data.layer_spec(), too_large(data, length)));
            }
            stale.extend((!stale.contains(&fullest[0])).then_some(fullest[0]));
        }
    }

    fn with_notes(text: String, map: &Map, packers: &[RowPacker]) -> Self {
        let (mut notes, mut losses) = (Vec::new(), Vec::new());
        for (data, packer) in map.data().members().zip(packers) {
            let rows = data.rows.table.stats.rows;
            notes.push(data.note(description::given_away(data.layer(), rows, packer.cells.is_some())));
            losses.extend(packer.cell_side().map(|side| {
                let width = match data.projector() {
                    Projector::Plane { .. } => String::new(),
                    projector => format!(" up to {} m wide", grouped(rounded(side.x * projector.metres_per_unit(), 2))),
                };
                let (rows, cells, size) = (counted(rows, "row"), counted(packer.len() as u64, "sum"), data.spec.web.megabytes);
                data.note(format!(
                    "{rows} do not fit in {PAGE_SIZE}={size}, so the page holds {cells} of cells{width}; totals are exact, and zooming ends before the cells would show"
                ))
            }));
        }
        notes.extend(description::of_font(map.data().spec.page.typeface));
        Self { text, notes, losses }
    }
}

fn megabytes(bytes: f64) -> f64 {
    (bytes / 1e5).ceil() / 10.0
}

/// `length` is that of the last page that was tried.
fn too_large(data: &MapData, length: f64) -> Error {
    let (rows, size) = (counted(data.rows.table.stats.rows, "row"), data.spec.web.megabytes);
    let raise = if length > 1e6 * size { format!("raise it to {}", megabytes(length)) } else { "raise it".to_owned() };
    Error::data(match data.layer().is_blended() && !data.layer().is_areas {
        true => format!(
            "{rows} do not fit in {PAGE_SIZE}={size}, and {OVERLAP}=blend draws each; {raise}, or use {OVERLAP}=merge"
        ),
        false => {
            format!("{rows} do not fit in {PAGE_SIZE}={size}, even as the first view's sums; {raise}, or {FILTER} them")
        }
    })
}

fn without_rows<'a>(map: &'a Map, packer: &GroundPacker, progress: &Progress) -> Result<Package<'a>> {
    let (data, plan) = (map.data(), &map.data().plan);
    let tables = Vec::from_iter(data.members().map(|it| (&*it.rows.table, &*it.index().arrangement)));
    let mut draft = resolve::draft(&data.spec, &tables, &mut Vec::new())?;
    // These have what only the rows could settle.
    draft.layers.iter_mut().zip(&plan.layers).for_each(|(draft, layer)| draft.plan = (**layer).clone());
    if map.camera() != plan.view.first {
        draft.view.scope = Scope::Exact(draft.view.projection.pinned(data.projector(), map.camera()).1);
    }
    let regions = |shapes: &Arc<RegionShapes>| PackedRegions {
        names: shapes.names.clone(),
        outlines: packer.shapes(&shapes.outlines),
        anchors: shapes.anchors.clone(),
    };
    let layer = |data: &MapData| PackedLayer {
        arrangement: data.index().arrangement.clone(),
        timeline: data.index().brushes.timeline.clone(),
        sample: PackedSample::new(&data.rows.table.stats.sample),
        rows: None,
        is_summed: false,
        cell_side: None,
        regions: data.layer_rows().shapes.as_ref().filter(|_| data.layer().borders.is_some()).map(regions),
    };
    Ok(Package {
        draft,
        empty_insets: plan.view.empty_insets.clone(),
        layers: data.members().map(layer).collect(),
        outlines: data.loaded.ground.outlines.iter().map(|shapes| packer.shapes(shapes)).collect(),
        ground: packer.ground(),
        tiles: packer.tiles(progress)?,
        window: map.request.selection.window,
        fps: data.timeline().map_or(1.0, |timeline| timeline.fps(data.spec.time.fps)),
    })
}
