//! `interpolate`: an attribute's values, from one mesh object to the nodes or centroids of another.

use rayon::prelude::*;
use regionc_csg::Point;
use regionc_diagnostic::{Diagnostic, Result, counted};
use regionc_mesh::{CellFinder, NodeFinder};
use regionc_syntax::deck::Field;

use crate::args::Args;
use crate::object::{Attribute, MeshObject, Place, Scale};
use crate::session::Session;

/// The attributes in which `keepatt` leaves the number of each row's source node and cell, for the
/// next command to use.
const PAIRINGS: [&str; 2] = ["pt_gtg", "el_gtg"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// The value of the cell that holds the point.
    Map,
    /// That of the nearest node.
    Voronoi,
    /// A mix of those of the cell's nodes.
    Continuous,
}

/// What a point gets if no cell holds it.
#[derive(Clone, Copy)]
enum Fallback {
    Value(f64),
    Nearest(Attribute),
}

struct Options {
    /// 1 if the greatest of equally good values is taken, or -1.
    ties: f64,
    fallback: Fallback,
    keeps: bool,
    scale: Scale,
}

impl Options {
    fn read(args: &mut Args, source: &MeshObject, values: &[f64], scale: Scale) -> Result<Self> {
        let above = Fallback::Value(values.iter().copied().fold(f64::NEG_INFINITY, f64::max) + 1.0);
        let mut options = Self { ties: 1.0, fallback: above, keeps: false, scale };
        while !args.is_done() {
            if let Some(ties) = args.try_keyword(&[
                ("tiemax", 1.0),
                ("maxtie", 1.0),
                ("tiemin", -1.0),
                ("mintie", -1.0),
            ]) {
                options.ties = ties;
            } else if let Some(keeps) = args.try_keyword(&[("keepatt", true), ("delatt", false)]) {
                options.keeps = keeps;
            } else if let Some(scale) = args.try_keyword(&Scale::KEYWORDS) {
                options.scale = scale;
            } else if args.eat(&["nearest"]) {
                options.fallback = Fallback::Nearest(
                    source.attribute_on(args.name("an attribute")?, Place::Nodes)?,
                );
            } else if args.next_is_number() {
                options.fallback = Fallback::Value(args.real("the value outside")?);
            } else if !args.eat(&["plus1", ""]) {
                return Err(args.expected(
                    "a rule for ties, a value for points outside, `keepatt` or a function",
                ));
            }
        }
        Ok(options)
    }

    /// The candidate with the best value, and that value.
    fn best(&self, candidates: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
        candidates
            .max_by(|a, b| (self.ties * a.1).total_cmp(&(self.ties * b.1)).then(b.0.cmp(&a.0)))
    }
}

/// For each point, the source's node or cell and its value, if it has one. It is empty if none has.
type Found = Vec<Option<(usize, f64)>>;

fn at<T: Copy>(list: &[Option<T>], index: usize) -> Option<T> {
    list.get(index).copied().flatten()
}

