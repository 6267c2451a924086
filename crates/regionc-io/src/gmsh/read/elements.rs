//! Reads the section `$Elements`, and records the entity of each element.

use std::borrow::Cow;

use regionc_mesh::CellKind;

use super::Reader;
use crate::error::Parsed;
use crate::extras::{GmshEntity, GmshKey, GmshModel};
use crate::gmsh::TYPE_NUMBERS;
use crate::second_order::KINDS;

impl Reader<'_> {
    pub(super) fn element_block(&mut self) -> Parsed<usize> {
        let dimension = self.int()?;
        let entity = self.int()?;
        let element_type = self.int()?;
        let count = self.count("elements")?;
        let groups = self.groups.get(&(dimension, entity)).cloned().unwrap_or_default();
        for _ in 0..count {
            self.size().and_then(|tag| self.element(tag, element_type, entity as i32, &groups))?;
        }
        Ok(count)
    }

    pub(super) fn elements_of_version_2(&mut self) -> Parsed<()> {
        let total = self.cells.len() + self.text_count("elements")?;
        while self.cells.len() < total {
            // In a binary file, a run of elements shares its type and its count of tags.
            let run =
                if self.binary { Some((self.int()?, self.int()?, self.int()?)) } else { None };
            for _ in 0..run.map_or(1, |(_, length, _)| length) {
                let tag = self.size()?;
                let (element_type, tags) = match run {
                    Some((element_type, _, tags)) => (element_type, tags),
                    None => (self.int()?, self.int()?),
                };
                let tags = (0..tags).map(|_| self.int()).collect::<Parsed<Vec<_>>>()?;
                let group = tags.first().map(|&group| group as i32).filter(|&group| group != 0);
                self.element(
                    tag,
                    element_type,
                    tags.get(1).map_or(0, |&entity| entity as i32),
                    group.as_slice(),
                )?;
                self.end_row()?;
            }
        }
        Ok(())
    }

    fn element(&mut self, tag: i64, element_type: i64, entity: i32, groups: &[i32]) -> Parsed<()> {
        let curved = KINDS.iter().find(|curved| curved.gmsh == element_type);
        let linear = TYPE_NUMBERS
            .iter()
            .position(|&known| known == element_type)
            .map(|index| CellKind::ALL[index]);
        let kind = linear.or(curved.map(|curved| curved.kind)).ok_or_else(|| {
            self.file.error(format!(
                "element type {element_type} cannot be read; save a mesh of order 1 or 2"
            ))
        })?;
        let count = curved.map_or(kind.node_count(), |curved| curved.node_count());
        let mut nodes = [0; 27];
        for node in &mut nodes[..count] {
            *node = self.node()?;
        }
        if !self.elements.add(tag) {
            return Err(self.file.error(format!("there are two elements with the tag {tag}")));
        }
        let nodes = &nodes[..count];
        let colour = groups.first().copied().unwrap_or(0);
        // Version 2.2 repeats an element for each further group that it is in.
        let mut groups = Cow::Borrowed(groups);
        if self.is_version_2 && self.colours.last() != Some(&colour) && self.last_nodes == nodes {
            let earlier = self
                .model
                .of_cell
                .pop()
                .map(|index| &self.model.entities[index as usize].groups[..]);
            groups = [earlier.unwrap_or_default(), &groups].concat().into();
        } else {
            match curved {
                Some(curved) => curved.add_from_gmsh(&mut self.read, nodes),
                None => self.read.mesh.cells.push(kind, nodes.iter().copied()),
            }
            self.colours.push(colour);
            self.model.cell_tags.push(tag);
            nodes.clone_into(&mut self.last_nodes);
        }
        self.join_entity((kind.dimension(), entity), &groups);
        self.cells.push(self.read.mesh.cells.len() as u32 - 1);
        Ok(())
    }

    /// Records the entity of the last cell, and adds that entity to the model if it is new.
    fn join_entity(&mut self, key: GmshKey, groups: &[i32]) {
        let GmshModel { entities, of_cell, .. } = &mut self.model;
        let is_same = |&last: &u32| {
            let entity = &entities[last as usize];
            entity.key == key && entity.groups == groups
        };
        let place = of_cell.last().copied().filter(is_same).unwrap_or_else(|| {
            *self.entities.entry(GmshEntity { key, groups: groups.to_vec() }).or_insert_with_key(
                |entity| {
                    entities.push(entity.clone());
                    entities.len() as u32 - 1
                },
            )
        });
        of_cell.push(place);
    }
}
