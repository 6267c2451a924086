//! Reads OpenMC's surfaces as placed primitives.

use regionc_diagnostic::{Result, counted};
use regionc_math::{Placement, Point, Vector};
use regionc_model::{Boundary, Placed, Primitive};
use regionc_syntax::openmc::Element;

use crate::bodies::{Bodies, Body};

/// Each shape, whether it follows an axis's letter, and how many coefficients it has.
const TYPES: [(&str, bool, usize); 7] = [
    ("plane", true, 1),
    ("cylinder", true, 3),
    ("cone", true, 4),
    ("torus", true, 6),
    ("plane", false, 4),
    ("sphere", false, 4),
    ("quadric", false, 10),
];

/// Adds a `<surface>`, as a body with one facet.
pub(super) fn add(element: &Element, bodies: &mut Bodies) -> Result<()> {
    let number = element.id()?;
    let boundary = match &*element.field("boundary").unwrap_or("transmission").to_lowercase() {
        "transmission" => Boundary::Interface,
        "vacuum" => Boundary::Free,
        "reflective" | "reflect" | "reflecting" | "white" | "periodic" => Boundary::Reflect,
        other => {
            return Err(
                element.fault("boundary", &format!("is `{other}`, which is no kind of boundary"))
            );
        }
    };
    let name = element.field("name").map_or_else(|| format!("surface {number}"), String::from);
    bodies.add(
        number,
        Body { name, span: element.span, boundary, facets: vec![Some(placed(element)?)] },
    )
}

fn placed(element: &Element) -> Result<Placed> {
    let kind = element.field("type").unwrap_or_default().to_lowercase();
    let numbers = element.reals("coeffs")?;
    let axis = ["x-", "y-", "z-"].iter().position(|prefix| kind.starts_with(prefix));
    let shape = &kind[axis.map_or(0, |_| 2)..];
    let (.., count) = TYPES
        .into_iter()
        .find(|&(name, has_axis, _)| name == shape && has_axis == axis.is_some())
        .ok_or_else(|| {
            element.fault("type", &format!("is `{kind}`, which is no kind of surface"))
        })?;
    let axis = axis.unwrap_or(2);
    let direction = Vector::ith(axis, 1.0);
    let at = |x, y, z| Placement::along(Point::new(x, y, z), direction);
    Ok(match (shape, &numbers[..]) {
        _ if numbers.len() != count => {
            return Err(element.fault(
                "coeffs",
                &format!("must be {} for the type `{kind}`", counted(count, "number")),
            ));
        }
        (_, &[place]) => Placed::plane((direction * place).into(), direction),
        (_, &[first, second, radius]) => {
            let mut centre = vec![first, second];
            centre.insert(axis, 0.0);
            Primitive::Cylinder([radius.abs(); 2]).at(at(centre[0], centre[1], centre[2]))
        }
        ("plane", &[a, b, c, d]) => Placed::quadric([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, a, b, c, -d]),
        ("sphere", &[x, y, z, radius]) => Primitive::Ellipsoid([radius.abs(); 3]).at(at(x, y, z)),
        (_, &[x, y, z, square]) => {
            Primitive::Cone { radius: 0.0, slope: square.sqrt(), is_double: true }.at(at(x, y, z))
        }
        (_, &[x, y, z, major, along, across]) => {
            Primitive::Torus { major, across, along }.at(at(x, y, z))
        }
        _ => Placed::quadric(std::array::from_fn(|k| numbers[k])),
    })
}
