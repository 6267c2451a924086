//! Runs the comparisons in turn.

use std::collections::BTreeMap;

use regionc_check::Topology;
use regionc_csg::Zone;
use regionc_mesh::{Mesh, Subject, Tallies};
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
    findings.faults.extend(cells::overlapping(mesh, &adjacency));
    let labels =
        |kind: Kind| mesh.cell_ints(kind.noun()).filter(|_| !brief.subject.zones(kind).is_empty());
    let materials = labels(Kind::Region).zip(labels(Kind::Material)).and_then(materials_of_regions);
    for (kind, labels) in
        [Kind::Region, Kind::Material].into_iter().filter_map(|kind| Some((kind, labels(kind)?)))
    {
        // Materials that are made of whole regions would only show the faults of those again.
        let is_redundant =
            |materials| !findings.faults.is_empty() || is_as_written(brief, materials);
        if kind == Kind::Material && materials.as_ref().is_some_and(is_redundant) {
            break;
        }
        let zones = brief.subject.geometry.by_rising_priority(brief.subject.zones(kind));
        let borders = Borders::new(mesh, &adjacency, labels, &zones, brief.bounds.flat_axis());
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
        findings.faults = contacts::lost_faces(scene, &topology, &surfaces.meshed);
    }
    findings
}

/// The material of each region, if all cells of a region have the same one.
fn materials_of_regions((regions, materials): (&[i32], &[i32])) -> Option<BTreeMap<i32, i32>> {
    let mut material_of = BTreeMap::from([(0, 0)]);
    let mut last = (0, 0);
    let agrees = |(&region, &material): (&i32, &i32)| {
        std::mem::replace(&mut last, (region, material)) == (region, material)
            || *material_of.entry(region).or_insert(material) == material
    };
    regions.iter().zip(materials).all(agrees).then_some(material_of)
}

/// Whether the model plainly has each material as the union of the regions that the mesh gives it.
fn is_as_written(brief: &Brief, material_of: &BTreeMap<i32, i32>) -> bool {
    let Subject { geometry, regions } = brief.subject;
    let materials: BTreeMap<_, _> = geometry
        .zones(Kind::Material)
        .iter()
        .map(|zone| (zone.label.cast_signed(), zone.formula))
        .collect();
    let is_within = |region: &Zone| {
        let material =
            material_of.get(&region.label.cast_signed()).and_then(|label| materials.get(label));
        material.is_some_and(|&material| geometry.includes(material, region.formula))
    };
    !brief.may_overlap && regions.iter().all(is_within)
}
