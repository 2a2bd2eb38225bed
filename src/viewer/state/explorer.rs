//! The viewer's state, with no window or GPU, so that tests can drive it. Time is in seconds.

use super::likeness::{can_restyle, has_same_file, has_same_quantity, has_same_steps, has_same_world};
use super::motion::Motion;
use super::navigator::Navigator;
use super::open::{Open, carried_over};
use super::pointer::Pointer;
use super::request::{self, MapRequest};
use super::view_cache::ViewCache;
use crate::gpu::{Redraw, Uploader};
use crate::live::PreparedView;
use crate::map::{Dataset, Input, Loaded, MapData, ViewRequest, notes};
use crate::resolve::selection_of;
use crate::settings::{Document, Layering, Projection, Settings, map_file};
use crate::spec::{Brush, Overlap, Scope, Spec};
use crate::viewer::work::Profile;
use crate::viewer::work::worker::{self, Message, Post};
use glam::DVec2;
use roundel_core::choices::{Corner, Legend};
use roundel_core::error::{Error, Result};
use roundel_core::geo::Projector;
use roundel_core::progress::Progress;
use roundel_core::scale::Coloring;
use std::sync::{Arc, Weak};

/// One notch of the wheel.
pub const ZOOM_STEP: f64 = std::f64::consts::SQRT_2;

/// At about a kilometre for each pixel, Equal Earth's slant begins to mislead.
const CLOSE_ZOOM: f64 = 40_000.0;

pub const TIME_BAR_HEIGHT: u32 = 72;
pub const HISTOGRAMS_HEIGHT: u32 = 100;
/// What a notice begins with if it is a warning.
pub const WARNING: &str = "warning: ";

/// How much of the window's foot the time bar and the histograms take from the map.
pub fn dock_height(settings: &Settings) -> u32 {
    u32::from(settings.time.is_some()) * TIME_BAR_HEIGHT
        + u32::from(!settings.brushed_columns().is_empty()) * HISTOGRAMS_HEIGHT
}

pub struct Loading {
    request: MapRequest,
    pub progress: Arc<Progress>,
    /// Whether it is of the input that is open.
    is_same_input: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub struct WindowSize {
    pub px: [u32; 2],
    pub ratio: f64,
}

pub struct Explorer {
    pub post: Post,
    pub open: Option<Open>,
    pub loading: Option<Loading>,
    pub views: ViewCache,
    motion: Option<Motion>,
    window: WindowSize,
    pub locked_value: Option<f64>,
    /// Those of the other layers, while the scale is locked.
    locked_others: Vec<f64>,
    /// While time plays, when the next step is due.
    pub next_step_at: Option<f64>,
    pub pointer: Pointer,
    has_offered_mercator: bool,
    told_of_basemap: Option<String>,
    told_refusal: Option<String>,
    /// The warnings that have been given of the open input, and the view that was last looked at for more.
    warnings: Vec<String>,
    judged: Weak<PreparedView>,
    pub profile: Option<Profile>,
    /// What the user has yet to hear.
    pub notices: Vec<Result<String>>,
}

impl Explorer {
    pub fn new(request: MapRequest, post: Post, uploader: Uploader, window: WindowSize) -> Self {
        let mut explorer = Self {
            views: ViewCache::new(post.clone(), uploader),
            post,
            open: None,
            loading: None,
            motion: None,
            window,
            locked_value: None,
            locked_others: Vec::new(),
            next_step_at: None,
            pointer: Pointer::default(),
            has_offered_mercator: false,
            told_of_basemap: None,
            told_refusal: None,
            warnings: Vec::new(),
            judged: Weak::new(),
            profile: None,
            notices: Vec::new(),
        };
        explorer.load(request, false);
        explorer
    }

