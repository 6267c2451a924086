//! `cmo/readatt`: columns of a text file into node attributes.

use regionc_csg::Point;
use regionc_diagnostic::{Diagnostic, Result, parse_real, plain_text};
use regionc_io::{Malformed, read_file};

use crate::args::Args;
use crate::selection::Place;
use crate::session::Session;

pub(crate) fn read(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.resolve(args.optional())?;
    let mut names = Vec::new();
    while !args.next_is_number()
        && !args.peek().is_some_and(|word| word.is("add") || word.is("pset"))
    {
        names.push(args.name("an attribute, `add` or a range")?);
    }
    let first = if args.eat(&["add"]) {
        session.object(&object).mesh.points.len() as i64 + 1
    } else {
        args.integer("the first node")?.max(1)
    };
    let (last, stride) = if args.last().is("add") {
        (0, 1)
    } else {
        (args.integer("the last node")?, args.integer("the stride")?)
    };
    let path = session.script.locate(args.name("a file")?)?;
    let rows = read_file(&path, |bytes| parse(&plain_text(bytes)?, names.len()))?;

    let object = session.object(&object);
    let nodes = (first - 1..if last > 0 { last } else { i64::MAX })
        .step_by(stride.max(1) as usize)
        .take(rows.len());
    let nodes: Vec<_> = nodes.collect();
    let needed = nodes.last().ok_or_else(|| {
        Diagnostic::error(format!("`{}` has no rows for this range", path.display()))
    })? + 1;
    let missing = (needed as usize).saturating_sub(object.mesh.points.len());
    object.check_room(missing as f64, 60.0)?;
    if missing > 0 {
        object.add_points(vec![Point::origin(); missing])?;
    }
    for (column, name) in names.into_iter().enumerate() {
        object.attribute_or_new(name, Place::Nodes, false);
        let attribute = object.attribute_on(name, Place::Nodes)?;
        object.assign(
            attribute,
            nodes.iter().zip(&rows).map(|(&node, row)| (node as u32, row[column])),
        )?;
    }
    Ok(())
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
