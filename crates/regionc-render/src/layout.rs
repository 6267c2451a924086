//! Laying out a section: the frame, the axes, the rings round faults, and the legend.

use regionc_diagnostic::{Result, Rounded, Rule};

use crate::bitmap::Bitmap;
use crate::detail::{self, Detail};
use crate::drawing::{CHARACTER, Drawing, Mark};
use crate::palette::{Colour, FAULT, INK, PAPER, colour};
use crate::section::Section;
use crate::slice::axis_name;
use crate::window::{CORNER, SIDE, Window};
use crate::{Scene, Slice};

/// The distance between lines of text, in pixels.
const LINE: usize = 20;
const LEGEND_CHARACTERS: usize = 26;
const MAX_LEGEND_ENTRIES: usize = 24;
const MAX_LISTED_FAULTS: usize = 8;

/// The section of a scene by a plane.
pub fn draw(scene: &Scene, slice: &Slice) -> Result<Drawing> {
    let window = Window::new(scene, slice)?;
    let mut section = Section::new(scene, window.raster(), window.size[1]);
    let is_hatched = |rule| {
        use Rule::{InterfaceShared, InterfaceUnowned, MaterialGap, Overlap, Void};
        matches!(rule, Overlap | Void | InterfaceShared | InterfaceUnowned | MaterialGap)
    };
    for (_, finding) in scene.faults().filter(|(_, finding)| finding.rule.is_some_and(is_hatched)) {
        for place in window.witnesses(finding) {
            section.mark_around([0, 1].map(|axis| (place[axis] - CORNER[axis] as f64) as usize));
        }
    }
    let detail =
        Detail::find(scene, window.directions, window.pixel[0].max(window.pixel[1]), |point| {
            window.locate(point).is_some()
        });
    let mut drawing = Drawing {
        size: [
            CORNER[0] + window.size[0].max(SIDE * 2 / 3) + 70 + LEGEND_CHARACTERS * CHARACTER[0],
            0,
        ],
        marks: Vec::new(),
    };
    drawing.text([CORNER[0], 10], &format!("{}, on {slice}", scene.title), INK);
    drawing.block(CORNER.map(|start| start - 1), window.size.map(|side| side + 2), INK);
    drawing.marks.push(Mark::Image { corner: CORNER, bitmap: section.bitmap() });
    drawing.axes(&window);
    let mut corner = [CORNER[0] + window.size[0] + 40, CORNER[1]];
    if let Some(detail) = &detail {
        corner[1] = drawing.detail(detail, corner);
    }
    let sections: Vec<_> = detail.iter().map(|detail| &detail.section).chain([&section]).collect();
    let end = drawing.legend(scene, &sections, corner).max(CORNER[1] + window.size[1] + 2 * LINE);
    drawing.size[1] = drawing.faults(scene, &window, end + LINE / 2) + LINE / 2;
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
        let bottom = CORNER[1] + window.size[1];
        let length = |text: &str| text.len() * CHARACTER[0];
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

    /// Draws a close-up under its caption, and returns where it ends.
    fn detail(&mut self, detail: &Detail, [left, top]: [usize; 2]) -> usize {
        let caption = format!("{} close up, {} wide", detail.number, Rounded(detail.width, 1));
        self.text([left, top - 26], &caption, INK);
        self.block([left, top - 1], [detail::SIDE + 2; 2], INK);
        self.marks.push(Mark::Image { corner: [left + 1, top], bitmap: detail.section.bitmap() });
        top + detail::SIDE + LINE
    }

    /// Lists the zones that can be seen, and returns where the list ends.
    fn legend(
        &mut self,
        scene: &Scene,
        sections: &[&Section],
        [left, mut top]: [usize; 2],
    ) -> usize {
        let mut areas = std::collections::BTreeMap::<_, usize>::new();
        sections
            .iter()
            .flat_map(|section| section.labels.chunk_by(|a, b| a == b))
            .for_each(|run| *areas.entry(run[0]).or_default() += run.len());
        // If there are too many, those that take the most room are named.
        let mut zones: Vec<_> =
            scene.zones.iter().filter(|zone| areas.contains_key(&zone.label)).collect();
        zones.sort_by_key(|zone| std::cmp::Reverse(areas[&zone.label]));
        let named = zones.len().min(MAX_LEGEND_ENTRIES);
        zones[..named].sort_by_key(|zone| zone.label);
        let mut entry = |swatch: &dyn Fn(usize) -> Colour, name: &str| {
            self.block([left, top], [16, 16], INK);
            self.marks.push(Mark::Image {
                corner: [left + 1, top + 1],
                bitmap: Bitmap { width: 14, pixels: (0..14 * 14).map(swatch).collect() },
            });
            self.text([left + 24, top], name, INK);
            top += LINE;
        };
        if sections.iter().any(|section| section.has_hatching()) {
            entry(&|index| if (index % 14 + index / 14) % 7 < 3 { FAULT } else { PAPER }, "fault");
        }
        for zone in zones.iter().take(MAX_LEGEND_ENTRIES) {
            entry(&|_| colour(zone.label), &format!("{} {}", zone.label, scene.geometry.name(zone)))
        }
        if zones.len() > MAX_LEGEND_ENTRIES {
            self.text(
                [left + 24, top],
                &format!("and {} more", zones.len() - MAX_LEGEND_ENTRIES),
                INK,
            );
        }
        top + LINE
    }

    /// Rings the witnesses that lie in the plane, lists the findings, and returns where the list ends.
    fn faults(&mut self, scene: &Scene, window: &Window, mut top: usize) -> usize {
        for (index, (number, finding)) in scene.faults().enumerate() {
            let shown = window.witnesses(finding);
            for &centre in &shown {
                self.marks.extend([(7.0, PAPER), (3.0, FAULT)].map(|(width, colour)| Mark::Ring {
                    centre,
                    radius: 17.0,
                    width,
                    colour,
                }));
                let corner = [centre[0] as usize + 18, (centre[1] as usize).saturating_sub(32)];
                let text = number.to_string();
                self.block(corner, [text.len() * CHARACTER[0] + 6, CHARACTER[1]], FAULT);
                self.text([corner[0] + 3, corner[1]], &text, PAPER);
            }
            if index < MAX_LISTED_FAULTS {
                let rule = finding.rule.map_or("", |rule| rule.name());
                let remark = if shown.is_empty() { " (witness off this plane)" } else { "" };
                self.text(
                    [CORNER[0] - 24, top],
                    &format!("{number}  {rule}{remark}: {}", finding.message),
                    INK,
                );
                top += LINE;
            }
        }
        if let Some(more @ 1..) = scene.faults().count().checked_sub(MAX_LISTED_FAULTS) {
            self.text([CORNER[0] - 24, top], &format!("and {more} more"), INK);
            top += LINE;
        }
        top
    }
}
