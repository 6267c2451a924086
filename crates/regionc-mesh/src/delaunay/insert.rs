//! Bowyer-Watson insertion. Each hull triangle has a ghost tetrahedron on it, whose fourth node is
//! at infinity, so the hull needs no special cases.

use regionc_csg::Point;

use super::predicate::{Metric, orientation};
use crate::NodeIndex;

/// The node at infinity. It is always a ghost's last.
const INFINITE: NodeIndex = NodeIndex::MAX;
/// For the face opposite each corner: the corners that make a positive tetrahedron with that one.
const FACES: [[usize; 3]; 4] = [[1, 3, 2], [0, 2, 3], [0, 3, 1], [0, 1, 2]];

/// A tetrahedron, and the corner that a face of it lies opposite to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Face(u32);

impl Face {
    fn new(tet: usize, corner: usize) -> Self {
        Self((tet * 4 + corner) as u32)
    }

    fn tet(self) -> usize {
        self.0 as usize / 4
    }

    fn corner(self) -> usize {
        self.0 as usize % 4
    }
}

#[derive(Clone, Copy, Debug)]
struct Tet {
    nodes: [NodeIndex; 4],
    across: [Face; 4],
}

impl Tet {
    fn is_ghost(&self) -> bool {
        self.nodes[3] == INFINITE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Untested,
    Conflicts,
    Clear,
    Free,
}

struct Builder<'a> {
    points: &'a [Point],
    metric: Metric,
    tets: Vec<Tet>,
    states: Vec<State>,
    free: Vec<usize>,
    /// A real tetrahedron near the last point.
    latest: usize,
    cavity: Vec<usize>,
    /// Each face of the cavity: the new tetrahedron on it, with the new node's corner.
    walls: Vec<(Tet, usize)>,
    /// A number for each node of the cavity, plus one. The last entry is the node at infinity's.
    local: Vec<u32>,
    numbered: Vec<usize>,
    /// The new face at each directed edge of the cavity, by the local numbers of its ends.
    edges: Vec<Face>,
}

/// The Delaunay tetrahedra of `points`, less those on the hull that are lower than `flat`.
pub(super) fn tetrahedra(points: &[Point], metric: Metric, flat: f64) -> Vec<[NodeIndex; 4]> {
    let Some(first) = first_tetrahedron(points) else { return Vec::new() };
    let mut builder = Builder::new(points, metric, first);
    (0..points.len() as NodeIndex)
        .filter(|node| !first.contains(node))
        .for_each(|node| builder.insert(node));
    builder.peel(flat);
    let live = builder
        .tets
        .iter()
        .zip(&builder.states)
        .filter(|(tet, state)| **state != State::Free && !tet.is_ghost());
    live.map(|(tet, _)| tet.nodes).collect()
}

fn first_tetrahedron(points: &[Point]) -> Option<[NodeIndex; 4]> {
    let a = points.first()?;
    let farthest = |measure: &dyn Fn(&Point) -> f64| {
        let best = points.iter().map(measure).zip(0..).max_by(|p, q| p.0.total_cmp(&q.0));
        best.filter(|(size, _)| *size > 0.0)
            .map(|(_, node): (_, NodeIndex)| (node, &points[node as usize]))
    };
    let (second, b) = farthest(&|p| (p - a).norm_squared())?;
    let (third, c) = farthest(&|p| (b - a).cross(&(p - a)).norm_squared())?;
    let (fourth, d) = farthest(&|p| orientation([a, b, c, p]).abs())?;
    Some(if orientation([a, b, c, d]) > 0.0 {
        [0, second, third, fourth]
    } else {
        [0, third, second, fourth]
    })
}

impl<'a> Builder<'a> {
    fn new(points: &'a [Point], metric: Metric, nodes: [NodeIndex; 4]) -> Self {
        let mut builder = Self {
            points,
            metric,
            tets: Vec::with_capacity(points.len() * 7),
            states: vec![State::Untested],
            free: Vec::new(),
            latest: 0,
            cavity: Vec::new(),
            walls: Vec::new(),
            local: vec![0; points.len() + 1],
            numbered: Vec::new(),
            edges: Vec::new(),
        };
        builder.tets.push(Tet { nodes, across: Default::default() });
        for (corner, [a, b, c]) in FACES.into_iter().enumerate() {
            let ghost = Tet {
                nodes: [nodes[a], nodes[c], nodes[b], INFINITE],
                across: [Face::new(0, corner); 4],
            };
            builder.walls.push((ghost, 3));
        }
        builder.fill_cavity();
        builder
    }

    fn insert(&mut self, node: NodeIndex) {
        let point = &self.points[node as usize];
        let start = self.locate(point);
        // Only a point that is there already is not inside the sphere of the cell that holds it.
        if !self.conflicts(&self.tets[start], point) {
            return;
        }
        self.states[start] = State::Conflicts;
        self.cavity.push(start);
        let mut next = 0;
        while let Some(&index) = self.cavity.get(next) {
            next += 1;
            let tet = self.tets[index];
            // Read together, so that the waits for memory overlap.
            let around = |corner: usize| self.tets[tet.across[corner].tet()];
            let around = [around(0), around(1), around(2), around(3)];
            for (corner, other) in tet.across.into_iter().enumerate() {
                if self.states[other.tet()] == State::Untested {
                    let conflicts = self.conflicts(&around[corner], point);
                    self.states[other.tet()] =
                        if conflicts { State::Conflicts } else { State::Clear };
                    self.cavity.extend(conflicts.then_some(other.tet()));
                }
                if self.states[other.tet()] == State::Clear {
                    let mut wall = tet;
                    wall.nodes[corner] = node;
                    self.walls.push((wall, corner));
                }
            }
        }
        for index in self.cavity.drain(..) {
            self.states[index] = State::Free;
            self.free.push(index);
        }
        self.fill_cavity();
    }

