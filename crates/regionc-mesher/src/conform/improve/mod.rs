//! Mending the poor cells that cutting leaves. A change is made only if the worst of the cells that
//! it touches gets better, and the interfaces stay where they are.

mod change;
mod faces;
mod reconnect;
mod smooth;

use rayon::prelude::*;
use regionc_mesh::{CellIndex, NodeIndex};

pub(super) use self::faces::atom_of;
use self::faces::{Interfaces, atoms_of};
use super::patches::Patches;
use super::quality::Quality;
use super::tets::{Tet, Tets};
use crate::states::States;

/// For each round: the angle, in degrees, below which a cell is worked on.
const ROUNDS: [f64; 14] =
    [12.0, 20.0, 24.0, 24.0, 24.0, 22.0, 22.0, 20.0, 20.0, 20.0, 18.0, 18.0, 16.0, 16.0];
/// From this round on, a node may be added to mend a cell.
const FIRST_INSERTING_ROUND: usize = 3;
/// An edge this much shorter than the size is collapsed even if its cells are good.
const SHORT_EDGE: f64 = 0.3;

/// After so many failures at each of its nodes, a cell is taken to be as thin as the geometry.
const PATIENCE: u8 = 6;
/// The worst cells of a round, which are tried however often they have failed.
const ALWAYS_TRIED: usize = 400;

/// Improves a mesh that some atoms have yet to cut. Where states differ across no atom, the nodes
/// stay, so that each state still holds for its cells.
pub(super) fn improve_undecided(tets: &mut Tets, states: &States, patches: &Patches) {
    tets.remove_outside();
    let nodes = 0..tets.points.len() as NodeIndex;
    let is_at_frontier = |&node: &NodeIndex| {
        tets.nodes[node as usize].excuse.is_none()
            && tets.star(node).any(|tet| !states.tape(tet.tag).atoms().is_empty())
            && Interfaces { tets, patches }
                .all_around(node)
                .iter()
                .any(|face| face.patch.atom.is_none())
    };
    let frontier: Vec<_> = nodes.into_par_iter().filter(is_at_frontier).collect();
    frontier.iter().for_each(|&node| tets.nodes[node as usize].excuse = Some(0.0));
    improve(tets, patches);
    tets.regular_nodes = 0;

    // Nodes have left the atoms that bound nothing where they are.
    let own_atoms = |node: NodeIndex| {
        let own = &tets.nodes[node as usize];
        (own.excuse.is_none() && !own.atoms.is_empty())
            .then(|| (node, atoms_of(&Interfaces { tets, patches }.around(node))))
    };
    let nodes = (0..tets.points.len() as NodeIndex).into_par_iter();
    for (node, atoms) in nodes.filter_map(own_atoms).collect::<Vec<_>>() {
        tets.nodes[node as usize].atoms = atoms;
    }
    frontier.iter().for_each(|&node| tets.nodes[node as usize].excuse = None);
}

/// The quality below which a cell may move the nodes of layers. Without one, it has no such node.
fn excuse(tets: &Tets, tet: &Tet) -> Option<Quality> {
    let excuses = tet.nodes.iter().filter_map(|&node| tets.nodes[node as usize].excuse);
    excuses.reduce(f32::min).map(|least| Quality(least.into()))
}

