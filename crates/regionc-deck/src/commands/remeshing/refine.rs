//! `refine`, and `grid2grid/tree_to_fe`, which keeps the leaves of an octree.

use std::collections::BTreeMap;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{
    Cell, CellKind, Cells, Edit, NodeIndex, Touch, WeldChaining, edges_where, halve, unbalanced,
};
use regionc_syntax::deck::Field;

use crate::args::{Args, is_any};
use crate::node_type::Contacts;
use crate::object::{Attribute, FIRST_CHILD, MeshObject, Place, Scale, Storage, all_edges};
use crate::session::Session;

/// What makes an edge or a cell be refined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// The attribute is over the value.
    Constant,
    /// The attribute crosses the value.
    Junction,
    /// The attribute changes by more than the value.
    Delta,
    /// The size is over the value.
    MaxSize,
    /// The aspect ratio is under the value.
    Aspect,
    /// An edge is longer than the value. This is repeated until none is.
    Rivara,
    /// The edge joins two interface nodes.
    Interface,
    /// The deck names the edge.
    List,
}

const METHODS: [(&str, Method); 8] = [
    ("constant", Method::Constant),
    ("junction", Method::Junction),
    ("delta", Method::Delta),
    ("maxsize", Method::MaxSize),
    ("aspect", Method::Aspect),
    ("rivara", Method::Rivara),
    ("interface", Method::Interface),
    ("edge_list", Method::List),
];

/// What is tested, and how it is refined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Edge,
    Cell,
    EdgesOfCell,
}

const SUBJECTS: [(&str, Subject); 4] = [
    ("edge", Subject::Edge),
    ("element", Subject::Cell),
    ("tet", Subject::Cell),
    ("tetedge", Subject::EdgesOfCell),
];

/// Names refinement by faces, which is not supported.
pub(crate) fn lacking_form(fields: &[Field]) -> Option<String> {
    fields
        .get(4)
        .filter(|subject| is_any(subject, &["face", "faceedge"]))
        .map(|subject| format!(".../{}", subject.text))
}

/// Decides which edges or cells are refined.
struct Criterion {
    method: Method,
    attribute: Option<Attribute>,
    value: f64,
    /// Whether each node is in the range.
    chosen: Vec<bool>,
    touch: Touch,
}

impl Criterion {
    /// Whether `shape` is to be refined. `index` is its index if it is a cell, and `None` if it is
    /// an edge.
    fn passes(&self, object: &MeshObject, shape: Cell, index: Option<usize>) -> bool {
        let values = || {
            let attribute = self.attribute.unwrap_or(Attribute::Coordinate(0));
            let cell_row = index.filter(|_| attribute.place() == Place::Cells);
            shape.nodes.iter().map(move |&node| {
                object.value(attribute, cell_row.map_or(node, |cell| cell as u32))
            })
        };
        let least = || values().fold(f64::INFINITY, f64::min);
        let most = || values().fold(f64::NEG_INFINITY, f64::max);
        let point = |k: usize| object.mesh.points[shape.nodes[k] as usize];
        self.touch.holds(shape, &self.chosen)
            && match (self.method, index) {
                (Method::Constant, _) => most() > self.value,
                (Method::Junction, _) => least() < self.value && self.value < most(),
                (Method::Delta, _) => most() - least() > self.value,
                (Method::Aspect, _) => {
                    index.is_some_and(|cell| object.mesh.aspect_ratio(cell) < self.value)
                }
                (_, Some(cell)) => object.mesh.size_of(cell) > self.value,
                (_, None) => (point(1) - point(0)).norm() > self.value,
            }
    }
}

/// Bisects edges, and then splits the interface nodes, as LaGriT does.
fn bisect(object: &mut MeshObject, edit: Edit) -> Result<()> {
    object.remesh(edit)?;
    object.renew_children()
}

