//! A geometry as the user defined it: named surfaces, and expressions over them.

use std::ops::{Index, IndexMut};

use regionc_diagnostic::{Diagnostic, Rule, Span};
use regionc_math::Bounds;

use crate::{DefinitionId, Label, Promises, Rules, Shape, Site, SurfaceId, TermId, Universe};

/// What a surface is to the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// Exterior, unconstrained.
    Free,
    /// Exterior, constrained.
    Reflect,
    /// Between materials, unconstrained.
    Interface,
    /// Between materials, constrained.
    ConstrainedInterface,
    /// Inside a material, constrained.
    Virtual,
}

impl Boundary {
    /// Whether the model may end here.
    pub fn is_exterior(self) -> bool {
        matches!(self, Self::Free | Self::Reflect)
    }
}

/// A named surface.
#[derive(Clone, Debug)]
pub struct Surface {
    /// Unique among the surfaces that are not released.
    pub name: String,
    /// Whether it is exterior or an interface, and whether it is constrained.
    pub boundary: Boundary,
    /// Its shape, which has been validated.
    pub shape: Shape,
    /// The statement that defines it.
    pub span: Span,
    /// Rules waived for it.
    pub waived: Vec<Rule>,
    /// Whether it lives on only in the expressions that already used it.
    pub released: bool,
    /// Whether a command picks nodes by it.
    pub selects: bool,
}

impl Surface {
    /// A surface that is in force, and that nothing has used yet.
    pub fn new(name: String, boundary: Boundary, shape: Shape, span: Span) -> Self {
        Self { name, boundary, shape, span, waived: Vec::new(), released: false, selects: false }
    }
}

/// A side of a surface, with or without the surface itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Inside.
    Lt,
    /// Inside or on.
    Le,
    /// Outside.
    Gt,
    /// Outside or on.
    Ge,
}

impl Relation {
    /// The other side, with the surface if this has it.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
        }
    }
}

/// A step of an expression. It refers only to what was defined before it.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A side of a surface. The span is that of the relation, if it was written out.
    Side(Relation, SurfaceId, Option<Span>),
    /// An earlier region.
    Region(DefinitionId),
    /// The complement.
    Not(TermId),
    /// The intersection; all space if there are no terms.
    And(Vec<TermId>),
    /// The union.
    Or(Vec<TermId>),
    /// In an odd number of the terms.
    Xor(Vec<TermId>),
}

/// Whether a definition is a `region` or an `mregion`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A part of the geometry.
    Region,
    /// What a part is made of.
    Material,
}

impl Kind {
    /// The word for it in messages and in field names.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Region => "region",
            Self::Material => "material",
        }
    }
}

/// A named region or material.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Unique among those of its kind that are not auxiliary.
    pub name: String,
    /// Region or material.
    pub kind: Kind,
    /// Its label, if its file gives it one.
    pub number: Option<Label>,
    /// The expression. The last term is the whole.
    pub terms: Vec<Term>,
    /// Where the expression is written, if it can be edited there.
    pub expression: Option<Span>,
    /// The statement that defines it.
    pub span: Span,
    /// Rules waived for it.
    pub waived: Vec<Rule>,
    /// Whether it labels no point, and only serves others: a region that a deck has released, a cell that
    /// a universe fills, or a part of an expression.
    pub is_auxiliary: bool,
    /// Whether a command picks nodes or cells by it.
    pub selects: bool,
    /// If a command gives a material to what this region picks, the order of that command among all
    /// such. The last one wins.
    pub paints: Option<u32>,
    /// Whether it comes after a deck's last labelling command, and nothing uses it.
    pub is_idle: bool,
    /// Whether it is a cell in which no particle lives, as one of importance 0.
    pub is_dead: bool,
    /// The mesh object that it was defined for, if the model serves several; otherwise empty.
    pub object: String,
}

impl Definition {
    /// A definition with no terms yet.
    pub fn new(name: impl Into<String>, kind: Kind, span: Span) -> Self {
        Self {
            name: name.into(),
            kind,
            number: None,
            terms: Vec::new(),
            expression: None,
            span,
            waived: Vec::new(),
            is_auxiliary: false,
            selects: false,
            paints: None,
            is_idle: false,
            is_dead: false,
            object: String::new(),
        }
    }

    /// The words for a cell in messages: its number, and its name if the file gives it one.
    pub fn as_cell(&self) -> String {
        let numbered = format!("cell {}", self.number.unwrap_or(0));
        if self.name == numbered { numbered } else { format!("{numbered} (`{}`)", self.name) }
    }

    /// The term that is the whole expression.
    pub fn root(&self) -> TermId {
        TermId(self.terms.len() as u32 - 1)
    }

    /// Adds a term, which becomes the whole expression until another is added.
    pub fn push(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId(self.terms.len() as u32 - 1)
    }
}

