//! The stretches of curves that may bound something, and the places where they meet.

use rayon::prelude::*;
use regionc_csg::{Atom, Tape};
use regionc_math::{Bounds, BoxTree, Point};

use super::Canvas;
use super::curves::trace;
use crate::creases::sharp_lines;
use crate::job::AtomIndex;
use crate::place::{between, foot};
use regionc_csg::for_boxes;

/// Pruning first drops runs of so many segments.
const RUN: usize = 8;

/// A polyline that may bound something.
pub(super) struct Strand {
    pub atom: AtomIndex,
    pub points: Vec<Point>,
}

/// A place on a strand: the index of a segment plus a fraction of it.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub strand: usize,
    pub along: f64,
    pub point: Point,
}

pub(super) fn strands(canvas: &Canvas, root: &Tape, size: f64) -> Vec<Strand> {
    let drawn = root.atoms().iter().filter(|&&atom| canvas.is_drawn(atom));
    let walls =
        canvas.axes().map(|axis| [false, true].map(|is_high| canvas.job.wall(axis, is_high)));
    let walls = walls.as_flattened().iter().copied();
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
    strands.extend(creases(canvas, size));
    strands
}

/// The sharp creases of horizons bound nothing in plan, but need edges along them.
fn creases(canvas: &Canvas, size: f64) -> impl Iterator<Item = Strand> {
    canvas.horizons.iter().flat_map(move |atom| {
        let lines = match &canvas.atoms[atom.index()] {
            Atom::Sheet(sheet) => sharp_lines(sheet, size),
            _ => Vec::new(),
        };
        let flat = lines.into_iter().map(|ends| ends.map(|end| canvas.flatten(end)));
        flat.map(|ends| Strand { atom: atom.index() as AtomIndex, points: ends.into() })
    })
}

/// The ends of the strands, and the places where those of different atoms meet, in order along each.
pub(super) fn marks(canvas: &Canvas, strands: &[Strand]) -> Vec<Mark> {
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
        for (along, point) in [0, points.len() - 1].map(|k| (k as f64, points[k])) {
            marks.push(Mark { strand, along, point });
            // An end divides a strand that runs on along its own.
            for other @ (strand, k) in tree.meeting(Bounds::at(point)).map(|other| segments[other])
            {
                let (fraction, gap) = foot(ends(&other), &point);
                marks.extend((gap <= canvas.weld).then_some(Mark {
                    strand,
                    along: k as f64 + fraction,
                    point,
                }));
            }
        }
    }
    marks.sort_by(|a, b| a.strand.cmp(&b.strand).then(a.along.total_cmp(&b.along)));
    marks
}