pub(crate) fn refine(session: &mut Session, args: &mut Args) -> Result<()> {
    let object = session.active();
    let parents = object.parents();
    if args.eat(&["eltset", "element_set"]) {
        // As in LaGriT, any cell is refined that has all its nodes among the set's.
        let cells = object.select(Place::Cells, args)?;
        let nodes = object.nodes_of(&cells);
        let chosen = object.mesh.marks(&nodes);
        let touch = Touch::AllNodes;
        let criterion = Criterion {
            method: Method::MaxSize,
            attribute: None,
            value: f64::NEG_INFINITY,
            chosen,
            touch,
        };
        return refine_cells(object, args, &criterion, Subject::Cell);
    }
    let method = args.keyword(&METHODS)?;
    let name = args.optional();
    let scale = args.keyword_or(&Scale::KEYWORDS.map(|(word, scale)| (word, Some(scale))), None)?;
    let subject = args.keyword(&SUBJECTS)?;
    if method == Method::List {
        return bisect(object, Edit::Bisect(&listed_edges(args, &parents)?));
    }
    let attribute = match (method, name) {
        (Method::Constant | Method::Junction | Method::Delta, _) => {
            let name = name.ok_or_else(|| Diagnostic::error("this method needs an attribute"))?;
            object.scales.extend(scale.map(|scale| (name.text.clone(), scale)));
            Some(if subject == Subject::Edge {
                object.attribute_on(name, Place::Nodes)
            } else {
                object.attribute(name)
            }?)
        }
        _ => None,
    };
    let marks = object.mesh.marks(&object.select_parents(args)?);
    let chosen: Vec<_> = parents.iter().map(|&parent| marks[parent as usize]).collect();
    let value =
        if method == Method::Interface { 0.0 } else { args.real("the value to refine at")? };
    while args.next_is_number() || args.peek().is_some_and(|field| field.text.is_empty()) {
        args.optional();
    }
    let touch = args
        .try_keyword(&[("inclusive", Touch::AnyNode), ("exclusive", Touch::AllNodes)])
        .unwrap_or(Touch::AllNodes);
    if method == Method::Rivara {
        if value <= 0.0 {
            return Err(Diagnostic::error("the length must be positive"));
        }
        return bisect(object, Edit::Shorten { length: value, chosen: &chosen, touch });
    }
    let criterion = Criterion { method, attribute, value, chosen, touch };
    if method == Method::Interface {
        return bisect(object, Edit::Bisect(&locking_edges(object, &criterion)));
    }
    if subject != Subject::Edge {
        return refine_cells(object, args, &criterion, subject);
    }
    // With `inclusive`, LaGriT takes every edge of a cell that has a node in the range.
    let mut cells = Cells::default();
    cells.extend(
        object
            .mesh
            .cells
            .iter()
            .filter(|&cell| touch == Touch::AllNodes || touch.holds(cell, &criterion.chosen)),
    );
    let criterion = if touch == Touch::AnyNode {
        Criterion { chosen: vec![true; parents.len()], ..criterion }
    } else {
        criterion
    };
    let passes = |edge: [NodeIndex; 2]| {
        criterion.passes(object, Cell { kind: CellKind::Line, nodes: &edge }, None)
    };
    bisect(object, Edit::Bisect(&among_parents(edges_where(&cells, passes), &parents)))
}

fn among_parents(edges: Vec<[NodeIndex; 2]>, parents: &[NodeIndex]) -> Vec<[NodeIndex; 2]> {
    edges.into_iter().map(|edge| edge.map(|node| parents[node as usize])).collect()
}

fn listed_edges(args: &mut Args, parents: &[NodeIndex]) -> Result<Vec<[NodeIndex; 2]>> {
    let mut nodes = Vec::new();
    while !args.is_done() || nodes.len() % 2 == 1 {
        let missing = args.expected("the number of a node");
        nodes.push(*parents.get(args.count("the number of a node")? - 1).ok_or(missing)?);
    }
    let (edges, _) = nodes.as_chunks();
    Ok(edges.iter().copied().filter(|[a, b]| a != b).collect())
}

/// The edges that lie within one colour and belong to a locked cell, which is one whose nodes are
/// all on interfaces.
fn locking_edges(object: &MeshObject, criterion: &Criterion) -> Vec<[NodeIndex; 2]> {
    #[derive(Default)]
    struct CellsAtEdge {
        any_is_locked: bool,
        colours: Vec<i32>,
    }

    let mut edges = BTreeMap::<_, CellsAtEdge>::new();
    let parents = object.parents();
    for (cell, &colour) in object.mesh.cells.iter().zip(object.colours()) {
        let is_locked = cell
            .nodes
            .iter()
            .all(|&node| Contacts::of(object.types()[node as usize]).is_interface());
        for [a, b] in
            cell.kind.edges().map(|edge| edge.map(|corner| parents[cell.nodes[corner] as usize]))
        {
            let cells = edges.entry([a.min(b), a.max(b)]).or_default();
            cells.any_is_locked |= is_locked && criterion.touch.holds(cell, &criterion.chosen);
            cells.colours.push(colour);
        }
    }
    let is_inner = |colours: &[i32]| colours.iter().all(|&colour| colour == colours[0]);
    edges
        .into_iter()
        .filter(|(_, cells)| cells.any_is_locked && is_inner(&cells.colours))
        .map(|(edge, _)| edge)
        .collect()
}

