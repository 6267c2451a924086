//! The wanted length of edges at each place.

mod sheets;
mod spots;

use std::f64::consts::TAU;

use regionc_csg::{Atom, Formula, Quadric};
use regionc_diagnostic::{Diagnostic, Result, Rounded};
use regionc_math::Point;
use regionc_model::Kind;
use rustc_hash::FxHashMap;

pub(crate) use self::spots::{Spot, Spots, thin_out};
use crate::Job;
use crate::job::AtomIndex;

/// The size over the radius of curvature: about 16 edges go round a circle.
const SIZE_PER_RADIUS: f64 = 0.4;
/// Toward a cone's tip, the radius of curvature stops counting at this fraction of the overall size.
const TIP_SIZE: f64 = 0.35;
/// An ellipsoid is flat if its least half-axis is under this part of the next, and under the size.
const FLAT_ELLIPSOID: f64 = 0.15;
/// An inscribed polygon may use up this part of the accuracy.
const POLYGON_SHARE: f64 = 0.7;

/// Nothing is refined to this many tolerances, or fewer.
pub(crate) const LEAST_SIZE: f64 = 1e3;

/// A size that the user gave by name.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    pub formula: Formula,
    pub size: f64,
    pub is_surface: bool,
}

/// All that has a say in the size. The accuracy adds to it, from one draft to the next.
pub(crate) struct SizeField {
    pub overall: f64,
    pub named: Vec<Named>,
    pub spots: Vec<Spot>,
    /// The angle, in radians, that an edge may span where a circle is drawn as a polygon.
    pub turn: f64,
    /// The greatest size on some spheres and cylinders.
    limits: FxHashMap<AtomIndex, f64>,
}

impl SizeField {
    pub(crate) fn new(job: &Job, overall: f64) -> Result<Self> {
        let geometry = job.geometry();
        let used = geometry.tape(job.subject.all_zones().map(|zone| zone.formula));
        let sheet_spots = |&atom| sheets::spots(&geometry[atom], overall, &job.domain.bounds);
        let least = LEAST_SIZE * geometry.tolerance();
        let mut spots: Vec<_> = job
            .spots
            .iter()
            .map(|&(centre, size)| Spot { centre, reach: size, size: size.max(least) })
            .collect();
        thin_out(&mut spots);
        spots.extend(used.atoms().iter().flat_map(sheet_spots));
        Ok(Self {
            overall,
            named: named(job, overall)?,
            spots,
            // A polygon lacks a sixth of this angle's square of its circle's area.
            turn: (6.0 * POLYGON_SHARE * job.accuracy).sqrt().min(TAU / 16.0),
            limits: FxHashMap::default(),
        })
    }

    pub(crate) fn formulas(&self) -> Vec<Formula> {
        self.named.iter().map(|named| named.formula).collect()
    }

    pub(crate) fn add_spots(&mut self, spots: impl IntoIterator<Item = Spot>) {
        self.spots.extend(spots);
    }

    /// Keeps the size on an atom to `size` or less.
    pub(crate) fn limit(&mut self, atom: AtomIndex, size: f64) {
        self.limits.insert(atom, self.most_on(atom).min(size));
    }

    pub(crate) fn most_on(&self, atom: AtomIndex) -> f64 {
        self.limits.get(&atom).copied().unwrap_or(self.overall)
    }

    /// The row along which an ellipsoid is flat. It is then meshed as two layers on its middle plane.
    pub(crate) fn flat_row(&self, quadric: &Quadric) -> Option<usize> {
        let radii = quadric.radii().filter(|_| quadric.axis().is_none())?;
        let (row, least) = radii.argmin();
        let next = radii[(row + 1) % 3].min(radii[(row + 2) % 3]);
        (least < (FLAT_ELLIPSOID * next).min(self.overall)).then_some(row)
    }

    /// The size that a quadric's curvature asks for, at its point nearest to `near`.
    pub(crate) fn by_curvature(&self, quadric: &Quadric, near: &Point) -> f64 {
        let scales = quadric.rows.map(|row| row.norm());
        if quadric.tip().is_some() {
            // The distance from the nearest point of the cone to its axis, along the normal.
            let radius =
                quadric.radial(near).norm() / (scales[0] * scales[0]) - quadric.distance(near);
            return (SIZE_PER_RADIUS * radius).max(TIP_SIZE * self.overall);
        }
        if let Some(row) = self.flat_row(quadric) {
            // Its thickness changes fast toward the rim, which halves the size.
            let width = -quadric.offset / scales[(row + 1) % 3].max(scales[(row + 2) % 3]);
            return SIZE_PER_RADIUS * width / 2.0;
        }
        // Round an ellipse's end, the radius is the short half-axis times the ratio of the axes;
        // the gradient's length is that ratio there, and 1 on the flat side.
        SIZE_PER_RADIUS * -quadric.offset * quadric.gradient(near).norm().max(0.25)
    }

    /// Likewise for a torus or a general quadric.
    pub(crate) fn by_bend(&self, atom: &Atom, near: &Point) -> f64 {
        match atom {
            Atom::Torus(torus) => {
                SIZE_PER_RADIUS * torus.minor * atom.measure(near).1.norm().max(0.25)
            }
            Atom::Polynomial(own) => {
                (SIZE_PER_RADIUS * own.radius_near(near)).max(TIP_SIZE * self.overall)
            }
            _ => f64::INFINITY,
        }
    }
}

fn named(job: &Job, overall: f64) -> Result<Vec<Named>> {
    let geometry = job.geometry();
    let zones = [Kind::Region, Kind::Material]
        .into_iter()
        .flat_map(|kind| geometry.zones(kind))
        .map(|zone| (geometry.name(zone), zone.formula, false));
    let surfaces = geometry
        .model()
        .surfaces()
        .filter(|(_, surface)| !surface.released)
        .map(|(id, surface)| (surface.name.as_str(), geometry.on(id), true));
    let known: Vec<_> = zones.chain(surfaces).collect();
    let mut named = Vec::new();
    for &(ref name, size) in &job.sizing.local {
        if known.iter().all(|entry| entry.0 != name) {
            let error = Diagnostic::error(format!(
                "`--size` names `{name}`, which is no region, material or surface"
            ));
            return Err(error.suggest(name, known.iter().map(|entry| entry.0)));
        }
        let least = LEAST_SIZE * geometry.tolerance();
        if size <= least {
            let message = format!(
                "the size for `{name}` is too small: it must be over {}, which is {LEAST_SIZE} times the tolerance",
                Rounded(least, 2)
            );
            return Err(Diagnostic::error(message).hint("give a larger size"));
        }
        if size > overall {
            return Err(Diagnostic::error(format!(
                "the size for `{name}` is larger than the overall size of {overall}"
            ))
            .hint("raise the overall size, and give the smaller ones by name"));
        }
        let own = known.iter().filter(|entry| entry.0 == name);
        named.extend(own.map(|&(_, formula, is_surface)| Named { formula, size, is_surface }));
    }
    Ok(named)
}
