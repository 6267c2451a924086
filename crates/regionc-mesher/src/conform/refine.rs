//! Smaller cells where a name or a curvature asks for them, by bisecting longest edges. On this
//! lattice that gives a few shapes only, with no angle under 45°.

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_math::Bounds;
use regionc_mesh::{CellIndex, NodeIndex, check_fits};

use super::lattice::BYTES_PER_CELL;
use super::sizer::Sizer;
use super::tets::{AtomSet, Tet, Tets};
use crate::states::States;

/// A cell is bisected if its longest edge is this many times the size.
const LONGEST_PER_SIZE: f64 = 1.43;
/// Three bisections halve every edge.
const SWEEPS_PER_LEVEL: usize = 3;

pub(super) fn refine(tets: &mut Tets, states: &mut States, sizer: &Sizer) -> Result<()> {
    let mut candidates: Vec<CellIndex> = (0..tets.cells.len() as CellIndex).collect();
    let mut counts = Vec::new();
    loop {
        let excess = |&cell: &CellIndex| {
            let tet = tets.cell(cell);
            let tape = states.tape(tet.tag);
            let is_plain = tet.tag == States::OUTSIDE || sizer.is_plain(states, tape);
            let longest = (!is_plain).then(|| tets.length(longest_edge(tets, &tet)))?;
            let centre = Bounds::around(tets.corners(&tet)).centre();
            let size = sizer.at(states, tape, &centre, longest / 2.0);
            (size < sizer.field.overall
                && longest > LONGEST_PER_SIZE * size
                && size > crate::size::LEAST_SIZE * tets.tolerance)
                .then_some((cell, tet.nodes, longest / (LONGEST_PER_SIZE * size)))
        };
        let large: Vec<_> = candidates.par_iter().filter_map(excess).collect();
        if large.is_empty() {
            break;
        }
        counts.push(large.len());
        check_growth(tets, &counts, large.iter().map(|entry| entry.2))?;

        let first_new = tets.points.len();
        for (cell, nodes, _) in large {
            while tets.cell(cell).nodes == nodes {
                bisect_toward(tets, cell);
            }
        }
        candidates = tets.stars[first_new..].iter().flatten().copied().collect();
        candidates.par_sort_unstable();
        candidates.dedup();
        narrow_states(tets, states, &candidates);
    }
    Ok(())
}

/// Refuses a refinement that is on course to outgrow the memory, from how fast it has grown.
fn check_growth(
    tets: &Tets,
    counts: &[usize],
    excesses: impl ExactSizeIterator<Item = f64>,
) -> Result<()> {
    let count = excesses.len() as f64;
    if count < 50_000.0 || counts.len() <= SWEEPS_PER_LEVEL {
        return Ok(());
    }
    let dimension =
        libm::log2(count / counts[counts.len() - 1 - SWEEPS_PER_LEVEL] as f64).clamp(0.0, 3.0);
    let expected =
        tets.cells.len() as f64 + excesses.map(|excess| libm::pow(excess, dimension)).sum::<f64>();
    check_fits(expected, BYTES_PER_CELL, "cells").map_err(|error| {
        error.hint("give larger sizes; narrow curved surfaces also ask for small cells")
    })
}

/// Edges of equal length are ranked by their nodes, so that all cells agree.
fn rank(tets: &Tets, [a, b]: [NodeIndex; 2]) -> (u64, NodeIndex, NodeIndex) {
    ((tets.point(a) - tets.point(b)).norm_squared().to_bits(), a.max(b), a.min(b))
}

fn longest_edge(tets: &Tets, tet: &Tet) -> [NodeIndex; 2] {
    tet.edges().into_iter().max_by_key(|&edge| rank(tets, edge)).expect("a cell has edges")
}

/// Follows ever longer edges from `cell`, and bisects the first that is the longest of all its cells.
fn bisect_toward(tets: &mut Tets, cell: CellIndex) {
    let mut edge = longest_edge(tets, &tets.cell(cell));
    while let Some(longer) = tets
        .shell(edge)
        .into_iter()
        .map(|other| longest_edge(tets, &tets.cell(other)))
        .find(|&other| rank(tets, other) > rank(tets, edge))
    {
        edge = longer;
    }
    let from = tets.point(edge[0]);
    let to = tets.point(edge[1]);
    let size = (0.6 * tets.length(edge)) as f32;
    let middle = tets.split(edge, from + (to - from) / 2.0, AtomSet::new());
    for node in [edge[0], edge[1], middle] {
        tets.nodes[node as usize].size = tets.nodes[node as usize].size.min(size);
    }
}

/// Prunes the tapes of cells that have shrunk.
fn narrow_states(tets: &mut Tets, states: &mut States, cells: &[CellIndex]) {
    for cells in cells.chunks(1 << 16) {
        let narrowed = |&cell: &CellIndex| {
            let tet = tets.cell(cell);
            let tape = states.tape(tet.tag);
            let bounds = Bounds::around(tets.corners(&tet));
            let pruned = (!tape.atoms().is_empty())
                .then(|| states.geometry.prune(tape, &bounds.padded(0.8 * bounds.size().max())))?;
            (pruned != *tape).then_some((cell, pruned))
        };
        for (cell, tape) in cells.par_iter().filter_map(narrowed).collect::<Vec<_>>() {
            tets.cells[cell as usize].tag = states.number(tape);
        }
    }
}
