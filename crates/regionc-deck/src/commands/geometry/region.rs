//! `region`, which names a Boolean expression of surfaces, and `mregion`, which defines a material
//! by one.

use regionc_diagnostic::{Diagnostic, MAX_ERRORS, Result};
use regionc_model::{Definition, Kind, Relation, Term, TermId};
use regionc_syntax::deck::{self, Operand, parse_region};
use regionc_syntax::{Expression, Operator};

use crate::args::Args;
use crate::scope::Scope;
use crate::session::Session;

pub(crate) fn define_region(session: &mut Session, args: &mut Args) -> Result<()> {
    define(session, args, Kind::Region)
}

pub(crate) fn define_material(session: &mut Session, args: &mut Args) -> Result<()> {
    define(session, args, Kind::Material)
}

fn define(session: &mut Session, args: &mut Args, kind: Kind) -> Result<()> {
    let name = args.name(&format!("the {}'s name", kind.noun()))?;
    let object = session.intended_object.clone();
    let scope = session.scope();
    if args.rest().len() == 1 && args.eat(&["release", "remove", "delete"]) {
        if let Some(id) = scope.names(kind).release(name)? {
            scope.edit()[id].is_auxiliary = true;
        }
        return Ok(());
    }
    let mut definition = Definition::new(&*name.text, kind, args.span());
    definition.object = object;
    definition.waived.clone_from(&args.statement.waived);
    definition.expression = args
        .rest()
        .iter()
        .find(|field| !field.text.is_empty())
        .map(|first| first.span.to(args.span()));
    let mut errors = Vec::new();
    let complete = match parse_region(name, args.take_rest()) {
        Ok(expression) => {
            let mut operand = |operand: &Operand| {
                if errors.len() == MAX_ERRORS {
                    return None;
                }
                resolve(scope, operand).map_err(|error| errors.push(error)).ok().flatten()
            };
            add_terms(&mut definition, &expression, &mut operand).is_some()
        }
        Err(error) => {
            errors.push(error);
            false
        }
    };
    let id = complete.then(|| scope.edit().define(definition));
    if let Some(earlier) = scope.names(kind).bind(name, id) {
        scope.edit()[earlier].is_auxiliary = true;
        let before = scope.model[earlier].span;
        let warning = scope.names(kind).redefined(name, args.span(), before);
        session.warn(Diagnostic { regions: vec![name.text.to_string()], ..warning });
    }
    let last = errors.pop();
    for error in errors {
        session.warn(error);
    }
    last.map_or(Ok(()), Err)
}

/// Adds an expression to a definition. It fails if an operand does, but visits them all.
fn add_terms<T>(
    definition: &mut Definition,
    expression: &Expression<T>,
    operand: &mut impl FnMut(&T) -> Option<Term>,
) -> Option<TermId> {
    let term = match expression {
        Expression::Operand(leaf) => operand(leaf)?,
        Expression::Not(inner) => Term::Not(add_terms(definition, inner, operand)?),
        Expression::Chain(operator, parts) => {
            let parts: Vec<_> =
                parts.iter().map(|part| add_terms(definition, part, operand)).collect();
            let parts = parts.into_iter().collect::<Option<_>>()?;
            match operator {
                Operator::And => Term::And(parts),
                Operator::Xor => Term::Xor(parts),
                Operator::Or => Term::Or(parts),
            }
        }
    };
    Some(definition.push(term))
}

/// The term for an operand. It is `None` if the operand names a definition whose failure has been
/// reported.
fn resolve(scope: &mut Scope, operand: &Operand) -> Result<Option<Term>> {
    match operand {
        Operand::Side { surface, .. }
            if !scope.surfaces.contains(surface) && scope.names(Kind::Region).contains(surface) =>
        {
            Err(Diagnostic::error(format!("`{}` is a region, not a surface", surface.text))
                .at(surface.span)
                .hint("name a region by itself, without `lt`, `le`, `gt` or `ge`"))
        }
        Operand::Side { relation, relation_span, surface } => {
            let relation = match relation {
                deck::Relation::Lt => Relation::Lt,
                deck::Relation::Le => Relation::Le,
                deck::Relation::Gt => Relation::Gt,
                deck::Relation::Ge => Relation::Ge,
            };
            Ok(scope
                .surfaces
                .find(surface)?
                .map(|id| Term::Side(relation, id, Some(*relation_span))))
        }
        Operand::Region(name) => {
            scope.names(Kind::Region).find(name).map(|id| id.map(Term::Region)).map_err(|error| {
                if scope.surfaces.contains(name) {
                    error.hint(format!(
                        "`{0}` is a surface: say which side, as in `le {0}`",
                        name.text
                    ))
                } else {
                    error
                }
            })
        }
    }
}
