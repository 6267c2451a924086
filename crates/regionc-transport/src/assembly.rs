//! Assembles cells and lattices into universes, and sorts those topologically: each comes before the
//! universes that fill it.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use regionc_diagnostic::{Diagnostic, Result, Rule, Span, listed};
use regionc_math::{Placement, PlacementKey};
use regionc_model::{
    Cell, Definition, DefinitionId, Fill, Kind, Label, Lattice, Layout, MAX_DEPTH, Model, Rules,
    Term, Universe, UniverseId, check_order,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bodies::used_twice;

/// How many tiles a lattice may list.
pub(crate) const MAX_TILES: usize = 16_000_000;

/// Identifies a universe while the model is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UniverseKey {
    /// The universe that has this number in the file.
    Numbered(u32),
    /// A universe that holds only the material of the lattice cell with this number.
    OfCell(u32),
    /// What lies beyond the tiles of a lattice that is the whole world.
    Beyond,
}

/// A model under construction. Cells and lattices may be added in any order.
pub(crate) struct Assembly {
    pub model: Model,
    pub warnings: Vec<Diagnostic>,
    /// Until `finish` renumbers them, a `UniverseId` is an index into this map. A universe that is used
    /// but not yet defined has no cells, and the span of its first use.
    universes: IndexMap<UniverseKey, Universe>,
    /// Where each cell is defined, by its number.
    cells: FxHashMap<u32, Span>,
    /// The names that are taken.
    names: FxHashSet<(Kind, String)>,
}

impl Assembly {
    pub(crate) fn new() -> Self {
        Self {
            model: Model::new("", Rules::TRANSPORT),
            warnings: Vec::new(),
            universes: IndexMap::new(),
            cells: FxHashMap::default(),
            names: FxHashSet::default(),
        }
    }

    /// The universe with this key, which is added without cells if it is new.
    fn universe(&mut self, key: UniverseKey, span: Span) -> (UniverseId, &mut Universe) {
        let entry = self.universes.entry(key);
        let name = || match key {
            UniverseKey::Numbered(number) => format!("universe {number}"),
            UniverseKey::OfCell(number) => format!("the material of cell {number}"),
            UniverseKey::Beyond => "what lies beyond the lattice".into(),
        };
        (
            UniverseId(entry.index() as u32),
            entry.or_insert_with(|| Universe {
                name: name(),
                span,
                layout: Layout::Cells(Vec::new()),
            }),
        )
    }

    /// A fill with a universe, which need not be defined yet. Fails if the placement is not valid.
    pub(crate) fn fill(
        &mut self,
        key: UniverseKey,
        placement: Placement,
        span: Span,
    ) -> Result<Fill> {
        regionc_model::Primitive::Plane.at(placement).validate().map_err(|error| error.at(span))?;
        let (universe, _) = self.universe(key, span);
        Ok(Fill { universe, placement })
    }

    /// A cell or a material with no terms yet. Its number is appended to a name that is taken already.
    fn numbered(&mut self, kind: Kind, number: u32, name: Option<&str>, span: Span) -> Definition {
        let name = match name {
            Some(name) if self.names.insert((kind, name.into())) => name.into(),
            _ => format!(
                "{} {number}",
                name.unwrap_or(if kind == Kind::Region { "cell" } else { "material" })
            ),
        };
        Definition { number: Some(number), ..Definition::new(name, kind, span) }
    }

    /// Claims a cell's number, and returns a definition with no terms yet.
    pub(crate) fn start_cell(
        &mut self,
        number: u32,
        name: Option<&str>,
        span: Span,
    ) -> Result<Definition> {
        match self.cells.insert(number, span) {
            Some(first) => Err(used_twice("cell", number, [first, span])),
            None => Ok(self.numbered(Kind::Region, number, name, span)),
        }
    }

    /// Adds a cell to the universe `key`. A cell with a fill is auxiliary, and has no material.
    pub(crate) fn add_cell(
        &mut self,
        key: UniverseKey,
        cell: Definition,
        material: Label,
        fill: Option<Fill>,
    ) -> Result<DefinitionId> {
        let span = cell.span;
        let region = self
            .model
            .define(Definition { is_auxiliary: cell.is_auxiliary || fill.is_some(), ..cell });
        let (_, universe) = self.universe(key, span);
        let Layout::Cells(cells) = &mut universe.layout else {
            return Err(shared_number(universe, span));
        };
        if cells.is_empty() {
            universe.span = span;
        }
        cells.push(Cell { region, material: if fill.is_some() { 0 } else { material }, fill });
        Ok(region)
    }

