//! Finding the borders that a zone's error arises at, and the sizes that would mend it.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_math::{Point, Vector};
use regionc_model::{Kind, Label};

use crate::Job;
use crate::draft::{Border, Draft};
use crate::place::between;
use crate::size::{SizeField, Spot};

/// Cells do not become smaller than this part of what they were, as errors that large do not yet fall
/// with the square of the size.
const LEAST_SHRINK: f64 = 0.3;
/// The size on a sphere or cylinder falls at least to this part, as less would bisect nothing more.
const LEAST_STEP: f64 = 0.82;
/// A zone has much of a surface if it has this part of its area.
const MUCH: f64 = 0.3;
/// A border's longest edge is about this many times the largest size that would still give it.
const EDGE_PER_SIZE: f64 = 1.15;

/// A zone whose cells miss its volume.
pub(super) struct Miss {
    pub kind: Kind,
    pub label: Label,
    /// The error over that which is allowed.
    pub excess: f64,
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
pub(super) fn refine(
    job: &Job,
    draft: &Draft,
    misses: &[Miss],
    aim: f64,
    field: &mut SizeField,
) -> bool {
    let atoms = job.atoms();
    let measure = |&border: &Border| {
        let atom = &atoms[border.atom as usize];
        (!matches!(atom, Atom::Plane(_))).then(|| Stray::of(draft, border, atom))
    };
    let mut strays: Vec<_> = draft.borders.par_iter().filter_map(measure).collect();
    strays.retain(|stray| stray.sag > 1e3 * job.geometry().tolerance());
    let mut weights = vec![0.0; atoms.len()];
    strays.iter().for_each(|stray| weights[stray.border.atom as usize] += stray.weight);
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
            // A sphere or cylinder is equally curved all over, so it is refined as a whole if the zone has
            // much of it. So it must be if its cells are long, as spots would make those short.
            let has_much =
                same.iter().map(|own| own.weight).sum::<f64>() > MUCH * weights[atom as usize];
            let are_long = mean(|own| own.weight / (own.longest * own.longest)) > 1.0;
            let is_round =
                matches!(&atoms[atom as usize], Atom::Quadric(own) if own.radius().is_some());
            if is_round && (has_much || are_long) {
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
