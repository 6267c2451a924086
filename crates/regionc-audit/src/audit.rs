//! Runs the comparisons in turn.

use std::collections::BTreeMap;

use regionc_check::Topology;
use regionc_mesh::{Mesh, Tallies};
use regionc_model::Kind;

use crate::borders::{Adjacency, Borders};
use crate::scene::{Scene, resolved};
use crate::{Brief, Findings, cells, contacts, facets, flow, pieces};

/// Audits a mesh by its cell fields `region` and `material`, whichever it has. Their numbers must be
/// those of the subject's zones, or 0 for none. All cells must have one dimension.
pub fn audit(brief: &Brief, mesh: &Mesh, tallies: &Tallies) -> Findings {
    let by_themselves = || match &mesh.polyhedra {
        Some(polyhedra) if brief.has_centres => flow::judge(brief, &mesh.points, polyhedra),
        Some(_) => Findings::default(),
        None => cells::judge(brief, mesh),
    };
    let (adjacency, mut findings) = rayon::join(|| Adjacency::of(mesh), by_themselves);
    findings.faults.extend(cells::crowded(mesh, &adjacency));
    for (kind, labels) in distinct_labellings(brief, mesh) {
        let zones = brief.subject.geometry.by_rising_priority(brief.subject.zones(kind));
        let borders = Borders::new(mesh, &adjacency, labels, &zones, brief.flat_axis());
        let thicknesses = borders.thicknesses(&zones, tallies.of_kind(kind));
        let geometry = resolved(brief, &thicknesses);
        findings.append(compare(&Scene::new(brief, &geometry, kind, zones, borders, thicknesses)));
    }
    findings.faults.sort_by_key(|fault| !fault.is_topological);
    findings
}

fn compare(scene: &Scene) -> Findings {
    let survey = || {
        let probes = pieces::first_probes(scene);
        let asked = pieces::points_by_zone(scene, &probes);
        let Brief { may_overlap, budget, .. } = *scene.brief;
        let topology = Topology::new(scene.geometry, &scene.zones, may_overlap, &asked, budget);
        let mut findings = pieces::judge(scene, &topology, probes);
        findings.append(contacts::judge(scene, &topology));
        (topology, findings)
    };
    let ((topology, mut findings), surfaces) = rayon::join(survey, || facets::judge(scene));
    findings.faults.extend(surfaces.faults);
    // A face that is missing mostly shows as one of those faults too, which says more.
    if findings.faults.is_empty() {
        findings.faults = contacts::lost_outer_faces(scene, &topology, &surfaces.meshed);
    }
    findings
}

/// The labellings to audit. Materials are left out if each is made of whole regions, since their
/// pieces and facets then follow from those of the regions, and their volumes are compared besides.
fn distinct_labellings<'a>(brief: &Brief, mesh: &'a Mesh) -> Vec<(Kind, &'a [i32])> {
    let labels = |kind: Kind| Some((kind, mesh.cell_ints(kind.noun())?));
    let kinds = [Kind::Region, Kind::Material].into_iter();
    let mut all: Vec<_> =
        kinds.filter(|&kind| !brief.subject.zones(kind).is_empty()).filter_map(labels).collect();
    if let [(_, regions), (_, materials)] = all[..] {
        let mut material_of = BTreeMap::from([(0, 0)]);
        let mut last = (0, 0);
        let agrees = |pair: (i32, i32)| {
            let (region, material) = pair;
            std::mem::replace(&mut last, pair) == pair
                || *material_of.entry(region).or_insert(material) == material
        };
        if regions.iter().copied().zip(materials.iter().copied()).all(agrees) {
            all.pop();
        }
    }
    all
}
