//! The plain evaluator: every atom and every formula at one point, with no culling and no lanes.
//! It defines what the faster ways must compute, and confirms each witness.

use crate::formula::Node;
use crate::{AtomId, Formula, Geometry, Kind, Label, Point, Sign, SurfaceId, Zone};

/// The state of a whole geometry at a point.
#[derive(Clone, Debug)]
pub struct PlainEvaluator<'a> {
    geometry: &'a Geometry,
    signs: Vec<Sign>,
    values: Vec<bool>,
}

impl<'a> PlainEvaluator<'a> {
    /// Evaluates `geometry` at `point`.
    pub fn new(geometry: &'a Geometry, point: &Point) -> Self {
        let mut evaluator = Self { geometry, signs: Vec::new(), values: Vec::new() };
        evaluator.move_to(point);
        evaluator
    }

    /// Evaluates at another point.
    pub fn move_to(&mut self, point: &Point) -> &Self {
        let tolerance = self.geometry.tolerance();
        self.signs.clear();
        self.signs.extend(self.geometry.atoms().map(|(_, atom)| atom.sign(point, tolerance)));
        self.values.clear();
        for node in self.geometry.formulas().nodes() {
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

    /// If the point is in a void, what ends that: each zone that does not hold the point, and the
    /// far side of each exterior surface.
    pub fn void_ends(&self) -> Vec<Formula> {
        let zones = [Kind::Region, Kind::Material].map(|kind| self.geometry.zones(kind));
        let covers = zones.into_iter().flatten().map(|zone| zone.formula);
        let far_side = |inside: Formula| if self.holds(inside) { !inside } else { inside };
        let beyond = self.geometry.exterior_insides().map(far_side);
        covers.filter(|&formula| !self.holds(formula)).chain(beyond).collect()
    }

    /// The point's side of a surface.
    pub fn side(&self, surface: SurfaceId) -> Sign {
        let sides = self.geometry.sides(surface);
        match (self.holds(sides.lt), self.holds(sides.le)) {
            (true, _) => Sign::Below,
            (false, true) => Sign::On,
            (false, false) => Sign::Above,
        }
    }

    /// The label of the one of `zones` that wins the point, or 0.
    pub fn winner(&self, zones: &[Zone]) -> Label {
        let mut holders = zones.iter().filter(|zone| self.holds(zone.formula));
        let winner = match self.geometry.model().dialect {
            crate::Dialect::Deck => holders.next_back(),
            crate::Dialect::Algebra | crate::Dialect::Cells => holders.next(),
        };
        winner.map_or(0, |zone| zone.label)
    }
}
