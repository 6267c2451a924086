//! What the targets share: the promises that every reader makes about what it returns.

use regionc_diagnostic::{Diagnostic, FileId, SourceFile, Sources, decode};
use regionc_io::{FileMesh, Format};

/// Parses a mesh. One that is accepted must be safe to index.
pub fn mesh(format: Format, bytes: &[u8]) {
    let parse = format.parser().expect("the format can be read");
    let Ok(FileMesh { mesh, .. }) = parse(bytes.to_vec()) else { return };
    assert!(mesh.points.iter().all(|point| point.iter().all(|x| x.is_finite())));
    assert!(mesh.cells.nodes().iter().all(|&node| (node as usize) < mesh.points.len()));
    for (fields, rows) in
        [(&mesh.node_fields, mesh.points.len()), (&mesh.cell_fields, mesh.cells.len())]
    {
        for field in fields {
            assert!(field.components > 0 && field.values.len() == rows * field.components);
        }
    }
}

/// Hands text to `load`. Each place that its diagnostics point at must exist.
pub fn source(bytes: &[u8], load: impl FnOnce(FileId, &mut Sources) -> Vec<Diagnostic>) {
    let Ok((text, _)) = decode(bytes.to_vec()) else { return };
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("input", text));
    for label in load(file, &mut sources).iter().flat_map(|diagnostic| &diagnostic.labels) {
        sources.text(label.span);
    }
}
