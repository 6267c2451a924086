//! Finds the parts of one zone, as faces join them.
//!
//! Proving a cusp connected all the way to its tip takes thousands of boxes, and seldom changes the
//! answer. So shallow places are first left as slivers. A cluster of slivers that may touch just one
//! part is taken to belong to it. Any other cluster is cut more finely, until none is left that is
//! deeper than twice the tolerance.

use std::collections::BTreeMap;

use regionc_csg::Tape;
use regionc_math::{Bounds, BoxTree, Point, UnionFind};

use super::components::{Components, Depth, Link};
use super::contact::across_face;
use super::pieces::{Cut, Fineness, Piece, Sliver, cut};
use crate::fault::Doubt;
use crate::prover::{Prover, SignConstraint, Strictness};

/// At first a sliver is at most this fraction as deep as its zone is long.
const SLIVER_PER_LENGTH: f64 = 1e-4;
/// Each finer cut halves that depth so many times.
const HALVINGS: i32 = 3;
/// A part is slight if no point of it is as deep as the tolerance, doubled so many times.
const SLIGHT_DOUBLINGS: u8 = 3;

/// A connected part of a zone.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// A point well inside it.
    pub point: Point,
    /// The radius of a ball round that point which lies in the part, or less.
    pub clearance: f64,
}

/// The parts of one zone, and the pieces that they consist of.
pub(super) struct ZoneParts {
    /// All but the slight ones.
    pub parts: Vec<Part>,
    pub pieces: Vec<Piece>,
    pub slivers: Vec<Sliver>,
    pub links: Vec<Link>,
    /// For each piece, the index of its part.
    pub part_of: Vec<Option<usize>>,
    /// The boxes of the pieces.
    tree: BoxTree,
}

impl ZoneParts {
    /// Finds the parts of what `tape` holds, which lies within `bounds`. None of the `asked` points
    /// is left in a sliver, unless that is negligible.
    pub(super) fn new(
        prover: &Prover,
        tape: &Tape,
        bounds: Bounds,
        asked: &[Point],
    ) -> Result<Self, Doubt> {
        let mut fineness = Fineness { depth: SLIVER_PER_LENGTH * bounds.size().max(), halvings: 0 };
        let mut all = cut(prover, tape, &[bounds], Some(fineness))?;
        loop {
            let zone = Self::joined(prover, all)?;
            let mut cores: Vec<_> =
                zone.slivers_that_matter(prover, asked).map(|sliver| sliver.core).collect();
            cores.dedup();
            if cores.is_empty() {
                return Ok(zone);
            }
            fineness.halvings += HALVINGS;
            all = cut(prover, tape, &cores, Some(fineness))?;
            let recut = BoxTree::new(cores.iter().copied());
            let is_kept = |sliver: &Sliver| {
                recut
                    .meeting(Bounds::at(sliver.core.centre()))
                    .all(|core| cores[core] != sliver.core)
            };
            all.pieces.extend(zone.pieces);
            all.slivers.extend(zone.slivers.into_iter().filter(is_kept));
        }
    }

    fn joined(prover: &Prover, Cut { pieces, slivers }: Cut) -> Result<Self, Doubt> {
        let components = Components::by_faces(prover, pieces);
        // Within the budget, a contact is undecided only if it is as narrow as the tolerance.
        if let [_, apart, ..] = components.representatives()[..]
            && prover.is_out_of_budget()
        {
            let near = components.pieces[apart].kernel_point;
            return Err(Doubt { near, atoms: Vec::new(), is_out_of_budget: true });
        }
        let Components { pieces, tree, union_find, depths, links, .. } = components;
        let mut by_root = BTreeMap::<_, Part>::new();
        for (index, piece) in
            pieces.iter().enumerate().filter(|&(index, _)| depths[index] > Depth::Shallow)
        {
            let part = Part { point: piece.kernel_point, clearance: piece.clearance };
            let root = union_find.root(index);
            match by_root.get(&root) {
                Some(best) if best.clearance >= part.clearance => {}
                None if is_slight(prover, piece) => {}
                _ => _ = by_root.insert(root, part),
            }
        }
        let roots: Vec<_> = by_root.keys().copied().collect();
        let part_of = (0..pieces.len())
            .map(|piece| roots.binary_search(&union_find.root(piece)).ok())
            .collect();
        Ok(Self { parts: by_root.into_values().collect(), pieces, slivers, links, part_of, tree })
    }

    /// The part that a point lies in, unless it lies in a sliver, a slight part or none.
    pub(super) fn locate(&self, prover: &Prover, point: &Point) -> Option<usize> {
        let pieces = self.tree.meeting(Bounds::at(*point));
        pieces
            .filter(|&piece| prover.satisfies(point, &self.pieces[piece].constraints))
            .find_map(|piece| self.part_of[piece])
    }

    /// The slivers whose clusters may touch no part or several, or hold an `asked` point that no part does.
    fn slivers_that_matter(
        &self,
        prover: &Prover,
        asked: &[Point],
    ) -> impl Iterator<Item = &Sliver> {
        let slivers: Vec<_> = self.slivers.iter().filter(|sliver| !sliver.is_negligible).collect();
        let tree = BoxTree::new(slivers.iter().map(|sliver| sliver.bounds));
        let may_touch = |sliver: &Sliver, bounds: &Bounds, constraints: &[SignConstraint]| {
            let common = sliver.bounds.intersection(bounds);
            across_face(&sliver.constraints, constraints)
                .is_some_and(|both| prover.candidate(&common, &both, Strictness::Loose).is_some())
        };
        let mut clusters = UnionFind::new(slivers.len());
        for (index, sliver) in slivers.iter().enumerate() {
            for other in tree.meeting(sliver.bounds).filter(|&other| other < index) {
                if clusters.root(index) != clusters.root(other)
                    && may_touch(sliver, &slivers[other].bounds, &slivers[other].constraints)
                {
                    clusters.join(index, other);
                }
            }
        }
        // At the root of each cluster stand the parts that it may touch.
        let mut touched = vec![Vec::new(); slivers.len()];
        for (index, sliver) in slivers.iter().enumerate() {
            let parts = &mut touched[clusters.root(index)];
            for piece in self.tree.meeting(sliver.bounds) {
                let Piece { bounds, constraints, .. } = &self.pieces[piece];
                let new =
                    self.part_of[piece].filter(|part| parts.len() < 2 && !parts.contains(part));
                parts.extend(new.filter(|_| may_touch(sliver, bounds, constraints)));
            }
        }
        let mut matters: Vec<_> =
            (0..slivers.len()).map(|index| touched[clusters.root(index)].len() != 1).collect();
        for point in
            asked.iter().filter(|point| !slivers.is_empty() && self.locate(prover, point).is_none())
        {
            for index in tree.meeting(Bounds::at(*point)) {
                matters[index] |= prover.satisfies(point, &slivers[index].constraints);
            }
        }
        slivers.into_iter().zip(matters).filter_map(|(sliver, matters)| matters.then_some(sliver))
    }
}

fn is_slight(prover: &Prover, piece: &Piece) -> bool {
    piece.clearance < prover.context.tolerance * f64::from(1 << SLIGHT_DOUBLINGS)
        && prover
            .candidate(&piece.bounds, &piece.constraints, Strictness::Clear(SLIGHT_DOUBLINGS))
            .is_none()
}
