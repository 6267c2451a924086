//! Turns cells of a lower dimension, by which files mark surfaces, into facets: tagged sides of the
//! other cells.

use rustc_hash::FxHashMap;

use crate::{FACE, Facet, Mesh, ParentNodes, SURFACE, Side};

impl Mesh {
    /// Whether some cells have a lower dimension than others.
    pub fn has_lower_cells(&self) -> bool {
        let top = self.cells.dimension();
        self.cells.kinds().iter().any(|kind| kind.dimension() < top)
    }

    /// Removes the cells of a lower dimension. One that is the side of a remaining cell becomes a
    /// facet for each of the surfaces that `surfaces_of` lists for its index or, without that
    /// function, for its number in the field [`SURFACE`]. Returns how many became none.
    pub fn make_facets(&mut self, surfaces_of: Option<&dyn Fn(usize) -> Vec<i32>>) -> usize {
        let top = self.cells.dimension();
        let (kept, lower): (Vec<_>, Vec<_>) = (0..self.cells.len() as u32)
            .partition(|&cell| self.cells.kinds()[cell as usize].dimension() == top);
        let key = |nodes: &mut dyn Iterator<Item = u32>| {
            let mut nodes: ParentNodes = nodes.collect();
            nodes.sort_unstable();
            nodes
        };
        let cell_key = |cell: u32| key(&mut self.cells.get(cell as usize).nodes.iter().copied());
        let mut sides: FxHashMap<_, Option<Side>> =
            lower.iter().map(|&cell| (cell_key(cell), None)).collect();
        let are_touched = self.marks(&sides.keys().flatten().copied().collect::<Vec<_>>());
        for (new, cell) in kept.iter().map(|&cell| self.cells.get(cell as usize)).enumerate() {
            for side in (0..cell.kind.sides().len())
                .filter(|&side| cell.side(side).all(|node| are_touched[node as usize]))
            {
                if let Some(matched) = sides.get_mut(&key(&mut cell.side(side))) {
                    matched.get_or_insert(Side::new(new, side));
                }
            }
        }

        let moved = |facet: &Facet| {
            let cell = kept.binary_search(&(facet.side.cell() as u32)).ok()?;
            Some(Facet { side: Side::new(cell, facet.side.index()), ..*facet })
        };
        let mut facets = Vec::from_iter(self.facets.iter().filter_map(moved));
        let mut dropped = 0;
        let number = |field: &str, cell: u32| {
            self.cell_ints(field).map(|numbers| numbers[cell as usize]).filter(|&number| number > 0)
        };
        for &cell in &lower {
            let surfaces = match surfaces_of {
                Some(surfaces_of) => surfaces_of(cell as usize),
                None => number(SURFACE, cell).into_iter().collect(),
            };
            match sides[&cell_key(cell)].filter(|_| !surfaces.is_empty()) {
                Some(side) => facets.extend(surfaces.into_iter().map(|surface| Facet {
                    surface,
                    face: number(FACE, cell),
                    side,
                })),
                None => dropped += 1,
            }
        }
        self.keep_cells(&kept);
        self.cell_fields.retain(|field| field.name != SURFACE && field.name != FACE);
        facets.sort_unstable();
        self.facets = facets;
        dropped
    }
}
