//! From the working mesh to a labelled one, with its surface triangles tagged.

use rayon::prelude::*;
use regionc_csg::{Geometry, Kind, Label, Point, SurfaceId, Tape};
use regionc_diagnostic::{Diagnostic, Exact, Result};

use super::guides::Patches;
use super::improve::Interfaces;
use super::quality::Quality;
use super::tets::{AtomIndex, CellIndex, Tet, Tets};
use regionc_mesh::{CellKind, Cells, Facet, Field, Mesh, SURFACE, Side, Subject};

const WALL_NAMES: [&str; 6] = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

pub(super) fn finish(
    tets: Tets,
    subject: Subject,
    labels: &[[Label; 2]],
    patches: &Patches,
) -> Result<Mesh> {
    let live: Vec<_> =
        (0..tets.cells.len() as CellIndex).filter(|&cell| !tets.cell(cell).is_removed()).collect();
    if let Some(&flat) =
        live.par_iter().find_first(|&&cell| tets.quality(&tets.cell(cell)) <= Quality::FLAT)
    {
        let [x, y, z] = tets.corners(&tets.cell(flat))[0].coords.data.0[0].map(Exact);
        let error = Diagnostic::error(format!(
            "surfaces near {x},{y},{z} are too close for a cell to fit between them"
        ));
        return Err(error.hint("try another `--size`, or a `--tolerance` that makes them one"));
    }
    let tagger = Tagger::new(subject, Interfaces { tets: &tets, patches });
    let mut facets: Vec<_> = live
        .par_iter()
        .enumerate()
        .flat_map_iter(|(index, &cell)| tagger.facets(index, cell))
        .collect();
    facets.par_sort_unstable();
    let names = facets
        .chunk_by(|a, b| a.surface == b.surface)
        .map(|same| (same[0].surface, tagger.name(same[0].surface)))
        .collect();

    let Tets { points, mut cells, stars, nodes, .. } = tets;
    drop((stars, nodes));
    cells.retain(|tet| !tet.is_removed());
    let mut mesh = Mesh {
        facets,
        ..Mesh::new(
            points,
            Cells::uniform(CellKind::Tet, cells.iter().flat_map(|tet| tet.nodes).collect()),
        )
    };
    let field = |kind: Kind| {
        Field::labels(
            kind.noun(),
            cells.iter().map(|tet| labels[tet.tag as usize][kind as usize]).collect(),
        )
    };
    mesh.cell_fields = vec![field(Kind::Region), field(Kind::Material)];
    mesh.drop_unused_nodes();
    subject.name_in(&mut mesh);
    mesh.legend.insert(SURFACE.into(), names);
    Ok(mesh)
}

/// Tells which surface each interface triangle lies on. Surfaces are numbered from 1 in order of
/// definition, and the walls of a clipped domain follow.
struct Tagger<'a> {
    geometry: &'a Geometry,
    interfaces: Interfaces<'a>,
    /// For each atom, the surfaces in use that it is a part of, with the tape for being on each.
    surfaces: Vec<Vec<(SurfaceId, Tape)>>,
}

impl<'a> Tagger<'a> {
    fn new(subject: Subject<'a>, interfaces: Interfaces<'a>) -> Self {
        let geometry = subject.geometry;
        let mut surfaces = vec![Vec::new(); geometry.atoms().count()];
        for id in geometry.model().surfaces_under(subject.all_zones().map(|zone| zone.id)) {
            let tape = geometry.tape([geometry.on(id)]);
            for atom in tape.atoms() {
                surfaces[atom.index()].push((id, tape.clone()));
            }
        }
        Self { geometry, interfaces, surfaces }
    }

    fn count(&self) -> usize {
        self.geometry.model().surfaces().len()
    }

    fn name(&self, number: i32) -> String {
        let own = self
            .geometry
            .model()
            .surfaces()
            .nth(number as usize - 1)
            .map(|(_, surface)| surface.name.clone());
        own.unwrap_or_else(|| WALL_NAMES[number as usize - 1 - self.count()].into())
    }

    /// The facets of a cell whose place in the finished mesh is `index`.
    fn facets(&self, index: usize, cell: CellIndex) -> impl Iterator<Item = Facet> {
        let tets = self.interfaces.tets;
        let Tet { nodes, tag } = tets.cell(cell);
        CellKind::Tet.sides().iter().enumerate().filter_map(move |(side, corners)| {
            let face = [0, 1, 2].map(|k| nodes[corners[k]]);
            if face.iter().any(|&node| tets.nodes[node as usize].atoms.is_empty()) {
                return None;
            }
            let other = tets.across(cell, face);
            if other.is_some_and(|other| tets.cell(other).tag <= tag) {
                return None;
            }
            let (atom, centre) = self.interfaces.atom_of(face);
            Some(Facet {
                surface: self.surface(atom?, centre, other.is_none())? as i32 + 1,
                side: Side::new(index, side),
            })
        })
    }

    /// Of the surfaces that share an atom: one that the triangle is really on, which an open end is
    /// not; and an exterior one for the outside, an interior one for an interface.
    fn surface(&self, atom: AtomIndex, centre: Point, is_outside: bool) -> Option<usize> {
        let Some(candidates) = self.surfaces.get(atom as usize) else {
            return Some(self.count() + (atom - self.interfaces.patches.first_wall?) as usize);
        };
        let rank = |(id, tape): &&(SurfaceId, Tape)| {
            let point =
                self.interfaces.tets.project(centre, &[atom], f64::INFINITY).unwrap_or(centre);
            (
                self.geometry.holding(tape, &point).is_empty(),
                self.geometry.model()[*id].boundary.is_exterior() != is_outside,
            )
        };
        let best = if candidates.len() > 1 {
            candidates.iter().min_by_key(rank)
        } else {
            candidates.first()
        };
        best.map(|(id, _)| id.index())
    }
}
