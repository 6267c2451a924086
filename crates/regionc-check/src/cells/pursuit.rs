//! Follows a possible fault of one universe outward through the sites that hold it, until they cut
//! it off or it reaches the root. Only a fault that reaches the root is real.

use std::ops::ControlFlow;

use regionc_csg::Hierarchy;
use regionc_diagnostic::{Diagnostic, Rule, Sources};
use regionc_math::Bounds;
use regionc_model::{Lattice, Layout, Site, UniverseId};

use super::instances::{Container, Instances};
use super::suspects::{Suspect, suspects};
use super::trial::Trial;
use crate::Answer;
use crate::context::with_room;
use crate::rulings::Ruling;

/// A trial short of the root gets the remaining work divided by this, as a later one may do better.
const TRIAL_BUDGET_DIVISOR: u64 = 8;

/// The check of one rule for one universe, wherever that lies.
pub(super) struct Pursuit<'a> {
    hierarchy: &'a Hierarchy,
    sources: &'a Sources,
    instances: &'a Instances<'a>,
    universe: UniverseId,
    rule: Rule,
    /// For the rule `boundary`, the surfaces at which a cell must not end.
    suspects: &'a [Suspect],
    work_left: u64,
    /// The sites that the universe lies in, from the outermost so far.
    sites: Vec<Site<'a>>,
    rulings: Vec<Ruling>,
}

impl<'a> Pursuit<'a> {
    /// Returns the rulings for the first instance in which the universe is at fault, and the work
    /// done.
    pub(super) fn run(
        sources: &'a Sources,
        instances: &'a Instances,
        universe: UniverseId,
        rule: Rule,
        budget: u64,
    ) -> (Vec<Ruling>, u64) {
        let hierarchy = instances.hierarchy;
        let suspects = if rule == Rule::Boundary {
            suspects(hierarchy, universe, instances.hole.is_empty())
        } else {
            Vec::new()
        };
        let mut pursuit = Pursuit {
            suspects: &suspects,
            hierarchy,
            sources,
            instances,
            universe,
            rule,
            work_left: budget,
            sites: Vec::new(),
            rulings: Vec::new(),
        };
        let visible = instances.boxes[universe.index()];
        let whole = &hierarchy.universes()[universe.index()];
        let flow = match &whole.layout {
            Layout::Cells(cells)
                if rule == Rule::Void
                    || (rule == Rule::Overlap && cells.len() > 1)
                    || !suspects.is_empty() =>
            {
                pursuit.try_in(universe, &visible)
            }
            Layout::Lattice(lattice)
                if rule == Rule::Void && lattice.outer.is_none() && !visible.is_empty() =>
            {
                pursuit.through_tiles(
                    universe,
                    lattice,
                    None,
                    &lattice.tiling.around([0; 3], &visible),
                )
            }
            _ => ControlFlow::Continue(()),
        };
        if flow.is_break() && pursuit.rulings.iter().all(|ruling| ruling.answer == Answer::Proved) {
            let message = format!(
                "`{}` is undecided for {}: the budget of work ran out",
                rule.name(),
                whole.name
            );
            let finding = Diagnostic::finding(Rule::Undecided, message)
                .at(whole.span)
                .note("it is not sound by itself, and each place that it fills must be tried")
                .hint("raise it with `--budget`");
            pursuit.rulings.push(Ruling::undecided(rule, finding));
        }
        (pursuit.rulings, budget - pursuit.work_left)
    }

    /// Counts work, and breaks if none is left.
    fn spend(&mut self, work: u64) -> ControlFlow<()> {
        self.work_left = self.work_left.saturating_sub(work);
        if self.work_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn trial(&self, bounds: &Bounds) -> Trial<'_> {
        Trial::new(self.hierarchy, self.universe, &self.sites, self.suspects, bounds)
    }

    /// Whether the rule is proved within the sites so far, and within a box of the outermost's
    /// frame.
    fn holds(&mut self, bounds: &Bounds) -> ControlFlow<(), bool> {
        let (is_clear, work) =
            self.trial(bounds).is_clear(self.rule, self.work_left / TRIAL_BUDGET_DIVISOR);
        self.spend(work)?;
        ControlFlow::Continue(is_clear)
    }

