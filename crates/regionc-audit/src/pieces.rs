//! Matches the pieces of the mesh with the parts of the geometry.
//!
//! Each border gives a *probe*: a point of the geometry's zone that the piece stands for. The
//! pieces match if those of each lie in one part, and each part has those of one piece.

use std::collections::BTreeMap;

use regionc_check::Topology;
use regionc_diagnostic::{Diagnostic, Rounded, counted};
use regionc_math::{Bounds, BoxTree, Point};

use crate::borders::{Bank, Outline, ZoneIndex};
use crate::findings::doubt;
use crate::scene::Scene;
use crate::{Fault, Findings};

/// At first, about so many borders of each piece are probed.
const FIRST_PROBES: usize = 16;

/// The cell that stands for a piece of the mesh.
type PieceId = usize;

/// A point of a zone, beside a border of one of its pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    point: Point,
    /// The border's longest edge.
    size: f64,
}

/// A piece of the mesh.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// The indices of its borders.
    borders: Vec<usize>,
    probes: Vec<Probe>,
}

/// The pieces of each zone.
pub(crate) type Pieces = Vec<BTreeMap<PieceId, Piece>>;

/// The pieces, each with a few probes unless none of its borders gives one.
pub(crate) fn first_probes(scene: &Scene) -> Pieces {
    let mut pieces: Pieces = vec![BTreeMap::new(); scene.zones.len()];
    for (index, border) in scene.borders.list.iter().enumerate() {
        for (Bank { cell, zone }, _) in border.banks() {
            pieces[zone].entry(scene.borders.pieces.root(cell)).or_default().borders.push(index);
        }
    }
    probe(scene, &mut pieces, &|_, piece| Some(piece.borders.len().div_ceil(FIRST_PROBES)));
    probe(scene, &mut pieces, &|_, piece| piece.probes.is_empty().then_some(1));
    // A mesh whose nodes are off the surfaces still has cells within its zones.
    for (zone, pieces) in pieces.iter_mut().enumerate() {
        for piece in pieces.values_mut().filter(|piece| piece.probes.is_empty()) {
            let borders = piece.borders.iter().step_by(piece.borders.len().div_ceil(FIRST_PROBES));
            for border in borders.map(|&index| &scene.borders.list[index]) {
                let centres = border
                    .banks()
                    .filter(|(bank, _)| bank.zone == zone)
                    .map(|(bank, _)| scene.borders.mesh.centroid(bank.cell));
                let size = scene.borders.polygon(border).longest_edge();
                let within =
                    centres.filter(|centre| scene.zone_at(&scene.tape, centre) == Some(zone));
                piece.probes.extend(within.map(|point| Probe { point, size }));
            }
        }
    }
    pieces
}

pub(crate) fn points_by_zone(scene: &Scene, pieces: &Pieces) -> Vec<Vec<Point>> {
    debug_assert_eq!(pieces.len(), scene.zones.len());
    let points = |piece: &Piece| {
        Vec::from_iter(piece.probes.iter().take(FIRST_PROBES).map(|probe| probe.point))
    };
    pieces.iter().map(|zone| zone.values().flat_map(points).collect()).collect()
}

/// Adds probes to the pieces for which `stride` says how far apart the probed borders are to be.
fn probe(scene: &Scene, pieces: &mut Pieces, stride: &dyn Fn(ZoneIndex, &Piece) -> Option<usize>) {
    let mut indices = Vec::new();
    for (zone, pieces) in pieces.iter().enumerate() {
        for piece in pieces.values() {
            indices.extend(
                stride(zone, piece)
                    .into_iter()
                    .flat_map(|stride| piece.borders.iter().step_by(stride)),
            );
        }
    }
    indices.sort_unstable();
    indices.dedup();
    let found = scene.for_borders(&indices, |index, polygon, tape| {
        let border = &scene.borders.list[index];
        let of_bank = |(bank, side): (Bank, f64)| {
            // The faces of polyhedra only come near the surfaces, but their centres are placed with care.
            let centre = matches!(border.outline, Outline::Face(..))
                .then(|| scene.borders.mesh.centroid(bank.cell));
            let mut points =
                centre.into_iter().chain(scene.probes(tape, polygon).map(|probe| probe(side)));
            let point = points.find(|point| scene.zone_at(tape, point) == Some(bank.zone))?;
            Some((bank, Probe { point, size: polygon.longest_edge() }))
        };
        let mut banks = border.banks().map(of_bank);
        [banks.next().flatten(), banks.next().flatten()]
    });
    for (Bank { cell, zone }, probe) in found.into_iter().flatten().flatten() {
        pieces[zone].entry(scene.borders.pieces.root(cell)).or_default().probes.push(probe);
    }
}

