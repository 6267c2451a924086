//! The search within one box, over the signs of its atoms.

use std::ops::Range;

use regionc_csg::{AtomId, Tape, Truth, Valuation};
use regionc_math::{Bounds, Point, Sign, Signs};
use smallvec::SmallVec;

use crate::prover::{Feasibility, Prover, SignConstraint, Strictness, WarmStart};

/// What a rule says of a partial assignment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Judgement {
    /// No point with these signs shows a new fault.
    Clear,
    /// It depends on the atom in this slot, which is to be tried with each of these sets of signs.
    Branch(usize, [Signs; 3]),
    /// Any point with these signs may show one. Each constraint is narrowed to one sign before the
    /// assignment is resolved.
    Suspect,
}

impl Judgement {
    /// Tries both sides of the atom in `slot`. With no slot, the assignment is suspect.
    pub(crate) fn by_sides(slot: Option<usize>) -> Self {
        let cases = [Sign::Below.into(), Sign::Above.into(), Signs::NONE];
        slot.map_or(Self::Suspect, |slot| Self::Branch(slot, cases))
    }

    /// Likewise with all three signs. Volumes come first, so that a fault is seen on a face before
    /// it is seen on an edge.
    pub(crate) fn by_signs(slot: Option<usize>) -> Self {
        let cases = [Sign::Below, Sign::Above, Sign::On].map(Signs::from);
        slot.map_or(Self::Suspect, |slot| Self::Branch(slot, cases))
    }

    /// Tries whether the atom in a slot has a sign or not.
    pub(crate) fn by_test((slot, sign): (usize, Sign)) -> Self {
        Self::Branch(slot, [sign.into(), Signs::from(-sign) | Sign::On, Signs::NONE])
    }
}

/// A rule, as it looks at sign assignments and collects faults.
pub(crate) trait SignQuery {
    /// By logic alone.
    fn judge(&self, assignment: &mut Assignment) -> Judgement;

    /// Deals with a suspect assignment, by recording a fault or by showing that there is none.
    /// False if the box must be split.
    fn resolve(&mut self, assignment: &mut Assignment) -> bool;
}

/// A box, its tape, and the signs that have been assumed so far.
#[derive(Clone)]
pub(crate) struct Assignment<'a> {
    pub prover: &'a Prover<'a>,
    /// Where points are sought.
    pub bounds: Bounds,
    /// A little larger: where the tape holds, and where a point's neighbours are.
    pub surroundings: Bounds,
    pub tape: &'a Tape,
    /// By slot.
    pub signs: Vec<Signs>,
    /// What was assumed, without what follows from it. There is at most one for an atom.
    pub constraints: Vec<SignConstraint>,
    warm_start: WarmStart,
    valuation: Valuation,
    allowance: usize,
}

impl<'a> Assignment<'a> {
    pub(super) fn new(
        prover: &'a Prover<'a>,
        bounds: Bounds,
        surroundings: Bounds,
        tape: &'a Tape,
        allowance: usize,
    ) -> Self {
        let signs = vec![Signs::ANY; tape.atoms().len()];
        let (constraints, valuation) = Default::default();
        let warm_start = WarmStart::at(bounds.centre());
        Self {
            prover,
            bounds,
            surroundings,
            tape,
            signs,
            constraints,
            warm_start,
            valuation,
            allowance,
        }
    }

    /// The surroundings as a box of their own, with nothing assumed.
    pub(crate) fn widened(&self) -> Self {
        Self::new(self.prover, self.surroundings, self.surroundings, self.tape, self.allowance)
    }

    pub(crate) fn atom(&self, slot: usize) -> AtomId {
        self.tape.atoms()[slot]
    }

    pub(crate) fn is_on(&self, slot: usize) -> bool {
        self.signs[slot] == Sign::On.into()
    }

    /// Evaluates at the points with the assumed signs.
    pub(crate) fn evaluate(&mut self) {
        self.evaluate_with(|_, signs| signs);
    }

    /// Evaluates in the volumes beside those points.
    pub(crate) fn evaluate_beside(&mut self) {
        self.evaluate_with(|_, signs| signs.beside());
    }

