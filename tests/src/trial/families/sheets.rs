//! Sheets that pinch out, overturn, roll up, are cracked, or hold several bodies.

use super::halves;
use crate::trial::reference::{TriangleDistance, from_triangle, measure, triangles};
use crate::trial::shape::Shape;
use crate::trial::side::Relation::{Ge, Gt, Le, Lt};
use crate::trial::{Dice, Draft, Point, Truth, Vector};

/// Sets a coarse tolerance now and then, and gives the noise for cracks if there are to be any.
fn cracks(draft: &mut Draft, dice: &mut Dice) -> Option<f64> {
    draft.tolerance = dice.one_in(3).then(|| dice.size(1e-9, 1e-6));
    dice.one_in(3).then(|| draft.tolerance.map_or(1e-15, |tolerance| tolerance / 100.0))
}

/// Beds between horizons on one grid. One node may be pushed through the horizon below.
pub(super) fn horizons(dice: &mut Dice) -> (Draft, Truth) {
    let mut draft = Draft::within(Shape::cube());
    let noise = cracks(&mut draft, dice);
    // A shear overturns the folds. Otherwise the rim may lie in the wall.
    let shear = if dice.one_in(4) { dice.freely(-6.0, 6.0) } else { 0.0 };
    let overhang = if shear != 0.0 {
        3.0
    } else if dice.random.bool() {
        0.0
    } else {
        dice.size(0.01, 0.5)
    };
    let width = if shear != 0.0 { 9 } else { dice.random.usize(3..7) };
    let relief = if shear != 0.0 { 0.25 } else { 0.25 / width as f64 };
    let mut heights: Vec<_> = (0..width * width).map(|_| 0.3 + dice.freely(0.0, relief)).collect();
    let node =
        if shear != 0.0 { width * width / 2 } else { width + 1 + dice.random.usize(..width - 2) };
    let is_faulty = shear == 0.0 && overhang < 0.1 && dice.one_in(3);
    let mut truth = Truth::SOUND;
    let mut floor = None;
    for layer in 0..3 {
        let mut shape = Shape::terrain(&heights, overhang);
        let below = heights[node];
        let gain = |dice: &mut Dice| dice.freely(-relief, relief).max(0.0);
        heights.iter_mut().for_each(|height| *height += gain(dice));
        if is_faulty && layer == 0 {
            heights[node] = below - dice.size(1e-4, 1e-2);
            truth = Truth::Planted {
                rule: "overlap",
                place: shape.points[node],
                reach: 2.0 / width as f64 + 0.3,
            };
        }
        shape = shape.mapped(|point| point + Vector::x() * shear * (point.z - 0.45));
        let horizon = draft.add(noise.map_or(shape.clone(), |noise| shape.cracked(noise, dice)));
        draft.define(floor.into_iter().chain([Lt.of(horizon)]));
        floor = Some(Ge.of(horizon));
    }
    draft.define(floor);
    (draft, truth)
}

