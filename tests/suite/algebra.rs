//! The laws of the region algebra, pixel by pixel.

use fastrand::Rng;
use regionc::Deck;

const SIDE: u32 = 40;

fn labels(text: &str) -> Vec<u32> {
    let pixel = |k: u32| [f64::from(k % SIDE + 1), f64::from(k / SIDE + 1), 0.0];
    let pixels: Vec<_> = (0..SIDE * SIDE).map(pixel).collect();
    Deck::parse(text).unwrap_or_else(|error| panic!("{error}")).region_labels(&pixels)
}

fn mask(text: &str) -> Vec<bool> {
    labels(text).into_iter().map(|label| label > 0).collect()
}

/// A random shape. Its numbers are whole, so that its outline runs through the middles of pixels.
fn shape(random: &mut Rng) -> String {
    let [x, y] = [0; 2].map(|_| random.u8(10..30));
    let [a, b] = [0; 2].map(|_| random.u8(2..14));
    let angle = 15 * random.u32(..24);
    match random.u8(..6) {
        0 => format!("circle({x},{y},{a})"),
        1 => format!("box({x},{y},{a},{b},{angle})"),
        2 => format!("ellipse({x},{y},{a},{b},{angle})"),
        3 => format!("annulus({x},{y},{a},{})", a + b),
        4 => format!("pie({x},{y},{angle},{})", angle + 15 * u32::from(a)),
        _ => format!("polygon({x},{y},{},{y},{},{})", x + a, x - 3, y + b),
    }
}

#[test]
fn operators_are_those_of_logic_with_their_precedence() {
    type Law = fn(bool, bool, bool) -> bool;
    let laws: [(&str, Law); 8] = [
        ("A | B & C", |a, b, c| a | (b & c)),
        ("A ^ B & C", |a, b, c| a ^ (b & c)),
        ("A | B ^ C", |a, b, c| a | (b ^ c)),
        ("!A & B || C", |a, b, c| (!a & b) | c),
        ("(A | B) && C", |a, b, c| (a & c) | (b & c)),
        ("C & !(A | B)", |a, b, c| !a & !b & c),
        ("A; -B; C", |a, b, c| (a | c) & !b),
        ("A &! B; C", |a, b, c| (a & !b) | c),
    ];
    let mut random = Rng::with_seed(3);
    for _ in 0..40 {
        let shapes = [0; 3].map(|_| shape(&mut random));
        let [a, b, c] = shapes.each_ref().map(|shape| mask(shape));
        for (pattern, law) in laws {
            let text =
                pattern.replace('A', &shapes[0]).replace('B', &shapes[1]).replace('C', &shapes[2]);
            let expected: Vec<_> = (0..a.len()).map(|k| law(a[k], b[k], c[k])).collect();
            assert!(mask(&text) == expected, "{text}");
        }
    }
}

/// Asserts that each pixel of `whole` is in just one of the parts, and that no other is in any.
#[track_caller]
fn assert_tile(parts: &[String], whole: &str) {
    let masks: Vec<_> = parts.iter().map(|part| mask(part)).collect();
    for (pixel, inside) in mask(whole).into_iter().enumerate() {
        let holders = masks.iter().filter(|mask| mask[pixel]).count();
        assert_eq!(holders, usize::from(inside), "pixel {pixel} of {parts:?}");
    }
}

#[test]
fn shapes_that_adjoin_neither_share_nor_drop_a_pixel() {
    let mut random = Rng::with_seed(4);
    for _ in 0..40 {
        let [x, y] = [0; 2].map(|_| random.u32(15..25));
        let [a, b] = [0; 2].map(|_| random.u32(1..8));
        let rings = [format!("circle({x},{y},{a})"), format!("annulus({x},{y},{a},{})", a + b)];
        assert_tile(&rings, &format!("circle({x},{y},{})", a + b));

        let halves = [x - a, x + a].map(|middle| format!("box({middle},{y},{},{b})", 2 * a));
        assert_tile(&halves, &format!("box({x},{y},{},{b})", 4 * a));

        let (east, north) = (x + 2 * a, y + 2 * b);
        let triangles = [(east, y), (x, north)]
            .map(|(u, v)| format!("polygon({x},{y},{u},{v},{east},{north})"));
        assert_tile(&triangles, &format!("polygon({x},{y},{east},{y},{east},{north},{x},{north})"));

        let cuts = [15 * a, 120 + 15 * b, 270, 15 * a];
        let centre = f64::from(x) + 0.5;
        let wedges = [0, 1, 2].map(|k| format!("pie({centre},{y},{},{})", cuts[k], cuts[k + 1]));
        assert_tile(&wedges, "field()");
    }
}

#[test]
fn the_first_region_keeps_a_pixel_and_rings_count_outward() {
    let labels = labels("circle(20,20,2); annulus(20,20,0,9,n=3)");
    assert_eq!([1, 2, 4, 7, 10].map(|x| labels[19 * SIDE as usize + 19 + x]), [1, 2, 3, 4, 0]);
}

#[test]
fn sky_coordinates_are_never_read_as_pixels() {
    let error = Deck::parse("fk5\ncircle(202.47,47.19,3\")").err().unwrap().to_string();
    crate::workspace::assert_says(&error, &["sky coordinates", "--like", "Image"]);
}
