//! The numbers and names of the surfaces that a mesh's borders lie on.
//!
//! Surfaces are numbered from 1 in order of definition. The six walls of the domain follow, and then
//! six faces for each box or parallelepiped.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use regionc_csg::{Atom, Tape};
use regionc_math::{Point, Sign, Vector};
use regionc_mesh::{FACE, Facet, Mesh, SURFACE};
use regionc_model::{SurfaceId, SurfaceNames};
use smallvec::SmallVec;

use crate::Job;
use crate::draft::{Border, Draft};
use crate::job::AtomIndex;
use crate::place::project;

/// A border lies in a wall within so many times the rounding.
const ON_WALL: f64 = 1e4;
const SIDE_NAMES: [&str; 6] = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

/// Gives the mesh its facets, and the names of all its numbers.
pub(crate) fn tagged(job: &Job, draft: Draft) -> Mesh {
    let tagger = Tagger::new(job);
    let mut mesh = draft.voronoi.unwrap_or_else(|| {
        let facet = |&Border { side, atom, beyond }: &Border| {
            let centre = draft.mesh.mean(draft.mesh.side_nodes(side));
            tagger.tag(atom, beyond.is_some(), centre).map(|(surface, face)| Facet {
                surface,
                face,
                side,
            })
        };
        let mut facets: Vec<_> = draft.borders.par_iter().filter_map(facet).collect();
        facets.par_sort_unstable();
        Mesh { facets, ..draft.mesh }
    });
    job.subject.name_in(&mut mesh);
    let of_polyhedra = mesh.polyhedra.iter().flat_map(|own| &own.faces).map(|face| face.tags);
    let tags = mesh
        .facets
        .iter()
        .map(|facet| [facet.surface, facet.face.unwrap_or(0)])
        .chain(of_polyhedra);
    let [surfaces, faces]: [BTreeSet<_>; 2] =
        [0, 1].map(|slot| tags.clone().map(|own| own[slot]).filter(|&number| number > 0).collect());
    for (key, numbers) in [(SURFACE, surfaces), (FACE, faces)] {
        let name = |number: i32| (number, tagger.names[number as usize - 1].clone());
        let names: BTreeMap<_, _> = numbers.into_iter().map(name).collect();
        mesh.legend.extend((!names.is_empty()).then(|| (key.into(), names)));
    }
    mesh
}

/// A surface in use that some atom is a part of.
#[derive(Clone)]
struct Owner {
    id: SurfaceId,
    number: i32,
    /// Its first output holds on the surface, and its second within that too.
    tape: Tape,
    /// The number of the face that the atom is, if the surface has faces.
    face: Option<i32>,
}

/// How a surface comes to a point on one of its atoms, from the closest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    On,
    OpenEnd,
    Off,
}

pub(crate) struct Tagger<'a> {
    job: &'a Job<'a>,
    atoms: Vec<Atom>,
    /// For each of the geometry's atoms.
    owners: Vec<Vec<Owner>>,
    /// By number, less 1.
    names: Vec<String>,
}

impl<'a> Tagger<'a> {
    pub(crate) fn new(job: &'a Job) -> Self {
        let (geometry, model) = (job.geometry(), job.geometry().model());
        let mut names: Vec<_> = model.surfaces().map(|(_, surface)| surface.name.clone()).collect();
        names.extend(SIDE_NAMES.map(String::from));
        let mut faces = Vec::new();
        for (_, surface) in model.surfaces() {
            let middles = surface.shape.face_middles();
            faces.push(middles.map(|middles| (names.len() as i32 + 1, middles)));
            names.extend(
                middles
                    .iter()
                    .flat_map(|_| SIDE_NAMES)
                    .map(|side| format!("{}_{side}", surface.name)),
            );
        }

        // The copies that universes make of a surface have the number of the first.
        let mut firsts = BTreeMap::new();
        let mut owners = vec![Vec::new(); geometry.atom_count()];
        for id in model.surfaces_under(job.subject.all_zones().map(|zone| zone.id)) {
            let tape = geometry.tape([geometry.on(id), geometry.sides(id).le]);
            let key = (
                model[id].span,
                &model[id].name,
                (model.rules.surface_names != SurfaceNames::SharedByCopies).then_some(id),
            );
            let number = *firsts.entry(key).or_insert(id.index() as i32 + 1);
            for &atom in tape.atoms() {
                let nearest = |(first, middles): (i32, [Point; 6])| {
                    let distances = middles.map(|middle| geometry[atom].distance(&middle).abs());
                    first + nalgebra::Vector6::from(distances).imin() as i32
                };
                let face = faces[id.index()].map(nearest);
                owners[atom.index()].push(Owner { id, number, tape: tape.clone(), face });
            }
        }
        Self { job, atoms: job.atoms(), owners, names }
    }

