//! Defines fields, which are named arrays of numbers on nodes or cells.

use regionc_model::Label;

/// The numbers of a field. Every type that a file can hold fits one of these without loss.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Whole numbers of up to 32 bits.
    Int(Vec<i32>),
    /// Larger whole numbers.
    Long(Vec<i64>),
    /// Real numbers.
    Real(Vec<f64>),
}

macro_rules! for_each_type {
    ($values:expr, $list:ident => $body:expr) => {
        match $values {
            Values::Int($list) => $body,
            Values::Long($list) => $body,
            Values::Real($list) => $body,
        }
    };
}

impl Values {
    /// Whole numbers, in the smaller type if they all fit it.
    pub fn whole(values: Vec<i64>) -> Self {
        let small: Result<_, _> = values.iter().map(|&value| i32::try_from(value)).collect();
        small.map_or(Self::Long(values), Self::Int)
    }

    /// How many numbers there are.
    pub fn len(&self) -> usize {
        for_each_type!(self, list => list.len())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number at `index`.
    #[inline]
    pub fn real(&self, index: usize) -> f64 {
        match self {
            Self::Int(list) => list[index].into(),
            Self::Long(list) => list[index] as f64,
            Self::Real(list) => list[index],
        }
    }

    /// Sets the number at `index`. A whole type drops the fraction.
    #[inline]
    pub fn set(&mut self, index: usize, value: f64) {
        match self {
            Self::Int(list) => list[index] = value as i32,
            Self::Long(list) => list[index] = value as i64,
            Self::Real(list) => list[index] = value,
        }
    }

    /// The number at `index`, if it is whole and fits in 64 bits.
    fn exact_whole(&self, index: usize) -> Option<i64> {
        match self {
            Self::Int(list) => Some(list[index].into()),
            Self::Long(list) => Some(list[index]),
            Self::Real(list) => {
                let value = list[index];
                (value.fract() == 0.0 && value.abs() < i64::MAX as f64).then_some(value as i64)
            }
        }
    }

    /// Changes to a wider type, if this one cannot hold all of `other`.
    pub(crate) fn widen_for(&mut self, other: &Self) {
        let wholes = || (0..other.len()).map(|index| other.exact_whole(index));
        match (&*self, other) {
            (Self::Real(_), _) | (_, Self::Int(_)) => {}
            _ if wholes().any(|value| value.is_none()) => {
                *self = Self::Real((0..self.len()).map(|index| self.real(index)).collect());
            }
            (Self::Int(list), _)
                if wholes().flatten().any(|value| i32::try_from(value).is_err()) =>
            {
                *self = Self::Long(list.iter().map(|&value| value.into()).collect());
            }
            _ => {}
        }
    }

    /// Copies all of `source` to the places from `start` on. A whole type drops fractions.
    pub(crate) fn copy_from(&mut self, start: usize, source: &Self) {
        match (self, source) {
            (Self::Long(list), Self::Long(more)) => {
                list[start..][..more.len()].copy_from_slice(more)
            }
            (values, _) => {
                (0..source.len()).for_each(|index| values.set(start + index, source.real(index)))
            }
        }
    }

    /// The numbers as they lie in memory.
    pub fn bytes(&self) -> &[u8] {
        for_each_type!(self, list => bytemuck::cast_slice(list))
    }
}

/// A named value, or tuple of values, for each node or for each cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// Its name, as files show it.
    pub name: String,
    /// The length of each tuple.
    pub components: usize,
    /// One tuple after another.
    pub values: Values,
}

impl Field {
    /// One value for each node or cell.
    pub fn scalar(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), components: 1, values }
    }

    /// Region or material numbers.
    pub fn labels(name: impl Into<String>, labels: Vec<Label>) -> Self {
        Self::scalar(name, Values::Int(labels.into_iter().map(u32::cast_signed).collect()))
    }

    /// The values, if they are single small whole numbers.
    pub fn ints(&self) -> Option<&[i32]> {
        match &self.values {
            Values::Int(list) if self.components == 1 => Some(list),
            _ => None,
        }
    }

    /// The field with the tuples at `rows`, in that order.
    pub fn pick(&self, rows: &[u32]) -> Self {
        fn pick<T: Copy>(list: &[T], rows: &[u32], width: usize) -> Vec<T> {
            rows.iter().flat_map(|&row| &list[row as usize * width..][..width]).copied().collect()
        }
        let values = match &self.values {
            Values::Int(list) => Values::Int(pick(list, rows, self.components)),
            Values::Long(list) => Values::Long(pick(list, rows, self.components)),
            Values::Real(list) => Values::Real(pick(list, rows, self.components)),
        };
        Self { name: self.name.clone(), components: self.components, values }
    }

    /// Pads with zeros, or cuts, to `rows` tuples.
    pub fn resize(&mut self, rows: usize) {
        fn resize<T: Copy + Default>(list: &mut Vec<T>, length: usize) {
            // Fresh zeros cost nothing until they are written to.
            if list.is_empty() {
                *list = vec![T::default(); length]
            } else {
                list.resize(length, T::default())
            }
        }
        for_each_type!(&mut self.values, list => resize(list, rows * self.components));
    }

    /// Copies the tuple at `from` over the one at `to`.
    pub fn copy_row(&mut self, from: usize, to: usize) {
        let width = self.components;
        let row = from * width..(from + 1) * width;
        for_each_type!(&mut self.values, list => list.copy_within(row, to * width));
    }

    /// A name for each component, for formats that have only scalars.
    pub fn component_names(&self) -> impl Iterator<Item = String> {
        (1..=self.components).map(|k| {
            if self.components == 1 { self.name.clone() } else { format!("{}_{k}", self.name) }
        })
    }
}