pub(crate) fn judge(scene: &Scene, topology: &Topology, mut pieces: Pieces) -> Findings {
    // With one piece and one part, any probe shows that they match. Otherwise every border has a say.
    let has_several = |zone: usize| {
        topology.parts(zone).is_ok_and(|parts| parts.len() > 1 || pieces[zone].len() > 1)
    };
    let needs_all: Vec<_> = (0..pieces.len()).map(has_several).collect();
    probe(scene, &mut pieces, &|zone, _| needs_all[zone].then_some(1));
    let mut findings = Findings::default();
    for (zone, pieces) in pieces.iter().enumerate() {
        match topology.parts(zone) {
            Ok(_) => findings.append(Matching::new(scene, topology, zone, pieces).findings()),
            Err(near) => {
                let doubt = doubt(&format!("the pieces of {}", scene.title(zone)));
                findings.doubts.push(doubt.witness(near).hint("raise `--budget`"));
            }
        }
    }
    findings
}

/// Which pieces of one zone lie in which of its parts.
struct Matching<'a> {
    scene: &'a Scene<'a>,
    topology: &'a Topology<'a>,
    zone: ZoneIndex,
    pieces: &'a BTreeMap<PieceId, Piece>,
    /// The probes of each piece in each part that has any.
    shared: BTreeMap<(PieceId, usize), Vec<Probe>>,
}

impl<'a> Matching<'a> {
    fn new(
        scene: &'a Scene,
        topology: &'a Topology,
        zone: ZoneIndex,
        pieces: &'a BTreeMap<PieceId, Piece>,
    ) -> Self {
        let mut shared = BTreeMap::<_, Vec<_>>::new();
        for (&id, piece) in pieces {
            let points: Vec<_> = piece.probes.iter().map(|probe| probe.point).collect();
            for (probe, part) in piece.probes.iter().zip(topology.locate(zone, &points)) {
                if let Some(part) = part {
                    shared.entry((id, part)).or_default().push(*probe);
                }
            }
        }
        Self { scene, topology, zone, pieces, shared }
    }

