//! Named sets of nodes and cells.

use std::sync::Arc;

use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_syntax::deck::Field;

/// Nodes or cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// How many of the fields here every mesh object has. They come first.
    pub(crate) fn standard_count(self) -> usize {
        if self == Self::Nodes { super::STANDARD_FIELDS.len() } else { 1 }
    }
}

/// A mesh object's sets of nodes, or its sets of cells. Members are in rising order.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    /// `pset` or `eltset`.
    pub command: &'static str,
    /// Files show a set's place in this list, so it is kept as LaGriT keeps it.
    pub entries: Vec<(Arc<str>, Vec<u32>)>,
}

impl Sets {
    pub(crate) fn new(command: &'static str) -> Self {
        Self { command, entries: Vec::new() }
    }

    pub(crate) fn position(&self, name: &Field) -> Result<usize> {
        self.entries.iter().position(|(known, _)| *known == name.text).ok_or_else(|| {
            Diagnostic::finding(
                Rule::NoEffect,
                format!("this mesh object has no {} `{}`", self.command, name.text),
            )
            .at(name.span)
            .suggest(&name.text, self.entries.iter().map(|(name, _)| &**name))
        })
    }

    pub(crate) fn get(&self, name: &Field) -> Result<&[u32]> {
        Ok(&self.entries[self.position(name)?].1)
    }

    pub(crate) fn set(&mut self, name: &Field, members: Vec<u32>) {
        match self.entries.iter_mut().find(|(known, _)| *known == name.text) {
            Some(entry) => entry.1 = members,
            None => self.entries.push((name.text.clone(), members)),
        }
    }

    /// Makes a member of each item whose source, among the `count` that there were, was one.
    pub(crate) fn inherit(&mut self, sources: &[u32], count: usize) {
        for (_, members) in &mut self.entries {
            let mut were_in = vec![false; count];
            members.iter().for_each(|&member| were_in[member as usize] = true);
            let heirs = (0..).zip(sources).filter(|&(_, &source)| were_in[source as usize]);
            *members = heirs.map(|(heir, _)| heir).collect();
        }
    }
}
