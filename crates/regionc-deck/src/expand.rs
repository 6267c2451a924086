//! `define`, `infile`, `loop` and `finish`: from a deck's text to the flat list of its commands.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, FileId, Result, SourceFile, Sources, Span, parse_real};
use regionc_syntax::deck::{Field, Statement, parse};
use rustc_hash::{FxHashMap, FxHashSet};

/// How deep included files and loops may nest.
const MAX_DEPTH: usize = 50;
/// Loops and includes may run through this many statements and fields.
const MAX_REPEATED_STATEMENTS: usize = 500_000;
const MAX_REPEATED_FIELDS: usize = 5_000_000;

/// The commands of a deck, with names substituted, files included and loops unrolled.
#[derive(Clone, Debug)]
pub struct Script {
    pub(crate) statements: Vec<Statement>,
    /// Where to look for files after the working folder.
    pub(crate) folder: PathBuf,
    /// The deck itself and the files that it includes, which no command may replace.
    pub(crate) deck_files: Vec<PathBuf>,
}

impl Script {
    /// Expands the deck `file`. Each of `overrides` takes the place of a `define` of its name.
    /// An included file that is among `sources` is not read again.
    /// Faults go to `diagnostics`, and the statements at fault are left out.
    pub fn expand(
        file: FileId,
        overrides: &[(String, String)],
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let folder = sources[file].path.parent().unwrap_or(Path::new("")).into();
        let mut expander = Expander {
            script: Self {
                statements: Vec::new(),
                folder,
                deck_files: vec![sources[file].path.clone()],
            },
            overrides: overrides
                .iter()
                .map(|(name, value)| (name.as_str(), value.as_str().into()))
                .collect(),
            sources,
            diagnostics,
            defines: FxHashMap::default(),
            mentioned: FxHashSet::default(),
            files: FxHashMap::default(),
            depth: 0,
            repeated_statements: 0,
            repeated_fields: 0,
        };
        let statements = parse(expander.sources[file].text(), file, expander.diagnostics);
        expander.block(&statements);
        for (name, _) in
            overrides.iter().filter(|(name, _)| !expander.mentioned.contains(name.as_str()))
        {
            let error =
                Diagnostic::error(format!("`-D` sets `{name}`, which the deck does not use"));
            expander
                .diagnostics
                .push(error.suggest(name, expander.defines.keys().map(|name| &**name)));
        }
        expander.script
    }
}

/// Where expansion goes on after a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Next,
    /// Leave the current file.
    Finish,
    /// A limit was passed.
    Abort,
}

#[derive(Clone)]
struct IncludedFile {
    statements: Rc<[Statement]>,
    /// Whether it is being expanded now, so that including it again would never end.
    is_active: bool,
}

struct Expander<'a> {
    script: Script,
    overrides: FxHashMap<&'a str, Arc<str>>,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    defines: FxHashMap<Arc<str>, Arc<str>>,
    /// The overridden names that the deck has used.
    mentioned: FxHashSet<Arc<str>>,
    /// The files that have been included, by the name that the deck gives.
    files: FxHashMap<Arc<str>, IncludedFile>,
    depth: usize,
    /// How many statements and fields have been expanded within loops and includes.
    repeated_statements: usize,
    repeated_fields: usize,
}

