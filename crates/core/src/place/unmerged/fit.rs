//! Finds one scale at which the symbols of every frame fit, or tells why the one that was given does not.

use super::history::{History, MAX_MOVED_SYMBOLS, too_many_to_move};
use super::mover::{Models, Mover};
use super::roster::{Entry, Identities, Roster};
use super::sizing::{InkLimits, comfortable, shrunk};
use crate::choices::Scaling;
use crate::error::Error;
use crate::merge::Rules;
use crate::merge::fit::rounded_up;
use crate::option::{GAP, MAX_RADIUS, MAX_VALUE, MIN_RADIUS, OVERLAP, SIZE};
use crate::place::request::PlaceRequest;
use crate::plan::{FitFloor, Unmerged};
use crate::scale::{SizeScale, classes};
use crate::select::{Selection, Window};
use crate::text::rounded;
use glam::DVec2;
use rayon::prelude::*;
use std::sync::{Arc, Mutex};

/// Unless the radius is given, the picture stays easy to read, and no symbol need move far.
const READABLE: InkLimits = InkLimits { of_view: 0.24, of_district: 0.75 };
/// A scale of our choice fills at most this share of the room. A given one is tried up to the next.
const FITTED_INK_SHARE: f64 = 0.66;
const GIVEN_INK_SHARE: f64 = 0.9;
const LEAST_SHRINKING: f64 = 1.15;
/// The fullest frames are tried, until there are this many of them or of their symbols.
const MAX_TRIED_FRAMES: usize = 16;
const MAX_TRIED_SYMBOLS: i64 = 20_000;

/// Keeps a layer's fit for all its views and frames.
#[derive(Default)]
pub struct FitCache(Mutex<Option<Arc<Fit>>>);

pub struct Fit {
    pub scale: SizeScale,
    /// Why there are no symbols, if so.
    pub refusal: Option<Error>,
    pub(super) history: History,
    /// The layouts of the frames that were tried.
    tried: Vec<(Window, Vec<DVec2>)>,
    tried_zoom: f64,
    /// For the zoom and scale that were last asked for.
    models: Mutex<Option<(Rules, Arc<Models>)>>,
}

impl FitCache {
    /// For all windows as long as that. `None` if the work went stale.
    pub fn fit(&self, request: PlaceRequest, how: Unmerged, window: Option<Window>) -> Option<Arc<Fit>> {
        let windows = request.windows_like(window).unwrap_or(vec![[0, 0]]);
        let lock = || self.0.lock().expect("no holder panics");
        if let Some(kept) = lock().clone().filter(|kept| kept.history.windows == windows) {
            return Some(kept);
        }
        let fit = Some(Arc::new(Fit::new(request, how, windows))).filter(|_| !(request.is_stale)())?;
        *lock() = Some(fit.clone());
        Some(fit)
    }
}

impl Fit {
    fn new(request: PlaceRequest, how: Unmerged, windows: Vec<Window>) -> Self {
        let _span = tracing::info_span!("fit").entered();
        let history = History::new(request.index, identities(request, &windows), windows, how.focus);
        let scale = first_scale(request, how, &history);
        let (tried, models) = Default::default();
        let mut fit = Self { scale, refusal: None, history, tried, tried_zoom: how.fitted.zoom, models };
        if how.is_moved && fit.history.loads.iter().any(|load| load.symbols as u64 > MAX_MOVED_SYMBOLS) {
            return Self { refusal: Some(too_many_to_move()), ..fit };
        }
        let (frames, placing) = (fit.fullest_frames(request), &request.plan.placing);
        let is_graded = fit.scale.scaling == Scaling::Graded;
        let is_given = if is_graded { how.has_given_radius } else { placing.given_max_value.is_some() };
        if let Some(limits) = ink_limits(how).filter(|_| !is_given) {
            let view = how.fitted.world_under(request.viewport, request.viewport);
            for (_, entries) in &frames {
                fit.scale = comfortable(fit.rules(request, how.fitted.zoom), entries, view, limits);
            }
        }
        if !how.is_moved || is_given && fit.try_frames(request, how, &frames, GIVEN_INK_SHARE).is_ok() {
            return fit;
        }
        let first = fit.scale.clone();
        fit.refusal = match fit.shrink_until_it_fits(request, how, &frames) {
            false => Some(Error::data(format!(
                "the symbols cannot all be moved apart in the room that they have, however small they are drawn; raise \
                 {SIZE}, lower {GAP} and {MIN_RADIUS}, or use {OVERLAP}=merge"
            ))),
            true => is_given.then(|| too_large(&first, &fit.scale)),
        };
        fit
    }

    pub fn rules(&self, request: PlaceRequest, zoom: f64) -> Rules {
        Rules { scale: self.scale.clone(), ..request.plan.placing.rules(zoom, None) }
    }

    /// The least and the greatest value that any frame shows, without their signs.
    pub fn values(&self, rules: &Rules) -> [f64; 2] {
        [self.history.magnitudes.least, self.history.magnitudes.greatest].map(|magnitude| magnitude * rules.times)
    }

    /// Whether a symbol of any frame stands for several rows.
    pub fn has_sums(&self) -> bool {
        self.history.has_sums
    }

    pub fn has_negative(&self) -> bool {
        self.history.has_negative
    }

