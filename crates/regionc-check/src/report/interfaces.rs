//! Writes the findings about interfaces with two owners or none.

use regionc_csg::Zone;
use regionc_diagnostic::{Diagnostic, Rounded, Rule, listed};
use regionc_math::Point;

use super::Reporter;
use super::place::interface;

impl Reporter<'_> {
    /// Starts a finding about the interface at `point`, with `headline` given its description.
    fn interface(
        &self,
        rule: Rule,
        zones: &[Zone],
        point: &Point,
        role: &str,
        headline: impl Fn(&str) -> String,
    ) -> Diagnostic {
        let (place, across) = interface(
            self.context,
            point,
            &zones.iter().map(|zone| zone.formula).collect::<Vec<_>>(),
        );
        let surfaces = self.surfaces_at(point, zones);
        let names =
            listed(surfaces.iter().map(|&id| &self.context.geometry.model()[id].name), "and");
        let description = if surfaces.is_empty() {
            format!("a {place} at an open end")
        } else {
            format!("a {place} on {names}")
        };
        let later_first: Vec<_> = zones.iter().rev().copied().collect();
        let finding = self
            .pointing_at(Diagnostic::finding(rule, headline(&description)), &later_first, role)
            .witness(*point);
        let finding = across.into_iter().fold(finding, |finding, across| {
            finding.note(format!("the {place} is at least {} across", Rounded(across, 2)))
        });
        self.involving(finding, zones, &surfaces, "the interface")
    }

    pub(super) fn shared(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let earlier = self.name(&zones[0]);
        let later = self.name(&zones[1]);
        let headline =
            |place: &str| format!("`{earlier}` and `{later}` both own {place}, and `{later}` wins");
        let mut finding =
            self.interface(Rule::InterfaceShared, zones, point, "takes it in", headline);
        finding.fixes = zones
            .iter()
            .flat_map(|zone| self.toggles(zone, point))
            .chain(self.exclusion(&zones[0], &zones[1]))
            .collect();
        let hint = finding
            .fixes
            .first()
            .map_or("let only one of them take the surface in".into(), |fix| fix.title.clone());
        finding.hint(hint)
    }

    pub(super) fn unowned(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let names = listed(zones.iter().map(|zone| self.name(zone)), "and");
        let headline = |place: &str| {
            format!(
                "no region owns {place}, {} {names}",
                if zones.len() > 1 { "between" } else { "within" }
            )
        };
        let mut finding =
            self.interface(Rule::InterfaceUnowned, zones, point, "leaves it out", headline);
        finding.fixes = zones.iter().rev().flat_map(|zone| self.toggles(zone, point)).collect();
        let hint = finding
            .fixes
            .first()
            .map_or("let one region take the surface in, with `le` or `ge`".into(), |fix| {
                fix.title.clone()
            });
        finding.hint(hint)
    }
}
