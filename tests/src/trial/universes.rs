//! Random models of nested universes, with general quadrics, cones and tori.
//!
//! A universe is space cut in two again and again, which is sound. A fault is one cut whose sides take
//! slightly different surfaces; the cells round its universe may hide it. The truth at a point comes from
//! the formulas in OpenMC's manual.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;
use nalgebra::Rotation3;
use regionc::{Deck, Verdict};

use super::{Point, Vector};

/// The radius of the sphere that holds the model.
const RADIUS: f64 = 3.0;
const PITCH: f64 = 1.7;
const SAMPLES: usize = 4000;

#[derive(Clone)]
struct Surface {
    kind: &'static str,
    numbers: Vec<f64>,
}

impl Surface {
    fn draw(random: &mut Rng) -> Self {
        let mut some = |count: usize| {
            (0..count).map(|_| (16.0 * random.f64()).round() / 8.0 - 1.0).collect::<Vec<_>>()
        };
        let centre = some(3);
        let wide = some(10);
        let size = |k: usize| 0.3 + wide[k].abs();
        let (kind, numbers) = match random.u8(..7) {
            0 => ("plane", vec![size(0), wide[1], wide[2], wide[3]]),
            1 => ("sphere", [&centre[..], &[size(0)]].concat()),
            2 => ("z-cylinder", vec![centre[0], centre[1], size(0)]),
            3 => ("z-cone", [&centre[..], &[size(0)]].concat()),
            4 | 5 => {
                ("z-torus", [&centre[..], &[size(0) + 0.5, size(1) / 2.0, size(2) / 2.0]].concat())
            }
            _ => ("quadric", [&[size(0)], &wide[1..]].concat()),
        };
        Self { kind, numbers }
    }

    /// A copy of the surface whose negative side is larger.
    fn swollen(&self, by: f64) -> Self {
        let mut other = self.clone();
        let last = other.numbers.len() - 1;
        other.numbers[last] += if self.kind == "quadric" { -by } else { by };
        if self.kind == "z-torus" {
            other.numbers[last - 1] += by;
        }
        other
    }

    /// A function of the point that is negative on the negative side.
    fn value(&self, point: &Point) -> f64 {
        let [x, y, z] = (*point).into();
        let n = &self.numbers;
        let across = libm::hypot(x - n[0], y - n[1]);
        match self.kind {
            "plane" => n[0] * x + n[1] * y + n[2] * z - n[3],
            "sphere" => libm::hypot(across, z - n[2]) - n[3],
            "z-cylinder" => across - n[2],
            "z-cone" => across * across - n[3] * (z - n[2]).powi(2),
            "z-torus" => ((z - n[2]) / n[4]).powi(2) + ((across - n[3]) / n[5]).powi(2) - 1.0,
            _ => [x * x, y * y, z * z, x * y, y * z, x * z, x, y, z, 1.0]
                .iter()
                .zip(n)
                .map(|(a, b)| a * b)
                .sum(),
        }
    }
}

enum Content {
    Material,
    Universe {
        number: usize,
        shift: Vector,
        angles: Vector,
    },
    /// The universes of a square of four tiles, and of all others.
    Lattice([usize; 5]),
}

#[derive(Clone, Copy)]
struct HalfSpace {
    /// An index into the model's surfaces.
    surface: usize,
    is_positive: bool,
}

fn below(surface: usize) -> HalfSpace {
    HalfSpace { surface, is_positive: false }
}

fn above(surface: usize) -> HalfSpace {
    HalfSpace { surface, is_positive: true }
}

/// What the model has at a point.
#[derive(Clone, Copy)]
struct Location {
    /// The number of the innermost cell, or 0 if there is none.
    label: u32,
    /// The fewest cells that hold the point in any universe on the way down.
    fewest: usize,
    /// The most cells that hold it in any of those universes.
    most: usize,
}

struct Cell {
    universe: usize,
    sides: Vec<HalfSpace>,
    content: Content,
}

