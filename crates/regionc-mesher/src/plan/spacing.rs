//! The size of the triangles at a place.

use regionc_csg::Tape;
use regionc_math::{Bounds, Point};

use super::Canvas;
use super::pieces::Piece;
use crate::folds::angle;
use crate::place::between;
use crate::size::{Named, SizeField, Spot, Spots};

/// How much the size may grow over a unit of distance.
const GRADING: f64 = 0.25;
/// The size at a short piece, over its length, and the least part of the overall size that this gives.
const SIZE_PER_LENGTH: f64 = 1.3;
const SHORTEST: f64 = 1e-3;
/// The size over the tip of a cone, as a part of the overall one.
const TIP_SIZE: f64 = 0.05;
/// A loop has at least so many edges, and curvature gives a piece at most so many.
const FEWEST_EDGES: f64 = 8.0;
const MOST_EDGES: f64 = 2000.0;
/// In a swept mesh, a zone that covers more than this part of the plan is a bed. Its size is for its layers.
const BED: f64 = 0.5;

pub(super) struct Spacing<'a> {
    canvas: &'a Canvas<'a>,
    pub overall: f64,
    /// Each named size that applies in plan, and the box that it applies in.
    named: Vec<(f64, Bounds)>,
    /// It has an output for each of those.
    tape: Tape,
    spots: Spots,
    /// How many edges the pieces ask for.
    edges: f64,
}

impl<'a> Spacing<'a> {
    pub(super) fn new(canvas: &'a Canvas, field: &SizeField, pieces: &[Piece]) -> Self {
        let geometry = canvas.job.geometry();
        let footprint = |named: &Named| {
            let own = geometry.enclose([named.formula]).unwrap_or(canvas.frame);
            let own = Bounds { min: canvas.flatten(own.min), max: canvas.flatten(own.max) };
            let own = own.padded(8.0 * canvas.weld).intersection(&canvas.frame);
            let is_bed = !canvas.is_section()
                && !named.is_surface
                && area(canvas, &own) > BED * area(canvas, &canvas.frame);
            (!is_bed).then_some((named.formula, (named.size, own)))
        };
        let (formulas, named): (Vec<_>, _) = field.named.iter().filter_map(footprint).unzip();
        let (tape, spots) = (geometry.tape(formulas), Spots::new(Vec::new(), GRADING));
        let mut spacing = Self { canvas, overall: field.overall, named, tape, spots, edges: 0.0 };

        let in_plan = |spot: &Spot| Spot { centre: canvas.flatten(spot.centre), ..*spot };
        let mut spots = match canvas.is_section() {
            true => field.spots.clone(),
            false => field.spots.iter().map(in_plan).collect(),
        };
        spots.extend(canvas.tips().map(|centre| Spot {
            centre,
            reach: 0.0,
            size: TIP_SIZE * field.overall,
        }));
        for piece in pieces {
            spacing.add_spots(field, piece, &mut spots);
        }
        spacing.edges = spots.len() as f64;
        Self { spots: Spots::new(spots, GRADING), ..spacing }
    }

    pub(super) fn at(&self, point: &Point) -> f64 {
        self.spots.at(point, 0.0, self.named_at(point))
    }

    /// About as many as the frame needs at least.
    pub(super) fn least_triangles(&self) -> f64 {
        let whole = (self.overall, self.canvas.frame);
        let squares = self
            .named
            .iter()
            .chain([&whole])
            .map(|(size, bounds)| area(self.canvas, bounds) / (size * size));
        2.0 * (squares.fold(0.0, f64::max) + self.edges)
    }

    fn named_at(&self, point: &Point) -> f64 {
        if self.named.iter().all(|own| !own.1.contains(point)) {
            return self.overall;
        }
        let holding = self.canvas.at(&self.tape, point);
        let own =
            holding.keys().map(|key| self.named[key as usize]).filter(|own| own.1.contains(point));
        own.map(|own| own.0).fold(self.overall, f64::min)
    }

    /// Covers a piece with spots, where its length, its curvature or a name lowers the size.
    fn add_spots(&self, field: &SizeField, piece: &Piece, spots: &mut Vec<Spot>) {
        let length = piece.length();
        let by_length = if piece.ends[0] == piece.ends[1] {
            length / FEWEST_EDGES
        } else {
            (SIZE_PER_LENGTH * length).max(SHORTEST * self.overall)
        };
        let named = piece.sides.iter().chain([&piece.probe]).map(|point| self.named_at(point));
        let most = named.fold(field.most_on(piece.atom).min(by_length), f64::min);
        let by_curvature = |segment: usize| match &self.canvas.atoms[piece.atom as usize] {
            atom if atom.is_round() && piece.points.len() > 2 => {
                let first = segment.min(piece.points.len() - 3);
                let [a, b, c] = [0, 1, 2].map(|k| piece.points[first + k]);
                let radius = (c - a).norm() / (2.0 * libm::sin(angle(&(b - a), &(c - b))));
                (field.turn * radius).max(length / MOST_EDGES)
            }
            _ => f64::INFINITY,
        };
        // The part of its own size that there is still to go to the next spot.
        let mut wait = 0.0;
        for (index, segment @ [from, to]) in piece.segments().enumerate() {
            let size = by_curvature(index).min(most);
            let steps = (to - from).norm() / size;
            while wait < steps && size < self.overall && spots.len() < u32::MAX as usize / 256 {
                spots.push(Spot {
                    centre: between(segment, wait / steps),
                    reach: 0.55 * size,
                    size,
                });
                wait += 1.0;
            }
            wait = (wait - steps).max(0.0);
        }
    }
}

fn area(canvas: &Canvas, bounds: &Bounds) -> f64 {
    canvas.axes().iter().map(|&axis| bounds.size()[axis].max(0.0)).product()
}
