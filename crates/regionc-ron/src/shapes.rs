//! The stored form of a surface's shape.

use std::sync::Arc;

use regionc_diagnostic::Result;
use regionc_math::Point;
use regionc_model::Placed;
use regionc_sheet::Sheet;
use serde::{Deserialize, Serialize};

use crate::universes::{Frame, Xyz};
use crate::vocabulary::Primitive;

#[derive(Serialize, Deserialize)]
pub(crate) enum Shape {
    Plane([Xyz; 3]),
    Box([Xyz; 2]),
    Parallel([Xyz; 4]),
    Sphere {
        centre: Xyz,
        radius: f64,
    },
    Cylinder {
        ends: [Xyz; 2],
        radius: f64,
    },
    Cone {
        ends: [Xyz; 2],
        radius: f64,
    },
    Ellipsoid {
        centre: Xyz,
        towards: [Xyz; 2],
        radii: [f64; 3],
    },
    Tabular {
        axis: [Xyz; 2],
        profile: Vec<[f64; 2]>,
    },
    Sheet {
        nodes: Vec<Xyz>,
        triangles: Vec<[u32; 3]>,
    },
    Line {
        through: [f64; 2],
        direction: [f64; 2],
    },
    Oval {
        centre: [f64; 2],
        radii: [f64; 2],
        angle: f64,
    },
    /// This variant is new in version 2. Its field names are stored, and so must stay.
    Placed {
        #[serde(with = "Primitive")]
        form: regionc_model::Primitive,
        frame: Frame,
        is_inverted: bool,
    },
}

fn convert<A: Into<B>, B, const N: usize>(items: [A; N]) -> [B; N] {
    items.map(Into::into)
}

impl Shape {
    pub(crate) fn new(shape: &regionc_model::Shape) -> Self {
        use regionc_model::Shape as Live;
        match shape.clone() {
            Live::Plane { points } => Self::Plane(convert(points)),
            Live::Box { corners } => Self::Box(convert(corners)),
            Live::Parallel { corners } => Self::Parallel(convert(corners)),
            Live::Sphere { centre, radius } => Self::Sphere { centre: centre.into(), radius },
            Live::Cylinder { ends, radius } => Self::Cylinder { ends: convert(ends), radius },
            Live::Cone { ends, radius } => Self::Cone { ends: convert(ends), radius },
            Live::Ellipsoid { centre, towards, radii } => {
                Self::Ellipsoid { centre: centre.into(), towards: convert(towards), radii }
            }
            Live::Tabular { axis, profile } => Self::Tabular { axis: convert(axis), profile },
            Live::Sheet(sheet) => Self::Sheet {
                nodes: sheet.nodes().iter().map(|&node| node.into()).collect(),
                triangles: sheet.triangles().to_vec(),
            },
            Live::Line { through, direction } => Self::Line { through, direction },
            Live::Oval { centre, radii, angle } => Self::Oval { centre, radii, angle },
            Live::Placed(Placed { primitive: form, placement, is_inverted }) => {
                Self::Placed { form, frame: placement.into(), is_inverted }
            }
        }
    }

    pub(crate) fn into_shape(self) -> Result<regionc_model::Shape> {
        use regionc_model::Shape as Live;
        let shape = match self {
            Self::Plane(points) => Live::Plane { points: convert(points) },
            Self::Box(corners) => Live::Box { corners: convert(corners) },
            Self::Parallel(corners) => Live::Parallel { corners: convert(corners) },
            Self::Sphere { centre, radius } => Live::Sphere { centre: centre.into(), radius },
            Self::Cylinder { ends, radius } => Live::Cylinder { ends: convert(ends), radius },
            Self::Cone { ends, radius } => Live::Cone { ends: convert(ends), radius },
            Self::Ellipsoid { centre, towards, radii } => {
                Live::Ellipsoid { centre: centre.into(), towards: convert(towards), radii }
            }
            Self::Tabular { axis, profile } => Live::Tabular { axis: convert(axis), profile },
            Self::Sheet { nodes, triangles } => {
                let nodes: Vec<_> = nodes.into_iter().map(Point::from).collect();
                Live::Sheet(Arc::new(Sheet::new(&nodes, &triangles)?))
            }
            Self::Line { through, direction } => Live::Line { through, direction },
            Self::Oval { centre, radii, angle } => Live::Oval { centre, radii, angle },
            Self::Placed { form, frame, is_inverted } => {
                Live::Placed(Placed { primitive: form, placement: frame.into(), is_inverted })
            }
        };
        shape.validate().map(|()| shape)
    }
}
