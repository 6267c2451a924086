//! Checks that the cells which are promised to be whole are so. MCNP does not look for the surfaces
//! of the levels above such a cell, so a particle passes through one that cuts it.
//!
//! Each copy of the cell is followed out to the root. Boxes settle most levels, and the prover the
//! others.

use std::ops::ControlFlow;

use regionc_csg::{Excerpt, Zone};
use regionc_diagnostic::{Diagnostic, Rule};
use regionc_math::{Bounds, Point};
use regionc_model::{Cell, Site, UniverseId};

use super::instances::{Container, Instances};
use crate::Answer;
use crate::context::{Context, with_room};
use crate::fault::SearchResult;
use crate::prover::Prover;
use crate::rules::volume::volumes;
use crate::rulings::Ruling;

/// The work of making an excerpt.
const WORK_PER_EXCERPT: u64 = 200;

/// Returns one ruling for each cell that is promised to be whole, and is not proved to be.
pub(super) fn cuts(instances: &Instances, budget: u64) -> Vec<Ruling> {
    let hierarchy = instances.hierarchy;
    let model = hierarchy.model();
    let mut rulings = Vec::new();
    for (id, universe) in (0..).map(UniverseId).zip(&model.universes) {
        let visible = instances.boxes[id.index()];
        let promised =
            universe.cells().iter().filter(|cell| model.promises.uncut.contains(&cell.region));
        for cell in promised.filter(|_| !visible.is_empty()) {
            let bounds =
                hierarchy.enclose_within(cell.region, &with_room(&visible, hierarchy.tolerance()));
            if bounds.is_empty() {
                continue;
            }
            let mut ascent = Ascent { instances, cell, sites: Vec::new(), work_left: budget };
            rulings.extend(
                ascent.leave(id, &bounds, None).break_value().map(|failure| ascent.ruling(failure)),
            );
        }
    }
    rulings
}

/// The walk from one cell out to the root, through every instance of its universe.
struct Ascent<'a> {
    instances: &'a Instances<'a>,
    cell: &'a Cell,
    /// The sites that the cell lies in, from the outermost so far.
    sites: Vec<Site<'a>>,
    work_left: u64,
}

/// A point of the cell that lies beyond a site, and that site.
#[derive(Clone, Copy)]
struct Cut<'a> {
    point: Point,
    site: Site<'a>,
}

/// Why a cell is not proved to be whole.
enum Failure<'a> {
    Cut(Cut<'a>),
    /// A search left a doubt, or the work ran out.
    Undecided,
}

