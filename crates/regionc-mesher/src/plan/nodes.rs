//! Nodes along the pieces. One that runs close beside an earlier piece takes that one's nodes, so
//! that the chords of a thin layer stray together.

use rayon::prelude::*;
use regionc_math::{Bounds, BoxTree, Point, Vector};
use rustc_hash::FxHashMap;

use super::Canvas;
use super::pieces::Piece;
use super::spacing::Spacing;
use crate::folds::{FLAT, SHARP, angle};
use crate::place::{between, foot};

/// A node is carried across a gap of up to this part of the size, if the cosine between the two pieces
/// is above the second figure.
const THIN: f64 = 0.6;
const PARALLEL: f64 = 0.9;
/// A carried node, and a corner, keep this part of the size from other nodes.
const CARRIED_ROOM: f64 = 0.45;
const CORNER_ROOM: f64 = 0.05;

/// An edge along a piece, in its direction.
pub(super) struct Segment {
    pub nodes: [usize; 2],
    pub piece: usize,
}

#[derive(Default)]
pub(super) struct Outline {
    pub points: Vec<Point>,
    pub segments: Vec<Segment>,
}

impl Outline {
    pub(super) fn ends(&self, segment: usize) -> [Point; 2] {
        self.segments[segment].nodes.map(|node| self.points[node])
    }
}

/// A node, as later pieces see it.
#[derive(Clone, Copy)]
struct Placed {
    point: Point,
    tangent: Vector,
    size: f64,
}

pub(super) fn place(canvas: &Canvas, pieces: &[Piece], spacing: &Spacing) -> Outline {
    let mut outline = Outline::default();
    let mut junctions = FxHashMap::default();
    let rulers: Vec<_> =
        pieces.par_iter().map(|piece| Ruler::new(canvas, piece, spacing)).collect();
    let tree = BoxTree::new(rulers.iter().map(|ruler| ruler.around));
    let mut placed = Vec::<Vec<Placed>>::new();
    for (index, (piece, ruler)) in pieces.iter().zip(&rulers).enumerate() {
        let earlier = tree.meeting(ruler.around).filter_map(|other| placed.get(other)).flatten();
        let stations = ruler.stations(earlier.filter(|node| ruler.around.contains(&node.point)));
        let is_exact = !canvas.atoms[piece.atom as usize].is_round();
        let inner = stations.into_iter().map(|way| {
            let (rough, tangent) = ruler.point(way);
            let size = spacing.at(&rough);
            let point = if is_exact { rough } else { canvas.settle(rough, &[piece.atom], size) };
            Placed { point, tangent, size }
        });
        let inner: Vec<_> = inner.collect();

        let mut add = |point: Point| {
            outline.points.push(point);
            outline.points.len() - 1
        };
        let ends = [
            (piece.ends[0], piece.points[0]),
            (piece.ends[1], piece.points[piece.points.len() - 1]),
        ];
        let [first, last] =
            ends.map(|(junction, point)| *junctions.entry(junction).or_insert_with(|| add(point)));
        let nodes: Vec<_> = [first]
            .into_iter()
            .chain(inner.iter().map(|node| add(node.point)))
            .chain([last])
            .collect();
        let pairs = nodes.windows(2).filter(|pair| pair[0] != pair[1]);
        outline
            .segments
            .extend(pairs.map(|pair| Segment { nodes: [pair[0], pair[1]], piece: index }));

        let at_ends = [0.0, ruler.length()].map(|way| ruler.point(way));
        let at_ends =
            at_ends.map(|(point, tangent)| Placed { point, tangent, size: spacing.at(&point) });
        placed.push(inner.into_iter().chain(at_ends).collect());
    }
    for tip in canvas.tips() {
        let gaps = (0..outline.segments.len()).map(|segment| foot(outline.ends(segment), &tip).1);
        let room = gaps
            .chain(outline.points.iter().map(|point| (point - tip).norm()))
            .fold(f64::MAX, f64::min);
        outline.points.extend((room > CORNER_ROOM * spacing.at(&tip)).then_some(tip));
    }
    outline
}

/// Measures along a piece, by length and in edges of the wanted size.
struct Ruler {
    points: Vec<Point>,
    /// The length up to each point.
    ways: Vec<f64>,
    /// Lengths, and the count of edges up to each.
    table: [Vec<f64>; 2],
    /// The lengths at which it must have a node.
    corners: Vec<f64>,
    /// Holds the nodes that might be carried to it.
    around: Bounds,
}

