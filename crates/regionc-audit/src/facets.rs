//! Compares the facets with the surfaces: nodes on them, no deep dent, and no crack or cavity.

use std::collections::BTreeMap;

use regionc_csg::{AtomId, Tape, Valuation};
use regionc_diagnostic::{Rounded, counted};
use regionc_math::Point;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::borders::{Border, Outline, Polygon, ZoneIndex};
use crate::scene::{Scene, Slack, Vicinity};
use crate::{Fault, Refinement};

/// Of the facets with one flaw, so many are measured to find a bad one.
const MEASURED: usize = 32;
/// A distance is measured by so many bisections of its logarithm.
const BISECTIONS: usize = 12;

/// The result of comparing the facets.
pub(crate) struct Surfaces {
    pub faults: Vec<Fault>,
    /// Each zone, with each atom that one of its facets lies near.
    pub meshed: FxHashSet<(ZoneIndex, AtomId)>,
}

/// What is wrong with a facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Flaw {
    /// It has a cell on one side only, where the model goes on.
    Crack,
    /// A point of it is too far from where its two zones meet.
    Dent,
    /// It is near enough, but a node lies on no surface.
    StrayNode,
}

/// A facet with a flaw.
struct Sighting {
    border: usize,
    flaw: Flaw,
    witness: Point,
}

pub(crate) fn judge(scene: &Scene) -> Surfaces {
    let borders = &scene.borders.list;
    let fresh = fresh_corners(scene);
    let inspect = |index: usize, polygon: &Polygon, tape: &Tape| {
        let (atoms, flaw) = inspect(scene, &borders[index], polygon, tape, fresh[index]);
        (atoms, flaw.map(|(flaw, witness)| Box::new(Sighting { border: index, flaw, witness })))
    };
    let mut meshed = FxHashSet::default();
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    let results = scene.for_borders(&Vec::from_iter(0..borders.len()), inspect);
    for (border, (atoms, sighting)) in borders.iter().zip(results) {
        for (bank, _) in border.banks() {
            for &atom in &atoms {
                meshed.insert((bank.zone, atom));
            }
        }
        if let Some(sighting) = sighting {
            groups.entry((sighting.flaw, border.zones())).or_default().push(*sighting);
        }
    }
    Surfaces { faults: groups.values().map(|same| fault(scene, same)).collect(), meshed }
}

/// For each border, a bit for each corner whose node the last border to have it had between other
/// zones. Only those need a look, which saves five looks in six.
fn fresh_corners(scene: &Scene) -> Vec<u8> {
    let mesh = scene.borders.mesh;
    let mut last = vec![u32::MAX; mesh.points.len()];
    let borders = &scene.borders.list;
    let bits = |(index, border): (u32, &Border)| {
        let Outline::Side(side) = border.outline else { return 0 };
        mesh.side_nodes(side).enumerate().fold(0, |bits, (corner, node)| {
            let earlier = borders.get(std::mem::replace(&mut last[node as usize], index) as usize);
            bits | u8::from(earlier.is_none_or(|earlier| earlier.zones() != border.zones()))
                << corner
        })
    };
    (0..).zip(borders).map(bits).collect()
}

/// The atoms that a facet lies near, and its worst flaw with a point that shows it.
fn inspect(
    scene: &Scene,
    border: &Border,
    polygon: &Polygon,
    tape: &Tape,
    fresh: u8,
) -> (SmallVec<[AtomId; 4]>, Option<(Flaw, Point)>) {
    let valuation = &mut Valuation::default();
    let dent = scene.dent(border, polygon);
    let mut at_centre = scene.near(tape, &polygon.centre, dent);
    let mut atoms: SmallVec<_> = at_centre.atoms().collect();
    let is_placed = at_centre.admits(border, valuation);
    // With one atom near, the sides of that say it all.
    let is_plain = is_placed && atoms.len() < 2;
    if border.outer.is_none()
        && !is_plain
        && is_crack(scene, border, polygon, tape, &atoms, valuation)
    {
        return (atoms, Some((Flaw::Crack, polygon.centre)));
    }
    if !is_placed {
        return (atoms, Some((Flaw::Dent, polygon.centre)));
    }
    if atoms.len() > 1 {
        // An atom that merely crosses the facet is not meshed by it.
        for corner in &polygon.corners {
            let at_corner = scene.near(tape, corner, dent);
            atoms.retain(|atom| at_corner.atoms().any(|other| other == *atom));
        }
    }
    let mut admits =
        |mut vicinity: Vicinity| vicinity.is_like(&at_centre) || vicinity.admits(border, valuation);
    // An edge runs one way in one of its facets, and back in the other.
    let edges = polygon.edges().filter(|[from, to]| <[f64; 3]>::from(*from) < (*to).into());
    // The corners of polyhedra are no nodes, and need only be near.
    let corners =
        polygon.corners.iter().copied().filter(|_| matches!(border.outline, Outline::Face(..)));
    let mut middles = edges.map(|[from, to]| from.lerp(&to, 0.5)).chain(corners);
    if let Some(middle) = middles.find(|middle| !admits(scene.near(tape, middle, dent))) {
        return (atoms, Some((Flaw::Dent, middle)));
    }
    let mut nodes =
        polygon.corners.iter().take(4).enumerate().filter(|(corner, _)| fresh >> corner & 1 == 1);
    let flaw = nodes.find_map(|(_, node)| {
        let tight = || scene.near(tape, node, Slack::Within(scene.node_tolerance));
        if admits(tight()) {
            None
        } else if !admits(scene.near(tape, node, dent)) {
            Some((Flaw::Dent, *node))
        } else {
            (!tight().has_surface()).then_some((Flaw::StrayNode, *node))
        }
    });
    (atoms, flaw)
}