    /// The numbers of the surface and the face that a `ring` on an atom belongs to, or 0.
    pub(crate) fn numbers(&self, atom: AtomIndex, is_inner: bool, ring: &[Point]) -> [i32; 2] {
        let sum: Vector = ring.iter().map(|corner| corner - ring[0]).sum();
        let tag = self.tag(atom, is_inner, ring[0] + sum / ring.len() as f64);
        tag.map_or([0; 2], |(surface, face)| [surface, face.unwrap_or(0)])
    }

    /// Of the surfaces that share an atom, a border takes one that it is really on, or else one whose
    /// open end it is; and an exterior one for the outside, an interior one for an interface.
    fn tag(&self, atom: AtomIndex, is_inner: bool, centre: Point) -> Option<(i32, Option<i32>)> {
        let (geometry, tolerance) = (self.job.geometry(), self.job.geometry().tolerance());
        let is_through = |&index: &usize| {
            self.atoms[index].sign(&centre, ON_WALL * geometry.frame().resolution() + tolerance)
                == Sign::On
        };
        let walls = self.owners.len()..self.atoms.len();
        let on_wall = |index: usize| {
            let number = geometry.model().surfaces().len() + index - walls.start + 1;
            (number as i32, None)
        };
        let index = match atom as usize {
            // A swept body ends at its own lid, which is no horizon.
            wall if walls.contains(&wall) && !self.job.domain.clips => {
                let sheets =
                    (0..walls.start).filter(|&own| matches!(self.atoms[own], Atom::Sheet(_)));
                sheets.filter(|&own| !self.owners[own].is_empty()).find(is_through).unwrap_or(wall)
            }
            index => index,
        };
        let owners = match self.owners.get(index).map(Vec::as_slice) {
            None => return Some(on_wall(index)),
            Some([only]) if !matches!(self.atoms[index], Atom::Plane(_)) => {
                return Some((only.number, None));
            }
            Some(owners) => owners,
        };
        let atoms = std::iter::once(&self.atoms[index]);
        let point = project(centre, atoms, tolerance, f64::INFINITY).unwrap_or(centre);
        let rank = |owner: &&Owner| {
            let reach = match geometry.holding(&owner.tape, &point).first() {
                Some(0) => Reach::On,
                Some(_) => Reach::OpenEnd,
                None => Reach::Off,
            };
            (reach, geometry.model()[owner.id].boundary.is_exterior() == is_inner)
        };
        let ranked: SmallVec<[_; 4]> = owners.iter().map(|owner| (rank(&owner), owner)).collect();
        let &((reach, _), best) = ranked.iter().min_by_key(|own| own.0)?;
        if reach == Reach::Off && !is_inner && self.job.domain.clips {
            let is_across =
                |index: &usize| self.job.domain.flat_axis() != Some((index - walls.start) / 2);
            if let Some(wall) = walls.clone().filter(is_across).find(is_through) {
                return Some(on_wall(wall));
            }
        }
        let boxes = ranked.iter().filter(|own| own.1.face.is_some() && own.0.0 == Reach::On);
        let face = boxes.min_by_key(|own| own.0).and_then(|own| own.1.face);
        Some((best.number, face))
    }
}
