//! Converts a shape's arguments from the units that they are written in to image pixels and
//! degrees.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Degrees;
use regionc_syntax::algebra::{Argument, Call, ShapeKind, SkySystem, System, Unit};

use crate::Frame;
use crate::figure::Xy;
use crate::sky::Compass;

/// A shape on the image.
pub(super) struct Placed {
    /// Places and sizes are in image pixels, and angles in degrees by the `compass`.
    pub arguments: Vec<Argument>,
    pub compass: Compass,
    /// Whether its position was given on the sky.
    pub is_on_sky: bool,
    /// Whether it lies on a side of the sky that the projection does not show.
    pub is_hidden: bool,
    /// Whether sizes of a SAOtng file were too small to be pixels, and were taken for degrees.
    pub has_guessed_sizes: bool,
    /// Whether it lies across the cut of a map of the whole sky.
    pub spans_seam: bool,
    /// Whether its position is taken for pixels, but as degrees would lie on the image.
    pub could_be_on_sky: bool,
}

/// What an argument is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Position,
    Size,
    Angle,
    Count,
}

type Quantity = (f64, Unit);

pub(super) struct Placer<'a> {
    pub frame: &'a Frame,
    pub is_ciao: bool,
    pub is_saotng: bool,
}

impl Placer<'_> {
    pub(super) fn place(&self, call: &Call) -> Result<Placed> {
        let number = |argument: &Argument| match *argument {
            Argument::Number(value, unit) => Some((value, unit)),
            Argument::Steps(_) => None,
        };
        let given: Vec<Quantity> = call.arguments.iter().filter_map(number).collect();
        let roles: Vec<_> =
            (0..given.len()).map(|k| self.role(call.kind, k, given.len())).collect();
        let having = |wanted| {
            given
                .iter()
                .zip(&roles)
                .filter(move |&(_, &role)| role == wanted)
                .map(|(&quantity, _)| quantity)
        };

        let compass = match call.system {
            System::Sky(system) if !given.is_empty() && has_angles(call.kind) => {
                self.frame.sky()?.compass(system)?
            }
            _ => Compass::default(),
        };
        let positions: Vec<_> = having(Role::Position).collect();
        let places = positions.as_chunks().0.iter().map(|&pair| self.position(call.system, pair));
        let places = places.collect::<Result<Vec<_>>>()?;
        let is_hidden = places.contains(&None);
        if is_hidden && places.iter().any(Option::is_some) {
            return Err(Diagnostic::error(
                "a part of this shape is on the side of the sky that the image cannot show",
            ));
        }

        // SAOtng's sizes are pixels whatever its positions are, but fv writes degrees in that form.
        let bare_sizes =
            having(Role::Size).filter(|&(_, unit)| unit == Unit::Plain).map(|(size, _)| size);
        let largest = bare_sizes.reduce(f64::max);
        let largest = largest.filter(|_| self.is_saotng && matches!(call.system, System::Sky(_)));
        let has_guessed_sizes = largest.is_some_and(|size| size < 1.0);
        let sizes =
            if largest.is_some() && !has_guessed_sizes { System::Image } else { call.system };

        let is_on_sky = positions.iter().any(|&(_, unit)| is_angle(unit_in(call.system, unit)));
        let sky = self.frame.sky().ok();
        let spans_seam = sky.filter(|_| is_on_sky).is_some_and(|sky| {
            let lengths = having(Role::Size).filter_map(|size| self.size(sizes, size).ok());
            let part =
                if matches!(call.kind, ShapeKind::Box | ShapeKind::BoxPanda) { 0.5 } else { 1.0 };
            let corners: Vec<_> = places.iter().flatten().copied().collect();
            sky.spans_seam(&corners, part * lengths.fold(0.0, f64::max))
        });
        let could_be_on_sky = match (sky, &positions[..]) {
            (Some(sky), &[(x, Unit::Plain), (y, Unit::Plain), ..]) if !is_on_sky => {
                sky.is_near([x, y].map(Degrees))
            }
            _ => false,
        };

        let mut coordinates = places.iter().flat_map(|place| place.unwrap_or_default());
        let mut roles = roles.into_iter();
        let convert = |&argument: &Argument| {
            let Argument::Number(value, unit) = argument else { return Ok(argument) };
            let value = match (roles.next(), unit) {
                // An odd one out is left for the error about their number.
                (Some(Role::Position), _) => coordinates.next().unwrap_or(value),
                (Some(Role::Size), _) => self.size(sizes, (value, unit))?,
                (Some(Role::Angle), Unit::Degrees | Unit::Sexagesimal) | (_, Unit::Plain) => value,
                (Some(Role::Angle), _) => {
                    return Err(Diagnostic::error("an angle cannot be in pixels"));
                }
                _ => return Err(Diagnostic::error("a number of steps cannot have a unit")),
            };
            Ok(Argument::Number(value, Unit::Plain))
        };
        Ok(Placed {
            arguments: call.arguments.iter().map(convert).collect::<Result<_>>()?,
            compass,
            is_on_sky,
            spans_seam,
            could_be_on_sky,
            is_hidden,
            has_guessed_sizes,
        })
    }

    /// The role of the number at `index`, among the `count` numbers of a shape.
    fn role(&self, kind: ShapeKind, index: usize, count: usize) -> Role {
        match (kind, index) {
            (_, 0 | 1)
            | (ShapeKind::Line | ShapeKind::Point | ShapeKind::Polygon | ShapeKind::Rectangle, _) => {
                Role::Position
            }
            (ShapeKind::Box | ShapeKind::Ellipse, 4..)
                if index.is_multiple_of(2) && index + 1 == count =>
            {
                Role::Angle
            }
            (
                ShapeKind::Annulus
                | ShapeKind::Box
                | ShapeKind::Circle
                | ShapeKind::Ellipse
                | ShapeKind::Field,
                _,
            ) => Role::Size,
            (ShapeKind::Pie, 2 | 3) if self.is_ciao && count == 6 => Role::Size,
            (ShapeKind::Pie, _) | (_, 2 | 3 | 10) => Role::Angle,
            (_, 4 | 9) | (ShapeKind::Panda, 7) => Role::Count,
            _ => Role::Size,
        }
    }

    /// The image coordinates of a position, or `None` if the projection does not show it.
    fn position(&self, system: System, pair: [Quantity; 2]) -> Result<Option<Xy>> {
        let [(x, x_unit), (y, y_unit)] = pair.map(|(value, unit)| (value, unit_in(system, unit)));
        match [x_unit, y_unit].map(is_angle) {
            [false, false] => {
                let along = |axis: usize, value: f64, unit| match unit {
                    Unit::Physical => {
                        self.frame.physical().map(|map| map.scale * value + map.origin[axis])
                    }
                    _ => Ok(value),
                };
                Ok(Some([along(0, x, x_unit)?, along(1, y, y_unit)?]))
            }
            [true, true] => {
                let sky = self.frame.sky()?;
                let system = match system {
                    System::Sky(system) => system,
                    _ if self.is_ciao && !sky.has_hours(SkySystem::OfImage) => SkySystem::Fk5,
                    _ => SkySystem::OfImage,
                };
                let is_hours = x_unit == Unit::Sexagesimal && sky.has_hours(system);
                let x = if is_hours { 15.0 * x } else { x };
                if x.abs() > 360.0 || y.abs() > 90.0 {
                    let message = format!("longitude {x}° and latitude {y}° are not on the sky");
                    return Err(Diagnostic::error(message).hint(
                        "if these are pixels, put a line `image` or `physical` before them",
                    ));
                }
                sky.pixel(system, [x, y].map(Degrees))
            }
            _ => Err(Diagnostic::error("a position cannot be half on the sky and half in pixels")
                .hint("give both of its numbers a unit")),
        }
    }

    /// A length in image pixels.
    fn size(&self, system: System, (value, unit): Quantity) -> Result<f64> {
        Ok(match unit_in(system, unit) {
            Unit::Physical => value * self.frame.physical()?.scale,
            Unit::Degrees | Unit::Sexagesimal => value / self.frame.pixel_size()?.0,
            _ => value,
        })
    }
}

/// The unit of a position or a size.
fn unit_in(system: System, written: Unit) -> Unit {
    match (written, system) {
        (Unit::Plain, System::Physical) => Unit::Physical,
        (Unit::Plain, System::Image) => Unit::Image,
        (Unit::Plain, System::Sky(_)) => Unit::Degrees,
        _ => written,
    }
}

fn is_angle(unit: Unit) -> bool {
    matches!(unit, Unit::Degrees | Unit::Sexagesimal)
}

fn has_angles(kind: ShapeKind) -> bool {
    matches!(kind, ShapeKind::Box | ShapeKind::Ellipse) || has_wedges(kind)
}

pub(super) fn has_wedges(kind: ShapeKind) -> bool {
    matches!(
        kind,
        ShapeKind::Pie | ShapeKind::Panda | ShapeKind::EllipsePanda | ShapeKind::BoxPanda
    )
}
