//! Builds the nodes and cells of VTK's images, and of its rectilinear and structured grids.

use regionc_math::Point;
use regionc_mesh::{CellKind, Cells, check_fits, lattice_cells};

use crate::error::Parsed;
use crate::extras::FileMesh;

/// Checks that a grid with these numbers of nodes along its axes is not empty, and fits in memory.
pub(super) fn counts(counts: [f64; 3]) -> Parsed<[usize; 3]> {
    if !counts.iter().all(|&count| count >= 1.0) {
        return Err("the grid has no nodes along some axis".into());
    }
    check_fits(counts.iter().product(), 100.0, "nodes").map_err(|error| error.message)?;
    Ok(counts.map(|count| count as usize))
}

/// Gives a mesh the cells of a grid and, if its `place` function is given, the nodes too.
pub(super) fn fill(
    read: &mut FileMesh,
    counts: [usize; 3],
    place: Option<&dyn Fn([usize; 3]) -> Point>,
) -> Parsed<()> {
    let total = counts.iter().product();
    if let Some(place) = place {
        let indices =
            |k: usize| [k % counts[0], k / counts[0] % counts[1], k / (counts[0] * counts[1])];
        read.mesh.points = (0..total).map(|k| place(indices(k))).collect();
    }
    if read.mesh.points.len() != total
        || !read.mesh.points.iter().all(|point| point.iter().all(|x| x.is_finite()))
    {
        return Err(format!("the grid does not have {total} finite points").into());
    }
    read.mesh.cells = if total == 1 {
        Cells::uniform(CellKind::Point, vec![0])
    } else {
        lattice_cells(counts, 0)
    };
    read.mesh.mend_inverted();
    read.extras.unread.push("the grid's rows and columns".into());
    Ok(())
}

/// Gives a mesh the nodes and cells of a rectilinear grid, from the coordinates along each axis.
pub(super) fn fill_rectilinear(read: &mut FileMesh, axes: &[regionc_mesh::Values]) -> Parsed<()> {
    let [x, y, z] = axes else {
        return Err("the grid does not have three lists of coordinates".into());
    };
    let counts = counts([x, y, z].map(|axis| axis.len() as f64))?;
    fill(read, counts, Some(&|[i, j, k]| Point::new(x.real(i), y.real(j), z.real(k))))
}
