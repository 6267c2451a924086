//! `quality`: the sizes and shapes of the cells.

use regionc_csg::Vector;
use regionc_diagnostic::{Result, Rounded, counted};
use regionc_mesh::{CellKind, Mesh};

use crate::args::Args;
use crate::session::Session;

const ASPECT_LIMITS: [f64; 7] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, f64::INFINITY];

pub(crate) fn report(session: &mut Session, args: &mut Args) -> Result<()> {
    let (aspects, sizes) =
        args.keyword_or(&[("aspect", (true, false)), ("volume", (false, true))], (true, true))?;
    let object = session.active();
    let each = |measure: fn(&Mesh, usize) -> f64| {
        (0..object.mesh.cells.len()).map(|cell| measure(&object.mesh, cell)).collect::<Vec<_>>()
    };
    let ratios = each(aspect_ratio);
    let volumes = each(Mesh::size_of);

    let mut text = format!("quality of {}\n", counted(volumes.len(), "cell"));
    if aspects && !ratios.is_empty() {
        let mut floor = 0.0;
        for limit in ASPECT_LIMITS {
            let count = ratios.iter().filter(|&&ratio| floor <= ratio && ratio < limit).count();
            text +=
                &format!("  aspect ratio from {floor:<4} to {:<4} {count:>10}\n", limit.min(1.0));
            floor = limit;
        }
    }
    if sizes && !volumes.is_empty() {
        let least = volumes.iter().copied().fold(f64::INFINITY, f64::min);
        let most = volumes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let total = volumes.iter().sum();
        let bad = volumes.iter().filter(|&&volume| volume <= 0.0).count();
        text += &format!(
            "  sizes from {} to {}, total {}; {bad} not positive\n",
            Rounded(least, 6),
            Rounded(most, 6),
            Rounded(total, 12)
        );
    }
    if aspects && args.eat(&["y"]) {
        let attribute = object.fresh_cell_attribute("aratio", false);
        object.assign(attribute, (0..).zip(ratios))?;
    }
    session.print(text);
    Ok(())
}

fn evenness(lengths: &[f64]) -> f64 {
    lengths.iter().copied().fold(f64::INFINITY, f64::min)
        / lengths.iter().copied().fold(0.0, f64::max)
}

/// From 1 for a regular cell down to 0: for a simplex the inradius over the circumradius, scaled;
/// for a quad or hexahedron the shortest diagonal over the longest; otherwise likewise for edges.
pub(super) fn aspect_ratio(mesh: &Mesh, index: usize) -> f64 {
    let cell = mesh.cells.get(index);
    let edge = |from: usize, to: usize| -> Vector {
        mesh.points[cell.nodes[to] as usize] - mesh.points[cell.nodes[from] as usize]
    };
    let lengths = || cell.kind.edges().map(|[from, to]| edge(from, to).norm());
    let size = mesh.size_of(index);
    let ratio = match cell.kind {
        CellKind::Triangle => {
            16.0 * size * size / (lengths().sum::<f64>() * lengths().product::<f64>())
        }
        CellKind::Tet => {
            let (a, b, c) = (edge(0, 1), edge(0, 2), edge(0, 3));
            let area = cell
                .kind
                .sides()
                .iter()
                .map(|side| edge(side[0], side[1]).cross(&edge(side[0], side[2])).norm())
                .sum::<f64>()
                / 2.0;
            let to_centre = b.cross(&c) * a.norm_squared()
                + c.cross(&a) * b.norm_squared()
                + a.cross(&b) * c.norm_squared();
            108.0 * size * size / (area * to_centre.norm())
        }
        CellKind::Quad => evenness(&[edge(0, 2), edge(1, 3)].map(|diagonal| diagonal.norm())),
        CellKind::Hex => evenness(&[0, 1, 2, 3].map(|k| edge(k, 4 + (k + 2) % 4).norm())),
        _ => evenness(&lengths().collect::<Vec<_>>()),
    };
    if ratio.is_finite() { ratio } else { 0.0 }
}