impl<'a> Ascent<'a> {
    /// Goes outward from the universe `top` through each of its instances. `bounds` holds the cell,
    /// and `cut` is any that has been found so far. Both are in the frame of `top`.
    fn leave(
        &mut self,
        top: UniverseId,
        bounds: &Bounds,
        cut: Option<Cut<'a>>,
    ) -> ControlFlow<Failure<'a>> {
        if top == UniverseId::ROOT {
            // A copy that is wholly hidden does no harm.
            if let Some(cut) = cut
                && self.find(bounds, |excerpt| [excerpt.uncut[0], excerpt.beyond])?.is_some()
            {
                return ControlFlow::Break(Failure::Cut(cut));
            }
            return ControlFlow::Continue(());
        }
        let hierarchy = self.instances.hierarchy;
        for instance in &self.instances.by_universe[top.index()] {
            let outer = &hierarchy.universes()[instance.outer.index()];
            let bounds = instance.fill.placement.box_outward(bounds);
            let cut =
                cut.map(|cut| Cut { point: instance.fill.placement.outward(&cut.point), ..cut });
            match instance.container {
                _ if !bounds.meets(&instance.bounds) => {}
                Container::Cell(cell) => {
                    let left =
                        hierarchy.prune(&hierarchy.tape([hierarchy.formula(cell.region)]), &bounds);
                    if left.keys().next().is_some() {
                        self.enter(
                            Site::Cell(cell),
                            instance.outer,
                            &bounds,
                            cut,
                            left.atoms().is_empty(),
                        )?;
                    }
                }
                Container::Tiles(lattice, fill) => {
                    // The tiles are copies of each other, so the first shows whether they all hold
                    // the cell.
                    let mut is_held = false;
                    for tile in lattice
                        .tiling
                        .near(&hierarchy.inset(&self.instances.boxes[instance.outer.index()]))
                    {
                        self.spend(1)?;
                        if lattice.place_of_fill(tile) == fill {
                            let shift = lattice.tiling.shift(tile);
                            let bounds =
                                Bounds { min: bounds.min + shift, max: bounds.max + shift };
                            let cut = cut.map(|cut| Cut { point: cut.point + shift, ..cut });
                            is_held = self.enter(
                                Site::Tile(outer, lattice, tile),
                                instance.outer,
                                &bounds,
                                cut,
                                is_held,
                            )?;
                        }
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Adds a site of the universe `outer`, looks for a cut unless the cell `is_held` by it for
    /// certain, and goes outward. Continues with whether the sites hold all of the cell.
    fn enter(
        &mut self,
        site: Site<'a>,
        outer: UniverseId,
        bounds: &Bounds,
        mut cut: Option<Cut<'a>>,
        is_held: bool,
    ) -> ControlFlow<Failure<'a>, bool> {
        self.sites.insert(0, site);
        if cut.is_none() && !is_held {
            cut = self
                .find(bounds, |excerpt| [excerpt.uncut[0], excerpt.within])?
                .map(|point| Cut { point, site });
        }
        self.leave(outer, bounds, cut)?;
        self.sites.remove(0);
        ControlFlow::Continue(cut.is_none())
    }

    /// Looks for a point that is in the first of two zones of the excerpt, and not in the second.
    fn find(
        &mut self,
        bounds: &Bounds,
        zones: impl Fn(&Excerpt) -> [Zone; 2],
    ) -> ControlFlow<Failure<'a>, Option<Point>> {
        let excerpt = self.instances.hierarchy.excerpt(&self.sites, &[*self.cell], bounds);
        let context = Context::new(&excerpt.geometry, []);
        let prover = Prover::new(&context, self.work_left);
        let [inside, outside] = zones(&excerpt);
        let SearchResult { found, doubt } = volumes(&prover, &[inside], &[outside]);
        self.spend(WORK_PER_EXCERPT + prover.work_done())?;
        match (found.first(), doubt) {
            (None, Some(_)) => ControlFlow::Break(Failure::Undecided),
            (fault, _) => ControlFlow::Continue(fault.map(|fault| fault.witness)),
        }
    }

    fn spend(&mut self, work: u64) -> ControlFlow<Failure<'a>> {
        self.work_left = self.work_left.saturating_sub(work);
        if self.work_left == 0 {
            ControlFlow::Break(Failure::Undecided)
        } else {
            ControlFlow::Continue(())
        }
    }

    fn ruling(&self, failure: Failure) -> Ruling {
        let model = self.instances.hierarchy.model();
        let cell = &model[self.cell.region];
        let hint = "take the minus off its universe";
        let Failure::Cut(Cut { point, site }) = failure else {
            let message = format!(
                "`boundary` is undecided: {} is not shown to be whole wherever it lies",
                cell.as_cell()
            );
            return Ruling::undecided(
                Rule::Boundary,
                Diagnostic::finding(Rule::Undecided, message).at(cell.span).hint(hint),
            );
        };
        let message = format!(
            "{} cuts {}, whose negative universe promises that nothing does",
            model.name_of(site),
            cell.as_cell()
        );
        let mut finding = Diagnostic::finding(Rule::Boundary, message)
            .label(cell.span, "a particle in it would pass that surface unseen")
            .hint(hint);
        finding.regions.push(cell.name.clone());
        Ruling::new(Rule::Boundary, Answer::Violated, finding.witness(point))
    }
}
