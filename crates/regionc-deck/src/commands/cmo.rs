//! The `cmo` commands that create, select, copy and delete mesh objects. The name is short for
//! "current mesh object", which is the one that a command works on unless it names another.

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_mesh::CellKind;

use crate::args::Args;
use crate::object::{MeshObject, successor};
use crate::session::Session;

/// The types of `cmo/create`, of which LaGriT reads only the first three letters.
const MESH_TYPES: [(&str, CellKind); 9] = [
    ("tet", CellKind::Tet),
    ("hex", CellKind::Hex),
    ("tri", CellKind::Triangle),
    ("qua", CellKind::Quad),
    ("pri", CellKind::Prism),
    ("pyr", CellKind::Pyramid),
    ("hyb", CellKind::Hex),
    ("lin", CellKind::Line),
    ("pnt", CellKind::Point),
];

pub(crate) fn create(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = args.name("the mesh object's name")?;
    // Before the type come two counts that only reserve memory.
    let mut rest = args.take_rest().iter().enumerate();
    let word = rest.find(|(_, field)| field.text.starts_with(char::is_alphabetic));
    let mut kind = CellKind::Tet;
    if let Some((position, word)) = word {
        let known =
            MESH_TYPES.iter().find(|(start, _)| word.text.to_ascii_lowercase().starts_with(start));
        let unknown = || {
            Diagnostic::error(format!("there is no mesh type `{}`", word.text)).at(word.span).hint(
                "use `tet`, `hex`, `tri`, `triplane`, `quad`, `prism`, `pyramid`, `hybrid` \
                 or `line`",
            )
        };
        (_, kind) = *known.ok_or_else(unknown)?;
        if position < 2 && kind != CellKind::Tet {
            kind = CellKind::Tet;
            let warning = Diagnostic::finding(
                Rule::Nonstandard,
                "the mesh type is in the place of a count, so it is ignored, as LaGriT ignores it",
            );
            session.warn(
                warning
                    .at(word.span)
                    .hint(format!("write `cmo/create/{}///{}`", name.text, word.text)),
            );
        }
    }
    if !session.objects.contains_key(&name.text) {
        session.install(name.text.clone(), MeshObject::new(kind, session.latest_scope));
    }
    Ok(())
}

pub(crate) fn select(session: &mut Session, args: &mut Args) -> Result<()> {
    session.select(args.optional()).map(drop)
}

pub(crate) fn copy(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = args.name("the copy's name")?;
    let copy = session.named(args)?.clone();
    session.install(name.text.clone(), copy);
    Ok(())
}

pub(crate) fn rename(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = args.name("the new name")?;
    let old = session.resolve(args.optional())?;
    if let Some(object) = session.objects.shift_remove(&old) {
        session.install(name.text.clone(), object);
    }
    Ok(())
}

pub(crate) fn delete(session: &mut Session, args: &mut Args) -> Result<()> {
    if args.eat(&["-all-"]) {
        session.objects.clear();
    } else {
        // Decks delete what may not exist, to start afresh.
        match session.resolve(args.optional()) {
            Ok(name) => drop(session.objects.shift_remove(&name)),
            Err(error) => {
                let warning = Diagnostic::finding(Rule::Nonstandard, error.message);
                session.warn(Diagnostic { labels: error.labels, hint: error.hint, ..warning });
                return Ok(());
            }
        }
    }
    session.current = successor(session.objects.keys());
    Ok(())
}

/// `cmo/constraint`: copies the table of what the values of `icr` stand for.
pub(crate) fn constraint(session: &mut Session, args: &mut Args) -> Result<()> {
    let sink = session.select(args.optional())?;
    session.object(&sink).constraints = session.named(args)?.constraints.clone();
    Ok(())
}
