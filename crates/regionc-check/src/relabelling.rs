//! Proves that an edit changes no point's region or material.

use regionc_csg::{Geometry, Zone};
use regionc_model::{Definition, DefinitionId, Kind, Model, Term};

use crate::context::Context;
use crate::prover::Prover;
use crate::rules::volume::{points, volumes};
use crate::{Options, Roster};

/// Whether it is proved that each point has the same region and material `after` as `before`,
/// which has the same surfaces and names. Only a point on a surface that had none may gain one.
///
/// The proof covers all regions, as `label` sees them, and also those of the partition alone.
pub fn keeps_labels(
    before: &Geometry,
    after: &Geometry,
    roster: &Roster,
    options: &Options,
) -> bool {
    let mut model = after.model().clone();
    let earlier = before.model();
    if model.definitions().count() != earlier.definitions().count() {
        return false;
    }
    let olds = add_earlier(&mut model, earlier);
    let old = |zone: &Zone| olds[zone.id.index()];
    // These sets must have no point at all, and no volume, respectively.
    let mut anywhere = Vec::new();
    let mut in_volumes = Vec::new();
    for zones in [before.zones(Kind::Region), &roster.members, before.zones(Kind::Material)] {
        for (rank, zone) in zones.iter().enumerate().filter(|(_, zone)| old(zone) != zone.id) {
            let [under, over] = [&zones[..rank], &zones[rank + 1..]]
                .map(|others| combine(&mut model, zone, others.iter().map(old), Term::Or, None));
            let mut all = |ids: &[_], not: [_; 2]| {
                let neither = combine(&mut model, zone, not, Term::Or, None);
                combine(&mut model, zone, ids.iter().copied(), Term::And, Some(neither))
            };
            let (new, old) = (zone.id, old(zone));
            // Where no later zone wins, the zone must lose no point and take none from an earlier
            // zone. What else it gains must have no volume.
            anywhere.extend([all(&[old], [new, over]), all(&[new, under], [old, over])]);
            in_volumes.push(all(&[new], [old, over]));
        }
    }

    let geometry = Geometry::new(model, after.settings());
    let zones = |ids: Vec<DefinitionId>| -> Vec<_> {
        ids.into_iter().map(|id| Zone { id, label: 0, formula: geometry.formula(id) }).collect()
    };
    let all = [Kind::Region, Kind::Material].map(|kind| geometry.zones(kind)).concat();
    let formulas = all.iter().flat_map(|zone| [zone.formula, geometry.formula(old(zone))]);
    let context = Context::new(&geometry, formulas);
    let prover = Prover::new(&context, options.budget);
    points(&prover, &zones(anywhere)).is_clear()
        && volumes(&prover, &zones(in_volumes), &[]).is_clear()
}

/// Adds the definitions of `earlier` that differ. Returns what stands for each of them in `model`.
fn add_earlier(model: &mut Model, earlier: &Model) -> Vec<DefinitionId> {
    let mut olds: Vec<DefinitionId> = Vec::new();
    for (id, definition) in earlier.definitions() {
        let plain = |term: &Term, moved: bool| match term {
            Term::Side(relation, surface, _) => Term::Side(*relation, *surface, None),
            Term::Region(region) if moved => Term::Region(olds[region.index()]),
            other => other.clone(),
        };
        let terms: Vec<_> = definition.terms.iter().map(|term| plain(term, true)).collect();
        let is_same =
            model[id].terms.iter().map(|term| plain(term, false)).eq(terms.iter().cloned());
        olds.push(if is_same {
            id
        } else {
            model.define(Definition { terms, is_auxiliary: true, ..definition.clone() })
        });
    }
    olds
}

/// Defines the union or intersection, by `operator`, of the definitions `ids` and the complement of
/// `without`. The new definition takes its span from `like`.
fn combine(
    model: &mut Model,
    like: &Zone,
    ids: impl IntoIterator<Item = DefinitionId>,
    operator: fn(Vec<regionc_model::TermId>) -> Term,
    without: Option<DefinitionId>,
) -> DefinitionId {
    let mut definition = Definition::new("", Kind::Region, model[like.id].span);
    let mut terms: Vec<_> = ids.into_iter().map(|id| definition.push(Term::Region(id))).collect();
    if let Some(id) = without {
        let inner = definition.push(Term::Region(id));
        terms.push(definition.push(Term::Not(inner)));
    }
    definition.push(operator(terms));
    model.define(Definition { is_auxiliary: true, ..definition })
}
