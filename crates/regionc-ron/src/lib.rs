//! Models as RON text: readable, versioned and complete, sheets included.
//!
//! What a released version wrote must open for ever. So a later version only adds fields and
//! variants, and a file gets the lowest version that has all that it needs. The types here are
//! the format: they mirror those of the model, so that a change there cannot change a file.
//!
//! This crate is a part of `regionc`, whose library is the stable interface.

mod file;
mod shapes;
mod universes;
mod vocabulary;

use std::borrow::Cow;
use std::collections::BTreeMap;

use regionc_diagnostic::{Diagnostic, FileId, Result, SourceFile, Sources, Span};
use regionc_model::Model;
use serde::Deserialize;

const VERSION: u32 = 3;
/// A stored statement cannot claim a later line than this.
const MAX_LINE: usize = 1 << 24;

/// The text for a deck's geometries. The last is the one that is current at the deck's end.
pub fn write(models: &[Model], sources: &Sources) -> String {
    let file = file::File::new(models, sources);
    // One surface or term a line, but a sheet's nodes side by side.
    let style = ron::ser::PrettyConfig::new().depth_limit(5).indentor("  ").new_line("\n");
    let text = ron::ser::to_string_pretty(&file, style).expect("plain data can always be written");
    format!("// Compiled by regionc.\n{text}\n")
}

/// Reads the file `id`. The statements that it quotes are added to `sources`, each at its line.
pub fn read(id: FileId, sources: &mut Sources) -> Result<Vec<Model>> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }

    let start = Span::new(id, 0..0);
    let file = match parse::<file::File>(id, sources) {
        Ok(file) if (1..=VERSION).contains(&file.version) => file,
        attempt => {
            let version = parse::<Header>(id, sources).map(|header| header.version);
            return Err(match (version, attempt) {
                (Ok(version), _) if version > VERSION => Diagnostic::error(format!(
                    "this file has format version {version}, and this regionc reads up to {VERSION}"
                ))
                .at(start)
                .hint("upgrade regionc, or compile the deck again with this version"),
                (_, Err(error)) => error,
                _ => Diagnostic::error("there is no format version 0").at(start),
            });
        }
    };
    let mut spans = restore(file.origins(), sources).map_err(|error| error.at(start))?.into_iter();
    file.into_models(&mut || spans.next().unwrap_or(start)).map_err(|error| error.or_at(start))
}

fn parse<T: serde::de::DeserializeOwned>(id: FileId, sources: &Sources) -> Result<T> {
    // RON ends a comment at LF only. The change moves no byte.
    let mut text = Cow::Borrowed(sources[id].text());
    if !text.contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    ron::from_str(&text).map_err(|error| {
        let lines = text.split_inclusive('\n');
        let line: usize = lines.take(error.span.start.line.saturating_sub(1)).map(str::len).sum();
        let column = text[line..].char_indices().nth(error.span.start.col.saturating_sub(1));
        let offset = line + column.map_or(0, |(offset, _)| offset);
        Diagnostic::error(format!("this is not a compiled geometry: {}", error.code))
            .at(Span::new(id, offset..offset))
    })
}

/// Rebuilds the quoted files, blank but for the statements, and gives the span of each origin.
fn restore<'a>(
    origins: impl Iterator<Item = &'a file::Origin>,
    sources: &mut Sources,
) -> Result<Vec<Span>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for (index, origin) in origins.enumerate() {
        files.entry(&origin.file).or_default().push((origin.line, index, &origin.text));
    }
    let last_lines =
        files.values().filter_map(|statements| statements.iter().map(|&(line, ..)| line).max());
    if last_lines.fold(0, usize::saturating_add) > MAX_LINE {
        return Err(Diagnostic::error(format!("the quoted files have over {MAX_LINE} lines")));
    }
    let mut spans = Vec::new();
    for (path, mut statements) in files {
        statements.sort_unstable();
        let mut text = String::new();
        let mut line = 1;
        let mut ranges = Vec::new();
        let mut previous = None;
        for (wanted, index, statement) in statements {
            if previous.replace((wanted, statement)) != Some((wanted, statement)) {
                text += &if wanted > line || text.is_empty() {
                    "\n".repeat(wanted.max(1) - line)
                } else {
                    "; ".into()
                };
                text += statement;
                line = wanted.max(line) + statement.matches('\n').count();
            }
            ranges.push((index, text.len() - statement.len()..text.len()));
        }
        let file = sources.add(SourceFile::new(path, text));
        spans.extend(ranges.into_iter().map(|(index, range)| (index, Span::new(file, range))));
    }
    spans.sort_unstable();
    Ok(spans.into_iter().map(|(_, span)| span).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const BALL: &str = r#"// Compiled by regionc.
(version: 1, geometries: [(name: "", dialect: Deck, extent: None,
  surfaces: [(name: "s", boundary: Reflect, shape: Sphere(centre: (0, 0, 0), radius: 1),
    origin: (file: "a.lgi", line: 3, text: "surface/s/reflect/sphere/0,0,0/1"))],
  definitions: [(name: "ball", kind: Region, terms: [Le(0)],
    origin: (file: "a.lgi", line: 4, text: "region/ball/le s"))])])"#;

    fn rewritten(text: String) -> Result<String> {
        let mut sources = Sources::default();
        let file = sources.add(SourceFile::new("a.ron", text));
        read(file, &mut sources).map(|models| write(&models, &sources))
    }

    #[test]
    fn a_model_comes_back_with_any_line_ends() {
        let text = rewritten(BALL.into()).unwrap();
        assert!(text.contains("line: 4, text: \"region/ball/le s\""), "{text}");
        for end in ["\n", "\r\n", "\r"] {
            assert_eq!(rewritten(text.replace('\n', end)), Ok(text.clone()), "{end:?}");
        }
    }

    #[test]
    fn a_term_cannot_refer_to_what_comes_later() {
        for term in ["Le(1)", "Not(0)", "Region(0)"] {
            let error = rewritten(BALL.replace("Le(0)", term)).unwrap_err();
            assert!(error.message.contains("not defined before it"), "{term}");
        }
    }
}
