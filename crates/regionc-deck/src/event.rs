//! The events that a run reports to its observer.

use regionc_diagnostic::{Diagnostic, Span};

/// Progress, output or a diagnostic from a run.
#[derive(Clone, Debug)]
pub enum Event {
    /// A command starts.
    Step {
        /// Its place among the deck's commands, from 1.
        number: usize,
        /// How many commands there are.
        total: usize,
        /// Its statement.
        span: Span,
    },
    /// What a command such as `quality` prints. It ends with a newline.
    Text(String),
    /// An error or a warning.
    Diagnostic(Diagnostic),
}
