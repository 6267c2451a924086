//! `createpts`, its old names `rz` and `rzbrick`, and `quadxy`.

use rayon::prelude::*;
use regionc_csg::Point;
use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_mesh::{CellKind, lattice_cells};
use regionc_syntax::deck::Statement;

use super::coordinates::System;
use crate::args::Args;
use crate::object::MeshObject;
use crate::selection::Place;
use crate::session::Session;

pub(crate) fn misspelling(statement: &Statement) -> Diagnostic {
    Diagnostic::finding(Rule::Nonstandard, "`creatpts` is taken for `createpts`")
        .at(statement.fields[0].span)
}

pub(crate) fn create_misspelt(session: &mut Session, args: &mut Args) -> Result<()> {
    session.warn(misspelling(args.statement));
    create(session, args)
}

pub(crate) fn create(session: &mut Session, args: &mut Args) -> Result<()> {
    if args.eat(&["brick"]) {
        return brick(session, args);
    }
    let object = session.active();
    if args.eat(&["line"]) {
        return line(object, args);
    }
    let system = args.keyword(&System::KEYWORDS).map_err(|error| {
        error.suggest(
            args.peek().map_or("", |field| &field.text),
            ["xyz", "rtz", "rtp", "brick", "line"],
        )
    })?;
    let counts = counts(object, args, 40.0)?;
    let axes = axes(counts, 0.0, args)?;
    // From the axis that runs fastest.
    let order = match system {
        System::Cartesian => [0, 1, 2],
        System::Cylindrical => [1, 0, 2],
        System::Spherical => [2, 1, 0],
    };
    object.add_points(lattice(system, &axes, order))
}

pub(crate) fn brick(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let system = args.keyword(&System::KEYWORDS)?;
    let counts = counts(object, args, 90.0)?;
    let cells = if args.rest().get(3).is_some_and(|word| word.is("connect")) {
        let nodes = object.select(Place::Nodes, args)?;
        args.optional();
        let needed: usize = counts.iter().product();
        if nodes.len() < needed {
            return Err(Diagnostic::error(format!(
                "this block needs {needed} nodes, and there are {}",
                nodes.len()
            )));
        }
        let mut cells = lattice_cells(counts, 0);
        for node in cells.nodes_mut().iter_mut() {
            *node = nodes[*node as usize];
        }
        cells
    } else {
        object.add_points(lattice(system, &axes(counts, 1.0, args)?, [0, 1, 2]))?;
        if args.triple_or("a symmetry flag", 0.0)? != Point::origin() {
            return Err(
                Diagnostic::error("regionc does not have symmetry flags").at(args.last().span)
            );
        }
        lattice_cells(counts, object.newest.start as u32)
    };
    object.kind = cells.kinds().first().copied().unwrap_or(CellKind::Hex);
    object.add_cells(cells, 1);
    Ok(())
}

fn counts(object: &MeshObject, args: &mut Args, bytes_each: f64) -> Result<[usize; 3]> {
    let mut count = || args.count("the number of points");
    let counts = [count()?, count()?, count()?];
    object.check_room(counts.iter().map(|&count| count as f64).product(), bytes_each)?;
    Ok(counts)
}

/// The coordinates along each axis, from the limits and the zoning switches.
fn axes(counts: [usize; 3], default_switch: f64, args: &mut Args) -> Result<[Vec<f64>; 3]> {
    let [least, most] = args.points("a limit")?;
    let on_limits = args.triple_or("a switch", default_switch)?;
    let graded = args.triple_or("a switch", 0.0)?;
    let ratios = args.triple_or("a ratio", 1.0)?;
    if graded.iter().any(|&switch| switch != 0.0 && switch != 1.0) {
        return Err(Diagnostic::error("a switch for ratio zoning must be 0 or 1"));
    }
    if (0..3).any(|axis| graded[axis] == 1.0 && ratios[axis] <= 0.0) {
        return Err(Diagnostic::error("a ratio must be positive"));
    }
    Ok([0, 1, 2].map(|axis| {
        let ratio = if graded[axis] == 1.0 { ratios[axis] } else { 1.0 };
        let length = most[axis] - least[axis];
        let place = |t: f64| if t == 1.0 { most[axis] } else { least[axis] + length * t };
        fractions(counts[axis], on_limits[axis] != 0.0, ratio).into_iter().map(place).collect()
    }))
}

/// `count` places from 0 to 1, with each gap `ratio` times the one before. They lie on the limits,
/// or else in the middles of cells; so does a single one.
pub(super) fn fractions(count: usize, on_limits: bool, ratio: f64) -> Vec<f64> {
    let gap = |k: usize| if ratio == 1.0 { 1.0 } else { libm::pow(ratio, k as f64) };
    let on_limits = on_limits && count > 1;
    let mut place = if on_limits { 0.0 } else { 0.5 };
    let mut places = vec![place];
    for k in 1..count {
        place += gap(k);
        places.push(place);
    }
    // The last half cell is one power further on than the pattern suggests, as in LaGriT.
    let total = place + if on_limits { 0.0 } else { gap(count + 1) / 2.0 };
    places.into_iter().map(|place| place / total).collect()
}

fn lattice(system: System, axes: &[Vec<f64>; 3], [fast, middle, slow]: [usize; 3]) -> Vec<Point> {
    let (row, layer) = (axes[fast].len(), axes[middle].len());
    // Zeroed memory is first touched by the threads that fill it.
    let mut points: Vec<Point> = bytemuck::zeroed_vec(row * layer * axes[slow].len());
    points.par_chunks_mut(row).enumerate().for_each(|(line, points)| {
        let across = axes[middle][line % layer];
        let up = axes[slow][line / layer];
        for (point, &along) in points.iter_mut().zip(&axes[fast]) {
            (point[fast], point[middle], point[slow]) = (along, across, up);
        }
        if !matches!(system, System::Cartesian) {
            for point in points.iter_mut() {
                *point = system.to_space(*point);
            }
        }
    });
    points
}

fn line(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    let count = args.count("the number of points")?;
    object.check_room(count as f64, 50.0)?;
    let _unused = (args.integer_or("an unused count", 0)?, args.integer_or("an unused count", 0)?);
    let [from, to] = args.points("an end")?;
    let on_limits = args.triple_or("a switch", 0.0)?.x != 0.0;
    let graded = args.triple_or("a switch", 0.0)?.x != 0.0;
    let ratio = args.triple_or("a ratio", 1.0)?.x;
    let places = if count == 1 && on_limits {
        vec![0.0]
    } else {
        fractions(count, on_limits, if graded { ratio } else { 1.0 })
    };
    object.add_points(places.into_iter().map(|t| from + (to - from) * t).collect())
}

pub(crate) fn quad(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let columns = args.count("the number of points")?;
    let rows = args.count("the number of points")?;
    object.check_room(columns as f64 * rows as f64, 50.0)?;
    let [a, b, c, d] = args.points("a corner")?;
    // Decks carry the switches of `createpts` over to here, where they mean nothing.
    args.triple_or("a switch", 1.0)?;
    let across = fractions(columns, true, 1.0);
    let row = |v: f64| {
        let (left, right) = (a + (d - a) * v, b + (c - b) * v);
        across.iter().map(move |&u| left + (right - left) * u)
    };
    object.add_points(fractions(rows, true, 1.0).into_iter().flat_map(row).collect())
}
