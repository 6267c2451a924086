//! Parses MCNP's cell and surface cards, and the data cards that add to them.

use chumsky::prelude::*;
use regionc_diagnostic::{Diagnostic, Exact, MAX_ERRORS, Result, Rule, Span};

use super::data::rows;
use super::lines::{COLUMNS, Card, Item, Token, is_word, span_of, whole};
use super::shortcuts::{MAX_REPEATED, expand};
use crate::Operator;
use crate::expression::{Extra, Symbol};
use crate::halfspaces::{self, Operand, Region, Side};

/// No warning is added after this many diagnostics, which leaves room for errors.
const MAX_CAVEATS: usize = 20;

/// What an input says of its geometry.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Input {
    pub cells: Vec<CellCard>,
    pub surfaces: Vec<SurfaceCard>,
    /// Transformations, and the lists that have an entry for each cell.
    pub data: Vec<Parameter>,
    /// The cells that `EMBED` cards name as the background of their meshes.
    pub backgrounds: Vec<u32>,
}

/// A cell.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names say it")]
pub struct CellCard {
    pub number: u32,
    pub span: Span,
    /// The cell that it is `LIKE`. It then has no material or region of its own.
    pub like: Option<(u32, Span)>,
    pub material: u32,
    /// Its region. It is `None` for a cell of an embedded mesh, which has the surface 0.
    pub region: Region,
    pub parameters: Vec<Parameter>,
}

/// A surface or a macrobody.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names say it")]
pub struct SurfaceCard {
    pub number: u32,
    pub span: Span,
    /// Whether it is reflecting, white or periodic.
    pub is_boundary: bool,
    /// The surface that it is periodic with.
    pub partner: Option<u32>,
    pub transformation: Option<u32>,
    /// Its mnemonic, such as `px`, in lower case.
    pub mnemonic: String,
    pub numbers: Vec<f64>,
}

/// A keyword on a cell's card, or a data card, with its values.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Parameter {
    /// Its name in lower case, without a star.
    pub name: String,
    /// Whether it has a star, so that its angles are in degrees.
    pub in_degrees: bool,
    pub particles: Vec<String>,
    pub values: Vec<Value>,
    pub span: Span,
}

/// An entry of a [`Parameter`].
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number, or `None` if it is jumped over.
    Number(Option<f64>),
    /// Two numbers with a colon between.
    Range([f64; 2]),
    /// Some numbers in brackets.
    Group(Vec<Option<f64>>),
}

/// Parses the three blocks. What follows them is passed over.
pub fn parse(cards: &[Card], diagnostics: &mut Vec<Diagnostic>) -> Input {
    let mut input = Input::default();
    let mut room = MAX_REPEATED;
    for (block, cards) in cards.split(Card::is_blank).take(3).enumerate() {
        let numbers: Vec<_> = input.cells.iter().map(|cell| cell.number).collect();
        for (index, card) in cards.iter().enumerate() {
            let mut is_read = true;
            let read = match block {
                0 => expand(&card.items, &mut room)
                    .and_then(|items| cell(&items, card.span()))
                    .map(|cell| input.cells.push(cell)),
                1 => expand(&card.items, &mut room)
                    .and_then(|items| surface(&items, card))
                    .map(|surface| input.surfaces.push(surface)),
                _ => rows(&cards[index..], &numbers).and_then(|rows| {
                    is_read = !rows.is_empty();
                    input.backgrounds.extend(background(card));
                    rows.iter().try_for_each(|row| {
                        parameters(&expand(row, &mut room)?).map(|more| input.data.extend(more))
                    })
                }),
            };
            if diagnostics.len() < MAX_CAVEATS {
                diagnostics.extend(caveats(card, is_read));
            }
            diagnostics.extend(read.err());
            if diagnostics.len() >= MAX_ERRORS {
                diagnostics.push(Diagnostic::too_many_errors(card.span()));
                return input;
            }
        }
    }
    input
}

/// Warnings about what MCNP makes of a card that its writer may not expect. Those about lost text
/// are given only if the card `is_read` for the geometry.
fn caveats(card: &Card, is_read: bool) -> impl Iterator<Item = Diagnostic> {
    let caveat = |span: Span, message: &str, hint: &str| {
        Diagnostic::finding(Rule::Solver, message).at(span).hint(hint)
    };
    let overflow = card.overflow.map(|span| {
        caveat(
            span,
            &format!("MCNP does not read this, as it lies past column {COLUMNS}"),
            "go on in a new line that starts with five blanks",
        )
    });
    let foreign = card.foreign.map(|span| {
        caveat(span, "MCNP reads this character as a blank, as it is not ASCII", "type it anew")
    });
    let random = (card.name() == Some("uran")).then(|| {
        caveat(
            card.span(),
            "MCNP moves these universes at random, and they are checked only where they stand",
            "leave room for the moves in each cell that they fill",
        )
    });
    overflow.into_iter().chain(foreign).filter(move |_| is_read).chain(random)
}

/// The background cell of an `EMBED` card.
fn background(card: &Card) -> Option<u32> {
    card.name().filter(|name| name.starts_with("embed"))?;
    let at = card.items.iter().position(|item| is_word(Some(item), "background"))?;
    whole(card.items.get(at + 1), "", card.span()).ok()
}

