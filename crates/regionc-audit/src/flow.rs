//! Judges whether two-point fluxes between the cells carry a uniform flow.
//!
//! Give the whole mesh a conductivity of 1, and feed each outer face with what a unit flow along an
//! axis sends through it. The true flow dissipates the volume `V`. The cells' network dissipates some
//! `D`, so it acts as if its conductivity were `V / D`. Two classical bounds on `D` mostly spare the
//! solve (Doyle and Snell, 1984): by Thomson's principle it is no more than the true fluxes would
//! dissipate in the network, and by Dirichlet's it is no less than `V²` over what the true heads would.

use regionc_diagnostic::Rounded;
use regionc_math::{Point, Vector};
use regionc_mesh::{Face, Polyhedra};

use crate::borders::Polygon;
use crate::findings::{doubt, unfaithful};
use crate::{Brief, Fault, Findings};

/// The conjugate gradient method takes at most so many rounds, of so many steps each.
const ROUNDS: usize = 60;
const STEPS: usize = 50;
/// It ends when a round adds less than this fraction of the accuracy to the dissipation.
const SETTLED: f64 = 2e-3;
/// Each cell leaks by this fraction of its conductance, which gives the heads a level.
const LEAK: f64 = 1e-12;

/// A face, as a conductor.
struct Link {
    conductance: f64,
    /// From the cell's centre to the other's, or to the outside.
    span: Vector,
    /// Its normal, as long as its area. These are the true fluxes of the three flows.
    area: Vector,
}

/// The cells as a network of conductors.
struct Network<'a> {
    centres: &'a [Point],
    polyhedra: &'a Polyhedra,
}

pub(crate) fn judge(brief: &Brief, centres: &[Point], polyhedra: &Polyhedra) -> Findings {
    let network = Network { centres, polyhedra };
    let volume: f64 = polyhedra.volumes.iter().sum();
    let (mut of_fluxes, mut of_heads) = (Vector::zeros(), Vector::zeros());
    for (_, Link { conductance, span, area }) in network.links() {
        of_fluxes += area.component_mul(&area) / conductance;
        of_heads += span.component_mul(&span) * conductance;
    }
    let is_near = |conductivity: f64| (conductivity - 1.0).abs() <= brief.accuracy;
    let mut findings = Findings::default();
    for axis in (0..3)
        .filter(|&axis| !is_near(volume / of_fluxes[axis]) || !is_near(of_heads[axis] / volume))
    {
        let name = ["x", "y", "z"][axis];
        match network
            .dissipation(axis, SETTLED * brief.accuracy * volume)
            .map(|dissipation| volume / dissipation)
        {
            Some(conductivity) if is_near(conductivity) => {}
            Some(conductivity) => {
                let share = Rounded(100.0 * (conductivity - 1.0).abs(), 2);
                let way = if conductivity < 1.0 { "little" } else { "much" };
                let finding = unfaithful(format!(
                    "two-point fluxes carry {share}% too {way} of a uniform flow along {name}"
                ))
                .witness(network.worst_face(axis))
                .note("faces there are not square to the lines between their cells")
                .hint("leave out `--sweep`, or use finite elements");
                findings.faults.push(Fault {
                    finding,
                    is_topological: false,
                    count: 1,
                    refinements: Vec::new(),
                });
            }
            None => findings.doubts.push(doubt(&format!("the flow along {name}"))),
        }
    }
    findings
}

impl Network<'_> {
    fn links(&self) -> impl Iterator<Item = (&Face, Link)> {
        self.polyhedra.faces.iter().enumerate().map(|(index, face)| {
            let end = face.other.map_or(face.place, |other| self.centres[other as usize]);
            let span = end - self.centres[face.cell as usize];
            let area = Polygon::new(self.polyhedra.corners_of(index)).area;
            (face, Link { conductance: face.area / span.norm(), span, area })
        })
    }

    /// The face at which the true heads and the true flux disagree most.
    fn worst_face(&self, axis: usize) -> Point {
        let defects = self.links().map(|(face, Link { conductance, span, area })| {
            ((area[axis] - conductance * span[axis]).powi(2) / conductance, face.place)
        });
        defects.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, place)| place).unwrap_or_default()
    }

    /// What the flow along an axis dissipates, by conjugate gradients with Jacobi's preconditioner, from
    /// the true heads. Each step adds to a lower bound. Returns `None` if no round adds less than `precision`.
    fn dissipation(&self, axis: usize, precision: f64) -> Option<f64> {
        let count = self.centres.len();
        let mut residuals = vec![0.0; count];
        let mut diagonal = vec![f64::MIN_POSITIVE; count];
        let mut inner = Vec::new();
        let mut dissipation = 0.0;
        for (face, Link { conductance, span, area }) in self.links() {
            let cell = face.cell as usize;
            let Some(other) = face.other.map(|other| other as usize) else {
                residuals[cell] -= area[axis];
                let height = self.centres[cell][axis] - self.centres[0][axis];
                dissipation += area[axis] * (area[axis] / conductance + 2.0 * height);
                continue;
            };
            let flux = conductance * span[axis];
            residuals[cell] -= flux;
            residuals[other] += flux;
            dissipation -= flux * span[axis];
            diagonal[cell] += conductance;
            diagonal[other] += conductance;
            inner.push((cell, other, conductance));
        }

        let weighted = |residuals: &[f64]| -> f64 {
            residuals.iter().zip(&diagonal).map(|(r, d)| r * r / d).sum()
        };
        let mut direction = vec![0.0; count];
        let mut response = vec![0.0; count];
        let mut earlier = f64::INFINITY;
        for _ in 0..ROUNDS {
            let before = dissipation;
            for _ in 0..STEPS {
                let norm = weighted(&residuals);
                for cell in 0..count {
                    direction[cell] =
                        residuals[cell] / diagonal[cell] + norm / earlier * direction[cell];
                    response[cell] = LEAK * diagonal[cell] * direction[cell];
                }
                for &(cell, other, conductance) in &inner {
                    let flux = conductance * (direction[cell] - direction[other]);
                    response[cell] += flux;
                    response[other] -= flux;
                }
                let step = norm / direction.iter().zip(&response).map(|(a, b)| a * b).sum::<f64>();
                if !step.is_normal() || norm < f64::EPSILON * precision {
                    return Some(dissipation);
                }
                residuals
                    .iter_mut()
                    .zip(&response)
                    .for_each(|(residual, change)| *residual -= step * change);
                dissipation += step * norm;
                earlier = norm;
            }
            if dissipation - before < precision {
                return Some(dissipation);
            }
        }
        None
    }
}
