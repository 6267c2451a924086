//! Compares which zones share a face, with each other and with the outside.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_check::{Contact, Opening, Topology};
use regionc_csg::AtomId;
use regionc_diagnostic::Rounded;
use rustc_hash::FxHashSet;

use crate::borders::ZoneIndex;
use crate::findings::doubt;
use crate::scene::Scene;
use crate::{Fault, Findings};

/// Of the borders between two zones, about so many are probed at first.
const PROBED: usize = 4;

pub(crate) fn judge(scene: &Scene, topology: &Topology) -> Findings {
    let mut meshed = BTreeMap::<[ZoneIndex; 2], Vec<usize>>::new();
    for (index, border) in scene.borders.list.iter().enumerate() {
        if let (inner, Some(outer)) = border.zones() {
            meshed.entry([inner, outer]).or_default().push(index);
        }
    }
    let mut witnessed = witnessed(
        scene,
        meshed.values().flat_map(|all| all.iter().step_by(all.len().div_ceil(PROBED))),
    );
    let rest = meshed.iter().filter(|(pair, _)| !witnessed.contains(*pair));
    witnessed.extend(self::witnessed(scene, rest.flat_map(|(_, all)| all)));
    let contacts = topology.contacts(&|pair| !witnessed.contains(&pair));

    let titles = |[a, b]: [ZoneIndex; 2]| format!("{} and {}", scene.title(a), scene.title(b));
    let mut findings = Findings::default();
    for (&pair, contact) in &contacts {
        match *contact {
            Contact::Face(face) if !meshed.contains_key(&pair) => {
                let message =
                    format!("{} share a face in the model, but none in the mesh", titles(pair));
                let finding = scene
                    .finding(message, pair)
                    .note(format!("it is about {} wide", Rounded(face.width, 2)));
                findings.faults.push(Fault::topological(finding, face.point, face.width / 3.0));
            }
            Contact::Unsettled(near) => {
                let doubt = doubt(&format!("whether {} share a face", titles(pair)));
                findings.doubts.push(doubt.witness(near).hint("raise `--budget`"));
            }
            Contact::Face(_) | Contact::Slight => {}
        }
    }
    let is_refuted = |pair: &[ZoneIndex; 2]| {
        !witnessed.contains(pair)
            && !contacts.contains_key(pair)
            && pair.iter().all(|&zone| topology.parts(zone).is_ok())
    };
    for (&pair, borders) in meshed.iter().filter(|(pair, _)| is_refuted(pair)) {
        let polygon = scene.borders.polygon(&scene.borders.list[borders[0]]);
        let message = format!("{} share a face in the mesh, but none in the model", titles(pair));
        findings.faults.push(Fault::topological(
            scene.finding(message, pair),
            polygon.centre,
            polygon.longest_edge() / 4.0,
        ));
    }
    findings
}

/// The pairs of zones that the geometry is seen to have on the two sides of one of these borders.
fn witnessed<'a>(
    scene: &Scene,
    borders: impl Iterator<Item = &'a usize>,
) -> FxHashSet<[ZoneIndex; 2]> {
    let pairs = scene.for_borders(&Vec::from_iter(borders.copied()), |index, polygon, tape| {
        let (inner, outer) = scene.borders.list[index].zones();
        let mut sides = scene
            .probes(tape, polygon)
            .map(|probe| [-1.0, 1.0].map(|side| scene.zone_at(tape, &probe(side))));
        sides.any(|sides| sides == [Some(inner), outer]).then_some([inner, outer?])
    });
    pairs.into_iter().flatten().collect()
}

/// The faces that zones have on atoms which none of their facets is near: holes that the mesh has
/// filled, and bodies that it has cut off.
pub(crate) fn lost_faces(
    scene: &Scene,
    topology: &Topology,
    meshed: &FxHashSet<(ZoneIndex, AtomId)>,
) -> Vec<Fault> {
    let lost = |zone: ZoneIndex| {
        topology.face(zone, &|atom| !meshed.contains(&(zone, atom)), scene.least_dent_of(zone))
    };
    let faces: Vec<_> = (0..scene.zones.len()).into_par_iter().map(lost).collect();
    let mut reported = FxHashSet::default();
    let fault = |(zone, found): (ZoneIndex, Option<(Opening, Option<ZoneIndex>)>)| {
        let (face, beyond) = found?;
        let message = match beyond {
            Some(other) if !reported.insert([zone.min(other), zone.max(other)]) => return None,
            Some(other) => format!(
                "the mesh lacks a face that the model has between {} and {}",
                scene.title(zone),
                scene.title(other)
            ),
            None => format!(
                "{} has a hole or an outer face in the model that the mesh lacks",
                scene.title(zone)
            ),
        };
        Some(Fault::topological(
            scene.finding(message, [zone].into_iter().chain(beyond)),
            face.point,
            face.width / 3.0,
        ))
    };
    faces.into_iter().enumerate().filter_map(fault).collect()
}
