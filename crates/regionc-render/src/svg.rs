//! Drawings as SVG. The section itself is an embedded image; all else is vectors and text.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::drawing::{Drawing, Mark};
use crate::escape;
use crate::palette::hex;

impl Drawing {
    /// The text of an SVG file.
    pub fn svg(&self) -> String {
        let [width, height] = self.size;
        let marks: String = self.marks.iter().map(|mark| element(mark) + "\n").collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"monospace\" font-size=\"11.6\" xml:space=\"preserve\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{marks}</svg>\n"
        )
    }
}

fn element(mark: &Mark) -> String {
    match *mark {
        Mark::Image { corner: [x, y], ref bitmap } => {
            let width = bitmap.width;
            let height = bitmap.height();
            let data = STANDARD.encode(bitmap.png());
            format!(
                r#"<image x="{x}" y="{y}" width="{width}" height="{height}" xlink:href="data:image/png;base64,{data}"/>"#
            )
        }
        Mark::Block { corner: [x, y], size: [width, height], colour } => {
            format!(
                r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{}"/>"#,
                hex(colour)
            )
        }
        Mark::Ring { centre: [x, y], radius, width, colour } => {
            format!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="none" stroke="{}" stroke-width="{width}"/>"#,
                hex(colour)
            )
        }
        Mark::Text { corner: [x, y], ref text, colour } => {
            format!(
                r#"<text x="{x}" y="{}" fill="{}">{}</text>"#,
                y + 12,
                hex(colour),
                escape(text)
            )
        }
    }
}
