//! Tapes: formulas laid out for evaluation, and pruned to what still matters in a part of space.
//!
//! A tape is evaluated in Kleene's three-valued logic, from the signs that each atom may have
//! there. Whatever is settled is then dropped, so that smaller parts of space run shorter tapes.
//! This is the pruning of CSG trees by interval arithmetic of Duff (1992), in the form of Keeter
//! (2020).

use std::collections::BTreeSet;
use std::ops::Not;

use regionc_math::{Sign, Signs};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::formula::Node;
use crate::{AtomId, Formula, Formulas};

/// The value of a formula when signs are only partly known, in Kleene's three-valued logic. In this
/// order, "and" is the minimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    /// False for all the possible signs.
    No,
    /// Not settled by looking at each term alone.
    Maybe,
    /// True for all the possible signs.
    Yes,
}

impl Truth {
    #[inline]
    fn of(sign: Sign, possible: Signs) -> Self {
        match (possible.has(sign), possible == sign.into()) {
            (false, _) => Self::No,
            (true, false) => Self::Maybe,
            (true, true) => Self::Yes,
        }
    }
}

impl Not for Truth {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        [Self::Yes, Self::Maybe, Self::No][self as usize]
    }
}

/// A register of a tape, or its complement. Register 0 is always true. Then come "below" and
/// "above" for each atom, and then the gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wire(u32);

impl Wire {
    const TRUE: Self = Self(0);

    fn to(register: usize) -> Self {
        Self((register as u32) << 1)
    }

    #[inline]
    pub(crate) fn register(self) -> usize {
        self.0 as usize >> 1
    }

    #[inline]
    pub(crate) fn is_complement(self) -> bool {
        self.0 & 1 == 1
    }

    fn complement_if(self, complement: bool) -> Self {
        Self(self.0 ^ u32::from(complement))
    }
}

/// Several formulas as a list of and-gates, each of which reads only earlier registers. An atom's
/// place in [`atoms`](Self::atoms) is its *slot*. Each output keeps the key that it was given;
/// outputs known to be false are dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tape {
    atoms: Vec<AtomId>,
    /// Where the inputs of each gate end in `inputs`.
    gate_ends: Vec<u32>,
    inputs: Vec<Wire>,
    /// The key and the wire of each output, by rising key.
    outputs: Vec<(u32, Wire)>,
}

/// Slots, each with the signs that it may have.
pub type Requirements = Vec<(usize, Signs)>;

/// What a wire is the intersection of.
struct Conjuncts {
    /// Signs of atoms.
    required: Requirements,
    /// Gates whose complements, which are unions, must hold.
    unions: Vec<usize>,
}

/// The value of each register of a tape.
#[derive(Clone, Debug, Default)]
pub struct Valuation(Vec<Truth>);

impl Valuation {
    #[inline]
    fn of(&self, wire: Wire) -> Truth {
        let value = self.0[wire.register()];
        if wire.is_complement() { !value } else { value }
    }
}

impl Tape {
    /// Lays out `roots`. The key of each output is its place among them.
    pub(crate) fn new(formulas: &Formulas, roots: &[Formula]) -> Self {
        let mut reached = FxHashSet::default();
        let mut atoms = BTreeSet::new();
        let mut stack = roots.to_vec();
        while let Some(formula) = stack.pop() {
            if reached.insert(formula.index()) {
                match formulas.node(formula) {
                    Node::Below(atom) | Node::Above(atom) => atoms.extend([*atom]),
                    Node::All(terms) => stack.extend_from_slice(terms),
                }
            }
        }
        let mut reached: Vec<_> = reached.into_iter().collect();
        reached.sort_unstable();

        let mut tape = Self { atoms: atoms.into_iter().collect(), ..Self::default() };
        let mut wires = FxHashMap::<usize, Wire>::default();
        let wire = |wires: &FxHashMap<_, Wire>, formula: &Formula| {
            wires[&formula.index()].complement_if(formula.is_complement())
        };
        for index in reached {
            let slot = |atom| tape.atoms.partition_point(|other| other < atom);
            let output = match &formulas.nodes()[index] {
                Node::Below(atom) => Wire::to(1 + 2 * slot(atom)),
                Node::Above(atom) => Wire::to(2 + 2 * slot(atom)),
                Node::All(terms) => tape.push_gate(terms.iter().map(|term| wire(&wires, term))),
            };
            wires.insert(index, output);
        }
        let outputs = (0..).zip(roots).filter(|(_, root)| **root != Formula::NOWHERE);
        tape.outputs = outputs.map(|(key, root)| (key, wire(&wires, root))).collect();
        debug_assert!(tape.is_well_formed());
        tape
    }

