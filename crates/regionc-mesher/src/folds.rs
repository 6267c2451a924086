//! The edges at which a sheet bends.

use regionc_math::{Degrees, Point, Vector};
use regionc_sheet::{Feature, Sheet, TriangleId};

/// A bend of more than this is a crease or a corner at any size.
pub(crate) const SHARP: Degrees = Degrees(40.0);
/// A bend of less than this, in radians, is rounding in the sheet's file.
pub(crate) const FLAT: f64 = 1e-4;

/// An edge between two triangles that do not lie in one plane.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub triangles: [TriangleId; 2],
    /// Which side it is of the first.
    side: usize,
    /// The angle between their normals, in radians.
    bend: f64,
}

/// Each fold once.
pub(crate) fn folds(sheet: &Sheet) -> impl Iterator<Item = Fold> {
    let sides = sheet.triangle_ids().flat_map(|triangle| [0, 1, 2].map(|side| (triangle, side)));
    sides.filter_map(|(triangle, side)| {
        let other = sheet.neighbour(triangle, side).filter(|&other| other < triangle)?;
        let bend = angle(&sheet.normal(triangle), &sheet.normal(other));
        (bend > FLAT).then_some(Fold { triangles: [triangle, other], side, bend })
    })
}

/// In radians.
pub(crate) fn angle(a: &Vector, b: &Vector) -> f64 {
    libm::atan2(a.cross(b).norm(), a.dot(b))
}

pub(crate) fn area(sheet: &Sheet, triangle: TriangleId) -> f64 {
    let [a, b, c] = sheet.corners(triangle);
    (b - a).cross(&(c - a)).norm() / 2.0
}

impl Fold {
    pub(crate) fn is_sharp(&self) -> bool {
        self.bend > SHARP.0.to_radians()
    }

    /// The places of its ends among the sheet's nodes.
    pub(crate) fn nodes(&self, sheet: &Sheet) -> [u32; 2] {
        [0, 1].map(|k| sheet.triangles()[self.triangles[0].index()][(self.side + k) % 3])
    }

    pub(crate) fn ends(&self, sheet: &Sheet) -> [Point; 2] {
        self.nodes(sheet).map(|node| sheet.nodes()[node as usize])
    }

    /// Midway between the normals of its triangles.
    pub(crate) fn normal(&self, sheet: &Sheet) -> Vector {
        sheet.pseudo_plane(Feature::Edge(self.triangles[0], self.side)).1
    }

    /// That of the cylinder which such triangles would go round.
    pub(crate) fn radius(&self, sheet: &Sheet) -> f64 {
        let [from, to] = self.ends(sheet);
        let areas: f64 = self.triangles.iter().map(|&triangle| area(sheet, triangle)).sum();
        areas / (to - from).norm() / self.bend
    }
}
