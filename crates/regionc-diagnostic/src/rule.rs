//! The named rules, which `--allow`, `--deny` and waiver comments refer to.

use crate::Severity;

macro_rules! rules {
    ($($variant:ident $name:literal $severity:ident $summary:literal,)*) => {
        /// A kind of finding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = $summary] $variant,)*
        }

        impl Rule {
            /// Every rule, in the order of reports.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that users write.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The severity unless it is overridden.
            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            /// What a finding under this rule means, as one sentence.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

rules! {
    Overlap "overlap" Error "Two regions, or two materials, share a volume.",
    Void "void" Error "Across an interior surface from a region lies a volume that nothing covers.",
    InterfaceShared "interface-shared" Error "A face, curve or point belongs to two regions.",
    InterfaceUnowned "interface-unowned" Error "A face, curve or point where regions meet belongs to none.",
    Disconnected "disconnected" Error "The model falls into separate parts.",
    MaterialGap "material-gap" Error "The deck has materials, and a region has a volume in none.",
    Undecided "undecided" Warning "A rule could be neither proved nor shown to be violated.",
    Redefined "redefined" Warning "A name is defined again, and LaGriT would keep the first definition.",
    EmptyRegion "empty-region" Warning "A region or material has no volume.",
    UnusedSurface "unused-surface" Warning "Nothing refers to a surface.",
    SheetRim "sheet-rim" Warning "The rim of a sheet ends inside the model.",
    WeakJoint "weak-joint" Warning "Parts of the model are joined only by a curve or a point.",
    Nonstandard "nonstandard" Warning "A form that LaGriT's manual does not have was accepted.",
    Incomplete "incomplete" Warning "A command did only a part of what LaGriT does.",
    NoEffect "no-effect" Warning "A command names something that is not there, so it does nothing, as in LaGriT.",
    Inaccurate "inaccurate" Warning "A volume is further from the geometry's than the accuracy allows.",
    LongLine "long-line" Note "Text lies past column 80, where LaGriT stops reading.",
    SetAside "set-aside" Note "A selection or building block stands outside the partition.",
    Boundary "boundary" Error "The cells are sound, but a boundary loses particles or keeps the solver from starting.",
    Solver "solver" Warning "The solver may read another model than the one that was checked, or refuse it.",
    Unfaithful "unfaithful" Warning "A mesh differs from its model in its pieces, contacts, surfaces, cells or flow.",
}

impl Rule {
    /// The rule that users call `name`.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.name() == name)
    }
}
