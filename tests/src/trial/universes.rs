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
        let (centre, wide) = (some(3), some(10));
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

    /// One that has more on its negative side.
    fn swollen(&self, by: f64) -> Self {
        let mut other = self.clone();
        let last = other.numbers.len() - 1;
        other.numbers[last] += if self.kind == "quadric" { -by } else { by };
        if self.kind == "z-torus" {
            other.numbers[last - 1] += by;
        }
        other
    }

    fn value(&self, point: &Point) -> f64 {
        let ([x, y, z], n) = ((*point).into(), &self.numbers);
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

struct Cell {
    universe: usize,
    /// Each surface, and whether the cell is on its positive side.
    sides: Vec<(usize, bool)>,
    content: Content,
}

/// All are numbered from 1 by their place. The first surface is the sphere, and the root is universe 0.
struct Model {
    surfaces: Vec<Surface>,
    cells: Vec<Cell>,
    universes: usize,
    /// Whether a fault is still to be made.
    is_spoiling: bool,
}

impl Model {
    fn universe(&mut self, depth: u32, random: &mut Rng) -> usize {
        self.universes += 1;
        let (number, sides) =
            (self.universes - 1, if depth == 0 { vec![(0, false)] } else { Vec::new() });
        self.cut(number, sides, random.u32(1..3), depth, random);
        number
    }

    fn add(&mut self, surface: Surface) -> usize {
        self.surfaces.push(surface);
        self.surfaces.len() - 1
    }

    fn cut(
        &mut self,
        universe: usize,
        sides: Vec<(usize, bool)>,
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
                            .map(|own| two[own]),
                    )
                }
                _ => Content::Material,
            };
            return self.cells.push(Cell { universe, sides, content });
        }
        let (surface, by) = (Surface::draw(random), 0.1f64.powi(random.i32(1..4)));
        let inner = self.add(surface.clone());
        let mut parts = vec![vec![(inner, false)], vec![(inner, true)]];
        if self.is_spoiling && random.u8(..3) == 0 {
            self.is_spoiling = false;
            parts[random.usize(..2)][0].0 = self.add(surface.swollen(by));
        } else if random.u8(..3) == 0 {
            // A shell, whose neighbours are apart only because the two surfaces do not cross.
            let outer = self.add(surface.swollen(by));
            parts = vec![
                vec![(inner, false)],
                vec![(inner, true), (outer, false)],
                vec![(outer, true)],
            ];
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
                .map(|&(own, is_positive)| (own + 1) as f64 * if is_positive { 1.0 } else { -1.0 })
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

    /// The number of the innermost cell, and the fewest and the most cells that hold the point in any
    /// universe on the way.
    fn locate(&self, universe: usize, point: Point) -> (u32, [usize; 2]) {
        let holds = |cell: &Cell| {
            cell.sides
                .iter()
                .all(|&(own, is_positive)| (self.surfaces[own].value(&point) > 0.0) == is_positive)
        };
        let holders: Vec<_> = (1..)
            .zip(&self.cells)
            .filter(|own| own.1.universe == universe && holds(own.1))
            .collect();
        let below = |&(number, cell): &(u32, &Cell)| match cell.content {
            Content::Material => (number, [1; 2]),
            Content::Universe { number, shift, angles } => {
                let back = angles.map(|own| -own.to_radians());
                self.locate(
                    number,
                    Rotation3::from_euler_angles(back.x, back.y, back.z) * (point - shift),
                )
            }
            Content::Lattice(tiles) => {
                let [i, j] = [point.x, point.y].map(|own| (own / PITCH).floor());
                let is_listed = [i, j].iter().all(|own| (-1.0..=0.0).contains(own));
                let tile = if is_listed { (i + 2.0 * j + 3.0) as usize } else { 4 };
                self.locate(tiles[tile], point - Vector::new(i + 0.5, j + 0.5, 0.0) * PITCH)
            }
        };
        let (label, [fewest, most]) = holders.first().map_or((0, [0; 2]), below);
        (label, [fewest.min(holders.len()), most.max(holders.len())])
    }
}

/// Makes the model for `seed` in `folder`, and gives regionc's verdict or says why that is wrong.
pub(super) fn run(seed: u64, folder: &Path) -> Result<Verdict, String> {
    let (mut random, sphere) =
        (Rng::with_seed(seed), Surface { kind: "sphere", numbers: vec![0.0, 0.0, 0.0, RADIUS] });
    let mut model = Model {
        surfaces: vec![sphere],
        cells: Vec::new(),
        universes: 0,
        is_spoiling: seed % 2 == 1,
    };
    model.universe(0, &mut random);
    let path = folder.join("geometry.xml");
    std::fs::write(&path, model.xml().unwrap_or_default()).map_err(|cause| cause.to_string())?;
    let deck = Deck::open(path).map_err(|error| error.to_string())?;
    let report = deck.check().map_err(|error| error.to_string())?;

    let points = (0..SAMPLES)
        .map(|_| Point::from(Vector::from_fn(|_, _| RADIUS * (2.0 * random.f64() - 1.0))));
    let points: Vec<[f64; 3]> =
        points.filter(|own| own.coords.norm() < RADIUS).map(Into::into).collect();
    for (point, label) in points.iter().zip(deck.region_labels(&points)) {
        match model.locate(0, (*point).into()) {
            (truth, _) if truth != label => {
                return Err(format!("a wrong label, {label} at {point:?}"));
            }
            (_, counts) if counts != [1; 2] && report.verdict() == Verdict::Proved => {
                return Err(format!("a wrong proof, at {point:?}"));
            }
            _ => {}
        }
    }
    for finding in report.findings().filter(|own| own.is_error()) {
        let witness = finding.witness().map(Point::from).filter(|own| own.coords.norm() < RADIUS);
        let shows = |[fewest, most]: [usize; 2]| {
            if finding.rule() == "void" { fewest == 0 } else { most > 1 }
        };
        if !witness.is_some_and(|own| shows(model.locate(0, own).1)) {
            return Err(format!("a false witness\n{report}"));
        }
    }
    Ok(report.verdict())
}
