//! Cuts the covered space into pieces that are each proved to be connected.
//!
//! In each box, what is covered is written as a decision tree over the sides of atoms, and from
//! that as a union of conjunctions. A conjunction is a piece if the prover finds a kernel point for
//! it, or a detour round its curved atoms. If not, the box is split.

use regionc_csg::{Atom, AtomId, Tape, Truth, Valuation};
use regionc_math::{Bounds, Point, Sign, Signs};

use crate::fault::Doubt;
use crate::prover::{Prover, SignConstraint, Strictness};
use crate::search::{Assignment, BoxQuery, Collector, Exterior, MustSplit, REACH, search_within};

/// A sliver is at most this fraction as deep as the least radius of its atoms.
const SLIVER_PER_RADIUS: f64 = 1e-3;

/// The points of a box that have certain sides of some atoms. All are covered, and so is a path
/// from each to the kernel point, so the piece lies in one connected part.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub bounds: Bounds,
    /// Strict sides, in order of their atoms.
    pub constraints: Vec<SignConstraint>,
    pub kernel_point: Point,
    /// The distance from the kernel point to the nearest of those atoms, or less.
    pub clearance: f64,
}

/// A decision tree for what is covered in a box. Atoms that make no difference are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Cover {
    Nothing,
    Everything,
    /// An atom, and what is covered below and above it.
    Depends(AtomId, Box<[Cover; 2]>),
}

/// Like a [`Piece`], but too shallow to be worth a proof that it is connected, as in a cusp.
#[derive(Clone, Debug)]
pub(super) struct Sliver {
    /// The box of the search that it was found in.
    pub core: Bounds,
    pub bounds: Bounds,
    pub constraints: Vec<SignConstraint>,
    /// Whether it is too shallow to count at all.
    pub is_negligible: bool,
}

/// How shallow a [`Sliver`] must be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fineness {
    /// The greatest depth, unless an atom's radius asks for less.
    pub depth: f64,
    /// How often that is halved.
    pub halvings: i32,
}

/// Pieces and slivers whose union is a volume.
#[derive(Clone, Debug, Default)]
pub(super) struct Cut {
    pub pieces: Vec<Piece>,
    pub slivers: Vec<Sliver>,
}

/// Cuts up what any output of `tape` holds in `boxes`, or returns a doubt if the budget runs out.
/// Without a `fineness` there are no slivers.
pub(super) fn cut(
    prover: &Prover,
    tape: &Tape,
    boxes: &[Bounds],
    fineness: Option<Fineness>,
) -> Result<Cut, Doubt> {
    if let [bounds] = boxes
        && let Some(piece) = as_one_piece(prover, tape, bounds)
    {
        return Ok(Cut { pieces: vec![piece], slivers: Vec::new() });
    }
    let result = search_within(prover, tape, boxes, &Pieces { tape, fineness });
    // A box that was too small to split is within the tolerance of its atoms, and holds no volume.
    if let Some(doubt) = result.doubt.filter(|doubt| doubt.is_out_of_budget) {
        return Err(doubt);
    }
    let mut cut = Cut::default();
    for item in result.found {
        match item {
            Item::Piece(piece) => cut.pieces.push(piece),
            Item::Sliver(sliver) => cut.slivers.push(sliver),
        }
    }
    Ok(cut)
}

/// All that the tape holds in a box, if that is one conjunction which detours show to be connected. A
/// matrix round thousands of inclusions has far too many atoms for the search to try that.
fn as_one_piece(prover: &Prover, tape: &Tape, bounds: &Bounds) -> Option<Piece> {
    let tape = tape.prune(|atom| Pieces::sides(prover.signs_over(atom, bounds)));
    let key = tape
        .keys()
        .next()
        .filter(|_| tape.keys().count() == 1 && tape.atoms().len() > Pieces::FEW_ATOMS)?;
    let mut signs = vec![Signs::OFF; tape.atoms().len()];
    for (slot, required) in tape.requirements(key) {
        signs[slot] = signs[slot] & required;
    }
    let sides = tape
        .atoms()
        .iter()
        .zip(&signs)
        .map(|(&atom, signs)| Some(SignConstraint::new(atom, signs.single()?)));
    let constraints: Vec<_> = sides.collect::<Option<_>>()?;
    let mut valuation = Valuation::default();
    tape.evaluate(signs, &mut valuation);
    tape.results(&valuation).find(|&(_, truth)| truth == Truth::Yes)?;
    let (kernel_point, _) =
        prover.join_by_detours(bounds, &constraints).filter(|(_, needed)| bounds.holds(needed))?;
    let clearance = prover.clearance(&kernel_point, &constraints);
    Some(Piece { bounds: *bounds, constraints, kernel_point, clearance })
}

