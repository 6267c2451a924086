//! Meshing again, finer where a volume's error arises, until every zone has its volume.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::{Atom, Kind, Label, PlainEvaluator, Point, Vector, Zone};
use regionc_diagnostic::{Diagnostic, Result, listed};

use crate::Job;
use crate::draft::{Border, Draft};
use crate::place::between;
use crate::size::{SizeField, Spot};

const RETRIES: i32 = 5;
/// A retry aims at this part of the allowed error, and does not make cells smaller than this part of
/// what they were, as errors that large do not yet fall with the square of the size.
const AIM: f64 = 0.85;
const LEAST_SHRINK: f64 = 0.3;
/// The size on a sphere or cylinder falls at least to this part, as less would bisect nothing more.
const LEAST_STEP: f64 = 0.82;
/// A border's longest edge is about this many times the largest size that would still give it.
const EDGE_PER_SIZE: f64 = 1.15;
/// A retry must bring the worst error down to this part of the best so far. Sizes fall in steps, so
/// one that does not is followed by one that aims this much lower, up to so many times.
const PROGRESS: f64 = 0.9;
const LOWER_AIM: f64 = 0.6;
const SETBACKS: i32 = 2;

/// A zone whose cells miss its volume.
struct Miss {
    kind: Kind,
    label: Label,
    /// The error over that which is allowed.
    excess: f64,
}

/// The first draft that has the accuracy, or else the best.
pub(crate) fn fit(
    job: &Job,
    mut field: SizeField,
    build: impl Fn(&SizeField) -> Result<Draft>,
) -> Result<Draft> {
    let mut best: Option<(f64, Draft)> = None;
    let (mut lost, mut setbacks) = (Vec::new(), 0);
    for retry in 0..=RETRIES {
        let draft = match build(&field) {
            Ok(draft) => draft,
            Err(error) => return best.map(|best| best.1).ok_or(error),
        };
        lost = lost_zones(job, &draft);
        if !lost.is_empty() {
            let size = field.overall / 8f64.powi(retry + 1);
            field.add_spots(lost.iter().map(|&(_, centre)| Spot { centre, reach: 0.0, size }));
            continue;
        }
        if draft.mesh.cells.is_empty() {
            return Err(Diagnostic::error("there is no volume to mesh"));
        }
        let misses = misses(job, &draft);
        let worst = misses.iter().map(|miss| miss.excess).fold(0.0, f64::max);
        if misses.is_empty() {
            return Ok(draft);
        }
        let least = best.as_ref().map_or(f64::INFINITY, |best| best.0);
        setbacks += i32::from(worst > PROGRESS * least);
        let aim = AIM * LOWER_AIM.powi(setbacks);
        let has_hope = setbacks <= SETBACKS && refine(job, &draft, &misses, aim, &mut field);
        if worst < least {
            best = Some((worst, draft));
        }
        if !has_hope {
            break;
        }
    }
    best.map(|best| best.1).ok_or_else(|| no_cell_fits(job, &lost))
}

fn misses(job: &Job, draft: &Draft) -> Vec<Miss> {
    let judged = job.truth.iter().filter_map(|(zone, truth)| {
        let kind = job.geometry().model()[zone.id].kind;
        let volume = draft.tallies.of_kind(kind).get(&zone.label.cast_signed())?.size;
        // The doubt about the truth counts against the mesh, unless it leaves no room.
        let limit = job.accuracy * truth.volume;
        let allowed =
            if 2.0 * truth.error < limit { limit - truth.error } else { limit + truth.error };
        Some(Miss { kind, label: zone.label, excess: (volume - truth.volume).abs() / allowed })
    });
    judged.filter(|miss| miss.excess > 1.0 && miss.excess.is_finite()).collect()
}

/// How a border strays from its surface.
struct Stray {
    border: Border,
    /// The mean distance of its edges' middles, and its area or length.
    sag: f64,
    weight: f64,
    /// Its longest edge, across the axis of a cylinder or a sweep.
    longest: f64,
    centre: Point,
}

impl Stray {
    fn of(draft: &Draft, border: Border, atom: &Atom) -> Self {
        let corners: Vec<_> = draft.corners(&border).collect();
        let edges = || (0..corners.len()).map(|k| [corners[k], corners[(k + 1) % corners.len()]]);
        let axis = match atom {
            Atom::Quadric(quadric) if quadric.radius().is_some() => quadric.axis(),
            _ => draft.axis.map(|axis| Vector::ith(axis, 1.0)),
        };
        let width = |way: Vector| axis.map_or(way.norm(), |axis| way.cross(&axis).norm());
        let sags = edges().map(|edge| atom.distance(&between(edge, 0.5)).abs());
        let longest = edges().map(|[from, to]| width(to - from)).fold(0.0, f64::max);
        let area: Vector = edges().map(|[a, b]| (a - corners[0]).cross(&(b - corners[0]))).sum();
        Self {
            border,
            sag: sags.sum::<f64>() / corners.len() as f64,
            weight: if corners.len() > 2 { area.norm() / 2.0 } else { longest },
            longest,
            centre: draft.mesh.mean(draft.mesh.side_nodes(border.side)),
        }
    }
}

