//! Every command, in one table. To add one, write its module under `commands` and give it a row.

use regionc_diagnostic::{Diagnostic, Result, parse_real};
use regionc_syntax::deck::{self, Statement};

use self::Effect::{Appends, Attributes, Data, Defines, Moves, Replaces, Reports};
use self::Target::{Current, Field, Selects, Visits};
use crate::args::Args;
use crate::commands::attributes::{
    derived, distance, interpolate, math, modatt, order, print, readatt, setatt,
};
use crate::commands::cells::{addmesh, connect, geniee, hextotet, quality, remove};
use crate::commands::cmo;
use crate::commands::files::{dump, names, read};
use crate::commands::geometry::{region, scopes, surface};
use crate::commands::labels::{resetpts, setpts, settets};
use crate::commands::points::{copypts, createpts, filter, random, regnpts, sphere, transform};
use crate::commands::remeshing::{recon, refine, smooth};
use crate::commands::sets::{eltset, pset};
use crate::commands::sheets::{extract, extrude, offset, stack, triangulate};
use crate::session::Action;

/// What a command changes, which decides whether the geometry needs it to be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// It changes the geometry, or which mesh objects exist. Such a command is always run.
    Defines,
    /// It replaces the whole of its target.
    Replaces,
    /// It adds points that depend on its arguments alone.
    Appends,
    /// It moves, adds or removes points in a way that depends on the target's state.
    Moves,
    /// It sets attributes, which may be the coordinates.
    Attributes,
    /// It changes cells, sets or labels, but not the extent of the points.
    Data,
    /// It changes nothing, and only prints or writes.
    Reports,
}

/// The mesh object that a command changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Current,
    /// The one named by this field of the statement, or else the current one.
    Field(usize),
    /// As for `Field`, and that mesh object is created if need be and becomes the current one.
    Selects(usize),
    /// As for `Field`, and that mesh object becomes the current one if it exists.
    Visits(usize),
}

/// A row of the table of commands.
#[derive(Clone, Copy)]
pub(crate) struct Command {
    /// One keyword, or two with a slash between.
    pub name: &'static str,
    /// `None` if LaGriT has the command and regionc does not.
    pub action: Option<Action>,
    pub effect: Effect,
    pub target: Target,
    /// Options that LaGriT has and regionc does not, separated by spaces.
    lacking_options: &'static str,
    /// The index of the field that those options stand in.
    option_field: usize,
    /// Names any other form of a statement that regionc lacks.
    lacks_form: fn(&[deck::Field]) -> Option<String>,
}

impl Command {
    const fn new(name: &'static str, action: Action, effect: Effect, target: Target) -> Self {
        Self { action: Some(action), ..Self::absent(name, effect, target) }
    }

    const fn absent(name: &'static str, effect: Effect, target: Target) -> Self {
        Self {
            name,
            action: None,
            effect,
            target,
            lacking_options: "",
            option_field: 0,
            lacks_form: |_| None,
        }
    }

    const fn lacking_forms(self, lacks_form: fn(&[deck::Field]) -> Option<String>) -> Self {
        Self { lacks_form, ..self }
    }

    /// The option or form of a statement that regionc lacks, if it has one.
    fn lacking_form(&self, fields: &[deck::Field]) -> Option<String> {
        let is_lacking = |field: &&deck::Field| {
            self.lacking_options.split_whitespace().any(|option| field.is(option))
        };
        let option = fields.get(self.option_field).filter(is_lacking);
        option.map(|option| option.text.to_string()).or_else(|| (self.lacks_form)(fields))
    }

    const fn lacking(self, field: usize, options: &'static str) -> Self {
        Self { lacking_options: options, option_field: field, ..self }
    }

