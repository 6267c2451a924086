//! Resolves each cell's parameters from its card, the card that it is `LIKE`, and the data cards.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use regionc_diagnostic::{Diagnostic, Result, Rule, Span};
use regionc_math::Placement;
use regionc_syntax::halfspaces::Region;
use regionc_syntax::mcnp::{CellCard, Input, Parameter, Value};

use super::transformations::{Transformations, plain_numbers};
use crate::bodies::used_twice;

/// The keywords of a cell's card. Some take a number after their name.
const KEYWORDS: [&str; 20] = [
    "imp", "u", "lat", "fill", "trcl", "mat", "rho", "vol", "pwt", "ext", "fcl", "wwn", "dxc",
    "nonu", "pd", "tmp", "elpt", "cosy", "bflcl", "unc",
];

/// The shape of a lattice's tiles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LatticeKind {
    /// `LAT=1`.
    Hexahedral,
    /// `LAT=2`.
    Hexagonal,
}

/// A cell, with all that the input says of it.
#[derive(Clone)]
pub(super) struct Cell<'a> {
    pub number: u32,
    pub span: Span,
    pub region: &'a Region,
    pub material: u32,
    pub universe: u32,
    pub lattice: Option<LatticeKind>,
    pub fill: Option<Parameter>,
    /// The transformation that its `TRCL` gives.
    pub placement: Placement,
    /// Whether it has a `TRCL` at all.
    pub is_moved: bool,
    /// Whether its universe has a minus, which promises that no enclosing cell truncates it.
    pub is_uncut: bool,
    /// By particle, and then by `IMP` or by a weight window: whether that kills it on entry.
    kills: BTreeMap<String, BTreeMap<String, bool>>,
}

impl<'a> Cell<'a> {
    fn new(card: &'a CellCard) -> Self {
        let CellCard { number, span, material, ref region, .. } = *card;
        Self {
            number,
            span,
            region,
            material,
            universe: 0,
            lattice: None,
            fill: None,
            placement: Placement::SAME,
            is_moved: false,
            is_uncut: false,
            kills: BTreeMap::new(),
        }
    }

    /// Whether each kind of particle dies on entry: by an importance of 0, or as all its windows are -1.
    pub(super) fn is_dead(&self) -> bool {
        let dies = |causes: &BTreeMap<String, bool>| {
            let mut windows = causes.iter().filter(|(name, _)| *name != "IMP").peekable();
            causes.get("IMP") == Some(&true)
                || (windows.peek().is_some() && windows.all(|(_, &kills)| kills))
        };
        !self.kills.is_empty() && self.kills.values().all(dies)
    }

    /// Records, for each particle that the parameter names, whether its value is the `fatal` one. Returns
    /// `None` unless there is one number for all the particles, or one for each.
    fn set_kills(&mut self, parameter: &Parameter, fatal: f64) -> Option<()> {
        let neutrons = ["n".to_owned()];
        let particles =
            if parameter.particles.is_empty() { &neutrons[..] } else { &parameter.particles };
        [1, particles.len()].contains(&parameter.values.len()).then_some(())?;
        for (particle, value) in particles.iter().zip(parameter.values.iter().cycle()) {
            let Value::Number(number) = value else { return None };
            let causes = self.kills.entry(particle.clone()).or_default();
            causes.insert(parameter.name.to_uppercase(), number.unwrap_or(0.0) == fatal);
        }
        Some(())
    }

    fn set(&mut self, parameter: &Parameter, transformations: &Transformations) -> Result<()> {
        let name = parameter.name.to_uppercase();
        let fail =
            |what: &str| Diagnostic::error(format!("`{name}` must be {what}")).at(parameter.span);
        let number = || match parameter.values[..] {
            [Value::Number(Some(value))] => Ok(value),
            _ => Err(fail("one number")),
        };
        let whole = |most: f64| {
            Some(number()?.abs())
                .filter(|value| value.fract() == 0.0 && *value <= most)
                .ok_or_else(|| fail(&format!("a whole number up to {most}")))
        };
        match &*name {
            "IMP" => self
                .set_kills(parameter, 0.0)
                .ok_or_else(|| fail("one number, or one for each particle"))?,
            _ if stem(&parameter.name) == "wwn" => {
                self.set_kills(parameter, -1.0).ok_or_else(|| fail("one number"))?
            }
            "U" => {
                self.universe = whole(2e9)? as u32;
                self.is_uncut = number()? < 0.0;
            }
            "LAT" => {
                self.lattice = match whole(2.0)? as u32 {
                    0 => None,
                    1 => Some(LatticeKind::Hexahedral),
                    _ => Some(LatticeKind::Hexagonal),
                }
            }
            "MAT" => self.material = whole(2e9)? as u32,
            "FILL" => self.fill = Some(parameter.clone()),
            "TRCL" => {
                self.is_moved = true;
                self.placement = transformations
                    .of(&plain_numbers(&parameter.values, parameter.span)?, parameter)?
            }
            _ => {}
        }
        Ok(())
    }
}

/// The cells by number, in the order of their cards.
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
                diagnostics.extend(unknown_keyword(parameter).filter(|_| !is_value));
                is_value = parameter.name == "ext" && parameter.values.is_empty();
                cell.set(parameter, transformations)?;
            }
            if let Some(first) = all.insert(card.number, cell) {
                return Err(used_twice("cell", card.number, [first.span, card.span]));
            }
        }
        for list in input.data.iter().filter(|card| KEYWORDS.contains(&stem(&card.name))) {
            // An entry is a number with any brackets after it, or a lattice's ranges and universes.
            if list.values.iter().any(|value| matches!(value, Value::Range(_))) {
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
            // An importance that is jumped over is 0. Any other entry is left as it was.
            let is_set = |entry: &[Value]| list.name == "imp" || entry != [Value::Number(None)];
            let blank = Parameter { values: Vec::new(), ..list.clone() };
            for (cell, entry) in all.values_mut().zip(entries).filter(|(_, entry)| is_set(entry)) {
                cell.set(&Parameter { values: entry.to_vec(), ..blank.clone() }, transformations)?;
            }
        }
        // Of the cells that stand for the parts of a mesh, one stays: the background, if that is known.
        let mut meshes = BTreeMap::new();
        for cell in all.values().filter(|cell| cell.region.is_none()) {
            if cell.universe == 0 {
                return Err(Diagnostic::error(
                    "only a cell of an embedded mesh can have the surface 0",
                )
                .at(cell.span));
            }
            let kept = meshes.entry(cell.universe).or_insert(cell.number);
            if input.backgrounds.contains(&cell.number) {
                *kept = cell.number;
            }
        }
        all.retain(|number, cell| cell.region.is_some() || meshes[&cell.universe] == *number);
        Ok(Self(all))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.0.values()
    }

    pub(super) fn get(&self, number: u32) -> Option<&Cell<'a>> {
        self.0.get(&number)
    }
}

/// A keyword without the number that some take.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

/// The finding about a parameter that is no keyword. A word that starts like a number is an error: it is
/// a surface that has been mistyped, and would cut the region short.
fn unknown_keyword(Parameter { name, span, .. }: &Parameter) -> Option<Diagnostic> {
    let stem = stem(name);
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
