//! Tests of commands, which run short decks and look at the mesh objects that they leave.

use regionc_csg::Settings;
use regionc_diagnostic::{Diagnostic, SourceFile, Sources};
use regionc_mesh::Mesh;

use crate::session::Session;
use crate::table::look_up;
use crate::{Event, Script};

/// Makes the mesh object `cube`, of eight nodes and one cell.
const CUBE: &str = "cmo/create/cube///hex\ncreatepts/brick/xyz/2,2,2/0,0,0/1,1,1/1,1,1\n";

/// Runs `steps` after [`CUBE`], and returns the current mesh and the warnings.
fn after(steps: &str) -> (Mesh, Vec<Diagnostic>) {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("a.lgi", format!("{CUBE}{steps}\n")));
    let mut warnings = Vec::new();
    let script = Script::expand(file, &[], &mut sources, &mut warnings);
    let mut observer = |event| {
        if let Event::Diagnostic(warning) = event {
            warnings.push(warning);
        }
    };
    let mut session = Session::new(&script, Settings::default(), &[], &mut observer);
    for statement in &script.statements {
        let (command, _) = look_up(statement).unwrap();
        session.perform(command.action.unwrap(), command.args(statement)).unwrap();
    }
    let mesh = session.active().mesh.clone();
    drop(session);
    (mesh, warnings)
}

#[test]
fn deleting_a_variable_spares_the_standard_attribute_of_that_name() {
    let (expected, _) = after("resetpts/itp");
    for name in ["imt1", "itp1", "icr1", "isn1", "itetclr"] {
        for make in
            [format!("cmo/addatt/cube/{name}/int"), format!("math/sum/cube/{name}/1,0,0/cube/xic")]
        {
            let (mesh, _) = after(&format!("{make}\ncmo/delatt/cube/{name}\nresetpts/itp"));
            assert_eq!(mesh, expected, "{make}");
        }
    }
}

#[test]
fn addmesh_warns_of_a_missing_first_source_unless_it_is_the_sink() {
    let (gathered, warnings) = after("addmesh/merge/all/all/cube");
    assert!(warnings.is_empty(), "{warnings:?}");
    let (mesh, warnings) = after("addmesh/merge/all/cueb/cube");
    assert_eq!(mesh, gathered);
    let messages: Vec<_> = warnings.iter().map(|warning| &*warning.message).collect();
    assert_eq!(messages, ["there is no mesh object `cueb`"]);
}
