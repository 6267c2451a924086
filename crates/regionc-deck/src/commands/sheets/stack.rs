//! `stack/layers`, which piles up surfaces whose nodes agree in x and y, and `stack/fill`, which
//! puts cells between them. A bed is the space between two given surfaces.

use regionc_diagnostic::{Diagnostic, Result, parse_real};
use regionc_io::Format;
use regionc_mesh::Mesh;
use regionc_syntax::deck::{Field, Statement};

use crate::args::{Args, is_any};
use crate::object::{MeshObject, Place, Storage};
use crate::session::Session;

const OPTIONS: [&str; 4] = ["flip", "buffer", "pinch", "trunc"];
/// The variable that has the number of layers.
const LAYERS: &str = "nlayers";

/// The values of `layertyp`.
const BOTTOM: f64 = -1.0;
const TOP: f64 = -2.0;
const GIVEN: f64 = 0.0;
const BUFFER: f64 = 1.0;
const BETWEEN: f64 = 2.0;

/// Names what is not supported: GMV files, a window in x and y, and the options `dpinch` and
/// `dmin`.
pub(crate) fn lacking_form(fields: &[Field]) -> Option<String> {
    let option = fields.iter().find(|field| is_any(field, &["gmv", "dpinch", "dmin"]));
    let has_window = fields.get(3).is_some_and(|field| parse_real(&field.text).is_some());
    option
        .map(|option| option.text.to_string())
        .or_else(|| has_window.then(|| "minx,miny,maxx,maxy".into()))
}

/// The fields of a `stack/layers` that name files.
pub(crate) fn files(statement: &Statement) -> impl Iterator<Item = &Field> {
    let fields = statement.fields.iter().skip(3).take_while(|field| !is_option(field));
    fields.filter(|field| !field.text.is_empty() && parse_real(&field.text).is_none())
}

fn is_option(field: &Field) -> bool {
    is_any(field, &OPTIONS)
}

/// A surface that is read from a file.
struct Surface {
    object: MeshObject,
    heights: Vec<f64>,
    /// The colour of the bed above it.
    colour: i32,
    /// How many layers to add in the bed below it.
    between: usize,
}

/// A layer of nodes in the stack: a given surface, or one that is added within a bed.
struct Layer {
    /// The surface at or below it, whose data it has.
    surface: usize,
    heights: Vec<f64>,
    /// Its value of `layertyp`.
    kind: f64,
}

pub(crate) fn layers(session: &mut Session, args: &mut Args) -> Result<()> {
    args.keyword_or(&[("avs", ())], ())?;
    let mut surfaces = Vec::new();
    while args.peek().is_some_and(|field| !is_option(field)) {
        if let Some(file) = args.optional() {
            surfaces.push(read_surface(session, args, file, &surfaces)?);
        }
    }
    if surfaces.len() < 2 {
        return Err(Diagnostic::error("a stack needs two surfaces or more"));
    }
    let mut flips = false;
    let mut buffer = 0.0;
    let mut pinch = 0.0;
    let mut cap = None;
    while !args.is_done() {
        match args.keyword_or(&OPTIONS.map(|word| (word, word)), "")? {
            "flip" => flips = true,
            "buffer" => buffer = args.real("the distance of the buffers")?,
            "pinch" => pinch = args.real_or("the least thickness", 0.0)?,
            "trunc" if args.next_is_number() => {
                cap = Some(args.count("the number of a surface")? - 1)
            }
            "trunc" => cap = Some(surfaces.len() - 2),
            _ => {}
        }
    }
    prevent_crossing(&mut surfaces, cap, pinch)?;
    let count: f64 = surfaces.iter().map(|surface| surface.between as f64 + 3.0).sum();
    session.active().check_room(count * surfaces[0].heights.len() as f64, 150.0)?;

    let layers = all_layers(&surfaces, buffer);
    let mut mesh = Mesh::default();
    for layer in &layers {
        let Surface { object, colour, .. } = &mut surfaces[layer.surface];
        object
            .mesh
            .points
            .iter_mut()
            .zip(&layer.heights)
            .for_each(|(point, &height)| point.z = height);
        object.columns().colours.fill(*colour);
        mesh.append_truncating(&object.mesh);
    }
    if flips {
        face_up(&mut mesh);
    }
    let mut object = session.active().with_mesh(mesh);
    let kinds = layers.iter().flat_map(|layer| layer.heights.iter().map(|_| layer.kind));
    object.store(&args.implied("layertyp"), Place::Nodes, Storage::Integer, kinds)?;
    let first = &surfaces[0].object;
    let counts = [
        (LAYERS, layers.len()),
        ("nnperlayer", first.len(Place::Nodes)),
        ("neperlayer", first.len(Place::Cells)),
    ];
    object.variables.extend(counts.map(|(name, count)| (name.into(), count as f64)));
    *session.active() = object;
    Ok(())
}

/// Turns all the cells over if, taken together, they face down.
fn face_up(mesh: &mut Mesh) {
    let cells = 0..mesh.cells.len();
    if cells.clone().map(|cell| mesh.vector_area(cell).z).sum::<f64>() < 0.0 {
        cells.for_each(|cell| mesh.cells.mirror(cell));
    }
}

