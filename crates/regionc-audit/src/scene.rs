//! A mesh's borders together with the geometry, and what the geometry has near each of them.

use regionc_csg::{Atom, AtomId, Geometry, Tape, Truth, Valuation, Zone, for_boxes};
use regionc_diagnostic::Diagnostic;
use regionc_math::{Bounds, Point, Sign, Signs, Vector};
use regionc_model::Kind;
use smallvec::SmallVec;

use crate::Brief;
use crate::borders::{Border, Borders, Polygon, ZoneIndex};
use crate::findings::unfaithful;

/// Surfaces that are nearer to each other than this fraction of the model are one. Converters from
/// CAD write eight digits, so a surface that should touch another may cut it by less than that.
const RESOLUTION: f64 = 5e-8;
/// The resolution is also at most this fraction of any zone's thickness, so that no zone is lost.
const RESOLUTION_PER_THICKNESS: f64 = 1.0 / 32.0;
/// A node lies on a surface if it is within this fraction of the model.
pub const NODE_TOLERANCE: f64 = 1e-6;
/// A chord that just meets the accuracy sags by 0.75 of that times the radius, and a triangle on a
/// sphere by up to 1. A facet may always sag by the first of these multiples. It may sag by the
/// second, as a chord of twice that length does, unless that is over [`EIGHTH_OF_A_CIRCLE`].
const DENT_PER_RADIUS: [f64; 2] = [1.5, 3.0];
/// The sag of a chord of 45°, over the radius.
const EIGHTH_OF_A_CIRCLE: f64 = 0.076;
/// Where there is no one radius, a facet may sag by this many of its longest edge, times the
/// accuracy's square root. A chord that just meets the accuracy sags by 0.3 of that.
const DENT_PER_EDGE: f64 = 0.9;
/// Borders share a tape if their box is at most this many times as wide as that of one.
const GROUP_WIDTH: f64 = 4.0;
/// A probe lies this many tolerances from its surface.
const PROBE_DEPTH: f64 = 4.0;
/// Newton's method takes so many steps toward a surface at most.
const PROJECTION_STEPS: usize = 12;
/// After so many assignments of sides, a zone is taken to be within reach.
const MAX_ASSIGNMENTS: u32 = 256;

/// The geometry within the brief's box, with the audit's resolution as its tolerance.
pub(crate) fn resolved(brief: &Brief, thicknesses: &[f64]) -> Geometry {
    let geometry = brief.subject.geometry;
    let limits = thicknesses.iter().map(|thickness| RESOLUTION_PER_THICKNESS * thickness);
    let resolution = limits.fold(RESOLUTION * brief.length(), f64::min).max(geometry.tolerance());
    let room = if brief.clips { 0.0 } else { brief.length() / 16.0 };
    geometry.widened(brief.bounds.padded(room), resolution)
}

/// One labelling of a mesh, and the zones that it stands for.
pub(crate) struct Scene<'a> {
    pub brief: &'a Brief<'a>,
    /// The geometry as it is [`resolved`].
    pub geometry: &'a Geometry,
    kind: Kind,
    /// A later one wins an overlap.
    pub zones: Vec<Zone>,
    pub borders: Borders<'a>,
    /// For each zone, its volume over its area.
    thicknesses: Vec<f64>,
    /// It has an output for each zone.
    pub tape: Tape,
    /// How far from a surface its nodes may be.
    pub node_tolerance: f64,
}

/// How far a point may be from the surfaces that it should lie on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slack {
    /// So far from each.
    Within(f64),
    /// As far as the accuracy allows for a facet with such a longest edge, and no less than `least`.
    Dent { longest: f64, least: f64 },
}

impl Slack {
    /// The slack from a plane, which is the least.
    fn least(self) -> f64 {
        let (Self::Within(least) | Self::Dent { least, .. }) = self;
        least
    }
}

impl<'a> Scene<'a> {
    pub(crate) fn new(
        brief: &'a Brief,
        geometry: &'a Geometry,
        kind: Kind,
        mut zones: Vec<Zone>,
        borders: Borders<'a>,
        thicknesses: Vec<f64>,
    ) -> Self {
        zones.iter_mut().for_each(|zone| zone.formula = geometry.formula(zone.id));
        let mut tape = geometry.tape(zones.iter().map(|zone| zone.formula));
        if brief.bounds.flat_axis().is_some() {
            // A surface that the section lies in bounds nothing there.
            tape = geometry.prune(&tape, &brief.bounds);
        }
        let node_tolerance = (NODE_TOLERANCE * brief.length()).max(2.0 * geometry.tolerance());
        Self { brief, geometry, kind, zones, borders, thicknesses, tape, node_tolerance }
    }

    /// A zone's kind and name, for a message.
    pub(crate) fn title(&self, zone: ZoneIndex) -> String {
        format!("{} `{}`", self.kind.noun(), self.geometry.name(&self.zones[zone]))
    }