    /// The settings as the window shows them. Its legend keeps to one corner, so as not to jump about.
    fn in_window(&self, settings: &Settings) -> Settings {
        let has_legend = !settings.bare && settings.legend != Legend::None && !settings.has_panels();
        let legend_position = settings.legend_position.or(has_legend.then_some(Corner::BottomLeft));
        Settings {
            size: Some([self.window.px[0], self.window.px[1].saturating_sub(dock_height(settings)).max(1)]),
            size_mm: None,
            dpi: None,
            auto_height: false,
            pixel_ratio: Some(self.window.ratio),
            legend_position,
            ..settings.clone()
        }
    }

    fn spec_of(&self, request: &MapRequest) -> Result<Spec> {
        request.input.spec(&self.in_window(&request.settings))
    }

    fn load(&mut self, mut request: MapRequest, is_same_input: bool) {
        request.settings = request.input.completed(&request.settings);
        let mut spec = match self.spec_of(&request) {
            Ok(spec) => spec,
            Err(error) => return self.notices.push(Err(error)),
        };
        let open = self.open.as_ref().filter(|open| is_same_input && has_same_file(&open.data.spec, &spec));
        if let Some(open) = open.filter(|open| has_same_world(&open.data.spec, &spec)) {
            let (projection, exact) = spec.view.projection.pinned(open.data.projector(), open.navigator.goal);
            (spec.view.projection, spec.view.scope) = (projection, Scope::Exact(exact));
        }
        let progress = worker::load(&self.post, request.input.clone(), open.map(|open| open.dataset.clone()), spec);
        self.cancel_loading();
        self.loading = Some(Loading { request, progress, is_same_input });
    }

    fn cancel_loading(&mut self) {
        if let Some(loading) = self.loading.take() {
            loading.progress.cancel();
        }
    }

    /// Opens other files with the present look, but none of the present columns.
    pub fn open_files(&mut self, input: Input) {
        let Settings { theme, overlap, background, .. } =
            self.request().map(|request| request.settings.clone()).unwrap_or_default();
        // Another table may have too many rows to move.
        let overlap = if overlap == Overlap::Apart { Overlap::default() } else { overlap };
        let is_map_file = input.paths().iter().any(|path| map_file::is_map_file(path));
        let look = if is_map_file {
            Settings::default()
        } else {
            Settings { theme, overlap, background, ..Settings::default() }
        };
        match input.settled_by(&look) {
            Ok((input, settings)) => self.load(MapRequest { input, settings }, false),
            Err(error) => self.notices.push(Err(error)),
        }
    }

    /// What was last asked for.
    pub fn request(&self) -> Option<&MapRequest> {
        self.loading.as_ref().map(|loading| &loading.request).or(self.open.as_ref().map(|open| &open.request))
    }

    /// Takes on the settings if they are sound, ordering the rows again only if it must.
    pub fn change(&mut self, settings: Settings) -> Result<()> {
        let is_same_input = self.loading.as_ref().is_none_or(|loading| loading.is_same_input);
        let Some(open) = self.open.as_ref().filter(|_| is_same_input) else { return Ok(()) };
        let settings = Settings { bbox: None, camera: None, ..open.request.input.completed(&settings) };
        let mut request = MapRequest { input: open.request.input.clone(), settings };
        let timeless = Settings { window: None, ..request.settings.clone() };
        if !has_same_steps(&open.data.spec, &request.input.spec(&timeless)?) {
            request.settings = timeless;
        }
        let spec = self.spec_of(&request)?;
        if !can_restyle(&open.data, &spec) {
            self.load(request, true);
            return Ok(());
        }
        let Settings { window, brush, .. } = request.settings.clone();
        let is_selection = request.settings == Settings { window, brush, ..open.request.settings.clone() };
        self.cancel_loading();
        let Some(open) = self.open.as_mut().filter(|_| is_selection) else { return self.restyle(request) };
        open.asked = selection_of(&spec.time, &spec.lead_layer().brushes, &open.data.rows.table)?;
        open.request = request;
        Ok(())
    }

