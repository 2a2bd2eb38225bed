//! The tiles of one source in one projection: loaded a few at a time, and kept while there is room.

use super::attribution::credit;
use super::contents::LoadedTiles;
use super::cover::{Cover, MAX_TILES, RASTER_SIDE_PX, covers, suited_zoom};
use super::id::TileId;
use super::open::Address;
use super::provider::{Description, Provider};
use super::tile::Tile;
use roundel_core::error::{Error, Result};
use roundel_core::geo::Projector;
use roundel_core::ground::{TileRequest, TileView};
use roundel_core::option::{BASEMAP, BBOX};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};

/// How many tiles are loaded at once, and so how many connections a server sees.
const CONNECTIONS: usize = 4;
const KEPT_BYTES: usize = 192 << 20;

pub struct TileStore {
    address: Address,
    projector: Projector,
    state: Mutex<State>,
}

/// A tile, and whether it is asked for with twice the pixels.
type Wanted = (TileId, bool);

fn wants_dense_tiles(request: TileRequest, description: &Description) -> bool {
    description.offers_dense_tiles && request.ratio > 1.0
}

#[derive(Default)]
struct State {
    /// With its description, as its tiles have borne it out.
    opened: Option<(Arc<dyn Provider>, Description)>,
    /// Each with the time of its last use.
    tiles: FxHashMap<Wanted, (Arc<Tile>, u64)>,
    clock: u64,
    arrivals: u64,
}

impl State {
    fn get(&mut self, id: Wanted) -> Option<Arc<Tile>> {
        self.clock += 1;
        let (tile, used) = self.tiles.get_mut(&id)?;
        *used = self.clock;
        Some(tile.clone())
    }

    /// Drops the tiles that have gone unused the longest, but none that a view holds.
    fn keep(&mut self, id: Wanted, tile: Arc<Tile>) {
        self.tiles.insert(id, (tile, self.clock));
        self.arrivals += 1;
        while self.tiles.values().map(|(tile, _)| tile.bytes()).sum::<usize>() > KEPT_BYTES {
            let spare = self.tiles.iter().filter(|(_, (tile, _))| Arc::strong_count(tile) == 1);
            let Some((&oldest, _)) = spare.min_by_key(|(_, (_, used))| *used) else { return };
            self.tiles.remove(&oldest);
        }
    }
}

impl TileStore {
    /// A file is opened at once. A server is not asked until a picture needs it.
    pub fn new(address: Address, projector: Projector) -> Result<Self> {
        let store = Self { address, projector, state: Mutex::default() };
        if !matches!(store.address, Address::Url(_)) {
            store.opened().map_err(|error| store.named(error))?;
        }
        Ok(store)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }

    fn named(&self, error: Error) -> Error {
        error.at(format!("{BASEMAP} {}", self.address.name()))
    }

    fn opened(&self) -> Result<(Arc<dyn Provider>, Description)> {
        if let Some(opened) = self.state().opened.clone() {
            return Ok(opened);
        }
        let provider: Arc<dyn Provider> = self.address.open()?.into();
        let description = provider.description().clone();
        Ok(self.state().opened.get_or_insert((provider, description)).clone())
    }

    /// Waits for every tile of the view, and fails if one does.
    pub fn load(&self, request: TileRequest) -> Result<TileView> {
        let _held = self.fetch(request, 0, &|| true)?;
        Ok(self.view(request))
    }

    /// Loads the tiles of a view, or those that are some levels coarser. `goes_on` is called after each that is new,
    /// and can stop the rest. The tiles stay in the store while the result is held.
    pub fn fetch(
        &self,
        request: TileRequest,
        coarser: u8,
        goes_on: &(dyn Fn() -> bool + Sync),
    ) -> Result<impl Sized + use<>> {
        let _span = tracing::info_span!("fetch tiles").entered();
        let fetch = || {
            let (provider, description) = self.opened()?;
            let wanted = covers(request, &self.projector, &description, coarser).ok_or_else(|| {
                let zoom = description.min_zoom;
                Error::data(format!(
                    "its tiles begin at zoom {zoom}, and this view would take over {MAX_TILES}; go closer with {BBOX}"
                ))
            })?;
            let is_dense = wants_dense_tiles(request, &description);
            let tiles = self.load_all(&*provider, wanted.iter().map(|cover| (cover.tile, is_dense)).collect(), goes_on);
            let mut state = self.state();
            if provider.has_changed() {
                (state.opened, state.tiles) = Default::default();
            }
            // Its tiles may prove to be of another size, so that others suit the view.
            let size = |description: &Description| {
                (description.is_raster, description.raster_side_px.filter(|side| *side as f64 > RASTER_SIDE_PX))
            };
            Ok((tiles, state.opened.as_ref().is_some_and(|(_, now)| size(now) == size(&description))))
        };
        let tiles = fetch().and_then(|(tiles, is_settled)| if is_settled { tiles } else { fetch()?.0 });
        let tiles = tiles.map_err(|error: Error| self.named(error))?;
        let mut layers = tiles
            .iter()
            .filter_map(|tile| if let Tile::Vector(vector) = &**tile { Some(&vector.foreign_layers) } else { None });
        if let Some(Some(foreign)) = layers.next().filter(|_| layers.all(Option::is_some)) {
            let message = format!(
                "its layers, {foreign}, are not of the Protomaps, OpenMapTiles or Shortbread schema; use tiles of one of those"
            );
            return Err(self.named(Error::data(message)));
        }
        Ok(tiles)
    }

