//! Pruning one tape for many boxes at once.

use std::sync::Mutex;

use regionc_math::Bounds;

use crate::Tape;

/// So few boxes are pruned for one by one.
const FEW: usize = 8;

type Prune<'a> = dyn Fn(&Tape, &Bounds) -> Tape + Sync + 'a;

/// What `work` makes of each box's index and of what `prune` leaves of `tape` within it. Neighbouring
/// boxes share most of the pruning, so the cost follows the atoms near each.
pub fn for_boxes<T: Send>(
    prune: impl Fn(&Tape, &Bounds) -> Tape + Sync,
    tape: &Tape,
    boxes: &[Bounds],
    work: impl Fn(usize, &Tape) -> T + Sync,
) -> Vec<T> {
    let slots: Vec<_> = boxes.iter().map(|_| Mutex::new(None)).collect();
    let store = |index: usize, tape: &Tape| {
        let result = work(index, tape);
        *slots[index].lock().expect("no one else locks it") = Some(result);
    };
    divide(&prune, tape, boxes, &mut Vec::from_iter(0..boxes.len()), &store);
    slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect()
}

/// Halves the boxes at `indices` at their median, as a k-d tree does.
fn divide(
    prune: &Prune,
    tape: &Tape,
    boxes: &[Bounds],
    indices: &mut [usize],
    work: &(dyn Fn(usize, &Tape) + Sync),
) {
    let around = indices.iter().fold(Bounds::EMPTY, |all, &index| all.union(&boxes[index]));
    let tape = &if indices.is_empty() { Tape::default() } else { prune(tape, &around) };
    if tape.atoms().is_empty() {
        return indices.iter().for_each(|&index| work(index, tape));
    }
    if indices.len() <= FEW {
        return indices.iter().for_each(|&index| work(index, &prune(tape, &boxes[index])));
    }
    let axis = Bounds::around(indices.iter().map(|&index| boxes[index].centre())).size().imax();
    let place = |&index: &usize| boxes[index].centre()[axis];
    let half = indices.len() / 2;
    indices.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
    let (low, high) = indices.split_at_mut(half);
    rayon::join(
        || divide(prune, tape, boxes, low, work),
        || divide(prune, tape, boxes, high, work),
    );
}