    pub fn change_or_tell(&mut self, settings: Settings) {
        let outcome = self.change(settings);
        self.notices.extend(outcome.err().map(Err));
    }

    /// Changes the settings, by what is known of the open table. Nothing is changed while another is loading.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Settings, &MapData)) {
        if let Some(open) = self.open.as_ref().filter(|_| self.loading.is_none()) {
            let mut settings = open.request.settings.clone();
            edit(&mut settings, &open.data);
            self.change_or_tell(settings);
        }
    }

    fn restyle(&mut self, request: MapRequest) -> Result<()> {
        let spec = self.spec_of(&request)?;
        if let Some(open) = &mut self.open {
            let data = open.data.restyled(spec)?;
            self.notices.extend(data.notes.iter().filter(|note| !open.data.notes.contains(note)).cloned().map(Ok));
            if data.index().is_matrix() {
                open.navigator = Navigator::new(data.plan.view.whole);
            }
            (open.asked, open.selection) = (data.selection.clone(), data.selection.clone());
            (open.data, open.request) = (data, request);
        }
        Ok(())
    }

    pub fn resize(&mut self, window: WindowSize) {
        let has_changed = std::mem::replace(&mut self.window, window) != window;
        if let Some(request) = self.open.as_ref().filter(|_| has_changed).map(|open| open.request.clone()) {
            let outcome = self.restyle(request);
            self.notices.extend(outcome.err().map(Err));
        }
    }

    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Loaded { progress, outcome } => {
                let Some(Loading { request, is_same_input, .. }) =
                    self.loading.take_if(|loading| Arc::ptr_eq(&loading.progress, &progress))
                else {
                    return;
                };
                let outcome =
                    outcome.and_then(|(dataset, loaded)| self.install(request, dataset, loaded, is_same_input));
                self.notices.extend(outcome.err().map(Err));
            }
            Message::PreparedView { ticket, view, merge_ms } => self.views.receive(ticket, view, merge_ms),
            // The next update finds them.
            Message::Tiles => {}
            Message::Indexed => self.pointer.receive(None),
            Message::Members(members) => self.pointer.receive(Some(members)),
            Message::LassoSelection(lassoed) => self.pointer.receive_lassoed(lassoed),
            Message::Profile(profile) => self.profile = Some(profile),
            Message::Notice(notice) => self.notices.push(notice),
        }
    }

    fn install(&mut self, request: MapRequest, dataset: Dataset, loaded: Loaded, is_same_input: bool) -> Result<()> {
        let data = MapData::new(self.spec_of(&request)?, loaded)?;
        let old = self.open.take().filter(|_| is_same_input);
        let carried = old.as_ref().and_then(|old| carried_over(old, &data)).filter(|_| !data.index().is_matrix());
        let old_spec = old.as_ref().map(|old| &old.data.spec);
        if !old_spec.is_some_and(|old| has_same_quantity(old, &data.spec)) {
            self.locked_value = None;
        }
        if old_spec.is_none() {
            self.notices.extend(notes::of_data(&data).into_iter().map(Ok));
            self.profile = None;
            self.warnings.clear();
        }
        if !old_spec.is_some_and(|old| has_same_world(old, &data.spec)) {
            // The old map is in other world units than the new camera.
            self.views.shown = None;
            self.motion = None;
            self.pointer.clear_outlines();
        }
        self.pointer.forget_rows();
        let navigator = Navigator::new(carried.unwrap_or(data.plan.view.first));
        let (asked, selection) = (data.selection.clone(), data.selection.clone());
        self.open = Some(Open { request, dataset, data, asked, selection, navigator });
        Ok(())
    }

    /// Unless it is a matrix, whose panels show each column whole.
    pub fn movable(&mut self) -> Option<&mut Open> {
        self.open.as_mut().filter(|open| !open.request.settings.is_matrix())
    }

    pub fn zoom(&mut self, factor: f64, about: Option<DVec2>, now: f64) {
        if let Some(open) = self.movable() {
            open.navigator.advance(now);
            let goal = open.zoomed(factor, about);
            open.navigator.glide_to(goal, now);
            let is_sheared = matches!(open.data.projector(), Projector::EqualEarth { .. }) && goal.zoom > CLOSE_ZOOM;
            if is_sheared && !std::mem::replace(&mut self.has_offered_mercator, true) {
                self.notices.push(Ok("press P for Mercator, which keeps shapes true close up".to_owned()));
            }
        }
    }

    pub fn fit_all(&mut self, now: f64) {
        if let Some(open) = &mut self.open {
            open.navigator.glide_to(open.data.plan.view.whole, now);
        }
    }

    /// Switches a map between Equal Earth and Mercator.
    pub fn toggle_projection(&mut self) {
        let Some(open) = self.open.as_ref().filter(|open| !open.request.settings.is_plane()) else { return };
        let is_mercator = matches!(open.data.projector(), Projector::Mercator { .. });
        let projection = if is_mercator { Projection::EqualEarth } else { Projection::Mercator };
        self.change_or_tell(Settings { projection, proj_string: None, ..open.request.settings.clone() });
    }

    /// Switches the layer with that index off, or on again.
    pub fn toggle_layer(&mut self, index: usize) {
        let Some(mut request) = self.open.as_ref().filter(|_| self.loading.is_none()).map(|it| it.request.clone())
        else {
            return;
        };
        let mut layering = Layering::clone(&request.input.layering());
        let has_several = layering.document.layers.len() > 1;
        let Some(layer) = layering.document.layers.get_mut(index).filter(|_| has_several) else { return };
        layer.is_hidden ^= true;
        request.input = request.input.with_layering(layering);
        self.pointer.forget_rows();
        let outcome = self.restyle(request);
        self.notices.extend(outcome.err().map(Err));
    }

    pub fn toggle_lock(&mut self) {
        self.locked_value =
            self.views.shown.as_ref().filter(|_| self.locked_value.is_none()).map(|view| view.map.max_value());
        self.locked_others =
            self.views.shown.iter().flat_map(|view| &view.map.others).map(|it| it.max_value()).collect();
    }

    /// Moves things on, and says whether they are still moving.
    pub fn update(&mut self, now: f64) -> bool {
        self.follow_selection(now);
        let Some(open) = &mut self.open else { return self.loading.is_some() };
        open.navigator.advance(now);
        let (camera, is_gliding) = (open.navigator.camera, open.navigator.is_gliding());
        let max_value = open.request.settings.max_value.or(self.locked_value);
        let other_scales = if self.locked_value.is_some() { self.locked_others.clone() } else { Vec::new() };
        let wanted = ViewRequest { max_value, other_scales, ..open.view() };
        let neighbors = [ZOOM_STEP, 1.0 / ZOOM_STEP].map(|factor| open.zoomed(factor, self.pointer.cursor));
        if let Some(old) = self.views.update(wanted, camera, neighbors) {
            self.motion = self.views.shown.as_ref().and_then(|new| Motion::new(&old, new, now));
        }
        let note = self.views.shown.as_ref().and_then(|view| notes::of_basemap(&view.draw_data.scene));
        if let Some(note) = note.filter(|note| self.told_of_basemap.as_ref() != Some(note)) {
            self.told_of_basemap = Some(note.clone());
            self.notices.push(Ok(note));
        }
        self.give_warnings();
        self.motion.take_if(|motion| motion.moment(now).is_none());
        self.pointer.update(self.views.shown.as_ref().filter(|_| !is_gliding), camera, &self.post);
        is_gliding || self.motion.is_some() || self.loading.is_some()
    }

    fn give_warnings(&mut self) {
        let Some(view) = self.views.shown.as_ref().filter(|view| self.judged.as_ptr() != Arc::as_ptr(view)) else {
            return;
        };
        self.judged = Arc::downgrade(view);
        let refusal = view.map.refusal();
        if std::mem::replace(&mut self.told_refusal, refusal.as_ref().map(Error::to_string)) != self.told_refusal {
            self.notices.extend(refusal.map(Err));
        }
        for warning in view.map.unspelled_warnings() {
            if !self.warnings.contains(&warning) {
                let is_error = view.map.data().spec.is_strict;
                self.notices.push(if is_error {
                    Err(Error::data(&warning))
                } else {
                    Ok(format!("{WARNING}{warning}"))
                });
                self.warnings.push(warning);
            }
        }
    }

    pub fn redraw(&self, now: f64) -> Option<Redraw<'_>> {
        let redraw = self.views.shown.as_ref()?.redraw(self.open.as_ref()?.navigator.camera);
        Some(Redraw { moment: self.motion.as_ref().and_then(|motion| motion.moment(now)), ..redraw })
    }

    /// The settings that give the view as it is on screen, with the pixel ratio that the user gave, if any.
    pub fn pinned_settings(&self) -> Option<Settings> {
        let (open, shown) = (self.open.as_ref()?, &self.views.shown.as_ref()?.map);
        let mut settings = self.in_window(&open.request.settings).pinned(open.data.projector(), open.navigator.goal);
        // Until another look is on show, its scale is not known.
        if Arc::ptr_eq(shown.data(), &open.data) {
            settings.max_value = Some(shown.max_value());
        }
        let paint = &open.data.layer().paint;
        // The first view has ranked the colours, and this one would not.
        if let (Coloring::Categories(colors), Some(_)) = (&paint.coloring, open.data.spec.view.colored_area)
            && paint.colors.names.len() > colors.len()
        {
            let named = paint.colors.names.iter().zip(colors).map(|(name, color)| format!("{name}={color}"));
            settings.palette = Some(Vec::from_iter(named).join(","));
        }
        settings.window =
            open.data.timeline().zip(open.asked.window).map(|(timeline, window)| timeline.window_text(window));
        settings.brush.retain(|text| Brush::parse(text).ends != ["", ""]);
        settings.pixel_ratio = open.request.settings.pixel_ratio.or(settings.pixel_ratio).filter(|ratio| *ratio != 1.0);
        Some(settings)
    }

    /// The input and the settings of that view, with every layer at the scale that it has on screen.
    fn pinned(&self) -> Option<(Input, Settings)> {
        let (open, shown, mut settings) =
            (self.open.as_ref()?, &self.views.shown.as_ref()?.map, self.pinned_settings()?);
        let mut layering = Layering::clone(&open.request.input.layering());
        for plan in shown.others.iter().filter(|_| Arc::ptr_eq(shown.data(), &open.data)).map(|map| map.top()) {
            let options = &mut layering.document.layers[plan.plan.number - 1].options;
            if !plan.plan.is_areas && plan.plan.scale_owner == plan.plan.number {
                options.retain(|(name, _)| *name != "max-value");
                options.push(("max-value", plan.rules.scale.max_value.to_string()));
            }
        }
        let lead = open.data.layer();
        settings.max_value.take_if(|_| lead.is_areas || lead.scale_owner != lead.number);
        Some((open.request.input.with_layering(layering), settings))
    }

    /// That view as a map file holds it.
    pub fn document(&self) -> Option<Document> {
        self.pinned().map(|(input, settings)| input.layering().written(&settings))
    }

    /// That view, and its command.
    pub fn snapshot(&self) -> Option<(ViewRequest, String)> {
        let (open, (input, settings)) = (self.open.as_ref()?, self.pinned()?);
        let data = open.data.restyled(input.spec(&settings).ok()?).ok()?;
        let view = ViewRequest { camera: open.navigator.goal, ..ViewRequest::first(data) };
        Some((view, request::command(&input, &settings)))
    }
}
