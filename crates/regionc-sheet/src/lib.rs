//! Triangulated surfaces, open or closed.
//!
//! A point is inside a closed sheet if that winds round it. Its side of an open sheet is its side
//! of the nearest triangle; where an edge or a node is nearest, the angle-weighted pseudo-normal
//! there decides (Bærentzen and Aanæs, 2005). The *rim* of an open sheet is its boundary: the edges
//! that have one triangle.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod bodies;
mod box_sides;
mod columns;
mod cones;
mod cracks;
mod flats;
mod nearest;
mod point_side;
mod ray;
mod tangle;
mod terrain;
mod topology;
mod triangle;
mod winding;

use std::sync::{Arc, OnceLock};

use regionc_diagnostic::Result;
use regionc_math::{Bounds, BoxTree, Point, Sign, Vector};

use self::columns::Columns;
use self::cones::Cones;
pub use self::terrain::{Terrain, Wall};

/// A triangle of a [`Sheet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TriangleId(u32);

impl TriangleId {
    /// Its place among the sheet's triangles.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Its face, sides and corners.
    fn features(self) -> impl Iterator<Item = Feature> {
        let outline = (0..3).flat_map(move |k| [Feature::Edge(self, k), Feature::Node(self, k)]);
        [Feature::Face(self)].into_iter().chain(outline)
    }
}

/// The part of a sheet that is nearest to some point. Side `k` runs from corner `k` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// The inside of a triangle.
    Face(TriangleId),
    /// A side of a triangle.
    Edge(TriangleId, usize),
    /// A corner of a triangle.
    Node(TriangleId, usize),
}

impl Feature {
    /// The triangle that it is a part of.
    pub fn triangle(self) -> TriangleId {
        let (Self::Face(triangle) | Self::Edge(triangle, _) | Self::Node(triangle, _)) = self;
        triangle
    }
}

/// Triangles that are wound the same way. Only closed bodies may have more than two at an edge.
#[derive(Debug)]
pub struct Sheet {
    nodes: Vec<Point>,
    triangles: Vec<[u32; 3]>,
    /// The triangle across each side. The relation is mutual.
    neighbours: Vec<[Option<TriangleId>; 3]>,
    normals: Vec<Vector>,
    /// The unit pseudo-normal of each node: the sum of its triangles' normals, each weighted by its
    /// angle there. A node on the rim of a terrain may have the vertical instead.
    node_normals: Vec<Vector>,
    bounds: Bounds,
    tree: BoxTree,
    /// The edges that have one triangle.
    rim: Vec<[Point; 2]>,
    rim_tree: BoxTree,
    /// For a closed sheet, the side that it winds round.
    enclosed: Option<Sign>,
    bodies: Vec<Arc<Sheet>>,
    terrain: Option<Terrain>,
    /// A terrain's grid in plan, which is built when a point's side is first asked for.
    columns: OnceLock<Option<Columns>>,
    /// An open sheet's normal cones, which are built when a box's side first needs them.
    cones: OnceLock<Cones>,
    tangled: OnceLock<bool>,
}

impl Sheet {
    /// Joins nodes that coincide to within rounding, takes out triangles that have no area, and
    /// checks the rest.
    pub fn new(nodes: &[Point], triangles: &[[u32; 3]]) -> Result<Self> {
        match Self::build(nodes, triangles) {
            Ok(sheet) => Ok(sheet.mended(sheet.bounds.resolution()).unwrap_or(sheet)),
            // With cracks, bodies that share an edge look like an open sheet that branches.
            Err(error) => {
                let (nodes, triangles) = topology::weld(nodes, triangles)?;
                let edges = triangles.iter().flat_map(topology::edges);
                let loose: Vec<_> = edges.map(|ends| ends.map(|end| nodes[end as usize])).collect();
                let distance = Bounds::around(nodes.iter().copied()).resolution();
                Self::build(&cracks::closed(&nodes, &loose, distance).ok_or(error)?, &triangles)
            }
        }
    }

    /// The sheet with its cracks up to `width` closed, if it has any and that leaves a valid sheet.
    pub fn mended(&self, width: f64) -> Option<Self> {
        let welded = cracks::closed(&self.nodes, &self.rim, width)
            .and_then(|nodes| Self::build(&nodes, &self.triangles).ok());
        let best = welded.as_ref().unwrap_or(self);
        let stitched = cracks::stitched(best, width)
            .and_then(|triangles| Self::build(&best.nodes, &triangles).ok());
        stitched.filter(|sheet| sheet.rim.len() < best.rim.len()).or(welded)
    }

