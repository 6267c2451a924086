//! Labelling many points. Each universe in turn takes all the points that have come down to it.

use std::iter::once;

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;
use regionc_math::{Placement, Point};
use regionc_model::{Cell, Fill, Label, Layout};

use crate::classify::{BATCH, Lanes, each_lane};
use crate::{Classifier, Formula, Lowered};

/// Points that one thread takes at a time. They stay in its cache on their way down.
const CHUNK: usize = 1 << 13;

/// A point in the frame of the universe that it waits at, and its place in the chunk.
type Waiting = (Point, u32);

/// What a thread keeps between chunks.
#[derive(Default)]
pub struct Workspace {
    /// By universe.
    queues: Vec<Vec<Waiting>>,
    lanes: Lanes,
}

/// Where the points of a cell, or of some tiles, go.
#[derive(Clone, Copy)]
enum Way {
    End(Label),
    Moved(Fill),
    Turned(Fill),
}

impl Way {
    fn into(fill: Fill) -> Self {
        if fill.placement.axes == Placement::SAME.axes {
            Self::Moved(fill)
        } else {
            Self::Turned(fill)
        }
    }

    #[inline(always)]
    fn take(
        &self,
        points: impl Iterator<Item = Waiting>,
        queues: &mut [Vec<Waiting>],
        labels: &mut [Label],
    ) {
        match self {
            Self::End(label) => points.for_each(|(_, place)| labels[place as usize] = *label),
            Self::Moved(Fill { universe, placement }) => {
                queues[universe.index()]
                    .extend(points.map(|(point, place)| (point - placement.origin.coords, place)));
            }
            Self::Turned(Fill { universe, placement }) => {
                queues[universe.index()]
                    .extend(points.map(|(point, place)| (placement.inward(&point), place)));
            }
        }
    }
}

/// Takes points down through the universes, to the label of their innermost cells.
pub struct Descent<'a> {
    lowered: &'a Lowered,
    /// By universe: what numbers its cells from 1, and the way for each number. 0 is no cell.
    stages: Vec<(Classifier<'a>, Vec<Way>)>,
}

impl<'a> Descent<'a> {
    /// A point gets the `label` of the innermost cell that holds it, or 0.
    pub(super) fn new(lowered: &'a Lowered, label: &dyn Fn(&Cell) -> Label) -> Self {
        let stage = |universe: &regionc_model::Universe| {
            let cells = universe.cells().iter().zip(1..universe.cells().len() as Label + 1);
            let entries = cells.rev().map(|(cell, number)| (lowered.formula(cell.region), number));
            let mut ways = vec![Way::End(0)];
            match &universe.layout {
                Layout::Cells(cells) => {
                    ways.extend(
                        cells.iter().map(|cell| cell.fill.map_or(Way::End(label(cell)), Way::into)),
                    );
                }
                Layout::Lattice(lattice) => {
                    ways.extend(lattice.fills.iter().copied().map(Way::into))
                }
            }
            (Classifier::new(lowered, entries), ways)
        };
        let mut stages: Vec<_> = lowered.model().universes.iter().map(stage).collect();
        // A universe that is all one material needs no visit.
        for index in (0..stages.len()).rev() {
            for place in 0..stages[index].1.len() {
                let (Way::Moved(fill) | Way::Turned(fill)) = stages[index].1[place] else {
                    continue;
                };
                if let [cell] = lowered.model().universes[fill.universe.index()].cells()
                    && lowered.formula(cell.region) == Formula::EVERYWHERE
                    && let end @ Way::End(_) = stages[fill.universe.index()].1[1]
                {
                    stages[index].1[place] = end;
                }
            }
        }
        Self { lowered, stages }
    }

    /// The label of each point of the root's frame, on all threads.
    pub fn labels(&self, points: &[Point]) -> Vec<Label> {
        if let [(classifier, ways)] = &self.stages[..] {
            let label =
                |winner: Label| if let Way::End(label) = ways[winner as usize] { label } else { 0 };
            return classifier.labels(points).into_iter().map(label).collect();
        }
        let mut labels = vec![0; points.len()];
        let chunks = points.par_chunks(CHUNK).zip(labels.par_chunks_mut(CHUNK));
        chunks.for_each_init(Workspace::default, |work, (points, labels)| {
            self.label_chunk(points, labels, work)
        });
        labels
    }

    /// Labels some thousand points on this thread.
    pub fn label_chunk(&self, points: &[Point], labels: &mut [Label], work: &mut Workspace) {
        regionc_diagnostic::checkpoint();
        dispatch!(Level::new(), simd => self.descend(simd, points, labels, work));
    }

    #[inline(always)]
    fn descend<S: Simd>(
        &self,
        simd: S,
        points: &[Point],
        labels: &mut [Label],
        work: &mut Workspace,
    ) {
        let Workspace { queues, lanes } = work;
        queues.resize(self.stages.len(), Vec::new());
        queues[0].extend(points.iter().copied().zip(0..points.len() as u32));
        for (index, (universe, (classifier, ways))) in
            self.lowered.model().universes.iter().zip(&self.stages).enumerate()
        {
            let mut queue = std::mem::take(&mut queues[index]);
            if let Layout::Lattice(lattice) = &universe.layout {
                // Finding a batch's tiles first keeps that work clear of the branches after it.
                let mut found = [(Point::origin(), 0); BATCH];
                for batch in queue.chunks(BATCH) {
                    for ((point, _), own) in batch.iter().zip(&mut found) {
                        let tile = lattice.tiling.locate(point);
                        *own = (
                            point - lattice.tiling.shift(tile),
                            lattice.place_of_fill(tile).map_or(0, |own| own + 1),
                        );
                    }
                    for (&(_, place), &(point, way)) in batch.iter().zip(&found) {
                        ways[way as usize].take(once((point, place)), queues, labels);
                    }
                }
            } else if let Some(tape) = classifier.short_tape() {
                for batch in queue.chunks(BATCH) {
                    lanes.split(
                        simd,
                        classifier,
                        tape,
                        batch.iter().map(|own| &own.0),
                        #[inline(always)]
                        |lanes, winner| {
                            ways[winner as usize].take(
                                each_lane(lanes).map(|lane| batch[lane]),
                                queues,
                                labels,
                            );
                        },
                    );
                }
            } else {
                let winners = classifier.labels(&Vec::from_iter(queue.iter().map(|own| own.0)));
                queue.iter().zip(winners).for_each(|(&own, winner)| {
                    ways[winner as usize].take(once(own), queues, labels)
                });
            }
            queue.clear();
            queues[index] = queue;
        }
    }
}