    fn findings(&self) -> Findings {
        let parts = self.topology.parts(self.zone).unwrap_or_default();
        let mut by_part = vec![Vec::new(); parts.len()];
        let mut by_piece: BTreeMap<_, _> = self.pieces.keys().map(|&id| (id, Vec::new())).collect();
        for (&(id, part), probes) in &self.shared {
            by_part[part].push(&probes[..]);
            by_piece.entry(id).or_default().push(&probes[..]);
        }
        let title = self.scene.title(self.zone);
        let mut findings = Findings::default();
        let (mut lost, mut broken, mut leaks, mut islands) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, (part, sets)) in parts.iter().zip(by_part).enumerate() {
            if sets.is_empty() {
                let finding = self.finding(format!("a part of {title} has no cells"));
                lost.push(Fault::topological(finding, part.point, part.clearance));
            }
            broken.extend(gaps(sets).into_iter().map(|gap| self.sealed(index, gap)));
        }
        for (id, sets) in by_piece {
            match (&sets[..], self.pieces[&id].probes.first()) {
                ([], Some(probe)) => {
                    let doubt =
                        doubt(&format!("a piece of {title} that is as thin as its resolution"));
                    findings.doubts.push(doubt.witness(probe.point));
                }
                ([], None) => islands.push(self.island(id)),
                _ => leaks.extend(gaps(sets).into_iter().map(|Gap { middle, size, .. }| {
                    let finding = self.finding(format!(
                        "the mesh joins parts of {title} that are separate in the model"
                    ));
                    Fault::topological(finding, middle, size / 4.0)
                })),
            }
        }
        let counts = (self.pieces.len() != parts.len()).then(|| {
            format!(
                "it has {} in the mesh, and {} in the model",
                counted(self.pieces.len(), "piece"),
                parts.len()
            )
        });
        findings.faults.extend(
            [lost, broken, leaks, islands]
                .into_iter()
                .filter_map(|same| merged(same, counts.as_deref())),
        );
        findings
    }

    fn finding(&self, message: String) -> Diagnostic {
        self.scene.finding(message, [self.zone])
    }

    /// The fault of two pieces that lie in one part, and come nearest to each other at `gap`.
    fn sealed(&self, part: usize, Gap { middle, width, size }: Gap) -> Fault {
        let finding = self.finding(format!(
            "the mesh cuts {} apart where the model is open",
            self.scene.title(self.zone)
        ));
        match self.topology.throat(self.zone, part, &middle, width + 2.0 * size) {
            Some(throat) => {
                let finding =
                    finding.note(format!("the opening is about {} wide", Rounded(throat.width, 2)));
                Fault::topological(finding, throat.point, (throat.width / 3.0).min(size / 2.0))
            }
            None => Fault::topological(finding, middle, size / 4.0),
        }
    }

    /// The fault of a piece that has no point in its zone.
    fn island(&self, id: PieceId) -> Fault {
        let Scene { borders, tape, .. } = self.scene;
        let centre = borders.mesh.centroid(id);
        let there = self.scene.zone_at(tape, &centre).filter(|&other| other != self.zone);
        let message = format!(
            "{} has a piece of {} where the model has {}",
            self.scene.title(self.zone),
            counted(borders.pieces.size(id), "cell"),
            there.map_or("none of it".into(), |other| self.scene.title(other))
        );
        let size = borders.polygon(&borders.list[self.pieces[&id].borders[0]]).longest_edge();
        Fault::topological(self.finding(message), centre, size / 3.0)
    }
}

/// One fault that stands for all of a kind.
fn merged(same: Vec<Fault>, note: Option<&str>) -> Option<Fault> {
    let all = same.into_iter().reduce(|mut all, mut more| {
        all.count += more.count;
        all.refinements.append(&mut more.refinements);
        all.finding.witnesses.append(&mut more.finding.witnesses);
        all
    })?;
    let finding = if all.count > 1 {
        all.finding.note(format!("this is so at {} places", all.count))
    } else {
        all.finding
    };
    Some(Fault { finding: note.into_iter().fold(finding, Diagnostic::note), ..all })
}

/// Where two sets of probes come nearest to each other.
#[derive(Clone, Copy)]
struct Gap {
    middle: Point,
    width: f64,
    /// The length of edges there.
    size: f64,
}

/// For each set of probes but the largest, its gap to the nearest of the larger ones.
fn gaps(mut sets: Vec<&[Probe]>) -> Vec<Gap> {
    if sets.len() < 2 {
        return Vec::new();
    }
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let all = sets.concat();
    let tree = BoxTree::new(all.iter().map(|probe| Bounds::at(probe.point)));
    let mut larger = sets[0].len();
    let gap = |set: &&[Probe]| {
        let mut best: Option<Gap> = None;
        for probe in *set {
            let squared = |other: usize| {
                if other < larger {
                    (all[other].point - probe.point).norm_squared()
                } else {
                    f64::INFINITY
                }
            };
            let limit = best.map_or(f64::MAX.sqrt(), |gap| gap.width);
            if let Some((other, width)) = tree.nearest(&probe.point, limit, squared) {
                let other = all[other];
                best = Some(Gap {
                    middle: probe.point.lerp(&other.point, 0.5),
                    width,
                    size: probe.size.max(other.size),
                });
            }
        }
        larger += set.len();
        best
    };
    sets[1..].iter().filter_map(gap).collect()
}
