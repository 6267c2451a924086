//! `surface`: defines or releases a named surface, with its boundary type and its shape.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_io::Format;
use regionc_math::{Degrees, Point};
use regionc_model::{Boundary, Shape, Surface};

use crate::args::Args;
use crate::coordinates::System;
use crate::session::Session;

const BOUNDARIES: [(&str, Boundary); 5] = [
    ("reflect", Boundary::Reflect),
    ("intrface", Boundary::Interface),
    ("intrcons", Boundary::ConstrainedInterface),
    ("free", Boundary::Free),
    ("virtual", Boundary::Virtual),
];

/// Reads a shape's parameters. It gives `None` if they depend on a command that has failed.
type Reader = fn(&mut Session, &mut Args) -> Result<Option<Shape>>;

const SHAPES: [(&str, Reader); 12] = [
    ("plane", plane),
    ("planexyz", plane),
    ("planertz", |_, args| plane_in(System::Cylindrical, args)),
    ("planertp", |_, args| plane_in(System::Spherical, args)),
    ("box", |_, args| Ok(Some(Shape::Box { corners: args.points("a corner")? }))),
    ("parallel", |_, args| Ok(Some(Shape::Parallel { corners: args.points("a corner")? }))),
    ("sphere", |_, args| {
        Ok(Some(Shape::Sphere {
            centre: args.point("the centre")?,
            radius: args.real("the radius")?,
        }))
    }),
    ("cylinder", |_, args| {
        Ok(Some(Shape::Cylinder {
            ends: args.points("the axis")?,
            radius: args.real("the radius")?,
        }))
    }),
    ("cone", |_, args| {
        Ok(Some(Shape::Cone { ends: args.points("the axis")?, radius: args.real("the radius")? }))
    }),
    ("ellipse", ellipsoid),
    ("tabular", tabular),
    ("sheet", sheet),
];

pub(crate) fn define(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = args.name("the surface's name")?;
    if args.eat(&["release", "remove", "delete"]) {
        let scope = session.scope();
        if let Some(id) = scope.surfaces.release(name)? {
            scope.edit()[id].released = true;
        }
        return Ok(());
    }
    let parsed = parse(session, args);
    let scope = session.scope();
    let span = args.span();
    let waived = args.statement.waived.clone();
    let surface = |(boundary, shape)| Surface {
        name: name.text.to_string(),
        boundary,
        shape,
        span,
        waived,
        released: false,
        selects: false,
    };
    let id = parsed
        .as_ref()
        .ok()
        .cloned()
        .flatten()
        .map(|parts| scope.edit().add_surface(surface(parts)));
    if let Some(earlier) = scope.surfaces.bind(name, id) {
        scope.edit()[earlier].released = true;
        let warning = scope.surfaces.redefined(name, span, scope.model[earlier].span);
        session.warn(Diagnostic { surfaces: vec![name.text.to_string()], ..warning });
    }
    parsed.map(drop)
}

fn parse(session: &mut Session, args: &mut Args) -> Result<Option<(Boundary, Shape)>> {
    let boundary = if args.eat(&["interface"]) {
        let warning = Diagnostic::finding(Rule::Nonstandard, "`interface` is taken for `intrface`")
            .at(args.last().span);
        session.warn(warning);
        Boundary::Interface
    } else {
        args.keyword(&BOUNDARIES)?
    };
    let read = args.keyword(&SHAPES)?;
    let start = args.last().span;
    let Some(shape) = read(session, args)? else { return Ok(None) };
    shape.validate().map_err(|error| error.at(start.to(args.last().span)))?;
    Ok(Some((boundary, shape)))
}

fn plane(session: &mut Session, args: &mut Args) -> Result<Option<Shape>> {
    let [a, b] = args.points("a point of the plane")?;
    if args.is_done() {
        let message = "the plane has only two points, so the origin is taken for the third";
        session.warn(Diagnostic::finding(Rule::Nonstandard, message).at(args.span()));
        return Ok(Some(Shape::Plane { points: [a, b, Point::origin()] }));
    }
    Ok(Some(Shape::Plane { points: [a, b, args.point("a point of the plane")?] }))
}

fn plane_in(system: System, args: &mut Args) -> Result<Option<Shape>> {
    let points = args.points("a point of the plane")?;
    let mut centre = args.triple_or("the centre", 0.0)?.coords;
    // LaGriT takes the heights of `planertz` as they are.
    if system == System::Cylindrical {
        centre.z = 0.0;
    }
    Ok(Some(Shape::Plane { points: points.map(|point| system.to_space(point) + centre) }))
}

fn ellipsoid(_: &mut Session, args: &mut Args) -> Result<Option<Shape>> {
    let centre = args.point("the centre")?;
    let towards = args.points("a point on an axis")?;
    Ok(Some(Shape::Ellipsoid { centre, towards, radii: args.point("a radius")?.into() }))
}

/// Reads a surface of revolution, whose profile is a table of radii with heights or polar angles.
fn tabular(_: &mut Session, args: &mut Args) -> Result<Option<Shape>> {
    let axis = args.points("the axis")?;
    let polar = args.keyword(&[("rz", false), ("rt", true)])?;
    let mut profile = Vec::new();
    while !args.eat(&["end"]) {
        if args.is_done() {
            return Err(args
                .expected("another pair or `end`")
                .hint("end each line of the profile with `&`"));
        }
        if !args.eat(&[""]) {
            let radius = args.real("a radius")?;
            let second = args.real(if polar { "an angle" } else { "a height" })?;
            let (sin, cos) = Degrees(second).sin_cos();
            profile.push(if polar { [radius * sin, radius * cos] } else { [radius, second] });
        }
    }
    Ok(Some(Shape::Tabular { axis, profile }))
}

/// Makes a sheet from a mesh object or, which LaGriT does not allow, straight from a file.
fn sheet(session: &mut Session, args: &mut Args) -> Result<Option<Shape>> {
    let source = args.name("a mesh object")?;
    let format = Format::of(source.text.as_ref().as_ref())
        .filter(|_| !session.objects.contains_key(&source.text));
    let from_file;
    let mesh = match format {
        Some(format) => {
            from_file = session.read_mesh(source, format)?;
            &from_file
        }
        None => {
            let name = session.resolve(Some(source));
            let name = name.map_err(|error| session.script.explain_absence(source, error))?;
            let object = &session.objects[&name];
            if object.failed {
                return Ok(None);
            }
            &object.mesh
        }
    };
    let sheet = session.sheet_of(mesh).map_err(|error| error.at(source.span))?;
    Ok(Some(Shape::Sheet(sheet)))
}
