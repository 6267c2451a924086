//! What `pset` and `eltset` have in common: deleting, listing, writing and combining sets.

use regionc_diagnostic::{Result, counted};
use regionc_io::sets::SetFile;
use regionc_model::Kind;
use regionc_syntax::deck::Field;

use crate::args::{Args, is_any};
use crate::object::{MeshObject, NamedSet, Place};
use crate::session::Session;

pub(super) const KINDS: [(&str, Kind); 2] = [("region", Kind::Region), ("mregion", Kind::Material)];

/// Runs a set command. `choose_members` reads the variants that only one of the two commands has.
pub(super) fn run(
    session: &mut Session,
    args: &mut Args,
    place: Place,
    choose_members: fn(&mut Session, &mut Args) -> Result<Vec<u32>>,
) -> Result<()> {
    let name = args.optional().unwrap_or(args.last());
    if name.is("list") && args.is_done() {
        return list(session, &Field { text: "-all-".into(), span: name.span }, place);
    }
    let members = if args.eat(&["delete", "release", "remove"]) {
        let object = session.active();
        let index = object.sets(place).position(name)?;
        object.sets_mut(place).entries.swap_remove(index);
        return Ok(());
    } else if args.eat(&["list"]) {
        return list(session, name, place);
    } else if args.eat(&["write"]) {
        return write(session, args, name, place);
    } else if args.eat(&["union", "inter", "not"]) {
        combine(session.active(), args, place)?
    } else {
        choose_members(session, args)?
    };
    session.active().sets_mut(place).set(name, members);
    Ok(())
}

/// Reads the operands of `union`, `inter` or `not`. `not` of one set is its complement, and of
/// several it is the first without the others.
fn combine(object: &MeshObject, args: &mut Args, place: Place) -> Result<Vec<u32>> {
    let operator = args.last();
    let mut members = object.sets(place).get(args.name("a set")?)?.to_vec();
    let others = args.take_rest().iter().filter(|name| !name.text.is_empty());
    let mut others = others
        .map(|name| object.sets(place).get(name).map(<[u32]>::to_vec))
        .collect::<Result<Vec<_>>>()?;
    if operator.is("union") {
        members.extend(others.concat());
        members.sort_unstable();
        members.dedup();
        return Ok(members);
    }
    if operator.is("not") && others.is_empty() {
        others.push(std::mem::replace(&mut members, object.everything(place)));
    }
    members.retain(|member| {
        others.iter().all(|other| other.binary_search(member).is_ok() == operator.is("inter"))
    });
    Ok(members)
}

fn names_all(name: &Field) -> bool {
    is_any(name, &["-all-", "-def-", "0", ""])
}

/// The index of the set `name` among the mesh object's sets, or the indices of all if `name` is
/// `-all-`.
pub(super) fn chosen(
    object: &MeshObject,
    name: &Field,
    place: Place,
) -> Result<std::ops::Range<usize>> {
    if names_all(name) {
        return Ok(0..object.sets(place).entries.len());
    }
    object.sets(place).position(name).map(|index| index..index + 1)
}

fn list(session: &mut Session, name: &Field, place: Place) -> Result<()> {
    let object = session.active();
    let sets = object.sets(place);
    let mut text = String::new();
    for NamedSet { name: set, members } in &sets.entries[chosen(object, name, place)?] {
        text += &format!("{} {set} has {}\n", sets.command, counted(members.len(), "member"));
        for line in members.chunks(10).filter(|_| *set == name.text) {
            text += &line
                .iter()
                .map(|member| format!(" {:9}", member + 1))
                .chain(["\n".into()])
                .collect::<String>();
        }
    }
    session.print(text);
    Ok(())
}

/// The file for one set. With `-all-`, each set has its own.
pub(super) fn file_name(root: &Field, name: &Field, set: &str, extension: &str) -> String {
    let root = root.text.strip_suffix(extension).unwrap_or(&root.text);
    if names_all(name) { format!("{root}_{set}{extension}") } else { format!("{root}{extension}") }
}

fn write(session: &mut Session, args: &mut Args, name: &Field, place: Place) -> Result<()> {
    let root = args.name("a file")?;
    let binary = args.keyword_or(&[("ascii", false), ("binary", true)], false)?;
    let object = session.resolve(None)?;
    let object = &session.objects[&object];
    let sets = object.sets(place);
    chosen(object, name, place)?.try_for_each(|index| {
        let NamedSet { name: set, members } = &sets.entries[index];
        let file = SetFile { command: sets.command, name: set, number: index + 1, members };
        let path = file_name(
            root,
            name,
            set,
            if place == Place::Nodes { ".vertexset" } else { ".cellset" },
        );
        session
            .write(path, |out| if binary { file.write_binary(out) } else { file.write_ascii(out) })
    })
}
