//! Measuring the volumes of a geometry's regions, and comparing a mesh's volumes with them.

use regionc_check::Answer;
use regionc_csg::{Csg, Unrolling, Zone};
use regionc_diagnostic::{Diagnostic, Exact, Rounded, Rule, listed};
use regionc_math::Bounds;
use regionc_mesh::{Subject, Tallies};
use regionc_mesher::{Domain, Method};
use regionc_model::Kind;
use regionc_volume::{Effort, sampled_volumes, volumes};

use crate::{Error, Report, Volume, Volumes};

/// With more copies of cells than this, sampling them is quicker than measuring each.
const MAX_MEASURED_COPIES: usize = 3000;

/// One region may be cut into this many cells before the rest of it is sampled.
const MAX_CELLS: usize = 400_000;

/// The geometry is measured this many times as closely as the mesh must be right.
const MEASURING_MARGIN: f64 = 10.0;
/// With at most this many regions and materials, measuring them finely costs little.
const FEW_ZONES: usize = 100;
/// Up to [`FEW_ZONES`] regions and materials are measured to this percentage or better.
const FINE_PERCENT: f64 = 0.1;
/// For measuring, one region may be cut into this many cells before the rest of it is sampled.
const MEASURING_CELLS: usize = 40_000;
/// With more copies of cells than this, only a grid can be made, and only volumes audited.
pub(super) const MAX_MESHED_COPIES: usize = 20_000;

impl Report {
    /// Measures the regions and materials from the geometry, each to `percent` of its volume if that
    /// can be reached. An overlap counts for the one that wins it.
    pub fn volumes(&self, percent: f64) -> Result<Volumes, Error> {
        check_accuracy(percent)?;
        let mut volumes = self.with_subject(MAX_MEASURED_COPIES, |subject, domain| {
            Ok(self.measure(
                subject,
                domain,
                Effort { accuracy: percent / 100.0, cells: MAX_CELLS },
            ))
        })?;
        let is_rough = |volume: &&Volume| {
            volume.value() > 0.0 && volume.error() > volume.value() * percent / 100.0
        };
        let rough: Vec<_> = volumes.all.iter().flatten().filter(is_rough).collect();
        if let Some(first) = rough.first() {
            let names = listed(rough.iter().map(|volume| &volume.name), "and");
            let message = format!("{names} could not be measured to {}%", Exact(percent));
            let warning = Diagnostic::finding(Rule::Inaccurate, message).at(first.span);
            volumes.warnings = self.deck.apply_policy(vec![warning]);
        }
        Ok(volumes)
    }

    /// Does `work` on the regions and materials that a mesh would have, and on their box. Universes
    /// are unrolled, if that makes at most `max_copies` copies of cells.
    pub(super) fn with_subject<T>(
        &self,
        max_copies: usize,
        work: impl FnOnce(Subject<Csg>, Domain) -> Result<T, Diagnostic>,
    ) -> Result<T, Error> {
        let geometry = self.deck.labelled_geometry()?;
        let regions = &self.outcomes[self.deck.chosen].roster.meshed(geometry);
        let subject = Subject { geometry, regions };
        if subject.all_zones().next().is_none() {
            let message = "every region is set aside as a selection, so there is nothing to mesh";
            return Err(Diagnostic::error(message)
                .hint("name the regions with `--partition`")
                .into());
        }
        let done = Domain::of(subject).and_then(|domain| {
            match unrolled(geometry, domain.bounds, max_copies, self.may_overlap()) {
                Some((geometry, regions)) => {
                    work(Subject { geometry: &geometry, regions: &regions }, domain)
                }
                None => work(subject, domain),
            }
        });
        done.map_err(Error::within(&self.deck.sources))
    }

    /// The volumes that a mesh with an accuracy of `percent` is compared with.
    pub(super) fn reference_volumes(
        &self,
        subject: Subject<Csg>,
        domain: Domain,
        percent: f64,
    ) -> Volumes {
        let finest = if subject.all_zones().count() <= FEW_ZONES { FINE_PERCENT } else { percent };
        let accuracy = finest.min(percent / MEASURING_MARGIN) / 100.0;
        self.measure(subject, domain, Effort { accuracy, cells: MEASURING_CELLS })
    }

    pub(super) fn may_overlap(&self) -> bool {
        !self.outcomes[self.deck.chosen].answers.contains(&(Rule::Overlap, Answer::Proved))
    }