impl Expander<'_> {
    fn block(&mut self, statements: &[Statement]) -> Flow {
        statements
            .iter()
            .map(|statement| self.statement(statement))
            .find(|&flow| flow != Flow::Next)
            .unwrap_or(Flow::Next)
    }

    fn statement(&mut self, statement: &Statement) -> Flow {
        let fields = &statement.fields;
        if self.depth > 0 {
            self.repeated_statements += 1;
            self.repeated_fields += weight(fields);
        }
        if !self.has_room(0, 0) {
            return self.overflow(statement.span());
        }
        if self.depth > MAX_DEPTH {
            return self.abort(
                format!("loops and includes nest deeper than the limit of {MAX_DEPTH}"),
                statement.span(),
            );
        }
        let outcome = match self.substitute(&fields[0]).text.to_ascii_lowercase().as_str() {
            "finish" | "end" | "quit" => Ok(Flow::Finish),
            "define" => self.define(fields),
            "input" | "infile" => self.include(fields),
            "loop" => self.repeat(statement),
            command => {
                let fields = if matches!(command, "region" | "mregion") {
                    fields.clone()
                } else {
                    join_adjacent(fields)
                };
                let fields = fields.iter().map(|field| self.substitute(field)).collect();
                self.script.statements.push(Statement { fields, waived: statement.waived.clone() });
                Ok(Flow::Next)
            }
        };
        outcome.unwrap_or_else(|error| {
            let error = error.or_at(statement.span());
            if self.diagnostics.last() != Some(&error) {
                self.diagnostics.push(error);
            }
            Flow::Next
        })
    }

    /// Whether so many more statements and fields can be repeated.
    fn has_room(&self, statements: usize, fields: usize) -> bool {
        self.repeated_statements.saturating_add(statements) <= MAX_REPEATED_STATEMENTS
            && self.repeated_fields.saturating_add(fields) <= MAX_REPEATED_FIELDS
    }

    fn overflow(&mut self, span: Span) -> Flow {
        let limit = format!("{MAX_REPEATED_STATEMENTS} statements or {MAX_REPEATED_FIELDS} fields");
        self.abort(format!("loops and includes expand past the limit of {limit}"), span)
    }

    fn abort(&mut self, message: String, span: Span) -> Flow {
        self.diagnostics.push(Diagnostic::error(message).at(span));
        Flow::Abort
    }

    fn substitute(&mut self, field: &Field) -> Field {
        if let Some(value) = self.overrides.get(&*field.text) {
            self.mentioned.insert(field.text.clone());
            return Field { text: value.clone(), span: field.span };
        }
        Field {
            text: self.defines.get(&field.text).unwrap_or(&field.text).clone(),
            span: field.span,
        }
    }

    fn define(&mut self, fields: &[Field]) -> Result<Flow> {
        let fields = join_adjacent(fields);
        match &fields[1..] {
            [name, value] if value.is("remove") => drop(self.defines.remove(&name.text)),
            [name, value] if parse_real(&name.text).is_none() && !name.text.is_empty() => {
                self.substitute(name);
                let value = self.substitute(value).text;
                self.defines.insert(name.text.clone(), value);
            }
            [_, _, extra, ..] => {
                return Err(Diagnostic::error("a name can stand for one field only")
                    .at(extra.span)
                    .hint("start a comment with `#`; write decimals with a point"));
            }
            _ => return Err(Diagnostic::error("`define` needs a name and a value")),
        }
        Ok(Flow::Next)
    }

    fn include(&mut self, fields: &[Field]) -> Result<Flow> {
        let name = join_adjacent(fields).get(1).map(|name| self.substitute(name));
        let name = name.ok_or_else(|| Diagnostic::error("expected the name of a file"))?;
        if !self.files.contains_key(&name.text) {
            let (path, warning) = self.script.locate(&name)?;
            self.script.deck_files.push(path.clone());
            self.diagnostics.extend(warning);
            let given = self.sources.iter().find(|(_, file)| file.path == path).map(|(id, _)| id);
            let file = given
                .map_or_else(|| SourceFile::read(&path).map(|file| self.sources.add(file)), Ok)?;
            let statements = parse(self.sources[file].text(), file, self.diagnostics).into();
            self.files.insert(name.text.clone(), IncludedFile { statements, is_active: false });
        }
        let IncludedFile { statements, is_active } = self.files[&name.text].clone();
        if is_active {
            return Ok(self.abort(format!("`{}` includes itself", name.text), name.span));
        }
        self.files.insert(
            name.text.clone(),
            IncludedFile { statements: statements.clone(), is_active: true },
        );
        let flow = self.nested(&statements);
        self.files.insert(name.text, IncludedFile { statements, is_active: false });
        Ok(if flow == Flow::Abort { flow } else { Flow::Next })
    }

    fn nested(&mut self, statements: &[Statement]) -> Flow {
        self.depth += 1;
        let flow = self.block(statements);
        self.depth -= 1;
        flow
    }

    fn repeat(&mut self, statement: &Statement) -> Result<Flow> {
        let fields = &statement.fields;
        let end = fields
            .iter()
            .position(|field| field.is("loop_end"))
            .ok_or_else(|| malformed("the loop has no `loop_end`"))?;
        let body: Vec<_> =
            fields[end + 1..].iter().skip_while(|field| field.text.is_empty()).cloned().collect();
        let head = join_adjacent(&fields[..end]);
        let ([_, kind, name, values @ ..], false) = (&head[..], body.is_empty()) else {
            return Err(malformed("the loop needs a variable and a command"));
        };
        let kind = kind.clone();
        let name = name.text.clone();
        let values: Vec<_> = values
            .iter()
            .filter(|value| !value.text.is_empty())
            .map(|value| self.substitute(value).text)
            .collect();
        let values = loop_values(&kind, values)?;
        if !self.has_room(values.len(), values.len().saturating_mul(weight(&body))) {
            return Ok(self.overflow(statement.span()));
        }
        let body = [Statement { fields: body, waived: statement.waived.clone() }];
        let turn = |value| {
            self.defines.insert(name.clone(), value);
            self.nested(&body)
        };
        Ok(values.map(turn).find(|&flow| flow != Flow::Next).unwrap_or(Flow::Next))
    }
}

