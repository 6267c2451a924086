//! Whether the cells that are promised to be whole are so. MCNP does not look for the surfaces of the
//! levels above such a cell, so a particle passes through one that cuts it.
//!
//! Each copy is followed out to the root. Boxes settle most levels, and the prover the others.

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
use crate::report::witnessed;
use crate::rules::volume::volumes;
use crate::rulings::Ruling;

/// The work of making an excerpt.
const WORK_PER_EXCERPT: u64 = 200;

/// One finding for each such cell that is not proved to be whole.
pub(super) fn cuts(instances: &Instances, budget: u64) -> Vec<Ruling> {
    let hierarchy = instances.hierarchy;
    let model = hierarchy.model();
    let mut told = Vec::new();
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
            told.extend(ascent.leave(id, &bounds, None).break_value().map(|cut| ascent.told(cut)));
        }
    }
    told
}

struct Ascent<'a> {
    instances: &'a Instances<'a>,
    cell: &'a Cell,
    /// What the cell lies in, from the outermost so far.
    sites: Vec<Site<'a>>,
    work_left: u64,
}

/// A point of the cell beyond a site, and that site. `None` where the search is unsure.
type Cut<'a> = Option<(Point, Site<'a>)>;

impl<'a> Ascent<'a> {
    /// `bounds` hold the cell in the frame of `top`, and so does any `cut` that has been found.
    fn leave(&mut self, top: UniverseId, bounds: &Bounds, cut: Cut<'a>) -> ControlFlow<Cut<'a>> {
        if top == UniverseId::ROOT {
            // A copy that is wholly hidden does no harm.
            let is_seen = cut.is_some()
                && self.find(bounds, |excerpt| [excerpt.uncut[0], excerpt.beyond])?.is_some();
            return if is_seen { ControlFlow::Break(cut) } else { ControlFlow::Continue(()) };
        }
        let hierarchy = self.instances.hierarchy;
        for instance in &self.instances.by_universe[top.index()] {
            let outer = &hierarchy.universes()[instance.outer.index()];
            let bounds = instance.fill.placement.box_outward(bounds);
            let cut = cut.map(|(point, site)| (instance.fill.placement.outward(&point), site));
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
                    // The tiles are copies of each other, so the first shows whether they all hold the cell.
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
                            let cut = cut.map(|(point, site)| (point + shift, site));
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

    /// Goes on from a site of the universe `outer`. Gives whether the sites hold all of the cell.
    fn enter(
        &mut self,
        site: Site<'a>,
        outer: UniverseId,
        bounds: &Bounds,
        mut cut: Cut<'a>,
        is_held: bool,
    ) -> ControlFlow<Cut<'a>, bool> {
        self.sites.insert(0, site);
        if cut.is_none() && !is_held {
            cut = self
                .find(bounds, |excerpt| [excerpt.uncut[0], excerpt.within])?
                .map(|point| (point, site));
        }
        self.leave(outer, bounds, cut)?;
        self.sites.remove(0);
        ControlFlow::Continue(cut.is_none())
    }

    /// A point in the first of two zones of the excerpt, and not in the second.
    fn find(
        &mut self,
        bounds: &Bounds,
        zones: impl Fn(&Excerpt) -> [Zone; 2],
    ) -> ControlFlow<Cut<'a>, Option<Point>> {
        let excerpt = self.instances.hierarchy.excerpt(&self.sites, &[*self.cell], bounds);
        let context = Context::new(&excerpt.geometry, []);
        let prover = Prover::new(&context, self.work_left);
        let [inside, outside] = zones(&excerpt);
        let SearchResult { found, doubt } = volumes(&prover, &[inside], &[outside]);
        self.spend(WORK_PER_EXCERPT + prover.work_done())?;
        match (found.first(), doubt) {
            (None, Some(_)) => ControlFlow::Break(None),
            (fault, _) => ControlFlow::Continue(fault.map(|fault| fault.witness)),
        }
    }

    fn spend(&mut self, work: u64) -> ControlFlow<Cut<'a>> {
        self.work_left = self.work_left.saturating_sub(work);
        if self.work_left == 0 { ControlFlow::Break(None) } else { ControlFlow::Continue(()) }
    }

    fn told(&self, cut: Cut) -> Ruling {
        let model = self.instances.hierarchy.model();
        let cell = &model[self.cell.region];
        let hint = "take the minus off its universe";
        let Some((point, site)) = cut else {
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
        Ruling::new(Rule::Boundary, Answer::Violated, witnessed(finding, &point))
    }
}
