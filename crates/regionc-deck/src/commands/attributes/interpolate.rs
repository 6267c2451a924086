//! `interpolate`: carries an attribute from one mesh object, the source, to the nodes or cell
//! centroids of another, the sink.

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, counted};
use regionc_math::Point;
use regionc_mesh::{CellFinder, NodeFinder};
use regionc_syntax::deck::Field;

use crate::args::Args;
use crate::object::{Attribute, MeshObject, Place, Scale, Storage};
use crate::session::Session;

/// The attributes in which `keepatt` leaves the number of each row's source node and cell, for the
/// next command to use.
const PAIRINGS: [&str; 2] = ["pt_gtg", "el_gtg"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// The value of the cell that holds the point.
    Map,
    /// The value of the nearest node.
    Voronoi,
    /// The weighted mean of the values at the nodes of the cell that holds the point.
    Continuous,
}

/// What a point gets if no cell holds it.
#[derive(Clone, Copy)]
enum Fallback {
    Value(f64),
    Nearest(Attribute),
}

/// Which value is taken where several nodes are equally near, or several cells hold the point.
#[derive(Clone, Copy)]
enum Ties {
    Greatest,
    Least,
}

/// A node or cell of the source, and the value that it gives to a point.
#[derive(Clone, Copy)]
struct Sample {
    index: usize,
    value: f64,
}

struct Options {
    ties: Ties,
    fallback: Fallback,
    /// Whether the [`PAIRINGS`] are stored.
    keeps: bool,
    scale: Scale,
}

