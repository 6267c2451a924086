//! The text of `regionc explain`, which shows why a point has its region.

use regionc_csg::{Csg, Geometry, Hierarchy, Level, Lowered, PlainEvaluator, Zone};
use regionc_diagnostic::{Diagnostic, Exact, Rounded, Sources, Span, listed};
use regionc_math::{Point, Signs};
use regionc_model::{Kind, Site, SurfaceId, SurfaceNames};

use super::tables::aligned;
use crate::{Deck, Error};

impl Deck {
    /// Tells a point's side of each surface, the regions that hold it, and the winner. The point has
    /// three coordinates, or two for a region file. The wording may change between releases.
    pub fn explain(&self, coordinates: &[f64]) -> Result<String, Error> {
        let geometry = self.geometry();
        let point = match *coordinates {
            [x, y, z] => Some(Point::new(x, y, z)),
            [x, y] if geometry.model().rules.is_planar => Some(Point::new(x, y, 0.0)),
            _ => None,
        };
        let point =
            point.filter(|point| point.iter().all(|x| x.abs() < 1e30)).ok_or_else(|| {
                let given: Vec<_> = coordinates.iter().map(|&x| Exact(x).to_string()).collect();
                Diagnostic::error(format!("expected a point as X,Y,Z, found `{}`", given.join(",")))
            })?;
        let mut text = format!(
            "point {},{},{}, with a tolerance of {}\n",
            Exact(point.x),
            Exact(point.y),
            Exact(point.z),
            Rounded(geometry.tolerance(), 2)
        );
        let geometry = match geometry {
            Csg::Nested(hierarchy) => return Ok(text + &levels(hierarchy, &self.sources, &point)),
            Csg::Flat(geometry) => geometry,
        };
        let plain = PlainEvaluator::new(geometry, &point);
        if geometry.model().rules.surface_names != SurfaceNames::Generated {
            text += &format!(
                "\n{}",
                surfaces(
                    geometry,
                    &self.sources,
                    &in_force(geometry),
                    ["lt", "on", "gt"],
                    &point,
                    &plain
                )
            );
        }

        for kind in [Kind::Region, Kind::Material]
            .into_iter()
            .filter(|&kind| kind == Kind::Region || !geometry.zones(kind).is_empty())
        {
            let zones = geometry.zones(kind);
            let winner = plain.winner(geometry.zones(kind));
            let (won, lost): (Vec<&Zone>, Vec<_>) = zones
                .iter()
                .filter(|zone| plain.holds(zone.formula))
                .partition(|zone| zone.label == winner);
            let outcome = won.first().map_or("none".into(), |zone| {
                format!(
                    "{} `{}` ({})",
                    zone.label,
                    geometry.name(zone),
                    place(geometry.model()[zone.id].span, &self.sources)
                )
            });
            let losers = listed(lost.iter().map(|zone| geometry.name(zone)), "and");
            text += &format!(
                "\n{}: {outcome}{}",
                kind.noun(),
                if lost.is_empty() { String::new() } else { format!(", which wins over {losers}") }
            );
        }
        Ok(text)
    }
}

fn place(span: Span, sources: &Sources) -> String {
    format!("{}:{}", sources[span.file].path.display(), sources.position(span).line)
}

/// The way down through the universes, the sides of the innermost cell's surfaces, and the labels.
fn levels(geometry: &Hierarchy, sources: &Sources, point: &Point) -> String {
    let model = geometry.model();
    let levels = geometry.levels(point);
    let mut rows =
        vec![["universe", "point there", "lies in", "defined at"].map(String::from).to_vec()];
    for Level { universe, point, holders } in &levels {
        let coordinates: Vec<_> = point.iter().map(|&x| Rounded(x, 7).to_string()).collect();
        let names: Vec<_> = holders.iter().map(|&site| model.name_of(site)).collect();
        let (holder, span) = match holders.first() {
            Some(Site::Cell(cell)) => (names.join(", which wins over "), model[cell.region].span),
            Some(_) => (names.concat(), universe.span),
            None => ("no cell".into(), universe.span),
        };
        rows.push(vec![universe.name.clone(), coordinates.join(","), holder, place(span, sources)]);
    }
    let descent = aligned(&rows, 4);
    let Some((Some(Site::Cell(cell)), innermost)) =
        levels.last().map(|level| (level.holders.first(), level))
    else {
        return format!("\n{descent}\nregion: none");
    };
    let shown = model.surfaces_under([cell.region]);
    let sides = if shown.is_empty() {
        String::new()
    } else {
        surfaces(
            geometry,
            sources,
            &shown,
            ["-", "on", "+"],
            &innermost.point,
            &geometry.evaluate_at(innermost),
        ) + "\n"
    };
    let material = geometry.zones(Kind::Material).iter().find(|zone| zone.label == cell.material);
    let material =
        material.map_or("none".into(), |zone| format!("{} `{}`", zone.label, geometry.name(zone)));
    let region = &model[cell.region];
    let remark = if region.is_dead { ", of importance 0" } else { "" };
    format!(
        "\n{descent}\n{sides}region: {} `{}`{remark}\nmaterial: {material}",
        region.number.unwrap_or(0),
        region.name
    )
}

/// The surfaces that are not released, and the released ones that a region in force still uses.
fn in_force(geometry: &Geometry) -> Vec<SurfaceId> {
    let model = geometry.model();
    let used = model.surfaces_under(
        model.definitions().filter(|(_, definition)| !definition.is_auxiliary).map(|(id, _)| id),
    );
    let all = model
        .surfaces()
        .filter(|(id, surface)| !surface.released || used.binary_search(id).is_ok());
    all.map(|(id, _)| id).collect()
}

/// A table of the point's side of each surface. `sides` has the words for inside, on and outside.
fn surfaces(
    geometry: &Lowered,
    sources: &Sources,
    shown: &[SurfaceId],
    sides: [&str; 3],
    point: &Point,
    plain: &PlainEvaluator,
) -> String {
    let rows = shown.iter().map(|&id| {
        let surface = &geometry.model()[id];
        let side = sides[plain.side(id) as usize];
        vec![
            surface.name.clone(),
            side.into(),
            place(surface.span, sources),
            Rounded(clearance(geometry, id, point), 4).to_string(),
        ]
    });
    let heading = ["surface", "side", "defined at", "clear by"].map(String::from).to_vec();
    aligned(&[heading].into_iter().chain(rows).collect::<Vec<_>>(), 3)
}

/// A lower bound on how far the point must move to change its side of a surface.
fn clearance(geometry: &Lowered, surface: SurfaceId, point: &Point) -> f64 {
    let sides = geometry.sides(surface);
    let tape = geometry.tape([sides.lt, sides.le]);
    let distance = |atom| geometry[atom].distance(point).abs();
    let mut distances: Vec<_> = tape.atoms().iter().map(|&atom| distance(atom)).collect();
    distances.sort_by(f64::total_cmp);
    let matters = |&reach: &f64| {
        let signs = |atom| {
            if distance(atom) <= reach {
                Signs::ANY
            } else {
                geometry[atom].sign(point, geometry.tolerance()).into()
            }
        };
        !tape.prune(signs).atoms().is_empty()
    };
    distances.into_iter().find(matters).unwrap_or(0.0)
}
