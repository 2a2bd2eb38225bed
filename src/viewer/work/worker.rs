//! The threads that load and merge, and the messages that all background work sends back.

use super::lasso::LassoSelection;
use super::latest::Requests;
use super::profile::Profile;
use crate::fault;
use crate::gpu::Uploader;
use crate::live::{Members, PreparedView};
use crate::map::{Dataset, Input, Loaded, ViewRequest};
use crate::spec::Spec;
use roundel_core::error::Result;
use roundel_core::place::Selector;
use roundel_core::progress::Progress;
use std::sync::Arc;
use std::time::Instant;

pub enum Message {
    Loaded {
        progress: Arc<Progress>,
        outcome: Result<(Dataset, Loaded)>,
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

/// Opens the input unless it is open, and orders the rows that the spec uses. Cancel the progress to stop it.
pub fn load(post: &Post, input: Input, open: Option<Dataset>, spec: Spec) -> Arc<Progress> {
    let progress = Arc::new(Progress::default());
    let handle = progress.clone();
    spawn(post, move || {
        let outcome = fault::caught(|| in_background(|| read(&input, open, &spec, &progress)));
        Ok(Message::Loaded { outcome, progress })
    });
    handle
}

fn read(input: &Input, open: Option<Dataset>, spec: &Spec, progress: &Progress) -> Result<(Dataset, Loaded)> {
    let dataset = match open {
        Some(dataset) => dataset,
        None => Dataset::open(input, spec, progress)?,
    };
    let loaded = dataset.loaded(spec, progress)?;
    Ok((dataset, loaded))
}

/// Prepares views one at a time, and uploads them. A new request cancels the one before.
pub fn prepare_views(post: Post, uploader: Uploader) -> Requests<ViewRequest> {
    let mut selector = Selector::default();
    Requests::serve(move |ticket, request| {
        let start = Instant::now();
        let prepare = || PreparedView::new(request, &mut selector, &uploader, &|| ticket.is_stale());
        match fault::caught(|| Ok(in_background(prepare))) {
            Ok(Some(view)) => {
                let merge_ms = start.elapsed().as_secs_f64() * 1000.0;
                post(Message::PreparedView { ticket: ticket.number, view: Arc::new(view), merge_ms });
            }
            Ok(None) => {}
            Err(fault) => post(Message::Notice(Err(fault))),
        }
    })
}
