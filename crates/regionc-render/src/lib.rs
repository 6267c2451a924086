//! Pictures of a geometry and its faults: sections as PNG or SVG, and a page with a 3D view.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod bitmap;
mod detail;
mod drawing;
mod fault;
mod html;
mod layout;
mod palette;
mod raster;
mod section;
mod slice;
mod svg;
mod window;

use regionc_csg::{Csg, Tape, Zone};
use regionc_diagnostic::{Diagnostic, Rule, Severity};
use regionc_math::Bounds;
use regionc_model::Kind;

pub use drawing::Drawing;
pub use html::page;
pub use layout::draw;
pub use palette::colour;
pub use slice::Slice;

/// What is to be shown.
#[derive(Clone, Copy, Debug)]
pub struct Scene<'a> {
    /// The geometry that the zones belong to.
    pub geometry: &'a Csg,
    /// The regions, or the materials if there are no regions.
    pub zones: &'a [Zone],
    /// The box to show.
    pub domain: Bounds,
    /// How many times as large heights are drawn. Without it, only a very flat model is stretched.
    pub stretch: Option<f64>,
    /// All of the deck's findings, in the order in which they are numbered.
    pub findings: &'a [Diagnostic],
    /// The deck's name and its verdict.
    pub title: &'a str,
}

impl<'a> Scene<'a> {
    /// The findings that have a place to be shown at, with their numbers from 1.
    pub fn faults(&self) -> impl Iterator<Item = (usize, &'a Diagnostic)> + Clone {
        (1..).zip(self.findings).filter(|(_, finding)| {
            finding.severity != Severity::Note && !finding.witnesses.is_empty()
        })
    }

    fn materials(&self) -> &'a [Zone] {
        self.geometry.zones(Kind::Material)
    }

    fn tape<'z>(&self, zones: impl IntoIterator<Item = &'z Zone>) -> Tape {
        self.geometry.tape(zones.into_iter().map(|zone| zone.formula))
    }

    fn has_fault(&self, rule: Rule) -> bool {
        self.faults().any(|(_, finding)| finding.rule == Some(rule))
    }
}

/// Makes text safe within HTML or XML, in attributes too.
fn escape(text: &str) -> String {
    let safe = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        '\u{fffe}' | '\u{ffff}' => " ".into(),
        _ if c.is_control() && c != '\t' => " ".into(),
        _ => c.into(),
    };
    text.chars().map(safe).collect()
}
