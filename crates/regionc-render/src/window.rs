//! The mapping between the plane of a section and the pixels of its picture.

use regionc_csg::Raster;
use regionc_diagnostic::{Diagnostic, Result, Rounded};
use regionc_math::{Point, Vector};

use crate::{Scene, Slice};

/// The longer side of the section, in pixels.
pub(crate) const SIDE: usize = 640;
/// The top left corner of the section in the picture.
pub(crate) const CORNER: [usize; 2] = [96, 60];

/// The part of the plane that is shown.
pub(crate) struct Window {
    origin: Point,
    normal: Vector,
    /// The unit vectors to the right and up. The arrays below are in the same order.
    pub directions: [Vector; 2],
    /// The least coordinates that are shown.
    least: [f64; 2],
    /// The length of a pixel, in the units of the model.
    pub pixel: [f64; 2],
    /// The size in pixels.
    pub size: [usize; 2],
}

impl Window {
    pub(crate) fn new(scene: &Scene, slice: &Slice) -> Result<Self> {
        let (origin, directions) = slice.frame();
        // Where the plane cuts the edges of the domain.
        let corners = scene.domain.corners();
        let height = |corner: Point| {
            Some(slice.unit_normal().dot(&(corner - origin)))
                .filter(|height| height.abs() > scene.geometry.tolerance())
                .unwrap_or(0.0)
        };
        let edges =
            (0..8).flat_map(|corner| [1, 2, 4].map(|bit| (corners[corner], corners[corner ^ bit])));
        let cut = |(a, b): (Point, Point)| match (height(a), height(b)) {
            (0.0, _) => Some(a),
            (from, to) => (from * to < 0.0).then(|| a + (b - a) * (from / (from - to))),
        };
        let cuts: Vec<_> = edges.filter_map(cut).collect();
        let range = |direction: &Vector| {
            cuts.iter()
                .map(|cut| direction.dot(&(cut - origin)))
                .fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
        };
        let ranges = directions.each_ref().map(range);
        let lengths = ranges.map(|[least, most]| most - least);
        if lengths.iter().any(|&length| length <= scene.geometry.tolerance()) {
            let min = scene.domain.min.coords;
            let max = scene.domain.max.coords;
            let extents: Vec<_> = (0..3)
                .map(|axis| {
                    format!(
                        "{} from {} to {}",
                        ["x", "y", "z"][axis],
                        Rounded(min[axis], 9),
                        Rounded(max[axis], 9)
                    )
                })
                .collect();
            return Err(Diagnostic::error(format!("the plane {slice} misses the model"))
                .note(format!("it has {}", extents.join(", "))));
        }
        // A very thin model is stretched, as geologists do, so that it can be seen.
        let (stretch, min_side) = scene.stretch.map_or((1.0, SIDE / 6), |stretch| (stretch, 2));
        let up = directions[1];
        let drawn = [lengths[0], lengths[1] * Vector::new(up.x, up.y, up.z * stretch).norm()];
        let size = drawn.map(|length| {
            ((SIDE as f64 * length / drawn[0].max(drawn[1])).round() as usize).max(min_side)
        });
        Ok(Self {
            origin,
            normal: slice.unit_normal(),
            directions,
            least: ranges.map(|range| range[0]),
            pixel: [0, 1].map(|k| lengths[k] / size[k] as f64),
            size,
        })
    }

    pub(crate) fn raster(&self) -> Raster {
        let [right, up] = [0, 1].map(|k| self.directions[k] * self.pixel[k]);
        let corner =
            self.origin + self.directions[0] * self.least[0] + self.directions[1] * self.least[1];
        Raster {
            origin: corner + right * 0.5 + up * (self.size[1] as f64 - 0.5),
            across: right,
            along: -up,
            width: self.size[0],
        }
    }

    /// Where a coordinate lies in the picture.
    pub(crate) fn place(&self, axis: usize, coordinate: f64) -> f64 {
        let pixels = (coordinate - self.least[axis]) / self.pixel[axis];
        CORNER[axis] as f64 + if axis == 0 { pixels } else { self.size[1] as f64 - pixels }
    }

    /// Where a point lies in the picture, if it is within a pixel of what is shown.
    pub(crate) fn locate(&self, point: &Point) -> Option<[f64; 2]> {
        let offset = point - self.origin;
        let place = [0, 1].map(|axis| self.place(axis, self.directions[axis].dot(&offset)));
        let is_within = |axis: usize| {
            (-1.0..=self.size[axis] as f64 + 1.0).contains(&(place[axis] - CORNER[axis] as f64))
        };
        let is_near = self.normal.dot(&offset).abs() <= self.pixel[0].min(self.pixel[1]);
        (is_near && is_within(0) && is_within(1)).then_some(place)
    }

    /// The positions in the picture of a finding's witnesses, without those that are not shown.
    pub(crate) fn witnesses(&self, finding: &Diagnostic) -> Vec<[f64; 2]> {
        finding.witnesses.iter().filter_map(|&witness| self.locate(&witness.into())).collect()
    }

    /// The pixel and the text of each tick. Ticks are at round coordinates, about a hundred pixels apart.
    pub(crate) fn ticks(&self, axis: usize) -> impl Iterator<Item = (usize, String)> {
        let wanted = self.pixel[axis] * if axis == 0 { 85.0 } else { 45.0 };
        let decade = libm::pow(10.0, libm::log10(wanted).floor());
        let step = decade
            * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= wanted).unwrap_or(10.0);
        let first = self.least[axis] / step;
        let last = (self.least[axis] + self.pixel[axis] * self.size[axis] as f64) / step;
        let values = ((first - 1e-6).ceil() as i64..=(last + 1e-6).floor() as i64)
            .map(move |count| count as f64 * step);
        values.map(move |value| {
            (self.place(axis, value).round() as usize, Rounded(value, 12).to_string())
        })
    }
}
