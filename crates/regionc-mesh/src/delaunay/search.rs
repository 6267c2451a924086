//! Locates a point among the tetrahedra by a visibility walk, and tests which of them it conflicts
//! with.

use fearless_simd::Simd;
use regionc_math::Point;

use super::edge_map::Stamp;
use super::predicate::{LANES, LaneResults, Metric, orientation, rough_weights};
use super::tets::{FACES, Tet, TetIndex, Tets};
use crate::NodeIndex;

/// A walk in rounded arithmetic gives up after so many steps.
const ROUGH_STEPS: usize = 1000;

/// The position of the node at infinity. Its NaNs make the floating-point filter undecided.
static NOWHERE: Point = Point::new(f64::NAN, f64::NAN, f64::NAN);

/// The parts of the triangulation that all blocks of a pass share.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub points: &'a [Point],
    pub metric: &'a Metric,
    pub tets: Tets<'a>,
    pub stamps: &'a [Stamp],
}

impl Shared<'_> {
    /// Walks from the real tetrahedron `start` to the one that holds `point`, or to a ghost that
    /// sees it. `None` if the way leads through a face that `may_cross` refuses.
    #[inline]
    pub(super) fn locate(
        &self,
        start: TetIndex,
        point: &Point,
        may_cross: impl Fn(&[NodeIndex]) -> bool,
    ) -> Option<TetIndex> {
        self.walk(start, may_cross, |tet| {
            (0..4).find(|&corner| self.facing(tet, corner, point) < 0.0)
        })
    }

    /// Walks as [`locate`](Self::locate) does, but in rounded arithmetic. It is quicker, and may
    /// stop short of the tetrahedron that holds the point.
    #[inline]
    pub(super) fn approach(
        &self,
        start: TetIndex,
        point: &Point,
        may_cross: impl Fn(&[NodeIndex]) -> bool,
    ) -> Option<TetIndex> {
        // Rounding can lead a walk in circles.
        let mut steps = 0..ROUGH_STEPS;
        self.walk(start, may_cross, |tet| {
            let weights = rough_weights(self.corners(tet), point);
            let lesser = |a: usize, b: usize| if weights[b] < weights[a] { b } else { a };
            let exit = lesser(lesser(0, 1), lesser(2, 3));
            // Without the margin, a point in a face would be passed to and fro.
            let is_beyond = weights[exit] < -1e-9 * weights.iter().sum::<f64>();
            (is_beyond && steps.next().is_some()).then_some(exit)
        })
    }

    #[inline]
    fn walk(
        &self,
        start: TetIndex,
        may_cross: impl Fn(&[NodeIndex]) -> bool,
        mut choose_exit: impl FnMut(&Tet) -> Option<usize>,
    ) -> Option<TetIndex> {
        let mut index = start;
        loop {
            let tet = self.tets.get(index);
            if tet.is_ghost() {
                return Some(index);
            }
            let Some(exit) = choose_exit(tet) else { return Some(index) };
            let [a, b, c] = FACES[exit];
            if !may_cross(&[tet.node(a), tet.node(b), tet.node(c)]) {
                return None;
            }
            index = tet.across(exit).tet();
        }
    }

    #[inline]
    fn corner(&self, tet: &Tet, corner: usize) -> &Point {
        self.points.get(tet.node(corner) as usize).unwrap_or(&NOWHERE)
    }

    #[inline]
    fn corners(&self, tet: &Tet) -> [&Point; 4] {
        [self.corner(tet, 0), self.corner(tet, 1), self.corner(tet, 2), self.corner(tet, 3)]
    }

    /// The orientation of a tetrahedron with `point` in place of a corner.
    #[inline]
    fn facing(&self, tet: &Tet, corner: usize, point: &Point) -> f64 {
        let [a, b, c] = FACES[corner];
        orientation([self.corner(tet, a), self.corner(tet, b), self.corner(tet, c), point])
    }

    /// Tests up to [`LANES`] tetrahedra for [`conflicts`](Self::conflicts) at once. Ghosts and near
    /// ties are left undecided.
    #[inline(always)]
    pub(super) fn conflicts_in_lanes<S: Simd>(
        &self,
        simd: S,
        batch: &[TetIndex],
        point: &Point,
    ) -> LaneResults {
        let mut corners = [[point; 4]; LANES];
        for (lane, corners) in corners.iter_mut().enumerate() {
            *corners = self.corners(self.tets.get(batch[lane.min(batch.len() - 1)]));
        }
        self.metric.encloses_in_lanes(simd, corners, point)
    }

    /// Whether `point` is strictly inside the circumsphere of a tetrahedron, or beyond a ghost's
    /// face. The answer is exact.
    #[inline(never)]
    pub(super) fn conflicts(&self, index: TetIndex, point: &Point) -> bool {
        let mut tet = self.tets.get(index);
        if tet.is_ghost() {
            let height = self.facing(tet, 3, point);
            if height != 0.0 {
                return height > 0.0;
            }
            // In the hull's plane, the sphere of the cell beneath cuts out the triangle's circle.
            tet = self.tets.get(tet.across(3).tet());
        }
        self.metric.encloses(self.corners(tet), point)
    }
}
