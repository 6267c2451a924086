//! The plane of a section.

use std::fmt;
use std::str::FromStr;

use regionc_diagnostic::{Diagnostic, Rounded, parse_real};
use regionc_math::{Point, Vector};

use crate::Scene;

const AXES: [char; 3] = ['x', 'y', 'z'];

/// The points where `normal · p = offset`. It reads and shows as `z=0.5` or `x+2y-z=1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    normal: Vector,
    offset: f64,
}

impl Slice {
    /// A plane through the first fault, or else through the middle of the domain.
    pub fn for_scene(scene: &Scene) -> Self {
        let flattest = (scene.domain.size().min() < 1e-3 * scene.domain.size().max())
            .then(|| scene.domain.size().imin());
        match scene.faults().next() {
            Some((_, fault)) => Self::through(scene, fault),
            None => Self::across(flattest.unwrap_or(1), &scene.domain.centre()),
        }
    }

    /// A plane through a finding's witnesses, which cuts across the surfaces there rather than along
    /// them. The finding must have a witness.
    pub(crate) fn through(scene: &Scene, finding: &Diagnostic) -> Self {
        let geometry = scene.geometry;
        let witness = Point::from(finding.witnesses[0]);
        if scene.domain.size().min() == 0.0 {
            return Self::across(scene.domain.size().imin(), &witness);
        }
        if let Some(chord) = finding.witnesses.get(1).map(|&other| Point::from(other) - witness) {
            let axis = chord.iamin();
            let normal = if chord[axis] == 0.0 {
                Vector::ith(axis, 1.0)
            } else {
                // Rounded first, so that the plane which is shown is the one that is drawn.
                let normal = chord.cross(&Vector::ith(axis, 1.0));
                (normal / normal[normal.iamax()]).map(|x| (x * 1e6).round() / 1e6)
            };
            return Self { normal, offset: normal.dot(&witness.coords) };
        }
        let tape = scene.tape(scene.zones);
        let mut nearest: Vec<_> =
            tape.atoms().iter().map(|&atom| geometry[atom].measure(&witness)).collect();
        nearest.sort_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs()));
        let reach = nearest
            .first()
            .map_or(0.0, |(distance, _)| 4.0 * distance.abs() + geometry.tolerance());
        let alignment = |axis: usize| {
            nearest
                .iter()
                .take_while(|(distance, _)| distance.abs() <= reach)
                .map(|(_, gradient)| gradient[axis].abs())
                .sum::<f64>()
        };
        Self::across(
            [1, 0, 2]
                .into_iter()
                .min_by(|&a, &b| alignment(a).total_cmp(&alignment(b)))
                .unwrap_or(1),
            &witness,
        )
    }

    fn across(axis: usize, point: &Point) -> Self {
        Self { normal: Vector::ith(axis, 1.0), offset: point[axis] }
    }

    /// A point of the plane from which coordinates count, and unit vectors to the right and up.
    /// On a plane across an axis, these are the two other axes.
    pub(crate) fn frame(&self) -> (Point, [Vector; 2]) {
        let origin = (self.normal * (self.offset / self.normal.norm_squared())).into();
        let unit = self.normal.normalize();
        let within = |direction: Vector| (direction - unit * unit.dot(&direction)).normalize();
        let up = within(if unit.iamax() == 2 { Vector::y() } else { Vector::z() });
        let right = up.cross(&unit);
        (origin, [right * right[right.iamax()].signum(), up])
    }

    pub(crate) fn unit_normal(&self) -> Vector {
        self.normal.normalize()
    }
}

/// What to call the coordinate along a unit vector.
pub(crate) fn axis_name(direction: &Vector) -> String {
    match direction.iamax() {
        axis if direction[axis] > 1.0 - 1e-12 => AXES[axis].into(),
        _ => combination(&direction.map(|x| (x * 1e3).round() / 1e3)),
    }
}

/// Writes a linear combination of the coordinates, such as `x+2y`.
fn combination(weights: &Vector) -> String {
    let term = |axis: usize| {
        let size = if weights[axis].abs() == 1.0 {
            String::new()
        } else {
            Rounded(weights[axis].abs(), 6).to_string()
        };
        format!("{}{size}{}", if weights[axis] < 0.0 { '-' } else { '+' }, AXES[axis])
    };
    (0..3)
        .filter(|&axis| weights[axis] != 0.0)
        .map(term)
        .collect::<String>()
        .trim_start_matches('+')
        .into()
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", combination(&self.normal), Rounded(self.offset, 10))
    }
}

impl FromStr for Slice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let text = text.to_lowercase().replace([' ', '*'], "");
            let (left, right) = text.split_once('=')?;
            let mut normal = Vector::zeros();
            for term in left.split_inclusive(AXES) {
                let axis = AXES.iter().position(|&name| term.ends_with(name))?;
                normal[axis] += match &term[..term.len() - 1] {
                    "" | "+" => 1.0,
                    "-" => -1.0,
                    weight => parse_real(weight)?,
                };
            }
            Some(Self { normal, offset: parse_real(right)? })
                .filter(|_| (1e-30..1e30).contains(&normal.amax()))
        };
        parse().ok_or("expected a plane such as z=0.5 or x+2y-z=1")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn planes_read_back_as_they_are_shown() {
        for text in ["z=0.5", "x+2y-z=1", "-0.5x+y=-3"] {
            assert_eq!(text.parse::<Slice>().unwrap().to_string(), text);
        }
        assert!(["z", "w=1", "x-x=0", "x+=1"].iter().all(|text| text.parse::<Slice>().is_err()));
    }

    #[test]
    fn an_upright_section_has_z_upward() {
        assert_eq!(
            "y=2".parse::<Slice>().unwrap().frame(),
            (Point::new(0.0, 2.0, 0.0), [Vector::x(), Vector::z()])
        );
    }
}
