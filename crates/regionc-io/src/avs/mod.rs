//! Reads and writes AVS UCD, LaGriT's usual format. The names of regions and materials are kept in
//! comments such as `# region 1 granite`.

mod read;
mod sides;
mod write;

use regionc_mesh::{Cell, CellKind, NodeIndex};

pub(crate) use self::read::parse;
pub use self::sides::parse_sides;
pub use self::write::{Section, Sections, write};

/// The format's name for each [`CellKind`].
const NAMES: [&str; 8] = ["pt", "line", "tri", "quad", "tet", "pyr", "prism", "hex"];

/// For each position in the file's list of nodes, the corner of our cell. AVS lists the top first.
fn corner_order(kind: CellKind) -> &'static [usize] {
    match kind {
        CellKind::Tet => &[0, 1, 3, 2],
        CellKind::Pyramid => &[4, 0, 1, 2, 3],
        CellKind::Prism => &[3, 4, 5, 0, 1, 2],
        CellKind::Hex => &[4, 5, 6, 7, 0, 1, 2, 3],
        _ => &[0, 1, 2, 3][..kind.node_count()],
    }
}

/// A cell's nodes in the order of AVS, which GMV and FEHM share.
pub(crate) fn ordered(cell: Cell<'_>) -> impl Iterator<Item = NodeIndex> {
    corner_order(cell.kind).iter().map(move |&corner| cell.nodes[corner])
}
