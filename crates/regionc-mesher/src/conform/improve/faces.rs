//! The triangles that lie between labels or on the outside, found from the cells round a node.

use regionc_csg::Atom;
use regionc_math::Point;
use regionc_mesh::NodeIndex;
use smallvec::SmallVec;

use crate::conform::patches::Patches;
use crate::conform::tets::{AtomSet, Tets};
use crate::creases::Part;
use crate::job::AtomIndex;

/// What must not change about an interface triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Patch {
    /// `None` where labels meet off every atom, as beyond the rim of a sheet.
    pub atom: Option<AtomIndex>,
    pub part: Part,
    /// The tags on its two sides; the second is `u32::MAX` on the outside.
    pub tags: [u32; 2],
}

/// An interface triangle at some node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    /// Its other two nodes.
    pub others: [NodeIndex; 2],
    pub patch: Patch,
}

pub(super) type Faces = SmallVec<[Face; 16]>;

#[derive(Clone, Copy)]
pub(super) struct Interfaces<'a> {
    pub tets: &'a Tets,
    pub patches: &'a Patches,
}

impl Interfaces<'_> {
    pub(super) fn around(self, node: NodeIndex) -> Faces {
        if self.tets.nodes[node as usize].atoms.is_empty() {
            Faces::new()
        } else {
            self.all_around(node)
        }
    }

    /// Also at a node that is on no atom, where cells can differ only while they are undecided.
    pub(super) fn all_around(self, node: NodeIndex) -> Faces {
        let tets = self.tets;
        let mut sides = SmallVec::<[([NodeIndex; 2], u32); 96]>::new();
        for tet in tets.star(node) {
            let mut others = tet.face_without(node);
            others.sort_unstable();
            sides.extend([[0, 1], [0, 2], [1, 2]].map(|pair| (pair.map(|k| others[k]), tet.tag)));
        }
        sides.sort_unstable();
        let face = |same: &[([NodeIndex; 2], u32)]| {
            let others = same[0].0;
            let tags = [same[0].1, same.get(1).map_or(u32::MAX, |side| side.1)];
            (tags[0] != tags[1]).then(|| {
                let (atom, centre) = atom_of(tets, [node, others[0], others[1]]);
                let part =
                    atom.map(|atom| self.patches.at(tets, atom, &centre)).unwrap_or_default();
                Face { others, patch: Patch { atom, part, tags } }
            })
        };
        sides.chunk_by(|a, b| a.0 == b.0).filter_map(face).collect()
    }

    pub(super) fn is_curved(self, patch: &Patch) -> bool {
        patch.atom.is_none_or(|atom| !matches!(self.tets.atoms[atom as usize], Atom::Plane(_)))
    }
}

/// The atom that a triangle lies on, and its centroid. Of several, it is the first of those that the
/// triangle is most nearly tangent to.
pub(in crate::conform) fn atom_of(
    tets: &Tets,
    nodes: [NodeIndex; 3],
) -> (Option<AtomIndex>, Point) {
    let [a, b, c] = nodes.map(|node| tets.point(node));
    let centre = a + ((b - a) + (c - a)) / 3.0;
    let mut atoms = tets.common_surfaces(&nodes);
    if atoms.len() < 2 {
        return (atoms.pop(), centre);
    }
    let miss = |&atom: &AtomIndex| ((tilt(tets, atom, [a, b, c]) * 1e6) as u64, atom);
    (atoms.into_iter().min_by_key(miss), centre)
}

/// The sine of the angle between a triangle and an atom at its centroid.
pub(super) fn tilt(tets: &Tets, atom: AtomIndex, [a, b, c]: [Point; 3]) -> f64 {
    let gradient = tets.atoms[atom as usize].measure(&(a + ((b - a) + (c - a)) / 3.0)).1;
    let sine = gradient.normalize().cross(&(b - a).cross(&(c - a)).normalize()).norm();
    if sine.is_finite() { sine } else { 1.0 }
}

/// The atoms that some faces lie on.
pub(super) fn atoms_of(faces: &[Face]) -> AtomSet {
    let mut atoms: AtomSet = faces.iter().filter_map(|face| face.patch.atom).collect();
    atoms.sort_unstable();
    atoms.dedup();
    atoms
}

/// Whether `node` is on a face of every patch among `faces`. Only toward such a node can the one
/// that they surround go without tearing an edge or a corner.
pub(super) fn is_on_every_patch(faces: &[Face], node: NodeIndex) -> bool {
    faces.iter().all(|face| {
        faces.iter().any(|other| other.patch == face.patch && other.others.contains(&node))
    })
}
