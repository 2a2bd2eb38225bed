//! Fetches the base map's tiles for the view that is shown, on a thread of its own.

use super::worker::{Message, Post};
use crate::basemap::BasemapSource;
use crate::live::PreparedView;
use crate::tiles::TileRequest;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak, mpsc};

/// A few tiles this many levels up are fetched first, to stand in for the rest.
const COARSER_LEVELS: u8 = 3;

pub struct TileLoader {
    requests: mpsc::Sender<(u64, Arc<BasemapSource>, TileRequest)>,
    latest: Arc<AtomicU64>,
    /// What was last asked for. If it failed, it is not asked for again until the view changes.
    asked: Option<(Weak<BasemapSource>, TileRequest)>,
}

impl TileLoader {
    pub fn new(post: Post) -> Self {
        let ((requests, queue), latest) =
            (mpsc::channel::<(u64, Arc<BasemapSource>, TileRequest)>(), Arc::new(AtomicU64::new(0)));
        let wanted = latest.clone();
        std::thread::spawn(move || {
            let mut last_failure = None;
            for (ticket, source, request) in queue.iter().filter(|(ticket, ..)| *ticket == wanted.load(Relaxed)) {
                let Some(store) = source.tiles() else { continue };
                let goes_on = || {
                    post(Message::Tiles);
                    wanted.load(Relaxed) == ticket
                };
                // A stand-in that fails is no loss, and the tiles themselves will tell of any fault.
                let _coarse = store.fetch(request, COARSER_LEVELS, &goes_on);
                let failure = store.fetch(request, 0, &goes_on).err();
                post(Message::Tiles);
                // One notice is enough while the network is down.
                if let Some(error) = failure.clone().filter(|_| last_failure.is_none()) {
                    post(Message::Notice(Err(error)));
                }
                last_failure = failure;
            }
        });
        Self { requests, latest, asked: None }
    }

    /// Asks for the tiles that the view lacks. A new request stops the one before.
    pub fn complete(&mut self, view: &PreparedView) {
        let Some(basemap) = &view.draw_data.scene.basemap else { return };
        let Some(request) = basemap.tiles.as_ref().filter(|tiles| !tiles.is_complete).map(|tiles| tiles.request) else {
            self.asked = None;
            return;
        };
        let source = Arc::downgrade(&basemap.source);
        if !self.asked.as_ref().is_some_and(|(known, asked)| known.ptr_eq(&source) && *asked == request) {
            self.requests.send((self.latest.fetch_add(1, Relaxed) + 1, basemap.source.clone(), request)).ok();
            self.asked = Some((source, request));
        }
    }
}

/// Whether tiles have arrived that the view could show.
pub fn has_more_for(view: &PreparedView) -> bool {
    let Some(basemap) = &view.draw_data.scene.basemap else { return false };
    basemap.source.tiles().zip(basemap.tiles.as_ref()).is_some_and(|(store, tiles)| store.has_more_for(tiles))
}
