//! Cutting the cover into pieces that each have a kernel point.

use regionc_csg::{AtomId, Tape, Truth};
use regionc_math::{Bounds, Point, Sign, Signs};

use crate::fault::Doubt;
use crate::prover::{Prover, SignConstraint, Strictness};
use crate::search::{Assignment, BoxQuery, Collector, REACH, search};

/// The points of a box with certain sides. All are covered, and all see the kernel point.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub bounds: Bounds,
    pub constraints: Vec<SignConstraint>,
    pub kernel_point: Point,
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
    findings.doubt.filter(|doubt| doubt.is_out_of_budget).map_or(Ok(findings.found), Err)
}

struct Pieces;

impl BoxQuery for Pieces {
    type Signature = ();
    type Item = Piece;

    /// Kernel points may lie anywhere in the surroundings.
    const MARGIN: f64 = 1.0 / 16.0;
    const LEAST_SIDE: f64 = 0.5;

    fn signs(&self, possible: Signs) -> Signs {
        if possible == Sign::On.into() { possible } else { possible & Signs::OFF }
    }

    fn examine(&self, assignment: &mut Assignment, collector: &mut Collector<(), Piece>) -> bool {
        let (prover, core, allowed) =
            (assignment.prover, assignment.bounds, assignment.surroundings);
        // Pieces reach into their neighbours, but never beyond where the cover was worked out.
        let bounds = prover.context.around(&core, REACH);
        let mut assignment = assignment.widened();
        let coverage = Coverage::of(&mut assignment);
        let Some(cover) = Cover::of(&mut assignment, coverage) else { return false };
        let cells = cover.map_or(Vec::new(), |cover| cover.cells()).into_iter();
        let piece = |constraints: Vec<SignConstraint>| {
            let kernel_point = if constraints.is_empty() {
                core.centre()
            } else {
                prover.kernel_point(&bounds, &allowed, &constraints)?
            };
            let clearance =
                prover.clearance(&kernel_point, &constraints).min(core.size().max() / 2.0);
            Some(Piece { bounds, kernel_point, clearance, constraints })
        };
        let is_real = |constraints: &Vec<SignConstraint>| {
            constraints.is_empty()
                || prover.candidate(&bounds, constraints, Strictness::Exact).is_some()
        };
        let Some(found) = cells.filter(is_real).map(piece).collect::<Option<Vec<_>>>() else {
            return false;
        };
        found.into_iter().for_each(|piece| collector.keep(piece));
        true
    }
}

/// What logic says of the cover under the assumed signs.
#[derive(Clone, Copy)]
enum Coverage {
    Covered(bool),
    DependsOn(usize),
}

impl Coverage {
    fn of(assignment: &mut Assignment) -> Self {
        assignment.evaluate_beside();
        if assignment.any(Truth::Yes, &(0..u32::MAX)) {
            return Self::Covered(true);
        }
        // With the outer walls first, the interfaces between regions cancel out beneath them.
        assignment.open_slot(|_| true, true).map_or(Self::Covered(false), Self::DependsOn)
    }
}

impl Cover {
    /// `None` if the allowance runs out, and `Some(None)` if no point has the assumed signs.
    fn of(assignment: &mut Assignment, coverage: Coverage) -> Option<Option<Self>> {
        let slot = match coverage {
            Coverage::Covered(true) => return Some(Some(Self::Everything)),
            Coverage::Covered(false) => {
                return Some(assignment.is_possible().then_some(Self::Nothing));
            }
            Coverage::DependsOn(slot) => slot,
        };
        if !assignment.count_node() {
            return None;
        }
        let sides = [Sign::Below, Sign::Above];
        let coverages = sides.map(|side| assignment.assuming(slot, side, Coverage::of));
        if coverages.iter().all(|coverage| matches!(coverage, Coverage::DependsOn(_)))
            && !assignment.is_possible()
        {
            return Some(None);
        }
        let mut covers = [None, None];
        for k in 0..2 {
            covers[k] = assignment
                .assuming(slot, sides[k], |assignment| Self::of(assignment, coverages[k]))?;
        }
        // Logic may have called a side covered that has no points. That matters only now.
        if covers[0].is_some() && covers[1].is_some() && covers[0] != covers[1] {
            for (cover, side) in covers.iter_mut().zip(sides) {
                cover.take_if(|cover| {
                    *cover == Self::Everything
                        && !assignment.assuming(slot, side, Assignment::is_possible)
                });
            }
        }
        Some(match covers {
            [Some(below), Some(above)] if below != above => {
                Some(Self::Depends(assignment.atom(slot), Box::new([below, above])))
            }
            [below, above] => below.or(above),
        })
    }

    /// Sets of sides whose union is the cover, each with as few sides as will do.
    fn cells(&self) -> Vec<Vec<SignConstraint>> {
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

    fn paths(&self) -> Vec<Vec<SignConstraint>> {
        match self {
            Self::Nothing => Vec::new(),
            Self::Everything => vec![Vec::new()],
            Self::Depends(atom, sides) => {
                let sides = Signs::OFF.iter().zip(&**sides);
                sides
                    .flat_map(|(side, cover)| {
                        cover.paths().into_iter().map(move |path| {
                            [vec![SignConstraint::new(*atom, side)], path].concat()
                        })
                    })
                    .collect()
            }
        }
    }

    /// Whether everything with the given sides is covered.
    fn holds(&self, cell: &[SignConstraint]) -> bool {
        match self {
            Self::Depends(atom, sides) => Signs::OFF.iter().zip(&**sides).all(|(side, cover)| {
                cell.contains(&SignConstraint::new(*atom, -side)) || cover.holds(cell)
            }),
            _ => *self == Self::Everything,
        }
    }
}
