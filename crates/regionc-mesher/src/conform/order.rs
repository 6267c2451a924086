//! Cutting by one atom after another, until each cell has its labels.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::{Atom, AtomId};
use regionc_math::Sign;
use regionc_mesh::{CellIndex, NodeIndex};
use rustc_hash::FxHashSet;

use super::cut::{Cutter, ROUNDING};
use super::patches::Patches;
use super::planes;
use super::tets::Tets;
use crate::job::AtomIndex;
use crate::place::between;
use crate::states::States;

/// An atom waits if so many nodes lie across a thin layer from it.
const LAYER_NODES: usize = 12;
/// After so many passes over the planes, nodes no longer move, so the passes must end.
const SNAPPING_PASSES: usize = 4;
/// How often a sheet is searched for walls and holes that edges pass right through.
const SHEET_PASSES: usize = 4;
/// An edge that dips into a curved sheet by less than this part of its length is only a chord.
const SHALLOW_DIP: f64 = 0.1;

/// What to do about an atom that runs close beside an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layers {
    Wait,
    Build,
}

/// Cuts each cell along the atoms of its tape, but for those that are `waiting` or come to be.
/// Returns whether there are any.
pub(super) fn cut_all(
    tets: &mut Tets,
    states: &mut States,
    patches: &Patches,
    layers: Layers,
    waiting: FxHashSet<AtomId>,
) -> bool {
    let mut order = Order { tets, states, patches, layers, waiting };
    // An edge within a plane is split exactly within it, so planes go first.
    order.cut_planes();
    order.cut_curved();
    !order.waiting.is_empty()
}

struct Order<'a, 'b> {
    tets: &'a mut Tets,
    states: &'a mut States<'b>,
    patches: &'a Patches,
    layers: Layers,
    waiting: FxHashSet<AtomId>,
}

impl Order<'_, '_> {
    /// A node that moves can bring a plane into a cell that was done, so this goes on until none does.
    fn cut_planes(&mut self) {
        let mut cells = planes::near(self.tets, self.states, self.tets.live_cells());
        planes::hold_nodes(self.tets, self.states, &cells);
        for pass in 0.. {
            let mut queue = BTreeMap::<AtomId, Vec<CellIndex>>::new();
            let mut found = planes::first_bounding(self.tets, self.states, &cells, |atom| {
                !self.waiting.contains(&atom)
            });
            if found.is_empty() {
                break;
            }
            loop {
                for (cell, atom) in found {
                    queue.entry(atom).or_default().push(cell);
                }
                let Some((atom, mut own)) = queue.pop_first() else { break };
                let crossed =
                    planes::first_bounding(self.tets, self.states, &own, |other| other == atom);
                let crossed: Vec<_> = crossed.into_iter().map(|entry| entry.0).collect();
                let first_new = self.tets.cells.len() as CellIndex;
                let mut cutter = Cutter::new(self.tets, atom.index() as AtomIndex);
                if pass >= SNAPPING_PASSES {
                    let crossings = cutter.crossings(&crossed);
                    cutter.split_all(crossings);
                } else if !cut_unless_waiting(&mut cutter, &crossed, self.layers) {
                    self.waiting.insert(atom);
                }
                own.extend(first_new..self.tets.cells.len() as CellIndex);
                let is_later = |other| other > atom && !self.waiting.contains(&other);
                found = planes::first_bounding(self.tets, self.states, &own, is_later);
            }
            cells = planes::near(self.tets, self.states, self.tets.disturbed_cells());
        }
        planes::hold_nodes(self.tets, self.states, &cells);
        let cells = planes::near(self.tets, self.states, self.tets.live_cells());
        planes::decide(self.tets, self.states, &cells, |atom| self.waiting.contains(&atom));
    }

    fn cut_curved(&mut self) {
        let geometry = self.states.geometry;
        // Sheets go first, and nested quadrics from the inside out.
        let turn = |&atom: &AtomId| match &geometry[atom] {
            Atom::Quadric(quadric) if quadric.tip().is_none() => {
                (Some((-quadric.offset).to_bits()), atom)
            }
            Atom::Torus(torus) => (Some(torus.minor.to_bits()), atom),
            Atom::Quadric(_) | Atom::Polynomial(_) => (Some(0), atom),
            _ => (None, atom),
        };
        let mut queue = BTreeMap::<_, Vec<CellIndex>>::new();
        let (mut cells, mut done) = (self.tets.live_cells(), None);
        let is_open: Vec<_> =
            self.states.all().map(|state| !self.states.tape(state).atoms().is_empty()).collect();
        cells.retain(|&cell| is_open[self.tets.cell(cell).tag as usize]);
        loop {
            for cell in cells {
                let atoms = self.states.tape(self.tets.cell(cell).tag).atoms().iter();
                let curved = atoms.filter(|&&atom| !matches!(geometry[atom], Atom::Plane(_)));
                let curved = curved.filter(|atom| !self.waiting.contains(atom));
                if let Some(next) = curved.map(turn).filter(|&next| Some(next) > done).min() {
                    queue.entry(next).or_default().push(cell);
                }
            }
            let Some((next @ (_, atom), own)) = queue.pop_first() else { return };
            (cells, done) = (self.cut_by(atom, own), Some(next));
        }
    }