    /// Evaluates with the signs that `change` makes of each slot's.
    pub(crate) fn evaluate_with(&mut self, change: impl Fn(usize, Signs) -> Signs) {
        let signs = self.signs.iter().enumerate().map(|(slot, &signs)| change(slot, signs));
        self.tape.evaluate(signs, &mut self.valuation);
    }

    /// The key and value of each output among `keys`, by the last evaluation.
    pub(crate) fn results(&self, keys: &Range<u32>) -> impl Iterator<Item = (u32, Truth)> {
        self.tape.results(&self.valuation).filter(move |(key, _)| keys.contains(key))
    }

    /// The keys, among `keys`, that the last evaluation left at least `truth`.
    pub(crate) fn at_least(&self, truth: Truth, keys: &Range<u32>) -> impl Iterator<Item = u32> {
        self.results(keys).filter(move |(_, value)| *value >= truth).map(|(key, _)| key)
    }

    pub(crate) fn any(&self, truth: Truth, keys: &Range<u32>) -> bool {
        self.at_least(truth, keys).next().is_some()
    }

    /// A slot with several signs left that a `wanted` output depends on, and the sign that it asks
    /// about. The atoms of exterior surfaces come first, or else last.
    pub(crate) fn open_test(
        &self,
        wanted: impl Fn(u32) -> bool,
        exterior: bool,
    ) -> Option<(usize, Sign)> {
        let open = self.tape.open_tests(&self.valuation, wanted);
        let is_exterior = |slot: usize| self.prover.context.is_exterior(self.atom(slot));
        // A formula that is nearly settled leaves the fewest choices.
        open.filter(|&((slot, _), _)| self.signs[slot].single().is_none())
            .min_by_key(|&((slot, _), width)| (is_exterior(slot) != exterior, width))
            .map(|(test, _)| test)
    }

    pub(crate) fn open_slot(&self, wanted: impl Fn(u32) -> bool, exterior: bool) -> Option<usize> {
        self.open_test(wanted, exterior).map(|(slot, _)| slot)
    }

    /// The constraints that leave a choice between being on an atom and being on one side.
    fn ambiguous_constraints(&self) -> impl Iterator<Item = (usize, &SignConstraint)> {
        let vague =
            self.constraints.iter().filter(|constraint| constraint.signs.single().is_none());
        let slots = vague.flat_map(|constraint| {
            Some((self.tape.atoms().binary_search(&constraint.atom).ok()?, constraint))
        });
        slots.filter(|&(slot, _)| self.signs[slot].single().is_none())
    }

    pub(crate) fn is_ambiguous(&self) -> bool {
        self.ambiguous_constraints().next().is_some()
    }

    /// Runs `step` with fewer signs left in a slot. Some must be left.
    pub(crate) fn assuming<T>(
        &mut self,
        slot: usize,
        signs: impl Into<Signs>,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (warm_start, count) = (self.warm_start, self.constraints.len());
        let mut trail = Trail::new();
        let replaced = self.restrict(slot, signs.into(), &mut trail);
        let result = step(self);
        if let Some((index, constraint)) = replaced {
            self.constraints[index] = constraint;
        }
        self.constraints.truncate(count);
        for (slot, signs) in trail.into_iter().rev() {
            self.signs[slot] = signs;
        }
        self.warm_start = warm_start;
        result
    }

    /// Runs `step` with those of the `required` signs that are `allowed`.
    /// `None` if these contradict what is assumed.
    pub(crate) fn assuming_all<T>(
        &mut self,
        required: &[(usize, Signs)],
        allowed: Signs,
        step: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        if required.iter().any(|&(slot, signs)| self.signs[slot] & signs & allowed == Signs::NONE) {
            return None;
        }
        let before = (self.signs.clone(), self.constraints.clone(), self.warm_start);
        let is_consistent = required.iter().all(|&(slot, signs)| {
            let left = self.signs[slot] & signs & allowed;
            if left != self.signs[slot] && left != Signs::NONE {
                self.restrict(slot, left, &mut Trail::new());
            }
            left != Signs::NONE
        });
        let result = is_consistent.then(|| step(self));
        (self.signs, self.constraints, self.warm_start) = before;
        result
    }

