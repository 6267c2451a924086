//! Voronoi cells as VTK's polyhedra.

use regionc_mesh::Polyhedra;

pub(super) const POLYHEDRON: u8 = 42;

/// The integer arrays of the element `Cells`, by name. In `faces`, a cell has the count of its faces,
/// and then for each the count of its corners and those.
pub(super) fn arrays(polyhedra: &Polyhedra) -> [(&'static str, Vec<u32>); 4] {
    let mut own_faces = vec![Vec::new(); polyhedra.volumes.len()];
    for (index, face) in (0u32..).zip(&polyhedra.faces) {
        [face.cell]
            .into_iter()
            .chain(face.other)
            .for_each(|cell| own_faces[cell as usize].push(index));
    }
    let [mut nodes, mut node_ends, mut faces, mut face_ends]: [Vec<u32>; 4] = Default::default();
    for (cell, own) in (0..).zip(own_faces) {
        let mut corners = Vec::new();
        faces.push(own.len() as u32);
        for index in own.into_iter().map(|index| index as usize) {
            let (ring, start) = (polyhedra.ring(index), faces.len() + 1);
            faces.push(ring.len() as u32);
            faces.extend(ring);
            corners.extend(ring);
            if polyhedra.faces[index].cell != cell {
                faces[start..].reverse();
            }
        }
        corners.sort_unstable();
        corners.dedup();
        nodes.append(&mut corners);
        node_ends.push(nodes.len() as u32);
        face_ends.push(faces.len() as u32);
    }
    [("connectivity", nodes), ("offsets", node_ends), ("faces", faces), ("faceoffsets", face_ends)]
}
