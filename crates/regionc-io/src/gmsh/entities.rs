//! Sorting a mesh's cells and facets into Gmsh's entities and physical groups.

use std::collections::{BTreeMap, BTreeSet};

use regionc_csg::Kind;
use regionc_mesh::{CellKind, FACE, Key, Mesh, NodeIndex, SURFACE};

use super::TYPE_NUMBERS;
use crate::rows::one_word;
use crate::second_order::SecondOrder;

/// The elements of one type in an entity.
#[derive(Clone, Default)]
pub(super) struct Block {
    /// For each its cell, unless it is a facet.
    pub cells: Vec<Option<u32>>,
    pub nodes: Vec<NodeIndex>,
}

#[derive(Default)]
pub(super) struct Entity {
    pub groups: Vec<i32>,
    /// By Gmsh's type.
    pub blocks: BTreeMap<i64, Block>,
}

pub(super) struct Model {
    pub entities: BTreeMap<Key, Entity>,
    /// Those of the groups.
    pub names: BTreeMap<Key, String>,
}

/// What the elements of an entity have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Traits<'a> {
    dimension: usize,
    /// The number of their region or surface, and the field that it is from.
    label: Option<(i32, &'a str)>,
    face: Option<i32>,
    /// Their entity's place in the model of the mesh's own file.
    source: Option<u32>,
}

type Blocks<'a> = BTreeMap<Traits<'a>, BTreeMap<i64, Block>>;

fn blocks<'a>(mesh: &'a Mesh, field: &'a str, numbers: &[i32]) -> Blocks<'a> {
    let mut all = Blocks::new();
    let mut add = |traits, kind: i64, cell, nodes: &[NodeIndex]| {
        let block: &mut Block = all.entry(traits).or_default().entry(kind).or_default();
        block.cells.push(cell);
        block.nodes.extend(nodes);
    };
    let [surfaces, faces] = [SURFACE, FACE].map(|key| mesh.cell_ints(key).unwrap_or_default());
    let (mut wholes, top) = (mesh.extras.wholes.iter().peekable(), mesh.cells.dimension());
    for (index, cell) in mesh.cells.iter().enumerate() {
        let (dimension, source) =
            (cell.kind.dimension(), mesh.extras.model.as_ref().map(|own| own.of_cell[index]));
        let (label, face) = match surfaces.get(index) {
            _ if source.is_some() && dimension < top => (None, None),
            Some(&surface @ 1..) if (1..3).contains(&dimension) => {
                (Some((surface, SURFACE)), faces.get(index).copied().filter(|&face| face > 0))
            }
            _ => (Some((numbers[index], field)), None),
        };
        let traits = Traits { dimension, label, face, source };
        match wholes
            .next_if(|own| own.pieces.start == index)
            .and_then(|own| Some((SecondOrder::of(own)?, own)))
        {
            Some((kind, whole)) => {
                add(traits, kind.gmsh, Some(index as u32), &kind.for_gmsh(&whole.nodes))
            }
            None => add(traits, TYPE_NUMBERS[cell.kind as usize], Some(index as u32), cell.nodes),
        }
    }
    for facet in &mesh.facets {
        let nodes: Vec<_> = mesh.side_nodes(facet.side).collect();
        let (kind, label) = (CellKind::of_side(nodes.len()), Some((facet.surface, SURFACE)));
        let traits = Traits { dimension: kind.dimension(), label, face: facet.face, source: None };
        add(traits, TYPE_NUMBERS[kind as usize], None, &nodes);
    }
    for node in (0..mesh.points.len() as NodeIndex).filter(|_| mesh.cells.is_empty()) {
        add(
            Traits { dimension: 0, label: Some((1, field)), face: None, source: None },
            TYPE_NUMBERS[0],
            None,
            &[node],
        );
    }
    all
}

impl Model {
    /// An entity's first group is its region or surface. The groups of the mesh's own file follow, with
    /// new numbers only where those are taken. One that has a region's name gives way to it.
    pub(super) fn of(mesh: &Mesh) -> Self {
        let (grouping, empty) = (mesh.grouping(Kind::Region), Default::default());
        let (blocks, old) = (
            blocks(mesh, grouping.field, &grouping.numbers),
            mesh.extras.model.as_ref().unwrap_or(&empty),
        );
        // Group numbers must be positive, and readers drop elements that are in no group.
        let labels = blocks
            .keys()
            .flat_map(|own| own.label.map(|label| label.0).into_iter().chain(own.face));
        let mut spare = labels
            .chain(old.entities.iter().flat_map(|own| own.1.clone()))
            .max()
            .unwrap_or(0)
            .max(0);
        let mut spares = BTreeMap::new();
        let mut spare_for = |key: Key| {
            *spares.entry(key).or_insert_with(|| {
                spare = spare.saturating_add(1);
                spare
            })
        };
        let mut names = BTreeMap::new();
        let mut own_groups = |traits: &Traits| {
            let named = traits.label.into_iter().chain(traits.face.map(|face| (face, FACE)));
            let group = |(number, field): (i32, &str)| {
                let group = if number > 0 { number } else { spare_for((traits.dimension, number)) };
                names.insert((traits.dimension, group), one_word(&mesh.name_of(field, number)));
                group
            };
            named.map(group).collect::<Vec<_>>()
        };
        let groups: Vec<_> = blocks.keys().map(&mut own_groups).collect();
        let ours = names.clone();

        let links =
            old.periodic.iter().flat_map(|link| [link.entity, (link.entity.0, link.master)]);
        let mut free: BTreeSet<_> = old
            .entities
            .iter()
            .map(|own| own.0)
            .filter(|key| key.1 > 0)
            .chain(links.clone())
            .collect();
        let mut last_tag = free.iter().map(|key| key.1).max().unwrap_or(0);
        let mut entities: BTreeMap<_, _> = links.map(|key| (key, Entity::default())).collect();
        let mut carried = |&((dimension, _), ref groups): &(Key, Vec<i32>)| {
            let carry = |key: Key| {
                let name = old.names.get(&key);
                ours.iter().all(|(own, known)| own.0 != key.0 || Some(known) != name).then(|| {
                    let group = if ours.contains_key(&key) { spare_for(key) } else { key.1 };
                    names.extend(name.map(|name| ((key.0, group), name.clone())));
                    group
                })
            };
            groups.iter().map(|&group| (dimension, group)).filter_map(carry).collect::<Vec<_>>()
        };
        for ((traits, blocks), mut groups) in blocks.into_iter().zip(groups) {
            let source = traits.source.map(|own| &old.entities[own as usize]);
            groups.extend(source.into_iter().flat_map(&mut carried));
            let key = source.map(|own| own.0).filter(|key| free.remove(key)).unwrap_or_else(|| {
                last_tag = last_tag.saturating_add(1);
                (traits.dimension, last_tag)
            });
            entities.insert(key, Entity { groups, blocks });
        }
        for empty in old.entities.iter().filter(|own| free.contains(&own.0)) {
            entities.entry(empty.0).or_default().groups = carried(empty);
        }
        Self { entities, names }
    }
}
