//! Finding a box round a formula, also where only planes and sheets enclose it.
//!
//! Each term of a conjunction is relaxed to half-spaces that hold it, and a linear programme finds
//! the box round those. A union is the box round the boxes of its terms. The result may be too
//! large.

use std::sync::LazyLock;

use regionc_math::{Bounds, Degrees, Interval, IntervalVector, Placement, Point, Sign, Vector};
use regionc_simplex::LinearProgramme;

use crate::builder::Arena;
use crate::formula::Node;
use crate::{Atom, AtomId, Formula, Polynomial, Quadric};

/// A union that lies this deep is simply taken to fill the box that it is looked for in.
const MAX_DEPTH: usize = 40;
/// After so many visits to terms, every union is taken to fill its box.
const MAX_VISITS: usize = 2_000_000;

/// A sheet counts as so many terms.
const VISITS_PER_SHEET: usize = 4;

/// A box round what `formulas` have of `limit`.
pub(crate) fn enclose_within(arena: &Arena, formulas: &[Formula], limit: Bounds) -> Bounds {
    Search::new(arena).union(formulas.iter().copied(), limit, 0)
}

/// Whether a side has come down to under `part` of its length.
pub(crate) fn has_shrunk(before: &Bounds, after: &Bounds, part: f64) -> bool {
    !after.is_empty() && (0..3).any(|axis| after.size()[axis] < part * before.size()[axis])
}

/// The directions of the tangent planes round a cylinder or a cone.
static ROUND: LazyLock<[Vector; 24]> = LazyLock::new(|| {
    std::array::from_fn(|step| Degrees(15.0 * step as f64).cylindrical(1.0, 0.0).coords)
});

/// The points where `normal · (p - origin) ≥ least`.
struct HalfSpace {
    origin: Point,
    normal: IntervalVector,
    least: f64,
}

