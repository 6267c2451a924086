//! The threads that commands run on.

use rayon::{ThreadPool, ThreadPoolBuilder};
use regionc_diagnostic::{Diagnostic, Result};

/// Searches recurse once for each atom in a box, which needs more than a thread's usual stack.
const STACK: usize = 32 << 20;

/// `count` threads, or one for each core if that is 0.
pub(super) fn pool(count: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK).build();
    pool.map_err(|cause| {
        Diagnostic::error(format!("cannot start threads: {cause}"))
            .hint("ask for fewer with `--threads`")
    })
}
