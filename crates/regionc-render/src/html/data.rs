//! What the page's script draws: the skin of each zone, and the place of each finding.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use regionc_csg::{Kind, Point};
use regionc_diagnostic::{Diagnostic, Sources};
use regionc_mesh::{Mesh, Subject, skin};
use regionc_mesher::{Domain, GridKind, Job, Method, Sizing, mesh};
use serde_json::{Map, Value, json};

use super::file_number;
use crate::palette::colour;
use crate::{Scene, Slice};

/// With more curved surfaces than this, a conforming mesh would be too large for a page.
const MOST_QUADRICS: usize = 150;

/// Coordinates are scaled so that the model fits the unit ball about the origin.
pub(super) fn data(scene: &Scene, sources: &Sources) -> Value {
    let centre = scene.domain.centre();
    let radius = scene.domain.size().norm() / 2.0;
    let scaled = |point: Point| <[f64; 3]>::from((point - centre) / radius);
    let mesh = solid(scene).unwrap_or_default();
    let grouping = mesh.grouping(Kind::Region);
    // Four numbers for each triangle: three places in `points`, and the zone that it faces out of.
    let mut points = Vec::new();
    let mut triangles = Vec::<u32>::new();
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
        triangles.extend(
            ring[1..]
                .windows(2)
                .flat_map(|pair| {
                    [ring[0], pair[0], pair[1], grouping.numbers[side.cell()].cast_unsigned()]
                })
                .map(u32::to_le),
        );
    }
    let finding = |own: &Diagnostic| {
        let lines = own.labels.iter().flat_map(|label| {
            let file = file_number(sources, label.span.file);
            (sources.position(label.span).line..=sources.position(label.span.after()).line)
                .map(move |line| format!("f{file}l{line}"))
        });
        let normal = (!own.witnesses.is_empty())
            .then(|| <[f64; 3]>::from(Slice::through(scene, own).unit_normal()));
        json!({ "lines": lines.collect::<Vec<_>>(), "witnesses": own.witnesses.iter().map(|&point| scaled(point.into())).collect::<Vec<_>>(), "normal": normal })
    };
    let labels = scene.zones.iter().map(|zone| zone.label).chain([0]);
    json!({
        "points": STANDARD.encode(bytemuck::cast_slice(&points)),
        "triangles": STANDARD.encode(bytemuck::cast_slice(&triangles)),
        "colours": labels.map(|label| (label.to_string(), json!(colour(label)))).collect::<Map<_, _>>(),
        "centre": <[f64; 3]>::from(centre),
        "radius": radius,
        "findings": scene.findings.iter().map(finding).collect::<Vec<_>>(),
    })
}

/// A coarse mesh of the zones, with stair steps if a conforming one cannot be had.
fn solid(scene: &Scene) -> Option<Mesh> {
    let (geometry, size) = (scene.geometry, scene.domain.size());
    let regions =
        if geometry.model()[scene.zones[0].id].kind == Kind::Region { scene.zones } else { &[] };
    let subject = Subject { geometry, regions };
    let domain = Domain {
        bounds: scene
            .domain
            .grown(size.map(|side| if side > 0.0 { 0.0 } else { size.max() / 50.0 })),
        clips: true,
    };
    let is_simple = geometry.atoms().filter(|(_, atom)| atom.is_round()).count() <= MOST_QUADRICS;
    // A picture needs no true volumes, so the mesh is not refined for them.
    let (sizing, progress) = (&Sizing::default(), &|_: &str| ());
    let job = Job { subject, domain, sizing, truth: &[], accuracy: 1.0, solids: &[], progress };
    let conforming = is_simple.then(|| mesh(&job, Method::Conforming).ok()).flatten();
    conforming.or_else(|| mesh(&job, Method::Grid(GridKind::Hex)).ok()).map(|meshed| meshed.mesh)
}
