//! Writes LaGriT's `.vertexset` and `.cellset` files.

use std::io::{self, Write};

use crate::records::write_record;
use crate::rows::write_list;

/// A named set of nodes or cells.
#[derive(Clone, Copy, Debug)]
pub struct SetFile<'a> {
    /// `pset` or `eltset`.
    pub command: &'a str,
    /// The set's name.
    pub name: &'a str,
    /// Its place among the mesh object's sets, from 1.
    pub number: usize,
    /// The members, as indices from 0.
    pub members: &'a [u32],
}

impl SetFile<'_> {
    /// Writes it as text.
    pub fn write_ascii(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "{} ascii         1\n{} {:4} {:10}",
            self.command,
            self.name,
            self.number,
            self.members.len()
        )?;
        write_list(out, self.members)
    }

    /// Writes it as Fortran records with 64-bit integers.
    pub fn write_binary(&self, out: &mut dyn Write) -> io::Result<()> {
        let integer = |value: usize| (value as i64).to_ne_bytes();
        let name = self.name.bytes().chain(std::iter::repeat(b' ')).take(32);
        let records: [Vec<u8>; 3] = [
            format!("{} unformatted", self.command).bytes().chain(integer(1)).collect(),
            name.chain(integer(self.number)).chain(integer(self.members.len())).collect(),
            self.members.iter().flat_map(|&member| integer(member as usize + 1)).collect(),
        ];
        records.iter().try_for_each(|record| write_record(out, record))
    }
}
