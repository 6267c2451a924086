//! Writes one finding for all the faults that have one cause.

use regionc_csg::Zone;
use regionc_diagnostic::{Diagnostic, Exact, Rule, counted, listed};
use regionc_model::{Shape, SurfaceId};
use rustc_hash::FxHashSet;

use super::Reporter;
use crate::Answer;
use crate::causes::{Cause, Cluster, Remedy};
use crate::rulings::Ruling;

/// So many faults of a cluster are tried for a witness that the plain evaluator confirms.
const ATTEMPTS: usize = 4;

impl Remedy {
    /// The words that end a hint which offers this tolerance.
    pub(crate) fn advice(self) -> String {
        let result = if self.proves { "proves the deck" } else { "settles that" };
        format!("`--tolerance {}` {result}", Exact(self.tolerance))
    }
}

/// The hint for faults that are as thin as rounded digits make them.
pub(crate) fn sliver_hint(remedy: Option<Remedy>) -> String {
    let advice = remedy.map_or("give the surfaces more digits".into(), Remedy::advice);
    format!("if rounded digits are the cause, {advice}")
}

impl Reporter<'_> {
    /// The finding about the cluster's thickest fault, made to speak for all.
    pub(crate) fn cluster(&self, cluster: &Cluster, remedy: Option<Remedy>) -> Ruling {
        let Cluster { rule, cause, faults } = cluster;
        let sliver = (*cause == Cause::Slivers).then(|| faults[0].size.thickness);
        let mut confirmed =
            faults.iter().take(ATTEMPTS).filter_map(|fault| self.fault(*rule, fault));
        let Some((mut finding, volume)) = confirmed.next() else {
            return Ruling {
                sliver,
                ..Ruling::undecided(*rule, self.unconfirmed(*rule, &faults[0], remedy))
            };
        };
        let mut distinct = FxHashSet::default();
        let zones =
            faults.iter().flat_map(|fault| &fault.zones).filter(|zone| distinct.insert(zone.id));
        let zones: Vec<_> = zones.copied().collect();
        let named: FxHashSet<_> = finding.regions.iter().cloned().collect();
        let names =
            zones.iter().map(|zone| self.name(zone).to_owned()).filter(|name| !name.is_empty());
        finding.regions.extend(names.filter(|name| !named.contains(name)));

        let count = faults.len();
        let finding = match cause {
            Cause::Single => finding,
            Cause::Zone(zone) => self.sharing_a_zone(*rule, finding, zone, &zones),
            Cause::Reversed(surfaces) => self.reversed(*rule, finding, surfaces, count),
            Cause::PerhapsReversed(surfaces) => {
                let model = self.context.geometry.model();
                let names = listed(surfaces.iter().map(|&id| &model[id].name), "and");
                finding.note(format!("swapping the sides of {names} would mend it too"))
            }
            Cause::Unfilled => {
                let names = listed(zones.iter().map(|zone| self.name(zone)), "and");
                headed(finding, format!("{count} regions have a volume in no material"))
                    .note(format!("they are {names}"))
            }
            Cause::Slivers => {
                let message = format!("{count} {}", plural(*rule));
                if count > 1 { headed(finding, message) } else { finding }.hint(sliver_hint(remedy))
            }
        };
        Ruling {
            rule: *rule,
            answer: Answer::Violated,
            finding,
            volume: volume * count as f64,
            sliver,
        }
    }

    /// Rewrites a finding to speak for all the faults between `zone` and the other `zones`.
    fn sharing_a_zone(
        &self,
        rule: Rule,
        finding: Diagnostic,
        zone: &Zone,
        zones: &[Zone],
    ) -> Diagnostic {
        let definition = &self.context.geometry.model()[zone.id];
        let name = &definition.name;
        let kind = definition.kind.noun();
        let title = if self.has_cells() { self.cell(zone) } else { format!("{kind} `{name}`") };
        let others = zones.iter().filter(|other| other.id != zone.id).map(|other| self.name(other));
        let count = zones.len() - 1;
        let message = match rule {
            Rule::Overlap => format!("{title} overlaps {count} others"),
            Rule::InterfaceShared => {
                format!("`{name}` shares interfaces with {count} other regions")
            }
            _ => format!("no region owns the interfaces between `{name}` and {count} others"),
        };
        let mut finding =
            headed(finding, message).note(format!("the others are {}", listed(others, "and")));
        finding.labels.sort_by_key(|label| label.span != definition.span);
        match rule {
            Rule::Overlap => {
                finding.hint(format!("leave them out of `{name}`, or check its sides"))
            }
            _ => finding,
        }
    }

    /// Rewrites a finding to blame `count` faults on surfaces that face the wrong way.
    fn reversed(
        &self,
        rule: Rule,
        finding: Diagnostic,
        surfaces: &[SurfaceId],
        count: usize,
    ) -> Diagnostic {
        let model = self.context.geometry.model();
        let names: Vec<_> = surfaces.iter().map(|&id| model[id].name.clone()).collect();
        let (subject, repair) = match (&model[surfaces[0]].shape, surfaces.len()) {
            (Shape::Sheet(_), 1) => ("sheet {} is wound the wrong way", "reverse its cells' nodes"),
            (Shape::Sheet(_), _) => {
                ("sheets {} are wound the wrong way", "reverse their cells' nodes")
            }
            _ => ("normal of the plane {} is reversed", "swap two of its points"),
        };
        let subject = subject.replace("{}", &listed(&names, "and"));
        let result = match rule {
            Rule::Overlap => counted(count, "overlap"),
            Rule::Void => "a void".into(),
            _ => counted(count, "further fault"),
        };
        let mut finding = headed(finding, format!("the {subject}, which makes {result}")).hint(
            format!("{repair}, or swap the sides in the regions; a fresh check confirms this"),
        );
        let earlier = std::mem::take(&mut finding.labels);
        for &id in surfaces {
            finding =
                finding.label(model[id].span, "this faces the other way than the regions need");
        }
        finding.labels.extend(
            earlier
                .into_iter()
                .filter(|label| surfaces.iter().all(|&id| model[id].span != label.span)),
        );
        Diagnostic { surfaces: names, fixes: Vec::new(), ..finding }
    }
}

/// Gives a finding a new message, and keeps the old one as its first note.
fn headed(mut finding: Diagnostic, message: String) -> Diagnostic {
    let previous = std::mem::replace(&mut finding.message, message);
    finding.notes.insert(0, format!("the largest: {previous}"));
    finding
}

fn plural(rule: Rule) -> &'static str {
    match rule {
        Rule::Overlap => "slivers belong to two regions",
        Rule::Void => "faces of regions border on uncovered slivers",
        Rule::InterfaceShared => "seams belong to two regions",
        _ => "seams belong to no region",
    }
}
