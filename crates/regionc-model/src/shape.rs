//! The kinds of surface that users define.

use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, Exact, Result};
use regionc_math::{Bounds, MIN_LENGTH, Point, Vector, check_finite};
use regionc_sheet::Sheet;

use crate::Placed;

/// The shape of a surface. Each has an inside (`lt`) and an outside (`gt`).
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Shape {
    /// The plane through three points. The normal is `(second - first) × (third - first)`.
    Plane { points: [Point; 3] },
    /// The axis-aligned box between two opposite corners.
    Box { corners: [Point; 2] },
    /// A parallelepiped: a corner, then its three neighbours.
    Parallel { corners: [Point; 4] },
    /// A sphere.
    Sphere { centre: Point, radius: f64 },
    /// The cylinder between the centres of its open ends.
    Cylinder { ends: [Point; 2], radius: f64 },
    /// The cone from its tip to the centre of its open end, where it has `radius`.
    Cone { ends: [Point; 2], radius: f64 },
    /// An ellipsoid. Its first axis runs toward `towards[0]`, and its second lies in the plane of
    /// both points.
    Ellipsoid { centre: Point, towards: [Point; 2], radii: [f64; 3] },
    /// Pairs of radius and height, revolved about the line from `axis[0]` toward `axis[1]`.
    Tabular { axis: [Point; 2], profile: Vec<[f64; 2]> },
    /// A triangulated surface.
    Sheet(Arc<Sheet>),
    /// A line of the x-y plane, endless along z. Inside is to the left of `direction`.
    Line { through: [f64; 2], direction: [f64; 2] },
    /// An ellipse of the x-y plane, turned anticlockwise by `angle` degrees, and endless along z.
    Oval { centre: [f64; 2], radii: [f64; 2], angle: f64 },
    /// A surface of a particle transport code.
    Placed(Placed),
}

impl Shape {
    /// Makes sure that the shape is not degenerate.
    pub fn validate(&self) -> Result<()> {
        check_finite(self.anchors().iter().flat_map(|point| point.iter().copied()))?;
        let require =
            |holds: bool, fault: &str| if holds { Ok(()) } else { Err(Diagnostic::error(fault)) };
        match self {
            Self::Plane { points: [a, b, c] } => {
                require(span_a_plane(a, b, c), "the plane's three points lie on one line")
            }
            Self::Box { corners: [a, b] } => match (0..3)
                .find(|&k| (a[k] - b[k]).abs() < MIN_LENGTH)
            {
                Some(axis) => {
                    require(false, &format!("the box has no extent in {}", ["x", "y", "z"][axis]))
                }
                None => Ok(()),
            },
            Self::Parallel { corners: [a, b, c, d] } => {
                let height = || (b - a).cross(&(c - a)).normalize().dot(&(d - a)).abs();
                let solid = span_a_plane(a, b, c) && height() > rounding(&[*a, *b, *c, *d]);
                require(solid, "the parallelepiped's four corners lie in one plane")
            }
            Self::Sphere { radius, .. } => check_radii(&[*radius]),
            Self::Cylinder { ends, radius } | Self::Cone { ends, radius } => {
                check_axis(ends).and(check_radii(&[*radius]))
            }
            Self::Ellipsoid { centre, towards: [a, b], radii } => {
                let fault = "the ellipsoid's centre and the points on its axes lie on one line";
                require(span_a_plane(centre, a, b), fault).and(check_radii(radii))
            }
            Self::Tabular { axis, profile } => {
                check_axis(axis).and(check_finite(profile.iter().flatten().copied()))?;
                require(
                    profile.iter().all(|[radius, _]| *radius >= 0.0),
                    "the profile has a negative radius",
                )?;
                let sweeps =
                    |pair: &[[f64; 2]]| pair[0][1] != pair[1][1] && pair[0][0] + pair[1][0] > 0.0;
                require(profile.windows(2).any(sweeps), "the profile encloses no volume")
            }
            Self::Sheet(_) => Ok(()),
            Self::Placed(placed) => placed.validate(),
            Self::Line { direction, .. } => {
                check_finite(*direction)?;
                require(
                    libm::hypot(direction[0], direction[1]) > MIN_LENGTH,
                    "the line has no direction",
                )
            }
            Self::Oval { radii, angle, .. } => check_radii(radii).and(check_finite([*angle])),
        }
    }

    /// The middles of the faces of a box or parallelepiped: the low and the high one of x, y and z.
    /// A parallelepiped's edges stand for the axes that they lie nearest to.
    pub fn face_middles(&self) -> Option<[Point; 6]> {
        let (corner, edges) = match self {
            Self::Box { corners: [a, b] } => (a, [0, 1, 2].map(|k| Vector::ith(k, b[k] - a[k]))),
            Self::Parallel { corners: [a, others @ ..] } => (a, others.map(|other| other - a)),
            _ => return None,
        };
        let fit = |order: &[usize; 3]| -> f64 {
            (0..3).map(|axis| edges[order[axis]].normalize()[axis].abs()).sum()
        };
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let order = orders.into_iter().min_by(|a, b| fit(b).total_cmp(&fit(a)))?;
        let centre = corner + edges.iter().sum::<Vector>() / 2.0;
        Some(std::array::from_fn(|face| {
            let edge = edges[order[face / 2]];
            centre + edge * (edge[face / 2].signum() * [-0.5, 0.5][face % 2])
        }))
    }

    /// The points that define the shape.
    pub fn anchors(&self) -> Vec<Point> {
        match self {
            Self::Plane { points } => points.to_vec(),
            Self::Parallel { corners } => corners.to_vec(),
            Self::Box { corners: pair }
            | Self::Cylinder { ends: pair, .. }
            | Self::Cone { ends: pair, .. }
            | Self::Tabular { axis: pair, .. } => pair.to_vec(),
            Self::Sphere { centre, .. } => vec![*centre],
            Self::Ellipsoid { centre, towards: [a, b], .. } => vec![*centre, *a, *b],
            Self::Placed(placed) => vec![placed.placement.origin],
            Self::Sheet(sheet) => vec![sheet.bounds().min, sheet.bounds().max],
            Self::Line { through: [x, y], .. } | Self::Oval { centre: [x, y], .. } => {
                vec![Point::new(*x, *y, 0.0)]
            }
        }
    }
}

/// The length below which differences between `points` are lost in rounding.
fn rounding(points: &[Point]) -> f64 {
    MIN_LENGTH.max(8.0 * f64::EPSILON * Bounds::around(points.iter().copied()).magnitude())
}

fn span_a_plane(a: &Point, b: &Point, c: &Point) -> bool {
    let (u, v) = (b - a, c - a);
    u.cross(&v).norm() > rounding(&[*a, *b, *c]) * u.norm().max(v.norm())
}

fn check_axis(ends: &[Point; 2]) -> Result<()> {
    if (ends[1] - ends[0]).norm() > rounding(ends) {
        return Ok(());
    }
    Err(Diagnostic::error("the two points of the axis are the same"))
}

fn check_radii(radii: &[f64]) -> Result<()> {
    check_finite(radii.iter().copied())?;
    match radii.iter().find(|&&radius| radius < MIN_LENGTH) {
        Some(&radius) if radius > 0.0 => Err(Diagnostic::error(format!(
            "a radius of {} is below the limit of {MIN_LENGTH:e}",
            Exact(radius)
        ))),
        Some(&radius) => {
            Err(Diagnostic::error(format!("a radius must be positive, not {}", Exact(radius))))
        }
        None => Ok(()),
    }
}
