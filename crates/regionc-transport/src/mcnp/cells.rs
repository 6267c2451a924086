//! What each cell is, by its own card, the card that it is like, and the data cards.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use regionc_csg::Placement;
use regionc_diagnostic::{Diagnostic, Result, Rule, Span};
use regionc_syntax::halfspaces::Region;
use regionc_syntax::mcnp::{CellCard, Input, Parameter, Value};

use super::transformations::{Transformations, plain};
use crate::bodies::used_twice;

/// The keywords of a cell's card. Some take a number after their name.
const KEYWORDS: [&str; 20] = [
    "imp", "u", "lat", "fill", "trcl", "mat", "rho", "vol", "pwt", "ext", "fcl", "wwn", "dxc",
    "nonu", "pd", "tmp", "elpt", "cosy", "bflcl", "unc",
];

#[derive(Clone)]
pub(super) struct Cell<'a> {
    pub number: u32,
    pub span: Span,
    pub region: &'a Region,
    pub material: u32,
    pub universe: u32,
    /// 1 or 2 for a lattice, and otherwise 0.
    pub lattice: u32,
    pub fill: Option<Parameter>,
    /// Its `TRCL`.
    pub placement: Placement,
    /// By particle.
    importances: BTreeMap<String, f64>,
}

impl<'a> Cell<'a> {
    fn new(card: &'a CellCard) -> Self {
        let (&CellCard { number, span, material, ref region, .. }, importances) =
            (card, BTreeMap::new());
        Self {
            number,
            span,
            region,
            material,
            universe: 0,
            lattice: 0,
            fill: None,
            placement: Placement::SAME,
            importances,
        }
    }

    /// Whether all its importances are 0.
    pub(super) fn is_dead(&self) -> bool {
        !self.importances.is_empty() && self.importances.values().all(|&own| own == 0.0)
    }

    fn set(&mut self, parameter: &Parameter, transformations: &Transformations) -> Result<()> {
        let name = parameter.name.to_uppercase();
        let fail =
            |what: &str| Diagnostic::error(format!("`{name}` must be {what}")).at(parameter.span);
        let number = || match parameter.values[..] {
            [Value::Number(Some(own))] => Ok(own),
            _ => Err(fail("one number")),
        };
        let whole = |most: f64| {
            Some(number()?.abs())
                .filter(|own| own.fract() == 0.0 && *own <= most)
                .ok_or_else(|| fail(&format!("a whole number up to {most}")))
        };
        match &*name {
            "IMP" => {
                let (importance, neutrons) = (number()?, ["n".to_owned()]);
                let particles = if parameter.particles.is_empty() {
                    &neutrons[..]
                } else {
                    &parameter.particles
                };
                self.importances.extend(particles.iter().map(|own| (own.clone(), importance)));
            }
            // A minus only promises that the cell lies wholly within the one that it fills.
            "U" => self.universe = whole(2e9)? as u32,
            "LAT" => self.lattice = whole(2.0)? as u32,
            "MAT" => self.material = whole(2e9)? as u32,
            "FILL" => self.fill = Some(parameter.clone()),
            "TRCL" => {
                self.placement =
                    transformations.of(&plain(&parameter.values, parameter.span)?, parameter)?
            }
            _ => {}
        }
        Ok(())
    }
}

/// By number, in the order of their cards.
pub(super) struct Cells<'a>(IndexMap<u32, Cell<'a>>);

impl<'a> Cells<'a> {
    pub(super) fn new(
        input: &'a Input,
        transformations: &Transformations,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let mut all = IndexMap::<u32, Cell>::new();
        for card in &input.cells {
            let mut cell = match card.like {
                None => Cell::new(card),
                Some((other, span)) => {
                    let missing = || {
                        Diagnostic::error(format!("no cell {other} comes before this one")).at(span)
                    };
                    Cell {
                        number: card.number,
                        span: card.span,
                        ..all.get(&other).ok_or_else(missing)?.clone()
                    }
                }
            };
            let mut is_value = false;
            for parameter in &card.parameters {
                // The value of `EXT` may be a word, such as `.7z`.
                diagnostics.extend(unknown(parameter).filter(|_| !is_value));
                is_value = parameter.name == "ext" && parameter.values.is_empty();
                cell.set(parameter, transformations)?;
            }
            if let Some(first) = all.insert(card.number, cell) {
                return Err(used_twice("cell", card.number, [first.span, card.span]));
            }
        }
        for list in input.data.iter().filter(|own| KEYWORDS.contains(&&*own.name)) {
            // An entry is a number with any brackets after it, or a lattice's ranges and universes.
            if list.values.iter().any(|own| matches!(own, Value::Range(_))) {
                return Err(Diagnostic::error(
                    "the universes of a lattice can only be read from its cell's card",
                )
                .at(list.span));
            }
            let entries: Vec<_> = list
                .values
                .chunk_by(|_, next| list.name == "fill" && matches!(next, Value::Group(_)))
                .collect();
            if entries.len() > all.len() || (list.name == "imp" && entries.len() < all.len()) {
                let message =
                    format!("this card has {} entries, for {} cells", entries.len(), all.len());
                diagnostics.push(Diagnostic::finding(Rule::Nonstandard, message).at(list.span));
            }
            let blank = Parameter { values: Vec::new(), ..list.clone() };
            for (cell, entry) in
                all.values_mut().zip(entries).filter(|own| own.1 != [Value::Number(None)])
            {
                cell.set(&Parameter { values: entry.to_vec(), ..blank.clone() }, transformations)?;
            }
        }
        Ok(Self(all))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.0.values()
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn get(&self, number: u32) -> Option<&Cell<'a>> {
        self.0.get(&number)
    }
}

/// A word that starts like a number is a surface that has been mistyped, and would cut the region short.
fn unknown(Parameter { name, span, .. }: &Parameter) -> Option<Diagnostic> {
    let stem = name.trim_end_matches(|own: char| own.is_ascii_digit());
    let finding = match name.starts_with(char::is_alphabetic) && stem.len() > 2 {
        _ if KEYWORDS.contains(&stem) => return None,
        true => Diagnostic::finding(
            Rule::Nonstandard,
            format!("`{name}` is no keyword of a cell, and is passed over"),
        ),
        false => Diagnostic::error(format!("`{name}` is no surface, and no keyword of a cell")),
    };
    Some(finding.at(*span).suggest(name, KEYWORDS))
}
