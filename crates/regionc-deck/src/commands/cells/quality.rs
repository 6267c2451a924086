//! `quality`: the sizes and shapes of the cells.

use std::collections::BTreeMap;

use regionc_diagnostic::{Result, Rounded, counted};
use regionc_math::Vector;
use regionc_mesh::{Mesh, Voronoi};

use crate::args::Args;
use crate::object::{MeshObject, Place, Storage, all_edges};
use crate::session::Session;

const RATIO_BIN_LIMITS: [f64; 7] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, f64::INFINITY];

/// A measure of one cell's quality.
#[derive(Clone, Copy)]
struct Measure {
    title: &'static str,
    /// The attribute that the option `y` stores it in.
    attribute: &'static str,
    /// Whether it is a ratio, which is shown as a histogram instead of a range.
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
fn range_text(values: impl Iterator<Item = f64> + Clone) -> Option<String> {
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
    let text = match range_text(values.iter().copied()) {
        Some(_) if is_ratio => {
            [0.0].into_iter().chain(RATIO_BIN_LIMITS).zip(RATIO_BIN_LIMITS).map(row).collect()
        }
        Some(range) => format!("  {title} {range}\n"),
        None => String::new(),
    };
    if args.eat(&["y"]) {
        object.store(&args.implied(attribute), Place::Cells, Storage::Real, values)?;
    }
    Ok(text)
}

fn sizes(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let mut cells = object.everything(Place::Cells);
    let mut by_colour = false;
    let mut passes = None;
    loop {
        if args.eat(&["itetclr", "material"]) {
            by_colour = true;
        } else if args.next_is_comparison() {
            passes = Some(args.comparison()?);
        } else if args.next_is(&["eltset"]) {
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
            range_text(sizes.iter().copied()).unwrap_or_default(),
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
    let range = range_text(ranges.iter().flatten().copied());
    let mut text = range.map(|range| format!("  angles {range} degrees\n")).unwrap_or_default();
    if !args.is_done() {
        let passes = args.comparison()?;
        let count = ranges.iter().filter(|range| range.iter().any(|&angle| passes(angle))).count();
        text += &format!("  {} with an angle that passes the test\n", counted(count, "cell"));
    }
    Ok(text)
}

/// `quality/pcc`: counts the cells that have an edge with a negative Voronoi coupling coefficient.
/// The attribute `neg_coup_coeff` is 1 for any other cell, and falls toward 0 as the most negative
/// coefficient comes to outweigh the greatest.
fn couplings(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let voronoi = object.voronoi(Voronoi::of)?;
    let parents = object.parents();
    let rate = |cell: regionc_mesh::Cell| {
        let edges =
            cell.kind.edges().map(|edge| edge.map(|corner| parents[cell.nodes[corner] as usize]));
        let (least, most) = edges
            .map(|edge| voronoi.coefficient(edge))
            .fold((0.0, f64::MIN_POSITIVE), |(least, most), coefficient| {
                (coefficient.min(least), coefficient.max(most))
            });
        most / (most - least)
    };
    let rates: Vec<_> = object.mesh.cells.iter().map(rate).collect();
    let count = rates.iter().filter(|&&rate| rate < 1.0).count();
    object.store(&args.implied("neg_coup_coeff"), Place::Cells, Storage::Real, rates)?;
    Ok(format!("  {} with a negative coefficient\n", counted(count, "cell")))
}

/// `quality/taylor`: estimates the error of linear interpolation in the middle of each edge, from
/// the least-squares gradients at its ends.
fn taylor(object: &mut MeshObject, args: &mut Args) -> Result<String> {
    let values = object.values(object.attribute_on(args.name("an attribute")?, Place::Nodes)?);
    let limit = args.real("the greatest error")?;
    let points = &object.mesh.points;
    let edges = all_edges(&object.mesh.cells);
    let edges: Vec<_> = edges.into_iter().map(|edge| edge.map(|node| node as usize)).collect();
    // Each node has the matrix and the right-hand side of its normal equations.
    let mut fits =
        vec![(Vector::zeros() * Vector::zeros().transpose(), Vector::zeros()); points.len()];
    for &[a, b] in &edges {
        let edge = points[b] - points[a];
        for node in [a, b] {
            let (matrix, sum) = &mut fits[node];
            *matrix += edge * edge.transpose();
            *sum += edge * (values[b] - values[a]);
        }
    }
    let gradients: Vec<_> = fits
        .into_iter()
        .map(|(matrix, sum)| {
            matrix.pseudo_inverse(1e-12 * matrix.trace()).unwrap_or_default() * sum
        })
        .collect();
    let error = |&&[a, b]: &&[usize; 2]| {
        (gradients[b] - gradients[a]).dot(&(points[b] - points[a])).abs() / 8.0 > limit
    };
    Ok(format!("  {} with a greater error\n", counted(edges.iter().filter(error).count(), "edge")))
}