/// The state of a search for the boxes round formulas.
pub(crate) struct Search<'a> {
    arena: &'a Arena,
    /// Oblique limits set by the conjunctions being visited.
    half_spaces: Vec<HalfSpace>,
    /// The work so far, in terms visited.
    pub visits: usize,
    /// A box within this one need not be made smaller.
    pub goal: Bounds,
    /// Whether sheets cut slabs off a box, which is costly.
    pub trims: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Self { arena, half_spaces: Vec::new(), visits: 0, goal: Bounds::EMPTY, trims: true }
    }

    /// A box round what a formula has of `limit`.
    pub(crate) fn around(&mut self, formula: Formula, limit: Bounds) -> Bounds {
        self.conjunction(formula, limit, 0)
    }

    fn union(
        &mut self,
        formulas: impl Iterator<Item = Formula>,
        limit: Bounds,
        depth: usize,
    ) -> Bounds {
        let mut all = Bounds::EMPTY;
        for formula in formulas {
            let part = self.conjunction(formula, limit, depth);
            if !part.is_empty() {
                all = all.union(&part);
            }
            if all == limit {
                break;
            }
        }
        all
    }

    /// A box round what a formula has of `limit`, within the half-spaces in force. `depth` counts
    /// the unions that it lies in.
    fn conjunction(&mut self, formula: Formula, mut limit: Bounds, depth: usize) -> Bounds {
        let arena = self.arena;
        let outer = self.half_spaces.len();
        let mut unions = Vec::new();
        let mut sheets = Vec::new();
        let mut polynomials = Vec::new();
        let mut expanded = rustc_hash::FxHashSet::default();
        let mut stack = vec![formula];
        while let Some(term) = stack.pop() {
            self.visits += 1;
            let (atom, side) = match (arena.formulas.node(term), term.is_complement()) {
                (Node::All(terms), false) => {
                    stack.extend(terms.iter().filter(|_| !expanded.contains(&term)));
                    expanded.insert(term);
                    continue;
                }
                (Node::All(terms), true) => {
                    unions.push(terms);
                    continue;
                }
                (Node::Below(atom), false) | (Node::Above(atom), true) => (*atom, Sign::Below),
                (Node::Above(atom), false) | (Node::Below(atom), true) => (*atom, Sign::Above),
            };
            match &arena.atoms[atom.index()] {
                Atom::Plane(plane) => {
                    self.cut(&mut limit, plane.origin, plane.normal * side.factor(), 0.0)
                }
                Atom::Quadric(quadric) if side == Sign::Below => self.wrap(&mut limit, quadric),
                Atom::Torus(torus) if side == Sign::Below => {
                    limit = limit.intersection(&torus.bounds())
                }
                Atom::Quadric(_) | Atom::Torus(_) => {}
                Atom::Polynomial(polynomial) => polynomials.push((polynomial, side)),
                Atom::Sheet(_) => sheets.push((atom, side)),
            }
        }
        limit = self.tighten(limit);
        // A smaller box gives a general quadric closer limits, and these a smaller box.
        while !polynomials.is_empty() && !limit.is_empty() {
            let before = limit;
            for &(polynomial, side) in &polynomials {
                self.clamp(&mut limit, polynomial, side);
            }
            limit = self.tighten(limit);
            if !has_shrunk(&before, &limit, 0.9) {
                break;
            }
        }
        for (atom, side) in sheets {
            self.visits += VISITS_PER_SHEET;
            if self.trims {
                limit = self.trim(limit, atom, side);
            }
        }
        // Twice, since one union may bound what another needed to know.
        for terms in unions.iter().cycle().take(unions.len() * if depth == 0 { 2 } else { 1 }) {
            if depth < MAX_DEPTH
                && self.visits < MAX_VISITS
                && !limit.is_empty()
                && !self.goal.holds(&limit)
            {
                limit = self.union(terms.iter().map(|&term| !term), limit, depth + 1);
            }
        }
        self.half_spaces.truncate(outer);
        limit
    }

    /// Limits the search to where `inward · (p - origin) ≥ least`.
    fn cut(&mut self, limit: &mut Bounds, origin: Point, inward: Vector, least: f64) {
        match (0..3).find(|&axis| inward.abs() == Vector::ith(axis, 1.0)) {
            Some(axis) if inward[axis] > 0.0 => {
                limit.min[axis] = limit.min[axis].max(origin[axis] + least)
            }
            Some(axis) => limit.max[axis] = limit.max[axis].min(origin[axis] - least),
            None => self.half_spaces.push(HalfSpace { origin, normal: inward.into(), least }),
        }
    }

    /// Limits the search to a box or a prism of tangent planes round a quadric's inside.
    fn wrap(&mut self, limit: &mut Bounds, quadric: &Quadric) {
        let Some(axis) = quadric.axis() else {
            return *limit = limit.intersection(&quadric.bounds().unwrap_or(*limit));
        };
        // A cylinder ends by itself along any coordinate axis that is square to its axis.
        if let Some(radii) = quadric.radii() {
            let semi_axes = [0, 1].map(|k| quadric.rows[k].normalize() * radii[k]);
            for k in (0..3).filter(|&k| axis[k] == 0.0) {
                let reach = libm::hypot(semi_axes[0][k], semi_axes[1][k]);
                for sign in [1.0, -1.0] {
                    self.cut(limit, quadric.centre, Vector::ith(k, sign), -reach);
                }
            }
        }
        self.half_spaces.extend(ROUND.iter().map(|&radial| {
            let normal = quadric.tangent(radial.into()) * Interval::from(-1.0);
            HalfSpace { origin: quadric.centre, normal, least: quadric.offset }
        }));
    }

    /// Limits the search to slabs round what one side of a general quadric has of the box.
    fn clamp(&mut self, limit: &mut Bounds, polynomial: &Polynomial, side: Sign) {
        let Placement { origin, axes } = polynomial.placement;
        let Some(spans) = polynomial.spans(limit, side).filter(|_| !limit.is_empty()) else {
            return *limit = Bounds::EMPTY;
        };
        for ((axis, span), whole) in axes.into_iter().zip(spans).zip(polynomial.coordinates(limit))
        {
            if span.low > whole.low {
                self.cut(limit, origin, axis, span.low);
            }
            if span.high < whole.high {
                self.cut(limit, origin, -axis, -span.high);
            }
        }
    }

    /// Shrinks the box to the part that the oblique limits leave. The bounds are as coarse as the
    /// rounding of the box, so a far smaller box is worth another pass.
    fn tighten(&mut self, mut limit: Bounds) -> Bounds {
        while !self.half_spaces.is_empty() && !limit.is_empty() && !self.goal.holds(&limit) {
            let before = limit;
            limit = self.tighten_once(limit);
            if !has_shrunk(&before, &limit, 1e-2) {
                break;
            }
        }
        limit
    }

    fn tighten_once(&mut self, limit: Bounds) -> Bounds {
        self.visits += self.half_spaces.len();
        // An axis that no limit depends on may be endless, and would swamp the rounding of the others.
        let matters =
            |axis: &usize| self.half_spaces.iter().any(|half| half.normal.0[*axis].middle() != 0.0);
        let mut section = Bounds::at(Point::origin());
        for axis in (0..3).filter(matters) {
            (section.min[axis], section.max[axis]) = (limit.min[axis], limit.max[axis]);
        }
        let mut programme = LinearProgramme::new(&section);
        for half in &self.half_spaces {
            programme.require_beyond(&half.origin, half.normal, half.least, 0.0);
        }
        programme.narrowed(limit)
    }

    /// Cuts off the slabs beside a sheet that lie wholly on the wrong side of it.
    fn trim(&self, mut limit: Bounds, atom: AtomId, side: Sign) -> Bounds {
        let atom = &self.arena.atoms[atom.index()];
        let Atom::Sheet(sheet) = atom else { return limit };
        let extent = sheet.bounds();
        let margin = 1e-9 * extent.size().max() + 16.0 * f64::EPSILON * extent.magnitude();
        // A rim that runs just along the limit must not count as being inside it.
        let excluded = |slab: Bounds| {
            let slab = slab.grown(slab.size().map(|length| -margin.min(length / 2.0)));
            !slab.is_empty() && !atom.signs_over(&slab, 0.0).has(side)
        };
        for axis in 0..3 {
            if !limit.is_empty()
                && excluded(limit.intersection(&limit.split(axis, extent.min[axis])[0]))
            {
                limit.min[axis] = extent.min[axis];
            }
            if !limit.is_empty()
                && excluded(limit.intersection(&limit.split(axis, extent.max[axis])[1]))
            {
                limit.max[axis] = extent.max[axis];
            }
        }
        limit
    }
}
