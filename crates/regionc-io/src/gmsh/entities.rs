//! Sorts a mesh's cells and facets into Gmsh's entities and physical groups.

use std::collections::{BTreeMap, BTreeSet};

use regionc_mesh::{CellKind, FACE, Mesh, NodeIndex, SURFACE};
use regionc_model::Kind;

use super::TYPE_NUMBERS;
use crate::extras::{Extras, GmshEntity, GmshKey};
use crate::rows::one_word;
use crate::second_order::SecondOrder;

/// The elements of one type in an entity.
#[derive(Clone, Default)]
pub(super) struct Block {
    /// The cell of each element, or `None` for a facet or a lone node.
    pub cells: Vec<Option<u32>>,
    pub nodes: Vec<NodeIndex>,
}

#[derive(Default)]
pub(super) struct Entity {
    pub groups: Vec<i32>,
    /// The elements, by Gmsh's number for their type.
    pub blocks: BTreeMap<i64, Block>,
}

pub(super) struct Model {
    pub entities: BTreeMap<GmshKey, Entity>,
    /// The names of the physical groups.
    pub names: BTreeMap<GmshKey, String>,
}

/// What the elements of an entity have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Signature<'a> {
    dimension: usize,
    /// The number of their region or surface, and the field that it is from.
    label: Option<(i32, &'a str)>,
    face: Option<i32>,
    /// The index of their entity in the model that was read with the mesh.
    source: Option<u32>,
}

type Blocks<'a> = BTreeMap<Signature<'a>, BTreeMap<i64, Block>>;

fn blocks<'a>(mesh: &'a Mesh, extras: &Extras, field: &'a str, numbers: &[i32]) -> Blocks<'a> {
    let mut sorted = Blocks::new();
    let mut add = |signature, kind: i64, cell, nodes: &[NodeIndex]| {
        let block: &mut Block = sorted.entry(signature).or_default().entry(kind).or_default();
        block.cells.push(cell);
        block.nodes.extend(nodes);
    };
    let [surfaces, faces] = [SURFACE, FACE].map(|key| mesh.cell_ints(key).unwrap_or_default());
    let mut nonlinear = extras.nonlinear.iter().peekable();
    let top = mesh.cells.dimension();
    for (index, cell) in mesh.cells.iter().enumerate() {
        let dimension = cell.kind.dimension();
        let source = extras.gmsh.as_ref().map(|model| model.of_cell[index]);
        let (label, face) = match surfaces.get(index) {
            _ if source.is_some() && dimension < top => (None, None),
            Some(&surface @ 1..) if (1..3).contains(&dimension) => {
                (Some((surface, SURFACE)), faces.get(index).copied().filter(|&face| face > 0))
            }
            _ => (Some((numbers[index], field)), None),
        };
        let signature = Signature { dimension, label, face, source };
        match nonlinear
            .next_if(|next| next.pieces.start == index)
            .and_then(|curved| Some((SecondOrder::of(curved)?, curved)))
        {
            Some((kind, curved)) => {
                add(signature, kind.gmsh, Some(index as u32), &kind.for_gmsh(&curved.nodes))
            }
            None => {
                add(signature, TYPE_NUMBERS[cell.kind as usize], Some(index as u32), cell.nodes)
            }
        }
    }
    for facet in &mesh.facets {
        let nodes: Vec<_> = mesh.side_nodes(facet.side).collect();
        let kind = CellKind::of_side(nodes.len());
        let label = Some((facet.surface, SURFACE));
        let signature =
            Signature { dimension: kind.dimension(), label, face: facet.face, source: None };
        add(signature, TYPE_NUMBERS[kind as usize], None, &nodes);
    }
    for node in (0..mesh.points.len() as NodeIndex).filter(|_| mesh.cells.is_empty()) {
        add(
            Signature { dimension: 0, label: Some((1, field)), face: None, source: None },
            TYPE_NUMBERS[0],
            None,
            &[node],
        );
    }
    sorted
}

impl Model {
    /// An entity's first group is its region or surface. The groups that were read with the mesh
    /// follow, and are renumbered only if their numbers are taken. An old group that has the name
    /// of a region is dropped in favour of that region.
    pub(super) fn of(mesh: &Mesh, extras: &Extras) -> Self {
        let grouping = mesh.grouping(Kind::Region);
        let blocks = blocks(mesh, extras, grouping.field, &grouping.numbers);
        let no_model = Default::default();
        let old = extras.gmsh.as_ref().unwrap_or(&no_model);

        // Group numbers must be positive, and readers drop elements that are in no group.
        let labels = blocks.keys().flat_map(|signature| {
            signature.label.map(|(number, _)| number).into_iter().chain(signature.face)
        });
        let mut spare = labels
            .chain(old.entities.iter().flat_map(|entity| entity.groups.clone()))
            .max()
            .unwrap_or(0)
            .max(0);
        let mut spares = BTreeMap::new();
        let mut spare_for = |key: GmshKey| {
            *spares.entry(key).or_insert_with(|| {
                spare = spare.saturating_add(1);
                spare
            })
        };
        let mut names = BTreeMap::new();
        let mut label_groups = |signature: &Signature| {
            let named = signature.label.into_iter().chain(signature.face.map(|face| (face, FACE)));
            let group = |(number, field): (i32, &str)| {
                let group =
                    if number > 0 { number } else { spare_for((signature.dimension, number)) };
                names.insert((signature.dimension, group), one_word(&mesh.name_of(field, number)));
                group
            };
            named.map(group).collect::<Vec<_>>()
        };
        let groups: Vec<_> = blocks.keys().map(&mut label_groups).collect();
        let label_names = names.clone();

        let links = old.periodic.iter().flat_map(|link| {
            let (dimension, _) = link.entity;
            [link.entity, (dimension, link.master)]
        });
        // Each old entity's tag is kept by the first new entity that comes from it.
        let mut free: BTreeSet<_> = old
            .entities
            .iter()
            .map(|entity| entity.key)
            .filter(|&(_, tag)| tag > 0)
            .chain(links.clone())
            .collect();
        let mut last_tag = free.iter().map(|&(_, tag)| tag).max().unwrap_or(0);
        let mut entities: BTreeMap<_, _> = links.map(|key| (key, Entity::default())).collect();
        let mut carried = |entity: &GmshEntity| {
            let dimension = entity.dimension();
            let carry = |&number: &i32| {
                let key = (dimension, number);
                let name = old.names.get(&key);
                let is_distinct = label_names.iter().all(|(&(other_dimension, _), label_name)| {
                    other_dimension != dimension || Some(label_name) != name
                });
                is_distinct.then(|| {
                    let group =
                        if label_names.contains_key(&key) { spare_for(key) } else { number };
                    names.extend(name.map(|name| ((dimension, group), name.clone())));
                    group
                })
            };
            entity.groups.iter().filter_map(carry).collect::<Vec<_>>()
        };
        for ((signature, blocks), mut groups) in blocks.into_iter().zip(groups) {
            let source = signature.source.map(|index| &old.entities[index as usize]);
            groups.extend(source.into_iter().flat_map(&mut carried));
            let key = source
                .map(|entity| entity.key)
                .filter(|key| free.remove(key))
                .unwrap_or_else(|| {
                    last_tag = last_tag.saturating_add(1);
                    (signature.dimension, last_tag)
                });
            entities.insert(key, Entity { groups, blocks });
        }
        // Old entities that have no elements keep their groups.
        for entity in old.entities.iter().filter(|entity| free.contains(&entity.key)) {
            entities.entry(entity.key).or_default().groups = carried(entity);
        }
        Self { entities, names }
    }
}
