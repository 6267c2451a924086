//! LaGriT decks. A deck is parsed in two steps, because `define` may replace any field: first
//! into statements of fields, and after substitution a region's fields into an expression.

mod lexer;
mod region;
mod statement;

pub use region::{Operand, Relation, parse_region};
pub use statement::{Field, Statement, parse};
