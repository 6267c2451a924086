//! What the page's script draws: the skin of each zone, and the place of each finding.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, Sources};
use regionc_math::{Bounds, Point};
use regionc_mesh::{Mesh, Subject, skin};
use regionc_mesher::{Domain, GridKind, Job, Method, Sizing, mesh};
use regionc_model::Kind;
use serde_json::{Map, Value, json};

use super::file_number;
use crate::fault::FaultVolume;
use crate::palette::colour;
use crate::{Scene, Slice};

/// With more curved surfaces than this, a conforming mesh would be too large for a page.
const MAX_QUADRICS: usize = 150;
/// At most this many findings have their volumes drawn.
const MAX_VOLUMES: usize = 6;

/// Coordinates are scaled so that the model fits the unit ball about the origin.
pub(super) fn data(scene: &Scene, sources: &Sources) -> Value {
    let centre = scene.domain.centre();
    let radius = scene.domain.size().norm() / 2.0;
    let scaled = |point: Point| <[f64; 3]>::from((point - centre) / radius);
    let is_material = scene.geometry.model()[scene.zones[0].id].kind == Kind::Material;
    let subject =
        Subject { geometry: scene.geometry, regions: if is_material { &[] } else { scene.zones } };
    let volume = |(_, finding): (_, &Diagnostic)| {
        let geometry = Csg::Flat(FaultVolume::of(scene, finding)?.to_geometry());
        let subject = Subject { geometry: &geometry, regions: geometry.zones(Kind::Region) };
        let bounds = geometry.enclose_within(subject.regions[0].id, &scene.domain);
        Some(skins(&solid(subject, Some(bounds).filter(|bounds| !bounds.is_empty())?)?, scaled))
    };
    let describe = |finding: &Diagnostic| {
        let lines = finding.labels.iter().flat_map(|label| {
            let file = file_number(sources, label.span.file);
            (sources.position(label.span).line..=sources.position(label.span.after()).line)
                .map(move |line| format!("f{file}l{line}"))
        });
        let normal = (!finding.witnesses.is_empty())
            .then(|| <[f64; 3]>::from(Slice::through(scene, finding).unit_normal()));
        json!({ "lines": lines.collect::<Vec<_>>(), "witnesses": finding.witnesses.iter().map(|&point| scaled(point.into())).collect::<Vec<_>>(), "normal": normal })
    };
    let labels = scene.zones.iter().map(|zone| zone.label).chain([0]);
    json!({
        "zones": skins(&solid(subject, scene.domain).unwrap_or_default(), scaled),
        "faults": scene.faults().take(MAX_VOLUMES).filter_map(volume).collect::<Vec<_>>(),
        "stretch": scene.stretch,
        "colours": labels.map(|label| (label.to_string(), json!(colour(label)))).collect::<Map<_, _>>(),
        "centre": <[f64; 3]>::from(centre),
        "radius": radius,
        "findings": scene.findings.iter().map(describe).collect::<Vec<_>>(),
    })
}

/// The boundary of each zone, in base64. A triangle is four numbers: three indices into `points`, and the zone that it faces out of.
fn skins(mesh: &Mesh, scaled: impl Fn(Point) -> [f64; 3]) -> Value {
    let grouping = mesh.grouping(Kind::Region);
    let mut points = Vec::new();
    let mut triangles = Vec::new();
    let mut places = vec![None; mesh.points.len()];
    for side in skin(&mesh.cells, &grouping.numbers) {
        let mut place = |node: u32| {
            *places[node as usize].get_or_insert_with(|| {
                points
                    .push(scaled(mesh.points[node as usize]).map(|x| (x as f32).to_bits().to_le()));
                points.len() as u32 - 1
            })
        };
        let ring: Vec<_> = mesh.side_nodes(side).map(&mut place).collect();
        let zone = grouping.numbers[side.cell()];
        triangles.extend(
            ring[1..]
                .windows(2)
                .map(|pair| [ring[0], pair[0], pair[1], zone.cast_unsigned()].map(u32::to_le)),
        );
    }
    json!({
        "points": STANDARD.encode(bytemuck::cast_slice(&points)),
        "triangles": STANDARD.encode(bytemuck::cast_slice(&triangles)),
    })
}

/// A coarse mesh of what lies in a box, with stair steps if a conforming one cannot be had.
fn solid(subject: Subject<Csg>, bounds: Bounds) -> Option<Mesh> {
    let geometry = subject.geometry;
    let size = bounds.size();
    (size.max() > 0.0).then_some(())?;
    let bounds = bounds.grown(size.map(|side| if side > 0.0 { 0.0 } else { size.max() / 50.0 }));
    let domain = Domain { bounds, clips: true };
    let is_simple = geometry.atoms().filter(|(_, atom)| atom.is_round()).count() <= MAX_QUADRICS;
    // A picture needs no true volumes, so the mesh is not refined for them.
    let sizing = &Sizing::default();
    let progress = &|_: &str| ();
    let job = Job {
        subject,
        domain,
        sizing,
        reference: &[],
        spots: &[],
        accuracy: 1.0,
        solids: &[],
        progress,
    };
    let conforming = is_simple.then(|| mesh(&job, Method::Conforming).ok()).flatten();
    conforming.or_else(|| mesh(&job, Method::Grid(GridKind::Hex)).ok()).map(|meshed| meshed.mesh)
}
