//! Fetches the base map's tiles for the view that is shown, on a thread of its own.

use super::latest::Requests;
use super::worker::{Message, Post};
use crate::live::PreparedView;
use roundel_core::ground::{TileRequest, TileView};
use roundel_io::basemap::BasemapSource;
use std::sync::{Arc, Weak};

/// A few tiles this many levels up are fetched first, to stand in for the rest.
const COARSER_LEVELS: u8 = 3;

pub struct TileLoader {
    requests: Requests<(Arc<BasemapSource>, TileRequest)>,
    /// What was last asked for. If it failed, it is not asked for again until the view changes.
    asked: Option<(Weak<BasemapSource>, TileRequest)>,
}

impl TileLoader {
    pub fn new(post: Post) -> Self {
        let mut has_failed = false;
        let requests = Requests::serve(move |ticket, (source, request): (Arc<BasemapSource>, TileRequest)| {
            let Some(store) = source.tiles() else { return };
            let goes_on = || {
                post(Message::Tiles);
                !ticket.is_stale()
            };
            // A stand-in that fails is no loss, and the tiles themselves will tell of any fault.
            let _coarse = store.fetch(request, COARSER_LEVELS, &goes_on);
            let failure = store.fetch(request, 0, &goes_on).err();
            post(Message::Tiles);
            // One notice is enough while the network is down.
            let had_failed = std::mem::replace(&mut has_failed, failure.is_some());
            if let Some(error) = failure.filter(|_| !had_failed) {
                post(Message::Notice(Err(error)));
            }
        });
        Self { requests, asked: None }
    }

    /// Asks for the tiles that the view lacks. A new request stops the one before.
    pub fn complete(&mut self, view: &PreparedView) {
        let Some(basemap) = view.map.data().basemap() else { return };
        let Some(request) = tiles_of(view).filter(|tiles| !tiles.is_complete).map(|tiles| tiles.request) else {
            self.asked = None;
            return;
        };
        let source = Arc::downgrade(basemap);
        if !self.asked.as_ref().is_some_and(|(known, asked)| known.ptr_eq(&source) && *asked == request) {
            self.requests.send((basemap.clone(), request));
            self.asked = Some((source, request));
        }
    }
}

fn tiles_of(view: &PreparedView) -> Option<&TileView> {
    view.draw_data.scene.basemap.as_ref()?.tiles.as_deref()
}

/// Whether tiles have arrived that the view could show.
pub fn has_more_for(view: &PreparedView) -> bool {
    view.map.tile_store().zip(tiles_of(view)).is_some_and(|(store, tiles)| store.has_more_for(tiles))
}
