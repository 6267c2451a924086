//! Partitions that are sound by construction, and small changes that may break them.

use super::halves;
use crate::trial::shape::Shape;
use crate::trial::side::Relation::{Ge, Gt, Le, Lt};
use crate::trial::side::Side;
use crate::trial::{Dice, Draft, Point, Truth, Vector};

pub(super) fn draw(dice: &mut Dice) -> (Draft, Truth) {
    let mut draft = sound(dice);
    if dice.random.bool() {
        return (with_slip(draft, dice), Truth::Unknown);
    }
    draft.tolerance = dice.one_in(4).then(|| dice.size(1e-9, 1e-5));
    (draft, Truth::SOUND)
}

/// A cube or a ball, cut up by surfaces of every kind.
pub fn sound(dice: &mut Dice) -> Draft {
    let ball = Shape::sphere(Point::new(0.5, 0.5, 0.5), 0.5);
    let mut draft = Draft::within(if dice.one_in(5) { ball } else { Shape::cube() });
    // These starts are sound for reasons of geometry, and the cuts after them by logic.
    let starts = match dice.random.u8(..6) {
        0 => layers(&mut draft, dice),
        1 => grains(&mut draft, dice),
        2 => wedges(&mut draft, dice),
        _ => vec![Vec::new()],
    };
    starts.into_iter().for_each(|sides| draft.define(sides));
    for _ in 0..dice.random.usize(1..=4) {
        let surface = draft.add(Shape::random(dice));
        let [below, above] = halves(dice);
        for _ in 0..dice.random.usize(1..=2) {
            let index = dice.random.usize(..draft.regions.len());
            draft.regions.push([&draft.regions[index][..], &[above.of(surface)]].concat());
            draft.regions[index].push(below.of(surface));
        }
    }
    draft
}

/// Beds between planes, between horizons that may pinch out, or between nested spheres.
fn layers(draft: &mut Draft, dice: &mut Dice) -> Vec<Vec<Side>> {
    let kind = dice.random.u8(..3);
    let mut heights = [0; 25].map(|_| dice.between(0.125, 0.3));
    let mut regions = Vec::new();
    let mut floor = Vec::new();
    for layer in 0..3 {
        let level = 0.125 * f64::from(layer + 1);
        let surface = draft.add(match kind {
            0 => {
                let dip = Vector::new(1.0, 0.0, dice.between(0.0, 0.2));
                Shape::plane(Point::new(0.0, 0.0, 2.0 * level), dip, Vector::y())
            }
            1 => Shape::sphere(Point::new(0.5, 0.5, 0.5 + dice.between(0.0, 0.06)), level),
            _ => Shape::terrain(&heights, 0.5),
        });
        heights = heights.map(|height| height + dice.between(-0.2, 0.3).max(0.0));
        regions.push([floor, vec![Lt.of(surface)]].concat());
        floor = vec![Ge.of(surface)];
    }
    regions.into_iter().chain([floor]).collect()
}

/// Spheres that are apart, in a matrix.
fn grains(draft: &mut Draft, dice: &mut Dice) -> Vec<Vec<Side>> {
    let centres = [[0.25, 0.25, 0.25], [0.75, 0.25, 0.5], [0.5, 0.75, 0.75], [0.25, 0.75, 0.25]];
    let grain =
        |centre: [f64; 3]| Shape::sphere(centre.into(), dice.between(0.125, 0.245).min(0.245));
    let grains = centres.map(grain).map(|shape| draft.add(shape));
    let matrix = grains.map(|grain| Gt.of(grain)).to_vec();
    grains.map(|grain| vec![Le.of(grain)]).into_iter().chain([matrix]).collect()
}

/// Three wedges round a line. The first owns the line and both its faces.
fn wedges(draft: &mut Draft, dice: &mut Dice) -> Vec<Vec<Side>> {
    let axis = dice.point();
    let [a, b, c] = [0.0, 120.0, 240.0].map(|degrees: f64| {
        let (sin, cos) = libm::sincos((degrees + 40.0 * dice.between(0.0, 1.0)).to_radians());
        draft.add(Shape::plane(axis, Vector::z(), Vector::new(cos, sin, 0.0)))
    });
    vec![vec![Ge.of(a), Le.of(b)], vec![Gt.of(b), Le.of(c)], vec![Gt.of(c), Lt.of(a)]]
}

/// Toggles a relation, drops a region or a term, or gives one region a surface shifted by a hair.
pub fn with_slip(mut draft: Draft, dice: &mut Dice) -> Draft {
    let region = dice.random.usize(..draft.regions.len());
    let term = dice.random.usize(1..draft.regions[region].len());
    let Side { relation, surface } = draft.regions[region][term];
    match dice.random.u8(..4) {
        0 => draft.regions[region][term].relation = relation.toggled(),
        1 => drop(draft.regions.remove(region)),
        2 => drop(draft.regions[region].remove(term)),
        _ => {
            let step = dice.direction() * dice.size(1e-8, 1e-3);
            let shifted = draft.surfaces[surface].shape.mapped(|point| point + step);
            draft.regions[region][term].surface = draft.add(shifted);
        }
    }
    draft
}
