//! MCNP's input. `lines` gathers the words of each card, `shortcuts` writes out their repeats and
//! ranges, and `cards` parses those that bear on the geometry.

mod cards;
mod lines;
mod shortcuts;

pub use cards::{CellCard, Input, Parameter, SurfaceCard, Value, parse};
pub use lines::{Card, cards, is_mcnp};
pub use shortcuts::MAX_REPEATED;