    /// Tries the rule within the sites so far, the outermost of which is a part of the universe
    /// `top`, and goes outward if it is not proved there. Breaks at a finding, or when no work is
    /// left.
    fn try_in(&mut self, top: UniverseId, bounds: &Bounds) -> ControlFlow<()> {
        if bounds.is_empty() || (top != UniverseId::ROOT && self.holds(bounds)?) {
            return ControlFlow::Continue(());
        }
        self.leave(top, bounds)
    }

    /// Goes outward from the universe `top` through each of its instances, after a trial has failed
    /// there. At the root, reports what is found. Breaks at a finding, or when no work is left.
    fn leave(&mut self, top: UniverseId, bounds: &Bounds) -> ControlFlow<()> {
        if top == UniverseId::ROOT {
            // A face in a wall of the box could not be seen.
            let room = with_room(bounds, self.hierarchy.tolerance())
                .intersection(&self.instances.boxes[top.index()]);
            let (rulings, work) = self.trial(&room).report(
                self.rule,
                self.instances.hole,
                self.sources,
                self.work_left,
            );
            self.rulings = rulings;
            let flow = self.spend(work);
            return if self.rulings.iter().any(|ruling| ruling.answer != Answer::Proved) {
                ControlFlow::Break(())
            } else if self.sites.is_empty() {
                ControlFlow::Continue(())
            } else {
                flow
            };
        }
        self.instances.by_universe[top.index()].iter().try_for_each(|instance| {
            let bounds = instance.fill.placement.box_outward(bounds).intersection(&instance.bounds);
            match instance.container {
                _ if bounds.is_empty() => self.spend(1),
                Container::Tiles(lattice, fill) => {
                    self.through_tiles(instance.outer, lattice, fill, &bounds)
                }
                Container::Cell(cell) => {
                    let tape = self.hierarchy.tape([self.hierarchy.formula(cell.region)]);
                    self.spend(2 + tape.cost() as u64 / 4)?;
                    match self.hierarchy.prune(&tape, &bounds).keys().next() {
                        Some(_) => self.within(Site::Cell(cell), |pursuit| {
                            pursuit.try_in(instance.outer, &bounds)
                        }),
                        None => ControlFlow::Continue(()),
                    }
                }
            }
        })
    }

    /// Runs `step` with `site` as the outermost site.
    fn within<T>(&mut self, site: Site<'a>, step: impl FnOnce(&mut Self) -> T) -> T {
        self.sites.insert(0, site);
        let result = step(self);
        self.sites.remove(0);
        result
    }

    /// Goes outward through the tiles of a lattice that have the given fill. They are copies of
    /// each other, so one trial that succeeds clears them all. `bounds` is for the tile whose index
    /// is all 0.
    fn through_tiles(
        &mut self,
        id: UniverseId,
        lattice: &'a Lattice,
        fill: Option<u32>,
        bounds: &Bounds,
    ) -> ControlFlow<()> {
        let universe = &self.hierarchy.universes()[id.index()];
        let visible = self.instances.boxes[id.index()];
        let mut is_tried = fill.is_none();
        for tile in lattice.tiling.near(&self.hierarchy.inset(&visible)) {
            self.spend(1)?;
            if lattice.place_of_fill(tile) != fill {
                continue;
            }
            let site = Site::Tile(universe, lattice, tile);
            let shift = lattice.tiling.shift(tile);
            let in_tile = Bounds { min: bounds.min + shift, max: bounds.max + shift };
            if !std::mem::replace(&mut is_tried, true)
                && self.within(site, |pursuit| pursuit.holds(&in_tile))?
            {
                break;
            }
            if in_tile.meets(&visible) {
                self.within(site, |pursuit| pursuit.leave(id, &in_tile.intersection(&visible)))?;
            }
        }
        ControlFlow::Continue(())
    }
}
