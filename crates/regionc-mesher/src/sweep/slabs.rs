//! The spaces between one horizon and the next.
//!
//! At each node the horizons are ranked by height. A slab lies between two ranks, whichever horizons
//! have them, so it goes on unbroken where those cross, and all columns can share its layers.

use regionc_csg::AtomId;
use regionc_math::Signs;
use regionc_mesh::NodeIndex;
use rustc_hash::FxHashMap;

use super::horizons::Horizons;
use crate::plan::Plan;
use crate::size::SizeField;
use crate::states::{Labels, States};

/// What stands on a triangle.
pub(super) struct Column {
    /// The horizons from the lowest up.
    pub ranked: Vec<usize>,
    /// For each slab, unless it is outside the model.
    pub labels: Vec<Option<Labels>>,
    sizes: Vec<f64>,
}

pub(super) struct Slabs<'a> {
    /// Those of each horizon, at each node.
    pub heights: &'a [Vec<f64>],
    /// The heights at which the slabs start and end, at each node. Touching ones are equal.
    pub levels: Vec<Vec<f64>>,
    /// How many each slab has.
    pub layers: Vec<f64>,
    columns: Vec<Column>,
    /// For each triangle.
    column_numbers: Vec<usize>,
}

impl<'a> Slabs<'a> {
    pub(super) fn new(
        plan: &Plan,
        horizons: &Horizons,
        heights: &'a [Vec<f64>],
        states: &States,
        field: &SizeField,
    ) -> Self {
        let count = horizons.list.len();
        let (mut columns, mut known) = (Vec::new(), FxHashMap::default());
        let column_numbers = plan.triangles.iter().map(|triangle| {
            let sum = |&horizon: &usize| {
                triangle.nodes.iter().map(|&node| heights[node as usize][horizon]).sum::<f64>()
            };
            let mut ranked: Vec<_> = (0..count).collect();
            ranked.sort_by(|a, b| sum(a).total_cmp(&sum(b)));
            *known.entry((triangle.state, ranked)).or_insert_with_key(|(state, ranked)| {
                columns.push(Column::new(*state, ranked.clone(), horizons, states, field));
                columns.len() - 1
            })
        });
        let column_numbers = column_numbers.collect();
        let levels = heights.iter().map(|own| levels(own, horizons)).collect();
        let mut slabs =
            Self { heights, levels, layers: vec![0.0; count + 1], columns, column_numbers };

        for (index, triangle) in plan.triangles.iter().enumerate() {
            let column = &slabs.columns[slabs.column_numbers[index]];
            for slab in (0..=count).filter(|&slab| column.labels[slab].is_some()) {
                let thickness = triangle
                    .nodes
                    .map(|node| slabs.thickness(node, slab))
                    .into_iter()
                    .fold(0.0, f64::max);
                let layers = (thickness / column.sizes[slab] * (1.0 - 1e-6)).ceil();
                slabs.layers[slab] = slabs.layers[slab].max(layers);
            }
        }
        slabs
    }

    pub(super) fn column(&self, triangle: usize) -> &Column {
        &self.columns[self.column_numbers[triangle]]
    }

    pub(super) fn thickness(&self, node: NodeIndex, slab: usize) -> f64 {
        self.levels[node as usize][slab + 1] - self.levels[node as usize][slab]
    }
}

/// The heights at which the slabs start and end, from those of the horizons at one place.
pub(super) fn levels(heights: &[f64], horizons: &Horizons) -> Vec<f64> {
    let [low, high] = horizons.range;
    let mut levels: Vec<_> = heights.iter().map(|height| height.clamp(low, high)).collect();
    levels.sort_by(f64::total_cmp);
    for rank in 1..levels.len() {
        if levels[rank] - levels[rank - 1] <= horizons.touching {
            levels[rank] = levels[rank - 1];
        }
    }
    levels
}

impl Column {
    fn new(
        state: crate::states::State,
        ranked: Vec<usize>,
        horizons: &Horizons,
        states: &States,
        field: &SizeField,
    ) -> Self {
        let mut ranks = vec![0; ranked.len()];
        ranked.iter().enumerate().for_each(|(rank, &horizon)| ranks[horizon] = rank);
        let slab = |slab: usize| {
            let sign = |atom: AtomId| match horizons.list.binary_search_by_key(&atom, |own| own.id)
            {
                Ok(horizon) if ranks[horizon] >= slab => horizons.list[horizon].beneath.into(),
                Ok(horizon) => (-horizons.list[horizon].beneath).into(),
                Err(_) => Signs::OFF,
            };
            let tape = states.tape(state).prune(sign);
            let named =
                states.sizes(&tape).map(|index| field.named[index]).filter(|own| !own.is_surface);
            (
                Some(states.labels(&tape)).filter(|own| *own != [0; 2]),
                named.map(|own| own.size).fold(field.overall, f64::min),
            )
        };
        let (labels, sizes) = (0..=ranked.len()).map(slab).unzip();
        Self { ranked, labels, sizes }
    }
}
