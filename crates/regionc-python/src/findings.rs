//! Findings and errors, as Python's values.

use std::path::PathBuf;

use pyo3::prelude::*;

/// The fields of `regionc.Finding`, as a dictionary.
#[derive(IntoPyObject)]
pub(crate) struct Finding {
    rule: &'static str,
    severity: &'static str,
    message: String,
    hint: Option<String>,
    file: Option<PathBuf>,
    line: Option<usize>,
    regions: Vec<String>,
    witness: Option<(f64, f64, f64)>,
    text: String,
}

pub(crate) fn listed<'a>(findings: impl Iterator<Item = regionc::Finding<'a>>) -> Vec<Finding> {
    let finding = |own: regionc::Finding| Finding {
        rule: own.rule(),
        severity: match (own.is_error(), own.is_warning()) {
            (true, _) => "error",
            (_, true) => "warning",
            _ => "note",
        },
        message: own.message().into(),
        hint: own.hint().map(Into::into),
        file: own.file().map(Into::into),
        line: own.line(),
        regions: own.regions().into(),
        witness: own.witness().map(Into::into),
        text: own.to_string(),
    };
    findings.map(finding).collect()
}

/// A summary, and the warnings that come with it.
pub(crate) type Account = (String, Vec<Finding>);

pub(crate) fn account(written: regionc::Written) -> Account {
    (written.to_string(), listed(written.warnings()))
}

pub(crate) fn exception(py: Python, error: &regionc::Error) -> PyErr {
    let parts =
        (error.to_string(), error.verdict().map(|own| own.to_string()), listed(error.findings()));
    let made =
        py.import("regionc._findings").and_then(|module| module.call_method1("exception", parts));
    made.map_or_else(|failure| failure, PyErr::from_value)
}
