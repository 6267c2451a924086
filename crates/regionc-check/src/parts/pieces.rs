//! Cutting the cover into pieces that each have a hub.

use regionc_csg::{AtomId, Tape, Truth};
use regionc_math::{Bounds, Point, Sign, Signs};

use crate::fault::Doubt;
use crate::prover::{Contact, Demand, Prover};
use crate::search::{Ledger, Place, Question, REACH, search};

/// The points of a box with certain sides. All are covered, and all see the hub.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub bounds: Bounds,
    pub demands: Vec<Demand>,
    pub hub: Point,
    pub clearance: f64,
}

/// What is covered in a box, with the atoms that make no difference to that left out.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Cover {
    Nothing,
    Everything,
    /// An atom, and what is covered below and above it.
    Depends(AtomId, Box<[Cover; 2]>),
}

pub(super) fn pieces(prover: &Prover, tape: Tape) -> Result<Vec<Piece>, Doubt> {
    let findings = search(prover, tape, &Pieces);
    // A box that was too small to split is within the tolerance of its atoms, and holds no volume.
    findings.doubt.filter(|doubt| doubt.spent).map_or(Ok(findings.found), Err)
}

struct Pieces;

impl Question for Pieces {
    type Mark = ();
    type Find = Piece;

    /// Hubs may lie anywhere in the surroundings.
    const MARGIN: f64 = 1.0 / 16.0;
    const LEAST_SIDE: f64 = 0.5;

    fn signs(&self, possible: Signs) -> Signs {
        if possible == Sign::On.into() { possible } else { possible & Signs::OFF }
    }

    fn examine(&self, place: &mut Place, ledger: &mut Ledger<(), Piece>) -> bool {
        let (prover, core, arena) = (place.prover, place.bounds, place.surroundings);
        // Pieces reach into their neighbours, but never beyond where the cover was worked out.
        let bounds = prover.stage.around(&core, REACH);
        let mut place = place.widened();
        let outlook = Outlook::of(&mut place);
        let Some(cover) = Cover::of(&mut place, outlook) else { return false };
        let cells = cover.map_or(Vec::new(), |cover| cover.cells()).into_iter();
        let piece = |demands: Vec<Demand>| {
            let hub = if demands.is_empty() {
                core.centre()
            } else {
                prover.hub(&bounds, &arena, &demands)?
            };
            let clearance = prover.clearance(&hub, &demands).min(core.size().max() / 2.0);
            Some(Piece { bounds, hub, clearance, demands })
        };
        let is_real = |demands: &Vec<Demand>| {
            demands.is_empty() || prover.candidate(&bounds, demands, Contact::Exact).is_some()
        };
        let Some(found) = cells.filter(is_real).map(piece).collect::<Option<Vec<_>>>() else {
            return false;
        };
        found.into_iter().for_each(|piece| ledger.keep(piece));
        true
    }
}

/// What logic says of the cover under the assumed signs.
#[derive(Clone, Copy)]
enum Outlook {
    Covered(bool),
    DependsOn(usize),
}

impl Outlook {
    fn of(place: &mut Place) -> Self {
        place.evaluate_beside();
        if place.any(Truth::Yes, &(0..u32::MAX)) {
            return Self::Covered(true);
        }
        // With the outer walls first, the interfaces between regions cancel out beneath them.
        place.open_slot(|_| true, true).map_or(Self::Covered(false), Self::DependsOn)
    }
}

impl Cover {
    /// `None` if the allowance runs out, and `Some(None)` if no point has the assumed signs.
    fn of(place: &mut Place, outlook: Outlook) -> Option<Option<Self>> {
        let slot = match outlook {
            Outlook::Covered(true) => return Some(Some(Self::Everything)),
            Outlook::Covered(false) => return Some(place.is_possible().then_some(Self::Nothing)),
            Outlook::DependsOn(slot) => slot,
        };
        if !place.may_go_on() {
            return None;
        }
        let sides = [Sign::Below, Sign::Above];
        let outlooks = sides.map(|side| place.assuming(slot, side, Outlook::of));
        if outlooks.iter().all(|own| matches!(own, Outlook::DependsOn(_))) && !place.is_possible() {
            return Some(None);
        }
        let mut covers = [None, None];
        for k in 0..2 {
            covers[k] = place.assuming(slot, sides[k], |place| Self::of(place, outlooks[k]))?;
        }
        // Logic may have called a side covered that has no points. That matters only now.
        if covers[0].is_some() && covers[1].is_some() && covers[0] != covers[1] {
            for (cover, side) in covers.iter_mut().zip(sides) {
                cover.take_if(|own| {
                    *own == Self::Everything && !place.assuming(slot, side, Place::is_possible)
                });
            }
        }
        Some(match covers {
            [Some(below), Some(above)] if below != above => {
                Some(Self::Depends(place.atom(slot), Box::new([below, above])))
            }
            [below, above] => below.or(above),
        })
    }

    /// Sets of sides whose union is the cover, each with as few sides as will do.
    fn cells(&self) -> Vec<Vec<Demand>> {
        let mut cells = self.paths();
        for cell in &mut cells {
            for index in (0..cell.len()).rev() {
                let dropped = cell.remove(index);
                if !self.holds(cell) {
                    cell.insert(index, dropped);
                }
            }
            cell.sort_unstable();
        }
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    fn paths(&self) -> Vec<Vec<Demand>> {
        match self {
            Self::Nothing => Vec::new(),
            Self::Everything => vec![Vec::new()],
            Self::Depends(atom, sides) => {
                let sides = Signs::OFF.iter().zip(&**sides);
                sides
                    .flat_map(|(side, cover)| {
                        cover
                            .paths()
                            .into_iter()
                            .map(move |path| [vec![Demand::new(*atom, side)], path].concat())
                    })
                    .collect()
            }
        }
    }

    /// Whether everything with the given sides is covered.
    fn holds(&self, cell: &[Demand]) -> bool {
        match self {
            Self::Depends(atom, sides) => Signs::OFF.iter().zip(&**sides).all(|(side, cover)| {
                cell.contains(&Demand::new(*atom, -side)) || cover.holds(cell)
            }),
            _ => *self == Self::Everything,
        }
    }
}
