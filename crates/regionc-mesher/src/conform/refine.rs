//! Smaller cells where a name or a curvature asks for them, by bisecting longest edges. On this
//! lattice that gives a few shapes only, with no angle under 45°.

use rayon::prelude::*;
use regionc_csg::{Atom, Bounds, Formula, Kind, Point, Quadric};
use regionc_diagnostic::{Diagnostic, Result};

use super::lattice::{BYTES_PER_CELL, SIDE_PER_SIZE};
use super::states::States;
use super::tets::{AtomSet, CellIndex, Tet, Tets};
use regionc_mesh::{NodeIndex, Subject, check_fits};

/// The size over the radius of curvature: about 16 edges go round a circle.
const SIZE_PER_RADIUS: f64 = 0.4;
/// Toward a cone's tip, the radius of curvature stops counting at this fraction of the overall size.
const TIP_SIZE: f64 = 0.35;
/// How much the size may grow over a unit of distance from a curved surface.
const GRADING: f64 = 0.7;
/// A cell is bisected if its longest edge is this many times the size.
const LONGEST_PER_SIZE: f64 = 1.3 * SIDE_PER_SIZE;
/// Three bisections halve every edge.
const SWEEPS_PER_LEVEL: usize = 3;

/// The wanted length of edges at each place.
pub(super) struct SizeField {
    pub overall: f64,
    named: Vec<(Formula, f64)>,
    /// Points with sizes of their own.
    pub spots: Vec<(Point, f64)>,
}

impl SizeField {
    pub(super) fn new(subject: Subject, overall: f64, local: &[(String, f64)]) -> Result<Self> {
        let geometry = subject.geometry;
        let zones = [Kind::Region, Kind::Material]
            .into_iter()
            .flat_map(|kind| geometry.zones(kind))
            .map(|zone| (geometry.name(zone), zone.formula));
        let surfaces = geometry
            .model()
            .surfaces()
            .filter(|(_, surface)| !surface.released)
            .map(|(id, surface)| (surface.name.as_str(), geometry.on(id)));
        let known: Vec<_> = zones.chain(surfaces).collect();
        let mut named = Vec::new();
        for (name, size) in local {
            if known.iter().all(|entry| entry.0 != name) {
                let error = Diagnostic::error(format!(
                    "`--size` names `{name}`, which is no region, material or surface"
                ));
                return Err(error.suggest(name, known.iter().map(|entry| entry.0)));
            }
            if *size > overall {
                return Err(Diagnostic::error(format!(
                    "the size for `{name}` is larger than the overall size of {overall}"
                ))
                .hint("raise the overall size, and give the smaller ones by name"));
            }
            named
                .extend(known.iter().filter(|entry| entry.0 == name).map(|entry| (entry.1, *size)));
        }
        Ok(Self { overall, named, spots: Vec::new() })
    }

    pub(super) fn formulas(&self) -> Vec<Formula> {
        self.named.iter().map(|entry| entry.0).collect()
    }

    /// The size for a cell about `centre` that reaches `radius` from it.
    fn at(&self, states: &States, state: u32, centre: &Point, radius: f64) -> f64 {
        let curved = states.tape(state).atoms().iter().map(|&atom| match &states.geometry[atom] {
            Atom::Plane(_) => f64::INFINITY,
            Atom::Quadric(quadric) => {
                self.by_curvature(quadric, centre)
                    + GRADING * (quadric.distance(centre).abs() - radius).max(0.0)
            }
            // A small closed sheet must not slip between the nodes.
            Atom::Sheet(sheet) if sheet.rim().is_empty() => sheet.bounds().size().max() / 6.0,
            Atom::Sheet(_) => f64::INFINITY,
        });
        let spots = self
            .spots
            .iter()
            .map(|(spot, size)| size + GRADING * ((spot - centre).norm() - radius).max(0.0));
        curved
            .chain(spots)
            .chain(states.sizes(state).map(|index| self.named[index].1))
            .fold(self.overall, f64::min)
    }

    fn by_curvature(&self, quadric: &Quadric, near: &Point) -> f64 {
        let scales = quadric.rows.map(|row| row.norm());
        if quadric.tip().is_some() {
            // The distance from the nearest point of the cone to its axis, along the normal.
            let radius =
                quadric.radial(near).norm() / (scales[0] * scales[0]) - quadric.distance(near);
            return (SIZE_PER_RADIUS * radius).max(TIP_SIZE * self.overall);
        }
        // Round an ellipse's end, the radius is the short half-axis times the ratio of the axes;
        // the gradient's length is that ratio there, and 1 on the flat side.
        SIZE_PER_RADIUS * -quadric.offset * quadric.gradient(near).norm().max(0.25)
    }
}

pub(super) fn refine(tets: &mut Tets, states: &mut States, field: &SizeField) -> Result<()> {
    let mut candidates: Vec<CellIndex> = (0..tets.cells.len() as CellIndex).collect();
    let mut counts = Vec::new();
    loop {
        let excess = |&cell: &CellIndex| {
            let tet = tets.cell(cell);
            let is_plain = tet.tag == States::OUTSIDE
                || (states.tape(tet.tag).atoms().is_empty()
                    && field.named.is_empty()
                    && field.spots.is_empty());
            let longest = (!is_plain).then(|| tets.length(longest_edge(tets, &tet)))?;
            let size = field.at(
                states,
                tet.tag,
                &Bounds::around(tets.corners(&tet)).centre(),
                longest / 2.0,
            );
            (size < field.overall
                && longest > LONGEST_PER_SIZE * size
                && size > 1e3 * tets.tolerance)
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
    states.forget_sizes(&mut tets.cells);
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
