//! Writes an Exodus file's variables at each time step, and its QA and information records.

use netcdf_writer::{DimensionId, Result};
use regionc_mesh::Field;

use super::File;
use crate::exodus::TIME;
use crate::extras::{ExodusExtras, Owner};

/// Lists each component of each field. Exodus stores each as a scalar variable.
pub(super) fn components(fields: &[Field]) -> impl Iterator<Item = (&Field, usize)> {
    fields.iter().flat_map(|field| (0..field.components).map(move |component| (field, component)))
}

impl File<'_> {
    /// Writes the QA records, which have four texts each, and the lines of information.
    pub(super) fn records(&mut self) -> Result<()> {
        let ExodusExtras { records, remarks, .. } = self.exodus;
        let four = self.dimension("four", 4)?;
        let kinds = [
            ("qa_records", "num_qa_rec", Some(four), "len_string", 33, records),
            ("info_records", "num_info", None, "len_line", 81, remarks),
        ];
        for (name, count, group, length, least_width, texts) in kinds {
            let width = texts.iter().map(|text| text.len() + 1).fold(least_width, usize::max);
            let length = self.dimension(length, width)?;
            if !texts.is_empty() {
                let count = self.dimension(count, texts.len() / group.map_or(1, |_| 4))?;
                let variable = self.builder.add_char_variable(
                    name,
                    &Vec::from_iter([Some(count), group, Some(length)].into_iter().flatten()),
                )?;
                let padded = texts
                    .iter()
                    .flat_map(|text| text.bytes().chain(std::iter::repeat(0)).take(width));
                self.builder.write_char_variable(variable, &padded.collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    /// The values of one component of a field in some rows, at each time in turn.
    pub(super) fn series(
        &self,
        owner: Owner,
        (field, component): (&Field, usize),
        rows: impl Iterator<Item = usize> + Clone,
    ) -> Vec<f64> {
        let length = field.values.len();
        let steps = self.exodus.times.len();
        let earlier = self.exodus.earlier.get(&(owner, field.name.clone()));
        let value = |step: usize, place: usize| match earlier
            .and_then(|values| values.get(step * length + place))
        {
            Some(&value) => value,
            None => field.values.real(place),
        };
        (0..=steps)
            .flat_map(|step| rows.clone().map(move |row| (step, row)))
            .map(|(step, row)| value(step, row * field.components + component))
            .collect()
    }

    /// Writes the times, and the global variables, which belong to no node or cell.
    pub(super) fn globals(&mut self) -> Result<()> {
        let is_time = |field: &&Field| field.name == TIME && field.values.len() == 1;
        let last =
            self.extras.globals.iter().find(is_time).map_or(0.0, |field| field.values.real(0));
        self.variable("time_whole", &[self.time], self.exodus.times.iter().copied().chain([last]))?;
        let others = self.extras.globals.iter().filter(|field| !is_time(field));
        let fields: Vec<_> =
            others.map(|field| Field { components: field.values.len(), ..field.clone() }).collect();
        if let Some(count) = self.scalars("glo", &fields)? {
            let columns: Vec<_> = components(&fields)
                .map(|component| self.series(Owner::File, component, 0..1))
                .collect();
            let values = (0..=self.exodus.times.len())
                .flat_map(|step| columns.iter().map(move |column| column[step]));
            self.variable("vals_glo_var", &[self.time, count], values)?;
        }
        Ok(())
    }

    /// Writes the names of the scalar variables for `fields`, and returns the dimension that counts
    /// them, if there are any. `place` is `glo`, `nod` or `elem`.
    pub(super) fn scalars(&mut self, place: &str, fields: &[Field]) -> Result<Option<DimensionId>> {
        let names: Vec<_> = fields.iter().flat_map(Field::component_names).collect();
        if names.is_empty() {
            return Ok(None);
        }
        let count = self.dimension(&format!("num_{place}_var"), names.len())?;
        self.names(&format!("name_{place}_var"), count, names).map(|()| Some(count))
    }
}
