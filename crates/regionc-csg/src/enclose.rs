//! Finding a box round a formula, also where only planes and sheets enclose it.

use crate::builder::Lowered;
use crate::formula::Node;
use crate::{
    Atom, AtomId, Bounds, Degrees, Formula, Interval, IntervalVector, Placement, Point, Polynomial,
    Programme, Quadric, Sign, Vector,
};

/// A formula that reaches this many times beyond the surfaces' own points counts as unbounded.
const HORIZON: f64 = 1e5;
/// Beyond these, a union is simply taken to fill the box that it is looked for in.
const MAX_DEPTH: usize = 40;
const MAX_VISITS: usize = 2_000_000;

/// A box round `formulas`, perhaps empty, or `None` if they are not shown to be bounded.
/// `rough` holds the points that define the surfaces.
pub(crate) fn enclose(lowered: &Lowered, formulas: &[Formula], rough: &Bounds) -> Option<Bounds> {
    let within = |limit: Bounds| enclose_within(lowered, formulas, limit);
    let size = rough.size().max();
    let coarse = within(rough.padded(2.0 * HORIZON * size));
    if coarse.is_empty() {
        return Some(coarse);
    }
    let limit = rough.padded(HORIZON * size);
    // Once more from nearby, where rounding is smaller.
    (limit.contains(&coarse.min) && limit.contains(&coarse.max))
        .then(|| within(coarse.padded(1e-3 * coarse.size().max())))
}

/// A box round what `formulas` have of `limit`.
pub(crate) fn enclose_within(lowered: &Lowered, formulas: &[Formula], limit: Bounds) -> Bounds {
    let mut search = Search { lowered, half_spaces: Vec::new(), visits: 0 };
    search.union(formulas.iter().copied(), limit, 0)
}

/// The points where `normal · (p - origin) ≥ least`.
struct HalfSpace {
    origin: Point,
    normal: IntervalVector,
    least: f64,
}

struct Search<'a> {
    lowered: &'a Lowered,
    /// Oblique limits set by the conjunctions being visited.
    half_spaces: Vec<HalfSpace>,
    visits: usize,
}

