//! Moving a node, within its surfaces, to where its worst cell is better.

use regionc_math::{Point, Vector};
use smallvec::SmallVec;

use super::Improver;
use super::change::MOST_TILT;
use super::faces::{Face, atoms_of, is_on_every_patch, tilt};
use crate::conform::quality::Quality;
use crate::folds::FLAT;
use crate::place::across;
use regionc_mesh::NodeIndex;

const STEPS: usize = 5;

impl Improver<'_> {
    pub(super) fn smooth(&mut self, node: NodeIndex) {
        if let Some(place) = self.better_place(node) {
            self.move_node(node, place);
        }
    }

    fn move_node(&mut self, node: NodeIndex, place: Point) {
        self.tets.points[node as usize] = place;
        self.mark(self.tets.star(node).flat_map(|tet| tet.nodes).collect::<SmallVec<[_; 128]>>());
    }

    /// Descends on a sum that the worst cells dominate.
    pub(super) fn better_place(&self, node: NodeIndex) -> Option<Point> {
        let tets = &*self.tets;
        if tets.nodes[node as usize].pinned || self.is_held(node) {
            return None;
        }
        let faces = self.interfaces().around(node);
        let ways = self.freedom(node, &faces);
        if ways.is_empty() {
            return None;
        }
        let (start, atoms) = (tets.point(node), atoms_of(&faces));
        let cells: SmallVec<[_; 32]> = tets
            .star(node)
            .map(|tet| {
                (tets.corners(&tet), tet.nodes.iter().position(|&own| own == node).unwrap_or(0))
            })
            .collect();
        let rate = |place: &Point| {
            let qualities = cells.iter().map(|&(mut corners, own)| {
                corners[own] = *place;
                Quality::of(&corners)
            });
            qualities.fold((0.0, Quality::BEST), |(cost, worst), quality| {
                (cost + quality.0.powi(-4), worst.min(quality))
            })
        };
        let scale =
            cells.iter().flat_map(|cell| cell.0).map(|corner| (corner - start).norm()).sum::<f64>()
                / (3 * cells.len()) as f64;

        let mut place = start;
        let (mut cost, before) = rate(&start);
        let mut length = 0.15 * scale;
        let mut worst = before;
        for _ in 0..STEPS {
            let probe = 1e-3 * scale * worst.0.sqrt();
            let slope =
                |way: &Vector| way * (rate(&(place + way * probe)).0.min(10.0 * cost) - cost);
            let Some(downhill) = (-ways.iter().map(slope).sum::<Vector>() / cost)
                .try_normalize(0.0)
                .filter(|way| way.x.is_finite())
            else {
                break;
            };
            let step = std::iter::successors(Some(length), |length| Some(length / 3.0))
                .take(4)
                .find_map(|length| {
                    let next = tets.project(place + downhill * length, &atoms, length)?;
                    Some((next, rate(&next), length)).filter(|step| step.1.0 < cost)
                });
            let Some(step) = step else { break };
            (place, (cost, worst), length) = (step.0, step.1, (1.5 * step.2).min(0.2 * scale));
        }
        let keeps_shape = |face: &Face| {
            let tilt = |atom, place| {
                tilt(tets, atom, [place, tets.point(face.others[0]), tets.point(face.others[1])])
            };
            !self.interfaces().is_curved(&face.patch)
                || face
                    .patch
                    .atom
                    .is_some_and(|atom| tilt(atom, place) <= tilt(atom, start).max(MOST_TILT))
        };
        (worst > before.scaled(1.01) && faces.iter().all(keeps_shape)).then_some(place)
    }

    /// Unit vectors along which a node may move: three, two in a surface, one on an edge, or none.
    fn freedom(&self, node: NodeIndex, faces: &[Face]) -> SmallVec<[Vector; 3]> {
        let point = self.tets.point(node);
        match faces {
            [] => [Vector::x(), Vector::y(), Vector::z()].into(),
            [Face { patch, .. }, rest @ ..] if rest.iter().all(|face| face.patch == *patch) => {
                let normal = patch.atom.and_then(|atom| {
                    self.tets.atoms[atom as usize].measure(&point).1.try_normalize(0.0)
                });
                normal.iter().flat_map(across).collect()
            }
            _ => match self.edge_neighbours(faces)[..] {
                [a, b]
                    if self.keeps_crease(faces, node, a)
                        && faces.iter().all(|face| face.patch.atom.is_some()) =>
                {
                    (self.tets.point(b) - self.tets.point(a))
                        .try_normalize(0.0)
                        .into_iter()
                        .collect()
                }
                _ => SmallVec::new(),
            },
        }
    }

    /// The neighbours along the edge where the patches of `faces` meet.
    fn edge_neighbours(&self, faces: &[Face]) -> SmallVec<[NodeIndex; 4]> {
        let mut nodes: SmallVec<_> = faces
            .iter()
            .flat_map(|face| face.others)
            .filter(|&node| is_on_every_patch(faces, node))
            .collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// A node where two parts of one sheet meet has no two atoms to hold it on the crease, so it may
    /// move only where that runs straight on through it.
    pub(super) fn keeps_crease(&self, faces: &[Face], node: NodeIndex, toward: NodeIndex) -> bool {
        let is_crease = faces.iter().any(|a| {
            faces.iter().any(|b| a.patch.atom == b.patch.atom && a.patch.part != b.patch.part)
        });
        let way = |other: NodeIndex| (self.tets.point(other) - self.tets.point(node)).normalize();
        !is_crease
            || self
                .edge_neighbours(faces)
                .into_iter()
                .any(|other| (way(other) + way(toward)).norm() < FLAT)
    }

    /// Moves toward their surfaces the nodes that were left on a chord, for having thin cells.
    pub(super) fn put_nodes_on_surfaces(&mut self) {
        for node in 0..self.tets.points.len() as NodeIndex {
            let (tets, start) = (&*self.tets, self.tets.point(node));
            let is_off = |atoms: &[u32]| {
                atoms
                    .iter()
                    .any(|&atom| tets.atoms[atom as usize].distance(&start).abs() > tets.tolerance)
            };
            if tets.nodes[node as usize].atoms.len() < 2
                || tets.stars[node as usize].is_empty()
                || tets.nodes[node as usize].excuse == Some(0.0)
                || !is_off(&tets.nodes[node as usize].atoms)
            {
                continue;
            }
            let atoms = atoms_of(&self.interfaces().around(node));
            let Some(exact) =
                is_off(&atoms).then(|| tets.project(start, &atoms, tets.size(node))).flatten()
            else {
                // It has left the atoms that bound nothing here.
                if !is_off(&atoms) {
                    self.tets.nodes[node as usize].atoms = atoms;
                }
                continue;
            };
            let floor = tets.star_quality(node, &start, Quality::FLAT).scaled(0.05);
            let mut places = [1.0, 0.5, 0.25]
                .into_iter()
                .map(|fraction| exact + (start - exact) * (1.0 - fraction));
            if let Some(place) = places.find(|place| tets.star_quality(node, place, floor) > floor)
            {
                self.move_node(node, place);
            }
        }
    }
}
