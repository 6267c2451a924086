//! Meshing again, finer where a volume's error arises, until every zone has its volume.

mod strays;

use regionc_csg::{PlainEvaluator, Zone};
use regionc_diagnostic::{Diagnostic, Result, listed};
use regionc_math::Point;

use self::strays::{Miss, refine};
use crate::Job;
use crate::draft::Draft;
use crate::size::{SizeField, Spot};

const RETRIES: i32 = 5;
/// A retry aims at this part of the allowed error.
const AIM: f64 = 0.85;
/// A retry must bring the worst error down to this part of the best so far. Sizes fall in steps, so
/// one that does not is followed by one that aims this much lower, up to so many times.
const PROGRESS: f64 = 0.9;
const LOWER_AIM: f64 = 0.6;
const SETBACKS: i32 = 2;
/// An error of so many times the allowed one is gross.
const GROSS: f64 = 3.0;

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

/// Likewise for cells that `convert` makes from a draft's. A small miss is met with a closer draft. A
/// gross one comes from layers that the new cells cannot follow, where refining would only cost time.
pub(crate) fn fit_converted(
    job: &Job,
    field: impl Fn() -> Result<SizeField>,
    build: impl Fn(&SizeField) -> Result<Draft>,
    convert: impl Fn(Draft) -> Result<Draft>,
) -> Result<Draft> {
    let attempt = |share: f64| {
        let draft =
            convert(fit(&Job { accuracy: job.accuracy * share, ..*job }, field()?, &build)?)?;
        Ok::<_, Diagnostic>((
            misses(job, &draft).iter().map(|miss| miss.excess).fold(0.0, f64::max),
            draft,
        ))
    };
    let (worst, draft) = attempt(1.0)?;
    if worst == 0.0 || worst > GROSS {
        return Ok(draft);
    }
    Ok(attempt(AIM * AIM / worst)
        .ok()
        .filter(|closer| closer.0 < worst)
        .map_or(draft, |closer| closer.1))
}

fn misses(job: &Job, draft: &Draft) -> Vec<Miss> {
    let judged = job.reference.iter().filter_map(|(zone, truth)| {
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
