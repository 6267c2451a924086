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

pub(crate) fn converted<'a>(findings: impl Iterator<Item = regionc::Finding<'a>>) -> Vec<Finding> {
    let convert = |finding: regionc::Finding| Finding {
        rule: finding.rule(),
        severity: match (finding.is_error(), finding.is_warning()) {
            (true, _) => "error",
            (_, true) => "warning",
            _ => "note",
        },
        message: finding.message().into(),
        hint: finding.hint().map(Into::into),
        file: finding.file().map(Into::into),
        line: finding.line(),
        regions: finding.regions().into(),
        witness: finding.witness().map(Into::into),
        text: finding.to_string(),
    };
    findings.map(convert).collect()
}

/// A summary, and the warnings that come with it.
pub(crate) type Summary = (String, Vec<Finding>);

pub(crate) fn summary(written: regionc::Written) -> Summary {
    (written.to_string(), converted(written.warnings()))
}

/// The Python exception for `error`, or else the one that making it raised.
pub(crate) fn exception(py: Python, error: &regionc::Error) -> PyErr {
    let parts = (
        error.to_string(),
        error.verdict().map(|verdict| verdict.to_string()),
        converted(error.findings()),
    );
    let raised =
        py.import("regionc._findings").and_then(|module| module.call_method1("exception", parts));
    raised.map_or_else(|failure| failure, PyErr::from_value)
}
