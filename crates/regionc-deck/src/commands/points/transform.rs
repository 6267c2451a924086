//! Commands that move nodes: `trans`, `scale`, `rotateln` and `rotatept`.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Degrees, Point, Vector};

use crate::args::Args;
use crate::coordinates::System;
use crate::object::{MeshObject, Place, check_finite};
use crate::session::Session;

/// Moves `nodes`, or with `copy` adds new ones where they would go.
fn apply(
    object: &mut MeshObject,
    nodes: &[u32],
    copy: bool,
    map: impl Fn(Point) -> Point,
) -> Result<()> {
    let moved: Vec<_> = object.points_at(nodes).into_iter().map(map).collect();
    if copy {
        object.check_room(moved.len() as f64, 60.0)?;
        return object.add_points(moved);
    }
    check_finite(&moved)?;
    for (&node, point) in nodes.iter().zip(moved) {
        object.mesh.points[node as usize] = point;
    }
    Ok(())
}

pub(crate) fn translate(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let nodes = object.select(Place::Nodes, args)?;
    let bounds = object.live_bounds();
    if bounds.size().max() > 0.0 {
        object.remoteness = object.remoteness.max(bounds.magnitude() / bounds.size().max());
    }
    let anchors =
        [("zero", bounds.min), ("center", bounds.centre()), ("original", object.shift.into())];
    let step = match args.try_keyword(&anchors) {
        Some(anchor) => {
            args.eat(&["xyz", ""]);
            let step = -anchor.coords.component_mul(&chosen_axes(args)?);
            let is_return = args.statement.fields.iter().any(|field| field.is("original"));
            object.shift = if is_return || nodes.is_empty() { Vector::zeros() } else { step };
            step
        }
        None => {
            let [from, to] = args.points("the old or new place")?;
            to - from
        }
    };
    apply(object, &nodes, false, |point| point + step)
}

/// Reads `1,1,0` or `x,y`. With neither, all axes are chosen.
fn chosen_axes(args: &mut Args) -> Result<Vector> {
    if args.is_done() || args.next_is_number() {
        return Ok(args
            .triple_or("an axis switch", 1.0)?
            .coords
            .map(|switch| f64::from(switch != 0.0)));
    }
    let mut axes = Vector::zeros();
    while !args.is_done() {
        axes[args.keyword(&[("x", 0), ("y", 1), ("z", 2)])?] = 1.0;
    }
    Ok(axes)
}

pub(crate) fn scale(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let nodes = object.select(Place::Nodes, args)?;
    type Scaling = fn(Vector, Vector) -> Vector;
    let relative: Scaling = |old, factors| old.component_mul(&factors);
    let rules = [("relative", relative), ("absolute", |old, steps| old + steps)];
    let to_radius = args.eat(&["radius"]);
    let rule = if to_radius {
        |old: Vector, radii: Vector| Vector::new(radii.x, old.y, old.z)
    } else {
        args.keyword_or(&rules, relative)?
    };
    let system = args.keyword_or(&System::KEYWORDS, System::Cartesian)?;
    let system =
        if to_radius && matches!(system, System::Cartesian) { System::Spherical } else { system };
    let factors = args.point("a factor")?.coords;
    let centre = args.triple_or("the centre", 0.0)?;
    apply(object, &nodes, false, |point| {
        let old = system.coordinates(point - centre).coords;
        centre + system.to_space(rule(old, factors).into()).coords
    })
}

const COPY: [(&str, bool); 2] = [("nocopy", false), ("copy", true)];

/// `rotateln`: rotates nodes about a line, by Rodrigues' formula.
pub(crate) fn rotate_about_line(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let nodes = object.select(Place::Nodes, args)?;
    let copy = args.keyword_or(&COPY, false)?;
    let [from, to] = args.points("the line")?;
    let axis = (to - from)
        .try_normalize(0.0)
        .ok_or_else(|| Diagnostic::error("the two points of the line are the same"))?;
    let (sin, cos) = Degrees(args.real("the angle")?).sin_cos();
    let pivot = from + args.triple_or("the shift", 0.0)?.coords;
    apply(object, &nodes, copy, |point| {
        let along = axis * axis.dot(&(point - pivot));
        let across = point - pivot - along;
        pivot + along + across * cos + axis.cross(&across) * sin
    })
}

/// Adds to each point's two spherical angles about the centre.
pub(crate) fn rotate_about_point(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let nodes = object.select(Place::Nodes, args)?;
    let copy = args.keyword_or(&COPY, false)?;
    let centre = args.point("the centre")?;
    let turn = Vector::new(
        0.0,
        args.real("the angle toward -z")?,
        args.real_or("the angle about z", 0.0)?,
    );
    apply(object, &nodes, copy, |point| {
        centre
            + System::Spherical
                .to_space(System::Spherical.coordinates(point - centre) + turn)
                .coords
    })
}
