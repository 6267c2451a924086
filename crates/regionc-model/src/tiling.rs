//! The tiles of a lattice, which fill all space.

use nalgebra::Matrix3;
use regionc_math::{Bounds, Placement, Point, Vector};

use crate::Placed;

/// A tile's place along each of three steps.
pub type TileIndex = [i32; 3];

/// Parallelepipeds or hexagonal prisms, which may be endless in some directions.
#[derive(Clone, Debug, PartialEq)]
pub struct Tiling {
    /// The middle of the tile whose index is all 0.
    centre: Point,
    /// That tile is where `|side · (p - centre)| ≤ 1` for each of these.
    sides: Vec<Vector>,
    /// Whether the first three sides are those of a hexagon.
    pub is_hexagonal: bool,
    /// The steps from tile to tile, and then the directions in which a tile is endless.
    basis: [Vector; 3],
    /// How many vectors of `basis` are steps.
    steps: usize,
    /// The dual basis: a vector's scalar products with these are its coordinates in `basis`.
    duals: [Vector; 3],
    /// How far a tile reaches along the axes, apart from the endless directions.
    reach: Vector,
}

/// The dual basis of one to three vectors, after unit vectors at right angles to them have made
/// them up to three. Returns `None` if they are nearly dependent.
fn duals(given: &[Vector]) -> Option<[Vector; 3]> {
    let all = match *given {
        [a] => {
            let [b, c, _] = Placement::along(Point::origin(), a).axes;
            [a, b, c]
        }
        [a, b] => [a, b, a.cross(&b).normalize()],
        [a, b, c] => [a, b, c],
        _ => return None,
    };
    let is_solid =
        Matrix3::from_columns(&all.map(|vector| vector.normalize())).determinant().abs() > 1e-6;
    let inverse = Matrix3::from_columns(&all).try_inverse().filter(|_| is_solid)?;
    Some([0, 1, 2].map(|row| inverse.row(row).transpose()))
}

impl Tiling {
    /// The tile between pairs of parallel planes. The index rises across the first of each pair. The
    /// third pair of a hexagonal tile has no index. `None` if they bound no such tile.
    pub fn between(pairs: &[[(Point, Vector); 2]], is_hexagonal: bool) -> Option<Self> {
        let slab = |&[(high, normal), (low, other)]: &[(Point, Vector); 2]| {
            let width = normal.dot(&(high - low));
            (normal.cross(&other).norm() < 1e-5)
                .then(|| (normal * (2.0 / width), high + (low - high) / 2.0))
        };
        let (sides, middles): (Vec<_>, Vec<_>) =
            pairs.iter().map(slab).collect::<Option<Vec<_>>>()?.into_iter().unzip();
        let indexed: Vec<_> = (0..sides.len()).filter(|&k| !is_hexagonal || k != 2).collect();
        let directions = duals(&indexed.iter().map(|&k| sides[k]).collect::<Vec<_>>())?;
        let parts = indexed
            .iter()
            .zip(directions)
            .map(|(&k, dual)| dual * sides[k].dot(&middles[k].coords));
        let centre = Point::from(parts.sum::<Vector>());
        let is_centred = sides
            .iter()
            .zip(&middles)
            .all(|(side, middle)| side.dot(&(middle - centre)).abs() < 1e-3);
        Self::new(centre, sides, is_hexagonal).filter(|_| is_centred)
    }

    /// The tile where `|side · (p - centre)| ≤ 1` for each of the `sides`, in the same order.
    pub fn new(centre: Point, mut sides: Vec<Vector>, is_hexagonal: bool) -> Option<Self> {
        let mut indexed = sides.clone();
        let third = if is_hexagonal { Some(*sides.get(2)?) } else { None };
        indexed.drain(third.map_or(0..0, |_| 2..3));
        let mut basis = duals(&indexed)?.map(|dual| dual * 2.0);
        let steps = indexed.len();
        let mut corners = vec![(basis[0].abs() + basis[1].abs() * f64::from(steps > 1)) / 2.0];
        if let Some(third) = third {
            // The third pair cuts two corners off the parallelogram between the others.
            let [a, b] = [basis[0] / 2.0, basis[1] / 2.0];
            let (p, q) = (third.dot(&a), third.dot(&b));
            let turn = (p * q).signum();
            let [p, q] = [p.abs(), q.abs()];
            let is_upright = third.normalize().dot(&basis[2].normalize()).abs() < 1e-5;
            (is_upright && p + q > 1.0 && (p - q).abs() < 1.0).then_some(())?;
            sides[2] = sides[0] * third.dot(&a) + sides[1] * third.dot(&b);
            // Three corners of the hexagon: one that is left whole, and the two that a cut makes.
            let whole = a - b * turn;
            let first = a + b * turn * (1.0 - p) / q;
            let second = b + a * turn * (1.0 - q) / p;
            (basis[0], basis[1]) = (first + whole, second - whole * turn);
            corners = vec![whole, first, second];
        }
        let across = corners.iter().fold(Vector::zeros(), |most, corner| most.sup(&corner.abs()));
        let reach = across + basis[2].abs() * f64::from(steps > 2) / 2.0;
        let tiling =
            Self { centre, sides, is_hexagonal, basis, steps, duals: duals(&basis)?, reach };
        centre.iter().chain(&reach).all(|length| length.abs() < 1e30).then_some(tiling)
    }

