//! Where a region file's numbers lie on an image.

/// The axis that the angles of pies count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieZero {
    /// As DS9 and today's funtools do.
    X,
    /// As the pictures in the manual do.
    Y,
}

/// How a region file's numbers map to the image.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// Without it, the file's header decides.
    pub pie_zero: Option<PieZero>,
    /// Image pixels for each physical pixel; `None` if that differs between directions.
    pub scale: Option<f64>,
    /// The image coordinates of the physical origin.
    pub offset: [f64; 2],
}

impl Default for Frame {
    fn default() -> Self {
        Self { pie_zero: None, scale: Some(1.0), offset: [0.0; 2] }
    }
}
