//! A deck before it is written, and the disguises that must not change its verdict.

use std::path::{Path, PathBuf};

use super::shape::Shape;
use super::{Dice, Placement, Point};

/// A side of the surface with this index.
pub(super) type Side = (&'static str, usize);

/// A deck whose regions are intersections of sides. Surface 0 is the outer wall.
#[derive(Clone, Debug)]
pub struct Draft {
    /// Each with whether it is exterior.
    pub(super) surfaces: Vec<(Shape, bool)>,
    pub(super) regions: Vec<Vec<Side>>,
    /// The order in which the surfaces are defined.
    order: Vec<usize>,
    /// Before placement, if it is not the usual one.
    pub(super) tolerance: Option<f64>,
    pub(super) placement: Placement,
}

impl Draft {
    pub(super) fn within(wall: Shape) -> Self {
        let (surfaces, order) = (vec![(wall, true)], vec![0]);
        Self { surfaces, regions: Vec::new(), order, tolerance: None, placement: Placement::Unit }
    }

    pub(super) fn add(&mut self, shape: Shape) -> usize {
        self.order.push(self.surfaces.len());
        self.surfaces.push((shape, false));
        self.surfaces.len() - 1
    }

    pub(super) fn add_exterior(&mut self, shape: Shape) -> usize {
        let index = self.add(shape);
        self.surfaces[index].1 = true;
        index
    }

    /// Adds a region within the outer wall.
    pub(super) fn define(&mut self, sides: impl IntoIterator<Item = Side>) {
        self.regions.push([("le", 0)].into_iter().chain(sides).collect());
    }

    /// The deck somewhere else.
    pub fn placed(self, placement: Placement) -> Self {
        Self { placement, ..self }
    }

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
            let (shape, is_exterior) = draft.surfaces[index].clone();
            let twin = draft.add(shape.restated());
            draft.surfaces[twin].1 = is_exterior;
            for side in draft.regions.iter_mut().flatten().filter(|side| side.1 == index) {
                side.1 = if dice.random.bool() { twin } else { index };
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

    /// A bar that leads far away from a point where the model is solid, with a ball at its end.
    fn add_annex(&mut self, dice: &mut Dice) {
        let foot = Point::new(0.5, dice.freely(0.45, 0.55), 0.02);
        if !super::Reference::new(&self.clone().placed(Placement::Unit)).is_solid_below(&foot) {
            return;
        }
        let bar = self.add_exterior(Shape::cylinder([foot, foot - super::Vector::z() * 3.0], 0.01));
        let ball = self.add(Shape::sphere(foot - super::Vector::z() * 2.9, 0.005));
        self.regions.extend([vec![("le", bar), ("gt", 0), ("gt", ball)], vec![("le", ball)]]);
    }

    /// Writes the deck and its sheets into `folder`, and returns the deck's path.
    pub fn write(&self, folder: &Path) -> PathBuf {
        let surface = |&index: &usize| {
            let (shape, is_exterior) = &self.surfaces[index];
            let fields = shape.placed(self.placement).fields(&format!("s{index}"), folder);
            let boundary = if *is_exterior { "reflect" } else { "intrface" };
            format!("surface / s{index} / {boundary} / {}\n", fields.join(" / &\n  "))
        };
        let region = |(index, sides): (usize, &Vec<Side>)| {
            let side = |(relation, surface): &Side| format!("{relation} s{surface}");
            let lines =
                sides.chunks(5).map(|own| own.iter().map(side).collect::<Vec<_>>().join(" and "));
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
