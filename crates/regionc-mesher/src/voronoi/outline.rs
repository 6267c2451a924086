//! The facets that the cells are to follow.

use std::collections::BTreeMap;

use regionc_csg::Atom;
use regionc_math::{Bounds, BoxTree, Plane, Point, Vector};
use smallvec::SmallVec;

use crate::Job;
use crate::draft::Draft;
use crate::job::AtomIndex;
use crate::place::passage;
use crate::plan::Plan;
use crate::states::Labels;

/// A line meets a facet that it misses by no more than this part of its width.
const SLACK: f64 = 1e-6;

/// A triangle or, in a plan, an upright square on an edge.
pub(super) struct Facet {
    corners: SmallVec<[Point; 4]>,
    /// Through its middle. It faces from the first of the sides to the second.
    pub plane: Plane,
    /// `None` is the outside.
    pub sides: [Option<Labels>; 2],
    pub atom: AtomIndex,
    /// Whether the atom is a plane.
    pub is_exact: bool,
    /// Its least height, and its longest edge.
    pub width: f64,
    pub length: f64,
}

impl Facet {
    fn new(
        corners: SmallVec<[Point; 4]>,
        sides: [Option<Labels>; 2],
        atom: AtomIndex,
        atoms: &[Atom],
    ) -> Self {
        let area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
        let origin = corners[0]
            + corners.iter().map(|own| own - corners[0]).sum::<Vector>() / corners.len() as f64;
        let length = (0..corners.len())
            .map(|k| (corners[k] - corners[(k + 1) % corners.len()]).norm())
            .fold(0.0, f64::max);
        let (normal, is_exact) = match &atoms[atom as usize] {
            Atom::Plane(plane) if plane.normal.dot(&area).abs() > 0.999 * area.norm() => {
                (plane.normal * plane.normal.dot(&area).signum(), true)
            }
            _ => (area.normalize(), false),
        };
        Self {
            corners,
            plane: Plane { origin, normal },
            sides,
            atom,
            is_exact,
            width: area.norm() / length,
            length,
        }
    }

    fn holds(&self, point: &Point) -> bool {
        let mut edges = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        edges.all(|(from, to)| {
            (to - from).normalize().cross(&(point - from)).dot(&self.plane.normal)
                >= -SLACK * self.width
        })
    }
}

pub(super) struct Outline {
    pub facets: Vec<Facet>,
    /// The planes that have the whole model behind them. Cells are cut off there, and need no mirror.
    pub walls: BTreeMap<AtomIndex, Plane>,
    pub bounds: Bounds,
    /// If it is a plan, the axis that is square to it.
    pub axis: Option<usize>,
    tree: BoxTree,
}

impl Outline {
    pub(super) fn of_draft(job: &Job, draft: &Draft) -> Self {
        let atoms = job.atoms();
        let facet = |border: &crate::draft::Border| {
            let sides = [Some(draft.labels_of(border.side.cell())), border.beyond];
            Facet::new(draft.corners(border).collect(), sides, border.atom, &atoms)
        };
        Self::new(job, draft.borders.iter().map(facet).collect(), None)
    }

    /// A triangle's state stands for its labels.
    pub(super) fn of_plan(job: &Job, plan: &Plan, axis: usize) -> Self {
        let (atoms, mut facets) = (job.atoms(), Vec::new());
        for (triangle, across) in plan.triangles.iter().zip(plan.across()) {
            for (side, other) in across.into_iter().enumerate() {
                let sides = [Some(triangle.state), other.map(|other| plan.triangles[other].state)];
                let is_border = sides[1].is_none() || sides[1] > sides[0];
                let Some(atom) = plan.curve(triangle.edge(side)).filter(|_| is_border) else {
                    continue;
                };
                let [from, to] = triangle.edge(side).map(|node| plan.points[node as usize]);
                let up = Vector::ith(axis, (to - from).norm() / 2.0);
                let corners = [from - up, to - up, to + up, from + up].into();
                facets.push(Facet::new(
                    corners,
                    sides.map(|own| own.map(|state| [state, 0])),
                    atom,
                    &atoms,
                ));
            }
        }
        Self::new(job, facets, Some(axis))
    }

    fn new(job: &Job, mut facets: Vec<Facet>, axis: Option<usize>) -> Self {
        facets.retain(|facet| facet.width > 0.0);
        let corners = || facets.iter().flat_map(|facet| facet.corners.iter().copied());
        let bounds = Bounds::around(corners());
        let slack = 10.0 * (job.geometry().tolerance() + bounds.resolution());
        let outer = facets.iter().filter(|facet| facet.is_exact && facet.sides[1].is_none());
        let mut walls: BTreeMap<_, _> = outer.map(|facet| (facet.atom, facet.plane)).collect();
        walls.retain(|_, wall| corners().all(|corner| wall.distance(&corner) <= slack));
        let boxes = facets
            .iter()
            .map(|own| Bounds::around(own.corners.iter().copied()).padded(SLACK * own.width));
        Self { tree: BoxTree::new(boxes), facets, walls, bounds, axis }
    }

    pub(super) fn is_on_wall(&self, facet: &Facet) -> bool {
        self.walls.contains_key(&facet.atom)
    }

    /// The first facet on the way from one point to another, which does not start on it, and the
    /// part of the way at which it comes.
    pub(super) fn first_between(&self, from: Point, to: Point) -> Option<(f64, &Facet)> {
        let crossing = |index: usize| {
            let facet = &self.facets[index];
            let [start, end] = [from, to].map(|own| facet.plane.distance(&own));
            let part = start / (start - end);
            (start * end < 0.0
                && start.abs() > SLACK * facet.width
                && facet.holds(&from.lerp(&to, part)))
            .then_some((part, facet))
        };
        let around = Bounds::around([from, to]);
        let is_on_way = |bounds: &Bounds| {
            bounds.meets(&around) && {
                let [entry, exit] = passage(
                    (0..3).filter(|&axis| from[axis] != to[axis]),
                    bounds,
                    &from,
                    &(to - from),
                );
                entry <= exit
            }
        };
        self.tree.passing(is_on_way).filter_map(crossing).min_by(|a, b| a.0.total_cmp(&b.0))
    }
}
