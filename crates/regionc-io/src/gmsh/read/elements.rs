//! Elements, and the entities that they are in.

use std::borrow::Cow;

use regionc_mesh::{CellKind, GmshModel, Key};

use super::Reader;
use crate::error::Parsed;
use crate::gmsh::TYPE_NUMBERS;
use crate::second_order::KINDS;

impl Reader<'_> {
    pub(super) fn element_block(&mut self) -> Parsed<usize> {
        let entity = (self.int()?, self.int()?);
        let number = self.int()?;
        let count = self.count("elements")?;
        let groups = self.groups.get(&entity).cloned().unwrap_or_default();
        for _ in 0..count {
            self.size().and_then(|tag| self.element(tag, number, entity.1 as i32, &groups))?;
        }
        Ok(count)
    }

    pub(super) fn old_elements(&mut self) -> Parsed<()> {
        let total = self.cells.len() + self.text_count("elements")?;
        while self.cells.len() < total {
            // In a binary file, a run of elements shares its type and its count of tags.
            let run =
                if self.binary { Some((self.int()?, self.int()?, self.int()?)) } else { None };
            for _ in 0..run.map_or(1, |run| run.1) {
                let tag = self.size()?;
                let (number, tags) = match run {
                    Some((number, _, tags)) => (number, tags),
                    None => (self.int()?, self.int()?),
                };
                let tags = (0..tags).map(|_| self.int()).collect::<Parsed<Vec<_>>>()?;
                let group = tags.first().map(|&own| own as i32).filter(|&own| own != 0);
                self.element(
                    tag,
                    number,
                    tags.get(1).map_or(0, |&own| own as i32),
                    group.as_slice(),
                )?;
                self.end_row()?;
            }
        }
        Ok(())
    }

    fn element(&mut self, tag: i64, number: i64, entity: i32, groups: &[i32]) -> Parsed<()> {
        let curved = KINDS.iter().find(|own| own.gmsh == number);
        let linear =
            TYPE_NUMBERS.iter().position(|&known| known == number).map(|own| CellKind::ALL[own]);
        let kind = linear.or(curved.map(|own| own.kind)).ok_or_else(|| {
            self.file
                .error(format!("element type {number} cannot be read; save a mesh of order 1 or 2"))
        })?;
        let count = curved.map_or(kind.node_count(), |own| own.node_count());
        let mut nodes = [0; 27];
        for node in &mut nodes[..count] {
            *node = self.node()?;
        }
        if !self.elements.add(tag) {
            return Err(self.file.error(format!("there are two elements with the tag {tag}")));
        }
        // Version 2.2 repeats an element for each further group that it is in.
        let (nodes, colour) = (&nodes[..count], groups.first().copied().unwrap_or(0));
        let mut groups = Cow::Borrowed(groups);
        if self.old && self.colours.last() != Some(&colour) && self.last == nodes {
            let earlier =
                self.model.of_cell.pop().map(|own| &self.model.entities[own as usize].1[..]);
            groups = [earlier.unwrap_or_default(), &groups].concat().into();
        } else {
            match curved {
                Some(own) => own.add_from_gmsh(&mut self.mesh, nodes),
                None => self.mesh.cells.push(kind, nodes.iter().copied()),
            }
            self.colours.push(colour);
            self.model.cell_tags.push(tag);
            nodes.clone_into(&mut self.last);
        }
        self.join_entity((kind.dimension(), entity), &groups);
        self.cells.push(self.mesh.cells.len() as u32 - 1);
        Ok(())
    }

    fn join_entity(&mut self, key: Key, groups: &[i32]) {
        let GmshModel { entities, of_cell, .. } = &mut self.model;
        let is_same =
            |&last: &u32| entities[last as usize].0 == key && entities[last as usize].1 == groups;
        let place = of_cell.last().copied().filter(is_same).unwrap_or_else(|| {
            *self.entities.entry((key, groups.to_vec())).or_insert_with_key(|entity| {
                entities.push(entity.clone());
                entities.len() as u32 - 1
            })
        });
        of_cell.push(place);
    }
}
