//! Shapes become surfaces and terms of an ordinary model.

use regionc_csg::{
    Boundary, Definition, DefinitionId, Dialect, Kind, Model, Surface, Term, TermId,
};
use regionc_diagnostic::{Diagnostic, FileId, MAX_ERRORS, Result, Rule, Severity, Sources, Span};
use regionc_syntax::algebra::{Call, Entry, Form, MAX_REGIONS, Pixels, parse};
use regionc_syntax::{Expression, Operator};

use crate::figure::Figure;
use crate::forms::Reader;
use crate::{Frame, PieZero};

/// A file may make this many outlines in all.
const MAX_OUTLINES: usize = 500_000;

/// The model of a region file. Errors and notes go to `diagnostics`.
pub fn load(
    file: FileId,
    sources: &Sources,
    frame: Frame,
    diagnostics: &mut Vec<Diagnostic>,
) -> Model {
    let document = parse(sources[file].text(), file, diagnostics);
    let pie_zero =
        frame.pie_zero.unwrap_or(if document.is_saved { PieZero::X } else { PieZero::Y });
    let mut builder = Builder {
        model: Model::new("", Dialect::Algebra),
        frame,
        pie_zero,
        is_ciao: document.is_ciao,
        regions: 0,
        outlines: 0,
        has_pie: false,
    };

    let (excludes, includes): (Vec<_>, Vec<_>) =
        document.entries.iter().partition(|entry| entry.excludes);
    let mut excluded = Vec::new();
    for entry in &excludes {
        match builder.figures(entry, &entry.expression, true) {
            Ok(figures) => excluded.extend(figures),
            Err(error) => {
                if builder.gives_up_at(error, entry, diagnostics) {
                    return builder.model;
                }
            }
        }
    }
    let excluded = Figure::Any(excluded);
    let excluded = excludes.first().and_then(|entry| {
        builder
            .define("excluded".into(), &excluded, entry.span, None)
            .map_err(|error| diagnostics.push(error))
            .ok()
    });
    if let Some(id) = excluded {
        builder.model[id].released = true;
    }
    builder.regions = 0;
    for entry in &includes {
        if let Err(error) = builder.add(entry, excluded)
            && builder.gives_up_at(error, entry, diagnostics)
        {
            break;
        }
    }
    // Excludes on their own mean the field without them.
    if let ([], [first, ..]) = (&includes[..], &excludes[..]) {
        diagnostics.extend(
            builder.define("field".into(), &Figure::All(Vec::new()), first.span, excluded).err(),
        );
    }
    if builder.has_pie && frame.pie_zero.is_none() && !document.is_saved {
        let message = "pie angles are counted from +y, as in the manual; \
                       `--pie-zero x` counts them from +x, as DS9 does";
        diagnostics.push(Diagnostic {
            severity: Severity::Note,
            ..Diagnostic::finding(Rule::Nonstandard, message)
        });
    }
    builder.model
}

struct Builder {
    model: Model,
    frame: Frame,
    pie_zero: PieZero,
    is_ciao: bool,
    regions: usize,
    outlines: usize,
    has_pie: bool,
}

impl Builder {
    /// Reports the error of an entry, and says whether to read no further.
    fn gives_up_at(
        &self,
        error: Diagnostic,
        entry: &Entry,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        let is_flooded = diagnostics.len() >= MAX_ERRORS;
        diagnostics.push(if is_flooded {
            Diagnostic::too_many_errors(entry.span)
        } else {
            error.or_at(entry.span)
        });
        is_flooded || self.regions > MAX_REGIONS || self.outlines > MAX_OUTLINES
    }

    fn add(&mut self, entry: &Entry, excluded: Option<DefinitionId>) -> Result<()> {
        let figures = self.figures(entry, &entry.expression, false)?;
        for figure in &figures {
            let number = self.regions + 1;
            let name = match entry.title.as_deref().filter(|title| !title.is_empty()) {
                Some(title) if figures.len() == 1 => title.into(),
                Some(title) => format!("{title}_{number}"),
                None => format!("region_{number}"),
            };
            let id = self.define(name, figure, entry.span, excluded)?;
            self.model[id].waived.clone_from(&entry.waived);
        }
        Ok(())
    }