/// Surfaces, regions and materials, in the order of their definition.
#[derive(Clone, Debug)]
pub struct Model {
    /// The name given by `geometry/create`; empty for the default geometry.
    pub name: String,
    /// What its language means by it, and asks of it.
    pub rules: Rules,
    /// The box round the points that the deck applies the geometry to.
    pub extent: Option<Bounds>,
    /// Whether it is a copy of what another model has within the `extent`. That is then its box, and no
    /// other is looked for.
    pub is_excerpt: bool,
    /// The universes, root first. If there are any, the regions are their cells, and the materials
    /// have only names and numbers.
    pub universes: Vec<Universe>,
    /// What a model with universes promises its solver.
    pub promises: Promises,
    /// Warnings that the file's solver may read it differently, or that a part was not read. They
    /// hold of the model wherever it goes, and so are stored with it.
    pub caveats: Vec<Diagnostic>,
    surfaces: Vec<Surface>,
    definitions: Vec<Definition>,
}

impl Model {
    /// An empty model.
    pub fn new(name: impl Into<String>, rules: Rules) -> Self {
        Self {
            name: name.into(),
            rules,
            extent: None,
            is_excerpt: false,
            universes: Vec::new(),
            promises: Promises::default(),
            caveats: Vec::new(),
            surfaces: Vec::new(),
            definitions: Vec::new(),
        }
    }

    /// The words for a cell or a tile in messages.
    pub fn name_of(&self, site: Site) -> String {
        match site {
            Site::Cell(cell) => self[cell.region].as_cell(),
            Site::Tile(universe, lattice, tile) => {
                let indices: Vec<_> =
                    tile[..lattice.tiling.steps()].iter().map(i32::to_string).collect();
                format!("tile {} of {}", indices.join(","), universe.name)
            }
        }
    }

    /// Adds a surface.
    pub fn add_surface(&mut self, surface: Surface) -> SurfaceId {
        self.surfaces.push(surface);
        SurfaceId(self.surfaces.len() as u32 - 1)
    }

    /// Adds a region or material, which must have a term.
    pub fn define(&mut self, definition: Definition) -> DefinitionId {
        assert!(!definition.terms.is_empty(), "`{}` has no expression", definition.name);
        debug_assert!(
            self.is_backward(&definition),
            "`{}` refers to what comes later",
            definition.name
        );
        self.definitions.push(definition);
        DefinitionId(self.definitions.len() as u32 - 1)
    }

    /// Whether each term of a new definition refers only to earlier definitions and terms, so that all
    /// can be evaluated in order.
    fn is_backward(&self, definition: &Definition) -> bool {
        definition.terms.iter().enumerate().all(|(index, term)| match term {
            Term::Side(_, surface, _) => surface.index() < self.surfaces.len(),
            Term::Region(region) => region.index() < self.definitions.len(),
            Term::Not(operand) => operand.index() < index,
            Term::And(operands) | Term::Or(operands) | Term::Xor(operands) => {
                operands.iter().all(|operand| operand.index() < index)
            }
        })
    }

    /// Closes the cracks in sheets, up to `width`. Returns whether there were any.
    pub fn close_cracks(&mut self, width: f64) -> bool {
        let mut has_mended = false;
        for surface in &mut self.surfaces {
            if let Shape::Sheet(sheet) = &mut surface.shape
                && width > sheet.bounds().resolution()
                && let Some(mended) = sheet.mended(width)
            {
                *sheet = mended.into();
                has_mended = true;
            }
        }
        has_mended
    }

    /// All surfaces, released ones too.
    pub fn surfaces(&self) -> impl ExactSizeIterator<Item = (SurfaceId, &Surface)> + Clone {
        (0..self.surfaces.len() as u32).map(SurfaceId).zip(&self.surfaces)
    }

    /// All regions and materials, auxiliary ones too.
    pub fn definitions(
        &self,
    ) -> impl ExactSizeIterator<Item = (DefinitionId, &Definition)> + Clone {
        (0..self.definitions.len() as u32).map(DefinitionId).zip(&self.definitions)
    }

    /// The terms of `roots` and of the regions that they are built from.
    pub fn terms_under(&self, roots: impl IntoIterator<Item = DefinitionId>) -> Vec<&Term> {
        let mut visited = rustc_hash::FxHashSet::default();
        let mut stack: Vec<_> = roots.into_iter().collect();
        let mut terms = Vec::new();
        while let Some(id) = stack.pop() {
            if !visited.insert(id) {
                continue;
            }
            for term in &self[id].terms {
                if let Term::Region(inner) = term {
                    stack.push(*inner);
                }
                terms.push(term);
            }
        }
        terms
    }

    /// The surfaces that `roots` are built from, in order.
    pub fn surfaces_under(&self, roots: impl IntoIterator<Item = DefinitionId>) -> Vec<SurfaceId> {
        let side = |term: &Term| match term {
            Term::Side(_, surface, _) => Some(*surface),
            _ => None,
        };
        let mut surfaces: Vec<_> = self.terms_under(roots).into_iter().filter_map(side).collect();
        surfaces.sort_unstable();
        surfaces.dedup();
        surfaces
    }
}

macro_rules! indexed_by {
    ($id:ty, $item:ty, $owner:ty, $list:ident) => {
        impl Index<$id> for $owner {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0 as usize]
            }
        }

        impl IndexMut<$id> for $owner {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.0 as usize]
            }
        }
    };
}

indexed_by!(SurfaceId, Surface, Model, surfaces);
indexed_by!(DefinitionId, Definition, Model, definitions);
indexed_by!(TermId, Term, Definition, terms);
