//! The findings that are errors.

use regionc_csg::{Kind, Point, Sign, Zone};
use regionc_diagnostic::{Diagnostic, Rounded, Rule, listed};

use super::measure::{extent, interface, off_all_surfaces, tidy};
use super::{MAX_LABELS, Reporter, pasteable, witnessed};
use crate::Answer;
use crate::rules::Fault;
use crate::search::Doubt;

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
            Rule::Void if holders == 0 && !has_material => Some(self.void(fault, &point)),
            Rule::MaterialGap if holders == 1 && !has_material => {
                Some(self.material_gap(zones, &point))
            }
            _ => None,
        };
        match finding {
            Some(finding) => (Answer::Violated, finding),
            None => {
                let atoms = self.stage.tape(zones.iter().map(|zone| zone.formula)).atoms().to_vec();
                (
                    Answer::Undecided,
                    self.doubt(rule, &Doubt { near: fault.witness, atoms, spent: false }),
                )
            }
        }
    }

    fn sized(
        &self,
        finding: Diagnostic,
        point: &Point,
        zones: &[Zone],
        inside: impl Fn(&[u32]) -> bool,
    ) -> Diagnostic {
        let [thick, wide] = extent(
            self.stage,
            point,
            &zones.iter().map(|zone| zone.formula).collect::<Vec<_>>(),
            inside,
        );
        witnessed(finding, point).note(format!(
            "there it is about {} thick, and at least {} across",
            Rounded(thick, 2),
            Rounded(wide, 2)
        ))
    }

    fn overlap(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let (geometry, ranked) =
            (self.stage.geometry, self.stage.geometry.by_rising_priority(zones));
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
        let finding = self.sized(finding, point, zones, |keys| keys.len() == 2);

        // The surfaces nearest to the witness are the ones that bound the overlap.
        let distance = |id| {
            self.stage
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
            self.stage,
            point,
            &zones.iter().map(|zone| zone.formula).collect::<Vec<_>>(),
        );
        let surfaces = self.surfaces_at(point, zones);
        let names = listed(surfaces.iter().map(|&id| &self.stage.geometry.model()[id].name), "and");
        let description = if surfaces.is_empty() {
            format!("a {place} at an open end")
        } else {
            format!("a {place} on {names}")
        };
        let later_first: Vec<_> = zones.iter().rev().copied().collect();
        let finding = witnessed(
            self.pointing_at(Diagnostic::finding(rule, headline(&description)), &later_first, role),
            point,
        );
        let finding = across.into_iter().fold(finding, |finding, across| {
            finding.note(format!("the {place} is at least {} across", Rounded(across, 2)))
        });
        self.involving(finding, zones, &surfaces, "the interface")
    }

    pub(super) fn shared(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let (earlier, later) = (self.name(&zones[0]), self.name(&zones[1]));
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

    fn unowned(&self, zones: &[Zone], point: &Point) -> Diagnostic {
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

    fn void(&self, fault: &Fault, point: &Point) -> Diagnostic {
        let (geometry, zones) = (self.stage.geometry, &fault.zones[..]);
        let wall = self.plain(&fault.wall.unwrap_or(*point));
        let interior = geometry
            .model()
            .surfaces()
            .filter(|(id, surface)| !surface.boundary.is_exterior() && wall.side(*id) == Sign::On);
        let (surfaces, names): (Vec<_>, Vec<_>) =
            interior.map(|(id, surface)| (id, &surface.name)).unzip();
        let message = format!(
            "nothing covers the volume across {} from `{}`",
            listed(names, "and"),
            self.name(&zones[0])
        );
        let finding = self.pointing_at(
            Diagnostic::finding(Rule::Void, message),
            zones,
            "borders on the void",
        );
        let finding = finding.hint("add a region for it or extend one; if the hole is meant, make its wall `reflect` or `free`");
        // Beyond an exterior surface is no longer the void.
        let covers = [Kind::Region, Kind::Material]
            .into_iter()
            .flat_map(|kind| geometry.zones(kind))
            .map(|zone| zone.formula);
        let plain = self.plain(point);
        let walls = geometry
            .model()
            .surfaces()
            .filter(|(_, surface)| surface.boundary.is_exterior())
            .map(|(id, _)| geometry.sides(id).le);
        let beyond = walls.map(|inside| if plain.holds(inside) { !inside } else { inside });
        let ends: Vec<_> = covers
            .filter(|&formula| !plain.holds(formula))
            .chain(beyond)
            .map(|formula| Zone { formula, ..zones[0] })
            .collect();
        self.involving(
            self.sized(finding, point, &ends, <[u32]>::is_empty),
            zones,
            &surfaces,
            "an interior surface",
        )
    }

    fn material_gap(&self, zones: &[Zone], point: &Point) -> Diagnostic {
        let message = format!("region `{}` has a volume in no material", self.name(&zones[0]));
        let finding = self.pointing_at(Diagnostic::finding(Rule::MaterialGap, message), zones, "");
        let finding = finding
            .hint("add an `mregion` for it or extend one; `setpts` would remove the nodes there");
        let all = [zones, self.stage.geometry.zones(Kind::Material)].concat();
        self.involving(self.sized(finding, point, &all, |keys| keys == [0]), zones, &[], "")
    }

    /// Makes one fault of the faces of one void: those whose witnesses have the same signs, or see
    /// each other through nothing but void.
    pub(crate) fn merge_voids(&self, faults: Vec<Fault>, cover: &[Zone]) -> Vec<Fault> {
        let (geometry, tape) =
            (self.stage.geometry, self.stage.tape(cover.iter().map(|zone| zone.formula)));
        let mut merged: Vec<(Vec<Sign>, Fault)> = Vec::new();
        for fault in faults {
            let signs: Vec<_> = tape
                .atoms()
                .iter()
                .map(|&atom| geometry[atom].sign(&fault.witness, self.stage.tolerance))
                .collect();
            let sees = |other: &Fault| {
                let (way, length) = (
                    (other.witness - fault.witness).normalize(),
                    (other.witness - fault.witness).norm(),
                );
                let distances = geometry.crossings(&tape, &fault.witness, &way);
                let mut steps = distances.windows(2).filter(|pair| pair[1] < length);
                steps.all(|pair| {
                    geometry
                        .holding(&tape, &(fault.witness + way * pair[0].midpoint(pair[1])))
                        .is_empty()
                })
            };
            let same = merged
                .iter()
                .position(|known| known.0 == signs)
                .or_else(|| merged.iter().take(20).position(|known| sees(&known.1)));
            match same.map(|index| &mut merged[index].1.zones) {
                Some(zones) if zones.contains(&fault.zones[0]) => {}
                Some(zones) => zones.push(fault.zones[0]),
                None => merged.push((signs, fault)),
            }
        }
        merged.into_iter().map(|(_, fault)| fault).collect()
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
