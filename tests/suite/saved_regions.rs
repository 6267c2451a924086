//! Region files as DS9, CIAO and SAOtng save them, and the FITS data that they are for.

use regionc::{Deck, Dialect, Options};

use crate::workspace::{Workspace, assert_near, assert_says};

/// One arcsecond a pixel, with north up and (30°, 0°) at pixel (10, 10).
const SKY: &str = "CTYPE1='RA---TAN' CTYPE2='DEC--TAN' CRVAL1=108000 CRVAL2=0 CRPIX1=10 CRPIX2=10 \
    CUNIT1='arcsec' CUNIT2='arcsec' CDELT1=-1 CDELT2=1 RADESYS='FK5'";

/// A FITS header and data unit, from cards that are written as `KEY=value` with blanks between.
fn fits_hdu(cards: &str, data: &[u8]) -> Vec<u8> {
    let card = |card: &str| {
        let (keyword, value) = card.split_once('=').unwrap();
        format!("{keyword:8}= {value:70}")
    };
    let mut bytes = (cards.split_whitespace().map(card).collect::<String>() + "END").into_bytes();
    bytes.resize(bytes.len().next_multiple_of(2880), b' ');
    bytes.extend(data);
    bytes.resize(bytes.len().next_multiple_of(2880), 0);
    bytes
}

/// A workspace with `image.fits`, whose 20 × 20 pixels each hold 2, and `events.fits`, with an event in
/// each pixel of its diagonal.
fn observed() -> Workspace {
    let image =
        fits_hdu(&format!("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=20 NAXIS2=20 {SKY}"), &[2; 400]);
    let table = "XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=2 NAXIS2=20 PCOUNT=0 GCOUNT=1 \
        TFIELDS=2 TTYPE1='X' TFORM1='B' TTYPE2='Y' TFORM2='B' TLMIN1=1 TLMAX1=20 TLMIN2=1 TLMAX2=20";
    let rows: Vec<u8> = (1..=20).flat_map(|k| [k; 2]).collect();
    let events = [fits_hdu("SIMPLE=T BITPIX=8 NAXIS=0", &[]), fits_hdu(table, &rows)].concat();
    Workspace::new().with("image.fits", image).with("events.fits", events)
}

fn on_image(text: &str) -> Deck {
    let workspace = observed();
    Options::new().image_like(workspace.path("image.fits")).parse_regions(text).unwrap()
}

fn pixels(text: &str) -> Vec<u32> {
    on_image(text).mask().unwrap().labels()
}

fn warnings(deck: &Deck) -> String {
    deck.warnings().map(|warning| warning.to_string()).collect()
}

#[test]
fn saotng_and_global_settings_name_the_sky() {
    let circle = pixels("circle(10,10,3.6)");
    for text in [
        "# format: degrees (fk5)\n+circle(30,0,3.6)",
        "# format: degrees (fk5)\n+circle(30,0,0.001)",
        "# filename: a.fits\r\n# format: hms (fk5)\r\n+circle(02:00:00,+00:00:00,3.6\") # green",
        "# format: pixels (physical)\n+circle(10,10,3.6)",
        "global color=green coordsys fk5\ncircle(30,0,0.001)",
        "global coordsys=wcs\ncircle(30,0,0.06')",
    ] {
        assert_eq!(pixels(text), circle, "{text}");
    }
}

#[test]
fn ciao_without_a_header_is_doubted_until_the_dialect_is_given() {
    let read = |text, dialect| Options::new().dialect(dialect).parse_regions(text).unwrap();
    let pie = "pie(12,5,2,4,0,90)";
    assert_says(&warnings(&Deck::parse(pie).unwrap()), &["CIAO", "--dialect"]);
    let points = [[14.0, 7.0, 0.0], [13.0, 6.0, 0.0], [10.0, 7.0, 0.0], [19.0, 9.0, 0.0]];
    assert_eq!(read(pie, Dialect::Ciao).region_labels(&points), [1, 0, 0, 0]);

    let holes = "circle(5,5,4)\n-circle(5,5,2)\ncircle(5,5,1.5)\n-point(6,5)\n";
    assert_says(&warnings(&Deck::parse(holes).unwrap()), &["CIAO", "--dialect"]);
    let points = [5.0, 6.0, 8.0].map(|x| [x, 5.0, 0.0]);
    for (dialect, labels) in [(Dialect::Ciao, [2, 0, 1]), (Dialect::Ds9, [0, 0, 1])] {
        let deck = read(holes, dialect);
        assert_eq!((deck.region_labels(&points), warnings(&deck)), (labels.into(), String::new()));
    }
    let line = read("circle(5,5,2)+circle(8,5,1)-box(5,5,3,3)+point(6,5)", Dialect::Ciao);
    assert_eq!(line.region_labels(&points), [0, 1, 1]);
}