    /// The arguments of a statement of this command.
    pub(crate) fn args<'a>(&self, statement: &'a Statement) -> Args<'a> {
        Args::new(statement, self.name.split('/').count())
    }
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    Command::new("surface", surface::define, Defines, Current),
    Command::new("region", region::define_region, Defines, Current),
    Command::new("mregion", region::define_material, Defines, Current),
    Command::new("geometry", scopes::create_or_release, Defines, Current),
    Command::new("cmo/geometry", scopes::attach, Defines, Field(2)),
    Command::new("cmo/create", cmo::create, Defines, Selects(2)),
    Command::new("cmo/select", cmo::select, Defines, Selects(2)),
    Command::new("cmo/copy", cmo::copy, Defines, Selects(2)),
    Command::new("cmo/move", cmo::rename, Defines, Selects(2)),
    Command::new("cmo/delete", cmo::delete, Defines, Field(2)),
    Command::new("cmo/release", cmo::delete, Defines, Field(2)),
    Command::new("cmo/constraint", cmo::constraint, Data, Visits(2)),
    Command::new("cmo/setatt", setatt::set, Attributes, Field(2)),
    Command::new("cmo/addatt", setatt::add, Data, Visits(2)).lacking(3, "voronoi_varea quad_quality")
        .lacking_forms(setatt::lacking_form),
    Command::new("cmo/modatt", modatt::change, Data, Field(2)).lacking(4, "type rank length"),
    Command::new("cmo/set_id", derived::set_ids, Data, Field(2)),
    Command::new("cmo/copyatt", setatt::copy, Attributes, Field(2)),
    Command::new("cmo/delatt", setatt::delete, Data, Field(2)),
    Command::new("cmo/readatt", readatt::read, Attributes, Visits(2)),
    Command::new("cmo/printatt", print::attributes, Reports, Field(2)),
    Command::new("cmo/status", print::status, Reports, Field(2)),
    Command::new("cmo/list", print::status, Reports, Field(2)),
    Command::new("read", read::read, Replaces, Selects(names::OBJECT_FIELD)).lacking(1, "\
        lagrit gmv gmvfreeformat sheetij iges_grid ngp vrml datex")
        .lacking_forms(read::lacking_form),
    Command::new("read/zone", read::node_zones, Data, Field(3)),
    Command::new("read/zonn", read::node_zones, Data, Field(3)),
    Command::new("read/zone_element", read::cell_zones, Data, Field(3)),
    Command::new("createpts/sphere", sphere::create, Appends, Current),
    Command::new("createpts/random", random::scatter, Appends, Current),
    Command::new("createpts/median", derived::medians, Data, Current),
    Command::new("createpts/interp", extrude::interpolate, Replaces, Selects(9)),
    Command::new("createpts", createpts::create, Appends, Current)
        .lacking(1, "vector amr voronoi poisson_disk")
        .lacking_forms(createpts::lacking_form),
    Command::new("creatpts", createpts::create_misspelt, Appends, Current).lacking(1, "\
        sphere random vector amr interp median voronoi poisson_disk")
        .lacking_forms(createpts::lacking_form),
    Command::new("rz", createpts::create, Appends, Current).lacking_forms(createpts::lacking_form),
    Command::new("rzbrick", createpts::brick, Appends, Current).lacking_forms(createpts::lacking_form),
    Command::new("quadxy", createpts::quad, Appends, Current),
    Command::new("quadxyz", createpts::block, Appends, Current),
    Command::new("addmesh", addmesh::join, Moves, Selects(2)).lacking(1, "\
        amr intersect match pyramid excavate"),
    Command::new("copypts", copypts::copy, Moves, Visits(1)),
    Command::new("regnpts", regnpts::shoot, Moves, Current),
    Command::new("filter", filter::keep_newest, Data, Current),
    Command::new("filterkd", filter::keep_oldest, Data, Current),
    Command::new("trans", transform::translate, Moves, Current),
    Command::new("scale", transform::scale, Moves, Current),
    Command::new("rotateln", transform::rotate_about_line, Moves, Current),
    Command::new("rotatept", transform::rotate_about_point, Moves, Current),
    Command::new("perturb", random::perturb, Moves, Current),
    Command::new("sort", order::sort, Data, Field(1)),
    Command::new("reorder", order::reorder, Data, Field(1)),
    Command::new("interpolate", interpolate::interpolate, Attributes, Field(2)),
    Command::new("intrp", interpolate::interpolate, Attributes, Field(2)),
    Command::new("compute", distance::compute, Data, Field(2)).lacking(1, "linear_transform"),
    Command::new("intersect_elements", addmesh::intersect, Data, Field(1)),
    Command::new("intersectelements", addmesh::intersect, Data, Field(1)),
    Command::new("math", math::apply, Attributes, Field(2)).lacking(1, "integrate"),
    Command::new("setsize", print::size, Reports, Current),
    Command::new("setpts", setpts::label_nodes, Data, Current),
    Command::new("settets", settets::label_cells, Data, Current),
    Command::new("resetpts", resetpts::reset, Data, Current),
    Command::new("pset", pset::pset, Data, Current),
    Command::new("eltset", eltset::eltset, Data, Current),
    Command::new("zq", setatt::set_or_print, Attributes, Current),
    Command::new("rmregion", remove::region, Moves, Current),
    Command::new("rmsphere", remove::sphere, Moves, Current),
    Command::new("rmmat", remove::material, Moves, Current),
    Command::new("rmpoint", remove::points, Moves, Current).lacking(1, "sparse"),
    Command::new("connect", connect::connect, Data, Current),
    Command::new("search", connect::connect, Data, Current),
    Command::new("hextotet", hextotet::by_count, Replaces, Selects(2)),
    Command::new("grid2grid", hextotet::by_name, Replaces, Selects(2)),
    Command::new("grid2grid/tree_to_fe", refine::leaves, Replaces, Selects(2)),
    Command::new("triangulate", triangulate::triangulate, Data, Current),
    Command::new("extract/surfmesh", extract::surfaces, Replaces, Selects(5)),
    Command::new("extrude", extrude::extrude, Replaces, Selects(1)),
    Command::new("offsetsurf", offset::offset, Replaces, Selects(1)),
    Command::new("stack/layers", stack::layers, Replaces, Current).lacking_forms(stack::lacking_form),
    Command::new("stack/fill", stack::fill, Replaces, Selects(2)),
    Command::new("refine", refine::refine, Data, Current).lacking(1, "\
        lambda lambdade addpts rivara_boundary rivara_truncated roughness spawn cel minsize rmelements")
        .lacking_forms(refine::lacking_form),
    Command::new("recon", recon::reconnect, Data, Current),
    Command::new("negative_aij", recon::negative_coefficients, Data, Current),
    Command::new("smooth", smooth::smooth, Data, Current).lacking(2, "random lpfilter network"),
    Command::new("quality", quality::report, Data, Current).lacking(1, "quad"),
    Command::new("geniee", geniee::neighbours, Data, Field(1)),
    Command::new("dump", dump::dump, Reports, Visits(3)).lacking(1, "\
        lagrit chad datex simul geofest geom gocad recolor \
        tecplot x3d flotran att_node att_elem")
        .lacking_forms(dump::lacking_form),
];

