//! From a model's shapes and expressions to atoms and formulas.

use std::sync::Arc;

use regionc_math::{
    Degrees, MIN_LENGTH, Placement, Point, Sign, Vector, written_normal, written_step,
};
use regionc_model::{Model, Placed, Primitive, Shape, Term};
use regionc_sheet::Sheet;

use crate::builder::{Alias, Arena, Builder};
use crate::formula::Node;
use crate::principal::resolved;
use crate::profile::revolve;
use crate::scope::Scope;
use crate::{Atom, Formula, Polynomial, Quadric, Sides, Torus};

/// Lowers `model`. The n-th atom that it makes becomes `aliases[n]`, if there is such an entry.
pub(crate) fn lower(model: &Model, scope: &Scope, aliases: &[Alias]) -> Arena {
    let mut builder = Builder { arena: Arena::default(), aliases: aliases.iter() };
    let surfaces: Vec<_> =
        model.surfaces().map(|(_, surface)| builder.shape(&surface.shape, scope)).collect();
    debug_assert_eq!(builder.aliases.len(), 0, "each lowering makes the same atoms");
    let Arena { atoms, mut formulas, mut definitions, .. } = builder.arena;
    for (_, definition) in model.definitions() {
        let mut values: Vec<Formula> = Vec::with_capacity(definition.terms.len());
        for term in &definition.terms {
            let of = |terms: &[regionc_model::TermId]| {
                terms.iter().map(|term| values[term.index()]).collect::<Vec<_>>()
            };
            values.push(match term {
                Term::Side(relation, surface, _) => surfaces[surface.index()].get(*relation),
                Term::Region(region) => definitions[region.index()],
                Term::Not(term) => !values[term.index()],
                Term::And(terms) => formulas.all(of(terms)),
                Term::Or(terms) => formulas.any(of(terms)),
                Term::Xor(terms) => formulas.odd(&of(terms)),
            });
        }
        definitions.extend(values.pop());
    }
    debug_assert!(
        formulas.nodes().iter().all(|node| match node {
            Node::Below(atom) | Node::Above(atom) => atom.index() < atoms.len(),
            Node::All(_) => true,
        }),
        "each formula's atoms are in the arena"
    );
    Arena { atoms, formulas, surfaces, definitions }
}

