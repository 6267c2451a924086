//! The order in which a run tells things.

use std::collections::HashSet;
use std::thread::ScopedJoinHandle;

use regionc_deck::Event as DeckEvent;
use regionc_diagnostic::{Diagnostic, Severity, Sources, Span};

use super::event::Event;
use crate::library::policy::Policy;
use crate::{Finding, Report};

/// Tells the findings of the proof, which runs beside the deck, and then what the deck has to say.
pub(super) struct Teller<'a> {
    pub observer: &'a mut dyn FnMut(Event),
    pub sources: &'a Sources,
    pub policy: &'a Policy,
    pub proof: Option<ScopedJoinHandle<'a, Option<Report>>>,
    /// The place and the message of each diagnostic that has been told.
    pub told: HashSet<(Option<Span>, String)>,
}

impl Teller<'_> {
    pub(super) fn tell(&mut self, event: DeckEvent) {
        let is_step = matches!(event, DeckEvent::Step { .. });
        if !is_step || self.proof.as_ref().is_some_and(ScopedJoinHandle::is_finished) {
            self.await_proof();
        }
        match event {
            DeckEvent::Step { number, total, span } => {
                let stage = format!("[{number}/{total}] {}", self.sources.text(span));
                (self.observer)(Event::Stage(&stage));
            }
            DeckEvent::Text(text) => (self.observer)(Event::Text(&text)),
            DeckEvent::Diagnostic(new) => {
                if !self.policy.allows(&new)
                    && !self.told.contains(&(new.span(), new.message.clone()))
                {
                    self.show(vec![new]);
                }
            }
        }
    }

    pub(super) fn await_proof(&mut self) {
        let Some(proof) = self.proof.take() else { return };
        (self.observer)(Event::Stage("waiting for the proof"));
        if let Some(report) = proof.join().unwrap_or_else(|bug| std::panic::resume_unwind(bug)) {
            self.warn_of(report);
        }
    }

    pub(super) fn warn_of(&mut self, report: Report) {
        let faults = report.findings.into_iter().filter(|own| own.severity != Severity::Note);
        self.show(faults.map(|own| Diagnostic { severity: Severity::Warning, ..own }).collect());
    }

    fn show(&mut self, diagnostics: Vec<Diagnostic>) {
        tell_findings(&diagnostics, self.sources, self.observer);
        self.told.extend(diagnostics.into_iter().map(|told| (told.span(), told.message)));
    }
}

pub(super) fn tell_findings(
    diagnostics: &[Diagnostic],
    sources: &Sources,
    observer: &mut dyn FnMut(Event),
) {
    if !diagnostics.is_empty() {
        observer(Event::Findings(&Finding::all(diagnostics, sources).collect::<Vec<_>>()));
    }
}
