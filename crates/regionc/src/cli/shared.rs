//! Arguments that several commands take.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use regionc_csg::{Bounds, Point, Settings};
use regionc_deck::{Frame, PieZero};
use regionc_diagnostic::{Diagnostic, Rule, Severity, listed, parse_real};
use regionc_io::Companions;

use super::console;
use crate::report::Policy;
use crate::{Deck, Error, Options};

/// How a deck is read.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading the deck")]
pub(super) struct Reading {
    /// Override a `define`
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = assignment)]
    define: Vec<(String, String)>,
    /// The domain: two opposite corners
    #[arg(long, value_name = "X0,Y0,Z0,X1,Y1,Z1", value_parser = bounds, allow_hyphen_values = true)]
    bounds: Option<Bounds>,
    /// The distance within which a point is on a surface [default: 1e-12 of the model's size]
    #[arg(long, value_name = "DISTANCE", value_parser = positive)]
    tolerance: Option<f64>,
    /// The geometry to use, if the deck creates several [default: the one in force at its end]
    #[arg(long, value_name = "NAME")]
    geometry: Option<String>,
    /// In a region file, the axis that pie angles count from
    #[arg(long, value_name = "AXIS", value_parser = pie_zero)]
    pie_zero: Option<PieZero>,
}

impl Reading {
    pub(super) fn options(&self) -> Options {
        Options {
            defines: self.define.clone(),
            settings: Settings { tolerance: self.tolerance, bounds: self.bounds },
            frame: Frame { pie_zero: self.pie_zero, ..Frame::default() },
            geometry: self.geometry.clone(),
        }
    }

    /// Opens a deck, and shows the warnings about its text.
    pub(super) fn open(&self, path: &Path) -> Result<Deck, Error> {
        let deck = self.options().open(path)?;
        console::diagnostics(&deck.loaded.diagnostics, &deck.sources);
        Ok(deck)
    }
}

/// Which findings count.
#[derive(clap::Args)]
#[command(next_help_heading = "Rules")]
pub(super) struct Rules {
    /// Pass over a rule's findings
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_names(None))]
    allow: Vec<String>,
    /// Make errors of a rule's findings, or of all `warnings`
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_names(Some("warnings")), hide_possible_values = true)]
    deny: Vec<String>,
    /// The regions that form the partition [default: all but selections and building blocks]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    partition: Option<Vec<String>>,
    /// The work that a rule may take before it is undecided, in millions of steps
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = Policy::default().options.budget as f64 / 1e6)]
    budget: f64,
}

impl Rules {
    pub(super) fn policy(&self) -> Policy {
        let named = |names: &[String]| {
            names.iter().filter_map(|name| Rule::from_name(name)).collect::<Vec<_>>()
        };
        let mut denied = named(&self.deny);
        if self.deny.iter().any(|name| name == "warnings") {
            // In the region algebra an overlap is a warning too.
            denied.extend(
                Rule::ALL
                    .iter()
                    .filter(|rule| rule.severity() != Severity::Note && **rule != Rule::Undecided),
            );
        }
        let options = regionc_check::Options {
            budget: (self.budget * 1e6) as u64,
            partition: self.partition.clone(),
            allowed: named(&self.allow),
        };
        Policy { options, denied }
    }
}

/// Warns of the stale files beside a grid, and gives a line that names the new ones, if any.
pub(super) fn tell_of(companions: &Companions) -> String {
    let names = |paths: &[PathBuf]| listed(paths.iter().map(|path| path.to_string_lossy()), "and");
    if !companions.stale.is_empty() {
        let message = format!("these files are not of this mesh: {}", names(&companions.stale));
        console::warn(
            Diagnostic::warning(message).hint("delete them if an earlier mesh left them"),
        );
    }
    match &companions.written[..] {
        [] => String::new(),
        written => format!("beside it: {}\n", names(written)),
    }
}

fn rule_names(extra: Option<&'static str>) -> PossibleValuesParser {
    let names = Rule::ALL.iter().filter(|&&rule| rule != Rule::Undecided).map(|rule| rule.name());
    PossibleValuesParser::new(names.chain(extra).map(PossibleValue::new))
}

pub(super) fn positive(text: &str) -> Result<f64, String> {
    parse_real(text).filter(|&value| value > 0.0).ok_or_else(|| "expected a positive number".into())
}

pub(super) fn pie_zero(text: &str) -> Result<PieZero, String> {
    match text {
        "x" | "X" => Ok(PieZero::X),
        "y" | "Y" => Ok(PieZero::Y),
        _ => Err("expected `x` or `y`".into()),
    }
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty());
    parts
        .map(|(name, value)| (name.into(), value.into()))
        .ok_or_else(|| "expected NAME=VALUE".into())
}

/// Numbers with commas or blanks between them, perhaps in brackets.
pub(super) fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let words = text
        .split(|c: char| c.is_whitespace() || ",/()[]".contains(c))
        .filter(|word| !word.is_empty());
    words
        .map(|word| {
            parse_real(word)
                .filter(|x| x.abs() < 1e30)
                .ok_or_else(|| format!("`{word}` is not a usable number"))
        })
        .collect()
}

fn bounds(text: &str) -> Result<Bounds, String> {
    match numbers(text)?[..] {
        [x0, y0, z0, x1, y1, z1] => {
            Ok(Bounds::around([Point::new(x0, y0, z0), Point::new(x1, y1, z1)]))
        }
        _ => Err("expected six numbers: two opposite corners".into()),
    }
}
