//! What differs between the languages, as a value. Nothing after loading asks for the language itself.

use regionc_diagnostic::Rule;

/// What a language means by a model, and asks of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    /// Which of the regions or materials that hold a point labels it.
    pub winner: Winner,
    /// The rules that a check applies.
    pub checked: &'static [Rule],
    /// Whether an overlap is only worth a warning.
    pub allows_overlap: bool,
    /// Whether a point on a surface is meant to have one owner. A particle is never on a surface for long.
    pub surfaces_have_owners: bool,
    /// Whether the model is a figure in the x-y plane, and so endless along z.
    pub is_planar: bool,
    /// The most that the tolerance may be, however large the model is. It needs a fixed unit of length.
    pub coarsest_tolerance: Option<f64>,
    /// What the name of a surface stands for.
    pub surface_names: SurfaceNames,
    /// The words that findings use.
    pub vocabulary: Vocabulary,
}

/// Which definition wins an overlap, in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winner {
    /// The earliest.
    First,
    /// The latest.
    Last,
}

/// What the name of a surface stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceNames {
    /// One surface that the user has named.
    Unique,
    /// A surface of the file, and all the moved copies of it.
    SharedByCopies,
    /// An outline that was named on reading. A user would not know the name.
    Generated,
}

/// The words that findings use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    /// Named regions and materials.
    Regions,
    /// Numbered cells, and particles.
    Cells,
}

impl Rules {
    /// LaGriT's rules: the regions should partition one connected body.
    pub const PARTITION: Self = Self {
        winner: Winner::Last,
        checked: &[
            Rule::Overlap,
            Rule::Void,
            Rule::InterfaceShared,
            Rule::InterfaceUnowned,
            Rule::Disconnected,
            Rule::MaterialGap,
            Rule::EmptyRegion,
            Rule::UnusedSurface,
            Rule::SheetRim,
            Rule::SetAside,
        ],
        allows_overlap: false,
        surfaces_have_owners: true,
        is_planar: false,
        coarsest_tolerance: None,
        surface_names: SurfaceNames::Unique,
        vocabulary: Vocabulary::Regions,
    };

    /// The rules of the region algebra: figures on an image, which may overlap and need cover
    /// nothing.
    pub const FIGURES: Self = Self {
        winner: Winner::First,
        checked: &[Rule::Overlap, Rule::EmptyRegion],
        allows_overlap: true,
        is_planar: true,
        surface_names: SurfaceNames::Generated,
        ..Self::PARTITION
    };

    /// The rules of particle transport codes: cells must not overlap, or lose a particle.
    pub const TRANSPORT: Self = Self {
        winner: Winner::First,
        checked: &[Rule::Overlap, Rule::Void, Rule::Boundary],
        allows_overlap: false,
        surfaces_have_owners: false,
        is_planar: false,
        // Lengths are in centimetres, and a surface at 1e10 that stands for infinity must not
        // coarsen the tolerance of the others.
        coarsest_tolerance: Some(1e-6),
        surface_names: SurfaceNames::SharedByCopies,
        vocabulary: Vocabulary::Cells,
    };

    /// Whether a check applies `rule`.
    pub fn checks(&self, rule: Rule) -> bool {
        self.checked.contains(&rule)
    }
}
