//! Checks the arguments of each kind of shape, and builds the figures that they describe.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_syntax::algebra::{Argument, MAX_ARGUMENTS, MAX_REGIONS, ShapeKind};

use crate::figure::{Figure, Xy};
use crate::sky::Compass;

/// Turns numbers, in image pixels and degrees, into figures.
pub(super) struct ShapeReader {
    pub compass: Compass,
    /// The angle by the compass that a pie's 0° stands for.
    pub pie_zero: f64,
    pub is_ciao: bool,
}

/// Makes an ellipse or a rectangle from its centre, its sizes and its angle.
type Outline = fn(Xy, Xy, f64) -> Figure;

fn usage(kind: ShapeKind) -> &'static str {
    match kind {
        ShapeKind::Annulus => "annulus(x, y, inner, outer, ...)",
        ShapeKind::Box => "box(x, y, width, height, ..., [angle])",
        ShapeKind::BoxPanda => {
            "bpanda(x, y, from, to, angles, width, height, width, height, rings, [angle])"
        }
        ShapeKind::Circle => "circle(x, y, radius, ...)",
        ShapeKind::Ellipse => "ellipse(x, y, a, b, ..., [angle])",
        ShapeKind::EllipsePanda => "epanda(x, y, from, to, angles, a, b, a, b, rings, [angle])",
        ShapeKind::Field => "field()",
        ShapeKind::Line => "line(x1, y1, x2, y2)",
        ShapeKind::Panda => "panda(x, y, from, to, angles, inner, outer, rings)",
        ShapeKind::Pie => "pie(x, y, from, to, ...)",
        ShapeKind::Point => "point(x, y, ...)",
        ShapeKind::Polygon => "polygon(x1, y1, x2, y2, x3, y3, ...)",
        ShapeKind::Rectangle => "rectangle(x1, y1, x2, y2)",
    }
}

impl ShapeReader {
    /// One figure for each region that the shape makes.
    pub(super) fn parts(&self, kind: ShapeKind, arguments: &[Argument]) -> Result<Vec<Figure>> {
        let numbers = expand_steps(kind, arguments)?;
        let places = || numbers.as_chunks().0.iter().copied();
        let round = |radii: &[f64]| radii.iter().map(|&radius| [radius; 2]).collect::<Vec<_>>();
        let outline: Outline = if matches!(kind, ShapeKind::Box | ShapeKind::BoxPanda) {
            Figure::rectangle
        } else {
            Figure::ellipse
        };
        Ok(match (kind, &numbers[..]) {
            (ShapeKind::Field, []) => vec![Figure::All(Vec::new())],
            (ShapeKind::Circle, &[x, y, _, ..]) | (ShapeKind::Annulus, &[x, y, _, _, ..]) => {
                self.rings(outline, [x, y], &round(&numbers[2..]), 0.0)?
            }
            (ShapeKind::Box | ShapeKind::Ellipse, &[x, y, _, _, ..]) => {
                let (sizes, angle) = numbers[2..].as_chunks();
                self.rings(outline, [x, y], sizes, angle.first().copied().unwrap_or(0.0))?
            }
            // CIAO's pie is a part of an annulus.
            (ShapeKind::Pie, &[x, y, inner, outer, from, to]) if self.is_ciao => product(
                self.wedges([x, y], &[from, to], 0.0),
                self.rings(outline, [x, y], &round(&[inner, outer]), 0.0)?,
            )?,
            (ShapeKind::Pie, &[x, y, _, _, ..]) => self.wedges([x, y], &numbers[2..], 0.0),
            (ShapeKind::Panda, &[x, y, from, to, angles, inner, outer, rings]) => {
                let rings =
                    self.rings(outline, [x, y], &round(&steps(inner, outer, rings)?), 0.0)?;
                product(self.wedges([x, y], &turns(from, to, angles)?, 0.0), rings)?
            }
            (
                ShapeKind::BoxPanda | ShapeKind::EllipsePanda,
                &[x, y, from, to, angles, a0, b0, a1, b1, rings, ref angle @ ..],
            ) if angle.len() <= 1 => {
                let sizes: Vec<_> = steps(a0, a1, rings)?
                    .into_iter()
                    .zip(steps(b0, b1, rings)?)
                    .map(Xy::from)
                    .collect();
                let angle = angle.first().copied().unwrap_or(0.0);
                product(
                    self.wedges([x, y], &turns(from, to, angles)?, angle),
                    self.rings(outline, [x, y], &sizes, angle)?,
                )?
            }
            (ShapeKind::Line, &[x0, y0, x1, y1]) => vec![Figure::stroke([x0, y0], [x1, y1])],
            (ShapeKind::Rectangle, &[x0, y0, x1, y1]) => {
                vec![Figure::polygon(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])]
            }
            (ShapeKind::Point, [_, _, ..]) if numbers.len() % 2 == 0 => {
                places().map(Figure::pixel).collect()
            }
            (ShapeKind::Polygon, [_, _, _, _, _, _, ..]) if numbers.len() % 2 == 0 => {
                vec![Figure::polygon(&places().collect::<Vec<_>>())]
            }
            _ => {
                return Err(Diagnostic::error(format!(
                    "this shape cannot have {} numbers",
                    numbers.len()
                ))
                .hint(format!("write `{}`", usage(kind))));
            }
        })
    }

    /// The inside of one outline, or the rings between several.
    fn rings(&self, outline: Outline, centre: Xy, sizes: &[Xy], angle: f64) -> Result<Vec<Figure>> {
        if sizes.as_flattened().iter().any(|&size| size < 0.0) {
            return Err(Diagnostic::error("a radius or width cannot be negative"));
        }
        if sizes.windows(2).any(|pair| pair[1][0] < pair[0][0] || pair[1][1] < pair[0][1]) {
            return Err(Diagnostic::error(
                "each radius or width must be at least the one before it",
            ));
        }
        let inside = |size: Xy| outline(centre, size, self.compass.bearing(angle));
        Ok(match sizes {
            [only] => vec![inside(*only)],
            _ => sizes.windows(2).map(|pair| inside(pair[1]).without(inside(pair[0]))).collect(),
        })
    }

    fn wedges(&self, apex: Xy, angles: &[f64], turn: f64) -> Vec<Figure> {
        let bearing = |angle: f64| self.compass.bearing(angle + self.pie_zero + turn);
        let wedge = |pair: &[f64]| match self.compass.is_mirrored {
            true => Figure::wedge(apex, bearing(pair[1]), bearing(pair[0])),
            false => Figure::wedge(apex, bearing(pair[0]), bearing(pair[1])),
        };
        angles.windows(2).map(wedge).collect()
    }
}

