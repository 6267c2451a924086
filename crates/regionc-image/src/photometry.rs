//! Aperture photometry: the net counts of a region, with their Poisson errors.

/// Counts, and the number of pixels that they are in.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    /// The number of events, or the sum of the pixels' values.
    pub counts: f64,
    /// The number of pixels.
    pub pixels: u64,
}

/// What was measured in one region. Errors are one standard deviation of Poisson counts, and are
/// NaN where a sum is negative.
#[derive(Clone, Copy, Debug)]
pub struct Photometry {
    /// The region's sum, before the background is subtracted.
    pub gross: Sum,
    /// The sum over all background regions, if there are any. It has at least one pixel.
    pub background: Option<Sum>,
    /// The area of a pixel in square arcseconds, if the data have sky coordinates.
    pub pixel_area: Option<f64>,
}

impl Photometry {
    /// The region's area in square arcseconds, if the data have sky coordinates.
    pub fn area(&self) -> Option<f64> {
        self.pixel_area.map(|area| area * self.gross.pixels as f64)
    }

    /// The background's counts, scaled to the region's pixels; 0 without a background.
    pub fn background_counts(&self) -> f64 {
        self.scaled_background(|counts| counts)
    }

    /// The error of [`background_counts`](Self::background_counts).
    pub fn background_error(&self) -> f64 {
        self.scaled_background(f64::sqrt)
    }

    /// The gross counts less the background.
    pub fn net_counts(&self) -> f64 {
        self.gross.counts - self.background_counts()
    }

    /// The error of [`net_counts`](Self::net_counts), with both parts added in quadrature.
    pub fn net_error(&self) -> f64 {
        (self.gross.counts + self.background_error() * self.background_error()).sqrt()
    }

    /// The net counts in a square arcsecond, or in a pixel if there is no [`area`](Self::area).
    pub fn surface_brightness(&self) -> f64 {
        self.net_counts() / self.area_or_pixels()
    }

    /// The error of [`surface_brightness`](Self::surface_brightness).
    pub fn surface_error(&self) -> f64 {
        self.net_error() / self.area_or_pixels()
    }

    fn area_or_pixels(&self) -> f64 {
        self.area().unwrap_or(self.gross.pixels as f64)
    }

    fn scaled_background(&self, measure: fn(f64) -> f64) -> f64 {
        let scaled = |sum: Sum| measure(sum.counts) * self.gross.pixels as f64 / sum.pixels as f64;
        self.background.map_or(0.0, scaled)
    }
}
