//! Checks one rule for the cells of one universe, within some of the sites that it lies in.

use std::collections::BTreeMap;

use regionc_csg::{Excerpt, Geometry, Hierarchy, Level, Zone};
use regionc_diagnostic::{Diagnostic, Rule, Severity, Sources};
use regionc_math::{Bounds, Point};
use regionc_model::{Kind, Site, SurfaceId, Universe, UniverseId};
use rustc_hash::FxHashMap;

use super::suspects::Suspect;
use crate::causes::plain_clusters;
use crate::context::Context;
use crate::fault::{Doubt, Fault, SearchResult, VoidFace};
use crate::prover::Prover;
use crate::report::Reporter;
use crate::rules::pairs::overlaps;
use crate::rules::void::voids_within;
use crate::rules::volume::volumes;
use crate::rulings::{MAX_SHOWN, Ruling};
use crate::{Answer, Roster};

/// The work of making an excerpt, for each of its surfaces.
const WORK_PER_SURFACE: u64 = 10;

/// The cells of a universe, cut by some sites and flattened into one geometry.
pub(super) struct Trial<'a> {
    whole: &'a Hierarchy,
    universe: &'a Universe,
    sites: &'a [Site<'a>],
    suspects: &'a [Suspect],
    excerpt: Geometry,
    /// The copy of each surface that the cells name.
    copies: FxHashMap<SurfaceId, SurfaceId>,
    /// The points that all the sites hold.
    within: Zone,
    /// All other points.
    beyond: Zone,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        whole: &'a Hierarchy,
        universe: UniverseId,
        sites: &'a [Site],
        suspects: &'a [Suspect],
        bounds: &Bounds,
    ) -> Self {
        let universe = &whole.universes()[universe.index()];
        let Excerpt { geometry: excerpt, within, beyond, surfaces: copies, .. } =
            whole.excerpt(sites, universe.cells(), bounds);
        Self { whole, universe, sites, suspects, excerpt, copies, within, beyond }
    }

    fn cells(&self) -> &[Zone] {
        self.excerpt.zones(Kind::Region)
    }

    fn is_dead(&self, zone: &Zone) -> bool {
        self.excerpt.model()[zone.id].is_dead
    }

    fn work(&self, prover: &Prover) -> u64 {
        prover.work_done() + WORK_PER_SURFACE * (1 + self.excerpt.model().surfaces().len() as u64)
    }

    fn uncovered(&self, prover: &Prover) -> SearchResult {
        volumes(prover, &[self.within], self.cells())
    }

    /// Returns whether the rule is proved within the sites, and the work done.
    pub(super) fn is_clear(&self, rule: Rule, budget: u64) -> (bool, u64) {
        let context = Context::new(&self.excerpt, []);
        let prover = Prover::new(&context, budget);
        let is_clear = match rule {
            _ if self.excerpt.distorted_surfaces().next().is_some() => false,
            Rule::Void => self.uncovered(&prover).is_clear(),
            Rule::Boundary => {
                self.suspects.iter().all(|suspect| self.faces_on(&prover, suspect).is_clear())
            }
            _ => overlaps(&prover, self.cells()).is_clear(),
        };
        (is_clear, self.work(&prover))
    }

    /// Finds where a cell ends at a suspect surface, within the sites.
    fn faces_on(&self, prover: &Prover, suspect: &Suspect) -> SearchResult {
        let atoms = self.excerpt.tape([self.excerpt.sides(self.copies[&suspect.surface]).le]);
        let mut faces = voids_within(prover, &[self.cells()[suspect.cell]], &[self.beyond], &[]);
        let is_on_suspect =
            |face: &VoidFace| face.sides.iter().all(|side| atoms.atoms().contains(&side.atom));
        faces.found.retain(|fault| fault.face.as_ref().is_some_and(is_on_suspect));
        faces
    }

    fn report_suspects(&self, prover: &Prover, reporter: Reporter) -> Vec<Ruling> {
        let report = |suspect: &Suspect| {
            let SearchResult { found, doubt } = self.faces_on(prover, suspect);
            match found.iter().find_map(|fault| fault.face.as_ref()) {
                Some(face) => Some(Ruling::new(
                    Rule::Boundary,
                    Answer::Violated,
                    self.with_path(suspect.finding(self.whole.model(), self.universe, &face.point)),
                )),
                None => Some(Ruling::undecided(
                    Rule::Boundary,
                    self.with_path(reporter.doubt(Rule::Boundary, &doubt?, None)),
                )),
            }
        };
        self.suspects.iter().filter_map(report).take(MAX_SHOWN).collect()
    }

    fn report_distortion(&self, rule: Rule) -> Option<Ruling> {
        let surface = &self.excerpt.model()[self.excerpt.distorted_surfaces().next()?];
        let message = format!(
            "`{}` is undecided: a rounded rotation stretches {} by more than the tolerance",
            rule.name(),
            surface.name
        );
        let finding = Diagnostic::finding(Rule::Undecided, message)
            .at(surface.span)
            .hint("give the rotation all its digits");
        Some(Ruling::undecided(rule, self.with_path(finding)))
    }

    /// Returns the rulings and the work done. The sites must reach the root.
    pub(super) fn report(
        &self,
        rule: Rule,
        hole: Bounds,
        sources: &Sources,
        budget: u64,
    ) -> (Vec<Ruling>, u64) {
        let context = Context::new(&self.excerpt, []).without(hole);
        let prover = Prover::new(&context, budget);
        let roster = Roster {
            members: self.cells().to_vec(),
            selections: vec![self.beyond],
            ..Roster::default()
        };
        let reporter = Reporter { context: &context, sources, roster: &roster };
        if let Some(ruling) = self.report_distortion(rule) {
            return (vec![ruling], self.work(&prover));
        }
        let SearchResult { found, doubt } = match rule {
            Rule::Boundary => {
                return (self.report_suspects(&prover, reporter), self.work(&prover));
            }
            Rule::Void => self.losses(&prover),
            _ => overlaps(&prover, self.cells()),
        };
        let (harmless, harmful): (Vec<_>, _) = found
            .into_iter()
            .map(|fault| (rule, fault))
            .partition(|(_, fault)| fault.zones.iter().all(|zone| self.is_dead(zone)));
        let mut rulings = Vec::new();
        for (faults, matters) in [(harmful, true), (harmless, false)] {
            for cluster in plain_clusters(&context, &roster, faults).iter().take(2 * MAX_SHOWN) {
                let mut ruling = reporter.cluster(cluster, None);
                if !matters {
                    ruling.answer = Answer::Proved;
                    ruling.finding.severity = Severity::Note;
                    ruling.finding = ruling
                        .finding
                        .note("this touches only cells of importance 0, so no particle meets it");
                }
                rulings.push(Ruling { finding: self.with_path(ruling.finding), ..ruling });
            }
        }
        let doubt = doubt.map(|doubt| {
            let mut finding = reporter.doubt(rule, &doubt, None);
            if doubt.atoms.is_empty() && !doubt.is_out_of_budget && rule == Rule::Void && !self.sites.is_empty() {
                finding.message = "`void` is undecided: a fill leaves a part of its cell bare, and a particle might enter that from outside the cell".into();
                finding.hint = Some("give the universe a cell that covers the rest".into());
            }
            Ruling::undecided(rule, self.with_path(finding))
        });
        rulings.extend(doubt);
        (rulings, self.work(&prover))
    }

    /// Adds the path from the root to the universe to a finding.
    fn with_path(&self, finding: Diagnostic) -> Diagnostic {
        if self.sites.is_empty() {
            return finding;
        }
        let model = self.whole.model();
        let mut path: Vec<_> = self.sites.iter().map(|&site| model.name_of(site)).collect();
        path.extend((!self.universe.cells().is_empty()).then(|| self.universe.name.clone()));
        let filled = self.sites.iter().rev().find_map(|site| match site {
            Site::Cell(cell) => Some(model[cell.region].span),
            Site::Tile(..) => None,
        });
        let finding =
            finding.or_at(self.universe.span).note(format!("it lies in {}", path.join(" > ")));
        filled.into_iter().fold(finding, |finding, span| finding.label(span, "within this cell"))
    }

    /// The voids in which a particle would be lost or, if there are none, those beside dead cells.
    fn losses(&self, prover: &Prover) -> SearchResult {
        let uncovered = self.uncovered(prover);
        if uncovered.is_clear() {
            return uncovered;
        }
        let (dead, live): (Vec<Zone>, Vec<_>) =
            self.cells().iter().partition(|zone| self.is_dead(zone));
        let mut losses = self.beside(prover, &live);
        if losses.is_clear() && !self.sites.is_empty() {
            // A particle may also come in from beyond the sites, unless what lies there is bare
            // too.
            let model = self.excerpt.model();
            let named = self.universe.cells().iter().map(|cell| cell.region);
            let has_walls = self
                .whole
                .model()
                .surfaces_under(named)
                .iter()
                .any(|&id| self.whole.model()[id].boundary.is_exterior());
            // Only a cell that is there can close a bare part off.
            if (!has_walls && dead.is_empty()) || volumes(prover, self.cells(), &[]).is_clear() {
                return uncovered;
            }
            let walls: Vec<_> = model
                .surfaces()
                .filter(|(_, surface)| surface.boundary.is_exterior())
                .map(|(id, _)| id)
                .collect();
            let SearchResult { found, doubt } =
                voids_within(prover, &[self.beyond], self.cells(), &walls);
            let entry = found.iter().find(|fault| {
                fault.face.as_ref().is_some_and(|face| self.is_entered_at(&face.point))
            });
            let unclear = |fault: &Fault| Doubt {
                near: fault.witness,
                atoms: Vec::new(),
                is_out_of_budget: false,
            };
            match entry {
                Some(entry) => losses.found.push(Fault {
                    zones: vec![self.within],
                    face: None,
                    ..entry.clone()
                }),
                None => losses.doubt = found.first().map(unclear).or(doubt),
            }
        }
        if losses.is_clear() {
            losses.found =
                self.beside(&Prover::new(prover.context, prover.work_left() / 16), &dead).found;
        }
        losses
    }

    /// Whether a live cell that has no boundary there lies beyond the sites, at a point of their
    /// surface.
    fn is_entered_at(&self, point: &Point) -> bool {
        let whole = self.whole;
        let model = whole.model();
        let beyond = self.excerpt.tape([self.beyond.formula]);
        whole.sidesteps().iter().any(|step| {
            let is_open = |level: &Level| match level.holders.first() {
                Some(Site::Cell(cell)) => {
                    let walls = model
                        .surfaces_under([cell.region])
                        .into_iter()
                        .filter(|&id| model[id].boundary.is_exterior());
                    let walls = whole.tape(walls.map(|id| whole.sides(id).le));
                    let is_far =
                        |&atom| whole[atom].distance(&level.point).abs() > 2.0 * step.norm();
                    !model[cell.region].is_dead && walls.atoms().iter().all(is_far)
                }
                tile => tile.is_some_and(|site| site.fill().is_some()),
            };
            !self.excerpt.holding(&beyond, &(point + step)).is_empty()
                && whole.levels(&(point + step)).iter().all(is_open)
        })
    }

    /// The voids that border on some of the cells. Those that may end at the same surfaces share a
    /// search.
    fn beside(&self, prover: &Prover, cells: &[Zone]) -> SearchResult {
        let mut groups = BTreeMap::<_, Vec<Zone>>::new();
        // In the outskirts, the tolerance makes twins of surfaces that are none.
        let heeds_twins = prover.context.hole.is_empty();
        cells.iter().for_each(|cell| {
            groups.entry(self.walls_of(cell, heeds_twins)).or_default().push(*cell)
        });
        let mut all = SearchResult::default();
        for (walls, members) in groups {
            let others = self
                .cells()
                .iter()
                .filter(|cell| members.binary_search_by_key(&cell.id, |zone| zone.id).is_err());
            let others: Vec<_> = others.copied().chain([self.beyond]).collect();
            let SearchResult { found, doubt } = voids_within(prover, &members, &others, &walls);
            all.found.extend(found);
            all.doubt = all.doubt.or(doubt);
        }
        all
    }

    /// The boundaries at which a cell may end. If it `heeds_twins`, this leaves out those that only
    /// coincide with a plain surface that the cell names, since a boundary that the cell does not
    /// name cannot hide a face of it.
    fn walls_of(&self, cell: &Zone, heeds_twins: bool) -> Vec<SurfaceId> {
        let geometry = &self.excerpt;
        let model = geometry.model();
        let is_wall = |id: &SurfaceId| model[*id].boundary.is_exterior();
        let atoms =
            |ids: Vec<SurfaceId>| geometry.tape(ids.into_iter().map(|id| geometry.sides(id).le));
        let (walls, others) = model.surfaces_under([cell.id]).into_iter().partition(is_wall);
        let walled = atoms(walls);
        let open = atoms(others);
        let is_shadowed = |id: &SurfaceId| {
            atoms(vec![*id])
                .atoms()
                .iter()
                .any(|atom| open.atoms().contains(atom) && !walled.atoms().contains(atom))
        };
        model
            .surfaces()
            .map(|(id, _)| id)
            .filter(|id| is_wall(id) && !(heeds_twins && is_shadowed(id)))
            .collect()
    }
}
