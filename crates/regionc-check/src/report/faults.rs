//! Confirming faults, and the findings about overlaps, gaps in materials and separate parts.

use regionc_csg::{Formula, Kind, Point, Sign, Zone};
use regionc_diagnostic::{Diagnostic, Rounded, Rule};

use super::measure::{extent, off_all_surfaces, tidy};
use super::{MAX_LABELS, Reporter, pasteable, witnessed};
use crate::Answer;
use crate::fault::Doubt;
use crate::fault::Fault;

impl Reporter<'_> {
    /// A violation if the plain evaluator confirms the witness, and otherwise a doubt.
    pub(crate) fn fault(&self, rule: Rule, fault: &Fault) -> (Answer, Diagnostic) {
        let on_interface = matches!(rule, Rule::InterfaceShared | Rule::InterfaceUnowned);
        let point = tidy(
            self.stage,
            if on_interface { fault.witness } else { off_all_surfaces(self.stage, fault.witness) },
        );
        let (plain, zones) = (self.plain(&point), &fault.zones[..]);
        let holders = zones.iter().filter(|zone| plain.holds(zone.formula)).count();
        let has_material =
            self.stage.geometry.zones(Kind::Material).iter().any(|zone| plain.holds(zone.formula));
        let is_on = self
            .stage
            .geometry
            .atoms()
            .any(|(atom, _)| plain.sign(atom) == Sign::On && !self.stage.lies_in(atom));
        let finding = match rule {
            _ if is_on != on_interface => None,
            Rule::Overlap if holders == 2 => Some(self.overlap(zones, &point)),
            Rule::InterfaceShared if holders == 2 => Some(self.shared(zones, &point)),
            Rule::InterfaceUnowned if holders == 0 => Some(self.unowned(zones, &point)),
            Rule::Void if !self.cover.iter().any(|zone| plain.holds(zone.formula)) => {
                Some(self.void(fault, &point))
            }
            Rule::MaterialGap if holders == 1 && !has_material => {
                Some(self.material_gap(zones, &point))
            }
            _ => None,
        };
        match finding {
            Some(finding) => (Answer::Violated, finding),
            None => {
                let atoms = self
                    .stage
                    .geometry
                    .tape(zones.iter().map(|zone| zone.formula))
                    .atoms()
                    .to_vec();
                (
                    Answer::Undecided,
                    self.doubt(rule, &Doubt { near: fault.witness, atoms, spent: false }),
                )
            }
        }
    }

    /// Adds the witness, and how far `inside` stays true of the `formulas` that hold round it.
    pub(super) fn sized(
        &self,
        finding: Diagnostic,
        point: &Point,
        formulas: &[Formula],
        inside: impl Fn(&[u32]) -> bool,
    ) -> Diagnostic {
        let [thick, wide] = extent(self.stage, point, formulas, inside);
        witnessed(finding, point).note(format!(
            "there it is about {} thick, and at least {} across",
            Rounded(thick, 2),
            Rounded(wide, 2)
        ))
    }

    fn overlap(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let geometry = self.stage.geometry;
        let ranked = self.stage.geometry.by_rising_priority(zones);
        let (loser, winner) = (&ranked[0], &ranked[1]);
        let kind = geometry.model()[winner.id].kind.noun();
        let message = format!(
            "{kind}s `{}` and `{}` overlap, and `{}` wins",
            self.name(&zones[0]),
            self.name(&zones[1]),
            self.name(winner)
        );
        let order = if winner == &zones[1] { "later" } else { "earlier" };
        let finding = Diagnostic::finding(Rule::Overlap, message)
            .label(
                geometry.model()[winner.id].span,
                format!("the {order} one takes the shared volume"),
            )
            .label(geometry.model()[loser.id].span, "this one loses it")
            .hint(format!(
                "leave `{}` out of `{}`, or move them apart",
                self.name(winner),
                self.name(loser)
            ));
        let finding =
            self.sized(finding, point, &[winner.formula, loser.formula], |keys| keys.len() == 2);

        // The surfaces nearest to the witness are the ones that bound the overlap.
        let distance = |id| {
            self.stage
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
        surfaces.sort_by(|a, b| a.0.total_cmp(&b.0));
        let names =
            surfaces.iter().take(2).map(|&(_, id)| geometry.model()[id].name.clone()).collect();
        let fixes = self.exclusion(loser, winner).into_iter().collect();
        Diagnostic { surfaces: names, fixes, ..self.involving(finding, zones, &[], "") }
    }

    fn material_gap(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let message = format!("region `{}` has a volume in no material", self.name(&zones[0]));
        let finding = self.pointing_at(Diagnostic::finding(Rule::MaterialGap, message), zones, "");
        let finding = finding
            .hint("add an `mregion` for it or extend one; `setpts` would remove the nodes there");
        let materials = self.stage.geometry.zones(Kind::Material);
        let all: Vec<_> = zones.iter().chain(materials).map(|zone| zone.formula).collect();
        self.involving(self.sized(finding, point, &all, |keys| keys == [0]), zones, &[], "")
    }

    /// `None` if a comment waives it.
    pub(crate) fn disconnected(&self, points: &[Point], zones: &[Zone]) -> Option<Diagnostic> {
        let model = self.stage.geometry.model();
        let mut finding = Diagnostic::finding(
            Rule::Disconnected,
            format!("the model falls into {} separate parts", points.len()),
        )
        .hint("join the parts, or allow `disconnected` if they are meant to be apart");
        let mut holders = Vec::new();
        for (number, point) in (1..).zip(points).take(100) {
            let point = tidy(self.stage, off_all_surfaces(self.stage, *point));
            let plain = self.plain(&point);
            let holder = zones.iter().find(|zone| plain.holds(zone.formula));
            finding.witnesses.push(point.into());
            if number <= MAX_LABELS {
                let within =
                    holder.map(|zone| format!(", in `{}`", self.name(zone))).unwrap_or_default();
                finding =
                    finding.note(format!("part {number} holds {}{within}", pasteable(&point)));
            }
            holders.extend(holder.filter(|zone| !holders.contains(*zone)));
        }
        let finding =
            self.pointing_at(finding, if holders.is_empty() { &zones[..1] } else { &holders }, "");
        (!zones.iter().any(|zone| model[zone.id].waived.contains(&Rule::Disconnected)))
            .then(|| self.involving(finding, &holders, &[], ""))
    }
}
