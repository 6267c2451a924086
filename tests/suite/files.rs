//! Decks as people save and mistype them.

use regionc::Deck;

use crate::workspace::{BEDS, WALL, Workspace, assert_says};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
}

/// The same text in each form that editors and documents give it.
pub(crate) fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        text.replace('-', "\u{2212}"),
        text.trim_end().into(),
    ]
    .map(String::into_bytes)
    .to_vec();
    forms.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    forms.push([b"# gr\xe8s, 20 \xb0C\n", text.as_bytes()].concat());
    forms
}

#[test]
fn every_saved_form_gives_the_same_labels() {
    let deck = BEDS.replace("box/0,0,0", "box/-1,-1,0");
    let regions = "circle(-0.5, 0.5, 0.25)\nbox(0.5, -0.5, 0.5, 0.5)\n";
    let points = [[-0.5, 0.5, 0.1], [0.5, -0.5, 0.9], [-1.5, 0.0, 0.5]];
    for (name, text) in [("a.lgi", &deck[..]), ("a.reg", regions)] {
        for form in saved_forms(text).into_iter().chain([text.to_uppercase().into_bytes()]) {
            let deck = Deck::open(Workspace::new().with(name, &form).path(name));
            let deck = deck.unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(deck.region_labels(&points), [1, 2, 0], "{}", form.escape_ascii());
        }
    }
}

#[test]
fn a_long_line_of_map_coordinates_is_read_whole() {
    let line = "surface/site/reflect/box/552000.0000,4121000.0000,1000.0000/553000.0000,4122000.0000,1275.250";
    assert_eq!(line.len(), 93);
    let deck = Deck::parse(&format!("{line}\nregion/rock/le site")).unwrap();
    assert_eq!(deck.region_labels(&[1275.25, 1275.26].map(|z| [552500.0, 4121500.0, z])), [1, 0]);
}

#[test]
fn a_sheet_with_node_ids_out_of_order_is_read() {
    let sheet = "4 1 0 0 0\n40 -1 2 .5\n7 2 2 .5\n19 -1 -1 .5\n3 2 -1 .5\n1 1 quad 19 3 7 40\n";
    let regions = "region/low/le wall and lt bed\nregion/high/le wall and ge bed";
    let text = format!(
        "read/avs/bed.inp/mo\ncmo/create/model\n{WALL}surface/bed/intrface/sheet/mo\n{regions}"
    );
    let workspace = Workspace::with_deck(text).with("bed.inp", sheet);
    let deck = Deck::open(workspace.path("a.lgi")).unwrap();
    assert_eq!(deck.region_labels(&[0.49, 0.5, 0.51].map(|z| [0.9, 0.2, z])), [1, 2, 2]);
}

#[test]
fn a_misspelt_command_gets_a_suggestion() {
    let workspace = Workspace::with_deck("cmo/create/mo\ncmo/setall/mo/imt/1,0,0/1\n");
    assert_says(&workspace.run("run a.lgi").ends(2), &["a.lgi:2:", "`cmo/setatt`"]);
}

#[test]
fn one_run_shows_every_error() {
    let faults = "region/a/le wal\nregion/b/le wall and\nsurface/s/intrface/sphere/0,0,0/0\n";
    let said = Workspace::with_deck([WALL, faults].concat()).run("check a.lgi").ends(2);
    assert_says(&said, &["a.lgi:2:", "did you mean `wall`", "a.lgi:3:", "a.lgi:4:", "radius"]);
}

#[test]
fn and_groups_before_or() {
    let deck = Deck::parse(
        "surface/a/intrface/sphere/0,0,0/1\nsurface/b/intrface/sphere/1,0,0/.5
         surface/c/intrface/sphere/5,0,0/1\nregion/r/le a and gt b or le c",
    );
    assert_eq!(deck.unwrap().region_labels(&[0.0, 0.9, 5.0].map(|x| [x, 0.0, 0.0])), [1, 0, 1]);
}

#[test]
fn a_step_that_empties_the_mesh_is_reported_there() {
    let steps = "createpts/brick/xyz/3,3,3/0,0,0/1,1,1/1,1,1
                 pset/all/seq/1,0,0\nrmpoint/pset,get,all\nrmpoint/compress\ndump/avs/out.inp";
    let said = Workspace::with_deck(["cmo/create/mo\n", steps].concat()).run("run a.lgi");
    assert_says(&said.err, &["a.lgi:4:", "leaves the mesh empty"]);
}
