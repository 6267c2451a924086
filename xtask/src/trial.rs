//! Long runs of the random trials that the tests make a few of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;

use regionc::Verdict;
use regionc_tests::inspection;
use regionc_tests::trial::beads::Beads;
use regionc_tests::trial::{self, Family};

use crate::Result;

/// A check that takes more seconds than this is named.
const SLOW: f64 = 1.0;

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
    /// With `--mesh`, draw trees of balls whose pieces and contacts are known
    #[arg(long, requires = "mesh")]
    beads: bool,
    /// Draw all decks from one family, such as `twins`
    #[arg(long, value_parser = family, conflicts_with = "mesh")]
    family: Option<Family>,
    /// Keep each deck that fails, is undecided or is slow in a folder of this one, named by its seed
    #[arg(long)]
    keep: Option<PathBuf>,
}

fn family(name: &str) -> std::result::Result<Family, String> {
    let families = Family::SHARES.map(|(family, _)| family);
    let named =
        families.into_iter().find(|family| format!("{family:?}").eq_ignore_ascii_case(name));
    named.ok_or_else(|| format!("expected one of {families:?}"))
}

pub(crate) fn run(args: &Args) -> Result {
    let passed = match args.mesh {
        Some(size) if args.beads => beads(args, size)?,
        Some(size) => mesh(args, size)?,
        None => check(args)?,
    };
    println!("{passed} passed, {} failed", args.count - passed as u64);
    if passed as u64 == args.count { Ok(()) } else { Err("some trials failed".into()) }
}

/// How the check of one deck ended.
struct Checked {
    verdict: Verdict,
    seconds: f64,
}

impl Checked {
    fn is_undecided(&self) -> bool {
        self.verdict == Verdict::Undecided
    }

    fn is_slow(&self) -> bool {
        self.seconds > SLOW
    }
}

fn check(args: &Args) -> Result<usize> {
    let family = |seed| args.family.unwrap_or_else(|| Family::of(seed));
    let trial = |seed, folder: &Path| {
        let start = Instant::now();
        trial::run(family(seed), seed, folder)
            .map(|verdict| Checked { verdict, seconds: start.elapsed().as_secs_f64() })
    };
    let results = passes(args, trial, |checked| checked.is_undecided() || checked.is_slow())?;
    let mut tallies = BTreeMap::<_, ([usize; 3], f64)>::new();
    for (seed, checked) in &results {
        let (verdicts, seconds) = tallies.entry(family(*seed)).or_default();
        verdicts[checked.verdict as usize] += 1;
        *seconds += checked.seconds;
    }
    for (family, ([proved, undecided, violated], seconds)) in tallies {
        println!(
            "{family:?}: {proved} proved, {violated} violated, {undecided} undecided, in {seconds:.0} s"
        );
    }
    let undecided = results.iter().filter(|(_, checked)| checked.is_undecided());
    println!("undecided: {:?}", undecided.map(|(seed, _)| seed).collect::<Vec<_>>());
    let slow = results.iter().filter(|(_, checked)| checked.is_slow());
    let slow: Vec<_> =
        slow.map(|(seed, checked)| format!("{seed} ({:.0} s)", checked.seconds)).collect();
    println!("Slow: {}", slow.join(", "));
    Ok(results.len())
}

fn mesh(args: &Args, size: f64) -> Result<usize> {
    let measures = passes(args, |seed, folder| inspection::trial(seed, size, folder), |_| false)?;
    let mut angles: Vec<_> = measures.iter().map(|(_, measure)| measure.least_angle).collect();
    angles.sort_by(f64::total_cmp);
    let strays: Vec<_> =
        measures.iter().filter(|(_, measure)| measure.stray > 1e-9).map(|(seed, _)| seed).collect();
    let percentile =
        |percent: usize| angles.get(angles.len() * percent / 100).copied().unwrap_or(f64::NAN);
    println!(
        "least angle of a mesh: {:.2}° at the 10th percentile, {:.2}° at the median",
        percentile(10),
        percentile(50)
    );
    println!("{} meshes have an interface node off its surface: {strays:?}", strays.len());
    Ok(measures.len())
}

fn beads(args: &Args, size: f64) -> Result<usize> {
    let trial = |seed, folder: &Path| {
        let beads = Beads::new(seed);
        std::fs::write(folder.join("beads.lgi"), beads.deck())
            .map_err(|cause| cause.to_string())?;
        beads.trial(size)
    };
    let outcomes = passes(args, trial, |outcome| !outcome.is_faithful)?;
    let warned: Vec<_> =
        outcomes.iter().filter(|(_, outcome)| !outcome.is_faithful).map(|(seed, _)| seed).collect();
    let under_one = outcomes.iter().filter(|(_, outcome)| outcome.least_angle < 1.0).count();
    println!(
        "{} meshes are warned of: {warned:?}; {under_one} have an angle under 1°",
        warned.len()
    );
    Ok(outcomes.len())
}

/// Runs the trials side by side, each on one thread. Prints the failures, and returns the rest.
fn passes<T: Send>(
    args: &Args,
    trial: impl Fn(u64, &Path) -> std::result::Result<T, String> + Sync,
    is_notable: impl Fn(&T) -> bool + Sync,
) -> Result<Vec<(u64, T)>> {
    let scratch = tempfile::tempdir()?;
    let seeds = Mutex::new(args.from..args.from + args.count);
    let next = || seeds.lock().ok()?.next();
    let work = || {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .map_err(std::io::Error::other)?;
        let mut passes = Vec::new();
        while let Some(seed) = next() {
            let folder = args.keep.as_deref().unwrap_or(scratch.path()).join(seed.to_string());
            std::fs::create_dir_all(&folder)?;
            let result = pool.install(|| trial(seed, &folder));
            if result.as_ref().is_ok_and(|outcome| !is_notable(outcome)) {
                std::fs::remove_dir_all(&folder)?;
            }
            match result {
                Ok(outcome) => passes.push((seed, outcome)),
                Err(fault) => println!("seed {seed}: {fault}"),
            }
        }
        Ok(passes)
    };
    let shares: std::io::Result<Vec<_>> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..rayon::current_num_threads()).map(|_| scope.spawn(work)).collect();
        threads.into_iter().map(|thread| thread.join().expect("no trial panics")).collect()
    });
    let mut passes: Vec<_> = shares?.into_iter().flatten().collect();
    passes.sort_by_key(|&(seed, _)| seed);
    Ok(passes)
}
