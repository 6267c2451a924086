//! Colours that people with any common kind of colour blindness can tell apart.

use regionc_model::Label;

pub(crate) type Colour = [u8; 3];

pub(crate) const PAPER: Colour = [255, 255, 255];
pub(crate) const INK: Colour = [34, 34, 34];
/// No region has this colour. Faults are hatched and ringed as well, so it is never the only cue.
pub(crate) const FAULT: Colour = [204, 0, 32];

/// Six of Okabe and Ito's colours, without their vermilion and black, then four of Paul Tol's.
const COLOURS: [Colour; 10] = [
    [0x56, 0xb4, 0xe9],
    [0xe6, 0x9f, 0x00],
    [0x00, 0x9e, 0x73],
    [0xf0, 0xe4, 0x42],
    [0x00, 0x72, 0xb2],
    [0xcc, 0x79, 0xa7],
    [0xdd, 0xdd, 0xdd],
    [0x33, 0x22, 0x88],
    [0x99, 0x99, 0x33],
    [0x77, 0x77, 0x77],
];

/// For each further ten regions, the grey that the colours are mixed with, and its share in tenths.
const SHADES: [(u16, u16); 5] = [(0, 0), (0, 3), (240, 6), (0, 5), (240, 3)];

/// The colour of a region. After ten they come again, darker or lighter; none is white.
pub fn colour(label: Label) -> [u8; 3] {
    let Some(index) = (label as usize).checked_sub(1) else { return PAPER };
    let (grey, part) = SHADES[index / COLOURS.len() % SHADES.len()];
    COLOURS[index % COLOURS.len()].map(|x| ((u16::from(x) * (10 - part) + grey * part) / 10) as u8)
}

pub(crate) fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
