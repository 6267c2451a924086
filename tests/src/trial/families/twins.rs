//! A small part whose wall is given twice. The two agree to within the tolerance on the part, but
//! not throughout the model, so they stay two surfaces.

use crate::trial::shape::Shape;
use crate::trial::side::Relation::{Gt, Le};
use crate::trial::{Dice, Draft, Truth};

pub(super) fn draw(dice: &mut Dice) -> (Draft, Truth) {
    let mut draft = Draft::within(Shape::cube());
    draft.tolerance = dice.random.bool().then(|| dice.size(1e-10, 1e-6));
    let noise = draft.tolerance.unwrap_or(1e-12) * dice.freely(0.0, 0.2);
    let size = dice.size(1e-4, 1e-2);
    let place = dice.fault_site(2.0 * size);
    let [u, v, w] = dice.frame();
    let length = size * dice.freely(1.0, 8.0);
    let (outer, inner) = match dice.random.u8(..3) {
        // A screen in a well.
        0 => {
            let screen = Shape::cylinder([place - u * length, place + u * length], size);
            (Shape::cylinder([place - u * 2.0, place + u * 2.0], size), screen)
        }
        1 => {
            let corner = place - u * length - (v + w) * size;
            let block = Shape::parallel(corner, [u * 2.0 * length, v * 2.0 * size, w * 2.0 * size]);
            (block.clone(), block)
        }
        _ => {
            let can = Shape::cylinder([place - u * length, place + u * length], size);
            (can.clone(), can)
        }
    };
    let outer = draft.add(outer);
    let inner = draft.add(inner.mapped(|point| point + dice.direction() * noise));
    draft.define([Gt.of(outer)]);
    draft.define([Le.of(outer), Gt.of(inner)]);
    if dice.random.bool() {
        return (draft, Truth::Planted { rule: "void", place, reach: length + 2.0 * size });
    }
    draft.define([Le.of(outer), Le.of(inner)]);
    (draft, Truth::SOUND)
}
