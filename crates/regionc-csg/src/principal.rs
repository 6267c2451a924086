//! A quadric's ten coefficients, brought to its principal axes and to its simplest form.
//!
//! The coefficients of a small surface far from the origin cancel in all their leading digits, so the
//! change of frame is done in exact rationals. Each number of the result is then right to its last
//! place. Whether it may pass for a cylinder or a cone is a claim that is bounded over the scope.

use dashu_ratio::Relaxed;
use nalgebra::Matrix3;
use regionc_math::{Placement, Point, Vector, in_common_unit};
use regionc_model::{Placed, Primitive};

use crate::Polynomial;
use crate::scope::Scope;

/// The convex atoms understate a distance by up to the ratio of their half-axes, so a quadric with
/// a square under this fraction of its largest is left a polynomial.
const WEAK: f64 = 1e-6;
const JACOBI_SWEEPS: usize = 12;

type Triple = [Relaxed; 3];

fn exact(vector: &Vector) -> Triple {
    [0, 1, 2].map(|k| Relaxed::try_from(vector[k]).unwrap_or_default())
}

fn dot(a: &Triple, b: &Triple) -> Relaxed {
    &a[0] * &b[0] + &a[1] * &b[1] + &a[2] * &b[2]
}

/// The function `x · matrix x + linear · x + constant` in exact rationals. The matrix is symmetric.
struct ExactQuadric {
    matrix: [Triple; 3],
    linear: Triple,
    constant: Relaxed,
}

impl ExactQuadric {
    fn written(coefficients: [f64; 10]) -> Self {
        let ([a, b, c, d, e, f, g, h, j, k], _) = in_common_unit(coefficients);
        let [d, e, f] = [d, e, f].map(|cross| cross / Relaxed::from(2));
        let matrix = [[a, d.clone(), f.clone()], [d, b, e.clone()], [f, e, c]];
        Self { matrix, linear: [g, h, j], constant: k }
    }

    fn times(&self, vector: &Triple) -> Triple {
        self.matrix.each_ref().map(|row| dot(row, vector))
    }

    /// The same function, of the coordinates of `x` in `basis`.
    fn in_basis(&self, basis: &[Vector; 3]) -> Self {
        let basis = basis.each_ref().map(exact);
        let images = basis.each_ref().map(|vector| self.times(vector));
        Self {
            matrix: basis.each_ref().map(|row| images.each_ref().map(|image| dot(row, image))),
            linear: basis.each_ref().map(|vector| dot(vector, &self.linear)),
            constant: self.constant.clone(),
        }
    }

    /// The value and the gradient.
    fn at(&self, place: &Triple) -> (Relaxed, Triple) {
        let image = self.times(place);
        let value = dot(&image, place) + dot(&self.linear, place) + &self.constant;
        (value, [0, 1, 2].map(|k| &image[k] + &image[k] + &self.linear[k]))
    }

    /// The size of the matrix's largest entry.
    fn scale(&self) -> Relaxed {
        let sizes = self.matrix.iter().flatten().map(|entry| entry.clone().max(-entry));
        sizes.max().filter(|size| !size.is_zero()).unwrap_or(Relaxed::ONE)
    }

    fn rounded_matrix(&self) -> Matrix3<f64> {
        let scale = self.scale();
        Matrix3::from_fn(|row, column| (&self.matrix[row][column] / &scale).to_f64().value())
    }

    /// The unit eigenvectors of the matrix, in two passes. The second starts from the exact matrix
    /// in the axes of the first, which parts two eigenvalues that are both below the rounding of
    /// the third.
    fn principal_axes(&self) -> [Vector; 3] {
        let first = eigenvectors(self.rounded_matrix());
        let columns = |matrix: Matrix3<f64>| [0, 1, 2].map(|k| matrix.column(k).normalize());
        if first == Matrix3::identity() {
            return columns(first);
        }
        columns(first * eigenvectors(self.in_basis(&columns(first)).rounded_matrix()))
    }
}

/// The eigenvectors of a symmetric matrix, as columns, by Jacobi's method. Unlike QR, that finds
/// small eigenvalues to high relative precision (Demmel and Veselić, 1992).
fn eigenvectors(mut matrix: Matrix3<f64>) -> Matrix3<f64> {
    let mut vectors = Matrix3::identity();
    for [p, q] in [[0, 1], [0, 2], [1, 2]].into_iter().cycle().take(3 * JACOBI_SWEEPS) {
        let cross = matrix[(p, q)];
        if cross.abs() <= f64::EPSILON * matrix[(p, p)].abs().max(matrix[(q, q)].abs()) {
            continue;
        }
        let cotangent = (matrix[(q, q)] - matrix[(p, p)]) / (2.0 * cross);
        let tangent = cotangent.signum() / (cotangent.abs() + libm::hypot(cotangent, 1.0));
        let cos = libm::hypot(tangent, 1.0).recip();
        let mut turn = Matrix3::identity();
        (turn[(p, p)], turn[(q, q)]) = (cos, cos);
        (turn[(p, q)], turn[(q, p)]) = (tangent * cos, -tangent * cos);
        matrix = turn.transpose() * matrix * turn;
        (matrix[(p, q)], matrix[(q, p)]) = (0.0, 0.0);
        vectors *= turn;
    }
    vectors
}

