//! Counts the cells of each region and material, and adds up their sizes.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_model::Kind;

use crate::Mesh;

/// Sums are made over runs of this many cells, so that they do not depend on the threads.
const RUN: usize = 1 << 14;

/// How many cells a group has, and their size together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    /// The count of cells of the highest dimension.
    pub cells: usize,
    /// The sum of their volumes, or of areas or lengths if the mesh has no solid cells.
    pub size: f64,
}

/// The tally of each region and material that has cells, by number.
#[derive(Clone, Debug, Default)]
pub struct Tallies([BTreeMap<i32, Tally>; 2]);

impl Tallies {
    /// Tallies a mesh by its cell fields `region` and `material`.
    pub fn of(mesh: &Mesh) -> Self {
        let [regions, materials] = [Kind::Region, Kind::Material]
            .map(|kind| mesh.cell_ints(kind.noun()).unwrap_or_default());
        let pairs = tally(mesh, regions.len().max(materials.len()), |cell| {
            [regions, materials].map(|labels| labels.get(cell).copied().unwrap_or(0))
        });
        let mut all = Self::default();
        for (numbers, more) in pairs {
            all.0
                .iter_mut()
                .zip(numbers)
                .for_each(|(tallies, number)| tallies.entry(number).or_default().add(more));
        }
        all
    }

    /// The tallies of the regions or of the materials, by number.
    pub fn of_kind(&self, kind: Kind) -> &BTreeMap<i32, Tally> {
        &self.0[kind as usize]
    }
}

impl Tally {
    fn add(&mut self, more: Self) {
        *self = Self { cells: self.cells + more.cells, size: self.size + more.size };
    }
}

/// The tally of each run of cells, for each pair of `numbers` in it.
fn tally(
    mesh: &Mesh,
    count: usize,
    numbers: impl Fn(usize) -> [i32; 2] + Sync,
) -> Vec<([i32; 2], Tally)> {
    let dimension = mesh.cells.dimension();
    let run = |start: usize| {
        let mut all = BTreeMap::<_, Tally>::new();
        let mut cells = (start..count.min(start + RUN)).peekable();
        while let Some(pair) = cells.peek().map(|&cell| numbers(cell)) {
            let tally = all.entry(pair).or_default();
            while let Some(cell) = cells.next_if(|&cell| numbers(cell) == pair) {
                let counts = mesh.cells.kinds()[cell].dimension() == dimension;
                if counts {
                    tally.add(Tally { cells: 1, size: mesh.size_of(cell).abs() });
                }
            }
        }
        all
    };
    (0..count).into_par_iter().step_by(RUN).flat_map_iter(run).collect()
}
