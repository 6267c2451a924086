//! Variables at each time, and the records of a file's making.

use netcdf_writer::{DimensionId, Result};
use regionc_mesh::{Field, History, Owner};

use super::File;
use crate::exodus::TIME;

/// Each field with each of its components, which are the file's variables.
pub(super) fn components(fields: &[Field]) -> impl Iterator<Item = (&Field, usize)> {
    fields.iter().flat_map(|field| (0..field.components).map(move |k| (field, k)))
}

impl File<'_> {
    /// The texts that tell how the file was made.
    pub(super) fn records(&mut self) -> Result<()> {
        let History { records, remarks, .. } = self.history;
        let four = self.dimension("four", 4)?;
        let kinds = [
            ("qa_records", "num_qa_rec", Some(four), "len_string", 33, records),
            ("info_records", "num_info", None, "len_line", 81, remarks),
        ];
        for (name, count, group, length, usual, texts) in kinds {
            let width = texts.iter().map(|own| own.len() + 1).fold(usual, usize::max);
            let length = self.dimension(length, width)?;
            if !texts.is_empty() {
                let count = self.dimension(count, texts.len() / group.map_or(1, |_| 4))?;
                let variable = self.builder.add_char_variable(
                    name,
                    &Vec::from_iter([Some(count), group, Some(length)].into_iter().flatten()),
                )?;
                let padded = texts
                    .iter()
                    .flat_map(|own| own.bytes().chain(std::iter::repeat(0)).take(width));
                self.builder.write_char_variable(variable, &padded.collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }

    /// The values of one component of a field in some rows, at each time in turn.
    pub(super) fn series(
        &self,
        owner: Owner,
        (field, k): (&Field, usize),
        rows: impl Iterator<Item = usize> + Clone,
    ) -> Vec<f64> {
        let (length, steps) = (field.values.len(), self.history.times.len());
        let earlier = self.history.earlier.get(&(owner, field.name.clone()));
        let value = |step: usize, place: usize| match earlier
            .and_then(|own| own.get(step * length + place))
        {
            Some(&own) => own,
            None => field.values.real(place),
        };
        (0..=steps)
            .flat_map(|step| rows.clone().map(move |row| (step, row)))
            .map(|(step, row)| value(step, row * field.components + k))
            .collect()
    }

    /// The times, and the numbers that belong to no node or cell.
    pub(super) fn globals(&mut self) -> Result<()> {
        let is_time = |own: &&Field| own.name == TIME && own.values.len() == 1;
        let last =
            self.mesh.extras.globals.iter().find(is_time).map_or(0.0, |own| own.values.real(0));
        self.variable(
            "time_whole",
            &[self.time],
            self.history.times.iter().copied().chain([last]),
        )?;
        let others = self.mesh.extras.globals.iter().filter(|own| !is_time(own));
        let fields: Vec<_> =
            others.map(|own| Field { components: own.values.len(), ..own.clone() }).collect();
        if let Some(count) = self.scalars("glo", &fields)? {
            let columns: Vec<_> =
                components(&fields).map(|own| self.series(Owner::File, own, 0..1)).collect();
            let values = (0..=self.history.times.len())
                .flat_map(|step| columns.iter().map(move |own| own[step]));
            self.variable("vals_glo_var", &[self.time, count], values)?;
        }
        Ok(())
    }

    /// Names the scalar variables for `fields`, and gives their dimension if there are any.
    pub(super) fn scalars(&mut self, place: &str, fields: &[Field]) -> Result<Option<DimensionId>> {
        let names: Vec<_> = fields.iter().flat_map(Field::component_names).collect();
        if names.is_empty() {
            return Ok(None);
        }
        let count = self.dimension(&format!("num_{place}_var"), names.len())?;
        self.names(&format!("name_{place}_var"), count, names).map(|()| Some(count))
    }
}