impl Builder<'_> {
    fn shape(&mut self, shape: &Shape, scope: &Scope) -> Sides {
        let coordinate_axes = [Vector::x(), Vector::y(), Vector::z()];
        match shape {
            Shape::Plane { points } => self.plane(points[0], written_normal(points)),
            Shape::Box { corners: [a, b] } => {
                self.polyhedron(coordinate_axes.map(|axis| [(a.inf(b), -axis), (a.sup(b), axis)]))
            }
            Shape::Parallel { corners: [origin, others @ ..] } => {
                self.polyhedron([0, 1, 2].map(|k| {
                    let normal =
                        written_normal(&[*origin, others[(k + 1) % 3], others[(k + 2) % 3]]);
                    let normal = normal * normal.dot(&(others[k] - origin)).signum();
                    [(*origin, -normal), (others[k], normal)]
                }))
            }
            Shape::Sphere { centre, radius } => {
                self.ellipsoid(*centre, coordinate_axes, [*radius; 3])
            }
            Shape::Cylinder { ends, radius } => self.tube(ends, *radius, *radius),
            Shape::Cone { ends, radius } => self.tube(ends, 0.0, *radius),
            Shape::Ellipsoid { centre, towards: [a, b], radii } => {
                let first = written_step(centre, a).normalize();
                let third = first.cross(&written_step(centre, b)).normalize();
                let second = third.cross(&first).normalize();
                self.ellipsoid(*centre, [first, second, first.cross(&second)], *radii)
            }
            Shape::Tabular { axis: [from, to], profile } => {
                revolve(self, *from, written_step(from, to).normalize(), profile)
            }
            Shape::Sheet(sheet) => self.sheet(sheet),
            Shape::Placed(placed) => self.placed(&resolved(placed, scope)),
            Shape::Line { through: [x, y], direction: [dx, dy] } => {
                self.plane(Point::new(*x, *y, 0.0), Vector::new(*dy, -dx, 0.0))
            }
            Shape::Oval { centre: [x, y], radii: [a, b], angle } => {
                let (sin, cos) = Degrees(*angle).sin_cos();
                let axes = [Vector::new(cos, sin, 0.0), Vector::new(-sin, cos, 0.0), Vector::z()];
                self.ellipsoid(Point::new(*x, *y, 0.0), axes, [*a, *b, f64::INFINITY])
            }
        }
    }

    fn placed(&mut self, &Placed { primitive, placement, is_inverted }: &Placed) -> Sides {
        let Placement { origin, axes } = placement;
        let mut ellipsoid = |radii: [f64; 3]| match radii.iter().all(|&radius| radius >= MIN_LENGTH)
        {
            true => self.atom(Atom::Quadric(Quadric::ellipsoid(origin, axes, radii))),
            false => Sides { lt: Formula::NOWHERE, le: Formula::NOWHERE },
        };
        let sides = match primitive {
            Primitive::Ellipsoid(radii) => ellipsoid(radii),
            Primitive::Cylinder([a, b]) => ellipsoid([a, b, f64::INFINITY]),
            Primitive::Plane => self.plane(origin, axes[2]),
            // Each nappe is convex, which gives far closer bounds than the two together have.
            Primitive::Cone { radius, slope, is_double } => {
                let rise = radius.abs().max(1.0);
                let mut add_nappe = |sign: &f64| {
                    let [from, to] = [0.0, rise].map(|z| [sign * (radius + slope * z), z]);
                    self.atom(Atom::Quadric(Quadric::revolved(origin, axes[2], from, to)))
                };
                let nappes: Vec<_> =
                    [1.0, -1.0][..=usize::from(is_double)].iter().map(&mut add_nappe).collect();
                let lt = self.formulas().any(nappes.iter().map(|nappe| nappe.lt));
                Sides { lt, le: self.formulas().any(nappes.iter().map(|nappe| nappe.le)) }
            }
            Primitive::Torus { major, across, along } => {
                self.atom(Atom::Torus(Torus::new(placement, major, across, along)))
            }
            Primitive::Quadric { squares, slopes, constant } => {
                let squares = squares.into();
                let slopes = slopes.into();
                self.atom(Atom::Polynomial(Polynomial { placement, squares, slopes, constant }))
            }
            Primitive::Coefficients(_) => unreachable!("coefficients are resolved first"),
        };
        if is_inverted { sides.inverted() } else { sides }
    }

    fn sheet(&mut self, sheet: &Arc<Sheet>) -> Sides {
        if sheet.bodies().is_empty() {
            return self.atom(Atom::Sheet(sheet.clone()));
        }
        // From the sides of a closed sheet to what it encloses, and back.
        let turned = |sides: Sides, sheet: &Sheet| match sheet.enclosed_side() {
            Some(Sign::Above) => sides.inverted(),
            _ => sides,
        };
        let bodies: Vec<_> =
            sheet.bodies().iter().map(|body| turned(self.sheet(body), body)).collect();
        let lt = self.formulas().any(bodies.iter().map(|body| body.lt));
        let le = self.formulas().any(bodies.iter().map(|body| body.le));
        turned(Sides { lt, le }, sheet)
    }

    fn ellipsoid(&mut self, centre: Point, axes: [Vector; 3], radii: [f64; 3]) -> Sides {
        self.atom(Atom::Quadric(Quadric::ellipsoid(centre, axes, radii)))
    }

    fn polyhedron(&mut self, faces: [[(Point, Vector); 2]; 3]) -> Sides {
        let faces: Vec<_> = faces
            .as_flattened()
            .iter()
            .map(|&(origin, normal)| self.plane(origin, normal))
            .collect();
        Sides {
            lt: self.formulas().all(faces.iter().map(|face| face.lt)),
            le: self.formulas().all(faces.iter().map(|face| face.le)),
        }
    }

    /// A cylinder or cone between two ends. An open end is no part of the surface: within its
    /// plane, the side alone decides.
    fn tube(&mut self, [from, to]: &[Point; 2], first_radius: f64, last_radius: f64) -> Sides {
        let axis = written_step(from, to).normalize();
        let length = written_step(from, to).norm();
        let side = Quadric::revolved(*from, axis, [first_radius, 0.0], [last_radius, length]);
        let side = self.atom(Atom::Quadric(side));
        let start =
            if first_radius > 0.0 { self.plane(*from, -axis).le } else { Formula::EVERYWHERE };
        let end = self.plane(*to, axis).le;
        Sides {
            lt: self.formulas().all([side.lt, start, end]),
            le: self.formulas().all([side.le, start, end]),
        }
    }
}
