//! The threads that the work runs on.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use rayon::{ThreadPool, ThreadPoolBuilder};
use regionc_diagnostic::{Diagnostic, Result};

use crate::Error;

/// Searches recurse once for each atom in a box, which needs more than a thread's usual stack.
const STACK: usize = 32 << 20;

/// Does `work` on `count` threads, or on one for each core if that is 0. They have the large stacks
/// that the hardest proofs need. Outside it, regionc works on the current `rayon` pool.
pub fn with_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    Ok(pool(count)?.install(work))
}

/// A way to stop long work from another thread. Its clones are the same signal.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(regionc_diagnostic::Interrupt);

impl Interrupt {
    /// A signal that has not been raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop, which it does by unwinding. A file that is half written is not left behind.
    pub fn raise(&self) {
        self.0.raise();
    }

    /// Like [`with_threads`], but gives `None` if the work was stopped.
    pub fn allow<T: Send>(
        &self,
        count: usize,
        work: impl FnOnce() -> T + Send,
    ) -> Result<Option<T>, Error> {
        let pool = pool_watching(count, self.0.clone())?;
        match catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            Err(bug) if !self.0.is_raised() => resume_unwind(bug),
            outcome => Ok(outcome.ok()),
        }
    }
}

/// A pool of `count` threads, or one for each core if that is 0. They heed the same interrupt as the
/// calling thread.
pub(super) fn pool(count: usize) -> Result<ThreadPool> {
    pool_watching(count, regionc_diagnostic::Interrupt::watched())
}

fn pool_watching(count: usize, interrupt: regionc_diagnostic::Interrupt) -> Result<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK);
    let pool = builder.start_handler(move |_| interrupt.watch()).build();
    pool.map_err(|cause| {
        Diagnostic::error(format!("cannot start threads: {cause}"))
            .hint("ask for fewer with `--threads`")
    })
}
