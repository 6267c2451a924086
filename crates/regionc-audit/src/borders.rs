//! The facets of a mesh that part its zones, and the pieces that they enclose.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::Zone;
use regionc_math::{Bounds, Point, UnionFind, Vector};
use regionc_mesh::{Mesh, Side, Tally, neighbour_runs};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A zone's place among those that are audited.
pub(crate) type ZoneIndex = usize;

/// For cells with nodes, each side and the one across it. Polyhedra list their faces themselves.
pub(crate) struct Adjacency {
    pub runs: Vec<Vec<(Side, Option<Side>)>>,
}

impl Adjacency {
    pub(crate) fn of(mesh: &Mesh) -> Self {
        let has_sides = mesh.polyhedra.is_none();
        Self {
            runs: if has_sides {
                neighbour_runs(&mesh.cells, mesh.cells.nodes())
            } else {
                Vec::new()
            },
        }
    }
}

/// Where the corners of a facet are found.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outline {
    Side(Side),
    /// A face of a polyhedron, and whether it faces the other way.
    Face(usize, bool),
}

/// A cell that is in a zone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bank {
    pub cell: usize,
    pub zone: ZoneIndex,
}

/// A facet between two zones, or between a zone and none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    /// It faces from `inner` to `outer`.
    pub outline: Outline,
    pub inner: Bank,
    /// Its zone is the later one.
    pub outer: Option<Bank>,
}

impl Border {
    pub(crate) fn zones(&self) -> (ZoneIndex, Option<ZoneIndex>) {
        (self.inner.zone, self.outer.map(|outer| outer.zone))
    }

    /// Each cell, with 1 if the facet faces toward it, and otherwise -1.
    pub(crate) fn banks(&self) -> impl Iterator<Item = (Bank, f64)> + use<> {
        [(self.inner, -1.0)].into_iter().chain(self.outer.map(|outer| (outer, 1.0)))
    }
}

/// The shape of a facet. In a section it is an edge.
pub(crate) struct Polygon {
    pub corners: SmallVec<[Point; 8]>,
    pub centre: Point,
    /// Its normal, as long as its area.
    pub area: Vector,
}

impl Polygon {
    pub(crate) fn new(corners: impl ExactSizeIterator<Item = Point>) -> Self {
        let corners: SmallVec<[_; 8]> = corners.collect();
        let first = corners[0];
        let centre = first
            + corners.iter().map(|corner| corner - first).sum::<Vector>() / corners.len() as f64;
        let area = corners[1..]
            .windows(2)
            .map(|edge| (edge[0] - first).cross(&(edge[1] - first)) / 2.0)
            .sum();
        Self { corners, centre, area }
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        let count = self.corners.len();
        (0..count).map(move |k| [self.corners[k], self.corners[(k + 1) % count]])
    }

    pub(crate) fn longest_edge(&self) -> f64 {
        self.edges().map(|[from, to]| (to - from).norm_squared()).fold(0.0, f64::max).sqrt()
    }
}

/// The borders of a mesh, under one labelling.
pub(crate) struct Borders<'a> {
    pub mesh: &'a Mesh,
    pub list: Vec<Border>,
    /// The cells that faces join within a zone. The root of each set names a piece.
    pub pieces: UnionFind,
    /// The box round each border, and its area.
    pub boxes: Vec<Bounds>,
    areas: Vec<f64>,
    flat_axis: Option<usize>,
}

impl<'a> Borders<'a> {
    pub(crate) fn new(
        mesh: &'a Mesh,
        adjacency: &Adjacency,
        labels: &[i32],
        zones: &[Zone],
        flat_axis: Option<usize>,
    ) -> Self {
        let places: FxHashMap<_, _> =
            zones.iter().map(|zone| zone.label.cast_signed()).zip(0..).collect();
        let mut pieces = UnionFind::new(labels.len());
        let mut list = Vec::new();
        let mut add = |near: (usize, Outline), far: Option<(usize, Outline)>| {
            let (cell, _) = near;
            if let Some((other, _)) = far.filter(|&(other, _)| labels[other] == labels[cell]) {
                pieces.join(cell, other);
                return;
            }
            let bank = |(cell, outline): (usize, Outline)| {
                Some((Bank { cell, zone: *places.get(&labels[cell])? }, outline))
            };
            let ((inner, outline), outer) = match (bank(near), far.and_then(bank)) {
                (Some(a @ (first, _)), Some((second, _))) if first.zone < second.zone => {
                    (a, Some(second))
                }
                (other, Some(b)) => (b, other.map(|(bank, _)| bank)),
                (Some(a), None) => (a, None),
                (None, None) => return,
            };
            list.push(Border { outline, inner, outer });
        };
        let of_side = |side: Side| (side.cell(), Outline::Side(side));
        for run in &adjacency.runs {
            run.iter().for_each(|&(side, other)| add(of_side(side), other.map(of_side)));
        }
        for (index, face) in
            mesh.polyhedra.iter().flat_map(|polyhedra| &polyhedra.faces).enumerate()
        {
            let far = face.other.map(|other| (other as usize, Outline::Face(index, true)));
            add((face.cell as usize, Outline::Face(index, false)), far);
        }
        let mut borders =
            Self { mesh, list, pieces, boxes: Vec::new(), areas: Vec::new(), flat_axis };
        let measure = |border: &Border| {
            let Polygon { corners, area, .. } = borders.polygon(border);
            (Bounds::around(corners), area.norm())
        };
        (borders.boxes, borders.areas) = borders.list.par_iter().map(measure).unzip();
        borders
    }

    /// The shape of a border. Its normal points out of the inner cell.
    pub(crate) fn polygon(&self, border: &Border) -> Polygon {
        let Mesh { points, polyhedra, .. } = self.mesh;
        match border.outline {
            Outline::Side(side) => {
                let mut polygon =
                    Polygon::new(self.mesh.side_nodes(side).map(|node| points[node as usize]));
                if let Some(axis) = self.flat_axis {
                    let across =
                        (polygon.corners[1] - polygon.corners[0]).cross(&Vector::ith(axis, 1.0));
                    polygon.area = across
                        * across.dot(&(polygon.centre - self.mesh.centroid(side.cell()))).signum();
                }
                polygon
            }
            Outline::Face(face, is_reversed) => {
                let polyhedra = polyhedra.as_ref().expect("only polyhedra have faces");
                let polygon = Polygon::new(polyhedra.corners_of(face));
                Polygon { area: if is_reversed { -polygon.area } else { polygon.area }, ..polygon }
            }
        }
    }

    /// For each zone, the volume of its cells over the area of its borders: half the thickness of a
    /// layer. It is infinite for a zone that has no cells.
    pub(crate) fn thicknesses(&self, zones: &[Zone], tallies: &BTreeMap<i32, Tally>) -> Vec<f64> {
        let mut areas = vec![0.0; zones.len()];
        for (border, area) in self.list.iter().zip(&self.areas) {
            border.banks().for_each(|(bank, _)| areas[bank.zone] += area);
        }
        let thickness = |(zone, area): (&Zone, f64)| match tallies.get(&zone.label.cast_signed()) {
            Some(tally) if area > 0.0 => tally.size / area,
            _ => f64::INFINITY,
        };
        zones.iter().zip(areas).map(thickness).collect()
    }
}
