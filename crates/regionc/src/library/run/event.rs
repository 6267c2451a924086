//! What a run has to tell.

use crate::Finding;

/// What a run has to tell as it goes.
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
