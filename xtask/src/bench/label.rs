//! Labelling points: the classifier against the plain evaluator, and a stream against a copy.

use std::io::Write;

use rayon::prelude::*;
use regionc_csg::PlainEvaluator;
use regionc_math::Point;
use regionc_model::Kind;

use super::{Bench, RUNS, decks};
use crate::Result;
use crate::process::{measure, time};

/// The plain evaluator is timed on one point in this many, and its labels are compared there.
const PLAIN_STRIDE: usize = 17;

fn lattice(side: usize) -> impl Iterator<Item = Point> {
    (0..side * side * side).map(move |k| {
        Point::from(
            [k % side, k / side % side, k / side / side]
                .map(|step| step as f64 / (side - 1) as f64),
        )
    })
}

pub(super) fn classify(bench: &Bench) -> Result {
    let ordered: Vec<_> = lattice(200).collect();
    let mut shuffled = ordered.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    bench.write("1000 spheres.lgi", decks::grains(1000))?;
    println!("\nclassify, 8M points, in ns a point; both ways use all threads");
    for name in ["layers", "grains", "1000 spheres"] {
        let geometry = regionc_tests::geometry(&bench.path(&format!("{name}.lgi")));
        let regions = geometry.zones(Kind::Region);
        for (order, points) in [("in order", &ordered), ("shuffled", &shuffled)] {
            let (fast, labels) = time(RUNS, || geometry.classifier(regions).labels(points));
            let sample: Vec<_> = points.iter().step_by(PLAIN_STRIDE).collect();
            let start = || PlainEvaluator::new(&geometry, &Point::origin());
            let (plain, expected) = time(1, || {
                sample
                    .par_iter()
                    .map_init(start, |plain, point| plain.move_to(point).winner(regions))
                    .collect::<Vec<_>>()
            });
            if !labels.iter().step_by(PLAIN_STRIDE).eq(&expected) {
                return Err(
                    format!("the labels of {name} differ from the plain evaluator's").into()
                );
            }
            let fast = 1e9 * fast / points.len() as f64;
            let plain = 1e9 * plain / sample.len() as f64;
            println!("  {name}, {order}: {fast:.2}; plain {plain:.0}; {:.0} times", plain / fast);
        }
    }
    Ok(())
}

/// The module must be installed for the `python3` on the path.
pub(super) fn from_numpy(bench: &Bench) -> Result {
    let points: Vec<[f64; 3]> = lattice(200).map(Into::into).collect();
    bench.write(
        "points.raw",
        Vec::from_iter(points.as_flattened().iter().flat_map(|x| x.to_ne_bytes())),
    )?;
    bench.write("numpy_labels.py", include_str!("numpy_labels.py"))?;
    println!("\nlabel, 8M points from NumPy");
    for name in ["layers.lgi", "grains.lgi"] {
        let deck = regionc::Deck::open(bench.path(name))?;
        let (library, _) = time(15, || deck.region_labels(&points));
        let python = bench.command("python3", &["numpy_labels.py", name, "points.raw"]).output()?;
        match String::from_utf8_lossy(&python.stdout).trim().parse::<f64>() {
            Ok(seconds) => println!(
                "  {name}: {seconds:.4} s; the library {library:.4} s; {:.2} times as long",
                seconds / library
            ),
            Err(_) => println!("  the module is not installed"),
        }
    }
    Ok(())
}

pub(super) fn stream(bench: &Bench) -> Result {
    const SIDE: usize = 465;
    let mut file = std::io::BufWriter::new(std::fs::File::create(bench.path("points.npy"))?);
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, 3), }}", SIDE.pow(3));
    file.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(file, "{header:117}")?;
    lattice(SIDE).try_for_each(|point| {
        file.write_all(<[f64; 3]>::from(point).map(f64::to_le_bytes).as_flattened())
    })?;
    file.into_inner()?.sync_all()?;

    // Each run writes a new file, so that none pays for freeing the last one's.
    let fresh = |program: &std::ffi::OsStr, arguments: &[&str]| {
        let _absent = std::fs::remove_file(bench.path("out.npy"));
        Ok(bench.command(program, arguments))
    };
    let copy =
        measure(3, &[0], || fresh("dd".as_ref(), &["if=points.npy", "of=out.npy", "bs=1M"]))?;
    println!(
        "\nlabel, 100.5M points from .npy to .npy; a plain copy of the input takes {:.2} s",
        copy.seconds
    );
    for deck in ["layers.lgi", "grains.lgi"] {
        let cost = measure(3, &[0], || {
            fresh(bench.program.as_ref(), &["label", deck, "points.npy", "-o", "out.npy"])
        })?;
        println!("  {deck}: {cost}; {:.2} times the copy", cost.seconds / copy.seconds);
    }
    ["points.npy", "out.npy"]
        .into_iter()
        .try_for_each(|name| std::fs::remove_file(bench.path(name)))
        .map_err(Into::into)
}
