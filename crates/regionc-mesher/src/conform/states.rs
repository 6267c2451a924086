//! What is still undecided about each cell, as a numbered tape.

use regionc_csg::{AtomId, Formula, Geometry, Kind, Label, Sign, Signs, Tape};
use rustc_hash::FxHashMap;

use super::tets::{Tet, Tets};
use regionc_mesh::Subject;

/// The tapes have an output for each zone, in rising priority, and then one for each named size.
pub(super) struct States<'a> {
    pub geometry: &'a Geometry,
    pub root: Tape,
    zones: Vec<(Kind, Label)>,
    tapes: Vec<Tape>,
    numbers: FxHashMap<Tape, u32>,
    decided: FxHashMap<(u32, AtomId, Sign), u32>,
}

impl<'a> States<'a> {
    /// The state of a cell that is in no zone.
    pub(super) const OUTSIDE: u32 = 0;

    pub(super) fn new(subject: Subject<'a>, sized: &[Formula]) -> Self {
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

    pub(super) fn tape(&self, state: u32) -> &Tape {
        &self.tapes[state as usize]
    }

    /// Which of the named sizes apply somewhere in cells of this state.
    pub(super) fn sizes(&self, state: u32) -> impl Iterator<Item = usize> {
        self.tape(state).keys().filter_map(|key| (key as usize).checked_sub(self.zones.len()))
    }

    pub(super) fn number(&mut self, tape: Tape) -> u32 {
        let has_zone = tape.keys().next().is_some_and(|key| (key as usize) < self.zones.len());
        *self.numbers.entry(if has_zone { tape } else { Tape::default() }).or_insert_with_key(
            |tape| {
                self.tapes.push(tape.clone());
                self.tapes.len() as u32 - 1
            },
        )
    }

    /// The state of a cell that has been put on one side of an atom.
    pub(super) fn decide(&mut self, state: u32, atom: AtomId, side: Sign) -> u32 {
        if let Some(&known) = self.decided.get(&(state, atom, side)) {
            return known;
        }
        let next = self.number(
            self.tape(state).prune(|other| if other == atom { side.into() } else { Signs::ANY }),
        );
        self.decided.insert((state, atom, side), next);
        next
    }

    /// Takes the named sizes out of every cell's tape.
    pub(super) fn forget_sizes(&mut self, cells: &mut [Tet]) {
        let zones = self.zones.len();
        let count = self.tapes.len() as u32;
        let plain = |state| {
            self.number(
                self.tape(state).prune_keeping(|_| Signs::ANY, |key| (key as usize) < zones),
            )
        };
        let plain: Vec<_> = (0..count).map(plain).collect();
        for tet in cells.iter_mut() {
            tet.tag = plain[tet.tag as usize];
        }
    }

    /// Removes the cells outside, and tags the others with their place in the returned list of
    /// region and material.
    pub(super) fn settle(&self, tets: &mut Tets) -> Vec<[Label; 2]> {
        let winners = |tape: &Tape| {
            let mut labels = [0; 2];
            for &(kind, label) in tape.keys().filter_map(|key| self.zones.get(key as usize)) {
                labels[kind as usize] = label;
            }
            labels
        };
        let by_state: Vec<_> = self.tapes.iter().map(winners).collect();
        let mut pairs = by_state.clone();
        pairs.sort_unstable();
        pairs.dedup();
        let tags: Vec<_> = by_state
            .iter()
            .map(|pair| pairs.partition_point(|other| other < pair) as u32)
            .collect();
        for cell in 0..tets.cells.len() {
            match tets.cells[cell].tag {
                Self::OUTSIDE => tets.remove_cell(cell as u32),
                state => tets.cells[cell].tag = tags[state as usize],
            }
        }
        pairs
    }
}
