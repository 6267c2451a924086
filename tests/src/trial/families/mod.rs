//! The kinds of random deck. Each draws sound decks and faulty ones.

mod crowds;
pub mod cuts;
mod grains;
mod planes;
mod sheets;
mod twins;

use super::side::Relation;
use super::{Dice, Draft, Truth};

/// A kind of random deck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// A body cut up by surfaces of every kind, perhaps with a slip at random.
    Cuts,
    /// A few planes through points of a lattice, judged in exact arithmetic.
    Planes,
    /// A small part whose wall is given twice, with different digits.
    Twins,
    /// Voronoi cells, with exact or rounded digits.
    Grains,
    /// Horizons that pinch out, overturn or are cracked.
    Horizons,
    /// A model among the turns of a scroll.
    Scrolls,
    /// Several closed bodies in one sheet.
    Bodies,
    /// Hundreds of parts, one of which may be at fault.
    Crowds,
    /// OpenMC's nested universes, with general quadrics and tori.
    Universes,
}

impl Family {
    /// Every family, with its share of a hundred trials.
    pub const SHARES: [(Self, u64); 9] = [
        (Self::Cuts, 22),
        (Self::Planes, 20),
        (Self::Twins, 12),
        (Self::Grains, 8),
        (Self::Horizons, 10),
        (Self::Scrolls, 9),
        (Self::Bodies, 10),
        (Self::Crowds, 3),
        (Self::Universes, 6),
    ];

    /// The family that a long run gives to a seed.
    pub fn of(seed: u64) -> Self {
        let turns =
            Self::SHARES.into_iter().flat_map(|(family, share)| (0..share).map(move |_| family));
        turns.cycle().nth((seed % 100) as usize).unwrap_or(Self::Cuts)
    }

    /// Draws a deck, with what is known of it. Returns `None` for `Universes`, whose models are no decks.
    pub(super) fn draw(self, dice: &mut Dice) -> Option<(Draft, Truth)> {
        Some(match self {
            Self::Cuts => cuts::draw(dice),
            Self::Planes => planes::draw(dice),
            Self::Twins => twins::draw(dice),
            Self::Grains => grains::draw(dice),
            Self::Horizons => sheets::horizons(dice),
            Self::Scrolls => sheets::scroll(dice),
            Self::Bodies => sheets::bodies(dice),
            Self::Crowds => crowds::draw(dice),
            Self::Universes => return None,
        })
    }
}

/// The two sides of a surface, one of which has the surface itself.
fn halves(dice: &mut Dice) -> [Relation; 2] {
    if dice.random.bool() { [Relation::Le, Relation::Gt] } else { [Relation::Lt, Relation::Ge] }
}
