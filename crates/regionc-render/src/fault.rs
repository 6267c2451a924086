//! The volume that a finding is about.

use regionc_csg::{
    Definition, Formula, Geometry, Kind, PlainEvaluator, Relation, Settings, Term, Zone,
};
use regionc_diagnostic::{Diagnostic, Rule, Span};

use crate::Scene;

/// The points that agree with a witness on some regions and surfaces.
pub(crate) struct FaultVolume<'a> {
    geometry: &'a Geometry,
    /// Each with its points, and whether the witness is among those.
    parts: Vec<(Term, Formula, bool)>,
}

impl<'a> FaultVolume<'a> {
    /// `None` if the finding is about no volume that the scene can show.
    pub(crate) fn of(scene: &Scene<'a>, finding: &Diagnostic) -> Option<Self> {
        let geometry = Some(scene.geometry).filter(|own| !own.is_nested())?;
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
        let walls =
            geometry.model().surfaces().filter(|own| has_walls && own.1.boundary.is_exterior());
        let walls =
            walls.map(|(id, _)| (Term::Side(Relation::Le, id, None), geometry.sides(id).le));
        let parts =
            zones.into_iter().map(|zone| (Term::Region(zone.id), zone.formula)).chain(walls);
        Some(Self {
            geometry,
            parts: parts.map(|(term, formula)| (term, formula, witness.holds(formula))).collect(),
        })
    }

    /// It is what is left when these are taken from all space.
    pub(crate) fn ends(&self) -> impl Iterator<Item = Formula> {
        self.parts.iter().map(|&(_, formula, holds)| if holds { !formula } else { formula })
    }

    /// A geometry in which it is the only region.
    pub(crate) fn alone(&self) -> Geometry {
        let (mut model, mut own) =
            (self.geometry.model().clone(), Definition::new("", Kind::Region, Span::default()));
        for (id, _) in self.geometry.model().definitions() {
            model[id].released = true;
        }
        let term = |(term, _, holds): &(Term, _, bool)| {
            let part = own.push(term.clone());
            if *holds { part } else { own.push(Term::Not(part)) }
        };
        let terms = self.parts.iter().map(term).collect();
        own.push(Term::And(terms));
        model.define(own);
        Geometry::new(
            model,
            Settings { tolerance: Some(self.geometry.tolerance()), ..self.geometry.settings() },
        )
    }
}
