//! Commands that make lattices of points: `createpts`, its old names `rz` and `rzbrick`, `quadxy`
//! and `quadxyz`.

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Rule, parse_real};
use regionc_math::{Point, Vector};
use regionc_mesh::{CellKind, lattice_cells};
use regionc_syntax::deck::{Field, Statement};

use crate::args::Args;
use crate::coordinates::System;
use crate::object::{MeshObject, Place};
use crate::session::Session;
use crate::spacing::Spacing;

pub(crate) fn misspelling(statement: &Statement) -> Diagnostic {
    Diagnostic::finding(Rule::Nonstandard, "`creatpts` is taken for `createpts`")
        .at(statement.fields[0].span)
}

/// Names the symmetry flags of a brick if any is set, as they are not supported.
pub(crate) fn lacking_form(fields: &[Field]) -> Option<String> {
    let start = fields.iter().take(2).position(|field| field.is("brick") || field.is("rzbrick"))?;
    // Before them come the coordinate system, and six triples.
    let mut flags = fields.iter().skip(start + 2 + 6 * 3);
    flags
        .any(|flag| parse_real(&flag.text).is_some_and(|flag| flag != 0.0))
        .then(|| ".../isym,jsym,ksym".into())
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
            ["xyz", "rtz", "rtp", "brick", "line", "sphere", "random", "interp", "median"],
        )
    })?;
    let counts = counts(object, args, 40.0)?;
    let axes = axes(counts, false, args)?;
    // The axis that varies fastest comes first.
    let order = match system {
        System::Cartesian => [0, 1, 2],
        System::Cylindrical => [1, 0, 2],
        System::Spherical => [2, 1, 0],
    };
    object.add_points(lattice(system, &axes, order))
}

/// Makes a lattice with its cells. With `connect`, it makes only the cells, on existing nodes.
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
        // LaGriT resets the types of these nodes.
        let types = object.columns().types;
        cells.nodes().iter().for_each(|&node| types[node as usize] = 0);
        cells
    } else {
        object.add_points(lattice(system, &axes(counts, true, args)?, [0, 1, 2]))?;
        args.triple_or("a symmetry flag", 0.0)?;
        lattice_cells(counts, object.newest.start as u32)
    };
    object.kind = cells.kinds().first().copied().unwrap_or(CellKind::Hex);
    let first = object.mesh.cells.len();
    object.add_cells(cells, 1);
    if (first..object.mesh.cells.len()).take(1).any(|cell| object.mesh.size_of(cell) < 0.0) {
        (first..object.mesh.cells.len()).for_each(|cell| object.mesh.cells.mirror(cell));
    }
    Ok(())
}

fn counts(object: &MeshObject, args: &mut Args, bytes_each: f64) -> Result<[usize; 3]> {
    let first = args.count("the number of points")?;
    // LaGriT takes 0 for 1, and decks use that for the axes that they do not need.
    let mut count = || if args.eat(&["0"]) { Ok(1) } else { args.count("the number of points") };
    let counts = [first, count()?, count()?];
    object.check_room(counts.iter().map(|&count| count as f64).product(), bytes_each)?;
    Ok(counts)
}

/// The coordinates along each axis, from the limits and the zoning switches.
fn axes(counts: [usize; 3], is_brick: bool, args: &mut Args) -> Result<[Vec<f64>; 3]> {
    let [least, most] = args.points("a limit")?;
    // A brick's switches are read as whole numbers only: LaGriT takes `1.` for 0.
    let is_real =
        |k: usize| is_brick && args.rest().get(k).is_some_and(|field| field.text.contains('.'));
    let counted = Vector::from_fn(|k, _| f64::from(!is_real(k)));
    let on_limits = args.triple_or("a switch", is_brick.into())?.coords.component_mul(&counted);
    let graded = args.triple_or("a switch", 0.0)?;
    let ratios = args.triple_or("a ratio", 1.0)?;
    if graded.iter().any(|&switch| switch != 0.0 && switch != 1.0) {
        return Err(Diagnostic::error("a switch for ratio zoning must be 0 or 1"));
    }
    if (0..3).any(|axis| graded[axis] == 1.0 && ratios[axis] < 0.0) {
        return Err(Diagnostic::error("a ratio cannot be negative"));
    }
    Ok([0, 1, 2].map(|axis| {
        let ratio = if graded[axis] == 1.0 && ratios[axis] > 0.0 { ratios[axis] } else { 1.0 };
        let spacing = Spacing::new(counts[axis], on_limits[axis] != 0.0, ratio);
        spacing.between(least[axis], most[axis]).collect()
    }))
}

/// The points of a lattice. The last argument lists the axes from the one that varies fastest.
fn lattice(system: System, axes: &[Vec<f64>; 3], [fast, middle, slow]: [usize; 3]) -> Vec<Point> {
    let row = axes[fast].len();
    let layer = axes[middle].len();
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
    if count == 1 && on_limits {
        return object.add_points(vec![from]);
    }
    let spacing = Spacing::new(count, on_limits, if graded && ratio > 0.0 { ratio } else { 1.0 });
    object.add_points(spacing.along(from, to).collect())
}

/// `quadxy`: fills a quadrilateral with points, by bilinear interpolation.
pub(crate) fn quad(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let columns = args.count("the number of points")?;
    let rows = args.count("the number of points")?;
    object.check_room(columns as f64 * rows as f64, 50.0)?;
    let [a, b, c, d] = args.points("a corner")?;
    // Decks carry the switches of `createpts` over to here, where they mean nothing.
    args.triple_or("a switch", 1.0)?;
    let [across, up] = [columns, rows].map(|count| Spacing::new(count, true, 1.0));
    let ends = up.along(a, d).zip(up.along(b, c));
    object.add_points(ends.flat_map(|(left, right)| across.along(left, right)).collect())
}

/// `quadxyz`: fills a hexahedron with points, by trilinear interpolation.
pub(crate) fn block(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let [across, back, up] =
        counts(object, args, 50.0)?.map(|count| Spacing::new(count, true, 1.0));
    let corners: [Point; 8] = args.points("a corner")?;
    let [a, b, c, d] = [0, 1, 2, 3].map(|k| up.along(corners[k], corners[k + 4]));
    let rows =
        a.zip(b).zip(c.zip(d)).flat_map(|((a, b), (c, d))| back.along(a, d).zip(back.along(b, c)));
    object.add_points(rows.flat_map(|(left, right)| across.along(left, right)).collect())
}
