//! Running a whole deck, as LaGriT would.

mod event;
mod reporter;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use regionc_deck::{OnFailure, Script};
use regionc_diagnostic::{Diagnostic, Rule, Severity, SourceFile, Sources, counted};

pub use self::event::Event;
use self::reporter::{Reporter, send_findings};
use super::language::Language;
use super::threads;
use crate::{Deck, Error, Options};

/// Choices about a run. By default it warns of faults in the geometry, and stops at a failure.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunOptions {
    strict: bool,
    keep_going: bool,
}

impl RunOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to stop before any work unless the rules are proved.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Whether to go on past commands that fail or that regionc lacks.
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }
}

impl Options {
    /// Runs a deck as LaGriT would, and writes the files that it names. Returns how many errors it
    /// went on past, which is 0 without [`keep_going`](RunOptions::keep_going).
    pub fn run(
        &self,
        path: impl AsRef<Path>,
        run: RunOptions,
        mut observer: impl FnMut(Event),
    ) -> Result<usize, Error> {
        self.validate()?;
        let path = path.as_ref();
        let policy = self.policy()?;
        let file = SourceFile::read(path)?;
        if Language::of(&file) != Language::Deck {
            return Err(Diagnostic::error(format!("`{}` has no commands to run", path.display()))
                .hint("use `mesh`, `label` or `mask`")
                .into());
        }
        let mut sources = Sources::default();
        let mut faults = Vec::new();
        let script = Script::expand(sources.add(file), &self.defines, &mut sources, &mut faults);
        let sources = Arc::new(sources);
        faults.extend(regionc_deck::lacking_commands(&script));
        faults.retain(|fault| fault.rule != Some(Rule::LongLine) || !policy.allows(fault));
        faults.sort_by_key(Diagnostic::span);
        if !run.keep_going {
            check_runnable(&mut faults, &sources)?;
            if let Some(missing) = regionc_deck::missing_input(&script) {
                return Err(Error::within(&sources)(missing));
            }
        }
        send_findings(&faults, &sources, &mut observer);
        let input_errors = faults.iter().filter(|fault| fault.is_bad_input()).count();

        observer(Event::Stage("checking"));
        // A deck whose geometry cannot be read fails below, at the command that is at fault.
        let loaded = regionc_deck::load(&script, self.settings);
        let deck = match Deck::new(path.into(), loaded, sources.clone(), self) {
            Err(error) if run.strict || self.geometry.is_some() => return Err(error),
            read => read.ok(),
        };
        let prove = || deck.as_ref().map(Deck::check);
        let geometries = deck.as_ref().map_or(&[][..], |deck| &deck.loaded.geometries);
        std::thread::scope(|scope| {
            let mut reporter = Reporter {
                observer: &mut observer,
                sources: &sources,
                policy: &policy,
                proof: None,
                reported: HashSet::new(),
            };
            if !run.strict && rayon::current_num_threads() > 1 {
                // The proof gets a separate pool, since a thread of the deck's may have to wait for it.
                let pool = threads::pool(rayon::current_num_threads())?;
                reporter.proof = Some(scope.spawn(move || pool.install(prove)?.ok()));
            } else if !run.strict {
                if let Some(Ok(report)) = prove() {
                    reporter.warn_of(report);
                }
            } else if let Some(report) = prove().transpose()? {
                reporter.warn_of(report.proved()?);
            }
            let on_failure = if run.keep_going { OnFailure::KeepGoing } else { OnFailure::Stop };
            let failures = regionc_deck::run(
                &script,
                self.settings,
                geometries,
                on_failure,
                policy.denied.contains(&Rule::NoEffect),
                &mut |event| reporter.forward(event),
            );
            reporter.await_proof();
            let failed = |failure| Error { verdict: None, ..Error::within(&sources)(failure) };
            Ok(input_errors + failures.map_err(failed)?)
        })
    }
}

/// Fails if the text is at fault, or has commands that regionc lacks.
fn check_runnable(faults: &mut Vec<Diagnostic>, sources: &Arc<Sources>) -> Result<(), Error> {
    let is_lacking = |fault: &Diagnostic| fault.rule == Some(Rule::Incomplete);
    let lacking = faults.iter().filter(|fault| is_lacking(fault)).count();
    if lacking == 0 && !faults.iter().any(Diagnostic::is_bad_input) {
        return Ok(());
    }
    for fault in faults.iter_mut().filter(|fault| is_lacking(fault)) {
        (fault.severity, fault.rule) = (Severity::Error, None);
    }
    if lacking > 0 {
        let message =
            format!("nothing was run, because regionc lacks {}", counted(lacking, "command"));
        faults.push(Diagnostic::error(message).hint("`--keep-going` runs the rest"));
    }
    Err(Error::new(std::mem::take(faults), sources.clone()))
}