fn read_surface(
    session: &mut Session,
    args: &mut Args,
    file: &Field,
    below: &[Surface],
) -> Result<Surface> {
    let object = MeshObject::from_avs(session.read_mesh(file, Format::Avs)?, 0);
    object.require_surface().map_err(|error| error.at(file.span))?;
    if let Some(Surface { object: first, .. }) = below.first() {
        // Files may keep as few as seven digits.
        let slack = 1e-6 * first.mesh.bounds().magnitude();
        let mut pairs = first.mesh.points.iter().zip(&object.mesh.points);
        if [Place::Nodes, Place::Cells]
            .into_iter()
            .any(|place| first.len(place) != object.len(place))
            || pairs.any(|(a, b)| (a - b).xy().amax() > slack)
        {
            let message = format!("`{}` does not have the plan of the first surface", file.text);
            return Err(Diagnostic::error(message)
                .at(file.span)
                .hint("`interpolate` its heights onto a copy of that"));
        }
    }
    let mut number =
        |what, usual| if args.next_is_number() { args.integer(what) } else { Ok(usual) };
    let colour = number("the material", below.len() as i64 + 1)?;
    let between = number("the number of layers to add", 0)?;
    let between = usize::try_from(between).map_err(|_| {
        Diagnostic::error("the number of layers cannot be negative").at(args.last().span)
    })?;
    let heights = object.mesh.points.iter().map(|point| point.z).collect();
    Ok(Surface { object, heights, colour: colour as i32, between })
}

/// Keeps the surfaces from crossing. Those under the surface `cap` are truncated by it, and any
/// other is raised to the one below where it would be under that. A bed closes where it is thinner
/// than `pinch`.
fn prevent_crossing(surfaces: &mut [Surface], cap: Option<usize>, pinch: f64) -> Result<()> {
    if let Some(cap) = cap {
        let missing =
            || Diagnostic::error(format!("there is no surface {} to cut the others by", cap + 1));
        let limits = surfaces.get(cap).ok_or_else(missing)?.heights.clone();
        for (height, &limit) in
            surfaces[..cap].iter_mut().flat_map(|surface| surface.heights.iter_mut().zip(&limits))
        {
            *height = if limit - *height < pinch.max(0.0) { limit } else { *height };
        }
    }
    for index in (1..surfaces.len()).filter(|&index| Some(index) != cap) {
        let (below, above) = surfaces.split_at_mut(index);
        for (height, &floor) in above[0].heights.iter_mut().zip(&below[index - 1].heights) {
            *height = if *height - floor < pinch.max(0.0) { floor } else { *height };
        }
    }
    Ok(())
}

/// All the layers from the bottom up. Buffers that do not fit a bed lie in its middle.
fn all_layers(surfaces: &[Surface], buffer: f64) -> Vec<Layer> {
    debug_assert!(
        surfaces.iter().all(|surface| surface.heights.len() == surfaces[0].heights.len())
    );
    let mut layers = vec![Layer { surface: 0, heights: surfaces[0].heights.clone(), kind: BOTTOM }];
    for (bed, [floor, roof]) in surfaces.array_windows().enumerate() {
        let is_top = bed + 2 == surfaces.len();
        let [below, above] = [bed > 0, !is_top].map(|has| if has { buffer.max(0.0) } else { 0.0 });
        let mut add = |kind, part: f64| {
            let height = |(&low, &high): (&f64, &f64)| {
                let scale = |distance: f64| {
                    if high - low > below + above || distance == 0.0 {
                        distance
                    } else {
                        (high - low) / 2.0
                    }
                };
                (low + (high - low) * part).max(low + scale(below)).min(high - scale(above))
            };
            let heights = floor.heights.iter().zip(&roof.heights).map(height).collect();
            layers.push(Layer { surface: bed, heights, kind });
        };
        if below > 0.0 {
            add(BUFFER, 0.0);
        }
        (1..=roof.between).for_each(|step| add(BETWEEN, step as f64 / (roof.between + 1) as f64));
        if above > 0.0 {
            add(BUFFER, 1.0);
        }
        layers.push(Layer {
            surface: bed + 1,
            heights: roof.heights.clone(),
            kind: if is_top { TOP } else { GIVEN },
        });
    }
    layers
}

pub(crate) fn fill(session: &mut Session, args: &mut Args) -> Result<()> {
    let name = session.name_for(args.optional());
    let source = session.named(args)?;
    let layers = source.variables.get(LAYERS).map_or(0, |&count| count as usize);
    let [nodes, cells] =
        [Place::Nodes, Place::Cells].map(|place| source.len(place) / layers.max(1));
    let is_in_first =
        |cell: regionc_mesh::Cell| cell.nodes.iter().all(|&node| (node as usize) < nodes);
    if layers < 2
        || (nodes * layers, cells * layers) != (source.len(Place::Nodes), source.len(Place::Cells))
        || !source.mesh.cells.iter().take(cells).all(is_in_first)
    {
        return Err(Diagnostic::error("this needs a mesh object as `stack/layers` has left it"));
    }
    let mut mesh = source.mesh.clone();
    mesh.keep_cells(&(0..cells as u32).collect::<Vec<_>>());
    face_up(&mut mesh);
    mesh.raise_columns(nodes)?;
    let rows: Vec<_> = (0..mesh.cells.len() as u32).collect();
    mesh.cell_fields = source.mesh.cell_fields.iter().map(|field| field.pick(&rows)).collect();
    let mut object = source.with_mesh(mesh);
    object.variables.clone_from(&source.variables);
    object.colour_nodes_by_cells();
    session.install(name, object);
    Ok(())
}
