//! The pieces of curves that bound something, from one junction to the next.

use rayon::prelude::*;
use regionc_csg::{Atom, Bounds, BoxTree, Groups, Point, Sign, Tape};
use rustc_hash::FxHashMap;

use super::Canvas;
use super::curves::trace;
use crate::job::AtomIndex;
use crate::place::between;
use crate::pruning::for_boxes;
use crate::states::States;

/// Pruning first drops runs of so many segments.
const RUN: usize = 8;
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

/// A polyline that may bound something.
struct Strand {
    atom: AtomIndex,
    points: Vec<Point>,
}

/// A place on a strand: the index of a segment plus a fraction of it.
#[derive(Clone, Copy)]
struct Mark {
    strand: usize,
    along: f64,
    point: Point,
}

pub(super) fn bounding(canvas: &Canvas, states: &States) -> Vec<Piece> {
    let root = states.plain(&canvas.root(states));
    let strands = strands(canvas, &root);
    let mut pieces = divide(canvas, &strands);

    let boxes: Vec<_> =
        pieces.iter().map(|piece| Bounds::around(piece.sides).padded(canvas.weld)).collect();
    let bounds = |index: usize, tape: &Tape| {
        let Piece { atom, probe, sides, .. } = &pieces[index];
        // Where curves run together, the first is drawn.
        let mut earlier = tape
            .atoms()
            .iter()
            .filter(|&&own| own.index() < *atom as usize && canvas.is_drawn(own));
        let parts = |index: usize| sides.map(|side| canvas.atoms[index].sign(&side, 0.0));
        let is_copy = earlier.any(|own| {
            canvas.atoms[own.index()].sign(probe, canvas.weld) == Sign::On
                && parts(own.index())[0] != parts(own.index())[1]
        });
        !is_copy && canvas.at(tape, &sides[0]) != canvas.at(tape, &sides[1])
    };
    let mut kept =
        for_boxes(|tape, bounds| canvas.within(tape, bounds), &root, &boxes, bounds).into_iter();
    pieces.retain(|_| kept.next() == Some(true));
    join(pieces)
}

fn strands(canvas: &Canvas, root: &Tape) -> Vec<Strand> {
    let drawn = root.atoms().iter().filter(|&&atom| canvas.is_drawn(atom));
    let walls =
        canvas.axes().map(|axis| [false, true].map(|is_high| canvas.job.wall(axis, is_high)));
    let walls = walls.as_flattened().iter().copied().filter(|_| canvas.job.domain.clips);
    let atoms: Vec<_> = drawn.map(|atom| atom.index() as AtomIndex).chain(walls).collect();
    let traced = |&atom: &AtomIndex| {
        trace(canvas, &canvas.atoms[atom as usize])
            .into_iter()
            .map(move |points| Strand { atom, points })
    };
    let whole: Vec<_> = atoms.par_iter().flat_map_iter(traced).collect();

    let runs = whole.iter().flat_map(|strand| {
        let last = strand.points.len() - 1;
        (0..last)
            .step_by(RUN)
            .map(move |start| (strand.atom, &strand.points[start..=last.min(start + RUN)]))
    });
    let runs: Vec<_> = runs.collect();
    let around = |points: &[Point]| {
        let bounds = Bounds::around(points.iter().copied());
        let margin = 0.02 * bounds.size().max() + canvas.weld;
        bounds.grown(canvas.normal().map(|along| margin * (1.0 - along)))
    };
    let boxes: Vec<_> = runs.iter().map(|run| around(run.1)).collect();
    let may_bound = |index: usize, tape: &Tape| {
        let atom = runs[index].0;
        let is_wall = atom >= canvas.job.wall(0, false);
        boxes[index].meets(&canvas.frame)
            && (is_wall || tape.atoms().iter().any(|own| own.index() == atom as usize))
    };
    let kept = for_boxes(|tape, bounds| canvas.within(tape, bounds), root, &boxes, may_bound);

    let mut strands = Vec::<Strand>::new();
    for ((atom, points), _) in runs.into_iter().zip(kept).filter(|run| run.1) {
        match strands.last_mut() {
            Some(last) if last.atom == atom && last.points.last() == points.first() => {
                last.points.extend(&points[1..])
            }
            _ => strands.push(Strand { atom, points: points.to_vec() }),
        }
    }
    strands
}

/// The ends of the strands, and the places where those of different atoms meet, in order along each.
fn marks(canvas: &Canvas, strands: &[Strand]) -> Vec<Mark> {
    let segments = strands
        .iter()
        .enumerate()
        .flat_map(|(strand, own)| (1..own.points.len()).map(move |k| (strand, k - 1)));
    let segments: Vec<_> = segments.collect();
    let ends =
        |&(strand, k): &(usize, usize)| [strands[strand].points[k], strands[strand].points[k + 1]];
    let around = |segment| Bounds::around(ends(segment)).padded(canvas.weld);
    let tree = BoxTree::new(segments.iter().map(around));
    let meeting = |own: &(usize, usize), other: &(usize, usize)| {
        let atoms = [own, other].map(|segment| strands[segment.0].atom);
        let ([a, b], [c, d]) = (atoms[0] < atoms[1]).then(|| (ends(own), ends(other)))?;
        let (first, second) = (b - a, d - c);
        let area = first.cross(&second)[canvas.axis];
        let fractions = [second, first].map(|way| (c - a).cross(&way)[canvas.axis] / area);
        let lengths = [first.norm(), second.norm()];
        let is_within = |k: usize| (fractions[k] - 0.5).abs() <= 0.5 + canvas.weld / lengths[k];
        (area.abs() > 1e-9 * lengths[0] * lengths[1] && is_within(0) && is_within(1)).then(|| {
            let point =
                canvas.settle(between([a, b], fractions[0]), &atoms, lengths[0].min(lengths[1]));
            [(own, fractions[0]), (other, fractions[1])].map(|(&(strand, k), fraction)| Mark {
                strand,
                along: k as f64 + fraction.clamp(0.0, 1.0),
                point,
            })
        })
    };
    let crossings = |own| {
        tree.meeting(around(own))
            .filter_map(|other| meeting(own, &segments[other]))
            .flatten()
            .collect::<Vec<_>>()
    };
    let mut marks: Vec<_> = segments.par_iter().flat_map_iter(crossings).collect();
    for (strand, Strand { points, .. }) in strands.iter().enumerate() {
        marks.extend([0, points.len() - 1].map(|k| Mark {
            strand,
            along: k as f64,
            point: points[k],
        }));
    }
    marks.sort_by(|a, b| a.strand.cmp(&b.strand).then(a.along.total_cmp(&b.along)));
    marks
}

fn divide(canvas: &Canvas, strands: &[Strand]) -> Vec<Piece> {
    let marks = marks(canvas, strands);
    let tree = BoxTree::new(marks.iter().map(|mark| Bounds::at(mark.point)));
    let mut groups = Groups::new(marks.len());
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
