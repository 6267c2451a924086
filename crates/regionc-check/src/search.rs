//! The search that every rule shares: over boxes, and within a box over the signs of its atoms.

use std::collections::VecDeque;
use std::rc::Rc;

use regionc_csg::{AtomId, Bounds, Point, Sign, Signs, Tape, Truth, Valuation};

use crate::prover::{Contact, Demand, Prover, Sought};
use crate::stage::Stage;

/// With more atoms than this, a box is split without trying signs, as long as that sheds atoms.
const FEW_ATOMS: usize = 14;
/// The sign assignments that are tried in a box before it is split instead.
const ASSIGNMENTS_PER_BOX: usize = 4000;
/// How far a box's surroundings reach beyond it, as a fraction of its size.
pub(crate) const REACH: f64 = 1.0 / 64.0;

/// What a rule says of a partial assignment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Judgement {
    /// No point with these signs shows a new fault.
    Clear,
    /// It depends on the atom in this slot, which is to be tried with these signs.
    Branch(usize, Signs),
    /// Any point with these signs may show one.
    Suspect,
}

/// A rule, as it looks at sign assignments and collects faults.
pub(crate) trait Question {
    /// By logic alone.
    fn judge(&self, place: &mut Place) -> Judgement;

    /// Deals with a suspect assignment, by recording a fault or by showing that there is none.
    fn resolve(&mut self, place: &mut Place) -> Resolution;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resolution {
    /// There is no new fault with these signs.
    Cleared,
    /// A fault was recorded, and there may be others with these signs.
    Recorded,
    /// The box must be split.
    Unknown,
}

/// How long splitting has failed to shed atoms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    atoms: usize,
    stalled: u32,
    /// Whether the present box has few enough atoms.
    is_simple: bool,
}

impl Progress {
    pub(crate) const START: Self = Self { atoms: usize::MAX, stalled: 0, is_simple: false };

    pub(crate) fn after(self, stage: &Stage, tape: &Tape) -> Self {
        let atoms = tape.atoms().len();
        let is_simple = atoms <= FEW_ATOMS || stage.complexity(tape.atoms()) <= FEW_ATOMS;
        if atoms < self.atoms - self.atoms / 8 {
            Self { atoms, stalled: 0, is_simple }
        } else {
            Self { stalled: self.stalled + 1, is_simple, ..self }
        }
    }

    /// How many assignments are worth trying in the box; 0 if it is better split at once.
    pub(crate) fn allowance(self) -> usize {
        match (self.is_simple, self.stalled) {
            (true, _) => ASSIGNMENTS_PER_BOX << (self.stalled / 3).min(6),
            (false, 0..4) => 0,
            (false, stalled) => ASSIGNMENTS_PER_BOX << (stalled - 4).min(8),
        }
    }
}

/// A box, its tape, and the signs that have been assumed so far.
#[derive(Clone)]
pub(crate) struct Place<'a> {
    pub prover: &'a Prover<'a>,
    /// Where points are sought.
    pub bounds: Bounds,
    /// A little larger: where the tape holds, and where a point's neighbours are.
    pub surroundings: Bounds,
    pub tape: &'a Tape,
    /// By slot.
    pub signs: Vec<Signs>,
    assumed: Vec<bool>,
    pub demands: Vec<Demand>,
    /// A point that may meet the demands, and often does.
    hint: Point,
    valuation: Valuation,
    allowance: usize,
}

impl<'a> Place<'a> {
    pub(crate) fn new(
        prover: &'a Prover<'a>,
        bounds: Bounds,
        surroundings: Bounds,
        tape: &'a Tape,
        allowance: usize,
    ) -> Self {
        let signs = vec![Signs::ANY; tape.atoms().len()];
        let assumed = vec![false; tape.atoms().len()];
        let (demands, valuation) = Default::default();
        Self {
            prover,
            bounds,
            surroundings,
            tape,
            signs,
            assumed,
            demands,
            hint: bounds.centre(),
            valuation,
            allowance,
        }
    }

    /// The same box with nothing assumed.
    pub(crate) fn afresh(&self) -> Self {
        Self::new(self.prover, self.bounds, self.surroundings, self.tape, self.allowance)
    }

    pub(crate) fn atom(&self, slot: usize) -> AtomId {
        self.tape.atoms()[slot]
    }

    pub(crate) fn is_on(&self, slot: usize) -> bool {
        self.signs[slot] == Sign::On.into()
    }

    /// Evaluates at the points with the assumed signs.
    pub(crate) fn evaluate(&mut self) {
        self.tape.evaluate(self.signs.iter().copied(), &mut self.valuation);
    }

    /// Evaluates in the volumes beside those points, perhaps only on one side of one atom.
    pub(crate) fn evaluate_beside(&mut self, only: Option<(usize, Sign)>) {
        let beside = self.signs.iter().enumerate().map(|(slot, &signs)| match only {
            Some((chosen, side)) if chosen == slot => side.into(),
            _ if signs.has(Sign::On) => Signs::OFF,
            _ => signs,
        });
        self.tape.evaluate(beside, &mut self.valuation);
    }

    /// The keys, among `keys`, that the last evaluation left at least `truth`.
    pub(crate) fn at_least(
        &self,
        truth: Truth,
        keys: &std::ops::Range<u32>,
    ) -> impl Iterator<Item = u32> {
        self.tape
            .results(&self.valuation)
            .filter(move |(key, own)| *own >= truth && keys.contains(key))
            .map(|(key, _)| key)
    }

    pub(crate) fn any(&self, truth: Truth, keys: &std::ops::Range<u32>) -> bool {
        self.at_least(truth, keys).next().is_some()
    }

