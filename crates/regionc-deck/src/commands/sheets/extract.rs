//! `extract/surfmesh`: the sides on a mesh's outside, and between its colours.

use indexmap::IndexSet;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{Side, opposites};

use crate::args::Args;
use crate::object::Place;
use crate::session::Session;

/// Each new cell faces out of the old one that those with a 1 tell of, into the one of those with a 0.
const ATTRIBUTES: [&str; 7] =
    ["itetclr0", "itetclr1", "idelem0", "idelem1", "facecol", "idface0", "idface1"];

pub(crate) fn surfaces(session: &mut Session, args: &mut Args) -> Result<()> {
    let mut range = args.skip_range();
    let name = session.name_for(Some(args.name("a name for the surfaces")?));
    let is_option = args.rest().len() == 1 && args.peek().is_some_and(|word| word.is("external"));
    let source = session.resolve(if is_option { None } else { args.optional() })?;
    let source = &session.objects[&source];
    let only_outside = args.keyword_or(&[("external", true), ("-all-", false)], false)?;
    let (mesh, parents, colours) = (&source.mesh, source.parents(), source.colours());
    let chosen = mesh.marks(&if range.peek().is_some_and(|word| word.is("eltset")) {
        let cells = source.select(Place::Cells, &mut range)?.into_iter();
        cells
            .flat_map(|cell| mesh.cells.get(cell as usize).nodes)
            .map(|&node| parents[node as usize])
            .collect()
    } else {
        source.select_parents(&mut range)?
    });

    let (mut sides, mut rows, mut pairs) = (Vec::new(), Vec::new(), IndexSet::new());
    let describe = |side: Side| {
        let number = mesh.cells.kinds()[side.cell()]
            .sides_from_base()
            .take_while(|&own| own != side.index());
        [colours[side.cell()], side.cell() as i32 + 1, number.count() as i32 + 1]
    };
    for (cell, others) in
        opposites(&mesh.cells, |node| parents[node as usize]).into_iter().enumerate()
    {
        for side in mesh.cells.kinds()[cell].sides_from_base().map(|side| Side::new(cell, side)) {
            let other = others[side.index()];
            if other.is_none_or(|other| !only_outside && colours[other.cell()] > colours[cell])
                && mesh.side_nodes(side).all(|node| chosen[parents[node as usize] as usize])
            {
                let (far, near) = (other.map_or([0; 3], describe), describe(side));
                let face = pairs.insert_full((far[0], near[0])).0 as i32 + 1;
                rows.push([far[0], near[0], far[1], near[1], face, far[2], near[2]]);
                sides.push(side);
            }
        }
    }
    if sides.is_empty() {
        return Err(Diagnostic::error("there are no sides to extract"));
    }

    let (mut skin, nodes) = mesh.of_sides(&sides, &parents);
    skin.node_fields.retain(|field| field.name == "icr1");
    let mut object = source.offspring(skin);
    object.columns().materials.fill(1);
    object.columns().colours.fill(1);
    object.store(
        &args.implied("idnode0"),
        Place::Nodes,
        true,
        nodes.iter().map(|&node| f64::from(node + 1)),
    )?;
    for (k, name) in ATTRIBUTES.into_iter().enumerate() {
        object.store(
            &args.implied(name),
            Place::Cells,
            true,
            rows.iter().map(|row| row[k].into()),
        )?;
    }
    session.install(name, object);
    Ok(())
}
