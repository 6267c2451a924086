//! The rule `boundary`: cells that fit together, and lose particles all the same.

use regionc::Deck;

use crate::transport::{faults, openmc};

fn surface(id: u32, kind: &str, coeffs: &str, boundary: &str) -> String {
    format!("<surface id='{id}' type='{kind}' coeffs='{coeffs}' boundary={boundary}/>\n")
}

/// An OpenMC model whose planes 1 and 2 are periodic with each other.
fn periodic(planes: [&str; 2], rest: &str) -> String {
    let plane = |id: u32, coeffs: &str| {
        surface(id, "plane", coeffs, &format!("'periodic' periodic_surface_id='{}'", 3 - id))
    };
    openmc(&(plane(1, planes[0]) + &plane(2, planes[1]) + rest))
}

#[test]
fn periodic_faces_must_match() {
    let slab = |centre: &str| {
        periodic(
            ["1 0 0 -1", "1 0 0 1"],
            &format!("*3 sphere {centre} 0 0 4\nid='1' region='1 -2 -3'"),
        )
    };
    assert_eq!([faults(&slab("0")), faults(&slab("1e-2"))], ["proved", "boundary"]);
    let rounded = Deck::parse(&slab("1e-6")).unwrap().check().unwrap();
    assert!(rounded.findings().any(|finding| finding.rule() == "boundary" && finding.is_warning()));
    assert!(rounded.to_string().contains("proved to a coarser tolerance: sound boundaries"));

    let sector = |axis: &str| {
        let rest = format!("*3 z-cylinder {axis} 4\nid='1' region='1 2 -3'");
        faults(&periodic(["0 1 0 0", "3 -4 0 0"], &rest))
    };
    assert_eq!(
        [sector("0 0"), sector("0.3 0.1"), sector("0.1 0.3")],
        ["proved", "proved", "boundary"]
    );

    let stored = Deck::parse(&slab("1")).unwrap().to_ron();
    assert_eq!(faults(&stored), "boundary");

    let mcnp = |top: &str| {
        faults(&format!(
            "title\n1 0 1 -2 -3 4 -5 imp:n=1\n2 0 #1 imp:n=0\n\n1 -2 px 0\n2 -1 px 5\n3 p {top} 1 0 3\n4 py 0\n5 cx 9\n"
        ))
    };
    assert_eq!([mcnp("0"), mcnp("0.1")], ["proved", "boundary"]);
}

#[test]
fn periodic_planes_that_openmc_cannot_pair_keep_it_from_starting() {
    let rest = "*3 sphere 0 0 0 4\nid='1' region='1 2 -3'";
    assert_eq!(faults(&periodic(["1 0 0 -1", "-1 0 0 -1"], rest)), "boundary");
    assert_eq!(faults(&periodic(["1 0 0 -1", "0 1 0 -1"], rest)), "boundary");
    let unpaired = |second: &str| {
        faults(&openmc(
            &(surface(1, "x-plane", "0", "'periodic'")
                + &surface(2, "y-plane", "0", second)
                + rest),
        ))
    };
    assert_eq!([unpaired("'periodic'"), unpaired("'vacuum'")], ["proved", "boundary"]);
}

#[test]
fn a_mirror_below_the_root_is_a_fault_only_where_a_particle_reaches_it() {
    let within = |radius: &str, boundary: &str| {
        let cells = "id='1' region='-9' fill='1'\nid='2' universe='1' region='-1'\nid='3' universe='1' region='1'";
        faults(&openmc(&format!(
            "{}*9 sphere 0 0 0 5\n{cells}",
            surface(1, "sphere", &format!("0 0 0 {radius}"), boundary)
        )))
    };
    assert_eq!(within("4.999", "'reflective'"), "boundary");
    assert_eq!(
        [within("5", "'reflective'"), within("6", "'white'"), within("4", "'vacuum'")],
        ["proved"; 3]
    );
}

#[test]
fn a_plain_twin_of_a_boundary_must_not_come_first() {
    let named = |twin: &str, order: &str| {
        faults(&openmc(&format!(
            "*1 x-plane 1\n2 x-plane {twin}\n*9 sphere 0 0 0 5\nid='1' region='{order} -9'"
        )))
    };
    assert_eq!([named("1", "-1 -2"), named("1.001", "-2 -1")], ["proved"; 2]);
    assert_eq!([named("1", "-2 -1"), named("0.9999999999999", "-1 -2")], ["boundary"; 2]);
}

#[test]
fn a_negative_universe_must_be_whole_at_every_level() {
    let pins = |width: &str| {
        faults(&format!(
            "title\n1 0 -1 fill=1 imp:n=1\n2 0 1 imp:n=0\n3 0 -2 u=1 lat=1 fill=2 imp:n=1\n\
            4 0 -3 u=-2 imp:n=1\n5 0 3 u=2 imp:n=1\n\n1 rpp -1 {width} -1 3 -1 1\n2 rpp -1 1 -1 1 -1 1\n3 so 0.5\n"
        ))
    };
    // The second column of balls is whole, cut, or hidden.
    assert_eq!([pins("2.5"), pins("2.499"), pins("1.4")], ["proved", "boundary", "proved"]);
    let out_of_sight = "title\n1 0 -1 fill=1\n2 0 1\n3 0 -2 u=-1\n4 0 2 u=1\n\n1 so 1\n2 sx 9 1\n";
    assert_eq!(faults(out_of_sight), "proved");
}

#[test]
fn a_fill_that_misses_its_cell_is_a_void_whatever_else_it_has() {
    let text = "title\n1 0 -1 fill=1 (50 0 0) imp:n=1\n2 0 -2 u=1 imp:n=1\n3 0 2 -3 u=1 imp:n=0\n4 0 1 imp:n=0\n\n*1 so 2\n2 so 3\n3 so 4\n";
    assert_eq!(faults(text), "void");
}
