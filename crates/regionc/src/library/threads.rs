//! The threads that the work runs on.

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

/// `count` threads, or one for each core if that is 0.
pub(super) fn pool(count: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK).build();
    pool.map_err(|cause| {
        Diagnostic::error(format!("cannot start threads: {cause}"))
            .hint("ask for fewer with `--threads`")
    })
}
