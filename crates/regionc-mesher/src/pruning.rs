//! Pruning one tape for many boxes at once.

use regionc_csg::Tape;
use regionc_math::Bounds;

/// So few boxes are pruned for one by one.
const FEW: usize = 8;

/// What `work` makes of each box's index and of what `prune` leaves of `tape` within it. Neighbouring
/// boxes share most of the pruning, so the cost follows the atoms near each.
pub(crate) fn for_boxes<T: Send>(
    prune: impl Fn(&Tape, &Bounds) -> Tape + Sync,
    tape: &Tape,
    boxes: &[Bounds],
    work: impl Fn(usize, &Tape) -> T + Sync,
) -> Vec<T> {
    let mut slots: Vec<_> = (0..boxes.len()).map(|index| (index, None)).collect();
    divide(&prune, tape, boxes, &mut slots, &work);
    slots.sort_unstable_by_key(|slot| slot.0);
    slots.into_iter().filter_map(|slot| slot.1).collect()
}

fn divide<T: Send>(
    prune: &(impl Fn(&Tape, &Bounds) -> Tape + Sync),
    tape: &Tape,
    boxes: &[Bounds],
    slots: &mut [(usize, Option<T>)],
    work: &(impl Fn(usize, &Tape) -> T + Sync),
) {
    let around = slots.iter().fold(Bounds::EMPTY, |all, slot| all.union(&boxes[slot.0]));
    let tape = &if slots.is_empty() { Tape::default() } else { prune(tape, &around) };
    if tape.atoms().is_empty() {
        return slots.iter_mut().for_each(|(index, result)| *result = Some(work(*index, tape)));
    }
    if slots.len() <= FEW {
        for (index, result) in slots {
            *result = Some(work(*index, &prune(tape, &boxes[*index])));
        }
        return;
    }
    let axis = Bounds::around(slots.iter().map(|slot| boxes[slot.0].centre())).size().imax();
    let place = |slot: &(usize, _)| boxes[slot.0].centre()[axis];
    let half = slots.len() / 2;
    slots.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
    let (low, high) = slots.split_at_mut(half);
    rayon::join(
        || divide(prune, tape, boxes, low, work),
        || divide(prune, tape, boxes, high, work),
    );
}
