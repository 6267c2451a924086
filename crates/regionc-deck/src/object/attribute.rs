//! Attributes by name: the coordinates, and the fields on nodes and cells.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_mesh::{Field, Values};
use regionc_syntax::deck::Field as Name;

use super::{MeshObject, Place, STANDARD_FIELDS, is_coordinate, not_a_coordinate};

const COORDINATES: [&str; 3] = ["xic", "yic", "zic"];

/// The attributes in which LaGriT stores the components of node normals.
pub(crate) const NORMAL_NAMES: [&str; 3] = ["x_n_norm", "y_n_norm", "z_n_norm"];
/// The attributes in which LaGriT stores a node's position along each axis of a lattice.
pub(crate) const LATTICE_INDEX_NAMES: [&str; 3] = ["i_index", "j_index", "k_index"];
/// The default relative width of a bin in [`MeshObject::bins`].
pub(crate) const SAME_BIN: f64 = 1e-10;

/// How an attribute stores its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Integer,
    Real,
}

/// One number for each node or for each cell. The index of a node or cell is called a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    /// The coordinate along this axis.
    Coordinate(usize),
    /// The field at this index among the node fields or the cell fields.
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

    /// Looks an attribute up by name. The standard node attributes may be named without their `1`.
    pub(crate) fn find_attribute(&self, name: &Name) -> Option<Attribute> {
        let standard =
            STANDARD_FIELDS.into_iter().find(|full| name.is(full) || name.is(&full[..3]));
        let full = standard.unwrap_or(&name.text);
        self.attributes().find(|(_, known)| *known == full).map(|(attribute, _)| attribute)
    }

    pub(crate) fn attribute(&self, name: &Name) -> Result<Attribute> {
        self.find_attribute(name).ok_or_else(|| {
            Diagnostic::finding(
                Rule::NoEffect,
                format!("this mesh object has no attribute `{}`", name.text),
            )
            .at(name.span)
            .suggest(&name.text, self.attributes().map(|(_, name)| name))
        })
    }

    /// Like [`attribute`](Self::attribute), where it must be on the nodes, or on the cells.
    pub(crate) fn attribute_on(&self, name: &Name, place: Place) -> Result<Attribute> {
        let attribute = self.attribute(name)?;
        if attribute.place() == place {
            return Ok(attribute);
        }
        let (actual, wanted) = (attribute.place().noun(), place.noun());
        let message = format!("`{}` is an attribute of {actual}, not of {wanted}", name.text);
        Err(Diagnostic::error(message).at(name.span))
    }

    /// The attribute `name`, wherever it is, or else a new one of zeros.
    pub(crate) fn attribute_or_new(
        &mut self,
        name: &Name,
        place: Place,
        storage: Storage,
    ) -> Attribute {
        self.find_attribute(name).unwrap_or_else(|| self.add_attribute(&name.text, place, storage))
    }

    /// Fills the attribute `name`, which is added if need be.
    pub(crate) fn store(
        &mut self,
        name: &Name,
        place: Place,
        storage: Storage,
        values: impl IntoIterator<Item = f64>,
    ) -> Result<()> {
        self.attribute_or_new(name, place, storage);
        self.assign(self.attribute_on(name, place)?, (0..).zip(values))
    }

    /// Drops the fields called `name`, if there are any. The standard attributes always stay, though
    /// a variable or a field from a file may share a name with one.
    pub(crate) fn discard(&mut self, name: &str) {
        for place in [Place::Nodes, Place::Cells] {
            let fields = self.fields_mut(place);
            let others = fields.split_off(place.standard_count());
            fields.extend(others.into_iter().filter(|field| field.name != name));
        }
    }

    /// An attribute's value in every row.
    pub(crate) fn values(&self, attribute: Attribute) -> Vec<f64> {
        (0..self.len(attribute.place()) as u32).map(|row| self.value(attribute, row)).collect()
    }

    /// For each row, the rank of its value among the distinct values, from 1. A value joins a bin
    /// if it exceeds the bin's least value by no more than the fraction `slack` of that.
    pub(crate) fn bins(&self, attribute: Attribute, slack: f64) -> Vec<f64> {
        let values = self.values(attribute);
        let mut order: Vec<_> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let mut bins = vec![0.0; values.len()];
        let mut bin = 0.0;
        let mut start = f64::NAN;
        for row in order {
            if start.is_nan() || values[row] - start > slack * start.abs() {
                (bin, start) = (bin + 1.0, values[row]);
            }
            bins[row] = bin;
        }
        bins
    }

    /// Adds an attribute of zeros.
    pub(crate) fn add_attribute(
        &mut self,
        name: &str,
        place: Place,
        storage: Storage,
    ) -> Attribute {
        let rows = self.len(place);
        let values = match storage {
            Storage::Integer => Values::Int(vec![0; rows]),
            Storage::Real => Values::Real(vec![0.0; rows]),
        };
        self.fields_mut(place).push(Field::scalar(name, values));
        Attribute::Field(place, self.fields(place).len() - 1)
    }

    pub(crate) fn is_integer(&self, attribute: Attribute) -> bool {
        let Attribute::Field(place, index) = attribute else { return false };
        !matches!(self.fields(place)[index].values, Values::Real(_))
    }

    pub(crate) fn storage(&self, attribute: Attribute) -> Storage {
        if self.is_integer(attribute) { Storage::Integer } else { Storage::Real }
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
            Attribute::Coordinate(axis) => {
                for (row, value) in rows {
                    if !is_coordinate(value) {
                        return Err(not_a_coordinate());
                    }
                    self.mesh.points[row as usize][axis] = value;
                }
            }
            Attribute::Field(place, index) => {
                let values = &mut self.fields_mut(place)[index].values;
                for (row, value) in rows {
                    values.set(row as usize, value);
                }
            }
        }
        Ok(())
    }
}
