//! Applies the waivers in comments. A waiver hides only the faults that touch the region or surface
//! that it stands on.
//!
//! A search finds one fault for each set of regions. That may touch a surface while another between
//! the same regions does not, so a fault that a surface would waive is searched for again, away
//! from it.

use regionc_csg::{Atom, Zone};
use regionc_diagnostic::Rule;
use regionc_model::SurfaceId;

use crate::Roster;
use crate::context::{Context, NEAR};
use crate::fault::{Fault, SearchResult};
use crate::gauge::FaultSize;
use crate::parts::parts_not_touching;
use crate::prover::{Prover, SignConstraint};
use crate::rules::pairs::shared_off;
use crate::rules::unowned::unowned;

/// Returns what is left of a search's result after the waivers, and whether any fault was waived.
pub(crate) fn unwaived(
    prover: &Prover,
    roster: &Roster,
    rule: Rule,
    result: &SearchResult,
) -> (SearchResult, bool) {
    let context = prover.context;
    let mut left = SearchResult { found: Vec::new(), doubt: result.doubt.clone() };
    let mut is_any_waived = false;
    let mut unowned_elsewhere = None;
    for fault in &result.found {
        let walls = || waiving_surfaces(context, rule).map(|id| context.geometry.on(id));
        let elsewhere = match rule {
            _ if is_waived_by_zone(context, rule, fault) => SearchResult::default(),
            Rule::Overlap => unwaived_overlap(prover, fault),
            _ if !is_waived(context, rule, fault) => {
                SearchResult { found: vec![fault.clone()], doubt: None }
            }
            Rule::InterfaceShared => {
                prover.with_fresh_budget(|fresh| shared_off(fresh, &fault.zones, walls().collect()))
            }
            Rule::InterfaceUnowned => {
                let all: &SearchResult = unowned_elsewhere.get_or_insert_with(|| {
                    prover.with_fresh_budget(|fresh| {
                        unowned(fresh, &roster.members, walls().collect())
                    })
                });
                let same = all.found.iter().filter(|other| other.zones == fault.zones);
                SearchResult { found: same.cloned().collect(), doubt: all.doubt.clone() }
            }
            // The search for voids tells each face from the others.
            _ => SearchResult::default(),
        };
        is_any_waived |= elsewhere.found.is_empty();
        left.found.extend(elsewhere.found);
        left.doubt = left.doubt.or(elsewhere.doubt);
    }
    (left, is_any_waived)
}

/// Whether a comment waives a fault where its witness is.
pub(crate) fn is_waived(context: &Context, rule: Rule, fault: &Fault) -> bool {
    is_waived_by_zone(context, rule, fault)
        || waiving_surfaces(context, rule).any(|id| passes_through(context, id, fault))
}

fn is_waived_by_zone(context: &Context, rule: Rule, fault: &Fault) -> bool {
    fault.zones.iter().any(|zone: &Zone| context.geometry.model()[zone.id].waived.contains(&rule))
}

fn waiving_surfaces(context: &Context, rule: Rule) -> impl Iterator<Item = SurfaceId> {
    let surfaces = context.geometry.model().surfaces();
    surfaces.filter(move |(_, surface)| surface.waived.contains(&rule)).map(|(id, _)| id)
}

/// Moves an overlap's witness to a connected part of the overlap that touches none of the waiving
/// surfaces of its regions. Finds nothing if every part touches one.
fn unwaived_overlap(prover: &Prover, fault: &Fault) -> SearchResult {
    let geometry = prover.context.geometry;
    let mut surfaces: Vec<_> = waiving_surfaces(prover.context, Rule::Overlap).collect();
    surfaces.retain(|id| {
        geometry.model().surfaces_under(fault.zones.iter().map(|zone| zone.id)).contains(id)
    });
    if surfaces.is_empty() {
        return SearchResult { found: vec![fault.clone()], doubt: None };
    }
    let shared = geometry.tape(fault.zones.iter().map(|zone| zone.formula)).conjoined();
    let moved = |&witness| {
        let size = FaultSize::of_volume(prover.context, &shared, &witness, |held| !held.is_empty());
        Fault { witness, size, ..fault.clone() }
    };
    match prover.with_fresh_budget(|fresh| parts_not_touching(fresh, shared.clone(), &surfaces)) {
        Ok(points) => {
            SearchResult { found: points.first().map(moved).into_iter().collect(), doubt: None }
        }
        Err(doubt) => SearchResult { found: Vec::new(), doubt: Some(doubt) },
    }
}

/// Whether a fault lies on a surface or, if it is a void, starts where the surface's side changes.
pub(crate) fn passes_through(context: &Context, surface: SurfaceId, fault: &Fault) -> bool {
    let geometry = context.geometry;
    let tape = geometry.tape([geometry.on(surface), geometry.sides(surface).le]);
    let Some(face) = &fault.face else {
        return geometry.holding(&tape, &fault.witness).contains(&0);
    };
    let is_of_surface = |side: &SignConstraint| tape.atoms().contains(&side.atom);
    let crossing = |sense: f64| {
        let step = |side: &SignConstraint| {
            let (_, normal) = geometry[side.atom].measure(&face.point);
            face.point + normal * (sense * NEAR * context.tolerance)
        };
        let points = face.sides.iter().filter(|side| is_of_surface(side)).map(step);
        points.map(|point| geometry.holding(&tape, &point)).collect::<Vec<_>>()
    };
    let is_sheet = |side: &SignConstraint| matches!(geometry[side.atom], Atom::Sheet(_));
    geometry.holding(&tape, &face.point).contains(&0)
        || face.sides.iter().any(|side| is_of_surface(side) && is_sheet(side))
        || crossing(-1.0) != crossing(1.0)
}