/// A quadric and its principal axes. The squares fall, and at most the last is negative.
struct Principal {
    /// The quadric as a function of the step from `anchor`.
    quadric: ExactQuadric,
    anchor: Point,
    axes: [Vector; 3],
    squares: Vector,
    /// What the quadric is divided by, to give those squares.
    divisor: Relaxed,
}

impl Principal {
    fn new(coefficients: [f64; 10], placement: &Placement) -> Self {
        let quadric = ExactQuadric::written(coefficients).in_basis(&placement.columns());
        let axes = quadric.principal_axes();
        let diagonal = quadric.in_basis(&axes);
        let values = diagonal.rounded_matrix().diagonal();
        let is_inverted = values.iter().filter(|&&value| value < 0.0).count() > 1;
        let values = if is_inverted { -values } else { values };
        let mut order = [0, 1, 2];
        order.sort_by(|&p, &q| values[q].total_cmp(&values[p]));
        Self {
            quadric,
            anchor: placement.origin,
            axes: order.map(|k| axes[k]),
            squares: order.map(|k| values[k]).into(),
            divisor: if is_inverted { -diagonal.scale() } else { diagonal.scale() },
        }
    }

    /// The quadric in the principal axes through `origin`. Its slopes and constant are exact until
    /// they are rounded, once.
    fn about(&self, origin: Point) -> Polynomial {
        let [from, to] = [self.anchor, origin].map(|point| exact(&point.coords));
        let (value, gradient) = self.quadric.at(&[0, 1, 2].map(|k| &to[k] - &from[k]));
        let rounded = |number: Relaxed| (number / &self.divisor).to_f64().value();
        Polynomial {
            placement: Placement { origin, axes: self.axes },
            squares: self.squares,
            slopes: self.axes.map(|axis| rounded(dot(&gradient, &exact(&axis)))).into(),
            constant: rounded(value),
        }
    }

    /// The polynomial with the squares completed along the `chosen` axes. The origin is a double,
    /// so what slope is left there moves the surface by the rounding of the origin at most.
    fn centred(&self, start: &Polynomial, chosen: [bool; 3]) -> Polynomial {
        let chosen = || (0..3).filter(|&k| chosen[k]);
        let mut polynomial = *start;
        for _ in 0..2 {
            let step: Vector = chosen().map(|k| self.axes[k] * polynomial.vertex(k)).sum();
            if step != Vector::zeros() {
                polynomial = self.about(polynomial.placement.origin + step);
            }
        }
        for k in chosen() {
            polynomial.constant += polynomial.slopes[k] * polynomial.vertex(k) / 2.0;
            polynomial.slopes[k] = 0.0;
        }
        polynomial
    }
}

/// The surface in a frame that is rigid, and not as coefficients. A skewed quadric is still a
/// quadric. A skewed torus is no torus, and is only near its stand-in; see [`is_distorted`].
pub(crate) fn resolved(placed: &Placed, scope: &Scope) -> Placed {
    if placed.is_resolved() || placed.primitive == Primitive::Plane {
        return *placed;
    }
    match placed.primitive.coefficients() {
        Some(coefficients) => {
            let simple = simplest(coefficients, &placed.placement, scope);
            Placed { is_inverted: simple.is_inverted != placed.is_inverted, ..simple }
        }
        None => Placed { placement: placed.placement.squared_up(), ..*placed },
    }
}

/// Whether what is [`resolved`] may be further from the surface than the scope allows.
pub(crate) fn is_distorted(placed: &Placed, scope: &Scope) -> bool {
    let reach = match placed.primitive {
        _ if placed.placement.is_rigid() => return false,
        Primitive::Torus { .. } => placed.primitive.reach(),
        Primitive::Cone { .. } if placed.primitive.coefficients().is_none() => f64::INFINITY,
        _ => return false,
    };
    !scope.allows(2.0 * placed.placement.skew() * reach)
}

/// The simplest form that stays within what the scope allows of the quadric.
fn simplest(coefficients: [f64; 10], placement: &Placement, scope: &Scope) -> Placed {
    let principal = Principal::new(coefficients, placement);
    let start = principal.about(scope.focus());
    let is_near = [0, 1, 2].map(|k| match scope.is_draft() {
        true => start.squares[k].abs() > WEAK,
        false => start.vertex(k).abs() <= scope.anchor_radius(),
    });
    let is_convex_across = is_near[0] && is_near[1] && start.squares.y > WEAK;
    let across = principal.centred(&start, [is_near[0], is_near[1], false]);
    let (primitive, placement) = match cylinder(&across, scope).filter(|_| is_convex_across) {
        Some(primitive) => (primitive, across.placement),
        None => {
            let whole @ Polynomial { squares, slopes, constant, .. } =
                principal.centred(&across, is_near);
            let general =
                Primitive::Quadric { squares: squares.into(), slopes: slopes.into(), constant };
            let central = central(&whole, scope).filter(|_| is_convex_across && is_near[2]);
            (central.unwrap_or(general), whole.placement)
        }
    };
    Placed { primitive, placement, is_inverted: principal.divisor < Relaxed::ZERO }
}

