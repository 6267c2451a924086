//! The expression of a `region` or `mregion` statement.

use chumsky::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Span};

use super::Field;
use crate::expression::{Symbol, check_brackets, expression};
use crate::{Expression, Operator};

/// A side of a surface, with or without the surface itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Inside or behind.
    Lt,
    /// Inside, behind or on.
    Le,
    /// Outside or in front.
    Gt,
    /// Outside, in front or on.
    Ge,
}

/// A leaf of a region's expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// `le sphere1`.
    Side {
        /// Which side.
        relation: Relation,
        /// Where the relation is written.
        relation_span: Span,
        /// The surface's name.
        surface: Field,
    },
    /// The name of an earlier region.
    Region(Field),
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Symbol(Symbol),
    Relation(Relation, Field),
    Name(Field),
}

impl Token {
    fn new(field: &Field) -> Self {
        match field.text.to_ascii_lowercase().as_str() {
            "not" | "!" => Self::Symbol(Symbol::Not),
            "and" | "&" | "&&" => Self::Symbol(Symbol::Join(Operator::And)),
            "xor" | "^" => Self::Symbol(Symbol::Join(Operator::Xor)),
            "or" | "|" | "||" => Self::Symbol(Symbol::Join(Operator::Or)),
            "(" => Self::Symbol(Symbol::Open),
            ")" => Self::Symbol(Symbol::Close),
            "lt" => Self::Relation(Relation::Lt, field.clone()),
            "le" => Self::Relation(Relation::Le, field.clone()),
            "gt" => Self::Relation(Relation::Gt, field.clone()),
            "ge" => Self::Relation(Relation::Ge, field.clone()),
            _ => Self::Name(field.clone()),
        }
    }
}

/// Parses the fields after a region's name. `name` is blamed if there are none.
pub fn parse_region(name: &Field, fields: &[Field]) -> Result<Expression<Operand>> {
    let fields: Vec<_> = fields.iter().filter(|field| !field.text.is_empty()).collect();
    if fields.is_empty() {
        return Err(Diagnostic::error(format!("`{}` has no expression", name.text))
            .at(name.span)
            .hint("say which sides of which surfaces it takes, as in `le box and gt plane`"));
    }
    let tokens: Vec<_> = fields.iter().map(|field| Token::new(field)).collect();
    check_brackets(tokens.iter().zip(&fields).filter_map(|(token, field)| match token {
        Token::Symbol(symbol) => Some((*symbol, field.span)),
        _ => None,
    }))?;

    let name = select! { Token::Name(field) => field };
    let side = select! { Token::Relation(relation, field) => (relation, field.span) }
        .then(name)
        .map(|((relation, relation_span), surface)| Operand::Side {
            relation,
            relation_span,
            surface,
        });
    let parser = expression(side.or(name.map(Operand::Region)), Token::Symbol);
    let parsed = parser.parse(tokens.as_slice()).into_result();
    parsed.map_err(|errors| unexpected(&tokens, &fields, errors[0].span().start))
}

/// Explains why the token at `index` cannot stand there, from the token before it.
fn unexpected(tokens: &[Token], fields: &[&Field], index: usize) -> Diagnostic {
    let (actual, span) = match fields.get(index) {
        Some(field) => (format!("`{}`", field.text), field.span),
        None => ("the end of the statement".into(), fields[fields.len() - 1].span),
    };
    let expected =
        |what: &str| Diagnostic::error(format!("expected {what}, found {actual}")).at(span);
    let before = |steps: usize| index.checked_sub(steps).map(|i| &tokens[i]);
    match (before(2), before(1)) {
        (_, Some(Token::Relation(_, relation))) => {
            expected(&format!("a surface after `{}`", relation.text))
        }
        (earlier, Some(last @ (Token::Name(_) | Token::Symbol(Symbol::Close)))) => {
            let error = expected("`and`, `or` or `xor`")
                .hint("put an operator before it; LaGriT would silently drop a part of the expression")
                .suggest(fields.get(index).map_or("", |field| &field.text), ["and", "or", "xor"]);
            match (earlier, last) {
                (None | Some(Token::Symbol(_)), Token::Name(word)) => {
                    error.suggest(&word.text, ["lt", "le", "gt", "ge", "not"])
                }
                _ => error,
            }
        }
        _ if index >= fields.len() => {
            expected("an operand").hint("to go on in the next line, end this one with `&`")
        }
        _ => expected("`lt`, `le`, `gt`, `ge`, `not`, `(` or a region"),
    }
}

#[cfg(test)]
mod tests {
    use regionc_diagnostic::FileId;

    use super::*;

    fn show(expression: &Expression<Operand>) -> String {
        match expression {
            Expression::Operand(Operand::Region(name)) => name.text.to_string(),
            Expression::Operand(Operand::Side { relation, surface, .. }) => {
                format!("{relation:?}:{}", surface.text)
            }
            Expression::Not(inner) => format!("!{}", show(inner)),
            Expression::Chain(operator, operands) => {
                format!("{operator:?}({})", operands.iter().map(show).collect::<Vec<_>>().join(" "))
            }
        }
    }

    fn parsed(text: &str) -> String {
        let statements =
            crate::deck::parse(&format!("r {text}"), FileId::default(), &mut Vec::new());
        let (name, fields) = statements[0].fields.split_first().unwrap();
        parse_region(name, fields).map_or_else(|error| error.message, |tree| show(&tree))
    }

    #[test]
    fn not_binds_tightest_then_and_xor_or() {
        assert_eq!(parsed("le a and gt b or le c"), "Or(And(Le:a Gt:b) Le:c)");
        assert_eq!(parsed("a or b xor not c and d"), "Or(a Xor(b And(!c d)))");
        assert_eq!(parsed("!(LT a|b)&c"), "And(!Or(Lt:a b) c)");
    }

    #[test]
    fn errors_say_what_is_missing() {
        assert_eq!(parsed("ge a lt b"), "expected `and`, `or` or `xor`, found `lt`");
        assert_eq!(parsed("le a and"), "expected an operand, found the end of the statement");
        assert_eq!(parsed("le and b"), "expected a surface after `le`, found `and`");
        assert_eq!(parsed("( le a"), "this `(` is never closed");
    }

    #[test]
    fn nesting_is_limited_before_it_can_overflow_the_stack() {
        let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
        assert_eq!(parsed(&nested(100)), "a");
        assert!(parsed(&nested(100_000)).contains("limit"));
        assert_eq!(parsed(&format!("{}a", "!".repeat(100_001))), "!a");
    }
}
