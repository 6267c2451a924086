//! Running a whole deck, as LaGriT would.

use regionc_csg::Settings;
use regionc_diagnostic::{Diagnostic, Rule, Span};

use crate::Script;
use crate::session::Session;
use crate::table::look_up;

/// What a run has to tell.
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

/// What to do when a command fails or is lacking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnFailure {
    /// End the run.
    Stop,
    /// Report it, and go on with the next.
    KeepGoing,
}

/// An error for each statement whose command does not exist, and a warning under
/// [`Rule::Incomplete`] for each that LaGriT has and regionc does not.
pub fn lacking_commands(script: &Script) -> Vec<Diagnostic> {
    let mut seen = rustc_hash::FxHashSet::default();
    let statements = script.statements.iter().filter(|statement| seen.insert(statement.span()));
    let fault = |statement| match look_up(statement) {
        Ok((command, _)) if command.action.is_some() => None,
        Ok((_, title)) => Some(
            Diagnostic::finding(Rule::Incomplete, format!("regionc does not have `{title}`"))
                .at(statement.span()),
        ),
        Err(error) => Some(error),
    };
    statements.filter_map(fault).collect()
}

/// Runs every command that regionc has, and returns how many failed.
pub fn run(
    script: &Script,
    settings: Settings,
    on_failure: OnFailure,
    observer: &mut dyn FnMut(Event),
) -> usize {
    let mut session = Session::new(script, settings, observer);
    let mut failures = 0;
    for (number, statement) in (1..).zip(&script.statements) {
        let Ok((command @ crate::table::Command { action: Some(action), .. }, _)) =
            look_up(statement)
        else {
            continue;
        };
        session.tell(Event::Step {
            number,
            total: script.statements.len(),
            span: statement.span(),
        });
        if let Err(error) = session.perform(action, command.args(statement)) {
            session.warn(error.or_at(statement.span()));
            failures += 1;
            if on_failure == OnFailure::Stop {
                break;
            }
        }
    }
    failures
}