    /// Whether atoms and keys rise strictly, each gate reads only earlier registers, and each output
    /// reads a register that exists.
    fn is_well_formed(&self) -> bool {
        let registers = self.first_gate() + self.gate_ends.len();
        let reads_back = |(register, inputs): (usize, &[Wire])| {
            inputs.iter().all(|input| input.register() < register)
        };
        self.atoms.is_sorted_by(|a, b| a < b)
            && self.keys().is_sorted_by(|a, b| a < b)
            && (self.first_gate()..).zip(self.gates()).all(reads_back)
            && self.outputs.iter().all(|(_, wire)| wire.register() < registers)
    }

    /// The tape with one output, of key 0: the intersection of the outputs that it has now.
    pub fn conjoined(mut self) -> Self {
        let outputs = std::mem::take(&mut self.outputs);
        let all = self.push_gate(outputs.into_iter().map(|(_, wire)| wire));
        Self { outputs: vec![(0, all)], ..self }
    }

    /// The atoms that the outputs depend on, in rising order.
    #[inline]
    pub fn atoms(&self) -> &[AtomId] {
        &self.atoms
    }

    /// About how many steps one evaluation takes.
    #[inline]
    pub fn cost(&self) -> usize {
        self.atoms.len() + self.inputs.len() + self.outputs.len()
    }

