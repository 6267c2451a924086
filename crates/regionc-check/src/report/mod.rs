//! Puts faults into words. Each witness is first confirmed by the plain evaluator, which takes one
//! point at a time.

mod cells;
mod clusters;
mod doubt;
mod faults;
mod fixes;
mod interfaces;
mod place;
mod rims;
mod voids;
mod warnings;

use regionc_csg::{Formula, PlainEvaluator, Zone};
use regionc_diagnostic::{Diagnostic, Sources};
use regionc_math::Point;
use regionc_model::{Kind, SurfaceId};

pub(crate) use self::clusters::sliver_hint;
use crate::Roster;
use crate::context::Context;

/// A finding points at no more statements than this.
const MAX_LABELS: usize = 6;

/// Writes the findings for one geometry.
#[derive(Clone, Copy)]
pub(crate) struct Reporter<'a> {
    pub context: &'a Context<'a>,
    pub sources: &'a Sources,
    pub roster: &'a Roster,
}

impl Reporter<'_> {
    fn plain(&self, point: &Point) -> PlainEvaluator<'_> {
        PlainEvaluator::new(self.context.geometry, point)
    }

    /// The formulas that bound the void that `point` is in: each zone that does not hold the point,
    /// and the far side of each exterior surface.
    fn void_ends(&self, point: &Point) -> Vec<Formula> {
        let geometry = self.context.geometry;
        let plain = self.plain(point);
        let zones = [Kind::Region, Kind::Material].map(|kind| geometry.zones(kind));
        let covers = zones.into_iter().flatten().map(|zone| zone.formula);
        let far_side = |inside: Formula| if plain.holds(inside) { !inside } else { inside };
        let beyond = geometry.exterior_insides().map(far_side);
        covers.filter(|&formula| !plain.holds(formula)).chain(beyond).collect()
    }

    fn name(&self, zone: &Zone) -> &str {
        self.context.geometry.name(zone)
    }

    /// The surfaces of `zones` that `point` lies on.
    fn surfaces_at(&self, point: &Point, zones: &[Zone]) -> Vec<SurfaceId> {
        let geometry = self.context.geometry;
        let is_on = |&surface: &SurfaceId| {
            !geometry.holding(&self.context.geometry.tape([geometry.on(surface)]), point).is_empty()
        };
        geometry
            .model()
            .surfaces_under(zones.iter().map(|zone| zone.id))
            .into_iter()
            .filter(is_on)
            .collect()
    }

    /// Records the names involved, and points at the surfaces' statements.
    fn involving(
        &self,
        mut finding: Diagnostic,
        zones: &[Zone],
        surfaces: &[SurfaceId],
        role: &str,
    ) -> Diagnostic {
        let model = self.context.geometry.model();
        finding.regions = zones.iter().map(|zone| self.name(zone).into()).collect();
        finding.surfaces = surfaces.iter().map(|&id| model[id].name.clone()).collect();
        surfaces
            .iter()
            .take(MAX_LABELS)
            .fold(finding, |finding, &id| finding.label(model[id].span, role))
    }

    /// Points at the zones' statements.
    fn pointing_at(&self, finding: Diagnostic, zones: &[Zone], role: &str) -> Diagnostic {
        zones.iter().take(MAX_LABELS).fold(finding, |finding, zone| {
            finding.label(self.context.geometry.model()[zone.id].span, role)
        })
    }
}
