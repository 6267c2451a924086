//! Random surfaces of every kind, in or near the unit cube.

use fastrand::Rng;
use nalgebra::Rotation3;
use regionc_csg::{Degrees, Point, Vector};

/// Where the unit cube is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// As it is.
    Unit,
    /// A kilometre wide, in map coordinates.
    Map,
    /// A micrometre wide.
    Micro,
    /// At an odd angle.
    Turned,
}

impl Placement {
    /// Every placement.
    pub const ALL: [Self; 4] = [Self::Unit, Self::Map, Self::Micro, Self::Turned];

    /// The length of the cube's side.
    pub fn scale(self) -> f64 {
        [1.0, 1000.0, 1e-6, 1.0][self as usize]
    }

    /// Where a point of the unit cube goes.
    pub fn apply(self, point: Point) -> Point {
        match self {
            Self::Map => point * self.scale() + Vector::new(552_250.0, 4_121_975.0, 1275.0),
            Self::Turned => Rotation3::new(Vector::new(0.4, -0.7, 0.3)) * point,
            _ => point * self.scale(),
        }
    }
}

/// A surface's kind, and its parameters before placement.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    kind: &'static str,
    points: Vec<Point>,
    lengths: Vec<f64>,
    /// For a sheet, counted from 1.
    triangles: Vec<[usize; 3]>,
}

/// Draws numbers either freely or from a coarse lattice, on which things coincide and touch.
pub(crate) struct Dice {
    pub random: Rng,
    pub on_lattice: bool,
}

impl Dice {
    pub(crate) fn between(&mut self, least: f64, most: f64) -> f64 {
        let value = least + (most - least) * self.random.f64();
        if self.on_lattice { ((value * 8.0).round() / 8.0).max(least) } else { value }
    }

    pub(crate) fn point(&mut self) -> Point {
        Point::from([0; 3].map(|_| self.between(0.125, 0.875)))
    }

    /// Three directions at right angles.
    fn frame(&mut self) -> [Vector; 3] {
        let first = self.random.usize(..3);
        let turn = Vector::from(
            [0; 3].map(|_| if self.on_lattice { 0.0 } else { 6.0 * self.random.f64() }),
        );
        [0, 1, 2].map(|k| Rotation3::new(turn) * Vector::ith((first + k) % 3, 1.0))
    }

    pub(crate) fn surface(&mut self) -> Surface {
        let (centre, [u, v, w]) = (self.point(), self.frame());
        let [a, b, c] = [0; 3].map(|_| self.between(0.125, 0.45));
        match self.random.u8(..11) {
            0..=2 => Surface::plane(centre, u, v),
            3 => Surface::parallel(
                centre - u * a - v * b - w * c,
                [u * 2.0 * a, v * 2.0 * b, w * 2.0 * c],
            ),
            4 | 5 => Surface::sphere(centre, a),
            6 => {
                Surface::new("cylinder", vec![centre - u * 2.0 * b, centre + u * 2.0 * c], vec![a])
            }
            7 => Surface::new("cone", vec![centre, centre + u * 2.0 * c], vec![a]),
            8 => Surface::new("ellipse", vec![centre, centre + u, centre + v], vec![a, b, c]),
            9 => Surface::new(
                "tabular",
                vec![centre - u * 0.375, centre],
                vec![0.0, 0.0, a, 0.25, b, 0.5, c / 2.0, 0.75],
            ),
            _ if self.random.u8(..3) == 0 => Surface::octahedron(centre, [u * a, v * b, w * c]),
            _ => Surface::terrain(&[0; 25].map(|_| centre.z + self.between(-0.125, 0.125))),
        }
    }
}

impl Surface {
    fn new(kind: &'static str, points: Vec<Point>, lengths: Vec<f64>) -> Self {
        Self { kind, points, lengths, triangles: Vec::new() }
    }

    pub(crate) fn plane(through: Point, u: Vector, v: Vector) -> Self {
        Self::new("plane", vec![through, through + u, through + v], Vec::new())
    }

    pub(crate) fn sphere(centre: Point, radius: f64) -> Self {
        Self::new("sphere", vec![centre], vec![radius])
    }

    pub(crate) fn parallel(corner: Point, sides: [Vector; 3]) -> Self {
        Self::new(
            "parallel",
            [corner].into_iter().chain(sides.map(|side| corner + side)).collect(),
            Vec::new(),
        )
    }

    /// Upright, and through `axis`.
    pub(crate) fn radial_plane(axis: Point, angle: f64) -> Self {
        Self::plane(axis, Vector::z(), Degrees(angle).cylindrical(1.0, 0.0).coords)
    }

    /// Heights on a 5 by 5 grid that overhangs the cube.
    pub(crate) fn terrain(heights: &[f64; 25]) -> Self {
        let node = |k: usize| {
            Point::new((k % 5) as f64 * 0.5 - 0.5, (k / 5) as f64 * 0.5 - 0.5, heights[k])
        };
        let triangles = (1..20)
            .filter(|k| k % 5 != 0)
            .flat_map(|k| [[k, k + 1, k + 6], [k, k + 6, k + 5]])
            .collect();
        Self { triangles, ..Self::new("sheet", (0..25).map(node).collect(), Vec::new()) }
    }

    fn octahedron(centre: Point, axes: [Vector; 3]) -> Self {
        let face = |octant: usize| {
            let [a, b, c] = [0, 1, 2].map(|axis| 1 + axis + 3 * (octant >> axis & 1));
            if octant.count_ones().is_multiple_of(2) { [a, b, c] } else { [a, c, b] }
        };
        let points =
            [1.0, -1.0].into_iter().flat_map(|way| axes.map(|axis| centre + axis * way)).collect();
        Self { triangles: (0..8).map(face).collect(), ..Self::new("sheet", points, Vec::new()) }
    }

    pub(crate) fn shifted(&self, step: Vector) -> Self {
        Self { points: self.points.iter().map(|point| point + step).collect(), ..self.clone() }
    }

    /// The statement that defines it. A sheet's file is written into `folder`.
    pub(crate) fn statement(
        &self,
        name: &str,
        boundary: &str,
        placement: Placement,
        folder: &std::path::Path,
    ) -> String {
        let points = self
            .points
            .iter()
            .map(|&point| placement.apply(point))
            .map(|p| format!("{:?} {:?} {:?}", p.x, p.y, p.z));
        let lengths = self.lengths.iter().map(|length| format!("{:?}", length * placement.scale()));
        let fields: Vec<_> = match self.kind {
            "sheet" => {
                let faces = self.triangles.iter().map(|[a, b, c]| format!("f {a} {b} {c}\n"));
                let text: String =
                    points.map(|point| format!("v {point}\n")).chain(faces).collect();
                std::fs::write(folder.join(format!("{name}.obj")), text)
                    .expect("the folder can be written to");
                vec![format!("{name}.obj")]
            }
            "tabular" => points.chain(["rz".into()]).chain(lengths).chain(["end".into()]).collect(),
            _ => points.chain(lengths).collect(),
        };
        format!(
            "surface / {name} / {boundary} / {} / &\n  {}\n",
            self.kind,
            fields.join(" / &\n  ")
        )
    }
}