    pub(super) fn identities<'a>(&self, request: PlaceRequest<'a>) -> Identities<'a> {
        identities(request, &self.history.windows)
    }

    /// That of a frame which was laid out for the fit, if it will serve.
    pub(super) fn tried(&self, selection: &Selection, rules: &Rules) -> Option<&[DVec2]> {
        let is_alike = selection.brushes.is_empty() && rules.zoom == self.tried_zoom && rules.scale == self.scale;
        let found = self.tried.iter().find(|(window, _)| is_alike && *window == selection.window.unwrap_or([0, 0]));
        found.map(|(_, centers)| &centers[..])
    }

    pub(super) fn models(&self, mover: Mover) -> Arc<Models> {
        let lock = || self.models.lock().expect("no holder panics");
        if let Some((_, kept)) = lock().clone().filter(|(rules, _)| rules == mover.rules) {
            return kept;
        }
        let models = Arc::new(mover.models(&self.history.regulars));
        if !(mover.request.is_stale)() {
            *lock() = Some((mover.rules.clone(), models.clone()));
        }
        models
    }

    fn fullest_frames(&self, request: PlaceRequest) -> Vec<(Window, Vec<Entry>)> {
        let History { windows, loads, .. } = &self.history;
        let mut ranked = Vec::from_iter(0..windows.len());
        ranked.sort_by(|a, b| loads[*b].magnitude.total_cmp(&loads[*a].magnitude));
        let most_symbols = ranked.iter().copied().min_by_key(|frame| -loads[*frame].symbols).unwrap_or(0);
        let count = (MAX_TRIED_SYMBOLS / loads[most_symbols].symbols.max(1)).max(1) as usize;
        ranked.truncate(count.min(MAX_TRIED_FRAMES));
        ranked.extend((!ranked.contains(&most_symbols)).then_some(most_symbols));
        let frame = |frame: usize| {
            let selection = Selection::of_window(request.index.timeline().map(|_| windows[frame]));
            (windows[frame], Roster::new(&request.index.selected(&selection), self.identities(request)).entries)
        };
        ranked.into_par_iter().map(frame).collect()
    }

    /// Keeps their layouts, or else tells how many times less ink to try.
    fn try_frames(
        &mut self,
        request: PlaceRequest,
        how: Unmerged,
        frames: &[(Window, Vec<Entry>)],
        ink_share: f64,
    ) -> Result<(), f64> {
        let mover = Mover { request, how, rules: &self.rules(request, how.fitted.zoom), has_walls: true };
        let excess = frames.iter().map(|(_, entries)| mover.excess(entries, ink_share)).fold(0.0, f64::max);
        if excess > 1.0 {
            return Err(rounded(excess, 6));
        }
        let models = self.models(mover);
        let layout = |(window, entries): &(Window, Vec<Entry>)| Some((*window, mover.centers(entries, &models)?));
        self.tried = frames.par_iter().map(layout).collect::<Option<_>>().ok_or(1.0)?;
        Ok(())
    }

    /// False if even the least radius is too much.
    fn shrink_until_it_fits(&mut self, request: PlaceRequest, how: Unmerged, frames: &[(Window, Vec<Entry>)]) -> bool {
        for tries in 0.. {
            let Err(excess) = self.try_frames(request, how, frames, FITTED_INK_SHARE) else { return true };
            let rules = self.rules(request, how.fitted.zoom);
            let largest = rules.scale.radius(self.values(&rules)[1]);
            if largest <= (1.02 * rules.scale.min_radius).max(0.01) || tries > 100 || (request.is_stale)() {
                break;
            }
            self.scale = shrunk(&self.scale, excess.max(LEAST_SHRINKING + 0.03 * f64::from(tries)));
        }
        false
    }
}

fn ink_limits(how: Unmerged) -> Option<InkLimits> {
    let of_view = |share: f64| InkLimits { of_view: share, of_district: f64::INFINITY };
    match (how.has_given_radius, how.is_moved) {
        (false, true) => Some(READABLE),
        (false, false) => Some(of_view(READABLE.of_view)),
        // There are no walls to show that they have no room.
        (true, true) if how.frame.is_none() => Some(of_view(FITTED_INK_SHARE)),
        (true, _) => None,
    }
}

fn identities<'a>(request: PlaceRequest<'a>, windows: &[Window]) -> Identities<'a> {
    Identities { plan: request.plan, rows_stay: windows.iter().any(|[first, last]| first < last) }
}

/// With the largest symbol in the focus at `max_radius`, unless the scale is given.
fn first_scale(request: PlaceRequest, how: Unmerged, history: &History) -> SizeScale {
    let (placing, Rules { mut scale, times, .. }) = (&request.plan.placing, request.rules(None));
    if history.magnitudes.least.is_finite() {
        scale.min_value = history.magnitudes.least * times;
    }
    if let Some((count, method)) = how.classes {
        scale.breaks = classes::breaks(&history.histogram, times, count, method);
    }
    let least = match placing.fit_floor {
        FitFloor::Readable(least) if !request.index.arrangement.is_gathered => least,
        _ => 0.0,
    };
    let peak = [history.peak, history.magnitudes.greatest].into_iter().find(|peak| *peak > 0.0).unwrap_or(1.0);
    let fitted = rounded((peak * times).max(least), 12);
    // The legend of a range shows its ends.
    let fitted = if scale.scaling == Scaling::Range { fitted } else { rounded_up(fitted) };
    SizeScale { max_value: placing.given_max_value.unwrap_or(fitted), ..scale }
}

fn too_large(given: &SizeScale, fitting: &SizeScale) -> Error {
    let (radius, value) = (given.max_radius, given.max_value);
    let (scale, fix) = match given.scaling {
        Scaling::Graded => (format!("{MAX_RADIUS}={radius}"), format!("{MAX_RADIUS}={}", fitting.max_radius)),
        _ => (format!("{MAX_VALUE}={value} and {MAX_RADIUS}={radius}"), format!("{MAX_VALUE}={}", fitting.max_value)),
    };
    Error::data(format!("at {scale}, the symbols have no room to be moved apart; they fit at {fix}"))
}
