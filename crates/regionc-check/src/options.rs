//! The options of a check.

use regionc_diagnostic::Rule;

/// What the user may choose about a check.
#[derive(Clone, Debug)]
pub struct Options {
    /// The work that each rule may take, in units of roughly a microsecond.
    pub budget: u64,
    /// The names of the regions that form the partition, if they are not to be worked out.
    pub partition: Option<Vec<String>>,
    /// Rules whose findings are not wanted.
    pub allowed: Vec<Rule>,
}

impl Options {
    /// The budget unless the user sets one.
    pub const DEFAULT_BUDGET: u64 = 20_000_000;
}

impl Default for Options {
    fn default() -> Self {
        Self { budget: Self::DEFAULT_BUDGET, partition: None, allowed: Vec::new() }
    }
}
