//! Doing long work while other Python threads go on, and Ctrl-C can stop it.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use regionc::{Error, Interrupt};

use crate::findings::exception;

/// How often Python is asked for signals.
const PATIENCE: Duration = Duration::from_millis(50);

/// Does `work` on so many threads, or on one for each core if that is 0.
pub(crate) fn perform<T: Send>(
    py: Python,
    threads: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (interrupt, (done, waiting)) = (&Interrupt::new(), channel::<()>());
    let outcome = py.detach(move || {
        std::thread::scope(|scope| {
            let worker = scope.spawn(move || (interrupt.allow(threads, work), done).0);
            let mut signals = Ok(());
            while signals.is_ok()
                && waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout)
            {
                signals =
                    Python::attach(|py| py.check_signals()).inspect_err(|_| interrupt.raise());
            }
            let outcome = worker.join().unwrap_or_else(|bug| std::panic::resume_unwind(bug));
            signals.map(|()| outcome)
        })
    })?;
    let outcome = outcome.and_then(Option::transpose).map_err(|error| exception(py, &error))?;
    outcome.ok_or_else(|| PyKeyboardInterrupt::new_err(()))
}