fn cell(items: &[Item], span: Span) -> Result<CellCard> {
    let number = whole(items.first(), "a cell's number", span).map_err(|error| {
        error.hint("a card goes on after `&`, or after five blanks; a blank line ends the cells")
    })?;
    if is_word(items.get(1), "like") {
        let like = Some((
            whole(items.get(2), "the number of the cell that it is like", span)?,
            span_of(&items[2]),
        ));
        is_word(items.get(3), "but")
            .then_some(())
            .ok_or_else(|| Diagnostic::error("`BUT` must follow this").at(span_of(&items[2])))?;
        return Ok(CellCard {
            number,
            span,
            like,
            material: 0,
            region: None,
            parameters: parameters(&items[4..])?,
        });
    }
    let material = whole(items.get(1), "a material's number", span)?;
    let rest = match &items[2..] {
        rest if material == 0 => rest,
        [(Token::Number(_), _), rest @ ..] => rest,
        _ => {
            return Err(
                Diagnostic::error("a density must follow the material").at(span_of(&items[1]))
            );
        }
    };
    let (written, rest) = rest.split_at(
        rest.iter().position(|(token, _)| matches!(token, Token::Word(_))).unwrap_or(rest.len()),
    );
    let region = match written {
        [] => return Err(Diagnostic::error("this cell has no surfaces").at(span)),
        [(Token::Number(0.0), _)] => None,
        _ => region(written)?,
    };
    Ok(CellCard { number, span, like: None, material, region, parameters: parameters(rest)? })
}

fn region(items: &[Item]) -> Result<Region> {
    let token = |(index, item @ &(ref token, span)): (usize, &Item)| {
        let symbol = |symbol| Ok((halfspaces::Token::Symbol(symbol), span));
        let operand = match *token {
            Token::Open => return symbol(Symbol::Open),
            Token::Close => return symbol(Symbol::Close),
            Token::Hash => return symbol(Symbol::Not),
            Token::Colon => return symbol(Symbol::Join(Operator::Or)),
            _ if index > 0 && matches!(items[index - 1], (Token::Hash, _)) => {
                Operand::Cell(whole(Some(item), "a cell's number", span)?, span)
            }
            Token::Number(signed) => {
                let facet = signed.abs().fract() * 10.0;
                if signed.abs() < 1.0 || signed.abs() > 2e9 || (facet - facet.round()).abs() > 1e-4
                {
                    return Err(Diagnostic::error(format!(
                        "{} is no surface or facet",
                        Exact(signed)
                    ))
                    .at(span));
                }
                let facet = Some(facet.round() as usize).filter(|&facet| facet > 0);
                Operand::Side(Side {
                    surface: signed.abs() as u32,
                    facet,
                    is_positive: signed > 0.0,
                    span,
                })
            }
            _ => {
                return Err(
                    Diagnostic::error("expected a surface, a bracket, `:` or `#` here").at(span)
                );
            }
        };
        Ok((halfspaces::Token::Operand(operand), span))
    };
    halfspaces::parse(&items.iter().enumerate().map(token).collect::<Result<Vec<_>>>()?)
}

fn parameters(items: &[Item]) -> Result<Vec<Parameter>> {
    let tokens: Vec<_> = items.iter().map(|(token, _)| token.clone()).collect();
    let word = select! { Token::Word(word) => String::from(word) };
    let number = select! { Token::Number(value) => value };
    let entry = number.map(Some).or(just::<_, &[Token], Extra<Token>>(Token::Jump).to(None));
    let range =
        number.then_ignore(just(Token::Colon)).then(number).map(|ends| Value::Range(ends.into()));
    let group =
        entry.clone().repeated().collect().delimited_by(just(Token::Open), just(Token::Close));
    let value = choice((range, entry.map(Value::Number), group.map(Value::Group)));
    let particle = word.or(just(Token::Hash).to("#".into()));
    let particles = just(Token::Colon)
        .ignore_then(particle.separated_by(just(Token::Comma)).at_least(1).collect());
    let values = value.then_ignore(just(Token::Comma).or_not()).repeated().collect();
    let parameter =
        word.then(particles.or_not()).then(values).map_with(|parts, extra| (parts, extra.span()));
    let parameter = parameter.map(
        |(((name, particles), values), SimpleSpan { start, end, .. }): (
            ((String, Option<_>), _),
            SimpleSpan,
        )| {
            let span = span_of(&items[start]).to(span_of(&items[end - 1]));
            let particles = particles.unwrap_or_default();
            Parameter {
                in_degrees: name.contains('*'),
                name: name.trim_matches('*').into(),
                particles,
                values,
                span,
            }
        },
    );
    parameter.repeated().collect().parse(tokens.as_slice()).into_result().map_err(|errors| {
        let place = errors[0].span().start.min(items.len() - 1);
        Diagnostic::error("expected a keyword or its values here").at(span_of(&items[place]))
    })
}

fn surface(items: &[Item], card: &Card) -> Result<SurfaceCard> {
    let span = card.span();
    let number = whole(items.first(), "a surface's number", span)
        .map_err(|error| error.hint("a blank line must part the surfaces from the data cards"))?;
    let (link, mnemonic, rest) = match &items[1..] {
        [(Token::Word(mnemonic), _), rest @ ..] => (0.0, mnemonic, rest),
        [(Token::Number(link), _), (Token::Word(mnemonic), _), rest @ ..]
            if link.fract() == 0.0 =>
        {
            (*link, mnemonic, rest)
        }
        _ => {
            let error = Diagnostic::error("this surface has no mnemonic, such as `PX`").at(span);
            return Err(error.hint("a blank line ends the cells, so none may stand among them"));
        }
    };
    let value = |(token, span): &Item| match token {
        Token::Number(number) => Ok(*number),
        Token::Jump => Ok(0.0),
        _ => Err(Diagnostic::error("expected a number here").at(*span)),
    };
    Ok(SurfaceCard {
        number,
        span,
        is_boundary: card.is_marked || link < 0.0,
        partner: (link < 0.0).then_some(-link as u32),
        transformation: (link > 0.0).then_some(link as u32),
        mnemonic: mnemonic.to_string(),
        numbers: rest.iter().map(value).collect::<Result<_>>()?,
    })
}
