//! Writes the files of `dump` that hold Voronoi volumes and areas: FEHM's `.stor` and `.area`, and
//! PFLOTRAN's `.uge`.

use regionc_diagnostic::{Diagnostic, Result, Rule, Span, counted};
use regionc_io::fehm;
use regionc_io::stor::{self, Components, StorOptions};
use regionc_mesh::{
    CellKind, Field as Column, Mesh, NodeIndex, Sharing, Values, Voronoi, outer_areas,
};
use regionc_syntax::deck::Field;

use super::zones;
use crate::object::{Attribute, LATTICE_INDEX_NAMES, Place, SAME_BIN, Storage};
use crate::session::Session;

pub(super) fn has_option(options: &[Field], word: &str) -> bool {
    options.iter().any(|option| option.is(word))
}

/// Prints how many coefficients are negative, as they spoil a solver's two-point fluxes. In a mesh
/// of tetrahedra, `ccoef` then holds each node's most negative coefficient, and `ij_ccoef` the node
/// at the other end of that edge.
fn report_negatives(session: &mut Session, name: &str, voronoi: &Voronoi) {
    let edges: Vec<_> = voronoi.negative_edges().collect();
    if edges.is_empty() {
        return;
    }
    session.print(format!("`{name}` has {}\n", counted(edges.len(), "negative coefficient")));
    let object = session.object(name);
    let mut worst = vec![0.0; voronoi.links.len()];
    let mut others = vec![0; voronoi.links.len()];
    for edge @ [from, to] in edges.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
        if voronoi.coefficient(edge) < worst[from as usize] {
            (worst[from as usize], others[from as usize]) =
                (voronoi.coefficient(edge), to as i32 + 1);
        }
    }
    if object.kind == CellKind::Tet {
        for (name, values) in [("ccoef", Values::Real(worst)), ("ij_ccoef", Values::Int(others))] {
            object.discard(name);
            object.mesh.node_fields.push(Column::scalar(name, values));
        }
    }
}

/// Builds the control volumes by `how`, and reports their negative coefficients. With
/// `keeps_empty_faces`, every edge is a connection, even if its face has no area.
fn control_volumes(
    session: &mut Session,
    name: &str,
    how: fn(&Mesh, &[NodeIndex]) -> Result<Voronoi>,
    keeps_empty_faces: bool,
) -> Result<Voronoi> {
    let object = &session.objects[name];
    let voronoi = object.voronoi(how)?;
    let whole = keeps_empty_faces.then(|| how(&object.mesh, &object.parents())).transpose()?;
    report_negatives(session, name, &voronoi);
    Ok(whole.unwrap_or(voronoi))
}

pub(super) fn write_stor(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
) -> Result<()> {
    let any = |words: &[&str]| words.iter().any(|word| has_option(options, word));
    let components = match (any(&["vector", "area_vector"]), any(&["both", "area_both"])) {
        (_, true) => Components::Both,
        (true, _) => Components::Vector,
        _ => Components::Scalar,
    };
    let is_area = any(&["area_scalar", "area_vector", "area_both"]);
    let options = StorOptions { components, is_area, is_binary: any(&["binary", "unformatted"]) };
    let how = if any(&["hybrid"]) { Voronoi::hybrid } else { Voronoi::of };
    let voronoi = control_volumes(session, name, how, any(&["none", "coefs"]))?;
    let points = &session.objects[name].mesh.points;
    session.write(format!("{root}.stor"), |out| stor::write_stor(out, points, &voronoi, options))
}

pub(super) fn write_uge(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
) -> Result<()> {
    // Among tetrahedra, LaGriT leaves the empty faces out whatever it is told.
    let is_flat = session.objects[name].kind == CellKind::Triangle;
    let voronoi = control_volumes(
        session,
        name,
        Voronoi::of,
        is_flat && has_option(options, "nofilter_zero"),
    )?;
    let points = &session.objects[name].mesh.points;
    session.write(format!("{root}.uge"), |out| stor::write_uge(out, points, &voronoi))
}

/// Which nodes the outside zones have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outside {
    /// The nodes of the outer sides that face each way.
    Facing,
    /// The ends of the rows of a lattice.
    RowEnds,
}

/// Writes the outside zones, and the areas of their nodes.
pub(super) fn write_outside(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
    selection: Outside,
    span: Span,
) -> Result<()> {
    let mut outside = zones::outside(&session.objects[name]).unwrap_or_else(|reason| {
        let message = format!("`{root}_outside.zone` lists no nodes, as in LaGriT");
        session.warn(Diagnostic::finding(Rule::Incomplete, message).at(span).hint(reason));
        Vec::new()
    });
    if selection == Outside::RowEnds && !outside.is_empty() {
        let object = session.object(name);
        let places = [0, 1, 2].map(|axis| object.bins(Attribute::Coordinate(axis), SAME_BIN));
        outside = zones::row_ends(object, &places);
        for (name, values) in LATTICE_INDEX_NAMES.into_iter().zip(places) {
            object.store(
                &Field { text: name.into(), span },
                Place::Nodes,
                Storage::Integer,
                values,
            )?;
        }
    }
    session
        .write(format!("{root}_outside.zone"), |out| fehm::write_zones(out, "zone", &outside))?;

    let object = &session.objects[name];
    let (sharing, short) = if has_option(options, "keepatt_median") {
        (Sharing::Median, "med")
    } else {
        (Sharing::Voronoi, "vor")
    };
    let areas = if outside.is_empty() {
        Vec::new()
    } else {
        outer_areas(&object.mesh, &object.parents(), sharing)
    };
    session.write(format!("{root}_outside_{short}.area"), |out| {
        fehm::write_areas(out, &outside, |node| areas[node as usize])
    })?;

    let object = session.object(name);
    let keeps_areas = has_option(options, "keepatt_voronoi") || sharing == Sharing::Median;
    if keeps_areas || has_option(options, "keepatt") {
        zones::store_as_attributes(object, &outside);
    }
    for (axis, letter) in
        ["x", "y", "z"].into_iter().enumerate().filter(|_| keeps_areas && !areas.is_empty())
    {
        let field = format!("{letter}n_{}area", &short[..1]);
        object.mesh.node_fields.retain(|known| known.name != field);
        object.mesh.node_fields.push(Column::scalar(
            field,
            Values::Real(areas.iter().map(|area| area[axis]).collect()),
        ));
    }
    Ok(())
}
