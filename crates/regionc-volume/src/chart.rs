//! The local coordinates that cells are measured in, and bounds on atoms within a cell.

use nalgebra::SymmetricEigen;
use regionc_csg::{Atom, Geometry, Polynomial, Quadric};
use regionc_math::{Bounds, Interval, Placement, Plane, Point, Sign, Signs, Vector};

use crate::polytope::{Affine, Polytope};

/// Coordinates from the middle of a zone's box, which keeps their digits. A flat box is drawn out into a
/// prism, along which nothing changes.
pub(crate) struct Chart<'a> {
    pub geometry: &'a Geometry,
    origin: Point,
    pub flat_axis: Option<usize>,
    /// The zone's box in these coordinates.
    pub bounds: Bounds,
    /// An upper bound on how far an atom is from its surface as the file has it.
    pub position_error: f64,
}

/// A first-order Taylor model of an atom within a cell. A function that has the atom's sign equals
/// `linear` plus some value in `remainder`, so the atom lies between two parallel planes.
pub(crate) struct AffineEnclosure {
    pub linear: Affine,
    pub remainder: Interval,
}

impl<'a> Chart<'a> {
    pub(crate) fn new(geometry: &'a Geometry, bounds: &Bounds, position_error: f64) -> Self {
        let origin = bounds.centre();
        let flat_axis = bounds.size().iter().position(|&side| side == 0.0);
        let mut bounds =
            Bounds { min: bounds.min - origin.coords, max: bounds.max - origin.coords };
        if let Some(axis) = flat_axis {
            bounds.max[axis] = bounds.size().max();
        }
        Self { geometry, origin, flat_axis, bounds, position_error }
    }

    /// What a volume is divided by to give the result: the height of the prism, if there is one.
    pub(crate) fn thickness(&self) -> f64 {
        self.flat_axis.map_or(1.0, |axis| self.bounds.size()[axis])
    }

    /// The vector without its component along the prism.
    pub(crate) fn flattened(&self, mut vector: Vector) -> Vector {
        self.flat_axis.into_iter().for_each(|axis| vector[axis] = 0.0);
        vector
    }

    pub(crate) fn in_model(&self, point: &Point) -> Point {
        self.origin + self.flattened(point.coords)
    }

    pub(crate) fn box_in_model(&self, bounds: &Bounds) -> Bounds {
        Bounds { min: self.in_model(&bounds.min), max: self.in_model(&bounds.max) }
    }

    pub(crate) fn local(&self, point: &Point) -> Point {
        point - self.origin.coords
    }

    pub(crate) fn plane(&self, plane: &Plane) -> Affine {
        Affine { normal: self.flattened(plane.normal), offset: plane.distance(&self.origin) }
    }

    /// For a cone, the plane through its tip. It is positive behind, where all is outside.
    pub(crate) fn tip_plane(&self, atom: &Atom) -> Option<Affine> {
        let Atom::Quadric(cone) = atom else { return None };
        Some(self.plane(&Plane { origin: cone.tip()?, normal: cone.slope }))
    }

    /// Encloses a curved atom within a polytope. Returns `None` for a plane or a sheet.
    pub(crate) fn enclosure(&self, atom: &Atom, shape: &Polytope) -> Option<AffineEnclosure> {
        let middle = shape.middle();
        let at = self.in_model(&middle);
        let tangent = |value: f64, gradient: Vector| {
            Affine::through(&middle, self.flattened(gradient)).plus(value)
        };
        let (linear, remainder) = match atom {
            Atom::Plane(_) | Atom::Sheet(_) => return None,
            // A convex function lies above its tangent plane, and furthest so at a corner.
            Atom::Quadric(quadric) => {
                let linear = tangent(quadric.distance(&at), quadric.gradient(&at));
                let excess =
                    |corner: &Point| quadric.distance(&self.in_model(corner)) - linear.at(corner);
                (
                    linear,
                    Interval {
                        low: 0.0,
                        high: shape.corners().iter().map(excess).fold(0.0, f64::max),
                    },
                )
            }
            // Beyond its tangent plane, the function is exactly `Σ square · step²` along its axes.
            Atom::Polynomial(polynomial) => {
                let (value, rise) = polynomial.at(&at);
                let bends = Vector::from_fn(|k, _| {
                    let span = shape.range(&tangent(0.0, polynomial.placement.axes[k])).magnitude();
                    polynomial.squares[k] * span * span
                });
                let remainder = Interval {
                    low: bends.inf(&Vector::zeros()).sum(),
                    high: bends.sup(&Vector::zeros()).sum(),
                };
                (tangent(value, polynomial.placement.turned(&rise)), remainder)
            }
            Atom::Torus(torus) => {
                let bounds = self.box_in_model(&shape.bounds());
                let about_box = torus.linearised(&bounds);
                let value = about_box.value + about_box.gradient.dot(&(at - bounds.centre()));
                (tangent(value, about_box.gradient), about_box.remainder)
            }
        };
        Some(AffineEnclosure { linear, remainder })
    }