/// Each ring within each wedge.
fn product(wedges: Vec<Figure>, rings: Vec<Figure>) -> Result<Vec<Figure>> {
    if wedges.len() * rings.len() > MAX_REGIONS {
        return Err(Diagnostic::too_many("regions", MAX_REGIONS));
    }
    Ok(wedges
        .iter()
        .flat_map(|wedge| rings.iter().map(|ring| Figure::All(vec![wedge.clone(), ring.clone()])))
        .collect())
}

/// The ends of `count` equal steps.
fn steps(from: f64, to: f64, count: f64) -> Result<Vec<f64>> {
    if count.fract() != 0.0 || !(1.0..=MAX_REGIONS as f64).contains(&count) {
        return Err(Diagnostic::error(format!(
            "a number of steps must be whole, and from 1 to {MAX_REGIONS}"
        )));
    }
    Ok((0..count as u32)
        .map(|step| from + (to - from) * f64::from(step) / count)
        .chain([to])
        .collect())
}

/// The ends of `count` equal steps of angle, which run anticlockwise, across 0° if need be.
fn turns(from: f64, to: f64, count: f64) -> Result<Vec<f64>> {
    steps(
        from,
        if to < from { to + 360.0 * ((from - to) / 360.0).floor() + 360.0 } else { to },
        count,
    )
}

/// The arguments with each `n=` replaced by the values between the two before it.
fn expand_steps(kind: ShapeKind, arguments: &[Argument]) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    for &argument in arguments {
        let (kept, more) = match (argument, kind, &numbers[..]) {
            (Argument::Number(number, _), ..) => (numbers.len(), vec![number]),
            (
                Argument::Steps(count),
                ShapeKind::Annulus | ShapeKind::Circle,
                &[_, _, .., from, to],
            ) => (numbers.len() - 2, steps(from, to, count)?),
            (Argument::Steps(count), ShapeKind::Pie, &[_, _, .., from, to]) => {
                (numbers.len() - 2, turns(from, to, count)?)
            }
            (
                Argument::Steps(count),
                ShapeKind::Box | ShapeKind::Ellipse,
                &[_, _, .., a0, b0, a1, b1],
            ) if numbers.len() % 2 == 0 => (
                numbers.len() - 4,
                steps(a0, a1, count)?
                    .into_iter()
                    .zip(steps(b0, b1, count)?)
                    .flat_map(Xy::from)
                    .collect(),
            ),
            _ => {
                return Err(Diagnostic::error(
                    "`n=` must follow an inner and an outer size, or two angles",
                ));
            }
        };
        numbers.splice(kept.., more);
        if numbers.len() > MAX_ARGUMENTS {
            return Err(Diagnostic::too_many("numbers in a shape", MAX_ARGUMENTS));
        }
    }
    Ok(numbers)
}
