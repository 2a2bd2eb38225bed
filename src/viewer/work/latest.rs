//! A queue whose reader wants only the newest request, and can tell when another has come.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};

pub struct Requests<T> {
    sender: mpsc::Sender<(Ticket, T)>,
    latest: Arc<AtomicU64>,
}

/// One request's place in its queue.
pub struct Ticket {
    pub number: u64,
    latest: Arc<AtomicU64>,
}

impl Ticket {
    pub fn is_stale(&self) -> bool {
        self.latest.load(Relaxed) != self.number
    }
}

impl<T: Send + 'static> Requests<T> {
    /// Starts a thread that handles each request which is still the newest when its turn comes.
    pub fn serve(mut handle: impl FnMut(&Ticket, T) + Send + 'static) -> Self {
        let (sender, queue) = mpsc::channel::<(Ticket, T)>();
        std::thread::spawn(move || {
            for (ticket, request) in queue {
                if !ticket.is_stale() {
                    handle(&ticket, request);
                }
            }
        });
        Self { sender, latest: Arc::default() }
    }

    /// Makes all earlier requests stale, and gives this one's number.
    pub fn send(&self, request: T) -> u64 {
        let number = self.latest.fetch_add(1, Relaxed) + 1;
        self.sender.send((Ticket { number, latest: self.latest.clone() }, request)).ok();
        number
    }
}
