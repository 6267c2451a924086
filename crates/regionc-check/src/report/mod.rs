//! Putting faults into words. Each witness is confirmed here by the plain evaluator.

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

use regionc_csg::{Atom, PlainEvaluator, Point, SurfaceId, Zone};
use regionc_diagnostic::{Diagnostic, Exact, Rule, Sources};

use crate::Roster;
use crate::fault::Fault;
use crate::prover::Demand;
use crate::stage::{NEAR, Stage};

/// A rule with more findings than this has only so many put into words.
pub(crate) const MAX_SHOWN: usize = 100;
/// A finding points at no more statements than this.
const MAX_LABELS: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Reporter<'a> {
    pub stage: &'a Stage<'a>,
    pub sources: &'a Sources,
    pub roster: &'a Roster,
}

/// A point as `explain` takes it.
fn pasteable(point: &Point) -> String {
    format!("{},{},{}", Exact(point.x), Exact(point.y), Exact(point.z))
}

impl Reporter<'_> {
    fn plain(&self, point: &Point) -> PlainEvaluator<'_> {
        PlainEvaluator::new(self.stage.geometry, point)
    }

    fn name(&self, zone: &Zone) -> &str {
        self.stage.geometry.name(zone)
    }

    /// The surfaces of `zones` that `point` lies on.
    fn surfaces_at(&self, point: &Point, zones: &[Zone]) -> Vec<SurfaceId> {
        let geometry = self.stage.geometry;
        let is_on = |&surface: &SurfaceId| {
            !geometry.holding(&self.stage.geometry.tape([geometry.on(surface)]), point).is_empty()
        };
        geometry
            .model()
            .surfaces_under(zones.iter().map(|zone| zone.id))
            .into_iter()
            .filter(is_on)
            .collect()
    }

    /// Whether a fault lies on a surface or, if it is a void, starts where the surface's side changes.
    fn passes_through(&self, surface: SurfaceId, fault: &Fault) -> bool {
        let geometry = self.stage.geometry;
        let tape = geometry.tape([geometry.on(surface), geometry.sides(surface).le]);
        let Some(face) = &fault.face else {
            return geometry.holding(&tape, &fault.witness).contains(&0);
        };
        let parts = |side: &Demand| tape.atoms().contains(&side.atom);
        let crossing = |way: f64| {
            let step = |side: &Demand| {
                let normal = geometry[side.atom].measure(&face.point).1;
                face.point + normal * (way * NEAR * self.stage.tolerance)
            };
            let points = face.sides.iter().filter(|side| parts(side)).map(step);
            points.map(|point| geometry.holding(&tape, &point)).collect::<Vec<_>>()
        };
        let is_sheet = |side: &Demand| matches!(geometry[side.atom], Atom::Sheet(_));
        geometry.holding(&tape, &face.point).contains(&0)
            || face.sides.iter().any(|side| parts(side) && is_sheet(side))
            || crossing(-1.0) != crossing(1.0)
    }

    /// Whether a comment above one of the statements involved waives the rule.
    pub(crate) fn is_waived(&self, rule: Rule, fault: &Fault) -> bool {
        let model = self.stage.geometry.model();
        fault.zones.iter().any(|zone| model[zone.id].waived.contains(&rule))
            || model.surfaces().filter(|(_, surface)| surface.waived.contains(&rule)).any(
                |(id, _)| {
                    self.passes_through(id, fault)
                        || (rule == Rule::Overlap
                            && model
                                .surfaces_under(fault.zones.iter().map(|zone| zone.id))
                                .contains(&id))
                },
            )
    }

    /// Records the names involved, and points at the surfaces' statements.
    fn involving(
        &self,
        mut finding: Diagnostic,
        zones: &[Zone],
        surfaces: &[SurfaceId],
        role: &str,
    ) -> Diagnostic {
        let model = self.stage.geometry.model();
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
            finding.label(self.stage.geometry.model()[zone.id].span, role)
        })
    }
}

fn witnessed(mut finding: Diagnostic, point: &Point) -> Diagnostic {
    finding.witnesses.push((*point).into());
    finding.note(format!("witness: {}", pasteable(point)))
}
