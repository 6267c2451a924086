//! Joins pieces into connected components, by union-find.

use std::collections::BTreeMap;

use regionc_math::{Bounds, BoxTree, Point, UnionFind};

use super::contact::{across_face, flush_faces, touching};
use super::pieces::Piece;
use crate::context::DEEP;
use crate::fault::Doubt;
use crate::prover::{Feasibility, Prover, SignConstraint, Strictness};

/// Pieces, and the connected components that they are known to form so far.
pub(super) struct Components<'a> {
    prover: &'a Prover<'a>,
    pub pieces: Vec<Piece>,
    /// The boxes of the pieces.
    pub tree: BoxTree,
    pub union_find: UnionFind,
    /// The depth of each piece.
    pub depths: Vec<Depth>,
    /// The contacts that joined them, which form a spanning forest.
    pub links: Vec<Link>,
}

/// A point that two pieces share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub pieces: [usize; 2],
    pub point: Point,
}

/// Whether a piece has a point [`DEEP`] tolerances within it, and so counts as a part even by
/// itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    /// It is proved that the piece has no such point, as at the tip of a cusp.
    Shallow,
    /// Such a point was neither found nor refuted.
    Unknown,
    /// Such a point has been found.
    Deep,
}

/// Decides whether two pieces, given by their constraints, are in contact within a box.
pub(super) type ContactTest<'a> =
    dyn Fn(&Bounds, &[SignConstraint], &[SignConstraint]) -> Feasibility + 'a;

/// The result of one pass over the pairs of pieces.
pub(super) struct Joins {
    /// The points that joined two deep components.
    pub joints: Vec<Point>,
    pub undecided: Vec<UndecidedContact>,
}

/// Two pieces whose contact was neither found nor refuted.
pub(super) struct UndecidedContact {
    pub pieces: [usize; 2],
    pub doubt: Doubt,
}

impl<'a> Components<'a> {
    /// Joins the pieces that are found to overlap or to share a face.
    pub(super) fn by_faces(prover: &'a Prover, pieces: Vec<Piece>) -> Self {
        let mut components = Self {
            prover,
            tree: BoxTree::new(pieces.iter().map(|piece| piece.bounds)),
            union_find: UnionFind::new(pieces.len()),
            depths: Vec::new(),
            links: Vec::new(),
            pieces,
        };
        for index in 0..components.pieces.len() {
            let point = components.pieces[index].kernel_point;
            if let Some(other) = components.holding(&point).find(|&other| other != index) {
                components.union_find.join(index, other);
                components.links.push(Link { pieces: [index, other], point });
            }
        }
        components.measure_depths();
        // A quick try settles nearly every model. Only what is left apart is searched thoroughly.
        let quick = components.join_where(&|bounds, a, b| {
            across_face(a, b)
                .map_or(Feasibility::Refuted, |both| prover.decide_in_box(bounds, &both))
        });
        let mut left = quick.undecided.iter().map(|contact| contact.pieces);
        components.join_pairs(&mut left, &|bounds, a, b| {
            across_face(a, b)
                .map_or(Feasibility::Refuted, |both| prover.decide_by_splitting(bounds, &both))
        });
        components.join_where(&|bounds, a, b| flush_faces(prover, bounds, &touching(a, b)));
        components
    }

    pub(super) fn are_joined(&self, a: usize, b: usize) -> bool {
        self.union_find.root(a) == self.union_find.root(b)
    }

    /// The pieces that hold a point.
    pub(super) fn holding(&self, point: &Point) -> impl Iterator<Item = usize> + use<> {
        let inside = |&piece: &usize| self.prover.satisfies(point, &self.pieces[piece].constraints);
        self.tree.meeting(Bounds::at(*point)).filter(inside).collect::<Vec<_>>().into_iter()
    }