    /// A universe that is all one cell, in which no particle lives. It is no region of the model.
    pub(crate) fn beyond(&mut self, span: Span) -> Result<Fill> {
        let mut cell = Definition {
            is_dead: true,
            is_auxiliary: true,
            number: Some(0),
            ..Definition::new("outside", Kind::Region, span)
        };
        cell.push(Term::And(Vec::new()));
        self.add_cell(UniverseKey::Beyond, cell, 0, None)?;
        self.fill(UniverseKey::Beyond, Placement::SAME, span)
    }

    /// A number that no cell has yet.
    pub(crate) fn free_number(&self) -> u32 {
        let after = self.cells.keys().max().map_or(1, |last| last + 1);
        (after..1 << 31)
            .chain(1..after)
            .find(|number| !self.cells.contains_key(number))
            .unwrap_or(0)
    }

    /// Whether something is filled with a universe.
    pub(crate) fn is_used(&self, key: UniverseKey) -> bool {
        self.universes.contains_key(&key)
    }

    /// Defines the universe `number` as a lattice. Fails if it has cells, or is a lattice already.
    pub(crate) fn add_lattice(&mut self, number: u32, span: Span, lattice: Lattice) -> Result<()> {
        debug_assert_eq!(
            lattice.listed.len(),
            lattice.counts.iter().map(|&count| count as usize).product::<usize>(),
            "each tile is listed"
        );
        debug_assert!(
            lattice
                .listed
                .iter()
                .chain([&lattice.outer])
                .flatten()
                .all(|&index| (index as usize) < lattice.fills.len()),
            "each tile names one of the fills"
        );
        let (_, universe) = self.universe(UniverseKey::Numbered(number), span);
        if is_defined(universe) {
            return Err(shared_number(universe, span));
        }
        *universe = Universe {
            name: format!("lattice {number}"),
            span,
            layout: Layout::Lattice(Box::new(lattice)),
        };
        Ok(())
    }

    /// The one universe of cells that fills nothing.
    pub(crate) fn root(&self, whole: Span) -> Result<UniverseKey> {
        let used: FxHashSet<_> = self
            .universes
            .values()
            .flat_map(Universe::fills)
            .map(|fill| fill.universe.index())
            .collect();
        let roots =
            self.universes.iter().enumerate().filter(|(index, (_, universe))| {
                !used.contains(index) && !universe.cells().is_empty()
            });
        match &roots.map(|(_, entry)| entry).collect::<Vec<_>>()[..] {
            [(key, _)] => Ok(**key),
            [] if self.universes.is_empty() => {
                Err(Diagnostic::error("the geometry has no cells").at(whole))
            }
            [] => Err(Diagnostic::error(
                "every universe fills something, so one fills itself and none is the root",
            )
            .at(whole)),
            several => {
                let names = listed(several.iter().map(|(_, universe)| &universe.name), "and");
                let error = Diagnostic::error(format!(
                    "{names} fill nothing, but only one can be the root"
                ));
                Err(several
                    .iter()
                    .take(4)
                    .fold(error, |error, (_, universe)| error.at(universe.span)))
            }
        }
    }

    /// Adds the universe `index` and those under it to `order`, in depth-first post-order: each after
    /// those that fill it. `path` holds its ancestors, from the root down.
    fn visit(
        &self,
        index: usize,
        path: &mut Vec<usize>,
        order: &mut IndexMap<usize, ()>,
    ) -> Result<()> {
        let universe = &self.universes[index];
        if path.contains(&index) {
            let cycle: Vec<_> = path
                .iter()
                .skip_while(|&&ancestor| ancestor != index)
                .chain([&index])
                .map(|&ancestor| &*self.universes[ancestor].name)
                .collect();
            let error =
                Diagnostic::error(format!("{} fills itself", universe.name)).at(universe.span);
            return Err(error.note(format!("the way round is {}", cycle.join(" > "))));
        } else if path.len() == MAX_DEPTH {
            return Err(
                Diagnostic::too_many("universes within each other", MAX_DEPTH).at(universe.span)
            );
        } else if !is_defined(universe) {
            return Err(
                Diagnostic::error(format!("{} has no cells", universe.name)).at(universe.span)
            );
        } else if !order.contains_key(&index) {
            path.push(index);
            universe
                .fills()
                .iter()
                .try_for_each(|fill| self.visit(fill.universe.index(), path, order))?;
            path.pop();
            order.insert(index, ());
        }
        Ok(())
    }

