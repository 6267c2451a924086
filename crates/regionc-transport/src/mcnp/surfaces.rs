//! Reads MCNP's surface cards as placed primitives.

use regionc_diagnostic::{Diagnostic, Result, Rule, counted};
use regionc_math::{Placement, Point, Vector, written_normal, written_step};
use regionc_model::{Boundary, Model, Placed, Primitive};
use regionc_syntax::mcnp::SurfaceCard;
use rustc_hash::FxHashMap;

use super::macrobodies;
use super::transformations::Transformations;
use crate::bodies::{Bodies, Body};

/// A value counts as 0 if it is under this fraction of the numbers that it was computed from.
const NOISE: f64 = 1e-12;
/// The kinds of surface and macrobody, with `?` for an axis's letter.
const MNEMONICS: [&str; 24] = [
    "p", "p?", "so", "s", "s?", "c?", "c/?", "k?", "k/?", "sq", "gq", "t?", "?", "sph", "box",
    "rpp", "rcc", "rhp", "hex", "rec", "trc", "ell", "wed", "arb",
];

/// Adds the surface or macrobody of a card, moved by its transformation.
pub(super) fn add(
    card: &SurfaceCard,
    transformations: &Transformations,
    bodies: &mut Bodies,
) -> Result<()> {
    let SurfaceCard { number, span, ref mnemonic, ref numbers, .. } = *card;
    let axis = ["x", "y", "z"]
        .iter()
        .position(|letter| mnemonic.ends_with(letter))
        .filter(|_| !["box", "hex"].contains(&&**mnemonic));
    let kind =
        axis.map_or_else(|| mnemonic.clone(), |_| format!("{}?", &mnemonic[..mnemonic.len() - 1]));
    let facets = simple_surface(&kind, axis.unwrap_or(2), numbers)
        .map(|placed| vec![Some(placed)])
        .or_else(|| macrobodies::facets(&kind, numbers));
    let facets = facets.ok_or_else(|| {
        let mnemonic = mnemonic.to_uppercase();
        let count = counted(numbers.len(), "number");
        Diagnostic::error(match MNEMONICS.contains(&&*kind) {
            true => format!("no surface `{mnemonic}` can be made of these {count}"),
            false => format!("`{mnemonic}` is no kind of surface"),
        })
        .at(span)
    })?;
    let placement = transformations.numbered(card.transformation.unwrap_or(0).into(), span)?;
    let facets =
        facets.into_iter().map(|facet| facet.map(|placed| placed.within(&placement))).collect();
    let boundary = if card.is_boundary { Boundary::Reflect } else { Boundary::Interface };
    bodies.add(number, Body { name: format!("surface {number}"), span, boundary, facets })
}

/// Records the periodic planes. Each must name the other.
pub(super) fn pair(cards: &[SurfaceCard], bodies: &mut Bodies, model: &mut Model) {
    let partners: FxHashMap<_, _> =
        cards.iter().filter_map(|card| Some((card.number, card.partner?))).collect();
    for &SurfaceCard { number, span, partner, .. } in cards {
        let Some(partner) = partner else { continue };
        if partners.get(&partner) != Some(&number) {
            let message = format!(
                "surface {number} is periodic with surface {partner}, but that is not with it"
            );
            model.caveats.push(Diagnostic::finding(Rule::Boundary, message).at(span));
        } else if number <= partner {
            let fault = bodies.pair([number, partner], span, model).err();
            model.caveats.extend(fault);
        }
    }
}

