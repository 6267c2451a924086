//! The search that every rule shares: over boxes, and within a box over the signs of its atoms.
//!
//! Boxes are taken in batches, large ones first. Those of a batch are examined side by side, each
//! knowing only what earlier batches found, so the result is the same for any number of threads.

mod assignment;
mod collector;
mod progress;

use std::collections::VecDeque;
use std::hash::Hash;

use rayon::prelude::*;
use regionc_csg::Tape;
use regionc_math::{Bounds, Signs};
use rustc_hash::FxHashSet;

pub(crate) use self::assignment::{Assignment, Judgement, SignQuery};
pub(crate) use self::collector::Collector;
use self::progress::Progress;
use crate::context::{Context, NEAR};
use crate::fault::{Doubt, SearchResult};
use crate::prover::Prover;

const BATCH: usize = 256;
/// How far a box's surroundings reach beyond it, as a fraction of its size.
pub(crate) const REACH: f64 = 1.0 / 64.0;

/// What is asked of each box.
pub(crate) trait BoxQuery: Sync {
    type Signature: Clone + Eq + Hash + Send + Sync;
    type Item: Send;

    /// With more atoms than this, a box is split without being examined, as long as that sheds atoms.
    const FEW_ATOMS: usize = 12;
    /// How far beyond a box its tape must hold, as a fraction of its size.
    const MARGIN: f64 = REACH;
    /// A side shorter than this many tolerances is not split.
    const LEAST_SIDE: f64 = 8.0;

    /// The signs that matter, of those that an atom may have in a box.
    fn signs(&self, possible: Signs) -> Signs {
        possible
    }

    /// Whether an output of the tape still matters.
    fn wants(&self, _key: u32, _ledger: &Collector<Self::Signature, Self::Item>) -> bool {
        true
    }

    /// Records what is new in a box. False if the box must be split.
    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<Self::Signature, Self::Item>,
    ) -> bool;
}

/// A box that is waiting, with the tape of its surroundings.
struct Task {
    bounds: Bounds,
    tape: Tape,
    progress: Progress,
}

/// What came of one box.
struct Result<Q: BoxQuery> {
    finds: Vec<(Option<Q::Signature>, Q::Item)>,
    /// `None` if the box is unsettled, and too small to split.
    halves: Option<Vec<Task>>,
    work: u64,
}

/// Puts `question` throughout the domain, with the work that `prover` has left.
pub(crate) fn search<Q: BoxQuery>(prover: &Prover, tape: Tape, query: &Q) -> SearchResult<Q::Item> {
    let context = prover.context;
    let mut known = FxHashSet::default();
    let tape = pruned(prover, query, &tape, &context.domain, &Collector::new(&known));
    let progress = Progress::START.after(context, Q::FEW_ATOMS, (&context.domain, &tape), &tape);
    let mut queue = VecDeque::from([Task { bounds: context.domain, tape, progress }]);
    let mut findings = SearchResult::default();
    while !queue.is_empty() {
        let batch: Vec<_> = queue.drain(..queue.len().min(BATCH)).collect();
        let share = prover.work_left().div_ceil(batch.len() as u64);
        let results: Vec<_> =
            batch.par_iter().map(|task| visit(context, share, query, task, &known)).collect();
        prover.spend(results.iter().map(|result| result.work as usize).sum());
        let mut trouble = None;
        for (task, Result { finds, halves, .. }) in batch.iter().zip(results) {
            if halves.as_ref().is_none_or(|halves| !halves.is_empty()) {
                trouble =
                    trouble.into_iter().chain([task]).max_by_key(|task| task.progress.stalled);
            }
            let is_new = |(mark, _): &(Option<Q::Signature>, _)| {
                mark.as_ref().is_none_or(|mark| known.insert(mark.clone()))
            };
            findings.found.extend(finds.into_iter().filter(is_new).map(|(_, find)| find));
            match halves {
                Some(halves) => queue.extend(halves),
                None => {
                    _ = findings.doubt.get_or_insert_with(|| task.doubt(prover.is_out_of_budget()))
                }
            }
        }
        if let Some(task) =
            trouble.or(queue.back()).filter(|_| prover.is_out_of_budget() && !queue.is_empty())
        {
            findings.doubt = Some(task.doubt(true));
            break;
        }
    }
    findings
}

impl Task {
    fn doubt(&self, is_out_of_budget: bool) -> Doubt {
        Doubt { near: self.bounds.centre(), atoms: self.tape.atoms().to_vec(), is_out_of_budget }
    }
}

fn visit<Q: BoxQuery>(
    context: &Context,
    budget: u64,
    query: &Q,
    Task { bounds, tape, progress }: &Task,
    known: &FxHashSet<Q::Signature>,
) -> Result<Q> {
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
        || (progress.affords(tape) && examine(progress.allowance()));
    let halves = if is_settled {
        Some(Vec::new())
    } else if progress.is_simple {
        context.split(bounds, tape.atoms(), least).map(Vec::from)
    } else {
        context.split_to_shed_atoms(bounds, tape.atoms(), least).map(Vec::from)
    };
    let halves = halves.map(|halves| {
        let tapes: Vec<_> =
            halves.iter().map(|half| pruned(&prover, query, tape, half, &collector)).collect();
        let progresses: Vec<_> = (0..halves.len())
            .map(|k| progress.after(context, Q::FEW_ATOMS, (&halves[k], &tapes[k]), &tapes[1 - k]))
            .collect();
        let parts = halves.into_iter().zip(tapes).zip(progresses);
        parts.map(|((bounds, tape), progress)| Task { bounds, tape, progress }).collect()
    });
    Result { finds: collector.into_finds(), halves, work: 1 + prover.work_done() }
}

/// They hold every point that is [`NEAR`] the box.
fn surroundings<Q: BoxQuery>(context: &Context, bounds: &Bounds) -> Bounds {
    let margins = (bounds.size() * Q::MARGIN).map(|margin| margin.max(NEAR * context.tolerance));
    bounds.grown(margins).intersection(&context.domain)
}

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