#[test]
fn properties_exclude_and_name() {
    let ring = pixels("circle(9,9,6);-circle(9,9,2)");
    assert_eq!(
        pixels("circle(9,9,6) # text={include=0}\ncircle(9,9,2) # color=#f00 include=0"),
        ring
    );
    assert_eq!(pixels("global include=0\ncircle(9,9,6) # include = 1\ncircle(9,9,2)"), ring);
    let deck = on_image("circle(5,5,1) # text = {a; b}\npoint(1,1) # font=\"text=x\" text='c d'");
    assert_eq!(deck.regions(), ["a; b", "c d"]);
    assert_says(&warnings(&on_image("point(1,1) # color=red; box(5,5,2,2)")), &["comment"]);
}

/// An image of 360 × 180 pixels of a degree each, about the point that `cards` give.
fn wide(cards: &str, text: &str) -> Deck {
    let header = format!(
        "SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=360 NAXIS2=180 CRPIX1=180.5 CRPIX2=90.5 CDELT1=-1 CDELT2=1 {cards}"
    );
    let workspace = Workspace::new().with("a.fits", fits_hdu(&header, &[0; 360 * 180]));
    Options::new().image_like(workspace.path("a.fits")).parse_regions(text).unwrap()
}

#[test]
fn shapes_across_the_edge_of_a_map_of_the_whole_sky_are_doubted() {
    for projection in ["CAR", "AIT"] {
        let cards = format!("CTYPE1='GLON-{projection}' CTYPE2='GLAT-{projection}'");
        let is_doubted = |shape| {
            warnings(&wide(&cards, &format!("galactic;{shape}"))).contains("edge of the map")
        };
        assert_eq!(
            ["polygon(175,-5,185,-5,185,5)", "circle(178,0,5)", "box(183,0,10,10,0)"]
                .map(is_doubted),
            [true; 3]
        );
        assert_eq!(
            ["polygon(355,-5,5,-5,5,5)", "circle(170,0,5)", "box(190,0,10,10,0)"].map(is_doubted),
            [false; 3]
        );
    }
}

#[test]
fn angles_at_a_pole_count_from_x_and_each_spelling_of_a_matrix_turns() {
    let tangent = "CTYPE1='RA---TAN' CTYPE2='DEC--TAN'";
    for longitude in [0.0, 123.4] {
        let deck = wide(&format!("{tangent} CRVAL1={longitude} CRVAL2=90"), "fk5;box(0,90,20,2,0)");
        assert_eq!(deck.region_labels(&[[189.0, 90.5, 0.0], [180.5, 99.0, 0.0]]), [1, 0]);
        assert_says(&warnings(&deck), &["north has no direction"]);
    }
    for [a, b, c, d] in [["1_1", "1_2", "2_1", "2_2"], ["01_01", "01_02", "02_01", "02_02"]] {
        let deck =
            wide(&format!("{tangent} PC{a}=0 PC{b}=-1 PC{c}=1 PC{d}=0"), "fk5;circle(0,5,1)");
        assert_eq!(deck.region_labels(&[[185.5, 90.5, 0.0], [180.5, 95.5, 0.0]]), [1, 0]);
    }
}

#[test]
fn likely_slips_are_named() {
    let says = |command: &str, status| observed().run(command).ends(status);
    assert_says(&says("count fk5;circle(30,-0d30,1) image.fits", 2), &["`-0d30` is not a number"]);
    assert_says(
        &says("count circle(30,0,3) image.fits", 0),
        &["in degrees it would lie on the image"],
    );
    assert_says(
        &says("count circle(9,9,5);circle(9,9,2) image.fits", 0),
        &["no pixel is in `region_2`"],
    );
    assert_says(&says("count circle(9,9,5)#background image.fits", 0), &["marked `background`"]);
    assert_says(&says("count field() events.fits[1][PI>5]", 2), &["cannot filter"]);
    assert_says(&says("count events.fits image.fits", 2), &["regions must be text"]);
    assert_says(&says("label box(3,3,3,3) events.fits --inside -o a.fits", 0), &["3 of 20"]);
}