/// LaGriT's other commands, by what they may change. Those that move points may do so in any
/// mesh object that they name.
const LACKING: [(Effect, &str); 3] = [
    (
        Reports,
        "\
        assign checkitp cmo/length cmo/memory cmo/newlen cmo/verify colormap elmtest \
        geohelp help log memory mmprint mmverify mode negative_coupling_coefficient pstatus \
        rankvolume report test ung2avs verify_edges voronoi_stor",
    ),
    (
        Data,
        "\
        assign_color_normal bleed_color boundary boundary_components calc_rdist cmo/attribute_derive \
        cmo/attribute_union cmo/compress cmo/fillatt cmo/kdtree cmo/recolor \
        constrainv create_graph crush_thin_tets derefine doping dopmat edit field fset gcolor \
        kdtree massage massage2 merge metis \
        partition radapt recon2 recon2d recon3d reconadd refine2d \
        refine_edge_3d reverse_elements search2d sethessian smooth3d smooth_recon \
        smoothint upscale",
    ),
    (
        Moves,
        "\
        average_coord bingrid bubble cmo/derive cmo/destroy coordsys decimate decimate2d \
        extract extract_line filter2d hextotet_hybrid intersect lower_d offsetpara \
        popcomponents popcones prismtohex quadlayertotet ranpts rm rmsurf \
        rmtetless rzamr rzran rzs rzv sph stack surfpts trilayer trilayertotet voronoi",
    ),
];

/// The commands that `run` carries out, apart from those that shape the deck itself.
pub fn command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.name)
}

fn lacking() -> impl Iterator<Item = Command> {
    LACKING.into_iter().flat_map(|(effect, names)| {
        let target = |name: &str| if name.starts_with("cmo/") { Field(2) } else { Current };
        names.split(' ').map(move |name| Command::absent(name, effect, target(name)))
    })
}

/// The command of a statement, and how messages name it.
pub(crate) fn look_up(statement: &Statement) -> Result<(Command, String)> {
    let fields = &statement.fields;
    let all = || COMMANDS.iter().copied().chain(lacking());
    let joined = |count: usize| {
        let words: Vec<_> =
            fields.iter().take(count).map(|field| field.text.to_ascii_lowercase()).collect();
        words.join("/")
    };
    let long = joined(2);
    let count =
        if fields[0].is("cmo") || all().any(|command| command.name == long) { 2 } else { 1 };
    let keywords = &fields[..fields.len().min(count)];
    let name = joined(count);
    let Some(command) = all().find(|command| command.name == name) else {
        let known = command_names().chain(["define", "infile", "input", "loop", "finish"]);
        let error = Diagnostic::error(format!("there is no command `{name}`"))
            .at(keywords[0].span.to(keywords[keywords.len() - 1].span))
            .suggest(&name, known.chain(lacking().map(|command| command.name)));
        let is_continuation =
            matches!(name.as_str(), "and" | "or" | "(") || parse_real(&name).is_some();
        return Err(if is_continuation {
            error.hint("to go on with the statement above, end its line with `&`")
        } else {
            error
        });
    };
    // If only some forms of a command have rows, a message names the lacking form by both keywords.
    let has_forms = || {
        COMMANDS
            .iter()
            .any(|other| other.name.strip_prefix(&name).is_some_and(|rest| rest.starts_with('/')))
    };
    Ok(match command.lacking_form(fields) {
        None if command.action.is_none() && has_forms() => (command, long),
        Some(form) => (Command { action: None, ..command }, format!("{name}/{form}")),
        None => (command, name),
    })
}
