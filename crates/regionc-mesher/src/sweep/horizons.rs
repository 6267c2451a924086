//! The atoms that have one height at each place.

use regionc_csg::{Atom, AtomId};
use regionc_diagnostic::{Diagnostic, Result, listed};
use regionc_math::{Bounds, Point, Sign, Vector};
use regionc_sheet::Sheet;

use super::AXES;
use crate::Job;
use crate::place::threshold;
use crate::plan::Canvas;
use crate::states::States;

/// A surface is upright if it leans by less than this part of the model's height.
const UPRIGHT: f64 = 1e-7;
/// Horizons that are this part of the model's height apart are one.
const TOUCHING: f64 = 1e-9;

pub(super) struct Horizon<'a> {
    pub id: AtomId,
    atom: &'a Atom,
    /// The sign under it.
    pub beneath: Sign,
}

pub(super) struct Horizons<'a> {
    /// By rising id.
    pub list: Vec<Horizon<'a>>,
    pub axis: usize,
    /// The lowest and the highest that a cell can reach.
    pub range: [f64; 2],
    /// Heights that differ by no more are one.
    pub touching: f64,
    tolerance: f64,
}

/// How an atom lies to the axis of a sweep.
enum Lie {
    Upright,
    /// With this sign under it.
    Level(Sign),
    Neither,
}

impl<'a> Horizons<'a> {
    /// Fails if some surface is neither upright nor a horizon.
    pub(super) fn new(job: &Job<'a>, axis: usize, states: &States) -> Result<Self> {
        let (geometry, bounds) = (job.geometry(), job.domain.bounds);
        let (mut list, mut misfits) = (Vec::new(), Vec::new());
        for &id in states.plain(&Canvas::new(job, axis, Vec::new()).root(states)).atoms() {
            match lie(&geometry[id], axis, &bounds) {
                Lie::Upright => {}
                Lie::Level(beneath) => list.push(Horizon { id, atom: &geometry[id], beneath }),
                Lie::Neither => misfits.push(id),
            }
        }
        if !misfits.is_empty() {
            return Err(misfit(job, axis, &misfits));
        }
        // The box round a model is a little larger than the planes that bound it.
        let level_at = |end: f64| {
            let levels = list.iter().filter_map(|own| match own.atom {
                Atom::Plane(plane) if plane.axis() == Some(axis) => Some(plane.origin[axis]),
                _ => None,
            });
            { levels }
                .find(|level| (level - end).abs() <= UPRIGHT * bounds.size()[axis])
                .unwrap_or(end)
        };
        let (range, tolerance) =
            ([bounds.min[axis], bounds.max[axis]].map(level_at), geometry.tolerance());
        let touching = (TOUCHING * (range[1] - range[0])).max(2.0 * tolerance);
        Ok(Self { list, axis, range, touching, tolerance })
    }

    pub(super) fn atoms(&self) -> Vec<AtomId> {
        self.list.iter().map(|horizon| horizon.id).collect()
    }

    pub(super) fn is_flat(&self, horizon: usize) -> bool {
        self.list.get(horizon).is_none_or(|own| matches!(own.atom, Atom::Plane(_)))
    }

    /// That of each horizon at a place in plan, and then the ends of the range.
    pub(super) fn heights(&self, place: &Point) -> Vec<f64> {
        (0..self.list.len() + 2).map(|horizon| self.height(horizon, place)).collect()
    }

    pub(super) fn height(&self, horizon: usize, place: &Point) -> f64 {
        let Some(Horizon { atom, beneath, .. }) = self.list.get(horizon) else {
            return self.range[horizon - self.list.len()];
        };
        let axis = self.axis;
        let at = |height: f64| place + Vector::ith(axis, height - place[axis]);
        let (way, span) = (Vector::ith(axis, 1.0), self.range[1] - self.range[0]);
        let found = match atom {
            Atom::Plane(plane) => Some(
                plane.origin[axis] - plane.distance(&at(plane.origin[axis])) / plane.normal[axis],
            ),
            Atom::Quadric(cone) => Some(place[axis] - cone.distance(place) / cone.slope[axis]),
            Atom::Polynomial(_) | Atom::Torus(_) => None,
            Atom::Sheet(sheet) => {
                let start = sheet.bounds().min[axis] - span;
                sheet
                    .crossings(&at(start), &way, f64::INFINITY, self.tolerance)
                    .next()
                    .map(|way| start + way)
            }
        };
        // Beyond a sheet's rim, its side still changes somewhere.
        found.unwrap_or_else(|| {
            let height = |fraction: f64| self.range[0] + span * (3.0 * fraction - 1.0);
            height(threshold(|fraction| atom.sign(&at(height(fraction)), 0.0) != *beneath))
        })
    }
}

fn lie(atom: &Atom, axis: usize, domain: &Bounds) -> Lie {
    let way = Vector::ith(axis, 1.0);
    let rising = |slope: f64| Lie::Level(if slope > 0.0 { Sign::Below } else { Sign::Above });
    match atom {
        Atom::Plane(plane) if plane.normal[axis].abs() < UPRIGHT => Lie::Upright,
        Atom::Plane(plane) => rising(plane.normal[axis]),
        Atom::Quadric(quadric) => {
            match quadric.axis().filter(|own| own.cross(&way).norm() < UPRIGHT) {
                Some(_) if quadric.slope.norm() < UPRIGHT => Lie::Upright,
                Some(_) => rising(quadric.slope[axis]),
                None => Lie::Neither,
            }
        }
        Atom::Polynomial(_) if atom.variation()[axis] < UPRIGHT => Lie::Upright,
        Atom::Polynomial(_) | Atom::Torus(_) => Lie::Neither,
        Atom::Sheet(sheet) if is_upright(sheet, axis, domain) => Lie::Upright,
        // A terrain across another axis has one height along this too, if it rises all the way.
        Atom::Sheet(sheet) => {
            let first = sheet.triangle_ids().next().map_or(0.0, |own| sheet.normal(own)[axis]);
            let rises = sheet.triangle_ids().all(|own| sheet.normal(own)[axis] * first > 0.0);
            if rises && sheet.terrain().is_some() { rising(first) } else { Lie::Neither }
        }
    }
}

/// The lids of an upright body do not count if they are at or beyond the domain's ends.
fn is_upright(sheet: &Sheet, axis: usize, domain: &Bounds) -> bool {
    let inner = domain.grown(Vector::ith(axis, -UPRIGHT * domain.size()[axis]));
    let meets = |&triangle: &_| Bounds::around(sheet.corners(triangle)).meets(&inner);
    let mut within = sheet.near(inner).filter(meets).peekable();
    (within.peek().is_some() || sheet.terrain().is_none_or(|terrain| terrain.axis != axis))
        && within.all(|triangle| sheet.normal(triangle)[axis].abs() < crate::folds::FLAT)
}

fn misfit(job: &Job, axis: usize, atoms: &[AtomId]) -> Diagnostic {
    let (geometry, model) = (job.geometry(), job.geometry().model());
    let mut surfaces = model.surfaces_under(job.subject.all_zones().map(|zone| zone.id));
    surfaces.retain(|&id| {
        geometry.tape([geometry.on(id)]).atoms().iter().any(|own| atoms.binary_search(own).is_ok())
    });
    let names = listed(surfaces.iter().map(|&id| &model[id].name), "and");
    let error = Diagnostic::error(format!("{names} cannot be swept along {}", AXES[axis]))
        .note("each surface must run along that axis, or have one height at each place across it")
        .hint("leave out `--sweep`");
    surfaces.iter().take(5).fold(error, |error, &id| error.at(model[id].span))
}
