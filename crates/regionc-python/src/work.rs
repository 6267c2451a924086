//! Doing long work while other Python threads go on, and Ctrl-C can stop it.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use regionc::{Error, Interrupt};

use crate::findings::exception;

/// How often Python is asked for signals.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Does `work` on so many threads, or on one for each core if that is 0. The interpreter's lock is
/// released meanwhile, and a signal handler that raises an exception stops the work.
pub(crate) fn interruptibly<T: Send>(
    py: Python,
    threads: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let mut result = None;
    supervise(py, threads, Box::new(|| work().map(|value| result = Some(value))))?;
    Ok(result.expect("work that succeeds has stored its result"))
}

type Work<'a> = Box<dyn FnOnce() -> Result<(), Error> + Send + 'a>;

/// This is not generic, so that the code which starts threads is compiled once.
fn supervise(py: Python, threads: usize, work: Work) -> PyResult<()> {
    let interrupt = &Interrupt::new();
    // Nothing is sent. The channel disconnects when the worker ends, even by a panic.
    let (running, finished) = channel::<()>();
    let outcome = py.detach(move || {
        std::thread::scope(|scope| {
            let worker = scope.spawn(move || {
                let _running = running;
                interrupt.allow(threads, work)
            });
            let mut signals = Ok(());
            while signals.is_ok()
                && finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout)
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