/// The query for the pieces of each box.
struct Pieces<'a> {
    /// The tape before any pruning.
    tape: &'a Tape,
    fineness: Option<Fineness>,
}

enum Item {
    Piece(Piece),
    Sliver(Sliver),
}

impl Pieces<'_> {
    /// The signs that volumes have. An atom that the whole box lies in keeps its own.
    fn sides(possible: Signs) -> Signs {
        if possible == Sign::On.into() { possible } else { possible & Signs::OFF }
    }

    /// A point to which all of `bounds` that meets the constraints is joined by way of detours.
    /// These may leave the `surroundings`, if the constraints still make a point covered there.
    fn by_detours(
        &self,
        prover: &Prover,
        [bounds, surroundings]: [&Bounds; 2],
        constraints: &[SignConstraint],
    ) -> Option<Point> {
        let (point, needed) = prover.join_by_detours(bounds, constraints)?;
        let signs = |atom| match constraints.iter().find(|constraint| constraint.atom == atom) {
            Some(constraint) => constraint.signs,
            None => Self::sides(prover.signs_over(atom, &needed)),
        };
        let is_covered = surroundings.holds(&needed) || {
            prover.spend(1 + self.tape.cost() / 16);
            let mut valuation = Valuation::default();
            self.tape.evaluate(self.tape.atoms().iter().copied().map(signs), &mut valuation);
            self.tape.results(&valuation).any(|(_, truth)| truth == Truth::Yes)
        };
        is_covered.then_some(point)
    }

    /// The sliver with these constraints, if it is proved to be as shallow as the fineness asks.
    fn sliver(
        &self,
        prover: &Prover,
        [core, bounds]: [Bounds; 2],
        constraints: Vec<SignConstraint>,
    ) -> Option<Sliver> {
        let Fineness { depth, halvings } = self.fineness?;
        let radii =
            constraints.iter().map(|constraint| match &prover.context.geometry[constraint.atom] {
                Atom::Sheet(_) => f64::INFINITY,
                atom => atom.least_radius(&core.centre()),
            });
        let depth = radii.map(|radius| SLIVER_PER_RADIUS * radius).fold(depth, f64::min);
        let doublings =
            libm::ilogb(depth / prover.context.tolerance).saturating_sub(halvings).clamp(1, 60);
        let is_shallow =
            prover.candidate(&bounds, &constraints, Strictness::Clear(doublings as u8)).is_none();
        is_shallow.then_some(Sliver { core, bounds, constraints, is_negligible: doublings == 1 })
    }
}

impl BoxQuery for Pieces<'_> {
    type Signature = ();
    type Item = Item;

    /// A kernel point may lie anywhere in the surroundings, so these are wide.
    const MARGIN: f64 = 1.0 / 16.0;
    const LEAST_SIDE: f64 = 0.5;

    fn signs(&self, possible: Signs) -> Signs {
        Self::sides(possible)
    }

    fn examine(
        &self,
        assignment: &mut Assignment,
        collector: &mut Collector<(), Item>,
    ) -> Result<(), MustSplit> {
        let Assignment { prover, bounds: core, surroundings: allowed, .. } = *assignment;
        // Pieces reach into their neighbours, but never beyond where the cover was worked out.
        let bounds = prover.context.around(&core, REACH);
        let mut assignment = assignment.widened();
        let coverage = Coverage::of(&mut assignment);
        let cover = Cover::of(&mut assignment, coverage)?;
        let cells = cover.map_or(Vec::new(), |cover| cover.cells()).into_iter();
        let piece = |constraints: Vec<SignConstraint>| {
            let constraints = without_distant(prover, allowed, constraints);
            let narrow = narrowed(prover, bounds, &constraints);
            debug_assert!(
                constraints.is_sorted_by(|a, b| a.atom < b.atom),
                "a piece has at most one constraint for each atom, in order"
            );
            let kernel_point = if constraints.is_empty() {
                Some(core.centre())
            } else {
                prover
                    .kernel_point(&bounds, &allowed, &constraints)
                    .or_else(|| self.by_detours(prover, [&narrow, &allowed], &constraints))
            };

            let Some(kernel_point) = kernel_point else {
                return self.sliver(prover, [core, narrow], constraints).map(Item::Sliver);
            };
            let clearance =
                prover.clearance(&kernel_point, &constraints).min(core.size().max() / 2.0);
            Some(Item::Piece(Piece { bounds: narrow, kernel_point, clearance, constraints }))
        };
        let may_have_points = |constraints: &Vec<SignConstraint>| {
            constraints.is_empty()
                || prover.candidate(&bounds, constraints, Strictness::Exact).is_some()
        };
        let pieces = cells
            .filter(may_have_points)
            .map(piece)
            .collect::<Option<Vec<_>>>()
            .ok_or(MustSplit)?;
        pieces.into_iter().for_each(|piece| collector.record_unique(piece));
        Ok(())
    }
}

