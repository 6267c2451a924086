//! What comments waive. A waiver hides only the faults that touch the region or surface that it stands on.
//!
//! A search finds one fault for each set of regions. That may touch a surface while another between the
//! same regions does not, so a fault that a surface would waive is searched for again, away from it.

use regionc_csg::{Atom, Zone};
use regionc_diagnostic::Rule;
use regionc_model::SurfaceId;

use crate::Roster;
use crate::fault::{Fault, Findings};
use crate::gauge::Girth;
use crate::parts::parts_apart_from;
use crate::prover::{Demand, Prover};
use crate::rules::pairs::shared_off;
use crate::rules::unowned::unowned;
use crate::stage::{NEAR, Stage};

/// What is left of some findings, and whether anything was taken from them.
pub(crate) fn unwaived(
    prover: &Prover,
    roster: &Roster,
    rule: Rule,
    findings: &Findings,
) -> (Findings, bool) {
    let stage = prover.stage;
    let mut left = Findings { found: Vec::new(), doubt: findings.doubt.clone() };
    let mut is_any_waived = false;
    let mut unowned_elsewhere = None;
    for fault in &findings.found {
        let walls = || waiving_surfaces(stage, rule).map(|id| stage.geometry.on(id));
        let elsewhere = match rule {
            _ if is_waived_by_zone(stage, rule, fault) => Findings::default(),
            Rule::Overlap => overlap_apart(prover, fault),
            _ if !is_waived(stage, rule, fault) => {
                Findings { found: vec![fault.clone()], doubt: None }
            }
            Rule::InterfaceShared => {
                prover.apart(|fresh| shared_off(fresh, &fault.zones, walls().collect()))
            }
            Rule::InterfaceUnowned => {
                let all: &Findings = unowned_elsewhere.get_or_insert_with(|| {
                    prover.apart(|fresh| unowned(fresh, &roster.members, walls().collect()))
                });
                let same = all.found.iter().filter(|other| other.zones == fault.zones);
                Findings { found: same.cloned().collect(), doubt: all.doubt.clone() }
            }
            // The search for voids tells each face from the others.
            _ => Findings::default(),
        };
        is_any_waived |= elsewhere.found.is_empty();
        left.found.extend(elsewhere.found);
        left.doubt = left.doubt.or(elsewhere.doubt);
    }
    (left, is_any_waived)
}

/// Whether a comment waives a fault where its witness is.
pub(crate) fn is_waived(stage: &Stage, rule: Rule, fault: &Fault) -> bool {
    is_waived_by_zone(stage, rule, fault)
        || waiving_surfaces(stage, rule).any(|id| passes_through(stage, id, fault))
}

fn is_waived_by_zone(stage: &Stage, rule: Rule, fault: &Fault) -> bool {
    fault.zones.iter().any(|zone: &Zone| stage.geometry.model()[zone.id].waived.contains(&rule))
}

fn waiving_surfaces(stage: &Stage, rule: Rule) -> impl Iterator<Item = SurfaceId> {
    let surfaces = stage.geometry.model().surfaces();
    surfaces.filter(move |(_, surface)| surface.waived.contains(&rule)).map(|(id, _)| id)
}

/// The overlap, in a connected part of it that touches none of its regions' surfaces that waive it.
fn overlap_apart(prover: &Prover, fault: &Fault) -> Findings {
    let geometry = prover.stage.geometry;
    let mut surfaces: Vec<_> = waiving_surfaces(prover.stage, Rule::Overlap).collect();
    surfaces.retain(|id| {
        geometry.model().surfaces_under(fault.zones.iter().map(|zone| zone.id)).contains(id)
    });
    if surfaces.is_empty() {
        return Findings { found: vec![fault.clone()], doubt: None };
    }
    let shared = geometry.tape(fault.zones.iter().map(|zone| zone.formula)).conjoined();
    let moved = |&witness| {
        let girth = Girth::of_volume(prover.stage, &shared, &witness, |held| !held.is_empty());
        Fault { witness, girth, ..fault.clone() }
    };
    match prover.apart(|fresh| parts_apart_from(fresh, shared.clone(), &surfaces)) {
        Ok(points) => {
            Findings { found: points.first().map(moved).into_iter().collect(), doubt: None }
        }
        Err(doubt) => Findings { found: Vec::new(), doubt: Some(doubt) },
    }
}

/// Whether a fault lies on a surface or, if it is a void, starts where the surface's side changes.
pub(crate) fn passes_through(stage: &Stage, surface: SurfaceId, fault: &Fault) -> bool {
    let geometry = stage.geometry;
    let tape = geometry.tape([geometry.on(surface), geometry.sides(surface).le]);
    let Some(face) = &fault.face else {
        return geometry.holding(&tape, &fault.witness).contains(&0);
    };
    let parts = |side: &Demand| tape.atoms().contains(&side.atom);
    let crossing = |way: f64| {
        let step = |side: &Demand| {
            let normal = geometry[side.atom].measure(&face.point).1;
            face.point + normal * (way * NEAR * stage.tolerance)
        };
        let points = face.sides.iter().filter(|side| parts(side)).map(step);
        points.map(|point| geometry.holding(&tape, &point)).collect::<Vec<_>>()
    };
    let is_sheet = |side: &Demand| matches!(geometry[side.atom], Atom::Sheet(_));
    geometry.holding(&tape, &face.point).contains(&0)
        || face.sides.iter().any(|side| parts(side) && is_sheet(side))
        || crossing(-1.0) != crossing(1.0)
}
