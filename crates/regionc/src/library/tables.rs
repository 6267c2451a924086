//! The tables that `mesh`, `label` and `explain` end with.

use rayon::prelude::*;
use regionc_csg::{Degrees, Kind};
use regionc_diagnostic::Rounded;
use regionc_mesh::{CellKind, Mesh, Polyhedra, Tallies, corner_cosines, dihedral_cosines};

/// Pads the cells so that columns line up: the first `left` to the left, the others to the right.
pub(super) fn aligned(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < left { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// The cells and the volume of each region, and of each material if there are any.
/// `error` judges the volume of a label, if it can.
pub(super) fn volumes(
    mesh: &Mesh,
    tallies: &Tallies,
    error: impl Fn(Kind, i32, f64) -> Option<String>,
) -> String {
    let measure = ["size", "length", "area", "volume"][mesh.dimension()];
    let table = |kind: Kind| {
        let names = mesh.legend.get(kind.noun())?;
        let tallies = mesh.cell_ints(kind.noun()).and(Some(tallies.of_kind(kind)))?;
        let row = |name: String, cells: usize, size: f64| {
            vec![name, cells.to_string(), Rounded(size, 7).to_string()]
        };
        let mut rows = vec![vec![kind.noun().into(), "cells".into(), measure.into()]];
        for (label, name) in
            names.iter().chain(tallies.contains_key(&0).then_some((&0, &"(none)".into())))
        {
            let own = tallies.get(label).copied().unwrap_or_default();
            let mut row = row(format!("{label} {name}"), own.cells, own.size);
            row.extend(error(kind, *label, own.size));
            rows.push(row);
        }
        if rows.iter().any(|row| row.len() > rows[0].len()) {
            rows[0].push("error".into());
        }
        rows.push(row(
            "total".into(),
            tallies.values().map(|own| own.cells).sum(),
            tallies.values().map(|own| own.size).sum(),
        ));
        Some(aligned(&rows, 1))
    };
    [Kind::Region, Kind::Material].into_iter().filter_map(table).collect::<Vec<_>>().join("\n")
}

/// A histogram of each cell's least angle, and the extremes: between faces for tetrahedra, and
/// between edges for triangles and the bases of prisms.
pub(super) fn angles(mesh: &Mesh) -> String {
    const LIMITS: [f64; 8] = [0.0, 5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 71.0];
    let (kind, heading) = match mesh.cells.kinds().iter().max() {
        Some(CellKind::Tet) => (CellKind::Tet, "dihedral angles"),
        Some(CellKind::Prism) => (CellKind::Prism, "angles of the prisms' bases"),
        Some(CellKind::Triangle) => (CellKind::Triangle, "angles"),
        _ => return String::new(),
    };
    const BAR: usize = 40;
    // Cosines fall as angles rise, and are far quicker to find.
    let cosines = LIMITS.map(|limit| Degrees(limit).sin_cos().1);
    let none = || ([0usize; LIMITS.len() - 1], -1.0f64, 1.0f64);
    let add = |(mut counts, least, most): ([usize; _], f64, f64), cell: usize| {
        let nodes = mesh.cells.get(cell).nodes;
        let corner = |k: usize| mesh.points[nodes[k] as usize];
        let [low, high] = match kind {
            CellKind::Tet => dihedral_cosines([corner(0), corner(1), corner(2), corner(3)]),
            _ => corner_cosines([corner(0), corner(1), corner(2)]),
        };
        counts[cosines[1..LIMITS.len() - 1].iter().filter(|&&limit| limit >= low).count()] += 1;
        (counts, least.max(low), most.min(high))
    };
    let cells =
        (0..mesh.cells.len()).into_par_iter().filter(|&cell| mesh.cells.kinds()[cell] == kind);
    let (counts, least, most) = cells.fold(none, add).reduce(none, |a, b| {
        (std::array::from_fn(|bin| a.0[bin] + b.0[bin]), a.1.max(b.1), a.2.min(b.2))
    });
    let [least, most] = [least, most].map(|cosine| Degrees::with_cosine(cosine).0);
    let tallest = counts.into_iter().max().unwrap_or(0).max(1);
    let bars = counts.iter().zip(LIMITS.windows(2)).map(|(count, limits)| {
        format!(
            "{:>4}° to {:>2}° {count:>10} {}",
            limits[0],
            limits[1],
            "#".repeat((count * BAR).div_ceil(tallest))
        )
        .trim_end()
        .to_owned()
            + "\n"
    });
    format!(
        "{heading} from {least:.1}° to {most:.1}°; cells by their least:\n{}",
        bars.collect::<String>()
    )
}

/// How well the faces of Voronoi cells suit two-point fluxes.
pub(super) fn faces(polyhedra: &Polyhedra) -> String {
    let inner = polyhedra.faces.iter().filter(|face| face.other.is_some()).count();
    let skew = Degrees::with_cosine(polyhedra.least_cosine.min(1.0)).0;
    format!("{inner} connections, whose faces are within {skew:.1}° of square to them\n")
}
