//! Writes the findings that are only warnings or notes.

use regionc_csg::Zone;
use regionc_diagnostic::{Diagnostic, Rule, Severity, listed};
use regionc_math::{Bounds, Point};
use regionc_model::Surface;

use super::Reporter;
use crate::DomainSource;
use crate::context::NEAR;
use crate::fault::Fault;
use crate::tidying::tidy;
use crate::waivers::is_waived;

impl Reporter<'_> {
    pub(crate) fn empty(&self, zone: &Zone) -> Option<Diagnostic> {
        let definition = &self.context.geometry.model()[zone.id];
        let place = if self.context.source == DomainSource::Model { "" } else { " in the domain" };
        let message =
            format!("{} `{}` has no volume{place}", definition.kind.noun(), definition.name);
        let finding = Diagnostic::finding(Rule::EmptyRegion, message).at(definition.span);
        let finding =
            finding.hint("check its sides: `lt` is inside, or opposite to a plane's normal");
        (!definition.waived.contains(&Rule::EmptyRegion))
            .then(|| self.involving(finding, &[*zone], &[], ""))
    }

    pub(crate) fn unused_surfaces(&self) -> Vec<Diagnostic> {
        let model = self.context.geometry.model();
        let used = model.surfaces_under(model.definitions().map(|(id, _)| id));
        let unused = model.surfaces().filter(|(id, surface)| {
            !surface.released
                && !surface.selects
                && !surface.waived.contains(&Rule::UnusedSurface)
                && used.binary_search(id).is_err()
        });
        let finding = |(id, surface): (_, &Surface)| {
            self.involving(
                Diagnostic::finding(
                    Rule::UnusedSurface,
                    format!("nothing uses the surface `{}`", surface.name),
                ),
                &[],
                &[id],
                "",
            )
        };
        unused.map(finding).collect()
    }

    pub(crate) fn weak_joint(&self, joint: Point, zones: &[Zone]) -> Option<Diagnostic> {
        let model = self.context.geometry.model();
        let surfaces = self.surfaces_at(&joint, zones);
        let geometry = self.context.geometry;
        let near = Bounds::at(joint).padded(NEAR * self.context.tolerance);
        let meeting = geometry.prune(&geometry.tape(zones.iter().map(|zone| zone.formula)), &near);
        let waivers = meeting
            .keys()
            .map(|key| &model[zones[key as usize].id].waived)
            .chain(surfaces.iter().map(|&id| &model[id].waived));
        let finding = Diagnostic::finding(
            Rule::WeakJoint,
            "parts of the model are joined only by a curve or a point",
        )
        .hint("let them share a face, if anything is to flow between them");
        let finding = self.involving(finding.witness(joint), &[], &surfaces, "they touch on this");
        waivers
            .flatten()
            .all(|&rule| rule != Rule::WeakJoint)
            .then(|| finding.or_at(model[zones[0].id].span))
    }

    pub(crate) fn set_aside(&self) -> Vec<Diagnostic> {
        let roster = self.roster;
        let groups = [
            (&roster.selections, "used only to select"),
            (&roster.blocks, "used to build other regions"),
            (&roster.idle, "defined after the last labelling command and never used"),
        ];
        let note = |(zones, reason): (&Vec<Zone>, &str)| {
            let names = listed(zones.iter().map(|zone| self.name(zone)), "and");
            let finding =
                Diagnostic::finding(Rule::SetAside, format!("set aside, as {reason}: {names}"));
            self.involving(
                self.pointing_at(finding, zones, "")
                    .hint("`--partition` names the regions to check"),
                zones,
                &[],
                "",
            )
        };
        groups.into_iter().filter(|(zones, _)| !zones.is_empty()).map(note).collect()
    }

    pub(crate) fn shared_by_selections(&self, fault: &Fault) -> Option<Diagnostic> {
        (!is_waived(self.context, Rule::InterfaceShared, fault)).then(|| {
            let finding = self.shared(&fault.zones, &tidy(self.context, fault.witness));
            let message = format!(
                "the selections `{}` and `{}` both take in an interface",
                finding.regions[0], finding.regions[1]
            );
            Diagnostic { severity: Severity::Note, message, fixes: Vec::new(), ..finding }
        })
    }
}
