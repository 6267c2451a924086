//! Reads the sections `$NodeData` and `$ElementData` as fields.

use regionc_mesh::Field;

use super::Reader;
use crate::error::{Parsed, check_room};
use crate::extras::GmshStep;
use crate::labels::labels_or_reals;

impl Reader<'_> {
    pub(super) fn data(&mut self, on_nodes: bool) -> Parsed<()> {
        let mut lines = |what| {
            Parsed::Ok(
                (0..self.text_count(what)?).map(|_| self.file.rest_of_line()).collect::<Vec<_>>(),
            )
        };
        let strings = lines("strings")?;
        let time = lines("real tags")?.first().and_then(|text| text.parse().ok()).unwrap_or(0.0);
        let integers = lines("integer tags")?;
        let integer =
            |index: usize| integers.get(index).and_then(|text| text.parse::<usize>().ok());
        let (Some(components @ 1..=9), Some(count)) = (integer(1), integer(2)) else {
            return Err(self.file.error("the data has no valid count of components and values"));
        };
        let rows = if on_nodes { self.read.mesh.points.len() } else { self.read.mesh.cells.len() };
        // A field takes a row for each node or cell, however few the file gives.
        self.value_count += rows * components;
        check_room(8.0 * self.value_count as f64, "data")
            .map_err(|cause| self.file.error(cause))?;
        let mut values = vec![0.0; rows * components];
        for _ in 0..count {
            let tag = if self.binary { self.int()? } else { self.size()? };
            let row = if on_nodes {
                self.nodes.get(tag)
            } else {
                self.elements.get(tag).map(|place| self.cells[place as usize])
            };
            let row = row.ok_or_else(|| {
                self.file.error(format!("there is data for {tag}, which does not exist"))
            })?;
            for value in &mut values[row as usize * components..][..components] {
                *value = self.real()?;
            }
        }
        let name = strings.first().map_or("data", |name| name.trim_matches('"'));
        let values = labels_or_reals(name, values);
        let fields = if on_nodes {
            &mut self.read.mesh.node_fields
        } else {
            &mut self.read.mesh.cell_fields
        };
        // Later time steps have the same name.
        let repeated = fields.iter().any(|field| field.name == name);
        let unique_name = if repeated { format!("{name}_{}", fields.len()) } else { name.into() };
        let step = GmshStep { view: name.into(), time, number: integer(0).unwrap_or(0) };
        self.model.steps.insert(unique_name.clone(), step);
        fields.push(Field { name: unique_name, components, values });
        Ok(())
    }
}
