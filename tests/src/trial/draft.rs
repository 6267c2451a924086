//! Builds and writes a random deck. Its disguises are the transformations of metamorphic testing: none
//! may change the verdict.

use std::path::{Path, PathBuf};

use super::shape::Shape;
use super::side::Relation::{Gt, Le};
use super::side::Side;
use super::{Dice, Placement, Point};

#[derive(Clone, Debug)]
pub(super) struct Surface {
    pub shape: Shape,
    /// Whether the model may end at it.
    pub is_exterior: bool,
}

/// A deck whose regions are intersections of sides. Surface 0 is the outer wall.
#[derive(Clone, Debug)]
pub struct Draft {
    pub(super) surfaces: Vec<Surface>,
    pub(super) regions: Vec<Vec<Side>>,
    /// The order in which the surfaces are defined.
    order: Vec<usize>,
    /// The tolerance before placement, if it is not the default.
    pub(super) tolerance: Option<f64>,
    pub(super) placement: Placement,
}

impl Draft {
    /// A deck with only its outer wall.
    pub(super) fn within(wall: Shape) -> Self {
        Self {
            surfaces: vec![Surface { shape: wall, is_exterior: true }],
            regions: Vec::new(),
            order: vec![0],
            tolerance: None,
            placement: Placement::Unit,
        }
    }

    /// Adds an interface, and returns its index.
    pub(super) fn add(&mut self, shape: Shape) -> usize {
        self.order.push(self.surfaces.len());
        self.surfaces.push(Surface { shape, is_exterior: false });
        self.surfaces.len() - 1
    }

    pub(super) fn add_exterior(&mut self, shape: Shape) -> usize {
        let index = self.add(shape);
        self.surfaces[index].is_exterior = true;
        index
    }

    /// Adds a region within the outer wall.
    pub(super) fn define(&mut self, sides: impl IntoIterator<Item = Side>) {
        self.regions.push([Le.of(0)].into_iter().chain(sides).collect());
    }

    /// The deck somewhere else.
    pub fn placed(self, placement: Placement) -> Self {
        Self { placement, ..self }
    }

    /// The tolerance after placement, if it is not the default.
    pub(super) fn tolerance(&self) -> Option<f64> {
        self.tolerance.map(|tolerance| tolerance * self.placement.scale())
    }

    /// The deck moved or turned, perhaps with a surface given twice and a sound part added, and
    /// in another order.
    pub(super) fn disguised(&self, dice: &mut Dice) -> Self {
        let mut draft =
            self.clone().placed(Placement::ALL[dice.random.usize(..Placement::ALL.len())]);
        if dice.one_in(3) {
            let index = dice.random.usize(..draft.surfaces.len());
            let Surface { shape, is_exterior } = draft.surfaces[index].clone();
            let twin = draft.add(shape.restated());
            draft.surfaces[twin].is_exterior = is_exterior;
            for side in draft.regions.iter_mut().flatten().filter(|side| side.surface == index) {
                side.surface = if dice.random.bool() { twin } else { index };
            }
        }
        if dice.one_in(4) {
            draft.add_annex(dice);
        }
        dice.random.shuffle(&mut draft.order);
        dice.random.shuffle(&mut draft.regions);
        draft.regions.iter_mut().for_each(|sides| dice.random.shuffle(sides));
        draft
    }

    /// Adds a bar that leads far away from a point where the model is solid, with a ball at its end.
    fn add_annex(&mut self, dice: &mut Dice) {
        let foot = Point::new(0.5, dice.freely(0.45, 0.55), 0.02);
        if !super::Reference::new(&self.clone().placed(Placement::Unit)).is_solid_below(&foot) {
            return;
        }
        let bar = self.add_exterior(Shape::cylinder([foot, foot - super::Vector::z() * 3.0], 0.01));
        let ball = self.add(Shape::sphere(foot - super::Vector::z() * 2.9, 0.005));
        self.regions.extend([vec![Le.of(bar), Gt.of(0), Gt.of(ball)], vec![Le.of(ball)]]);
    }

    /// Writes the deck and its sheets into `folder`, and returns the deck's path.
    pub fn write(&self, folder: &Path) -> PathBuf {
        let surface = |&index: &usize| {
            let Surface { shape, is_exterior } = &self.surfaces[index];
            let fields = shape.placed(self.placement).fields(&format!("s{index}"), folder);
            let boundary = if *is_exterior { "reflect" } else { "intrface" };
            format!("surface / s{index} / {boundary} / {}\n", fields.join(" / &\n  "))
        };
        let region = |(index, sides): (usize, &Vec<Side>)| {
            let lines = sides
                .chunks(5)
                .map(|line| line.iter().map(Side::to_string).collect::<Vec<_>>().join(" and "));
            format!("region / r{index} / {}\n", lines.collect::<Vec<_>>().join(" &\n  and "))
        };
        let options =
            self.tolerance().map(|tolerance| format!("# with --tolerance {tolerance:e}\n"));
        let statements =
            self.order.iter().map(surface).chain(self.regions.iter().enumerate().map(region));
        let path = folder.join("random.lgi");
        std::fs::write(&path, options.into_iter().chain(statements).collect::<String>())
            .expect("the folder can be written to");
        path
    }
}
