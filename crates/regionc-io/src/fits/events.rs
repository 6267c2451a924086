//! Reads tables of events, and derives the image that they are binned into.

use std::path::PathBuf;

use regionc_diagnostic::{Result, listed};

use super::column::{Column, NumberFormat};
use super::header::Header;
use super::stream::{Source, each_batch};
use crate::error::Parsed;

/// The text keywords of one column's coordinates, each with its equivalent in an image.
const AXIS_KEYWORDS: [(&str, &str); 2] = [("TCTYP", "CTYPE"), ("TCUNI", "CUNIT")];
/// The keywords that hold for both columns, each with its equivalent in an image. A table may use
/// either name.
const SHARED_KEYWORDS: [(&str, &str); 4] =
    [("RADE", "RADESYS"), ("EQUI", "EQUINOX"), ("LONP", "LONPOLE"), ("LATP", "LATPOLE")];

/// The pixels along one column.
#[derive(Clone, Copy, Debug)]
struct Bins {
    /// The lower edge of the first pixel.
    low: f64,
    step: f64,
    /// The number of pixels, or 0 if the column has no `TLMAX`.
    count: f64,
}

impl Bins {
    /// In a column of integers, the values and the limits lie at the centres of pixels.
    fn new(header: &Header, column: &Column, format: &NumberFormat) -> Parsed<Self> {
        let [least, most, step] = ["TLMIN", "TLMAX", "TDBIN"]
            .map(|stem| header.checked_number(&format!("{stem}{}", column.number)));
        let least = least?.unwrap_or(0.5);
        let most = most?;
        let step = step?.unwrap_or(1.0);
        if step <= 0.0 {
            return Err(format!("`TDBIN{}` must be positive", column.number).into());
        }
        let (low, count) = match (format.is_whole(), most) {
            (true, Some(most)) => (least.ceil() - 0.5, (most.floor() - least.ceil()) / step + 1.0),
            (false, Some(most)) => (least, (most - least) / step + 1e-9),
            (is_whole, None) => (if is_whole { least.ceil() - 0.5 } else { least }, 0.0),
        };
        Ok(Self { low, step, count: count.floor().max(0.0) })
    }

    fn to_image(self, value: f64) -> f64 {
        (value - self.low) / self.step + 0.5
    }

    fn index(self, value: f64) -> Option<usize> {
        let place = (value - self.low) / self.step;
        (place >= 0.0 && place < self.count).then_some(place as u32 as usize)
    }
}

/// A column of coordinates, and its pixels.
#[derive(Clone, Copy, Debug)]
struct Axis {
    format: NumberFormat,
    bins: Bins,
}

/// Where the positions are in a table's rows, and which pixels they fall in.
#[derive(Clone, Debug)]
pub struct Binning {
    width: usize,
    axes: [Axis; 2],
    heights: Option<NumberFormat>,
}

impl Binning {
    /// The width of a row in bytes.
    pub fn row_width(&self) -> usize {
        self.width
    }

    /// Whether the table has a column `Z` of numbers.
    pub fn has_z(&self) -> bool {
        self.heights.is_some()
    }

    /// Decodes the physical coordinates in `rows`: all x, all y, and all z if the table has them. A
    /// missing value is NaN.
    pub fn positions(&self, rows: &[u8]) -> [Vec<f64>; 3] {
        [Some(self.axes[0].format), Some(self.axes[1].format), self.heights].map(|format| {
            let mut values = Vec::new();
            if let Some(format) = format {
                format.decode(rows, self.width, &mut values);
            }
            values
        })
    }

    /// The column and the row, from 0, of the pixel that holds a position.
    #[inline]
    pub fn pixel(&self, x: f64, y: f64) -> Option<[usize; 2]> {
        Some([self.axes[0].bins.index(x)?, self.axes[1].bins.index(y)?])
    }
}

/// A table of events whose rows are yet to be read.
pub struct Events {
    pub(super) path: PathBuf,
    pub(super) source: Source,
    pub(super) header: Header,
    /// The offset of the header in the file, in bytes.
    pub(super) start: u64,
    pub(super) columns: Vec<Column>,
    pub(super) rows: u64,
    binning: Binning,
    /// The header of the image that the events are binned into.
    pub(super) binned: Header,
}

/// Whether a header is that of a binary table with columns `X` and `Y`.
pub(super) fn has_positions(header: &Header) -> bool {
    let has = |name: &str| {
        header.values().any(|(keyword, value)| {
            keyword.starts_with("TTYPE") && value.eq_ignore_ascii_case(name)
        })
    };
    header.value("XTENSION") == Some("BINTABLE") && has("X") && has("Y")
}

