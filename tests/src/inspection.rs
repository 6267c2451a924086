//! Inspects a tetrahedral mesh: counts the cells at each face, and measures how far nodes lie from the
//! surfaces.

use std::collections::HashMap;
use std::path::Path;

use regionc::{Deck, Mesh, MeshOptions};
use regionc_csg::Geometry;
use regionc_math::Point;

use crate::trial::{Dice, Placement, cuts};

/// What an inspection measured.
#[derive(Clone, Copy, Debug)]
pub struct Measures {
    /// The least dihedral angle, in degrees.
    pub least_angle: f64,
    /// The greatest distance from an interface node to the nearest surface, over the model's size.
    pub stray: f64,
}

/// Makes sure that cells are positive, and that each face has two cells or lies on the outer wall,
/// which is the geometry's first surface.
pub fn inspect(mesh: &Mesh, geometry: &Geometry) -> Result<Measures, String> {
    let points: Vec<_> = mesh.points().map(Point::from).collect();
    let mut faces = HashMap::<[u32; 3], Vec<u32>>::new();
    let mut least_angle = 180.0f64;
    for (nodes, region) in mesh.cells().zip(mesh.regions()) {
        let corners @ [a, b, c, d] = [0, 1, 2, 3].map(|k| points[nodes[k] as usize]);
        if (b - a).cross(&(c - a)).dot(&(d - a)) <= 0.0 {
            return Err(format!("the cell at {a} is flat or inverted"));
        }
        least_angle = least_angle.min(regionc_mesh::dihedral_angles(corners)[0].0);
        for skipped in 0..4 {
            let mut face = [1, 2, 3].map(|k| nodes[(skipped + k) % 4]);
            face.sort_unstable();
            faces.entry(face).or_default().push(region);
        }
    }
    let wall = geometry.model().surfaces().map(|(id, _)| geometry.sides(id).le).next();
    let wall = geometry.tape(wall);
    let size = geometry.frame().size().max();
    let mut stray = 0.0f64;
    for (face, regions) in
        faces.into_iter().filter(|(_, regions)| !matches!(regions[..], [a, b] if a == b))
    {
        for point in face.map(|node| points[node as usize]) {
            let to_wall = wall
                .atoms()
                .iter()
                .map(|&atom| geometry[atom].distance(&point).abs())
                .fold(f64::INFINITY, f64::min);
            if regions.len() > 2 || (regions.len() == 1 && to_wall > 1e-2 * size) {
                return Err(format!("there is a crack at {point}"));
            }
            stray = stray.max(
                geometry
                    .atoms()
                    .map(|(_, atom)| atom.distance(&point).abs())
                    .fold(f64::INFINITY, f64::min)
                    / size,
            );
        }
    }
    Ok(Measures { least_angle, stray })
}

/// Meshes a random sound deck at `size`, as a fraction of the model, and inspects the result.
pub fn trial(seed: u64, size: f64, folder: &Path) -> Result<Measures, String> {
    let placement = Placement::ALL[(seed % 4) as usize];
    let path = cuts::sound(&mut Dice::new(seed)).placed(placement).write(folder);
    let mesh = Deck::open(&path).and_then(|deck| {
        deck.check()?.into_sound()?.mesh(&MeshOptions::new().size(size * placement.scale()))
    });
    inspect(&mesh.map_err(|error| error.to_string())?, &crate::geometry(&path))
}
