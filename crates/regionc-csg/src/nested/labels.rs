//! Labelling many points. Each universe in turn takes all the points that have come down to it.

use rayon::prelude::*;

use crate::classify::Lanes;
use crate::{Cell, Classifier, Fill, Geometry, Kind, Label, Layout, Placement, Point, Zone};

/// Points that one thread takes at a time.
const CHUNK: usize = 1 << 15;

/// The points that wait at a universe, in its frame, and their places in the chunk.
#[derive(Clone, Default)]
struct Queue {
    points: Vec<Point>,
    places: Vec<u32>,
}

/// What a thread keeps between chunks.
#[derive(Default)]
pub(super) struct Workspace {
    queues: Vec<Queue>,
    winners: Vec<Label>,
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
    fn take(&self, point: Point, place: u32, queues: &mut [Queue], labels: &mut [Label]) {
        let (fill, point) = match self {
            Self::End(label) => return labels[place as usize] = *label,
            Self::Moved(fill) => (fill, point - fill.placement.origin.coords),
            Self::Turned(fill) => (fill, fill.placement.inward(&point)),
        };
        let queue = &mut queues[fill.universe.index()];
        queue.points.push(point);
        queue.places.push(place);
    }
}

pub(super) struct Descent<'a> {
    geometry: &'a Geometry,
    /// By universe: what numbers its cells from 1, and the way for each number. 0 is no cell.
    stages: Vec<(Classifier<'a>, Vec<Way>)>,
}

impl<'a> Descent<'a> {
    /// A point gets the `label` of the innermost cell that holds it, or 0.
    pub(super) fn new(geometry: &'a Geometry, label: impl Fn(&Cell) -> Label) -> Self {
        let stage = |universe: &crate::Universe| {
            let cells = universe.cells().iter().zip(1..universe.cells().len() as Label + 1);
            let entries = cells.rev().map(|(cell, number)| (geometry.formula(cell.region), number));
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
            (Classifier::new(geometry, entries), ways)
        };
        Self { geometry, stages: geometry.model().universes.iter().map(stage).collect() }
    }

    pub(super) fn label(&self, points: &[Point], labels: &mut [Label], work: &mut Workspace) {
        let Workspace { queues, winners, lanes } = work;
        queues.resize(self.stages.len(), Queue::default());
        queues[0].points.extend(points);
        queues[0].places.extend(0..points.len() as u32);
        for (index, (universe, (classifier, ways))) in
            self.geometry.model().universes.iter().zip(&self.stages).enumerate()
        {
            let mut queue = std::mem::take(&mut queues[index]);
            let waiting = queue.points.iter().zip(&queue.places);
            if let Layout::Lattice(lattice) = &universe.layout {
                for (point, &place) in waiting {
                    let tile = lattice.tiling.locate(point);
                    let way = &ways[lattice.place_of_fill(tile).map_or(0, |own| own as usize + 1)];
                    way.take(point - lattice.tiling.shift(tile), place, queues, labels);
                }
            } else {
                winners.resize(queue.points.len(), 0);
                classifier.label_few(&queue.points, winners, lanes);
                for ((point, &place), &winner) in waiting.zip(&*winners) {
                    ways[winner as usize].take(*point, place, queues, labels);
                }
            }
            queue.points.clear();
            queue.places.clear();
            queues[index] = queue;
        }
    }
}

impl Geometry {
    /// The label of the one of `zones`, all of one `kind`, that wins each point. Among universes it is
    /// that of the innermost cell, or of its material, and the zones must be in order. Coordinates must be
    /// finite.
    pub fn labels(&self, kind: Kind, zones: &[Zone], points: &[Point]) -> Vec<Label> {
        if !self.is_nested() {
            return self.classifier(zones).labels(points);
        }
        let descent = Descent::new(self, |cell| match kind {
            Kind::Region => zones
                .binary_search_by_key(&cell.region, |zone| zone.id)
                .map_or(0, |own| zones[own].label),
            Kind::Material => cell.material,
        });
        let mut labels = vec![0; points.len()];
        let chunks = points.par_chunks(CHUNK).zip(labels.par_chunks_mut(CHUNK));
        chunks.for_each_init(Workspace::default, |work, (points, labels)| {
            descent.label(points, labels, work)
        });
        labels
    }
}
