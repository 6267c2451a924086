//! Merging the findings of the proof with the events of the running deck, in a fixed order.

use std::collections::HashSet;
use std::thread::ScopedJoinHandle;

use regionc_deck::Event as DeckEvent;
use regionc_diagnostic::{Diagnostic, Severity, Sources, Span};

use super::event::Event;
use crate::library::policy::Policy;
use crate::{Finding, Report};

/// Sends the observer the findings of the proof, which runs beside the deck, before any output or
/// diagnostic of the deck's commands. Only progress does not wait for the proof.
pub(super) struct Reporter<'a> {
    pub observer: &'a mut dyn FnMut(Event),
    pub sources: &'a Sources,
    pub policy: &'a Policy,
    pub proof: Option<ScopedJoinHandle<'a, Option<Report>>>,
    /// The place and the message of each diagnostic that has been sent, so that none is repeated.
    pub reported: HashSet<(Option<Span>, String)>,
}

impl Reporter<'_> {
    pub(super) fn forward(&mut self, event: DeckEvent) {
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
            DeckEvent::Diagnostic(diagnostic) => {
                if !self.policy.allows(&diagnostic)
                    && !self.reported.contains(&(diagnostic.span(), diagnostic.message.clone()))
                {
                    self.show(vec![diagnostic]);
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

    /// Sends the report's errors and warnings, all as warnings.
    pub(super) fn warn_of(&mut self, report: Report) {
        let faults =
            report.findings.into_iter().filter(|finding| finding.severity != Severity::Note);
        self.show(
            faults.map(|finding| Diagnostic { severity: Severity::Warning, ..finding }).collect(),
        );
    }

    fn show(&mut self, diagnostics: Vec<Diagnostic>) {
        send_findings(&diagnostics, self.sources, self.observer);
        self.reported.extend(diagnostics.into_iter().map(|sent| (sent.span(), sent.message)));
    }
}

pub(super) fn send_findings(
    diagnostics: &[Diagnostic],
    sources: &Sources,
    observer: &mut dyn FnMut(Event),
) {
    if !diagnostics.is_empty() {
        observer(Event::Findings(&Finding::all(diagnostics, sources).collect::<Vec<_>>()));
    }
}
