//! The files of `dump` that hold Voronoi volumes and areas.

use regionc_diagnostic::{Diagnostic, Result, Rule, Span, counted};
use regionc_io::fehm;
use regionc_io::stor::{self, Coefficient};
use regionc_mesh::{Field as Column, Sharing, Values, Voronoi, outer_areas};
use regionc_syntax::deck::Field;

use super::zones;
use crate::session::Session;

fn has(options: &[Field], word: &str) -> bool {
    options.iter().any(|option| option.is(word))
}

/// An option that asks for a `.stor` file which regionc cannot write.
pub(super) fn lacked(options: &[Field]) -> Option<&Field> {
    let words = ["binary", "unformatted", "vector", "both", "area_vector", "area_both", "hybrid"];
    options.iter().find(|option| words.iter().any(|word| option.is(word)))
}

/// Also tells how many coefficients are negative, as they spoil a solver's two-point fluxes.
fn measure(session: &mut Session, name: &str, keeps_empty_faces: bool) -> Result<Voronoi> {
    let object = &session.objects[name];
    let mut voronoi = Voronoi::of(&object.mesh, &object.parents())?;
    let whole = keeps_empty_faces.then(|| voronoi.clone());
    stor::drop_empty_faces(&mut voronoi);
    let negative = voronoi.links.iter().flatten().filter(|link| link.area < 0.0).count() / 2;
    if negative > 0 {
        session.print(format!("`{name}` has {}\n", counted(negative, "negative coefficient")));
    }
    Ok(whole.unwrap_or(voronoi))
}

pub(super) fn write_stor(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
) -> Result<()> {
    let voronoi = measure(session, name, has(options, "none") || has(options, "coefs"))?;
    let coefficient =
        if has(options, "area_scalar") { Coefficient::Area } else { Coefficient::AreaOverLength };
    session.write(format!("{root}.stor"), |out| stor::write_stor(out, &voronoi, coefficient))
}

/// The other files of `dump/fehm` are of use without it.
pub(super) fn write_stor_if_possible(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
    span: Span,
) -> Result<()> {
    let reason = match lacked(options) {
        Some(option) => format!("regionc does not have its form `{}`", option.text),
        None if zones::has_simplices(&session.objects[name]) => {
            return write_stor(session, name, root, options);
        }
        None => "it needs tetrahedra or triangles".into(),
    };
    session.warn(
        Diagnostic::finding(Rule::Incomplete, format!("`{root}.stor` is not written, as {reason}"))
            .at(span),
    );
    Ok(())
}

pub(super) fn write_uge(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
) -> Result<()> {
    let voronoi = measure(session, name, has(options, "nofilter_zero"))?;
    let points = &session.objects[name].mesh.points;
    session.write(format!("{root}.uge"), |out| stor::write_uge(out, points, &voronoi))
}

/// The outside zones, and the areas of their nodes.
pub(super) fn write_outside(
    session: &mut Session,
    name: &str,
    root: &str,
    options: &[Field],
    span: Span,
) -> Result<()> {
    let outside = zones::outside(&session.objects[name]).unwrap_or_else(|reason| {
        let message = format!("`{root}_outside.zone` lists no nodes, as in LaGriT");
        session.warn(Diagnostic::finding(Rule::Incomplete, message).at(span).hint(reason));
        Vec::new()
    });
    session
        .write(format!("{root}_outside.zone"), |out| fehm::write_zones(out, "zone", &outside))?;

    let object = &session.objects[name];
    let (sharing, short) = if has(options, "keepatt_median") {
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
        fehm::write_areas(out, &outside, &areas)
    })?;

    let object = session.object(name);
    let keeps_areas = has(options, "keepatt_voronoi") || sharing == Sharing::Median;
    if keeps_areas || has(options, "keepatt") {
        zones::keep_as_attributes(object, &outside);
    }
    for (axis, letter) in
        ["x", "y", "z"].into_iter().enumerate().filter(|_| keeps_areas && !areas.is_empty())
    {
        let field = format!("{letter}n_{}area", &short[..1]);
        object.mesh.node_fields.retain(|own| own.name != field);
        object.mesh.node_fields.push(Column::scalar(
            field,
            Values::Real(areas.iter().map(|area| area[axis]).collect()),
        ));
    }
    Ok(())
}
