//! Long runs of the random trials that the tests make a few of.

use std::path::PathBuf;

use rayon::prelude::*;
use regionc::Verdict;
use regionc_tests::{audit, sampling};

use crate::Result;

/// Check or mesh many random decks, and count how they end
#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many decks
    count: u64,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    from: u64,
    /// Mesh sound decks at this fraction of their size, instead of checking
    #[arg(long, value_name = "SIZE")]
    mesh: Option<f64>,
    /// Keep each deck in a folder of this one, named by its seed
    #[arg(long)]
    keep: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result {
    let scratch = tempfile::tempdir()?;
    let folder = |seed: u64| {
        let folder = args.keep.as_deref().unwrap_or(scratch.path()).join(seed.to_string());
        std::fs::create_dir_all(&folder).map(|()| folder).map_err(|cause| cause.to_string())
    };
    let seeds = (args.from..args.from + args.count).into_par_iter();
    let passed = if let Some(size) = args.mesh {
        let measures = passes(
            seeds
                .map(|seed| {
                    (seed, folder(seed).and_then(|folder| audit::trial(seed, size, &folder)))
                })
                .collect(),
        );
        let mut angles: Vec<_> = measures.iter().map(|(_, own)| own.least_angle).collect();
        angles.sort_by(f64::total_cmp);
        let strays: Vec<_> =
            measures.iter().filter(|(_, own)| own.stray > 1e-9).map(|(seed, _)| seed).collect();
        let percentile =
            |percent: usize| angles.get(angles.len() * percent / 100).copied().unwrap_or(f64::NAN);
        println!(
            "least angle of a mesh: {:.2}° at the 10th percentile, {:.2}° at the median",
            percentile(10),
            percentile(50)
        );
        println!("{} meshes have an interface node off its surface: {strays:?}", strays.len());
        measures.len()
    } else {
        let verdicts = passes(
            seeds
                .map(|seed| {
                    (seed, folder(seed).and_then(|folder| sampling::trial(seed, 300, &folder)))
                })
                .collect(),
        );
        let with = |verdict| verdicts.iter().filter(move |own| own.1 == verdict).map(|own| own.0);
        println!(
            "{} proved, {} violated",
            with(Verdict::Proved).count(),
            with(Verdict::Violated).count()
        );
        println!(
            "{} undecided: {:?}",
            with(Verdict::Undecided).count(),
            with(Verdict::Undecided).collect::<Vec<_>>()
        );
        verdicts.len()
    };
    println!("{passed} passed, {} failed", args.count - passed as u64);
    if passed as u64 == args.count { Ok(()) } else { Err("some trials failed".into()) }
}

/// Prints the failures, and returns the rest.
fn passes<T>(results: Vec<(u64, std::result::Result<T, String>)>) -> Vec<(u64, T)> {
    results
        .into_iter()
        .filter_map(|(seed, result)| {
            result.map_err(|fault| println!("seed {seed}: {fault}")).ok().map(|value| (seed, value))
        })
        .collect()
}