impl Events {
    pub(super) fn new(path: PathBuf, source: Source, header: Header, start: u64) -> Parsed<Self> {
        if header.value("ZTABLE") == Some("T") {
            return Err("the table is compressed in tiles; unpack it with `funpack` first".into());
        }
        let columns = Column::all(&header)?;
        let named =
            |name: &str| columns.iter().find(|column| column.name.eq_ignore_ascii_case(name));
        let (x, y) = named("X").zip(named("Y")).ok_or_else(|| {
            let names = listed(columns.iter().map(|column| &column.name), "and");
            format!("the table has no columns `X` and `Y` among {names}")
        })?;
        let axis = |column: &Column| -> Parsed<_> {
            let format = column.format(&header)?;
            Ok(Axis { format, bins: Bins::new(&header, column, &format)? })
        };
        let binning = Binning {
            width: header.count("NAXIS1")? as usize,
            axes: [axis(x)?, axis(y)?],
            heights: named("Z").and_then(|column| column.format(&header).ok()),
        };
        let binned = binned(&header, [x.number, y.number], binning.axes.map(|axis| axis.bins))?;
        let rows = header.count("NAXIS2")?;
        if header.data_length()? / (binning.width as u64) < rows {
            return Err("the table's `BITPIX` and `NAXIS` should be 8 and 2".into());
        }
        Ok(Self { path, source, header, start, columns, rows, binning, binned })
    }

    /// How to find the positions in its rows.
    pub fn binning(&self) -> Binning {
        self.binning.clone()
    }

    /// Gives `visit` all the rows, many at a time.
    pub fn each_batch(&mut self, mut visit: impl FnMut(&[u8]) -> Result<()> + Send) -> Result<()> {
        each_batch(&mut self.source, &self.path, self.binning.width, self.rows, &mut visit)
    }
}

/// The header of the image that two `columns` are binned into.
fn binned(table: &Header, columns: [u64; 2], bins: [Bins; 2]) -> Parsed<Header> {
    let mut image = Header::default();
    for (axis, column, axis_bins) in [(1, columns[0], bins[0]), (2, columns[1], bins[1])] {
        let number = |stem: &str| table.checked_number(&format!("{stem}{column}"));
        let mut set = |keyword: String, value: Option<f64>| {
            value.into_iter().for_each(|value| image.set_real(&keyword, value))
        };
        set(format!("NAXIS{axis}"), Some(axis_bins.count));
        set(format!("LTM{axis}_{axis}"), Some(1.0 / axis_bins.step));
        set(format!("LTV{axis}"), Some(axis_bins.to_image(0.0)));
        set(format!("CRVAL{axis}"), number("TCRVL")?);
        set(format!("CRPIX{axis}"), number("TCRPX")?.map(|pixel| axis_bins.to_image(pixel)));
        set(format!("CDELT{axis}"), number("TCDLT")?.map(|size| size * axis_bins.step));
        set(format!("CROTA{axis}"), number("TCROT")?);
        let element = |stems: [&str; 2], index: u64| -> Parsed<_> {
            let [short, long] =
                stems.map(|stem| table.checked_number(&format!("{stem}{column}_{index}")));
            Ok(short?.or(long?))
        };
        for (other, index, step) in [(1, columns[0], bins[0].step), (2, columns[1], bins[1].step)] {
            set(
                format!("PC{axis}_{other}"),
                element(["TP", "TPC"], index)?.map(|x| x * step / axis_bins.step),
            );
            set(format!("CD{axis}_{other}"), element(["TC", "TCD"], index)?.map(|x| x * step));
        }
        for index in 0..40 {
            set(format!("PV{axis}_{index}"), element(["TV", "TPV"], index)?);
        }
        for (stem, keyword) in AXIS_KEYWORDS {
            if let Some(text) = table.value(&format!("{stem}{column}")) {
                image.set_text(&format!("{keyword}{axis}"), text);
            }
        }
    }
    let of_columns =
        |stem| columns.iter().find_map(|column| table.value(&format!("{stem}{column}")));
    let common =
        SHARED_KEYWORDS.map(|(stem, keyword)| (keyword, of_columns(stem).or(table.value(keyword))));
    let others =
        ["RADECSYS", "EPOCH", "DATE-OBS", "MJD-OBS"].map(|keyword| (keyword, table.value(keyword)));
    for (keyword, value) in common.into_iter().chain(others) {
        match value {
            Some(value) if value.parse::<f64>().is_ok() => image.set(keyword, value),
            Some(value) => image.set_text(keyword, value),
            None => {}
        }
    }
    Ok(image)
}
