//! Plane figures, with the rules for pixels on their outlines.
//!
//! A round outline belongs to the outside. On a straight one, a pixel counts as if it lay a hair
//! toward -x and a far smaller hair toward -y, so that figures which adjoin never share or drop one.

use std::ops::Not;
use std::rc::Rc;

use regionc_math::Degrees;
use regionc_model::{Relation, Shape};

pub(super) type Xy = [f64; 2];

/// A set of points in the image plane, as a Boolean expression over half-planes and ellipses.
#[derive(Clone, Debug)]
pub(super) enum Figure {
    Inside(Relation, Shape),
    Not(Rc<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    /// The points that are in an odd number of the figures.
    Odd(Vec<Self>),
}

impl Not for Figure {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(Rc::new(self))
    }
}

impl Figure {
    pub(super) const NOTHING: Self = Self::Any(Vec::new());

    /// The half-plane to the left of the directed line through a point.
    fn left_of(through: Xy, direction @ [dx, dy]: Xy) -> Self {
        let hair_leads_inside = dy > 0.0 || (dy == 0.0 && dx < 0.0);
        Self::Inside(
            if hair_leads_inside { Relation::Le } else { Relation::Lt },
            Shape::Line { through, direction },
        )
    }

    pub(super) fn without(self, hole: Self) -> Self {
        Self::All(vec![self, !hole])
    }

    pub(super) fn ellipse(centre: Xy, radii: Xy, angle: f64) -> Self {
        if radii.contains(&0.0) {
            Self::NOTHING
        } else {
            Self::Inside(Relation::Lt, Shape::Oval { centre, radii, angle })
        }
    }

    pub(super) fn rectangle([x, y]: Xy, [width, height]: Xy, angle: f64) -> Self {
        let side = |(quarter, length): (f64, f64)| {
            let (sin, cos) = Degrees(angle + 90.0 * quarter).sin_cos();
            Self::left_of([x + cos * length / 2.0, y + sin * length / 2.0], [-sin, cos])
        };
        Self::All([(0.0, width), (1.0, height), (2.0, width), (3.0, height)].map(side).into())
    }

    /// The wedge that runs anticlockwise from one angle to the other, both in degrees from +x.
    /// Unequal angles that are whole turns apart give the whole plane.
    pub(super) fn wedge(apex: Xy, from: f64, to: f64) -> Self {
        let beyond = |angle| {
            let (sin, cos) = Degrees(angle).sin_cos();
            Self::left_of(apex, [cos, sin])
        };
        match (to - from).rem_euclid(360.0) {
            _ if from == to => Self::NOTHING,
            sweep if !(1e-9..=360.0 - 1e-9).contains(&sweep) => Self::All(Vec::new()),
            sweep if sweep <= 180.0 => beyond(from).without(beyond(to)),
            _ => Self::Any(vec![beyond(from), !beyond(to)]),
        }
    }

    /// A polygon by the even-odd rule: a point is inside if its ray toward +x crosses an odd number
    /// of sides.
    pub(super) fn polygon(corners: &[Xy]) -> Self {
        let up_to = |y| Self::left_of([0.0, y], [-1.0, 0.0]);
        let sides =
            corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a[1] != b[1]);
        let crossed = sides.map(|(&a, &b)| {
            let (low, high) = if a[1] < b[1] { (a, b) } else { (b, a) };
            Self::All(vec![
                up_to(high[1]),
                !up_to(low[1]),
                Self::left_of(low, [high[0] - low[0], high[1] - low[1]]),
            ])
        });
        // This takes nothing away, but shows that the figure is bounded.
        let leftmost = corners.iter().map(|corner| corner[0]).fold(f64::INFINITY, f64::min);
        Self::Odd(crossed.collect()).without(Self::left_of([leftmost, 0.0], [0.0, 1.0]))
    }

    /// The pixel that a point lies in.
    pub(super) fn pixel(point: Xy) -> Self {
        Self::rectangle(point.map(|coordinate| (coordinate + 0.5).floor()), [1.0; 2], 0.0)
    }

    /// One pixel in each column from end to end, or in each row if the line is steep.
    pub(super) fn stroke(from: Xy, to: Xy) -> Self {
        let [from, to] = [from, to].map(|end| end.map(|coordinate| (coordinate + 0.5).floor()));
        let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
        let ends = Self::rectangle(
            [from[0] + dx / 2.0, from[1] + dy / 2.0],
            [dx.abs() + 1.0, dy.abs() + 1.0],
            0.0,
        );
        let across = if dx.abs() >= dy.abs() { [0.0, 0.5] } else { [0.5, 0.0] };
        let edge = |way: f64| {
            Self::left_of([from[0] + way * across[0], from[1] + way * across[1]], [dx, dy])
        };
        if from == to {
            ends
        } else {
            Self::All(vec![ends, Self::Odd(vec![edge(1.0), edge(-1.0)])])
        }
    }
}