    /// A finding about some zones, which points at their statements.
    pub(crate) fn finding(
        &self,
        message: String,
        zones: impl IntoIterator<Item = ZoneIndex>,
    ) -> Diagnostic {
        zones.into_iter().fold(unfaithful(message), |mut finding, zone| {
            let definition = &self.geometry.model()[self.zones[zone].id];
            finding.regions.push(definition.name.clone());
            finding.at(definition.span)
        })
    }

    /// The slack of the points of a facet. A dent of the accuracy times a zone's volume over its area is
    /// always allowed, as it would take one so deep all over to spoil the volume.
    pub(crate) fn dent(&self, border: &Border, polygon: &Polygon) -> Slack {
        Slack::Dent { longest: polygon.longest_edge(), least: self.least_dent(border) }
    }

    fn least_dent(&self, border: &Border) -> f64 {
        border.banks().map(|(bank, _)| self.least_dent_of(bank.zone)).fold(f64::INFINITY, f64::min)
    }

    /// The dent that any facet of a zone may have, unless the zone beyond allows less.
    pub(crate) fn least_dent_of(&self, zone: ZoneIndex) -> f64 {
        (self.brief.accuracy * self.thicknesses[zone].min(self.brief.length()))
            .max(self.node_tolerance)
    }

    fn allowance(&self, atom: &Atom, slack: Slack) -> f64 {
        let Slack::Dent { least, longest } = slack else { return slack.least() };
        let [always, at_most] = DENT_PER_RADIUS.map(|multiple| multiple * self.brief.accuracy);
        let per_radius = EIGHTH_OF_A_CIRCLE.clamp(always, at_most);
        least.max(match atom {
            Atom::Plane(_) => 0.0,
            Atom::Quadric(quadric) if quadric.slope == Vector::zeros() => {
                per_radius * -quadric.offset
            }
            Atom::Torus(torus) => per_radius * torus.minor,
            _ => DENT_PER_EDGE * self.brief.accuracy.sqrt() * longest,
        })
    }

    /// What `work` makes of each of the borders at `indices`, given a tape that is valid within its slack.
    pub(crate) fn for_borders<T: Send>(
        &self,
        indices: &[usize],
        work: impl Fn(usize, &Polygon, &Tape) -> T + Sync,
    ) -> Vec<T> {
        let polygon = |index: usize| self.borders.polygon(&self.borders.list[index]);
        // Borders come in the order of their nodes, so those that follow each other are mostly near.
        let (boxes, members): (Vec<_>, Vec<_>) = self.groups(indices).into_iter().unzip();
        let prune = |tape: &Tape, bounds: &Bounds| {
            let slack = Slack::Dent { longest: bounds.size().norm(), least: self.node_tolerance };
            let signs = |atom: &Atom| atom.signs_over(bounds, self.allowance(atom, slack)).beside();
            tape.prune(|atom| signs(&self.geometry[atom]))
        };
        let of_group = |group: usize, tape: &Tape| -> Vec<_> {
            members[group].iter().map(|&index| work(index, &polygon(index), tape)).collect()
        };
        for_boxes(prune, &self.tape, &boxes, of_group).into_iter().flatten().collect()
    }

