//! Hundreds of parts, with one small fault among them or none.

use crate::trial::shape::Shape;
use crate::trial::side::Relation::{Ge, Gt, Le, Lt};
use crate::trial::{Dice, Draft, Point, Truth, Vector};

pub(super) fn draw(dice: &mut Dice) -> (Draft, Truth) {
    if dice.one_in(4) { beds(dice) } else { balls(dice) }
}

/// A stack of beds under a lid, which may float a little above it.
fn beds(dice: &mut Dice) -> (Draft, Truth) {
    let top = dice.near_a_cut(0.012);
    let gap = if dice.random.bool() { dice.size(1e-6, 1e-3) } else { 0.0 };
    let mut draft = Draft::within(Shape::block(Point::origin(), Point::new(1.0, 1.0, top)));
    let lid = Shape::block(Point::new(0.0, 0.0, top + gap), Point::new(1.0, 1.0, 1.0));
    let lid = draft.add_exterior(lid);
    draft.regions.push(vec![Le.of(lid), Gt.of(0)]);
    let count = dice.random.usize(100..600);
    let depth = top * dice.size(0.01, 1.0);
    let mut roof = None;
    for index in 1..count {
        let level = top - depth * index as f64 / count as f64;
        let floor = draft.add(Shape::facing(Point::new(0.0, 0.0, level), Vector::z()));
        draft.define(roof.into_iter().chain([Ge.of(floor)]));
        roof = Some(Lt.of(floor));
    }
    draft.define(roof);
    let apart =
        Truth::Planted { rule: "disconnected", place: Point::new(0.5, 0.5, top), reach: 1.0 };
    (draft, if gap > 0.0 { apart } else { Truth::SOUND })
}

/// Balls in a matrix: in a row through the model, or in a cluster. One is special: any fault is at it.
fn balls(dice: &mut Dice) -> (Draft, Truth) {
    let place = Point::new(dice.near_a_cut(0.012), dice.freely(0.3, 0.7), dice.freely(0.3, 0.7));
    let (pitch, steps): (f64, Vec<Vector>) = if dice.random.bool() {
        let pitch = 1.0 / dice.freely(150.0, 750.0);
        (pitch, (-750..750).map(|step| Vector::x() * f64::from(step)).collect())
    } else {
        let step =
            |k: i32| Vector::from([k % 6, k / 6 % 6, k / 36].map(|index| f64::from(index - 3)));
        (dice.size(1e-4, 3e-2), (0..216).map(step).collect())
    };
    let radius = 0.4 * pitch;
    let centres =
        steps.into_iter().filter(|step| step.norm() > 0.0).map(|step| place + step * pitch);
    let mut draft = Draft::within(Shape::cube());
    let mut matrix = Vec::new();
    for centre in centres.filter(|centre| (pitch..1.0 - pitch).contains(&centre.x)) {
        let ball = draft.add(Shape::sphere(centre, radius));
        draft.regions.push(vec![Le.of(ball)]);
        matrix.push(Gt.of(ball));
    }

    let kind = dice.random.u8(..8);
    let hair = pitch * dice.size(1e-5, 1e-1);
    let special =
        draft.add(Shape::sphere(place, if kind == 0 { pitch - radius + hair } else { radius }));
    matrix.push(Gt.of(special));
    draft.define(matrix);
    let (rule, sides) = match kind {
        0 => (Some("overlap"), Some(Le.of(special))),
        1 => (Some("void"), None),
        2 => (Some("interface-unowned"), Some(Lt.of(special))),
        // A can that floats in a cavity.
        3..6 => {
            draft.surfaces[special].is_exterior = true;
            let can = draft.add_exterior(Shape::sphere(place, radius - hair.max(radius / 50.0)));
            (Some("disconnected"), Some(Le.of(can)))
        }
        _ => (None, Some(Le.of(special))),
    };
    draft.regions.extend(sides.map(|side| vec![side]));
    (draft, rule.map_or(Truth::SOUND, |rule| Truth::Planted { rule, place, reach: pitch }))
}