/// Drops the constraints that, within `bounds`, hold throughout the quadrics which the others keep
/// inside. The decision tree leaves a shell outside each of its neighbours, which no detour can pass.
fn without_distant(
    prover: &Prover,
    bounds: Bounds,
    mut constraints: Vec<SignConstraint>,
) -> Vec<SignConstraint> {
    let narrow = narrowed(prover, bounds, &constraints);
    let narrows = |constraint: &SignConstraint| {
        constraint.signs.has(Sign::Below)
            && matches!(prover.context.geometry[constraint.atom], Atom::Quadric(_))
    };
    constraints.retain(|constraint| {
        narrow == bounds
            || narrows(constraint)
            || prover.signs_over(constraint.atom, &narrow) != constraint.signs
    });
    constraints
}

/// `bounds`, cut down to the ellipsoids and cylinders that the constraints keep within, so that it meets fewer
/// other pieces.
fn narrowed(prover: &Prover, bounds: Bounds, constraints: &[SignConstraint]) -> Bounds {
    let inside = constraints.iter().filter(|constraint| constraint.signs.has(Sign::Below));
    let extents = inside.filter_map(|constraint| match &prover.context.geometry[constraint.atom] {
        Atom::Quadric(quadric) => quadric.bounds_within(&bounds),
        _ => None,
    });
    let narrow =
        extents.fold(bounds, |all, extent| all.intersection(&extent.grown(extent.size() * REACH)));
    if narrow.is_empty() { bounds } else { narrow }
}

/// What logic alone says of whether the volumes with the assumed signs are covered.
#[derive(Clone, Copy)]
enum Coverage {
    Covered,
    Uncovered,
    /// It depends on the atom in this slot.
    DependsOn(usize),
}

impl Coverage {
    /// Evaluates the tape, and chooses an atom to branch on if that leaves the answer open.
    fn of(assignment: &mut Assignment) -> Self {
        assignment.evaluate_beside();
        if assignment.any(Truth::Yes, &(0..u32::MAX)) {
            return Self::Covered;
        }
        // With the outer walls first, the interfaces between regions cancel out beneath them.
        assignment.open_slot(|_| true, Exterior::First).map_or(Self::Uncovered, Self::DependsOn)
    }
}

impl Cover {
    /// Builds the tree for the assumed signs, whose `coverage` is given. Returns `None` if it is
    /// proved that no point has them.
    fn of(assignment: &mut Assignment, coverage: Coverage) -> Result<Option<Self>, MustSplit> {
        let slot = match coverage {
            Coverage::Covered => return Ok(Some(Self::Everything)),
            Coverage::Uncovered => return Ok(assignment.is_possible().then_some(Self::Nothing)),
            Coverage::DependsOn(slot) => slot,
        };
        assignment.count_node()?;
        let sides = [Sign::Below, Sign::Above];
        let coverages = sides.map(|side| assignment.assuming(slot, side, Coverage::of));
        if coverages.iter().all(|coverage| matches!(coverage, Coverage::DependsOn(_)))
            && !assignment.is_possible()
        {
            return Ok(None);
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
        Ok(match covers {
            [Some(below), Some(above)] if below != above => {
                Some(Self::Depends(assignment.atom(slot), Box::new([below, above])))
            }
            [below, above] => below.or(above),
        })
    }

    /// Conjunctions of sides whose union is the cover. No side can be dropped from any of them:
    /// they are prime implicants.
    fn cells(&self) -> Vec<Vec<SignConstraint>> {
        let mut cells = self.paths();
        for cell in &mut cells {
            for index in (0..cell.len()).rev() {
                let dropped = cell.remove(index);
                if !self.covers_all_of(cell) {
                    cell.insert(index, dropped);
                }
            }
            cell.sort_unstable();
        }
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    /// The sides along each path from the root to a covered leaf.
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

    /// Whether every point with the given sides is covered.
    fn covers_all_of(&self, cell: &[SignConstraint]) -> bool {
        match self {
            Self::Depends(atom, sides) => Signs::OFF.iter().zip(&**sides).all(|(side, cover)| {
                cell.contains(&SignConstraint::new(*atom, -side)) || cover.covers_all_of(cell)
            }),
            _ => *self == Self::Everything,
        }
    }
}