impl Options {
    fn read(args: &mut Args, source: &MeshObject, values: &[f64], scale: Scale) -> Result<Self> {
        let above = Fallback::Value(values.iter().copied().fold(f64::NEG_INFINITY, f64::max) + 1.0);
        let mut options = Self { ties: Ties::Greatest, fallback: above, keeps: false, scale };
        while !args.is_done() {
            if let Some(ties) = args.try_keyword(&[
                ("tiemax", Ties::Greatest),
                ("maxtie", Ties::Greatest),
                ("tiemin", Ties::Least),
                ("mintie", Ties::Least),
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

    /// The candidate whose value wins the tie. Among equal values, the lowest index wins.
    fn best(&self, candidates: impl Iterator<Item = Sample>) -> Option<Sample> {
        let sign = match self.ties {
            Ties::Greatest => 1.0,
            Ties::Least => -1.0,
        };
        candidates.max_by(|a, b| {
            (sign * a.value).total_cmp(&(sign * b.value)).then(b.index.cmp(&a.index))
        })
    }
}

/// The sample for each point, if it has one. The list may be empty if no point has one.
type Samples = Vec<Option<Sample>>;

/// An entry of a list that may be empty instead of holding only `None`.
fn at<T: Copy>(list: &[Option<T>], index: usize) -> Option<T> {
    list.get(index).copied().flatten()
}

pub(crate) fn interpolate(session: &mut Session, args: &mut Args) -> Result<()> {
    let methods =
        [("map", Method::Map), ("voronoi", Method::Voronoi), ("continuous", Method::Continuous)];
    let method = (!args.eat(&["default"])).then(|| args.keyword(&methods)).transpose()?;
    let sink_name = session.resolve(args.optional())?;
    let name = args.name("the attribute to set")?;
    let to = session.objects[&sink_name].attribute(name)?;
    let rows = session.objects[&sink_name].select(to.place(), args)?;
    let source = session.resolve(args.optional())?;
    let from_name = args.name("the attribute to take")?;
    let sink = &session.objects[&sink_name];
    let source = &session.objects[&source];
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

    let centroid = |&cell: &u32| sink.centroid(cell as usize);
    let points = match to.place() {
        Place::Nodes => sink.points_at(&rows),
        Place::Cells => rows.par_iter().map(centroid).collect(),
    };
    let names = PAIRINGS.map(|name| args.implied(name));
    let [known_nodes, known_cells] = [(0, Place::Nodes), (1, Place::Cells)]
        .map(|(k, place)| pairing(sink, &names[k], to.place(), &rows, source.len(place)));
    let mut cells = Samples::new();
    if method != Method::Voronoi {
        cells = in_cells(source, &values, &points, &known_cells, method, &options);
    }
    let mut nodes = Samples::new();
    let fallback =
        if method == Method::Voronoi { Fallback::Nearest(from) } else { options.fallback };
    if let Fallback::Nearest(attribute) = fallback {
        let finder = NodeFinder::new(&source.mesh.points, source.everything(Place::Nodes));
        let valued =
            |node: usize| Sample { index: node, value: source.value(attribute, node as u32) };
        let find = |k: usize| {
            let nearest =
                || options.best(finder.nearest(points[k]).map(|node| valued(node as usize)));
            at(&cells, k).is_none().then(|| at(&known_nodes, k).map(valued).or_else(nearest))?
        };
        nodes = (0..rows.len()).into_par_iter().map(find).collect();
    }

    let sink = session.object(&sink_name);
    let outside = if let Fallback::Value(value) = fallback { value } else { 0.0 };
    let round = sink.is_integer(to);
    let samples = (0..rows.len()).map(|k| at(&cells, k).or(at(&nodes, k)));
    let results = samples.clone().map(|sample| sample.map_or(outside, |sample| sample.value));
    sink.assign(
        to,
        rows.iter().copied().zip(results.map(|value| if round { value.round() } else { value })),
    )?;
    let unmatched = samples.filter(Option::is_none).count();
    let are_used = [matches!(fallback, Fallback::Nearest(_)), method != Method::Voronoi];
    for ((name, samples), is_used) in names.iter().zip([nodes, cells]).zip(are_used) {
        sink.discard(&name.text);
        if options.keeps && is_used {
            let attribute = sink.add_attribute(&name.text, to.place(), Storage::Integer);
            let numbers = samples
                .into_iter()
                .map(|sample| sample.map_or(0.0, |sample| sample.index as f64 + 1.0));
            sink.assign(attribute, rows.iter().copied().zip(numbers))?;
        }
    }
    if unmatched > 0 {
        session.print(format!(
            "no source cell holds {}, so `{}` is {outside} there\n",
            counted(unmatched, "point"),
            name.text
        ));
    }
    Ok(())
}

/// For each row, the source node or cell that an earlier command has left in the attribute `name`.
/// The list is empty if there is no such attribute.
fn pairing(
    sink: &MeshObject,
    name: &Field,
    place: Place,
    rows: &[u32],
    count: usize,
) -> Vec<Option<usize>> {
    let Some(attribute) = sink.find_attribute(name).filter(|attribute| attribute.place() == place)
    else {
        return Vec::new();
    };
    let index = |&row: &u32| {
        (sink.value(attribute, row) as usize).checked_sub(1).filter(|&index| index < count)
    };
    rows.iter().map(index).collect()
}

/// Samples the source in the cell that holds each point. A `known` cell is used without a search.
fn in_cells(
    source: &MeshObject,
    values: &[f64],
    points: &[Point],
    known: &[Option<usize>],
    method: Method,
    options: &Options,
) -> Samples {
    let mesh = &source.mesh;
    let finder = CellFinder::new(&source.mesh);
    let find = |(k, &point): (usize, &Point)| {
        let valued = |cell: usize| {
            if method == Method::Map {
                return Sample { index: cell, value: values[cell] };
            }
            let corner_values =
                mesh.cells.get(cell).nodes.iter().map(|&node| values[node as usize]);
            let value =
                options.scale.mix(corner_values.zip(mesh.weights(cell, point).iter().copied()));
            Sample { index: cell, value }
        };
        at(known, k).map(valued).or_else(|| options.best(finder.holding(point).map(valued)))
    };
    points.par_iter().enumerate().map(find).collect()
}
