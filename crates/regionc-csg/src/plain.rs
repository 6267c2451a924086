//! The plain evaluator: every atom and every formula at one point, with no culling and no lanes.
//! It defines what the faster ways must compute, and confirms each witness.

use regionc_math::{Point, Sign};
use regionc_model::{Label, SurfaceId, Winner};

use crate::formula::Node;
use crate::{AtomId, Formula, Geometry, Lowered, Zone};

/// The state of a whole geometry at a point.
#[derive(Clone, Debug)]
pub struct PlainEvaluator<'a> {
    lowered: &'a Lowered,
    signs: Vec<Sign>,
    values: Vec<bool>,
}

impl<'a> PlainEvaluator<'a> {
    /// Evaluates `geometry` at `point`.
    pub fn new(geometry: &'a Geometry, point: &Point) -> Self {
        Self::in_any_frame(geometry, point)
    }

    /// Evaluates every formula at `point`. Only those that hold in the frame of `point` will mean
    /// anything.
    pub(crate) fn in_any_frame(lowered: &'a Lowered, point: &Point) -> Self {
        let mut evaluator = Self { lowered, signs: Vec::new(), values: Vec::new() };
        evaluator.move_to(point);
        evaluator
    }

    /// Evaluates at another point.
    pub fn move_to(&mut self, point: &Point) -> &Self {
        let tolerance = self.lowered.tolerance();
        self.signs.clear();
        self.signs.extend(self.lowered.atoms().map(|(_, atom)| atom.sign(point, tolerance)));
        self.values.clear();
        for node in self.lowered.formulas().nodes() {
            let value = match node {
                Node::Below(atom) => self.sign(*atom) == Sign::Below,
                Node::Above(atom) => self.sign(*atom) == Sign::Above,
                Node::All(terms) => terms.iter().all(|&term| self.holds(term)),
            };
            self.values.push(value);
        }
        self
    }

    /// The point's side of an atom.
    pub fn sign(&self, atom: AtomId) -> Sign {
        self.signs[atom.index()]
    }

    /// Whether the point is in a formula of the geometry.
    pub fn holds(&self, formula: Formula) -> bool {
        self.values[formula.index()] != formula.is_complement()
    }

    /// The point's side of a surface.
    pub fn side(&self, surface: SurfaceId) -> Sign {
        let sides = self.lowered.sides(surface);
        match (self.holds(sides.lt), self.holds(sides.le)) {
            (true, _) => Sign::Below,
            (false, true) => Sign::On,
            (false, false) => Sign::Above,
        }
    }

    /// The label of the one of `zones` that wins the point, or 0.
    pub fn winner(&self, zones: &[Zone]) -> Label {
        let mut holders = zones.iter().filter(|zone| self.holds(zone.formula));
        let winner = match self.lowered.model().rules.winner {
            Winner::Last => holders.next_back(),
            Winner::First => holders.next(),
        };
        winner.map_or(0, |zone| zone.label)
    }
}