pub(crate) fn interpolate(session: &mut Session, args: &mut Args) -> Result<()> {
    let methods =
        [("map", Method::Map), ("voronoi", Method::Voronoi), ("continuous", Method::Continuous)];
    let method = (!args.eat(&["default"])).then(|| args.keyword(&methods)).transpose()?;
    let (sink_name, name) = (session.resolve(args.optional())?, args.name("the attribute to set")?);
    let to = session.objects[&sink_name].attribute(name)?;
    let rows = session.objects[&sink_name].select(to.place(), args)?;
    let (source, from_name) =
        (session.resolve(args.optional())?, args.name("the attribute to take")?);
    let (sink, source) = (&session.objects[&sink_name], &session.objects[&source]);
    let is_on_cells = source.attribute(from_name)?.place() == Place::Cells;
    let method = method.unwrap_or(if is_on_cells { Method::Map } else { Method::Continuous });
    let from = source
        .attribute_on(from_name, if method == Method::Map { Place::Cells } else { Place::Nodes })?;
    if source.live_nodes().next().is_none()
        || (method != Method::Voronoi && source.mesh.cells.is_empty())
    {
        return Err(
            Diagnostic::error("the source has no cells to take values from").at(from_name.span)
        );
    }
    let values = source.values(from);
    let options = Options::read(
        args,
        source,
        &values,
        sink.scales.get(&name.text).copied().unwrap_or_default(),
    )?;

    let centroid =
        |&cell: &u32| sink.mesh.mean(sink.mesh.cells.get(cell as usize).nodes.iter().copied());
    let points = match to.place() {
        Place::Nodes => sink.points_at(&rows),
        Place::Cells => rows.par_iter().map(centroid).collect(),
    };
    let names = PAIRINGS.map(|name| args.implied(name));
    let [known_nodes, known_cells] = [(0, Place::Nodes), (1, Place::Cells)]
        .map(|(k, place)| pairing(sink, &names[k], to.place(), &rows, source.len(place)));
    let mut cells = Found::new();
    if method != Method::Voronoi {
        cells = in_cells(source, &values, &points, &known_cells, method, &options);
    }
    let mut nodes = Found::new();
    let fallback =
        if method == Method::Voronoi { Fallback::Nearest(from) } else { options.fallback };
    if let Fallback::Nearest(attribute) = fallback {
        let finder = NodeFinder::new(&source.mesh.points, source.everything(Place::Nodes));
        let valued = |node: usize| (node, source.value(attribute, node as u32));
        let find = |k: usize| {
            let nearest =
                || options.best(finder.nearest(points[k]).map(|node| valued(node as usize)));
            at(&cells, k).is_none().then(|| at(&known_nodes, k).map(valued).or_else(nearest))?
        };
        nodes = (0..rows.len()).into_par_iter().map(find).collect();
    }

    let sink = session.object(&sink_name);
    let (outside, round) =
        (if let Fallback::Value(value) = fallback { value } else { 0.0 }, sink.is_whole(to));
    let found = (0..rows.len()).map(|k| at(&cells, k).or(at(&nodes, k)));
    let results = found.clone().map(|own| own.map_or(outside, |own| own.1));
    sink.assign(
        to,
        rows.iter().copied().zip(results.map(|value| if round { value.round() } else { value })),
    )?;
    let lost = found.filter(Option::is_none).count();
    let are_used = [matches!(fallback, Fallback::Nearest(_)), method != Method::Voronoi];
    for ((name, found), is_used) in names.iter().zip([nodes, cells]).zip(are_used) {
        sink.discard(&name.text);
        if options.keeps && is_used {
            let attribute = sink.add_attribute(&name.text, to.place(), true);
            let numbers = found.into_iter().map(|own| own.map_or(0.0, |own| own.0 as f64 + 1.0));
            sink.assign(attribute, rows.iter().copied().zip(numbers))?;
        }
    }
    if lost > 0 {
        session.print(format!(
            "no source cell holds {}, so `{}` is {outside} there\n",
            counted(lost, "point"),
            name.text
        ));
    }
    Ok(())
}

/// For each row, the source that an earlier command has left in an attribute, if there is one.
fn pairing(
    sink: &MeshObject,
    name: &Field,
    place: Place,
    rows: &[u32],
    count: usize,
) -> Vec<Option<usize>> {
    let Some(attribute) = sink.find_attribute(name).filter(|own| own.place() == place) else {
        return Vec::new();
    };
    let index = |&row: &u32| {
        (sink.value(attribute, row) as usize).checked_sub(1).filter(|&own| own < count)
    };
    rows.iter().map(index).collect()
}

fn in_cells(
    source: &MeshObject,
    values: &[f64],
    points: &[Point],
    known: &[Option<usize>],
    method: Method,
    options: &Options,
) -> Found {
    let (mesh, finder) = (&source.mesh, CellFinder::new(&source.mesh));
    let find = |(k, &point): (usize, &Point)| {
        let valued = |cell: usize| {
            if method == Method::Map {
                return (cell, values[cell]);
            }
            let own = mesh.cells.get(cell).nodes.iter().map(|&node| values[node as usize]);
            (cell, options.scale.mix(own.zip(mesh.weights(cell, point).iter().copied())))
        };
        at(known, k).map(valued).or_else(|| options.best(finder.holding(point).map(valued)))
    };
    points.par_iter().enumerate().map(find).collect()
}
