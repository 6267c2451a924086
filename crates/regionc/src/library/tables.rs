//! The tables that `mesh`, `label` and `explain` end with.

use rayon::prelude::*;
use regionc_diagnostic::Rounded;
use regionc_math::Degrees;
use regionc_mesh::{CellKind, Mesh, Polyhedra, Tallies, corner_cosines, dihedral_cosines};
use regionc_model::Kind;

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
/// `error` gives the text for how far a label's volume is from the geometry's, if that is known.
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
            let tally = tallies.get(label).copied().unwrap_or_default();
            let mut row = row(format!("{label} {name}"), tally.cells, tally.size);
            row.extend(error(kind, *label, tally.size));
            rows.push(row);
        }
        if rows.iter().any(|row| row.len() > rows[0].len()) {
            rows[0].push("error".into());
        }
        rows.push(row(
            "total".into(),
            tallies.values().map(|tally| tally.cells).sum(),
            tallies.values().map(|tally| tally.size).sum(),
        ));
        Some(aligned(&rows, 1))
    };
    [Kind::Region, Kind::Material].into_iter().filter_map(table).collect::<Vec<_>>().join("\n")
}

/// The limits of the bins for a cell's least angle, in degrees.
const LIMITS: [f64; 8] = [0.0, 5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 71.0];

/// The number of cells in each bin, and the cosines of the least and the greatest angle of any cell.
struct Histogram {
    counts: [usize; LIMITS.len() - 1],
    max_cosine: f64,
    min_cosine: f64,
}

/// A histogram of each cell's least angle, and the extremes: between faces for tetrahedra, and
/// between edges for triangles and the bases of prisms.
pub(super) fn angles(mesh: &Mesh) -> String {
    let (kind, heading) = match mesh.cells.kinds().iter().max() {
        Some(CellKind::Tet) => (CellKind::Tet, "dihedral angles"),
        Some(CellKind::Prism) => (CellKind::Prism, "angles of the prisms' bases"),
        Some(CellKind::Triangle) => (CellKind::Triangle, "angles"),
        _ => return String::new(),
    };
    const BAR_WIDTH: usize = 40;
    // Cosines fall as angles rise, and are far quicker to find.
    let cosines = LIMITS.map(|limit| Degrees(limit).sin_cos().1);
    let empty = || Histogram { counts: [0; _], max_cosine: -1.0, min_cosine: 1.0 };
    let add = |mut histogram: Histogram, cell: usize| {
        let nodes = mesh.cells.get(cell).nodes;
        let corner = |k: usize| mesh.points[nodes[k] as usize];
        let [of_least, of_greatest] = match kind {
            CellKind::Tet => dihedral_cosines([corner(0), corner(1), corner(2), corner(3)]),
            _ => corner_cosines([corner(0), corner(1), corner(2)]),
        };
        let bin = cosines[1..LIMITS.len() - 1].iter().filter(|&&limit| limit >= of_least).count();
        histogram.counts[bin] += 1;
        histogram.max_cosine = histogram.max_cosine.max(of_least);
        histogram.min_cosine = histogram.min_cosine.min(of_greatest);
        histogram
    };
    let cells =
        (0..mesh.cells.len()).into_par_iter().filter(|&cell| mesh.cells.kinds()[cell] == kind);
    let Histogram { counts, max_cosine, min_cosine } =
        cells.fold(empty, add).reduce(empty, |a, b| Histogram {
            counts: std::array::from_fn(|bin| a.counts[bin] + b.counts[bin]),
            max_cosine: a.max_cosine.max(b.max_cosine),
            min_cosine: a.min_cosine.min(b.min_cosine),
        });
    let [least, most] = [max_cosine, min_cosine].map(|cosine| Degrees::with_cosine(cosine).0);
    let tallest = counts.into_iter().max().unwrap_or(0).max(1);
    let bars = counts.iter().zip(LIMITS.windows(2)).map(|(count, limits)| {
        format!(
            "{:>4}° to {:>2}° {count:>10} {}",
            limits[0],
            limits[1],
            "#".repeat((count * BAR_WIDTH).div_ceil(tallest))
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