pub(super) fn improve(tets: &mut Tets, patches: &Patches) {
    let mut improver =
        Improver { changed: vec![0; tets.points.len()], tets, patches, round: 0, is_thawed: false };
    let mut failures = Vec::<u8>::new();
    improver.collapse_short_edges();
    let mut candidates: Vec<_> = improver.tets.disturbed_cells();
    for (round, angle) in ROUNDS.into_iter().enumerate() {
        improver.round = round as u8;
        let (tets, limit, watched) = (&*improver.tets, Quality::at(angle), Quality::at(30.0));
        let rate = |&cell: &CellIndex| {
            Some(tets.cell(cell))
                .filter(|tet| !tet.is_removed())
                .map(|tet| (tets.quality(&tet), cell))
        };
        let mut poor: Vec<_> = candidates
            .par_iter()
            .filter_map(rate)
            .filter(|&(quality, cell)| {
                let tet = &tets.cell(cell);
                quality < watched && (!tets.is_stretched(tet) || Some(quality) < excuse(tets, tet))
            })
            .collect();
        poor.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let first_new = tets.cells.len() as CellIndex;
        for (rank, &(_, cell)) in poor.iter().take_while(|entry| entry.0 < limit).enumerate() {
            failures.resize(improver.tets.points.len(), 0);
            let nodes = improver.tets.cell(cell).nodes.map(|node| node as usize);
            let has_hope = || nodes.iter().any(|&node| failures[node] < PATIENCE);
            if improver.is_poor(cell, limit) && (rank < ALWAYS_TRIED || has_hope()) {
                improver.mend(cell, limit);
                let failed = u8::from(improver.is_poor(cell, limit));
                for &node in &nodes {
                    failures[node] = failures[node].saturating_add(failed);
                }
            }
        }
        let changed = (0..).zip(&improver.changed).filter(|(_, when)| **when == improver.round + 1);
        let around_changed =
            changed.flat_map(|(node, _): (usize, _)| improver.tets.stars[node].iter().copied());
        candidates = poor
            .iter()
            .map(|entry| entry.1)
            .chain(first_new..improver.tets.cells.len() as CellIndex)
            .chain(around_changed)
            .collect();
        candidates.par_sort_unstable();
        candidates.dedup();
        improver.put_nodes_on_surfaces();
        if round > FIRST_INSERTING_ROUND && !improver.changed.contains(&(improver.round + 1)) {
            break;
        }
    }
}

struct Improver<'a> {
    tets: &'a mut Tets,
    patches: &'a Patches,
    round: u8,
    /// Whether the cell being mended is so poor that nodes with an excuse may move.
    is_thawed: bool,
    /// For each node, one more than the last round in which a cell at it changed.
    changed: Vec<u8>,
}

impl Improver<'_> {
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { tets: self.tets, patches: self.patches }
    }

    fn is_held(&self, node: NodeIndex) -> bool {
        self.tets.nodes[node as usize].excuse.is_some_and(|excuse| !self.is_thawed || excuse == 0.0)
    }

    fn is_held_edge(&self, edge: [NodeIndex; 2]) -> bool {
        edge.iter().all(|&node| self.is_held(node))
    }

    fn mark(&mut self, nodes: impl IntoIterator<Item = NodeIndex>) {
        self.changed.resize(self.tets.points.len(), 0);
        for node in nodes {
            self.changed[node as usize] = self.round + 1;
        }
    }

    fn is_poor(&self, cell: CellIndex, limit: Quality) -> bool {
        let tet = self.tets.cell(cell);
        !tet.is_removed() && self.tets.quality(&tet) < limit
    }

    fn mend(&mut self, cell: CellIndex, limit: Quality) {
        let tet = self.tets.cell(cell);
        self.is_thawed = Some(self.tets.quality(&tet)) < excuse(self.tets, &tet);
        // What failed before will fail again, unless something near has changed.
        let is_worth_trying = usize::from(self.round) <= FIRST_INSERTING_ROUND
            || tet.nodes.iter().any(|&node| self.changed[node as usize] >= self.round);
        if !is_worth_trying || self.reconnect(cell) {
            return;
        }
        for node in tet.nodes {
            if self.is_poor(cell, limit) {
                self.smooth(node);
            }
        }
        if usize::from(self.round) >= FIRST_INSERTING_ROUND && self.is_poor(cell, limit.scaled(0.6))
        {
            self.insert_or_merge(cell);
        }
    }

    fn collapse_short_edges(&mut self) {
        let tets = &*self.tets;
        let is_short = |edge: &[NodeIndex; 2]| {
            tets.length(*edge) < SHORT_EDGE * tets.size(edge[0]).min(tets.size(edge[1]))
                && !self.is_held_edge(*edge)
        };
        let live = tets.disturbed_cells().into_par_iter().map(|cell| tets.cell(cell));
        let mut edges: Vec<_> = live
            .flat_map_iter(|tet| tet.edges().into_iter().filter(is_short))
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect();
        edges.sort_unstable();
        edges.dedup();
        edges.sort_by(|&a, &b| tets.length(a).total_cmp(&tets.length(b)));
        for edge in edges {
            self.collapse_short(edge);
        }
    }
}