/// Whether the model goes on beyond a facet that has one cell. `atoms` are those near its middle.
fn is_crack(
    scene: &Scene,
    border: &Border,
    polygon: &Polygon,
    tape: &Tape,
    atoms: &[AtomId],
    valuation: &mut Valuation,
) -> bool {
    let tight = Slack::Within(scene.node_tolerance);
    let mut is_within =
        |point: &Point, slack| !scene.near(tape, point, slack).may_have(None, valuation);
    // Corners that lie on no surface may only be those of a facet that is a little off.
    let dent = scene.dent(border, polygon);
    let slack =
        |corner: &Point| if scene.near(tape, corner, tight).has_surface() { tight } else { dent };
    let is_side = matches!(border.outline, Outline::Side(_));
    if polygon
        .corners
        .iter()
        .all(|corner| is_within(corner, if is_side { slack(corner) } else { dent }))
    {
        return true;
    }
    // Where atoms coincide, sides alone leave room between them that is not there.
    let is_flush =
        atoms.len() > 1 && scene.near(tape, &polygon.centre, tight).atoms().count() == atoms.len();
    let mut beyond =
        scene.probes(tape, polygon).map(|probe| scene.zone_at(tape, &probe(1.0))).peekable();
    is_flush && beyond.peek().is_some() && beyond.all(|zone| zone.is_some())
}

/// The fault for facets with the same flaw, between the same zones.
fn fault(scene: &Scene, same: &[Sighting]) -> Fault {
    let border = &scene.borders.list[same[0].border];
    let flaw = same[0].flaw;
    let measured = same.iter().step_by(same.len().div_ceil(MEASURED));
    let distances =
        measured.map(|sighting| (distance(scene, border, &sighting.witness), sighting.witness));
    let (distance, witness) =
        distances.reduce(|a, b| if b.0 > a.0 { b } else { a }).unwrap_or_default();
    let (inner, outer) = border.zones();
    let between = match outer {
        Some(outer) => format!("between {} and {}", scene.title(inner), scene.title(outer)),
        None => format!("on the outside of {}", scene.title(inner)),
    };
    let far = Rounded(distance, 2);
    let message = match flaw {
        Flaw::Crack => format!(
            "the mesh has a crack or a cavity at {}, where the model goes on",
            scene.title(inner)
        ),
        Flaw::Dent if distance >= scene.brief.length() => {
            format!("the mesh has facets {between}, where the model has none")
        }
        Flaw::Dent => format!("a facet {between} is {far} from where the model has that surface"),
        Flaw::StrayNode => format!("a node {between} lies on no surface, by {far}"),
    };
    let zones = [inner].into_iter().chain(outer);
    let mut finding = scene
        .finding(message, zones)
        .witness(witness)
        .note(format!("this is so for {}", counted(same.len(), "facet")));
    if flaw == Flaw::Crack {
        finding = finding.hint("cells that touch must share their nodes and their faces");
    }
    let refinement = |sighting: &Sighting| {
        let longest = scene.borders.polygon(&scene.borders.list[sighting.border]).longest_edge();
        Refinement { centre: sighting.witness, size: longest / 3.0 }
    };
    let refinements = same.iter().map(refinement).collect();
    Fault { finding, is_topological: flaw == Flaw::Crack, count: same.len(), refinements }
}

/// A lower bound on how far `point` is from where the zones of a border meet. It is the model's
/// length if they meet nowhere.
fn distance(scene: &Scene, border: &Border, point: &Point) -> f64 {
    let valuation = &mut Valuation::default();
    let (mut low, mut high) = (scene.node_tolerance, 2.0 * scene.brief.length());
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if scene.near(&scene.tape, point, Slack::Within(middle)).admits(border, valuation) {
            high = middle;
        } else {
            low = middle;
        }
    }
    low.min(scene.brief.length())
}
