//! Control volumes of any shape, as two-point fluxes need them: a centre each, and faces between.

use regionc_csg::{Bounds, Point, Vector};
use rustc_hash::FxHashMap;

use crate::{Link, NodeIndex, Voronoi};

/// Corners are one if they round to the same place, in steps of this part of the mesh's size. It is no
/// round number, so that those of a lattice do not lie halfway.
const WELD: f64 = 1.37e-9;

/// A face of one cell, or between two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    /// The cell that it faces out of.
    pub cell: NodeIndex,
    /// The one beyond.
    pub other: Option<NodeIndex>,
    /// Where the line from the cell's centre, to the other's or to the outside, meets it.
    pub place: Point,
    /// As seen along that line.
    pub area: f64,
    /// The numbers of the surface and of the box's face that it lies on, or 0.
    pub tags: [i32; 2],
    ring_end: u32,
}

/// The cells round a mesh's nodes, one each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polyhedra {
    /// By cell.
    pub volumes: Vec<f64>,
    /// Each once.
    pub faces: Vec<Face>,
    /// Those of the faces.
    pub corners: Vec<Point>,
    /// The least cosine between a face's normal and its line.
    pub least_cosine: f64,
    rings: Vec<u32>,
}

impl Polyhedra {
    /// The corners of a face, anticlockwise as seen from beyond.
    pub fn ring(&self, face: usize) -> &[u32] {
        let start = face.checked_sub(1).map_or(0, |last| self.faces[last].ring_end);
        &self.rings[start as usize..self.faces[face].ring_end as usize]
    }

    /// The same volumes and inner faces, by cell.
    pub fn links(&self, centres: &[Point]) -> Voronoi {
        let mut links = vec![Vec::new(); centres.len()];
        for &Face { cell, other, area, .. } in &self.faces {
            let Some(other) = other else { continue };
            let length = (centres[cell as usize] - centres[other as usize]).norm();
            links[cell as usize].push(Link { node: other, area, length });
            links[other as usize].push(Link { node: cell, area, length });
        }
        links.iter_mut().for_each(|own| own.sort_unstable_by_key(|link| link.node));
        Voronoi { links, volumes: self.volumes.clone() }
    }
}

/// Makes [`Polyhedra`] face by face.
pub struct PolyhedraBuilder<'a> {
    centres: &'a [Point],
    made: Polyhedra,
    known: FxHashMap<[i32; 3], u32>,
    origin: Point,
    step: f64,
}

impl<'a> PolyhedraBuilder<'a> {
    /// For cells with these centres, within `bounds`.
    pub fn new(centres: &'a [Point], bounds: &Bounds) -> Self {
        // A cell of a body-centred lattice accounts for 7 faces, 6 corners and 36 places in rings.
        let count = centres.len();
        let made = Polyhedra {
            volumes: vec![0.0; count],
            faces: Vec::with_capacity(8 * count),
            corners: Vec::with_capacity(7 * count),
            least_cosine: 1.0,
            rings: Vec::with_capacity(40 * count),
        };
        let known = FxHashMap::with_capacity_and_hasher(6 * count, Default::default());
        let step = WELD * bounds.size().max();
        Self { centres, made, known, origin: bounds.centre(), step }
    }

    /// Adds a face, unless it has no area, and gives it to be tagged.
    pub fn add(
        &mut self,
        cell: NodeIndex,
        other: Option<NodeIndex>,
        ring: &[Point],
        place: Point,
    ) -> Option<&mut Face> {
        let first = *ring.first()?;
        let middle =
            first + ring.iter().map(|corner| corner - first).sum::<Vector>() / ring.len() as f64;
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let normal: Vector =
            edges.map(|(from, to)| (from - middle).cross(&(to - middle)) / 2.0).sum();
        let way = (place - self.centres[cell as usize]).normalize();
        let (area, start) = (normal.dot(&way), self.made.rings.len());
        for corner in ring {
            let key = ((corner - self.origin) / self.step).map(|x| (x + 0.5).floor() as i32);
            let index = *self.known.entry(key.into()).or_insert_with(|| {
                self.made.corners.push(*corner);
                self.made.corners.len() as u32 - 1
            });
            if !self.made.rings[start..].contains(&index) {
                self.made.rings.push(index);
            }
        }
        for (own, sign) in [(Some(cell), 1.0), (other, -1.0)] {
            let Some(own) = own.map(|own| own as usize) else { continue };
            self.made.volumes[own] += sign * normal.dot(&(middle - self.centres[own])) / 3.0;
        }
        if self.made.rings.len() < start + 3 || area <= self.step * self.step {
            self.made.rings.truncate(start);
            return None;
        }
        if area.sqrt() > 1e4 * self.step {
            self.made.least_cosine = self.made.least_cosine.min(area / normal.norm());
        }
        let ring_end = self.made.rings.len() as u32;
        self.made.faces.push(Face { cell, other, place, area, tags: [0; 2], ring_end });
        self.made.faces.last_mut()
    }

    /// All that has been added.
    pub fn finish(self) -> Polyhedra {
        self.made
    }
}
