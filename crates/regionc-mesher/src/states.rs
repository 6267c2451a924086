//! What is still undecided about each cell, as a numbered tape.

use regionc_csg::{AtomId, Formula, Geometry, Tape};
use regionc_math::{Sign, Signs};
use regionc_mesh::Subject;
use regionc_model::{Kind, Label};
use rustc_hash::FxHashMap;

/// A cell's region and material.
pub(crate) type Labels = [Label; 2];

/// The number of a tape among the [`States`].
pub(crate) type State = u32;

/// The tapes have an output for each zone, in rising priority, and then one for each named size.
pub(crate) struct States<'a> {
    pub geometry: &'a Geometry,
    pub root: Tape,
    zones: Vec<(Kind, Label)>,
    tapes: Vec<Tape>,
    numbers: FxHashMap<Tape, State>,
    decided: FxHashMap<(State, AtomId, Sign), State>,
}

impl<'a> States<'a> {
    /// The state of a cell that is in no zone.
    pub(crate) const OUTSIDE: State = 0;

    pub(crate) fn new(subject: Subject<'a>, sized: &[Formula]) -> Self {
        let geometry = subject.geometry;
        let ranked = |kind| {
            geometry
                .by_rising_priority(subject.zones(kind))
                .into_iter()
                .map(move |zone| (zone.formula, (kind, zone.label)))
        };
        let (formulas, zones): (Vec<_>, _) =
            [Kind::Region, Kind::Material].into_iter().flat_map(ranked).unzip();
        let root = geometry.tape([&formulas, sized].concat());
        let mut states = Self {
            geometry,
            root,
            zones,
            tapes: Vec::new(),
            numbers: FxHashMap::default(),
            decided: FxHashMap::default(),
        };
        states.number(Tape::default());
        states
    }

    pub(crate) fn tape(&self, state: State) -> &Tape {
        &self.tapes[state as usize]
    }

    /// Which of the named sizes may apply where `tape` does.
    pub(crate) fn sizes(&self, tape: &Tape) -> impl Iterator<Item = usize> {
        tape.keys().filter_map(|key| (key as usize).checked_sub(self.zones.len()))
    }

    /// The winners among the zones that are left on `tape`.
    pub(crate) fn labels(&self, tape: &Tape) -> Labels {
        let mut labels = [0; 2];
        for &(kind, label) in tape.keys().filter_map(|key| self.zones.get(key as usize)) {
            labels[kind as usize] = label;
        }
        labels
    }

    /// `tape` without the named sizes.
    pub(crate) fn plain(&self, tape: &Tape) -> Tape {
        tape.prune_keeping(|_| Signs::ANY, |key| (key as usize) < self.zones.len())
    }

    /// Those that have been numbered so far.
    pub(crate) fn all(&self) -> std::ops::Range<State> {
        0..self.tapes.len() as State
    }

    pub(crate) fn number(&mut self, tape: Tape) -> State {
        let has_zone = tape.keys().next().is_some_and(|key| (key as usize) < self.zones.len());
        *self.numbers.entry(if has_zone { tape } else { Tape::default() }).or_insert_with_key(
            |tape| {
                self.tapes.push(tape.clone());
                self.tapes.len() as u32 - 1
            },
        )
    }

    /// A new number for the same tape. It lasts until an atom of that is decided.
    pub(crate) fn twin(&mut self, state: State) -> State {
        self.tapes.push(self.tape(state).clone());
        self.tapes.len() as State - 1
    }

    /// The state of a cell that has been put on one side of an atom.
    pub(crate) fn decide(&mut self, state: State, atom: AtomId, side: Sign) -> State {
        if let Some(&known) = self.decided.get(&(state, atom, side)) {
            return known;
        }
        let next = self.number(
            self.tape(state).prune(|other| if other == atom { side.into() } else { Signs::ANY }),
        );
        self.decided.insert((state, atom, side), next);
        next
    }
}
