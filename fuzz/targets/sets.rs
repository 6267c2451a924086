#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let cells = regionc_mesh::lattice_cells([3; 3], 0);
    for side in regionc_io::avs::parse_sides(bytes.to_vec(), &cells).into_iter().flatten() {
        assert!(side.index() < cells.get(side.cell()).kind.sides().len());
    }
    for zone in regionc_io::fehm::parse_zones(bytes.to_vec(), 27).into_iter().flat_map(|file| file.zones) {
        assert!(zone.members.iter().all(|&member| member < 27));
    }
});
