//! Stores polyhedral control volumes as a two-point flux approximation needs them: each has a
//! centre and a volume, and each face has an area and the cells on its two sides.

use regionc_math::{Bounds, Point, Vector};
use rustc_hash::FxHashMap;

use crate::{Link, NodeIndex, Voronoi};

/// Corners are welded if they snap to the same point of a grid whose step is this fraction of the
/// mesh's size. It is no round number, so that the corners of a lattice do not lie halfway.
const WELD: f64 = 1.37e-9;
/// A whole number of steps greater than any corner's distance from the middle, plus a half.
const SHIFT: f64 = 1e9 + 0.5;

/// A face of one cell, or between two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    /// The cell that it faces out of.
    pub cell: NodeIndex,
    /// The cell beyond it, or `None` on the outside.
    pub other: Option<NodeIndex>,
    /// Where the line from the cell's centre, to the other's or to the outside, meets it.
    pub place: Point,
    /// Its area, projected along that line.
    pub area: f64,
    /// The numbers of the surface and of the box's face that it lies on, or 0.
    pub tags: [i32; 2],
    ring_end: u32,
}

/// The cells round a mesh's nodes, one each.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyhedra {
    /// The volume of each cell.
    pub volumes: Vec<f64>,
    /// The faces. One between two cells is listed once.
    pub faces: Vec<Face>,
    /// The corners of the faces. One that several [`Patch`]es share comes once for each.
    corners: Vec<Point>,
    grid: Grid,
    /// The least cosine between a face's normal and its line.
    pub least_cosine: f64,
    rings: Vec<u32>,
}

impl Polyhedra {
    /// So many cells within `bounds`, which have no faces yet.
    pub fn new(count: usize, bounds: &Bounds) -> Self {
        // A cell of a body-centred lattice accounts for 7 faces, 6 corners and 36 places in rings.
        Self {
            volumes: vec![0.0; count],
            faces: Vec::with_capacity(8 * count),
            corners: Vec::with_capacity(10 * count),
            grid: Grid { origin: bounds.centre(), step: WELD * bounds.size().max() },
            least_cosine: 1.0,
            rings: Vec::with_capacity(40 * count),
        }
    }

    /// An empty patch, for some of the faces of the cells that have these `centres`.
    pub fn patch<'a>(&self, centres: &'a [Point]) -> Patch<'a> {
        let welder = Welder { grid: self.grid, ..Welder::default() };
        Patch { centres, welder, least_cosine: 1.0, ..Patch::default() }
    }

    /// Adds the faces of a patch, and what they give to the volumes.
    pub fn take(&mut self, patch: Patch) {
        let corners = self.corners.len() as u32;
        let places = self.rings.len() as u32;
        self.corners.extend(patch.welder.corners);
        self.rings.extend(patch.rings.iter().map(|corner| corners + corner));
        self.faces.extend(
            patch.faces.iter().map(|&face| Face { ring_end: places + face.ring_end, ..face }),
        );
        patch.pyramids.iter().for_each(|&(cell, volume)| self.volumes[cell as usize] += volume);
        self.least_cosine = self.least_cosine.min(patch.least_cosine);
    }

    /// The welded corners, and a function from a face's index to the indices of its corners, which
    /// run anticlockwise as seen from beyond it.
    pub fn outlines(&self) -> (Vec<Point>, impl Fn(usize) -> Vec<u32>) {
        let mut welder = Welder { grid: self.grid, ..Welder::default() };
        let numbers: Vec<_> = self.corners.iter().map(|corner| welder.number(corner)).collect();
        let ring = move |face: usize| {
            self.ring(face).iter().map(|&corner| numbers[corner as usize]).collect()
        };
        (welder.corners, ring)
    }

    /// The corners of a face, anticlockwise as seen from beyond it.
    pub fn corners_of(&self, face: usize) -> impl ExactSizeIterator<Item = Point> + Clone {
        self.ring(face).iter().map(|&corner| self.corners[corner as usize])
    }

    fn ring(&self, face: usize) -> &[u32] {
        let start = face.checked_sub(1).map_or(0, |last| self.faces[last].ring_end);
        &self.rings[start as usize..self.faces[face].ring_end as usize]
    }

    /// The volumes and the inner faces, listed by cell as the Voronoi measures of a mesh are.
    pub fn links(&self, centres: &[Point]) -> Voronoi {
        let mut links = vec![Vec::new(); centres.len()];
        for &Face { cell, other, area, .. } in &self.faces {
            let Some(other) = other else { continue };
            let length = (centres[cell as usize] - centres[other as usize]).norm();
            links[cell as usize].push(Link { node: other, area, length });
            links[other as usize].push(Link { node: cell, area, length });
        }
        links.iter_mut().for_each(|row| row.sort_unstable_by_key(|link| link.node));
        Voronoi { links, volumes: self.volumes.clone() }
    }
}

/// The grid that corners are snapped to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Grid {
    origin: Point,
    step: f64,
}

/// Gives one number to all corners that snap to the same point of a grid. Unlike `coincident`, it
/// searches no neighbouring buckets, so it takes corners one at a time at the cost of one look-up.
#[derive(Default)]
struct Welder {
    grid: Grid,
    known: FxHashMap<[i32; 3], u32>,
    corners: Vec<Point>,
}

impl Welder {
    #[inline]
    fn number(&mut self, corner: &Point) -> u32 {
        // The shift makes the cast round to the nearest step, on both sides of the origin.
        let key = ((corner - self.grid.origin) / self.grid.step).map(|x| (x + SHIFT) as i32);
        *self.known.entry(key.into()).or_insert_with(|| {
            self.corners.push(*corner);
            self.corners.len() as u32 - 1
        })
    }
}

/// Some of the faces of [`Polyhedra`], which one thread makes.
#[derive(Default)]
pub struct Patch<'a> {
    centres: &'a [Point],
    welder: Welder,
    faces: Vec<Face>,
    rings: Vec<u32>,
    /// What each face adds to the volumes of its cells.
    pyramids: Vec<(NodeIndex, f64)>,
    least_cosine: f64,
}

impl Patch<'_> {
    /// Adds the face with the corners `ring`, and returns it so that it can be tagged. A face with
    /// no area is left out.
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
        let area = normal.dot(&way);
        let start = self.rings.len();
        let step = self.welder.grid.step;
        for corner in ring {
            let index = self.welder.number(corner);
            if !self.rings[start..].contains(&index) {
                self.rings.push(index);
            }
        }
        for (owner, sign) in [(Some(cell), 1.0), (other, -1.0)] {
            let height = |owner: NodeIndex| normal.dot(&(middle - self.centres[owner as usize]));
            self.pyramids.extend(owner.map(|owner| (owner, sign * height(owner) / 3.0)));
        }
        if self.rings.len() < start + 3 || area <= step * step {
            self.rings.truncate(start);
            return None;
        }
        if area.sqrt() > 1e4 * step {
            self.least_cosine = self.least_cosine.min(area / normal.norm());
        }
        let ring_end = self.rings.len() as u32;
        self.faces.push(Face { cell, other, place, area, tags: [0; 2], ring_end });
        self.faces.last_mut()
    }
}
