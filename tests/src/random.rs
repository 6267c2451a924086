//! Partitions that are sound by construction, and small changes that may break them.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use regionc_csg::{Point, Vector};

use crate::Placement;
use crate::surfaces::{Dice, Surface};

/// A side of the surface with this index.
type Side = (&'static str, usize);

/// A deck whose regions are intersections of sides. Surface 0 is the outer wall.
#[derive(Clone, Debug)]
pub struct RandomDeck {
    surfaces: Vec<Surface>,
    regions: Vec<Vec<Side>>,
}

impl RandomDeck {
    /// A cube or a ball, cut up by surfaces of every kind.
    pub fn sound(seed: u64) -> Self {
        let mut dice = Dice { random: Rng::with_seed(seed), on_lattice: seed.is_multiple_of(3) };
        let cube = Surface::parallel(Point::origin(), [Vector::x(), Vector::y(), Vector::z()]);
        let outer = if dice.random.u8(..5) == 0 {
            Surface::sphere(Point::new(0.5, 0.5, 0.5), 0.5)
        } else {
            cube
        };
        let mut deck = Self { surfaces: vec![outer], regions: Vec::new() };
        // These starts are sound for reasons of geometry, and the cuts after them by logic.
        let starts = match dice.random.u8(..6) {
            0 => deck.layers(&mut dice),
            1 => deck.grains(&mut dice),
            2 => deck.wedges(&mut dice),
            _ => vec![Vec::new()],
        };
        deck.regions = starts.into_iter().map(|sides| [vec![("le", 0)], sides].concat()).collect();
        for _ in 0..dice.random.usize(1..=4) {
            let surface = deck.add(dice.surface());
            let (below, above) = if dice.random.bool() { ("le", "gt") } else { ("lt", "ge") };
            for _ in 0..dice.random.usize(1..=2) {
                let index = dice.random.usize(..deck.regions.len());
                deck.regions.push([&deck.regions[index][..], &[(above, surface)]].concat());
                deck.regions[index].push((below, surface));
            }
        }
        deck
    }

    fn add(&mut self, surface: Surface) -> usize {
        self.surfaces.push(surface);
        self.surfaces.len() - 1
    }

    /// Beds between planes, between horizons that may pinch out, or between nested spheres.
    fn layers(&mut self, dice: &mut Dice) -> Vec<Vec<Side>> {
        let kind = dice.random.u8(..3);
        let mut heights = [0; 25].map(|_| dice.between(0.125, 0.3));
        let (mut regions, mut floor) = (Vec::new(), Vec::new());
        for layer in 0..3 {
            let level = 0.125 * f64::from(layer + 1);
            let surface = self.add(match kind {
                0 => Surface::plane(
                    Point::new(0.0, 0.0, 2.0 * level),
                    Vector::new(1.0, 0.0, dice.between(0.0, 0.2)),
                    Vector::y(),
                ),
                1 => Surface::sphere(Point::new(0.5, 0.5, 0.5 + dice.between(0.0, 0.06)), level),
                _ => Surface::terrain(&heights),
            });
            heights = heights.map(|height| height + dice.between(-0.2, 0.3).max(0.0));
            regions.push([floor, vec![("lt", surface)]].concat());
            floor = vec![("ge", surface)];
        }
        regions.into_iter().chain([floor]).collect()
    }

    /// Spheres that are apart, in a matrix.
    fn grains(&mut self, dice: &mut Dice) -> Vec<Vec<Side>> {
        let centres =
            [[0.25, 0.25, 0.25], [0.75, 0.25, 0.5], [0.5, 0.75, 0.75], [0.25, 0.75, 0.25]];
        let grains = centres.map(|centre| {
            self.add(Surface::sphere(centre.into(), dice.between(0.125, 0.245).min(0.245)))
        });
        grains
            .map(|grain| vec![("le", grain)])
            .into_iter()
            .chain([grains.map(|grain| ("gt", grain)).to_vec()])
            .collect()
    }

    /// Three wedges round a line. The first owns the line and both its faces.
    fn wedges(&mut self, dice: &mut Dice) -> Vec<Vec<Side>> {
        let axis = dice.point();
        let [a, b, c] = [0.0, 120.0, 240.0].map(|angle| {
            self.add(Surface::radial_plane(axis, angle + 40.0 * dice.between(0.0, 1.0)))
        });
        vec![vec![("ge", a), ("le", b)], vec![("gt", b), ("le", c)], vec![("gt", c), ("lt", a)]]
    }

    /// Toggles a relation, drops a region or a term, or gives one region a surface shifted by a hair.
    pub fn mutated(mut self, seed: u64) -> Self {
        let mut random = Rng::with_seed(!seed);
        let region = random.usize(..self.regions.len());
        let term = random.usize(1..self.regions[region].len());
        let (relation, surface) = self.regions[region][term];
        match random.u8(..4) {
            0 => {
                self.regions[region][term].0 =
                    [("lt", "le"), ("le", "lt"), ("gt", "ge"), ("ge", "gt")]
                        .iter()
                        .find(|pair| pair.0 == relation)
                        .map_or("", |pair| pair.1)
            }
            1 => drop(self.regions.remove(region)),
            2 => drop(self.regions[region].remove(term)),
            _ => {
                let step = Vector::from([0; 3].map(|_| random.f64() - 0.5))
                    * 10f64.powi(-random.i32(3..9));
                self.regions[region][term].1 = self.add(self.surfaces[surface].shifted(step));
            }
        }
        self
    }

    /// Writes the deck and its sheets into `folder`, and returns the deck's path.
    pub fn write(&self, placement: Placement, folder: &Path) -> PathBuf {
        let surface = |(index, surface): (usize, &Surface)| {
            surface.statement(
                &format!("s{index}"),
                if index == 0 { "reflect" } else { "intrface" },
                placement,
                folder,
            )
        };
        let region = |(index, sides): (usize, &Vec<Side>)| {
            let sides: Vec<_> =
                sides.iter().map(|(relation, surface)| format!("{relation} s{surface}")).collect();
            format!("region / r{index} / {}\n", sides.join(" and "))
        };
        let text: String = self
            .surfaces
            .iter()
            .enumerate()
            .map(surface)
            .chain(self.regions.iter().enumerate().map(region))
            .collect();
        let path = folder.join("random.lgi");
        std::fs::write(&path, text).expect("the folder can be written to");
        path
    }
}
