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
    /// The points that wait at each universe.
    queues: Vec<Vec<Waiting>>,
    lanes: Lanes,
}

/// Where the points of a cell, or of some tiles, go.
#[derive(Clone, Copy)]
enum Route {
    /// They get this label.
    End(Label),
    /// They go down into a universe that is only translated.
    Moved(Fill),
    /// They go down into a universe that is also rotated.
    Turned(Fill),
}

impl Route {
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
    /// A stage for each universe.
    stages: Vec<Stage<'a>>,
}

/// How one universe passes its points on.
struct Stage<'a> {
    /// Numbers the cells from 1. A point in no cell gets 0.
    classifier: Classifier<'a>,
    /// The route for each such number or, in a lattice, for each fill, again from 1.
    routes: Vec<Route>,
}

impl<'a> Descent<'a> {
    /// A point gets the `label` of the innermost cell that holds it, or 0.
    pub(super) fn new(lowered: &'a Lowered, label: &dyn Fn(&Cell) -> Label) -> Self {
        let stage = |universe: &regionc_model::Universe| {
            let cells = universe.cells().iter().zip(1..universe.cells().len() as Label + 1);
            let entries = cells.rev().map(|(cell, number)| (lowered.formula(cell.region), number));
            let mut routes = vec![Route::End(0)];
            match &universe.layout {
                Layout::Cells(cells) => {
                    routes.extend(
                        cells
                            .iter()
                            .map(|cell| cell.fill.map_or(Route::End(label(cell)), Route::into)),
                    );
                }
                Layout::Lattice(lattice) => {
                    routes.extend(lattice.fills.iter().copied().map(Route::into))
                }
            }
            Stage { classifier: Classifier::new(lowered, entries), routes }
        };
        let mut stages: Vec<_> = lowered.model().universes.iter().map(stage).collect();
        // A universe that is all one material needs no visit.
        for index in (0..stages.len()).rev() {
            for place in 0..stages[index].routes.len() {
                let (Route::Moved(fill) | Route::Turned(fill)) = stages[index].routes[place] else {
                    continue;
                };
                if let [cell] = lowered.model().universes[fill.universe.index()].cells()
                    && lowered.formula(cell.region) == Formula::EVERYWHERE
                    && let end @ Route::End(_) = stages[fill.universe.index()].routes[1]
                {
                    stages[index].routes[place] = end;
                }
            }
        }
        Self { lowered, stages }
    }

    /// The label of each point of the root's frame, on all threads.
    pub fn labels(&self, points: &[Point]) -> Vec<Label> {
        if let [Stage { classifier, routes }] = &self.stages[..] {
            let label = |winner: Label| {
                if let Route::End(label) = routes[winner as usize] { label } else { 0 }
            };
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
        for (index, (universe, Stage { classifier, routes })) in
            self.lowered.model().universes.iter().zip(&self.stages).enumerate()
        {
            let mut queue = std::mem::take(&mut queues[index]);
            if let Layout::Lattice(lattice) = &universe.layout {
                // Finding a batch's tiles first keeps that work clear of the branches after it.
                let mut located = [(Point::origin(), 0); BATCH];
                for batch in queue.chunks(BATCH) {
                    for ((point, _), slot) in batch.iter().zip(&mut located) {
                        let tile = lattice.tiling.locate(point);
                        *slot = (
                            point - lattice.tiling.shift(tile),
                            lattice.place_of_fill(tile).map_or(0, |place| place + 1),
                        );
                    }
                    for (&(_, place), &(point, route)) in batch.iter().zip(&located) {
                        routes[route as usize].take(once((point, place)), queues, labels);
                    }
                }
            } else if let Some(tape) = classifier.short_tape() {
                for batch in queue.chunks(BATCH) {
                    lanes.split(
                        simd,
                        classifier,
                        tape,
                        batch.iter().map(|(point, _)| point),
                        #[inline(always)]
                        |lanes, winner| {
                            routes[winner as usize].take(
                                each_lane(lanes).map(|lane| batch[lane]),
                                queues,
                                labels,
                            );
                        },
                    );
                }
            } else {
                let winners =
                    classifier.labels(&Vec::from_iter(queue.iter().map(|&(point, _)| point)));
                queue.iter().zip(winners).for_each(|(&waiting, winner)| {
                    routes[winner as usize].take(once(waiting), queues, labels)
                });
            }
            queue.clear();
            queues[index] = queue;
        }
    }
}
