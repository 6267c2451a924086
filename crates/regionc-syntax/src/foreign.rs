//! Recognises geometry languages that regionc does not read, so that a file in one gets one plain
//! error.

/// Each language, and how its lines start. Blanks and case do not count.
const LANGUAGES: [(&str, &[&str]); 11] = [
    ("a Serpent input", &["surf ", "cell ", "set ", "pin ", "lat ", "mat "]),
    ("a FLUKA input", &["geobegin", "geoend"]),
    ("a PHITS input", &["[surface]", "[cell]"]),
    ("a SCALE input", &["=csas", "=mavric", "=t-", "readgeom", "endgeom", "globalunit"]),
    ("a TRIPOLI-4 input", &["surf ", "volu ", "fing", "endg"]),
    ("an Abaqus input", &["*node", "*element,type"]),
    (
        "a Gmsh script",
        &["point(1)=", "line(1)=", "setfactory(", "box(1)=", "physicalvolume(", "physicalsurface("],
    ),
    ("a STEP file", &["iso-10303-21", "endsec;"]),
    ("an OpenSCAD script", &["difference(){", "union(){", "translate([", "cube([", "cylinder(h"]),
    ("a Python script", &["import ", "from ", "def ", "print(", "geometry=openmc", "model=openmc"]),
    ("the input for an MCNP run that is continued", &["continue", "nps ", "ctme "]),
];

/// Guesses the language of a text that could not be read. It is the one with the most of its
/// typical line starts in the text, if at least two of them occur.
pub fn foreign_language(text: &str) -> Option<&'static str> {
    let mut matched = LANGUAGES.map(|(_, starts)| vec![false; starts.len()]);
    for line in text.lines() {
        let line: String =
            line.trim_start().chars().take(40).map(|letter| letter.to_ascii_lowercase()).collect();
        let packed = line.replace([' ', '\t'], "");
        for ((_, starts), flags) in LANGUAGES.iter().zip(&mut matched) {
            for (start, is_matched) in starts.iter().zip(flags) {
                *is_matched |=
                    if start.ends_with(' ') { &line } else { &packed }.starts_with(start);
            }
        }
    }
    let counts = matched.iter().map(|flags| flags.iter().filter(|&&is_matched| is_matched).count());
    let (count, &(name, _)) = counts.zip(&LANGUAGES).rev().max_by_key(|&(count, _)| count)?;
    (count >= 2).then_some(name)
}
