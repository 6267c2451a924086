//! The attributes that only steer LaGriT itself.

use regionc_diagnostic::{Diagnostic, Rule};
use regionc_syntax::deck::Field;

use crate::args::is_any;

/// LaGriT's switches for its own output and numerics, which have no counterpart here.
const SWITCHES: [&str; 14] = [
    "ndimensions_geom",
    "ndimensions_topo",
    "ipolydat",
    "idebug",
    "ivoronoi",
    "epsilon",
    "epsilonl",
    "epsilona",
    "epsilonv",
    "iopt2to2",
    "monitor",
    "maxiter_sm",
    "vor2d",
    "vor3d",
];

pub(super) fn is_switch(name: &Field) -> bool {
    is_any(name, &SWITCHES)
}

pub(super) fn no_effect(switch: &Field) -> Diagnostic {
    let message = format!("`{}` has no effect in regionc", switch.text);
    Diagnostic::finding(Rule::Incomplete, message).at(switch.span)
}