    /// Returns the cells, with those that the cut has added.
    fn cut_by(&mut self, atom: AtomId, mut cells: Vec<CellIndex>) -> Vec<CellIndex> {
        let mut known = self.tets.cells.len() as CellIndex;
        let mut add_new = |cells: &mut Vec<_>, tets: &Tets| {
            cells.extend(known..tets.cells.len() as CellIndex);
            known = tets.cells.len() as CellIndex;
        };
        let mut cutter = Cutter::new(self.tets, atom.index() as AtomIndex);
        for pass in 0..SHEET_PASSES {
            let has_split = split_dipping_edges(&mut cutter, &cells, self.patches);
            add_new(&mut cells, cutter.tets);
            if pass > 0 && !has_split {
                break;
            }
            let layers = if pass == 0 { self.layers } else { Layers::Build };
            if !cut_unless_waiting(&mut cutter, &cells, layers) {
                self.waiting.insert(atom);
                return cells;
            }
            add_new(&mut cells, cutter.tets);
        }
        for &cell in &cells {
            let state = cutter.tets.cell(cell).tag;
            if self.states.tape(state).atoms().binary_search(&atom).is_ok() {
                cutter.tets.cells[cell as usize].tag =
                    self.states.decide(state, atom, cutter.side_of(cell));
            }
        }
        cells
    }
}

/// False if the atom is to wait.
fn cut_unless_waiting(cutter: &mut Cutter, cells: &[CellIndex], layers: Layers) -> bool {
    let mut crossings = cutter.crossings(cells);
    if cutter.lifts(&crossings).len() >= LAYER_NODES {
        if layers == Layers::Wait {
            return false;
        }
        cutter.build_layers(&mut crossings);
    }
    cutter.follow(crossings);
    true
}

/// An edge can pass right through a wall, a hole or a crease, which the sides of its ends do not
/// show. This puts a node in what it passes through. Returns whether there was any such edge.
fn split_dipping_edges(cutter: &mut Cutter, cells: &[CellIndex], patches: &Patches) -> bool {
    let sheet = match &cutter.atom {
        Atom::Sheet(sheet)
            if sheet.terrain().is_none() || patches.0.contains_key(&cutter.index) =>
        {
            sheet.clone()
        }
        _ => return false,
    };
    let mut edges: Vec<_> = cells
        .iter()
        .flat_map(|&cell| cutter.tets.cell(cell).edges())
        .map(|[a, b]| [a.min(b), a.max(b)])
        .collect();
    edges.par_sort_unstable();
    edges.dedup();
    for node in edges.iter().flatten() {
        cutter.sign(*node);
    }
    let tets = &*cutter.tets;
    let dip = |&edge: &[NodeIndex; 2]| {
        let (ends, length) = (tets.ends(edge), tets.length(edge));
        let way = (ends[1] - ends[0]) / length;
        let distances = sheet.crossings(&ends[0], &way, length, tets.tolerance);
        let mut stops: Vec<_> = distances.map(|distance| distance / length).collect();
        stops.retain(|stop| (ROUNDING..1.0 - ROUNDING).contains(stop));
        if stops.is_empty() {
            return None;
        }
        stops.extend(
            (0..2).filter(|&end| cutter.signs[&edge[end]] == Sign::On).map(|end| end as f64),
        );
        stops.sort_by(f64::total_cmp);
        stops.windows(2).find_map(|pair| {
            let place = between(ends, pair[0].midpoint(pair[1]));
            let is_flat =
                |&stop: &f64| patches.at(tets, cutter.index, &between(ends, stop)).is_flat;
            let depth = cutter.atom.distance(&place).abs() / length;
            (depth > SHALLOW_DIP || (depth > ROUNDING && pair.iter().all(is_flat)))
                .then_some((edge, place))
        })
    };
    let dips: Vec<_> = edges.par_iter().filter_map(dip).collect();
    for &(edge, place) in &dips {
        let mut atoms = cutter.tets.common_atoms(&edge);
        atoms.retain(|atom| *atom != cutter.index);
        cutter.tets.split(edge, place, atoms);
    }
    !dips.is_empty()
}
