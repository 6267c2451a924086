//! The plane that a plan lies in, and the atoms that are drawn on it.

use regionc_csg::{Atom, AtomId, Bounds, Plane, Point, Signs, Tape, Vector};

use crate::Job;
use crate::job::AtomIndex;
use crate::place::project;
use crate::states::States;

/// Curves are traced this part of the domain's size beyond it.
const MARGIN: f64 = 0.01;
/// Points on curves that are this part of the domain's size apart are one.
const WELD: f64 = 1e-9;

pub(crate) struct Canvas<'a> {
    pub job: &'a Job<'a>,
    /// The plane is square to it, through the middle of the domain.
    pub axis: usize,
    /// The rectangle in which curves are traced.
    pub(super) frame: Bounds,
    pub(super) weld: f64,
    pub atoms: Vec<Atom>,
    /// Atoms that are not drawn, and stay undecided.
    horizons: Vec<AtomId>,
}

impl<'a> Canvas<'a> {
    /// The `horizons` are in rising order.
    pub(crate) fn new(job: &'a Job<'a>, axis: usize, horizons: Vec<AtomId>) -> Self {
        let bounds = job.domain.bounds;
        let mut frame = bounds.grown(bounds.size() * MARGIN);
        (frame.min[axis], frame.max[axis]) = (bounds.centre()[axis], bounds.centre()[axis]);
        let weld = (WELD * frame.size().max()).max(2.0 * job.geometry().tolerance());
        Self { job, axis, frame, weld, atoms: job.atoms(), horizons }
    }

    pub(super) fn is_drawn(&self, atom: AtomId) -> bool {
        self.horizons.binary_search(&atom).is_err()
    }

    pub(super) fn is_section(&self) -> bool {
        self.job.domain.flat_axis().is_some()
    }

    pub(super) fn normal(&self) -> Vector {
        Vector::ith(self.axis, 1.0)
    }

    /// The two axes within the plane, anticlockwise.
    pub(super) fn axes(&self) -> [usize; 2] {
        [(self.axis + 1) % 3, (self.axis + 2) % 3]
    }

    /// The point of the plane that is over or under `point`.
    pub(super) fn flatten(&self, mut point: Point) -> Point {
        point[self.axis] = self.frame.min[self.axis];
        point
    }

    /// The point of the plane near `start` that is on the atoms; or else `start`.
    pub(super) fn settle(&self, start: Point, atoms: &[AtomIndex], reach: f64) -> Point {
        let plane = Atom::Plane(Plane { origin: self.frame.min, normal: self.normal() });
        let all = [&plane].into_iter().chain(atoms.iter().map(|&atom| &self.atoms[atom as usize]));
        project(start, all, self.job.geometry().tolerance(), reach)
            .map_or(start, |point| self.flatten(point))
    }

    /// The zones' tape within the whole domain.
    pub(crate) fn root(&self, states: &States) -> Tape {
        // The margin keeps the atoms at the domain's walls open.
        let mut around = self.job.domain.bounds.union(&self.frame);
        let margin = MARGIN * around.size()[self.axis];
        around = around.grown(self.normal() * margin);
        states.geometry.prune(&states.root, &around)
    }

    /// What is left of `tape` once the drawn atoms are known over a box.
    pub(super) fn within(&self, tape: &Tape, bounds: &Bounds) -> Tape {
        let geometry = self.job.geometry();
        tape.prune(|atom| match self.is_drawn(atom) {
            true => geometry[atom].signs_over(bounds, geometry.tolerance()),
            false => Signs::ANY,
        })
    }

    /// What is left of `tape` once they are known at a point.
    pub(super) fn at(&self, tape: &Tape, point: &Point) -> Tape {
        let geometry = self.job.geometry();
        if self.job.domain.clips && !self.job.domain.bounds.contains(point) {
            return Tape::default();
        }
        tape.prune(|atom| match self.is_drawn(atom) {
            true => geometry[atom].sign(point, geometry.tolerance()).into(),
            false => Signs::ANY,
        })
    }
}
