//! Making the mesh follow one atom after another.

use regionc_csg::{Atom, AtomId, Point, Sign};
use rustc_hash::FxHashMap;

use super::quality::Quality;
use super::states::States;
use super::tets::{AtomIndex, CellIndex, Tets};
use regionc_mesh::NodeIndex;

/// A node is moved onto an atom that crosses one of its edges within this fraction of its length.
const SNAP_FRACTION: f64 = 0.36;
/// It may go this many times as far as that crossing, so as to stay on its other atoms.
const SNAP_DETOUR: f64 = 1.6;
/// A move may bring a cell down to this angle, in degrees.
const SNAP_ANGLE: f64 = 16.0;

/// Cuts each cell along the atoms of its tape, until none is left.
pub(super) fn cut_all(tets: &mut Tets, states: &mut States) {
    // An edge within a plane is split exactly within it, so planes go first.
    let geometry = states.geometry;
    let turn = |atom: &AtomId| {
        (
            matches!(geometry[*atom], Atom::Quadric(_)),
            !matches!(geometry[*atom], Atom::Plane(_)),
            *atom,
        )
    };
    let mut waiting = vec![Vec::new(); geometry.atoms().count()];
    let enqueue =
        |waiting: &mut [Vec<CellIndex>], states: &States, tets: &Tets, cell: CellIndex| {
            let next =
                states.tape(tets.cell(cell).tag).atoms().iter().min_by_key(|atom| turn(atom));
            if let Some(atom) = next {
                waiting[atom.index()].push(cell);
            }
        };
    for cell in 0..tets.cells.len() as CellIndex {
        enqueue(&mut waiting, states, tets, cell);
    }

    let mut order: Vec<_> = geometry.atoms().map(|(atom, _)| atom).collect();
    order.sort_by_key(turn);
    for atom in order {
        let cells = std::mem::take(&mut waiting[atom.index()]);
        let first_new = tets.cells.len() as CellIndex;
        let mut cutter = Cutter::new(tets, atom.index() as AtomIndex);
        cutter.cut(&cells);
        for cell in cells.into_iter().chain(first_new..cutter.tets.cells.len() as CellIndex) {
            let state = cutter.tets.cell(cell).tag;
            if states.tape(state).atoms().binary_search(&atom).is_ok() {
                cutter.tets.cells[cell as usize].tag =
                    states.decide(state, atom, cutter.side_of(cell));
            }
            enqueue(&mut waiting, states, cutter.tets, cell);
        }
    }
}

