//! Proposes edits that may repair a fault. They keep the deck valid for LaGriT.

use regionc_csg::{PlainEvaluator, Zone};
use regionc_diagnostic::{Edit, Fix, Span};
use regionc_math::{Point, Sign};
use regionc_model::{Definition, Kind, Model, Relation, SurfaceId, Term, TermId};

use super::Reporter;

/// The width at which an edit wraps. It leaves room for ` &` within LaGriT's 80 columns.
const LINE_WIDTH: usize = 76;

fn word(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "lt",
        Relation::Le => "le",
        Relation::Gt => "gt",
        Relation::Ge => "ge",
    }
}

/// The relation for the same side that includes the surface if this one excludes it, and the
/// reverse.
fn toggled(relation: Relation) -> Relation {
    match relation {
        Relation::Lt => Relation::Le,
        Relation::Le => Relation::Lt,
        Relation::Gt => Relation::Ge,
        Relation::Ge => Relation::Gt,
    }
}

impl Reporter<'_> {
    /// The changes of one relation, or failing that of all, that make `zone` give up or take
    /// `point`.
    pub(super) fn toggles(&self, zone: &Zone, point: &Point) -> Vec<Fix> {
        let model = self.context.geometry.model();
        let plain = self.plain(point);
        let definition = &model[zone.id];
        let editable = definition.terms.iter().filter_map(|term| match *term {
            // A relation that comes from a `define` is not ours to change.
            Term::Side(relation, surface, Some(span))
                if self.sources.text(span).eq_ignore_ascii_case(word(relation)) =>
            {
                (plain.side(surface) == Sign::On).then_some((relation, surface, span))
            }
            _ => None,
        });
        let editable: Vec<_> = editable.collect();
        let fix = |changes: &[(Relation, SurfaceId, Span)]| {
            let spans: Vec<_> = changes.iter().map(|&(_, _, span)| span).collect();
            let describe = |&(relation, surface, _): &_| {
                format!(
                    "`{1} {0}` to `{2} {0}`",
                    model[surface as SurfaceId].name,
                    word(relation),
                    word(toggled(relation))
                )
            };
            let edit = |&(relation, _, span): &(_, _, Span)| {
                let lower = word(toggled(relation));
                let is_upper = self.sources.text(span).starts_with(char::is_uppercase);
                Edit {
                    span,
                    replacement: if is_upper { lower.to_uppercase() } else { lower.into() },
                }
            };
            let title = format!(
                "in `{}`, change {}",
                definition.name,
                changes.iter().map(describe).collect::<Vec<_>>().join(" and ")
            );
            (self.holds(definition, definition.root(), &plain, &spans) != plain.holds(zone.formula))
                .then(|| Fix { title, edits: changes.iter().map(edit).collect() })
        };
        let singles: Vec<_> = editable.chunks(1).filter_map(fix).collect();
        if singles.is_empty() { fix(&editable).into_iter().collect() } else { singles }
    }

    /// Evaluates a term with the relations at `spans` toggled.
    fn holds(
        &self,
        definition: &Definition,
        term: TermId,
        plain: &PlainEvaluator,
        spans: &[Span],
    ) -> bool {
        let each = |terms: &[TermId]| {
            terms.iter().filter(|&&term| self.holds(definition, term, plain, spans)).count()
        };
        match &definition[term] {
            Term::Side(relation, surface, span) => {
                let relation = if span.is_some_and(|span| spans.contains(&span)) {
                    toggled(*relation)
                } else {
                    *relation
                };
                plain.holds(self.context.geometry.sides(*surface).get(relation))
            }
            Term::Region(region) => plain.holds(self.context.geometry.formula(*region)),
            Term::Not(inner) => !self.holds(definition, *inner, plain, spans),
            Term::And(terms) => each(terms) == terms.len(),
            Term::Or(terms) => each(terms) > 0,
            Term::Xor(terms) => each(terms) % 2 == 1,
        }
    }

    /// The [`exclusion`](Self::exclusion) of `winner` from `loser`. Materials that overlap at
    /// `point` because they spell the regions out again are mended in the same step.
    pub(super) fn exclusion_with_materials(
        &self,
        loser: &Zone,
        winner: &Zone,
        point: &Point,
    ) -> Option<Fix> {
        let model = self.context.geometry.model();
        let plain = self.plain(point);
        let mut fix = self.exclusion(loser, winner)?;
        let materials = self.context.geometry.zones(Kind::Material).iter();
        let held: Vec<_> = materials.filter(|zone| plain.holds(zone.formula)).collect();
        let follows = |zone: &Zone| model.terms_under([zone.id]).contains(&&Term::Region(loser.id));
        if let [earlier, later] = held[..]
            && model[loser.id].kind == Kind::Region
            && !follows(earlier)
            && !follows(later)
            && let Some(more) = self.exclusion(earlier, later)
        {
            let [earlier, later] = [earlier, later].map(|zone| self.name(zone));
            fix.title += &format!(", and the material `{later}` out of `{earlier}`");
            fix.edits.extend(more.edits);
        }
        Some(fix)
    }

    /// Adds "and not `winner`" to `loser`. The winner is defined later, so it is spelt out; that
    /// needs its surfaces and regions to be known by then.
    pub(super) fn exclusion(&self, loser: &Zone, winner: &Zone) -> Option<Fix> {
        let model = self.context.geometry.model();
        let definition = &model[loser.id];
        let excluded = &model[winner.id];
        let expression = definition.expression.filter(|_| excluded.expression.is_some())?;
        let is_known = |term: &Term| match term {
            Term::Side(_, surface, _) => {
                model[*surface].span.file != expression.file || model[*surface].span < expression
            }
            Term::Region(region) => *region < loser.id,
            _ => true,
        };
        if !excluded.terms.iter().all(is_known) {
            return None;
        }

        let file = &self.sources[expression.file];
        let line_end =
            ["\r\n", "\n", "\r"].into_iter().find(|end| file.text().contains(end)).unwrap_or("\n");
        let continuation = format!(" &{line_end}    ");
        let needs_brackets = matches!(definition[definition.root()], Term::Or(_) | Term::Xor(_));
        let mut words = vec![if needs_brackets { ") and not (" } else { "and not (" }.to_owned()];
        spell(model, excluded, excluded.root(), &mut words);
        words.push(")".into());

        // What follows on the line, such as a slash or a comment, moves along with the last word.
        let end = file.position(expression.range().end);
        let mut text = String::new();
        let mut column = end.column + 2;
        for word in words {
            let wraps = column + word.len() > LINE_WIDTH;
            text += if wraps { &continuation } else { " " };
            column = word.len() + if wraps { 4 } else { column + 1 };
            text += &word;
        }
        let first_line = file.line_range(file.position(expression.range().start).line);
        let opening =
            if first_line.len() > LINE_WIDTH { format!("({continuation}") } else { "( ".into() };
        let opening =
            needs_brackets.then(|| Edit { span: expression.before(), replacement: opening });
        let edits = opening
            .into_iter()
            .chain([Edit { span: expression.after(), replacement: text }])
            .collect();
        Some(Fix {
            title: format!("leave `{}` out of `{}`", excluded.name, definition.name),
            edits,
        })
    }
}

/// Appends the words of a term, with brackets round every inner chain.
fn spell(model: &Model, definition: &Definition, term: TermId, words: &mut Vec<String>) {
    let (operator, terms) = match &definition[term] {
        Term::Side(relation, surface, _) => {
            return words.push(format!("{} {}", word(*relation), model[*surface].name));
        }
        Term::Region(region) => return words.push(model[*region].name.clone()),
        Term::Not(inner) => ("not", std::slice::from_ref(inner)),
        Term::And(terms) => ("and", &terms[..]),
        Term::Or(terms) => ("or", &terms[..]),
        Term::Xor(terms) => ("xor", &terms[..]),
    };
    for (index, &inner) in terms.iter().enumerate() {
        if index > 0 || operator == "not" {
            words.push(operator.into());
        }
        let is_chain = matches!(definition[inner], Term::And(_) | Term::Or(_) | Term::Xor(_));
        if is_chain {
            words.push("(".into());
        }
        spell(model, definition, inner, words);
        if is_chain {
            words.push(")".into());
        }
    }
}
