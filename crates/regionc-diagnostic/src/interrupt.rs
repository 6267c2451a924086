//! Stopping work from outside.
//!
//! The threads of one piece of work watch one [`Interrupt`]. Its inner loops pass a [`checkpoint`], which
//! unwinds once that is raised. So drafts of files are removed, and no function needs a way to say so.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// How many are raised. While none is, a checkpoint costs one load.
static RAISED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A signal to stop. Its clones are the same signal.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<Flag>);

#[derive(Debug, Default)]
struct Flag(AtomicBool);

impl Drop for Flag {
    fn drop(&mut self) {
        RAISED.fetch_sub((*self.0.get_mut()).into(), Ordering::Relaxed);
    }
}

impl Interrupt {
    /// Asks the work to stop.
    pub fn raise(&self) {
        RAISED.fetch_add((!self.0.0.swap(true, Ordering::Relaxed)).into(), Ordering::Relaxed);
    }

    /// Whether it has been asked to.
    pub fn is_raised(&self) -> bool {
        self.0.0.load(Ordering::Relaxed)
    }

    /// Makes this thread watch it.
    pub fn watch(&self) {
        WATCHED.set(Some(self.clone()));
    }

    /// The one that this thread watches, or else a new one.
    pub fn watched() -> Self {
        WATCHED.with_borrow(Clone::clone).unwrap_or_default()
    }
}

/// Unwinds, without a message, if this thread's work is to stop.
#[inline]
pub fn checkpoint() {
    #[cold]
    fn look() {
        if Interrupt::watched().is_raised() {
            std::panic::resume_unwind(Box::new("interrupted"));
        }
    }
    if RAISED.load(Ordering::Relaxed) > 0 {
        look();
    }
}
