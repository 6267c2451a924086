//! Putting cells and lattices together as universes, each before those that fill it.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    /// As the file numbers it.
    Numbered(u32),
    /// One that has only the material of the lattice cell with this number.
    OfCell(u32),
    /// What lies beyond the tiles of a lattice that is the whole world.
    Beyond,
}

pub(crate) struct Assembly {
    pub model: Model,
    pub warnings: Vec<Diagnostic>,
    /// Until the end, an id is a place here. A universe that is only used has no cells, and the span
    /// of its first use.
    universes: IndexMap<Key, Universe>,
    cells: FxHashMap<u32, Span>,
    names: FxHashSet<(Kind, String)>,
}

impl Assembly {
    pub(crate) fn new() -> Self {
        let (warnings, universes, cells, names) = Default::default();
        Self { model: Model::new("", Rules::TRANSPORT), warnings, universes, cells, names }
    }

    fn universe(&mut self, key: Key, span: Span) -> (UniverseId, &mut Universe) {
        let entry = self.universes.entry(key);
        let name = || match key {
            Key::Numbered(number) => format!("universe {number}"),
            Key::OfCell(number) => format!("the material of cell {number}"),
            Key::Beyond => "what lies beyond the lattice".into(),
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

    pub(crate) fn fill(&mut self, key: Key, placement: Placement, span: Span) -> Result<Fill> {
        regionc_model::Primitive::Plane.at(placement).validate().map_err(|error| error.at(span))?;
        Ok(Fill { universe: self.universe(key, span).0, placement })
    }

    /// A cell or a material with no terms yet. Its name is its own, if need be with its number.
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

    pub(crate) fn add_cell(
        &mut self,
        key: Key,
        cell: Definition,
        material: Label,
        fill: Option<Fill>,
    ) -> Result<DefinitionId> {
        let span = cell.span;
        let region = self
            .model
            .define(Definition { is_auxiliary: cell.is_auxiliary || fill.is_some(), ..cell });
        let universe = self.universe(key, span).1;
        let Layout::Cells(cells) = &mut universe.layout else {
            return Err(not_alone(universe, span));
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
        self.add_cell(Key::Beyond, cell, 0, None)?;
        self.fill(Key::Beyond, Placement::SAME, span)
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
    pub(crate) fn is_used(&self, key: Key) -> bool {
        self.universes.contains_key(&key)
    }

    pub(crate) fn add_lattice(&mut self, number: u32, span: Span, lattice: Lattice) -> Result<()> {
        let universe = self.universe(Key::Numbered(number), span).1;
        if is_defined(universe) {
            return Err(not_alone(universe, span));
        }
        *universe = Universe {
            name: format!("lattice {number}"),
            span,
            layout: Layout::Lattice(Box::new(lattice)),
        };
        Ok(())
    }

    /// The one universe of cells that fills nothing.
    pub(crate) fn root(&self, whole: Span) -> Result<Key> {
        let used: FxHashSet<_> = self
            .universes
            .values()
            .flat_map(Universe::fills)
            .map(|fill| fill.universe.index())
            .collect();
        let free = self
            .universes
            .iter()
            .enumerate()
            .filter(|(index, own)| !used.contains(index) && !own.1.cells().is_empty());
        match &free.map(|own| own.1).collect::<Vec<_>>()[..] {
            [(key, _)] => Ok(**key),
            [] if self.universes.is_empty() => {
                Err(Diagnostic::error("the geometry has no cells").at(whole))
            }
            [] => Err(Diagnostic::error(
                "every universe fills something, so one fills itself and none is the root",
            )
            .at(whole)),
            several => {
                let names = listed(several.iter().map(|own| &own.1.name), "and");
                let error = Diagnostic::error(format!(
                    "{names} fill nothing, but only one can be the root"
                ));
                Err(several.iter().take(4).fold(error, |error, own| error.at(own.1.span)))
            }
        }
    }

    /// Lists the universes under `index`, each after those that fill it. `way` leads to it.
    fn visit(
        &self,
        index: usize,
        way: &mut Vec<usize>,
        order: &mut IndexMap<usize, ()>,
    ) -> Result<()> {
        let universe = &self.universes[index];
        if way.contains(&index) {
            let round: Vec<_> = way
                .iter()
                .skip_while(|&&own| own != index)
                .chain([&index])
                .map(|&own| &*self.universes[own].name)
                .collect();
            let error =
                Diagnostic::error(format!("{} fills itself", universe.name)).at(universe.span);
            return Err(error.note(format!("the way round is {}", round.join(" > "))));
        } else if way.len() == MAX_DEPTH {
            return Err(
                Diagnostic::too_many("universes within each other", MAX_DEPTH).at(universe.span)
            );
        } else if !is_defined(universe) {
            return Err(
                Diagnostic::error(format!("{} has no cells", universe.name)).at(universe.span)
            );
        } else if !order.contains_key(&index) {
            way.push(index);
            universe
                .fills()
                .iter()
                .try_for_each(|fill| self.visit(fill.universe.index(), way, order))?;
            way.pop();
            order.insert(index, ());
        }
        Ok(())
    }

    /// Universes that do not lie under the `root` are left out. `names` are those of materials.
    pub(crate) fn finish(
        mut self,
        root: Key,
        whole: Span,
        names: &FxHashMap<u32, String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Model> {
        let mut order = IndexMap::new();
        let root = self.universe(root, whole).0;
        self.visit(root.index(), &mut Vec::new(), &mut order)?;
        order.reverse();
        diagnostics.append(&mut self.warnings);
        let unused = self.universes.iter().enumerate().filter(|(index, (key, own))| {
            matches!(key, Key::Numbered(_)) && is_defined(own) && !order.contains_key(index)
        });
        let unused: Vec<_> = unused.map(|(_, (_, own))| own).collect();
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
        let (mut universes, mut materials) = (Vec::new(), BTreeMap::new());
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
        universes.sort_by_key(|own| own.0);
        self.model.universes = universes.into_iter().map(|own| own.1).collect();
        check_order(&self.model.universes).map(|()| self.model)
    }
}

fn is_defined(universe: &Universe) -> bool {
    !matches!(&universe.layout, Layout::Cells(cells) if cells.is_empty())
}

fn not_alone(known: &Universe, span: Span) -> Diagnostic {
    Diagnostic::error(format!(
        "a lattice must have its number to itself, and this shares that of {}",
        known.name
    ))
    .at(span)
    .label(known.span, "that is defined here")
}

/// Gives each different fill of a lattice a place in its list.
#[derive(Default)]
pub(crate) struct Fills {
    pub list: Vec<Fill>,
    places: FxHashMap<(UniverseId, PlacementKey), u32>,
}

impl Fills {
    pub(crate) fn place(&mut self, fill: Fill) -> u32 {
        *self.places.entry((fill.universe, fill.placement.key())).or_insert_with(|| {
            self.list.push(fill);
            self.list.len() as u32 - 1
        })
    }
}

/// How many tiles are listed with these counts along each step.
pub(crate) fn tile_count(counts: [u32; 3], span: Span) -> Result<usize> {
    let count = counts.iter().try_fold(1usize, |all, &own| all.checked_mul(own as usize));
    count
        .filter(|&own| own <= MAX_TILES)
        .ok_or_else(|| Diagnostic::too_many("tiles in a lattice", MAX_TILES).at(span))
}