/// Lowers the sizes at the borders that stray most. False if none does.
fn refine(job: &Job, draft: &Draft, misses: &[Miss], aim: f64, field: &mut SizeField) -> bool {
    let atoms = job.atoms();
    let measure = |&border: &Border| {
        let atom = &atoms[border.atom as usize];
        (!matches!(atom, Atom::Plane(_))).then(|| Stray::of(draft, border, atom))
    };
    let mut strays: Vec<_> = draft.borders.par_iter().filter_map(measure).collect();
    strays.retain(|stray| stray.sag > 1e3 * job.geometry().tolerance());
    let mut by_zone = BTreeMap::<_, Vec<&Stray>>::new();
    for kind in [Kind::Region, Kind::Material] {
        let labels = draft.labels(kind);
        for stray in &strays {
            let own = labels[stray.border.side.cell()].cast_unsigned();
            let other = stray.border.beyond.unwrap_or_default()[kind as usize];
            for label in [own, other].into_iter().filter(|_| own != other) {
                by_zone.entry((kind as usize, label)).or_default().push(stray);
            }
        }
    }

    let (mut spots, mut limits) = (Vec::new(), Vec::new());
    for miss in misses {
        let Some(own) = by_zone.get_mut(&(miss.kind as usize, miss.label)) else { continue };
        let level = level_for(own, (aim / miss.excess).max(LEAST_SHRINK * LEAST_SHRINK));
        let size = |longest: f64, sag: f64| {
            longest / EDGE_PER_SIZE * (level / sag).sqrt().max(LEAST_SHRINK)
        };
        own.sort_by_key(|stray| stray.border.atom);
        for same in own.chunk_by(|a, b| a.border.atom == b.border.atom) {
            let atom = same[0].border.atom;
            let mean = |value: fn(&Stray) -> f64| {
                same.iter().map(|own| value(own) * own.weight).sum::<f64>()
                    / same.iter().map(|own| own.weight).sum::<f64>()
            };
            // A sphere or cylinder is equally curved all over, and is refined as a whole.
            if matches!(&atoms[atom as usize], Atom::Quadric(own) if own.radius().is_some()) {
                let sag = mean(|own| own.sag);
                if sag > 0.5 * level {
                    limits.push((
                        atom,
                        size(mean(|own| own.longest), sag).min(LEAST_STEP * field.most_on(atom)),
                    ));
                }
                continue;
            }
            // Cutting leaves some tiny borders, which tell nothing of the size round them.
            let shortest = mean(|own| own.longest) / 3.0;
            spots.extend(same.iter().filter(|own| own.sag > level).map(|own| Spot {
                centre: own.centre,
                reach: own.longest / 4.0,
                size: size(own.longest.max(shortest), own.sag),
            }));
        }
    }
    let has_changed = !spots.is_empty() || !limits.is_empty();
    limits.into_iter().for_each(|(atom, size)| field.limit(atom, size));
    field.add_spots(spots);
    has_changed
}

/// The sag to which all larger ones must come down for their weighted sum to fall to `share` of itself.
fn level_for(strays: &mut [&Stray], share: f64) -> f64 {
    strays.sort_by(|a, b| a.sag.total_cmp(&b.sag));
    let mut room = share * strays.iter().map(|own| own.sag * own.weight).sum::<f64>();
    let mut weight: f64 = strays.iter().map(|own| own.weight).sum();
    for stray in strays {
        if stray.sag * weight >= room {
            break;
        }
        room -= stray.sag * stray.weight;
        weight -= stray.weight;
    }
    room / weight
}

/// The zones that have a volume and no cell, each with a point in it.
fn lost_zones(job: &Job, draft: &Draft) -> Vec<(Zone, Point)> {
    let geometry = job.geometry();
    let is_lost = |(zone, point): &&(Zone, Point)| {
        let kind = geometry.model()[zone.id].kind;
        !draft.tallies.of_kind(kind).contains_key(&zone.label.cast_signed())
            && job.domain.bounds.contains(point)
            && PlainEvaluator::new(geometry, point).winner(job.subject.zones(kind)) == zone.label
    };
    job.solids.iter().filter(is_lost).copied().collect()
}

fn no_cell_fits(job: &Job, lost: &[(Zone, Point)]) -> Diagnostic {
    let geometry = job.geometry();
    let names = listed(lost.iter().map(|(zone, _)| geometry.name(zone)), "and");
    let error = Diagnostic::error(format!("no cell fits in {names}, even at a much smaller size"))
        .hint("give a size by name, as in `--size NAME=H`");
    lost.iter().take(5).fold(error, |error, (zone, _)| error.at(geometry.model()[zone.id].span))
}
