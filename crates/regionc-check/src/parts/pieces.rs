//! Cutting the cover into pieces that each have a hub.

use regionc_csg::{AtomId, Bounds, Point, Sign, Signs, Tape, Truth};

use crate::prover::{Contact, Demand, Prover};
use crate::search::{Doubt, Place, Progress, REACH};

/// How far beyond a box its hubs may lie, as a fraction of its size.
const ARENA: f64 = 0.25;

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
    let mut pieces = Vec::new();
    divide(prover, prover.stage.domain, &tape, Progress::START, &mut pieces).map(|_| pieces)
}

/// Adds the pieces of a box, and tells whether it is wholly covered.
fn divide(
    prover: &Prover,
    core: Bounds,
    tape: &Tape,
    progress: Progress,
    pieces: &mut Vec<Piece>,
) -> Result<bool, Doubt> {
    let stage = prover.stage;
    let bounds = stage.around(&core, REACH);
    let arena = stage.around(&core, ARENA);
    prover.spend(1 + tape.cost() / 8);
    let tape = tape.prune(|atom| {
        let signs = stage.signs_over(atom, &arena);
        if signs == Sign::On.into() { signs } else { signs & Signs::OFF }
    });
    let progress = progress.after(stage, &tape);
    let whole = Piece {
        bounds,
        demands: Vec::new(),
        hub: core.centre(),
        clearance: core.size().max() / 2.0,
    };

    let mut place = Place::new(prover, arena, arena, &tape, progress.allowance());
    if let Some(cover) = Cover::of(&mut place).map(|cover| cover.unwrap_or(Cover::Nothing)) {
        let real = cover
            .cells()
            .into_iter()
            .filter(|demands| prover.candidate(&bounds, demands, Contact::Exact).is_some());
        let piece = |demands: Vec<Demand>| {
            let hub = if demands.is_empty() {
                whole.hub
            } else {
                prover.hub(&bounds, &arena, &demands)?
            };
            Some(Piece {
                bounds,
                hub,
                clearance: prover.clearance(&hub, &demands).min(whole.clearance),
                demands,
            })
        };
        if let Some(found) = real.map(piece).collect::<Option<Vec<_>>>() {
            pieces.extend(found);
            return Ok(cover == Cover::Everything);
        }
    }
    if prover.is_spent() {
        return Err(Doubt { near: core.centre(), atoms: tape.atoms().to_vec(), spent: true });
    }
    // A box within the tolerance of the atoms that cross it holds no volume.
    let Some([low, high]) = stage.split(&core, tape.atoms(), stage.tolerance / 2.0) else {
        return Ok(false);
    };
    let start = pieces.len();
    let full = divide(prover, low, &tape, progress, pieces)?
        & divide(prover, high, &tape, progress, pieces)?;
    if full {
        pieces.truncate(start);
        pieces.push(whole);
    }
    Ok(full)
}

impl Cover {
    /// `None` if the allowance runs out, and `Some(None)` if no point has the assumed signs.
    fn of(place: &mut Place) -> Option<Option<Self>> {
        let keys = 0..u32::MAX;
        if !place.is_possible() {
            return Some(None);
        }
        place.evaluate_beside(None);
        if place.any(Truth::Yes, &keys) {
            return Some(Some(Self::Everything));
        }
        // With the outer walls first, the interfaces between regions cancel out beneath them.
        let Some(slot) = place.pick(place.open_slots(|_| true), true) else {
            return Some(Some(Self::Nothing));
        };
        if !place.may_go_on() {
            return None;
        }
        let below = place.assuming(slot, Sign::Below, Self::of)?;
        Some(match (below, place.assuming(slot, Sign::Above, Self::of)?) {
            (Some(below), Some(above)) if below != above => {
                Some(Self::Depends(place.atom(slot), Box::new([below, above])))
            }
            (below, above) => below.or(above),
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