    /// Runs of borders that share a box, which holds each with its least dent and is not much larger.
    fn groups<'b>(&self, indices: &'b [usize]) -> Vec<(Bounds, &'b [usize])> {
        let mut groups: Vec<(Bounds, &[usize])> = Vec::new();
        for (place, &index) in indices.iter().enumerate() {
            let border = &self.borders.list[index];
            let bounds = self.borders.boxes[index].padded(self.least_dent(border));
            let widths = bounds.size().map(|side| GROUP_WIDTH * side.max(median(&bounds.size())));
            let is_near = |all: &Bounds| all.union(&bounds).size() <= widths;
            match groups.last_mut() {
                Some((all, members)) if is_near(all) => {
                    *all = all.union(&bounds);
                    *members = &indices[place - members.len()..=place];
                }
                _ => groups.push((bounds, &indices[place..=place])),
            }
        }
        groups
    }

    /// What the geometry has within `slack` of a point.
    pub(crate) fn near<'b>(&self, tape: &'b Tape, point: &Point, slack: Slack) -> Vicinity<'b> {
        let signs = tape.atoms().iter().map(|&atom| {
            let atom = &self.geometry[atom];
            Signs::from(atom.sign(point, self.allowance(atom, slack))).beside()
        });
        let Brief { bounds, clips, .. } = *self.brief;

        let beyond =
            |axis: usize| (bounds.min[axis] - point[axis]).max(point[axis] - bounds.max[axis]);
        let axes = (0..3).filter(|&axis| clips && bounds.size()[axis] > 0.0);
        let wall = Sign::of(axes.map(beyond).fold(f64::MIN, f64::max), slack.least());
        Vicinity { tape, signs: signs.collect(), wall }
    }

    /// The zone that a point is in.
    pub(crate) fn zone_at(&self, tape: &Tape, point: &Point) -> Option<ZoneIndex> {
        let is_within = !self.brief.clips || self.brief.bounds.contains(point);
        self.geometry
            .holding(tape, point)
            .last()
            .filter(|_| is_within)
            .map(|&zone| zone as ZoneIndex)
    }

    /// For each surface that all corners of a facet lie on, a function from -1 or 1 to a point just
    /// behind the surface or just before it, across from the facet's middle. Unlike a cell's centre,
    /// such a point is in its zone however thin and curved that is.
    pub(crate) fn probes(
        &self,
        tape: &Tape,
        polygon: &Polygon,
    ) -> impl Iterator<Item = impl Fn(f64) -> Point> {
        let tolerance = self.geometry.tolerance();
        let flattened = |mut gradient: Vector| {
            self.brief.bounds.flat_axis().into_iter().for_each(|axis| gradient[axis] = 0.0);
            gradient
        };
        let atoms = tape.atoms().iter().map(|&atom| &self.geometry[atom]);
        let supports = atoms.filter(|atom| {
            polygon.corners.iter().all(|corner| atom.sign(corner, self.node_tolerance) == Sign::On)
        });
        supports.filter_map(move |atom| {
            let mut foot = polygon.centre;
            for _ in 0..PROJECTION_STEPS {
                let (distance, gradient) = atom.measure(&foot);
                let gradient = flattened(gradient);
                let unit_step = gradient / gradient.norm_squared();
                foot -= unit_step * distance;
                if distance.abs() < tolerance {
                    let step = unit_step
                        * (PROBE_DEPTH * tolerance * gradient.dot(&polygon.area).signum());
                    return Some(move |side: f64| foot + step * side);
                }
            }
            None
        })
    }
}

fn median(values: &Vector) -> f64 {
    values.sum() - values.max() - values.min()
}

/// The sides that the atoms of a tape have near a point. Each atom that is within the slack may have
/// either, whether or not some point has them all.
pub(crate) struct Vicinity<'a> {
    tape: &'a Tape,
    signs: SmallVec<[Signs; 16]>,
    /// The side of the domain's walls, of which `Above` is outside.
    wall: Sign,
}

impl Vicinity<'_> {
    /// The atoms that are within the slack.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = AtomId> {
        let atoms = self.tape.atoms().iter().zip(&self.signs);
        atoms.filter(|(_, signs)| signs.single().is_none()).map(|(&atom, _)| atom)
    }

    /// Whether it leaves the same sides open as another of the same tape.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.wall == other.wall && self.signs == other.signs
    }

    /// Whether any atom or wall is within the slack.
    pub(crate) fn has_surface(&self) -> bool {
        self.wall == Sign::On || self.atoms().next().is_some()
    }

    /// Whether the zones on both sides of a border may be here. False is a proof that they are not.
    pub(crate) fn admits(&mut self, border: &Border, valuation: &mut Valuation) -> bool {
        let (inner, outer) = border.zones();
        self.may_have(Some(inner), valuation) && self.may_have(outer, valuation)
    }

    /// Whether a zone, or else no zone at all, may be here.
    pub(crate) fn may_have(&mut self, zone: Option<ZoneIndex>, valuation: &mut Valuation) -> bool {
        match (zone, self.wall) {
            (None, Sign::On | Sign::Above) => true,
            (Some(_), Sign::Above) => false,
            _ => self.may_win(zone.map(|zone| zone as u32), valuation, &mut { MAX_ASSIGNMENTS }),
        }
    }

    /// Searches the open sides, by backtracking, for some at which `key` is the last output that holds.
    fn may_win(&mut self, key: Option<u32>, valuation: &mut Valuation, tries: &mut u32) -> bool {
        self.tape.evaluate(self.signs.iter().copied(), valuation);
        let mut holds = if key.is_none() { Truth::Yes } else { Truth::No };
        let mut is_beaten = Truth::No;
        for (other, truth) in self.tape.results(valuation).filter(|&(other, _)| Some(other) >= key)
        {
            if Some(other) == key { holds = truth } else { is_beaten = is_beaten.max(truth) }
        }
        let wins = holds.min(!is_beaten);
        if wins != Truth::Maybe || *tries == 0 {
            return wins != Truth::No;
        }
        *tries -= 1;
        let open = self.tape.open_tests(valuation, |other| Some(other) >= key).next();
        let Some(((slot, _), _)) = open else { return true };
        let may_win = Signs::OFF.iter().any(|side| {
            self.signs[slot] = side.into();
            self.may_win(key, valuation, tries)
        });
        self.signs[slot] = Signs::OFF;
        may_win
    }
}
