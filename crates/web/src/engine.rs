//! Keeps a page's plan and its view, and answers its requests.

use crate::frame::frame;
use crate::layer_state::LayerState;
use crate::limits::{Limits, closest_on_cells};
use crate::pointing::{Pointed, Pointer};
use crate::protocol::{Change, Parts, Request, Target, parts};
use crate::sizing::plan_for;
use crate::stage::{Stage, View};
use glam::DVec2;
use roundel_core::choices::Corner;
use roundel_core::compose::{self, controls};
use roundel_core::framing::{Draft, ExactView, PageSpec, Scope, ViewSpec};
use roundel_core::geo::Camera;
use roundel_core::ground::Ground;
use roundel_core::pack::{Package, PackedLayer};
use roundel_core::plan::{PagePlan, Plan};
use roundel_core::rect::Rect;
use roundel_core::scene::{Scene, Switch, bounds_of};
use serde::Serializer as _;
use serde_json::{Serializer, Value, json};
use std::sync::Arc;

/// A search among merged symbols goes at least this many times closer than the whole map, and then on by doublings.
const SEARCH_ZOOM: f64 = 4.0;
const MAX_SEARCH_DOUBLINGS: usize = 10;

pub struct Engine {
    draft: Draft<'static>,
    asked: PageSpec,
    empty_insets: Vec<Rect>,
    stage: Stage,
    fps: f64,
    /// The layers' rows wait for the first width, since a chart's depend on it.
    waiting: Vec<PackedLayer>,
    shown: Option<Shown>,
}

struct Shown {
    width_and_ratio: [f64; 2],
    /// That of the first view at this width.
    home: Plan,
    /// The same, unless a camera was given.
    plan: Plan,
    /// The picture's, without the strips that were added to it.
    size: DVec2,
    view: View,
}

impl Engine {
    pub fn new(package: Package<'static>) -> Self {
        let Package { mut draft, empty_insets, layers, outlines, ground, tiles, window, fps } = package;
        let layer_flags = draft.layers.iter_mut().map(|layer| (layer.plan.number, &mut layer.plan.is_hidden));
        let flags =
            layer_flags.chain(draft.outlines.iter_mut().map(|outline| (outline.number, &mut outline.is_hidden)));
        let off = flags
            .filter_map(|(layer, is_hidden)| std::mem::take(is_hidden).then_some(Switch { layer, category: None }));
        let stage = Stage {
            off: off.collect(),
            layers: Vec::new(),
            lead: draft.lead,
            outlines: outlines.iter().map(|shapes| shapes.unpacked().into()).collect(),
            ground: ground.map(|ground| Arc::new(ground.unpacked()) as Arc<dyn Ground>),
            tiles,
            window,
        };
        Self { asked: draft.page.clone(), draft, empty_insets, stage, fps, waiting: layers, shown: None }
    }

    /// What the controls need, and then any pictures of raster tiles.
    pub fn introduction(&self) -> Parts {
        let timed = self.waiting[self.stage.lead].timeline.as_ref().zip(self.stage.window);
        let time = timed.map(|(timeline, window)| {
            controls::slider(timeline, window, self.draft.is_cumulative, self.fps, self.asked.locale)
        });
        let has_names = self.draft.layers.iter().any(|layer| layer.plan.columns.has_labels() || layer.plan.is_areas);
        let levels = self.stage.tiles.iter().flat_map(|tiles| &tiles.levels);
        parts(
            &json!({"time": time, "hasNames": has_names, "off": self.stage.off}),
            levels.filter_map(|it| it.picture.clone()),
        )
    }

    fn slide_to(&mut self, step: usize) {
        let lead =
            self.stage.layers.get(self.stage.lead).map(|layer| &layer.packed).or(self.waiting.get(self.stage.lead));
        let timed = lead.and_then(|layer| layer.timeline.as_ref()).zip(self.stage.window);
        self.stage.window = timed.map(|(timeline, window)| timeline.slid(window, step, self.draft.is_cumulative));
    }

    pub fn answer(&mut self, request: Request) -> Parts {
        let pointer = self.shown.as_ref().map(|shown| Pointer { stage: &self.stage, view: &shown.view });
        let json = match (request, pointer) {
            (Request::View(change), _) => return self.changed(change),
            (_, None) => Value::Null,
            (Request::Hover(px), Some(pointer)) => json!(pointer.at(px.into())),
            (Request::Rank(rank), Some(pointer)) => json!(pointer.ranked(rank)),
            (Request::Names, Some(pointer)) => json!(pointer.names()),
            (Request::Symbols, Some(pointer)) => return vec![self.symbols(pointer.view)],
        };
        parts(&json, [])
    }

