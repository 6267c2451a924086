//! One self-contained page: a 3D view, the findings, and the deck's text.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use regionc_csg::{Atom, Kind};
use regionc_diagnostic::{Diagnostic, FileId, Sources};
use regionc_mesh::{Domain, GridKind, Mesh, Sizing, Subject, conform, grid, skin};
use serde_json::{Value, json};

use crate::palette::{colour, hex};
use crate::{Scene, Slice, draw, escape};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 2] = [include_str!("painter.js"), include_str!("page.js")];

/// With more curved surfaces than this, a conforming mesh would be too large for a page.
const MOST_QUADRICS: usize = 150;
/// So many findings have a section of their own.
const MOST_SECTIONS: usize = 12;
/// A file with more lines, such as a compiled one, is left out.
const MOST_LINES: usize = 50_000;

/// The page for a scene.
pub fn page(scene: &Scene, sources: &Sources) -> String {
    let zone = |zone: &regionc_csg::Zone| {
        let (swatch, name) = (hex(colour(zone.label)), escape(scene.geometry.name(zone)));
        format!(
            r#"<label><input type="checkbox" checked value="{}"><i style="background:{swatch}"></i>{name}</label>"#,
            zone.label
        )
    };
    let findings: String = scene
        .findings
        .iter()
        .enumerate()
        .map(|(index, own)| finding(scene, sources, index, own))
        .collect();
    let fill = |slot: &str| match slot {
        "title" => escape(scene.title),
        "style" => STYLE.into(),
        "script" => SCRIPTS.concat(),
        "zones" => scene.zones.iter().map(zone).collect(),
        "findings" if findings.is_empty() => "<p>There are no findings.</p>".into(),
        "findings" => findings.clone(),
        "sources" => listing(sources),
        // The data holds numbers and base64 only, so no text of the deck can end the script.
        _ => data(scene, sources).to_string(),
    };
    // In one pass, so that nothing from a deck is taken for a slot.
    TEMPLATE
        .split("@@")
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { fill(part) } else { part.into() })
        .collect()
}

fn finding(scene: &Scene, sources: &Sources, index: usize, finding: &Diagnostic) -> String {
    let place = finding.span().map(|span| {
        format!("{}:{}", sources[span.file].path.display(), sources.position(span).line)
    });
    let details: String = place
        .iter()
        .map(|place| escape(place))
        .chain(finding.notes.iter().chain(&finding.hint).map(|line| prose(line)))
        .map(|line| format!("<p>{line}</p>"))
        .collect();
    let section = (index < MOST_SECTIONS && scene.faults().any(|(number, _)| number == index + 1))
        .then(|| draw(scene, &Slice::through(scene, finding)).ok());
    let section = section.flatten().map(|drawing| {
        format!(
            r#"<img alt="A section through the fault" tabindex="0" src="data:image/png;base64,{}">"#,
            STANDARD.encode(drawing.png())
        )
    });
    format!(
        r#"<article class="{}"><button><b>{} {}</b> {}</button><div>{details}{}</div></article>"#,
        finding.severity.name(),
        index + 1,
        finding.rule.map_or("", |rule| rule.name()),
        prose(&finding.message),
        section.unwrap_or_default(),
    )
}

/// A message, with what it quotes set as code.
fn prose(text: &str) -> String {
    let pairs_up = text.matches('`').count().is_multiple_of(2);
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => escape(part),
        _ => format!("<code>{}</code>", escape(part)),
    };
    if pairs_up { text.split('`').enumerate().map(part).collect() } else { escape(text) }
}

fn file_number(sources: &Sources, file: FileId) -> usize {
    sources.iter().position(|(id, _)| id == file).unwrap_or_default()
}

fn listing(sources: &Sources) -> String {
    let file = |(number, (_, file)): (usize, (FileId, &regionc_diagnostic::SourceFile))| {
        let count = file.position(file.text().trim_end().len()).line;
        let line = |line| {
            format!(
                r#"<li id="f{number}l{line}">{}</li>"#,
                escape(&file.text()[file.line_range(line)])
            )
        };
        let lines: String = (1..=count).filter(|_| count <= MOST_LINES).map(line).collect();
        format!("<h2>{}</h2><ol>{lines}</ol>", escape(&file.path.display().to_string()))
    };
    sources
        .iter()
        .enumerate()
        .filter(|(_, (_, file))| !file.text().starts_with("// Compiled by"))
        .map(file)
        .collect()
}

/// Coordinates are scaled so that the model fits the unit ball about the origin.
fn data(scene: &Scene, sources: &Sources) -> Value {
    let (centre, radius) = (scene.domain.centre(), scene.domain.size().norm() / 2.0);
    let scaled = |point: regionc_csg::Point| <[f64; 3]>::from((point - centre) / radius);
    let mesh = solid(scene).unwrap_or_default();
    let grouping = mesh.grouping(Kind::Region);
    // Four numbers for each triangle: three places in `points`, and the zone that it faces out of.
    let (mut points, mut triangles, mut places) =
        (Vec::new(), Vec::<u32>::new(), vec![None; mesh.points.len()]);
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
    json!({
        "points": STANDARD.encode(bytemuck::cast_slice(&points)),
        "triangles": STANDARD.encode(bytemuck::cast_slice(&triangles)),
        "colours": (0..=scene.zones.last().map_or(0, |zone| zone.label)).map(colour).collect::<Vec<_>>(),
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
    let is_simple = geometry.atoms().filter(|(_, atom)| matches!(atom, Atom::Quadric(_))).count()
        <= MOST_QUADRICS;
    let conforming = is_simple
        .then(|| conform(subject, domain, &Sizing::default(), &[], &|_| ()).ok())
        .flatten();
    conforming.or_else(|| grid(subject, domain, GridKind::Hex, None).ok()).map(|(mesh, _)| mesh)
}
