//! Filling an outline with well-shaped constrained Delaunay triangles.

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Bounds, BoxTree, Degrees, Point, UnionFind};
use regionc_mesh::NodeIndex;
use rustc_hash::FxHashMap;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    ConstrainedDelaunayTriangulation, InsertionError, Point2, PositionInTriangulation,
    Triangulation,
};

use super::nodes::Outline;
use super::pieces::Piece;
use super::spacing::Spacing;
use super::{Canvas, Plan, Triangle, least_angle, sorted};
use crate::place::{between, foot};
use crate::states::{State, States};

/// A triangle gets a node at its circumcentre if its circumradius is above this part of the size, or
/// if it has an angle under this.
const LARGEST_RADIUS: f64 = 0.78;
const LEAST_ANGLE: Degrees = Degrees(26.0);
/// No node comes nearer to a segment than this part of its length, which keeps nodes out of thin layers.
const KEEP_OFF: f64 = 0.3;
/// The regular pattern stays this part of the size from the outline.
const PATTERN_MARGIN: f64 = 0.6;
const SMOOTHING_ROUNDS: usize = 3;

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

pub(super) fn fill(
    canvas: &Canvas,
    pieces: &[Piece],
    outline: &Outline,
    spacing: &Spacing,
    states: &mut States,
) -> Result<Plan> {
    let tree = BoxTree::new(
        (0..outline.segments.len()).map(|segment| Bounds::around(outline.ends(segment))),
    );
    let filler = Filler { canvas, outline, spacing, tree };
    let triangulate = || -> Result<Cdt, InsertionError> {
        let mut cdt = filler.connect(&filler.pattern())?;
        filler.refine(&mut cdt)?;
        filler.connect(&filler.smoothed(&cdt))
    };
    let cdt = triangulate()
        .map_err(|error| Diagnostic::error(format!("the plan cannot be triangulated: {error}")))?;
    Ok(filler.plan(&cdt, pieces, states))
}

struct Filler<'a> {
    canvas: &'a Canvas<'a>,
    outline: &'a Outline,
    spacing: &'a Spacing<'a>,
    /// Of the outline's segments.
    tree: BoxTree,
}

