//! Voronoi volumes and coefficients: FEHM's `.stor` and PFLOTRAN's `.uge`.

use std::io::{self, Write};

use regionc_csg::Point;
use regionc_mesh::{Link, Voronoi};
use rustc_hash::FxHashMap;

use crate::rows::{Row, write_rows};

/// A face is taken for none if its area is under this part of the largest at its two nodes.
const NEGLIGIBLE: f64 = 1e-12;
/// Coefficients are stored once if they agree but for so many of their last bits.
const ROUNDING_BITS: u32 = 10;

/// What a `.stor` file has for each connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coefficient {
    /// What FEHM expects.
    AreaOverLength,
    /// The area alone.
    Area,
}

/// Drops the connections whose faces have no area, as between the opposite corners of a brick.
pub fn drop_empty_faces(voronoi: &mut Voronoi) {
    let largest = |links: &Vec<Link>| links.iter().map(|link| link.area.abs()).fold(0.0, f64::max);
    let largest: Vec<_> = voronoi.links.iter().map(largest).collect();
    for (links, own) in voronoi.links.iter_mut().zip(&largest) {
        links.retain(|link| link.area.abs() > NEGLIGIBLE * own.max(largest[link.node as usize]));
    }
}

/// Writes a `.stor` file as text. Its rows are those of a sparse matrix, each with its diagonal.
pub fn write_stor(
    out: &mut dyn Write,
    voronoi: &Voronoi,
    coefficient: Coefficient,
) -> io::Result<()> {
    let count = voronoi.links.len();
    let (mut values, mut known) = (Vec::new(), FxHashMap::default());
    // FEHM keeps the starts of the rows and their columns in one array, and counts from 1.
    let (mut starts, mut columns, mut places, mut diagonals) =
        (vec![count + 1], Vec::new(), Vec::new(), Vec::new());
    for (node, links) in (0..).zip(&voronoi.links) {
        let (before, after) = links.split_at(links.partition_point(|link| link.node < node));
        diagonals.push(count + 1 + columns.len() + before.len() + 1);
        for link in before.iter().chain([&Link { node, area: 0.0, length: 1.0 }]).chain(after) {
            let value =
                0.0 - link.area / if coefficient == Coefficient::Area { 1.0 } else { link.length };
            columns.push(link.node as usize + 1);
            places.push(*known.entry(value.to_bits() >> ROUNDING_BITS).or_insert_with(|| {
                values.push(value);
                values.len()
            }));
        }
        starts.push(count + 1 + columns.len());
    }
    places.resize(places.len() + count + 1, 0);

    let longest = voronoi.links.iter().map(Vec::len).max().unwrap_or(0) + 1;
    writeln!(
        out,
        "fehmstor ascir8i4 regionc Sparse Matrix Voronoi Coefficients\n Linear Diffusion Model"
    )?;
    writeln!(out, "{:10}{count:10}{:10}{:10}{longest:10}", values.len(), starts[count], 1)?;
    write_fives(out, &voronoi.volumes, |row, &volume| row.real(volume))?;
    for block in [starts, columns, places, diagonals] {
        write_fives(out, &block, |row, &index| row.int(index))?;
    }
    write_fives(out, &values, |row, &value| row.real(value))
}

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
    writeln!(out, "CELLS {}", points.len())?;
    write_rows(out, points.len(), |node, row| {
        row.int(node + 1).point(&points[node]).real(voronoi.volumes[node])
    })?;
    let faces = voronoi.links.iter().enumerate().flat_map(|(node, links)| {
        links.iter().filter(move |link| link.node as usize > node).map(move |link| (node, link))
    });
    let faces: Vec<_> = faces.collect();
    writeln!(out, "CONNECTIONS {}", faces.len())?;
    write_rows(out, faces.len(), |index, row| {
        let (node, link) = faces[index];
        let middle = points[node] + (points[link.node as usize] - points[node]) / 2.0;
        row.int(node + 1).int(link.node + 1).point(&middle).real(link.area)
    })
}
