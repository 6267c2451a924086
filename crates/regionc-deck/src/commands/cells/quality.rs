//! `quality`: the sizes and shapes of the cells.

use std::collections::BTreeMap;

use regionc_csg::Vector;
use regionc_diagnostic::{Result, Rounded, counted};
use regionc_mesh::{Mesh, Voronoi, edges_where};

use crate::args::Args;
use crate::object::{MeshObject, Place};
use crate::session::Session;

const LIMITS: [f64; 7] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, f64::INFINITY];

/// A number for each cell.
#[derive(Clone, Copy)]
struct Measure {
    title: &'static str,
    /// The attribute that `y` keeps it in.
    attribute: &'static str,
    /// Whether it is a ratio, of which the spread is shown.
    is_ratio: bool,
    of: fn(&Mesh, usize) -> f64,
}

const fn measure(
    title: &'static str,
    attribute: &'static str,
    is_ratio: bool,
    of: fn(&Mesh, usize) -> f64,
) -> Measure {
    Measure { title, attribute, is_ratio, of }
}

const ASPECT: Measure = measure("aspect ratio", "aratio", true, Mesh::aspect_ratio);
const MEASURES: [(&str, Measure); 4] = [
    ("aspect", ASPECT),
    ("edge_ratio", measure("edge ratio", "eratio", true, edge_ratio)),
    (
        "edge_min",
        measure("shortest edges", "edgemin", false, |mesh, cell| mesh.edge_range(cell)[0]),
    ),
    ("edge_max", measure("longest edges", "edgemax", false, |mesh, cell| mesh.edge_range(cell)[1])),
];

fn edge_ratio(mesh: &Mesh, cell: usize) -> f64 {
    let [shortest, longest] = mesh.edge_range(cell);
    shortest / longest.max(f64::MIN_POSITIVE)
}

pub(crate) fn report(session: &mut Session, args: &mut Args) -> Result<()> {
    type Report = fn(&mut MeshObject, &mut Args) -> Result<String>;
    let usual: Report = |object, args| Ok(measured(object, args, ASPECT)? + &sizes(object, args)?);
    let reports: [(_, Report); 4] =
        [("volume", sizes), ("angle", angles), ("pcc", couplings), ("taylor", taylor)];
    let object = session.active();
    let title = format!("quality of {}\n", counted(object.mesh.cells.len(), "cell"));
    let text = match args.try_keyword(&MEASURES) {
        Some(measure) => measured(object, args, measure)?,
        None => args.keyword_or(&reports, usual)?(object, args)?,
    };
    session.print(title + &text);
    Ok(())
}

/// "from A to B", or nothing if there are no values.
fn span(values: impl Iterator<Item = f64> + Clone) -> Option<String> {
    let (least, most) = values.clone().reduce(f64::min).zip(values.reduce(f64::max))?;
    Some(format!("from {} to {}", Rounded(least, 6), Rounded(most, 6)))
}

fn measured(object: &mut MeshObject, args: &mut Args, measure: Measure) -> Result<String> {
    let Measure { title, attribute, is_ratio, of } = measure;
    let values: Vec<_> = (0..object.mesh.cells.len()).map(|cell| of(&object.mesh, cell)).collect();
    let row = |(floor, limit): (f64, f64)| {
        let count = values.iter().filter(|&&ratio| floor <= ratio && ratio < limit).count();
        format!("  {title} from {floor:<4} to {:<4} {count:>10}\n", limit.min(1.0))
    };
    let text = match span(values.iter().copied()) {
        Some(_) if is_ratio => [0.0].into_iter().chain(LIMITS).zip(LIMITS).map(row).collect(),
        Some(span) => format!("  {title} {span}\n"),
        None => String::new(),
    };
    if args.eat(&["y"]) {
        object.store(&args.implied(attribute), Place::Cells, false, values)?;
    }
    Ok(text)
}