impl Ruler {
    fn new(canvas: &Canvas, piece: &Piece, spacing: &Spacing) -> Self {
        let is_smooth = canvas.atoms[piece.atom as usize].is_round();
        let mut points = vec![piece.points[0]];
        for pair in piece.points[1..].windows(2) {
            let turn = angle(&(pair[0] - points[points.len() - 1]), &(pair[1] - pair[0]));
            points.extend((is_smooth || turn > FLAT).then_some(pair[0]));
        }
        points.extend(piece.points.last());
        let mut ways = vec![0.0];
        points
            .windows(2)
            .for_each(|pair| ways.push(ways[ways.len() - 1] + (pair[1] - pair[0]).norm()));
        let around = Bounds::around(points.iter().copied());
        let mut ruler =
            Self { points, ways, table: [vec![0.0], vec![0.0]], corners: Vec::new(), around };

        let (mut way, mut count, mut largest) = (0.0, 0.0, 0.0f64);
        while way < ruler.length() {
            let next = (way + spacing.at(&ruler.point(way).0) / 3.0).min(ruler.length());
            let size = spacing.at(&ruler.point(way.midpoint(next)).0);
            (count, way, largest) = (count + (next - way) / size, next, largest.max(size));
            ruler.table[0].push(way);
            ruler.table[1].push(count);
        }
        let is_corner = |&k: &usize| {
            let [before, after] = [k, k + 1].map(|k| ruler.points[k] - ruler.points[k - 1]);
            angle(&before, &after) > SHARP.0.to_radians()
                || (!is_smooth
                    && before.norm().min(after.norm()) >= 0.99 * spacing.at(&ruler.points[k]))
        };
        ruler.corners =
            (1..ruler.points.len() - 1).filter(is_corner).map(|k| ruler.ways[k]).collect();
        Self { around: around.padded(2.0 * THIN * largest), ..ruler }
    }

    fn length(&self) -> f64 {
        self.ways[self.ways.len() - 1]
    }

    /// The point at a length, and the unit tangent.
    fn point(&self, way: f64) -> (Point, Vector) {
        let (k, fraction) = locate(&self.ways, way);
        let segment @ [from, to] = [self.points[k], self.points[k + 1]];
        (between(segment, fraction), (to - from).normalize())
    }

    /// From a length to a count of edges if `from` is 0, or else back.
    fn convert(&self, from: usize, value: f64) -> f64 {
        let ((k, fraction), to) = (locate(&self.table[from], value), &self.table[1 - from]);
        to[k] + (to[k + 1] - to[k]) * fraction
    }

    /// The gap to a node beside the piece, and the length at which it would be carried across.
    fn carried(&self, node: &Placed) -> Option<(f64, f64)> {
        let feet = self.points.windows(2).map(|pair| foot([pair[0], pair[1]], &node.point));
        let (k, (fraction, gap)) = feet.enumerate().min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        let way = self.ways[k] + (self.ways[k + 1] - self.ways[k]) * fraction;
        (gap < THIN * node.size && self.point(way).1.dot(&node.tangent).abs() > PARALLEL)
            .then_some((gap, way))
    }

    /// The lengths at which there are nodes, between the two ends.
    fn stations<'a>(&self, earlier: impl Iterator<Item = &'a Placed>) -> Vec<f64> {
        let mut carried: Vec<_> = earlier.filter_map(|node| self.carried(node)).collect();
        carried.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        // Each is a count of edges, a length, and whether it was carried.
        let mut fixed =
            vec![(0.0, 0.0, false), (self.convert(0, self.length()), self.length(), false)];
        let corners = self.corners.iter().map(|&way| (way, false));
        for (way, is_carried) in corners.chain(carried.iter().map(|own| (own.1, true))) {
            let count = self.convert(0, way);
            let next = fixed.partition_point(|own| own.0 < count).clamp(1, fixed.len() - 1);
            let room = (count - fixed[next - 1].0).min(fixed[next].0 - count);
            if room > if is_carried { CARRIED_ROOM } else { CORNER_ROOM } {
                fixed.insert(next, (count, way, is_carried));
            }
        }
        let mut stations = Vec::new();
        for pair in fixed.windows(2) {
            let span = pair[1].0 - pair[0].0;
            // An edge beside a thin layer may be long, rather than get a node that has no match.
            let edges = (span - if pair[0].2 || pair[1].2 { 0.6 } else { 0.05 }).ceil().max(1.0);
            stations.extend(
                (1..edges as usize).map(|k| self.convert(1, pair[0].0 + span * k as f64 / edges)),
            );
            stations.push(pair[1].1);
        }
        stations.pop();
        stations
    }
}

/// The interval of a rising list that holds `value`, and how far into it that is.
fn locate(list: &[f64], value: f64) -> (usize, f64) {
    let k = list.partition_point(|&own| own <= value).clamp(1, list.len() - 1) - 1;
    (k, ((value - list[k]) / (list[k + 1] - list[k])).min(1.0))
}
