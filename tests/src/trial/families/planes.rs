//! Decks of planes through points of a small lattice, where much coincides. The truth is worked out
//! in whole numbers, from every face of the planes' arrangement.

use std::collections::BTreeSet;

use nalgebra::Vector3;

use super::halves;
use crate::trial::shape::{Kind, Shape};
use crate::trial::side::{Relation, Side};
use crate::trial::{Dice, Draft, Point, Truth};

/// The cube's side, in steps of the lattice.
const SIDE: i64 = 4;
/// The cube's faces come first among the planes.
const WALLS: usize = 6;

/// The points with `normal · p = offset`.
#[derive(Clone, Copy)]
struct Plane {
    normal: Vector3<i64>,
    offset: i64,
}

/// A face of the arrangement, as its sign vector: a bit for each plane that it is below, and for each
/// that it is above.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Face {
    below: u16,
    above: u16,
}

impl Face {
    /// Whether this face lies in the closure of the other.
    fn bounds(self, other: Self) -> bool {
        self.below & !other.below == 0 && self.above & !other.above == 0
    }

    fn is_in(self, &Side { relation, surface }: &Side) -> bool {
        // Every face is within the cube, which is surface 0.
        let bit = 1 << (WALLS + surface - 1);
        match relation {
            _ if surface == 0 => true,
            Relation::Lt => self.below & bit != 0,
            Relation::Le => self.above & bit == 0,
            Relation::Gt => self.above & bit != 0,
            Relation::Ge => self.below & bit == 0,
        }
    }
}

pub(super) fn draw(dice: &mut Dice) -> (Draft, Truth) {
    let mut draft = Draft::within(Shape::cube());
    draft.define([]);
    let wall =
        |k: usize| Plane { normal: Vector3::ith(k % 3, [-1, 1][k / 3]), offset: [0, SIDE][k / 3] };
    let mut planes: Vec<_> = (0..WALLS).map(wall).collect();
    let count = WALLS + dice.random.usize(2..=5);
    while planes.len() < count {
        let coarse = if dice.random.bool() { 2 } else { 1 };
        let [a, b, c] =
            [0; 3].map(|_| Vector3::from_fn(|_, _| coarse * dice.random.i64(0..=SIDE / coarse)));
        let normal = (b - a).cross(&(c - a));
        if normal == Vector3::zeros() {
            continue;
        }
        planes.push(Plane { normal, offset: normal.dot(&a) });
        let points = [a, b, c].map(|corner| Point::from(corner.map(|x| x as f64 / SIDE as f64)));
        let surface = draft.add(Shape::new(Kind::Plane, points.into(), Vec::new()));
        for _ in 0..dice.random.usize(1..=2) {
            let index = dice.random.usize(..draft.regions.len());
            let [below, above] = halves(dice);
            draft.regions.push([&draft.regions[index][..], &[above.of(surface)]].concat());
            draft.regions[index].push(below.of(surface));
        }
    }
    for _ in 0..dice.random.usize(..3) {
        let region = dice.random.usize(..draft.regions.len());
        let sides = &mut draft.regions[region];
        let term = dice.random.usize(..sides.len());
        match dice.random.u8(..4) {
            _ if term == 0 => {}
            0 => drop(sides.remove(term)),
            1 => sides[term].surface = dice.random.usize(1..=count - WALLS),
            _ => sides[term].relation = sides[term].relation.toggled(),
        }
    }
    draft.tolerance = dice.one_in(4).then(|| dice.size(1e-10, 1e-7));
    let truth = Truth::Breaks(broken(&faces(&planes), &draft.regions));
    (draft, truth)
}

/// Every face within the cube. Each is the join of its corners, which are found by Cramer's rule.
fn faces(planes: &[Plane]) -> Vec<Face> {
    let triples =
        (0..planes.len()).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])));
    let corner = |triple: [usize; 3]| {
        let [a, b, c] = triple.map(|k| planes[k]);
        let denominator = a.normal.dot(&b.normal.cross(&c.normal));
        let numerator = b.normal.cross(&c.normal) * a.offset
            + c.normal.cross(&a.normal) * b.offset
            + a.normal.cross(&b.normal) * c.offset;
        let side = |plane: &Plane| {
            ((plane.normal.dot(&numerator) - plane.offset * denominator) * denominator).signum()
        };
        let bits = |sign: i64| {
            (0..planes.len()).filter(|&k| side(&planes[k]) == sign).map(|k| 1 << k).sum()
        };
        let face = Face { below: bits(-1), above: bits(1) };
        (denominator != 0 && face.above.trailing_zeros() as usize >= WALLS).then_some(face)
    };
    let corners: BTreeSet<_> = triples.filter_map(corner).collect();
    let mut faces = corners.clone();
    let mut fresh: Vec<_> = corners.iter().copied().collect();
    while let Some(face) = fresh.pop() {
        for corner in &corners {
            let join = Face { below: face.below | corner.below, above: face.above | corner.above };
            if join.below & join.above == 0 && faces.insert(join) {
                fresh.push(join);
            }
        }
    }
    faces.into_iter().collect()
}

/// The rules that the regions break on these faces.
fn broken(faces: &[Face], regions: &[Vec<Side>]) -> BTreeSet<&'static str> {
    let owners = |face: Face| -> Vec<usize> {
        (0..regions.len()).filter(|&k| regions[k].iter().all(|side| face.is_in(side))).collect()
    };
    let pairs = |face: Face| {
        let holders = owners(face);
        (0..holders.len())
            .flat_map(|b| (0..b).map(move |a| [a, b]))
            .map(|pair| pair.map(|k| holders[k]))
            .collect::<Vec<_>>()
    };
    let most = faces.iter().map(|face| (face.below | face.above).count_ones()).max();
    let (cells, others): (Vec<Face>, Vec<Face>) =
        faces.iter().partition(|face| Some((face.below | face.above).count_ones()) == most);
    let (covered, uncovered): (Vec<Face>, Vec<Face>) =
        cells.iter().partition(|&&cell| !owners(cell).is_empty());
    let overlapping: BTreeSet<_> = cells.iter().flat_map(|&cell| pairs(cell)).collect();

    let is_inner = |face: &Face| face.below.trailing_ones() as usize >= WALLS;
    let is_unowned = |face: &Face| {
        is_inner(face)
            && owners(*face).is_empty()
            && !uncovered.iter().any(|&cell| face.bounds(cell))
    };
    let is_shared = |face: &Face| pairs(*face).iter().any(|pair| !overlapping.contains(pair));
    // The cube is connected, so a void is the only way to fall apart, and then that is not judged.
    let rules = [
        ("overlap", !overlapping.is_empty()),
        ("void", !covered.is_empty() && !uncovered.is_empty()),
        ("interface-shared", others.iter().any(is_shared)),
        ("interface-unowned", others.iter().any(is_unowned)),
    ];
    rules.into_iter().filter(|&(_, is_broken)| is_broken).map(|(rule, _)| rule).collect()
}