    /// One figure for each region of an expression. A shape with several parts multiplies the
    /// regions, unless it is excluded or negated, when it counts as their `union`.
    fn figures(
        &mut self,
        entry: &Entry,
        expression: &Expression<Call>,
        union: bool,
    ) -> Result<Vec<Figure>> {
        match expression {
            Expression::Operand(call) => {
                let parts = self.parts(entry, call).map_err(|error| error.at(call.span))?;
                Ok(if union { vec![Figure::Any(parts)] } else { parts })
            }
            Expression::Not(inner) => Ok(vec![!Figure::Any(self.figures(entry, inner, true)?)]),
            Expression::Chain(operator, operands) => {
                let mut rows = vec![Vec::new()];
                for operand in operands {
                    let options = self.figures(entry, operand, union)?;
                    if let [only] = &options[..] {
                        for row in &mut rows {
                            row.push(only.clone());
                        }
                        continue;
                    }
                    if (rows.len() * options.len()).saturating_mul(operands.len()) > MAX_OUTLINES {
                        return Err(Diagnostic::too_many("regions", MAX_REGIONS).at(entry.span));
                    }
                    rows = rows
                        .iter()
                        .flat_map(|row| {
                            options
                                .iter()
                                .map(|option| [&row[..], std::slice::from_ref(option)].concat())
                        })
                        .collect();
                }
                let join = match operator {
                    Operator::And => Figure::All,
                    Operator::Xor => Figure::Odd,
                    Operator::Or => Figure::Any,
                };
                Ok(rows.into_iter().map(join).collect())
            }
        }
    }

    fn parts(&mut self, entry: &Entry, call: &Call) -> Result<Vec<Figure>> {
        self.has_pie |=
            matches!(call.form, Form::Pie | Form::Panda | Form::EllipsePanda | Form::BoxPanda);
        let (scale, offset) = match (entry.pixels, self.frame.scale) {
            (Pixels::Image, _) => (1.0, [0.0; 2]),
            (Pixels::Physical, Some(scale)) => (scale, self.frame.offset),
            (Pixels::Physical, None) => {
                return Err(Diagnostic::error(
                    "the image's physical pixels are stretched, turned or flipped",
                )
                .hint("save the regions in image coordinates"));
            }
        };
        let pie_zero = if self.pie_zero == PieZero::Y { 90.0 } else { 0.0 };
        let parts = Reader { scale, offset, pie_zero, is_ciao: self.is_ciao }.parts(call)?;
        self.outlines += parts.len();
        if self.outlines > MAX_OUTLINES {
            Err(Diagnostic::too_many("outlines", MAX_OUTLINES))
        } else {
            Ok(parts)
        }
    }

    fn define(
        &mut self,
        name: String,
        figure: &Figure,
        span: Span,
        excluded: Option<DefinitionId>,
    ) -> Result<DefinitionId> {
        self.regions += 1;
        if self.regions > MAX_REGIONS {
            return Err(Diagnostic::too_many("regions", MAX_REGIONS));
        }
        let mut definition = Definition::new(name, Kind::Region, span);
        let whole = self.term(&mut definition, figure).map_err(|error| error.at(span))?;
        if let Some(excluded) = excluded {
            let excluded = definition.push(Term::Region(excluded));
            let kept = definition.push(Term::Not(excluded));
            definition.push(Term::And(vec![whole, kept]));
        }
        Ok(self.model.define(definition))
    }

    fn term(&mut self, definition: &mut Definition, figure: &Figure) -> Result<TermId> {
        let mut each = |figures: &[Figure]| {
            figures.iter().map(|figure| self.term(definition, figure)).collect::<Result<Vec<_>>>()
        };
        let term = match figure {
            Figure::All(figures) => Term::And(each(figures)?),
            Figure::Any(figures) => Term::Or(each(figures)?),
            Figure::Odd(figures) => Term::Xor(each(figures)?),
            Figure::Not(inner) => Term::Not(self.term(definition, inner)?),
            Figure::Inside(relation, shape) => {
                self.outlines += 1;
                shape.validate()?;
                if self.outlines > MAX_OUTLINES {
                    return Err(Diagnostic::too_many("outlines", MAX_OUTLINES));
                }
                let name = format!("outline_{}", self.model.surfaces().len() + 1);
                let boundary = Boundary::Interface;
                let shape = shape.clone();
                let span = definition.span;
                let surface = Surface {
                    name,
                    boundary,
                    shape,
                    span,
                    waived: Vec::new(),
                    released: false,
                    selects: false,
                };
                Term::Side(*relation, self.model.add_surface(surface), None)
            }
        };
        Ok(definition.push(term))
    }
}
