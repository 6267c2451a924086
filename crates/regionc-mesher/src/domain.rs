//! Where a mesh is to be.

use regionc_csg::Csg;
use regionc_diagnostic::{Diagnostic, Result, Rounded};
use regionc_math::{Bounds, Plane, Vector};
use regionc_mesh::Subject;

/// The box to mesh.
#[derive(Clone, Copy, Debug)]
pub struct Domain {
    /// It has a volume or, for a section, no thickness at all along one axis.
    pub bounds: Bounds,
    /// Whether the model may go on beyond the box, and is cut off at its walls.
    pub clips: bool,
}

impl Domain {
    /// The box round the model, cut to the user's bounds. An open model takes those bounds, or
    /// else the extent of the deck's points.
    pub fn of(subject: Subject<Csg>) -> Result<Self> {
        let geometry = subject.geometry;
        let enclosure = match geometry {
            Csg::Nested(_) => geometry.is_bounded().then(|| geometry.frame()),
            Csg::Flat(flat) => flat.enclose(subject.all_zones().map(|zone| zone.formula)),
        };
        let (mut bounds, clips) =
            match (enclosure, geometry.settings().bounds, geometry.model().extent) {
                (Some(enclosure), None, _) => (enclosure, false),
                (Some(enclosure), Some(given), _) => {
                    (enclosure.intersection(&given), enclosure.intersection(&given) != enclosure)
                }
                (None, Some(bounds), _) | (None, None, Some(bounds)) => (bounds, true),
                (None, None, None) => {
                    let open = geometry.flat().and_then(|flat| {
                        subject.all_zones().find(|zone| flat.enclose([zone.formula]).is_none())
                    });
                    let error = Diagnostic::error("the model is unbounded")
                        .hint("give a box with `--bounds X0,Y0,Z0,X1,Y1,Z1`");
                    return Err(match open {
                        Some(zone) => {
                            error.label(geometry.model()[zone.id].span, "no surfaces close this in")
                        }
                        None => error,
                    });
                }
            };
        let flat: Vec<_> =
            (0..3).filter(|&axis| bounds.size()[axis] <= geometry.tolerance()).collect();
        if bounds.is_empty() || flat.len() > usize::from(clips) {
            let error = Diagnostic::error("the model has no volume");
            return Err(if clips {
                error.hint("give `--bounds` a box that holds a part of the model")
            } else {
                error
            });
        }
        for axis in flat {
            bounds.max[axis] = bounds.min[axis];
        }
        Ok(Self { bounds, clips })
    }

    /// The axis that a section is square to.
    pub fn flat_axis(&self) -> Option<usize> {
        self.bounds.flat_axis()
    }

    /// The low and the high wall of each axis, facing out.
    pub(crate) fn walls(&self) -> [Plane; 6] {
        std::array::from_fn(|index| {
            let (origin, outward) = [(self.bounds.min, -1.0), (self.bounds.max, 1.0)][index % 2];
            Plane { origin, normal: Vector::ith(index / 2, outward) }
        })
    }

    /// A round cell size at which about `count` cubes fill the box, or as many squares a section.
    pub(crate) fn size_for(&self, count: f64) -> f64 {
        let size = self.bounds.size();
        // A thin model is one cell thick, so its cells are counted over its area.
        let area = (0..3).map(|axis| size[axis] * size[(axis + 1) % 3]).fold(0.0, f64::max);
        let ideal = libm::cbrt(size.product() / count).max((area / count).sqrt());
        let decade = libm::pow(10.0, libm::log10(ideal).floor());
        let step = [5.0, 2.5, 2.0].into_iter().find(|step| step * decade <= ideal).unwrap_or(1.0);
        Rounded(step * decade, 2).value()
    }
}
