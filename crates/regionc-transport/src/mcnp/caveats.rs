//! Warns where it is disputed what MCNP makes of an input, and where MCNP will not run one.

use regionc_diagnostic::{Diagnostic, Rule, Span};
use regionc_model::{Placed, Primitive};
use regionc_syntax::Expression;
use regionc_syntax::halfspaces::Operand;
use regionc_syntax::mcnp::{Input, SurfaceCard};

use super::cells::Cells;
use crate::bodies::Bodies;
use crate::caveat::first_of;

/// An axis whose cosine with x, y or z is this near to 1 is that axis, written with rounded digits.
const ALIGNED: f64 = 1e-6;

pub(super) fn of_surfaces(input: &Input, bodies: &Bodies) -> impl Iterator<Item = Diagnostic> {
    let cards = |test: &dyn Fn(&SurfaceCard) -> bool| -> Vec<Span> {
        input.surfaces.iter().filter(|card| test(card)).map(|card| card.span).collect()
    };
    let is_tilted = |placed: &Placed| {
        matches!(placed.primitive, Primitive::Torus { .. })
            && placed.placement.axes[2].amax() < 1.0 - ALIGNED
    };
    let by_foci = first_of(
        cards(&|card| {
            card.mnemonic == "ell" && card.numbers.last().is_some_and(|&radius| radius > 0.0)
        }),
        "MCNP does not make of an `ELL` with a positive radius what its manual says",
        "it is read as MCNP is reported to; give the centre, the long half-axis and a negative radius",
    );
    let tilted = first_of(
        cards(&|card| {
            bodies.get(card.number).is_some_and(|body| body.facets.iter().flatten().any(is_tilted))
        }),
        "MCNP refuses a torus whose axis is turned off x, y and z",
        "put the torus in a universe, and turn that",
    );
    by_foci.into_iter().chain(tilted)
}

pub(super) fn of_cells(cells: &Cells) -> impl Iterator<Item = Diagnostic> {
    let moved =
        cells.all().filter(|cell| cell.is_moved && cell.region.as_ref().is_some_and(names_a_cell));
    let complements = first_of(
        moved.map(|cell| cell.span).collect(),
        "it is disputed whether `TRCL` moves a cell that `#` leaves out, and here it does not",
        "write out the surfaces of that cell",
    );
    let meshes = cells.all().filter(|cell| cell.region.is_none()).map(|cell| {
        let message = format!(
            "universe {} is an embedded mesh, which is not read: all of it counts as cell {}",
            cell.universe, cell.number
        );
        Diagnostic::finding(Rule::Incomplete, message).at(cell.span)
    });
    let uncut_tiles = cells.all().filter(|cell| cell.is_uncut && cell.lattice.is_some()).map(|cell| {
 let message = "the negative universe of a lattice promises that nothing cuts its tiles, which is not checked";
 Diagnostic::finding(Rule::Incomplete, message).at(cell.span).hint("take the minus off")
});
    complements.into_iter().chain(meshes).chain(uncut_tiles)
}

fn names_a_cell(region: &Expression<Operand>) -> bool {
    match region {
        Expression::Operand(operand) => matches!(operand, Operand::Cell(..)),
        Expression::Not(inner) => names_a_cell(inner),
        Expression::Chain(_, operands) => operands.iter().any(names_a_cell),
    }
}