    /// Like [`new`](Self::new), but closes no cracks.
    fn build(nodes: &[Point], triangles: &[[u32; 3]]) -> Result<Self> {
        let (nodes, triangles) = topology::weld(nodes, triangles)?;
        let (nodes, triangles) = flats::remove(nodes, triangles)?;
        let corners = |triangle: &[u32; 3]| triangle.map(|node| nodes[node as usize]);
        let (tree, neighbours) = rayon::join(
            || BoxTree::new(triangles.iter().map(|triangle| Bounds::around(corners(triangle)))),
            || topology::neighbours(&nodes, &triangles),
        );
        let neighbours = neighbours?;

        let mut normals = Vec::with_capacity(triangles.len());
        let mut node_normals = vec![Vector::zeros(); nodes.len()];
        let mut rim = Vec::new();
        for (triangle, across) in triangles.iter().zip(&neighbours) {
            let points = corners(triangle);
            let sides = triangle::sides(&points);
            let area = triangle::doubled_area(&sides);
            let normal = area.normalize();
            normals.push(normal);
            for k in 0..3 {
                let angle = libm::atan2(area.norm(), -sides[k].dot(&sides[(k + 2) % 3]));
                node_normals[triangle[k] as usize] += normal * angle;
                if across[k].is_none() {
                    rim.push([points[k], points[(k + 1) % 3]]);
                }
            }
        }
        for normal in &mut node_normals {
            *normal = normal.try_normalize(0.0).unwrap_or_default();
        }
        let mut sheet = Self {
            bounds: Bounds::around(nodes.iter().copied()),
            rim_tree: BoxTree::new(rim.iter().map(|&edge| Bounds::around(edge))),
            enclosed: None,
            bodies: Vec::new(),
            terrain: None,
            columns: OnceLock::new(),
            cones: OnceLock::new(),
            tangled: OnceLock::new(),
            nodes,
            triangles,
            neighbours,
            normals,
            node_normals,
            tree,
            rim,
        };
        if sheet.rim.is_empty() {
            let (enclosed, bodies) = bodies::divide(&sheet)?;
            (sheet.enclosed, sheet.bodies) = (Some(enclosed), bodies);
        } else {
            sheet.recognise_terrain();
        }
        debug_assert_eq!(sheet.rim.len(), sheet.rim_sides().count());
        debug_assert!(sheet.enclosed.is_some() == sheet.rim.is_empty(), "closed means no rim");
        Ok(sheet)
    }

    /// Whether this sheet has just the given triangles, so that [`new`](Self::new) would make it.
    pub fn is_made_of(&self, nodes: &[Point], triangles: &[[u32; 3]]) -> bool {
        let given = triangles.iter().map(|triangle| triangle.map(|node| nodes[node as usize]));
        let kept = self.triangle_ids().map(|triangle| self.corners(triangle));
        triangles.as_flattened().iter().all(|&node| (node as usize) < nodes.len())
            && given.filter(|corners| !topology::has_collapsed(corners)).eq(kept)
    }

    /// The nodes. No two are at the same place.
    pub fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    /// The nodes of each triangle, anticlockwise seen from above.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The box round the sheet.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The edges that have only one triangle.
    pub fn rim(&self) -> &[[Point; 2]] {
        &self.rim
    }

    /// The triangle and the side of each edge of the rim, in the same order.
    pub fn rim_sides(&self) -> impl Iterator<Item = (TriangleId, usize)> {
        let sides = self.triangle_ids().flat_map(|triangle| [0, 1, 2].map(|side| (triangle, side)));
        sides.filter(|&(triangle, side)| self.neighbour(triangle, side).is_none())
    }

    /// Every triangle, in order.
    pub fn triangle_ids(&self) -> impl Iterator<Item = TriangleId> + use<> {
        (0..self.triangles.len() as u32).map(TriangleId)
    }

    /// The side that a closed sheet winds round: below, unless it faces in.
    pub fn enclosed_side(&self) -> Option<Sign> {
        self.enclosed
    }

    /// The bodies whose union a closed sheet encloses. There are none if it is just one.
    pub fn bodies(&self) -> &[Arc<Self>] {
        &self.bodies
    }

    /// The sheet as a height above a coordinate plane, if it is one.
    #[inline]
    pub fn terrain(&self) -> Option<&Terrain> {
        self.terrain.as_ref()
    }

    /// The corners of a triangle.
    #[inline]
    pub fn corners(&self, triangle: TriangleId) -> [Point; 3] {
        let [a, b, c] = self.triangles[triangle.index()];
        [self.nodes[a as usize], self.nodes[b as usize], self.nodes[c as usize]]
    }

    /// The unit normal of a triangle.
    #[inline]
    pub fn normal(&self, triangle: TriangleId) -> Vector {
        self.normals[triangle.index()]
    }

    /// The triangle across a side, unless that is on the rim.
    #[inline]
    pub fn neighbour(&self, triangle: TriangleId, side: usize) -> Option<TriangleId> {
        self.neighbours[triangle.index()][side]
    }

    /// The triangles whose boxes meet `bounds`, a superset of those that meet it themselves.
    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = TriangleId> {
        self.tree.meeting(bounds).map(|index| TriangleId(index as u32))
    }

    /// The triangles whose boxes pass `test`, which must also pass any box round one that does.
    pub fn passing(&self, test: impl Fn(&Bounds) -> bool) -> impl Iterator<Item = TriangleId> {
        self.tree.passing(test).map(|index| TriangleId(index as u32))
    }

    /// The triangles at a corner of `triangle`, each with the corner that it has there.
    pub fn fan(
        &self,
        triangle: TriangleId,
        corner: usize,
    ) -> impl Iterator<Item = (TriangleId, usize)> {
        let node = self.triangles[triangle.index()][corner];
        self.near(Bounds::at(self.nodes[node as usize])).filter_map(move |other| {
            Some((other, self.triangles[other.index()].iter().position(|&n| n == node)?))
        })
    }

    /// A point of a feature, and the unit pseudo-normal there.
    pub fn pseudo_plane(&self, feature: Feature) -> (Point, Vector) {
        let (triangle, corner, sum) = match feature {
            Feature::Face(triangle) => return (self.corners(triangle)[0], self.normal(triangle)),
            Feature::Edge(triangle, side) => {
                let other = self.neighbour(triangle, side).unwrap_or(triangle);
                (triangle, side, self.normal(triangle) + self.normal(other))
            }
            Feature::Node(triangle, corner) => {
                let node = self.triangles[triangle.index()][corner];
                (triangle, corner, self.node_normals[node as usize])
            }
        };
        (self.corners(triangle)[corner], sum.try_normalize(0.0).unwrap_or(self.normal(triangle)))
    }
}

impl PartialEq for Sheet {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.triangles == other.triangles
    }
}

#[cfg(test)]
mod tests;
