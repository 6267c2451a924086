//! The search within one box: a backtracking search over the signs of its atoms, in the style of
//! DPLL (Davis, Logemann and Loveland, 1962).
//!
//! Each atom of the tape has a *slot*, which holds the signs that it may still have. The tape is
//! evaluated on these in three-valued logic, so a partial assignment can already clear a rule.
//! Otherwise the search branches on an atom. An assignment is also dropped if the prover refutes
//! it, which shows that no point of the box has those signs.

use std::ops::Range;

use regionc_csg::{AtomId, Tape, Truth, Valuation};
use regionc_math::{Bounds, Point, Sign, Signs};
use smallvec::SmallVec;

use super::MustSplit;
use crate::prover::{Feasibility, Prover, SignConstraint, Strictness, WarmStart};

/// What logic alone says of a partial assignment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Judgement {
    /// No point with these signs shows a new fault.
    Clear,
    /// The answer depends on the atom in this slot, which is to be tried with each of these sets of
    /// signs. Empty sets are skipped.
    Branch(usize, [Signs; 3]),
    /// Any point with these signs may show a fault. Each constraint is narrowed to one sign before
    /// the assignment is resolved.
    Suspect,
}

impl Judgement {
    /// Branches on the two sides of the atom in `slot`, and so looks at volumes only. With no slot,
    /// the assignment is suspect.
    pub(crate) fn by_sides(slot: Option<usize>) -> Self {
        let cases = [Sign::Below.into(), Sign::Above.into(), Signs::NONE];
        slot.map_or(Self::Suspect, |slot| Self::Branch(slot, cases))
    }

    /// Branches on all three signs of the atom in `slot`. With no slot, the assignment is suspect.
    /// The sides come first, so that a fault is seen on a face before it is seen on an edge.
    pub(crate) fn by_signs(slot: Option<usize>) -> Self {
        let cases = [Sign::Below, Sign::Above, Sign::On].map(Signs::from);
        slot.map_or(Self::Suspect, |slot| Self::Branch(slot, cases))
    }

    /// Branches on whether the atom in `slot` has the given side or not.
    pub(crate) fn by_test((slot, sign): (usize, Sign)) -> Self {
        Self::Branch(slot, [sign.into(), Signs::from(-sign) | Sign::On, Signs::NONE])
    }
}

/// When the search branches on the atoms of exterior surfaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exterior {
    First,
    Last,
}

/// The part of a rule that steers the search over signs, and collects the faults.
pub(crate) trait SignQuery {
    /// Judges a partial assignment by logic alone, without geometry.
    fn judge(&self, assignment: &mut Assignment) -> Judgement;

    /// Resolves a suspect assignment, by recording a fault or by showing that there is no new one.
    fn resolve(&mut self, assignment: &mut Assignment) -> Result<(), MustSplit>;
}

