//! Picking the data cards that bear on the geometry, also from the columns of tables.

use std::collections::HashMap;

use regionc_diagnostic::{Diagnostic, Result};

use super::lines::{Card, Item, Token, span_of, whole};
use super::shortcuts::shortcut;

/// The data cards that have an entry for each cell and bear on the geometry.
const CELL_DATA: [&str; 5] = ["imp", "u", "lat", "fill", "trcl"];

fn is_geometric(items: &[Item]) -> bool {
    let Some((Token::Word(word), _)) = items.first() else { return false };
    let name = word.trim_matches('*');
    CELL_DATA.contains(&name)
        || ["tr", "wwn"]
            .iter()
            .any(|stem| name.strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok()))
}

/// The words of the first card or, if that heads a table, those of each column as if it were a card.
/// Those that do not bear on the geometry are left out. `cells` has the numbers of the cells.
pub(super) fn rows(cards: &[Card], cells: &[u32]) -> Result<Vec<Vec<Item>>> {
    let [(Token::Hash, hash), ..] = cards[0].items[..] else {
        return Ok(Vec::from_iter(is_geometric(&cards[0].items).then(|| cards[0].items.clone())));
    };
    let is_row = |card: &&Card| match &card.items[0] {
        (Token::Word(word), _) => **word != *"m" && shortcut(word).is_some(),
        (token, _) => matches!(token, Token::Number(_)),
    };
    let table = cards[..1].iter().chain(cards[1..].iter().take_while(is_row));
    let mut lines = table.flat_map(|card| {
        let ends = card.line_starts.iter().skip(1).copied().chain([card.items.len()]);
        card.line_starts.iter().zip(ends).map(|(&start, end)| &card.items[start.min(end)..end])
    });
    let is_within_name = |a: &Item, b: &Item| {
        [a, b].iter().any(|(token, _)| matches!(token, Token::Colon | Token::Comma))
    };
    let heading = lines.next().and_then(|line| line.get(1..)).unwrap_or_default();
    let mut columns: Vec<_> = heading.chunk_by(is_within_name).map(Vec::from).collect();
    let mut lines: Vec<_> = lines.collect();
    if columns.iter().any(|column| is_geometric(column))
        && lines.iter().any(|line| line.len() > columns.len())
    {
        lines = by_cell(&lines, cells)?;
    }
    for (index, column) in columns.iter_mut().enumerate() {
        column.extend(
            lines.iter().map(|line| line.get(index).cloned().unwrap_or((Token::Jump, hash))),
        );
        while column.pop_if(|last| *last == (Token::Jump, hash)).is_some() {}
    }
    columns.retain(|column| is_geometric(column));
    Ok(columns)
}

/// Puts rows that start with a cell's number into the order of the cells, and drops that number.
fn by_cell<'a>(lines: &[&'a [Item]], cells: &[u32]) -> Result<Vec<&'a [Item]>> {
    let places: HashMap<_, _> =
        cells.iter().enumerate().map(|(place, &cell)| (cell, place)).collect();
    let mut ordered = vec![&[][..]; cells.len()];
    for (first, entries) in lines.iter().filter_map(|line| line.split_first()) {
        let number = whole(Some(first), "a cell's number", span_of(first))?;
        let missing = || Diagnostic::error(format!("there is no cell {number}")).at(span_of(first));
        ordered[*places.get(&number).ok_or_else(missing)?] = entries;
    }
    Ok(ordered)
}