/// The cube lies between two turns of a far larger scroll, near where the side changes. One region
/// fills it, and another takes the side that its centre is not on.
pub(super) fn scroll(dice: &mut Dice) -> (Draft, Truth) {
    loop {
        let pitch = dice.size(2.5, 30.0);
        let segments = dice.freely(8.0, 24.0);
        let [u, v, w] = dice.frame();
        let spiral = |turns: f64| {
            let (sin, cos) = libm::sincos(turns * std::f64::consts::TAU);
            (u * cos + v * sin) * pitch * (2.0 + turns)
        };
        let turns = dice.freely(0.6, 1.4);
        let middle =
            spiral(turns) * (1.0 + 0.45 / (2.0 + turns)) + dice.direction() * dice.freely(0.0, 1.5);
        let node = |k: usize| {
            let along = w * pitch * [-40.0, 40.0][k % 2];
            Point::new(0.5, 0.5, 0.5) + spiral((k / 2) as f64 / segments) + along - middle
        };
        let sheet = Shape::grid((0..2 * (3.0 * segments) as usize).map(node).collect(), 2);
        let centre = Point::new(0.5, 0.5, 0.5);
        let at_centre = measure(&sheet, &centre);
        let is_across = |point: &Point| {
            let other = measure(&sheet, point);
            !other.is_tied && other.distance * at_centre.distance < 0.0
        };
        let corner = |k: usize| Point::from([0, 1, 2].map(|axis| [0.001, 0.999][k >> axis & 1]));
        // No point of the cube is further than 0.87 from its centre.
        let is_clear = triangles(&sheet, &centre).map(|corners| from_triangle(&corners)).all(
            |TriangleDistance { distance, height }| {
                distance > at_centre.distance.abs() + 1.75
                    || height * at_centre.distance.signum() > 0.87
            },
        );
        let truth = match (0..8).map(corner).any(|corner| is_across(&corner)) {
            _ if at_centre.is_tied => continue,
            true => Truth::Planted { rule: "overlap", place: centre, reach: 0.87 },
            false if is_clear => Truth::SOUND,
            false => continue,
        };
        let mut draft = Draft::within(Shape::cube());
        let sheet = draft.add(sheet);
        draft.define([]);
        draft.define([if at_centre.distance < 0.0 { Gt.of(sheet) } else { Lt.of(sheet) }]);
        return (draft, truth);
    }
}

/// Bodies that cross, touch or hold a cavity, in one sheet. A small ball is taken out of the inside
/// only, so it is at fault if it reaches the outside.
pub(super) fn bodies(dice: &mut Dice) -> (Draft, Truth) {
    let mut draft = Draft::within(Shape::cube());
    let noise = cracks(&mut draft, dice);
    let brick = |dice: &mut Dice| {
        let min = Point::from([0; 3].map(|_| dice.between(0.125, 0.5)));
        [min, min + Vector::from([0; 3].map(|_| dice.between(0.25, 0.375)))]
    };
    let [min, max] = brick(dice);
    let mut sheet = Shape::brick([min, max], dice);
    let mut solids = vec![sheet.clone()];
    for _ in 0..dice.random.usize(1..4) {
        let other = match dice.random.u8(..4) {
            0 => Shape::octahedron(dice.point(), dice.frame().map(|axis| axis * 0.125)),
            // It shares a whole face with the first.
            1 if solids.len() == 1 => {
                Shape::brick([Point::new(min.x, min.y, max.z), max + Vector::z() * 0.125], dice)
            }
            _ => Shape::brick(brick(dice), dice),
        };
        solids.push(other.clone());
        sheet = sheet.joined(other);
    }
    let middle = min.lerp(&max, 0.5);
    let hollow = Vector::repeat(0.03);
    if dice.one_in(4) {
        sheet = sheet.joined(Shape::brick([middle - hollow, middle + hollow], dice).inside_out());
    }

    let radius = dice.size(1e-4, 1e-2);
    let (place, truth) = loop {
        // Near a face, which may be buried in another body.
        let [a, b, c] =
            sheet.triangles[dice.random.usize(..sheet.triangles.len())].map(|k| sheet.points[k]);
        let place = a.lerp(&b.lerp(&c, dice.random.f64()), dice.random.f64())
            + dice.direction() * 2.0 * radius;
        let is_deep = solids.iter().any(|solid| measure(solid, &place).distance < -1.1 * radius);
        let distance = measure(&sheet, &place).distance;
        if place.iter().any(|x| !(0.02..0.98).contains(x)) {
            continue;
        } else if distance > 0.1 * radius {
            break (place, Truth::Planted { rule: "overlap", place, reach: radius });
        } else if is_deep && (place - middle).amax() > 0.03 + 1.1 * radius {
            break (place, Truth::SOUND);
        }
    };
    let sheet = draft.add(noise.map_or(sheet.clone(), |noise| sheet.cracked(noise, dice)));
    let ball = draft.add(Shape::sphere(place, radius));
    let [inside, outside] = halves(dice);
    draft.define([inside.of(ball)]);
    draft.define([Le.of(sheet), outside.of(ball)]);
    draft.define([Gt.of(sheet)]);
    (draft, truth)
}
