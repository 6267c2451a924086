//! `quality`: the sizes and shapes of the cells.

use regionc_diagnostic::{Result, Rounded, counted};
use regionc_mesh::Mesh;

use crate::args::Args;
use crate::session::Session;

const ASPECT_LIMITS: [f64; 7] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, f64::INFINITY];

pub(crate) fn report(session: &mut Session, args: &mut Args) -> Result<()> {
    let (aspects, sizes) =
        args.keyword_or(&[("aspect", (true, false)), ("volume", (false, true))], (true, true))?;
    let object = session.active();
    let each = |measure: fn(&Mesh, usize) -> f64| {
        (0..object.mesh.cells.len()).map(|cell| measure(&object.mesh, cell)).collect::<Vec<_>>()
    };
    let ratios = each(Mesh::aspect_ratio);
    let volumes = each(Mesh::size_of);

    let mut text = format!("quality of {}\n", counted(volumes.len(), "cell"));
    if aspects && !ratios.is_empty() {
        let mut floor = 0.0;
        for limit in ASPECT_LIMITS {
            let count = ratios.iter().filter(|&&ratio| floor <= ratio && ratio < limit).count();
            text +=
                &format!("  aspect ratio from {floor:<4} to {:<4} {count:>10}\n", limit.min(1.0));
            floor = limit;
        }
    }
    if sizes && !volumes.is_empty() {
        let least = volumes.iter().copied().fold(f64::INFINITY, f64::min);
        let most = volumes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let total = volumes.iter().sum();
        let bad = volumes.iter().filter(|&&volume| volume <= 0.0).count();
        text += &format!(
            "  sizes from {} to {}, total {}; {bad} not positive\n",
            Rounded(least, 6),
            Rounded(most, 6),
            Rounded(total, 12)
        );
    }
    if aspects && args.eat(&["y"]) {
        let attribute = object.fresh_cell_attribute("aratio", false);
        object.assign(attribute, (0..).zip(ratios))?;
    }
    session.print(text);
    Ok(())
}
