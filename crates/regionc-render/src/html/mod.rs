//! One self-contained page: a 3D view, the findings, and the deck's text.

mod data;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use regionc_csg::Zone;
use regionc_diagnostic::{Diagnostic, FileId, SourceFile, Sources};

use self::data::data;
use crate::palette::{colour, hex};
use crate::{Scene, Slice, draw, escape};

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 2] = [include_str!("painter.js"), include_str!("page.js")];

/// At most this many findings are shown with a section.
const MAX_SECTIONS: usize = 12;
/// A file with more lines, such as a compiled one, is left out.
const MAX_LINES: usize = 50_000;

/// The page for a scene.
pub fn page(scene: &Scene, sources: &Sources) -> String {
    let zone = |zone: &Zone| {
        let swatch = hex(colour(zone.label));
        let name = escape(scene.geometry.name(zone));
        format!(
            r#"<label><input type="checkbox" checked value="{}"><i style="background:{swatch}"></i>{name}</label>"#,
            zone.label
        )
    };
    let findings: String = scene
        .findings
        .iter()
        .enumerate()
        .map(|(index, diagnostic)| finding(scene, sources, index, diagnostic))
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
    let section = (index < MAX_SECTIONS && scene.faults().any(|(number, _)| number == index + 1))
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
    let file = |(number, (_, file)): (usize, (FileId, &SourceFile))| {
        let count = file.position(file.text().trim_end().len()).line;
        let line = |line| {
            format!(
                r#"<li id="f{number}l{line}">{}</li>"#,
                escape(&file.text()[file.line_range(line)])
            )
        };
        let lines: String = (1..=count).filter(|_| count <= MAX_LINES).map(line).collect();
        format!("<h2>{}</h2><ol>{lines}</ol>", escape(&file.path.display().to_string()))
    };
    sources
        .iter()
        .enumerate()
        .filter(|(_, (_, file))| !file.text().starts_with("// Compiled by"))
        .map(file)
        .collect()
}
