//! Confirms faults, and writes the findings about overlaps, gaps in materials and separate parts.

use regionc_csg::{Formula, Zone};
use regionc_diagnostic::{Diagnostic, Rounded, Rule, Severity, pasteable};
use regionc_math::{Point, Sign};
use regionc_model::Kind;

use super::{MAX_LABELS, Reporter};
use crate::causes::Remedy;
use crate::fault::{Doubt, Fault};
use crate::gauge::extent;
use crate::parts::Parts;
use crate::tidying::{off_all_surfaces, tidy};

impl Reporter<'_> {
    /// The finding about a fault and its estimated volume, or `None` if the plain evaluator does
    /// not confirm its witness.
    pub(super) fn fault(&self, rule: Rule, fault: &Fault) -> Option<(Diagnostic, f64)> {
        let on_interface = matches!(rule, Rule::InterfaceShared | Rule::InterfaceUnowned);
        let point = tidy(
            self.context,
            if on_interface {
                fault.witness
            } else {
                off_all_surfaces(self.context, fault.witness)
            },
        );
        let plain = self.plain(&point);
        let zones = &fault.zones[..];
        let holders = zones.iter().filter(|zone| plain.holds(zone.formula)).count();
        let has_material = self
            .context
            .geometry
            .zones(Kind::Material)
            .iter()
            .any(|zone| plain.holds(zone.formula));
        let is_on = self
            .context
            .geometry
            .atoms()
            .any(|(atom, _)| plain.sign(atom) == Sign::On && !self.context.lies_in(atom));
        let is_covered = || {
            self.roster.cover(self.context.geometry).iter().any(|zone| plain.holds(zone.formula))
        };
        match rule {
            _ if is_on != on_interface => None,
            Rule::Overlap if holders == 2 && self.has_cells() => {
                Some(self.shared_by_cells(zones, &point))
            }
            Rule::Void if !is_covered() && self.has_cells() => Some(self.lost(fault, &point)),
            Rule::Overlap if holders == 2 => Some(self.overlap(zones, &point)),
            Rule::InterfaceShared if holders == 2 => Some((self.shared(zones, &point), 0.0)),
            Rule::InterfaceUnowned if holders == 0 => Some((self.unowned(zones, &point), 0.0)),
            Rule::Void if !is_covered() => Some(self.void(fault, &point)),
            Rule::MaterialGap if holders == 1 && !has_material => {
                Some(self.material_gap(zones, &point))
            }
            _ => None,
        }
    }

    /// The finding for a witness that the plain evaluator does not confirm, which leaves the rule
    /// undecided.
    pub(super) fn unconfirmed(
        &self,
        rule: Rule,
        fault: &Fault,
        remedy: Option<Remedy>,
    ) -> Diagnostic {
        let atoms = self
            .context
            .geometry
            .tape(fault.zones.iter().map(|zone| zone.formula))
            .atoms()
            .to_vec();
        self.doubt(rule, &Doubt { near: fault.witness, atoms, is_out_of_budget: false }, remedy)
    }

    /// Adds the witness to a finding, and a note on the fault's extent there. `inside` tells from
    /// the indices of the `formulas` that hold a point whether that is within the fault. Also
    /// returns the volume that the extent suggests.
    pub(super) fn sized(
        &self,
        finding: Diagnostic,
        point: &Point,
        formulas: &[Formula],
        inside: impl Fn(&[u32]) -> bool,
    ) -> (Diagnostic, f64) {
        let tape = self.context.geometry.tape(formulas.iter().copied());
        let [thick, wide] = extent(self.context, &tape, point, inside);
        let [thickness, width] = [thick, wide].map(|length| Rounded(length, 2));
        let note = format!("there it is about {thickness} thick, and at least {width} across");
        (finding.witness(*point).note(note), thick * thick.midpoint(wide) * wide)
    }

    fn overlap(&self, zones: &[Zone], point: &Point) -> (Diagnostic, f64) {
        let geometry = self.context.geometry;
        let mut ranked = geometry.by_rising_priority(zones);
        let are_painted = zones.iter().all(|zone| self.roster.selections.contains(zone));
        if are_painted {
            ranked.sort_by_key(|zone| geometry.model()[zone.id].paints);
        }
        let (loser, winner) = (&ranked[0], &ranked[1]);
        let kind = geometry.model()[winner.id].kind.noun();
        let message = format!(
            "{kind}s `{}` and `{}` overlap, and `{}` wins",
            self.name(&zones[0]),
            self.name(&zones[1]),
            self.name(winner)
        );
        let order = match winner == &zones[1] {
            _ if are_painted => "one painted later",
            true => "later one",
            false => "earlier one",
        };
        let finding = Diagnostic::finding(Rule::Overlap, message)
            .label(geometry.model()[winner.id].span, format!("the {order} takes the shared volume"))
            .label(geometry.model()[loser.id].span, "this one loses it")
            .hint(format!(
                "leave `{}` out of `{}`, or move them apart",
                self.name(winner),
                self.name(loser)
            ));
        let (finding, volume) =
            self.sized(finding, point, &[winner.formula, loser.formula], |keys| keys.len() == 2);

        // The surfaces nearest to the witness are the ones that bound the overlap.
        let distance = |id| {
            self.context
                .geometry
                .tape([geometry.sides(id).le])
                .atoms()
                .iter()
                .map(|&atom| geometry[atom].distance(point).abs())
                .fold(f64::INFINITY, f64::min)
        };
        let mut surfaces: Vec<_> = geometry
            .model()
            .surfaces_under(zones.iter().map(|zone| zone.id))
            .into_iter()
            .map(|id| (distance(id), id))
            .collect();
        surfaces.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        let names =
            surfaces.iter().take(2).map(|&(_, id)| geometry.model()[id].name.clone()).collect();
        let fixes = self.exclusion_with_materials(loser, winner, point).into_iter().collect();
        (Diagnostic { surfaces: names, fixes, ..self.involving(finding, zones, &[], "") }, volume)
    }

    fn material_gap(&self, zones: &[Zone], point: &Point) -> (Diagnostic, f64) {
        let message = format!("region `{}` has a volume in no material", self.name(&zones[0]));
        let finding = self.pointing_at(Diagnostic::finding(Rule::MaterialGap, message), zones, "");
        let finding = finding
            .hint("add an `mregion` for it or extend one; `setpts` would remove the nodes there");
        let materials = self.context.geometry.zones(Kind::Material);
        let all: Vec<_> = zones.iter().chain(materials).map(|zone| zone.formula).collect();
        let (finding, volume) = self.sized(finding, point, &all, |keys| keys == [0]);
        (self.involving(finding, zones, &[], ""), volume)
    }

    pub(crate) fn disconnected(&self, parts: &Parts, zones: &[Zone]) -> Diagnostic {
        let points = &parts.points;
        let mut finding = Diagnostic::finding(
            Rule::Disconnected,
            format!("the model falls into {} separate parts", points.len()),
        )
        .hint("join the parts, or allow `disconnected` if they are meant to be apart");
        if parts.follow_objects {
            finding = finding.note("they were defined for different mesh objects");
            finding.severity = Severity::Warning;
        }
        let mut holders = Vec::new();
        for (number, point) in (1..).zip(points).take(100) {
            let point = tidy(self.context, off_all_surfaces(self.context, *point));
            let plain = self.plain(&point);
            let holder = zones.iter().find(|zone| plain.holds(zone.formula));
            finding.witnesses.push(point.into());
            if number <= MAX_LABELS {
                let within =
                    holder.map(|zone| format!(", in `{}`", self.name(zone))).unwrap_or_default();
                finding = finding.note(format!("part {number} holds {}{within}", pasteable(point)));
            }
            holders.extend(holder.filter(|zone| !holders.contains(*zone)));
        }
        let finding =
            self.pointing_at(finding, if holders.is_empty() { &zones[..1] } else { &holders }, "");
        let finding = self.involving(finding, &holders, &[], "");
        if parts.is_any_waived {
            finding.note("the parts that a comment waives are not counted")
        } else {
            finding
        }
    }
}