    /// The slots without an assumed sign that the `wanted` outputs still depend on.
    pub(crate) fn open_slots(&self, wanted: impl Fn(u32) -> bool) -> impl Iterator<Item = usize> {
        self.tape.open_slots(&self.valuation, wanted).filter(|&slot| !self.assumed[slot])
    }

    /// The first of `slots`, preferring the atoms of exterior surfaces or else the others.
    pub(crate) fn pick(&self, slots: impl Iterator<Item = usize>, exterior: bool) -> Option<usize> {
        slots.min_by_key(|&slot| self.prover.stage.is_exterior(self.atom(slot)) != exterior)
    }

    /// Runs `step` with one more sign assumed.
    pub(crate) fn assuming<T>(
        &mut self,
        slot: usize,
        sign: Sign,
        step: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = (std::mem::replace(&mut self.signs[slot], sign.into()), self.hint);
        self.assumed[slot] = true;
        self.demands.push(Demand::new(self.atom(slot), sign));
        let implied = self.imply(slot, sign);
        let result = step(self);
        for (slot, signs) in implied {
            self.signs[slot] = signs;
        }
        self.demands.pop();
        self.assumed[slot] = false;
        (self.signs[slot], self.hint) = before;
        result
    }

    /// Gives the other atoms of a nest the signs that follow from that of one. Returns the slots
    /// that changed, with what they had.
    fn imply(&mut self, slot: usize, sign: Sign) -> Vec<(usize, Signs)> {
        let stage = self.prover.stage;
        let Some(shell) = stage.shell(self.atom(slot)) else { return Vec::new() };
        let mut changed = Vec::new();
        for (other, (&atom, signs)) in self.tape.atoms().iter().zip(&mut self.signs).enumerate() {
            let sibling = stage.shell(atom).filter(|sibling| sibling.nest == shell.nest);
            if let Some(implied) = sibling.and_then(|sibling| shell.implies(sign, sibling))
                && signs.has(implied)
                && *signs != implied.into()
            {
                changed.push((other, std::mem::replace(signs, implied.into())));
            }
        }
        changed
    }

    /// Counts one assignment against the box's allowance and the budget. False if either is spent.
    pub(crate) fn may_go_on(&mut self) -> bool {
        self.prover.spend(1 + self.tape.cost() / 64);
        self.allowance = self.allowance.saturating_sub(1);
        self.allowance > 0 && !self.prover.is_spent()
    }

    /// False if the assumed signs are refuted.
    pub(crate) fn is_possible(&mut self) -> bool {
        if !self.prover.satisfies(&self.hint, &self.demands) {
            let Some(point) = self.prover.candidate(&self.bounds, &self.demands, Contact::Loose)
            else {
                return false;
            };
            self.hint = point;
        }
        true
    }

    /// Seeks a point with the assumed signs, and lets `record` deal with it.
    pub(crate) fn settle(&self, record: impl FnOnce(Point) -> Resolution) -> Resolution {
        match self.prover.attempt(&self.bounds, &self.demands) {
            Sought::Found(point) => record(point),
            Sought::Refuted => Resolution::Cleared,
            Sought::Unknown(_) => Resolution::Unknown,
        }
    }

    /// Tries every assignment that extends the present one. False if the box must be split.
    pub(crate) fn explore(&mut self, question: &mut impl Question) -> bool {
        loop {
            let judgement = question.judge(self);
            if matches!(judgement, Judgement::Clear) {
                return true;
            }
            if !self.may_go_on() {
                return false;
            }
            if !self.is_possible() {
                return true;
            }
            if let Judgement::Branch(slot, options) = judgement {
                // Volumes first, so that a fault is seen on a face before it is seen on an edge.
                let options = options & self.signs[slot];
                let mut signs = [Sign::Below, Sign::Above, Sign::On]
                    .into_iter()
                    .filter(|&sign| options.has(sign));
                return signs
                    .all(|sign| self.assuming(slot, sign, |place| place.explore(question)));
            }
            match question.resolve(self) {
                Resolution::Recorded => {}
                resolution => return resolution == Resolution::Cleared,
            }
        }
    }
}

/// Where and why a search could not finish.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub near: Point,
    pub atoms: Vec<AtomId>,
    /// Whether the budget ran out; otherwise the box had shrunk to the tolerance.
    pub spent: bool,
}

/// Puts `question` throughout the domain, large boxes first.
pub(crate) fn search(prover: &Prover, tape: Tape, question: &mut impl Question) -> Option<Doubt> {
    let stage = prover.stage;
    let mut queue = VecDeque::from([(stage.domain, Rc::new(tape), Progress::START)]);
    let mut doubt = None;
    while let Some((bounds, tape, progress)) = queue.pop_front() {
        let surroundings = stage.around(&bounds, REACH);
        prover.spend(1 + tape.cost() / 8);
        let tape = stage.geometry.prune(&tape, &surroundings);
        let progress = progress.after(stage, &tape);
        if Place::new(prover, bounds, surroundings, &tape, progress.allowance()).explore(question) {
            continue;
        }
        let here = || Doubt {
            near: bounds.centre(),
            atoms: tape.atoms().to_vec(),
            spent: prover.is_spent(),
        };
        match stage.split(&bounds, tape.atoms(), 8.0 * stage.tolerance) {
            _ if prover.is_spent() => return doubt.or_else(|| Some(here())),
            Some(halves) => {
                let tape = Rc::new(tape);
                queue.extend(halves.map(|half| (half, tape.clone(), progress)));
            }
            None => doubt = doubt.or_else(|| Some(here())),
        }
    }
    doubt
}
