//! `extract/surfmesh`: the sides on a mesh's outside, and between its colours.

use indexmap::IndexSet;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{Side, opposites};

use crate::args::Args;
use crate::object::{Place, Storage};
use crate::session::Session;

/// The attributes of the extracted cells. Those that end in 1 describe the source cell behind the
/// face, and those that end in 0 the one that it faces. `facecol` numbers the pairs of colours.
const ATTRIBUTES: [&str; 7] =
    ["itetclr0", "itetclr1", "idelem0", "idelem1", "facecol", "idface0", "idface1"];

/// The source cell on one side of an extracted face. All is 0 outside the mesh.
#[derive(Default)]
struct Neighbour {
    colour: i32,
    /// The cell's number, from 1.
    cell: i32,
    /// The number of the face among the cell's sides, from 1 and in LaGriT's order.
    side: i32,
}

pub(crate) fn surfaces(session: &mut Session, args: &mut Args) -> Result<()> {
    let mut range = args.skip_range();
    let name = session.name_for(Some(args.name("a name for the surfaces")?));
    let is_option = args.rest().len() == 1 && args.next_is(&["external"]);
    let source = session.resolve(if is_option { None } else { args.optional() })?;
    let source = &session.objects[&source];
    let only_outside = args.keyword_or(&[("external", true), ("-all-", false)], false)?;
    let mesh = &source.mesh;
    let parents = source.parents();
    let colours = source.colours();
    let chosen = mesh.marks(&if range.next_is(&["eltset"]) {
        let cells = source.select(Place::Cells, &mut range)?.into_iter();
        cells
            .flat_map(|cell| mesh.cells.get(cell as usize).nodes)
            .map(|&node| parents[node as usize])
            .collect()
    } else {
        source.select_parents(&mut range)?
    });

    let mut sides = Vec::new();
    let mut rows = Vec::new();
    let mut pairs = IndexSet::new();
    let describe = |side: Side| {
        let number = mesh.cells.kinds()[side.cell()]
            .sides_from_base()
            .take_while(|&index| index != side.index());
        Neighbour {
            colour: colours[side.cell()],
            cell: side.cell() as i32 + 1,
            side: number.count() as i32 + 1,
        }
    };
    for (cell, others) in
        opposites(&mesh.cells, |node| parents[node as usize]).into_iter().enumerate()
    {
        for side in mesh.cells.kinds()[cell].sides_from_base().map(|side| Side::new(cell, side)) {
            let other = others[side.index()];
            if other.is_none_or(|other| !only_outside && colours[other.cell()] > colours[cell])
                && mesh.side_nodes(side).all(|node| chosen[parents[node as usize] as usize])
            {
                let far = other.map(describe).unwrap_or_default();
                let near = describe(side);
                let (pair, _) = pairs.insert_full((far.colour, near.colour));
                let face = pair as i32 + 1;
                rows.push([
                    far.colour,
                    near.colour,
                    far.cell,
                    near.cell,
                    face,
                    far.side,
                    near.side,
                ]);
                sides.push(side);
            }
        }
    }
    if sides.is_empty() {
        return Err(Diagnostic::error("there are no sides to extract"));
    }

    let (mut skin, nodes) = mesh.of_sides(&sides, &parents);
    skin.node_fields.retain(|field| field.name == "icr1");
    let mut object = source.with_mesh(skin);
    object.columns().materials.fill(1);
    object.columns().colours.fill(1);
    object.store(
        &args.implied("idnode0"),
        Place::Nodes,
        Storage::Integer,
        nodes.iter().map(|&node| f64::from(node + 1)),
    )?;
    for (k, name) in ATTRIBUTES.into_iter().enumerate() {
        object.store(
            &args.implied(name),
            Place::Cells,
            Storage::Integer,
            rows.iter().map(|row| row[k].into()),
        )?;
    }
    session.install(name, object);
    Ok(())
}