    /// The keys of the outputs that are left, in rising order.
    #[inline]
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.outputs.iter().map(|&(key, _)| key)
    }

    /// Evaluates every register, given the possible signs in each slot.
    pub fn evaluate(&self, signs: impl IntoIterator<Item = Signs>, valuation: &mut Valuation) {
        regionc_diagnostic::checkpoint();
        let first_gate = self.first_gate();
        valuation.0.resize(first_gate + self.gate_ends.len(), Truth::Yes);
        for (possible, registers) in signs.into_iter().zip(valuation.0[1..].chunks_exact_mut(2)) {
            registers[0] = Truth::of(Sign::Below, possible);
            registers[1] = Truth::of(Sign::Above, possible);
        }
        for (register, inputs) in (first_gate..).zip(self.gates()) {
            valuation.0[register] =
                inputs.iter().fold(Truth::Yes, |value, &input| value.min(valuation.of(input)));
        }
    }

    /// The key and value of each output that is left.
    #[inline]
    pub fn results(&self, valuation: &Valuation) -> impl DoubleEndedIterator<Item = (u32, Truth)> {
        self.outputs.iter().map(|&(key, wire)| (key, valuation.of(wire)))
    }

    /// The slots that the unsettled outputs with `wanted` keys still depend on. Each comes with a
    /// sign that they ask about, and the fewest unsettled inputs of a gate that asks.
    pub fn open_tests(
        &self,
        valuation: &Valuation,
        wanted: impl Fn(u32) -> bool,
    ) -> impl Iterator<Item = ((usize, Sign), u8)> {
        // 0 for a register that nothing depends on.
        let mut widths = SmallVec::<[u8; 128]>::from_elem(0, valuation.0.len());
        let is_open = |wire: &&Wire| valuation.0[wire.register()] == Truth::Maybe;
        let outputs = self.outputs.iter().filter(|(key, _)| wanted(*key)).map(|(_, wire)| wire);
        for wire in outputs.filter(is_open) {
            widths[wire.register()] = 1;
        }
        for (gate, inputs) in self.gates().enumerate().rev() {
            if widths[self.first_gate() + gate] > 0 {
                let width = inputs.iter().filter(is_open).count().min(255) as u8;
                for input in inputs.iter().filter(is_open) {
                    let fewest = &mut widths[input.register()];
                    *fewest = if *fewest == 0 { width } else { width.min(*fewest) };
                }
            }
        }
        let open =
            (1..self.first_gate()).map(move |register| (test_of(register), widths[register]));
        open.filter(|&(_, width)| width > 0)
    }

    /// Signs that slots must have for the output `key` to hold, as far as its conjunctions show.
    pub fn requirements(&self, key: u32) -> Requirements {
        self.wire_of(key).map_or(Vec::new(), |wire| self.conjuncts(wire).required)
    }

    /// Sets of such signs, one of which is met wherever the output holds: one for each term of its widest union.
    pub fn alternatives(&self, key: u32) -> Vec<Requirements> {
        let Some(Conjuncts { required: common, unions }) =
            self.wire_of(key).map(|wire| self.conjuncts(wire))
        else {
            return Vec::new();
        };
        let terms = unions.into_iter().map(|gate| self.gate(gate)).max_by_key(|terms| terms.len());
        let alternative = |term: &Wire| {
            [&common[..], &self.conjuncts(term.complement_if(true)).required].concat()
        };
        // A term that asks nothing of any atom would make the others a waste.
        let all: Vec<_> = terms.into_iter().flatten().map(alternative).collect();
        if !all.is_empty() && all.iter().all(|signs| signs.len() > common.len()) {
            all
        } else {
            vec![common]
        }
    }

    fn wire_of(&self, key: u32) -> Option<Wire> {
        let place = self.outputs.binary_search_by_key(&key, |&(key, _)| key).ok()?;
        let (_, wire) = self.outputs[place];
        Some(wire)
    }

    /// Splits a wire into the terms of its conjunction, through nested gates.
    fn conjuncts(&self, wire: Wire) -> Conjuncts {
        let mut wires = vec![wire];
        let mut gates = Vec::new();
        let mut unions = Vec::new();
        let mut required = Vec::new();
        while let Some(wire) = wires.pop() {
            match wire.register().checked_sub(self.first_gate()) {
                Some(gate) if wire.is_complement() => unions.push(gate),
                Some(gate) if gates.contains(&gate) => {}
                Some(gate) => {
                    gates.push(gate);
                    wires.extend(self.gate(gate));
                }
                None if wire.register() == 0 => {}
                None => {
                    let (slot, sign) = test_of(wire.register());
                    let others = Signs::from(-sign) | Sign::On;
                    required.push((slot, if wire.is_complement() { others } else { sign.into() }));
                }
            }
        }
        Conjuncts { required, unions }
    }

    /// The tape for a part of space in which each atom can have only the given signs.
    pub fn prune(&self, signs: impl FnMut(AtomId) -> Signs) -> Self {
        self.prune_keeping(signs, |_| true)
    }

    /// Like [`prune`](Self::prune), and drops the outputs whose keys are not `wanted`.
    pub fn prune_keeping(
        &self,
        signs: impl FnMut(AtomId) -> Signs,
        wanted: impl Fn(u32) -> bool,
    ) -> Self {
        let mut valuation = Valuation::default();
        self.evaluate(self.atoms.iter().copied().map(signs), &mut valuation);
        self.retain(&valuation, wanted)
    }

    /// Like [`prune`](Self::prune), for when only the last true output is of interest.
    pub fn prune_to_last(&self, signs: impl FnMut(AtomId) -> Signs) -> Self {
        let mut valuation = Valuation::default();
        self.evaluate(self.atoms.iter().copied().map(signs), &mut valuation);
        let sure = self.results(&valuation).rfind(|&(_, truth)| truth == Truth::Yes);
        self.retain(&valuation, |key| sure.is_none_or(|(first, _)| key >= first))
    }

    /// The tape of the `wanted` outputs, without what `valuation` settles. Atoms, gates and outputs
    /// keep their order.
    ///
    /// A gate that is open has no false input, so dropping its true ones leaves its value as it is.
    fn retain(&self, valuation: &Valuation, wanted: impl Fn(u32) -> bool) -> Self {
        let live = self.live_registers(valuation, &wanted);
        let mut tape = Self::default();
        let mut moved = vec![Wire::TRUE; live.len()];
        for (slot, &atom) in self.atoms.iter().enumerate() {
            if live[1 + 2 * slot] || live[2 + 2 * slot] {
                moved[1 + 2 * slot] = Wire::to(tape.first_gate());
                moved[2 + 2 * slot] = Wire::to(tape.first_gate() + 1);
                tape.atoms.push(atom);
            }
        }
        let follow =
            |moved: &[Wire], wire: Wire| moved[wire.register()].complement_if(wire.is_complement());
        for (register, inputs) in (self.first_gate()..).zip(self.gates()) {
            if live[register] {
                let open = inputs.iter().filter(|&&input| valuation.of(input) == Truth::Maybe);
                moved[register] = tape.push_gate(open.map(|&input| follow(&moved, input)));
            }
        }
        for &(key, wire) in self.outputs.iter().filter(|(key, _)| wanted(*key)) {
            match valuation.of(wire) {
                Truth::No => {}
                Truth::Maybe => tape.outputs.push((key, follow(&moved, wire))),
                Truth::Yes => tape.outputs.push((key, Wire::TRUE)),
            }
        }
        debug_assert!(tape.is_well_formed(), "pruning keeps the order");
        tape
    }

    /// For each register, whether it is open and a `wanted` output depends on it through open
    /// gates.
    fn live_registers(&self, valuation: &Valuation, wanted: &impl Fn(u32) -> bool) -> Vec<bool> {
        let mut live = vec![false; valuation.0.len()];
        let mark = |live: &mut [bool], wire: Wire| {
            live[wire.register()] = valuation.of(wire) == Truth::Maybe
        };
        for &(_, wire) in self.outputs.iter().filter(|(key, _)| wanted(*key)) {
            mark(&mut live, wire);
        }
        for (gate, inputs) in self.gates().enumerate().rev() {
            if live[self.first_gate() + gate] {
                for &input in inputs {
                    mark(&mut live, input);
                }
            }
        }
        live
    }

    /// The wire for the conjunction of `inputs`. With fewer than two, no gate is added.
    fn push_gate(&mut self, inputs: impl Iterator<Item = Wire>) -> Wire {
        let start = self.inputs.len();
        self.inputs.extend(inputs);
        if self.inputs.len() <= start + 1 {
            return self.inputs.drain(start..).next().unwrap_or(Wire::TRUE);
        }
        self.gate_ends.push(self.inputs.len() as u32);
        Wire::to(self.first_gate() + self.gate_ends.len() - 1)
    }

    #[inline]
    fn first_gate(&self) -> usize {
        1 + 2 * self.atoms.len()
    }

    #[inline]
    pub(crate) fn gates(&self) -> impl DoubleEndedIterator<Item = &[Wire]> + ExactSizeIterator {
        (0..self.gate_ends.len()).map(|gate| self.gate(gate))
    }

    #[inline]
    fn gate(&self, gate: usize) -> &[Wire] {
        let start = gate.checked_sub(1).map_or(0, |previous| self.gate_ends[previous]);
        &self.inputs[start as usize..self.gate_ends[gate] as usize]
    }

    pub(crate) fn outputs(&self) -> &[(u32, Wire)] {
        &self.outputs
    }
}

/// The slot of an atom's register, and the sign that it stands for.
#[inline]
fn test_of(register: usize) -> (usize, Sign) {
    ((register - 1) / 2, if register % 2 == 1 { Sign::Below } else { Sign::Above })
}
