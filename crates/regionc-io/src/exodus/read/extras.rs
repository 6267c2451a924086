//! Reads an Exodus file's variables at each time step, and its title, QA records and number maps.

use regionc_mesh::{Field, Mesh, Values};

use super::File;
use crate::error::{Parsed, check_room};
use crate::exodus::{TIME, TITLE};
use crate::extras::{ExodusExtras, Extras, FileMesh, Owner};
use crate::labels::{is_label_field, labels_or_reals};

impl File {
    /// Reads all of the Exodus extras but the values at earlier times, which `variables` adds.
    fn exodus_extras(&self, mesh: &Mesh, extras: &mut Extras) -> ExodusExtras {
        let title = self.title();
        let maps = [
            ("node_num_map", "nodes", mesh.points.len()),
            ("elem_num_map", "elements", mesh.cells.len()),
        ];
        let [node_numbers, cell_numbers] = maps.map(|(name, what, count)| {
            let sequential = || (1..=count).map(|number| number as f64).collect();
            let given = self.numbers(name).unwrap_or_else(|_| sequential());
            let fits = given.len() == count
                && given.iter().all(|&number| f64::from(number as i32) == number);
            extras.unread.extend((!fits).then(|| format!("the numbers of the {what}")));
            if fits { given } else { sequential() }
                .into_iter()
                .map(|number| number as i32)
                .collect()
        });
        let mut times = self.numbers("time_whole").unwrap_or_default();
        let last = times.pop().filter(|&time| time != 0.0);
        extras.globals.extend(last.map(|time| Field::scalar(TIME, Values::Real(vec![time]))));
        ExodusExtras {
            title: if title == TITLE { String::new() } else { title.into() },
            records: Some(self.names("qa_records"))
                .filter(|words| words.len() % 4 == 0)
                .unwrap_or_default(),
            remarks: self.names("info_records"),
            is_plane: self.length("num_dim") == 2,
            node_numbers,
            cell_numbers,
            times,
            ..ExodusExtras::default()
        }
    }

    /// Makes fields of the variables at the last time, and keeps their earlier values in the
    /// extras.
    pub(super) fn variables(&self, read: &mut FileMesh, block_sizes: &[usize]) -> Parsed<()> {
        let FileMesh { mesh, extras } = read;
        let mut exodus = self.exodus_extras(mesh, extras);
        let steps = exodus.times.len() + 1;
        let time_series = |name: &str, rows: usize| {
            self.numbers(name).ok().filter(|values| values.len() == steps * rows)
        };
        let mut add = |mesh: &mut Mesh,
                       extras: &mut Extras,
                       owner,
                       name: String,
                       values: Option<Vec<f64>>| {
            let Some(mut values) = values.filter(|_| owner != Owner::File || name != TIME) else {
                return extras.unread.push(format!("`{name}`"));
            };
            let last = values.split_off(values.len() - values.len() / steps);
            // A field that is the same at all times needs no history, and only such a field can be
            // a label.
            if values.chunks(last.len().max(1)).any(|earlier| earlier != last) {
                match is_label_field(&name) {
                    true => extras.unread.push(format!("the earlier values of `{name}`")),
                    false => drop(exodus.earlier.insert((owner, name.clone()), values)),
                }
            }
            let fields = match owner {
                Owner::File => &mut extras.globals,
                Owner::Nodes => &mut mesh.node_fields,
                Owner::Cells => &mut mesh.cell_fields,
            };
            fields.retain(|field| field.name != name);
            fields.push(field(name, last));
        };
        let names = self.names("name_glo_var");
        let count = names.len();
        let globals = time_series("vals_glo_var", count);
        for (place, name) in names.into_iter().enumerate() {
            add(
                mesh,
                extras,
                Owner::File,
                name,
                globals
                    .as_ref()
                    .map(|values| values[place..].iter().step_by(count).copied().collect()),
            );
        }
        for (number, name) in (1..).zip(self.names("name_nod_var")) {
            let values = time_series(&format!("vals_nod_var{number}"), mesh.points.len());
            add(mesh, extras, Owner::Nodes, name, values);
        }
        let names = self.names("name_elem_var");
        check_room(8.0 * steps as f64 * names.len() as f64 * mesh.cells.len() as f64, "data")?;
        for (number, name) in (1..).zip(names) {
            let block = |(block, &rows): (usize, &usize)| {
                (time_series(&format!("vals_elem_var{number}eb{block}"), rows), rows)
            };
            let blocks: Vec<_> =
                (1..).zip(block_sizes).map(block).filter(|&(_, rows)| rows > 0).collect();
            if blocks.iter().all(|(values, _)| values.is_none()) {
                add(mesh, extras, Owner::Cells, name, None);
                continue;
            } else if blocks.iter().any(|(values, _)| values.is_none()) {
                extras.unread.push(format!("which blocks have `{name}`"));
            }
            let filled = |(values, rows): (Option<_>, usize)| {
                (values.unwrap_or_else(|| vec![0.0; steps * rows]), rows)
            };
            let blocks: Vec<_> = blocks.into_iter().map(filled).collect();
            let values_at = |step: usize| {
                blocks.iter().flat_map(move |(values, rows)| &values[step * rows..][..*rows])
            };
            add(
                mesh,
                extras,
                Owner::Cells,
                name,
                Some((0..steps).flat_map(values_at).copied().collect()),
            );
        }
        extras.exodus = Some(exodus);
        Ok(())
    }
}

fn field(name: String, values: Vec<f64>) -> Field {
    let values = labels_or_reals(&name, values);
    Field::scalar(name, values)
}
