//! Reads the sections that describe entities, their physical groups, and periodic links.

use regionc_mesh::{COLOUR, SURFACE};

use super::Reader;
use crate::error::Parsed;
use crate::extras::Periodic;

impl Reader<'_> {
    /// Reads `$Periodic`. In version 2.2, that section is text even in a binary file.
    pub(super) fn periodic(&mut self) -> Parsed<()> {
        let was_binary = self.binary;
        self.binary &= !self.is_version_2;
        for _ in 0..self.count("links")? {
            let entity = (self.int()?.clamp(0, 3) as usize, self.int()? as i32);
            let master = self.int()? as i32;
            let count = if self.is_version_2 {
                16 * usize::from(self.file.eat("Affine"))
            } else {
                self.count("numbers")?
            };
            let affine = (0..count).map(|_| self.real()).collect::<Parsed<_>>()?;
            let pairs = (0..self.count("nodes")?)
                .map(|_| Ok([self.node()?, self.node()?]))
                .collect::<Parsed<_>>()?;
            self.model.periodic.push(Periodic { entity, master, affine, pairs });
        }
        self.binary = was_binary;
        Ok(())
    }

    pub(super) fn names(&mut self) -> Parsed<()> {
        let mut names = Vec::new();
        for _ in 0..self.text_count("names")? {
            let dimension = self.file.int("a dimension")?;
            let number: i32 = self.file.parsed("a group's number", |word| word.parse().ok())?;
            names.push((dimension, number, self.file.rest_of_line().trim_matches('"').to_owned()));
        }
        self.model.names.extend(
            names
                .iter()
                .map(|(dimension, number, name)| ((*dimension as usize, *number), name.clone())),
        );
        // Where groups of several dimensions share a number, the highest names it.
        names.sort();
        let surfaces = names.iter().filter(|(dimension, ..)| *dimension == 2).cloned();
        let surfaces = surfaces.map(|(_, number, name)| (number, name)).collect();
        self.read.mesh.legend.insert(SURFACE.into(), surfaces);
        self.read
            .mesh
            .legend
            .entry(COLOUR.into())
            .or_default()
            .extend(names.into_iter().map(|(_, number, name)| (number, name)));
        Ok(())
    }

    /// Passes over the count of partitions, and the ghost entities.
    pub(super) fn partitions(&mut self) -> Parsed<()> {
        self.pass_over("the partitions");
        self.size()?;
        (0..2 * self.count("ghost entities")?).try_for_each(|_| self.int().map(drop))
    }

    pub(super) fn entities(&mut self, partitioned: bool) -> Parsed<()> {
        let counts = (0..4).map(|_| self.count("entities")).collect::<Parsed<Vec<_>>>()?;
        for dimension in
            (0..).zip(counts).flat_map(|(dimension, count)| std::iter::repeat_n(dimension, count))
        {
            let tag = self.int()?;
            if partitioned {
                let _parent = (self.int()?, self.int()?);
                for _ in 0..self.count("partitions")? {
                    self.int()?;
                }
            }
            // A point has its coordinates here, and any other entity its bounding box.
            for _ in 0..if dimension == 0 { 3 } else { 6 } {
                self.real()?;
            }
            for _ in 0..self.count("groups")? {
                let group = self.int()?;
                self.groups
                    .entry((dimension, tag))
                    .or_default()
                    .push((group as i32).saturating_abs());
            }
            if dimension > 0 {
                for _ in 0..self.count("bounding entities")? {
                    self.int()?;
                }
            }
        }
        Ok(())
    }
}