impl Search<'_> {
    fn union(
        &mut self,
        formulas: impl Iterator<Item = Formula>,
        limit: Bounds,
        depth: usize,
    ) -> Bounds {
        let parts = formulas.map(|formula| self.conjunction(formula, limit, depth));
        parts.filter(|part| !part.is_empty()).fold(Bounds::EMPTY, |all, part| all.union(&part))
    }

    fn conjunction(&mut self, formula: Formula, mut limit: Bounds, depth: usize) -> Bounds {
        let lowered = self.lowered;
        let outer = self.half_spaces.len();
        let (mut unions, mut sheets, mut polynomials) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = vec![formula];
        while let Some(term) = stack.pop() {
            self.visits += 1;
            let (atom, side) = match (lowered.formulas.node(term), term.is_complement()) {
                (Node::All(terms), false) => {
                    stack.extend(terms.iter().filter(|_| !seen.contains(&term)));
                    seen.insert(term);
                    continue;
                }
                (Node::All(terms), true) => {
                    unions.push(terms);
                    continue;
                }
                (Node::Below(atom), false) | (Node::Above(atom), true) => (*atom, Sign::Below),
                (Node::Above(atom), false) | (Node::Below(atom), true) => (*atom, Sign::Above),
            };
            match &lowered.atoms[atom.index()] {
                Atom::Plane(plane) => {
                    self.cut(&mut limit, plane.origin, plane.normal * side.factor())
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
            let before = limit.size().sum();
            polynomials
                .iter()
                .for_each(|&(polynomial, side)| self.clamp(&mut limit, polynomial, side));
            limit = self.tighten(limit);
            if limit.size().sum() >= 0.9 * before {
                break;
            }
        }
        for (atom, side) in sheets {
            limit = self.trim(limit, atom, side);
        }
        // Twice, since one union may bound what another needed to know.
        for terms in unions.iter().cycle().take(unions.len() * if depth == 0 { 2 } else { 1 }) {
            if depth < MAX_DEPTH && self.visits < MAX_VISITS && !limit.is_empty() {
                limit = self.union(terms.iter().map(|&term| !term), limit, depth + 1);
            }
        }
        self.half_spaces.truncate(outer);
        limit
    }

    fn cut(&mut self, limit: &mut Bounds, origin: Point, inward: Vector) {
        match (0..3).find(|&axis| inward.abs() == Vector::ith(axis, 1.0)) {
            Some(axis) if inward[axis] > 0.0 => limit.min[axis] = limit.min[axis].max(origin[axis]),
            Some(axis) => limit.max[axis] = limit.max[axis].min(origin[axis]),
            None => self.half_spaces.push(HalfSpace { origin, normal: inward.into(), least: 0.0 }),
        }
    }

    /// Limits the search to a box or a prism of tangent planes round a quadric's inside.
    fn wrap(&mut self, limit: &mut Bounds, quadric: &Quadric) {
        match quadric.bounds() {
            Some(bounds) => *limit = limit.intersection(&bounds),
            None => self.half_spaces.extend((0..24).map(|step| {
                let radial = Degrees(15.0 * f64::from(step)).cylindrical(1.0, 0.0).coords;
                let normal = quadric.tangent(radial.into()) * Interval::from(-1.0);
                HalfSpace { origin: quadric.centre, normal, least: quadric.offset }
            })),
        }
    }

    /// Limits the search to slabs round what one side of a general quadric has of the box.
    fn clamp(&mut self, limit: &mut Bounds, polynomial: &Polynomial, side: Sign) {
        let Placement { origin, axes } = polynomial.placement;
        for (axis, span) in axes.into_iter().zip(polynomial.spans(limit, side)) {
            let Some(Interval { low, high }) = span else { continue };
            self.cut(limit, origin + axis * low, axis);
            self.cut(limit, origin + axis * high, -axis);
        }
    }

    /// Shrinks the box to the part that the oblique limits leave.
    fn tighten(&mut self, mut limit: Bounds) -> Bounds {
        if self.half_spaces.is_empty() || limit.is_empty() {
            return limit;
        }
        self.visits += self.half_spaces.len();
        let mut programme = Programme::new(&limit);
        for half in &self.half_spaces {
            programme.require_beyond(&half.origin, half.normal, half.least, 0.0);
        }
        let (mark, centre) = (programme.mark(), programme.centre());
        for axis in 0..3 {
            let [down, up] = [-1.0, 1.0].map(|way| {
                programme.rewind(mark);
                programme.require(Vector::ith(axis, way).into(), 0.0.into(), 1.0);
                programme.most_slack()
            });
            limit.min[axis] = limit.min[axis].max(centre[axis] - down);
            limit.max[axis] = limit.max[axis].min(centre[axis] + up);
        }
        limit
    }

    /// Cuts off the slabs beside a sheet that lie wholly on the wrong side of it.
    fn trim(&self, mut limit: Bounds, atom: AtomId, side: Sign) -> Bounds {
        let atom = &self.lowered.atoms[atom.index()];
        let Atom::Sheet(sheet) = atom else { return limit };
        let own = sheet.bounds();
        let hair = 1e-9 * own.size().max() + 16.0 * f64::EPSILON * own.magnitude();
        // A rim that runs just along the limit must not count as being inside it.
        let excluded = |slab: Bounds| {
            let slab = slab.grown(slab.size().map(|length| -hair.min(length / 2.0)));
            !slab.is_empty() && !atom.signs_over(&slab, 0.0).has(side)
        };
        for axis in 0..3 {
            if !limit.is_empty()
                && excluded(limit.intersection(&limit.split(axis, own.min[axis])[0]))
            {
                limit.min[axis] = own.min[axis];
            }
            if !limit.is_empty()
                && excluded(limit.intersection(&limit.split(axis, own.max[axis])[1]))
            {
                limit.max[axis] = own.max[axis];
            }
        }
        limit
    }
}
