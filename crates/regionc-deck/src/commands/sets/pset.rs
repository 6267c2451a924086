//! `pset`, short for "point set": defines a named set of nodes.

use regionc_diagnostic::Result;
use regionc_io::fehm::{Zone, write_zones};
use regionc_io::sets::SetFile;
use regionc_model::Boundary;

use super::common::{self, KINDS, chosen, file_name};
use crate::args::{Args, is_any};
use crate::coordinates::System;
use crate::object::{NamedSet, Place};
use crate::session::Session;

pub(crate) fn pset(session: &mut Session, args: &mut Args) -> Result<()> {
    if args.rest().get(1).is_some_and(|word| is_any(word, &["zone", "zonn"])) {
        return write_zone(session, args);
    }
    common::run(session, args, Place::Nodes, members)
}

fn members(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    if let Some(kind) = args.try_keyword(&KINDS) {
        let id = session.scope().names(kind).get(args.name("its name")?)?;
        let geometry = session.geometry();
        let object = session.active();
        let nodes = object.select(Place::Nodes, args)?;
        let points = object.points_at(&nodes);
        return Ok(geometry.within(&[geometry.formula(id)], nodes, &points));
    }
    let selectors: [(_, fn(&mut Session, &mut Args) -> _); 7] = [
        ("seq", |session, args| session.active().select(Place::Nodes, args)),
        ("attribute", by_attribute),
        ("zq", by_attribute),
        ("surface", on_surface),
        ("geom", in_range),
        ("eltset", of_cells),
        ("constraints", by_constraints),
    ];
    let names_attribute =
        args.peek().is_some_and(|name| session.active().find_attribute(name).is_some());
    let selector = if names_attribute {
        args.try_keyword(&selectors).unwrap_or(by_attribute)
    } else {
        args.keyword(&selectors)?
    };
    selector(session, args)
}

fn by_attribute(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let object = session.active();
    let attribute = object.attribute_on(args.name("an attribute")?, Place::Nodes)?;
    let mut nodes = if args.rest().len() > 2 {
        object.select(Place::Nodes, args)?
    } else {
        object.everything(Place::Nodes)
    };
    let passes = args.comparison()?;
    nodes.retain(|&node| passes(object.value(attribute, node)));
    Ok(nodes)
}

fn on_surface(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let groups: [(_, fn(Boundary) -> bool); 3] = [
        ("-all-", |_| true),
        ("-interface-", |boundary| {
            matches!(boundary, Boundary::Interface | Boundary::ConstrainedInterface)
        }),
        ("-boundary-", Boundary::is_exterior),
    ];
    let geometry = session.geometry();
    let formulas: Vec<_> = match args.try_keyword(&groups) {
        Some(is_chosen) => {
            let surfaces = geometry
                .model()
                .surfaces()
                .filter(|(_, surface)| !surface.released && is_chosen(surface.boundary));
            surfaces.map(|(id, _)| geometry.on(id)).collect()
        }
        None => vec![geometry.on(session.scope().surfaces.get(args.name("a surface")?)?)],
    };
    let nodes = session.active().select(Place::Nodes, args)?;
    let points = session.active().points_at(&nodes);
    Ok(geometry.within(&formulas, nodes, &points))
}

/// `geom`: the nodes within a box in some coordinate system. A node at radius 0 passes any limits
/// on the angles.
fn in_range(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let object = session.active();
    let system = args.keyword(&System::KEYWORDS)?;
    let mut nodes = object.select(Place::Nodes, args)?;
    let [a, b] = args.points("a limit")?;
    let centre = args.triple_or("the centre", 0.0)?;
    let least = a.inf(&b);
    let most = a.sup(&b);
    let epsilon = object.epsilon();
    nodes.retain(|&node| {
        let place = system.coordinates(object.mesh.points[node as usize] - centre);
        let between = |axis: usize, value: f64, slack: f64| {
            least[axis] - slack <= value && value <= most[axis] + slack
        };
        (0..3).all(|axis| match (system, axis) {
            (System::Cylindrical, 1) | (System::Spherical, 1 | 2) => {
                place.x <= epsilon
                    || [-360.0, 0.0, 360.0]
                        .iter()
                        .any(|turn| between(axis, place[axis] + turn, 1e-9))
            }
            _ => between(axis, place[axis], epsilon),
        })
    });
    Ok(nodes)
}

fn of_cells(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let object = session.active();
    args.eat(&["get"]);
    let cells = object.cell_sets.get(args.name("an eltset")?)?;
    let mut nodes = object.nodes_of(cells);
    nodes.sort_unstable();
    nodes.dedup();
    Ok(nodes)
}

/// The nodes that lie on exactly the given number of constraining surfaces.
fn by_constraints(session: &mut Session, args: &mut Args) -> Result<Vec<u32>> {
    let wanted = args.integer("the number of constraints")?;
    let object = session.active();
    let entries = object.mesh.node_ints("icr1").unwrap_or_default();
    let count = |node: u32| {
        (entries[node as usize] as usize)
            .checked_sub(1)
            .and_then(|entry| object.constraints.get(entry))
            .map_or(0, Vec::len)
    };
    Ok(object.live_nodes().filter(|&node| count(node) as i64 == wanted).collect())
}

fn write_zone(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = args.name("a set")?;
    let keyword = args.keyword(&[("zone", "zone"), ("zonn", "zonn")])?;
    let root = args.name("a file")?;
    let binary =
        args.try_keyword(&[("ascii", false), ("", false), ("binary", true)]).unwrap_or(false);
    let number = args.integer_or("the zone's number", 0)?;
    let object = session.resolve(None)?;
    let object = &session.objects[&object];
    chosen(object, name, Place::Nodes)?.try_for_each(|index| {
        let NamedSet { name: set, members: nodes } = object.node_sets.entries[index].clone();
        let heading =
            format!("{:06}     {set}", if number > 0 { number } else { index as i64 + 1 });
        session.write(file_name(root, name, &set, &format!(".{keyword}")), |out| {
            if binary {
                // LaGriT has no binary zones, and writes the set as `write` would.
                return SetFile { command: "pset", name: &set, number: index + 1, members: &nodes }
                    .write_binary(out);
            }
            write_zones(out, keyword, &[Zone { heading, nodes }])
        })
    })
}
