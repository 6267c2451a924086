//! `offsetsurf`: a copy of a surface or a curve, with each node moved along its normal.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Vector;
use regionc_mesh::{CellKind, Mesh, Weighting};

use crate::args::Args;
use crate::object::{NORMAL_NAMES, Place, Storage, check_finite};
use crate::session::Session;

/// The normal of each plane that a curve may stay in.
const PLANES: [(&str, [f64; 3]); 6] = [
    ("xy", [0.0, 0.0, 1.0]),
    ("yx", [0.0, 0.0, 1.0]),
    ("xz", [0.0, 1.0, 0.0]),
    ("zx", [0.0, 1.0, 0.0]),
    ("yz", [1.0, 0.0, 0.0]),
    ("zy", [1.0, 0.0, 0.0]),
];

pub(crate) fn offset(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = session.name_for(args.optional());
    let source = session.named(args)?;
    let distance = args.real("the distance")?;
    let mut scale = Vector::repeat(distance);
    let mut take_zeros = |args: &mut Args| {
        while let Some(axis) = args.try_keyword(&[("xzero", 0), ("yzero", 1), ("zzero", 2)]) {
            scale[axis] = 0.0;
        }
    };
    // `xzero` and its like may come before the other options, or after them.
    take_zeros(args);
    let normals = if source.kind == CellKind::Line {
        let plane = args.try_keyword(&PLANES).map_or_else(
            || args.point("the normal of the curve's plane"),
            |normal| Ok(normal.into()),
        )?;
        curve_normals(&source.mesh, plane.coords)?
    } else {
        source.require_surface()?;
        let kept = [
            ("keepatt", Weighting::Angle),
            ("keep_angle", Weighting::Angle),
            ("keep_area", Weighting::Area),
        ];
        let kept = args.try_keyword(&kept);
        let mut whole = source.mesh.clone();
        let parents = source.parents();
        whole.cells.nodes_mut().iter_mut().for_each(|node| *node = parents[*node as usize]);
        let normals = whole.node_normals(kept.unwrap_or(Weighting::Angle));
        let normals: Vec<_> = parents.iter().map(|&parent| normals[parent as usize]).collect();
        // As in LaGriT, the normals are stored on the source, and the copy inherits them.
        for (axis, name) in NORMAL_NAMES.into_iter().enumerate().filter(|_| kept.is_some()) {
            source.store(
                &args.implied(name),
                Place::Nodes,
                Storage::Real,
                normals.iter().map(|normal| normal[axis]),
            )?;
        }
        normals
    };
    take_zeros(args);
    let mut object = source.clone();
    for (point, normal) in object.mesh.points.iter_mut().zip(normals) {
        *point += normal.component_mul(&scale);
    }
    check_finite(&object.mesh.points)?;
    session.install(name, object);
    Ok(())
}

/// The unit normal at each node of a curve, within the plane whose normal is `plane`. Seen from
/// that side, it points to the left of the curve.
fn curve_normals(mesh: &Mesh, plane: Vector) -> Result<Vec<Vector>> {
    let mut sums = vec![Vector::zeros(); mesh.points.len()];
    for cell in mesh.cells.iter() {
        let &[from, to] = cell.nodes else {
            return Err(Diagnostic::error("this needs a mesh of lines only"));
        };
        let normal = plane.cross(&(mesh.points[to as usize] - mesh.points[from as usize]));
        cell.nodes
            .iter()
            .for_each(|&node| sums[node as usize] += normal.try_normalize(0.0).unwrap_or_default());
    }
    Ok(sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_default()).collect())
}
