//! The tips of cones and the creases of sheets, which no two atoms meet in.

use regionc_csg::{Degrees, Feature, Point, Quadric, Sheet, TriangleId, Vector};
use rustc_hash::FxHashSet;

/// A sheet's edge is kept sharp if it bends by more than this and is half a cell long or more, or
/// if it bends at all and is this many cells long.
const SHARP_BEND: Degrees = Degrees(25.0);
const LONG_EDGE: f64 = 2.0;

/// A segment that is to become a chain of edges, and a plane through it.
pub(super) struct Guide {
    pub ends: [Point; 2],
    pub normal: Vector,
}

/// Two planes through a cone's axis, as far as it is narrower than a cell, put nodes inside it.
pub(super) fn along_axis(
    cone: &Quadric,
    size_near: impl Fn([Point; 2]) -> Option<f64>,
) -> (Vec<Guide>, Vec<Point>) {
    let Some((tip, size)) = cone.tip().and_then(|tip| Some((tip, size_near([tip; 2])?))) else {
        return Default::default();
    };
    let ends = [tip, tip - cone.slope * (size / cone.slope.norm_squared())];
    (cone.rows[..2].iter().map(|row| Guide { ends, normal: row.normalize() }).collect(), vec![tip])
}

/// The edges of a sheet to keep sharp, and the number of the smooth part that each triangle is in.
pub(super) fn creases(
    sheet: &Sheet,
    least_size: f64,
    size_near: impl Fn([Point; 2]) -> Option<f64>,
) -> (Vec<Guide>, Vec<u32>) {
    let mut guides = Vec::new();
    let mut kept = FxHashSet::default();
    let triangles: Vec<TriangleId> = sheet.near(sheet.bounds()).collect();
    for (triangle, side) in
        triangles.iter().flat_map(|&triangle| (0..3).map(move |side| (triangle, side)))
    {
        let Some(other) = sheet.neighbour(triangle, side).filter(|&other| other < triangle) else {
            continue;
        };
        let ends = [side, (side + 1) % 3].map(|corner| sheet.corners(triangle)[corner]);
        let along = ends[1] - ends[0];
        let bend = (sheet.normal(triangle) - sheet.normal(other)).norm();
        let needed = if bend > SHARP_BEND.0.to_radians() { 0.5 } else { LONG_EDGE };
        if bend > 1e-7
            && along.norm() >= needed * least_size
            && size_near(ends).is_none_or(|size| along.norm() >= needed * size)
        {
            // Upright planes are the same for horizons on one grid, and so cut only once.
            let upward = sheet
                .terrain()
                .map_or(sheet.pseudo_plane(Feature::Edge(triangle, side)).1, |terrain| {
                    Vector::ith(terrain.axis, 1.0)
                });
            guides.push(Guide { ends, normal: along.cross(&upward).normalize() });
            kept.insert([other, triangle]);
        }
    }
    let mut numbers = vec![u32::MAX; triangles.len()];
    for &seed in triangles.iter().filter(|_| !kept.is_empty()) {
        let mut stack = vec![seed];
        while let Some(triangle) = stack.pop() {
            if numbers[triangle.index()] == u32::MAX {
                numbers[triangle.index()] = seed.index() as u32;
                let others = (0..3).filter_map(|side| sheet.neighbour(triangle, side));
                stack.extend(
                    others.filter(|&other| {
                        !kept.contains(&[other.min(triangle), other.max(triangle)])
                    }),
                );
            }
        }
    }
    (guides, numbers)
}

/// The places where creases end, bend or meet.
pub(super) fn corners_of(guides: &[Guide]) -> Vec<Point> {
    let mut ends: Vec<_> = guides
        .iter()
        .flat_map(|Guide { ends: [a, b], .. }| {
            [(*a, (b - a).normalize()), (*b, (a - b).normalize())]
        })
        .collect();
    ends.sort_by_key(|(place, _)| place.map(f64::to_bits).coords.data.0);
    let is_corner =
        |meeting: &&[(Point, Vector)]| !matches!(meeting, [a, b] if (a.1 + b.1).norm() < 1e-9);
    ends.chunk_by(|a, b| a.0 == b.0).filter(is_corner).map(|meeting| meeting[0].0).collect()
}
