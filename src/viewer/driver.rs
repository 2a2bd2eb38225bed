//! For tests: an explorer that is driven without a window.

use super::state::request::MapRequest;
use super::state::{Explorer, WindowSize};
use super::work::worker::Message;
use crate::gpu::{Compositor, Gpu, Uploader};
use crate::map::Input;
use crate::settings::Settings;
use crate::spec::Overlap;
use roundel_core::error::Result;
use std::sync::{Arc, mpsc};

pub struct Driver {
    pub explorer: Explorer,
    messages: mpsc::Receiver<Message>,
    pub now: f64,
}

impl Driver {
    /// One unit of the plane is one pixel, with y upward.
    pub fn new(points: &[[f64; 3]], overlap: Overlap) -> Self {
        let column = |index: usize| points.iter().map(|point| point[index]).collect::<Vec<_>>();
        Self::of(Input::points(&column(0), &column(1)).with_numbers("v", &column(2)), overlap)
    }

    pub fn of(input: Input, overlap: Overlap) -> Self {
        let mut settings = Settings { overlap, bare: true, ..Settings::default() };
        [("value", "v"), ("projection", "plane"), ("bbox", "0,0,400,300"), ("max-radius", "30")]
            .iter()
            .for_each(|(name, text)| settings.set(name, text).unwrap());
        Self::on(MapRequest { input, settings }, Compositor::new(&Gpu::null().unwrap()).uploader())
    }

    pub fn on(request: MapRequest, uploader: &Uploader) -> Self {
        let (sender, messages) = mpsc::channel();
        let explorer = Explorer::new(
            request,
            Arc::new(move |message| _ = sender.send(message)),
            uploader.clone(),
            WindowSize { px: [400, 300], ratio: 1.0 },
        );
        let mut driver = Self { explorer, messages, now: 0.0 };
        driver.settle();
        driver
    }

    pub fn settle(&mut self) {
        loop {
            self.now += 1.0;
            self.explorer.update(self.now);
            if self.explorer.loading.is_none() && self.explorer.views.is_idle() && !self.explorer.pointer.is_waiting {
                return;
            }
            self.receive();
        }
    }

    pub fn receive(&mut self) {
        self.explorer.receive(self.messages.recv_timeout(std::time::Duration::from_secs(120)).unwrap());
    }

    pub fn hover(&mut self, px: [f64; 2]) -> Option<(f64, u64)> {
        self.explorer.pointer.cursor = Some(px.into());
        self.settle();
        self.explorer.pointer.hovered.as_ref().map(|(_, bubble)| (bubble.value, bubble.count))
    }

    pub fn change(&mut self, name: &str, text: &str) -> Result<()> {
        let mut settings = self.explorer.request().unwrap().settings.clone();
        settings.set(name, text)?;
        self.explorer.change(settings).map(|()| self.settle())
    }
}
