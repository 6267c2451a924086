//! Sorts regions into those that are meant to partition the model, and those that only serve
//! another purpose.

use regionc_csg::{Geometry, Lowered, PlainEvaluator, Zone};
use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_model::{DefinitionId, Kind, Model, Term, TermId};
use rustc_hash::FxHashSet;

use crate::Options;
use crate::context::Context;
use crate::prover::Prover;
use crate::rules::pairs::overlaps;
use crate::rules::volume::volumes;
use crate::tidying::off_all_surfaces;

/// The regions of a geometry by their purpose, each list in order of definition.
#[derive(Clone, Debug, Default)]
pub struct Roster {
    /// The regions that form the partition.
    pub members: Vec<Zone>,
    /// The regions that are used to pick nodes or cells, and have no material of the same volume.
    pub selections: Vec<Zone>,
    /// The regions that overlap one that is built from them, and that the partition covers.
    pub blocks: Vec<Zone>,
    /// The regions that are defined after the last labelling command, and never used.
    pub idle: Vec<Zone>,
}

impl Roster {
    /// Sorts the regions, or takes the members that the options name.
    pub fn of(geometry: &Geometry, options: &Options) -> Result<Self> {
        let model = geometry.model();
        let regions = geometry.zones(Kind::Region);
        if let Some(names) = &options.partition {
            if let Some(name) =
                names.iter().find(|name| regions.iter().all(|zone| geometry.name(zone) != *name))
            {
                let error = Diagnostic::error(format!(
                    "`--partition` names `{name}`, which is not a region"
                ));
                return Err(error.suggest(name, regions.iter().map(|zone| geometry.name(zone))));
            }
            let members =
                regions.iter().filter(|zone| names.iter().any(|name| name == geometry.name(zone)));
            return Ok(Self { members: members.copied().collect(), ..Self::default() });
        }
        let has_purpose = |zone: &Zone| {
            model[zone.id].selects
                || model[zone.id].is_idle
                || model[zone.id].terms.iter().any(|term| matches!(term, Term::Region(_)))
        };
        if !model.rules.checks(Rule::SetAside) || !regions.iter().any(has_purpose) {
            return Ok(Self { members: regions.to_vec(), ..Self::default() });
        }

        let context = Context::new(
            geometry,
            regions.iter().chain(geometry.zones(Kind::Material)).map(|zone| zone.formula),
        );
        let prover = Prover::new(&context, options.budget);
        let mut blocks = FxHashSet::default();
        for builder in regions.iter().filter(|zone| !model[zone.id].is_idle) {
            for id in ingredients(model, builder.id) {
                let part = regions
                    .binary_search_by_key(&id, |zone| zone.id)
                    .ok()
                    .filter(|_| !blocks.contains(&id));
                if part.is_some_and(|part| {
                    !overlaps(&prover, &[regions[part], *builder]).found.is_empty()
                }) {
                    blocks.insert(id);
                }
            }
        }
        let mut roster = Self::default();
        let mut candidates = Vec::new();
        for zone in regions {
            if model[zone.id].is_idle {
                roster.idle.push(*zone);
            } else if model[zone.id].selects && !matches_a_material(&prover, zone) {
                roster.selections.push(*zone);
            } else if blocks.contains(&zone.id) {
                candidates.push(*zone);
            } else {
                roster.members.push(*zone);
            }
        }
        // The later ones come first, since what is built from a region may help to cover it.
        for zone in candidates.into_iter().rev() {
            let prover = Prover::new(&context, options.budget);
            let is_covered = volumes(&prover, &[zone], &roster.members).is_clear();
            if is_covered { &mut roster.blocks } else { &mut roster.members }.push(zone);
        }
        roster.members.sort_by_key(|zone| zone.id);
        roster.blocks.reverse();
        Ok(roster)
    }

    /// The regions to mesh, from the one that loses every overlap in a deck: the partition or, if
    /// there is nothing else, the selections that paint.
    pub fn meshed(&self, geometry: &Lowered) -> Vec<Zone> {
        if self.has_partition(geometry) {
            return self.members.clone();
        }
        let turn = |zone: &Zone| geometry.model()[zone.id].paints;
        let mut painted: Vec<_> =
            self.selections.iter().copied().filter(|zone| turn(zone).is_some()).collect();
        painted.sort_by_key(turn);
        painted
    }

    /// Whether there are regions or materials for the rules to apply to.
    pub(crate) fn has_partition(&self, geometry: &Lowered) -> bool {
        !self.members.is_empty() || !geometry.zones(Kind::Material).is_empty()
    }

    /// The zones whose volume is no void: the partition, the materials and the selections.
    pub(crate) fn cover(&self, geometry: &Geometry) -> Vec<Zone> {
        [&self.members[..], geometry.zones(Kind::Material), &self.selections].concat()
    }

    /// The context whose domain holds the partition and the materials, or else the selections.
    pub(crate) fn context<'a>(&self, geometry: &'a Geometry) -> Context<'a> {
        let selections = self.selections.iter().filter(|_| !self.has_partition(geometry));
        let zones = self.members.iter().chain(geometry.zones(Kind::Material)).chain(selections);
        Context::new(geometry, zones.map(|zone| zone.formula))
    }
}

/// The regions that `builder` takes in, directly or not. Those that it only leaves out do not
/// count.
fn ingredients(model: &Model, builder: DefinitionId) -> Vec<DefinitionId> {
    let mut stack: Vec<(DefinitionId, TermId, bool)> = vec![(builder, model[builder].root(), true)];
    let mut visited = FxHashSet::default();
    let mut ingredients = Vec::new();
    while let Some((owner, term, taken)) = stack.pop() {
        match &model[owner][term] {
            Term::Side(..) => {}
            // One level is enough to tell for a region that is in force, as it is looked at too.
            Term::Region(inner) if visited.insert((*inner, taken)) => {
                if taken {
                    ingredients.push(*inner);
                }
                if !taken || model[*inner].is_auxiliary {
                    stack.push((*inner, model[*inner].root(), taken));
                }
            }
            Term::Region(_) => {}
            Term::Not(inner) => stack.push((owner, *inner, !taken)),
            Term::And(terms) | Term::Or(terms) => {
                stack.extend(terms.iter().map(|&inner| (owner, inner, taken)))
            }
            Term::Xor(terms) => stack.extend(terms.iter().map(|&inner| (owner, inner, true))),
        }
    }
    ingredients
}

/// Whether some material is proved to have the same volume as `region`.
fn matches_a_material(prover: &Prover, region: &Zone) -> bool {
    let geometry = prover.context.geometry;
    let materials = prover.context.geometry.zones(Kind::Material);
    let within = |inner: &Zone, outer: &Zone| {
        let outside = volumes(prover, &[*inner], &[*outer]);
        outside.is_clear()
    };
    !materials.is_empty()
        && volumes(prover, &[*region], &[]).found.first().is_some_and(|inside| {
            // Materials leave interfaces out, and the point may lie on one that the region ignores.
            let point = off_all_surfaces(prover.context, inside.witness);
            let plain = PlainEvaluator::new(geometry, &point);
            materials.iter().any(|material| {
                plain.holds(material.formula)
                    && within(region, material)
                    && within(material, region)
            })
        })
}
