//! Draws surfaces of every kind, and writes them as a deck gives them.

use std::path::Path;

use super::{Dice, Placement, Point, Vector};

/// A surface's kind and its numbers.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub kind: Kind,
    pub points: Vec<Point>,
    pub lengths: Vec<f64>,
    /// A sheet's triangles, as indices into `points`. Other kinds have none.
    pub triangles: Vec<[usize; 3]>,
}

/// Apart from the sheets, a kind's name in lower case is its keyword in a deck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plane,
    Parallel,
    Sphere,
    Cylinder,
    Cone,
    Ellipse,
    Tabular,
    OpenSheet,
    ClosedSheet,
}

impl Shape {
    pub(super) fn new(kind: Kind, points: Vec<Point>, lengths: Vec<f64>) -> Self {
        Self { kind, points, lengths, triangles: Vec::new() }
    }

    /// A surface of any kind, in or near the unit cube.
    pub(super) fn random(dice: &mut Dice) -> Self {
        let centre = dice.point();
        let [u, v, w] = dice.frame();
        let [a, b, c] = [0; 3].map(|_| dice.between(0.125, 0.45));
        match dice.random.u8(..11) {
            0..=2 => Self::plane(centre, u, v),
            3 => Self::parallel(
                centre - u * a - v * b - w * c,
                [u * 2.0 * a, v * 2.0 * b, w * 2.0 * c],
            ),
            4 | 5 => Self::sphere(centre, a),
            6 => Self::cylinder([centre - u * 2.0 * b, centre + u * 2.0 * c], a),
            7 => Self::new(Kind::Cone, vec![centre, centre + u * 2.0 * c], vec![a]),
            8 => Self::new(Kind::Ellipse, vec![centre, centre + u, centre + v], vec![a, b, c]),
            9 => {
                let profile = vec![0.0, 0.0, a, 0.25, b, 0.5, c / 2.0, 0.75];
                Self::new(Kind::Tabular, vec![centre - u * 0.375, centre], profile)
            }
            _ if dice.one_in(3) => Self::octahedron(centre, [u * a, v * b, w * c]),
            _ => Self::terrain(&[0; 25].map(|_| centre.z + dice.between(-0.125, 0.125)), 0.5),
        }
    }

    pub(super) fn plane(through: Point, u: Vector, v: Vector) -> Self {
        Self::new(Kind::Plane, vec![through, through + u, through + v], Vec::new())
    }

    /// The plane through a point whose normal is the given unit vector.
    pub(super) fn facing(through: Point, normal: Vector) -> Self {
        let u = normal.cross(&Vector::ith(normal.iamin(), 1.0)).normalize();
        Self::plane(through, u, normal.cross(&u))
    }

    pub(super) fn sphere(centre: Point, radius: f64) -> Self {
        Self::new(Kind::Sphere, vec![centre], vec![radius])
    }

    pub(super) fn cylinder(ends: [Point; 2], radius: f64) -> Self {
        Self::new(Kind::Cylinder, ends.into(), vec![radius])
    }

    pub(super) fn parallel(corner: Point, sides: [Vector; 3]) -> Self {
        let points = [corner].into_iter().chain(sides.map(|side| corner + side));
        Self::new(Kind::Parallel, points.collect(), Vec::new())
    }

    /// A box along the axes.
    pub(super) fn block(min: Point, max: Point) -> Self {
        Self::parallel(min, [0, 1, 2].map(|axis| Vector::ith(axis, max[axis] - min[axis])))
    }

    pub(super) fn cube() -> Self {
        Self::block(Point::origin(), Point::new(1.0, 1.0, 1.0))
    }

    /// An open sheet whose nodes stand in rows of `width`.
    pub(super) fn grid(points: Vec<Point>, width: usize) -> Self {
        let squares = (0..points.len() - width).filter(|k| k % width != width - 1);
        let triangles =
            squares.flat_map(|k| [[k, k + 1, k + width + 1], [k, k + width + 1, k + width]]);
        Self { triangles: triangles.collect(), ..Self::new(Kind::OpenSheet, points, Vec::new()) }
    }

