//! Standard output and standard error. Colour follows the terminal and `NO_COLOR`.

use std::io::{ErrorKind, Write};
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use regionc_diagnostic::Diagnostic;

use crate::{Error, Finding, Written, styled};

/// The first failure to write to standard output. Work goes on, so that files are still written.
static FAILURE: OnceLock<std::io::Error> = OnceLock::new();

pub(super) fn out(text: &str) {
    attempt(|| anstream::stdout().lock().write_all(text.as_bytes()));
}

/// Writes much plain text, and stops at the first failure.
pub(super) fn stream(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) {
    let mut buffered = std::io::BufWriter::new(std::io::stdout().lock());
    attempt(|| write(&mut buffered).and_then(|()| buffered.flush()));
}

fn attempt(write: impl FnOnce() -> std::io::Result<()>) {
    if FAILURE.get().is_none()
        && let Err(error) = write()
    {
        FAILURE.get_or_init(|| error);
    }
}

/// Fails if some output was not delivered. A reader that has left, as `head` does, is no failure.
pub(super) fn finish() -> Result<(), Error> {
    match FAILURE.get().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        Some(error) => {
            Err(Diagnostic::error(format!("cannot write to standard output: {error}")).into())
        }
        None => Ok(()),
    }
}

pub(super) fn err(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn findings<'a>(findings: impl Iterator<Item = Finding<'a>>) {
    err(&styled(findings));
}

pub(super) fn written(written: &Written) {
    out(&format!("{written}\n"));
    findings(written.warnings());
}

/// A line on the terminal that says what is being done. It shows nothing elsewhere, and goes when
/// it is dropped.
pub(super) struct Spinner(ProgressBar);

impl Spinner {
    pub(super) fn new() -> Self {
        let bar = ProgressBar::new_spinner();
        if !bar.is_hidden() {
            bar.set_style(
                ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                    .expect("the template is valid"),
            );
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar)
    }

    pub(super) fn say(&self, message: &str) {
        if !self.0.is_hidden() {
            self.0.set_message(message.replace(char::is_control, " "));
        }
    }

    /// Takes the line away while something else is printed.
    pub(super) fn suspend(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
