//! The threads that load and merge, and the messages that all background work sends back.

use super::lasso::LassoSelection;
use super::profile::Profile;
use crate::error::Result;
use crate::fault;
use crate::gpu::Uploader;
use crate::live::{Members, PreparedView};
use crate::map::{Dataset, Input, Loading, MapData};
use crate::place::{Selector, ViewRequest};
use crate::progress::Progress;
use crate::settings::Settings;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak, mpsc};
use std::time::Instant;

pub enum Message {
    Loaded {
        progress: Arc<Progress>,
        data: Result<(Dataset, Arc<MapData>)>,
    },
    PreparedView {
        ticket: u64,
        view: Arc<PreparedView>,
        merge_ms: f64,
    },
    /// A view's symbols can now be searched.
    Indexed,
    /// More of the base map has arrived.
    Tiles,
    Members(Arc<Members>),
    LassoSelection(Arc<LassoSelection>),
    Profile(Profile),
    /// Something finished or failed, and the user should hear of it.
    Notice(Result<String>),
}

/// Delivers a message to the UI thread.
pub type Post = Arc<dyn Fn(Message) + Send + Sync>;

/// Runs the work on a thread of its own, and posts its message or its error.
pub fn spawn(post: &Post, work: impl FnOnce() -> Result<Message> + Send + 'static) {
    let post = post.clone();
    std::thread::spawn(move || post(fault::caught(work).unwrap_or_else(|error| Message::Notice(Err(error)))));
}

/// Slow work has cores of its own to queue on, so that the UI thread's lettering never waits behind it.
pub fn in_background<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: std::sync::LazyLock<Option<rayon::ThreadPool>> =
        std::sync::LazyLock::new(|| rayon::ThreadPoolBuilder::new().build().ok());
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Opens the input unless it is open, and orders the rows that the settings use. Cancel the progress to stop it.
pub fn load(post: &Post, input: Input, open: Option<Dataset>, settings: Settings) -> Arc<Progress> {
    let progress = Arc::new(Progress::default());
    let shared = progress.clone();
    spawn(post, move || {
        let read = || {
            let dataset = open.map_or_else(|| Dataset::open(&input, &settings, Loading::Whole, &shared), Ok)?;
            dataset.data(&settings, &shared).map(|data| (dataset, data))
        };
        Ok(Message::Loaded { data: fault::caught(|| in_background(read)), progress: shared })
    });
    progress
}

/// Prepares views one at a time, and uploads them. A new request cancels the one before.
pub struct Worker {
    requests: mpsc::Sender<(u64, ViewRequest)>,
    latest: Arc<AtomicU64>,
}

impl Worker {
    pub fn new(post: Post, uploader: Uploader) -> Self {
        let ((requests, queue), latest) = (mpsc::channel::<(u64, ViewRequest)>(), Arc::new(AtomicU64::new(0)));
        let wanted = latest.clone();
        std::thread::spawn(move || {
            let (mut selector, mut symbolized) = (Selector::default(), Weak::new());
            for (ticket, request) in queue.iter().filter(|(ticket, _)| *ticket == wanted.load(Relaxed)) {
                if !std::mem::replace(&mut symbolized, Arc::downgrade(&request.data)).ptr_eq(&symbolized) {
                    selector = Selector::default();
                }
                let (start, is_stale) = (Instant::now(), || wanted.load(Relaxed) != ticket);
                match fault::caught(|| {
                    Ok(in_background(|| PreparedView::new(request, &mut selector, &uploader, &is_stale)))
                }) {
                    Ok(Some(view)) => post(Message::PreparedView {
                        ticket,
                        view: Arc::new(view),
                        merge_ms: start.elapsed().as_secs_f64() * 1000.0,
                    }),
                    Ok(None) => {}
                    Err(fault) => post(Message::Notice(Err(fault))),
                }
            }
        });
        Self { requests, latest }
    }

    /// Gives the ticket that the view will come with.
    pub fn request(&self, request: ViewRequest) -> u64 {
        let ticket = self.latest.fetch_add(1, Relaxed) + 1;
        self.requests.send((ticket, request)).ok();
        ticket
    }
}
