//! The body-centred cubic lattice that meshing starts from. Its cells have angles of 60° and 90°.

use std::ops::Range;

use regionc_csg::Tape;
use regionc_diagnostic::Result;
use regionc_math::{Bounds, Point, Vector};
use regionc_mesh::{NodeIndex, Star, check_fits};

use super::tets::{Node, Tet, Tets};
use crate::states::States;
use crate::{Domain, Job};

/// A cube's side over the size. The other edges are 0.87 of the side, so the mean is about the size.
const SIDE_PER_SIZE: f64 = 1.1;
pub(super) const BYTES_PER_CELL: f64 = 170.0;
/// A cell reaches half a cube beyond the one that it belongs to, and its nodes may move.
const MARGIN: f64 = 1.25;

/// The cubes that fit the domain along each axis.
fn cubes(domain: Domain, size: f64) -> Vector {
    domain.bounds.size().map(|length| (length / (SIDE_PER_SIZE * size)).round().max(1.0))
}

/// How many cells the domain would have if nothing refined or cut them.
pub(crate) fn plain_cells(domain: Domain, size: f64) -> f64 {
    12.0 * cubes(domain, size).product()
}

/// A lattice whose cubes fit the domain, with one more layer all round, less what is far outside
/// the model.
pub(super) fn fill(job: &Job, size: f64, states: &mut States) -> Result<Tets> {
    let (domain, inner) = (job.domain, cubes(job.domain, size));
    check_fits(12.0 * inner.add_scalar(2.0).product(), BYTES_PER_CELL, "cells")
        .map_err(|error| error.hint("give a larger `--size`"))?;
    let lattice = Lattice {
        bounds: domain.bounds,
        inner,
        cubes: [0, 1, 2].map(|axis| inner[axis] as usize + 2),
    };
    let mut tags = vec![States::OUTSIDE; lattice.cubes.iter().product()];
    lattice.classify(states, &states.root.clone(), lattice.cubes.map(|count| 0..count), &mut tags);

    let mut tets = Tets::new(job.atoms(), job.geometry().tolerance());
    let corners = lattice.cubes.map(|count| count + 1);
    for (counts, shift) in [(corners, 0.0), (lattice.cubes, 0.5)] {
        for steps in indices(counts.map(|count| 0..count)) {
            tets.points.push(lattice.place(Vector::from(steps.map(|step| step as f64 + shift))));
            let pinned = (0..3).any(|axis| steps[axis] == 0 || steps[axis] + 1 == counts[axis]);
            tets.nodes.push(Node { size: size as f32, pinned, ..Node::default() });
        }
    }
    tets.stars = vec![Star::new(); tets.points.len()];
    tets.cells.reserve(13 * tags.iter().filter(|&&tag| tag != States::OUTSIDE).count());

    // Four cells lie round the edge from a cube's centre to that of the next along each axis.
    let first_centre: usize = corners.iter().product();
    for (cube, &tag) in indices(lattice.cubes.map(|count| 0..count))
        .zip(&tags)
        .filter(|(_, tag)| **tag != States::OUTSIDE)
    {
        for axis in (0..3).filter(|&axis| cube[axis] + 1 < lattice.cubes[axis]) {
            let step = |steps: [usize; 3], turn: usize| {
                [0, 1, 2].map(|k| steps[k] + usize::from(k == (axis + turn) % 3))
            };
            let next = step(cube, 0);
            let [from, to] =
                [cube, next].map(|cube| (first_centre + flat(cube, lattice.cubes)) as NodeIndex);
            let ring = [next, step(next, 1), step(step(next, 1), 2), step(next, 2)]
                .map(|corner| flat(corner, corners) as NodeIndex);
            for k in 0..4 {
                _ = tets.add_cell(Tet { nodes: [from, to, ring[k], ring[(k + 1) % 4]], tag })
            }
        }
    }
    Ok(tets)
}

/// With the first axis running fastest.
fn indices([x, y, z]: [Range<usize>; 3]) -> impl Iterator<Item = [usize; 3]> {
    z.flat_map(move |k| {
        let x = x.clone();
        y.clone().flat_map(move |j| x.clone().map(move |i| [i, j, k]))
    })
}

fn flat([i, j, k]: [usize; 3], counts: [usize; 3]) -> usize {
    (k * counts[1] + j) * counts[0] + i
}

struct Lattice {
    bounds: Bounds,
    /// The cubes within the bounds, and in all.
    inner: Vector,
    cubes: [usize; 3],
}

impl Lattice {
    fn place(&self, steps: Vector) -> Point {
        self.bounds.lerp(steps.add_scalar(-1.0).component_div(&self.inner))
    }

    /// Gives each cube of a block its state.
    fn classify(
        &self,
        states: &mut States,
        tape: &Tape,
        block: [Range<usize>; 3],
        tags: &mut [u32],
    ) {
        let min = self.place(Vector::from_fn(|axis, _| block[axis].start as f64 - MARGIN));
        let tape = states.geometry.prune(
            tape,
            &Bounds {
                min,
                max: self.place(Vector::from_fn(|axis, _| block[axis].end as f64 + MARGIN)),
            },
        );
        let axis = Vector::from_fn(|axis, _| block[axis].len() as f64).imax();
        if tape.atoms().is_empty() || block[axis].len() == 1 {
            let state = states.number(tape);
            return indices(block).for_each(|cube| tags[flat(cube, self.cubes)] = state);
        }
        let (mut low, mut high) = (block.clone(), block.clone());
        low[axis].end = block[axis].start.midpoint(block[axis].end);
        high[axis].start = low[axis].end;
        for half in [low, high] {
            self.classify(states, &tape, half, tags);
        }
    }
}

#[cfg(test)]
mod tests {
    use regionc_csg::{Geometry, Settings};
    use regionc_model::{Definition, Kind, Model, Term};

    use super::*;
    use crate::conform::quality::Quality;
    use regionc_mesh::Subject;

    #[test]
    fn every_cell_has_a_least_angle_of_sixty_degrees() {
        let mut model = Model::new("", regionc_model::Rules::PARTITION);
        let mut everywhere = Definition::new("all", Kind::Region, Default::default());
        everywhere.push(Term::And(Vec::new()));
        model.define(everywhere);
        let geometry = Geometry::new(model, Settings::default());
        let subject = Subject { geometry: &geometry, regions: geometry.zones(Kind::Region) };
        let bounds = Bounds::around([Point::origin(), Point::new(1.0, 1.0, 1.0)]);
        let job = Job {
            subject,
            domain: Domain { bounds, clips: true },
            sizing: &Default::default(),
            reference: &[],
            spots: &[],
            accuracy: 0.05,
            solids: &[],
            progress: &|_| (),
        };
        let tets = fill(&job, 0.05, &mut States::new(subject, &[])).unwrap();
        for tet in &tets.cells {
            assert!(tets.quality(tet) > Quality::at(59.99), "{tet:?}");
        }
    }
}