    /// An open sheet with these heights, on a square grid that reaches `overhang` beyond the cube.
    pub(super) fn terrain(heights: &[f64], overhang: f64) -> Self {
        let width = heights.len().isqrt();
        let place =
            |step: usize| (1.0 + 2.0 * overhang) * step as f64 / (width - 1) as f64 - overhang;
        let node =
            |(k, &height): (usize, &f64)| Point::new(place(k % width), place(k / width), height);
        Self::grid(heights.iter().enumerate().map(node).collect(), width)
    }

    pub(super) fn octahedron(centre: Point, axes: [Vector; 3]) -> Self {
        let face = |octant: usize| {
            let [a, b, c] = [0, 1, 2].map(|axis| axis + 3 * (octant >> axis & 1));
            if octant.count_ones().is_multiple_of(2) { [a, b, c] } else { [a, c, b] }
        };
        let points = [1.0, -1.0].into_iter().flat_map(|way| axes.map(|axis| centre + axis * way));
        let shape = Self::new(Kind::ClosedSheet, points.collect(), Vec::new());
        Self { triangles: (0..8).map(face).collect(), ..shape }
    }

    /// A box along the axes, as a closed sheet whose faces are split either way.
    pub(super) fn brick([min, max]: [Point; 2], dice: &mut Dice) -> Self {
        let corner = |k: usize| Point::from([0, 1, 2].map(|axis| [min, max][k >> axis & 1][axis]));
        let faces =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let halves = |[a, b, c, d]: [usize; 4]| {
            if dice.random.bool() { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] }
        };
        let shape = Self::new(Kind::ClosedSheet, (0..8).map(corner).collect(), Vec::new());
        Self { triangles: faces.into_iter().flat_map(halves).collect(), ..shape }
    }

    /// One sheet with the triangles of both.
    pub(super) fn joined(mut self, other: Self) -> Self {
        let first = self.points.len();
        self.triangles
            .extend(other.triangles.iter().map(|triangle| triangle.map(|node| first + node)));
        self.points.extend(other.points);
        self
    }

    pub(super) fn inside_out(mut self) -> Self {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
        self
    }

    /// The sheet with nodes of its own for each triangle, each moved by up to `noise`.
    pub(super) fn cracked(&self, noise: f64, dice: &mut Dice) -> Self {
        let corners = self.triangles.iter().flatten().map(|&node| self.points[node]);
        let points = corners.map(|corner| corner + dice.direction() * noise).collect();
        let triangles = (0..self.triangles.len()).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect();
        Self { points, triangles, ..self.clone() }
    }

    pub(super) fn mapped(&self, change: impl FnMut(Point) -> Point) -> Self {
        Self { points: self.points.iter().copied().map(change).collect(), ..self.clone() }
    }

    pub(super) fn placed(&self, placement: Placement) -> Self {
        let lengths = self.lengths.iter().map(|length| length * placement.scale()).collect();
        Self { lengths, ..self.mapped(|point| placement.apply(point)) }
    }

    /// The same surface, given in another way if there is one.
    pub(super) fn restated(&self) -> Self {
        let mut twin = self.clone();
        match self.kind {
            Kind::Plane => twin.points.rotate_left(1),
            Kind::Parallel => twin.points.swap(1, 3),
            Kind::Cylinder => twin.points.swap(0, 1),
            _ => {}
        }
        twin
    }

    /// The fields of its statement, from its kind on. A sheet's file is written into `folder`.
    pub(super) fn fields(&self, name: &str, folder: &Path) -> Vec<String> {
        let points = self.points.iter().map(|p| format!("{:?} {:?} {:?}", p.x, p.y, p.z));
        let lengths = self.lengths.iter().map(|length| format!("{length:?}"));
        let kind = [format!("{:?}", self.kind).to_lowercase()].into_iter();
        match self.kind {
            Kind::OpenSheet | Kind::ClosedSheet => {
                let face = |[a, b, c]: &[usize; 3]| format!("f {} {} {}\n", a + 1, b + 1, c + 1);
                let nodes = points.map(|point| format!("v {point}\n"));
                let text: String = nodes.chain(self.triangles.iter().map(face)).collect();
                std::fs::write(folder.join(format!("{name}.obj")), text)
                    .expect("the folder can be written to");
                vec!["sheet".into(), format!("{name}.obj")]
            }
            Kind::Tabular => kind
                .chain(points)
                .chain(["rz".into()])
                .chain(lengths)
                .chain(["end".into()])
                .collect(),
            _ => kind.chain(points).chain(lengths).collect(),
        }
    }
}
