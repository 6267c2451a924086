//! Laying out a section: the frame, the axes, the rings round faults, and the legend.

use regionc_csg::{Point, Raster, Vector};
use regionc_diagnostic::{Diagnostic, Result, Rounded};

use crate::bitmap::Bitmap;
use crate::drawing::{CHARACTER, Drawing, Mark};
use crate::palette::{Colour, FAULT, INK, PAPER, colour};
use crate::section::Section;
use crate::slice::axis_name;
use crate::{Scene, Slice};

/// The longer side of the section, and its top left corner in the picture.
const SIDE: usize = 640;
const CORNER: [usize; 2] = [96, 60];
const LINE: usize = 20;
const LEGEND_CHARACTERS: usize = 26;
const MOST_IN_LEGEND: usize = 24;
const MOST_FAULTS: usize = 8;

/// The part of the plane that is shown.
struct Window {
    origin: Point,
    directions: [Vector; 2],
    /// The least coordinates, the length of a pixel, and the size in pixels.
    least: [f64; 2],
    pixel: [f64; 2],
    size: [usize; 2],
}

impl Window {
    fn new(scene: &Scene, slice: &Slice) -> Result<Self> {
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
            let (min, max) = (scene.domain.min.coords, scene.domain.max.coords);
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
        let size = lengths.map(|length| {
            ((SIDE as f64 * length / lengths[0].max(lengths[1])).round() as usize).max(SIDE / 6)
        });
        Ok(Self {
            origin,
            directions,
            least: ranges.map(|range| range[0]),
            pixel: [0, 1].map(|k| lengths[k] / size[k] as f64),
            size,
        })
    }

    fn raster(&self) -> Raster {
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
    fn place(&self, axis: usize, coordinate: f64) -> f64 {
        let pixels = (coordinate - self.least[axis]) / self.pixel[axis];
        CORNER[axis] as f64 + if axis == 0 { pixels } else { self.size[1] as f64 - pixels }
    }

    /// Round coordinates about a hundred pixels apart.
    fn ticks(&self, axis: usize) -> impl Iterator<Item = (usize, String)> {
        let wanted = self.pixel[axis] * if axis == 0 { 85.0 } else { 45.0 };
        let decade = libm::pow(10.0, libm::log10(wanted).floor());
        let step = decade
            * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= wanted).unwrap_or(10.0);
        let (first, last) = (
            self.least[axis] / step,
            (self.least[axis] + self.pixel[axis] * self.size[axis] as f64) / step,
        );
        let values = ((first - 1e-6).ceil() as i64..=(last + 1e-6).floor() as i64)
            .map(move |count| count as f64 * step);
        values.map(move |value| {
            (self.place(axis, value).round() as usize, Rounded(value, 12).to_string())
        })
    }
}

/// The section of a scene by a plane.
pub fn draw(scene: &Scene, slice: &Slice) -> Result<Drawing> {
    let window = Window::new(scene, slice)?;
    let section = Section::new(scene, window.raster(), window.size[1]);
    let mut drawing = Drawing {
        size: [
            CORNER[0] + window.size[0].max(SIDE * 2 / 3) + 60 + LEGEND_CHARACTERS * CHARACTER[0],
            0,
        ],
        marks: Vec::new(),
    };
    drawing.text([CORNER[0], 10], &format!("{}, on {slice}", scene.title), INK);
    drawing.block(CORNER.map(|start| start - 1), window.size.map(|side| side + 2), INK);
    drawing.marks.push(Mark::Image { corner: CORNER, bitmap: section.bitmap() });
    drawing.axes(&window);
    let legend_end = drawing.legend(scene, &section, CORNER[0] + window.size[0] + 30);
    drawing.size[1] = drawing.faults(
        scene,
        slice,
        &window,
        legend_end.max(CORNER[1] + window.size[1] + 2 * LINE) + LINE / 2,
    ) + LINE / 2;
    Ok(drawing)
}

impl Drawing {
    fn block(&mut self, corner: [usize; 2], size: [usize; 2], colour: Colour) {
        self.marks.push(Mark::Block { corner, size, colour });
    }

    /// Text that would pass the right edge is cut short.
    fn text(&mut self, corner: [usize; 2], text: &str, colour: Colour) {
        let room = self.size[0].saturating_sub(corner[0]) / CHARACTER[0];
        let text = if text.chars().count() <= room {
            text.into()
        } else {
            text.chars().take(room.saturating_sub(4)).chain("...".chars()).collect()
        };
        self.marks.push(Mark::Text { corner, text, colour });
    }

