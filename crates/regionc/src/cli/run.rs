//! `regionc run`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::ScopedJoinHandle;

use regionc_deck::{Event, OnFailure, Script};
use regionc_diagnostic::{Diagnostic, Rule, Severity, SourceFile, Sources, Span, counted};

use super::shared::{Reading, Rules};
use super::{Status, console, threads};
use crate::options::Language;
use crate::report::Policy;
use crate::{Deck, Error, Report, Verdict};

/// Run a whole deck as LaGriT would, and write the files that it names
#[derive(clap::Args)]
#[command(after_help = "Examples:
  regionc run deck.lgi
  regionc run deck.lgi -D NX=200 --strict")]
pub(super) struct Args {
    /// The deck
    deck: PathBuf,
    /// Stop before any work unless the rules are proved
    #[arg(long)]
    strict: bool,
    /// Go on past commands that fail or that regionc lacks
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    reading: Reading,
}

pub(super) fn run(args: &Args) -> Result<Status, Error> {
    let options = args.reading.options();
    let policy = args.rules.policy();
    let file = SourceFile::read(&args.deck)?;
    if Language::of(&file) != Language::Deck {
        return Err(Diagnostic::error(format!("`{}` has no commands to run", args.deck.display()))
            .hint("use `mesh`, `label` or `mask`")
            .into());
    }
    let mut sources = Sources::default();
    let mut faults = Vec::new();
    let script = Script::expand(sources.add(file), &options.defines, &mut sources, &mut faults);
    let sources = Arc::new(sources);
    faults.extend(regionc_deck::lacking_commands(&script));
    let status = vet(faults, args, &sources)?;

    let spinner = console::Spinner::new();
    spinner.say("checking");
    // A deck whose geometry cannot be read fails below, at the command that is at fault.
    let checked = Deck::new(
        args.deck.clone(),
        regionc_deck::load(&script, options.settings),
        sources.clone(),
        &options,
    );
    let deck = match checked {
        Err(error) if args.strict || options.geometry.is_some() => return Err(error),
        checked => checked.ok(),
    };
    let prove = || deck.as_ref().map(|deck| Report::new(deck, &policy));
    let known = deck.as_ref().map_or(&[][..], |deck| &deck.loaded.geometries);
    std::thread::scope(|scope| {
        let mut teller = Teller {
            spinner: &spinner,
            sources: &sources,
            policy: &policy,
            proof: None,
            shown: HashSet::new(),
        };
        if !args.strict && rayon::current_num_threads() > 1 {
            // On threads of its own, since one of the deck's may have to wait for it.
            let pool = threads::pool(rayon::current_num_threads())?;
            teller.proof = Some(scope.spawn(move || pool.install(prove)?.ok()));
        } else if !args.strict {
            if let Some(Ok(report)) = prove() {
                teller.warn_of(report);
            }
        } else if let Some(report) = prove().transpose()? {
            if report.verdict() != Verdict::Proved {
                spinner.aside(|| console::diagnostics(&report.findings, &sources));
                return Ok(report.verdict().into());
            }
            teller.warn_of(report);
        }
        let on_failure = if args.keep_going { OnFailure::KeepGoing } else { OnFailure::Stop };
        let failures =
            regionc_deck::run(&script, options.settings, known, on_failure, &mut |event| {
                teller.tell(event)
            });
        teller.await_proof();
        Ok(if failures > 0 { Status::BadInput } else { status })
    })
}

/// Prints the findings of the proof, which runs beside the deck, and then what the deck has to say.
struct Teller<'a> {
    spinner: &'a console::Spinner,
    sources: &'a Sources,
    policy: &'a Policy,
    proof: Option<ScopedJoinHandle<'a, Option<Report>>>,
    /// The place and the message of each diagnostic that has been printed.
    shown: HashSet<(Option<Span>, String)>,
}

impl Teller<'_> {
    fn tell(&mut self, event: Event) {
        let is_step = matches!(event, Event::Step { .. });
        if !is_step || self.proof.as_ref().is_some_and(ScopedJoinHandle::is_finished) {
            self.await_proof();
        }
        match event {
            Event::Step { number, total, span } => {
                self.spinner.say(&format!("[{number}/{total}] {}", self.sources.text(span)))
            }
            Event::Text(text) => self.spinner.aside(|| console::out(&text)),
            Event::Diagnostic(new) => {
                let allowed = &self.policy.options.allowed;
                let is_allowed = new.rule.is_some_and(|rule| allowed.contains(&rule));
                if !is_allowed && !self.shown.contains(&(new.span(), new.message.clone())) {
                    self.show(vec![new]);
                }
            }
        }
    }

    fn await_proof(&mut self) {
        let Some(proof) = self.proof.take() else { return };
        self.spinner.say("waiting for the proof");
        if let Some(report) = proof.join().unwrap_or_else(|bug| std::panic::resume_unwind(bug)) {
            self.warn_of(report);
        }
    }

    fn warn_of(&mut self, report: Report) {
        let faults = report.findings.into_iter().filter(|own| own.severity != Severity::Note);
        self.show(faults.map(|own| Diagnostic { severity: Severity::Warning, ..own }).collect());
    }

    fn show(&mut self, diagnostics: Vec<Diagnostic>) {
        self.spinner.aside(|| console::diagnostics(&diagnostics, self.sources));
        self.shown.extend(diagnostics.into_iter().map(|shown| (shown.span(), shown.message)));
    }
}

/// Shows what is wrong with the text or lacking in regionc, and stops unless told to keep going.
fn vet(mut faults: Vec<Diagnostic>, args: &Args, sources: &Arc<Sources>) -> Result<Status, Error> {
    let allowed = args.rules.policy().options.allowed;
    faults.retain(|fault| fault.rule != Some(Rule::LongLine) || !allowed.contains(&Rule::LongLine));
    faults.sort_by_key(Diagnostic::span);
    let lacking = faults.iter().filter(|fault| fault.rule == Some(Rule::Incomplete)).count();
    let is_faulty = faults.iter().any(Diagnostic::is_bad_input);
    if args.keep_going || (lacking == 0 && !is_faulty) {
        console::diagnostics(&faults, sources);
        return Ok(if is_faulty { Status::BadInput } else { Status::Done });
    }
    for fault in faults.iter_mut().filter(|fault| fault.rule == Some(Rule::Incomplete)) {
        (fault.severity, fault.rule) = (Severity::Error, None);
    }
    if lacking > 0 {
        let error = Diagnostic::error(format!(
            "nothing was run, because regionc lacks {}",
            counted(lacking, "command")
        ));
        faults.push(error.hint("`--keep-going` runs the rest"));
    }
    Err(Error { diagnostics: faults, sources: sources.clone() })
}