/// A partial assignment of signs to the atoms of one box, with the state of the search over it.
#[derive(Clone)]
pub(crate) struct Assignment<'a> {
    pub prover: &'a Prover<'a>,
    /// The box in which points are sought.
    pub bounds: Bounds,
    /// A slightly larger box, in which the tape is valid. It holds the neighbours of each point.
    pub surroundings: Bounds,
    pub tape: &'a Tape,
    /// For each slot, the signs that its atom may still have. No set is empty.
    pub signs: Vec<Signs>,
    /// The signs that were assumed, without those that nests imply. There is at most one constraint
    /// for each atom.
    pub constraints: Vec<SignConstraint>,
    /// The last solution of the relaxation, which often meets further constraints too.
    warm_start: WarmStart,
    /// The result of the last evaluation of the tape.
    valuation: Valuation,
    /// How many more nodes the search may visit in this box.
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
        let constraints = Vec::new();
        let valuation = Valuation::default();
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

    /// The empty assignment for the surroundings, taken as a box in their own right.
    pub(crate) fn widened(&self) -> Self {
        Self::new(self.prover, self.surroundings, self.surroundings, self.tape, self.allowance)
    }

    pub(crate) fn atom(&self, slot: usize) -> AtomId {
        self.tape.atoms()[slot]
    }

    pub(crate) fn is_on(&self, slot: usize) -> bool {
        self.signs[slot] == Sign::On.into()
    }

    /// Evaluates the tape at the points that have the assumed signs.
    pub(crate) fn evaluate(&mut self) {
        self.evaluate_with(|_, signs| signs);
    }

    /// Evaluates the tape in the volumes beside the points that have the assumed signs.
    pub(crate) fn evaluate_beside(&mut self) {
        self.evaluate_with(|_, signs| signs.beside());
    }

    /// Evaluates the tape with each slot's signs replaced by `change(slot, signs)`.
    pub(crate) fn evaluate_with(&mut self, change: impl Fn(usize, Signs) -> Signs) {
        let signs = self.signs.iter().enumerate().map(|(slot, &signs)| change(slot, signs));
        self.tape.evaluate(signs, &mut self.valuation);
    }

    /// The key and value of each output among `keys`, by the last evaluation.
    pub(crate) fn results(&self, keys: &Range<u32>) -> impl Iterator<Item = (u32, Truth)> {
        self.tape.results(&self.valuation).filter(move |(key, _)| keys.contains(key))
    }

    /// The keys among `keys` whose value in the last evaluation is at least `truth`, in the order
    /// no, maybe, yes.
    pub(crate) fn at_least(&self, truth: Truth, keys: &Range<u32>) -> impl Iterator<Item = u32> {
        self.results(keys).filter(move |(_, value)| *value >= truth).map(|(key, _)| key)
    }

    /// Whether some output among `keys` is at least `truth` in the last evaluation.
    pub(crate) fn any(&self, truth: Truth, keys: &Range<u32>) -> bool {
        self.at_least(truth, keys).next().is_some()
    }

    /// Chooses what to branch on: a slot with several signs left that a `wanted` output depends on,
    /// and the sign that the output asks about.
    pub(crate) fn open_test(
        &self,
        wanted: impl Fn(u32) -> bool,
        exterior: Exterior,
    ) -> Option<(usize, Sign)> {
        let open = self.tape.open_tests(&self.valuation, wanted);
        let is_exterior = |slot: usize| self.prover.context.is_exterior(self.atom(slot));
        // A formula that is nearly settled leaves the fewest choices.
        open.filter(|&((slot, _), _)| self.signs[slot].single().is_none())
            .min_by_key(|&((slot, _), width)| {
                (is_exterior(slot) != (exterior == Exterior::First), width)
            })
            .map(|(test, _)| test)
    }

    /// The slot that [`open_test`](Self::open_test) chooses.
    pub(crate) fn open_slot(
        &self,
        wanted: impl Fn(u32) -> bool,
        exterior: Exterior,
    ) -> Option<usize> {
        self.open_test(wanted, exterior).map(|(slot, _)| slot)
    }

    /// The constraints that still allow several signs, such as a side or the atom itself, with
    /// their slots.
    fn ambiguous_constraints(&self) -> impl Iterator<Item = (usize, &SignConstraint)> {
        let ambiguous =
            self.constraints.iter().filter(|constraint| constraint.signs.single().is_none());
        let slots = ambiguous.flat_map(|constraint| {
            Some((self.tape.atoms().binary_search(&constraint.atom).ok()?, constraint))
        });
        slots.filter(|&(slot, _)| self.signs[slot].single().is_none())
    }

    pub(crate) fn is_ambiguous(&self) -> bool {
        self.ambiguous_constraints().next().is_some()
    }

    /// Runs `step` with a slot narrowed to `signs`, and then restores the assignment. The slot must
    /// have one of those signs left.
    pub(crate) fn assuming<T>(
        &mut self,
        slot: usize,
        signs: impl Into<Signs>,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let warm_start = self.warm_start;
        let count = self.constraints.len();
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

    /// Runs `step` with each `required` slot narrowed to those of its signs that are also
    /// `allowed`, and then restores the assignment. If that leaves a slot no sign, there is nothing
    /// to search.
    pub(crate) fn assuming_all(
        &mut self,
        required: &[(usize, Signs)],
        allowed: Signs,
        step: impl FnOnce(&mut Self) -> Result<(), MustSplit>,
    ) -> Result<(), MustSplit> {
        if required.iter().any(|&(slot, signs)| self.signs[slot] & signs & allowed == Signs::NONE) {
            return Ok(());
        }
        let before = (self.signs.clone(), self.constraints.clone(), self.warm_start);
        let is_consistent = required.iter().all(|&(slot, signs)| {
            let left = self.signs[slot] & signs & allowed;
            if left != self.signs[slot] && left != Signs::NONE {
                self.restrict(slot, left, &mut Trail::new());
            }
            left != Signs::NONE
        });
        let result = if is_consistent { step(self) } else { Ok(()) };
        (self.signs, self.constraints, self.warm_start) = before;
        result
    }

    /// Narrows the signs of a slot, and propagates that to the other atoms of its nest. If this
    /// replaces a constraint on the atom, returns that constraint and its index.
    fn restrict(
        &mut self,
        slot: usize,
        signs: Signs,
        trail: &mut Trail,
    ) -> Option<(usize, SignConstraint)> {
        let constraint = SignConstraint::new(self.atom(slot), self.signs[slot] & signs);
        debug_assert!(constraint.signs != Signs::NONE, "a slot keeps some sign");
        trail.push((slot, std::mem::replace(&mut self.signs[slot], constraint.signs)));
        let context = self.prover.context;
        if let Some(position) = context.nest_position(constraint.atom) {
            for (other_slot, (&atom, signs)) in
                self.tape.atoms().iter().zip(&mut self.signs).enumerate()
            {
                let implied = context
                    .nest_position(atom)
                    .and_then(|other| position.implies(constraint.signs, other));
                if let Some(implied) =
                    implied.filter(|&sign| signs.has(sign) && *signs != sign.into())
                {
                    trail.push((other_slot, std::mem::replace(signs, implied.into())));
                }
            }
        }
        let index = self.constraints.iter().position(|earlier| earlier.atom == constraint.atom);
        if index.is_none() {
            self.constraints.push(constraint);
        }
        debug_assert_eq!(
            self.constraints.iter().filter(|other| other.atom == constraint.atom).count(),
            1,
            "an atom has at most one constraint"
        );
        index.map(|index| (index, std::mem::replace(&mut self.constraints[index], constraint)))
    }

    /// Counts one node of the search tree against the box's allowance and the budget. Fails if
    /// either is used up.
    pub(crate) fn count_node(&mut self) -> Result<(), MustSplit> {
        self.prover.spend(1 + self.tape.cost() / 64);
        self.allowance = self.allowance.saturating_sub(1);
        if self.allowance > 0 && !self.prover.is_out_of_budget() { Ok(()) } else { Err(MustSplit) }
    }

    /// Whether some point of the box may have the assumed signs. False is a proof that none has.
    pub(crate) fn is_possible(&mut self) -> bool {
        if self.prover.satisfies(&self.warm_start.point, &self.constraints) {
            return true;
        }
        let solution = self.prover.solve_relaxation(
            self.warm_start,
            &self.bounds,
            &self.constraints,
            Strictness::Loose,
        );
        self.warm_start = solution.unwrap_or(self.warm_start);
        solution.is_some()
    }

    /// Decides the assignment: either gives `record` a witness with the assumed signs, or refutes
    /// them.
    pub(crate) fn settle(&self, record: impl FnOnce(Point)) -> Result<(), MustSplit> {
        match self.prover.decide_in_box(&self.bounds, &self.constraints) {
            Feasibility::Found(witness) => {
                debug_assert!(
                    self.prover.satisfies(&witness, &self.constraints),
                    "a recorded witness meets its constraints"
                );
                record(witness);
                Ok(())
            }
            Feasibility::Refuted => Ok(()),
            Feasibility::Unknown(_) => Err(MustSplit),
        }
    }

    /// Searches all extensions of this assignment. `Ok` promises that each was cleared by logic,
    /// refuted, or resolved by `query`.
    pub(crate) fn explore(&mut self, query: &mut impl SignQuery) -> Result<(), MustSplit> {
        let judgement = query.judge(self);
        self.follow(judgement, query)
    }

    /// Continues [`explore`](Self::explore) from the query's judgement of this assignment.
    fn follow(
        &mut self,
        judgement: Judgement,
        query: &mut impl SignQuery,
    ) -> Result<(), MustSplit> {
        if !matches!(judgement, Judgement::Clear) {
            self.count_node()?;
        }
        match judgement {
            Judgement::Clear => Ok(()),
            Judgement::Suspect if self.is_ambiguous() => {
                if !self.is_possible() {
                    return Ok(());
                }
                // The atom that the point is nearest to is the likeliest to bring a contradiction.
                let geometry = self.prover.context.geometry;
                let distance = |(slot, constraint): (usize, &SignConstraint)| {
                    (slot, geometry[constraint.atom].distance(&self.warm_start.point).abs())
                };
                let nearest = self
                    .ambiguous_constraints()
                    .map(distance)
                    .min_by(|(_, a), (_, b)| a.total_cmp(b));
                self.follow(Judgement::by_signs(nearest.map(|(slot, _)| slot)), query)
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
                // The prover is costly, so it is asked only where logic leaves a choice.
                if open.len() > 1 && !self.is_possible() {
                    return Ok(());
                }
                open.into_iter().try_for_each(|(signs, judgement)| {
                    self.assuming(slot, signs, |assignment| assignment.follow(judgement, query))
                })
            }
        }
    }
}

/// The undo log of the search: slots, each with the signs that it had before it was narrowed.
type Trail = SmallVec<[(usize, Signs); 4]>;