    fn axes(&mut self, window: &Window) {
        let (bottom, length) = (CORNER[1] + window.size[1], |text: &str| text.len() * CHARACTER[0]);
        for (x, text) in window.ticks(0) {
            self.block([x, bottom], [1, 6], INK);
            self.text([x.saturating_sub(length(&text) / 2), bottom + 8], &text, INK);
        }
        for (y, text) in window.ticks(1) {
            self.block([CORNER[0] - 6, y], [6, 1], INK);
            self.text(
                [(CORNER[0] - 10).saturating_sub(length(&text)), y - CHARACTER[1] / 2],
                &text,
                INK,
            );
        }
        let [across, mut up] = window.directions.each_ref().map(axis_name);
        if (window.pixel[0] / window.pixel[1] - 1.0).abs() > 0.05 {
            up += &format!(" (scale times {})", Rounded(window.pixel[0] / window.pixel[1], 2));
        }
        self.text(
            [(CORNER[0] + window.size[0] / 2).saturating_sub(length(&across) / 2), bottom + 26],
            &across,
            INK,
        );
        self.text([CORNER[0] - 24, CORNER[1] - 26], &up, INK);
    }

    /// Lists the zones that can be seen, and returns where the list ends.
    fn legend(&mut self, scene: &Scene, section: &Section, left: usize) -> usize {
        let mut areas = std::collections::BTreeMap::<_, usize>::new();
        section
            .labels
            .chunk_by(|a, b| a == b)
            .for_each(|run| *areas.entry(run[0]).or_default() += run.len());
        // If there are too many, those that take the most room are named.
        let mut zones: Vec<_> =
            scene.zones.iter().filter(|zone| areas.contains_key(&zone.label)).collect();
        zones.sort_by_key(|zone| std::cmp::Reverse(areas[&zone.label]));
        let named = zones.len().min(MOST_IN_LEGEND);
        zones[..named].sort_by_key(|zone| zone.label);
        let mut top = CORNER[1];
        let mut entry = |swatch: &dyn Fn(usize) -> Colour, name: &str| {
            self.block([left, top], [16, 16], INK);
            self.marks.push(Mark::Image {
                corner: [left + 1, top + 1],
                bitmap: Bitmap { width: 14, pixels: (0..14 * 14).map(swatch).collect() },
            });
            self.text([left + 24, top], name, INK);
            top += LINE;
        };
        if section.has_hatching() {
            entry(&|index| if (index % 14 + index / 14) % 7 < 3 { FAULT } else { PAPER }, "fault");
        }
        zones.iter().take(MOST_IN_LEGEND).for_each(|zone| {
            entry(&|_| colour(zone.label), &format!("{} {}", zone.label, scene.geometry.name(zone)))
        });
        if zones.len() > MOST_IN_LEGEND {
            self.text([left + 24, top], &format!("and {} more", zones.len() - MOST_IN_LEGEND), INK);
        }
        top + LINE
    }

    /// Rings the witnesses that lie in the plane, lists the findings, and returns where the list ends.
    fn faults(&mut self, scene: &Scene, slice: &Slice, window: &Window, mut top: usize) -> usize {
        for (index, (number, finding)) in scene.faults().enumerate() {
            let offsets =
                finding.witnesses.iter().map(|&witness| Point::from(witness) - window.origin);
            let shown: Vec<_> = offsets
                .filter(|offset| {
                    slice.unit_normal().dot(offset).abs() <= window.pixel[0].min(window.pixel[1])
                })
                .collect();
            for offset in &shown {
                let centre =
                    [0, 1].map(|axis| window.place(axis, window.directions[axis].dot(offset)));
                self.marks.extend([(7.0, PAPER), (3.0, FAULT)].map(|(width, colour)| Mark::Ring {
                    centre,
                    radius: 17.0,
                    width,
                    colour,
                }));
                let (corner, text) = (
                    [centre[0] as usize + 18, (centre[1] as usize).saturating_sub(32)],
                    number.to_string(),
                );
                self.block(corner, [text.len() * CHARACTER[0] + 6, CHARACTER[1]], FAULT);
                self.text([corner[0] + 3, corner[1]], &text, PAPER);
            }
            if index < MOST_FAULTS {
                let (rule, remark) = (
                    finding.rule.map_or("", |rule| rule.name()),
                    if shown.is_empty() { " (witness off this plane)" } else { "" },
                );
                self.text(
                    [CORNER[0] - 24, top],
                    &format!("{number}  {rule}{remark}: {}", finding.message),
                    INK,
                );
                top += LINE;
            }
        }
        top
    }
}