/// How much the fields count toward [`MAX_REPEATED_FIELDS`]. A long field counts as several.
fn weight(fields: &[Field]) -> usize {
    fields.iter().map(|field| 1 + field.text.len() / 64).sum()
}

fn malformed(fault: &str) -> Diagnostic {
    let usage = "write `loop/foreach/NAME/VALUES/loop_end/COMMAND` \
                 or `loop/do/NAME/FIRST LAST STEP/loop_end/COMMAND`";
    Diagnostic::error(fault).hint(usage)
}

/// What the variable of a loop stands for in each turn.
fn loop_values(
    kind: &Field,
    values: Vec<Arc<str>>,
) -> Result<Box<dyn ExactSizeIterator<Item = Arc<str>>>> {
    if kind.is("foreach") {
        return Ok(Box::new(values.into_iter()));
    }
    if !kind.is("do") {
        return Err(malformed("a loop is `do` or `foreach`").at(kind.span));
    }
    let number = |value: &Arc<str>| value.parse::<i32>().ok().map(i64::from);
    let (first, last, step) = match values.iter().map(number).collect::<Vec<_>>()[..] {
        [Some(first), Some(last)] => (first, last, 1),
        [Some(first), Some(last), Some(step)] if step != 0 => (first, last, step),
        _ => {
            let fault =
                "a `do` loop needs three whole numbers of 32 bits, and a step that is not 0";
            return Err(malformed(fault));
        }
    };
    let count = usize::try_from((last - first + step) / step).unwrap_or(0);
    Ok(Box::new((0..count).map(move |turn| (first + turn as i64 * step).to_string().into())))
}

/// Joins fields that touch. The lexer splits at brackets and operator signs, but outside
/// expressions they are ordinary parts of a name.
fn join_adjacent(fields: &[Field]) -> Vec<Field> {
    let mut joined: Vec<Field> = Vec::with_capacity(fields.len());
    for pieces in fields.chunk_by(|a, b| {
        a.span.after() == b.span.before() && !a.text.is_empty() && !b.text.is_empty()
    }) {
        joined.push(match pieces {
            [first, .., last] => Field {
                text: pieces.iter().map(|piece| &*piece.text).collect::<String>().into(),
                span: first.span.to(last.span),
            },
            _ => pieces[0].clone(),
        });
    }
    joined
}
