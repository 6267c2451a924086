//! The plane that a plan lies in, and the atoms that are drawn on it.

use regionc_csg::{Atom, AtomId, Tape};
use regionc_math::{Bounds, Plane, Point, Signs, Vector};

use crate::job::AtomIndex;
use crate::place::project;
use crate::states::States;
use crate::{Domain, Job};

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
    /// Its walls are drawn. They clip the model, or else close the plan where only horizons bound that.
    walls: Bounds,
    pub atoms: Vec<Atom>,
    /// Atoms that are not drawn, and stay undecided.
    pub(super) horizons: Vec<AtomId>,
}

impl<'a> Canvas<'a> {
    /// The `horizons` are in rising order.
    pub(crate) fn new(job: &'a Job<'a>, axis: usize, horizons: Vec<AtomId>) -> Self {
        let bounds = job.domain.bounds;
        let mut frame = bounds.grown(bounds.size() * MARGIN);
        (frame.min[axis], frame.max[axis]) = (bounds.centre()[axis], bounds.centre()[axis]);
        let weld = (WELD * frame.size().max()).max(2.0 * job.geometry().tolerance());
        let walls =
            if job.domain.clips { bounds } else { bounds.grown(bounds.size() * MARGIN / 2.0) };
        let atoms = Job { domain: Domain { bounds: walls, clips: true }, ..*job }.atoms();
        Self { job, axis, frame, weld, walls, atoms, horizons }
    }

    pub(super) fn is_drawn(&self, atom: AtomId) -> bool {
        self.horizons.binary_search(&atom).is_err()
    }

    pub(super) fn is_horizon(&self, atom: AtomIndex) -> bool {
        self.horizons.binary_search_by_key(&(atom as usize), |own| own.index()).is_ok()
    }

    /// The tips of the cones among the horizons.
    pub(crate) fn tips(&self) -> impl Iterator<Item = Point> {
        let tips = self.horizons.iter().filter_map(|atom| match &self.atoms[atom.index()] {
            Atom::Quadric(cone) => cone.tip().map(|tip| self.flatten(tip)),
            _ => None,
        });
        tips.filter(|tip| self.walls.contains(tip))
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
        let drawn = atoms.iter().filter(|&&atom| !self.is_horizon(atom));
        let all = [&plane].into_iter().chain(drawn.map(|&atom| &self.atoms[atom as usize]));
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

    /// A sheet that stops short of the canvas is drawn, and judged, where it comes nearest.
    pub(super) fn level_with(&self, atom: AtomId, mut point: Point) -> Point {
        if let Atom::Sheet(sheet) = &self.atoms[atom.index()] {
            point[self.axis] = sheet.bounds().clamp(&point)[self.axis];
        }
        point
    }

    /// What is left of `tape` once the drawn atoms are known over a box.
    pub(super) fn within(&self, tape: &Tape, bounds: &Bounds) -> Tape {
        let geometry = self.job.geometry();
        tape.prune(|atom| match self.is_drawn(atom) {
            true => geometry[atom].signs_over(
                &Bounds::around(
                    [bounds.min, bounds.max].map(|corner| self.level_with(atom, corner)),
                ),
                geometry.tolerance(),
            ),
            false => Signs::ANY,
        })
    }

    /// What is left of `tape` once they are known at a point.
    pub(super) fn at(&self, tape: &Tape, point: &Point) -> Tape {
        let geometry = self.job.geometry();
        if !self.walls.contains(point) {
            return Tape::default();
        }
        tape.prune(|atom| match self.is_drawn(atom) {
            true => {
                geometry[atom].sign(&self.level_with(atom, *point), geometry.tolerance()).into()
            }
            false => Signs::ANY,
        })
    }
}
