//! The symbol under the cursor, its rows, the symbol that is pinned, and what has been outlined.

use crate::live::{Members, PreparedView};
use crate::map::Map;
use crate::viewer::work::worker::{self, Message, Post};
use crate::viewer::work::{Lasso, LassoSelection};
use glam::DVec2;
use roundel_core::compose::Bubble;
use roundel_core::compose::tooltip;
use roundel_core::geo::Camera;
use roundel_core::rect::Rect;
use std::sync::Arc;

#[derive(Default)]
pub struct Pointer {
    pub cursor: Option<DVec2>,
    /// With the map of its layer.
    pub hovered: Option<(Arc<Map>, Bubble)>,
    /// What is said of the area under the cursor, where there is no symbol.
    pub hovered_area: Option<Vec<String>>,
    /// The rows of the symbol that was last looked into.
    members: Option<Arc<Members>>,
    pub pinned: Option<Arc<Members>>,
    wants_pin: bool,
    /// A panel and an area of its world.
    pub rectangle: Option<(usize, Rect)>,
    pub lasso: Option<Arc<Lasso>>,
    /// The rows within the lasso, as it was a moment ago.
    pub lassoed: Option<Arc<LassoSelection>>,
    /// Whether an index or some rows are being worked out.
    pub is_waiting: bool,
}

impl Pointer {
    /// Pins the symbol under the cursor, once its rows are known.
    pub fn pin(&mut self) {
        self.pinned = None;
        self.wants_pin = true;
    }

    /// For when the rows have changed.
    pub fn forget_rows(&mut self) {
        self.pinned = None;
        self.members = None;
    }

    pub fn receive(&mut self, members: Option<Arc<Members>>) {
        self.is_waiting = false;
        self.members = members.or(self.members.take());
    }

    pub fn clear_outlines(&mut self) {
        (self.rectangle, self.lasso, self.lassoed) = (None, None, None);
    }

    pub fn extend_lasso(&mut self, facet: usize, world: DVec2) {
        Arc::make_mut(self.lasso.get_or_insert_with(|| Arc::new(Lasso { facet, points: Vec::new() })))
            .points
            .push(world);
    }

    pub fn receive_lassoed(&mut self, lassoed: Arc<LassoSelection>) {
        self.is_waiting = false;
        self.lassoed = self.lasso.is_some().then_some(lassoed);
    }

    /// If they are those of the lasso and the rows that are now on show.
    pub fn lassoed_in(&self, view: &PreparedView) -> Option<&Arc<LassoSelection>> {
        let (lassoed, lasso) = self.lassoed.as_ref().zip(self.lasso.as_ref())?;
        let (old, new) = (lassoed.map.top(), view.map.top());
        // Symbols that are moved lie elsewhere at each zoom.
        let lie_alike = !(old.plan.is_moved() || new.plan.is_moved())
            || old.rules == new.rules && Arc::ptr_eq(&old.plan, &new.plan);
        (Arc::ptr_eq(&lassoed.lasso, lasso) && Arc::ptr_eq(&old.index, &new.index) && lie_alike).then_some(lassoed)
    }

    /// There is no view to point at while the camera glides.
    pub fn update(&mut self, view: Option<&Arc<PreparedView>>, camera: Camera, post: &Post) {
        if let Some((lasso, view)) = self.lasso.clone().zip(view).filter(|(_, view)| self.lassoed_in(view).is_none()) {
            let map = view.map.clone();
            self.start(post, move || Message::LassoSelection(Arc::new(LassoSelection::new(lasso, map))));
        }
        let (Some(view), Some(cursor)) = (view, self.cursor) else {
            (self.hovered, self.hovered_area) = (None, None);
            self.wants_pin = false;
            return;
        };
        if !view.symbols.is_built() {
            // Meanwhile the symbol found in the view before stays, if it is of the same rows and style.
            let is_alike = self
                .hovered_members()
                .is_some_and(|old| view.map.members().any(|it| it.request.is_like(&old.map.request)));
            self.hovered.take_if(|_| !is_alike);
            let view = view.clone();
            return self.start(post, move || {
                view.symbols.build();
                Message::Indexed
            });
        }
        self.hovered = view.symbols.pick(camera, cursor);
        self.hovered_area =
            self.hovered.is_none().then(|| tooltip::of_area(&view.map.shading_builder(), camera, cursor)).flatten();
        match (self.hovered.clone(), self.hovered_members().cloned()) {
            (None, _) => self.wants_pin = false,
            (Some(_), Some(members)) if self.wants_pin => {
                self.pinned = Some(members);
                self.wants_pin = false;
            }
            (Some(_), Some(_)) => {}
            (Some((map, bubble)), None) => {
                self.start(post, move || Message::Members(Arc::new(Members::of(map, bubble))));
            }
        }
    }

    /// One task runs at a time.
    fn start(&mut self, post: &Post, task: impl FnOnce() -> Message + Send + 'static) {
        if !self.is_waiting {
            self.is_waiting = true;
            worker::spawn(post, || Ok(worker::in_background(task)));
        }
    }

    pub fn hovered_members(&self) -> Option<&Arc<Members>> {
        let identity = |bubble: &Bubble| {
            (bubble.set, bubble.center, bubble.count, bubble.value, bubble.label_row.filter(|_| bubble.count == 1))
        };
        let (map, hovered) = self.hovered.as_ref()?;
        let is_of_layer = |members: &&Arc<Members>| members.map.data().layer_index == map.data().layer_index;
        self.members.as_ref().filter(is_of_layer).filter(|members| identity(&members.bubble) == identity(hovered))
    }
}
