//! The formats in which `regionc check` gives its results.

mod checked;
mod github;
mod json;
mod sarif;

use std::path::PathBuf;

use self::checked::Checked;
pub(super) use self::json::finding as json_finding;
use crate::{Error, Report, styled};

/// A format in which the results of checks are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// Text with a terminal's colour codes.
    Styled,
    /// One JSON document.
    Json,
    /// One SARIF 2.1.0 document, for code-scanning services.
    Sarif,
    /// Workflow commands that GitHub Actions shows as annotations.
    Github,
}

impl ReportFormat {
    /// Writes out the result for each file, whether or not it could be read.
    pub fn render(self, results: &[(PathBuf, Result<Report, Error>)]) -> String {
        let files: Vec<_> = results.iter().map(|(path, result)| Checked { path, result }).collect();
        match self {
            Self::Styled => files.iter().map(text).collect(),
            Self::Json => json::render(&files),
            Self::Sarif => sarif::render(&files),
            Self::Github => files.iter().map(github::render).collect(),
        }
    }
}

fn text(file: &Checked) -> String {
    match file.result {
        Ok(report) => styled(report.findings()) + &report.summary(),
        Err(error) => {
            let end =
                error.verdict().map_or("stopped by an error".into(), |verdict| verdict.to_string());
            format!("{}{}: {end}\n", styled(error.findings()), file.path.display())
        }
    }
}