impl Filler<'_> {
    fn flat(&self, point: &Point) -> Point2<f64> {
        spade::mitigate_underflow(self.canvas.axes().map(|axis| point[axis]).into())
    }

    fn solid(&self, flat: Point2<f64>) -> Point {
        let (mut point, [first, second]) = (self.canvas.frame.min, self.canvas.axes());
        (point[first], point[second]) = (flat.x, flat.y);
        point
    }

    /// The segment nearest to `point` within `limit`, and its distance.
    fn nearest(&self, point: &Point, limit: f64) -> Option<(usize, f64)> {
        self.tree.nearest(point, limit, |segment| foot(self.outline.ends(segment), point).1.powi(2))
    }

    /// The nodes of equilateral triangles, wherever the size is the overall one.
    fn pattern(&self) -> Vec<Point> {
        let (size, around) =
            (self.spacing.overall, Bounds::around(self.outline.points.iter().copied()));
        let [first, second] = self.canvas.axes();
        let count = |axis: usize, step: f64| (around.size()[axis] / step).round().max(1.0);
        let (columns, rows) = (count(first, size), count(second, size * 0.75f64.sqrt()));
        let row = |row: usize| {
            (0..columns as usize).map(move |column| {
                let mut fractions = regionc_math::Vector::zeros();
                fractions[first] = (column as f64 + 0.5 * (row % 2) as f64) / columns;
                fractions[second] = row as f64 / rows;
                self.canvas.flatten(around.lerp(fractions))
            })
        };
        let fits = |point: &Point| {
            self.spacing.at(point) > 0.9 * size
                && self.nearest(point, PATTERN_MARGIN * size).is_none()
        };
        (1..rows as usize).into_par_iter().flat_map_iter(row).filter(fits).collect()
    }

    fn connect(&self, free: &[Point]) -> Result<Cdt, InsertionError> {
        let points = self.outline.points.iter().chain(free).map(|point| self.flat(point)).collect();
        let edges = self.outline.segments.iter().map(|segment| segment.nodes).collect();
        // The chords of curves that touch can cross.
        let mut crossing = Vec::new();
        let mut cdt = Cdt::try_bulk_load_cdt(points, edges, |edge| crossing.push(edge))?;
        for [from, to] in crossing.into_iter().map(|edge| edge.map(FixedVertexHandle::from_index)) {
            cdt.add_constraint_and_split(from, to, |point| point);
        }
        Ok(cdt)
    }

    /// The circumcentre of a triangle that is too large or too flat, if there is room for a node there.
    fn remedy(&self, cdt: &Cdt, face: FixedFaceHandle<InnerTag>) -> Option<Point2<f64>> {
        let face = cdt.face(face);
        let corners = face.positions().map(|corner| self.solid(corner));
        let (centre, squared) = face.circumcircle();
        let size = self.spacing.at(&self.solid(face.center()));
        let is_poor = squared.sqrt() > LARGEST_RADIUS * size
            || least_angle(corners, self.canvas.axis) < LEAST_ANGLE.0.to_radians();
        let point = Some(self.solid(centre))
            .filter(|point| is_poor && self.canvas.frame.contains(point))?;
        let crowds = |(segment, distance): (usize, f64)| {
            let [from, to] = self.outline.ends(segment);
            distance < KEEP_OFF * (to - from).norm()
        };
        let centre = self.flat(&point);
        let has_room = !self.nearest(&point, self.spacing.overall).is_some_and(crowds)
            && !matches!(
                cdt.locate_with_hint(centre, face.vertices()[0].fix()),
                PositionInTriangulation::OutsideOfConvexHull(_)
            )
            && !cdt.intersects_constraint(face.center(), centre);
        has_room.then_some(centre)
    }

    fn refine(&self, cdt: &mut Cdt) -> Result<(), InsertionError> {
        let mut open: std::collections::VecDeque<_> = cdt.fixed_inner_faces().collect();
        while let Some(face) = open.pop_front() {
            let Some(centre) = self.remedy(cdt, face) else { continue };
            let (known, hint) = (cdt.num_vertices(), cdt.face(face).vertices()[0].fix());
            let node = cdt.insert_with_hint(centre, hint)?;
            if node.index() >= known {
                open.extend(
                    cdt.vertex(node).out_edges().filter_map(|edge| edge.face().fix().as_inner()),
                );
            }
        }
        Ok(())
    }

    /// The free nodes, each moved to the mean of its neighbours if that widens its least angle.
    fn smoothed(&self, cdt: &Cdt) -> Vec<Point> {
        let mut points: Vec<_> = cdt.vertices().map(|node| self.solid(node.position())).collect();
        let free = cdt
            .vertices()
            .skip(self.outline.points.len())
            .filter(|node| node.out_edges().all(|edge| !edge.is_constraint_edge()));
        let rings: Vec<(_, Vec<_>)> = free
            .filter(|node| node.out_edges().all(|edge| !edge.is_outer_edge()))
            .map(|node| (node.index(), node.out_edges().map(|edge| edge.to().index()).collect()))
            .collect();
        for (node, ring) in std::iter::repeat_n(&rings, SMOOTHING_ROUNDS).flatten() {
            let worst = |place: Point| {
                let corners =
                    |k: usize| [place, points[ring[k]], points[ring[(k + 1) % ring.len()]]];
                (0..ring.len())
                    .map(|k| least_angle(corners(k), self.canvas.axis))
                    .fold(f64::MAX, f64::min)
            };
            let start = points[*node];
            let mean = start
                + ring.iter().map(|&other| points[other] - start).sum::<regionc_math::Vector>()
                    / ring.len() as f64;
            if worst(mean) > worst(start) {
                points[*node] = mean;
            }
        }
        rings.iter().map(|ring| points[ring.0]).collect()
    }

    /// Each face between the curves takes its state from beside the longest segment round it.
    fn plan(&self, cdt: &Cdt, pieces: &[Piece], states: &mut States) -> Plan {
        let points: Vec<_> = cdt.vertices().map(|node| self.solid(node.position())).collect();
        let mut faces = UnionFind::new(cdt.num_all_faces());
        let (mut curves, mut probes) = (FxHashMap::default(), Vec::new());
        for edge in cdt.undirected_edges().map(|edge| edge.as_directed()) {
            let sides = [edge, edge.rev()].map(|half| half.face().fix().index());
            let nodes = edge.vertices().map(|node| node.index() as NodeIndex);
            let ends = nodes.map(|node| points[node as usize]);
            let found =
                edge.is_constraint_edge().then(|| self.nearest(&between(ends, 0.5), f64::INFINITY));
            let Some((segment, _)) = found.flatten() else {
                faces.join(sides[0], sides[1]);
                continue;
            };
            let ([from, to], piece) =
                (self.outline.ends(segment), &pieces[self.outline.segments[segment].piece]);
            let (way, is_whole) = (ends[1] - ends[0], ends.contains(&from) && ends.contains(&to));
            let turned = usize::from(way.dot(&(to - from)) < 0.0);
            probes.extend(
                [0, 1].map(|k| (sides[k], (is_whole, way.norm()), piece.sides[k ^ turned])),
            );
            curves.insert(sorted(nodes), piece.atom);
        }
        probes.sort_by(|a, b| b.1.0.cmp(&a.1.0).then(b.1.1.total_cmp(&a.1.1)));

        let root = self.canvas.root(states);
        let mut known = FxHashMap::<usize, State>::default();
        known.insert(faces.root(cdt.outer_face().fix().index()), States::OUTSIDE);
        for (face, _, probe) in probes {
            known
                .entry(faces.root(face))
                .or_insert_with(|| states.number(self.canvas.at(&root, &probe)));
        }
        let triangles = cdt.inner_faces().filter_map(|face| {
            let state = *known.get(&faces.root(face.fix().index()))?;
            let nodes = face.vertices().map(|node| node.index() as NodeIndex);
            (state != States::OUTSIDE).then_some(Triangle { nodes, state })
        });
        Plan { triangles: triangles.collect(), points, curves }
    }
}
