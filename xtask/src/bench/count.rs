//! Counting and picking events, beside funtools.

use std::fmt::Write as _;
use std::io::Write;

use super::Bench;
use crate::Result;
use crate::process::{measure, time};

const EVENTS: usize = 20_000_000;
const SIDE: f32 = 8192.0;
const FUNCNTS_SECONDS: &str = "60";
const BLOCK: usize = 2880;

fn header(cards: &[(&str, &str)]) -> String {
    let cards = cards.iter().map(|(keyword, value)| match value.starts_with('\'') {
        true => format!("{keyword:8}= {value:70}"),
        false => format!("{keyword:8}= {value:>20}{:50}", ""),
    });
    format!("{:BLOCK$}", cards.collect::<String>() + "END")
}

/// Events that lie evenly over the field, in no order, in rows of 16 bytes.
fn write_events(bench: &Bench, random: &mut fastrand::Rng) -> Result {
    let mut file = std::io::BufWriter::new(std::fs::File::create(bench.path("events.fits"))?);
    let primary = header(&[("SIMPLE", "T"), ("BITPIX", "8"), ("NAXIS", "0"), ("EXTEND", "T")]);
    let rows = EVENTS.to_string();
    let limit = (SIDE + 0.5).to_string();
    let table = header(&[
        ("XTENSION", "'BINTABLE'"),
        ("BITPIX", "8"),
        ("NAXIS", "2"),
        ("NAXIS1", "16"),
        ("NAXIS2", &rows),
        ("PCOUNT", "0"),
        ("GCOUNT", "1"),
        ("TFIELDS", "3"),
        ("EXTNAME", "'EVENTS'"),
        ("TTYPE1", "'TIME'"),
        ("TFORM1", "'1D'"),
        ("TTYPE2", "'X'"),
        ("TFORM2", "'1E'"),
        ("TLMIN2", "0.5"),
        ("TLMAX2", &limit),
        ("TTYPE3", "'Y'"),
        ("TFORM3", "'1E'"),
        ("TLMIN3", "0.5"),
        ("TLMAX3", &limit),
    ]);
    write!(file, "{primary}{table}")?;
    for time in 0..EVENTS {
        file.write_all(&(time as f64).to_be_bytes())?;
        file.write_all([0; 2].map(|_| (0.5 + SIDE * random.f32()).to_be_bytes()).as_flattened())?;
    }
    file.write_all(&vec![0; (16 * EVENTS).next_multiple_of(BLOCK) - 16 * EVENTS])?;
    Ok(file.into_inner()?.sync_all()?)
}

/// The second to last number of each line that has `width` fields and starts with a region's number.
fn counts_in(output: &[u8], width: usize) -> Vec<f64> {
    let count = |line: &str| {
        let fields: Vec<_> = line.split_whitespace().collect();
        (fields.len() == width && fields[0].parse::<u32>().is_ok())
            .then(|| fields[width - 2].parse().ok())?
    };
    String::from_utf8_lossy(output).lines().filter_map(count).collect()
}

pub(super) fn events(bench: &Bench) -> Result {
    let mut random = fastrand::Rng::with_seed(1);
    write_events(bench, &mut random)?;
    let mut regions = String::from("physical\nannulus(4096.3,4096.7,0,4000,n=50)\n");
    for _ in 0..500 {
        let [x, y] = [0; 2].map(|_| 1200.0 + 5800.0 * random.f64());
        writeln!(regions, "-circle({x:.3},{y:.3},{:.3})", 5.0 + 25.0 * random.f64())?;
    }
    bench.write("rings.reg", regions)?;

    println!("\ncount, 20M events in 50 rings with 500 excludes");
    let arguments = ["count", "rings.reg", "events.fits"];
    let peer_arguments = [FUNCNTS_SECONDS, "funcnts", "events.fits", "@rings.reg"];
    let cost = bench.regionc(&arguments)?;
    println!("  {cost}");
    match time(1, || bench.command("timeout", &peer_arguments).output()) {
        (seconds, Ok(peer)) if peer.status.code() == Some(124) => {
            println!(
                "  funcnts is not done in {seconds:.0} s; over {:.0} times",
                seconds / cost.seconds
            )
        }
        (_, Ok(peer)) if !peer.status.success() => println!("  funcnts ended with {}", peer.status),
        (seconds, Ok(peer)) => {
            println!("  funcnts {seconds:.1} s; {:.0} times", seconds / cost.seconds);
            let ours = counts_in(&bench.command(&bench.program, &arguments).output()?.stdout, 4);
            let theirs = counts_in(&peer.stdout, 3);
            let same = ours.iter().zip(&theirs).filter(|(ours, theirs)| ours == theirs).count();
            println!("  {same} of {} counts are the same", ours.len());
        }
        (_, Err(cause)) => println!("  cannot run funcnts: {cause}"),
    }
    let label = measure(3, &[0], || {
        let _absent = std::fs::remove_file(bench.path("inside.fits"));
        let arguments = ["label", "rings.reg", "events.fits", "--inside", "-o", "inside.fits"];
        Ok(bench.command(&bench.program, &arguments))
    })?;
    println!("  label --inside: {label}");
    std::fs::remove_file(bench.path("inside.fits"))?;
    Ok(std::fs::remove_file(bench.path("events.fits"))?)
}