    /// Walks to the tetrahedron that holds `point`, or to a ghost that sees it.
    fn locate(&self, point: &Point) -> usize {
        let (mut index, mut entrance) = (self.latest, None);
        while !self.tets[index].is_ghost() {
            let tet = &self.tets[index];
            let beyond =
                |&corner: &usize| Some(corner) != entrance && self.facing(tet, corner, point) < 0.0;
            let Some(exit) = (0..4).find(beyond) else { break };
            (index, entrance) = (tet.across[exit].tet(), Some(tet.across[exit].corner()));
        }
        index
    }

    /// The orientation of a tetrahedron with `point` in place of a corner.
    #[inline]
    fn facing(&self, tet: &Tet, corner: usize, point: &Point) -> f64 {
        let [a, b, c] = FACES[corner].map(|other| &self.points[tet.nodes[other] as usize]);
        orientation([a, b, c, point])
    }

    #[inline]
    fn conflicts<'t>(&'t self, mut tet: &'t Tet, point: &Point) -> bool {
        if tet.is_ghost() {
            let height = self.facing(tet, 3, point);
            if height != 0.0 {
                return height > 0.0;
            }
            // In the hull's plane, the sphere of the cell beneath cuts out the triangle's circle.
            tet = &self.tets[tet.across[3].tet()];
        }
        let corner = |k: usize| &self.points[tet.nodes[k] as usize];
        self.metric.encloses([corner(0), corner(1), corner(2), corner(3)], point)
    }

    /// Stores the new tetrahedra, and joins them to the old ones and to each other.
    fn fill_cavity(&mut self) {
        // A closed surface of triangles has this many nodes.
        let width = self.walls.len() / 2 + 2;
        if self.edges.len() < width * width {
            self.edges.resize(width * width, Face::default());
        }
        let mut walls = std::mem::take(&mut self.walls);
        for (tet, apex) in &mut walls {
            let index = self.store(*tet);
            let outer = tet.across[*apex];
            self.tets[outer.tet()].across[outer.corner()] = Face::new(index, *apex);
            self.states[outer.tet()] = State::Untested;
            let ([i, j, k], nodes) = (FACES[*apex], tet.nodes);
            let [a, b, c] = [self.number(nodes[i]), self.number(nodes[j]), self.number(nodes[k])];
            self.edges[b * width + c] = Face::new(index, i);
            self.edges[c * width + a] = Face::new(index, j);
            self.edges[a * width + b] = Face::new(index, k);
            // The wall has been stored, so its nodes can carry these to the second pass.
            tet.nodes = [a, b, c, index].map(|number| number as u32);
        }
        for (tet, apex) in walls.drain(..) {
            let ([i, j, k], [a, b, c, index]) =
                (FACES[apex], tet.nodes.map(|number| number as usize));
            let across = &mut self.tets[index].across;
            across[i] = self.edges[c * width + b];
            across[j] = self.edges[a * width + c];
            across[k] = self.edges[b * width + a];
        }
        self.walls = walls;
        self.numbered.drain(..).for_each(|node| self.local[node] = 0);
    }

    #[inline]
    fn store(&mut self, tet: Tet) -> usize {
        let index = self.free.pop().unwrap_or_else(|| {
            self.tets.push(tet);
            self.states.push(State::Untested);
            self.tets.len() - 1
        });
        (self.tets[index], self.states[index]) = (tet, State::Untested);
        if !tet.is_ghost() {
            self.latest = index;
        }
        index
    }

    #[inline]
    fn number(&mut self, node: NodeIndex) -> usize {
        let node = (node as usize).min(self.points.len());
        if self.local[node] == 0 {
            self.numbered.push(node);
            self.local[node] = self.numbered.len() as u32;
        }
        self.local[node] as usize - 1
    }

    /// Frees the flat tetrahedra that can be reached from outside through flat ones.
    fn peel(&mut self, flat: f64) {
        let ghosts = self
            .tets
            .iter()
            .zip(&self.states)
            .filter(|(tet, state)| tet.is_ghost() && **state != State::Free);
        let mut exposed: Vec<_> = ghosts.map(|(ghost, _)| ghost.across[3].tet()).collect();
        while let Some(index) = exposed.pop() {
            let tet = self.tets[index];
            if self.states[index] == State::Free || tet.is_ghost() {
                continue;
            }
            let corners = tet.nodes.map(|node| self.points[node as usize]);
            let area = |[a, b, c]: [usize; 3]| {
                (corners[b] - corners[a]).cross(&(corners[c] - corners[a])).norm()
            };
            let longest =
                corners.iter().map(|corner| (corner - corners[0]).norm()).fold(0.0, f64::max);
            let widest = FACES.map(area).into_iter().fold(0.0, f64::max);
            if orientation(corners.each_ref()) <= flat * widest || widest <= flat * longest {
                self.states[index] = State::Free;
                exposed.extend(tet.across.map(Face::tet));
            }
        }
    }
}