    fn measure(&self, subject: Subject<Csg>, domain: Domain, effort: Effort) -> Volumes {
        let geometry = subject.geometry;
        let estimates = match geometry {
            Csg::Nested(hierarchy) => {
                sampled_volumes(hierarchy, subject.regions, &domain.bounds, effort.accuracy)
            }
            Csg::Flat(flat) => [Kind::Region, Kind::Material].map(|kind| {
                volumes(flat, subject.zones(kind), self.may_overlap(), &domain.bounds, effort)
            }),
        };
        let volume = |(&zone, estimate): (&Zone, _)| {
            let definition = &geometry.model()[zone.id];
            Volume { zone, name: definition.name.clone(), span: definition.span, estimate }
        };
        let all = [Kind::Region, Kind::Material].map(|kind| {
            let zones = subject.zones(kind);
            let estimates = &estimates[kind as usize];
            debug_assert_eq!(estimates.len(), zones.len());
            zones.iter().zip(estimates.iter().copied()).map(volume).collect()
        });
        Volumes { all, are_areas: domain.flat_axis().is_some(), warnings: Default::default() }
    }
}

/// Copies all universes into one frame. Returns that geometry, and its cells in which particles live.
/// Returns `None` if there are no universes, or if that would make more than `max_copies` copies.
pub(super) fn unrolled(
    geometry: &Csg,
    bounds: Bounds,
    max_copies: usize,
    settles_overlaps: bool,
) -> Option<(Csg, Vec<Zone>)> {
    let Csg::Nested(hierarchy) = geometry else { return None };
    let most = max_copies + hierarchy.zones(Kind::Region).len();
    let flat = hierarchy.unrolled(Unrolling { bounds, most, settles_overlaps }).ok()?;
    let live = flat
        .zones(Kind::Region)
        .iter()
        .filter(|zone| !flat.model()[zone.id].is_dead)
        .copied()
        .collect();
    Some((Csg::Flat(flat), live))
}

pub(super) fn check_accuracy(percent: f64) -> Result<(), Diagnostic> {
    if percent > 0.0 && percent <= 100.0 {
        return Ok(());
    }
    Err(Diagnostic::error("the accuracy must be above 0 and at most 100 percent"))
}

/// A warning for the regions, and one for the materials, whose cells miss their volume by more than
/// `percent` plus the error of that volume. `method` is `None` for a mesh from a file.
pub(super) fn inaccuracies(
    tallies: &Tallies,
    reference: &Volumes,
    percent: f64,
    method: Option<Method>,
) -> Vec<Diagnostic> {
    let warning = |kind: Kind| {
        let tallies = tallies.of_kind(kind);
        let excess = |volume: &Volume| {
            tallies.get(&volume.number().cast_signed()).map_or(0.0, |tally| tally.size)
                - volume.value()
        };
        let is_missed = |volume: &Volume| volume.value() > 0.0 && excess(volume) == -volume.value();
        let is_off = |volume: &&Volume| {
            is_missed(volume)
                || excess(volume).abs() > volume.value() * percent / 100.0 + volume.error()
        };
        let hint = match method {
            None => "if it is only coarse, refine it or raise `--accuracy`",
            Some(Method::Grid(_)) => "give a smaller `--size`, or leave out `--grid`",
            Some(Method::Voronoi) => {
                "thin layers round long bodies need `--sweep`; or try `--size NAME=H`"
            }
            _ => "refining gained no more; try a size for it, as in `--size NAME=H`",
        };
        let off: Vec<_> = reference.of(kind).iter().filter(is_off).collect();
        let share = |volume: &Volume| 100.0 * excess(volume).abs() / volume.value();
        let worst = off.iter().copied().max_by(|a, b| share(a).total_cmp(&share(b)))?;
        let fault = match excess(worst) > 0.0 {
            _ if worst.value() == 0.0 => "has cells, but no volume".into(),
            _ if is_missed(worst) => "has no cell".into(),
            true => format!("is meshed {}% too large", Rounded(share(worst), 3)),
            false => format!("is meshed {}% too small", Rounded(share(worst), 3)),
        };
        let message = format!("{} `{}` {fault}", kind.noun(), worst.name);
        let mut finding = Diagnostic::finding(Rule::Inaccurate, message).at(worst.span);
        finding.regions = off.iter().map(|volume| volume.name.clone()).collect();
        if off.len() > 1 {
            let names = listed(&finding.regions, "and");
            finding = finding.note(format!("{names} are all more than {}% off", Exact(percent)));
        }
        Some(finding.hint(hint))
    };
    [Kind::Region, Kind::Material].into_iter().filter_map(warning).collect()
}
