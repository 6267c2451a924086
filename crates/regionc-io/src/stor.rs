//! Writes Voronoi volumes and coefficients, as FEHM's `.stor` and PFLOTRAN's `.uge`.

use std::io::{self, Write};

use bytemuck::cast_slice;
use regionc_math::Point;
use regionc_mesh::{Link, NodeIndex, Voronoi};
use rustc_hash::FxHashMap;

use crate::records::write_record;
use crate::rows::{Row, write_rows};

/// Coefficients that differ only in this many last bits are stored once.
const ROUNDING_BITS: u32 = 10;
const MODEL: &str = " Linear Diffusion Model";

/// How a `.stor` file is written. The default is what FEHM expects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StorOptions {
    /// The numbers that are stored for each connection.
    pub components: Components,
    /// Whether those numbers are areas alone, not divided by the connection's length.
    pub is_area: bool,
    /// Whether the file consists of Fortran's unformatted records, rather than text.
    pub is_binary: bool,
}

/// The numbers for each connection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Components {
    /// The coefficient.
    #[default]
    Scalar,
    /// The coefficient times the connection's unit direction.
    Vector,
    /// The vector, then the scalar.
    Both,
}

/// Writes a `.stor` file for the nodes at `points`. It holds a matrix in compressed sparse row
/// (CSR) form, in which each row has an entry for its diagonal.
pub fn write_stor(
    out: &mut dyn Write,
    points: &[Point],
    voronoi: &Voronoi,
    options: StorOptions,
) -> io::Result<()> {
    let count = voronoi.links.len();
    debug_assert_eq!(voronoi.volumes.len(), count);
    debug_assert!(voronoi.links.iter().all(|links| links.is_sorted_by_key(|link| link.node)));
    let axes = match options.components {
        Components::Scalar => 3..4,
        Components::Vector => 0..3,
        Components::Both => 0..4,
    };
    let mut values = vec![Vec::new(); axes.len()];
    let mut stored = FxHashMap::default();
    // FEHM keeps the starts of the rows and their columns in one array, and counts from 1.
    let first = count as u32 + 1;
    let mut starts = vec![first];
    let mut diagonals = Vec::with_capacity(count);
    let entries = voronoi.links.iter().map(Vec::len).sum::<usize>() + 2 * count + 1;
    let mut columns = Vec::with_capacity(entries);
    let mut value_numbers = Vec::with_capacity(entries);
    for (node, links) in (0..).zip(&voronoi.links) {
        let (before, after) = links.split_at(links.partition_point(|link| link.node < node));
        diagonals.push(first + (columns.len() + before.len() + 1) as u32);
        for link in before.iter().chain([&Link { node, area: 0.0, length: 1.0 }]).chain(after) {
            let value = 0.0 - link.area / if options.is_area { 1.0 } else { link.length };
            let mut add = || {
                let direction =
                    ((points[link.node as usize] - points[node as usize]) / link.length).push(1.0);
                values
                    .iter_mut()
                    .zip(axes.clone())
                    .for_each(|(component, axis)| component.push(value * direction[axis]));
                values[0].len() as u32
            };
            columns.push(link.node + 1);
            value_numbers.push(match options.components {
                Components::Scalar => {
                    *stored.entry(value.to_bits() >> ROUNDING_BITS).or_insert_with(add)
                }
                _ => add(),
            });
        }
        starts.push(first + columns.len() as u32);
    }
    value_numbers.resize(value_numbers.len() + count + 1, 0);

    let longest = voronoi.links.iter().map(Vec::len).max().unwrap_or(0) + 1;
    let sizes = [values[0].len(), count, starts[count] as usize, axes.len(), longest];
    let mut sizes = sizes.map(|size| size as i32);
    sizes[3] *= if options.is_area { -1 } else { 1 };
    let encoding = if options.is_binary { "ieee" } else { "asci" };
    let title = format!("fehmstor {encoding}r8i4 regionc Sparse Matrix Voronoi Coefficients");
    if options.is_binary {
        let lines = [format!("{title:72}"), format!("{MODEL:72}")];
        starts.append(&mut columns);
        let records = lines.iter().map(String::as_bytes);
        let records = records.chain([cast_slice(&sizes), cast_slice(&voronoi.volumes)]);
        let records =
            records.chain([&starts, &value_numbers, &diagonals].map(|block| cast_slice(block)));
        let mut records = records.chain(values.iter().map(|component| cast_slice(component)));
        return records.try_for_each(|record| write_record(out, record));
    }
    writeln!(out, "{title}\n{MODEL}\n{}", sizes.map(|size| format!("{size:10}")).concat())?;
    write_fives(out, &voronoi.volumes, |row, &volume| row.real(volume))?;
    for block in [starts, columns, value_numbers, diagonals] {
        write_fives(out, &block, |row, &index| row.int(index))?;
    }
    values
        .iter()
        .try_for_each(|component| write_fives(out, component, |row, &value| row.real(value)))
}

/// Writes `items` five to a line.
fn write_fives<T: Sync>(
    out: &mut dyn Write,
    items: &[T],
    add: impl for<'a> Fn(&'a mut Row, &T) -> &'a mut Row + Sync,
) -> io::Result<()> {
    write_rows(out, items.len().div_ceil(5), |line, row| {
        items[5 * line..].iter().take(5).fold(row, &add)
    })
}

/// Writes a `.uge` file. Each node is a cell, and each face is given at the middle of its edge.
pub fn write_uge(out: &mut dyn Write, points: &[Point], voronoi: &Voronoi) -> io::Result<()> {
    let faces = (0..).zip(&voronoi.links).flat_map(|(node, links)| {
        let face = move |link: &Link| Connection {
            cells: [node, link.node],
            place: points[node as usize].lerp(&points[link.node as usize], 0.5),
            area: link.area,
        };
        links.iter().filter(move |link| link.node > node).map(face)
    });
    write_explicit(out, points, &voronoi.volumes, faces)
}

/// The face between two cells of a `.uge` file.
pub(crate) struct Connection {
    pub cells: [NodeIndex; 2],
    pub place: Point,
    pub area: f64,
}

/// Writes a `.uge` file, given the centre and the volume of each cell, and the faces between cells.
pub(crate) fn write_explicit(
    out: &mut dyn Write,
    centres: &[Point],
    volumes: &[f64],
    mut faces: impl Iterator<Item = Connection> + Clone,
) -> io::Result<()> {
    debug_assert_eq!(centres.len(), volumes.len());
    writeln!(out, "CELLS {}", centres.len())?;
    write_rows(out, centres.len(), |cell, row| {
        row.int(cell + 1).point(&centres[cell]).real(volumes[cell])
    })?;
    writeln!(out, "CONNECTIONS {}", faces.clone().count())?;
    loop {
        let batch: Vec<_> = faces.by_ref().take(1 << 18).collect();
        if batch.is_empty() {
            return Ok(());
        }
        write_rows(out, batch.len(), |k, row| {
            row.nodes(batch[k].cells).point(&batch[k].place).real(batch[k].area)
        })?;
    }
}
