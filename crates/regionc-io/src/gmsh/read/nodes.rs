//! Reads the nodes and their tags.

use regionc_math::Point;
use regionc_mesh::NodeIndex;

use super::Reader;
use crate::error::Parsed;

impl Reader<'_> {
    pub(super) fn node(&mut self) -> Parsed<NodeIndex> {
        let tag = self.size()?;
        self.nodes.get(tag).ok_or_else(|| self.file.error(format!("there is no node {tag}")))
    }

    pub(super) fn parametric_node(&mut self) -> Parsed<()> {
        self.node_tag().and_then(|()| self.coordinates())?;
        let dimension = self.int()?;
        let _entity = self.int()?;
        self.parameters(if dimension < 3 { dimension } else { 0 })?;
        self.end_row()
    }

    fn parameters(&mut self, count: i64) -> Parsed<()> {
        if count > 0 {
            self.pass_over("the nodes' parameters");
        }
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    pub(super) fn node_block(&mut self) -> Parsed<usize> {
        let dimension = self.int()?;
        let _entity = self.int()?;
        let parametric = self.int()?;
        let count = self.count("nodes")?;
        for _ in 0..count {
            self.node_tag()?;
        }
        for _ in 0..count {
            self.coordinates()?;
            self.parameters(if parametric == 1 { dimension } else { 0 })?;
        }
        Ok(count)
    }

    pub(super) fn node_tag(&mut self) -> Parsed<()> {
        let tag = self.size()?;
        self.model.node_tags.push(tag);
        if self.nodes.add(tag) {
            Ok(())
        } else {
            Err(self.file.error(format!("there are two nodes with the tag {tag}")))
        }
    }

    pub(super) fn coordinates(&mut self) -> Parsed<()> {
        let point = Point::new(self.real()?, self.real()?, self.real()?);
        self.read.mesh.points.push(point);
        if point.iter().all(|x| x.is_finite()) {
            Ok(())
        } else {
            Err(self.file.error("a coordinate is not a finite number"))
        }
    }
}