    /// As JSON, in CSS px.
    fn symbols(&self, view: &View) -> Vec<u8> {
        let (lead, page) = (self.stage.lead, &PagePlan { ratio: 1.0, ..view.plan.page.clone() });
        let step = self.stage.window.map(|[first, last]| if self.draft.is_cumulative { last } else { first });
        let time =
            self.stage.layers[lead].packed.timeline.as_ref().zip(step).map(|(timeline, step)| timeline.name(step));
        let columns = compose::symbol_columns(&view.plan, lead);
        let mut json = vec![b'['];
        for (index, symbol) in compose::symbols(page, view.tops().collect(), lead, time).enumerate() {
            let numbers = [("px", symbol.px), ("py", symbol.py), ("radius", symbol.radius), ("value", symbol.value)];
            let axis = |category: &Option<String>, number: f64| category.as_deref().map_or(number.into(), Value::from);
            let rest = [
                ("count", symbol.count.into()),
                ("x", axis(&symbol.x_category, symbol.x)),
                ("y", axis(&symbol.y_category, symbol.y)),
            ];
            let fields = numbers.map(|(name, number)| (name, number.into())).into_iter().chain(rest);
            json.extend((index > 0).then_some(b','));
            let written = Serializer::new(&mut json).collect_map(fields.chain(compose::extras(&columns, &symbol)));
            written.expect("a list takes any bytes");
        }
        json.push(b']');
        json
    }

    fn changed(&mut self, change: Change) -> Parts {
        change.step.into_iter().for_each(|step| self.slide_to(step));
        self.stage.off = change.off;
        let (mut shown, mut scene, mut camera) = match self.shown.take() {
            Some(shown) if shown.width_and_ratio == [change.width, change.ratio] => {
                let camera = shown.view.camera;
                (shown, None, camera)
            }
            earlier => {
                let (shown, scene) = self.opened(change.width, change.ratio);
                let camera = earlier.map_or(shown.view.camera, |earlier| {
                    shown.plan.view.carried_over(earlier.view.camera, &earlier.plan.view)
                });
                (shown, Some(scene), camera)
            }
        };
        let (mut is_refitted, mut found) = (false, None);
        match change.target {
            Some(Target::First) => {
                shown.plan = shown.home.clone();
                self.replan(&shown.plan);
                (camera, is_refitted) = (shown.plan.view.first, true);
            }
            Some(Target::Camera(numbers)) => {
                shown.plan = self.plan_at(&shown, numbers.into());
                self.replan(&shown.plan);
                (camera, is_refitted) = (shown.plan.view.first, true);
            }
            Some(Target::Name(name)) => {
                found = self.search(&mut shown, &name);
                (camera, scene) = (shown.view.camera, None);
            }
            None => {}
        }
        is_refitted |= self.stage.switch_categories(&shown.plan);
        if change.factor != 1.0 || change.center != [0.0; 2] {
            let moved = Camera::new(camera.panned(change.center.map(|px| -px)).center, camera.zoom * change.factor);
            (camera, found) = (self.limits(&shown, camera).held(moved), None);
        }
        let scene = scene.filter(|_| !is_refitted && camera == shown.view.camera).unwrap_or_else(|| {
            // A pan and a step of time keep the scale.
            let keeps_scale = !is_refitted && camera.zoom == shown.view.camera.zoom;
            shown.view =
                self.stage.place(&shown.plan, camera, &if keeps_scale { shown.view.scales() } else { Vec::new() });
            self.stage.compose(&shown.plan, &mut shown.view)
        });
        let answer = self.described(&shown, &scene, found);
        self.shown = Some(shown);
        answer
    }

    fn limits(&self, shown: &Shown, camera: Camera) -> Limits {
        let is_same_world = shown.home.view.projector == shown.plan.view.projector;
        Limits::new(if is_same_world { &shown.home } else { &shown.plan }, &self.stage, camera)
    }

    fn described(&self, shown: &Shown, scene: &Scene, found: Option<Pointed>) -> Parts {
        let ((mut facts, drawings), camera) = (frame(scene, &self.stage, &shown.view), scene.camera);
        let (limits, origin) = (self.limits(shown, camera), Rect::around(DVec2::ZERO, 0.0));
        let room = Rect::bounding([limits.area.min, limits.area.max].map(|world| camera.px_from_world(origin, world)));
        let (projection, exact) = self.draft.view.projection.pinned(&shown.plan.view.projector, camera);
        facts["camera"] = json!(exact.numbers());
        facts["projection"] = json!(projection.text());
        facts["mapSize"] = json!(shown.size.to_array());
        facts["limits"] =
            json!({"factors": limits.zooms.map(|zoom| zoom / camera.zoom), "least": room.min, "greatest": room.max});
        facts["found"] = json!(found);
        parts(&facts, drawings)
    }

