//! How the explorer plays time, and follows its window and brushes.

use super::brushes;
use super::explorer::Explorer;
use super::open::Open;
use roundel_core::select::Window;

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
        let Some(open) = self.open.as_ref().filter(|open| self.is_shown(open)) else { return };
        if let Some(due) = self.next_step_at.filter(|due| *due <= now) {
            let seconds = open.data.timeline().map(|timeline| 1.0 / timeline.fps(open.request.settings.fps));
            self.next_step_at = seconds.map(|seconds| (due + seconds).max(now));
            open.shifted_window(1).or(open.first_window()).into_iter().for_each(|window| self.set_window(window));
        }
        if let Some(open) = self.open.as_mut().filter(|open| open.asked != open.selection) {
            open.selection = open.asked.clone();
            self.pointer.forget_rows();
        }
    }

    /// How long it is until something must be done, if nothing else happens. A view that arrives is something.
    pub fn seconds_to_wait(&self, now: f64) -> Option<f64> {
        let open = self.open.as_ref().filter(|open| self.is_shown(open))?;
        let due = if open.asked != open.selection { Some(now) } else { self.next_step_at };
        due.map(|due| (due - now).max(0.0))
    }

    fn is_shown(&self, open: &Open) -> bool {
        self.views.shown.as_ref().is_some_and(|shown| shown.map.request.is_like(&open.view()))
    }
}
