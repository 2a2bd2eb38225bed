//! How the explorer plays time, and follows its window and brushes.

use super::brushes;
use super::explorer::Explorer;
use super::open::Open;
use crate::select::Window;
use crate::settings::Settings;
use std::sync::Arc;

impl Explorer {
    /// Opens the histogram of the next column that has none.
    pub fn add_histogram(&mut self) {
        let Some(open) = &self.open else { return };
        match brushes::spare_columns(&open.request.settings, &open.data).first() {
            Some(name) => self.edit(|settings, _| settings.brush.push(format!("{name}=.."))),
            None => self.notices.push(Ok("there is no other column of numbers or times".to_owned())),
        }
    }

    pub fn set_window(&mut self, window: Window) {
        self.edit(|settings, data| settings.window = data.timeline().map(|timeline| timeline.window_text(window)));
    }

    /// Stops any playing.
    pub fn step(&mut self, steps: isize) {
        self.next_step_at = None;
        self.open
            .as_ref()
            .and_then(|open| open.shifted_window(steps))
            .into_iter()
            .for_each(|window| self.set_window(window));
    }

    pub fn is_playing(&self) -> bool {
        self.next_step_at.is_some()
    }

    pub fn toggle_play(&mut self, now: f64) {
        let has_time = self.open.as_ref().is_some_and(|open| open.data.timeline().is_some());
        self.next_step_at = (has_time && !self.is_playing()).then_some(now);
    }

    /// Plays on, and takes up the window and the brushes that were last asked for. No step is left out.
    pub fn follow_selection(&mut self, now: f64) {
        let is_shown =
            |open: &&Open| self.views.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(&shown.map.style, &open.style));
        let Some(open) = self.open.as_ref().filter(is_shown) else { return };
        if let Some(due) = self.next_step_at.filter(|due| *due <= now) {
            let seconds = open.data.timeline().map(|timeline| 1.0 / timeline.fps(open.request.settings.fps));
            self.next_step_at = seconds.map(|seconds| (due + seconds).max(now));
            open.shifted_window(1).or(open.first_window()).into_iter().for_each(|window| self.set_window(window));
        }
        let is_behind = |asked: &Settings, shown: &Settings| asked.window != shown.window || asked.brush != shown.brush;
        if let Some(open) = self.open.as_mut().filter(|open| is_behind(&open.request.settings, &open.style.settings))
            && let Ok(style) = open.style.with_selection_of(&open.request.settings, &open.data.summary)
        {
            open.style = Arc::new(style);
            self.pointer.forget_rows();
        }
    }

    /// How long it is until something must be done, if nothing else happens. A view that arrives is something.
    pub fn seconds_to_wait(&self, now: f64) -> Option<f64> {
        let (open, shown) = self.open.as_ref().zip(self.views.shown.as_ref())?;
        let is_behind = open.selection() != open.style.selection;
        let due = if is_behind { Some(now) } else { self.next_step_at };
        due.filter(|_| Arc::ptr_eq(&shown.map.style, &open.style)).map(|due| (due - now).max(0.0))
    }
}