/// A surface that is no macrobody. Returns `None` if `kind` is none such, or the numbers do not fit it.
fn simple_surface(kind: &str, axis: usize, numbers: &[f64]) -> Option<Placed> {
    let direction = Vector::ith(axis, 1.0);
    let at = |x, y, z| Placement::along(Point::new(x, y, z), direction);
    let on_axis = |place: f64| Placement::along((direction * place).into(), direction);
    let ball = |radius: f64| Primitive::Ellipsoid([radius.abs(); 3]);
    let cone = |square: f64, rest: &[f64]| match *rest {
        [] | [0.0] => Some(Primitive::Cone { radius: 0.0, slope: square.sqrt(), is_double: true }),
        [sheet] => Some(Primitive::Cone {
            radius: 0.0,
            slope: square.sqrt().copysign(sheet),
            is_double: false,
        }),
        _ => None,
    };
    Some(match (kind, numbers) {
        ("p", &[a, b, c, d]) => Placed::quadric([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, a, b, c, -d]),
        ("p", _) if numbers.len() == 9 => {
            plane_through([0, 3, 6].map(|start| Point::from_slice(&numbers[start..start + 3])))?
        }
        ("p?", &[place]) => Primitive::Plane.at(on_axis(place)),
        ("so", &[radius]) => ball(radius).at(Placement::SAME),
        ("s" | "sph", &[x, y, z, radius]) => ball(radius).at(at(x, y, z)),
        ("s?", &[place, radius]) => ball(radius).at(on_axis(place)),
        ("c?", &[radius]) => Primitive::Cylinder([radius.abs(); 2]).at(on_axis(0.0)),
        ("c/?", &[a, b, radius]) => {
            Primitive::Cylinder([radius.abs(); 2])
                .at([at(0.0, a, b), at(a, 0.0, b), at(a, b, 0.0)][axis])
        }
        ("k?", &[place, square, ref rest @ ..]) => cone(square, rest)?.at(on_axis(place)),
        ("k/?", &[x, y, z, square, ref rest @ ..]) => cone(square, rest)?.at(at(x, y, z)),
        ("sq", &[a, b, c, d, e, f, g, x, y, z]) => {
            Placed::quadric([a, b, c, 0.0, 0.0, 0.0, 2.0 * d, 2.0 * e, 2.0 * f, g])
                .within(&Placement::at(Point::new(x, y, z)))
        }
        ("gq", _) => Placed::quadric(numbers.try_into().ok()?),
        ("t?", &[x, y, z, major, along, across]) => {
            Primitive::Torus { major, across, along }.at(at(x, y, z))
        }
        ("?", _) if numbers.len().is_multiple_of(2) => {
            revolved(numbers.as_chunks().0)?.within(&on_axis(0.0))
        }
        _ => return None,
    })
}

/// The plane through three points, with the origin on its negative side. If the origin is on the plane,
/// the far end of z is on the positive side, or else that of y, or else that of x.
fn plane_through([a, b, c]: [Point; 3]) -> Option<Placed> {
    let normal =
        written_normal(&[a, b, c]).try_normalize(NOISE * (b - a).norm() * (c - a).norm())?;
    let tests = [normal.dot(&a.coords) / a.coords.norm(), normal.z, normal.y, normal.x];
    Some(Placed::plane(a, normal * tests.into_iter().find(|test| test.abs() > NOISE)?.signum()))
}

/// The surface about z through one, two or three pairs of a height and a radius.
fn revolved(points: &[[f64; 2]]) -> Option<Placed> {
    let &[z, radius] = points.first()?;
    let start = Placement::at(Point::new(0.0, 0.0, z));
    let step = |&[height, other]: &[f64; 2]| {
        let step = written_step(&Point::new(radius, 0.0, z), &Point::new(other, 0.0, height));
        (step.z, step.x)
    };
    let from_start: Vec<_> = points[1..].iter().map(step).collect();
    let slope = |(rise, widening): (f64, f64)| widening / rise;
    match from_start[..] {
        [_, _, _, ..] => None,
        _ if from_start.iter().all(|&(rise, _)| rise == 0.0) => Some(Primitive::Plane.at(start)),
        [a, b] if (slope(a) - slope(b)).abs() > NOISE * slope(a).abs() => {
            let [p, q] = [a, b].map(|(rise, widening)| widening * (2.0 * radius + widening) / rise);
            let [first_rise, second_rise] = [a, b].map(|(rise, _)| rise);
            let square = (q - p) / (second_rise - first_rise);
            let coefficients = [
                1.0,
                1.0,
                -square,
                0.0,
                0.0,
                0.0,
                0.0,
                0.0,
                square * first_rise - p,
                -radius * radius,
            ];
            square.is_finite().then(|| Placed::quadric(coefficients).within(&start))
        }
        _ => Some(macrobodies::flank(radius, slope(from_start[0])).at(start)),
    }
}
