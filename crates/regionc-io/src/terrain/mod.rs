//! Heights over a plan, as sheets of triangles that face up.

pub(crate) mod esri;
pub(crate) mod geotiff;

use regionc_csg::Point;
use regionc_mesh::{CellKind, Cells, Mesh, NodeIndex, triangulate};

use crate::error::Parsed;
use crate::table::Table;

/// The value, unless it stands for no data. Files write the least 32-bit float in any number of digits.
fn height(value: f64, none: Option<f64>) -> Option<f64> {
    let is_none =
        |none: f64| (value - none).abs() <= 1e-7 * none.abs() || value.abs().min(none.abs()) > 1e30;
    (value.is_finite() && !none.filter(|own| own.is_finite()).is_some_and(is_none)).then_some(value)
}

/// A raster's nodes are the middles of its cells, at `place` by column and row. Each square between
/// four with heights is two triangles, and each with three is one.
fn raster(
    columns: usize,
    heights: &[Option<f64>],
    place: impl Fn(f64, f64) -> [f64; 2],
) -> Parsed<Mesh> {
    let point = |(index, height): (usize, &Option<f64>)| {
        let [x, y] = place((index % columns) as f64, (index / columns) as f64);
        Point::new(x, y, height.unwrap_or(0.0))
    };
    let mut mesh = Mesh::new(heights.iter().enumerate().map(point).collect(), Cells::default());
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

/// The Delaunay triangles of a table's points, as seen from above.
pub(crate) fn parse_points(bytes: Vec<u8>) -> Parsed<Mesh> {
    let table = Table::parse(bytes)?;
    if !table.has_z() {
        return Err("a sheet needs a z column".into());
    }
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