    /// Finds the depth of each piece. Where a kernel point is shallow, a deeper point of the piece
    /// takes its place if one is found.
    fn measure_depths(&mut self) {
        let prover = self.prover;
        let measure = |Piece { bounds, constraints, kernel_point, clearance }: &mut Piece| {
            let least_clearance = DEEP * prover.context.tolerance;
            if *clearance <= least_clearance {
                let Some(start) = prover.candidate(bounds, constraints, Strictness::Deep) else {
                    return Depth::Shallow;
                };
                if let Some(deeper) = prover.find_witness(bounds, constraints, start) {
                    (*kernel_point, *clearance) = (deeper, prover.clearance(&deeper, constraints));
                }
            }
            if *clearance > least_clearance { Depth::Deep } else { Depth::Unknown }
        };
        self.depths = self.pieces.iter_mut().map(measure).collect();
    }

    /// The deep piece with the most clearance in each component that has one, in the order of the
    /// components' roots.
    pub(super) fn representatives(&self) -> Vec<usize> {
        let mut best = BTreeMap::new();
        for piece in (0..self.pieces.len()).filter(|&piece| self.depths[piece] == Depth::Deep) {
            let known = best.entry(self.union_find.root(piece)).or_insert(piece);
            if self.pieces[piece].clearance > self.pieces[*known].clearance {
                *known = piece;
            }
        }
        best.into_values().collect()
    }

    /// Joins each two pieces whose boxes meet, and for which `contact` finds a point.
    pub(super) fn join_where(&mut self, contact: &ContactTest) -> Joins {
        let tree = std::mem::replace(&mut self.tree, BoxTree::new([]));
        let boxes: Vec<_> = self.pieces.iter().map(|piece| piece.bounds).collect();
        let earlier = |index: usize| {
            tree.meeting(boxes[index])
                .filter(move |&other| other < index)
                .map(move |other| [index, other])
        };
        let joins = self.join_pairs(&mut (0..boxes.len()).flat_map(earlier), contact);
        self.tree = tree;
        joins
    }

    /// The same for some `pairs`. Stops early once at most one component is left that is not shallow.
    fn join_pairs(
        &mut self,
        pairs: &mut dyn Iterator<Item = [usize; 2]>,
        contact: &ContactTest,
    ) -> Joins {
        // The depth of each component, which is that of its deepest piece, stands at its root.
        let mut depths = vec![Depth::Shallow; self.pieces.len()];
        for (piece, &depth) in self.depths.iter().enumerate() {
            let deepest = &mut depths[self.union_find.root(piece)];
            *deepest = depth.max(*deepest);
        }
        let mut separate = depths.iter().filter(|&&depth| depth > Depth::Shallow).count();
        let mut joints = Vec::new();
        let mut undecided = Vec::new();
        while separate > 1
            && let Some([index, other]) = pairs.next()
        {
            let piece = &self.pieces[index];
            let roots = [index, other].map(|piece| self.union_find.root(piece));
            if roots[0] == roots[1] {
                continue;
            }
            let common = piece.bounds.intersection(&self.pieces[other].bounds);
            let constraints = [&piece.constraints[..], &self.pieces[other].constraints];
            let feasibility = if constraints.concat().is_empty() {
                Feasibility::Found(common.centre())
            } else {
                contact(&common, constraints[0], constraints[1])
            };
            match feasibility {
                Feasibility::Refuted => {}
                Feasibility::Found(point) => {
                    let [a, b] = roots.map(|root| depths[root]);
                    separate -= usize::from(a.min(b) > Depth::Shallow);
                    joints.extend((a.min(b) == Depth::Deep).then_some(point));
                    depths[self.union_find.join(index, other)] = a.max(b);
                    self.links.push(Link { pieces: [index, other], point });
                }
                Feasibility::Unknown(near) => {
                    let atoms =
                        constraints.concat().iter().map(|constraint| constraint.atom).collect();
                    let doubt =
                        Doubt { near, atoms, is_out_of_budget: self.prover.is_out_of_budget() };
                    undecided.push(UndecidedContact { pieces: [index, other], doubt });
                }
            }
        }
        Joins { joints, undecided }
    }
}
