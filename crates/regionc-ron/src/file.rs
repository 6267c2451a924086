//! The stored file, its geometries and their definitions. Expressions are flat lists, because RON
//! readers limit nesting.

use regionc_diagnostic::{Diagnostic, Result, Rule, Sources, Span};
use regionc_math::{Bounds, Point};
use regionc_model::{DefinitionId, Model, Relation, SurfaceId, TermId};
use serde::{Deserialize, Serialize};

use crate::shapes::Shape;
use crate::universes::{self, Xyz};
use crate::vocabulary::{Boundary, Dialect, Kind, Promises};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct File {
    pub version: u32,
    geometries: Vec<Geometry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Geometry {
    name: String,
    dialect: Dialect,
    extent: Option<[Xyz; 2]>,
    surfaces: Vec<Surface>,
    definitions: Vec<Definition>,
    /// This field is new in version 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    universes: Vec<(universes::Universe, Origin)>,
    /// This field is new in version 3.
    #[serde(default, skip_serializing_if = "Promises::is_empty")]
    promises: Promises,
    /// This field is new in version 3.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    caveats: Vec<Caveat>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Caveat {
    rule: String,
    message: String,
    notes: Vec<String>,
    hint: Option<String>,
    origin: Origin,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Surface {
    name: String,
    #[serde(with = "Boundary")]
    boundary: regionc_model::Boundary,
    shape: Shape,
    origin: Origin,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Definition {
    name: String,
    #[serde(with = "Kind")]
    kind: regionc_model::Kind,
    terms: Vec<Term>,
    origin: Origin,
    /// This field is new in version 2.
    #[serde(default, skip_serializing_if = "Usage::is_plain")]
    usage: Usage,
}

/// What the deck did with a region or material, beyond what its [`Origin`] says.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Usage {
    paints: Option<u32>,
    /// Whether a deck's region is idle, or a cell is dead.
    idle: bool,
    object: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    number: Option<u32>,
}

impl Usage {
    fn of(zone: &regionc_model::Definition) -> Self {
        Self {
            paints: zone.paints,
            idle: zone.is_idle || zone.is_dead,
            object: zone.object.clone(),
            number: zone.number,
        }
    }

    fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}

/// The defining statement, and what the rest of the deck did with the name.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Origin {
    pub file: String,
    pub line: usize,
    pub text: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    allow: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    released: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    selects: bool,
}

/// Numbers count from 0: surfaces and definitions within the geometry, terms within the list.
#[derive(Serialize, Deserialize)]
enum Term {
    Lt(u32),
    Le(u32),
    Gt(u32),
    Ge(u32),
    Region(u32),
    Not(u32),
    And(Vec<u32>),
    Or(Vec<u32>),
    Xor(Vec<u32>),
}

impl File {
    pub(crate) fn new(models: &[Model], sources: &Sources) -> Self {
        let origin = |span: Span, waived: &[Rule], released, selects| Origin {
            file: sources[span.file].path.display().to_string(),
            line: sources.position(span).line,
            text: sources.text(span).replace("\r\n", "\n").replace('\r', "\n"),
            allow: waived.iter().map(|rule| rule.name().into()).collect(),
            released,
            selects,
        };
        let surface = |(_, surface): (_, &regionc_model::Surface)| Surface {
            name: surface.name.clone(),
            boundary: surface.boundary,
            shape: Shape::new(&surface.shape),
            origin: origin(surface.span, &surface.waived, surface.released, surface.selects),
        };
        let definition = |(_, zone): (_, &regionc_model::Definition)| Definition {
            name: zone.name.clone(),
            kind: zone.kind,
            terms: zone.terms.iter().map(Term::new).collect(),
            origin: origin(zone.span, &zone.waived, zone.is_auxiliary, zone.selects),
            usage: Usage::of(zone),
        };
        let geometry = |model: &Model| Geometry {
            name: model.name.clone(),
            dialect: Dialect::of(&model.rules),
            extent: model.extent.map(|extent| [extent.min.into(), extent.max.into()]),
            surfaces: model.surfaces().map(surface).collect(),
            definitions: model.definitions().map(definition).collect(),
            universes: model
                .universes
                .iter()
                .map(|universe| (universe.into(), origin(universe.span, &[], false, false)))
                .collect(),
            promises: Promises::of(&model.promises),
            caveats: model
                .caveats
                .iter()
                .filter_map(|caveat| {
                    Some(Caveat {
                        rule: caveat.rule?.name().into(),
                        message: caveat.message.clone(),
                        notes: caveat.notes.clone(),
                        hint: caveat.hint.clone(),
                        origin: origin(caveat.span()?, &[], false, false),
                    })
                })
                .collect(),
        };
        let version = models.iter().map(least_version).fold(1, u32::max);
        Self { version, geometries: models.iter().map(geometry).collect() }
    }

    /// Every origin, in the order in which [`into_models`](Self::into_models) asks for their spans.
    pub(crate) fn origins(&self) -> impl Iterator<Item = &Origin> {
        self.geometries.iter().flat_map(|geometry| {
            let surfaces = geometry.surfaces.iter().map(|surface| &surface.origin);
            let definitions = geometry.definitions.iter().map(|definition| &definition.origin);
            let universes = geometry.universes.iter().map(|(_, origin)| origin);
            surfaces
                .chain(definitions)
                .chain(universes)
                .chain(geometry.caveats.iter().map(|caveat| &caveat.origin))
        })
    }

    pub(crate) fn into_models(self, next_span: &mut impl FnMut() -> Span) -> Result<Vec<Model>> {
        if self.geometries.is_empty() {
            return Err(Diagnostic::error("the file holds no geometry"));
        }
        self.geometries.into_iter().map(|geometry| geometry.into_model(next_span)).collect()
    }
}

/// The lowest version of the format that can hold a model.
fn least_version(model: &Model) -> u32 {
    let is_unresolved = |surface: &regionc_model::Surface| {
        matches!(surface.shape, regionc_model::Shape::Placed(placed)
        if !placed.is_resolved())
    };
    let mut fills = model.universes.iter().flat_map(regionc_model::Universe::fills);
    let has_usage = |zone: &regionc_model::Definition| !Usage::of(zone).is_plain();
    if !model.promises.is_empty()
        || !model.caveats.is_empty()
        || model.surfaces().any(|(_, surface)| is_unresolved(surface))
        || fills.any(|fill| !fill.placement.is_rigid())
    {
        3
    } else if Dialect::of(&model.rules) == Dialect::Cells
        || model.definitions().any(|(_, zone)| has_usage(zone))
    {
        2
    } else {
        1
    }
}

impl Geometry {
    fn into_model(self, next_span: &mut impl FnMut() -> Span) -> Result<Model> {
        let mut model = Model::new(self.name, self.dialect.rules());
        let has_cells = self.dialect == Dialect::Cells;
        regionc_math::check_finite(self.extent.iter().flatten().flatten().copied())?;
        model.extent = self.extent.map(|corners| Bounds::around(corners.map(Point::from)));
        let rules = |origin: &Origin| {
            origin.allow.iter().filter_map(|name| Rule::from_name(name)).collect()
        };
        let surfaces = self.surfaces.len();
        for Surface { name, boundary, shape, origin } in self.surfaces {
            let shape = shape
                .into_shape()
                .map_err(|error| error.note(format!("in the surface `{name}`")))?;
            let span = next_span();
            let waived = rules(&origin);
            let released = origin.released;
            let selects = origin.selects;
            model.add_surface(regionc_model::Surface {
                name,
                boundary,
                shape,
                span,
                waived,
                released,
                selects,
            });
        }
        for (earlier, Definition { name, kind, terms, origin, usage }) in
            self.definitions.into_iter().enumerate()
        {
            let terms = terms.into_iter().enumerate();
            let terms: Option<Vec<_>> =
                terms.map(|(index, term)| term.into_term(surfaces, earlier, index)).collect();
            let terms = terms.filter(|terms| !terms.is_empty()).ok_or_else(|| {
                Diagnostic::error(format!(
                    "`{name}` has no terms, or one refers to what is not defined before it"
                ))
            })?;
            let span = next_span();
            let waived = rules(&origin);
            let released = origin.released;
            let selects = origin.selects;
            model.define(regionc_model::Definition {
                name,
                kind,
                terms,
                expression: None,
                number: usage.number,
                paints: usage.paints,
                is_idle: usage.idle && !has_cells,
                is_dead: usage.idle && has_cells,
                object: usage.object,
                span,
                waived,
                is_auxiliary: released,
                selects,
            });
        }
        for (universe, _) in self.universes {
            let universe = universe.into_live(next_span(), model.definitions().len())?;
            model.universes.push(universe);
        }
        for Caveat { rule, message, notes, hint, .. } in self.caveats {
            let rule = Rule::from_name(&rule)
                .ok_or_else(|| Diagnostic::error(format!("`{rule}` is no rule")))?;
            model.caveats.push(Diagnostic {
                notes,
                hint,
                ..Diagnostic::finding(rule, message).at(next_span())
            });
        }
        model.promises = self.promises.into_live();
        universes::check(&model, has_cells).map(|()| model)
    }
}

impl Term {
    fn new(term: &regionc_model::Term) -> Self {
        let numbers = |terms: Vec<TermId>| terms.into_iter().map(|TermId(n)| n).collect();
        match term.clone() {
            regionc_model::Term::Side(Relation::Lt, surface, _) => Self::Lt(surface.0),
            regionc_model::Term::Side(Relation::Le, surface, _) => Self::Le(surface.0),
            regionc_model::Term::Side(Relation::Gt, surface, _) => Self::Gt(surface.0),
            regionc_model::Term::Side(Relation::Ge, surface, _) => Self::Ge(surface.0),
            regionc_model::Term::Region(region) => Self::Region(region.0),
            regionc_model::Term::Not(TermId(n)) => Self::Not(n),
            regionc_model::Term::And(terms) => Self::And(numbers(terms)),
            regionc_model::Term::Or(terms) => Self::Or(numbers(terms)),
            regionc_model::Term::Xor(terms) => Self::Xor(numbers(terms)),
        }
    }

    /// The model's term, or `None` if this refers beyond the given counts.
    fn into_term(
        self,
        surfaces: usize,
        definitions: usize,
        terms: usize,
    ) -> Option<regionc_model::Term> {
        let side = |relation, n: u32| {
            ((n as usize) < surfaces).then_some(regionc_model::Term::Side(
                relation,
                SurfaceId(n),
                None,
            ))
        };
        let known = |n: u32| ((n as usize) < terms).then_some(TermId(n));
        let all_known = |list: Vec<u32>| list.into_iter().map(known).collect::<Option<_>>();
        match self {
            Self::Lt(surface) => side(Relation::Lt, surface),
            Self::Le(surface) => side(Relation::Le, surface),
            Self::Gt(surface) => side(Relation::Gt, surface),
            Self::Ge(surface) => side(Relation::Ge, surface),
            Self::Region(n) => {
                ((n as usize) < definitions).then_some(regionc_model::Term::Region(DefinitionId(n)))
            }
            Self::Not(term) => known(term).map(regionc_model::Term::Not),
            Self::And(list) => all_known(list).map(regionc_model::Term::And),
            Self::Or(list) => all_known(list).map(regionc_model::Term::Or),
            Self::Xor(list) => all_known(list).map(regionc_model::Term::Xor),
        }
    }
}
