//! `smooth`. Each of LaGriT's methods is carried out as guarded Laplacian smoothing, with its own
//! settings.

use regionc_diagnostic::Result;
use regionc_mesh::{Edit, Smoothing};

use crate::args::Args;
use crate::session::Session;

const SWEEPS: usize = 25;
const MAX_SWEEPS: i64 = 100_000;

pub(crate) fn smooth(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    args.keyword_or(&[("position", ())], ())?;
    let methods =
        ["laplace", "esug", "elliptic", "aspect", "mega", "geometry"].map(|word| (word, word));
    let method = args.keyword_or(&methods, "geometry")?;
    if method == "aspect" {
        args.eat(&[""]);
    }
    let nodes = object.select_parents(args)?;
    let how = match method {
        "laplace" => {
            let relaxation = args.real_or("the weight", 0.5)?;
            let sweeps = args.integer_or("the number of sweeps", 5)?.clamp(0, MAX_SWEEPS) as usize;
            Smoothing { sweeps, relaxation, must_improve: false }
        }
        // No border is ever moved, so any limit to the damage holds.
        "aspect" => args.real_or("the damage", 0.0).map(|_| Smoothing {
            sweeps: SWEEPS,
            relaxation: 1.0,
            must_improve: true,
        })?,
        _ => Smoothing {
            sweeps: SWEEPS,
            relaxation: 1.0 - args.real_or("the control", 0.0)?,
            must_improve: true,
        },
    };
    object.remesh(Edit::Smooth(&nodes, how))
}
