//! `geometry` and `cmo/geometry`. A deck can define several geometries, and attach each mesh object
//! to one.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_syntax::deck::Field;

use crate::args::Args;
use crate::scope::Scope;
use crate::session::Session;

pub(crate) fn create_or_release(session: &mut Session, args: &mut Args) -> Result<()> {
    let create = args.keyword(&[("create", true), ("release", false)])?;
    let name = args.name("the geometry's name")?;
    if create {
        let index = position(session, name).unwrap_or_else(|| {
            session.scopes.push(Scope::new(&name.text));
            session.scopes.len() - 1
        });
        session.latest_scope = index;
        if let Some(object) = session.objects.get_mut(&session.current) {
            object.scope = index;
        }
        return Ok(());
    }
    // The geometry stays in the list, to be checked as it was.
    let index = find(session, name)?;
    session.scopes[index].released = true;
    if session.scopes[index].model.name.is_empty() {
        session.scopes.push(Scope::new(""));
    }
    let default = session.scopes.iter().rposition(|scope| scope.model.name.is_empty()).unwrap_or(0);
    let users = session
        .objects
        .values_mut()
        .map(|object| &mut object.scope)
        .chain([&mut session.latest_scope]);
    for scope in users.filter(|scope| **scope == index) {
        *scope = default;
    }
    Ok(())
}

pub(crate) fn attach(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.resolve(args.optional())?;
    let index = find(session, args.name("the geometry's name")?)?;
    session.object(&object).scope = index;
    session.latest_scope = index;
    Ok(())
}

fn position(session: &Session, name: &Field) -> Option<usize> {
    let wanted = if name.is("-defaultgeom-") { "" } else { &name.text };
    session.scopes.iter().position(|scope| !scope.released && scope.model.name == wanted)
}

fn find(session: &Session, name: &Field) -> Result<usize> {
    position(session, name).ok_or_else(|| {
        let live = session.scopes.iter().filter(|scope| !scope.released);
        Diagnostic::error(format!("there is no geometry `{}`", name.text))
            .at(name.span)
            .suggest(&name.text, live.map(|scope| scope.model.name.as_str()))
    })
}
