//! Attributes by name: the coordinates, and the fields on nodes and cells.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{Field, Values};
use regionc_syntax::deck::Field as Name;

use crate::object::{MeshObject, STANDARD_FIELDS, check_finite};
use crate::selection::Place;

const COORDINATES: [&str; 3] = ["xic", "yic", "zic"];

/// One number for each node or for each cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    Coordinate(usize),
    Field(Place, usize),
}

impl Attribute {
    pub(crate) fn place(self) -> Place {
        match self {
            Self::Coordinate(_) => Place::Nodes,
            Self::Field(place, _) => place,
        }
    }
}

impl MeshObject {
    pub(crate) fn fields(&self, place: Place) -> &[Field] {
        if place == Place::Nodes { &self.mesh.node_fields } else { &self.mesh.cell_fields }
    }

    pub(crate) fn fields_mut(&mut self, place: Place) -> &mut Vec<Field> {
        if place == Place::Nodes { &mut self.mesh.node_fields } else { &mut self.mesh.cell_fields }
    }

    /// Every attribute that is a single number.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (Attribute, &str)> {
        let fields = [Place::Nodes, Place::Cells].into_iter().flat_map(|place| {
            let scalars =
                self.fields(place).iter().enumerate().filter(|(_, field)| field.components == 1);
            scalars.map(move |(index, field)| (Attribute::Field(place, index), field.name.as_str()))
        });
        (0..3).map(|axis| (Attribute::Coordinate(axis), COORDINATES[axis])).chain(fields)
    }

    /// The standard node attributes may be named without their `1`.
    pub(crate) fn attribute(&self, name: &Name) -> Result<Attribute> {
        let full = STANDARD_FIELDS
            .into_iter()
            .find(|full| name.is(full) || name.is(&full[..3]))
            .unwrap_or(&name.text);
        self.attributes()
            .find(|(_, known)| *known == full)
            .map(|(attribute, _)| attribute)
            .ok_or_else(|| {
                Diagnostic::error(format!("this mesh object has no attribute `{}`", name.text))
                    .at(name.span)
                    .suggest(&name.text, self.attributes().map(|(_, name)| name))
            })
    }

    /// Adds an attribute of zeros.
    pub(crate) fn add_attribute(&mut self, name: &Name, place: Place, whole: bool) -> Attribute {
        let rows = self.len(place);
        let values = if whole { Values::Int(vec![0; rows]) } else { Values::Real(vec![0.0; rows]) };
        self.fields_mut(place).push(Field::scalar(&*name.text, values));
        Attribute::Field(place, self.fields(place).len() - 1)
    }

    pub(crate) fn is_whole(&self, attribute: Attribute) -> bool {
        matches!(attribute, Attribute::Field(place, index) if !matches!(self.fields(place)[index].values, Values::Real(_)))
    }

    #[inline]
    pub(crate) fn value(&self, attribute: Attribute, row: u32) -> f64 {
        match attribute {
            Attribute::Coordinate(axis) => self.mesh.points[row as usize][axis],
            Attribute::Field(place, index) => self.fields(place)[index].values.real(row as usize),
        }
    }

    /// Sets the value in each of the given rows.
    pub(crate) fn assign(
        &mut self,
        attribute: Attribute,
        rows: impl IntoIterator<Item = (u32, f64)>,
    ) -> Result<()> {
        match attribute {
            Attribute::Coordinate(axis) => rows.into_iter().try_for_each(|(row, value)| {
                if value.abs() <= 1e30 {
                    self.mesh.points[row as usize][axis] = value;
                    return Ok(());
                }
                check_finite(&[[value; 3].into()])
            }),
            Attribute::Field(place, index) => {
                let values = &mut self.fields_mut(place)[index].values;
                rows.into_iter().for_each(|(row, value)| values.set(row as usize, value));
                Ok(())
            }
        }
    }
}
