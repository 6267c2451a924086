//! Decks of Voronoi cells. Three planes meet in each edge, but only as well as the digits allow.

use crate::trial::shape::Shape;
use crate::trial::side::Relation::{Gt, Le};
use crate::trial::{Dice, Draft, Point, Truth};

pub(super) fn draw(dice: &mut Dice) -> (Draft, Truth) {
    let count = dice.random.usize(3..=7);
    let mut seeds: Vec<Point> = Vec::new();
    while seeds.len() < count {
        let seed = dice.point();
        seeds.extend(seeds.iter().all(|other| (seed - other).norm() > 0.2).then_some(seed));
    }
    let mut draft = Draft::within(Shape::cube());
    // With rounded digits, the tolerance is a thousand times their last place.
    let step = dice.random.bool().then(|| libm::exp10(-f64::from(dice.random.u8(10..13))));
    draft.tolerance = Some(step.map_or(1e-10, |step| 1000.0 * step));
    let mut cells = vec![Vec::new(); count];
    for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let exact = Shape::facing(seeds[a].lerp(&seeds[b], 0.5), (seeds[b] - seeds[a]).normalize());
        let rounded =
            |point: Point| step.map_or(point, |step| point.map(|x| (x / step).round() * step));
        let plane = draft.add(exact.mapped(rounded));
        // The earliest cell owns what several touch.
        cells[a].push(Le.of(plane));
        cells[b].push(Gt.of(plane));
    }
    let missing = dice.one_in(3).then(|| dice.random.usize(..count));
    for (_, sides) in cells.into_iter().enumerate().filter(|&(index, _)| Some(index) != missing) {
        draft.define(sides);
    }
    let void = |index: usize| Truth::Planted { rule: "void", place: seeds[index], reach: 2.0 };
    (draft, missing.map_or(Truth::SOUND, void))
}