    /// Narrows the signs of a slot, and of the other atoms of its nest. Returns the earlier constraint
    /// on the atom, if there was one, and its place.
    fn restrict(
        &mut self,
        slot: usize,
        signs: Signs,
        trail: &mut Trail,
    ) -> Option<(usize, SignConstraint)> {
        let constraint = SignConstraint::new(self.atom(slot), self.signs[slot] & signs);
        trail.push((slot, std::mem::replace(&mut self.signs[slot], constraint.signs)));
        let context = self.prover.context;
        if let Some(nest_position) = context.nest_position(constraint.atom) {
            for (other, (&atom, signs)) in self.tape.atoms().iter().zip(&mut self.signs).enumerate()
            {
                let implied = context
                    .nest_position(atom)
                    .and_then(|other| nest_position.implies(constraint.signs, other));
                if let Some(implied) =
                    implied.filter(|&sign| signs.has(sign) && *signs != sign.into())
                {
                    trail.push((other, std::mem::replace(signs, implied.into())));
                }
            }
        }
        let index = self.constraints.iter().position(|earlier| earlier.atom == constraint.atom);
        if index.is_none() {
            self.constraints.push(constraint);
        }
        index.map(|index| (index, std::mem::replace(&mut self.constraints[index], constraint)))
    }

    /// Counts one assignment against the box's allowance and the budget. False if either is spent.
    pub(crate) fn count_node(&mut self) -> bool {
        self.prover.spend(1 + self.tape.cost() / 64);
        self.allowance = self.allowance.saturating_sub(1);
        self.allowance > 0 && !self.prover.is_out_of_budget()
    }

    /// False if the assumed signs are refuted.
    pub(crate) fn is_possible(&mut self) -> bool {
        self.prover.satisfies(&self.warm_start.point, &self.constraints)
            || self.prover.improve(
                &mut self.warm_start,
                &self.bounds,
                &self.constraints,
                Strictness::Loose,
            )
    }

    /// Seeks a point with the assumed signs, and gives it to `record`. False if the box must be split.
    pub(crate) fn settle(&self, record: impl FnOnce(Point)) -> bool {
        match self.prover.decide_in_box(&self.bounds, &self.constraints) {
            Feasibility::Found(point) => record(point),
            Feasibility::Refuted => {}
            Feasibility::Unknown(_) => return false,
        }
        true
    }

    /// Tries every assignment that extends the present one. False if the box must be split.
    pub(crate) fn explore(&mut self, query: &mut impl SignQuery) -> bool {
        let judgement = query.judge(self);
        self.follow(judgement, query)
    }

    fn follow(&mut self, judgement: Judgement, query: &mut impl SignQuery) -> bool {
        match judgement {
            Judgement::Clear => true,
            _ if !self.count_node() => false,
            // The atom that the point is nearest to is the likeliest to bring a contradiction.
            Judgement::Suspect if self.is_ambiguous() => {
                !self.is_possible() || {
                    let geometry = self.prover.context.geometry;
                    let distance = |(slot, constraint): (usize, &SignConstraint)| {
                        (slot, geometry[constraint.atom].distance(&self.warm_start.point).abs())
                    };
                    let nearest = self
                        .ambiguous_constraints()
                        .map(distance)
                        .min_by(|a, b| a.1.total_cmp(&b.1));
                    self.follow(Judgement::by_signs(nearest.map(|own| own.0)), query)
                }
            }
            Judgement::Suspect => query.resolve(self),
            Judgement::Branch(slot, cases) => {
                let mut open = SmallVec::<[_; 3]>::new();
                for signs in cases.map(|case| case & self.signs[slot]) {
                    if signs != Signs::NONE {
                        open.push((
                            signs,
                            self.assuming(slot, signs, |assignment| query.judge(assignment)),
                        ));
                    }
                }
                open.retain(|(_, judgement)| !matches!(judgement, Judgement::Clear));
                // Geometry is asked only where logic leaves a choice.
                (open.len() > 1 && !self.is_possible())
                    || open.into_iter().all(|(signs, judgement)| {
                        self.assuming(slot, signs, |assignment| assignment.follow(judgement, query))
                    })
            }
        }
    }
}

/// Slots, each with the signs that it had.
type Trail = SmallVec<[(usize, Signs); 4]>;
