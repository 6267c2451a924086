//! The search that every rule shares: branch and prune over boxes, and within each box a
//! backtracking search over the signs of its atoms (see `assignment`).
//!
//! Each box has a tape that is pruned to the atoms whose sign may vary near it. A [`BoxQuery`]
//! either settles the box or has it split. The search is complete when every box is settled. It
//! leaves a [`Doubt`] if a box is too small to split, or if the budget runs out.
//!
//! Boxes are taken in batches, large ones first. Those of a batch are examined in parallel, each
//! knowing only what earlier batches found, so the result is the same for any number of threads.

mod assignment;
mod collector;
mod progress;

use std::collections::VecDeque;
use std::hash::Hash;
use std::sync::OnceLock;

use rayon::prelude::*;
use regionc_csg::Tape;
use regionc_math::{Bounds, Signs};
use rustc_hash::FxHashSet;

pub(crate) use self::assignment::{Assignment, Exterior, Judgement, SignQuery};
pub(crate) use self::collector::Collector;
use self::progress::Progress;
use crate::context::{Context, NEAR};
use crate::fault::{Doubt, SearchResult};
use crate::prover::Prover;

/// The number of boxes in a batch.
const BATCH: usize = 256;
/// How far a box's surroundings reach beyond it, as a fraction of its size.
pub(crate) const REACH: f64 = 1.0 / 64.0;

/// Says that a box could not be settled whole: the geometry was inconclusive, or the box's share of
/// the work ran out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MustSplit;

/// What a rule looks for in each box, and how finely it wants boxes to be split.
pub(crate) trait BoxQuery: Sync {
    /// Identifies an item, so that one fault is found once and not in every box that it meets.
    type Signature: Clone + Eq + Hash + Send + Sync;
    /// What the search yields.
    type Item: Send + Sync;

    /// With more atoms than this, a box is split without being examined, as long as that sheds
    /// atoms.
    const FEW_ATOMS: usize = 12;
    /// How far beyond a box its pruned tape must be valid, as a fraction of the box's size.
    const MARGIN: f64 = REACH;
    /// A side shorter than this many tolerances is not split.
    const LEAST_SIDE: f64 = 8.0;

    /// Selects the signs that matter to the query from those that an atom may have in a box.
    fn signs(&self, possible: Signs) -> Signs {
        possible
    }

    /// Whether the output `key` of the tape still matters. If not, it is pruned away.
    fn wants(&self, _key: u32, _collector: &Collector<Self::Signature, Self::Item>) -> bool {
        true
    }

    /// Records every new item of a box, starting from the empty `assignment`. `Ok` promises that
    /// the box holds no other.
    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<Self::Signature, Self::Item>,
    ) -> Result<(), MustSplit>;
}

/// A box that waits to be visited, with the tape pruned to its surroundings.
struct Task {
    bounds: Bounds,
    tape: Tape,
    progress: Progress,
}

/// What became of a box.
enum BoxStatus {
    /// Everything in it has been found.
    Settled,
    /// It is unsettled, and these two halves take its place.
    Split(Vec<Task>),
    /// It is unsettled, and too small to split.
    TooSmall,
}

/// The result of visiting one box.
struct Visit<Q: BoxQuery> {
    items: Vec<(Option<Q::Signature>, Q::Item)>,
    status: BoxStatus,
    work: u64,
}

/// Runs `query` over the whole domain, with the work that `prover` has left. A result without a
/// doubt holds an item for every signature that occurs.
pub(crate) fn search<Q: BoxQuery>(prover: &Prover, tape: Tape, query: &Q) -> SearchResult<Q::Item> {
    search_within(prover, &tape, &[prover.context.domain], query)
}

