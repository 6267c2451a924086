//! From the working mesh to a draft.

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Exact, Result};
use regionc_mesh::{CellIndex, CellKind, Cells, Complex, Side};

use super::improve::atom_of;
use super::quality::Quality;
use super::tets::{Tet, Tets};
use crate::draft::{Border, Draft};
use crate::states::{Labels, States};

/// Removes the cells outside, and tags the others with their place in the returned list.
pub(super) fn settle(tets: &mut Tets, states: &States) -> Vec<Labels> {
    tets.remove_outside();
    let by_state: Vec<_> = states.all().map(|state| states.labels(states.tape(state))).collect();
    let mut pairs = by_state.clone();
    pairs.sort_unstable();
    pairs.dedup();
    let place = |pair: &Labels| pairs.partition_point(|other| other < pair) as u32;
    tets.retag(&by_state.iter().map(place).collect::<Vec<_>>());
    pairs
}

pub(super) fn finish(tets: Tets, labels: &[Labels]) -> Result<Draft> {
    let (live, disturbed) = (tets.live_cells(), tets.disturbed_cells());
    if let Some(&flat) =
        disturbed.par_iter().find_first(|&&cell| tets.quality(&tets.cell(cell)) <= Quality::FLAT)
    {
        let [x, y, z] = tets.corners(&tets.cell(flat))[0].coords.data.0[0].map(Exact);
        let error = Diagnostic::error(format!(
            "surfaces near {x},{y},{z} are too close for a cell to fit between them"
        ));
        return Err(error.hint("try another `--size`, or a `--tolerance` that makes them one"));
    }
    let own = |&cell| borders(&tets, labels, &live, cell);
    let borders = disturbed.par_iter().flat_map_iter(own).collect();
    let stretched =
        disturbed.par_iter().filter(|&&cell| tets.is_stretched(&tets.cell(cell))).count();

    let Tets { complex: Complex { points, mut cells, stars }, nodes, .. } = tets;
    drop((stars, nodes, live, disturbed));
    cells.retain(|tet| !tet.is_removed());
    let nodes = Cells::uniform(
        CellKind::Tet,
        cells.iter().map(|tet| tet.nodes).collect::<Vec<_>>().into_flattened(),
    );
    let labels = cells.iter().map(|tet| labels[tet.tag as usize]);
    Ok(Draft { stretched, ..Draft::new(points, nodes, labels, borders) })
}

/// The borders of a cell. The finished mesh has the `live` cells only.
fn borders(
    tets: &Tets,
    labels: &[Labels],
    live: &[CellIndex],
    cell: CellIndex,
) -> impl Iterator<Item = Border> {
    let Tet { nodes, tag } = tets.cell(cell);
    CellKind::Tet.sides().iter().enumerate().filter_map(move |(side, corners)| {
        let face = [0, 1, 2].map(|k| nodes[corners[k]]);
        if face.iter().any(|&node| tets.nodes[node as usize].atoms.is_empty()) {
            return None;
        }
        let other = tets.across(cell, face).map(|other| tets.cell(other).tag);
        if other.is_some_and(|other| other <= tag) {
            return None;
        }
        let index = live.partition_point(|&other| other < cell);
        let beyond = other.map(|other| labels[other as usize]);
        Some(Border { side: Side::new(index, side), atom: atom_of(tets, face).0?, beyond })
    })
}
