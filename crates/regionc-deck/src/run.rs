//! Running a whole deck, as LaGriT would.

use regionc_csg::{Csg, Settings};
use regionc_diagnostic::{Diagnostic, MAX_ERRORS, Rule};
use rustc_hash::FxHashSet;

use crate::args::is_any;
use crate::commands::files::read;
use crate::commands::sheets::stack;
use crate::session::Session;
use crate::table::look_up;
use crate::{Event, Script};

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
    let mut visited = FxHashSet::default();
    let mut faults = Vec::new();
    let mut errors = 0;
    for statement in script.statements.iter().filter(|statement| visited.insert(statement.span())) {
        match look_up(statement) {
            Ok((command, _)) if command.action.is_some() => {}
            Ok((_, title)) => {
                let message = format!("regionc does not have `{title}`");
                faults.push(Diagnostic::finding(Rule::Incomplete, message).at(statement.span()));
            }
            Err(_) if errors == MAX_ERRORS => {
                faults.push(Diagnostic::too_many_errors(statement.span()));
                break;
            }
            Err(error) => {
                faults.push(error);
                errors += 1;
            }
        }
    }
    faults
}

/// An error for the first file that the deck reads, does not write before, and that is not there.
pub fn missing_input(script: &Script) -> Option<Diagnostic> {
    let mut written = Vec::new();
    script.statements.iter().find_map(|statement| {
        let fields = &statement.fields;
        if is_any(&fields[0], &["dump", "pset", "eltset"]) {
            written.extend(
                fields[1..].iter().map(|field| &*field.text).filter(|root| !root.is_empty()),
            );
        }
        let read = fields[0].is("read").then(|| read::file_field(statement)).flatten();
        let is_stack = fields[0].is("stack") && fields.get(1).is_some_and(|word| word.is("layers"));
        let files = read.into_iter().chain(stack::files(statement).filter(|_| is_stack));
        let mut files =
            files.filter(|file| !written.iter().any(|root| file.text.starts_with(root)));
        files.find_map(|file| script.locate(file).err())
    })
}

/// Runs every command that regionc has, and returns how many failed, or the failure that stopped it.
/// The sheets of the `known` geometries are used again where the deck makes the same ones.
pub fn run(
    script: &Script,
    settings: Settings,
    known: &[Csg],
    on_failure: OnFailure,
    denies_no_effect: bool,
    observer: &mut dyn FnMut(Event),
) -> Result<usize, Diagnostic> {
    let mut session = Session::new(script, settings, known, observer);
    session.denies_no_effect = denies_no_effect;
    let mut failures = 0;
    for (number, statement) in (1..).zip(&script.statements) {
        regionc_diagnostic::checkpoint();
        let Ok((command, _)) = look_up(statement) else { continue };
        let Some(action) = command.action else { continue };
        session.emit(Event::Step {
            number,
            total: script.statements.len(),
            span: statement.span(),
        });
        if let Err(error) = session.perform(action, command.args(statement)) {
            let error = error.or_at(statement.span());
            if on_failure == OnFailure::Stop {
                return Err(error);
            }
            session.warn(error);
            failures += 1;
        }
    }
    Ok(failures)
}