/// Surfaces and cells are numbered from 1, in the order of their lists. The first surface is the sphere,
/// and the root is universe 0.
struct Model {
    surfaces: Vec<Surface>,
    cells: Vec<Cell>,
    universes: usize,
    /// Whether a fault is still to be made.
    needs_fault: bool,
}

impl Model {
    /// Draws a universe that lies `depth` levels below the root, and returns its number.
    fn universe(&mut self, depth: u32, random: &mut Rng) -> usize {
        self.universes += 1;
        let number = self.universes - 1;
        let sides = if depth == 0 { vec![below(0)] } else { Vec::new() };
        self.cut(number, sides, random.u32(1..3), depth, random);
        number
    }

    fn add(&mut self, surface: Surface) -> usize {
        self.surfaces.push(surface);
        self.surfaces.len() - 1
    }

    /// Covers the intersection of `sides` with cells, by a tree of up to `cuts` levels of cuts.
    fn cut(
        &mut self,
        universe: usize,
        sides: Vec<HalfSpace>,
        cuts: u32,
        depth: u32,
        random: &mut Rng,
    ) {
        if cuts == 0 {
            let content = match random.u32(..6 + 3 * depth) {
                0 | 1 if depth < 2 => Content::Universe {
                    shift: Vector::from_fn(|_, _| random.f64() - 0.5),
                    angles: Vector::from_fn(|_, _| {
                        f64::from(random.u8(..3)) * f64::from(random.u8(..))
                    }),
                    number: self.universe(depth + 1, random),
                },
                2 if depth == 0 => {
                    let two = [(); 2].map(|()| self.universe(2, random));
                    Content::Lattice(
                        [0, 1, random.usize(..2), random.usize(..2), random.usize(..2)]
                            .map(|choice| two[choice]),
                    )
                }
                _ => Content::Material,
            };
            return self.cells.push(Cell { universe, sides, content });
        }
        let surface = Surface::draw(random);
        let by = 0.1f64.powi(random.i32(1..4));
        let inner = self.add(surface.clone());
        let mut parts = vec![vec![below(inner)], vec![above(inner)]];
        if self.needs_fault && random.u8(..3) == 0 {
            self.needs_fault = false;
            parts[random.usize(..2)][0].surface = self.add(surface.swollen(by));
        } else if random.u8(..3) == 0 {
            // A shell, whose neighbours are apart only because the two surfaces do not cross.
            let outer = self.add(surface.swollen(by));
            parts = vec![vec![below(inner)], vec![above(inner), below(outer)], vec![above(outer)]];
        }
        for part in parts {
            self.cut(universe, [&sides[..], &part].concat(), random.u32(..cuts), depth, random);
        }
    }