fn refine_cells(
    object: &mut MeshObject,
    args: &mut Args,
    criterion: &Criterion,
    subject: Subject,
) -> Result<()> {
    let mesh = &object.mesh;
    let mut cells = object.everything(Place::Cells);
    let is_leaf =
        |cell: usize| mesh.cell_ints(FIRST_CHILD).is_none_or(|children| children[cell] == 0);
    cells.retain(|&cell| {
        is_leaf(cell as usize)
            && criterion.passes(object, mesh.cells.get(cell as usize), Some(cell as usize))
    });
    if !mesh.cells.is_empty()
        && mesh.cells.kinds().iter().all(|kind| matches!(kind, CellKind::Quad | CellKind::Hex))
    {
        return refine_octree(object, args, &cells);
    }
    if subject == Subject::Cell && object.kind == CellKind::Tet {
        return object.remesh(Edit::Centre(&cells));
    }
    let mut chosen = Cells::default();
    chosen.extend(cells.iter().map(|&cell| mesh.cells.get(cell as usize)));
    bisect(object, Edit::Bisect(&among_parents(all_edges(&chosen), &object.parents())))
}

/// Subdivides quads or hexahedra. If all axes are halved, the tree is kept 2:1 balanced: neighbours
/// that would be two levels coarser are subdivided too.
fn refine_octree(object: &mut MeshObject, args: &mut Args, cells: &[u32]) -> Result<()> {
    let digits = if args.eat(&["amr"]) { args.integer_or("the axes, such as 12", 0)? } else { 0 };
    let mut axes = ['1', '2', '3'].map(|digit| digits == 0 || digits.to_string().contains(digit));
    if object.kind == CellKind::Quad && axes[2] {
        axes = [true; 3];
    }
    if axes == [false; 3] {
        return Err(Diagnostic::error("the axes are 1, 2 and 3").at(args.last().span));
    }
    let mut cells = cells.to_vec();
    while !cells.is_empty() {
        add_halves(object, args, &cells, axes)?;
        let children = object.mesh.cell_ints(FIRST_CHILD).unwrap_or_default();
        let leaves = (0..)
            .zip(children)
            .filter(|&(_, &child)| axes == [true; 3] && child == 0)
            .map(|(cell, _)| cell);
        cells = unbalanced(&object.mesh, leaves.collect(), object.everything(Place::Nodes));
    }
    Ok(())
}

/// Halves cells along the `axes`. Each cell stays, as the parent of its pieces. Of coincident
/// nodes, all but the newest are marked for removal.
fn add_halves(object: &mut MeshObject, args: &Args, cells: &[u32], axes: [bool; 3]) -> Result<()> {
    object.check_room(19.0 * cells.len() as f64, 200.0)?;
    let names = ["itetpar", FIRST_CHILD, "itetlev"].map(|name| args.implied(name));
    for name in &names {
        object.store(name, Place::Cells, Storage::Integer, [])?;
    }
    let [parent, child, level] = names.each_ref().map(|name| object.attribute(name));
    let parent = parent?;
    let child = child?;
    let level = level?;
    let first = object.mesh.cells.len();
    let lineage = halve(&mut object.mesh, cells, axes);
    object.follow_lineage(&lineage, first);
    let halves =
        || (0..lineage.parents.len() as u32).zip(lineage.parents.iter().copied()).skip(first);
    let levels: Vec<_> =
        halves().map(|(half, whole)| (half, object.value(level, whole) + 1.0)).collect();
    object.assign(level, levels)?;
    object.assign(parent, halves().map(|(half, whole)| (half, f64::from(whole + 1))))?;
    object.assign(child, halves().rev().map(|(half, whole)| (whole, f64::from(half + 1))))?;
    let newest_first = object.everything(Place::Nodes).into_iter().rev().collect();
    object.merge(newest_first, object.epsilon(), WeldChaining::Followed);
    Ok(())
}

/// `grid2grid/tree_to_fe`: copies an octree without the cells that have children.
pub(crate) fn leaves(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = session.name_for(args.optional());
    let mut object = session.named(args)?.clone();
    let children = object.mesh.cell_ints(FIRST_CHILD).map(<[i32]>::to_vec);
    object.remove_cells(|_, cell| children.as_ref().is_some_and(|children| children[cell] != 0));
    object.compress();
    object.type_nodes_by_cells();
    session.install(name, object);
    Ok(())
}