    /// A superset of the sides of a plane or a curved atom that have a volume in the cell.
    pub(crate) fn sides(&self, atom: &Atom, shape: &Polytope, bounds: &Bounds) -> Signs {
        let of_range = |range: Interval| match range {
            Interval { low: 0.0.., .. } => Sign::Above.into(),
            Interval { high: ..=0.0, .. } => Sign::Below.into(),
            _ => Signs::OFF,
        };
        let by_box = atom.signs_over(bounds, 0.0).beside();
        match atom {
            _ if by_box != Signs::OFF => by_box,
            Atom::Plane(plane) => of_range(shape.range(&self.plane(plane))),
            _ if self.tip_plane(atom).is_some_and(|tip| shape.range(&tip).low >= 0.0) => {
                Sign::Above.into()
            }
            // A convex inside that holds every corner holds the whole cell.
            Atom::Quadric(convex)
                if shape
                    .corners()
                    .iter()
                    .all(|corner| convex.distance(&self.in_model(corner)) <= 0.0) =>
            {
                Sign::Below.into()
            }
            _ => self
                .enclosure(atom, shape)
                .map_or(Signs::OFF, |AffineEnclosure { linear, remainder }| {
                    of_range(shape.range(&linear) + remainder)
                }),
        }
    }

    /// A quadric as a polynomial in these coordinates. A cone's polynomial also has the nappe
    /// behind the tip.
    pub(crate) fn polynomial(&self, atom: &Atom) -> Option<Polynomial> {
        let mut polynomial = match atom {
            Atom::Quadric(quadric) => squared(quadric),
            Atom::Polynomial(polynomial) => *polynomial,
            _ => return None,
        };
        polynomial.placement.origin = self.local(&polynomial.placement.origin);
        Some(self.flat_axis.map_or(polynomial, |axis| section(&polynomial, axis)))
    }
}

/// The polynomial `|M (p - centre)|² - (slope · (p - centre) + offset)²` of a convex quadric.
fn squared(quadric: &Quadric) -> Polynomial {
    let Quadric { centre, rows, slope, offset } = *quadric;
    let third = quadric.axis().unwrap_or_else(|| rows[2].normalize());
    let rise = slope.dot(&third);
    Polynomial {
        placement: Placement {
            origin: centre,
            axes: [rows[0].normalize(), rows[1].normalize(), third],
        },
        squares: Vector::from(rows.map(|row| row.norm_squared())) - Vector::z() * (rise * rise),
        slopes: Vector::z() * (-2.0 * rise * offset),
        constant: -offset * offset,
    }
}

/// The cylinder along an axis through the conic that a quadric has where that coordinate is 0.
fn section(polynomial: &Polynomial, axis: usize) -> Polynomial {
    let mut origin = polynomial.placement.origin;
    origin[axis] = 0.0;
    let (constant, rise) = polynomial.at(&origin);
    let [u, v] = [1, 2].map(|step| (axis + step) % 3);
    let matrix = polynomial.matrix();
    let eigen = SymmetricEigen::new(nalgebra::Matrix2::from_fn(|row, column| {
        matrix[([u, v][row], [u, v][column])]
    }));
    let [first, second] = [0, 1].map(|k| {
        Vector::ith(u, eigen.eigenvectors[(0, k)]) + Vector::ith(v, eigen.eigenvectors[(1, k)])
    });
    let gradient = polynomial.placement.turned(&rise);
    Polynomial {
        placement: Placement { origin, axes: [first, second, Vector::ith(axis, 1.0)] },
        squares: eigen.eigenvalues.push(0.0),
        slopes: Vector::new(gradient.dot(&first), gradient.dot(&second), 0.0),
        constant,
    }
}