/// Like [`search`], over some boxes of the domain.
pub(crate) fn search_within<Q: BoxQuery>(
    prover: &Prover,
    tape: &Tape,
    boxes: &[Bounds],
    query: &Q,
) -> SearchResult<Q::Item> {
    let context = prover.context;
    let mut known = FxHashSet::default();
    let task = |bounds: &Bounds| {
        let tape = pruned(prover, query, tape, bounds, &Collector::new(&known));
        let progress = Progress::START.after(context, Q::FEW_ATOMS, (bounds, &tape), &tape);
        Task { bounds: *bounds, tape, progress }
    };
    let mut queue: VecDeque<_> = boxes.iter().map(task).collect();
    let mut result = SearchResult::default();
    while !queue.is_empty() {
        let batch: Vec<_> = queue.drain(..queue.len().min(BATCH)).collect();
        let share = prover.work_left().div_ceil(batch.len() as u64);
        let visits: Vec<_> = batch.iter().map(|_| OnceLock::new()).collect();
        for_each_in_parallel(batch.len(), &|index| {
            visits[index].get_or_init(|| visit(context, share, query, &batch[index], &known));
        });
        let visits: Vec<_> = visits.into_iter().filter_map(OnceLock::into_inner).collect();
        debug_assert_eq!(visits.len(), batch.len(), "every box of the batch is visited");
        prover.spend(visits.iter().map(|visit| visit.work as usize).sum());

        // If the budget runs out, the doubt points at the unsettled box that has stalled the
        // longest.
        let mut most_stalled = None;
        for (task, Visit { items, status, .. }) in batch.iter().zip(visits) {
            if !matches!(status, BoxStatus::Settled) {
                most_stalled =
                    most_stalled.into_iter().chain([task]).max_by_key(|task| task.progress.stalled);
            }
            let is_new = |(signature, _): &(Option<Q::Signature>, _)| {
                signature.as_ref().is_none_or(|signature| known.insert(signature.clone()))
            };
            result.found.extend(items.into_iter().filter(is_new).map(|(_, item)| item));
            match status {
                BoxStatus::Settled => {}
                BoxStatus::Split(halves) => queue.extend(halves),
                BoxStatus::TooSmall => {
                    result.doubt.get_or_insert_with(|| task.doubt(prover.is_out_of_budget()));
                }
            }
        }
        if let Some(task) =
            most_stalled.or(queue.back()).filter(|_| prover.is_out_of_budget() && !queue.is_empty())
        {
            result.doubt = Some(task.doubt(true));
            break;
        }
    }
    result
}

/// Runs `job` for each index below `count`. It is not generic, so that all queries share one copy
/// of rayon's machinery.
fn for_each_in_parallel(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(job);
}

impl Task {
    fn doubt(&self, is_out_of_budget: bool) -> Doubt {
        Doubt { near: self.bounds.centre(), atoms: self.tape.atoms().to_vec(), is_out_of_budget }
    }
}

/// Examines a box if that looks worthwhile, and splits it unless it is then settled.
fn visit<Q: BoxQuery>(
    context: &Context,
    budget: u64,
    query: &Q,
    Task { bounds, tape, progress }: &Task,
    known: &FxHashSet<Q::Signature>,
) -> Visit<Q> {
    let prover = Prover::new(context, budget.min(progress.work()));
    let mut collector = Collector::new(known);
    let mut examine = |allowance| {
        let surroundings = surroundings::<Q>(context, bounds);
        query.examine(
            &mut Assignment::new(&prover, *bounds, surroundings, tape, allowance),
            &mut collector,
        )
    };
    let least = Q::LEAST_SIDE * context.tolerance;
    let is_settled = tape.keys().next().is_none()
        || context.hole.holds(bounds)
        || (progress.affords(tape) && examine(progress.allowance()).is_ok());
    let split = || {
        let halves = if progress.is_simple {
            context.split(bounds, tape.atoms(), least)?
        } else {
            context.split_to_shed_atoms(bounds, tape.atoms(), least)?
        };
        let tapes = halves.each_ref().map(|half| pruned(&prover, query, tape, half, &collector));
        let progresses = [0, 1]
            .map(|k| progress.after(context, Q::FEW_ATOMS, (&halves[k], &tapes[k]), &tapes[1 - k]));
        let parts = halves.into_iter().zip(tapes).zip(progresses);
        Some(parts.map(|((bounds, tape), progress)| Task { bounds, tape, progress }).collect())
    };
    let status = if is_settled {
        BoxStatus::Settled
    } else {
        split().map_or(BoxStatus::TooSmall, BoxStatus::Split)
    };
    Visit { items: collector.into_items(), status, work: 1 + prover.work_done() }
}

/// The box with the query's margin. It holds every point of the domain that is within [`NEAR`]
/// tolerances of the box.
fn surroundings<Q: BoxQuery>(context: &Context, bounds: &Bounds) -> Bounds {
    let margins = (bounds.size() * Q::MARGIN).map(|margin| margin.max(NEAR * context.tolerance));
    bounds.grown(margins).intersection(&context.domain)
}

/// Simplifies `tape` by the signs that its atoms can have in the surroundings of a box.
fn pruned<Q: BoxQuery>(
    prover: &Prover,
    query: &Q,
    tape: &Tape,
    bounds: &Bounds,
    collector: &Collector<Q::Signature, Q::Item>,
) -> Tape {
    let surroundings = surroundings::<Q>(prover.context, bounds);
    prover.spend(1 + tape.cost() / 16);
    tape.prune_keeping(
        |atom| query.signs(prover.signs_over(atom, &surroundings)),
        |key| query.wants(key, collector),
    )
}
