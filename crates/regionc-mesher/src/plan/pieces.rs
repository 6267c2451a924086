//! The pieces of curves that bound something, from one junction to the next.

use rayon::prelude::*;
use regionc_csg::{Atom, AtomId, Tape};
use regionc_math::{Bounds, BoxTree, Point, UnionFind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Canvas;
use super::strands::{Strand, marks, strands};
use crate::job::AtomIndex;
use crate::place::between;
use crate::states::States;
use regionc_csg::for_boxes;

/// Where along a piece its sides are tried. The middle is too often where a symmetric neighbour touches.
const PROBE: f64 = 0.437;

/// A place where curves cross or end.
pub(super) type Junction = usize;

pub(super) struct Piece {
    pub atom: AtomIndex,
    pub points: Vec<Point>,
    pub ends: [Junction; 2],
    /// A point on it, and one just to its left and right.
    pub probe: Point,
    pub sides: [Point; 2],
}

impl Piece {
    pub(super) fn segments(&self) -> impl Iterator<Item = [Point; 2]> + Clone {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub(super) fn length(&self) -> f64 {
        self.segments().map(|[from, to]| (to - from).norm()).sum()
    }

    fn append(&mut self, next: Self) {
        self.points.extend(&next.points[1..]);
        self.ends[1] = next.ends[1];
    }
}

pub(super) fn bounding(canvas: &Canvas, states: &States, size: f64) -> Vec<Piece> {
    let root = states.plain(&canvas.root(states));
    let strands = strands(canvas, &root, size);
    let mut pieces = divide(canvas, &strands);

    let boxes: Vec<_> =
        pieces.iter().map(|piece| Bounds::around(piece.sides).padded(canvas.weld)).collect();
    let bounds = |index: usize, tape: &Tape| {
        let Piece { atom, sides, .. } = &pieces[index];
        // Where curves run together, the first is drawn.
        let is_earlier = |own: AtomId| canvas.is_horizon(*atom) || own.index() < *atom as usize;
        let parts = |own: AtomId| {
            let [left, right] = sides
                .map(|side| canvas.atoms[own.index()].sign(&canvas.level_with(own, side), 0.0));
            left != right
        };
        let is_copy =
            tape.atoms().iter().any(|&own| canvas.is_drawn(own) && is_earlier(own) && parts(own));
        let [left, right] = sides.map(|side| canvas.at(tape, &side));
        !is_copy
            && if canvas.is_horizon(*atom) {
                [left, right].iter().all(|own| own.keys().next().is_some())
            } else {
                left != right
            }
    };
    let mut kept =
        for_boxes(|tape, bounds| canvas.within(tape, bounds), &root, &boxes, bounds).into_iter();
    pieces.retain(|_| kept.next() == Some(true));
    // Several horizons may have one crease in plan.
    let mut seen = FxHashSet::default();
    pieces.retain(|own| {
        !canvas.is_horizon(own.atom)
            || seen.insert([own.ends[0].min(own.ends[1]), own.ends[0].max(own.ends[1])])
    });
    join(pieces)
}

fn divide(canvas: &Canvas, strands: &[Strand]) -> Vec<Piece> {
    let marks = marks(canvas, strands);
    let tree = BoxTree::new(marks.iter().map(|mark| Bounds::at(mark.point)));
    let mut groups = UnionFind::new(marks.len());
    for (index, mark) in marks.iter().enumerate() {
        for other in tree.meeting(Bounds::at(mark.point).padded(canvas.weld)) {
            groups.join(index, other);
        }
    }
    let piece = |index: usize| {
        let (from, to) = (marks[index - 1], marks[index]);
        let Strand { atom, points: fine } =
            (from.strand == to.strand).then(|| &strands[to.strand])?;
        // A junction lies on the true curve, and so may have slipped past a point that is near it.
        let is_sheet = matches!(canvas.atoms[*atom as usize], Atom::Sheet(_));
        let margin = if is_sheet { 1e-6 } else { 0.3 };
        let inner = ((from.along + margin).ceil() as usize..)
            .take_while(|&k| k as f64 <= to.along - margin);
        let ends = [groups.root(index - 1), groups.root(index)];
        let mut points = vec![marks[ends[0]].point];
        points.extend(inner.map(|k| fine[k]).chain([marks[ends[1]].point]));
        points.dedup_by(|a, b| (*a - *b).norm() <= canvas.weld);

        let along = PROBE * (points.len() - 1) as f64;
        let chord = [points[along as usize], *points.get(along as usize + 1)?];
        let way = chord[1] - chord[0];
        let rough = between(chord, along.fract().clamp(0.1, 0.9));
        let probe = if is_sheet { rough } else { canvas.settle(rough, &[*atom], way.norm()) };
        let left = canvas.normal().cross(&way).normalize() * (4.0 * canvas.weld);
        Some(Piece { atom: *atom, points, ends, probe, sides: [probe + left, probe - left] })
    };
    (1..marks.len()).into_par_iter().filter_map(piece).collect()
}

/// Makes one of the pieces of a curve that only something unimportant has divided.
fn join(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut degrees = FxHashMap::<Junction, usize>::default();
    pieces
        .iter()
        .flat_map(|piece| piece.ends)
        .for_each(|end| *degrees.entry(end).or_default() += 1);
    let goes_on = |a: &Piece, b: &Piece| {
        a.atom == b.atom && a.ends[1] == b.ends[0] && degrees[&a.ends[1]] == 2
    };
    let mut joined = Vec::<Piece>::new();
    for piece in pieces {
        match joined.last_mut() {
            Some(last) if goes_on(last, &piece) => last.append(piece),
            _ => joined.push(piece),
        }
        // Round a loop, the last piece may go on into the first.
        let last = joined.len() - 1;
        let mut own = (0..last).rev().take_while(|&other| joined[other].atom == joined[last].atom);
        if let Some(first) = own.find(|&other| goes_on(&joined[last], &joined[other])) {
            let first = joined.remove(first);
            joined[last - 1].append(first);
        }
    }
    joined
}