    /// The middle of the tile whose index is all 0.
    pub fn centre(&self) -> Point {
        self.centre
    }

    /// The vectors that [`new`](Self::new) takes, one for each pair of parallel walls.
    pub fn sides(&self) -> &[Vector] {
        &self.sides
    }

    /// Whether the tiles are hexagonal prisms.
    pub fn is_hexagonal(&self) -> bool {
        self.is_hexagonal
    }

    /// The vector from the tile whose index is all 0 to another.
    #[inline]
    pub fn shift(&self, [i, j, k]: TileIndex) -> Vector {
        self.basis[0] * f64::from(i) + self.basis[1] * f64::from(j) + self.basis[2] * f64::from(k)
    }

    /// How many of an index's numbers can differ from 0.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The tile that holds `point`.
    #[inline(always)]
    pub fn locate(&self, point: &Point) -> TileIndex {
        let relative = point - self.centre;
        let place = |k: usize| if k < self.steps { self.duals[k].dot(&relative) } else { 0.0 };
        let below = |x: f64| x.floor() as i32;
        let level = below(place(2) + 0.5);
        if !self.is_hexagonal {
            return [below(place(0) + 0.5), below(place(1) + 0.5), level];
        }
        // Four hexagons cover the parallelogram between their middles.
        let [i, j] = [place(0), place(1)].map(|coordinate| below(coordinate).min(i32::MAX - 1));
        // The gauge of the point in a hexagon is under 1 within it, so the least gauge wins.
        let gauged = |tile: TileIndex| {
            let offset = relative - self.shift(tile);
            (self.sides[..3].iter().map(|side| side.dot(&offset).abs()).fold(0.0, f64::max), tile)
        };
        let others = [[i + 1, j, level], [i, j + 1, level], [i + 1, j + 1, level]].map(gauged);
        let (_, nearest) = others.into_iter().fold(
            gauged([i, j, level]),
            |best @ (least, _), next @ (gauge, _)| if gauge < least { next } else { best },
        );
        nearest
    }

    /// The least and the greatest coordinate of a box along a vector of the basis.
    fn span(&self, k: usize, bounds: &Bounds) -> [f64; 2] {
        [self.duals[k], -self.duals[k]]
            .map(|dual| self.duals[k].dot(&(bounds.hindmost(&dual) - self.centre)))
    }

    /// A box round a tile. Where that is endless, it reaches as far as `bounds` do.
    pub fn around(&self, tile: TileIndex, bounds: &Bounds) -> Bounds {
        let mut around = Bounds::at(self.centre + self.shift(tile)).grown(self.reach);
        for k in self.steps..3 {
            let [a, b] = self.span(k, bounds).map(|coordinate| self.basis[k] * coordinate);
            around = Bounds { min: around.min + a.inf(&b), max: around.max + a.sup(&b) };
        }
        around
    }

    /// A superset of the tiles that have a volume in `bounds`.
    pub fn near(&self, bounds: &Bounds) -> impl Iterator<Item = TileIndex> + Clone + use<> {
        let [is, js, ks] = [0, 1, 2].map(|k| {
            let margin = if self.is_hexagonal && k < 2 { 1.0 } else { 0.5 };
            let [low, high] = self.span(k, bounds);
            if k < self.steps {
                (low - margin).ceil() as i32..=(high + margin).floor() as i32
            } else {
                0..=0
            }
        });
        let rows = ks.flat_map(move |k| js.clone().map(move |j| (j, k)));
        rows.flat_map(move |(j, k)| is.clone().map(move |i| [i, j, k]))
    }

    /// The planes that a tile is inside of.
    pub fn walls(&self, tile: TileIndex) -> impl Iterator<Item = Placed> {
        let middle = self.centre + self.shift(tile);
        self.sides.iter().flat_map(move |&side| {
            let plane =
                |sign: f64| Placed::plane(middle + side * (sign / side.norm_squared()), side);
            [plane(1.0), Placed { is_inverted: true, ..plane(-1.0) }]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_point_lies_between_the_walls_of_its_tile_and_in_its_box() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut vector = || Vector::from_fn(|_, _| 2.0 * random.f64() - 1.0);
        for round in 0..400 {
            let mut sides = Vec::from_iter((0..3).map(|k| Vector::ith(k, 1.0) + vector() * 0.3));
            let is_hexagonal = round % 2 == 1;
            sides.truncate(1 + round % 3 + usize::from(is_hexagonal));
            if is_hexagonal {
                let weights = vector().map(|x| x.signum() * 0.8 + x * 0.3);
                sides.insert(2, sides[0] * weights.x + sides[1] * weights.y);
            }
            let tiling = Tiling::new(vector().into(), sides, is_hexagonal).unwrap();
            for point in [(); 20].map(|()| Point::from(vector() * 30.0)) {
                let tile = tiling.locate(&point);
                let place = Bounds::at(point);
                assert!(
                    tiling
                        .walls(tile)
                        .all(|wall| (wall.placement.inward(&point).z < 0.0) != wall.is_inverted)
                );
                assert!(tiling.around(tile, &place).padded(1e-9).contains(&point));
                assert!(tiling.near(&place).any(|near| near == tile));
            }
        }
    }
}
