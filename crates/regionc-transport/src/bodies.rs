//! Holds the numbered surfaces of an input, and turns regions of their half-spaces into terms.

use regionc_diagnostic::{Diagnostic, Result, Rule, Span, counted};
use regionc_math::{Placement, PlacementKey};
use regionc_model::{
    Boundary, Definition, Model, Placed, Primitive, Relation, Shape, Surface, SurfaceId, Term,
    TermId,
};
use regionc_syntax::halfspaces::{Operand, Region, Side};
use regionc_syntax::{Expression, Operator};
use rustc_hash::FxHashMap;

/// A surface, or a macrobody, which is inside all of its facets.
#[derive(Clone)]
pub(crate) struct Body {
    pub name: String,
    pub span: Span,
    pub boundary: Boundary,
    /// A facet that lies at infinity is `None`.
    pub facets: Vec<Option<Placed>>,
}

/// The bodies of an input. A facet becomes a surface of the model only when it is first used.
#[derive(Default)]
pub(crate) struct Bodies {
    all: FxHashMap<u32, Body>,
    /// The surfaces added to the model so far, by the body's number, the facet's index and the placement.
    used: FxHashMap<(u32, usize, PlacementKey), SurfaceId>,
}

/// The error for a number that stands for two things.
pub(crate) fn used_twice(what: &str, number: u32, [first, second]: [Span; 2]) -> Diagnostic {
    Diagnostic::error(format!("{what} {number} is defined twice"))
        .at(second)
        .label(first, "it is first defined here")
}

impl Bodies {
    /// Fails if a facet is not valid, or the number is taken.
    pub(crate) fn add(&mut self, number: u32, body: Body) -> Result<()> {
        let span = body.span;
        body.facets
            .iter()
            .flatten()
            .try_for_each(Placed::validate)
            .map_err(|error| error.at(span))?;
        self.all
            .insert(number, body)
            .map_or(Ok(()), |first| Err(used_twice("surface", number, [first.span, span])))
    }

    pub(crate) fn get(&self, number: u32) -> Option<&Body> {
        self.all.get(&number)
    }

    /// The body that a side names, and the index and shape of each facet that it selects.
    pub(crate) fn facets(&self, side: &Side) -> Result<(&Body, Vec<(usize, Placed)>)> {
        let fail = |message: String| Diagnostic::error(message).at(side.span);
        let body = self
            .get(side.surface)
            .ok_or_else(|| fail(format!("there is no surface {}", side.surface)))?;
        let all = body
            .facets
            .iter()
            .enumerate()
            .filter(|&(index, _)| side.facet.is_none_or(|facet| facet == index + 1));
        let selected: Vec<_> = all.filter_map(|(index, facet)| Some((index, (*facet)?))).collect();
        if let Some(facet) = side.facet.filter(|_| selected.is_empty()) {
            let count = counted(body.facets.iter().flatten().count(), "facet");
            return Err(fail(format!(
                "surface {} has {count}, and no facet {facet}",
                side.surface
            )));
        }
        Ok((body, selected))
    }

    /// The surfaces of the model for the facets that a side names. They are added when first asked for.
    fn surfaces(
        &mut self,
        side: &Side,
        placement: &Placement,
        model: &mut Model,
    ) -> Result<Vec<SurfaceId>> {
        let (body, selected) = self.facets(side)?;
        let has_one_facet = body.facets.len() == 1;
        let Body { ref name, span, boundary, .. } = *body;
        let name = name.clone();
        let surface = |(index, facet): (usize, Placed)| {
            let shape = Shape::Placed(facet.within(placement));
            shape.validate().map_err(|error| error.at(side.span))?;
            Ok(*self.used.entry((side.surface, index, placement.key())).or_insert_with(|| {
                let name =
                    if has_one_facet { name.clone() } else { format!("{name}.{}", index + 1) };
                model.add_surface(Surface::new(name, boundary, shape, span))
            }))
        };
        selected.into_iter().map(surface).collect()
    }

    /// Records two surfaces as periodic with each other, and returns their planes. `span` is where the
    /// input pairs them. Any error belongs to the rule `boundary`.
    pub(crate) fn pair(
        &mut self,
        numbers: [u32; 2],
        span: Span,
        model: &mut Model,
    ) -> Result<[Placement; 2]> {
        let fault = |message: String| Diagnostic::finding(Rule::Boundary, message).at(span);
        let plane = |number: u32| match self.get(number).map(|body| &body.facets[..]) {
            None => Err(fault(format!("there is no surface {number} to be periodic with"))),
            Some([Some(placed)]) if placed.primitive == Primitive::Plane => Ok(placed.placement),
            Some(_) => Err(fault(format!("surface {number} is periodic, but is no plane"))),
        };
        let planes = [plane(numbers[0])?, plane(numbers[1])?];
        if numbers[0] == numbers[1] {
            return Err(fault(format!("surface {} is periodic with itself", numbers[0])));
        }
        let mut ids = Vec::new();
        for surface in numbers {
            let side = Side { surface, facet: None, is_positive: false, span };
            ids.extend(self.surfaces(&side, &Placement::SAME, model)?);
        }
        debug_assert_eq!(ids.len(), 2, "each plane is one surface");
        ids.iter().for_each(|&id| model[id].boundary = Boundary::Reflect);
        model.promises.periodic.push([ids[0], ids[1]]);
        Ok(planes)
    }

    /// Adds the terms of a half-space to `cell`. A point on a surface is on its negative side.
    pub(crate) fn side(
        &mut self,
        side: &Side,
        placement: &Placement,
        model: &mut Model,
        cell: &mut Definition,
    ) -> Result<TermId> {
        let mut terms = Vec::new();
        for id in self.surfaces(side, placement, model)? {
            terms.push(cell.push(Term::Side(Relation::Le, id, None)));
        }
        let inside = if let [only] = terms[..] { only } else { cell.push(Term::And(terms)) };
        Ok(if side.is_positive { cell.push(Term::Not(inside)) } else { inside })
    }
}

/// Adds the terms of an operand to a definition, and returns the last.
type Leaf<'a> = dyn FnMut(&Operand, &mut Definition) -> Result<TermId> + 'a;

/// Gives a definition the terms of a region. `leaf` adds those of an operand.
pub(crate) fn define(cell: &mut Definition, region: &Region, leaf: &mut Leaf) -> Result<()> {
    match region {
        Some(whole) => add_terms(cell, whole, leaf).map(drop),
        None => {
            cell.push(Term::And(Vec::new()));
            Ok(())
        }
    }
}

fn add_terms(
    cell: &mut Definition,
    expression: &Expression<Operand>,
    leaf: &mut Leaf,
) -> Result<TermId> {
    let term = match expression {
        Expression::Operand(operand) => return leaf(operand, cell),
        Expression::Not(inner) => Term::Not(add_terms(cell, inner, leaf)?),
        Expression::Chain(operator, operands) => {
            let terms = operands
                .iter()
                .map(|operand| add_terms(cell, operand, leaf))
                .collect::<Result<_>>()?;
            if *operator == Operator::And { Term::And(terms) } else { Term::Or(terms) }
        }
    };
    Ok(cell.push(term))
}