fn sizes(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let (mut cells, mut by_colour, mut passes) = (object.everything(Place::Cells), false, None);
    loop {
        if args.eat(&["itetclr", "material"]) {
            by_colour = true;
        } else if args.next_is_comparison() {
            passes = Some(args.comparison()?);
        } else if args.peek().is_some_and(|word| word.is("eltset")) {
            cells = object.select(Place::Cells, args)?;
        } else if args.next_is_number() {
            args.integer("the number of bins")?;
        } else {
            break;
        }
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for cell in cells.into_iter().map(|cell| cell as usize) {
        groups
            .entry(by_colour.then(|| object.colours()[cell]))
            .or_default()
            .push(object.mesh.size_of(cell));
    }
    let row = |(colour, sizes): (Option<i32>, Vec<f64>)| {
        let count = |test: &dyn Fn(f64) -> bool| sizes.iter().filter(|&&size| test(size)).count();
        format!(
            "  {}sizes {}, total {}; {} not positive{}\n",
            colour.map(|colour| format!("colour {colour}: ")).unwrap_or_default(),
            span(sizes.iter().copied()).unwrap_or_default(),
            Rounded(sizes.iter().sum(), 12),
            count(&|size| size <= 0.0),
            passes
                .as_ref()
                .map(|test| format!("; {} pass the test", count(test)))
                .unwrap_or_default()
        )
    };
    Ok(groups.into_iter().map(row).collect())
}

fn angles(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let ranges: Vec<_> =
        (0..object.mesh.cells.len()).map(|cell| object.mesh.angle_range(cell)).collect();
    let span = span(ranges.iter().flatten().copied());
    let mut text = span.map(|span| format!("  angles {span} degrees\n")).unwrap_or_default();
    if !args.is_done() {
        let passes = args.comparison()?;
        let count = ranges.iter().filter(|range| range.iter().any(|&angle| passes(angle))).count();
        text += &format!("  {} with an angle that passes the test\n", counted(count, "cell"));
    }
    Ok(text)
}

/// `neg_coup_coeff` is 1 where no edge of a cell has a negative coefficient. It falls toward 0 as the
/// worst one comes to outweigh the greatest.
fn couplings(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let (voronoi, parents) = (object.voronoi(Voronoi::of)?, object.parents());
    let rate = |cell: regionc_mesh::Cell| {
        let edges =
            cell.kind.edges().map(|edge| edge.map(|corner| parents[cell.nodes[corner] as usize]));
        let (least, most) = edges
            .map(|edge| voronoi.coefficient(edge))
            .fold((0.0, f64::MIN_POSITIVE), |(least, most), own| (own.min(least), own.max(most)));
        most / (most - least)
    };
    let rates: Vec<_> = object.mesh.cells.iter().map(rate).collect();
    let count = rates.iter().filter(|&&rate| rate < 1.0).count();
    object.store(&args.implied("neg_coup_coeff"), Place::Cells, false, rates)?;
    Ok(format!("  {} with a negative coefficient\n", counted(count, "cell")))
}

/// The error of linear interpolation in the middle of each edge, from the gradients at its ends.
fn taylor(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let values = object.values(object.attribute_on(args.name("an attribute")?, Place::Nodes)?);
    let limit = args.real("the greatest error")?;
    let (points, edges) = (&object.mesh.points, edges_where(&object.mesh.cells, |_| true));
    let edges: Vec<_> = edges.into_iter().map(|edge| edge.map(|node| node as usize)).collect();
    let mut fits =
        vec![(Vector::zeros() * Vector::zeros().transpose(), Vector::zeros()); points.len()];
    for &[a, b] in &edges {
        let way = points[b] - points[a];
        for node in [a, b] {
            fits[node].0 += way * way.transpose();
            fits[node].1 += way * (values[b] - values[a]);
        }
    }
    let gradients: Vec<_> = fits
        .into_iter()
        .map(|(spread, sum)| {
            spread.pseudo_inverse(1e-12 * spread.trace()).unwrap_or_default() * sum
        })
        .collect();
    let error = |&&[a, b]: &&[usize; 2]| {
        (gradients[b] - gradients[a]).dot(&(points[b] - points[a])).abs() / 8.0 > limit
    };
    Ok(format!("  {} with a greater error\n", counted(edges.iter().filter(error).count(), "edge")))
}