    fn xml(&self) -> Result<String, std::fmt::Error> {
        let words =
            |numbers: &[f64]| numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
        let mut text = String::from("<geometry>\n");
        for (id, Surface { kind, numbers }) in (1..).zip(&self.surfaces) {
            let boundary = if id == 1 { "vacuum" } else { "transmission" };
            writeln!(
                text,
                r#"<surface id="{id}" type="{kind}" coeffs="{}" boundary="{boundary}"/>"#,
                words(numbers)
            )?;
        }
        for (id, Cell { universe, sides, content }) in (1..).zip(&self.cells) {
            let sides: Vec<_> = sides
                .iter()
                .map(|&HalfSpace { surface, is_positive }| {
                    (surface + 1) as f64 * if is_positive { 1.0 } else { -1.0 }
                })
                .collect();
            let content = match content {
                Content::Material => r#"material="1""#.into(),
                Content::Universe { number, shift, angles } => {
                    format!(
                        r#"fill="{number}" translation="{}" rotation="{}""#,
                        words(shift.as_slice()),
                        words(angles.as_slice())
                    )
                }
                Content::Lattice([a, b, c, d, outer]) => {
                    let shape = format!(
                        r#"dimension="2 2" lower_left="-{PITCH} -{PITCH}" pitch="{PITCH} {PITCH}""#
                    );
                    writeln!(
                        text,
                        r#"<lattice id="{}" {shape} universes="{c} {d} {a} {b}" outer="{outer}"/>"#,
                        9000 + id
                    )?;
                    format!(r#"fill="{}""#, 9000 + id)
                }
            };
            writeln!(
                text,
                r#"<cell id="{id}" universe="{universe}" region="{}" {content}/>"#,
                words(&sides)
            )?;
        }
        Ok(text + "</geometry>\n")
    }

    /// Follows a point down from a universe, through the first cell that holds it at each level.
    fn locate(&self, universe: usize, point: Point) -> Location {
        let holds = |cell: &Cell| {
            cell.sides.iter().all(|&HalfSpace { surface, is_positive }| {
                (self.surfaces[surface].value(&point) > 0.0) == is_positive
            })
        };
        let holders: Vec<_> = (1..)
            .zip(&self.cells)
            .filter(|(_, cell)| cell.universe == universe && holds(cell))
            .collect();
        let descend = |&(number, cell): &(u32, &Cell)| match cell.content {
            Content::Material => Location { label: number, fewest: 1, most: 1 },
            Content::Universe { number, shift, angles } => {
                let back = angles.map(|angle| -angle.to_radians());
                self.locate(
                    number,
                    Rotation3::from_euler_angles(back.x, back.y, back.z) * (point - shift),
                )
            }
            Content::Lattice(tiles) => {
                let [i, j] = [point.x, point.y].map(|coordinate| (coordinate / PITCH).floor());
                let is_listed = [i, j].iter().all(|index| (-1.0..=0.0).contains(index));
                let tile = if is_listed { (i + 2.0 * j + 3.0) as usize } else { 4 };
                self.locate(tiles[tile], point - Vector::new(i + 0.5, j + 0.5, 0.0) * PITCH)
            }
        };
        let Location { label, fewest, most } =
            holders.first().map_or(Location { label: 0, fewest: 0, most: 0 }, descend);
        Location { label, fewest: fewest.min(holders.len()), most: most.max(holders.len()) }
    }
}

/// Makes the model for `seed` in `folder`, and gives regionc's verdict or says why that is wrong.
pub(super) fn run(seed: u64, folder: &Path) -> Result<Verdict, String> {
    let mut random = Rng::with_seed(seed);
    let sphere = Surface { kind: "sphere", numbers: vec![0.0, 0.0, 0.0, RADIUS] };
    let mut model = Model {
        surfaces: vec![sphere],
        cells: Vec::new(),
        universes: 0,
        needs_fault: seed % 2 == 1,
    };
    model.universe(0, &mut random);
    let path = folder.join("geometry.xml");
    std::fs::write(&path, model.xml().unwrap_or_default()).map_err(|cause| cause.to_string())?;
    let deck = Deck::open(path).map_err(|error| error.to_string())?;
    let report = deck.check().map_err(|error| error.to_string())?;

    let points = (0..SAMPLES)
        .map(|_| Point::from(Vector::from_fn(|_, _| RADIUS * (2.0 * random.f64() - 1.0))));
    let points: Vec<[f64; 3]> =
        points.filter(|point| point.coords.norm() < RADIUS).map(Into::into).collect();
    for (point, label) in points.iter().zip(deck.region_labels(&points)) {
        match model.locate(0, (*point).into()) {
            location if location.label != label => {
                return Err(format!("a wrong label, {label} at {point:?}"));
            }
            Location { fewest, most, .. }
                if (fewest != 1 || most != 1) && report.verdict() == Verdict::Proved =>
            {
                return Err(format!("a wrong proof, at {point:?}"));
            }
            _ => {}
        }
    }
    for finding in report.findings().filter(|finding| finding.is_error()) {
        let witness =
            finding.witness().map(Point::from).filter(|point| point.coords.norm() < RADIUS);
        let shows = |Location { fewest, most, .. }| {
            if finding.rule() == "void" { fewest == 0 } else { most > 1 }
        };
        if !witness.is_some_and(|point| shows(model.locate(0, point))) {
            return Err(format!("a false witness\n{report}"));
        }
    }
    Ok(report.verdict())
}
