//! A change of connectivity, and whether it may be made.

use regionc_mesh::{NodeIndex, Star};
use smallvec::SmallVec;

use super::Improver;
use super::faces::{Face, atom_of, is_on_every_patch, tilt};
use crate::conform::quality::Quality;
use crate::conform::tets::Tet;

/// A new edge may be this many times the size, or less on a curved surface.
const LONGEST_EDGE: f64 = 1.9;
const LONGEST_CURVED_EDGE: f64 = 1.5;
/// The sine of the angle by which a new triangle may lean away from a curved surface.
pub(super) const MOST_TILT: f64 = 0.35;

/// Cells to be replaced by others that fill the same space.
pub(super) struct Change {
    pub old: Star,
    pub new: SmallVec<[Tet; 26]>,
    pub quality: Quality,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// The first node goes into the second.
    Collapse([NodeIndex; 2]),
    /// The edge gives way to a fan from the node.
    Fan([NodeIndex; 2], NodeIndex),
    Flip,
}

impl Improver<'_> {
    /// Whether a change keeps the interfaces, the topology and the size.
    pub(super) fn is_allowed(&self, change: &Change) -> bool {
        let is_neighbour = |a: NodeIndex, b: NodeIndex| self.tets.star(a).any(|tet| tet.has(b));
        let too_long = |edge @ [a, b]: [NodeIndex; 2]| {
            self.tets.length(edge) > LONGEST_EDGE * self.tets.size(a).max(self.tets.size(b))
                && !is_neighbour(a, b)
        };
        if change.new.iter().flat_map(Tet::edges).any(too_long) {
            return false;
        }
        match change.kind {
            Kind::Flip => true,
            Kind::Collapse([from, to]) => self.may_collapse(from, to),
            Kind::Fan(edge @ [a, b], apex) => {
                let mut faces = self.interfaces().around(a);
                faces.retain(|face| face.others.contains(&b));
                let tip = |face: &Face| face.others[usize::from(face.others[0] == b)];
                match faces[..] {
                    [] => true,
                    // The two triangles become the other two of their quad.
                    [first, second]
                        if first.patch == second.patch
                            && [tip(&first), tip(&second)].contains(&apex) =>
                    {
                        let far = tip(&first) + tip(&second) - apex;
                        let is_sliver = change.old.iter().any(|&cell| {
                            self.tets.cell(cell).has(apex) && self.tets.cell(cell).has(far)
                        });
                        let is_new_face = |end: &NodeIndex| {
                            self.interfaces()
                                .around(*end)
                                .iter()
                                .all(|face| face.others != [apex.min(far), apex.max(far)])
                        };
                        let is_loose = if is_sliver {
                            edge.iter().all(is_new_face)
                                && self
                                    .interfaces()
                                    .around(apex)
                                    .iter()
                                    .all(|face| !face.others.contains(&far))
                        } else {
                            !is_neighbour(apex, far)
                        };
                        is_loose
                            && edge
                                .into_iter()
                                .all(|end| self.fits(&first, [a, b, apex], [apex, far, end]))
                    }
                    _ => false,
                }
            }
        }
    }

    fn may_collapse(&self, from: NodeIndex, to: NodeIndex) -> bool {
        let faces = self.interfaces().around(from);
        if faces.is_empty() {
            return true;
        }
        // Only what is joined to both nodes through the edge may be joined to both: cells would
        // otherwise fold together, or an interface pinch.
        let ring = self.tets.ring([from, to], &self.tets.shell([from, to]));
        let theirs = self.interfaces().around(to);
        let is_stray = |node: NodeIndex| {
            node != from
                && node != to
                && !ring.contains(&node)
                && self.tets.star(to).any(|tet| tet.has(node))
        };
        let is_on_edge = |node: NodeIndex| {
            faces.iter().any(|face| face.others.contains(&node) && face.others.contains(&to))
        };
        let pinches = |face: &Face| {
            theirs.iter().any(|other| other.others == face.others)
                || face.others.iter().any(|&node| {
                    !is_on_edge(node) && theirs.iter().any(|other| other.others.contains(&node))
                })
        };
        let moved = || faces.iter().filter(|face| !face.others.contains(&to));
        is_on_every_patch(&faces, to)
            && faces.iter().all(|face| {
                moved().any(|other| other.patch == face.patch)
                    || theirs
                        .iter()
                        .any(|other| other.patch == face.patch && !other.others.contains(&from))
            })
            && !self.tets.star(from).flat_map(|tet| tet.nodes).any(is_stray)
            && moved().all(|face @ Face { others: [b, c], .. }| {
                !pinches(face) && self.fits(face, [from, *b, *c], [to, *b, *c])
            })
            && self.keeps_crease(&faces, from, to)
    }

    /// Whether a triangle that replaces another follows its surface well enough.
    fn fits(&self, face: &Face, old: [NodeIndex; 3], new: [NodeIndex; 3]) -> bool {
        let interfaces = self.interfaces();
        let corners = |nodes: [NodeIndex; 3]| nodes.map(|node| self.tets.point(node));
        let Some(atom) = face.patch.atom else { return false };
        let longest = |nodes: [NodeIndex; 3]| {
            (0..3).map(|k| self.tets.length([nodes[k], nodes[(k + 1) % 3]])).fold(0.0, f64::max)
        };
        atom_of(self.tets, new).0 == Some(atom)
            && (!interfaces.is_curved(&face.patch)
                || (longest(new) <= longest(old).max(LONGEST_CURVED_EDGE * self.tets.size(new[0]))
                    && tilt(self.tets, atom, corners(new))
                        <= tilt(self.tets, atom, corners(old)).max(MOST_TILT)))
    }
}