/// One cut.
pub(super) struct Cutter<'a> {
    pub tets: &'a mut Tets,
    index: AtomIndex,
    atom: Atom,
    signs: FxHashMap<NodeIndex, Sign>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(tets: &'a mut Tets, index: AtomIndex) -> Self {
        Self { atom: tets.atoms[index as usize].clone(), tets, index, signs: FxHashMap::default() }
    }

    /// Afterwards no part of these cells has nodes on both sides.
    pub(super) fn cut(&mut self, cells: &[CellIndex]) {
        let mut edges = Vec::new();
        for tet in cells.iter().map(|&cell| self.tets.cell(cell)).collect::<Vec<_>>() {
            let signs = tet.nodes.map(|node| self.sign(node));
            for (below, above) in (0..4)
                .filter(|&k| signs[k] == Sign::Below)
                .flat_map(|k| (0..4).map(move |other| (k, other)))
            {
                if signs[above] == Sign::Above {
                    edges.push([tet.nodes[below], tet.nodes[above]]);
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();

        // The nodes that are nearest to the atom, for the length of their edges, move first.
        let mut moves: Vec<_> = edges
            .iter()
            .map(|&edge| (edge, self.root(edge)))
            .map(|(edge, t)| (t.min(1.0 - t), edge, usize::from(t > 0.5)))
            .collect();
        moves.retain(|entry| entry.0 < SNAP_FRACTION);
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (fraction, edge, end) in moves {
            if self.crosses(edge) {
                self.snap(edge[end], SNAP_DETOUR * fraction * self.tets.length(edge));
            }
        }
        // Splitting the longest edges first leaves the better cells.
        edges.retain(|&edge| self.crosses(edge));
        edges.sort_by(|&a, &b| self.tets.length(b).total_cmp(&self.tets.length(a)));
        for edge in edges {
            self.split(edge);
        }
    }

    /// The side of a cell that has been cut.
    pub(super) fn side_of(&mut self, cell: CellIndex) -> Sign {
        let tet = self.tets.cell(cell);
        tet.nodes
            .into_iter()
            .map(|node| self.sign(node))
            .find(|&sign| sign != Sign::On)
            .unwrap_or_else(|| {
                let [a, b, c, d] = self.tets.corners(&tet);
                if self.atom.distance(&(a + ((b - a) + (c - a) + (d - a)) / 4.0)) <= 0.0 {
                    Sign::Below
                } else {
                    Sign::Above
                }
            })
    }

    fn sign(&mut self, node: NodeIndex) -> Sign {
        if let Some(&known) = self.signs.get(&node) {
            return known;
        }
        let sign = self.atom.sign(&self.tets.point(node), self.tets.tolerance);
        self.signs.insert(node, sign);
        if sign == Sign::On {
            self.put_on(node);
        }
        sign
    }

    fn put_on(&mut self, node: NodeIndex) {
        self.signs.insert(node, Sign::On);
        let atoms = &mut self.tets.nodes[node as usize].atoms;
        if !atoms.contains(&self.index) {
            atoms.push(self.index);
        }
    }

    fn crosses(&self, edge: [NodeIndex; 2]) -> bool {
        edge.iter().all(|node| self.signs[node] != Sign::On)
    }

    /// How far along an edge from below to above the atom lies, by the Illinois method.
    fn root(&self, [below, above]: [NodeIndex; 2]) -> f64 {
        let from = self.tets.point(below);
        let to = self.tets.point(above);
        let mut ends = [(0.0, self.atom.distance(&from)), (1.0, self.atom.distance(&to))];
        let (mut t, mut last_moved) = (0.5, None);
        for _ in 0..60 {
            let [(low, at_low), (high, at_high)] = ends;
            t = Some((low * at_high - high * at_low) / (at_high - at_low))
                .filter(|t| low < *t && *t < high)
                .unwrap_or(low.midpoint(high));
            let distance = self.atom.distance(&(from + (to - from) * t));
            if distance.abs() <= self.tets.tolerance / 16.0 || high - low < 1e-14 {
                break;
            }
            let moved = usize::from(distance > 0.0);
            ends[moved] = (t, distance);
            if last_moved.replace(moved) == Some(moved) {
                ends[1 - moved].1 /= 2.0;
            }
        }
        t
    }

    fn snap(&mut self, node: NodeIndex, reach: f64) {
        let own = &self.tets.nodes[node as usize];
        let start = self.tets.point(node);
        let mut atoms = own.atoms.clone();
        atoms.push(self.index);
        let Some(place) = self.tets.project(start, &atoms, reach).filter(|_| !own.pinned) else {
            return;
        };
        let floor = self
            .tets
            .star_quality(node, &start, Quality::FLAT)
            .scaled(0.8)
            .min(Quality::at(SNAP_ANGLE));
        if self.tets.star_quality(node, &place, floor) > floor {
            self.tets.points[node as usize] = place;
            self.put_on(node);
        }
    }

    fn split(&mut self, edge: [NodeIndex; 2]) {
        let from = self.tets.point(edge[0]);
        let to = self.tets.point(edge[1]);
        let place: Point = from + (to - from) * self.root(edge);
        let mut atoms = self.tets.common_atoms(&edge);
        let is_chord = atoms.iter().any(|&atom| {
            self.tets.atoms[atom as usize].distance(&place).abs() > self.tets.tolerance
        });
        atoms.push(self.index);
        let node = self.tets.split(edge, place, atoms.clone());
        self.signs.insert(node, Sign::On);
        // The edge was a chord of a curved atom. If the node cannot go onto that now, it will later.
        if let Some(exact) =
            is_chord.then(|| self.tets.project(place, &atoms, (to - from).norm() / 2.0)).flatten()
        {
            let floor = self.tets.star_quality(node, &place, Quality::FLAT).scaled(0.1);
            if self.tets.star_quality(node, &exact, floor) > floor {
                self.tets.points[node as usize] = exact;
            }
        }
    }
}