#[test]
fn a_composite_is_one_region() {
    let text =
        "image\n# composite(9,9,0) || composite=1 text={pair}\nannulus(5,5,1,2,3) || # color=red
        # vector(1,1,3,0) || vector=1\nbox(15,5,3,3,0)\n# composite(9,9,0) || composite=1
        point(1,19) ||\n# text(3,3) text={last || member}\npoint(19,19)";
    assert_eq!(on_image(text).regions(), ["pair", "region_2", "region_3"]);
    assert_eq!(pixels(text), pixels("annulus(5,5,1,3)|box(15,5,3,3);point(1,19);point(19,19)"));
}

#[test]
fn the_pixels_of_a_tile_are_refused_and_its_sky_is_not() {
    let error = Deck::parse("image\n# tile 2\ncircle(5,5,2)").unwrap_err();
    assert_says(&error.to_string(), &["tile", ":2:"]);
    assert_eq!(pixels("fk5\n# tile 2\npoint(30,0)"), pixels("# tile edges\npoint(10,10)"));
}

#[test]
fn a_mask_without_a_pixel_in_a_region_gets_a_warning() {
    let says = |shapes: &str| observed().run(&format!("mask --like image.fits {shapes}")).ends(0);
    for shapes in ["circle(202.4,47.2,0.01)", "circle(5.5,5.5,0.2)", "fk5;circle(210,0,1)"] {
        assert_says(&says(shapes), &["no pixel is in any region"]);
    }
    assert!(!says("point(20,20)").contains("warning"));
}

#[test]
fn counts_are_net_of_a_background_that_is_scaled_by_area() {
    let workspace = observed();
    let counted = |data| {
        let options = Options::new().image_like(workspace.path(data));
        let [regions, background] =
            ["box(3,3,3,3)", "box(15,15,5,5)"].map(|text| options.parse_regions(text).unwrap());
        regions.count(Some(&background)).unwrap().regions()[0].clone()
    };
    let events = counted("events.fits");
    let image = counted("image.fits");
    assert_eq!((events.counts(), events.pixels(), events.area()), (3.0, 9, None));
    assert_near(events.net_counts(), 3.0 - 5.0 * 0.36, 1e-12);
    assert_near(events.error(), (3.0 + 5.0 * 0.36 * 0.36_f64).sqrt(), 1e-12);
    assert_near(events.surface_brightness(), 1.2 / 9.0, 1e-12);
    assert_eq!((image.counts(), image.net_counts()), (18.0, 0.0));
    assert_near(image.area().unwrap(), 9.0, 1e-12);
}

#[test]
fn inside_keeps_the_rows_of_a_text_table() {
    let workspace =
        Workspace::new().with("a.reg", "circle(1,1,1)").with("a.csv", "x,y\n5,5\n1,1\n");
    assert_says(&workspace.run("label a.reg a.csv --inside -o b.csv").ends(0), &["1 of 2 points"]);
    assert_eq!(workspace.text("b.csv"), "x,y,region,material\n1,1,1,0\n");
    assert_says(&workspace.run("label a.reg a.csv --inside -o b.npy").ends(2), &["--inside"]);
}

#[test]
fn damaged_data_are_an_error_and_leave_no_output() {
    let workspace = observed().with("a.reg", "field()");
    let events = workspace.bytes("events.fits");
    for (bytes, cause) in [
        (events[..2 * 2880 + 10].to_vec(), "ends within its data"),
        (events[..2880 + 900].to_vec(), "ends within a header"),
        (String::from_utf8_lossy(&events).replacen("'B'", "'J'", 1).into(), "`NAXIS1` is 2"),
        (b"x,y\n1,1\n".to_vec(), "not a FITS file"),
    ] {
        std::fs::write(workspace.path("bad.fits"), bytes).unwrap();
        for command in ["count a.reg bad.fits -o out.csv", "label a.reg bad.fits -o out.fits"] {
            assert_says(&workspace.run(command).ends(2), &["bad.fits", cause]);
        }
    }
    assert!(!workspace.path("out.csv").exists() && !workspace.path("out.fits").exists());
}
