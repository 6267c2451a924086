//! Arguments that several commands take.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use regionc_diagnostic::{Rule, parse_real};

use super::console;
use crate::{Axis, Deck, Dialect, Error, Options, styled};

/// How a deck is read.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading the deck")]
pub(super) struct Reading {
    /// Override a `define`
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = assignment)]
    define: Vec<(String, String)>,
    /// The domain: two opposite corners
    #[arg(long, value_name = "X0,Y0,Z0,X1,Y1,Z1", value_parser = bounds, allow_hyphen_values = true)]
    bounds: Option<[[f64; 3]; 2]>,
    /// The distance within which a point is on a surface [default: 1e-12 of the model's size]
    #[arg(long, value_name = "DISTANCE", value_parser = positive)]
    tolerance: Option<f64>,
    /// The geometry to use, if the deck creates several [default: the one in force at its end]
    #[arg(long, value_name = "NAME")]
    geometry: Option<String>,
    /// For a region file, the FITS image or event table whose sky coordinates and pixels it is in
    #[arg(long, value_name = "FILE")]
    like: Option<PathBuf>,
    #[command(flatten)]
    conventions: Conventions,
}

/// How a region file is meant.
#[derive(clap::Args)]
pub(super) struct Conventions {
    /// The program that a region file is for [default: as its header says]
    #[arg(long, value_name = "PROGRAM", ignore_case = true, value_parser = dialect())]
    dialect: Option<Dialect>,
    /// The axis that pie angles count from [default: x with a header, dialect or coordinate system, else y]
    #[arg(long, value_name = "AXIS", value_parser = pie_zero)]
    pie_zero: Option<Axis>,
}

impl Conventions {
    pub(super) fn apply(&self, options: Options) -> Options {
        let options = self.dialect.into_iter().fold(options, Options::dialect);
        self.pie_zero.into_iter().fold(options, Options::pie_zero)
    }
}

/// Reads shapes, and shows the warnings about them. What names a file is read as one, and so is
/// what cannot be an expression.
pub(super) fn open_regions(regions: &str, options: &Options) -> Result<Deck, Error> {
    let path = Path::new(regions.strip_prefix('@').unwrap_or(regions));
    let is_file =
        path.exists() || !regions.contains(['(', ' ', '\n']) && regions.contains(['.', '/']);
    let deck = if is_file { options.open(path) } else { options.parse_regions(regions) }?;
    console::err(&styled(deck.warnings()).replace("\n\n", "\n"));
    Ok(deck)
}

impl Reading {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::new();
        options =
            self.define.iter().fold(options, |options, (name, value)| options.define(name, value));
        options = self.bounds.iter().fold(options, |options, &[from, to]| options.bounds(from, to));
        options = self.tolerance.into_iter().fold(options, Options::tolerance);
        options = self.geometry.iter().fold(options, |options, name| options.geometry(name));
        self.conventions.apply(self.like.iter().fold(options, Options::image_like))
    }

    /// Like [`options`](Self::options). If the bounds have no thickness, they also allow for a section
    /// that misses a region, or cuts a part into pieces.
    pub(super) fn options_for_meshes(&self) -> Options {
        let is_flat =
            self.bounds.is_some_and(|[from, to]| (0..3).any(|axis| from[axis] == to[axis]));
        let rules = ["empty-region", "disconnected", "weak-joint"].into_iter().filter(|_| is_flat);
        rules.fold(self.options(), Options::allow)
    }

    /// Opens a deck, and shows the warnings about its text.
    pub(super) fn open(&self, path: &Path) -> Result<Deck, Error> {
        let deck = self.options().open(path)?;
        console::findings(deck.warnings());
        Ok(deck)
    }
}

/// How a result is shown.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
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
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = Options::DEFAULT_BUDGET)]
    budget: f64,
}

impl Rules {
    pub(super) fn apply(&self, mut options: Options) -> Options {
        options = self.allow.iter().fold(options, |options, rule| options.allow(rule));
        options = self.deny.iter().fold(options, |options, rule| options.deny(rule));
        self.partition.iter().fold(options, Options::partition).budget(self.budget)
    }
}

fn rule_names(extra: Option<&'static str>) -> PossibleValuesParser {
    let names = Rule::ALL.iter().filter(|&&rule| rule != Rule::Undecided).map(|rule| rule.name());
    PossibleValuesParser::new(names.chain(extra).map(PossibleValue::new))
}

pub(super) fn positive(text: &str) -> Result<f64, String> {
    parse_real(text).filter(|&value| value > 0.0).ok_or_else(|| "expected a positive number".into())
}

fn dialect() -> impl TypedValueParser<Value = Dialect> {
    let named = |name: String| match name.to_ascii_lowercase().as_str() {
        "ciao" => Dialect::Ciao,
        "ds9" => Dialect::Ds9,
        _ => Dialect::Funtools,
    };
    PossibleValuesParser::new(["funtools", "ds9", "ciao"]).map(named)
}

fn pie_zero(text: &str) -> Result<Axis, String> {
    match text {
        "x" | "X" => Ok(Axis::X),
        "y" | "Y" => Ok(Axis::Y),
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

fn bounds(text: &str) -> Result<[[f64; 3]; 2], String> {
    match numbers(text)?[..] {
        [x0, y0, z0, x1, y1, z1] => Ok([[x0, y0, z0], [x1, y1, z1]]),
        _ => Err("expected six numbers: two opposite corners".into()),
    }
}