fn half_axis(polynomial: &Polynomial, k: usize) -> f64 {
    (-polynomial.constant / polynomial.squares[k]).max(0.0).sqrt()
}

/// The cylinder that may stand for a polynomial which is centred along its first two axes, if the
/// scope allows one.
///
/// The terms of the third axis change the constant by some `δ`, and so a half-axis `r` with the
/// square `λ` by `δ / (λ r)` at most.
fn cylinder(polynomial: &Polynomial, scope: &Scope) -> Option<Primitive> {
    let length = polynomial.coordinates(&scope.bounds)[2].magnitude();
    let change = (polynomial.squares.z.abs() * length + polynomial.slopes.z.abs()) * length;
    let [short, long] = [0, 1].map(|k| half_axis(polynomial, k));
    let displacement = if change == 0.0 { 0.0 } else { change / (polynomial.squares.y * long) };
    let radii = if scope.allows(displacement + long - short) { [short; 2] } else { [short, long] };
    scope.allows(displacement).then_some(Primitive::Cylinder(radii))
}

/// The ellipsoid or double cone that may stand for a polynomial which is centred along all its
/// axes, if the scope allows one.
///
/// A constant `c` makes a hyperboloid, which is furthest from its cone at the tip, and at the
/// distance `d` from there within `|c| / (λ d)` for the least `λ`. Making the cone round moves it
/// by at most `(a - b) / b` of the distance from the tip.
fn central(polynomial: &Polynomial, scope: &Scope) -> Option<Primitive> {
    let [a, b, c] = polynomial.squares.into();
    if c > WEAK {
        return Some(Primitive::Ellipsoid([0, 1, 2].map(|k| half_axis(polynomial, k))));
    }
    let tip = polynomial.placement.origin;
    let nearest = (scope.bounds.clamp(&tip) - tip).norm();
    let furthest = (scope.bounds.centre() - tip).norm() + scope.bounds.reach().norm();
    let neck_squared = polynomial.constant.abs() / b.min(-c);
    let displacement = neck_squared.sqrt().min(neck_squared / nearest) + (a - b) / b * furthest;
    (c < -WEAK && scope.allows(displacement)).then(|| Primitive::Cone {
        radius: 0.0,
        slope: (-c / a).sqrt(),
        is_double: true,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use regionc_math::Bounds;

    fn within(centre: [f64; 3], reach: f64, coefficients: [f64; 10]) -> Placed {
        let bounds = Bounds::at(centre.into()).padded(reach);
        simplest(coefficients, &Placement::SAME, &Scope { bounds, tolerance: bounds.resolution() })
    }

    #[test]
    fn quadrics_get_their_simplest_form() {
        let placed = |coefficients| within([0.0; 3], 10.0, coefficients);
        let slanted = placed([0.5, 1.0, 0.5, 0.0, 0.0, -1.0, 0.0, -2.0, 0.0, -3.0]).primitive;
        assert!(
            matches!(slanted, Primitive::Cylinder([a, b]) if a == b && (a - 2.0).abs() < 1e-14)
        );
        let oval = placed([1.0, 4.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -4.0]).primitive;
        assert_eq!(oval, Primitive::Ellipsoid([1.0, 2.0, 2.0]));
        let cone = placed([-1.0, 4.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        assert!(cone.is_inverted);
        assert_eq!(cone.primitive, Primitive::Cone { radius: 0.0, slope: 2.0, is_double: true });
    }

    #[test]
    fn a_small_pipe_far_away_keeps_its_radius() {
        let pipe = [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, -2e4, -2e4, 0.0, 199_999_999.999_975];
        let primitive = within([1e4, 1e4, 0.0], 0.1, pipe).primitive;
        assert!(
            matches!(primitive, Primitive::Cylinder([radius, _]) if (radius - 0.005).abs() < 1e-17)
        );
    }

    #[test]
    fn a_flared_pipe_is_a_cylinder_only_in_a_box_where_it_does_not_show() {
        let flared = [1.0, 1.0, -1e-15, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1.0];
        assert_eq!(within([0.0; 3], 10.0, flared).primitive, Primitive::Cylinder([1.0; 2]));
        assert!(matches!(within([0.0; 3], 1e3, flared).primitive, Primitive::Quadric { .. }));
    }

    #[test]
    fn a_narrow_neck_is_a_cone_only_away_from_the_tip() {
        let necked = [1.0, 1.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1e-14];
        assert!(matches!(within([0.0; 3], 10.0, necked).primitive, Primitive::Quadric { .. }));
        assert!(matches!(within([0.0, 0.0, 20.0], 10.0, necked).primitive, Primitive::Cone { .. }));
    }
}