    /// Returns the model, with `root` as its first universe. Universes that do not lie under it are left
    /// out. `names` holds the names of materials, by number.
    pub(crate) fn finish(
        mut self,
        root: UniverseKey,
        whole: Span,
        names: &FxHashMap<u32, String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Model> {
        let mut order = IndexMap::new();
        let (root, _) = self.universe(root, whole);
        self.visit(root.index(), &mut Vec::new(), &mut order)?;
        order.reverse();
        diagnostics.append(&mut self.warnings);
        let unused = self.universes.iter().enumerate().filter(|(index, (key, universe))| {
            matches!(key, UniverseKey::Numbered(_))
                && is_defined(universe)
                && !order.contains_key(index)
        });
        let unused: Vec<_> = unused.map(|(_, (_, universe))| universe).collect();
        diagnostics.extend(unused.first().map(|first| {
            let others = if unused.len() > 1 {
                format!(", nor of {} more", unused.len() - 1)
            } else {
                String::new()
            };
            let message = format!(
                "{} lies nowhere in the model, so nothing is proved of it{others}",
                first.name
            );
            Diagnostic::finding(Rule::EmptyRegion, message).at(first.span)
        }));
        let mut universes = Vec::new();
        let mut materials = BTreeMap::new();
        for (index, mut universe) in std::mem::take(&mut self.universes).into_values().enumerate() {
            let Some(place) = order.get_index_of(&index) else {
                universe
                    .cells()
                    .iter()
                    .for_each(|cell| self.model[cell.region].is_auxiliary = true);
                continue;
            };
            for cell in universe.cells().iter().filter(|cell| cell.material > 0) {
                materials.entry(cell.material).or_insert(self.model[cell.region].span);
            }
            let renumber = |fill: &mut Fill| {
                fill.universe.0 = order.get_index_of(&fill.universe.index()).unwrap_or(0) as u32
            };
            match &mut universe.layout {
                Layout::Cells(cells) => {
                    cells.iter_mut().filter_map(|cell| cell.fill.as_mut()).for_each(renumber)
                }
                Layout::Lattice(lattice) => lattice.fills.iter_mut().for_each(renumber),
            }
            universes.push((place, universe));
        }
        for (number, span) in materials {
            let mut material =
                self.numbered(Kind::Material, number, names.get(&number).map(String::as_str), span);
            material.push(Term::Or(Vec::new()));
            self.model.define(material);
        }
        universes.sort_by_key(|&(place, _)| place);
        debug_assert!(
            universes.iter().map(|&(place, _)| place).eq(0..order.len()),
            "each universe lies at the index that its fills were given"
        );
        self.model.universes = universes.into_iter().map(|(_, universe)| universe).collect();
        check_order(&self.model.universes).map(|()| self.model)
    }
}

fn is_defined(universe: &Universe) -> bool {
    !matches!(&universe.layout, Layout::Cells(cells) if cells.is_empty())
}

/// The error for a lattice that shares its number with the `known` universe.
fn shared_number(known: &Universe, span: Span) -> Diagnostic {
    Diagnostic::error(format!(
        "a lattice must have its number to itself, and this shares that of {}",
        known.name
    ))
    .at(span)
    .label(known.span, "that is defined here")
}

/// Interns the fills of a lattice, so that its tiles can refer to them by index.
#[derive(Default)]
pub(crate) struct FillTable {
    pub list: Vec<Fill>,
    indices: FxHashMap<(UniverseId, PlacementKey), u32>,
}

impl FillTable {
    /// The index of a fill in `list`, to which it is added if it is new.
    pub(crate) fn intern(&mut self, fill: Fill) -> u32 {
        *self.indices.entry((fill.universe, fill.placement.key())).or_insert_with(|| {
            self.list.push(fill);
            self.list.len() as u32 - 1
        })
    }
}

/// How many tiles are listed with these counts along each step.
pub(crate) fn tile_count(counts: [u32; 3], span: Span) -> Result<usize> {
    let count =
        counts.iter().try_fold(1usize, |product, &count| product.checked_mul(count as usize));
    count
        .filter(|&count| count <= MAX_TILES)
        .ok_or_else(|| Diagnostic::too_many("tiles in a lattice", MAX_TILES).at(span))
}
