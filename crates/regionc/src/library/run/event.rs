//! The events that a run sends to its observer.

use crate::Finding;

/// Progress, output or findings, which a run reports as it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// What is being done now.
    Stage(&'a str),
    /// What a command such as `quality` prints. It ends with a newline.
    Text(&'a str),
    /// Warnings, and the errors that the run goes on past.
    Findings(&'a [Finding<'a>]),
}
