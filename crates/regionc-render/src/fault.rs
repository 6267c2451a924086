//! Reconstructing the volume of an overlap, a void or a gap from its witness, so that it can be drawn.

use regionc_csg::{Formula, Geometry, PlainEvaluator, Settings, Zone};
use regionc_diagnostic::{Diagnostic, Rule, Span};
use regionc_model::{Definition, Kind, Relation, Term};

use crate::Scene;

/// The points that agree with a witness on some regions and surfaces.
pub(crate) struct FaultVolume<'a> {
    geometry: &'a Geometry,
    parts: Vec<Part>,
}

/// A region, a material or the inside of an outer surface, which bounds the volume.
struct Part {
    term: Term,
    formula: Formula,
    /// If it does, the volume lies inside the part, and otherwise outside.
    holds_witness: bool,
}

impl<'a> FaultVolume<'a> {
    /// Returns `None` if the finding is about no volume that the scene can show.
    pub(crate) fn of(scene: &Scene<'a>, finding: &Diagnostic) -> Option<Self> {
        let geometry = scene.geometry.flat()?;
        let witness = PlainEvaluator::new(geometry, &(*finding.witnesses.first()?).into());
        let is_named = |zone: &&Zone| {
            finding.regions.iter().any(|name| name == geometry.name(zone))
                && witness.holds(zone.formula)
        };
        let named = scene.zones.iter().chain(scene.materials()).filter(is_named);
        let all = geometry.zones(Kind::Region).iter().chain(scene.materials());
        let (zones, has_walls): (Vec<_>, _) = match finding.rule? {
            // A cell that is filled is not among the zones.
            Rule::Overlap if named.clone().count() > 1 => (named.collect(), false),
            Rule::MaterialGap => (named.chain(scene.materials()).collect(), false),
            Rule::Void => (all.filter(|zone| !witness.holds(zone.formula)).collect(), true),
            _ => return None,
        };
        let walls = geometry
            .model()
            .surfaces()
            .filter(|(_, surface)| has_walls && surface.boundary.is_exterior());
        let walls =
            walls.map(|(id, _)| (Term::Side(Relation::Le, id, None), geometry.sides(id).le));
        let parts =
            zones.into_iter().map(|zone| (Term::Region(zone.id), zone.formula)).chain(walls);
        Some(Self {
            geometry,
            parts: parts
                .map(|(term, formula)| Part {
                    term,
                    formula,
                    holds_witness: witness.holds(formula),
                })
                .collect(),
        })
    }

    /// The volume is what is left when these formulas are taken from all space.
    pub(crate) fn exclusions(&self) -> impl Iterator<Item = Formula> {
        self.parts.iter().map(|part| if part.holds_witness { !part.formula } else { part.formula })
    }

    /// A geometry in which the volume is the only region.
    pub(crate) fn to_geometry(&self) -> Geometry {
        let mut model = self.geometry.model().clone();
        let mut region = Definition::new("", Kind::Region, Span::default());
        for (id, _) in self.geometry.model().definitions() {
            model[id].is_auxiliary = true;
        }
        let term = |part: &Part| {
            let inside = region.push(part.term.clone());
            if part.holds_witness { inside } else { region.push(Term::Not(inside)) }
        };
        let terms = self.parts.iter().map(term).collect();
        region.push(Term::And(terms));
        model.define(region);
        Geometry::new(
            model,
            Settings { tolerance: Some(self.geometry.tolerance()), ..self.geometry.settings() },
        )
    }
}
