//! Finds *nests*: sequences of atoms that lie one within another throughout the domain, such as
//! parallel beds, the rings of a fuel pin, or concentric shells. A point's side of one atom of a
//! nest implies its side of many others.

use regionc_csg::{Atom, AtomId, Geometry};
use regionc_math::{Bounds, Interval, IntervalVector, Point, Sign, Signs, Vector};
use rustc_hash::FxHashMap;

/// Neighbours in a nest are at least this many tolerances apart, so that no point is on both.
const LEAST_GAP: f64 = 4.0;
/// An atom is tried against so many of the latest nests of its family.
const ATTEMPTS: usize = 8;

/// An atom's position in a nest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NestPosition {
    pub nest: u32,
    /// The atom's index in the nest, from the innermost.
    pub rank: u32,
    /// The side of the atom that faces out.
    pub outside: Sign,
}

impl NestPosition {
    /// The sign that the `other` atom must have wherever this one has one of `signs`, if one
    /// follows.
    pub(crate) fn implies(self, signs: Signs, other: Self) -> Option<Sign> {
        if other.nest != self.nest {
            None
        } else if other.rank < self.rank && !signs.has(-self.outside) {
            Some(other.outside)
        } else if other.rank > self.rank && !signs.has(self.outside) {
            Some(-other.outside)
        } else {
            None
        }
    }
}

/// Returns, for each atom, its position in a nest, if it is in one with other atoms.
pub(crate) fn nests(geometry: &Geometry, domain: &Bounds) -> Vec<Option<NestPosition>> {
    let probe = domain.lerp(Vector::new(0.327_419_53, 0.581_736_29, 0.409_263_71));
    let mut functions: Vec<_> =
        geometry.atoms().filter_map(|(id, atom)| LevelFunction::of(id, atom, &probe)).collect();
    // The innermost atom is the one that the probe is furthest outside of.
    functions.sort_by(|a, b| b.at_probe.total_cmp(&a.at_probe));

    let least = LEAST_GAP * geometry.tolerance();
    let mut families = FxHashMap::<_, Vec<usize>>::default();
    let mut nests: Vec<Vec<&LevelFunction>> = Vec::new();
    for function in &functions {
        let family = families.entry(function.family).or_default();
        let fits = |&&nest: &&usize| {
            nests[nest].last().is_some_and(|inner| inner.least_gap(function, domain) > least)
        };
        match family.iter().rev().take(ATTEMPTS).find(fits) {
            Some(&nest) => nests[nest].push(function),
            None => {
                family.push(nests.len());
                nests.push(vec![function]);
            }
        }
    }

    let mut nest_positions = vec![None; geometry.atoms().count()];
    for (nest, members) in (0..).zip(&nests).filter(|(_, members)| members.len() > 1) {
        for (rank, function) in (0..).zip(members) {
            nest_positions[function.atom.index()] =
                Some(NestPosition { nest, rank, outside: function.outside });
        }
    }
    nest_positions
}

/// An atom as the function `|rows (p - centre)| + slope · (p - centre) + offset`, which rises
/// outward.
struct LevelFunction {
    atom: AtomId,
    outside: Sign,
    centre: Point,
    rows: [Vector; 3],
    slope: Vector,
    offset: f64,
    /// The function's value at a fixed point, which orders the atoms of a nest.
    at_probe: f64,
    /// A hash that atoms which may nest have in common. It only saves trying the others.
    family: [i64; 4],
}

impl LevelFunction {
    fn of(id: AtomId, atom: &Atom, probe: &Point) -> Option<Self> {
        match atom {
            Atom::Plane(plane) => {
                let axis = plane.normal.iamax();
                let outside = Sign::of(plane.normal[axis], 0.0);
                Some(Self {
                    atom: id,
                    outside,
                    centre: plane.origin,
                    rows: [Vector::zeros(); 3],
                    slope: plane.normal * outside.factor(),
                    offset: 0.0,
                    at_probe: atom.distance(probe) * outside.factor(),
                    family: [axis as i64 + 1, 0, 0, 0],
                })
            }
            Atom::Quadric(quadric) => {
                // Single precision rounds away the noise between equal radial vectors, at any
                // scale.
                let [a, b, c] =
                    quadric.radial(probe).map(|x| i64::from((x as f32).to_bits())).into();
                Some(Self {
                    atom: id,
                    outside: Sign::Above,
                    centre: quadric.centre,
                    rows: quadric.rows,
                    slope: quadric.slope,
                    offset: quadric.offset,
                    at_probe: atom.distance(probe),
                    family: [0, a, b, c],
                })
            }
            Atom::Polynomial(_) | Atom::Torus(_) | Atom::Sheet(_) => None,
        }
    }

    /// A lower bound on this function minus that of `outer`, anywhere in the box.
    ///
    /// By the triangle inequality, the two radial lengths differ by no more than the length of the
    /// difference of their vectors. With that in their place the bound is concave, so it is least
    /// at a corner.
    fn least_gap(&self, outer: &Self, bounds: &Bounds) -> f64 {
        let parts = |function: &Self, corner: &Point| {
            let relative = IntervalVector::between(&function.centre, corner);
            (
                IntervalVector(function.rows.map(|row| relative.dot(row))),
                relative.dot(function.slope) + function.offset,
            )
        };
        let gap = |corner: &Point| -> Interval {
            let (inner_radial, inner_rest) = parts(self, corner);
            let (outer_radial, outer_rest) = parts(outer, corner);
            inner_rest - outer_rest - (inner_radial - outer_radial).norm()
        };
        bounds.corners().iter().map(|corner| gap(corner).low).fold(f64::INFINITY, f64::min)
    }
}