    fn replan(&mut self, plan: &Plan) {
        let (projector, waiting) = (&plan.view.projector, std::mem::take(&mut self.waiting));
        let states = waiting
            .into_iter()
            .zip(&plan.layers)
            .map(|(packed, layer)| LayerState::new(packed, projector, layer.is_areas));
        self.stage.layers.extend(states);
        self.stage.layers.iter_mut().for_each(|layer| layer.replan(projector));
        self.stage.switch_categories(plan);
    }

    /// The first view at a width.
    fn opened(&mut self, width: f64, ratio: f64) -> (Shown, Scene) {
        let (mut view, mut plan, mut may_grow) = self.placed_at(width, ratio);
        // Symbols of a given size may find no room to move apart. The picture is then scaled down.
        if view.tops().any(|layer| layer.refusal().is_some()) {
            (view, plan, may_grow) = self.placed_at(self.asked.size.x, ratio);
        }
        let size = plan.page.layout.size;
        let scene = match may_grow && plan.page.layout.has_text {
            true => self.stage.compose_with_room(&mut plan, &mut view, self.asked.legend_corner.is_none()),
            false => self.stage.compose(&plan, &mut view),
        };
        // Else it would change corners as the map moves.
        plan.page.legend_corner = plan.page.legend_corner.or_else(|| corner_of_legend(&scene, &plan.page));
        (Shown { width_and_ratio: [width, ratio], home: plan.clone(), plan, size, view }, scene)
    }

    fn placed_at(&mut self, width: f64, ratio: f64) -> (View, Plan, bool) {
        let (mut plan, may_grow) = plan_for(&mut self.draft, &self.asked, width, ratio);
        plan.view.empty_insets = self.empty_insets.clone();
        self.replan(&plan);
        (self.stage.place(&plan, plan.view.first, &[]), plan, may_grow)
    }

    /// What the command would make of that camera, at the same size.
    fn plan_at(&self, shown: &Shown, mut exact: ExactView) -> Plan {
        exact.zoom = exact.zoom.min(closest_on_cells(&shown.home, &self.stage));
        let draft = Draft {
            page: PageSpec { size: shown.size, has_auto_height: false, ..self.draft.page.clone() },
            view: ViewSpec { scope: Scope::Exact(exact), ..self.draft.view.clone() },
            ..self.draft.clone()
        };
        let mut plan = draft.plan(&draft.projector());
        plan.view.empty_insets = self.empty_insets.clone();
        if plan.page.viewport().size() == shown.home.page.viewport().size() {
            plan.page = shown.home.page.clone();
        }
        plan
    }

    /// Moves the view to the name, and closer until that leads its symbol.
    fn search(&mut self, shown: &mut Shown, name: &String) -> Option<Pointed> {
        let world = Pointer { stage: &self.stage, view: &shown.view }.place_of(name)?;
        let (present, viewport) = (shown.view.camera, shown.plan.page.viewport());
        let (limits, mut camera) = (self.limits(shown, present), present);
        let is_crowded = shown.plan.layers.iter().any(|layer| !layer.is_of_regions && !layer.is_moved());
        if is_crowded || !present.world_under(viewport, viewport).contains(world) {
            let least = if is_crowded { SEARCH_ZOOM * shown.home.view.whole.zoom } else { 0.0 };
            camera = limits.held(Camera::new(world, present.zoom.max(least)));
        }
        for doublings in 0.. {
            shown.view = self.stage.place(&shown.plan, camera, &[]);
            let (pointed, is_lost) = Pointer { stage: &self.stage, view: &shown.view }.named(name, world);
            let closer = limits.held(Camera::new(world, 2.0 * camera.zoom));
            if !is_lost || closer == camera || doublings == MAX_SEARCH_DOUBLINGS {
                return Some(pointed);
            }
            camera = closer;
        }
        None
    }
}

fn corner_of_legend(scene: &Scene, page: &PagePlan) -> Option<Corner> {
    let legend = scene.legend.as_ref().filter(|_| !page.layout.is_legend_apart)?;
    let offset = bounds_of(&legend.items).center() - page.layout.legend_area.center();
    Some(match (offset.x < 0.0, offset.y < 0.0) {
        (true, true) => Corner::TopLeft,
        (true, false) => Corner::BottomLeft,
        (false, true) => Corner::TopRight,
        (false, false) => Corner::BottomRight,
    })
}
