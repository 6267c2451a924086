//! Defines the regions of cells, which `TRCL` may move, and which may leave out other cells with `#`.

use regionc_diagnostic::{Diagnostic, Result, Span};
use regionc_model::{Definition, DefinitionId, Kind, Model, Term};
use regionc_syntax::halfspaces::{Operand, Side};
use rustc_hash::FxHashMap;

use super::cells::{Cell, Cells};
use crate::bodies::{Bodies, Body, define};

/// How many cells may each wait for the next, which it leaves out with `#`.
const MAX_CHAIN: usize = 32;

/// Defines each cell's region once, when it is first needed.
pub(super) struct Regions<'a> {
    cells: &'a Cells<'a>,
    pub bodies: Bodies,
    /// The regions defined so far, by the number of the cell.
    known: FxHashMap<u32, DefinitionId>,
    /// The cells whose regions are being defined, each of which leaves out the next.
    waiting: Vec<u32>,
}

impl<'a> Regions<'a> {
    pub(super) fn new(cells: &'a Cells<'a>, bodies: Bodies) -> Self {
        Self { cells, bodies, known: FxHashMap::default(), waiting: Vec::new() }
    }

    /// A cell's region, as an auxiliary definition. Its `TRCL` moves its surfaces, but not the cells that it
    /// leaves out.
    pub(super) fn of(&mut self, cell: &Cell, model: &mut Model) -> Result<DefinitionId> {
        if let Some(&known) = self.known.get(&cell.number) {
            return Ok(known);
        } else if self.waiting.contains(&cell.number) {
            return Err(Diagnostic::error(format!(
                "cell {} leaves itself out, by way of `#`",
                cell.number
            ))
            .at(cell.span));
        } else if self.waiting.len() == MAX_CHAIN {
            return Err(Diagnostic::too_many("cells that each leave out a later one", MAX_CHAIN)
                .at(cell.span));
        }
        let mut region =
            Definition { is_auxiliary: true, ..Definition::new("", Kind::Region, cell.span) };
        self.waiting.push(cell.number);
        let defined = define(&mut region, cell.region, &mut |operand, region| match *operand {
            Operand::Side(side) => {
                self.add_moved_surface(&side)?;
                self.bodies.side(&side, &cell.placement, model, region)
            }
            Operand::Cell(number, span) => {
                Ok(region.push(Term::Region(self.of(self.cell(number, span)?, model)?)))
            }
        });
        self.waiting.pop();
        let id = defined.map(|()| model.define(region))?;
        self.known.insert(cell.number, id);
        Ok(id)
    }

    fn cell(&self, number: u32, span: Span) -> Result<&'a Cell<'a>> {
        self.cells
            .get(number)
            .ok_or_else(|| Diagnostic::error(format!("there is no cell {number}")).at(span))
    }

    /// Adds the surface that a side names, if it is an implicit one: MCNP gives the number
    /// `1000 cell + surface` to a surface as that cell's `TRCL` moves it.
    pub(super) fn add_moved_surface(&mut self, &Side { surface, .. }: &Side) -> Result<()> {
        let cell = self.cells.get(surface / 1000).filter(|cell| cell.is_moved);
        match (self.bodies.get(surface), cell, self.bodies.get(surface % 1000)) {
            (None, Some(cell), Some(body)) => {
                let facets = body
                    .facets
                    .iter()
                    .map(|facet| facet.map(|placed| placed.within(&cell.placement)))
                    .collect();
                self.bodies.add(
                    surface,
                    Body { name: format!("surface {surface}"), facets, ..body.clone() },
                )
            }
            _ => Ok(()),
        }
    }
}
