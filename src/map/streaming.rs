//! A map that is read for its own view alone.

use super::input::Input;
use super::loader::{Loader, RowLimits};
use super::open_input::OpenInput;
use super::request::ViewRequest;
use super::view::Map;
use crate::settings::Settings;
use crate::spec::{LayerSpec, Scope, Spec};
use roundel_core::error::Result;
use roundel_core::geo::Camera;
use roundel_core::parallel::on_the_pool;
use roundel_core::progress::Progress;
use std::sync::Arc;

impl Map {
    /// Reads the input, and works out the symbols that the settings ask for. A large table is streamed, and only
    /// what this view needs is kept. For several maps of one input, load a [`Dataset`](crate::Dataset).
    pub fn new(input: &Input, settings: &Settings) -> Result<Self> {
        let (input, settings) = input.settled_by(settings)?;
        Self::streamed(&input, &input.spec(&settings)?, RowLimits::default(), &Progress::default())
    }

    pub(crate) fn streamed(input: &Input, spec: &Spec, limits: RowLimits, progress: &Progress) -> Result<Self> {
        let input = Arc::new(OpenInput::new(&input.sources(), spec, false, progress)?);
        let loader = Loader { input: &input, spec, progress };
        let mut map = on_the_pool(|| loader.one_view(limits, &[])?.checked().map(Self::with_room_for_lettering))?;
        map.streamed_from = Some(input);
        Ok(map)
    }

    /// The same map with all its rows, none of them summed, and no columns kept beside those.
    #[cfg(feature = "cli")]
    pub(crate) fn whole(input: &Input, spec: &Spec, progress: &Progress) -> Result<Self> {
        Loader { input: &OpenInput::new(&input.sources(), spec, false, progress)?, spec, progress }.whole_map()
    }

    /// The same map, merged again for another view. A pan keeps the scale, and a zoom fits it again unless
    /// `max_value` is set.
    ///
    /// A map of a [`Dataset`](crate::Dataset) reads nothing for this, and gets a margin of symbols and base map to pan
    /// into. One from [`Map::new`] reads its input again.
    pub fn with_camera(&self, camera: Camera) -> Result<Self> {
        let request = self.request_for(camera);
        // Symbols that do not merge are the same in every view, and rows that are selected are all kept.
        let is_whole = |layer: &LayerSpec| layer.is_unmerged() || layer.is_areas || layer.columns.selects_rows();
        let input = self.streamed_from.as_ref().filter(|_| !self.data().spec.layers.iter().all(is_whole));
        let Some(input) = input else {
            let mut map = Self::of(request).checked()?;
            map.streamed_from.clone_from(&self.streamed_from);
            return Ok(map);
        };
        let loader = Loader { input, spec: &self.spec_at(camera)?, progress: &Progress::default() };
        let scales = if camera.zoom == self.camera().zoom { self.scales() } else { Vec::new() };
        let mut map = on_the_pool(|| loader.one_view(RowLimits::default(), &scales)?.checked())?;
        if map.request.selection != request.selection {
            map = Self::of(ViewRequest { selection: request.selection, has_frames: request.has_frames, ..map.request });
        }
        map.streamed_from = Some(input.clone());
        Ok(map)
    }

    /// The spec that gives this page and this projection, seen from another camera.
    pub(crate) fn spec_at(&self, camera: Camera) -> Result<Spec> {
        let (mut spec, page) = (self.data().spec.clone(), self.page());
        let (projection, exact) = spec.view.projection.pinned(self.data().projector(), camera);
        exact.check(spec.view.is_plane())?;
        (spec.view.projection, spec.view.scope) = (projection, Scope::Exact(exact));
        (spec.page.size, spec.page.has_auto_height) =
            (page.layout.size.with_y(page.layout.height_without_strips()), false);
        spec.page.layout = Some(page.layout.clone());
        spec.page.legend_corner = page.legend_corner;
        Ok(spec)
    }
}
