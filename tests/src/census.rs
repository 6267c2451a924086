//! Measures a mesh of triangles or solids, with no code of regionc's.

use std::collections::{BTreeMap, HashMap};

use regionc::Mesh;
use regionc_math::{Point, Vector};

/// The sides of a cell with 3 to 6 nodes, each turning anticlockwise when seen from outside.
const SIDES: [&[&[usize]]; 4] = [
    &[&[0, 1], &[1, 2], &[2, 0]],
    &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
    &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
    &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
];

/// The volumes of a mesh's regions, and the areas between them. In a section, volumes are areas and
/// areas are lengths.
#[derive(Debug, Default)]
pub struct Census {
    /// The volume of each region, by its number.
    pub volumes: BTreeMap<u32, f64>,
    /// The area between each two regions, in rising order. 0 is the outside.
    pub contacts: BTreeMap<[u32; 2], f64>,
}

impl Census {
    /// Measures cells that are given as their nodes and their region. Fails if a cell is not positive, or
    /// more than two share a face.
    pub fn of<'a>(
        points: &[[f64; 3]],
        cells: impl Iterator<Item = (&'a [u32], u32)>,
    ) -> Result<Self, String> {
        let mut census = Self::default();
        let mut faces = HashMap::<Vec<u32>, (f64, Vec<u32>)>::new();
        for (nodes, region) in cells {
            let at = |corner: usize| {
                Point::from(points[nodes[corner] as usize]) - Point::from(points[nodes[0] as usize])
            };
            let mut volume = if nodes.len() == 3 { at(1).cross(&at(2)).norm() / 2.0 } else { 0.0 };
            for side in SIDES[nodes.len() - 3] {
                let first = at(side[0]);
                let fan = side[1..]
                    .windows(2)
                    .map(|pair| (at(pair[0]) - first).cross(&(at(pair[1]) - first)));
                let area = fan.sum::<Vector>() / 2.0;
                volume += first.dot(&area) / 3.0;
                let mut key: Vec<_> = side.iter().map(|&corner| nodes[corner]).collect();
                key.sort_unstable();
                let size = if side.len() == 2 { (at(side[1]) - first).norm() } else { area.norm() };
                let (_, regions) = faces.entry(key).or_insert((size, Vec::new()));
                regions.push(region);
            }
            if volume <= 0.0 {
                return Err(format!(
                    "the cell at {:?} is flat or inverted",
                    points[nodes[0] as usize]
                ));
            }
            *census.volumes.entry(region).or_default() += volume;
        }
        for (face, (area, regions)) in faces {
            let pair = match regions[..] {
                [a, b] if a == b => continue,
                [a, b] => [a.min(b), a.max(b)],
                [only] => [0, only],
                _ => {
                    return Err(format!(
                        "three cells share a face at {:?}",
                        points[face[0] as usize]
                    ));
                }
            };
            *census.contacts.entry(pair).or_default() += area;
        }
        Ok(census)
    }

    /// The census of a mesh from the library.
    pub fn of_mesh(mesh: &Mesh) -> Result<Self, String> {
        Self::of(&mesh.points().collect::<Vec<_>>(), mesh.cells().zip(mesh.regions()))
    }

    /// The area of the faces that have one cell, which cracks add to.
    pub fn skin(&self) -> f64 {
        self.contacts.iter().filter(|(pair, _)| pair[0] == 0).map(|(_, area)| area).sum()
    }
}
