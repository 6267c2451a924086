//! Named sets of nodes and cells.

use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_syntax::deck::Field;

/// Whether an attribute, a set or a range is of nodes or of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Nodes,
    Cells,
}

impl Place {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Nodes => "nodes",
            Self::Cells => "cells",
        }
    }

    /// How many standard fields every mesh object has at this place. They come first.
    pub(crate) fn standard_count(self) -> usize {
        if self == Self::Nodes { super::STANDARD_FIELDS.len() } else { 1 }
    }
}

/// A `pset`, which is a set of nodes, or an `eltset`, which is a set of cells.
#[derive(Clone, Debug)]
pub(crate) struct NamedSet {
    pub name: Arc<str>,
    /// The indices, in strictly rising order.
    pub members: Vec<u32>,
}

/// A mesh object's sets of nodes, or its sets of cells.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    /// `pset` or `eltset`.
    pub command: &'static str,
    /// Files show a set's place in this list, so it is kept as LaGriT keeps it.
    pub entries: Vec<NamedSet>,
}

impl Sets {
    pub(crate) fn new(command: &'static str) -> Self {
        Self { command, entries: Vec::new() }
    }

    pub(crate) fn position(&self, name: &Field) -> Result<usize> {
        self.entries.iter().position(|set| set.name == name.text).ok_or_else(|| {
            Diagnostic::finding(
                Rule::NoEffect,
                format!("this mesh object has no {} `{}`", self.command, name.text),
            )
            .at(name.span)
            .suggest(&name.text, self.entries.iter().map(|set| &*set.name))
        })
    }

    pub(crate) fn get(&self, name: &Field) -> Result<&[u32]> {
        Ok(&self.entries[self.position(name)?].members)
    }

    /// Defines the set `name`, or replaces its members.
    pub(crate) fn set(&mut self, name: &Field, members: Vec<u32>) {
        debug_assert!(members.is_sorted_by(|a, b| a < b));
        match self.entries.iter_mut().find(|set| set.name == name.text) {
            Some(set) => set.members = members,
            None => self.entries.push(NamedSet { name: name.text.clone(), members }),
        }
    }

    /// Renumbers the sets. `sources` gives each new node or cell its index among the `count` old
    /// ones, and it is a member wherever that was.
    pub(crate) fn inherit(&mut self, sources: &[u32], count: usize) {
        for NamedSet { members, .. } in &mut self.entries {
            let mut were_in = vec![false; count];
            members.iter().for_each(|&member| were_in[member as usize] = true);
            let heirs = (0..).zip(sources).filter(|&(_, &source)| were_in[source as usize]);
            *members = heirs.map(|(heir, _)| heir).collect();
        }
    }
}
