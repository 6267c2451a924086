//! Cancels work from outside, cooperatively.
//!
//! The threads of one piece of work watch one [`Interrupt`]. Its inner loops pass a [`checkpoint`],
//! which unwinds once the interrupt is raised. So destructors remove half-written files, and no
//! function needs an error for being cancelled.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// How many interrupts are raised. While none is, a checkpoint costs one load.
static RAISED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static WATCHED: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A signal to stop. Its clones are the same signal.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<Flag>);

#[derive(Debug, Default)]
struct Flag {
    is_raised: AtomicBool,
}

impl Drop for Flag {
    fn drop(&mut self) {
        RAISED.fetch_sub((*self.is_raised.get_mut()).into(), Ordering::Relaxed);
    }
}

impl Interrupt {
    /// Asks the work to stop.
    pub fn raise(&self) {
        RAISED
            .fetch_add((!self.0.is_raised.swap(true, Ordering::Relaxed)).into(), Ordering::Relaxed);
    }

    /// Whether the work has been asked to stop.
    pub fn is_raised(&self) -> bool {
        self.0.is_raised.load(Ordering::Relaxed)
    }

    /// Makes this thread's checkpoints obey this interrupt.
    pub fn watch(&self) {
        WATCHED.set(Some(self.clone()));
    }

    /// The interrupt that this thread watches, or else a new one.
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
