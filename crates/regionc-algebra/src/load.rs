//! Lowers the shapes of a region file to the surfaces and terms of an ordinary model.

use regionc_diagnostic::{Diagnostic, FileId, MAX_ERRORS, Result, Sources, Span};
use regionc_model::{
    Boundary, Definition, DefinitionId, Kind, Model, Rules, Surface, Term, TermId,
};
use regionc_syntax::algebra::{Call, Entry, MAX_REGIONS, parse};
use regionc_syntax::{Expression, Operator};

use crate::figure::Figure;
use crate::place::{Placer, has_wedges};
use crate::shapes::ShapeReader;
use crate::{Frame, PieZero, warnings};

/// A file may make this many outlines in all.
const MAX_OUTLINES: usize = 500_000;

/// The model of a region file. Errors and notes go to `diagnostics`.
pub fn load(
    file: FileId,
    sources: &Sources,
    frame: Frame,
    diagnostics: &mut Vec<Diagnostic>,
) -> Model {
    let text = sources[file].text();
    let document = parse(text, file, frame.dialect, diagnostics);
    let mut builder = Builder {
        model: Model::new("", Rules::FIGURES),
        placer: Placer { frame: &frame, is_ciao: document.is_ciao, is_saotng: document.is_saotng },
        pie_zero: frame.pie_zero.or(document.is_saved.then_some(PieZero::X)),
        is_saved: document.is_saved,
        regions: 0,
        outlines: 0,
        remarks: Vec::new(),
    };
    builder.add_all(&document.entries, diagnostics);
    diagnostics.extend(warnings::about_dialect(&document, text));
    diagnostics.append(&mut builder.remarks);
    builder.model
}

struct Builder<'a> {
    model: Model,
    placer: Placer<'a>,
    /// The axis that pies count from, or `None` where it has to be assumed.
    pie_zero: Option<PieZero>,
    is_saved: bool,
    regions: usize,
    outlines: usize,
    /// Warnings and notes, each for the first shape that calls for it.
    remarks: Vec<Diagnostic>,
}

impl Builder<'_> {
    /// Defines the regions of all entries. Returns `None` if it stopped early.
    fn add_all(&mut self, entries: &[Entry], diagnostics: &mut Vec<Diagnostic>) -> Option<()> {
        // The excludes of a group take from its shapes and from those of the groups before it.
        let is_ciao = self.placer.is_ciao;
        let groups: Vec<_> =
            entries.chunk_by(|a, b| !(is_ciao && a.excludes && !b.excludes)).collect();
        let mut excluded = vec![None; groups.len() + 1];
        for (index, group) in groups.iter().enumerate().rev() {
            let mut figures = Vec::new();
            let excludes = || group.iter().filter(|entry| entry.excludes);
            for entry in excludes() {
                match self.figures(entry, &entry.expression, true) {
                    Ok(more) => figures.extend(more),
                    Err(error) => self.goes_on_after(error, entry, diagnostics)?,
                }
            }
            if let Some(first) = excludes().next() {
                match self.exclude(figures, first.span, index, excluded[index + 1]) {
                    Ok(id) => excluded[index] = Some(id),
                    Err(error) => self.goes_on_after(error, first, diagnostics)?,
                }
            }
        }
        for (group, &excluded) in groups.iter().zip(&excluded) {
            for entry in group.iter().filter(|entry| !entry.excludes) {
                if let Err(error) = self.add(entry, excluded) {
                    self.goes_on_after(error, entry, diagnostics)?;
                }
            }
        }
        // Excludes on their own mean the field without them.
        if entries.iter().all(|entry| entry.excludes) {
            let field = Figure::All(Vec::new());
            let span = entries.first()?.span;
            diagnostics.extend(self.define("field".into(), &field, span, excluded[0]).err());
        }
        Some(())
    }

    /// Defines the union of `figures` and what is excluded `later`, which is no region.
    fn exclude(
        &mut self,
        figures: Vec<Figure>,
        span: Span,
        group: usize,
        later: Option<DefinitionId>,
    ) -> Result<DefinitionId> {
        let name = if group == 0 { "excluded".into() } else { format!("excluded_{}", group + 1) };
        let mut definition = Definition::new(name, Kind::Region, span);
        let union = self.term(&mut definition, &Figure::Any(figures))?;
        if let Some(later) = later {
            let later = definition.push(Term::Region(later));
            definition.push(Term::Or(vec![union, later]));
        }
        definition.is_auxiliary = true;
        Ok(self.model.define(definition))
    }

    /// Reports the error of an entry. Returns `None` if no more entries should be read.
    fn goes_on_after(
        &self,
        error: Diagnostic,
        entry: &Entry,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<()> {
        let is_flooded = diagnostics.len() >= MAX_ERRORS;
        let is_hopeless = self.placer.frame.is_cause_of(&error)
            || self.regions > MAX_REGIONS
            || self.outlines > MAX_OUTLINES;
        diagnostics.push(if is_flooded {
            Diagnostic::too_many_errors(entry.span)
        } else {
            error.or_at(entry.span)
        });
        (!is_flooded && !is_hopeless).then_some(())
    }

    fn remark(&mut self, remark: Diagnostic) {
        if self.remarks.iter().all(|earlier| earlier.message != remark.message) {
            self.remarks.push(remark);
        }
    }

    fn add(&mut self, entry: &Entry, excluded: Option<DefinitionId>) -> Result<()> {
        let figures = self.figures(entry, &entry.expression, entry.is_composite)?;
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
                let parts = self.parts(call).map_err(|error| error.at(call.span))?;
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

    fn parts(&mut self, call: &Call) -> Result<Vec<Figure>> {
        let placed = self.placer.place(call)?;
        let pie_zero = self.pie_zero.or(placed.is_on_sky.then_some(PieZero::X));
        if pie_zero.is_none() && has_wedges(call.kind) {
            self.remark(warnings::assumed_pie_zero());
        }
        warnings::about_place(&placed, self.is_saved)
            .for_each(|warning| self.remark(warning.at(call.span)));
        let pie_zero = if pie_zero == Some(PieZero::X) { 0.0 } else { 90.0 };
        let reader =
            ShapeReader { compass: placed.compass, pie_zero, is_ciao: self.placer.is_ciao };
        let mut parts = reader.parts(call.kind, &placed.arguments)?;
        if placed.is_hidden {
            parts.fill(Figure::NOTHING);
        }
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
                let surface =
                    Surface::new(name, Boundary::Interface, shape.clone(), definition.span);
                Term::Side(*relation, self.model.add_surface(surface), None)
            }
        };
        Ok(definition.push(term))
    }
}
