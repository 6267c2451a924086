//! `cmo/readatt`: reads the columns of a text file into node attributes.

use regionc_diagnostic::{Diagnostic, Result, parse_real, plain_text};
use regionc_io::{Malformed, read_file};
use regionc_math::Point;

use crate::args::Args;
use crate::object::{MeshObject, Place, Storage};
use crate::session::Session;

pub(crate) fn read(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.select(args.optional())?;
    let mut names = Vec::new();
    while !args.next_is_number() && !args.next_is(&["add", "pset"]) {
        names.push(args.name("an attribute, `add` or a range")?);
    }
    let nodes = nodes(session.object(&object), args)?;
    let path = session.locate(args.name("a file")?)?;
    let rows = read_file(&path, |bytes| parse(&plain_text(bytes)?, names.len()))?;
    let object = session.object(&object);
    let nodes: Vec<_> = nodes.take(rows.len()).collect();
    let needed = nodes.last().ok_or_else(|| {
        Diagnostic::error(format!("`{}` has no rows for this range", path.display()))
    })? + 1;
    let missing = (needed as usize).saturating_sub(object.mesh.points.len());
    object.check_room(missing as f64, 60.0)?;
    if missing > 0 {
        object.add_points(vec![Point::origin(); missing])?;
    }
    for (column, name) in names.into_iter().enumerate() {
        object.attribute_or_new(name, Place::Nodes, Storage::Real);
        let attribute = object.attribute_on(name, Place::Nodes)?;
        object.assign(
            attribute,
            nodes.iter().zip(&rows).map(|(&node, row)| (node as u32, row[column])),
        )?;
    }
    Ok(())
}

/// The nodes that the rows are for, which need not exist yet.
fn nodes(object: &MeshObject, args: &mut Args) -> Result<Box<dyn Iterator<Item = i64>>> {
    if args.eat(&["add"]) {
        while args.eat(&[""]) {}
        return Ok(Box::new(object.mesh.points.len() as i64..));
    }
    if !args.next_is_number() {
        return Ok(Box::new(object.select(Place::Nodes, args)?.into_iter().map(i64::from)));
    }
    let first = args.integer("the first node")?.max(1);
    let last = args.integer("the last node")?;
    let stride = args.integer("the stride")?.max(1) as usize;
    Ok(Box::new((first - 1..if last > 0 { last } else { i64::MAX }).step_by(stride)))
}

/// The first `columns` numbers of each line that starts with a number.
fn parse(text: &str, columns: usize) -> Result<Vec<Vec<f64>>, Malformed> {
    let row = |(number, line): (usize, &str)| {
        let mut words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty()).peekable();
        parse_real(words.peek()?)?;
        let row: Vec<_> = words.map_while(parse_real).take(columns).collect();
        Some(if row.len() == columns {
            Ok(row)
        } else {
            Err(Malformed::at(number, format!("expected {columns} numbers")))
        })
    };
    (1..).zip(text.lines()).filter_map(row).collect()
}
