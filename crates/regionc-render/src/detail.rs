//! A close-up of a fault, or of a part of the model, that is too thin for its section to show.

use regionc_csg::{Geometry, Raster, Tape};
use regionc_diagnostic::{Rounded, Rule};
use regionc_math::{Point, Vector};

use crate::Scene;
use crate::section::Section;

/// The width and the height of a close-up, in pixels.
pub(crate) const SIDE: usize = 180;
/// What is thinner than this many pixels of the section gets a close-up.
const THIN: f64 = 3.0;
/// The width of a close-up, over the thickness of what it shows.
const WIDTH_PER_THICKNESS: f64 = 5.0;
/// Thickness is measured in this many directions.
const DIRECTIONS: u32 = 8;

pub(crate) struct Detail<'a> {
    /// The number of the finding.
    pub number: usize,
    /// The width that is shown, in the units of the model.
    pub width: f64,
    pub section: Section<'a>,
}

impl<'a> Detail<'a> {
    /// The close-up of the first witness that `is_shown` and lies in something thin, if any does.
    pub(crate) fn find(
        scene: &'a Scene<'a>,
        directions: [Vector; 2],
        pixel: f64,
        is_shown: impl Fn(&Point) -> bool,
    ) -> Option<Self> {
        let geometry = scene.geometry.flat()?;
        let tape = scene.tape(scene.zones.iter().chain(scene.materials()));
        let of_volumes = scene.faults().filter(|(_, finding)| {
            matches!(
                finding.rule,
                Some(Rule::Overlap | Rule::Void | Rule::MaterialGap | Rule::Disconnected)
            )
        });
        let (number, witness, thickness) = of_volumes
            .flat_map(|(number, finding)| {
                finding.witnesses.iter().map(move |&witness| (number, Point::from(witness)))
            })
            .filter(|(_, witness)| is_shown(witness))
            .map(|(number, witness)| {
                (number, witness, thickness(geometry, &tape, &witness, directions))
            })
            .find(|&(_, _, thickness)| thickness < THIN * pixel)?;
        let width = Rounded(WIDTH_PER_THICKNESS * thickness, 1).value();
        let [right, up] = directions.map(|direction| direction * (width / SIDE as f64));
        let origin = witness + (up - right) * (SIDE / 2) as f64;
        let raster = Raster { origin, across: right, along: -up, width: SIDE };
        Some(Self { number, width, section: Section::new(scene, raster, SIDE) })
    }
}

/// The shortest chord through a point, within a plane, from one surface to the next.
fn thickness(geometry: &Geometry, tape: &Tape, point: &Point, [right, up]: [Vector; 2]) -> f64 {
    let reach = |direction: Vector| {
        geometry.crossings(tape, point, &direction).get(1).copied().unwrap_or(f64::INFINITY)
    };
    let chord = |turn: u32| {
        let (sine, cosine) =
            libm::sincos(std::f64::consts::PI * f64::from(turn) / f64::from(DIRECTIONS));
        let direction = right * cosine + up * sine;
        reach(direction) + reach(-direction)
    };
    (0..DIRECTIONS).map(chord).fold(f64::INFINITY, f64::min)
}