    fn load_all(
        &self,
        provider: &dyn Provider,
        ids: BTreeSet<Wanted>,
        goes_on: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Arc<Tile>>> {
        let (queue, is_stopped) = (Mutex::new(ids.into_iter()), AtomicBool::new(false));
        let next = || queue.lock().expect("no holder panics").next().filter(|_| !is_stopped.load(Relaxed));
        let one = |id: Wanted| {
            if let Some(known) = self.state().get(id) {
                return Ok(known);
            }
            let loaded = self.load_one(provider, id).map_err(|error| error.at(id.0));
            is_stopped.fetch_or(loaded.is_err() || !goes_on(), Relaxed);
            loaded
        };
        // Threads of its own, since they may wait long on the network.
        let lists: Vec<Result<Vec<Arc<Tile>>>> = std::thread::scope(|scope| {
            let threads = [(); CONNECTIONS].map(|()| scope.spawn(|| std::iter::from_fn(next).map(one).collect()));
            let failed = |_| Err(Error::data("a tile is damaged"));
            threads.into_iter().map(|thread| thread.join().unwrap_or_else(failed)).collect()
        });
        Ok(lists.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    fn load_one(&self, provider: &dyn Provider, (id, is_dense): Wanted) -> Result<Arc<Tile>> {
        let bytes = if is_dense { provider.dense_tile(id) } else { provider.tile(id) }?;
        let tile = Arc::new(Tile::decode(&bytes, id, &self.projector).inspect_err(|_| provider.forget(id))?);
        let mut state = self.state();
        match (&*tile, &mut state.opened) {
            (Tile::Raster(picture), Some((_, description))) => {
                description.is_raster = true;
                description.raster_side_px.get_or_insert(picture.side >> u8::from(is_dense || description.is_dense));
            }
            (Tile::Vector(vector), Some((_, description))) => {
                description.is_raster = false;
                description.is_of_open_map_tiles |= vector.is_of_open_map_tiles;
            }
            _ => {}
        }
        state.keep((id, is_dense), tile.clone());
        Ok(tile)
    }

    /// What is at hand, without waiting. A coarser tile stands in for one that is not.
    pub fn view(&self, request: TileRequest) -> TileView {
        let mut state = self.state();
        let description = state.opened.as_ref().map(|(_, description)| description.clone());
        let wanted = description.as_ref().and_then(|description| covers(request, &self.projector, description, 0));
        let is_dense = description.as_ref().is_some_and(|description| wants_dense_tiles(request, description));
        let found = |cover: &Cover| {
            Some((cover.square, cover.tile.lineage().find_map(|id| Some((id, state.get((id, is_dense))?)))?))
        };
        let tiles: BTreeMap<_, _> = wanted.iter().flatten().filter_map(found).collect();
        let is_loaded = |cover: &Cover| tiles.get(&cover.square).is_some_and(|(id, _)| *id == cover.tile);
        let is_complete = wanted.is_some_and(|wanted| wanted.iter().all(is_loaded));
        TileView {
            request,
            zoom: suited_zoom(request, &self.projector),
            is_complete,
            is_blank: is_complete && tiles.values().all(|(_, tile)| matches!(**tile, Tile::Absent)),
            is_raster: description.as_ref().is_some_and(|description| description.is_raster),
            credit: description.map(|description| credit(&description, &self.address)),
            arrivals: state.arrivals,
            contents: Box::new(LoadedTiles { projector: self.projector.clone(), tiles }),
        }
    }

    /// Whether the view lacks tiles, and some have arrived since it was taken.
    pub fn has_more_for(&self, view: &TileView) -> bool {
        let state = self.state();
        !view.is_complete && (state.arrivals != view.arrivals || state.opened.is_some() != view.credit.is_some())
    }
}
