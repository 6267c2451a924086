//! The ranges `first,last,stride` that commands take.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Point;

use super::{MeshObject, Place, Sets};
use crate::args::Args;
use crate::node_type::is_dud;

impl MeshObject {
    pub(crate) fn len(&self, place: Place) -> usize {
        match place {
            Place::Nodes => self.mesh.points.len(),
            Place::Cells => self.mesh.cells.len(),
        }
    }

    pub(crate) fn sets(&self, place: Place) -> &Sets {
        match place {
            Place::Nodes => &self.node_sets,
            Place::Cells => &self.cell_sets,
        }
    }

    pub(crate) fn sets_mut(&mut self, place: Place) -> &mut Sets {
        match place {
            Place::Nodes => &mut self.node_sets,
            Place::Cells => &mut self.cell_sets,
        }
    }

    /// Every cell, or every node that is not marked for removal.
    pub(crate) fn everything(&self, place: Place) -> Vec<u32> {
        match place {
            Place::Nodes => self.live_nodes().collect(),
            Place::Cells => (0..self.mesh.cells.len() as u32).collect(),
        }
    }

    /// Reads `first,last,stride`, `pset,get,NAME` or `eltset,get,NAME`, and gives the indices in
    /// rising order. `1,0,0` or no range is everything, and `0,0,0` is the newest nodes. A range is
    /// cut off at the last node or cell, and leaves out the nodes that are marked for removal.
    pub(crate) fn select(&self, place: Place, args: &mut Args) -> Result<Vec<u32>> {
        let is_live = |&index: &u32| place == Place::Cells || !is_dud(self.types()[index as usize]);
        if let Some(of) = args.try_keyword(&[("pset", Place::Nodes), ("eltset", Place::Cells)]) {
            if of != place {
                let given = self.sets(of).command;
                let wanted = self.sets(place).command;
                return Err(Diagnostic::error(format!("this needs a `{wanted}`, not a `{given}`"))
                    .at(args.last().span));
            }
            // LaGriT ignores the word between, which is usually `get`.
            args.optional();
            return Ok(self
                .sets(place)
                .get(args.name("the name of a set")?)?
                .iter()
                .copied()
                .filter(is_live)
                .collect());
        }
        let start = args.peek().map(|field| field.span);
        let first = args.integer_or("the first of a range such as `1,0,0`", 1)?;
        let last = args.integer_or("the range's last", 0)?;
        let stride = args.integer_or("the range's stride", 0)?;
        let count = self.len(place) as i64;
        let range = match (first, last) {
            (0, 0) if place == Place::Nodes => self.newest.start as i64..self.newest.end as i64,
            (_, 0) => first.max(1) - 1..count,
            _ => first.max(1) - 1..last.min(count),
        };
        if first < 0 || last < 0 || stride < 0 || range.start > range.end {
            let noun = place.noun();
            return Err(Diagnostic::error(format!(
                "{first},{last},{stride} is no range of the {count} {noun}"
            ))
            .at(start.unwrap_or(args.span()).to(args.last().span)));
        }
        Ok((range.start as u32..range.end as u32)
            .step_by(stride.max(1) as usize)
            .filter(is_live)
            .collect())
    }

    /// Like [`select`](Self::select) for nodes, with parents in the place of their children.
    pub(crate) fn select_parents(&self, args: &mut Args) -> Result<Vec<u32>> {
        let parents = self.parents();
        let mut nodes = self.select(Place::Nodes, args)?;
        nodes.iter_mut().for_each(|node| *node = parents[*node as usize]);
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    /// The nodes of each of the cells in turn, with repeats.
    pub(crate) fn nodes_of(&self, cells: &[u32]) -> Vec<u32> {
        cells.iter().flat_map(|&cell| self.mesh.cells.get(cell as usize).nodes).copied().collect()
    }

    pub(crate) fn points_at(&self, nodes: &[u32]) -> Vec<Point> {
        nodes.iter().map(|&node| self.mesh.points[node as usize]).collect()
    }
}
