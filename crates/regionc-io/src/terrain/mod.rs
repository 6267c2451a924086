//! Turns rasters and scattered points with heights into sheets of triangles that face up.

pub(crate) mod esri;
pub(crate) mod geotiff;

use regionc_math::Point;
use regionc_mesh::{CellKind, Cells, Mesh, NodeIndex, triangulate};

use crate::error::Parsed;
use crate::table::Table;

/// Returns the value, unless it is not finite or marks missing data. The comparison is loose
/// because files write the least 32-bit float, a usual marker, with any number of digits.
fn height(value: f64, no_data: Option<f64>) -> Option<f64> {
    let is_no_data = |no_data: f64| {
        (value - no_data).abs() <= 1e-7 * no_data.abs() || value.abs().min(no_data.abs()) > 1e30
    };
    (value.is_finite() && !no_data.filter(|marker| marker.is_finite()).is_some_and(is_no_data))
        .then_some(value)
}

/// Triangulates a raster. The nodes are the centres of its cells, which `place` gives by column and
/// row. A square of four nodes with heights becomes two triangles, and one of three becomes one.
fn raster(
    columns: usize,
    heights: &[Option<f64>],
    place: impl Fn(f64, f64) -> [f64; 2],
) -> Parsed<Mesh> {
    let point = |(index, height): (usize, &Option<f64>)| {
        let [x, y] = place((index % columns) as f64, (index / columns) as f64);
        Point::new(x, y, height.unwrap_or(0.0))
    };
    triangulate_raster(columns, heights, heights.iter().enumerate().map(point).collect())
}

fn triangulate_raster(columns: usize, heights: &[Option<f64>], points: Vec<Point>) -> Parsed<Mesh> {
    let mut mesh = Mesh::new(points, Cells::default());
    if !mesh.points.iter().all(|point| point.iter().all(|x| x.is_finite())) {
        return Err("a cell has no finite place".into());
    }
    for first in
        (0..heights.len().saturating_sub(columns)).filter(|first| first % columns + 1 < columns)
    {
        let ring = [first, first + 1, first + columns + 1, first + columns].into_iter();
        let ring: Vec<_> =
            ring.filter(|&node| heights[node].is_some()).map(|node| node as NodeIndex).collect();
        for k in 2..ring.len() {
            mesh.cells.push(CellKind::Triangle, [ring[0], ring[k - 1], ring[k]]);
            if mesh.vector_area(mesh.cells.len() - 1).z < 0.0 {
                mesh.cells.mirror(mesh.cells.len() - 1);
            }
        }
    }
    if mesh.cells.is_empty() {
        return Err("no three neighbouring cells have heights".into());
    }
    mesh.drop_unused_nodes();
    Ok(mesh)
}

/// Reads a table of points, and returns their Delaunay triangulation as seen from above.
pub(crate) fn parse_points(bytes: Vec<u8>) -> Parsed<Mesh> {
    let table = Table::parse(bytes)?;
    if !table.has_z() {
        return Err("a sheet needs a z column".into());
    }
    // Adding zero turns -0.0 into 0.0, so that the two sort together.
    let mut sorted: Vec<_> =
        table.points.iter().map(|&point| <[f64; 3]>::from(point).map(|x| x + 0.0)).collect();
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    if let Some([[x, y, _], _]) =
        sorted.array_windows().find(|[a, b]| a[..2] == b[..2] && a[2] != b[2])
    {
        return Err(format!("the place {x},{y} has two heights").into());
    }
    let plan: Vec<_> = table.points.iter().map(|point| Point::new(point.x, point.y, 0.0)).collect();
    let all: Vec<_> = (0..plan.len() as NodeIndex).collect();
    let mut mesh =
        Mesh::new(table.points, triangulate(&plan, &all, 1.0).map_err(|error| error.message)?);
    mesh.drop_unused_nodes();
    Ok(mesh)
}
